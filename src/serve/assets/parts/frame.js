// A report or a class page, filling the window below a row of actions.

import { viewAddress } from "../api.js";
import { html } from "../dom.js";

/**
 * @param {string} title
 * @param {Node} [detail]
 */
export function waiting(title, detail) {
  return html("div", { className: "empty", role: "status" }, html("h2", {}, title), detail ?? html("progress", { ariaLabel: title }));
}

/**
 * Shows a page in `stage`, in place of what is there, once it has loaded.
 * @param {HTMLElement} stage
 * @param {string} path
 * @param {string} title
 */
export function showPage(stage, path, title) {
  const before = [...stage.children];
  const frame = html("iframe", { src: viewAddress(path), title, name: "page", className: "loading" });
  frame.onload = () => {
    for (const child of before) child.remove();
    frame.className = "";
  };
  stage.append(frame);
}
