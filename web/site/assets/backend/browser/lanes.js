// The workers. Each kind of work has its own, so that a long class never holds up the score.

/** @import {Answer, Job, Operations} from "./messages.js" */
import { BackendError } from "../error.js";
import { compile } from "../wasm/engine.js";

export const NOT_LOADED = "Part of notegrade could not be fetched. Connect to the internet, and reload the page.";
const TOO_OLD = "This browser is too old for notegrade. Update it, or the device, and try again.";

/** A worker with nothing to do for so long gives its memory back. */
const IDLE_MILLISECONDS = 60_000;

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiling;

/** The program is compiled once, for all the workers. */
export function program() {
  compiling ??= compile().catch((/** @type {unknown} */ error) => {
    compiling = undefined;
    const isTooOld = !window.WebAssembly || error instanceof WebAssembly.CompileError;
    throw new BackendError(isTooOld ? TOO_OLD : NOT_LOADED, { isTemporary: true });
  });
  return compiling;
}

/** A failure of the work itself, and not of the browser. */
export class WorkError extends BackendError {
  /** @param {Extract<Answer, {failure: unknown}>} answer */
  constructor({ failure, isPanic }) {
    // These two are the device's, and the same file may do better later.
    super(failure.error, { isTemporary: ["io", "stopped"].includes(failure.code ?? ""), remedy: failure.remedy });
    this.isPanic = isPanic;
  }
}

class Lane {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  #idle = 0;

  #stop() {
    this.#worker?.terminate();
    this.#worker = null;
  }

  /**
   * Runs after the work that was given before it.
   * @template {keyof Operations} Name
   * @param {Name} name
   * @param {Parameters<Operations[Name]>[1]} input
   * @param {{fileName: string, onProgress?: Parameters<Operations[Name]>[2], signal?: AbortSignal}} how
   * @returns {Promise<Awaited<ReturnType<Operations[Name]>>>}
   */
  run(name, input, { fileName, onProgress, signal }) {
    const done = this.#last.then(async () => {
      const job = { name, input, fileName, program: await program() };
      signal?.throwIfAborted();
      return this.#perform(job, /** @type {(news: unknown) => void} */ (onProgress), signal);
    });
    this.#last = done.catch(() => {});
    return /** @type {Promise<Awaited<ReturnType<Operations[Name]>>>} */ (done);
  }

  /**
   * @param {Job} job
   * @param {((news: unknown) => void) | undefined} onProgress
   * @param {AbortSignal | undefined} signal
   * @returns {Promise<unknown>}
   */
  async #perform(job, onProgress, signal) {
    clearTimeout(this.#idle);
    this.#worker ??= new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    const [worker, ended] = [this.#worker, new AbortController()];
    try {
      /** @type {Promise<unknown>} */
      const answered = new Promise((resolve, reject) => {
        /** @param {unknown} reason */
        const stop = (reason) => {
          this.#stop();
          reject(reason);
        };
        signal?.addEventListener("abort", () => stop(signal.reason), { signal: ended.signal });
        worker.onerror = () => stop(new BackendError(NOT_LOADED, { isTemporary: true }));
        worker.onmessage = (/** @type {MessageEvent<Answer>} */ { data }) => {
          if ("news" in data) onProgress?.(data.news);
          else if ("result" in data) resolve(data.result);
          else (data.isPanic ? stop : reject)(new WorkError(data));
        };
      });
      worker.postMessage(job);
      return await answered;
    } finally {
      ended.abort();
      if (this !== lanes.score) this.#idle = setTimeout(() => this.#stop(), IDLE_MILLISECONDS);
    }
  }
}

export const lanes = {
  /** What the user waits for from moment to moment. It stays, as a player may pause for long. */
  score: new Lane(),
  takes: new Lane(),
  /** Takes that are graded again after an update. */
  oldTakes: new Lane(),
  classes: new Lane(),
  backups: new Lane(),
};
