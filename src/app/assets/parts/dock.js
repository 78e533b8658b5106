// The controls below the score: recording, adding a file and listening.

/** @import {Guide, PieceDetails, Task} from "../types.js" */
/** @import {Capture} from "../capture/capture.js" */
/** @import {Choice} from "./choice.js" */
/** @import {Score} from "./score.js" */
import { backend } from "../backend/index.js";
import { LiveFollower } from "../capture/following.js";
import { recordKeyboard } from "../capture/keyboard.js";
import { recordMicrophone } from "../capture/microphone.js";
import { button, explaining, html, icon, notice } from "../dom.js";
import { progressLink, takeLink } from "../links.js";
import { recall, remember } from "../settings.js";
import { clock } from "../words.js";
import { fileButton, sendEach } from "./files.js";
import { MannerControls } from "./manner.js";
import { Draft } from "./outbox.js";
import { audioContext, play } from "./playback.js";

const SOURCES = { keyboard: recordKeyboard, microphone: recordMicrophone };
const NOT_FOLLOWING =
  "The score cannot follow you just now, as notegrade is not answering. Play on: the take is still being recorded.";
const NOTHING = {
  keyboard:
    "Nothing was played, so there is no take. If you did play, check the keyboard's cable and that it sends MIDI.",
  microphone: "Nothing was recorded, so there is no take.",
};

export class Dock {
  /**
   * @param {{piece: PieceDetails, score: Score, choice: Choice, number: number}} scene With the number of the next take.
   * @param {AbortSignal} signal
   */
  constructor({ piece, score, choice, number }, signal) {
    this.piece = piece;
    this.score = score;
    this.choice = choice;
    this.number = number;
    this.signal = signal;
    this.manner = new MannerControls(piece);
    this.trouble = notice();
    this.status = html("p", { className: "status", role: "status" });
    /** @type {(() => void) | null} */
    this.silence = null;
    /** @type {((keep: boolean) => Promise<void>) | null} */
    this.finish = null;

    /** @param {keyof typeof SOURCES} source */
    const starter = (source) =>
      button("primary", () => explaining(this.trouble, () => this.record(source)), icon(source), `Record ${source}`);
    this.starters = { keyboard: starter("keyboard"), microphone: starter("microphone") };
    this.listener = button("listen", () =>
      this.silence ? this.hush() : explaining(this.trouble, () => this.listen()),
    );
    const chooser = fileButton({ text: "Add a file", dropLabel: "Drop your take here", signal }, (files) =>
      this.addFiles(files),
    );
    const onToggle = () => {
      toggle.ariaExpanded = String(this.element.classList.toggle("open"));
    };
    const toggle = button("narrow", onToggle, icon("settings"), "Tempo");
    toggle.ariaExpanded = "false";
    this.idle = html(
      "fieldset",
      "actions",
      this.starters.keyboard,
      this.starters.microphone,
      chooser,
      this.listener,
      this.manner.hear,
      toggle,
    );

    this.stopper = button("danger", () => this.finish?.(true), icon("stop"), "Stop");
    this.time = html("span", { className: "time", role: "timer" });
    this.level = html("meter", { low: 0.25, high: 0.97, optimum: 0.7, ariaLabel: "Microphone level" });
    this.legend = html(
      "p",
      "legend",
      ...["right", "wrong", "missed", "extra"].map((verdict) => html("span", {}, html("i", verdict), verdict)),
    );
    const discard = button("quiet", () => this.finish?.(false), "Discard");
    this.busy = html(
      "div",
      { className: "actions recording", hidden: true },
      this.stopper,
      this.time,
      this.level,
      this.legend,
      discard,
    );
    this.element = html(
      "section",
      { className: "dock", ariaLabel: "Record and listen" },
      this.trouble,
      this.idle,
      this.busy,
      this.manner.element,
      this.status,
    );

    this.hush();
    for (const control of [this.manner.element, this.manner.hear]) control.onchange = () => this.listenAfresh();
    addEventListener("beforeunload", (event) => this.finish && event.preventDefault(), { signal });
    signal.addEventListener("abort", () => {
      this.hush();
      this.finish?.(true);
    });
  }

  /** The button that was used for the last take. */
  get usualStarter() {
    return this.starters[recall("source") === "microphone" ? "microphone" : "keyboard"];
  }

  /** Nothing can be chosen from the start of a recording until it is saved. */
  get isLocked() {
    return this.choice.element.disabled;
  }

  /** @param {boolean} isLocked */
  lock(isLocked) {
    for (const controls of [this.choice.element, this.idle, this.manner.element]) controls.disabled = isLocked;
  }

  /** @returns {Task} */
  get task() {
    const instrument = /** @type {Task["instrument"]} */ (this.manner.instrument.value || null);
    return { ...this.choice.task, instrument };
  }

  guide() {
    return backend.guide(this.piece.id, this.task);
  }

