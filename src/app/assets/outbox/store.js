// The browser's own copy of each take that the back end does not have yet.
//
// A take is one record under its key, and its sound or notes are further records under `[key, number]`, so that
// storing the latest moment costs the same however long the take is. They hold bytes, as Safari's private
// windows refuse a Blob.

import { midiFile } from "../capture/midi-file.js";

/** @typedef {{key: string, piece: string, query: string, time: number}} About */
/** @typedef {About & {name: string, seconds: number, isWhole: boolean}} Head */
/** @typedef {{key: [string, number], bytes: ArrayBuffer}} Chunk */
/**
 * `cutAt` is how many seconds there are of a take whose page closed while it was played.
 * @typedef {About & {file: File, cutAt?: number}} Unsent
 */

const STORE = "unsent";

/** Safari has been known never to answer. */
const OPENING_MILLISECONDS = 5000;

/** @type {Promise<IDBDatabase> | null} */
let connection = null;

/** Tells other tabs that a take has come or gone. */
const otherTabs = new BroadcastChannel("unsent takes");

/** @returns {Promise<IDBDatabase>} */
function connect() {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("notegrade", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "key" });
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      opening.result.onversionchange = () => opening.result.close();
      resolve(opening.result);
    };
    setTimeout(() => reject(new Error("The browser's storage does not answer.")), OPENING_MILLISECONDS);
  });
}

/**
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<T>} work Gives the request whose result is wanted.
 * @returns {Promise<T>}
 */
async function transact(mode, work) {
  try {
    connection ??= connect();
    const transaction = (await connection).transaction(STORE, mode);
    const request = work(transaction.objectStore(STORE));
    // Otherwise it waits for one more word from a page that may be closing.
    transaction.commit();
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    // A phone drops the connections of a page that has been in the background.
    connection = null;
    throw error;
  }
}

/** @param {string} key */
const chunksOf = (key) => IDBKeyRange.bound([key, 0], [key, Infinity]);

/**
 * @param {string} name
 * @param {BlobPart[]} parts As a capture gave them.
 */
export function takeFile(name, parts) {
  return new File(name.endsWith(".mid") ? midiFile(new Blob(parts)) : parts, name);
}

/**
 * @param {Head} head
 * @param {number} number Zero for the first chunk, and greater for each one after.
 * @param {ArrayBuffer} bytes
 */
export async function storeChunk(head, number, bytes) {
  await transact("readwrite", (store) => {
    store.put({ key: [head.key, number], bytes });
    return store.put(head);
  });
  if (number === 0) otherTabs.postMessage(null);
}

/** @param {string} key */
export async function removeTake(key) {
  await transact("readwrite", (store) => {
    store.delete(chunksOf(key));
    return store.delete(key);
  });
  otherTabs.postMessage(null);
}

/** @param {string} key */
export async function hasTake(key) {
  return (await transact("readonly", (store) => store.count(key))) > 0;
}

/**
 * @param {string} key
 * @returns {Promise<Unsent | undefined>}
 */
export async function readTake(key) {
  /** @type {unknown} */
  const found = await transact("readonly", (store) => store.get(key));
  const head = /** @type {Head | Unsent | undefined} */ (found);
  // Earlier releases stored the whole file.
  if (!head || "file" in head) return head;
  /** @type {unknown} */
  const chunks = await transact("readonly", (store) => store.getAll(chunksOf(key)));
  const parts = /** @type {Chunk[]} */ (chunks).map(({ bytes }) => bytes);
  return { ...head, file: takeFile(head.name, parts), cutAt: head.isWhole ? undefined : head.seconds };
}

export async function storedKeys() {
  // Every text sorts before every array.
  return (await transact("readonly", (store) => store.getAllKeys(IDBKeyRange.upperBound([])))).map(String);
}

/** @param {() => void} listener */
export function onChangeElsewhere(listener) {
  otherTabs.addEventListener("message", listener);
}
