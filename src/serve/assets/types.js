// What the server's routes answer. `docs/app.md` describes them.

/** @typedef {"pieces" | "takes" | "classes"} Kind */
/** @typedef {{id: string, name: string, file_name: string, time: number}} Entry */
/** @typedef {{bars: [number, number][], parts: string[], instrument: string | null}} Task */
/** @typedef {Entry & {piece: string, task: Task}} Work */
/** @typedef {Entry & {takes: number, played: number | null}} Listed */
/** @typedef {{part: string, name: string, is_hand: boolean}} Part */
/** @typedef {Entry & {bars: [number, number], parts: Part[], tempo: number, warnings: string[]}} Piece */
/** @typedef {Work & {is_graded: boolean, done: number, total: number, error: string | null}} Class */

/**
 * @typedef {object} Guide
 * @property {{time: number, duration: number, key: number, at: number, is_chosen: boolean}[]} notes
 * @property {{time: number, starts_bar: boolean}[]} clicks
 * @property {number} duration
 */

/** @typedef {{note: number, at: number, key: number, verdict: "right" | "wrong" | "missed" | "extra", is_doubtful: boolean}} Mark */
/** @typedef {{at: number | null, marks: Mark[], settled: number, anchor: unknown}} Sighting */

/** @typedef {{pitch: number, name: string}} Sounded */
/**
 * As much of a report as the app reads.
 * @typedef {object} Report
 * @property {{op: string, bar: number, written_at: number, expected: Sounded | null, played: Sounded | null}[]} notes
 * @property {{bar: number, to_bar: number, message: string}[]} practise
 * @property {{bars: number[], message: string}[]} [habits]
 * @property {number | null} tempo
 * @property {{unassigned: number}} counts
 */

/**
 * @typedef {object} Result
 * @property {string} scope
 * @property {string | null} hands
 * @property {number} accuracy_where_played
 * @property {number | null} rhythm
 * @property {number} fluency
 * @property {number | null} intonation
 * @property {number | null} dynamics
 * @property {number | null} articulation
 * @property {number | null} rating
 * @property {number | null} tempo
 * @property {number | null} written_tempo
 * @property {[bar: number, level: number, accuracy: number][]} bars
 */
/** @typedef {Work & {result: Result | null, error: string | null}} Reviewed */
/** @typedef {Work & {result: Result}} Marked */
/** @typedef {{bar: number | null, parts: string[], hands: string | null, message: string}} Place */
/** @typedef {{takes: Reviewed[], improved: Place[], troubles: Place[]}} Progress */

/**
 * What a view is given. The signal fires when the user goes elsewhere.
 * @typedef {{id: string, query: URLSearchParams, signal: AbortSignal}} Visit
 */
/**
 * What a view gives: its title, the piece that it is below, and what goes in `main`.
 * @typedef {{title: string, piece?: Entry, content: (Node | string)[], fills?: boolean, focus?: HTMLElement, onShown?: () => void}} View
 */

export {};
