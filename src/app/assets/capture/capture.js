// What the two ways of recording have in common.

/**
 * A recording that is going on.
 * @typedef {object} Capture
 * @property {string} ending Of its file's name.
 * @property {BlobPart[]} parts Its sound, or the events of its MIDI track. It is empty until something is played.
 * @property {() => Promise<void>} finish
 */

/**
 * @typedef {object} Listeners
 * @property {() => void} onPart There is one more of the parts.
 * @property {(trouble: string) => void} onTrouble Gets an empty text when the trouble has passed.
 * @property {() => void} onHalt Nothing more can be recorded.
 * @property {(time: number, key: number) => void} onNote In seconds, which never run backwards.
 * @property {(level: number) => void} onLevel From 0 to 1.
 */

export {};
