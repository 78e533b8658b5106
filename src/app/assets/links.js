// The addresses of the app's own views, which `main.js` reads.

/** @import {ChosenTask} from "./types.js" */
import { taskQuery } from "./task.js";

export const LIBRARY_LINK = "#/";
/** The web build's service worker knows it too. */
export const SHARED_LINK = "#/shared/files";

/**
 * @param {string} piece
 * @param {ChosenTask} task
 * @param {string} [take] The one whose mistakes are to be put right.
 */
export function practiceLink(piece, task = {}, take) {
  const query = [taskQuery({ ...task, instrument: null }), take && `take=${take}`].filter(Boolean).join("&");
  return `#/pieces/${piece}${query && `?${query}`}`;
}

/** @param {string} piece */
export const progressLink = (piece) => `#/pieces/${piece}/progress`;

/** @param {string} piece */
export const classesLink = (piece) => `#/pieces/${piece}/classes`;

/** @param {string} take */
export const takeLink = (take) => `#/takes/${take}`;

/**
 * @param {string} id
 * @param {string} [page] A student's, in place of the class's.
 */
export const classLink = (id, page) => `#/classes/${id}${page ? `?${new URLSearchParams({ page })}` : ""}`;
