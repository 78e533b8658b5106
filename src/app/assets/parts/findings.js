// The bars and habits that still go wrong, and those that have come right.

/** @import {Finding, PieceDetails, Progress} from "../types.js" */
import { html } from "../dom.js";
import { practiceLink } from "../links.js";
import { ofMovement } from "../words.js";

/** So many of a list show before it is opened. */
const FIRST_SHOWN = 5;

/**
 * @param {PieceDetails} piece
 * @param {Finding} finding
 */
function item(piece, { bar, movement, needs_lead_in, parts, hands, take, message }) {
  const opening = piece.movements.find(({ number }) => number === movement)?.first_bar ?? piece.bars[0];
  /** @type {[number, number][]} */
  const bars = bar === null ? [] : [[needs_lead_in ? Math.max(opening, bar - 1) : bar, bar]];
  const href = practiceLink(piece.id, { bars, movement, parts }, take ?? undefined);
  const place = `${bar === null ? "A habit" : `Bar ${bar}${ofMovement(movement)}`}${hands ? ` (${hands})` : ""}`;
  return html("li", {}, html("a", { href }, html("b", {}, place), " ", html("span", "faint", message)));
}

/**
 * @param {PieceDetails} piece
 * @param {string} title
 * @param {Finding[]} findings
 * @param {string} otherwise
 */
function list(piece, title, findings, otherwise) {
  const items = findings.map((finding) => item(piece, finding));
  const rest = items.splice(FIRST_SHOWN);
  return html(
    "div",
    "card places",
    html("h2", {}, title),
    items.length ? html("ul", {}, ...items) : html("p", "faint", otherwise),
    rest.length > 0 && html("details", {}, html("summary", {}, `${rest.length} more`), html("ul", {}, ...rest)),
  );
}

/**
 * @param {PieceDetails} piece
 * @param {Progress} progress
 */
export function findings(piece, { troubles, improved }) {
  const isQualified = [...troubles, ...improved].some(({ message }) => message.includes("that tested it"));
  return html(
    "section",
    "findings",
    html(
      "div",
      "pair",
      list(piece, "Still going wrong", troubles, "When a bar goes wrong again with the same hands, it is listed here."),
      list(
        piece,
        "Improved",
        improved,
        "When a bar that went wrong comes right with the same hands, it is listed here.",
      ),
    ),
    html(
      "p",
      "faint small",
      "A bar goes wrong with a wrong, missed or extra note, or a stop. Early and late notes are in each take's report.",
      isQualified &&
        " To test a bar, play all of it with the same hands, from the bar before if you waited there, and choose it first if its notes come twice.",
    ),
  );
}
