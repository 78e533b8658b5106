// A take, from the press of Record until it is saved or discarded.

/** @import {Guide, Work} from "../types.js" */
/** @import {Capture} from "../capture/capture.js" */
/** @import {Scene} from "./dock.js" */
import { backend } from "../backend/index.js";
import { LiveFollower } from "../capture/following.js";
import { recordKeyboard } from "../capture/keyboard.js";
import { recordMicrophone } from "../capture/microphone.js";
import { button, explaining, html, icon } from "../dom.js";
import { takeLink } from "../links.js";
import { announce } from "../outbox/banners.js";
import { Draft } from "../outbox/draft.js";
import { recall, remember } from "../settings.js";
import { startAudio } from "./audio.js";
import { keepAwake } from "./awake.js";
import { play } from "./playback.js";
import { RecordingBar } from "./recording-bar.js";

/** @typedef {keyof typeof SOURCES} Source */
/** @typedef {"idle" | "waiting" | "recording"} Phase It waits for the device at the start, and for saving at the end. */
/** @typedef {{source: Source, capture: Capture, draft: Draft, playing: AbortController}} Take */

const SOURCES = { keyboard: recordKeyboard, microphone: recordMicrophone };
const FREE = "Play when you are ready, and press Stop at the end.";
const COUNTED = "Come in after the count.";
const LED = `${COUNTED} Use headphones, so that the microphone hears only you.`;
const NOT_FOLLOWING = "The score cannot follow you just now. Play on: the take is still being recorded.";
const NOT_STORED =
  "This browser is not storing the take as you play. Play on, but keep this page open until it is saved.";
const NOTHING = {
  keyboard:
    "Nothing was played, so there is no take. If you did play, check the keyboard's cable, and close any other music program.",
  microphone: "Nothing was recorded, so there is no take.",
};

/** @param {Work[]} takes */
function lastNumber(takes) {
  const numberOf = (/** @type {Work} */ take) => Number(/^Take (\d+)\./.exec(take.file_name)?.[1] ?? 0);
  return takes.reduce((most, take) => Math.max(most, numberOf(take)), takes.length);
}

/**
 * Moves the cursor, unless the player has turned a page and so shown that they are elsewhere.
 * @param {Scene["score"]} score
 * @param {AbortSignal} signal
 * @returns {(at: number, onward: number[]) => void}
 */
function leadUntilTurned(score, signal) {
  let isTurned = false;
  const letGo = () => {
    isTurned = true;
    score.showCursor(null);
  };
  score.pages.element.addEventListener("turn", letGo, { signal });
  return (at, onward) => isTurned || score.showCursor(at, onward);
}

export class Recorder {
  /**
   * @param {Scene} scene
   * @param {(phase: Phase) => void} onPhase
   */
  constructor(scene, onPhase) {
    this.scene = scene;
    this.onPhase = onPhase;
    /** @type {Phase} */
    this.phase = "idle";
    /** @type {Take | null} */
    this.take = null;
    /** Of the last take that was kept here, which may still be waiting to be sent. */
    this.number = 0;
    /** What is wrong, by where it is. One that passes must not clear another. */
    this.troubles = { device: "", store: "", following: "" };
    /** @param {Source} source */
    const starter = (source) => {
      const start = () => explaining(scene.trouble, () => this.start(source));
      return button(
        `primary ${source}`,
        start,
        icon(source),
        html("span", {}, html("span", "verb", "Record "), source),
      );
    };
    this.starters = { keyboard: starter("keyboard"), microphone: starter("microphone") };
    this.bar = new RecordingBar({ stop: () => this.stop(), discard: () => this.discard() });
    addEventListener("beforeunload", (event) => this.take && event.preventDefault(), { signal: scene.signal });
    scene.signal.addEventListener("abort", () => this.stop());
  }

  /** The button that was used for the last take. */
  get usualStarter() {
    const first = "requestMIDIAccess" in navigator ? "keyboard" : "microphone";
    return this.starters[(recall("source") ?? first) === "microphone" ? "microphone" : "keyboard"];
  }

  /** @param {Phase} phase */
  enter(phase, status = "") {
    this.phase = phase;
    this.scene.status.textContent = status;
    this.onPhase(phase);
  }

  /** @param {Partial<Recorder["troubles"]>} change */
  warn(change) {
    const text = Object.values(Object.assign(this.troubles, change)).filter(Boolean).join("\n");
    if (this.scene.trouble.textContent !== text) this.scene.trouble.textContent = text;
  }

