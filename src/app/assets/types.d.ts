// The types that the app's modules share.

import type * as Rust from "./backend/generated/messages.js";

export type {
  Change,
  ClassDetails,
  Finding,
  FollowRequest,
  Following,
  Guide,
  ListedPiece,
  PartChoice,
  PieceDetails,
  Progress,
  Restored,
  ReviewedTake,
  StoredFile,
  TakeResult,
  Task,
  Work,
} from "./backend/generated/messages.js";
export type { ChosenTask, Kind, Result, StoredReport } from "./backend/interface.js";

export type Mark = Rust.Following["marks"][number];
export type Remedy = NonNullable<Rust.Failure["remedy"]>;
export type Movement = Rust.PieceDetails["movements"][number];
export type MarkedTake = Rust.Work & { result: Rust.TakeResult };

/** What a take is held to beyond its notes. */
export type Demanded = Pick<Rust.Task, "tempo" | "transpose" | "count_rests">;

/** What a view is given. */
export interface Visit {
  id: string;
  query: URLSearchParams;
  /** Fires when the user goes elsewhere. */
  signal: AbortSignal;
}

/** What a view gives. */
export interface View {
  title: string;
  /** The piece that it is below. */
  piece?: Rust.StoredFile;
  /** What goes in `main`. */
  content: (Node | string)[];
  fills?: boolean;
  focus?: HTMLElement;
  onShown?: () => void;
  /** Whether showing it afresh would cut something short. */
  isBusy?: () => boolean;
}
