// The latest takes against the bars, shaded by accuracy.

/** @import {MarkedTake, TakeResult} from "../types.js" */
import { html, named, present } from "../dom.js";
import { takeLink } from "../links.js";
import { day, ofMovement, percent } from "../words.js";

/** @typedef {TakeResult["bars"][number]} Bar */

/** So many of the latest takes are shown. */
const ROWS = 30;

const SHADES = ["all correct", "90% or more", "75% or more", "50% or more", "less"];

/** @type {Record<Bar["remarks"][number], {words: string, sign: string}>} */
const REMARKS = {
  stop: { words: "a stop", sign: "‖" },
  slip: { words: "a slip that was played again", sign: "×" },
  partial: { words: "part of it left out", sign: "…" },
  doubtful: { words: "a doubtful note", sign: "?" },
};

/** @param {Bar} bar */
const shortName = ({ bar, movement }) => (movement ? `${movement}:${bar}` : String(bar));

/**
 * @param {string} name
 * @param {Bar} [bar]
 */
function cell(name, bar) {
  const remarks = bar?.remarks.map((remark) => REMARKS[remark]) ?? [];
  const facts = [bar ? `${percent(bar.accuracy)} right` : "not played", ...remarks.map(({ words }) => words)];
  const title = `${name}: ${facts.join(", ")}`;
  const className = bar ? `level-${bar.level}` : "blank";
  return html("td", { className, title, ariaLabel: title }, ...remarks.map(({ sign }) => sign));
}

/** @param {MarkedTake[]} takes The earliest first. */
export function barMap(takes) {
  const latest = takes.slice(-ROWS).reverse();
  const all = latest
    .flatMap((take) => take.result.bars)
    .sort((a, b) => (a.movement ?? 0) - (b.movement ?? 0) || a.bar - b.bar);
  const columns = [...new Map(all.map((bar) => [shortName(bar), `Bar ${bar.bar}${ofMovement(bar.movement)}`]))];
  const rows = latest.map(({ id, name, time, result }) => {
    const played = new Map(result.bars.map((bar) => [shortName(bar), bar]));
    const about = html("span", "faint", present([day(time), result.hands]).join(", "));
    const heading = html(
      "th",
      { scope: "row", title: result.scope },
      html("a", { href: takeLink(id) }, named(name), about),
    );
    return html("tr", {}, heading, ...columns.map(([short, name]) => cell(name, played.get(short))));
  });
  const head = html("tr", {}, html("th", {}, "Bar"), ...columns.map(([short]) => html("th", { scope: "col" }, short)));
  const signs = [...new Set(all.flatMap((bar) => bar.remarks))].map((remark) => REMARKS[remark]);
  return html(
    "section",
    {},
    html("h2", {}, takes.length > ROWS ? `Bar by bar, in the last ${ROWS} marked takes` : "Bar by bar"),
    html(
      "div",
      "card",
      html(
        "div",
        { className: "map", tabIndex: 0, role: "group", ariaLabel: "Accuracy by take and bar" },
        html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows)),
      ),
      html(
        "p",
        "legend levels",
        ...SHADES.map((text, level) => html("span", {}, html("i", `level-${level}`), text)),
        ...signs.map(({ sign, words }) => html("span", {}, html("b", {}, sign), " ", words)),
      ),
    ),
  );
}
