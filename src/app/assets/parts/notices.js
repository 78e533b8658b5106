// What the back end has to say about the state of the library.

import { backend } from "../backend/index.js";
import { html } from "../dom.js";

const POLL_MILLISECONDS = 2000;

/**
 * While there are any, they are kept up to date.
 * @param {() => Promise<unknown>} showLibrary Shows it again, as it may change when they do.
 * @param {AbortSignal} signal
 */
export async function noticesPart(showLibrary, signal) {
  const element = html("div", { className: "notice notices", role: "status" });
  /** @type {string[]} */
  let said = [];
  /** Gives whether they have changed. */
  const update = async () => {
    const before = said;
    said = await backend.notices().catch(() => before);
    if (said.length) setTimeout(poll, POLL_MILLISECONDS);
    if (said.join() === before.join()) return false;
    element.replaceChildren(...said.map((words) => html("p", {}, words)));
    return true;
  };
  const poll = async () => {
    if (!signal.aborted && (await update())) await showLibrary().catch(() => {});
  };
  await update();
  return element;
}
