// Grading takes: once each for each grader, and whenever one that has no result is asked for.

/** @import {LibraryRecord, PackedReport, Tables} from "./tables.js" */
import { BackendError } from "../error.js";
import { read, write } from "./database.js";
import { WorkError, lanes } from "./lanes.js";
import { alone, original, recordIn, worksIn } from "./library.js";

/** @type {string | undefined} */
let stamp;

async function grader() {
  stamp ??= await lanes.score.run("grader", null, { fileName: "" });
  return stamp;
}

/**
 * A failure to store it, as for lack of room, only means that it is made again.
 * @param {string} id
 * @param {Tables["results"]} result
 * @param {PackedReport} [report]
 */
function keep(id, result, report) {
  return write(async (store) => {
    await recordIn(store, "takes", id);
    store.put("results", id, result);
    if (report) store.put((await store.has("first_reports", id)) ? "later_reports" : "first_reports", id, report);
  }).catch(() => {});
}

/**
 * @param {string} id
 * @param {typeof lanes.takes} lane
 * @returns {Promise<PackedReport>}
 */
async function grade(id, lane) {
  const [take, graded_by] = [await original("takes", id), await grader()];
  const piece = await original("pieces", take.record.piece ?? "");
  try {
    const { report, summary } = await lane.run("grade", { piece, take }, { fileName: take.record.file_name });
    await keep(id, { graded_by, outcome: { Ok: summary } }, { graded_by, report });
    return { graded_by, report };
  } catch (error) {
    if (error instanceof WorkError && !error.isTemporary)
      await keep(id, { graded_by, outcome: { Err: error.message } });
    throw error;
  }
}

/**
 * Today's report, or else the first if today's grader cannot mark the take.
 * @param {string} id
 * @param {typeof lanes.takes} [lane]
 */
export function reportOf(id, lane = lanes.takes) {
  return alone(id, async () => {
    const today = await grader();
    const [, first, later, result] = await read((store) =>
      Promise.all([
        recordIn(store, "takes", id),
        store.get("first_reports", id),
        store.get("later_reports", id),
        store.get("results", id),
      ]),
    );
    const outcome = result?.graded_by === today ? result.outcome : null;
    const kept = [first, later].find((report) => report?.graded_by === today);
    if (outcome && kept) return kept;
    const grading =
      outcome && "Err" in outcome
        ? Promise.reject(new BackendError(outcome.Err, { isTemporary: false }))
        : grade(id, lane);
    return grading.catch((/** @type {unknown} */ error) => {
      if (first && error instanceof BackendError && !error.isTemporary) return first;
      throw error;
    });
  });
}

/** @param {string} id Gives nothing unless an earlier grader made it. */
export async function earlierReportOf(id) {
  const first = await read((store) => store.get("first_reports", id));
  return first?.graded_by === (await grader()) ? undefined : first;
}

/**
 * @param {string} id
 * @param {PackedReport} report
 */
export async function pageOf(id, report) {
  const take = await original("takes", id);
  const { name: pieceName } = await read((store) => recordIn(store, "pieces", take.record.piece ?? ""));
  return lanes.takes.run("page", { pieceName, take, report }, { fileName: take.record.file_name });
}

/**
 * The pieces whose old takes are being graded again.
 * @type {Set<string>}
 */
const catchingUp = new Set();

/**
 * @param {string} piece
 * @param {LibraryRecord[]} takes
 */
async function catchUp(piece, takes) {
  if (catchingUp.has(piece)) return;
  catchingUp.add(piece);
  for (const { id } of takes) await reportOf(id, lanes.oldTakes).catch(() => {});
  catchingUp.delete(piece);
}

/**
 * Only today's grader's results are compared. The other takes are graded again meanwhile, the latest first.
 * @param {string} id
 */
export async function progressOf(id) {
  const [piece, today] = [await original("pieces", id), await grader()];
  const takes = await read(async (store) => {
    /** @type {(take: LibraryRecord) => Promise<[LibraryRecord, Tables["results"]["outcome"] | null]>} */
    const withOutcome = async (take) => {
      const result = await store.get("results", take.id);
      return [take, result?.graded_by === today ? result.outcome : null];
    };
    return Promise.all((await worksIn(store, "takes", id)).map(withOutcome));
  });
  catchUp(id, takes.flatMap(([take, outcome]) => (outcome ? [] : [take])).reverse());
  return lanes.score.run("progress", { piece, takes }, { fileName: piece.record.file_name });
}
