// The marked score on the report: its cursor, and the ways between its heads and the take's notes.
"use strict";

/** A click this far from a head, in tenths of a staff space, still means that head. */
const CLICK_REACH = 60;

/** @param {Element} head */
function notesOfHead(head) {
  return (head.getAttribute("data-note") ?? "").split(" ").map(Number);
}

/** @param {string} kind */
function svgBox(kind) {
  const box = document.createElementNS("http://www.w3.org/2000/svg", "rect");
  box.classList.add(kind);
  box.setAttribute("rx", "5");
  return box;
}

/**
 * Lays a box over part of a line.
 * @param {SVGRectElement} box
 * @param {SVGGraphicsElement} head One on that line.
 * @param {{x: number, y: number, width: number, height: number}} area
 */
function layBox(box, head, { x, y, width, height }) {
  for (const [name, value] of Object.entries({ x, y, width, height })) box.setAttribute(name, String(value));
  head.ownerSVGElement?.append(box);
}

class MarkedScore {
  /**
   * @param {HTMLElement} frame
   * @param {Take} take
   */
  constructor(frame, take) {
    this.frame = frame;
    this.take = take;
    /** @type {Map<number, SVGGraphicsElement[]>} By a note's index. */
    this.heads = new Map();
    /** @type {number[]} The indexes of the written notes that have heads, in the order of the piece. */
    this.order = [];
    this.cursor = svgBox("cursor");
    this.ring = svgBox("chosen-note");
    /** @type {number | undefined} */
    this.underCursor = undefined;
    /** @type {number | undefined} */
    this.chosen = undefined;
  }

  /** @param {HTMLElement} lines The engraving that is shown. */
  adopt(lines) {
    const { notes } = this.take;
    this.heads.clear();
    for (const head of /** @type {NodeListOf<SVGGraphicsElement>} */ (lines.querySelectorAll("[data-note]"))) {
      for (const index of notesOfHead(head)) this.heads.set(index, [...(this.heads.get(index) ?? []), head]);
    }
    this.order = [...this.heads.keys()]
      .filter((index) => notes[index].written)
      .sort((a, b) => notes[a].position - notes[b].position);
    for (const line of this.frame.querySelectorAll("svg.system")) {
      line.classList.toggle("idle", !line.querySelector("[data-note]:not(.unassigned)"));
    }
    const first = this.order.find((index) => notes[index].played);
    if (first !== undefined) this.reveal(this.heads.get(first)?.[0], "instant");
    // A phone that is turned changes engravings, and the ring and the cursor move to the new one.
    this.underCursor = undefined;
    this.choose(this.chosen);
  }

  /** @param {number} position */
  noteAt(position) {
    return this.order[
      Math.max(0, countWhile(this.order, (index) => this.take.notes[index].position <= position + 0.001) - 1)
    ];
  }

  /** @param {number} position */
  noteFrom(position) {
    return (
      this.order[countWhile(this.order, (index) => this.take.notes[index].position < position - 0.001)] ??
      this.order.at(-1)
    );
  }

  /**
   * Scrolls a long score's frame until a head's line is wholly in it.
   * @param {SVGGraphicsElement | undefined} head
   * @param {ScrollBehavior} behavior
   */
  reveal(head, behavior) {
    const [line, frame] = [head?.ownerSVGElement?.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const top = frame.top + (this.frame.querySelector(".is-long .key")?.getBoundingClientRect().height ?? 0);
    if (line && (line.top < top || line.bottom > frame.bottom)) this.frame.scrollBy({ top: line.top - top, behavior });
  }

  /** Whether it is the page that scrolls, since the score has no scrolling of its own. */
  get isOnPage() {
    return this.frame.scrollHeight <= this.frame.clientHeight + 1;
  }

  /** Scrolls the page to the note that was chosen. */
  showChosen() {
    (this.isOnPage ? this.ring.ownerSVGElement : element("#listen"))?.scrollIntoView({ block: "nearest" });
  }

  /** @param {HTMLElement} cover It lies over the foot of the window, where the chosen note may be. */
  keepClearOf(cover) {
    const hidden = this.ring.getBoundingClientRect().bottom - cover.getBoundingClientRect().top;
    if (hidden > 0) scrollBy({ top: hidden });
  }

  /** @param {number | null} position */
  showCursor(position) {
    const index = position === null ? undefined : this.noteAt(position);
    if (index === this.underCursor && index !== undefined) return;
    this.underCursor = index;
    const head = this.heads.get(index ?? -1)?.[0];
    const bar = /** @type {SVGRectElement | null | undefined} */ (head?.ownerSVGElement?.querySelector(".bar"));
    if (!head || !bar) return this.cursor.remove();
    const [lastLine, line] = [this.cursor.ownerSVGElement, head.ownerSVGElement];
    const [{ x, width }, { y, height }] = [head.getBBox(), bar.getBBox()];
    layBox(this.cursor, head, { x: x - 4, y, width: width + 8, height });
    if (line === lastLine) return;
    const behavior = matchMedia("(prefers-reduced-motion)").matches ? "instant" : "smooth";
    const last = lastLine?.getBoundingClientRect();
    // The page follows only a reader who was following the cursor.
    if (this.isOnPage && last && last.bottom > 0 && last.top < innerHeight)
      line?.scrollIntoView({ block: "nearest", behavior });
    else this.reveal(head, behavior);
  }

  /**
   * Frames a note's heads and shows their line.
   * @param {number | undefined} index
   */
  choose(index) {
    this.chosen = index;
    const all = this.heads.get(index ?? -1) ?? [];
    if (!all.length) return this.ring.remove();
    if (all[0].ownerSVGElement?.classList.contains("idle")) showWholePiece(true);
    const boxes = all.filter((head) => head.ownerSVGElement === all[0].ownerSVGElement).map((head) => head.getBBox());
    const [x, y] = [Math.min(...boxes.map((box) => box.x)) - 7, Math.min(...boxes.map((box) => box.y)) - 8];
    const [right, bottom] = [
      Math.max(...boxes.map((box) => box.x + box.width)),
      Math.max(...boxes.map((box) => box.y + box.height)),
    ];
    layBox(this.ring, all[0], { x, y, width: right + 7 - x, height: bottom + 8 - y });
    this.reveal(all[0], "instant");
  }

  /**
   * The notes of the head nearest to a pointer, one for each time through.
   * @param {MouseEvent} event
   * @param {number} reach
   */
  notesNear(event, reach = CLICK_REACH) {
    const line = /** @type {SVGSVGElement | null} */ (/** @type {Element} */ (event.target).closest("svg.system"));
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(line?.getScreenCTM()?.inverse());
    let [nearest, least] = [/** @type {Element | null} */ (null), reach];
    for (const head of /** @type {Iterable<SVGGraphicsElement>} */ (line?.querySelectorAll("[data-note]") ?? [])) {
      const { x, y, width, height } = head.getBBox();
      const distance = Math.hypot(x + width / 2 - at.x, y + height / 2 - at.y);
      if (distance < least) [nearest, least] = [head, distance];
    }
    return nearest ? notesOfHead(nearest) : [];
  }
}

/** @param {boolean} isWhole Where only some bars were assigned, the lines without any are hidden at first. */
function showWholePiece(isWhole) {
  const button = document.querySelector("#whole-piece");
  if (!button) return;
  button.textContent = isWhole ? "Show only the assigned bars" : "Show the whole piece";
  element("#score").classList.toggle("is-short", !isWhole);
}
