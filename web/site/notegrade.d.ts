import type { Report } from "./report.js";

export type { Report };

/** A bar or a range as `--bars` has it, such as "5-8", or the first and last bar of one. */
export type Bars = string | readonly [first: number, last: number];

/** As the flags of `notegrade grade`. What is left out has its default. */
export interface Options {
  /** Such as "1-8", "1-8,12" or [[1, 8]]. The default is all. */
  bars?: string | readonly Bars[] | null;
  /** "left", "right", or a part's name or number. The default is all. */
  parts?: string | number | readonly (string | number)[] | null;
  /** What a recording is of. */
  instrument?: "auto" | "piano" | "voice" | "line" | null;
  /** Which movement `bars` means, where the numbers start again. */
  movement?: number | null;
  /** The tempo that was set, in quarters a minute. */
  tempo?: number | "written" | null;
  transpose?: number | "auto" | "octaves" | null;
  countRests?: boolean | null;
  /** What the report and any error call the files. The defaults are "piece" and "take". */
  pieceName?: string;
  takeName?: string;
}

export type ErrorCode =
  "io" | "wrong-format" | "malformed" | "no-notes" | "too-large" | "invalid" | "stopped" | "internal";

/** Its message names the file, the cause and the next step. Later releases may add codes. */
export declare class GradingError extends Error {
  readonly code: ErrorCode;
}

/**
 * The report of `notegrade grade --format json`. The work is done on the caller's thread, so a page calls
 * this from a worker. Bad input rejects with a `GradingError`.
 * @param piece A MusicXML or MIDI file.
 * @param take A MIDI file, a sound file or a film.
 */
export declare function grade(piece: Uint8Array, take: Uint8Array, options?: Options): Promise<Report>;
