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
  const named = parts.map((name) => piece.parts.find(({ part }) => part === name)).map((part, at) => (
    part?.is_hand ? part.name.toLowerCase() : (part?.name ?? parts[at])
  ));
  const own = piece.movements.find(({ number }) => number === movement);
  const ranges = bars.map(([first, last]) => barRange(first, Math.min(last, own?.last_bar ?? piece.bars[1]), own?.number));
  return [...(own && !ranges.length ? [`movement ${own.number}`] : ranges), ...named];
}

/** @param {Demanded} demanded */
export function demandWords({ tempo, transpose, count_rests }) {
  const pace = tempo === "written" ? "the written tempo" : `tempo ${tempo}`;
  return [tempo && pace, transpose === "octaves" && "the written key", count_rests && "rests counted"].filter((words) => typeof words === "string");
}

/** @param {string} text One of the back end's messages, which may name the command line's flags. */
export function withoutFlags(text) {
  return text.replace(/--(bars|part)\b/g, "$1");
}

/**
 * For a file of the wrong kind, the server's next step is the command line's. These are the app's.
 * @type {Record<string, [RegExp, string][] | undefined>}
 */
const NEXT_STEPS = {
  pieces: [
    [/grade it as a class/, "this zip holds no score. If it holds a class's takes, add the piece first, and give the zip to its Class tab."],
    [/cannot be the reference/, "this is a recording. Add the piece first, as MusicXML or MIDI, and then add the recording to it."],
    [/printed score/, "a picture of a score cannot be read. Look for the piece as MusicXML or MIDI, or scan it into a notation program and export it as MusicXML."],
    [/save a take as/, "this is not a score. Export the piece from a notation program as MusicXML."],
  ],
  takes: [
    [/grade it as a class/, "this is a zip. If it holds a class's takes, give it to the Class tab above."],
    [/a score goes first/, "this is a score, and not a recording of playing. To practise it, add it under Pieces."],
    [/printed score|save a take as/, "this is not a recording. Add your playing as a MIDI, sound or video file."],
  ],
};

/**
 * @param {string} message Why a file was refused.
 * @param {string} kind What it was added as.
 * @param {string} name
 */
export function inAppTerms(message, kind, name) {
  const words = NEXT_STEPS[kind]?.find(([pattern]) => pattern.test(message))?.[1];
  return words ? `${name}: ${words}` : message;
}
