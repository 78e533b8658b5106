// The screen as a music stand: how large the music is, the whole screen for it, and turning its pages.

/** @import {Chosen, Score} from "./score.js" */
import { button, html, icon } from "../dom.js";
import { recall, remember } from "../settings.js";
import { keepAwake } from "./awake.js";

/** As shares of the size that the style sheet gives a staff space on this screen. */
const SIZES = [0.7, 0.85, 1, 1.2, 1.45, 1.75];

/** Unless its size was chosen, music shrinks to save a turn, down to a staff space of so many pixels. */
const LEAST_SPACE = 7.25;

/** The music is only scaled for a change of width below this share, which a scroll bar may make. */
const TOLERANCE = 0.05;

/**
 * The keys that page-turning pedals send. Some can also send Space or Enter, which here press Stop.
 * @type {Record<string, 1 | -1 | undefined>}
 */
const TURNS = { PageDown: 1, ArrowDown: 1, ArrowRight: 1, PageUp: -1, ArrowUp: -1, ArrowLeft: -1 };

/** A tap on this share of the music, at its left, turns back. */
const BACK_SHARE = 0.3;

export class Stand {
  /**
   * @param {{score: Score, choice: Chosen}} view
   * @param {(error: unknown) => void} onFailure
   * @param {AbortSignal} signal
   */
  constructor({ score, choice }, onFailure, signal) {
    this.score = score;
    this.pages = score.pages;
    this.choice = choice;
    this.onFailure = onFailure;
    this.size = SIZES.find((size) => String(size) === recall("music size")) ?? 1;
    /** The width in staff spaces that was last asked for. */
    this.spaces = 0;
    /** What it was last fitted to. */
    this.screen = "";
    this.isPlaying = false;
    /** @type {AbortController | null} */
    this.fullScreen = null;
    /** @type {(step: number, name: "smaller" | "larger", text: string) => HTMLButtonElement} */
    const sizer = (step, name, text) =>
      button("tool repeats", () => this.resize(step), icon(name), html("span", {}, text));
    this.sizers = [sizer(-1, "smaller", "Smaller"), sizer(1, "larger", "Larger")];
    this.filler = button("tool", () => this.setFullScreen(!this.fullScreen));
    this.label();

    const observer = new ResizeObserver(() => this.layOut());
    observer.observe(this.pages.element);
    this.pages.element.addEventListener("click", (event) => this.onTap(event));
    addEventListener("keydown", (event) => this.onKey(event), { signal });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.setFullScreen(false), {
      signal,
    });
    signal.addEventListener("abort", () => {
      observer.disconnect();
      this.setPlaying(false);
      this.setFullScreen(false);
    });
  }

  /** Only the music shows, so a tap turns its page and chooses nothing. */
  get isBare() {
    return this.isPlaying || this.fullScreen !== null;
  }

  /** In pixels. */
  get usualSpace() {
    return parseFloat(getComputedStyle(this.pages.element).getPropertyValue("--space"));
  }

  label() {
    const [smaller, larger] = this.sizers;
    [smaller.ariaDisabled, larger.ariaDisabled] = [SIZES[0], SIZES.at(-1)].map((end) => String(this.size === end));
    const [sign, text] = this.fullScreen ? [icon("shrink"), "Exit"] : [icon("expand"), "Full screen"];
    this.filler.replaceChildren(sign, html("span", {}, text));
  }

  /** @param {number} step */
  resize(step) {
    this.size = SIZES[SIZES.indexOf(this.size) + step] ?? this.size;
    remember("music size", String(this.size));
    this.label();
    this.layOut();
  }

  /** Has the music engraved for the width that there is, and keeps the player's place. */
  async layOut() {
    const { score, pages } = this;
    const style = getComputedStyle(score.element);
    const width = score.element.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    if (!(width > 0)) return;
    const spaces = Math.round(width / (this.size * this.usualSpace));
    const [place, screen] = [score.place, `${innerWidth} ${innerHeight} ${this.size}`];
    const needsEngraving = Math.abs(spaces - this.spaces) > TOLERANCE * spaces;
    // A warning that comes and goes below the music does not change its size.
    const needsFitting = needsEngraving || screen !== this.screen;
    this.screen = screen;
    if (needsEngraving && !(await this.engrave(spaces))) return;
    if (needsFitting && score.bars.length) {
      this.fit();
      if (place !== null && (needsEngraving || this.isBare)) pages.startAt(score.barAt(place).system);
      if (needsEngraving && !this.isPlaying) score.revealChosen(this.choice);
    }
    score.revealCursor();
  }

  /** @param {number} spaces Gives false if a later call has overtaken this one. */
  engrave(spaces) {
    this.spaces = spaces;
    return this.score.load(spaces).catch((error) => {
      this.spaces = 0;
      // Otherwise the engraving that is there will do, scaled.
      if (this.score.bars.length) return true;
      this.score.element.classList.add("failed");
      this.onFailure(error);
      return true;
    });
  }

  fit() {
    const least = this.size === 1 ? LEAST_SPACE / this.usualSpace : 1;
    this.pages.fit(this.isBare ? this.score.linesOf(this.choice) : [], least);
  }

  /** @param {() => void} change It shows or hides what is around the music. */
  rearrange(change) {
    const line = this.pages.topLine;
    change();
    document.body.classList.toggle("bare", this.isBare);
    document.body.classList.toggle("recording-take", this.isPlaying);
    document.body.classList.toggle("full-screen", this.fullScreen !== null);
    this.fit();
    if (this.isBare && line) this.pages.startAt(line);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    if (isPlaying === this.isPlaying) return;
    this.rearrange(() => Object.assign(this, { isPlaying }));
    const [first] = this.score.linesOf(this.choice);
    if (first && this.isBare) return this.pages.startAt(first);
    this.pages.scrollTo(0, true);
    this.score.revealChosen(this.choice);
  }

  /** @param {boolean} isOn An iPhone has no Fullscreen API, and there the music gets all of the page. */
  setFullScreen(isOn) {
    if (isOn === (this.fullScreen !== null)) return;
    this.rearrange(() => {
      this.fullScreen?.abort();
      this.fullScreen = isOn ? new AbortController() : null;
    });
    this.label();
    if (this.fullScreen) {
      keepAwake(this.fullScreen.signal);
      document.documentElement.requestFullscreen?.().catch(() => {});
    } else if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
  }

  /** @param {MouseEvent} event */
  onTap({ clientX }) {
    const { left, width } = this.pages.element.getBoundingClientRect();
    if (this.isBare) this.pages.turn(clientX - left < BACK_SHARE * width ? -1 : 1);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const isTaken = /** @type {Element} */ (event.target).closest("dialog, select, input:not([type=checkbox])");
    if (event.defaultPrevented || isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") this.setFullScreen(false);
    const step = TURNS[event.key];
    if (!step) return;
    event.preventDefault();
    // A foot stays down for longer than a finger.
    if (!event.repeat || !this.isBare) this.pages.turn(step);
  }
}
