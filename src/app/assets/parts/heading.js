// The top of a piece's views: its name, its menu and its tabs.

/** @import {StoredFile} from "../types.js" */
import { html, icon, named } from "../dom.js";
import { LIBRARY_LINK, classesLink, practiceLink, progressLink } from "../links.js";
import { storedMenu } from "./menu.js";

const TABS = { Practise: practiceLink, Progress: progressLink, Class: classesLink };

/**
 * By piece: the link to its bars and hand as they were last chosen, for coming back from another tab.
 * @type {Map<string, string>}
 */
export const lastChosen = new Map();

/**
 * @param {StoredFile} piece
 * @param {keyof typeof TABS} current
 */
export function pieceHeading(piece, current) {
  const tabs = Object.entries(TABS).map(([name, link]) => {
    const href = (link === practiceLink && name !== current && lastChosen.get(piece.id)) || link(piece.id);
    return html("a", { href, ariaCurrent: name === current ? "page" : null }, name);
  });
  return html(
    "header",
    "heading",
    html("a", { href: LIBRARY_LINK, className: "button quiet back", ariaLabel: "Pieces" }, icon("back")),
    html("h1", {}, named(piece.name)),
    storedMenu("pieces", piece, LIBRARY_LINK),
    html("nav", { className: "tabs", ariaLabel: "This piece" }, ...tabs),
  );
}
