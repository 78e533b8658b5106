// What the two ways of recording have in common.

/**
 * A recording that is going on.
 * @typedef {object} Capture
 * @property {string} ending Of its file's name.
 * @property {() => Blob | null} soFar The file as it stands, or null if nothing has been played.
 * @property {() => Promise<void>} finish
 */

/**
 * @typedef {object} Listeners
 * @property {(trouble: string) => void} onTrouble Gets an empty text when the trouble has passed.
 * @property {(time: number, key: number) => void} onNote In seconds, which never run backwards.
 * @property {(level: number) => void} onLevel From 0 to 1.
 */

export {};
