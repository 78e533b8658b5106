//! The cut-offs by which a line's notes are judged. Where they are in doubt, they lean to the player.

// Pitches, in semitones.

/// Nearer than this, two pitches are the same key.
pub(super) const SAME_KEY: f32 = 0.5;
/// Further than this, they are two notes, even with a vibrato on each.
pub(super) const OTHER_KEY: f32 = 0.7;
/// Up to here a sound may still be the written note, badly out of tune.
pub(super) const NEXT_KEY: f32 = 1.0;
/// A pitch's support is sought so far around it, which covers an honest player's tuning.
pub(super) const SUPPORT_REACH: f32 = 0.25;
/// A third, by which a finger commonly misses.
pub(super) const MAX_SLIP: u8 = 4;

// One written note.

/// Where another pitch is the strongest, an instrument's written note is absent with less than the
/// first of these shares of its support, and surely there with the second. The other is then an echo.
pub(super) const ABSENT_SHARE: f32 = 0.55;
pub(super) const SURE_SHARE: f32 = 0.75;
/// A voice has one pitch in a frame and no echo to allow for, so any other that clearly leads is the note.
pub(super) const ABSENT_IF_SUNG: f32 = 0.9;
/// But a rough voice drops an octave for a moment, so within so many semitones of one the written pitch
/// must be all but absent.
pub(super) const OCTAVE_REACH: f32 = 1.5;
pub(super) const ABSENT_IF_CREAKY: f32 = 0.05;
/// The presence at which a note is surely there, though its octave is stronger.
pub(super) const OCTAVE_PRESENCE: f32 = 0.06;
/// With under so many times the sound of the shortest note, an unsteady one may be a neighbour's scrap.
pub(super) const SCRAP_MASS: f32 = 1.5;
/// With less attack than this, a repeated note may have been held through.
pub(super) const FAINT_ATTACK: f32 = 0.1;

// The trace of a note that was passed over in a quick run.

/// It is sought from so many frames after the note before begins, to so many into the note after.
pub(super) const TRACE_AFTER: usize = 2;
pub(super) const TRACE_INTO: usize = 3;
/// Its frames stand this far above the noise, which is 1, and have it nearly as their strongest pitch.
pub(super) const TRACE_CLARITY: f32 = 2.0;
pub(super) const TRACE_STRENGTH: f32 = 0.8;
/// It is within so many semitones of its pitch, and so many from both neighbours, or it is theirs.
pub(super) const TRACE_REACH: f32 = 0.4;
pub(super) const TRACE_APART: f32 = 0.6;

// Double stops.

/// The same for a note of a double stop, by its presence beyond the other notes.
pub(super) const ABSENT_PRESENCE: f32 = 0.1;
pub(super) const SURE_PRESENCE: f32 = 0.2;
/// The presence that an unwritten note needs in place of a double stop's note, and beside a whole one.
pub(super) const PRESENCE_IF_WRONG: f32 = 0.25;
pub(super) const PRESENCE_IF_EXTRA: f32 = 0.38;
/// An unwritten note beside a written one is sought only in so many frames or more.
pub(super) const LONG_ENOUGH: usize = 20;
/// The semitones that a hand can span in a chord.
pub(super) const STOP_REACH: i32 = 21;
/// A chord's notes share its frames, so this share of them is enough to measure one's pitch by.
pub(super) const STEADY_IN_CHORD: f32 = 0.3;
/// The beat of a broken chord lies this far from its first note to its last.
pub(super) const BEAT_IN_BREAK: f32 = 0.5;

// Extra notes.

/// An extra note is at most so many decibels under its softer neighbour, or it is someone else's.
pub(super) const EXTRA_LEVEL: f32 = 12.0;
/// From this gap on, a note at its neighbour's pitch is a stutter and not a part of that neighbour.
pub(super) const STUTTER: f32 = 0.7;
/// The semitones beyond a frame's own tolerance within which it is at that neighbour's pitch.
pub(super) const SAME_NOTE_MARGIN: f32 = 0.1;
/// Between long notes the noise of a change of note is long too. So it needs this share of the sound of
/// so many notes on either side, up to so many times what it would need anyway.
pub(super) const EXTRA_MASS_SHARE: f32 = 0.05;
pub(super) const NEIGHBOURS: usize = 2;
pub(super) const EXTRA_MASS_CAP: f32 = 2.0;
/// This share of it is at one pitch, or it is a slide or a noise.
pub(super) const STEADY_IF_EXTRA: f32 = 0.6;
