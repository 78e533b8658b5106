// A piece's score, with all that it takes to play it.

/** @import {PieceDetails, View, Visit} from "../types.js" */
import { backend } from "../backend/index.js";
import { explaining, html, present, singly } from "../dom.js";
import { practiceLink } from "../links.js";
import { Choice } from "../parts/choice.js";
import { Dock } from "../parts/dock.js";
import { lastChosen, pieceHeading } from "../parts/heading.js";
import { recapOf } from "../parts/recap.js";
import { SAMPLES, keptName, sampleFile } from "../parts/samples.js";
import { NARROW, Score } from "../parts/score.js";

/**
 * @param {Score} score
 * @param {Choice} choice
 * @param {Dock} dock
 */
function makeChoosable(score, choice, dock) {
  const ariaLabel =
    "Score. The left and right arrow keys choose a bar, with Shift more bars, and Escape the whole piece.";
  Object.assign(score.element, { tabIndex: 0, role: "group", ariaLabel });
  score.element.onclick = (event) => {
    const bar = score.barUnder(event);
    if (bar && !dock.isLocked) choice.click(bar, event.shiftKey);
  };
  score.element.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, Escape: 0 }[event.key];
    if (step === undefined || dock.isLocked || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (step) choice.nudge(step, event.shiftKey);
    else choice.clear();
    if (choice.bars) score.revealBar(choice, 1);
  };
}

/**
 * @param {PieceDetails} piece
 * @param {Dock} dock
 */
function sampleOffer(piece, dock) {
  const takes = SAMPLES.find((sample) => keptName(sample.file) === piece.file_name)?.takes;
  const add = singly((/** @type {string} */ name) =>
    explaining(dock.trouble, async () => dock.addFiles([await sampleFile(name)])),
  );
  const links = takes?.flatMap(([text, name], index) => {
    const onclick = () => add(name);
    return [index > 0 && " or ", html("button", { className: "link", onclick }, text)];
  });
  return links && html("span", {}, "No instrument at hand? Try ", ...links, ".");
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
  dock.manner.setPart(choice.part);
  // Bars with nothing to play are explained when they are listened to or recorded.
  const guide = choice.part && (await dock.guide().catch(() => null));
  if (lastChosen.get(score.piece) === link) score.showOthers(guide?.notes ?? []);
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function practiceView({ id, query, signal }) {
  const [score, described] = [new Score(id), backend.piece(id)];
  const [piece, takes] = await Promise.all([described, backend.takes(id), score.load(described)]);
  const show = () => showChoice(score, choice, dock);
  const choice = new Choice(piece, query, () => {
    history.replaceState(null, "", practiceLink(id, choice.task));
    show();
    recap?.element.remove();
    score.showMarks([]);
    dock.trouble.textContent = "";
    dock.listener.restart();
  });
  const dock = new Dock({ piece, score, choice }, signal);
  const before = takes.find((take) => take.id === query.get("take"));
  const recap = before ? await recapOf(before.id, choice) : null;
  if (recap?.tempo) dock.manner.showTempo(recap.tempo);
  if (recap) dock.element.prepend(recap.element);
  show();
  choice.movements.addEventListener("change", () => score.revealBar(choice));
  makeChoosable(score, choice, dock);
  NARROW.addEventListener("change", () => explaining(dock.trouble, () => score.load(described).then(show)), { signal });

  const hints = html(
    "p",
    "hints faint small",
    html("span", {}, "To choose a passage, click its first bar and then its last."),
    sampleOffer(piece, dock),
  );
  const warnings = piece.warnings.map((warning) => html("p", "warning small", warning));
  const content = present([
    pieceHeading(piece, "Practise"),
    choice.element,
    hints,
    score.remark,
    score.element,
    ...warnings,
    dock.element,
  ]);
  const onShown = () => {
    if (choice.bars || choice.movement) score.revealBar(choice);
    score.showMarks(recap?.marks ?? []);
  };
  return {
    title: piece.name,
    content,
    focus: query.size ? dock.recorder.usualStarter : undefined,
    onShown,
    isBusy: () => dock.isLocked,
  };
}
