// Generated from docs/schema/grade.json.

/**
 * What a recording holds, which decides how it is listened to.
 */
export type Instrument = "piano" | "voice" | "line";
/**
 * The tempo that a take is held to.
 */
export type TargetTempo = "written" | number;
/**
 * How the last tries of a passage compare with the first.
 */
export type Trend = "better" | "faster" | "same" | "worse";
/**
 * What the user can do, for a front end to put in its own words.
 */
export type Remedy =
  | {
      action: "choose-bars";
      first: number;
      last: number;
    }
  | {
      action: "choose-movement";
      count: number;
    }
  | {
      action: "choose-listed-part";
    }
  | {
      action: "choose-other-part";
    }
  | {
      action: "choose-other-bars-or-part";
    }
  | {
      action: "choose-other-bars-or-repeats";
    }
  | {
      action: "give-tempo";
    }
  | {
      action: "assign-drums";
    }
  | {
      action: "assign-all-parts";
    }
  | {
      action: "keep-all";
    }
  | {
      action: "keep-channels";
      channels: number[];
    }
  | {
      action: "forbid-transposition";
    }
  | {
      action: "hear-as-piano";
    }
  | {
      action: "grade-folder-as-class";
    }
  | {
      action: "grade-zip-as-class";
    }
  | {
      action: "use-as-take";
    }
  | {
      action: "use-as-piece";
    }
  | {
      action: "scan-score";
    }
  | {
      action: "save-in-known-format";
    }
  | {
      action: "update-program";
    }
  | {
      action: "restore-history";
    };

/**
 * Everything that was found about one take. It serialises to the JSON of `notegrade grade`.
 *
 * Figures run from 0 to 1, and times are seconds from the start of a note's own file. Both are
 * rounded to four places. Bars have their printed numbers. The reference's clock runs at its
 * written tempo, or else at 120 quarters a minute, through the repeats that were taken.
 */
