// A worker's part in making a backup and in restoring one.

/** @import {Restored} from "../generated/messages.js" */
/** @import {Bindings} from "../wasm/engine.js" */
/** @import {LibraryRecord, PackedReport, Tables} from "./tables.js" */
import { pack, parsed, unpack } from "./packed.js";

/**
 * All that the library holds under one id.
 * @typedef {{record: LibraryRecord, file: Blob | null, first: PackedReport | undefined}} Holding
 */

/**
 * What is to be stored under a record's id. What it lacks stays as it is.
 * @typedef {{record: LibraryRecord, file: Blob | null, first?: PackedReport, result?: Tables["results"]}} Change
 */

/**
 * @param {Bindings} bindings
 * @param {Holding[]} library
 * @param {(share: number) => void} tell
 */
export async function backUp(bindings, library, tell) {
  const writer = new bindings.BackupWriter(new Blob());
  for (const [done, { record, file, first }] of library.entries()) {
    tell(done / library.length);
    const report = await (first && unpack(first.report).catch(() => undefined));
    writer.add(JSON.stringify(record), file ?? new Blob(), first?.graded_by, report);
  }
  return writer.finish();
}

/**
 * @param {Bindings} bindings
 * @param {{file: File, library: Holding[]}} input
 * @param {(share: number) => void} tell
 */
export async function planRestore(bindings, { file, library }, tell) {
  const backup = new bindings.Backup(file.name, file, tell);
  const held = library.map(({ record, first }) => ({ record, first_graded_by: first?.graded_by }));
  const files = new Map(library.map(({ record, file }) => [record.id, file]));
  /** @type {{changes: {record: LibraryRecord, file: {start: number, end: number} | null, report: object | null}[], restored: Restored}} */
  const merge = parsed(backup.merge(JSON.stringify(held), (/** @type {string} */ id) => files.get(id)));
  /** @type {Change[]} */
  const changes = [];
  for (const { record, file: range, report: entry } of merge.changes) {
    const [graded_by, report, summary] = entry ? backup.firstReport(JSON.stringify(entry)) : [];
    changes.push({
      record,
      file: range && file.slice(range.start, range.end),
      first: entry ? { graded_by, report: await pack(report) } : undefined,
      result: summary ? { graded_by, outcome: { Ok: summary } } : undefined,
    });
  }
  backup.free();
  return { changes, restored: merge.restored };
}
