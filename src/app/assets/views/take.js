// One take: its marked score and report, and what to do next.

/** @import {PieceDetails, StoredReport, View, Visit, Work} from "../types.js" */
import { backend } from "../backend/index.js";
import { button, explaining, html, icon, named } from "../dom.js";
import { practiceLink, progressLink, takeLink } from "../links.js";
import { firstMarksLine } from "../parts/first-marks.js";
import { showFailure, showPage, waiting } from "../parts/frame.js";
import { storedMenu } from "../parts/menu.js";
import { barRange, counted, demandWords, taskWords } from "../words.js";

const MAX_SUGGESTIONS = 3;
const PASSAGE_BARS = 4;

/** Playing on to the end of a phrase leaves fewer notes than this outside the chosen bars. */
const MANY_NOTES = 8;
const PLAYED_INSTEAD = ["other-part", "other-bars"];

/** @param {StoredReport} report The bars that it says to practise, or else where its habits begin. */
function adviceOf({ practise, habits = [] }) {
  const opening = habits
    .filter(({ bars }) => bars.length)
    .slice(0, 1)
    .map(({ bars, movements = [], message }) => {
      const near = bars.filter((bar, at) => bar < bars[0] + PASSAGE_BARS && movements[at] === movements[0]);
      return { bar: bars[0], to_bar: Math.max(...near), movement: movements[0], message };
    });
  return practise.length ? practise : opening;
}

/**
 * @param {Work} take
 * @param {StoredReport} report
 */
function suggestions({ id, piece, task }, report) {
  return adviceOf(report)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ bar, to_bar, movement, message }, index) => {
      const href = practiceLink(piece, { bars: [[bar, to_bar]], movement, parts: task.parts }, id);
      return html(
        "a",
        { href, title: message, className: index ? "button wide" : "button primary" },
        `Practise ${barRange(bar, to_bar, movement)}`,
      );
    });
}

/** @param {Work} take Puts the same file in its place, with no bars or hand chosen. */
async function markWhole(take) {
  const file = new File([await backend.file("takes", take.id)], take.file_name);
  const task = { ...take.task, bars: [], movement: null, parts: [] };
  const id = await backend.addTake(take.piece, file, { task, key: `whole-${take.id}`, time: take.time });
  await backend.rename("takes", id, { name: take.name });
  await backend.report(id);
  await backend.delete("takes", take.id);
  location.replace(takeLink(id));
}

/**
 * Says so where the marks are of less than the piece, or ask for more than its notes.
 * @param {PieceDetails} piece
 * @param {Work} take
 * @param {StoredReport} report
 */
function scopeLine(piece, take, { counts, assigned_movement: movement = null, unmet = [] }) {
  const chosen = [...taskWords(piece, { ...take.task, movement }), ...demandWords(take.task)].join(", ");
  if (!chosen) return [];
  const hasMore =
    (counts.unassigned >= MANY_NOTES && taskWords(piece, take.task).length > 0) ||
    unmet.some(({ kind }) => PLAYED_INSTEAD.includes(kind));
  const words = html(
    "p",
    { role: "status" },
    `Marked as you chose: ${chosen}.`,
    hasMore && ` You played ${counted(counts.unassigned, "other note")}.`,
  );
  return [
    html(
      "div",
      "scope",
      words,
      hasMore && button("", () => explaining(words, () => markWhole(take)), "Mark all of it"),
    ),
  ];
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function takeView({ id, signal }) {
  const take = await backend.take(id);
  const piece = await backend.piece(take.piece);
  const progress = progressLink(piece.id);
  const again = html("a", { className: "button", href: practiceLink(piece.id, take.task) }, icon("again"), "Again");
  const bar = html(
    "header",
    "toolbar",
    html("h1", {}, named(take.name)),
    again,
    html("a", { className: "button", href: progress }, "Progress"),
    storedMenu("takes", take, progress),
  );
  const stage = html("div", "stage", waiting("Marking your take…"));
  const showReport = async () => {
    const report = await backend.report(id);
    again.href = practiceLink(piece.id, { ...take.task, movement: report.assigned_movement });
    again.before(...suggestions(take, report));
    stage.before(...scopeLine(piece, take, report));
    firstMarksLine(take, report).then((line) => line && stage.before(line));
    await showPage(stage, { take: id }, "The marked score and the report", signal);
  };
  const onShown = () => showReport().catch((error) => showFailure(stage, "This take could not be marked", error));
  return { title: take.name, piece, content: [bar, stage], fills: true, onShown };
}