  /** @param {Source} source */
  async start(source) {
    const { piece, score, signal } = this.scene;
    const [task, playing, sounding] = [this.scene.task(), new AbortController(), new AbortController()];
    this.enter("waiting", "If the browser asks for permission, allow it.");
    this.warn({ device: "", store: "", following: "" });
    startAudio();
    keepAwake(playing.signal);
    const following = new LiveFollower(score, task, (works) => this.warn({ following: works ? "" : NOT_FOLLOWING }));
    playing.signal.addEventListener("abort", () => {
      following.stop();
      sounding.abort();
    });
    try {
      // Bars with nothing to play are found out now, and not after the take.
      const [guide, takes] = await Promise.all([this.scene.guide(), backend.takes(piece.id)]);
      const capture = await SOURCES[source]({
        onPart: () => this.store(),
        onNote: (time, key) => following.add(time, key),
        onLevel: (value) => Object.assign(this.bar.level, { value }),
        onTrouble: (device) => this.warn({ device }),
        onHalt: () => {
          this.bar.halt();
          sounding.abort();
        },
      });
      if (signal.aborted) {
        playing.abort();
        return await capture.finish();
      }
      this.number = Math.max(this.number, lastNumber(takes));
      const name = `Take ${this.number + 1}.${capture.ending}`;
      this.take = { source, capture, playing, draft: new Draft({ piece: piece.id, task, name }, capture.parts) };
      remember("source", source);
      score.showMarks([]);
      this.bar.show(source);
      this.invite(source, guide, sounding.signal);
    } catch (error) {
      playing.abort();
      this.rest(source);
      throw error;
    }
  }

  /**
   * Says what to do, and starts whatever the player is to hear.
   * @param {Source} source
   * @param {Guide} guide
   * @param {AbortSignal} signal
   */
  invite(source, guide, signal) {
    const { score, status } = this.scene;
    const manner = this.scene.manner.for("recording");
    const isHeard = manner.metronome || manner.notes !== "none";
    // Nothing follows a microphone, so the page goes with the beat, and the player has to know which beat is the first.
    const isLed = source === "microphone" && isHeard;
    // This lays the music out, which must not eat into the count.
    this.enter("recording", isLed ? LED : manner.countIn ? COUNTED : FREE);
    if (source === "microphone" && !isLed && !score.showsAll()) status.append(" Tap the music to turn the page.");
    if (isLed) play(guide, { ...manner, countIn: true }, signal, { onMove: leadUntilTurned(score, signal) });
    else if (isHeard || manner.countIn) play(guide, manner, signal);
  }

  async store() {
    const { take } = this;
    const isStored = await take?.draft.store();
    if (take && take === this.take) this.warn({ store: isStored ? "" : NOT_STORED });
  }

  /** Gives the take that was being played, if there is one and it holds anything. */
  async end(status = "") {
    const { take } = this;
    if (!take) return null;
    this.take = null;
    take.playing.abort();
    this.bar.hide();
    this.scene.score.showCursor(null);
    this.enter("waiting", status);
    await take.capture.finish();
    this.warn({ device: "", store: "", following: "" });
    if (take.capture.parts.length) return take;
    take.draft.discard();
    this.rest(take.source);
    return null;
  }

  async stop() {
    const [source, hasLeft] = [this.take?.source, this.scene.signal.aborted];
    const take = await this.end("Saving…");
    if (take) await this.showSaved(take, take.draft.save(), hasLeft);
    else if (source) this.warn({ device: NOTHING[source] });
  }

  async discard() {
    const take = await this.end();
    if (!take) return;
    take.draft.discard();
    this.rest(take.source);
    const undo = () => {
      this.enter("waiting", "Saving…");
      this.showSaved(take, take.draft.restore(), false);
    };
    this.scene.status.replaceChildren("The take was discarded.", button("", undo, "Undo"));
  }

  /**
   * @param {Take} take
   * @param {Promise<string | null>} saving
   * @param {boolean} wasLeft Whether it ended because the player went to another view.
   */
  async showSaved({ source, draft }, saving, wasLeft) {
    this.number++;
    const id = await saving;
    if (!id) this.rest(source);
    else if (!this.scene.signal.aborted) location.hash = takeLink(id);
    else announce(draft.name, wasLeft ? " ended when you left the score, and is saved." : " is now saved.", id);
  }

  /** @param {Source} source Makes ready for another take. */
  rest(source) {
    this.enter("idle");
    this.scene.score.showMarks([]);
    this.starters[source].focus({ preventScroll: true });
  }
}