export interface Report {
  /**
   * The headline: matches / (matches + distance).
   */
  accuracy: number;
  /**
   * The accuracy with unplayed notes left out.
   */
  accuracy_where_played: number;
  /**
   * How well the notes' lengths follow what is written, the pedal allowed for. Null where the
   * lengths are unknown.
   */
  articulation: number | null;
  /**
   * The first and last bar of each stretch that was assigned. Empty means all.
   */
  assigned_bars: [number, number][];
  /**
   * The movement that was assigned, or found to be the one whose bars were played. Null for all.
   */
  assigned_movement: number | null;
  /**
   * The names of the parts that were assigned, or found to be the player's. Empty means all but drums.
   */
  assigned_parts: string[];
  /**
   * Each stretch that was played without a jump, in order of time.
   */
  attempts: Attempt[];
  /**
   * Each assigned bar that has notes, and each pass through a repeated one.
   */
  bars: BarFigures[];
  counts: Counts;
  /**
   * The share of the reference's notes that are not unplayed.
   */
  coverage: number;
  /**
   * Replacements + insertions + deletions + unplayed: the unit-cost edit distance, where the
   * default method lets only notes at the same place in the piece pair.
   */
  distance: number;
  /**
   * How well the loudness follows the score's marks, within the player's own range. Null where
   * there are no marks, or the take does not show its loudness.
   */
  dynamics: number | null;
  /**
   * Restarts, skips and hesitations, in the order that they happened.
   */
  events: Event[];
  /**
   * How free the take is of restarts, skips and hesitations. A drill is none of them.
   */
  fluency: number;
  /**
   * The version of this format, which is 1.
   */
  format_version: number;
  /**
   * Faults of rhythm and touch that are made most of the time, those of rhythm first.
   */
  habits: Habit[];
  /**
   * How well a voice or a line is in tune with its own tuning. Null for MIDI and piano.
   */
  intonation: number | null;
  /**
   * How the notes were aligned.
   */
  method: "chords" | "sequence";
  /**
   * The piece's movements or variations. Empty where its bars' numbers never start again.
   */
  movements: Movement[];
  /**
   * The reference's file in base64, gzipped first unless it is MIDI or a zip. The score is engraved
   * from it. Null for notes from memory.
   */
  notation: string | null;
  /**
   * Every assigned reference note and every played note once, in the order of the piece.
   */
  notes: GradedNote[];
  /**
   * The settings that made this report, as they were given. Null in reports of release 1.0.
   */
  options: Options | null;
  /**
   * The blend of accuracy, rhythm and fluency, for a gradebook.
   */
  overall: number;
  /**
   * Where the time went, in the order of the bars. Empty unless some bar was played again.
   */
  passages: Passage[];
  /**
   * Wrong notes that came again and again, the most frequent first.
   */
  patterns: Pattern[];
  /**
   * The same for the take.
   */
  performance: string;
  /**
   * The bars most worth practising, the worst first.
   */
  practise: Advice[];
  /**
   * From 1 to 5: roughly the mark that a teacher would give. Null only in a report of release 1.0.
   */
  rating: number | null;
  /**
   * The recording that the notes were heard from. Null for MIDI.
   */
  recording: Recording | null;
  /**
   * The reference's path or name, as it was given. Empty for notes from memory.
   */
  reference: string;
  /**
   * The score's repeats, and whether each was taken.
   */
  repeats: RepeatChoice[];
  /**
   * How well the notes keep their written proportions. Null where too few notes match.
   */
  rhythm: number | null;
  /**
   * The tempo that was set, in quarters a minute. Null if none was, or if it is the written one
   * and nothing could be timed.
   */
  target_tempo: number | null;
  /**
   * The player's own tempo, in quarters a minute. Null where too few notes match.
   */
  tempo: number | null;
  /**
   * The tempo through the take.
   */
  tempo_curve: TempoPoint[];
  /**
   * Notes that came clearly early or late, other than by a habit.
   */
  timing: TimingFault[];
  /**
   * The piece's title, if its file gives one.
   */
  title: string | null;
  /**
   * Where the loudness or the lengths of the notes were not as written, in the order of the piece.
   */
  touch: TouchFault[];
  /**
   * Semitones by which the take lies above the reference.
   */
  transposition: number;
  /**
   * What was out of tune in a recording of one line, the worst first.
   */
  tuning_faults: TuningFault[];
  /**
   * What was set and not done. Each lowers `rating`.
   */
  unmet: Shortfall[];
  /**
   * The passages and hands that were left out altogether.
   */
  unplayed: UnplayedPassage[];
  /**
   * What was repaired, set aside or assumed.
   */
  warnings: Warning[];
  weights: MarkWeights1;
  /**
   * The reference's tempo over what was played, in quarters a minute, if it gives one.
   */
  written_tempo: number | null;
}
/**
 * A stretch of the take that goes on through the piece without a jump.
 */
export interface Attempt {
  /**
   * Of its own notes, whether or not they were played again later. A hand that rests is not owed.
   */
  accuracy: number;
  /**
   * When its last key came up, or the next attempt started if that is sooner.
   */
  end: number;
  /**
   * The bar in which it starts.
   */
  from_bar: number;
  /**
   * The bars in which it had a wrong, missed or extra note, whether or not they were played again later.
   */
  mistake_bars?: number[];
  /**
   * The movement of each of those, where the numbers start again.
   */
  mistake_movements?: number[];
  /**
   * The movement of `from_bar`, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * In a take of several attempts: the hand or part that played this one alone, such as `left hand`.
   */
  part?: string | null;
  /**
   * When its first key went down, in the take.
   */
  start: number;
  /**
   * In quarters a minute. Null where too few notes match.
   */
  tempo: number | null;
  /**
   * The bar in which it ends, which a written repeat can put before `from_bar`.
   */
  to_bar: number;
  /**
   * The same for `to_bar`.
   */
  to_movement?: number | null;
}
/**
 * One time through one bar.
 */
export interface BarFigures {
  /**
   * As for the whole take.
   */
  accuracy: number;
  /**
   * Its printed number.
   */
  bar: number;
  /**
   * Its length on that clock.
   */
  duration: number;
  /**
   * Its correct notes.
   */
  matches: number;
  /**
   * Its wrong, missed and extra notes.
   */
  mistakes: number;
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * Which time through, where it is repeated.
   */
  pass?: number | null;
  /**
   * Where it starts on the reference's clock, in seconds.
   */
  position: number;
  /**
   * As for the whole take. Null where nothing could be timed.
   */
  rhythm: number | null;
  /**
   * The times that the player broke off or hesitated in it, other than to drill.
   */
  stops: number;
  /**
   * In quarters a minute. Null where nothing could be timed.
   */
  tempo: number | null;
  /**
   * Its notes that were left out with a passage or a hand.
   */
  unplayed: number;
}
/**
 * How many notes there are of each kind.
 */
