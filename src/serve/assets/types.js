// What the server's routes answer. `docs/app.md` describes them.

/** @typedef {"pieces" | "takes" | "classes"} Kind */
/** @typedef {{id: string, name: string, file_name: string, time: number}} Entry */
/** @typedef {{tempo: number | "written" | null, transpose: string | number, count_rests: boolean}} Demanded */
/** @typedef {Demanded & {bars: [number, number][], movement: number | null, parts: string[], instrument: string | null}} Task */
/** @typedef {{number: number, first_bar: number, last_bar: number, written_at: number}} Movement */
/** @typedef {Entry & {piece: string, task: Task}} Work */
/** @typedef {Entry & {takes: number, played: number | null}} Listed */
/** @typedef {{part: string, name: string, is_hand: boolean}} Part */
/** @typedef {Entry & {bars: [number, number], movements: Movement[], parts: Part[], tempo: number, is_tempo_written: boolean, warnings: string[]}} Piece */
/** @typedef {Work & {is_graded: boolean, done: number, total: number, error: string | null}} Class */

/**
 * @typedef {object} Guide
 * @property {{time: number, duration: number, key: number, at: number, is_chosen: boolean}[]} notes
 * @property {{time: number, starts_bar: boolean}[]} clicks
 * @property {number} duration
 */

/** @typedef {{note: number, at: number, key: number, verdict: "right" | "wrong" | "missed" | "extra", is_doubtful: boolean}} Mark */
/** @typedef {{at: number | null, marks: Mark[], settled: number, anchor: unknown}} Sighting */

/** @typedef {{pitch: number, name: string, name_in_written_key?: string}} Sounded */
/**
 * As much of a report as the app reads.
 * @typedef {object} Report
 * @property {{op: string, bar: number, movement?: number, written_at: number, expected: Sounded | null, played: Sounded | null}[]} notes
 * @property {{bar: number, to_bar: number, movement?: number, message: string}[]} practise
 * @property {{bars: number[], movements?: number[], message: string}[]} [habits]
 * @property {{kind: string, message: string}[]} [unmet]
 * @property {number | null} [assigned_movement]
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
 * @property {[bar: number, level: number, accuracy: number, movement: number | null][]} bars
 */
/** @typedef {Work & {result: Result | null, error: string | null}} Reviewed */
/** @typedef {Work & {result: Result}} Marked */
/** @typedef {{bar: number | null, movement: number | null, parts: string[], hands: string | null, message: string}} Place */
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
