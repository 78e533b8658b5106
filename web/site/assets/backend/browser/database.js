// The library's IndexedDB database: opening it, and transactions that happen whole or not at all.

/** @import {Tables} from "./tables.js" */
import { BackendError } from "../error.js";

const NAME = "notegrade-library";

/** A later version adds a step to `upgrade`, and never changes an earlier one. */
const VERSION = 1;

/** There a transaction with several blobs now and then never ends, so it gets bytes, up to what memory allows. */
const IS_WEBKIT = navigator.vendor.startsWith("Apple");
const MAX_COPIED_BYTES = 128 << 20;

/** @type {(keyof Tables)[]} */
export const TABLES = ["records", "files", "first_reports", "later_reports", "results", "class_results"];

/** @type {Record<string, string>} */
const TROUBLES = {
  VersionError:
    "The library in this browser is from a newer notegrade, and was left as it is. Close notegrade's other tabs, " +
    "connect to the internet, and open it again.",
  QuotaExceededError:
    "This browser has no more room for notegrade, so this was not saved. Back up, delete some takes or films, and try again.",
};

/** @param {unknown} error */
function explained(error) {
  if (error instanceof BackendError) return error;
  const { name, message } = error instanceof Error ? error : new Error("no reason was given");
  const words = `This browser cannot use its storage (${message}). Allow this site to store data, or leave private browsing, and try again.`;
  return new BackendError(TROUBLES[name] ?? words, { isTemporary: true });
}

/**
 * @param {IDBDatabase} database
 * @param {number} from
 */
function upgrade(database, from) {
  if (from < 1) {
    database.createObjectStore("records").createIndex("piece", "piece");
    for (const table of ["files", "first_reports", "later_reports", "results", "class_results"])
      database.createObjectStore(table);
  }
}

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function answerTo(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** A transaction. Between its calls, nothing else may be awaited. */
export class Transaction {
  #inner;

  /** @param {IDBTransaction} inner */
  constructor(inner) {
    this.#inner = inner;
  }

  /**
   * @template {keyof Tables} Name
   * @param {Name} table
   * @param {string} id
   */
  get(table, id) {
    return /** @type {Promise<Tables[Name] | undefined>} */ (answerTo(this.#inner.objectStore(table).get(id)));
  }

  /**
   * @param {keyof Tables} table
   * @param {string} id
   */
  async has(table, id) {
    return (await answerTo(this.#inner.objectStore(table).count(id))) > 0;
  }

  /** @param {string} [piece] Only the takes and classes of this one. */
  records(piece) {
    const all = this.#inner.objectStore("records");
    /** @type {Promise<unknown>} */
    const found = answerTo(piece === undefined ? all.getAll() : all.index("piece").getAll(piece));
    return /** @type {Promise<Tables["records"][]>} */ (found);
  }

  /**
   * @template {keyof Tables} Name
   * @param {Name} table
   * @param {string} id
   * @param {Tables[Name]} value
   */
  put(table, id, value) {
    this.#inner.objectStore(table).put(value, id);
  }

  /**
   * @param {keyof Tables} table
   * @param {string} id
   */
  delete(table, id) {
    this.#inner.objectStore(table).delete(id);
  }
}

/**
 * Each has a connection of its own. So none stands in the way of a newer version in another tab, and none
 * is lost while a phone has the page asleep.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(transaction: Transaction) => Promise<T>} work
 * @returns {Promise<T>}
 */
async function transact(mode, work) {
  const opening = indexedDB.open(NAME, VERSION);
  opening.onupgradeneeded = ({ oldVersion }) => upgrade(opening.result, oldVersion);
  const database = await answerTo(opening);
  const inner = database.transaction(TABLES, mode, { durability: "strict" });
  database.close();
  /** @type {Promise<void>} */
  const ended = new Promise((resolve, reject) => {
    inner.oncomplete = () => resolve();
    inner.onabort = () => reject(inner.error);
  });
  const done = work(new Transaction(inner)).catch((/** @type {unknown} */ error) => {
    if (inner.error) throw inner.error;
    inner.onabort = null;
    try {
      inner.abort();
    } catch {
      // It had ended already.
    }
    throw error;
  });
  return (await Promise.all([done, ended]))[0];
}

/**
 * @template T
 * @param {(transaction: Transaction) => Promise<T>} work
 */
export const read = (work) => transact("readonly", work).catch((error) => Promise.reject(explained(error)));

/**
 * It is on the disk when this is over.
 * @template T
 * @param {(transaction: Transaction, storable: (file: Blob) => Blob | ArrayBuffer) => Promise<T>} work
 * @param {Blob[]} [files] Those that it is going to store.
 * @returns {Promise<T>}
 */
export async function write(work, files = []) {
  /** @param {Map<Blob, ArrayBuffer>} copies */
  const attempt = (copies) => transact("readwrite", (inner) => work(inner, (file) => copies.get(file) ?? file));
  const asBytes = async () => {
    const copies = files.map(async (file) => /** @type {const} */ ([file, await file.arrayBuffer()]));
    return attempt(new Map(await Promise.all(copies)));
  };
  /** @param {unknown} error Safari's private windows store bytes, but no blobs. */
  const orAsBytes = (error) =>
    files.length && error instanceof DOMException && !(error.name in TROUBLES) ? asBytes() : Promise.reject(error);
  const isSmall = files.reduce((sum, { size }) => sum + size, 0) <= MAX_COPIED_BYTES;
  const done = IS_WEBKIT && isSmall ? asBytes() : attempt(new Map()).catch(orAsBytes);
  return done.catch((error) => Promise.reject(explained(error)));
}
