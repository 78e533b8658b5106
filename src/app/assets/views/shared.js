// Files that another app has shared to this one. They wait until the user says what they are.

/** @import {ListedPiece, View, Visit} from "../types.js" */
import { backend } from "../backend/index.js";
import { button, explaining, html, named, notice, present, singly } from "../dom.js";
import { LIBRARY_LINK, SHARED_LINK, classLink, practiceLink, progressLink, takeLink } from "../links.js";
import { isBackup, restoredWords } from "../parts/backup.js";
import { timePlayed } from "../parts/dated.js";
import { sendEach } from "../parts/files.js";
import { counted } from "../words.js";

/** For the library, while any files wait. */
export async function sharedReminder() {
  const { length } = await backend.sharedFiles().catch(() => []);
  if (!length) return null;
  return html(
    "p",
    {},
    html("a", { className: "button", href: SHARED_LINK }, `${counted(length, "shared file")} to add`),
  );
}

/**
 * @param {File} file
 * @param {() => Promise<void>} forget
 * @returns {View}
 */
function sharedBackupView(file, forget) {
  const leave = () => forget().then(() => location.replace(LIBRARY_LINK));
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  const restore = singly(() =>
    explaining(places.trouble, async () => {
      places.status.textContent = "Restoring…";
      const restored = await backend.restore(file, {}).finally(() => places.status.replaceChildren());
      await forget();
      places.status.textContent = restoredWords(restored);
      actions.replaceChildren(html("a", { className: "button primary", href: LIBRARY_LINK }, "Your pieces"));
    }),
  );
  const actions = html(
    "p",
    "row",
    button("primary", () => restore(null), "Restore"),
    button("quiet", leave, "Do not restore"),
  );
  const content = [
    html("h1", {}, "A backup was shared"),
    html("p", {}, named(file.name)),
    actions,
    places.status,
    places.trouble,
  ];
  return { title: "A shared backup", content };
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function sharedView({ signal }) {
  const pieces = await backend.pieces();
  let shared = await backend.sharedFiles();
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  const names = html("ul");
  const list = () => names.replaceChildren(...shared.map(({ file }) => html("li", {}, named(file.name))));
  /** @param {File} file */
  const forget = async (file) => {
    await shared.find((one) => one.file === file)?.forget();
    shared = shared.filter((one) => one.file !== file);
    list();
  };
  const addTo = singly(async (/** @type {ListedPiece | null} */ piece) => {
    const files = shared.map(({ file }) => file);
    const isClass = files.every(({ name }) => /\.zip$/i.test(name));
    const kind = !piece ? "pieces" : isClass ? "classes" : "takes";
    const ids = await sendEach(kind, files, places, async (file, onProgress) => {
      const id = await (!piece
        ? backend.addPiece(file, { onProgress })
        : isClass
          ? backend.addClass(piece.id, file, { task: {}, onProgress })
          : backend.addTake(piece.id, file, { task: {}, onProgress, time: await timePlayed(file) }));
      await forget(file);
      return id;
    });
    if (shared.length || signal.aborted) return;
    const one = { pieces: practiceLink, takes: takeLink, classes: classLink }[kind];
    location.replace(ids.length === 1 ? one(ids[0]) : piece && !isClass ? progressLink(piece.id) : LIBRARY_LINK);
  });
  const dismiss = async () => {
    for (const { file } of shared) await forget(file);
    location.replace(LIBRARY_LINK);
  };
  /** @param {ListedPiece} piece */
  const card = (piece) =>
    html(
      "li",
      {},
      html("button", { className: "card", onclick: () => addTo(piece) }, html("strong", {}, named(piece.name))),
    );
  list();
  const [backup] = shared.filter(({ file }) => isBackup(file));
  if (backup) return sharedBackupView(backup.file, () => forget(backup.file));
  const content = shared.length
    ? present([
        html("h1", {}, "Shared with notegrade"),
        names,
        places.status,
        places.trouble,
        pieces.length > 0 &&
          html(
            "section",
            {},
            html("h2", {}, "If it is playing, which piece is it?"),
            html("ul", "cards", ...pieces.map(card)),
          ),
        html(
          "p",
          "row",
          button("primary", () => addTo(null), "Add as a piece"),
          button("quiet", dismiss, "Do not add"),
        ),
      ])
    : [html("div", "empty", html("h1", {}, "No shared file is waiting"))];
  return { title: "Shared files", content };
}
