// The score: its chosen bars, the cursor, and the marks of a take that is being played.

/** @import {Guide, Mark, Movement} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, svg } from "../dom.js";

/** @typedef {{bars: [number, number] | null, movement: number | null}} Chosen */
/** @typedef {{shape: SVGGraphicsElement, system: SVGSVGElement, number: number, movement: number | null, from: number, to: number}} Bar */

export const NARROW = matchMedia("(max-width: 40rem)");
const STILL = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {number} at Quarters, as a whole number that rounding does not change. */
const tick = (at) => Math.round(at * 480);

/** A bar's start is drawn to within so many quarters. */
const ROUNDING = 0.006;

export class Score {
  /** @param {string} piece */
  constructor(piece) {
    this.piece = piece;
    this.element = html("div", "paper");
    this.remark = html("p", "faint small");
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
  }

  /**
   * Gets the layout that fits the window.
   * @param {Promise<{movements: Movement[]}>} described The piece, which may still be on its way.
   */
  async load(described) {
    const [{ movements }, drawn] = await Promise.all([
      described,
      backend.score(this.piece, { is_narrow: NARROW.matches }),
    ]);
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
    this.at = null;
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
  showChosen({ bars, movement }) {
    const [first, last] = bars ?? [0, movement ? Infinity : -1];
    for (const bar of this.bars)
      bar.shape.classList.toggle("picked", bar.movement === movement && bar.number >= first && bar.number <= last);
  }

  /** @param {Guide["notes"]} notes Those of the chosen bars. The ones of other hands and parts fade. */
  showOthers(notes) {
    const others = new Set(notes.map(({ at, key }) => `${tick(at)} ${key}`));
    // A note that both hands have is still the player's.
    for (const { at, key, is_chosen } of notes) if (is_chosen) others.delete(`${tick(at)} ${key}`);
    for (const [place, heads] of this.heads) {
      for (const head of heads) head.classList.toggle("unassigned", others.has(`${place} ${head.dataset.key}`));
    }
  }

  /**
   * Brings the first or the last of the chosen bars into view.
   * @param {Chosen} chosen
   * @param {0 | 1} end
   */
  revealBar({ bars, movement }, end = 0) {
    const bar = this.bars.find((bar) => (!movement || bar.movement === movement) && bar.number >= (bars?.[end] ?? 0));
    if (bar) reveal(bar.system);
  }

  /** @param {number} at The bar of a place, and where it is across the bar's line. */
  locate(at) {
    const bar = this.bars[Math.max(0, countWhile(this.bars, (bar) => bar.from <= at + ROUNDING) - 1)];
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

  /** @param {number | null} at In quarters as written. */
  showCursor(at) {
    if (at === this.at) return;
    this.at = at;
    if (at === null || !this.bars.length) return this.cursor.remove();
    const { system, x, y, height, unit } = this.locate(at);
    const shape = { x: x - 10 * unit, y, width: 20 * unit, height, rx: 6 * unit, "data-at": at };
    for (const [name, value] of Object.entries(shape)) this.cursor.setAttribute(name, String(value));
    if (this.cursor.parentNode === system) return;
    system.prepend(this.cursor);
    reveal(system);
  }

  /** @param {Iterable<Mark>} marks All that there are to be. Only what has changed is touched. */
  showMarks(marks) {
    const wanted = new Map([...marks].map((mark) => [`${mark.at} ${mark.key} ${mark.verdict}`, mark]));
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

/** @param {Element} system Scrolls so that this line shows above the controls, and the next if there is room. */
function reveal(system) {
  const MARGIN = 16;
  const floor = document.querySelector(".dock")?.getBoundingClientRect().top ?? innerHeight;
  const [{ top }, { bottom }] = [system, system.nextElementSibling ?? system].map((line) =>
    line.getBoundingClientRect(),
  );
  if (top >= 0 && bottom <= floor) return;
  scrollBy({
    top: top - Math.max(MARGIN, (floor - (bottom - top)) / 3),
    behavior: STILL.matches ? "instant" : "smooth",
  });
}
