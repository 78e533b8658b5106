// A report or a class page, filling the window below a row of actions.

import { html } from "../dom.js";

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
 * Shows a page in `stage`, in place of what is there, once it has loaded.
 * @param {HTMLElement} stage
 * @param {string} address
 * @param {string} title
 * @param {AbortSignal} signal
 */
export function showPage(stage, address, title, signal) {
  const before = [...stage.children];
  const frame = html("iframe", { src: address, title, name: "page", className: "loading" });
  frame.onload = () => {
    for (const child of before) child.remove();
    frame.className = "";
  };
  addEventListener("keydown", (event) => scrollFrame(event, frame), { signal });
  return stage.appendChild(frame);
}
