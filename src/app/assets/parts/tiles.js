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
 * @property {(result: TakeResult) => string | false} [caveat] What the figure alone would hide.
 */

/** @param {TakeResult} result */
export function accuracyCaveat({ coverage, counts: { doubtful = 0 } }) {
  return present([coverage < 1 && "where played", doubtful > 0 && `with ${counted(doubtful, "doubtful note")}`]).join(
    ", ",
  );
}

/** @type {Record<Exclude<Change["measure"], "bars">, Measure>} */
export const MEASURES = {
  accuracy: {
    key: "accuracy",
    name: "Accuracy",
    of: (result) => result.accuracy_where_played,
    words: percent,
    caveat: accuracyCaveat,
  },
  rhythm: { key: "rhythm", name: "Rhythm", of: (result) => result.rhythm, words: percent },
  fluency: { key: "fluency", name: "Fluency", of: (result) => result.fluency, words: percent },
  tempo: { key: "tempo", name: "Tempo", of: (result) => result.tempo, words: whole },
  intonation: { key: "intonation", name: "Intonation", of: (result) => result.intonation, words: percent },
  rating: {
    key: "rating",
    name: "Rating, of 5",
    of: (result) => result.rating,
    words: (value) => value.toFixed(1),
    caveat: ({ coverage }) => coverage < 1 && `for playing ${percent(coverage)} of what was chosen`,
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
function inWords({ bars, from, to }, { words }, earlier) {
  const way = words(from) === words(to) ? "the same as" : `${to > from ? "up" : "down"} from ${words(from)}`;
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
export function tiles({ result }, all) {
  const tile = (/** @type {Measure} */ measure) => {
    const value = measure.of(result);
    if (value === null) return null;
    const change = result.changes.find((change) => change.measure === measure.key);
    const earlier = all.find(({ id }) => id === change?.since);
    const caveat = measure.caveat?.(result);
    return html(
      "div",
      {},
      html("dt", {}, measure.name),
      html(
        "dd",
        {},
        html("strong", {}, measure.words(value)),
        caveat && html("p", {}, caveat),
        html("p", {}, ...(change && earlier ? inWords(change, measure, earlier) : ["no earlier take like it"])),
      ),
    );
  };
  return html("dl", "figures", ...[...Object.values(MEASURES), BARS].map(tile));
}
