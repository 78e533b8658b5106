// What can still be done with a piece that cannot be shown.

import { backend } from "../backend/index.js";
import { html, named } from "../dom.js";
import { LIBRARY_LINK } from "../links.js";
import { storedMenu } from "./menu.js";

/**
 * The piece and its takes, each with its menu, which needs no music. Null if they cannot be listed either.
 * @param {string} id
 */
export async function unreadablePiece(id) {
  const piece = (await backend.pieces().catch(() => [])).find((listed) => listed.id === id);
  if (!piece) return null;
  const takes = await backend.takes(id).catch(() => []);
  /**
   * @param {string} name
   * @param {HTMLElement} menu
   */
  const row = (name, menu) => html("li", {}, html("div", {}, named(name)), menu);
  return html(
    "section",
    {},
    html("h2", {}, takes.length ? "The piece and its takes are still kept" : "The piece is still kept"),
    html(
      "ul",
      "card entries",
      row(piece.name, storedMenu("pieces", piece, LIBRARY_LINK)),
      ...takes.map((take) => row(take.name, storedMenu("takes", take))).reverse(),
    ),
  );
}
