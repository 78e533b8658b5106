// The piano roll. Only the part in view is drawn, so a long piece is as quick as a short one.
"use strict";

const GUTTER = 34;
const HEADER = 36;
/** Browsers refuse to lay out an element much wider than this. */
const MAX_TRACK = 8e6;
/** @type {Record<string, string>} */
const MISTAKES = { replacement: "wrong", deletion: "missed", insertion: "extra" };
/** @type {Record<string, string>} */
const STOP_SIGNS = { restart: "↺", skip: "→", hesitation: "‖" };

/** @typedef {{pen: CanvasRenderingContext2D, colours: Record<string, string>, from: number, scale: number, width: number}} View */

class Roll {
  /** @param {Take} take */
  constructor(take) {
    this.take = take;
    this.frame = element("#roll");
    this.canvas = /** @type {HTMLCanvasElement} */ (element("#track canvas"));
    this.notes = take.notes
      .filter((note) => note.op !== "retry" && note.op !== "unassigned")
      .sort((a, b) => a.position - b.position);
    const keys = this.notes.flatMap((note) => this.keysOf(note));
    this.lowest = keys.reduce((a, b) => Math.min(a, b), 127) - 2;
    this.highest = keys.reduce((a, b) => Math.max(a, b), 0) + 2;
    const span = this.highest - this.lowest + 1;
    // A curve needs tall keys, to show a fifth of a semitone, and width for its vibrato.
    const hasCurves = this.notes.some((note) => note.curve.length);
    const [tallest, room, gap] = hasCurves ? [24, 460, 44] : [14, 340, 20];
    this.keyHeight = Math.max(4, Math.min(tallest, Math.floor(room / span)));
    this.height = HEADER + span * this.keyHeight;
    this.longest = this.notes.reduce((most, note) => Math.max(most, this.lengthOf(note)), 0);

    const last = take.bars[take.bars.length - 1];
    this.start = take.bars[0].position;
    this.length = Math.max(last.position + last.duration - this.start, 0.001);
    /** Pixels to a second at which a usual gap between two notes can be made out. */
    this.readable = (gap * new Set(this.notes.map((note) => note.position)).size) / this.length;
    this.scale = this.readable;
    /** @type {{from: number, to: number, keys: number[]} | null} */
    this.chosen = null;
    this.frame.addEventListener("scroll", () => this.draw());
  }

  /** @param {Note} note The written key and the played one, with any transposition undone. */
  keysOf({ written, played }) {
    return [...(written ? [written.key] : []), ...(played ? [played.key - this.take.transposition] : [])];
  }

  /** @param {Note} note */
  lengthOf(note) {
    return note.written?.duration ?? (note.played?.duration ?? 0) * this.take.speed;
  }

  /** @param {number} position */
  xOf(position) {
    return GUTTER + 8 + (position - this.start) * this.scale;
  }

  /** @param {number} key */
  topOf(key) {
    return HEADER + (this.highest - key) * this.keyHeight;
  }

  /** @param {number} clientX */
  positionAt(clientX) {
    const x = clientX - this.canvas.getBoundingClientRect().left + this.frame.scrollLeft;
    return this.start + (x - this.xOf(this.start)) / this.scale;
  }

  /** @param {number} factor Zooms about what was chosen, or else about the middle of the view. */
  zoom(factor) {
    const width = this.frame.clientWidth;
    const seen = this.chosen ? this.xOf(this.chosen.from) - this.frame.scrollLeft : -1;
    const pivot = seen >= 0 && seen <= width ? seen : width / 2;
    const position = this.positionAt(this.canvas.getBoundingClientRect().left + pivot);
    const whole = (width - GUTTER - 16) / this.length;
    this.scale = Math.max(whole, Math.min(this.scale * factor, 12 * this.readable, MAX_TRACK / this.length));
    element("#track").style.width = `${Math.floor(this.xOf(this.start + this.length) + 7)}px`;
    if (factor !== 1) this.frame.scrollLeft = this.xOf(position) - pivot;
    this.placeHighlight();
    this.draw();
  }

  /**
   * Frames a stretch and scrolls to it. With no keys, the frame has the roll's whole height.
   * @param {number} from
   * @param {number} to
   * @param {number[]} keys
   */
  choose(from, to, keys) {
    this.chosen = { from, to, keys };
    this.placeHighlight();
    this.frame.scrollLeft = this.xOf(from) - this.frame.clientWidth / 3;
  }

  placeHighlight() {
    if (!this.chosen) return;
    const { from, to, keys } = this.chosen;
    const top = keys.length ? this.topOf(Math.max(...keys)) - 8 : HEADER - 18;
    const bottom = keys.length ? this.topOf(Math.min(...keys) - 1) + 8 : this.height;
    const highlight = element("#highlight");
    const margin = keys.length || from === to ? 10 : 0;
    highlight.hidden = false;
    Object.assign(highlight.style, {
      left: `${this.xOf(from) - margin}px`,
      width: `${(to - from) * this.scale + 2 * margin}px`,
      top: `${top}px`,
      height: `${bottom - top}px`,
    });
  }

