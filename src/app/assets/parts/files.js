// Getting files from the user: dropped anywhere on the page, or chosen with a button.

/** @import {Kind} from "../types.js" */
import { button, html, icon } from "../dom.js";
import { whyNotAdded } from "../remedies.js";

/** @typedef {(files: File[]) => void} Receiver */

/** @type {{label: string, receive: Receiver} | null} */
let target = null;

/** A drop that no view wants is ignored, where the browser would leave the app to show the file. */
export function watchDrops() {
  const veil = element("#drop");
  /** @param {DragEvent} event */
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.textContent = target?.label ?? "";
    veil.hidden = !target;
  });
  veil.addEventListener("dragleave", () => {
    veil.hidden = true;
  });
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    if (event.dataTransfer?.files.length) target?.receive([...event.dataTransfer.files]);
  });
}

/**
 * A button that asks for files. Until `signal` fires, dropped files go the same way.
 * @param {{text: string, classes?: string, dropLabel: string, signal: AbortSignal}} how
 * @param {Receiver} receive
 */
export function fileButton({ text, classes = "", dropLabel, signal }, receive) {
  const own = { label: dropLabel, receive };
  if (!signal.aborted) target = own;
  signal.addEventListener("abort", () => {
    if (target === own) target = null;
  });
  const input = html("input", { type: "file", multiple: true, hidden: true });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length) receive(files);
  };
  return html(
    "span",
    "chooser",
    button(classes, () => input.click(), icon("file"), html("span", {}, text)),
    input,
  );
}

/**
 * Sends each file in turn. One that fails does not stop the rest.
 * @param {Kind} kind
 * @param {File[]} files
 * @param {{status: HTMLElement, trouble: HTMLElement}} places
 * @param {(file: File, onProgress: (share: number) => void) => Promise<string>} send
 * @returns {Promise<string[]>} The ids of those that were kept.
 */
export async function sendEach(kind, files, { status, trouble }, send) {
  /** @type {string[][]} */
  const [ids, failures] = [[], []];
  trouble.textContent = "";
  for (const file of files) {
    /** @param {number} share */
    const show = (share) => {
      status.textContent = share < 1 ? `Adding ${file.name}: ${Math.floor(100 * share)}%` : `Reading ${file.name}…`;
    };
    show(0);
    await send(file, show).then(
      (id) => ids.push(id),
      (error) => failures.push(whyNotAdded(kind, file, error)),
    );
  }
  status.textContent = failures.length && ids.length ? `${ids.length} of ${files.length} files were added.` : "";
  trouble.textContent = failures.join("\n");
  return ids;
}
