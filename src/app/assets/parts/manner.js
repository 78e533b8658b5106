// The controls for how the piece is heard: tempo, count-in, metronome, and which hand.

/** @import {PartChoice, PieceDetails} from "../types.js" */
/** @import {Manner} from "./playback.js" */
import { html } from "../dom.js";
import { recall, remember } from "../settings.js";

const SLOWEST = 10;
const FASTEST = 400;

/** @param {string} name */
function checkbox(name) {
  const box = html("input", {
    type: "checkbox",
    checked: recall(name) === "true",
    onchange: () => remember(name, String(box.checked)),
  });
  return box;
}

/** @param {string[][]} options Each one's value and text. */
function select(options) {
  return html("select", {}, ...options.map(([value, text]) => html("option", { value }, text)));
}

export class MannerControls {
  /** @param {PieceDetails} piece */
  constructor(piece) {
    this.piece = piece;
    const written = Math.round(piece.tempo);
    const min = String(SLOWEST);
    this.slider = html("input", {
      type: "range",
      min,
      max: String(Math.min(FASTEST, Math.max(160, 1.5 * written))),
      ariaLabel: "Tempo",
    });
    this.tempo = html("input", {
      type: "number",
      min,
      max: String(FASTEST),
      ariaLabel: "Tempo, in quarter notes a minute",
    });
    this.showTempo(Number(recall(`tempo ${piece.id}`)) || written);
    this.slider.oninput = () => this.setTempo(this.slider.valueAsNumber);
    this.tempo.onchange = () => this.setTempo(this.tempo.valueAsNumber || written);

    this.countIn = checkbox("count-in");
    this.metronome = checkbox("metronome");
    this.accompany = checkbox("accompany");
    this.hear = select([["all"], ["chosen"], ["others"]]);
    this.hearLabel = html("label", {}, "Listen to", this.hear);
    this.instrument = select([
      ["", "detect"],
      ["piano", "piano"],
      ["voice", "voice"],
      ["line", "other"],
    ]);
    this.instrument.value = recall(`instrument ${piece.id}`) ?? "";
    this.instrument.onchange = () => remember(`instrument ${piece.id}`, this.instrument.value);
    this.accompanyText = html("span");
    this.accompanyLabel = html("label", {}, this.accompany, this.accompanyText);
    this.element = html(
      "fieldset",
      { className: "manner", ariaLabel: "Tempo and sound" },
      html("div", "tempo", "Tempo", this.slider, this.tempo),
      html("label", {}, this.countIn, "Count-in"),
      html("label", {}, this.metronome, "Metronome"),
      this.accompanyLabel,
      this.hearLabel,
      html("label", { title: "What a recording of sound holds" }, "Instrument", this.instrument),
    );
    this.hasPart = false;
  }

  /** @param {number} tempo */
  showTempo(tempo) {
    const allowed = String(Math.min(Math.max(Math.round(tempo), SLOWEST), FASTEST));
    this.tempo.value = allowed;
    this.slider.value = allowed;
  }

  /** @param {number} tempo The player's own choice, which is kept for the piece. */
  setTempo(tempo) {
    this.showTempo(tempo);
    remember(`tempo ${this.piece.id}`, this.tempo.value);
  }

  /** @param {PartChoice | null} part What the player has chosen. */
  setPart(part) {
    this.hasPart = part !== null;
    this.accompanyLabel.hidden = !part;
    this.hearLabel.hidden = !part;
    const isDuo = this.piece.parts.every((part) => part.is_hand);
    const texts = isDuo ? ["both hands", "my hand", "the other hand"] : ["all parts", "my part", "the other parts"];
    for (const [index, text] of texts.entries()) this.hear.options[index].text = text;
    this.accompanyText.textContent = isDuo ? "Other hand plays along" : "Other parts play along";
  }

  /**
   * @param {"listening" | "recording"} purpose
   * @returns {Manner}
   */
  for(purpose) {
    const heard = this.hasPart ? /** @type {Manner["notes"]} */ (this.hear.value) : "all";
    return {
      speed: this.tempo.valueAsNumber / this.piece.tempo,
      notes: purpose === "listening" ? heard : this.hasPart && this.accompany.checked ? "others" : "none",
      countIn: this.countIn.checked,
      metronome: this.metronome.checked,
      endless: purpose === "recording",
    };
  }
}
