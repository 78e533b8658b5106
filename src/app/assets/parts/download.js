// Handing the user a file.

import { button, html, messageOf, named } from "../dom.js";

/** A browser may not begin to read a download until the user has chosen where it goes. */
const KEPT_MILLISECONDS = 10 * 60 * 1000;

/**
 * @param {Blob} content
 * @param {string} name
 */
export function saveFile(content, name) {
  // Of a type that a browser could show, it would show it in place of the app.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}

/**
 * @param {string} name
 * @param {unknown} error
 */
function tellFailure(name, error) {
  const dialog = html(
    "dialog",
    { role: "alertdialog", ariaLabel: "Not downloaded", onclose: () => dialog.remove() },
    html("h2", {}, named(name), " was not downloaded"),
    html("p", {}, messageOf(error)),
    html(
      "p",
      "row end",
      button("primary", () => dialog.close(), "Close"),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * A link would fail in silence.
 * @param {{name: string, get: () => Promise<Blob>, classes?: string}} file
 * @param {...(Node | string)} label
 */
export function downloadButton({ name, get, classes = "" }, ...label) {
  const download = async () => {
    if (made.ariaBusy) return;
    made.ariaBusy = "true";
    await get().then(
      (content) => saveFile(content, name),
      (error) => tellFailure(name, error),
    );
    made.ariaBusy = null;
  };
  const made = button(classes, download, ...label);
  return made;
}
