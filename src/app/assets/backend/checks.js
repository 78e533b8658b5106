// What any back end asks of a file before it reads it.

/** @import {Kind} from "./interface.js" */
import { BackendError } from "./error.js";

/** As `Kind::max_bytes` has them. The server hangs up on a larger file, which a browser reports as no server at all. */
const MAX_GIBIBYTES = { pieces: 2, takes: 2, classes: 16 };

/**
 * @param {File} file
 * @param {Kind} [kind] What it is added as. A backup has no limit.
 */
export async function checkFile(file, kind) {
  /** @param {string} reason */
  const refuse = (reason) => Promise.reject(new BackendError(`${file.name} ${reason}`, { isTemporary: false }));
  if (kind && file.size > MAX_GIBIBYTES[kind] * 2 ** 30)
    return refuse(`is past the limit of ${MAX_GIBIBYTES[kind]} GiB.`);
  // A folder that is dropped looks like a file, until it is read.
  const start = file.slice(0, 1).arrayBuffer();
  await start.catch(() => refuse("cannot be read. If it is a folder, give the files in it, or zip it for a class."));
}
