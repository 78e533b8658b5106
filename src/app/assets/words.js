// Numbers, times and bars as people read them.

/** @import {Demanded, PieceDetails, Task} from "./types.js" */

/** @param {number} figure Never rounded up to 100%. */
export function percent(figure) {
  return figure >= 1 ? "100%" : `${Math.min(100 * figure, 99.9).toFixed(1)}%`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} seconds */
export function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

/** @param {number} time In milliseconds since 1970. */
export function day(time) {
  const date = new Date(time);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday ? "today" : date.toLocaleDateString(undefined, { day: "numeric", month: "short", year });
}

/** @param {number} time */
export function hour(time) {
  return new Date(time).toLocaleTimeString(undefined, { hour: "numeric", minute: "2-digit" });
}

/** @param {number} time */
export function moment(time) {
  return `${day(time)}, ${hour(time)}`;
}

/**
 * @param {number} first
 * @param {number} last
 * @param {number | null} [movement]
 */
export function barRange(first, last, movement) {
  return `${first === last ? `bar ${first}` : `bars ${first}–${last}`}${ofMovement(movement)}`;
}

/** @param {number | null} [movement] */
export function ofMovement(movement) {
  return movement ? ` of movement ${movement}` : "";
}

/** @param {number} value A half goes to the even number, as it does in the report. */
export function whole(value) {
  return String(value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));
}

/**
 * @param {PieceDetails} piece
 * @param {Task} task
 */
export function taskWords(piece, { bars, movement, parts }) {
  const named = parts
    .map((name) => piece.parts.find(({ part }) => part === name))
    .map((part, at) => (part?.is_hand ? part.name.toLowerCase() : (part?.name ?? parts[at])));
  const own = piece.movements.find(({ number }) => number === movement);
  const ranges = bars.map(([first, last]) =>
    barRange(first, Math.min(last, own?.last_bar ?? piece.bars[1]), own?.number),
  );
  return [...(own && !ranges.length ? [`movement ${own.number}`] : ranges), ...named];
}

/** @param {Demanded} demanded */
export function demandWords({ tempo, transpose, count_rests }) {
  const pace = tempo === "written" ? "the written tempo" : `tempo ${tempo}`;
  return [tempo && pace, transpose === "octaves" && "the written key", count_rests && "rests counted"].filter(
    (words) => typeof words === "string",
  );
}
