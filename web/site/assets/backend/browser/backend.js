// The back end that runs in the browser: WebAssembly in workers, and IndexedDB.

/** @import {Backend, Result} from "../interface.js" */
/** @import {Original} from "./messages.js" */
import { load } from "../../dom.js";
import { BackendError } from "../error.js";
import { backUp, restore } from "./backups.js";
import { classDetails, classResult } from "./classes.js";
import { read } from "./database.js";
import { NOT_LOADED, lanes, program } from "./lanes.js";
import { add, listPieces, original, recordIn, remove, rename, storedFile, workOf, worksIn } from "./library.js";
import { sharedFiles, startOffline } from "./offline.js";
import { parsed, unpack } from "./packed.js";
import { roomNotices } from "./room.js";
import { earlierReportOf, pageOf, progressOf, reportOf } from "./takes.js";

/**
 * @template T
 * @param {string} id
 * @param {(piece: Original, how: {fileName: string}) => Promise<T>} work
 */
async function withPiece(id, work) {
  const piece = await original("pieces", id);
  return work(piece, { fileName: piece.record.file_name });
}

/** @param {Result} which */
async function result(which) {
  if ("class" in which) return classResult(which.class, which.path);
  const first = which.isFirst ? await earlierReportOf(which.take) : undefined;
  return pageOf(which.take, first ?? (await reportOf(which.take)));
}

/** @type {Backend} */
export const browserBackend = {
  async connect() {
    await startOffline();
    // It arrives while the user looks at the first screen. Whatever needs it tells of a failure.
    program().catch(() => {});
  },

  pieces: listPieces,
  piece: (id) =>
    withPiece(id, async (piece, how) => ({
      ...storedFile(piece.record),
      ...(await lanes.score.run("outline", { piece }, how)),
    })),
  score: (id, layout) => withPiece(id, (piece, how) => lanes.score.run("score", { piece, layout }, how)),
  guide: (id, task) => withPiece(id, (piece, how) => lanes.score.run("guide", { piece, task }, how)),
  follow: (id, task, played) => withPiece(id, (piece, how) => lanes.score.run("follow", { piece, task, played }, how)),
  progress: progressOf,

  takes: async (piece) => (await read((store) => worksIn(store, "takes", piece))).map(workOf),
  take: async (id) => workOf(await read((store) => recordIn(store, "takes", id))),
  report: async (take) => parsed(await unpack((await reportOf(take)).report)),
  async earlierReport(take) {
    const first = await earlierReportOf(take);
    return first ? parsed(await unpack(first.report)) : null;
  },

  classes: async (piece) => (await read((store) => worksIn(store, "classes", piece))).map(workOf),
  class: classDetails,

  addPiece: (file, how) => add("pieces", null, file, how),
  async addTake(piece, file, how) {
    const id = await add("takes", piece, file, how);
    // The worker still has it decoded. Whoever asks for the report hears of any failure.
    reportOf(id).catch(() => {});
    return id;
  },
  async addClass(piece, zip, how) {
    const id = await add("classes", piece, zip, how);
    await classDetails(id);
    return id;
  },

  rename,
  delete: remove,
  file: async (kind, id) => (await original(kind, id)).file,
  async sample(name) {
    const { href } = new URL(`../../../samples/${name}`, import.meta.url);
    // As `web/assemble` has it, the recordings lie in `optional/`.
    const address = name.endsWith(".m4a") ? href.replace(/app-\w+\/samples\/[^/]+$/, "optional/$&") : href;
    const answer = await fetch(address).catch(() => null);
    if (!answer?.ok) throw new BackendError(NOT_LOADED, { isTemporary: true });
    return answer.blob();
  },

  result,
  async show(frame, page) {
    const [text] = await Promise.all([
      result(page).then((content) => content.text()),
      load(frame, new URL("./frame.html", import.meta.url).href),
    ]);
    const inside = frame.contentDocument;
    if (!inside) throw new BackendError(NOT_LOADED, { isTemporary: true });
    inside.open();
    const loaded = new Promise((resolve) => inside.addEventListener("DOMContentLoaded", resolve));
    inside.write(text);
    inside.close();
    await loaded;
  },

  backUp,
  restore,
  notices: async () => roomNotices((await listPieces()).length > 0),
  sharedFiles,
};
