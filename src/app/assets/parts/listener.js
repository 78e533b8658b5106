// The button that plays what is chosen.

/** @import {Scene} from "./dock.js" */
import { button, explaining, html, icon } from "../dom.js";
import { startAudio } from "./audio.js";
import { keepAwake } from "./awake.js";
import { play } from "./playback.js";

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

  stop() {
    this.listening?.abort();
    this.listening = null;
    this.label();
  }

  /** What is being heard starts again, as it is now chosen. */
  restart() {
    if (this.listening) this.start();
  }
}
