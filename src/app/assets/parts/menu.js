// Renaming, downloading and deleting a piece, a take or a class.

/** @import {StoredFile, Kind} from "../types.js" */
import { backend } from "../backend/index.js";
import { button, explaining, html, icon, named, notice } from "../dom.js";
import { downloadButton } from "./download.js";

const LOSSES = {
  pieces: "The piece goes for good, with every take and class of it.",
  takes: "The take and its marks go for good.",
  classes: "The zip, the gradebook and every report go for good.",
};

/** Shows the current view again, as it now is. */
export function refresh() {
  dispatchEvent(new HashChangeEvent("hashchange"));
}

/**
 * Asks before `act` is done. It stays open if that fails, and says why.
 * @param {{title: (Node | string)[], body: Node, verb: string, classes: string}} question
 * @param {() => Promise<unknown>} act
 */
export function confirmThen({ title, body, verb, classes }, act) {
  const trouble = notice();
  const actions = html(
    "p",
    "row end",
    button("", () => dialog.close(), "Cancel"),
    html("button", `button ${classes}`, verb),
  );
  const form = html("form", {}, html("h2", { id: "question" }, ...title), body, trouble, actions);
  const dialog = html("dialog", { onclose: () => dialog.remove() }, form);
  dialog.setAttribute("aria-labelledby", "question");
  form.onsubmit = (event) => {
    event.preventDefault();
    explaining(trouble, () => act().then(() => dialog.close()));
  };
  document.body.append(dialog);
  dialog.showModal();
}

const MINUTE = 60 * 1000;

/** @param {number} time As a field for a local date and time has it, to the minute. */
const asField = (time) => new Date(time - MINUTE * new Date(time).getTimezoneOffset()).toISOString().slice(0, 16);

/** @param {StoredFile} take */
function changeDate(take) {
  const limits = { required: true, min: "1970-01-02T00:00", max: asField(Date.now()) };
  const input = html("input", { type: "datetime-local", value: asField(take.time), ...limits });
  const body = html("label", "field", "When was it played?", input);
  // Its seconds stay, and with them the order of takes that are moved to the same minute.
  const time = () => Math.min(Date.now(), new Date(input.value).getTime() + (take.time % MINUTE));
  confirmThen(
    { title: ["Change the date of “", named(take.name), "”"], body, verb: "Change", classes: "primary" },
    () => backend.rename("takes", take.id, { time: time() }).then(refresh),
  );
}

/** @param {StoredFile} stored The name that the user knows it by, with its file's ending. */
function downloadName({ name, file_name }) {
  const ending = /.(\.[^.]+)$/.exec(file_name)?.[1] ?? "";
  return name.toLowerCase().endsWith(ending.toLowerCase()) ? name : name + ending;
}

/**
 * @param {Kind} kind
 * @param {StoredFile} stored
 * @param {string} [afterDeleting] Where to go then, unless the current view can stay.
 * @param {...HTMLElement} more Further items.
 */
export function storedMenu(kind, stored, afterDeleting, ...more) {
  const rename = () => {
    const input = html("input", { value: stored.name, required: true, maxLength: 120, ariaLabel: "Name", dir: "auto" });
    confirmThen({ title: ["Rename"], body: input, verb: "Rename", classes: "primary" }, () =>
      backend.rename(kind, stored.id, { name: input.value }).then(refresh),
    );
    input.select();
  };
  const remove = () =>
    confirmThen(
      {
        title: ["Delete “", named(stored.name), "”?"],
        body: html("p", {}, LOSSES[kind]),
        verb: "Delete",
        classes: "danger",
      },
      () => backend.delete(kind, stored.id).then(() => (afterDeleting ? location.replace(afterDeleting) : refresh())),
    );
  const opener = html(
    "summary",
    { className: "button quiet", ariaLabel: `Rename, download or delete ${stored.name}` },
    icon("more"),
  );
  const items = html(
    "div",
    {},
    button("", rename, "Rename"),
    kind === "takes" && button("", () => changeDate(stored), "Change date"),
    downloadButton(
      { name: kind === "pieces" ? stored.file_name : downloadName(stored), get: () => backend.file(kind, stored.id) },
      kind === "classes" ? "Download the zip" : "Download",
    ),
    kind === "takes" &&
      downloadButton(
        { name: `${stored.name}.html`, get: () => backend.result({ take: stored.id }) },
        "Download report",
      ),
    ...more,
    button("", remove, "Delete"),
  );
  const menu = html("details", "menu", opener, items);
  const close = () => {
    menu.open = false;
    opener.focus();
  };
  // First, so that a dialog gives the focus back to the opener.
  items.addEventListener("click", close, { capture: true });
  // Safari gives a clicked button no focus, so the menu would close before the click.
  items.onmousedown = (event) => event.preventDefault();
  menu.onkeydown = (event) => (event.key === "Escape" && menu.open ? close() : undefined);
  menu.addEventListener("focusout", (event) => {
    menu.open &&= menu.contains(/** @type {Node | null} */ (event.relatedTarget));
  });
  return menu;
}
