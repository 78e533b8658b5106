// A piece's takes together.

/** @import {MarkedTake, PieceDetails, Finding, Progress, TakeResult, ReviewedTake, View, Visit} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, named, present } from "../dom.js";
import { practiceLink, takeLink } from "../links.js";
import { pieceHeading } from "../parts/heading.js";
import { storedMenu } from "../parts/menu.js";
import { trends } from "../parts/trends.js";
import { moment, ofMovement, percent, whole } from "../words.js";

/** The map shows so many of the latest takes. */
const MAP_ROWS = 30;

/** @param {{id: string, name: string}} take */
const takeAnchor = (take) => html("a", { href: takeLink(take.id) }, named(take.name));

/**
 * @param {PieceDetails} piece
 * @param {string} title
 * @param {Finding[]} findings
 * @param {string} otherwise
 * @param {MarkedTake[]} [takes] The latest of these to play a place shows its mistakes there.
 */
function findingList(piece, title, findings, otherwise, takes = []) {
  const items = findings.map(({ bar, movement, parts, hands, message }) => {
    const take = takes
      .filter(
        ({ result }) =>
          result.hands === hands && result.bars.some(([number, , , of]) => number === bar && of === movement),
      )
      .at(-1);
    const href = practiceLink(piece.id, { bars: bar === null ? [] : [[bar, bar]], movement, parts }, take?.id);
    const link = html(
      "a",
      { href },
      present([bar === null ? "A habit" : `Bar ${bar}${ofMovement(movement)}`, hands]).join(", "),
    );
    return html("li", {}, link, " ", html("span", "faint", message));
  });
  return html(
    "div",
    "card places",
    html("h2", {}, title),
    items.length ? html("ul", {}, ...items) : html("p", "faint", otherwise),
  );
}

/** @param {MarkedTake[]} takes */
function barMap(takes) {
  const latest = takes.slice(-MAP_ROWS).reverse();
  /** @param {TakeResult["bars"][number]} bar */
  const label = ([number, , , movement]) => (movement ? `${movement}:${number}` : String(number));
  const all = latest.flatMap((take) => take.result.bars).sort((a, b) => (a[3] ?? 0) - (b[3] ?? 0) || a[0] - b[0]);
  const columns = [...new Map(all.map((bar) => [label(bar), `Bar ${bar[0]}${ofMovement(bar[3])}`]))];
  const rows = latest.map((take) => {
    const played = new Map(take.result.bars.map((bar) => [label(bar), bar]));
    const cells = columns.map(([short, name]) => {
      const bar = played.get(short);
      const title = `${name}: ${bar ? `${percent(bar[2])} right` : "not played"}`;
      return html("td", { className: bar ? `level-${bar[1]}` : "blank", title, ariaLabel: title });
    });
    return html("tr", {}, html("th", { scope: "row", title: take.result.scope }, takeAnchor(take)), ...cells);
  });
  const head = html("tr", {}, html("th", {}, "Bar"), ...columns.map(([short]) => html("th", { scope: "col" }, short)));
  const shades = ["all correct", "90% or more", "75%", "50%", "less"];
  return html(
    "section",
    {},
    html("h2", {}, takes.length > MAP_ROWS ? `Bar by bar, in the last ${MAP_ROWS} takes` : "Bar by bar"),
    html(
      "div",
      "card",
      html(
        "div",
        { className: "map", tabIndex: 0, role: "group", ariaLabel: "Accuracy by take and bar" },
        html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows)),
      ),
      html("p", "legend levels", ...shades.map((text, level) => html("span", {}, html("i", `level-${level}`), text))),
    ),
  );
}

/** @param {ReviewedTake} take */
function takeRow(take) {
  const { result } = take;
  const figures =
    result &&
    present([
      `${percent(result.accuracy_where_played)} right`,
      result.rhythm !== null && `rhythm ${percent(result.rhythm)}`,
      `fluency ${percent(result.fluency)}`,
      result.tempo !== null && `tempo ${whole(result.tempo)}`,
    ]).join(" · ");
  return html(
    "li",
    {},
    html(
      "div",
      {},
      takeAnchor(take),
      html("p", "faint small", present([moment(take.time), result?.scope]).join(" · ")),
    ),
    html("p", result ? "small" : "faint small", figures ?? take.error ?? "being marked…"),
    storedMenu("takes", take),
  );
}

/**
 * @param {PieceDetails} piece
 * @param {Progress} progress
 */
function sections(piece, { takes, improved, troubles }) {
  if (!takes.length) {
    const start = html("a", { className: "button primary", href: practiceLink(piece.id) }, "Record the first");
    return [
      html(
        "div",
        "empty",
        html("h2", {}, "No takes yet"),
        html("p", "faint", "Every take is kept, and here you will see what gets better."),
        start,
      ),
    ];
  }
  const marked = /** @type {MarkedTake[]} */ (takes.filter((take) => take.result));
  return present([
    marked.length > 0 && trends(marked),
    marked.length > 1 &&
      html(
        "section",
        "pair",
        findingList(piece, "Still going wrong", troubles, "No bar keeps going wrong.", marked),
        findingList(piece, "Improved", improved, "When a bar that went wrong comes right, it is listed here."),
      ),
    marked.length > 0 && barMap(marked),
    html("section", {}, html("h2", {}, "Takes"), html("ul", "card entries", ...takes.map(takeRow).reverse())),
  ]);
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function progressView({ id, signal }) {
  const [piece, progress] = await Promise.all([backend.piece(id), backend.progress(id)]);
  const body = html("div", {}, ...sections(piece, progress));
  const pending = progress.takes.filter((take) => !take.result && !take.error);
  // Asking for a report is what has it made, if a restart came in between.
  const catchUp = async () => {
    for (const take of pending) if (!signal.aborted) await backend.report(take.id).catch(() => {});
    body.replaceChildren(...sections(piece, await backend.progress(id)));
  };
  if (pending.length) catchUp().catch(() => {});
  return { title: `Progress in ${piece.name}`, content: [pieceHeading(piece, "Progress"), body] };
}
