// Takes that were recorded here. Each stays in the browser until the back end has stored it.

/** @import {Task} from "../types.js" */
import { BackendError } from "../backend/error.js";
import { backend } from "../backend/index.js";
import { button, html, icon, messageOf, named } from "../dom.js";
import { LIBRARY_LINK, takeLink } from "../links.js";
import { taskOfQuery, taskQuery } from "../task.js";
import { confirmThen, refresh } from "./menu.js";

/**
 * As it is stored, by this release and by earlier ones.
 * @typedef {{key: string, piece: string, query: string, time: number, file: File}} Unsent
 */

const RETRY_MILLISECONDS = 5000;
const DRAFT_MILLISECONDS = 2000;

/**
 * The row of each take that is waiting, by its key.
 * @type {Map<string, HTMLElement>}
 */
const rows = new Map();

/**
 * The takes that would go with the page.
 * @type {Set<string>}
 */
const unsafe = new Set();

/** @type {Set<string>} */
const sending = new Set();

/**
 * @template T
 * @param {(store: IDBObjectStore) => IDBRequest<T>} work
 * @returns {Promise<T>}
 */
function inStore(work) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("notegrade", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("unsent", { keyPath: "key" });
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("unsent", "readwrite");
      const request = work(transaction.objectStore("unsent"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

/** @param {{key: string}} take */
async function forget({ key }) {
  unsafe.delete(key);
  rows.get(key)?.remove();
  rows.delete(key);
  await inStore((store) => store.delete(key)).catch(() => {});
}

/** @param {Unsent} take Its key makes sure that it is kept once, however often it is sent. */
async function send(take) {
  const id = await backend.addTake(take.piece, take.file, {
    task: taskOfQuery(take.query),
    key: take.key,
    time: take.time,
  });
  await forget(take);
  return id;
}

/** @param {Unsent} take Gives its id, or null if it has to wait. */
async function sendOrHold(take) {
  try {
    return await send(take);
  } catch (error) {
    hold(take, error);
    return null;
  }
}

/** @param {Unsent} take */
async function retry(take) {
  if (sending.has(take.key)) return;
  sending.add(take.key);
  const id = await sendOrHold(take);
  if (id) {
    const link = html("a", { href: takeLink(id), className: "button" }, "See how it went");
    const row = html(
      "div",
      "unsent sent",
      html("p", {}, named(take.file.name), " is now saved."),
      link,
      button("quiet", () => {}, "Close"),
    );
    row.onclick = () => row.remove();
    element("#outbox").append(row);
    // The list of pieces counts their takes.
    if (location.hash.length <= LIBRARY_LINK.length) refresh();
  }
  sending.delete(take.key);
}

/** @param {Unsent} take */
function rowFor(take) {
  const question = {
    title: ["Discard this take?"],
    body: html("p", {}, "It is not saved anywhere else."),
    verb: "Discard",
    classes: "danger",
  };
  const download = html(
    "a",
    { className: "button", href: URL.createObjectURL(take.file), download: take.file.name },
    icon("download"),
    "Download",
  );
  const discard = button("quiet", () => confirmThen(question, () => forget(take)), "Discard");
  const row = html(
    "div",
    "unsent",
    html("p"),
    button("", () => retry(take), "Try again"),
    download,
    discard,
  );
  rows.set(take.key, row);
  element("#outbox").append(row);
  return row;
}

/**
 * @param {Unsent} take
 * @param {unknown} error
 */
function hold(take, error) {
  const isNew = !rows.has(take.key);
  const words = (rows.get(take.key) ?? rowFor(take)).children[0];
  const text = `${take.file.name} is not saved yet, and is kept ${unsafe.has(take.key) ? "while this page is open" : "in this browser"}. ${messageOf(error)}`;
  if (words.textContent !== text) words.textContent = text;
  if (isNew && error instanceof BackendError && error.isTemporary) keepTrying(take);
}

/** @param {Unsent} take */
async function keepTrying(take) {
  await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  if (rows.has(take.key)) await retry(take);
  if (rows.has(take.key)) keepTrying(take);
}

/** A take that is still being played. It is stored now and then, so that it outlives a closed page. */
export class Draft {
  /**
   * @param {{piece: string, task: Task, name: string}} about
   * @param {() => Blob | null} soFar
   */
  constructor({ piece, task, name }, soFar) {
    const time = Date.now();
    this.key = crypto.randomUUID();
    /** @returns {Unsent | null} */
    this.read = () => {
      const content = soFar();
      return content && { key: this.key, piece, query: taskQuery(task), time, file: new File([content], name) };
    };
    // The lock tells other pages that this one is still at work on it.
    this.release = () => {};
    const ended = new Promise((resolve) => {
      this.release = () => resolve(null);
    });
    navigator.locks.request(this.key, () => ended).catch(() => {});
    const storeSoon = () => {
      // All of it is written each time, so a long take is stored less often.
      const delay = Math.max(DRAFT_MILLISECONDS, (Date.now() - time) / 20);
      this.timer = setTimeout(() => {
        this.store(this.read());
        storeSoon();
      }, delay);
    };
    this.timer = 0;
    storeSoon();
  }

  /** @param {Unsent | null} take */
  async store(take) {
    return (
      take !== null &&
      inStore((store) => store.put(take)).then(
        () => true,
        () => false,
      )
    );
  }

  /** Gives the take's id, or null if it has to wait or nothing was played. */
  async save() {
    clearTimeout(this.timer);
    const take = this.read();
    unsafe.add(this.key);
    if (!take || (await this.store(take))) unsafe.delete(this.key);
    const id = take && (await sendOrHold(take));
    this.release();
    return id;
  }

  async discard() {
    clearTimeout(this.timer);
    await forget(this);
    this.release();
  }
}

/** Sends what an earlier visit could not. */
export async function openOutbox() {
  addEventListener("beforeunload", (event) => unsafe.size && event.preventDefault());
  const keys = await inStore((store) => store.getAllKeys()).catch(() => []);
  for (const key of keys) {
    // This waits for as long as another page is recording that take, and then finds it sent or left.
    navigator.locks.request(String(key), async () => {
      /** @type {unknown} */
      const take = await inStore((store) => store.get(key));
      if (take) await retry(/** @type {Unsent} */ (take));
    });
  }
}
