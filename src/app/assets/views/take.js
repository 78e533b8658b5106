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

/** @type {Record<string, string[] | undefined>} */
const ALONE_WITHOUT = { "left hand": ["right"], "right hand": ["left"] };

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
 * The hand that was chosen, or else the one that turned out to play alone.
 * @param {Work} take
 * @param {StoredReport} report
 */
function partsOf({ task }, { unplayed = [] }) {
  const absent = unplayed.find(({ throughout }) => throughout)?.part;
  return task.parts.length ? task.parts : (ALONE_WITHOUT[absent ?? ""] ?? []);
}

/**
 * A link to practise each passage. One that the player waited before is begun a bar earlier.
 * @param {Work} take
 * @param {StoredReport} report
 */
function suggestions(take, report) {
  return adviceOf(report).map(({ bar, to_bar, movement, message }) => {
    const isAt = (/** @type {number} */ number) => (/** @type {{bar: number, movement?: number | null}} */ it) =>
      it.bar === number && (it.movement ?? null) === (movement ?? null);
    const waits = report.events?.filter(({ kind, at_bar_line }) => kind === "hesitation" && at_bar_line);
    const first = waits?.some(isAt(bar)) && report.bars?.some(isAt(bar - 1)) ? bar - 1 : bar;
    const href = practiceLink(take.piece, { bars: [[first, to_bar]], movement, parts: partsOf(take, report) }, take.id);
    return { href, title: message, text: `Practise ${barRange(first, to_bar, movement)}` };
  });
}

/**
 * The toolbar has room for only a few, so each passage in the report's own advice gets its link too.
 * @param {HTMLIFrameElement} frame
 * @param {ReturnType<typeof suggestions>} passages
 */
function linkAdvice(frame, passages) {
  frame.contentDocument?.querySelectorAll(".advice .passage").forEach((item, at) => {
    const { href, text } = passages[at];
    const link = html(
      "a",
      { href: new URL(href, location.href).href, className: "practise-link", ariaLabel: text },
      "Practise",
    );
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      location.hash = href;
    };
    item.append(link);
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
  const next = html("div", "next");
  const bar = html(
    "header",
    "toolbar take-bar",
    html("h1", {}, named(take.name)),
    next,
    again,
    html("a", { className: "button", href: progress }, "Progress"),
    storedMenu(
      "takes",
      take,
      progress,
      button("", () => print(), "Print"),
    ),
  );
  const stage = html("div", "stage", waiting("Marking your take…"));
  const showReport = async () => {
    const report = await backend.report(id);
    again.href = practiceLink(piece.id, { ...take.task, movement: report.assigned_movement });
    const passages = suggestions(take, report);
    const links = passages.map(({ href, title, text }, at) =>
      html("a", { href, title, className: at ? "button" : "button primary" }, text),
    );
    next.append(...links.slice(0, MAX_SUGGESTIONS));
    stage.before(...scopeLine(piece, take, report));
    firstMarksLine(take, report).then((line) => line && stage.before(line));
    linkAdvice(await showPage(stage, { take: id }, "The marked score and the report", signal), passages);
  };
  const onShown = () => showReport().catch((error) => showFailure(stage, "This take could not be marked", error));
  return { title: take.name, piece, content: [bar, stage], fills: true, onShown };
}
