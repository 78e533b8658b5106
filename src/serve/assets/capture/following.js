// Sends each played note to the server's aligner, and shows where it says the player is.

/** @import {Mark, Sighting} from "../types.js" */
/** @import {Score} from "../parts/score.js" */
import { ask } from "../api.js";

/** The notes of one chord may be written so far apart. */
const CHORD_QUARTERS = 0.07;

/** The most that the server takes at once. */
const MAX_NOTES = 256;

/** A doubtful fault is shown once the player has stopped on it for so long. */
const DOUBT_MILLISECONDS = 700;

/** @param {Mark} mark An extra note stands beside the written ones, and any other verdict replaces the last. */
const nameOf = ({ at, key, verdict }) => `${at} ${key} ${verdict === "extra"}`;

export class Following {
  /**
   * @param {Score} score
   * @param {string} query The bars and the part.
   * @param {(isFollowing: boolean) => void} onChange
   */
  constructor(score, query, onChange) {
    this.score = score;
    this.path = `pieces/${score.piece}/follow?${query}`;
    this.onChange = onChange;
    /**
     * The notes that the server may still read in another way, and where the first of them is.
     * @type {[number, number][]}
     */
    this.open = [];
    /** @type {unknown} */
    this.anchor = null;
    /** @type {Map<string, Mark>} */
    this.settled = new Map();
    this.unsent = 0;
    this.timer = 0;
    this.isAsking = false;
    this.isFailing = false;
    this.isOver = false;
  }

  /**
   * @param {number} time
   * @param {number} key
   */
  add(time, key) {
    this.open.push([time, key]);
    this.unsent++;
    this.catchUp();
  }

  /** One request is under way at a time, and notes that come meanwhile go together in the next. */
  async catchUp() {
    if (this.isAsking) return;
    this.isAsking = true;
    while (this.unsent && !this.isOver) {
      const notes = this.open.slice(0, MAX_NOTES);
      this.unsent = this.open.length - notes.length;
      /** @type {Sighting | null} */
      const seen = await ask("POST", this.path, { notes, anchor: this.anchor }).catch(() => null);
      if (this.isOver) break;
      if (this.isFailing !== !seen) this.onChange(!(this.isFailing = !seen));
      if (!seen) break;
      this.show(seen);
    }
    this.isAsking = false;
  }

  /** @param {Sighting} seen */
  show({ at, marks, settled, anchor }) {
    this.open.splice(0, settled);
    this.anchor = anchor;
    for (const mark of marks) if (mark.note < settled) this.settled.set(nameOf(mark), mark);
    if (at !== null) this.score.showCursor(at);
    this.mark(marks.filter((mark) => !mark.is_doubtful));
    if (marks.some((mark) => mark.is_doubtful)) this.timer = setTimeout(() => this.mark(marks), DOUBT_MILLISECONDS);
  }

  /** @param {Mark[]} recent */
  mark(recent) {
    clearTimeout(this.timer);
    const all = new Map(this.settled);
    for (const mark of recent) all.set(nameOf(mark), mark);
    // After a restart or at a repeat, the page ahead is clean again.
    const reached = this.score.at ?? Infinity;
    this.score.showMarks([...all.values()].filter((mark) => mark.at <= reached + CHORD_QUARTERS));
  }

  stop() {
    this.isOver = true;
    clearTimeout(this.timer);
  }
}
