// Sends each played note to the back end's aligner, and shows where it says the player is.

/** @import {ChosenTask, FollowRequest, Following, Mark} from "../types.js" */
/** @import {Score} from "../parts/score.js" */
import { backend } from "../backend/index.js";

/** The notes of one chord may be written so far apart. */
const CHORD_QUARTERS = 0.07;

/** The most that the back end takes at once. */
const MAX_NOTES = 256;

/** A doubtful fault is shown once the player has stopped on it for so long. */
const DOUBT_MILLISECONDS = 700;

/** A right note so many quarters before the last one shows that the player went back. */
const STEP_BACK = 2;

/** The latest verdict on each note. */
class Tally {
  /** @param {Tally} [earlier] */
  constructor(earlier) {
    /** @type {Map<string, Mark>} */
    this.marks = new Map(earlier?.marks);
    /** @type {number} */
    this.reached = earlier?.reached ?? 0;
  }

  /** @param {Mark} mark */
  add(mark) {
    const { at, key, verdict } = mark;
    // A written note gets a new verdict when it is played again, and an extra one has to be dropped.
    if (verdict === "right" && at <= this.reached - STEP_BACK) {
      for (const [name, old] of this.marks) if (old.verdict === "extra" && old.at >= at) this.marks.delete(name);
    }
    if (verdict === "right") this.reached = at;
    this.marks.set(`${at} ${key} ${verdict === "extra"}`, mark);
  }
}

export class LiveFollower {
  /**
   * @param {Score} score
   * @param {ChosenTask} task
   * @param {(isFollowing: boolean) => void} onChange
   */
  constructor(score, task, onChange) {
    this.score = score;
    this.task = task;
    this.onChange = onChange;
    /**
     * The notes that the back end may still read in another way, and where the first of them is.
     * @type {[number, number][]}
     */
    this.open = [];
    /** @type {FollowRequest["anchor"]} */
    this.anchor = null;
    this.settled = new Tally();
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
      const seen = await backend.follow(this.score.piece, this.task, { notes, anchor: this.anchor }).catch(() => null);
      if (this.isOver) break;
      const wasFailing = this.isFailing;
      this.isFailing = !seen;
      if (this.isFailing !== wasFailing) this.onChange(!this.isFailing);
      if (!seen) break;
      this.show(seen);
    }
    this.isAsking = false;
  }

  /** @param {Following} seen */
  show({ at, marks, settled, anchor }) {
    this.open.splice(0, settled);
    this.anchor = anchor;
    for (const mark of marks) if (mark.note < settled) this.settled.add(mark);
    const recent = marks.filter((mark) => mark.note >= settled);
    if (at !== null) this.score.showCursor(at);
    this.mark(recent.filter((mark) => !mark.is_doubtful));
    if (recent.some((mark) => mark.is_doubtful)) this.timer = setTimeout(() => this.mark(recent), DOUBT_MILLISECONDS);
  }

  /** @param {Mark[]} recent */
  mark(recent) {
    clearTimeout(this.timer);
    const all = new Tally(this.settled);
    for (const mark of recent) all.add(mark);
    // After a restart or at a repeat, the page ahead is clean again.
    const reached = this.score.at ?? Infinity;
    this.score.showMarks([...all.marks.values()].filter((mark) => mark.at <= reached + CHORD_QUARTERS));
  }

  stop() {
    this.isOver = true;
    clearTimeout(this.timer);
  }
}
