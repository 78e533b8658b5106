// All that the front end can ask of a back end. The types come from Rust's, by `npm run types`.

import type * as Rust from "./generated/messages.js";
import type { Report } from "./generated/report.js";

export type Kind = "pieces" | "takes" | "classes";

/** A report that an earlier release stored lacks the fields that were added since. */
export type StoredReport = Pick<Report, "notes" | "practise" | "tempo" | "counts"> & Partial<Report>;

/** What is left out has its default. */
export type ChosenTask = Partial<Rust.Task>;

/** A take's page, of today's report or its first, or the one of a class's files that `batch --out` writes at this path. */
export type Result = { take: string; isFirst?: boolean } | { class: string; path: string };

export interface Adding {
  /** Is told what share of the file has gone. */
  onProgress?: (share: number) => void;
}

export interface AddingWork extends Adding {
  task: ChosenTask;
  /** A second file with the same key adds nothing, and gets the first one's id. */
  key?: string;
  /** When it was played, in milliseconds since 1970. The default is now. */
  time?: number;
}

/** Whatever fails rejects with a `BackendError`. Ids are those that the back end gave out. */
export interface Backend {
  /** Comes before any other call. */
  connect(): Promise<void>;

  /** What the user should know about the state of the library, each in a sentence or two. */
  notices(): Promise<string[]>;
  /** The whole library as one file. */
  backUp(how: Adding): Promise<Blob>;
  /** Merges such a file into the library, whole or not at all. */
  restore(backup: File, how: Adding): Promise<Rust.Restored>;

  /** The most recently used first. */
  pieces(): Promise<Rust.ListedPiece[]>;
  piece(id: string): Promise<Rust.PieceDetails>;
  score(piece: string, layout: Partial<Rust.Layout>): Promise<Rust.Drawing>;
  guide(piece: string, task: ChosenTask): Promise<Rust.Guide>;
  follow(piece: string, task: ChosenTask, played: Rust.FollowRequest): Promise<Rust.Following>;
  progress(piece: string): Promise<Rust.Progress>;

  /** The earliest first. */
  takes(piece: string): Promise<Rust.Work[]>;
  take(id: string): Promise<Rust.Work>;
  /** By today's grader, which is waited for. Where that cannot grade the take, it is the first report, if any. */
  report(take: string): Promise<StoredReport>;
  /** The take's first report, if an earlier grader made it. */
  earlierReport(take: string): Promise<StoredReport | null>;

  /** The earliest first. */
  classes(piece: string): Promise<Rust.Work[]>;
  /** Has the class graded if it is not, and tells how far that is. */
  class(id: string): Promise<Rust.ClassDetails>;

  /** Each gives the new id once the file is safely stored. */
  addPiece(file: File, how: Adding): Promise<string>;
  addTake(piece: string, file: File, how: AddingWork): Promise<string>;
  addClass(piece: string, zip: File, how: AddingWork): Promise<string>;

  /** Changes the name, the time, or both. */
  rename(kind: Kind, id: string, change: Rust.Rename): Promise<Rust.StoredFile>;
  /** A piece takes its takes and classes with it. */
  delete(kind: Kind, id: string): Promise<void>;
  /** As it was added, byte for byte. */
  file(kind: Kind, id: string): Promise<Blob>;
  /** Those that another app has shared to this one, which wait until they are forgotten. */
  sharedFiles(): Promise<{ file: File; forget(): Promise<unknown> }[]>;
  /** One of the files that are built in. */
  sample(name: string): Promise<Blob>;

  result(which: Result): Promise<Blob>;
  /** Puts a page in a frame that is in the document, and waits until it has loaded. Its links lead nowhere. */
  show(frame: HTMLIFrameElement, page: Result): Promise<void>;
}
