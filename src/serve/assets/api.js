// Talking to the server.

/** @import {Kind, Task} from "./types.js" */
import { recall, remember } from "./settings.js";
import { inAppTerms, withoutFlags } from "./words.js";

const UNREACHABLE = "notegrade is not running. Start it again with “notegrade serve”.";
const NO_TOKEN = "This page is not signed in. Open the address that “notegrade serve” printed when it started.";

export class Refused extends Error {
  /**
   * @param {number} status Zero if there was no answer.
   * @param {string} [said]
   */
  constructor(status, said) {
    super(status === 0 ? UNREACHABLE : status === 401 ? NO_TOKEN : withoutFlags(said ?? `The server answered ${status}.`));
    /** Whether the same request may do better later. */
    this.mayPass = status === 0 || status === 401 || status >= 500;
  }
}

/** Moves the token out of the address. Tabs share it, so an old one works again after a restart. */
export async function takeToken() {
  const query = new URLSearchParams(location.search);
  history.replaceState(null, "", `/${location.hash}`);
  const headers = { Authorization: `Bearer ${query.get("pass")}` };
  const redeem = () => fetch("/api/token", { method: "POST", headers }).then((answer) => answer.json());
  const token = query.has("pass") ? (await redeem().catch(() => null))?.token : query.get("token");
  if (token) remember("token", token);
}

/**
 * @param {string} method
 * @param {string} path Below `/api/`.
 * @param {Blob | object} [body]
 * @param {(share: number) => void} [onProgress] How much of the body has gone.
 * @returns {Promise<any>}
 */
export function ask(method, path, body, onProgress) {
  // Unlike fetch, this tells of an upload's progress in every browser.
  const request = new XMLHttpRequest();
  request.open(method, `/api/${path}`);
  request.setRequestHeader("Authorization", `Bearer ${recall("token") ?? ""}`);
  request.responseType = "json";
  if (onProgress) request.upload.onprogress = (event) => onProgress(event.loaded / (event.total || 1));
  request.send(body instanceof Blob ? body : body && JSON.stringify(body));
  return new Promise((resolve, reject) => {
    request.onloadend = () => {
      if (request.status >= 200 && request.status < 300) resolve(request.response);
      else reject(new Refused(request.status, request.response?.error));
    };
  });
}

/** @param {string} path */
export const get = (path) => ask("GET", path);

/** As the server has them. It hangs up on a larger file, which a browser reports as no server at all. */
const LIMITS = { pieces: 2, takes: 2, classes: 16 };

/**
 * Sends a file, and gives its id once it is safely stored.
 * @param {Kind} kind
 * @param {File} file
 * @param {{piece?: string, query?: string, onProgress?: (share: number) => void}} [details]
 * @returns {Promise<string>}
 */
export async function upload(kind, file, { piece, query = "", onProgress } = {}) {
  if (file.size > LIMITS[kind] * 2 ** 30) throw new Refused(413, `${file.name} is past the limit of ${LIMITS[kind]} GiB.`);
  // A folder that is dropped looks like a file, until it is read.
  await file.slice(0, 1).arrayBuffer().catch(() => {
    throw new Refused(400, `${file.name} cannot be read. If it is a folder, give the files in it, or zip it for a class.`);
  });
  const address = `${piece ? `pieces/${piece}/` : ""}${kind}?${new URLSearchParams({ name: file.name })}&${query}`;
  try {
    return (await ask("POST", address, file, onProgress)).id;
  } catch (error) {
    // The server hangs up on a large file with a stale token, and only a small request hears why.
    await get("pieces");
    if (error instanceof Refused) error.message = inAppTerms(error.message, kind, file.name);
    throw error;
  }
}

/** @param {string} path The address of a page or a download, which cannot send the token as a header. */
export function viewAddress(path) {
  return `/view/${recall("token")}/${path}`;
}

/** @param {Partial<Task>} task As the server's routes and the practice view take it. */
export function taskQuery({ bars = [], movement, parts = [], instrument, tempo, transpose = "auto", count_rests }) {
  const query = new URLSearchParams(parts.map((part) => ["part", part]));
  if (bars.length) query.set("bars", bars.map((range) => range.join("-")).join(","));
  const others = { movement, instrument, tempo, transpose: transpose !== "auto" && String(transpose), count_rests };
  for (const [name, value] of Object.entries(others)) if (value) query.set(name, String(value));
  return query.toString();
}

/**
 * @param {string} piece
 * @param {Partial<Task>} task
 * @param {string} [take] The one whose mistakes are to be put right.
 */
export function practiceLink(piece, task = {}, take) {
  const query = [taskQuery({ ...task, instrument: null }), take && `take=${take}`].filter(Boolean).join("&");
  return `#/pieces/${piece}${query && `?${query}`}`;
}
