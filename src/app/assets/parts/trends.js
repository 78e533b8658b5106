// The figures and the tempo over time, for takes that compare fairly.

/** @import {MarkedTake} from "../types.js" */
/** @import {Series} from "./chart.js" */
import { html, named, present } from "../dom.js";
import { takeLink } from "../links.js";
import { counted, moment, percent, whole } from "../words.js";
import { chart } from "./chart.js";
import { MEASURES, tiles } from "./tiles.js";

/** @type {Series[]} */
const FIGURES = [
  { ...MEASURES.accuracy, shade: "first" },
  { ...MEASURES.rhythm, shade: "second" },
  { ...MEASURES.fluency, shade: "third", of: ({ fluency, tries }) => (tries > 1 ? null : fluency) },
];

/** @type {Series[]} */
const SOUND = [
  { ...MEASURES.intonation, shade: "first" },
  { name: "Dynamics", shade: "second", of: (result) => result.dynamics, words: percent },
  { name: "Articulation", shade: "third", of: (result) => result.articulation, words: percent },
];

/** @type {Series[]} */
const TEMPOS = [
  { ...MEASURES.tempo, shade: "first" },
  { name: "Written", shade: "written", of: (result) => result.written_tempo, words: whole },
];

/**
 * @param {MarkedTake[]} takes
 * @param {Series[]} all
 */
const valuesOf = (takes, all) => all.flatMap(({ of }) => takes.flatMap((take) => of(take.result) ?? []));

/**
 * @param {MarkedTake[]} takes
 * @param {Series[]} all
 */
const isLine = (takes, all) => all.some((series) => valuesOf(takes, [series]).length > 1);

/**
 * @param {string} title
 * @param {MarkedTake[]} takes
 * @param {Series[]} series
 */
function percentChart(title, takes, series) {
  const values = valuesOf(takes, series);
  const low = Math.min(0.9, Math.floor(10 * Math.min(...values)) / 10);
  return (
    isLine(takes, series) && chart(title, takes, series, { low, high: 1, words: (value) => `${whole(100 * value)}%` })
  );
}

/** @param {MarkedTake[]} takes */
function tempoChart(takes) {
  const values = valuesOf(takes, TEMPOS);
  const scale = {
    low: 20 * Math.floor((Math.min(...values) - 1) / 20),
    high: 20 * Math.ceil((Math.max(...values) + 1) / 20),
    words: whole,
  };
  return isLine(takes, [TEMPOS[0]]) && chart("Quarter notes a minute", takes, TEMPOS, scale);
}

/**
 * @param {MarkedTake[]} takes Those that are shown.
 * @param {MarkedTake[]} all
 */
function panels(takes, all) {
  const latest = takes[takes.length - 1];
  const link = html("a", { href: takeLink(latest.id) }, named(latest.name));
  const lead = latest === all.at(-1) ? "Latest: " : "Latest of these: ";
  const charts = [
    percentChart("Notes and time", takes, FIGURES),
    tempoChart(takes),
    percentChart(isLine(takes, [SOUND[0]]) ? "Sound" : "Touch", takes, SOUND),
  ];
  return present([
    html("p", "faint latest", lead, link, ` · ${moment(latest.time)} · ${latest.result.scope}`),
    tiles(latest, all),
    takes.length < 2
      ? html("p", "faint", "Play this again, and the change will be drawn here.")
      : html("div", "pair", ...charts),
    takes.some(({ result }) => result.scope !== latest.result.scope) &&
      html(
        "p",
        "faint small",
        "These takes are not all of the same music, so a line may rise only because easier bars were played.",
      ),
  ]);
}

/**
 * The sets of takes that can be shown, by name: of each scope that has several, of each hand, and all. The latest take's come first.
 * @param {MarkedTake[]} takes
 */
function selections(takes) {
  /** @param {(take: MarkedTake) => string} nameOf */
  const by = (nameOf) =>
    [...new Set(takes.map(nameOf).reverse())].map((name) => ({
      name,
      takes: takes.filter((take) => nameOf(take) === name),
    }));
  const together = takes.some(({ result }) => result.hands?.endsWith(" hand")) ? "both hands" : "all parts";
  const scopes = by(({ result }) => result.scope);
  const hands = by(({ result }) => `any bars, ${result.hands ?? together}`).filter(
    ({ takes: own }) => own.length < takes.length && own.some(({ result }) => result.scope !== own[0].result.scope),
  );
  return [
    ...scopes.filter(({ takes }, at) => !at || takes.length > 1),
    ...hands,
    ...(scopes.length > 1 ? [{ name: "", takes }] : []),
  ];
}

/** @param {MarkedTake[]} takes The earliest first, and at least one. */
export function trends(takes) {
  const all = selections(takes);
  const options = all.map(({ name, takes }) =>
    html("option", { value: name }, `${name || "everything"} (${counted(takes.length, "take")})`),
  );
  const body = html("div");
  const show = () => body.replaceChildren(...panels(all[select.selectedIndex].takes, takes));
  const select = html("select", { onchange: show }, ...options);
  // The narrowest that has the latest take and another of its hands.
  const latest = takes[takes.length - 1];
  const isFair = (/** @type {MarkedTake[]} */ own) => own.every(({ result }) => result.hands === latest.result.hands);
  select.selectedIndex = Math.max(
    0,
    all.findIndex(({ takes }) => takes.length > 1 && takes.includes(latest) && isFair(takes)),
  );
  show();
  return html(
    "section",
    "trends",
    html("div", "row spread", html("h2", {}, "Over time"), all.length > 1 && html("label", "row", "Show", select)),
    body,
  );
}
