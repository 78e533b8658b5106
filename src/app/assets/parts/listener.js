// The buttons that play what is chosen, or its first note.

/** @import {Scene} from "./dock.js" */
import { button, explaining, html, icon } from "../dom.js";
import { startAudio } from "./audio.js";
import { keepAwake } from "./awake.js";
import { play, soundFirstNote } from "./playback.js";

export class Listener {
  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    /**
     * From the click until the end, and so also while the notes are being fetched.
     * @type {AbortController | null}
     */
    this.listening = null;
    this.button = button("tool listen", () => (this.listening ? this.stop() : this.start()));
    this.label();
    this.pitchPipe = button("tool pitch-pipe", () => this.giveNote(), icon("note"), html("span", {}, "First note"));
    this.piping = new AbortController();
  }

  giveNote() {
    this.stop();
    this.piping = new AbortController();
    const { signal } = this.piping;
    startAudio();
    explaining(this.scene.trouble, async () => {
      const guide = await this.scene.guide();
      if (!signal.aborted) soundFirstNote(guide, signal);
    });
  }

  label() {
    const [sign, text] = this.listening ? [icon("stop"), "Stop"] : [icon("play"), "Listen"];
    // Leaving a box by pressing this button restarts the sound, and the click is lost if what was pressed is replaced.
    if (this.button.textContent !== text) this.button.replaceChildren(sign, html("span", {}, text));
  }

  start() {
    const { score, manner, trouble } = this.scene;
    this.listening?.abort();
    this.listening = new AbortController();
    const { signal } = this.listening;
    this.label();
    startAudio();
    keepAwake(signal);
    signal.addEventListener("abort", () => score.showCursor(null));
    explaining(trouble, async () => {
      const guide = await this.scene.guide().catch((error) => {
        if (!signal.aborted) this.stop();
        throw error;
      });
      if (signal.aborted) return;
      play(guide, manner.for("listening"), signal, {
        onMove: (at, onward) => score.showCursor(at, onward),
        onEnd: () => this.stop(),
      });
    });
  }

  /** It also ends the first note, which a microphone would take for the singer's. */
  stop() {
    this.piping.abort();
    this.listening?.abort();
    this.listening = null;
    this.label();
  }

  /** What is being heard starts again, as it is now chosen. */
  restart() {
    if (this.listening) this.start();
  }
}
