// A take that is still being played. Each moment of it is stored as it comes, so that it outlives its page.

/** @import {Task} from "../types.js" */
import { taskQuery } from "../task.js";
import { deliver } from "./outbox.js";
import { removeTake, storeChunk, takeFile } from "./store.js";

/**
 * Takes the lock that tells other tabs to leave a take alone. The browser frees it if the page dies.
 * @param {string} key
 * @returns {Promise<() => void>} Frees it.
 */
function claim(key) {
  return new Promise((granted) => {
    navigator.locks.request(key, () => new Promise((free) => granted(() => free(null)))).catch(() => granted(() => {}));
  });
}

export class Draft {
  /**
   * @param {{piece: string, task: Task, name: string}} about
   * @param {BlobPart[]} parts The capture's own list, which grows.
   */
  constructor({ piece, task, name }, parts) {
    this.about = { key: crypto.randomUUID(), piece, query: taskQuery(task), time: Date.now() };
    this.name = name;
    this.parts = parts;
    this.isWhole = false;
    /** How many of the parts are in the store. */
    this.stored = 0;
    this.claimed = claim(this.about.key);
    /** @type {Promise<unknown>} */
    this.lastWrite = this.claimed;
    /** @type {Promise<boolean> | null} */
    this.nextWrite = null;
  }

  /** Stores what is new, after any write that is under way. Tells whether all of it is then in the store. */
  store() {
    this.nextWrite ??= this.lastWrite.then(() => this.write()).catch(() => false);
    this.lastWrite = this.nextWrite;
    return this.nextWrite;
  }

  async write() {
    this.nextWrite = null;
    const [from, to, { name, isWhole }] = [this.stored, this.parts.length, this];
    const head = { ...this.about, name, isWhole, seconds: (Date.now() - this.about.time) / 1000 };
    await storeChunk(head, from, await new Blob(this.parts.slice(from, to)).arrayBuffer());
    this.stored = to;
    return true;
  }

  /** Gives the take's id, or null if it has to wait. */
  async save() {
    this.isWhole = true;
    const take = { ...this.about, file: takeFile(this.name, this.parts) };
    return deliver(take, { stored: this.store(), free: await this.claimed });
  }

  /** It leaves the store, but can be saved after all for as long as this page remembers it. */
  discard() {
    const [{ key }, claimed] = [this.about, this.claimed];
    this.lastWrite = this.lastWrite.then(async () => {
      await removeTake(key).catch(() => {});
      this.stored = 0;
      (await claimed)();
    });
  }

  async restore() {
    await this.lastWrite;
    this.claimed = claim(this.about.key);
    this.lastWrite = this.claimed;
    return this.save();
  }
}