export interface Counts {
  /**
   * Missed notes.
   */
  deletions: number;
  /**
   * How many of the matches the sound does not settle.
   */
  doubtful: number;
  /**
   * Extra notes.
   */
  insertions: number;
  /**
   * Correct notes.
   */
  matches: number;
  /**
   * Notes of ornaments, and optional notes left out.
   */
  ornaments: number;
  /**
   * Wrong notes.
   */
  replacements: number;
  /**
   * Notes of abandoned attempts.
   */
  retries: number;
  /**
   * Played notes from outside the assignment, and others that were set aside.
   */
  unassigned: number;
  /**
   * Notes of passages or hands that were left out.
   */
  unplayed: number;
}
/**
 * A break in the flow of a take.
 */
export interface Event {
  /**
   * A hesitation came before its bar's first note, or a restart or a skip after its bar's last.
   */
  at_bar_line?: boolean;
  /**
   * The bar that a restart or a skip left, or that a hesitation held up.
   */
  bar: number;
  /**
   * The beat that a hesitation held up.
   */
  beat?: number | null;
  /**
   * A restart that goes over a passage again which has just been played cleanly. It costs nothing.
   */
  drill?: boolean;
  /**
   * The seconds that a hesitation added.
   */
  duration?: number | null;
  /**
   * What happened.
   */
  kind: "restart" | "skip" | "hesitation";
  /**
   * The movement of `bar`, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * Which time through that bar, where it is repeated.
   */
  pass?: number | null;
  /**
   * Where the player went on, on the reference's clock.
   */
  position: number;
  /**
   * When the player went on, in the take.
   */
  time: number;
  /**
   * The bar where a restart or a skip went on.
   */
  to_bar?: number | null;
  /**
   * The same for `to_bar`.
   */
  to_movement?: number | null;
  /**
   * Which time through that bar, where it is repeated.
   */
  to_pass?: number | null;
}
/**
 * A fault that is made most of the times that it could be, and so is named once.
 */
export interface Habit {
  /**
   * The bars in which it happened, in order.
   */
  bars: number[];
  /**
   * How often it could have.
   */
  chances: number;
  /**
   * How often it happened.
   */
  count: number;
  /**
   * What goes wrong.
   */
  kind:
    | "uneven"
    | "evened"
    | "not-swung"
    | "too-short"
    | "too-long"
    | "bar-line-pause"
    | "hands-apart"
    | "dynamics"
    | "articulation";
  /**
   * For people, such as "the eighths are uneven, long-short". The wording may change.
   */
  message: string;
  /**
   * The movement of each of `bars`, where the numbers start again.
   */
  movements?: number[];
  /**
   * Where it first happened, on the reference's clock.
   */
  position: number;
}
/**
 * A movement or a variation: a stretch of the piece whose bars are numbered afresh.
 */
export interface Movement {
  /**
   * The number of its first bar, which is 0 for a pickup.
   */
  first_bar: number;
  /**
   * Its highest bar number.
   */
  last_bar: number;
  /**
   * Counted from 1.
   */
  number: number;
  /**
   * Where it starts in the piece as written, in quarters.
   */
  written_at: number;
}
/**
 * A written note, a played note, or the two together.
 */
export interface GradedNote {
  /**
   * The bar that it is in, or in which it fell.
   */
  bar: number;
  /**
   * From 1, in the note value of the time signature's lower number.
   */
  beat: number;
  /**
   * The sound does not settle the verdict, so the note counts as a match at its likeliest time.
   */
  doubtful?: boolean;
  /**
   * The written note.
   */
  expected: ExpectedSide | null;
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * What the player did.
   */
  op: "match" | "replacement" | "deletion" | "insertion" | "unplayed" | "retry" | "ornament" | "unassigned";
  /**
   * Which time through the bar, where the bar is repeated.
   */
  pass?: number | null;
  /**
   * The played note.
   */
  played: PlayedSide | null;
  /**
   * Where it is or fell on the reference's clock, in seconds: one axis for drawing both sides.
   */
  position: number;
  /**
   * A missed note in quiet playing, in a take whose misses go with that. The key may have gone
   * down too gently to register.
   */
  too_soft?: boolean;
  /**
   * Where it is or fell in the piece as written, in quarters from the start, with no repeat unfolded.
   */
  written_at: number;
}
/**
 * A note of the reference.
 */
