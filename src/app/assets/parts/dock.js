// The controls beside the score: recording, listening, adding a file, and how the music is shown.

/** @import {Guide, PartChoice, PieceDetails, Task} from "../types.js" */
/** @import {Choice} from "./choice.js" */
/** @import {Phase} from "./recorder.js" */
/** @import {Score} from "./score.js" */
import { backend } from "../backend/index.js";
import { button, html, icon, messageOf, notice } from "../dom.js";
import { progressLink, takeLink } from "../links.js";
import { timePlayed } from "./dated.js";
import { fileButton, sendEach } from "./files.js";
import { Listener } from "./listener.js";
import { MannerControls } from "./manner.js";
import { Recorder } from "./recorder.js";
import { Stand } from "./stand.js";

/**
 * What the dock's parts share.
 * @typedef {object} Scene
 * @property {PieceDetails} piece
 * @property {Score} score
 * @property {MannerControls} manner
 * @property {HTMLElement} trouble
 * @property {HTMLElement} status
 * @property {AbortSignal} signal Fires when the user goes elsewhere.
 * @property {() => Task} task As it is chosen now.
 * @property {() => Promise<Guide>} guide
 */

export class Dock {
  /**
   * @param {{piece: PieceDetails, score: Score, choice: Choice}} view
   * @param {AbortSignal} signal
   */
  constructor({ piece, score, choice }, signal) {
    this.piece = piece;
    this.score = score;
    this.choice = choice;
    this.signal = signal;
    this.manner = new MannerControls(piece);
    this.trouble = notice();
    this.status = html("p", { className: "status", role: "status" });
    this.listener = new Listener(this);
    this.recorder = new Recorder(this, (phase) => this.show(phase));

    this.stand = new Stand({ score, choice }, (error) => this.trouble.replaceChildren(messageOf(error)), signal);

    const chooser = fileButton(
      { text: "Add a file", classes: "tool adder", dropLabel: "Drop your take here", signal },
      (files) => this.addFiles(files),
    );
    const onToggle = () => {
      toggle.ariaExpanded = String(this.element.classList.toggle("open"));
    };
    const toggle = button("tool toggle", onToggle, icon("settings"), html("span", {}, "Tempo"));
    toggle.ariaExpanded = "false";
    const { keyboard, microphone } = this.recorder.starters;
    keyboard.classList.toggle("unavailable", !navigator.requestMIDIAccess);
    const tools = [
      this.listener.pitchPipe,
      this.listener.button,
      toggle,
      ...this.stand.sizers,
      this.stand.filler,
      chooser,
    ];
    this.idle = html(
      "fieldset",
      "actions",
      html("div", "starters", keyboard, microphone),
      html("div", "tools", ...tools),
    );
    this.panel = html("div", "panel", this.trouble, this.status, this.manner.element);
    this.element = html(
      "section",
      { className: "dock", ariaLabel: "Record and listen" },
      this.panel,
      this.idle,
      this.recorder.bar.element,
    );
    this.manner.element.onchange = () => this.listener.restart();
    signal.addEventListener("abort", () => this.listener.stop());
  }

  /** Nothing can be chosen from the start of a recording until it is saved. */
  get isLocked() {
    return this.recorder.phase !== "idle";
  }

  /** @param {Phase} phase */
  show(phase) {
    this.listener.stop();
    for (const controls of [this.choice.element, this.idle, this.manner.element]) controls.disabled = phase !== "idle";
    for (const controls of [this.idle, this.manner.element]) controls.hidden = phase === "recording";
    this.stand.setPlaying(phase === "recording");
  }

  /** @param {PartChoice | null} part What the player has chosen. */
  setPart(part) {
    this.manner.setPart(part);
    // A pianist has the note under a finger.
    this.listener.pitchPipe.hidden = (part ? [part] : this.piece.parts).some(({ is_hand }) => is_hand);
  }

  /** @returns {Task} */
  task() {
    const instrument = /** @type {Task["instrument"]} */ (this.manner.instrument.value || null);
    return { ...this.choice.task, instrument };
  }

  guide() {
    return backend.guide(this.piece.id, this.task());
  }

  /** @param {File[]} files */
  async addFiles(files) {
    if (this.isLocked) {
      this.status.textContent = "A file cannot be added during a take. Add it again afterwards.";
      return;
    }
    const [piece, task] = [this.piece.id, this.task()];
    const ids = await sendEach("takes", files, this, async (file, onProgress) =>
      backend.addTake(piece, file, { task, time: await timePlayed(file), onProgress }),
    );
    if (!ids.length || this.signal.aborted) return;
    const link = ids.length === 1 ? takeLink(ids[0]) : progressLink(piece);
    if (ids.length === files.length && !this.isLocked) location.hash = link;
    else if (!this.isLocked) this.status.append(html("a", { className: "button", href: link }, "See how it went"));
  }
}
