// How any back end fails.

export class BackendError extends Error {
  /**
   * @param {string} message For the user.
   * @param {{isTemporary: boolean}} outlook Whether the same call may do better later.
   */
  constructor(message, { isTemporary }) {
    super(message);
    this.isTemporary = isTemporary;
  }
}
