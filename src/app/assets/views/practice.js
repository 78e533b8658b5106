// A piece's score, with all that it takes to play it.

/** @import {PieceDetails, View, Visit, Work} from "../types.js" */
import { backend } from "../backend/index.js";
import { button, explaining, html, icon, singly } from "../dom.js";
import { practiceLink } from "../links.js";
import { Choice } from "../parts/choice.js";
import { Dock } from "../parts/dock.js";
import { lastChosen, pieceHeading } from "../parts/heading.js";
import { recapOf } from "../parts/recap.js";
import { SAMPLES, keptName, sampleFile } from "../parts/samples.js";
import { Score } from "../parts/score.js";
import { demandWords, taskWords } from "../words.js";

/**
 * @param {Score} score
 * @param {Choice} choice
 * @param {Dock} dock
 */
function makeChoosable(score, choice, dock) {
  const ariaLabel =
    "Score. The left and right arrow keys choose a bar, with Shift more bars, and Escape the whole piece.";
  Object.assign(score.element, { tabIndex: 0, role: "group", ariaLabel });
  const isFixed = () => dock.isLocked || dock.stand.isBare;
  score.element.onclick = (event) => {
    const bar = score.barUnder(event);
    if (bar && !isFixed()) choice.click(bar, event.shiftKey);
  };
  score.element.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, Escape: 0 }[event.key];
    if (step === undefined || isFixed() || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (step) choice.nudge(step, event.shiftKey);
    else choice.clear();
    if (choice.bars) score.revealChosen(choice, 1);
  };
}

/**
 * The sample's own takes that have not been tried.
 * @param {PieceDetails} piece
 * @param {Work[]} takes
 * @param {Dock} dock
 */
function sampleOffer(piece, takes, dock) {
  const own = SAMPLES.find((sample) => keptName(sample.file) === piece.file_name)?.takes ?? [];
  const add = singly((/** @type {string} */ name) =>
    explaining(dock.trouble, async () => dock.addFiles([await sampleFile(name)])),
  );
  const buttons = own
    .filter(([, name]) => !takes.some((take) => take.file_name === keptName(name)))
    .map(([text, name]) => button("", () => add(name), text));
  return buttons.length > 0 && html("div", "offer", html("p", {}, "No instrument at hand? Try"), ...buttons);
}

/**
 * On a small screen the controls fold away behind this, which says what is chosen.
 * @param {Choice} choice
 */
function choiceSummary(choice) {
  const words = html("strong");
  const toggle = () => {
    element.ariaExpanded = String(element.ariaExpanded !== "true");
  };
  const hint = html("span", "faint", "Tap a first and a last bar to choose a passage");
  const element = button("summary", toggle, words, hint, icon("open"));
  element.ariaExpanded = "false";
  const update = () => {
    const { piece, task, bars, movement } = choice;
    const chosen = [...taskWords(piece, { ...task, instrument: null }), ...demandWords(task)];
    words.textContent = [...(bars || movement ? [] : ["whole piece"]), ...chosen].join(" · ");
  };
  return { element, update };
}

/**
 * @param {Score} score
 * @param {Choice} choice
 * @param {Dock} dock
 */
async function showChoice(score, choice, dock) {
  const link = practiceLink(score.piece, choice.task);
  lastChosen.set(score.piece, link);
  score.showChosen(choice);
  dock.setPart(choice.part);
  // Bars with nothing to play are explained when they are listened to or recorded.
  const guide = choice.part && (await dock.guide().catch(() => null));
  if (lastChosen.get(score.piece) === link) score.showOthers(guide?.notes ?? []);
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function practiceView({ id, query, signal }) {
  const [piece, takes] = await Promise.all([backend.piece(id), backend.takes(id)]);
  const score = new Score(piece);
  const show = () => {
    summary.update();
    showChoice(score, choice, dock);
  };
  const choice = new Choice(piece, query, () => {
    history.replaceState(null, "", practiceLink(id, choice.task));
    show();
    recap?.element.remove();
    score.showMarks([]);
    dock.trouble.textContent = "";
    dock.listener.restart();
  });
  const summary = choiceSummary(choice);
  const dock = new Dock({ piece, score, choice }, signal);
  const before = takes.find((take) => take.id === query.get("take"));
  const recap = before ? await recapOf(before.id, choice) : null;
  if (recap?.tempo) dock.manner.showTempo(recap.tempo);
  if (recap) dock.panel.prepend(recap.element);
  score.showMarks(recap?.marks ?? []);
  show();
  choice.movements.addEventListener("change", () => score.revealChosen(choice));
  makeChoosable(score, choice, dock);

  const hint = html(
    "p",
    "hint faint small",
    "To choose a passage, pick its first bar on the score, and then its last.",
  );
  const warnings = piece.warnings.map((warning) => html("p", "warning small", warning));
  const above = [summary.element, choice.element, hint, sampleOffer(piece, takes, dock), score.remark];
  score.pages.element.append(
    pieceHeading(piece, "Practise"),
    html("div", "above", ...above),
    score.element,
    ...warnings,
  );
  return {
    title: piece.name,
    content: [score.pages.element, dock.element],
    fills: true,
    focus: query.size ? dock.recorder.usualStarter : undefined,
    isBusy: () => dock.isLocked,
  };
}
