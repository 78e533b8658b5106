// What the two ways of recording have in common.

/**
 * A recording that is going on.
 * @typedef {object} Capture
 * @property {() => Promise<{content: Blob, ending: string} | null>} finish Null if nothing was played.
 */

/**
 * @typedef {object} Listeners
 * @property {(trouble: string) => void} onTrouble Gets an empty text when the trouble has passed.
 * @property {(time: number, key: number) => void} onNote In seconds, which never run backwards.
 * @property {(level: number) => void} onLevel From 0 to 1.
 */

export {};
