// For a teacher: grading the zip of a class's takes, and its results.

/** @import {Class, Piece, View, Visit, Work} from "../types.js" */
import { get, taskQuery, upload, viewAddress } from "../api.js";
import { explaining, html, icon, messageOf, named, notice, present } from "../dom.js";
import { Choice } from "../parts/choice.js";
import { fileButton, sendEach } from "../parts/files.js";
import { showPage, waiting } from "../parts/frame.js";
import { pieceHeading } from "../parts/heading.js";
import { entryMenu, refresh } from "../parts/menu.js";
import { zipOf } from "../parts/zip.js";
import { counted, demandWords, moment, taskWords } from "../words.js";

const POLL_MILLISECONDS = 300;
const CLASS_PAGE = "index.html";

/**
 * @param {Piece} piece
 * @param {Work} work
 */
function classRow(piece, work) {
  const about = [moment(work.time), ...taskWords(piece, work.task), ...demandWords(work.task)].join(" · ");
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
  choice.demands.element.open = true;
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  /** @param {File[]} given Each zip is a class, and any loose takes together are another. */
  const add = async (given) => {
    const files = given.filter((file) => /\.zip$/i.test(file.name));
    const loose = given.filter((file) => !files.includes(file));
    if (loose.length) files.push(await zipOf(loose, `${counted(loose.length, "take")}.zip`));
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
      fileButton({ text: "Add the class's takes", classes: "primary", dropLabel: "Drop the class's takes here", signal }, (files) => explaining(places.trouble, () => add(files))),
      html("p", "faint", "or drop them here: the zip from Canvas, Moodle or Google Classroom, or files named after the students."),
      html("p", "faint small", "They may be MIDI, sound or films. You get a class page, a report for each student, and a gradebook."),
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
 * What can be done with one of a class's pages.
 * @param {Class} work
 * @param {string} page
 * @param {string[]} reports Every student's page, in order.
 */
function actionsOn(work, page, reports) {
  /** @param {string} name */
  const address = (name) => viewAddress(`classes/${work.id}/results/${name}`);
  /** @param {string[]} what */
  const save = ([text, name, download]) => html("a", { className: "button primary", href: address(name), download }, icon("download"), text);
  if (page === CLASS_PAGE) return [save(["Gradebook", "gradebook.csv", ""]), entryMenu("classes", work, `#/pieces/${work.piece}/classes`)];
  const at = reports.indexOf(page);
  const links = [["Whole class", CLASS_PAGE], ["Previous", reports[at - 1], "wide"], ["Next", reports[at + 1]]].filter(([, name]) => name);
  return [
    save(["Save report", page, page.split("/")[1]]),
    ...links.map(([text, name, classes = ""]) => html("a", { className: `button ${classes}`, href: address(name), target: "page" }, text)),
  ];
}

/**
 * Shows the class page or a student's, and keeps the toolbar and the address in step with the frame.
 * @param {Class} work
 * @param {{toolbar: HTMLElement, stage: HTMLElement}} places
 * @param {Visit} visit
 */
async function showResults(work, { toolbar, stage }, { query, signal }) {
  const results = `classes/${work.id}/results/`;
  const index = await (await fetch(viewAddress(results + CLASS_PAGE))).text();
  const reports = [...new Set([...index.matchAll(/href="(reports\/[^"]+)"/g)].map((link) => link[1]))];
  const frame = showPage(stage, results + (reports.find((page) => page === query.get("page")) ?? CLASS_PAGE), "The class's results", signal);
  frame.addEventListener("load", () => {
    const page = decodeURIComponent(frame.contentWindow?.location.pathname.split(results)[1] ?? CLASS_PAGE);
    const [title, hadFocus] = [toolbar.children[0], toolbar.contains(document.activeElement) && document.activeElement?.textContent];
    while (title.nextSibling) title.nextSibling.remove();
    const actions = actionsOn(work, page, reports);
    toolbar.append(...actions);
    if (hadFocus && document.activeElement === document.body) (actions.find((action) => action.textContent === hadFocus) ?? actions[0]).focus();
    history.replaceState(null, "", `#/classes/${work.id}${page === CLASS_PAGE ? "" : `?${new URLSearchParams({ page })}`}`);
  }, { signal });
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function classView(visit) {
  /** @type {Class} */
  const work = await get(`classes/${visit.id}`);
  /** @type {Piece} */
  const piece = await get(`pieces/${work.piece}`);
  const toolbar = html("header", "toolbar", html("h1", {}, named(work.name)), entryMenu("classes", work, `#/pieces/${piece.id}/classes`));
  const stage = html("div", "stage");
  watch(work, stage, visit.signal).then(() => showResults(work, { toolbar, stage }, visit)).catch((error) => stage.replaceChildren(
    html("div", { className: "empty", role: "alert" }, html("h2", {}, "This class could not be graded"), html("p", {}, messageOf(error))),
  ));
  return { title: work.name, piece, content: [toolbar, stage], fills: true };
}
