// For a teacher: grading the zip of a class's takes, and its results.

/** @import {Class, Piece, View, Visit, Work} from "../types.js" */
import { get, taskQuery, upload, viewAddress } from "../api.js";
import { html, icon, messageOf, named, notice, present } from "../dom.js";
import { Choice } from "../parts/choice.js";
import { fileButton, sendEach } from "../parts/files.js";
import { showPage, waiting } from "../parts/frame.js";
import { pieceHeading } from "../parts/heading.js";
import { entryMenu, refresh } from "../parts/menu.js";
import { barRange, moment } from "../words.js";

const POLL_MILLISECONDS = 300;

/**
 * @param {Piece} piece
 * @param {Work} work
 */
function classRow(piece, work) {
  const parts = work.task.parts.map((name) => piece.parts.find(({ part }) => part === name)?.name ?? name);
  const about = [moment(work.time), ...work.task.bars.map((bars) => barRange(...bars)), ...parts].join(" · ");
  const link = html("a", { href: `#/classes/${work.id}` }, named(work.name));
  return html("li", {}, html("div", {}, link, html("p", "faint small", about)), entryMenu("classes", work));
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function classesView({ id, query, signal }) {
  /** @type {[Piece, Work[]]} */
  const [piece, classes] = await Promise.all([get(`pieces/${id}`), get(`pieces/${id}/classes`)]);
  const choice = new Choice(piece, query, () => {});
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  /** @param {File[]} files */
  const add = async (files) => {
    const ids = await sendEach(files, places, (file, onProgress) => upload("classes", file, { piece: id, query: taskQuery(choice.task), onProgress }));
    if (ids.length < files.length || signal.aborted) return;
    if (ids.length === 1) location.hash = `#/classes/${ids[0]}`;
    else refresh();
  };
  const content = present([
    pieceHeading(piece, "Class"),
    html("section", {}, html("h2", {}, "What did you set?"), choice.element),
    html(
      "section", "dropzone",
      fileButton({ text: "Add the class's zip", classes: "primary", dropLabel: "Drop the class's zip here", signal }, add),
      html("p", "faint", "or drop it here, just as Canvas, Moodle or Google Classroom gives it."),
      html("p", "faint small", "It may hold MIDI, sound and films. You get a class page, a report for each student, and a gradebook."),
      places.status, places.trouble,
    ),
    classes.length > 0 && html("section", {}, html("h2", {}, "Classes"), html("ul", "card entries", ...classes.map((work) => classRow(piece, work)).reverse())),
  ]);
  return { title: `Classes of ${piece.name}`, content };
}

/**
 * Shows how far the grading is, until it is done.
 * @param {Class} state
 * @param {HTMLElement} stage
 * @param {AbortSignal} signal
 */
async function watch(state, stage, signal) {
  const [bar, count] = [html("progress", { ariaLabel: "Takes graded" }), html("p", "faint")];
  if (!state.is_graded) stage.replaceChildren(waiting("Grading the class…", html("div", {}, bar, count)));
  while (!state.is_graded && !signal.aborted) {
    if (state.error) throw new Error(state.error);
    if (state.total) Object.assign(bar, { max: state.total, value: state.done });
    count.textContent = state.total ? `${state.done} of ${state.total} takes. You can leave this page meanwhile.` : "Waiting for its turn.";
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    state = await get(`classes/${state.id}`);
  }
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function classView({ id, signal }) {
  /** @type {Class} */
  const state = await get(`classes/${id}`);
  /** @type {Piece} */
  const piece = await get(`pieces/${state.piece}`);
  const menu = entryMenu("classes", state, `#/pieces/${piece.id}/classes`);
  const stage = html("div", "stage");
  const showResults = () => {
    const results = `classes/${id}/results`;
    const gradebook = html("a", { className: "button primary", href: viewAddress(`${results}/gradebook.csv`), download: "" }, icon("download"), "Gradebook");
    const whole = html("a", { className: "button", href: viewAddress(`${results}/index.html`), target: "page" }, "Whole class");
    menu.before(gradebook, whole);
    showPage(stage, `${results}/index.html`, "The class's results");
  };
  watch(state, stage, signal).then(showResults, (error) => stage.replaceChildren(
    html("div", { className: "empty", role: "alert" }, html("h2", {}, "This class could not be graded"), html("p", {}, messageOf(error))),
  ));
  return { title: state.name, piece, content: [html("header", "toolbar", html("h1", {}, named(state.name)), menu), stage], fills: true };
}