export interface ExpectedSide {
  /**
   * In seconds.
   */
  duration: number;
  /**
   * The note's `id` in the file, or else one of ours, such as `n7`. It is the same at each time through a
   * repeat. Tied notes have that of the first, and a unison that of one of its notes. Older reports have none.
   */
  id?: string | null;
  /**
   * Such as `F#4` or `Bb3`. Middle C is `C4`.
   */
  name: string;
  /**
   * The number of its part, from 1. A unison that two parts share has one of them.
   */
  part: number;
  /**
   * The MIDI key, as it sounds. Middle C is 60.
   */
  pitch: number;
  /**
   * Seconds at the written tempo: in a score with the repeats that were taken, and in MIDI as the file has it.
   */
  time: number;
}
/**
 * A note of the take.
 */
export interface PlayedSide {
  /**
   * In a recording of one line: the note's distance from `pitch` at A = 440 Hz.
   */
  cents?: number | null;
  /**
   * The pitch at even steps from the note's start to its end, in the cents of `deviation`.
   */
  curve?: number[];
  /**
   * The same distance at the take's own tuning, which for a singer is the key of the moment.
   */
  deviation?: number | null;
  /**
   * In seconds.
   */
  duration: number;
  /**
   * The name of that key.
   */
  name: string;
  /**
   * In a transposed take: its name with the transposition undone, to set beside the written note's.
   */
  name_in_written_key?: string | null;
  /**
   * The MIDI key in the file, before any transposition.
   */
  pitch: number;
  /**
   * Seconds from the start of the take's file.
   */
  time: number;
  /**
   * From 1 to 127.
   */
  velocity: number;
}
/**
 * How to grade. Start from [`Options::default`] and set what differs.
 */
export interface Options {
  /**
   * The printed numbers of the bars that were assigned. Empty means all.
   */
  bars: RangeOfUint32[];
  /**
   * Rests of two bars or more must be counted. Otherwise they may take any time.
   */
  count_rests: boolean;
  /**
   * What a recording holds. `None` chooses from the score and the sound. MIDI takes ignore it.
   */
  instrument: Instrument | null;
  /**
   * Set nothing of the take aside, and allow for no short keyboard.
   */
  keep_all: boolean;
  /**
   * The take's MIDI channels, counted from 1, that are graded even if they seem not to be the player.
   */
  keep_channels: number[];
  /**
   * How the notes are aligned.
   */
  method: "chords" | "sequence";
  /**
   * Which movement or variation `bars` means, counted from 1, where the bars' numbers start
   * again. With no `bars` it assigns all of that one. `None` means the one that was played.
   */
  movement: number | null;
  /**
   * The parts that were assigned: each a name, a number counted from 1, `left`, `right`,
   * `track N`, `channel N`, `staff N` or `all`. Empty means all but drums, and but any other
   * instruments that the take has nothing of.
   */
  parts: string[];
  /**
   * Which of a score's repeats must be played.
   */
  repeats: "auto" | "all" | "none";
  /**
   * What becomes of abandoned attempts.
   */
  retries: "forgive" | "count";
  /**
   * The tempo that was set. Within a tenth of it is free. With `None`, any tempo is.
   */
  tempo: TargetTempo | null;
  /**
   * Whether the take may be in another octave or key.
   */
  transpose: "auto" | "octaves" | number;
  weights: MarkWeights;
}
export interface RangeOfUint32 {
  end: number;
  start: number;
}
/**
 * How the overall mark is blended.
 */
export interface MarkWeights {
  /**
   * The weight of the right notes.
   */
  accuracy: number;
  /**
   * The weight of playing on without restarts or hesitations.
   */
  fluency: number;
  /**
   * The weight of the written proportions.
   */
  rhythm: number;
}
/**
 * Neighbouring bars that were tried about equally often.
 */
