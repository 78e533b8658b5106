// The controls of a take that is being played.

/** @import {Source} from "./recorder.js" */
import { button, html, icon } from "../dom.js";
import { clock } from "../words.js";

export class RecordingBar {
  /** @param {{stop: () => void, discard: () => void}} actions */
  constructor({ stop, discard }) {
    this.stopper = button("danger", stop, icon("stop"), "Stop");
    this.time = html("span", { className: "time", role: "timer" });
    this.level = html("meter", { low: 0.25, high: 0.97, optimum: 0.7, ariaLabel: "Microphone level" });
    this.legend = html(
      "p",
      "legend",
      ...["right", "wrong", "missed", "extra"].map((verdict) => html("span", {}, html("i", verdict), verdict)),
    );
    this.element = html(
      "div",
      { className: "actions recording", hidden: true },
      this.stopper,
      this.time,
      this.level,
      this.legend,
      button("quiet", discard, "Discard"),
    );
    this.timer = 0;
  }

  /** @param {Source} source */
  show(source) {
    const start = Date.now();
    const tick = () => {
      this.time.textContent = clock((Date.now() - start) / 1000);
    };
    this.timer = setInterval(tick, 250);
    tick();
    this.time.classList.remove("halted");
    this.level.hidden = source !== "microphone";
    this.legend.hidden = source !== "keyboard";
    this.element.hidden = false;
    this.stopper.focus({ preventScroll: true });
  }

  /** Stops the clock. */
  halt() {
    clearInterval(this.timer);
    this.time.classList.add("halted");
  }

  hide() {
    this.halt();
    this.element.hidden = true;
  }
}