  hush() {
    this.silence?.();
    this.silence = null;
    this.score.showCursor(null);
    this.listener.replaceChildren(icon("play"), "Listen");
  }

  async listen() {
    audioContext();
    const guide = await this.guide();
    if (this.signal.aborted || this.isLocked) return;
    this.hush();
    this.silence = play(guide, this.manner.for("listening"), {
      onMove: (at) => this.score.showCursor(at),
      onEnd: () => this.hush(),
    });
    this.listener.replaceChildren(icon("stop"), "Stop");
  }

  /** What is being heard starts again, as it is now chosen. */
  listenAfresh() {
    if (!this.silence) return;
    this.hush();
    explaining(this.trouble, () => this.listen());
  }

  /** @param {keyof typeof SOURCES} source */
  async record(source) {
    audioContext();
    this.hush();
    this.lock(true);
    this.status.textContent = "If the browser asks for permission, allow it.";
    const following = new LiveFollower(this.score, this.task, (works) => {
      this.trouble.textContent = works ? "" : NOT_FOLLOWING;
    });
    try {
      // Bars with nothing to play are found out now, and not after the take.
      const guide = await this.guide();
      const capture = await SOURCES[source]({
        onNote: (time, key) => following.add(time, key),
        onLevel: (level) => {
          this.level.value = level;
        },
        onTrouble: (trouble) => {
          this.trouble.textContent = trouble;
        },
      });
      if (this.signal.aborted) return await capture.finish();
      this.accompany(source, guide);
      this.begin(source, capture, following);
    } catch (error) {
      this.rest(source);
      throw error;
    }
  }

  /**
   * @param {keyof typeof SOURCES} source
   * @param {Capture} capture
   * @param {LiveFollower} following
   */
  begin(source, capture, following) {
    remember("source", source);
    this.score.showMarks([]);
    const draft = new Draft(
      { piece: this.piece.id, task: this.task, name: `Take ${this.number}.${capture.ending}` },
      capture.soFar,
    );
    const hide = this.showRecording(source);
    this.finish = async (keep) => {
      this.finish = null;
      following.stop();
      this.hush();
      hide();
      this.status.textContent = "Saving…";
      await capture.finish();
      const isEmpty = !capture.soFar();
      this.trouble.textContent = keep && isEmpty ? NOTHING[source] : "";
      if (keep && !isEmpty) this.number++;
      const id = await (keep ? draft.save() : draft.discard());
      if (id && !this.signal.aborted) location.hash = takeLink(id);
      else this.rest(source);
    };
  }

  /**
   * Starts whatever the player is to hear, and says what to do.
   * @param {keyof typeof SOURCES} source
   * @param {Guide} guide
   */
  accompany(source, guide) {
    const manner = this.manner.for("recording");
    const isHeard = manner.metronome || manner.notes !== "none";
    this.silence = isHeard || manner.countIn ? play(guide, manner) : null;
    const invitation = manner.countIn
      ? "Come in after the count."
      : "Play when you are ready, and press Stop at the end.";
    this.status.textContent =
      source === "microphone" && isHeard ? "Use headphones, so that the microphone hears only you." : invitation;
  }

  /**
   * Shows the controls of a recording, until the function that it returns is called.
   * @param {keyof typeof SOURCES} source
   */
  showRecording(source) {
    /** @param {boolean} isRecording */
    const show = (isRecording) => {
      this.busy.hidden = !isRecording;
      this.idle.hidden = isRecording;
      this.manner.element.hidden = isRecording;
    };
    const start = performance.now();
    const tick = () => {
      this.time.textContent = clock((performance.now() - start) / 1000);
    };
    const timer = setInterval(tick, 250);
    // Playing an instrument does not count as using the computer, so its screen would go dark.
    const awake = navigator.wakeLock?.request().catch(() => null);
    tick();
    show(true);
    this.level.hidden = source !== "microphone";
    this.legend.hidden = source !== "keyboard";
    this.score.revealBar(this.choice);
    this.stopper.focus({ preventScroll: true });
    return () => {
      clearInterval(timer);
      awake?.then((lock) => lock?.release());
      show(false);
    };
  }

  /** @param {keyof typeof SOURCES} source Makes ready for another take. */
  rest(source) {
    this.lock(false);
    this.score.showMarks([]);
    this.status.textContent = "";
    this.starters[source].focus({ preventScroll: true });
  }

  /** @param {File[]} files */
  async addFiles(files) {
    if (this.isLocked) return;
    const [piece, task] = [this.piece.id, this.task];
    const ids = await sendEach("takes", files, this, (file, onProgress) =>
      backend.addTake(piece, file, { task, onProgress }),
    );
    if (ids.length < files.length || this.signal.aborted || this.isLocked) return;
    location.hash = ids.length === 1 ? takeLink(ids[0]) : progressLink(piece);
  }
}
