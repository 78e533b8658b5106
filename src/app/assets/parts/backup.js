// Saving the whole library as one file, and merging such a file into it.

/** @import {Restored} from "../types.js" */
import { backend } from "../backend/index.js";
import { button, explaining, html, notice } from "../dom.js";
import { counted } from "../words.js";
import { saveFile } from "./download.js";

const ENDING = ".notegrade";

/** @param {File} file */
export const isBackup = (file) => file.name.toLowerCase().endsWith(ENDING);

/** @param {string[]} items */
const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** @param {Restored} restored */
export function restoredWords({ pieces, takes, classes, mended, already_there }) {
  const added = [
    ...(pieces ? [counted(pieces, "piece")] : []),
    ...(takes ? [counted(takes, "take")] : []),
    ...(classes ? [`${classes} ${classes === 1 ? "class" : "classes"}`] : []),
  ];
  if (!added.length && !mended)
    return already_there ? "All that is in that backup is here already." : "That backup is empty.";
  return [
    added.length && `Restored ${listed(added)}.`,
    mended && `Mended ${counted(mended, "item")} that had lost a name, a file or a first report.`,
    already_there && `${counted(already_there, "item")} in it ${already_there === 1 ? "was" : "were"} here already.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function todaysName() {
  const now = new Date();
  const date = [now.getFullYear(), now.getMonth() + 1, now.getDate()].map((part) => String(part).padStart(2, "0"));
  return `library-${date.join("-")}${ENDING}`;
}

/** @param {() => Promise<unknown>} showLibrary Shows it again, as a restore has left it. */
export function backupPart(showLibrary) {
  const [status, trouble] = [html("p", { className: "status", role: "status" }), notice()];

  /**
   * One at a time.
   * @param {string} doing
   * @param {(onProgress: (share: number) => void) => Promise<string>} work Gives what to say then.
   */
  const run = async (doing, work) => {
    if (controls.ariaBusy) return;
    /** @param {number} share */
    const show = (share) => {
      status.textContent = share > 0 && share < 1 ? `${doing}: ${Math.floor(100 * share)}%` : `${doing}…`;
    };
    let said = "";
    controls.ariaBusy = "true";
    show(0);
    element.scrollIntoView({ block: "nearest" });
    await explaining(trouble, async () => {
      said = await work(show);
    });
    status.textContent = said;
    controls.ariaBusy = null;
    // The new pieces may have pushed it off the screen.
    element.scrollIntoView({ block: "nearest" });
  };
  const backUp = () =>
    run("Backing up", async (onProgress) => {
      const name = todaysName();
      saveFile(await backend.backUp({ onProgress }), name);
      return `The backup is ${name}. Once it has been saved, keep a copy on another device.`;
    });
  /** @param {File} file */
  const restore = (file) =>
    run(`Restoring ${file.name}`, async (onProgress) => {
      const restored = await backend.restore(file, { onProgress });
      await showLibrary().catch(() => {});
      return restoredWords(restored);
    });

  // No `accept`, as a phone would then grey out a file whose ending it does not know.
  const input = html("input", { type: "file", hidden: true });
  input.onchange = () => {
    const file = input.files?.[0];
    input.value = "";
    if (file) restore(file);
  };
  const controls = html(
    "div",
    "row",
    button("if-any", backUp, "Back up"),
    button("", () => input.click(), "Restore"),
  );
  const about =
    "A backup is one file with all your pieces, takes and classes. Restoring one adds what is not here, and removes nothing.";
  const element = html(
    "section",
    { className: "backup", ariaLabel: "Backup" },
    html("p", "faint small if-any", about),
    html("p", "faint small if-none", "Have a backup from before, or from another device?"),
    controls,
    input,
    status,
    trouble,
  );
  return { element, restore };
}