  /** @param {number | null} position Moves the cursor there and keeps it in view, or hides it. */
  showCursor(position) {
    const cursor = element("#cursor");
    cursor.hidden = position === null;
    if (position === null) return;
    const x = this.xOf(position);
    const seen = x - this.frame.scrollLeft;
    cursor.style.left = `${x}px`;
    if (seen < GUTTER || seen > this.frame.clientWidth * 0.85) this.frame.scrollLeft = x - GUTTER - 24;
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  notesIn(from, to) {
    const first = countWhile(this.notes, (note) => note.position < from - this.longest);
    return this.notes.slice(
      first,
      countWhile(this.notes, (note) => note.position <= to),
    );
  }

  /** @param {MouseEvent} event The note under the pointer, a mistake before any other. */
  noteAt(event) {
    const position = this.positionAt(event.clientX);
    const y = event.clientY - this.canvas.getBoundingClientRect().top;
    const slack = 6 / this.scale;
    /** @param {Note} note */
    const miss = (note) =>
      Math.min(...this.keysOf(note).map((key) => Math.abs(this.topOf(key) + this.keyHeight / 2 - y)));
    const under = this.notesIn(position - slack, position + slack)
      .filter(
        (note) =>
          position <= note.position + Math.max(this.lengthOf(note), slack) && miss(note) <= this.keyHeight / 2 + 3,
      )
      .sort((a, b) => miss(a) - miss(b));
    return under.find((note) => note.op in MISTAKES) ?? under[0];
  }

  draw() {
    const width = this.frame.clientWidth;
    const pen = blankCanvas(this.canvas, width, this.height);
    this.canvas.style.width = `${width}px`;
    const from = this.start + (this.frame.scrollLeft - 8) / this.scale;
    this.paint({ pen, colours: palette(), from, scale: this.scale, width });
  }

  /** The whole roll in rows for paper, which cannot scroll. */
  printedRows() {
    const width = 1400;
    const rows = Math.min(60, Math.ceil((this.length * this.readable * 0.7) / width));
    const scale = ((width - GUTTER - 8) * rows) / this.length;
    return Array.from({ length: rows }, (_, row) => {
      const canvas = document.createElement("canvas");
      const from = this.start + (this.length * row) / rows - 8 / scale;
      this.paint({ pen: blankCanvas(canvas, width, this.height, 1.5), colours: palette(), from, scale, width });
      return canvas;
    });
  }

  /** @param {View} view */
  paint(view) {
    const { pen, colours, from, scale, width } = view;
    const to = from + width / scale;
    /** @param {number} position */
    const x = (position) => GUTTER + (position - from) * scale;
    pen.fillStyle = colours.paper;
    pen.fillRect(0, 0, width, this.height);
    pen.fillStyle = colours.panel;
    for (let key = this.lowest; key <= this.highest; key++) {
      if ([1, 3, 6, 8, 10].includes(key % 12)) pen.fillRect(0, this.topOf(key), width, this.keyHeight);
    }
    this.paintBars(view, x, to);
    const notes = this.notesIn(from, to);
    for (const note of notes) if (!(note.op in MISTAKES)) this.paintNote(view, note, x(note.position));
    for (const note of notes) if (note.op in MISTAKES) this.paintNote(view, note, x(note.position));
    this.paintKeys(view);
  }

  /**
   * @param {View} view
   * @param {(position: number) => number} x
   * @param {number} to
   */
  paintBars({ pen, colours, from }, x, to) {
    let free = -Infinity;
    for (const bar of this.take.bars) {
      if (bar.position + bar.duration < from || bar.position > to || x(bar.position) < free) continue;
      pen.fillStyle = colours.rule;
      pen.fillRect(Math.round(x(bar.position)), HEADER - 16, 1, this.height);
      pen.fillStyle = colours.ink;
      pen.fillText(bar.number, x(bar.position) + 4, HEADER - 8);
      free = x(bar.position) + 30;
    }
    pen.fillStyle = colours.ink;
    for (const [kind, position] of this.take.stops) {
      pen.fillText(STOP_SIGNS[kind], x(position) - 3, 10);
      if (kind !== "hesitation") pen.fillRect(Math.round(x(position)), HEADER - 16, 1, this.height);
    }
  }

  /** @param {View} view */
  paintKeys({ pen, colours }) {
    pen.fillStyle = colours.paper;
    pen.fillRect(0, 0, GUTTER, this.height);
    pen.font = "10px system-ui, sans-serif";
    pen.textAlign = "right";
    for (let key = Math.max(this.lowest, 0); key <= this.highest; key++) {
      const letter = "C D EF G A B"[key % 12];
      if (letter === " " || (letter !== "C" && this.keyHeight < 10)) continue;
      pen.fillStyle = letter === "C" ? colours.ink : colours.faint;
      pen.fillText(`${letter}${Math.floor(key / 12) - 1}`, GUTTER - 6, this.topOf(key) + this.keyHeight / 2);
    }
  }

  /**
   * @param {View} view
   * @param {Note} note
   * @param {number} left
   */
  paintNote({ pen, colours, scale }, note, left) {
    const mistake = MISTAKES[note.op];
    const middles = this.keysOf(note).map((key) => this.topOf(key) + this.keyHeight / 2);
    const y = middles[middles.length - 1];
    /** @param {number} seconds */
    const widthOf = (seconds) => Math.max(2, seconds * scale - 1);
    pen.strokeStyle = colours[mistake];
    if (note.written) {
      /** @type {[number, number, number, number]} */
      const box = [left, middles[0] - this.keyHeight * 0.45, widthOf(note.written.duration), this.keyHeight * 0.9];
      if (note.doubtful) return paintDoubt(pen, colours, box);
      pen.fillStyle = mistake ? colours.paper : note.op === "unplayed" ? colours.unplayed : colours.written;
      pen.fillRect(...box);
      pen.fillStyle = colours.paper;
      if (mistake) pen.strokeRect(...box);
      else if (note.curve.length) pen.fillRect(left, middles[0] - 0.5, box[2], 1);
    }
    if (note.played) {
      const height = Math.min(this.keyHeight, 14) * (mistake ? 0.6 : 0.34);
      const held = note.played.duration * this.take.speed;
      const plain = note.curve.length ? "ink" : "played";
      const colour = colours[mistake ?? (note.op === "ornament" ? "ornament" : plain)];
      pen.fillStyle = colour;
      pen.strokeStyle = colour;
      if (note.curve.length) this.paintCurve(pen, note.curve, [left, y], widthOf(Math.min(held, this.lengthOf(note))));
      else pen.fillRect(left, y - height / 2, widthOf(held), height);
      if (mistake) pen.fillRect(left - 1, middles[0], 2, y - middles[0]);
    }
    if (mistake) paintMark(pen, colours, mistake, left, y);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {number[]} curve
   * @param {[number, number]} start The left end of the line that would be in tune.
   * @param {number} width
   */
  paintCurve(pen, curve, [left, middle], width) {
    const steps = Math.max(curve.length - 1, 1);
    pen.beginPath();
    for (let step = 0; step <= steps; step++) {
      const keys = Math.max(-2, Math.min(2, (curve[step] ?? curve[0]) / 100));
      pen.lineTo(left + (width * step) / steps, middle - keys * this.keyHeight);
    }
    Object.assign(pen, { lineWidth: 1.75, lineJoin: "round" });
    pen.stroke();
    Object.assign(pen, { lineWidth: 1, lineJoin: "miter" });
  }
}

/**
 * A dashed frame with a question mark, inside it if there is room.
 * @param {CanvasRenderingContext2D} pen
 * @param {Record<string, string>} colours
 * @param {[number, number, number, number]} box
 */
function paintDoubt(pen, colours, [left, top, width, height]) {
  pen.save();
  pen.strokeStyle = colours.played;
  pen.setLineDash([3, 2]);
  pen.strokeRect(left, top, width, height);
  Object.assign(pen, { fillStyle: colours.ink, textAlign: "center", font: "bold 11px system-ui, sans-serif" });
  pen.fillText("?", left + Math.min(width / 2, 7), height >= 11 && width >= 8 ? top + height / 2 + 1 : top - 6);
  pen.restore();
}

/**
 * A diamond, a ring or a triangle, so that colour is never the only sign.
 * @param {CanvasRenderingContext2D} pen
 * @param {Record<string, string>} colours
 * @param {string} mistake
 * @param {number} x
 * @param {number} y
 */
function paintMark(pen, colours, mistake, x, y) {
  const corners =
    mistake === "wrong"
      ? [
          [-7, 0],
          [0, -7],
          [7, 0],
          [0, 7],
        ]
      : [
          [-7, 5],
          [0, -7],
          [7, 5],
        ];
  pen.beginPath();
  if (mistake === "missed") pen.arc(x, y, 4.5, 0, 2 * Math.PI);
  else for (const [right, down] of corners) pen.lineTo(x + right, y + down);
  pen.closePath();
  pen.fillStyle = colours[mistake === "missed" ? "paper" : mistake];
  pen.strokeStyle = colours[mistake === "missed" ? mistake : "paper"];
  pen.lineWidth = mistake === "missed" ? 2.5 : 1;
  pen.fill();
  pen.stroke();
  pen.lineWidth = 1;
}
