// The WebAssembly: loading it, telling its failures from its panics, and starting it again after one.

/** @import {Failure} from "../generated/messages.js" */
import bind from "./bindings.js";

/** @typedef {ReturnType<typeof bind>} Bindings */

/** An instance never gives memory back, so one that has grown past this is dropped when its work is done. */
const MAX_IDLE_BYTES = 128 << 20;

export class EngineError extends Error {
  /**
   * @param {string} json
   * @param {boolean} [isPanic]
   */
  constructor(json, isPanic = false) {
    /** @type {unknown} */
    const parsed = JSON.parse(json);
    const failure = /** @type {Failure} */ (parsed);
    super(failure.error);
    this.failure = failure;
    this.isPanic = isPanic;
  }
}

/** @param {URL} address */
async function bytesAt(address) {
  if (address.protocol === "file:") {
    // Bundlers for the browser must not look for it.
    const files = "node:fs/promises";
    /** @type {unknown} */
    const module = await import(/* webpackIgnore: true */ /* @vite-ignore */ files);
    return /** @type {{readFile: (address: URL) => Promise<BufferSource>}} */ (module).readFile(address);
  }
  const answer = await fetch(address);
  if (!answer.ok) throw new Error(`${address} answered ${answer.status}`);
  return answer.arrayBuffer();
}

/** Not by streaming, which would need the host to know the file's type. */
export async function compile() {
  return WebAssembly.compile(await bytesAt(new URL("./notegrade.wasm", import.meta.url)));
}

export class Engine {
  /** @type {Promise<WebAssembly.Module> | null} */
  #module = null;
  /** @type {{bindings: Bindings, memory: WebAssembly.Memory} | null} */
  #instance = null;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  #load;

  /** @param {() => Promise<WebAssembly.Module>} load */
  constructor(load) {
    this.#load = load;
  }

  async #start() {
    // A load that fails is tried again by the next call.
    const loading = this.#module ?? this.#load();
    this.#module = null;
    const [bindings, module] = [bind(), await loading];
    this.#module = loading;
    return { bindings, memory: (await bindings({ module_or_path: module })).memory };
  }

  /**
   * Runs `work` once the work before it is done. It may get another instance than that did.
   * @template T
   * @param {string} fileName The file whose error a panic is.
   * @param {(bindings: Bindings) => T | Promise<T>} work
   * @returns {Promise<T>}
   */
  run(fileName, work) {
    const done = this.#last.then(async () => {
      let instance = this.#instance ?? (await this.#start());
      try {
        return await work(instance.bindings);
      } catch (thrown) {
        if (typeof thrown === "string") throw new EngineError(thrown);
        this.#instance = null;
        instance = await this.#start();
        throw new EngineError(instance.bindings.faultIn(fileName), true);
      } finally {
        this.#instance = instance.memory.buffer.byteLength > MAX_IDLE_BYTES ? null : instance;
      }
    });
    this.#last = done.catch(() => {});
    return done;
  }
}
