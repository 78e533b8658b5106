// Version 1 of the browser's store. Each table's key is the id of a piece, a take or a class.

import type { StoredFile, Task } from "../generated/messages.js";

/** As `Record` in Rust, which a backup holds too. */
export interface LibraryRecord extends StoredFile {
  kind: "piece" | "take" | "class";
  /** Null for a piece. */
  piece: string | null;
  task: Partial<Task>;
  /** The sender's own name for it, so that a second try adds nothing. */
  key: string | null;
}

/** Bytes where the browser cannot be trusted with blobs. */
export type Content = Blob | ArrayBuffer;

export interface PackedReport {
  /** The grader's stamp. */
  graded_by: string;
  /** JSON as `notegrade grade --format json` gives it, gzipped. */
  report: ArrayBuffer;
}

export interface Tables {
  /** `added` is in milliseconds since 1970, and puts records of the same time in order. */
  records: LibraryRecord & { added: number };
  /** Each original, byte for byte. */
  files: Content;
  /** Kept for good, since a later grader cannot make it again. */
  first_reports: PackedReport;
  /** Only where the latest grader is not the first. */
  later_reports: PackedReport;
  /** What the latest grader made of a take: the summary in JSON, or why there is none. */
  results: { graded_by: string; outcome: { Ok: string } | { Err: string } };
  /** The files of `batch --out` by their paths, and the paths of the students' pages in order. */
  class_results: { reports: string[]; files: [path: string, content: Content][] };
}
