// All that a worker can do. Each gets the bindings, its input, and a way to tell how far it is.

/** @import * as Rust from "../generated/messages.js" */
/** @import {ChosenTask} from "../interface.js" */
/** @import {Bindings} from "../wasm/engine.js" */
/** @import {Original} from "./messages.js" */
/** @import {LibraryRecord, PackedReport, Tables} from "./tables.js" */
import { backUp, planRestore } from "./backup-work.js";
import { pack, parsed, unpack } from "./packed.js";

/**
 * The last one that was made of something that is slow to make.
 * @template {{free(): void}} T
 */
class Latest {
  /** @type {WeakMap<Bindings, {key: string, value: T}>} */
  #kept = new WeakMap();

  /**
   * @param {Bindings} bindings
   * @param {string} key
   * @param {() => T} make
   */
  get(bindings, key, make) {
    const kept = this.#kept.get(bindings);
    if (kept?.key === key) return kept.value;
    this.#kept.delete(bindings);
    kept?.value.free();
    const value = make();
    this.#kept.set(bindings, { key, value });
    return value;
  }
}

/** @type {Latest<InstanceType<Bindings["Piece"]>>} */
const pieces = new Latest();
/** @type {Latest<ReturnType<InstanceType<Bindings["Piece"]>["follower"]>>} */
const followers = new Latest();
/** @type {Latest<InstanceType<Bindings["Take"]>>} */
const takes = new Latest();

/**
 * @param {Bindings} bindings
 * @param {Original} original
 */
const pieceOf = (bindings, { record, file }) =>
  pieces.get(bindings, record.id, () => new bindings.Piece(record.file_name, file));

/**
 * @param {Bindings} bindings
 * @param {Original} original
 * @param {(share: number) => void} [onProgress]
 */
const takeOf = (bindings, { record, file }, onProgress) =>
  takes.get(bindings, record.id, () => new bindings.Take(record.file_name, file, onProgress));

/**
 * @template Input, Output
 * @template [News=never]
 * @typedef {(bindings: Bindings, input: Input, tell: (news: News) => void) => Output} Operation
 */

/**
 * @template [More={}]
 * @typedef {{piece: Original} & More} OfPiece
 */

export const operations = {
  /** @type {Operation<null, string>} */
  grader: (bindings) => bindings.grader(),

  /**
   * The record of a file that is fit to be kept.
   * @param {Bindings} bindings
   * @param {Omit<LibraryRecord, "name" | "file_name" | "piece"> & {piece: Original | null, file: File}} input
   * @param {(share: number) => void} tell
   * @returns {LibraryRecord}
   */
  admit(bindings, { piece, file, ...about }, tell) {
    const [file_name, name] = bindings.names(file.name);
    const record = { ...about, name, file_name, piece: piece?.record.id ?? null };
    if (!piece) return { ...record, name: bindings.Piece.admit(file_name, file) ?? name };
    record.task = parsed(pieceOf(bindings, piece).check(JSON.stringify(record.task)));
    if (record.kind === "take") takeOf(bindings, { record, file }, tell);
    else new bindings.Class(file_name, file).free();
    return record;
  },

  /** @type {Operation<{stored: Rust.StoredFile, change: Rust.Rename}, Rust.StoredFile>} */
  rename: (bindings, { stored, change }) =>
    parsed(bindings.renamed(JSON.stringify(stored), JSON.stringify(change), Date.now())),

  /** @type {Operation<OfPiece, Omit<Rust.PieceDetails, keyof Rust.StoredFile>>} */
  outline: (bindings, { piece }) => parsed(pieceOf(bindings, piece).outline()),

  /** @type {Operation<OfPiece<{layout: Partial<Rust.Layout>}>, Rust.Drawing>} */
  score: (bindings, { piece, layout }) => parsed(pieceOf(bindings, piece).score(JSON.stringify(layout))),

  /** @type {Operation<OfPiece<{task: ChosenTask}>, Rust.Guide>} */
  guide: (bindings, { piece, task }) => parsed(pieceOf(bindings, piece).guide(JSON.stringify(task))),

  /** @type {Operation<OfPiece<{task: ChosenTask, played: Rust.FollowRequest}>, Rust.Following>} */
  follow(bindings, { piece, task, played }) {
    const chosen = JSON.stringify(task);
    const follower = followers.get(bindings, piece.record.id + chosen, () => pieceOf(bindings, piece).follower(chosen));
    return parsed(follower.follow(JSON.stringify(played)));
  },

  /** @type {Operation<OfPiece<{takes: [LibraryRecord, Tables["results"]["outcome"] | null][]}>, Rust.Progress>} */
  progress: (bindings, { piece, takes }) => parsed(pieceOf(bindings, piece).progress(JSON.stringify(takes))),

  /**
   * @param {Bindings} bindings
   * @param {OfPiece<{take: Original}>} input
   */
  async grade(bindings, { piece, take }) {
    const [report, summary] = takeOf(bindings, take).grade(pieceOf(bindings, piece), JSON.stringify(take.record.task));
    return { report: await pack(report), summary };
  },

  /**
   * @param {Bindings} bindings
   * @param {{pieceName: string, take: Original, report: PackedReport}} input
   */
  async page(bindings, { pieceName, take, report }) {
    const json = await unpack(report.report).catch(() => "");
    let sound;
    try {
      sound = takeOf(bindings, take).share();
    } catch (thrown) {
      // Without its file, the page plays the notes that were heard.
      if (typeof thrown !== "string") throw thrown;
    }
    return new Blob([bindings.reportPage(json, JSON.stringify(take.record), pieceName, sound)], { type: "text/html" });
  },

  /** @type {Operation<OfPiece<{zip: Original, faulty: number[]}>, {reports: string[], files: [string, Blob][]}, {done: number, total: number}>} */
  gradeClass(bindings, { piece, zip, faulty }, tell) {
    const [music, work] = [pieceOf(bindings, piece), new bindings.Class(zip.record.file_name, zip.file)];
    for (const index of faulty) work.giveUpOn(index);
    /** @type {[string, Blob][]} */
    const files = [];
    const total = work.count();
    tell({ done: 0, total });
    const reports = work.grade(
      music,
      JSON.stringify(zip.record.task),
      (/** @type {string} */ path, /** @type {BufferSource} */ bytes) => files.push([path, new Blob([bytes])]),
      (/** @type {number} */ done) => tell({ done, total }),
    );
    return { reports, files };
  },

  backUp,
  planRestore,
};
