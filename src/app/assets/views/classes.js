// For a teacher: grading the zip of a class's takes, and its results.

/** @import {ClassDetails, PieceDetails, View, Visit, Work} from "../types.js" */
import { backend } from "../backend/index.js";
import { explaining, html, icon, named, notice, present } from "../dom.js";
import { classLink, classesLink } from "../links.js";
import { Choice } from "../parts/choice.js";
import { downloadButton } from "../parts/download.js";
import { fileButton, sendEach } from "../parts/files.js";
import { showFailure, showPage, waiting } from "../parts/frame.js";
import { pieceHeading } from "../parts/heading.js";
import { storedMenu } from "../parts/menu.js";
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
  const listed = html("section");
  /** @param {Work[]} classes */
  const list = (classes) => {
    const rows = classes.map((work) => classRow(piece, work)).reverse();
    listed.replaceChildren(html("h2", {}, "Classes"), html("ul", "card entries", ...rows));
    listed.hidden = !rows.length;
  };
  list(classes);
  /** @param {File[]} given Each zip is a class, and any loose takes together are another. */
  const add = async (given) => {
    const files = given.filter((file) => /\.zip$/i.test(file.name));
    const loose = given.filter((file) => !files.includes(file));
    if (loose.length) files.push(await zipOf(loose, `${counted(loose.length, "take")}.zip`));
    const ids = await sendEach("classes", files, places, (file, onProgress) =>
      backend.addClass(id, file, { task: choice.task, onProgress }),
    );
    if (!ids.length || signal.aborted) return;
    if (files.length === 1) location.hash = classLink(ids[0]);
    // In place, so that what is said of a bad file stays.
    else await backend.classes(id).then(list, () => {});
  };
  const content = present([
    pieceHeading(piece, "Class"),
    html("section", "card assignment", html("h2", {}, "What did you set?"), choice.element),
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
        "The zip from Canvas, Moodle or Google Classroom, or files named after the students.",
        html("span", "with-mouse", " You can also drop them here."),
      ),
      html(
        "p",
        "faint small",
        "They may be MIDI, sound or films. You get a class page, a report for each student, and a gradebook.",
      ),
      places.status,
      places.trouble,
    ),
    listed,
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
 * @param {(link: HTMLAnchorElement, page: string) => HTMLAnchorElement} leadTo
 */
function actionsOn(work, page, leadTo) {
  const { reports } = work;
  /** @param {string[]} what */
  const save = ([text, path, name]) =>
    downloadButton(
      { name, get: () => backend.result({ class: work.id, path }), classes: "primary" },
      icon("download"),
      text,
    );
  if (page === CLASS_PAGE) {
    const gradebook = save(["Gradebook", "gradebook.csv", `${work.name} gradebook.csv`]);
    return [gradebook, storedMenu("classes", work, classesLink(work.piece))];
  }
  const at = reports.indexOf(page);
  const links = [
    ["Whole class", CLASS_PAGE],
    ["Previous", reports[at - 1], "wide"],
    ["Next", reports[at + 1]],
  ].filter(([, path]) => path);
  return [
    save(["Save report", page, page.split("/")[1]]),
    ...links.map(([text, path, classes = ""]) => leadTo(html("a", `button ${classes}`, text), path)),
  ];
}

/**
 * @param {HTMLElement} toolbar
 * @param {HTMLElement[]} actions They replace all but its title, and keep the focus.
 */
function replaceActions(toolbar, actions) {
  const hadFocus = toolbar.contains(document.activeElement) && document.activeElement?.textContent;
  const title = toolbar.children[0];
  while (title.nextSibling) title.nextSibling.remove();
  toolbar.append(...actions);
  if (hadFocus && document.activeElement === document.body)
    (actions.find((action) => action.textContent === hadFocus) ?? actions[0]).focus();
}

/**
 * Shows the class page or a student's, and keeps the toolbar and the address in step with it.
 * @param {ClassDetails} work
 * @param {{toolbar: HTMLElement, stage: HTMLElement}} places
 * @param {Visit} visit
 */
function showResults(work, { toolbar, stage }, { query, signal }) {
  /**
   * @param {HTMLAnchorElement} link
   * @param {string} path
   */
  const leadTo = (link, path) => {
    link.href = new URL(classLink(work.id, path === CLASS_PAGE ? undefined : path), location.href).href;
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      history.pushState(null, "", link.href);
      open(path).catch((error) => showFailure(stage, "This page cannot be shown", error));
    };
    return link;
  };
  /** @param {string} path */
  const open = async (path) => {
    const frame = await showPage(stage, { class: work.id, path }, "The class's results", signal);
    for (const link of frame.contentDocument?.querySelectorAll("a") ?? []) {
      const report = work.reports.find((report) => report === link.getAttribute("href"));
      if (report) leadTo(link, report);
    }
    replaceActions(toolbar, actionsOn(work, path, leadTo));
  };
  return open(work.reports.find((page) => page === query.get("page")) ?? CLASS_PAGE);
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
  const onShown = () =>
    watch(work, stage, visit.signal)
      .then((graded) => (visit.signal.aborted ? undefined : showResults(graded, { toolbar, stage }, visit)))
      .catch((error) => showFailure(stage, "This class could not be graded", error));
  return { title: work.name, piece, content: [toolbar, stage], fills: true, onShown };
}
