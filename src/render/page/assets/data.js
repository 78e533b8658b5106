// The report's data, and what the other scripts share.
"use strict";

/** @typedef {[number, string, number, number] | null} SideRow */
/** @typedef {{key: number, name: string, time: number, duration: number}} Side */
/**
 * @typedef {object} Note
 * @property {string} op
 * @property {number} position Seconds on the reference's clock.
 * @property {string} place
 * @property {Side | null} written
 * @property {Side | null} played
 * @property {number} velocity
 * @property {boolean} doubtful
 * @property {string | null} detail What a recording had, such as "G4, 12 cents flat".
 * @property {number[]} curve Cents from the played key, at even steps through the note.
 */
/** @typedef {{number: string, name: string, position: number, duration: number, tempo: number | null, written: number | null}} Bar */
/** @typedef {{transposition: number, speed: number, notes: Note[], bars: Bar[], stops: [string, number][]}} Take */

/**
 * @param {string} selector
 * @returns {HTMLElement}
 */
function element(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * The same as the page holds it, in rows.
 * @typedef {object} Rows
 * @property {[string, number, string, SideRow, SideRow, number][]} notes
 * @property {[string, string, number, number, number | null, number | null][]} bars
 * @property {[boolean, string | null, number[]][]} heard
 */

/** @returns {Take} */
function readTake() {
  /** @type {unknown} */
  const parsed = JSON.parse(element("#data").textContent ?? "");
  const data = /** @type {Omit<Take, keyof Rows> & Rows} */ (parsed);
  const { notes, bars, heard } = data;
  /** @param {SideRow} row */
  const side = (row) => row && { key: row[0], name: row[1], time: row[2], duration: row[3] };
  return {
    ...data,
    notes: notes.map(([op, position, place, written, played, velocity], index) => {
      const [doubtful, detail, curve] = heard[index] ?? [false, null, []];
      return { op, position, place, written: side(written), played: side(played), velocity, doubtful, detail, curve };
    }),
    bars: bars.map(([number, name, position, duration, tempo, written]) => ({
      number,
      name,
      position,
      duration,
      tempo,
      written,
    })),
  };
}

/**
 * How many of the sorted `items` come before the first that fails `test`.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Clears a canvas to this size in CSS pixels, at the screen's own sharpness.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
function blankCanvas(canvas, width, height, ratio = devicePixelRatio) {
  canvas.width = width * ratio;
  canvas.height = height * ratio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(ratio, ratio);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

/** The style sheet's colours by name, as they are now: light, dark or in print. */
function palette() {
  const style = getComputedStyle(document.documentElement);
  const names = [
    "paper",
    "panel",
    "ink",
    "faint",
    "rule",
    "written",
    "played",
    "unplayed",
    "ornament",
    "wrong",
    "missed",
    "extra",
  ];
  return Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
}
