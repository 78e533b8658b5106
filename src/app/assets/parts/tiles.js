// One take's figures, each beside that of an earlier take like it.

/** @import {Change, MarkedTake, TakeResult} from "../types.js" */
import { html, named, present } from "../dom.js";
import { takeLink } from "../links.js";
import { counted, day, percent, whole } from "../words.js";

/**
 * @typedef {object} Measure
 * @property {Change["measure"]} key
 * @property {string} name
 * @property {(result: TakeResult) => number | null} of
 * @property {(value: number) => string} words
 * @property {(result: TakeResult, take: MarkedTake) => string | false} [caveat] What the figure alone would hide.
 * @property {string} [uncompared] Why there may be nothing to compare it with.
 * @property {boolean} [isOfRuns] It means little for a drill, where every bar is tried again and again.
 * @property {number} [noise] The share by which it differs between takes that are as good as each other.
 */

/** @param {TakeResult} result */
export function accuracyCaveat({ coverage, counts: { doubtful = 0 } }) {
  return present([coverage < 1 && "where played", doubtful > 0 && `with ${counted(doubtful, "doubtful note")}`]).join(
    ", ",
  );
}

const OTHER_BARS = "not compared: it needs an earlier take of just these bars";

/** @param {MarkedTake["task"]} task */
const isWhole = ({ bars, parts, movement }) => !bars.length && !parts.length && !movement;

/** @type {Record<Exclude<Change["measure"], "bars">, Measure>} */
export const MEASURES = {
  accuracy: {
    key: "accuracy",
    name: "Accuracy",
    of: (result) => result.accuracy_where_played,
    words: percent,
    caveat: accuracyCaveat,
  },
  rhythm: { key: "rhythm", name: "Rhythm", of: (result) => result.rhythm, words: percent, uncompared: OTHER_BARS },
  fluency: { key: "fluency", name: "Fluency", of: (result) => result.fluency, words: percent, isOfRuns: true },
  tempo: { key: "tempo", name: "Tempo", of: (result) => result.tempo, words: whole, noise: 0.03 },
  intonation: {
    key: "intonation",
    name: "Intonation",
    of: (result) => result.intonation,
    words: percent,
    uncompared: OTHER_BARS,
  },
  rating: {
    key: "rating",
    name: "Rating, of 5",
    of: (result) => result.rating,
    words: (value) => value.toFixed(1),
    caveat: ({ coverage }, { task }) =>
      coverage < 1 && `for playing ${percent(coverage)} of ${isWhole(task) ? "the piece" : "what was chosen"}`,
    uncompared: "not compared: no earlier take was rated on the same terms",
    isOfRuns: true,
  },
};

/** @type {Measure} It shows only when the take has more than any before. */
const BARS = {
  key: "bars",
  name: "Bars in one take",
  of: ({ changes }) => changes.find(({ measure }) => measure === "bars")?.to ?? null,
  words: whole,
};

/**
 * @param {Change} change
 * @param {Measure} measure
 * @param {MarkedTake} earlier
 */
function inWords({ bars, from, to }, { words, noise = 0 }, earlier) {
  const direction = Math.abs(to - from) < noise * from ? "close to" : `${to > from ? "up" : "down"} from`;
  const way = words(from) === words(to) ? "the same as" : `${direction} ${words(from)}`;
  return [
    `${bars ? `${bars}: ${words(to)}, ` : ""}${way} in `,
    html("a", { href: takeLink(earlier.id) }, named(earlier.name)),
    ` (${day(earlier.time)})`,
  ];
}

/**
 * @param {MarkedTake} take
 * @param {MarkedTake[]} all Every take that it may have been compared with.
 */
export function tiles(take, all) {
  const { result } = take;
  const tile = (/** @type {Measure} */ measure) => {
    const value = measure.of(result);
    if (value === null) return null;
    const change = result.changes.find((change) => change.measure === measure.key);
    const earlier = all.find(({ id }) => id === change?.since);
    const caveat = measure.caveat?.(result, take);
    const isDrill = measure.isOfRuns && result.tries > 1;
    const otherwise = isDrill ? `not compared: this was a drill of ${result.tries} tries` : measure.uncompared;
    return html(
      "div",
      {},
      html("dt", {}, measure.name),
      html(
        "dd",
        {},
        html("strong", {}, measure.words(value)),
        caveat && html("p", {}, caveat),
        html(
          "p",
          {},
          ...(change && earlier
            ? inWords(change, measure, earlier)
            : [take === all[0] ? "first take" : (otherwise ?? "no earlier take like it")]),
        ),
      ),
    );
  };
  return html("dl", "figures", ...[...Object.values(MEASURES), BARS].map(tile));
}
