// A report or a class page, filling the window below a row of actions.

/** @import {Result} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, messageOf } from "../dom.js";
import { printInPlaceOf } from "./print.js";

/**
 * @param {string} title
 * @param {Node} [detail]
 */
export function waiting(title, detail) {
  return html(
    "div",
    { className: "empty", role: "status" },
    html("h2", {}, title),
    detail ?? html("progress", { ariaLabel: title }),
  );
}

/**
 * The window itself has nothing to scroll, so its keys scroll the frame.
 * @param {KeyboardEvent} event
 * @param {HTMLIFrameElement} frame
 */
function scrollFrame(event, frame) {
  const [page, far] = [0.85 * frame.clientHeight, 1e7];
  const top = {
    ArrowDown: 48,
    ArrowUp: -48,
    PageDown: page,
    PageUp: -page,
    " ": event.shiftKey ? -page : page,
    Home: -far,
    End: far,
  }[event.key];
  const isTaken = /** @type {Element} */ (event.target).closest(
    event.key === " " ? "dialog, button, summary" : "dialog",
  );
  if (!top || isTaken) return;
  event.preventDefault();
  frame.contentWindow?.scrollBy({ top });
}

/**
 * @param {HTMLElement} stage
 * @param {string} title
 * @param {unknown} error
 */
export function showFailure(stage, title, error) {
  stage.replaceChildren(
    html("div", { className: "empty", role: "alert" }, html("h2", {}, title), html("p", {}, messageOf(error))),
  );
}

/**
 * Shows a page in `stage`, in place of what is there, once it has loaded.
 * @param {HTMLElement} stage It must be in the document.
 * @param {Result} page
 * @param {string} title
 * @param {AbortSignal} signal
 */
export async function showPage(stage, page, title, signal) {
  const before = [...stage.children];
  const frame = stage.appendChild(html("iframe", { title, className: "loading" }));
  await backend.show(frame, page);
  for (const child of before) child.remove();
  frame.className = "";
  addEventListener("keydown", (event) => frame.isConnected && scrollFrame(event, frame), { signal });
  printInPlaceOf(frame, signal);
  return frame;
}
