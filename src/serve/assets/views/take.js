// One take: its marked score and report, and what to do next.

/** @import {Piece, View, Visit, Work} from "../types.js" */
import { get, practiceLink } from "../api.js";
import { html, icon, messageOf, named } from "../dom.js";
import { showPage, waiting } from "../parts/frame.js";
import { entryMenu } from "../parts/menu.js";
import { barRange } from "../words.js";

const MAX_SUGGESTIONS = 3;
const PASSAGE_BARS = 4;

/** @typedef {{bar: number, to_bar: number, message: string}} Advice */

/**
 * The report's bars to practise, and after them where its other faults begin.
 * @param {{practise: Advice[], touch?: Advice[], habits?: {bars: number[], message: string}[]}} report
 */
function adviceOf({ practise, touch = [], habits = [] }) {
  const openings = habits.filter(({ bars }) => bars.length).map(({ bars, message }) => (
    { bar: bars[0], to_bar: Math.max(...bars.filter((bar) => bar < bars[0] + PASSAGE_BARS)), message }
  ));
  const all = [...practise, ...openings, ...touch];
  return all.filter((advice, index) => !all.slice(0, index).some((other) => other.bar <= advice.bar && advice.to_bar <= other.to_bar));
}

/**
 * @param {Work} take
 * @param {Advice[]} advice The most pressing first.
 */
function suggestions({ piece, task }, advice) {
  return advice.slice(0, MAX_SUGGESTIONS).map(({ bar, to_bar, message }, index) => {
    const href = practiceLink(piece, { bars: [[bar, to_bar]], parts: task.parts });
    const text = html("span", {}, `Practise ${barRange(bar, to_bar)}`);
    return html("a", { href, title: message, className: index ? "button wide" : "button primary" }, text);
  });
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function takeView({ id }) {
  /** @type {Work} */
  const take = await get(`takes/${id}`);
  /** @type {Piece} */
  const piece = await get(`pieces/${take.piece}`);
  const progress = `#/pieces/${piece.id}/progress`;
  const again = html("a", { className: "button", href: practiceLink(piece.id, take.task) }, icon("again"), "Again");
  const bar = html(
    "header", "toolbar",
    html("h1", {}, named(take.name)), again, html("a", { className: "button", href: progress }, "Progress"), entryMenu("takes", take, progress),
  );
  const stage = html("div", "stage", waiting("Marking your take…"));
  get(`takes/${id}/report`).then(
    (report) => {
      again.before(...suggestions(take, adviceOf(report)));
      showPage(stage, `takes/${id}/report.html`, "The marked score and the report");
    },
    (error) => stage.replaceChildren(
      html("div", { className: "empty", role: "alert" }, html("h2", {}, "This take could not be marked"), html("p", {}, messageOf(error))),
    ),
  );
  return { title: take.name, piece, content: [bar, stage], fills: true };
}
