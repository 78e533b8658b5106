// The score: its chosen bars, the cursor, and the marks of a take that is being played.

/** @import {Guide, Mark, PieceDetails} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, svg } from "../dom.js";
import { Pages } from "./pages.js";

/** @typedef {{bars: [number, number] | null, movement: number | null}} Chosen */
/** @typedef {{shape: SVGGraphicsElement, system: SVGSVGElement, number: number, movement: number | null, from: number, to: number}} Bar */

/** @param {number} at Quarters, as a whole number that rounding does not change. */
const tick = (at) => Math.round(at * 480);

/** A bar's start is drawn to within so many quarters. */
const ROUNDING = 0.006;

/** @param {Chosen} chosen */
const isWhole = ({ bars, movement }) => !bars && !movement;

/**
 * @param {Bar} bar
 * @param {Chosen} chosen
 */
function isPicked({ number, movement }, chosen) {
  const [first, last] = chosen.bars ?? [0, Infinity];
  return !isWhole(chosen) && movement === chosen.movement && number >= first && number <= last;
}

export class Score {
  /** @param {PieceDetails} piece */
  constructor({ id, movements }) {
    this.piece = id;
    this.movements = movements;
    this.element = html("div", "paper");
    this.pages = new Pages(this.element);
    this.remark = html("p", "remark faint small");
    this.cursor = svg("rect", { class: "cursor" });
    /** @type {Bar[]} */
    this.bars = [];
    /**
     * By the tick of their place.
     * @type {Map<number, SVGGraphicsElement[]>}
     */
    this.heads = new Map();
    /**
     * How to erase each mark that is shown.
     * @type {Map<string, () => void>}
     */
    this.marked = new Map();
    /** @type {number | null} */
    this.at = null;
    /**
     * What is shown on the music, and so is shown again on a new engraving.
     * @type {{chosen: Chosen, notes: Guide["notes"], marks: Mark[], onward?: number[]}}
     */
    this.shown = { chosen: { bars: null, movement: null }, notes: [], marks: [] };
    /**
     * Where the line at the top of the view begins, in quarters. It is null until the music has scrolled.
     * @type {number | null}
     */
    this.place = null;
    this.loads = 0;
    // By the time that a turned phone is noticed, the lines have already moved.
    this.pages.element.addEventListener("scroll", () => {
      const line = this.pages.span(this.element).top < this.pages.view.top && this.pages.topLine;
      this.place = this.bars.find((bar) => bar.system === line)?.from ?? null;
    });
  }

  /**
   * Has it engraved anew. Gives false if a later call has overtaken this one.
   * @param {number} spaces The width of a line, in staff spaces.
   */
  async load(spaces) {
    this.loads++;
    const { loads, movements } = this;
    const drawn = await backend.score(this.piece, { spaces });
    if (loads !== this.loads) return false;
    // The engraver's own markup, in which it has escaped the file's words.
    this.element.innerHTML = drawn.html;
    this.remark.textContent = drawn.remark;
    /** @param {string} selector */
    const all = (selector) => /** @type {SVGGraphicsElement[]} */ ([...this.element.querySelectorAll(selector)]);
    for (const system of all(".system")) system.ariaHidden = "true";
    this.bars = all(".bar").map((shape) => {
      const { bar, from, to } = shape.dataset;
      const own = movements[countWhile(movements, ({ written_at }) => written_at < Number(from) + ROUNDING) - 1];
      // A pickup may be printed with the last number of the movement before.
      const number = own && Number(from) < own.written_at + ROUNDING ? own.first_bar : Number(bar);
      return {
        shape,
        system: /** @type {SVGSVGElement} */ (shape.closest(".system")),
        number,
        movement: own?.number ?? null,
        from: Number(from),
        to: Number(to),
      };
    });
    this.heads.clear();
    for (const head of all(".notehead[data-at]")) {
      const place = tick(Number(head.dataset.at));
      this.heads.set(place, [...(this.heads.get(place) ?? []), head]);
    }
    this.marked.clear();
    this.showChosen(this.shown.chosen);
    this.showOthers(this.shown.notes);
    this.showMarks(this.shown.marks);
    this.drawCursor();
    return true;
  }

  /** @param {MouseEvent} event */
  barUnder(event) {
    const system = /** @type {Element} */ (event.target).closest(".system");
    const bars = this.bars.filter((bar) => bar.system === system);
    const first = bars[0]?.shape.getBoundingClientRect();
    return event.clientX < first?.left
      ? bars[0]
      : bars.find((bar) => event.clientX <= bar.shape.getBoundingClientRect().right);
  }

  /** @param {Chosen} chosen */
  showChosen(chosen) {
    this.shown.chosen = chosen;
    for (const bar of this.bars) bar.shape.classList.toggle("picked", isPicked(bar, chosen));
  }

  /** @param {Chosen} chosen Gives the lines that are to be played. */
  linesOf(chosen) {
    const bars = isWhole(chosen) ? this.bars : this.bars.filter((bar) => isPicked(bar, chosen));
    return [...new Set(bars.map((bar) => bar.system))];
  }

  /** @param {Guide["notes"]} notes Those of the chosen bars. The ones of other hands and parts fade. */
  showOthers(notes) {
    this.shown.notes = notes;
    const others = new Set(notes.map(({ at, key }) => `${tick(at)} ${key}`));
    // A note that both hands have is still the player's.
    for (const { at, key, is_chosen } of notes) if (is_chosen) others.delete(`${tick(at)} ${key}`);
    for (const [place, heads] of this.heads) {
      for (const head of heads) head.classList.toggle("unassigned", others.has(`${place} ${head.dataset.key}`));
    }
  }

