// Adding, finding, renaming and deleting pieces, takes and classes.

/** @import {ListedPiece, Rename, StoredFile, Task, Work} from "../generated/messages.js" */
/** @import {AddingWork, Kind} from "../interface.js" */
/** @import {Transaction} from "./database.js" */
/** @import {Original} from "./messages.js" */
/** @import {Content, LibraryRecord} from "./tables.js" */
import { checkFile } from "../checks.js";
import { BackendError } from "../error.js";
import { TABLES, read, write } from "./database.js";
import { lanes } from "./lanes.js";
import { askToPersist } from "./room.js";

/** @type {Record<Kind, LibraryRecord["kind"]>} */
const NOUNS = { pieces: "piece", takes: "take", classes: "class" };

/** @param {Content} content */
export const blobOf = (content) => (content instanceof Blob ? content : new Blob([content]));

/**
 * @param {LibraryRecord} record
 * @returns {StoredFile}
 */
export const storedFile = ({ id, name, file_name, time }) => ({ id, name, file_name, time });

/**
 * @param {LibraryRecord} record Its task has been through Rust, and so has all its fields.
 * @returns {Work}
 */
export const workOf = (record) => ({
  ...storedFile(record),
  piece: record.piece ?? "",
  task: /** @type {Task} */ (record.task),
});

/**
 * @param {Transaction} store
 * @param {Kind} kind
 * @param {string} id
 */
export async function recordIn(store, kind, id) {
  const record = await store.get("records", id);
  if (record?.kind === NOUNS[kind]) return record;
  throw new BackendError(`there is no such ${NOUNS[kind]}; it may have been deleted`, { isTemporary: false });
}

/**
 * @param {Kind} kind
 * @param {string} id
 * @returns {Promise<Original>}
 */
export function original(kind, id) {
  return read(async (store) => {
    const [record, content] = [await recordIn(store, kind, id), await store.get("files", id)];
    if (content) return { record, file: blobOf(content) };
    throw new BackendError(`${record.file_name}: the browser has lost this file; restore a backup, or add it again`, {
      isTemporary: false,
    });
  });
}

/**
 * The earliest first.
 * @param {Transaction} store
 * @param {Kind} kind
 * @param {string} piece
 */
export async function worksIn(store, kind, piece) {
  await recordIn(store, "pieces", piece);
  const records = (await store.records(piece)).filter((record) => record.kind === NOUNS[kind]);
  return records.sort((a, b) => a.time - b.time || a.added - b.added);
}

/** @returns {Promise<ListedPiece[]>} The most recently used first. */
export async function listPieces() {
  const records = (await read((store) => store.records())).sort((a, b) => b.added - a.added);
  const pieces = records
    .filter(({ kind }) => kind === "piece")
    .map((piece) => {
      const times = records.filter((of) => of.kind === "take" && of.piece === piece.id).map(({ time }) => time);
      const played = times.length ? times.reduce((a, b) => Math.max(a, b)) : null;
      return { ...storedFile(piece), takes: times.length, played };
    });
  /** @param {ListedPiece} piece */
  const used = ({ time, played }) => Math.max(time, played ?? 0);
  return pieces.sort((a, b) => used(b) - used(a));
}

function newId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * Keeps a file if it can be read as what it is added as. Gives its id once it is on the disk.
 * @param {Kind} kind
 * @param {string | null} piece The one that it is of, unless it is a piece itself.
 * @param {File} file
 * @param {Partial<AddingWork>} how
 */
export async function add(kind, piece, file, { task = {}, key, time = Date.now(), onProgress }) {
  await checkFile(file, kind);
  const input = {
    id: newId(),
    kind: NOUNS[kind],
    piece: piece === null ? null : await original("pieces", piece),
    file,
    task,
    key: key ?? null,
    time: Math.round(Math.max(0, Math.min(time, Date.now()))),
  };
  const lane = kind === "takes" ? lanes.takes : lanes.score;
  const record = await lane.run("admit", input, { fileName: file.name, onProgress });
  // Stored as itself, a file that the user chose might be only a way back to where it lies.
  const content = file.slice();
  /** @type {(store: Transaction, storable: (file: Blob) => Content) => Promise<string>} */
  const keep = async (store, storable) => {
    const others = piece === null ? null : await worksIn(store, kind, piece);
    const earlier = others?.find((other) => other.key !== null && other.key === record.key);
    if (earlier) return earlier.id;
    store.put("files", record.id, storable(content));
    store.put("records", record.id, { ...record, added: Date.now() });
    return record.id;
  };
  const id = await write(keep, [content]);
  askToPersist();
  return id;
}

/**
 * @param {Kind} kind
 * @param {string} id
 * @param {Rename} change
 */
export async function rename(kind, id, change) {
  const stored = storedFile(await read((store) => recordIn(store, kind, id)));
  const changed = await lanes.score.run("rename", { stored, change }, { fileName: stored.file_name });
  await write(async (store) => store.put("records", id, { ...(await recordIn(store, kind, id)), ...changed }));
  return changed;
}

/**
 * A piece takes its takes and classes with it.
 * @param {Kind} kind
 * @param {string} id
 */
export function remove(kind, id) {
  return write(async (store) => {
    for (const record of [await recordIn(store, kind, id), ...(await store.records(id))])
      for (const table of TABLES) store.delete(table, record.id);
  });
}

/**
 * Runs `work` while no other call, in this tab or another, is at work on the same id.
 * @template T
 * @param {string} id
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function alone(id, work) {
  // A page that did not come by HTTPS has no locks, and at worst does the work twice.
  return navigator.locks ? await navigator.locks.request(`notegrade grading ${id}`, work) : work();
}
