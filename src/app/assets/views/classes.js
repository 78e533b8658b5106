// For a teacher: grading the zip of a class's takes, and its results.

/** @import {ClassDetails, PieceDetails, View, Visit, Work} from "../types.js" */
import { backend } from "../backend/index.js";
import { explaining, html, icon, messageOf, named, notice, present } from "../dom.js";
import { classLink, classesLink } from "../links.js";
import { Choice } from "../parts/choice.js";
import { fileButton, sendEach } from "../parts/files.js";
import { showPage, waiting } from "../parts/frame.js";
import { pieceHeading } from "../parts/heading.js";
import { storedMenu, refresh } from "../parts/menu.js";
import { zipOf } from "../parts/zip.js";
import { counted, demandWords, moment, taskWords } from "../words.js";

const POLL_MILLISECONDS = 300;
const CLASS_PAGE = "index.html";

/**
 * @param {PieceDetails} piece
 * @param {Work} work
 */
function classRow(piece, work) {
  const about = [moment(work.time), ...taskWords(piece, work.task), ...demandWords(work.task)].join(" · ");
  const link = html("a", { href: classLink(work.id) }, named(work.name));
  return html("li", {}, html("div", {}, link, html("p", "faint small", about)), storedMenu("classes", work));
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function classesView({ id, query, signal }) {
  const [piece, classes] = await Promise.all([backend.piece(id), backend.classes(id)]);
  const choice = new Choice(piece, query, () => {});
  choice.demands.element.open = true;
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  /** @param {File[]} given Each zip is a class, and any loose takes together are another. */
  const add = async (given) => {
    const files = given.filter((file) => /\.zip$/i.test(file.name));
    const loose = given.filter((file) => !files.includes(file));
    if (loose.length) files.push(await zipOf(loose, `${counted(loose.length, "take")}.zip`));
    const ids = await sendEach("classes", files, places, (file, onProgress) =>
      backend.addClass(id, file, { task: choice.task, onProgress }),
    );
    if (ids.length < files.length || signal.aborted) return;
    if (ids.length === 1) location.hash = classLink(ids[0]);
    else refresh();
  };
  const content = present([
    pieceHeading(piece, "Class"),
    html("section", {}, html("h2", {}, "What did you set?"), choice.element),
    html(
      "section",
      "dropzone",
      fileButton(
        { text: "Add the class's takes", classes: "primary", dropLabel: "Drop the class's takes here", signal },
        (files) => explaining(places.trouble, () => add(files)),
      ),
      html(
        "p",
        "faint",
        "or drop them here: the zip from Canvas, Moodle or Google Classroom, or files named after the students.",
      ),
      html(
        "p",
        "faint small",
        "They may be MIDI, sound or films. You get a class page, a report for each student, and a gradebook.",
      ),
      places.status,
      places.trouble,
    ),
    classes.length > 0 &&
      html(
        "section",
        {},
        html("h2", {}, "Classes"),
        html("ul", "card entries", ...classes.map((work) => classRow(piece, work)).reverse()),
      ),
  ]);
  return { title: `Classes of ${piece.name}`, content };
}

/**
 * Shows how far the grading is, and gives the class once it is graded.
 * @param {ClassDetails} state
 * @param {HTMLElement} stage
 * @param {AbortSignal} signal
 */
async function watch(state, stage, signal) {
  const [bar, count] = [html("progress", { ariaLabel: "Takes graded" }), html("p", "faint")];
  if (!state.is_graded) stage.replaceChildren(waiting("Grading the class…", html("div", {}, bar, count)));
  while (!state.is_graded && !signal.aborted) {
    if (state.error) throw new Error(state.error);
    if (state.total) Object.assign(bar, { max: state.total, value: state.done });
    count.textContent = state.total
      ? `${state.done} of ${state.total} takes. You can leave this page meanwhile.`
      : "Waiting for its turn.";
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    state = await backend.class(state.id);
  }
  return state;
}

/**
 * What can be done with one of a class's pages.
 * @param {ClassDetails} work
 * @param {string} page
 */
function actionsOn(work, page) {
  const { reports } = work;
  /** @param {string} name */
  const address = (name) => backend.classResultAddress(work.id, name);
  /** @param {string[]} what */
  const save = ([text, name, download]) =>
    html("a", { className: "button primary", href: address(name), download }, icon("download"), text);
  if (page === CLASS_PAGE)
    return [save(["Gradebook", "gradebook.csv", ""]), storedMenu("classes", work, classesLink(work.piece))];
  const at = reports.indexOf(page);
  const links = [
    ["Whole class", CLASS_PAGE],
    ["Previous", reports[at - 1], "wide"],
    ["Next", reports[at + 1]],
  ].filter(([, name]) => name);
  return [
    save(["Save report", page, page.split("/")[1]]),
    ...links.map(([text, name, classes = ""]) =>
      html("a", { className: `button ${classes}`, href: address(name), target: "page" }, text),
    ),
  ];
}

/**
 * Shows the class page or a student's, and keeps the toolbar and the address in step with the frame.
 * @param {ClassDetails} work
 * @param {{toolbar: HTMLElement, stage: HTMLElement}} places
 * @param {Visit} visit
 */
function showResults(work, { toolbar, stage }, { query, signal }) {
  /** @param {string} page */
  const address = (page) => new URL(backend.classResultAddress(work.id, page), location.href);
  const first = work.reports.find((page) => page === query.get("page")) ?? CLASS_PAGE;
  const frame = showPage(stage, address(first).href, "The class's results", signal);
  frame.addEventListener(
    "load",
    () => {
      const report = work.reports.find((page) => address(page).pathname === frame.contentWindow?.location.pathname);
      const [title, hadFocus] = [
        toolbar.children[0],
        toolbar.contains(document.activeElement) && document.activeElement?.textContent,
      ];
      while (title.nextSibling) title.nextSibling.remove();
      const actions = actionsOn(work, report ?? CLASS_PAGE);
      toolbar.append(...actions);
      if (hadFocus && document.activeElement === document.body)
        (actions.find((action) => action.textContent === hadFocus) ?? actions[0]).focus();
      history.replaceState(null, "", classLink(work.id, report));
    },
    { signal },
  );
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function classView(visit) {
  const work = await backend.class(visit.id);
  const piece = await backend.piece(work.piece);
  const toolbar = html(
    "header",
    "toolbar",
    html("h1", {}, named(work.name)),
    storedMenu("classes", work, classesLink(piece.id)),
  );
  const stage = html("div", "stage");
  watch(work, stage, visit.signal)
    .then((graded) => showResults(graded, { toolbar, stage }, visit))
    .catch((error) =>
      stage.replaceChildren(
        html(
          "div",
          { className: "empty", role: "alert" },
          html("h2", {}, "This class could not be graded"),
          html("p", {}, messageOf(error)),
        ),
      ),
    );
  return { title: work.name, piece, content: [toolbar, stage], fills: true };
}
