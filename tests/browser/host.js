// What the tests can ask of either back end.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const sample = (name) => fileURLToPath(new URL(`../../samples/${name}`, import.meta.url));

/** Each has an `address`, and `start`, `kill`, `close` and `api`, which takes one of the routes of `serve`. */
export class Host {
  /** Adds a sample as a piece, or as a take of `piece`. */
  async add(name, piece) {
    return (await this.api(`pieces${piece ? `/${piece}/takes` : ""}?name=${name}`, readFileSync(sample(name)))).id;
  }
}

/** Runs in the page: lets a test import one of the app's modules, wherever its back end keeps them. */
export function offerModules() {
  window.appModule = (path) => import(new URL(path, document.querySelector("script[type=module]").src));
}
