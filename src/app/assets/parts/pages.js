// The part of the screen that the music scrolls in. The controls lie beside it, and so can never cover a bar.

import { html } from "../dom.js";

const STILL = matchMedia("(prefers-reduced-motion: reduce)");

/** Pixels kept clear above and below a line. */
const MARGIN = 4;

/** A scroll takes about so long, and a turn meanwhile counts from where it will end. */
const SCROLL_MILLISECONDS = 500;

/** Music shrinks to no less than this share of its size to show a whole line. */
const LEAST_FOR_LINE = 0.4;

export class Pages {
  /** @param {HTMLElement} paper It holds the lines. */
  constructor(paper) {
    this.paper = paper;
    this.element = html("div", "pages");
    this.goal = { top: 0, time: -Infinity };
  }

  get lines() {
    return /** @type {SVGSVGElement[]} */ ([...this.paper.children].filter((child) => child.matches(".system")));
  }

  /** The height that lines can be seen in. */
  get room() {
    return this.element.clientHeight - 2 * MARGIN;
  }

  /** What of the whole is in view, or soon will be. */
  get view() {
    const isScrolling = !STILL.matches && performance.now() - this.goal.time < SCROLL_MILLISECONDS;
    const top = isScrolling ? this.goal.top : this.element.scrollTop;
    return { top, bottom: top + this.element.clientHeight };
  }

  /** @param {...Element} lines Where they lie together in the whole. */
  span(...lines) {
    const origin = this.element.getBoundingClientRect().top - this.element.scrollTop;
    const boxes = lines.map((line) => line.getBoundingClientRect());
    const top = Math.min(...boxes.map((box) => box.top)) - origin;
    const bottom = Math.max(...boxes.map((box) => box.bottom)) - origin;
    return { top, bottom, height: bottom - top };
  }

  /** @param {...Element} lines */
  shows(...lines) {
    const [{ top, bottom }, { view }] = [this.span(...lines), this];
    return top >= view.top - 1 && bottom <= view.bottom + 1;
  }

  /** The first line that begins in view, or else the last. */
  get topLine() {
    const [{ lines }, { top }] = [this, this.view];
    return lines[countWhile(lines, (line) => this.span(line).top < top - 1)] ?? lines.at(-1);
  }

  /** @param {number} top */
  scrollTo(top, isInstant = STILL.matches) {
    const most = this.element.scrollHeight - this.element.clientHeight;
    this.goal = { top: Math.min(Math.max(top, 0), most), time: isInstant ? -Infinity : performance.now() };
    this.element.scrollTo({ top: this.goal.top, behavior: isInstant ? "instant" : "smooth" });
  }

  /** @param {Element} line It goes to the top at once. */
  startAt(line) {
    this.scrollTo(this.span(line).top - MARGIN, true);
  }

  /**
   * Scrolls only if it must, so that a line shows, and the one that is needed next if there is room.
   * @param {Element} line
   * @param {Element | null} [next]
   */
  reveal(line, next = line.nextElementSibling) {
    const wanted = next && this.span(line, next).height <= this.room ? [line, next] : [line];
    if (this.shows(...wanted) && (!next || wanted.length > 1)) return;
    const { top, height } = this.span(...wanted);
    // If the next line cannot show whole, as much of it shows as can.
    const spare = next && wanted.length === 1 ? 0 : Math.max(0, this.room - height);
    this.scrollTo(top - MARGIN - spare / 3);
  }

  /**
   * Turns by whole lines. The last one in view stays in view, so that a page can be turned while that is played.
   * @param {1 | -1} step
   */
  turn(step) {
    const [lines, { view }] = [this.lines, this];
    const spans = lines.map((line) => this.span(line));
    const first = countWhile(spans, ({ top }) => top < view.top - 1);
    const last = countWhile(spans, ({ bottom }) => bottom <= view.bottom + 1) - 1;
    const isTall = spans.some(({ top, bottom }) => top <= view.top + 2 * MARGIN && bottom > view.bottom + 1);
    if (step > 0 && isTall) this.scrollTo(view.top + 0.85 * this.room);
    else if (step > 0) {
      const next = spans.slice(Math.max(last, first)).find(({ top }) => top > view.top + 2 * MARGIN);
      this.scrollTo(next ? next.top - MARGIN : Infinity);
    } else {
      const floor = (spans[first] ?? view).bottom;
      const earlier = spans.slice(0, first);
      const before = earlier.find(({ top }) => floor - top <= this.room) ?? earlier.at(-1);
      this.scrollTo(before ? before.top - MARGIN : 0);
    }
    this.element.dispatchEvent(new Event("turn"));
  }

  /**
   * Shrinks the music a little, if then all of these lines show at once, or else any two, or else any one.
   * @param {Element[]} lines Those that will be played. With none, the music has its own size.
   * @param {number} least The share of its size that it keeps, unless a single line would not show whole.
   */
  fit(lines, least) {
    this.scale(1);
    if (!lines.length) return;
    /** @param {number} count The share of its size at which any so many lines in a row fit. */
    const shareFor = (count) => {
      const runs = lines.slice(count - 1).map((last, at) => this.span(lines[at], last).height);
      // The gaps between lines do not shrink.
      return (this.room - MARGIN * count) / Math.max(...runs);
    };
    const forTurns = [lines.length, Math.min(2, lines.length)].map(shareFor);
    const share = forTurns.find((share) => share >= least) ?? Math.max(shareFor(1), LEAST_FOR_LINE);
    this.scale(share);
  }

  /** @param {number} share Each line is told, as a style that they inherit would be worked out again for every note. */
  scale(share) {
    for (const line of this.lines) line.style.width = share < 1 ? `${100 * share}%` : "";
  }
}
