// Choosing the bars and the hand.

/** @import {Piece} from "../types.js" */
import { button, html } from "../dom.js";

export class Choice {
  /**
   * @param {Piece} piece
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
    const [min, max] = piece.bars.map(String);
    this.ends = ["First bar", "Last bar"].map((ariaLabel, end) => (
      html("input", { type: "number", min, max, ariaLabel, onchange: () => this.typed(end) })
    ));
    this.reset = button("quiet", () => (this.ends[0].focus(), this.choose(null)), "Whole piece");
    const bars = html("div", "bars", "Bars", this.ends[0], "to", this.ends[1], this.reset);
    this.element = html("fieldset", { className: "choice", ariaLabel: "What to play" }, bars, piece.parts.length > 0 && this.partButtons());
    const given = query.get("bars")?.match(/\d+/g)?.map(Number);
    this.show(given ? [Math.min(...given), Math.max(...given)] : null);
  }

  get task() {
    return { bars: this.bars ? [this.bars] : [], parts: this.part ? [this.part.part] : [] };
  }

  partButtons() {
    const all = this.piece.parts.every((part) => part.is_hand) ? "Both hands" : "All parts";
    const options = [null, ...this.piece.parts].map((part) => {
      const onchange = () => {
        this.part = part;
        this.onChange();
      };
      return html("label", {}, html("input", { type: "radio", name: "part", checked: part === this.part, onchange }), html("span", {}, part?.name ?? all));
    });
    return html("div", { className: "segments", role: "radiogroup", ariaLabel: "Hand or part" }, ...options);
  }

  /** @param {[number, number] | null} bars In either order. */
  show(bars) {
    const [min, max] = this.piece.bars;
    const [first, last] = (bars ?? [min, max]).map((bar) => Math.min(Math.max(Math.round(bar), min), max)).sort((a, b) => a - b);
    this.bars = first === min && last === max ? null : [first, last];
    [this.ends[0].value, this.ends[1].value] = [String(first), String(last)];
    this.reset.hidden = !this.bars;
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
    const [first, last] = this.ends.map((input, at) => (input.value ? input.valueAsNumber : this.piece.bars[at]));
    this.choose(first <= last ? [first, last] : end === 0 ? [first, first] : [last, last]);
  }

  /**
   * One click chooses a bar, and a second the passage up to another.
   * @param {number} bar
   * @param {boolean} extending
   */
  click(bar, extending) {
    const from = this.pivot ?? (extending ? this.bars?.[0] : undefined);
    if (from === undefined) this.choose([bar, bar], bar);
    else this.choose(from === bar && !extending ? null : [from, bar]);
  }

  /**
   * Moves the passage along, or only its end.
   * @param {number} step
   * @param {boolean} extending
   */
  nudge(step, extending) {
    const [min, max] = this.piece.bars;
    if (!this.bars) return this.choose([min, min]);
    const [first, last] = this.bars;
    if (extending) this.choose([first, Math.max(first, last + step)]);
    else if (first + step >= min && last + step <= max) this.choose([first + step, last + step]);
  }
}
