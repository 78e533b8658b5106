// The back end that `notegrade serve` runs. No other module knows its routes, which `docs/app.md` describes.

/** @import {Added, Failure} from "./generated/messages.js" */
/** @import {Adding, AddingWork, Backend, Kind, Result} from "./interface.js" */
import { load } from "../dom.js";
import { recall, remember } from "../settings.js";
import { taskQuery } from "../task.js";
import { checkFile } from "./checks.js";
import { BackendError } from "./error.js";

const UNREACHABLE =
  "notegrade is not running at this page's address, and the page cannot reach it at another. " +
  `Start it again with “notegrade serve --port ${location.port || 80}”.`;
const BROKEN_OFF = "The download broke off. Check that notegrade is running and that the disk has room.";
const NO_TOKEN = "This page is not signed in. Open the address that “notegrade serve” printed when it started.";

/**
 * @param {number} status Zero if there was no answer.
 * @param {unknown} [body]
 */
function failure(status, body) {
  if (status === 0 || status === 401) return new BackendError(status ? NO_TOKEN : UNREACHABLE, { isTemporary: true });
  const said = /** @type {Failure | null} */ (body);
  return new BackendError(said?.error ?? `The server answered ${status}.`, {
    isTemporary: status >= 500,
    remedy: said?.remedy,
  });
}

/**
 * @template Answer What the route sends, which `Backend` states for each call.
 * @param {string} method
 * @param {string} path Below `/api/`.
 * @param {Adding & {body?: Blob | object, token?: string}} [details]
 * @returns {Promise<Answer>}
 */
function ask(method, path, { body, onProgress, token = recall("token") ?? "" } = {}) {
  // Unlike fetch, this tells of an upload's progress in every browser.
  const request = new XMLHttpRequest();
  request.open(method, `api/${path}`);
  request.setRequestHeader("Authorization", `Bearer ${token}`);
  request.responseType = "json";
  if (onProgress) request.upload.onprogress = (event) => onProgress(event.loaded / (event.total || 1));
  request.send(body instanceof Blob ? body : body && JSON.stringify(body));
  return new Promise((resolve, reject) => {
    request.onloadend = () => {
      /** @type {unknown} */
      const answer = request.response;
      if (request.status >= 200 && request.status < 300) resolve(/** @type {Answer} */ (answer));
      else reject(failure(request.status, answer));
    };
  });
}

/** @param {string} address */
async function download(address) {
  const headers = { Authorization: `Bearer ${recall("token")}` };
  const answer = await fetch(address, { headers }).catch(() => Promise.reject(failure(0)));
  if (!answer.ok) throw failure(answer.status, await answer.json().catch(() => null));
  return answer.blob().catch(() => Promise.reject(new BackendError(BROKEN_OFF, { isTemporary: true })));
}

/**
 * @template Answer
 * @param {string} path
 * @param {File} file
 * @param {Adding["onProgress"]} onProgress
 * @returns {Promise<Answer>}
 */
async function send(path, file, onProgress) {
  try {
    return await ask("POST", path, { body: file, onProgress });
  } catch (error) {
    // The server hangs up on a large file with a stale token, and only a small request hears why.
    await ask("GET", "pieces");
    throw error;
  }
}

/**
 * @param {Kind} kind
 * @param {string | null} piece The one that it is of, unless it is a piece itself.
 * @param {File} file
 * @param {Partial<AddingWork>} how
 */
async function upload(kind, piece, file, { task = {}, key, time, onProgress }) {
  await checkFile(file, kind);
  const query = new URLSearchParams(taskQuery(task));
  for (const [name, value] of Object.entries({ name: file.name, key, time })) {
    if (value !== undefined) query.set(name, String(value));
  }
  /** @type {Added} */
  const added = await send(`${piece ? `pieces/${piece}/` : ""}${kind}?${query}`, file, onProgress);
  return added.id;
}

/** Moves the token out of the address. Tabs share it, so an old one works again after a restart. */
async function connect() {
  const query = new URLSearchParams(location.search);
  history.replaceState(null, "", `${location.pathname}${location.hash}`);
  const pass = query.get("pass");
  /** @type {Promise<{token: string}> | null} */
  const redeemed = pass === null ? null : ask("POST", "token", { token: pass });
  const token = redeemed ? (await redeemed.catch(() => null))?.token : query.get("token");
  if (token) remember("token", token);
}

/** @param {string} path A frame cannot send the token as a header, so its address holds it. */
const viewAddress = (path) => `view/${recall("token")}/${path}`;

/** @param {Result} which */
const resultAddress = (which) =>
  viewAddress(
    "take" in which
      ? `takes/${which.take}/${which.isFirst ? "first-" : ""}report.html`
      : `classes/${which.class}/results/${which.path}`,
  );

/** @type {Backend} */
export const httpBackend = {
  connect,

  notices: () => ask("GET", "notices"),
  backUp: () => download("api/backup"),
  restore: (file, { onProgress }) => send(`backup?${new URLSearchParams({ name: file.name })}`, file, onProgress),

  pieces: () => ask("GET", "pieces"),
  piece: (id) => ask("GET", `pieces/${id}`),
  score(piece, { is_narrow, is_first_system_only, spaces }) {
    const layout = [is_narrow && "width=narrow", is_first_system_only && "lines=first", spaces && `spaces=${spaces}`];
    return ask("GET", `pieces/${piece}/score?${layout.filter(Boolean).join("&")}`);
  },
  guide: (piece, task) => ask("GET", `pieces/${piece}/guide?${taskQuery(task)}`),
  follow: (piece, task, played) => ask("POST", `pieces/${piece}/follow?${taskQuery(task)}`, { body: played }),
  progress: (piece) => ask("GET", `pieces/${piece}/progress`),

  takes: (piece) => ask("GET", `pieces/${piece}/takes`),
  take: (id) => ask("GET", `takes/${id}`),
  report: (take) => ask("GET", `takes/${take}/report/current`),
  earlierReport: (take) => ask("GET", `takes/${take}/report/earlier`),

  classes: (piece) => ask("GET", `pieces/${piece}/classes`),
  class: (id) => ask("GET", `classes/${id}`),

  addPiece: (file, how) => upload("pieces", null, file, how),
  addTake: (piece, file, how) => upload("takes", piece, file, how),
  addClass: (piece, zip, how) => upload("classes", piece, zip, how),

  rename: (kind, id, change) => ask("PATCH", `${kind}/${id}`, { body: change }),
  delete: (kind, id) => ask("DELETE", `${kind}/${id}`),
  file: (kind, id) => download(viewAddress(`${kind}/${id}/file`)),
  sharedFiles: async () => [],
  sample: (name) => download(`samples/${name}`),

  result: (which) => download(resultAddress(which)),
  async show(frame, page) {
    await load(frame, resultAddress(page));
    // A frame does not say why it has no page, and asking again does.
    if (frame.contentDocument?.contentType !== "text/html") await download(resultAddress(page));
  },
};
