// Choosing the movement, the bars and the hand, and what they are held to.

/** @import {PieceDetails} from "../types.js" */
import { button, html } from "../dom.js";
import { Demands } from "./demands.js";

export class Choice {
  /**
   * @param {PieceDetails} piece
   * @param {URLSearchParams} query What was chosen before.
   * @param {() => void} onChange
   */
  constructor(piece, query, onChange) {
    this.piece = piece;
    this.onChange = onChange;
    /** @type {[number, number] | null} */
    this.bars = null;
    /**
     * The bar that a passage is being drawn out from.
     * @type {number | null}
     */
    this.pivot = null;
    this.part = piece.parts.find(({ part }) => part === query.get("part")) ?? null;
    this.ends = ["First bar", "Last bar"].map((ariaLabel, end) =>
      html("input", { type: "number", ariaLabel, onchange: () => this.typed(end) }),
    );
    this.range = html("span", "bars", "Bars", this.ends[0], "to", this.ends[1]);
    const options = piece.movements.map(({ number }) =>
      html("option", { value: String(number) }, `Movement ${number}`),
    );
    this.movements = html(
      "select",
      { ariaLabel: "Movement", onchange: () => this.choose(null) },
      html("option", { value: "" }, "All movements"),
      ...options,
    );
    const reset = () => {
      (options.length ? this.movements : this.ends[0]).focus();
      this.clear();
    };
    this.reset = button("quiet", reset, "Whole piece");
    this.demands = new Demands(piece, query, onChange);
    const bars = html("div", "bars", options.length > 0 && this.movements, this.range, this.reset);
    this.element = html(
      "fieldset",
      { className: "choice", ariaLabel: "What to play" },
      bars,
      piece.parts.length > 0 && this.partButtons(),
      this.demands.element,
    );
    const given = query.get("bars")?.match(/\d+/g)?.map(Number);
    this.movement = Number(query.get("movement") ?? (given ? 1 : 0));
    this.show(given ? [Math.min(...given), Math.max(...given)] : null);
  }

  get task() {
    return {
      bars: this.bars ? [this.bars] : [],
      movement: this.movement,
      parts: this.part ? [this.part.part] : [],
      ...this.demands.task,
    };
  }

  /** @returns {number | null} Null for the whole piece, and where the bars' numbers never start again. */
  get movement() {
    return Number(this.movements.value) || null;
  }

  set movement(number) {
    this.movements.value = this.piece.movements.some((movement) => movement.number === number) ? String(number) : "";
  }

  /** The first and the last bar that there are to choose from. */
  get limits() {
    const movement = this.piece.movements.find(({ number }) => number === this.movement);
    return movement ? [movement.first_bar, movement.last_bar] : this.piece.bars;
  }

  partButtons() {
    const all = this.piece.parts.every((part) => part.is_hand) ? "Both hands" : "All parts";
    const options = [null, ...this.piece.parts].map((part) => {
      const onchange = () => {
        this.part = part;
        this.onChange();
      };
      return html(
        "label",
        {},
        html("input", { type: "radio", name: "part", checked: part === this.part, onchange }),
        html("span", {}, part?.name ?? all),
      );
    });
    return html("div", { className: "segments", role: "radiogroup", ariaLabel: "Hand or part" }, ...options);
  }

  /** @param {[number, number] | null} bars In either order. */
  show(bars) {
    const [min, max] = this.limits;
    const [first, last] = (bars ?? [min, max])
      .map((bar) => Math.min(Math.max(Math.round(bar), min), max))
      .sort((a, b) => a - b);
    this.bars = first === min && last === max ? null : [first, last];
    [this.ends[0].value, this.ends[1].value] = [String(first), String(last)];
    for (const input of this.ends) Object.assign(input, { min, max });
    // Bar numbers mean nothing until it is known which movement they are of.
    this.range.hidden = this.piece.movements.length > 0 && !this.movement;
    this.reset.hidden = !this.bars && !this.movement;
  }

  clear() {
    this.movement = null;
    this.choose(null);
  }

  /**
   * @param {[number, number] | null} bars
   * @param {number | null} [pivot]
   */
  choose(bars, pivot = null) {
    this.pivot = pivot;
    this.show(bars);
    this.onChange();
  }

  /** @param {number} end The box that was typed in, which pushes the other along. */
  typed(end) {
    const [first, last] = this.ends.map((input, at) => (input.value ? input.valueAsNumber : this.limits[at]));
    this.choose(first <= last ? [first, last] : end === 0 ? [first, first] : [last, last]);
  }

  /**
   * One click chooses a bar, and a second the passage up to another of the same movement.
   * @param {{number: number, movement: number | null}} clicked
   * @param {boolean} extending
   */
  click({ number, movement }, extending) {
    const from = movement === this.movement ? (this.pivot ?? (extending ? this.bars?.[0] : undefined)) : undefined;
    this.movement = movement;
    if (from === undefined) this.choose([number, number], number);
    else if (from === number && !extending) this.clear();
    else this.choose([from, number]);
  }

  /**
   * Moves the passage along, or only its end.
   * @param {number} step
   * @param {boolean} extending
   */
  nudge(step, extending) {
    this.movement ??= 1;
    const [min, max] = this.limits;
    if (!this.bars) return this.choose([min, min]);
    const [first, last] = this.bars;
    if (extending) this.choose([first, Math.max(first, last + step)]);
    else if (first + step >= min && last + step <= max) this.choose([first + step, last + step]);
  }
}
