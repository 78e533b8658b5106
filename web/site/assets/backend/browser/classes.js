// Grading a class's zip, and telling how far that is.

/** @import {ClassDetails} from "../generated/messages.js" */
import { messageOf } from "../../dom.js";
import { BackendError } from "../error.js";
import { read, write } from "./database.js";
import { WorkError, lanes } from "./lanes.js";
import { alone, blobOf, original, recordIn, workOf } from "./library.js";

/** @typedef {{done: number, total: number, error: string | null}} Status */

/**
 * The classes that are being graded, and those whose failure is still to be told.
 * @type {Map<string, Status>}
 */
const statuses = new Map();

/**
 * A panic ends the worker. The class is then begun again without the take that it had reached.
 * @param {string} id
 * @param {Status} status
 */
async function results(id, status) {
  const zip = await original("classes", id);
  const piece = await original("pieces", zip.record.piece ?? "");
  const deleted = new AbortController();
  /** @param {{done: number, total: number}} news */
  const onProgress = async (news) => {
    Object.assign(status, news);
    if (!(await read((store) => store.has("records", id)).catch(() => true))) deleted.abort();
  };
  /** @type {number[]} */
  const faulty = [];
  for (;;) {
    try {
      const how = { fileName: zip.record.file_name, onProgress, signal: deleted.signal };
      return await lanes.classes.run("gradeClass", { piece, zip, faulty }, how);
    } catch (error) {
      const isOneTakes = status.done < status.total && !faulty.includes(status.done);
      if (!(error instanceof WorkError && error.isPanic && !error.isTemporary && isOneTakes)) throw error;
      faulty.push(status.done);
    }
  }
}

/**
 * @param {string} id
 * @param {Status} status
 */
async function grade(id, status) {
  if (await read((store) => store.has("class_results", id))) return;
  const { reports, files } = await results(id, status);
  await write(
    async (store, storable) => {
      await recordIn(store, "classes", id);
      store.put("class_results", id, { reports, files: files.map(([path, file]) => [path, storable(file)]) });
    },
    files.map(([, file]) => file),
  );
}

/** @param {string} id Starts its grading, unless that is in hand. A failure is told once, and then tried again. */
function watch(id) {
  const known = statuses.get(id);
  if (known?.error) statuses.delete(id);
  if (known) return known;
  /** @type {Status} */
  const status = { done: 0, total: 0, error: null };
  statuses.set(id, status);
  alone(id, () => grade(id, status)).then(
    () => statuses.delete(id),
    (error) => Object.assign(status, { error: messageOf(error) }),
  );
  return status;
}

/**
 * @param {string} id
 * @returns {Promise<ClassDetails>}
 */
export async function classDetails(id) {
  const [record, kept] = await read((store) =>
    Promise.all([recordIn(store, "classes", id), store.get("class_results", id)]),
  );
  const status = kept ? { done: 0, total: 0, error: null } : watch(id);
  return { ...workOf(record), ...status, is_graded: Boolean(kept), reports: kept?.reports ?? [] };
}

/**
 * @param {string} id
 * @param {string} path
 */
export async function classResult(id, path) {
  const kept = await read((store) => store.get("class_results", id));
  const found = kept?.files.find((file) => file[0] === path);
  if (found) return blobOf(found[1]);
  throw new BackendError("the class has no such result; it may have been deleted", { isTemporary: false });
}
