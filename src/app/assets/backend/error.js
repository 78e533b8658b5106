// How any back end fails.

/** @import {Remedy} from "../types.js" */

export class BackendError extends Error {
  /**
   * @param {string} message For the user.
   * @param {object} facts
   * @param {boolean} facts.isTemporary Whether the same call may do better later.
   * @param {Remedy | null} [facts.remedy]
   */
  constructor(message, { isTemporary, remedy = null }) {
    super(message);
    this.isTemporary = isTemporary;
    this.remedy = remedy;
  }
}
