// What a page and its workers say to each other.

import type { Failure } from "../generated/messages.js";
import type { operations } from "./operations.js";
import type { LibraryRecord } from "./tables.js";

export type Operations = typeof operations;

/** A record with its file. */
export interface Original {
  record: LibraryRecord;
  file: Blob;
}

export interface Job {
  name: keyof Operations;
  input: unknown;
  /** The file whose error a panic is. */
  fileName: string;
  program: WebAssembly.Module;
}

/** Any number of news come first. */
export type Answer = { news: unknown } | { result: unknown } | { failure: Failure; isPanic: boolean };
