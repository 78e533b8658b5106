// A piece's takes together.

/** @import {MarkedTake, PieceDetails, Progress, ReviewedTake, TakeResult, View, Visit} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, messageOf, named, present } from "../dom.js";
import { practiceLink, takeLink } from "../links.js";
import { barMap } from "../parts/bar-map.js";
import { findings } from "../parts/findings.js";
import { pieceHeading } from "../parts/heading.js";
import { storedMenu } from "../parts/menu.js";
import { accuracyCaveat } from "../parts/tiles.js";
import { trends } from "../parts/trends.js";
import { counted, moment, percent, whole } from "../words.js";

/** While takes are being marked, the page is drawn again after so many, and no more often than this in all. */
const BATCH = 25;
const MAX_DRAWINGS = 10;

/** @param {ReviewedTake} take */
const isPending = ({ result, error }) => !result && !error;

/** @param {TakeResult} result */
function figureWords(result) {
  return present([
    present([percent(result.accuracy_where_played), "right", accuracyCaveat(result)]).join(" "),
    result.rhythm !== null && `rhythm ${percent(result.rhythm)}`,
    `fluency ${percent(result.fluency)}`,
    result.tempo !== null && `tempo ${whole(result.tempo)}`,
  ])
    .map((words) => String(words).replace(/ (?=\d)/, "\u00a0"))
    .join(" · ");
}

/** @param {ReviewedTake} take */
function takeRow(take) {
  const { result } = take;
  const about = present([moment(take.time), result?.scope, result?.is_double && "added again, and counted once"]);
  const link = html("a", { href: takeLink(take.id) }, named(take.name));
  return html(
    "li",
    {},
    html("div", {}, link, html("p", "faint small", about.join(" · "))),
    html("p", result ? "small" : "faint small", result ? figureWords(result) : (take.error ?? "not marked yet")),
    storedMenu("takes", take),
  );
}

/** @param {PieceDetails} piece */
function noTakes(piece) {
  return html(
    "div",
    "empty",
    html("h2", {}, "No takes yet"),
    html("p", "faint", "Every take is kept, and here you will see what gets better."),
    html("a", { className: "button primary", href: practiceLink(piece.id) }, "Record the first"),
  );
}

/**
 * @param {PieceDetails} piece
 * @param {Progress} progress
 * @param {boolean} isSettled Until then nothing is compared, as the takes that are missing may say otherwise.
 */
function sections(piece, progress, isSettled) {
  const { takes } = progress;
  if (!takes.length) return [noTakes(piece)];
  const marked = /** @type {MarkedTake[]} */ (takes.filter(({ result }) => isSettled && result && !result.is_double));
  return present([
    marked.length > 1 && findings(piece, progress),
    marked.length > 0 && trends(marked),
    marked.length > 0 && barMap(marked),
    html("section", {}, html("h2", {}, "Takes"), html("ul", "card entries takes", ...takes.map(takeRow).reverse())),
  ]);
}

/**
 * Has the takes marked that are new, or were marked by another release, and draws them as they come.
 * @param {Progress} progress
 * @param {{status: HTMLElement, draw: (progress: Progress, isSettled: boolean) => void}} page
 * @param {Visit} visit
 */
async function catchUp(progress, { status, draw }, { id, signal }) {
  /** @type {Set<string>} */
  const asked = new Set();
  const unasked = () => progress.takes.filter((take) => isPending(take) && !asked.has(take.id));
  let cause = "";
  /** @param {unknown} error */
  const note = (error) => {
    cause = messageOf(error);
  };
  const batch = Math.max(BATCH, Math.ceil(unasked().length / MAX_DRAWINGS));
  while (unasked().length) {
    draw(progress, false);
    const left = unasked().length;
    for (const [done, take] of unasked().reverse().slice(0, batch).entries()) {
      if (signal.aborted) return;
      status.textContent = `Marking ${counted(left - done, "more take")}. The takes are compared once this release has marked them all.`;
      asked.add(take.id);
      // Asking for a report is what has it made.
      await backend.report(take.id).catch(note);
    }
    const latest = await backend.progress(id).catch(note);
    if (!latest) break;
    progress = latest;
  }
  const left = progress.takes.filter(isPending).length;
  status.textContent = left
    ? `Not marked yet, and so left out of what follows: ${counted(left, "take")}. ${cause}`
    : "";
  draw(progress, true);
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function progressView(visit) {
  const [piece, progress] = await Promise.all([backend.piece(visit.id), backend.progress(visit.id)]);
  const [status, body] = [html("p", { className: "notice catching-up", role: "status" }), html("div")];
  /** @type {(progress: Progress, isSettled: boolean) => void} */
  const draw = (progress, isSettled) => body.replaceChildren(...sections(piece, progress, isSettled));
  catchUp(progress, { status, draw }, visit);
  return { title: `Progress in ${piece.name}`, content: [pieceHeading(piece, "Progress"), status, body] };
}