  /** Whether what is chosen can be played with no turn of the page. */
  showsAll() {
    return this.pages.shows(...this.linesOf(this.shown.chosen));
  }

  /**
   * Brings the first or the last of the chosen bars into view.
   * @param {Chosen} chosen
   * @param {0 | 1} end
   */
  revealChosen(chosen, end = 0) {
    const line = this.linesOf(chosen).at(-end);
    if (line && !isWhole(chosen)) this.pages.reveal(line);
  }

  /** @param {number} at In quarters as written. */
  barAt(at) {
    return this.bars[Math.max(0, countWhile(this.bars, (bar) => bar.from <= at + ROUNDING) - 1)];
  }

  /** @param {number} at The bar of a place, and where it is across the bar's line. */
  locate(at) {
    const bar = this.barAt(at);
    const [box, shown] = [bar.shape.getBBox(), bar.shape.getBoundingClientRect()];
    const unit = box.width / shown.width;
    // Of a tied note, the first head is the one that is struck.
    const heads = (this.heads.get(tick(at)) ?? [])
      .filter((head) => head.closest(".system") === bar.system)
      .map((head) => head.getBoundingClientRect());
    const across = heads.length
      ? Math.min(...heads.map((head) => head.left + Math.min(head.width, 1.3 * head.height) / 2)) - shown.left
      : (shown.width * (at - bar.from)) / (bar.to - bar.from);
    return { system: bar.system, x: box.x + across * unit, y: box.y, height: box.height, unit };
  }

  /**
   * @param {number | null} at In quarters as written.
   * @param {number[]} [onward] The places that come next, where they are known, as a repeat leads back up the page.
   */
  showCursor(at, onward) {
    if (at === this.at) return;
    const line = this.cursor.parentNode;
    [this.at, this.shown.onward] = [at, onward];
    this.drawCursor();
    if (this.cursor.parentNode !== line) this.revealCursor();
  }

  drawCursor() {
    const { at } = this;
    if (at === null || !this.bars.length) return this.cursor.remove();
    const { system, x, y, height, unit } = this.locate(at);
    const shape = { x: x - 10 * unit, y, width: 20 * unit, height, rx: 6 * unit, "data-at": at };
    for (const [name, value] of Object.entries(shape)) this.cursor.setAttribute(name, String(value));
    if (this.cursor.parentNode !== system) system.prepend(this.cursor);
  }

  revealCursor() {
    if (this.at === null || !this.bars.length) return;
    const [line, { onward, chosen }] = [this.barAt(this.at).system, this.shown];
    const ahead = onward?.map((at) => this.barAt(at).system).find((next) => next !== line);
    const passage = isWhole(chosen) ? [] : this.linesOf(chosen);
    // What follows a passage that is being practised is its own start.
    this.pages.reveal(line, ahead ?? (line === passage.at(-1) ? passage[0] : line.nextElementSibling));
  }

  /** @param {Iterable<Mark>} marks All that there are to be. Only what has changed is touched. */
  showMarks(marks) {
    this.shown.marks = [...marks];
    if (!this.bars.length) return;
    const wanted = new Map(this.shown.marks.map((mark) => [`${mark.at} ${mark.key} ${mark.verdict}`, mark]));
    for (const [name, erase] of this.marked) {
      if (wanted.has(name)) continue;
      erase();
      this.marked.delete(name);
    }
    for (const [name, mark] of wanted) if (!this.marked.has(name)) this.marked.set(name, this.draw(mark));
  }

  /** @param {Mark} mark Gives the function that takes it away again. */
  draw({ at, key, verdict }) {
    if (verdict === "extra") {
      const { system, x, y, unit } = this.locate(at);
      const sign = system.appendChild(
        svg("path", { class: "stray", d: `M${x} ${y}l${5 * unit} ${9 * unit}h${-10 * unit}z` }),
      );
      return () => sign.remove();
    }
    const heads = (this.heads.get(tick(at)) ?? []).filter((head) => Number(head.dataset.key) === key);
    const halos = verdict === "right" ? [] : heads.map((head) => surround(head, verdict));
    for (const head of heads) head.classList.add(verdict);
    return () => {
      for (const head of heads) head.classList.remove(verdict);
      for (const halo of halos) halo.remove();
    };
  }
}

/**
 * A box for a wrong note and a ring for a missed one, as on the marked score, so that colour is not all.
 * @param {SVGGraphicsElement} head
 * @param {string} verdict
 */
function surround(head, verdict) {
  const MARGIN = 4;
  const system = /** @type {SVGSVGElement} */ (head.closest(".system"));
  const { left, top, width, height } = head.getBoundingClientRect();
  const toLine = /** @type {DOMMatrix} */ (system.getScreenCTM()).inverse();
  const corner = new DOMPoint(left, top).matrixTransform(toLine);
  const size = { width: width * toLine.a + 2 * MARGIN, height: height * toLine.a + 2 * MARGIN };
  return system.appendChild(
    svg("rect", {
      class: `halo ${verdict}`,
      x: corner.x - MARGIN,
      y: corner.y - MARGIN,
      ...size,
      rx: verdict === "missed" ? size.height / 2 : 0,
    }),
  );
}