export interface Passage {
  /**
   * The accuracy of each attempt that played a fair part of it, in order of time.
   */
  accuracies: number[];
  /**
   * Its first bar.
   */
  bar: number;
  /**
   * The accuracy over the first third of those.
   */
  first_accuracy: number;
  /**
   * The tempo over the first third, in quarters a minute. Null where too few notes match.
   */
  first_tempo: number | null;
  /**
   * The same over the last third.
   */
  last_accuracy: number;
  /**
   * The same over the last third.
   */
  last_tempo: number | null;
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * The time spent in it, without long silences.
   */
  seconds: number;
  /**
   * Its last bar.
   */
  to_bar: number;
  /**
   * What came of trying it again. Null if there is only one try to go by.
   */
  trend: Trend | null;
  /**
   * How many attempts reached its most played bar.
   */
  tries: number;
}
/**
 * One wrong note that came again and again, in whatever octave.
 */
export interface Pattern {
  /**
   * The bars in which it happened.
   */
  bars: number[];
  /**
   * How often.
   */
  count: number;
  /**
   * The written note, such as `F#`. Null where only the octave was wrong.
   */
  expected: string | null;
  /**
   * For people, such as "F for F# 7 times: check the key signature". The wording may change.
   */
  message: string;
  /**
   * The movement of each of `bars`, where the numbers start again.
   */
  movements?: number[];
  /**
   * What was played for it, with any transposition undone.
   */
  played: string | null;
}
/**
 * Bars that are worth practising.
 */
export interface Advice {
  /**
   * The first bar.
   */
  bar: number;
  /**
   * For people, such as "2 wrong notes, 1 hesitation". The wording may change.
   */
  message: string;
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * The last bar.
   */
  to_bar: number;
}
/**
 * The recording that a take was heard from.
 */
export interface Recording {
  /**
   * What a recording holds, which decides how it is listened to.
   */
  instrument: "piano" | "voice" | "line";
  /**
   * Its length.
   */
  seconds: number;
  /**
   * The take's own A4 in hertz, within half a semitone of 440. Whole semitones are in the
   * transposition.
   */
  tuning: number;
}
/**
 * A repeat of the score, and what the player made of it.
 */
export interface RepeatChoice {
  /**
   * The first bar that it plays again.
   */
  bar: number;
  /**
   * The sign that asks for it.
   */
  kind: "repeat-sign" | "da-capo" | "dal-segno";
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * Whether the take was graded with it.
   */
  taken: boolean;
  /**
   * The last.
   */
  to_bar: number;
}
/**
 * The tempo in one bar.
 */
export interface TempoPoint {
  /**
   * The bar.
   */
  bar: number;
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * Which time through the bar, where it is repeated.
   */
  pass?: number | null;
  /**
   * The player's, in quarters a minute.
   */
  tempo: number;
  /**
   * When the bar was played, in the take.
   */
  time: number;
  /**
   * The reference's, if it gives one.
   */
  written: number | null;
}
/**
 * A note or a chord that came clearly early or late, by the player's own tempo.
 */
export interface TimingFault {
  /**
   * Its bar.
   */
  bar: number;
  /**
   * Its beat.
   */
  beat: number;
  /**
   * By how many beats.
   */
  beats: number;
  /**
   * Which way it was out.
   */
  kind: "early" | "late";
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * Which time through the bar, where it is repeated.
   */
  pass?: number | null;
  /**
   * Where it is on the reference's clock.
   */
  position: number;
  /**
   * By how many seconds.
   */
  seconds: number;
  /**
   * When it came, in the take.
   */
  time: number;
}
/**
 * Bars in which the loudness or the lengths of the notes were not as written.
 */
export interface TouchFault {
  /**
   * The first bar.
   */
  bar: number;
  /**
   * What was not followed.
   */
  kind: "level" | "hairpin" | "accent" | "balance" | "length" | "rest" | "staccato" | "slur";
  /**
   * For people, such as "the crescendo does not grow". The wording may change.
   */
  message: string;
  /**
   * The movement that it is in, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * Which time through that bar, where it is repeated.
   */
  pass?: number | null;
  /**
   * Where it starts on the reference's clock.
   */
  position: number;
  /**
   * The last bar.
   */
  to_bar: number;
}
/**
 * Something that a teacher would say about the intonation of a voice or a line.
 */
