// The top of a piece's views: its name, its menu and its tabs.

/** @import {Entry} from "../types.js" */
import { html, named } from "../dom.js";
import { entryMenu } from "./menu.js";

const TABS = { Practise: "", Progress: "/progress", Class: "/classes" };

/**
 * By piece: the link to its bars and hand as they were last chosen, for coming back from another tab.
 * @type {Map<string, string>}
 */
export const lastChosen = new Map();

/**
 * @param {Entry} piece
 * @param {keyof typeof TABS} current
 */
export function pieceHeading(piece, current) {
  const tabs = Object.entries(TABS).map(([name, path]) => {
    const href = (!path && name !== current && lastChosen.get(piece.id)) || `#/pieces/${piece.id}${path}`;
    return html("a", { href, ariaCurrent: name === current ? "page" : null }, name);
  });
  return html(
    "header", "heading",
    html("h1", {}, named(piece.name)),
    entryMenu("pieces", piece, "#/"),
    html("nav", { className: "tabs", ariaLabel: "This piece" }, ...tabs),
  );
}
