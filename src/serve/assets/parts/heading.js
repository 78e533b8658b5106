// The top of a piece's views: its name, its menu and its tabs.

/** @import {Entry} from "../types.js" */
import { html, named } from "../dom.js";
import { entryMenu } from "./menu.js";

const TABS = { Practise: "", Progress: "/progress", Class: "/classes" };

/**
 * @param {Entry} piece
 * @param {keyof typeof TABS} current
 */
export function pieceHeading(piece, current) {
  const tabs = Object.entries(TABS).map(([name, path]) => (
    html("a", { href: `#/pieces/${piece.id}${path}`, ariaCurrent: name === current ? "page" : null }, name)
  ));
  return html(
    "header", "heading",
    html("h1", {}, named(piece.name)),
    entryMenu("pieces", piece, "#/"),
    html("nav", { className: "tabs", ariaLabel: "This piece" }, ...tabs),
  );
}
