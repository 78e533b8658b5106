// What a take is held to beyond its notes: a tempo, the key, and counting the long rests.

/** @import {Demanded, PieceDetails} from "../types.js" */
import { html } from "../dom.js";
import { demandWords } from "../words.js";

/** As the back end has them. */
const SLOWEST = 10;
const FASTEST = 1000;

export class Demands {
  /**
   * @param {PieceDetails} piece
   * @param {URLSearchParams} query What was chosen before.
   * @param {() => void} onChange
   */
  constructor(piece, query, onChange) {
    this.piece = piece;
    const given = query.get("tempo");
    const paces = [
      ["any", "any"],
      ...(piece.is_tempo_written ? [["written", "as written"]] : []),
      ["number", "quarter notes a minute:"],
    ];
    this.pace = html(
      "select",
      { ariaLabel: "Tempo to keep" },
      ...paces.map(([value, text]) => html("option", { value }, text)),
    );
    this.pace.value = Number(given) > 0 ? "number" : given === "written" && piece.is_tempo_written ? given : "any";
    this.tempo = html("input", {
      type: "number",
      min: String(SLOWEST),
      max: String(FASTEST),
      ariaLabel: "Quarter notes a minute to keep",
    });
    this.tempo.value = String(Number(given) || "");
    this.key = html("input", { type: "checkbox", checked: query.get("transpose") === "octaves" });
    this.rests = html("input", { type: "checkbox", checked: query.get("count_rests") === "true" });
    this.summary = html("summary");
    const controls = html(
      "div",
      {},
      html("span", {}, "Tempo", this.pace, this.tempo),
      html("label", {}, this.key, "The written key, in any octave"),
      html("label", {}, this.rests, "Long rests must be counted"),
    );
    const onchange = () => {
      this.show();
      onChange();
    };
    this.element = html("details", { className: "demands", onchange }, this.summary, controls);
    this.show();
  }

  /** @returns {Demanded} */
  get task() {
    const tempo =
      this.pace.value === "written" ? "written" : this.pace.value === "number" ? this.tempo.valueAsNumber : null;
    return { tempo, transpose: this.key.checked ? "octaves" : "auto", count_rests: this.rests.checked };
  }

  show() {
    this.tempo.value = String(
      Math.min(Math.max(this.tempo.valueAsNumber || Math.round(this.piece.tempo), SLOWEST), FASTEST),
    );
    this.tempo.hidden = this.pace.value !== "number";
    const words = demandWords(this.task).join(", ");
    this.summary.textContent = words ? `The rating asks for: ${words}` : "Set a tempo, the key or rests for the rating";
  }
}