export interface TuningFault {
  /**
   * The bars of the notes that were out, or the first and last bar of a drift.
   */
  bars: number[];
  /**
   * By how much: sharp or rising if positive, flat or sinking if negative.
   */
  cents: number;
  /**
   * What is out of tune.
   */
  kind: "note" | "drift";
  /**
   * The movement of each of `bars`, where the numbers start again.
   */
  movements?: number[];
  /**
   * The written note that was out, such as `F#5`.
   */
  name?: string | null;
  /**
   * How many times it was played.
   */
  out_of?: number | null;
  /**
   * How many times that note was out in this direction.
   */
  times?: number | null;
}
/**
 * Something that was set, which the take did not meet.
 */
export interface Shortfall {
  /**
   * The bar of the entry after a rest, or the first bar that was played instead.
   */
  bar?: number | null;
  /**
   * By how much: the tempo as a share of the one that was set, the semitones of the
   * transposition, or the beats by which an entry was late, and early if negative.
   */
  by?: number | null;
  /**
   * What was not met.
   */
  kind: "tempo" | "key" | "rest" | "other-part" | "other-bars";
  /**
   * For people, such as "played at 52 quarter notes a minute, but 96 was set". The wording may change.
   */
  message: string;
  /**
   * The movement of `bar`, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * The hand or part that was played instead, such as `right hand`.
   */
  part?: string | null;
  /**
   * The last bar that was played instead.
   */
  to_bar?: number | null;
  /**
   * The movement of `to_bar`, where the bars' numbers start again.
   */
  to_movement?: number | null;
}
/**
 * A passage or a hand that was left out altogether.
 */
export interface UnplayedPassage {
  /**
   * The bar of its first note.
   */
  bar: number;
  /**
   * Its length on that clock.
   */
  duration: number;
  /**
   * The movement of `bar`, where the bars' numbers start again.
   */
  movement?: number | null;
  /**
   * How many notes it has.
   */
  notes: number;
  /**
   * The hand or part in words, such as `left hand`. Null where all the music was left out.
   */
  part: string | null;
  /**
   * Which time through that bar, where it is repeated.
   */
  pass?: number | null;
  /**
   * Where it starts on the reference's clock, in seconds.
   */
  position: number;
  /**
   * Whether that hand or part was never played at all.
   */
  throughout: boolean;
  /**
   * The bar of its last note. Across a repeat it may be lower than `bar`.
   */
  to_bar: number;
  /**
   * The same for `to_bar`.
   */
  to_movement?: number | null;
  /**
   * Which time through that bar, where it is repeated.
   */
  to_pass?: number | null;
}
/**
 * Something that was repaired, merged, set aside or assumed.
 */
export interface Warning {
  /**
   * The message without the file and the remedy. Older reports have none.
   */
  cause?: string | null;
  /**
   * The kind of warning, for programs.
   */
  code:
    | "truncated"
    | "damaged"
    | "several-sequences"
    | "unclear-repeats"
    | "doubled-notes"
    | "drums-set-aside"
    | "transposed"
    | "wrong-piece"
    | "channels-set-aside"
    | "parts-set-aside"
    | "ghost-notes"
    | "short-keyboard"
    | "soft-notes-missed"
    | "fixed-velocity"
    | "played-on"
    | "hands-guessed"
    | "wrong-octave"
    | "files-swapped"
    | "clipped"
    | "noisy"
    | "other-music"
    | "other-instrument"
    | "many-doubtful"
    | "part-chosen"
    | "guessed-name";
  /**
   * The file that it is about.
   */
  file?: string | null;
  /**
   * What happened and what to do about it, for people at a terminal. The wording may change.
   */
  message: string;
  /**
   * What can be done, where that depends on the front end.
   */
  remedy?: Remedy | null;
}
/**
 * The weights that made the overall mark.
 */
export interface MarkWeights1 {
  /**
   * The weight of the right notes.
   */
  accuracy: number;
  /**
   * The weight of playing on without restarts or hesitations.
   */
  fluency: number;
  /**
   * The weight of the written proportions.
   */
  rhythm: number;
}
