// Sending the takes that were recorded here. Each stays in the browser until the back end has stored it.
//
// Any tab may send any of them, under the lock that is named by the take's key. That key also makes the back end
// keep it once, however often it is sent.

/** @import {Unsent} from "./store.js" */
import { BackendError } from "../backend/error.js";
import { backend } from "../backend/index.js";
import { messageOf } from "../dom.js";
import { LIBRARY_LINK } from "../links.js";
import { refresh } from "../parts/menu.js";
import { taskOfQuery } from "../task.js";
import { clock } from "../words.js";
import { WaitingBanner, announce } from "./banners.js";
import { hasTake, onChangeElsewhere, readTake, removeTake, storedKeys } from "./store.js";

const RETRY_MILLISECONDS = 5000;

/**
 * The takes that could not be sent, by their keys.
 * @type {Map<string, {take: Unsent, banner: WaitingBanner, timer?: number}>}
 */
const waiting = new Map();

/**
 * The takes that would go with this page, each with what frees its lock. The page keeps that meanwhile, or
 * another tab could send the start of the take in place of the whole.
 * @type {Map<string, () => void>}
 */
const unstored = new Map();

/** @type {Set<string>} */
const attempted = new Set();

/** @param {Unsent} take */
function send({ piece, file, query, key, time }) {
  return backend.addTake(piece, file, { task: taskOfQuery(query), key, time });
}

/** @param {string} key */
function stopWaiting(key) {
  clearTimeout(waiting.get(key)?.timer);
  waiting.get(key)?.banner.remove();
  waiting.delete(key);
}

/** @param {string} key */
async function forget(key) {
  const free = unstored.get(key);
  unstored.delete(key);
  stopWaiting(key);
  await removeTake(key).catch(() => {});
  free?.();
}

/**
 * @param {string} key
 * @param {() => Promise<void>} work Waits for as long as another tab records or sends that take.
 */
async function withLock(key, work) {
  await (unstored.has(key) ? work() : navigator.locks.request(key, work));
}

/**
 * @param {Unsent} take
 * @param {unknown} error
 */
function hold(take, error) {
  const { key, file } = take;
  const actions = { retry: () => attempt(key), discard: () => withLock(key, () => forget(key)) };
  const held = waiting.get(key) ?? { take, banner: new WaitingBanner(file, actions) };
  waiting.set(key, held);
  const place = unstored.has(key) ? "only while this page is open" : "in this browser";
  held.banner.say(`${file.name} is not saved yet, and is kept ${place}.\n${messageOf(error)}`);
  clearTimeout(held.timer);
  if (error instanceof BackendError && error.isTemporary) held.timer = setTimeout(actions.retry, RETRY_MILLISECONDS);
}

/** @param {string} key Gives nothing if another tab has sent or discarded that take. */
async function find(key) {
  const known = waiting.get(key)?.take;
  if (!known) return readTake(key).catch(() => undefined);
  return unstored.has(key) || (await hasTake(key).catch(() => true)) ? known : undefined;
}

/**
 * @param {Unsent} take
 * @param {string} id
 */
function tellOfArrival({ file, cutAt }, id) {
  const cut = cutAt !== undefined && ` was cut off when its page closed. Its first ${clock(cutAt)}`;
  announce(file.name, `${cut || ""} is now saved.`, id);
  // The list of pieces counts their takes.
  if (location.hash.length <= LIBRARY_LINK.length) refresh();
}

/** @param {string} key */
async function attempt(key) {
  if (attempted.has(key)) return;
  attempted.add(key);
  await withLock(key, async () => {
    const take = await find(key);
    if (!take) return stopWaiting(key);
    const id = await send(take).catch((error) => hold(take, error));
    if (!id) return;
    await forget(key);
    tellOfArrival(take, id);
  }).finally(() => attempted.delete(key));
}

/**
 * Sends a take that has just ended, without waiting for the browser's store.
 * @param {Unsent} take
 * @param {{stored: Promise<boolean>, free: () => void}} draft Whether all of it got there, and what frees its lock.
 * @returns {Promise<string | null>} Its id, or null if it has to wait.
 */
export async function deliver(take, { stored, free }) {
  unstored.set(take.key, free);
  // An attempt that this page has begun stands behind the page's own lock, and must not hold up the next.
  attempted.delete(take.key);
  const settled = stored.then((isStored) => isStored && unstored.delete(take.key));
  try {
    const id = await send(take);
    unstored.delete(take.key);
    settled.then(() => forget(take.key)).then(free);
    return id;
  } catch (error) {
    if (await settled) free();
    hold(take, error);
    return null;
  }
}

async function attemptAll() {
  const stored = await storedKeys().catch(() => []);
  // One that is still on its first way is this page's own, and so has no lock to wait for.
  for (const key of new Set([...stored.filter((key) => !unstored.has(key)), ...waiting.keys()])) attempt(key);
}

/** Sends what an earlier visit could not, and from then on what another tab leaves behind. */
export function openOutbox() {
  addEventListener("beforeunload", (event) => unstored.size && event.preventDefault());
  document.addEventListener("visibilitychange", () => document.hidden || attemptAll());
  onChangeElsewhere(attemptAll);
  attemptAll();
}
