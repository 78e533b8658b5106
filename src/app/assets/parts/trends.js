// The figures and the tempo over time, for takes that compare fairly.

/** @import {MarkedTake} from "../types.js" */
/** @import {Series} from "./chart.js" */
import { html } from "../dom.js";
import { counted, percent, whole } from "../words.js";
import { chart } from "./chart.js";

/** @type {Series[]} */
const FIGURES = [
  { name: "Accuracy", shade: "first", of: (result) => result.accuracy_where_played, words: percent },
  { name: "Rhythm", shade: "second", of: (result) => result.rhythm, words: percent },
  { name: "Fluency", shade: "third", of: (result) => result.fluency, words: percent },
];

/** @type {Series[]} */
const SOUND = [
  { name: "Intonation", shade: "first", of: (result) => result.intonation, words: percent },
  { name: "Dynamics", shade: "second", of: (result) => result.dynamics, words: percent },
  { name: "Articulation", shade: "third", of: (result) => result.articulation, words: percent },
];

/** @type {Series} */
const RATING = {
  name: "Rating, of 5",
  shade: "first",
  of: (result) => result.rating,
  words: (value) => value.toFixed(1),
};

/** @type {Series[]} */
const TEMPOS = [
  { name: "Tempo", shade: "first", of: (result) => result.tempo, words: whole },
  { name: "Written", shade: "written", of: (result) => result.written_tempo, words: whole },
];

/**
 * @param {MarkedTake[]} takes
 * @param {Series[]} all
 */
const valuesOf = (takes, all) => all.flatMap(({ of }) => takes.flatMap((take) => of(take.result) ?? []));

/**
 * The latest value, and where it started for the same bars and hands.
 * @param {MarkedTake[]} takes
 * @param {Series} series
 */
function tile(takes, series) {
  const latest = takes[takes.length - 1].result;
  const now = series.of(latest);
  if (now === null) return null;
  const values = valuesOf(
    takes.filter((take) => take.result.scope === latest.scope),
    [series],
  );
  const [first, last] = [series.words(values[0]), series.words(now)];
  const change =
    values.length < 2
      ? "first take"
      : first === last
        ? "as at first"
        : `${now > values[0] ? "up" : "down"} from ${first}`;
  return html("div", {}, html("dt", {}, series.name), html("dd", {}, html("strong", {}, last), change));
}

/**
 * @param {string} title
 * @param {MarkedTake[]} takes
 * @param {Series[]} series
 */
function percentChart(title, takes, series) {
  const values = valuesOf(takes, series);
  const low = Math.min(0.9, Math.floor(10 * Math.min(...values)) / 10);
  return values.length > 1 && chart(title, takes, series, { low, high: 1, words: (value) => `${whole(100 * value)}%` });
}

/** @param {MarkedTake[]} takes */
function tempoChart(takes) {
  const values = valuesOf(takes, TEMPOS);
  const scale = {
    low: 20 * Math.floor((Math.min(...values) - 1) / 20),
    high: 20 * Math.ceil((Math.max(...values) + 1) / 20),
    words: whole,
  };
  return values.length > 1 && chart("Quarter notes a minute", takes, TEMPOS, scale);
}

/** @param {MarkedTake[]} takes */
function panels(takes) {
  return [
    html("dl", "figures", ...[...FIGURES, TEMPOS[0], SOUND[0], RATING].map((series) => tile(takes, series))),
    takes.length < 2
      ? html("p", "faint", "Play this again, and the change will be drawn here.")
      : html(
          "div",
          "pair",
          percentChart("Notes and time", takes, FIGURES),
          tempoChart(takes),
          percentChart("Sound", takes, SOUND),
        ),
  ];
}

/** @param {MarkedTake[]} takes The earliest first, and at least one. */
export function trends(takes) {
  /** @param {string} scope */
  const within = (scope) => takes.filter((take) => !scope || take.result.scope === scope);
  const scopes = [...new Set(takes.map((take) => take.result.scope).reverse())];
  const options = [...scopes, ""].map((value) =>
    html("option", { value }, `${value || "everything"} (${counted(within(value).length, "take")})`),
  );
  const body = html("div");
  const select = html("select", { onchange: () => body.replaceChildren(...panels(within(select.value))) }, ...options);
  select.value = scopes.find((scope) => within(scope).length > 1) ?? scopes[0];
  body.append(...panels(within(select.value)));
  return html(
    "section",
    "trends",
    html("div", "row spread", html("h2", {}, "Over time"), scopes.length > 1 && html("label", "row", "Show", select)),
    body,
  );
}
