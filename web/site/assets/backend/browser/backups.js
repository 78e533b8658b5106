// Making a backup of the library, and restoring one.

/** @import {Adding} from "../interface.js" */
/** @import {Holding} from "./backup-work.js" */
import { checkFile } from "../checks.js";
import { read, write } from "./database.js";
import { lanes } from "./lanes.js";
import { blobOf, recordIn } from "./library.js";
import { askToPersist } from "./room.js";

/** @returns {Promise<Holding[]>} */
function holdings() {
  return read(async (store) => {
    const records = (await store.records()).sort((a, b) => a.added - b.added);
    /** @type {Holding[]} */
    const all = [];
    // One by one, as a file that is stored as bytes is in memory until it is a blob.
    for (const record of records) {
      const [content, first] = [await store.get("files", record.id), await store.get("first_reports", record.id)];
      all.push({ record, file: content ? blobOf(content) : null, first });
    }
    return all;
  });
}

/** @param {Adding} how */
export async function backUp({ onProgress }) {
  return lanes.backups.run("backUp", await holdings(), { fileName: "", onProgress });
}

/**
 * @param {File} file
 * @param {Adding} how
 */
export async function restore(file, { onProgress }) {
  await checkFile(file);
  const input = { file, library: await holdings() };
  const { changes, restored } = await lanes.backups.run("planRestore", input, { fileName: file.name, onProgress });
  await write(
    async (store, storable) => {
      const start = Date.now() - changes.length;
      for (const [index, { record, file, first, result }] of changes.entries()) {
        // Another tab may have deleted it meanwhile.
        if (record.piece !== null) await recordIn(store, "pieces", record.piece);
        const added = (await store.get("records", record.id))?.added ?? start + index;
        store.put("records", record.id, { ...record, added });
        if (file) store.put("files", record.id, storable(file));
        if (first) store.put("first_reports", record.id, first);
        if (result) store.put("results", record.id, result);
      }
    },
    changes.flatMap(({ file }) => file ?? []),
  );
  askToPersist();
  return restored;
}
