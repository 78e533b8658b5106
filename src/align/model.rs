//! The whole cost model. A cost is roughly minus the logarithm of how likely the event is, so costs
//! add up and only their differences matter. `docs/method.md` says how they were set.

// Reading the reference.

/// Written notes so many seconds apart are one chord: a teacher's own recording is never exact.
pub(super) const CHORD_WIDTH: f64 = 0.03;
/// The length in quarters, a 64th note, at which MIDI exports write grace notes.
pub(super) const GRACE_VALUE: f64 = 0.0626;
/// Seconds from a written grace note to the next note.
pub(super) const GRACE_STEP: f64 = 0.05;

// Following: keys.

/// A missed note. Cheap, because inner voices drop out all the time.
pub(super) const MISS: f32 = 0.7;
/// A whole chord passed over, on top of its notes.
pub(super) const SKIP: f32 = 1.0;
/// A note that is not in the piece.
pub(super) const EXTRA: f32 = 3.4;
/// The same, struck together with the next key, which is how most extra notes come about.
pub(super) const BRUSH: f32 = 2.7;
/// The same, in a trill that the reference does not have.
pub(super) const TRILL: f32 = 2.2;
/// A key of the current chord struck again.
pub(super) const RESTRIKE: f32 = 3.0;
/// Each one after that, since it is then a tremolo that the reference did not spell out.
pub(super) const RESTRIKE_MORE: f32 = 1.0;
/// A wrong note within a third of the right one, or an octave from it.
pub(super) const WRONG_NEAR: f32 = 3.0;
/// Any other wrong note.
pub(super) const WRONG_FAR: f32 = 5.0;
/// A note of a written ornament. Not free, or the follower would never leave a trill.
pub(super) const ORNAMENT: f32 = 0.7;
/// A note of a chord that has been passed, as when one hand lags.
pub(super) const LATE: f32 = 2.0;
/// What a reading with no mistake at all may cost beyond the best one, and still be believed. Players
/// often make none, and a false mistake is the worst verdict.
pub(super) const FLAWLESS: f64 = 6.0;

// Following: what was set. A player is expected to do just that, and anything else needs evidence.

/// Starting at the top of the piece, when later bars were set.
pub(super) const FROM_THE_TOP: f32 = 2.5;
/// Starting a few notes before them: less than an extra note, and more than nothing.
pub(super) const LEAD_IN: f32 = 2.5;
/// Starting with a later stretch of them than the first.
pub(super) const LATER_STRETCH: f32 = 2.0;
/// Playing both hands when one was set, or one when both were.
pub(super) const OTHER_HANDS: f32 = 2.0;
/// Playing just the hand that was not set.
pub(super) const WRONG_HAND: f32 = 4.5;
/// Going on past the last bar that was set.
pub(super) const RUN_ON: f32 = 1.5;
/// Each further chord outside those bars.
pub(super) const ASTRAY: f32 = 0.05;
/// Never playing anything that was set. With the start elsewhere, it is dearer than two wrong notes.
pub(super) const OFF_TASK: f32 = 6.0;

// Following: time.

/// The seconds over which a chord's keys usually land.
pub(super) const SPREAD_SCALE: f32 = 0.04;
/// How much a wider spread counts.
pub(super) const SPREAD_WEIGHT: f32 = 0.8;
/// The most that it costs, since chords are also rolled.
pub(super) const SPREAD_CAP: f32 = 4.0;
/// A player who rolls chords, finds their keys one by one, or keeps no steady beat earns wider
/// scales: their own mean error over about so many notes.
pub(super) const LOOSENESS_MEMORY: f32 = 6.0;
/// The spread in seconds that a player is granted before any chord has been heard.
pub(super) const FIRST_LOOSENESS: f32 = 0.2;
/// The most that one note puts into that mean.
pub(super) const LOOSENESS_CAP: f32 = 1.0;
/// Seconds added to both sides when a gap is compared with its due length, for fast runs.
pub(super) const GAP_FLOOR: f32 = 0.04;
/// The usual error in a gap, as a logarithm.
pub(super) const GAP_SCALE: f32 = 0.3;
/// How much a larger error counts.
pub(super) const GAP_WEIGHT: f32 = 0.8;
/// The most that a long gap costs: learners pause for seconds.
pub(super) const LATE_CAP: f32 = 2.8;
/// The most that a short one costs, which is rarer.
pub(super) const EARLY_CAP: f32 = 5.0;
/// Leaving out most of a rest of a bar or more.
pub(super) const REST_CUT: f32 = 1.0;
/// The share of any timing cost that applies around grace notes and rolled chords.
pub(super) const LOOSE_GAP: f32 = 0.4;
/// The gaps that the pace is averaged over, so that one stumble does not move it far.
pub(super) const PACE_MEMORY: f32 = 5.0;
/// The largest error, as a logarithm, that one gap may put into that average.
pub(super) const PACE_STEP: f32 = 0.7;

// Following: going back after a stop. These come on top of the stop's own cost as a long gap.

/// After a silence of so many seconds, the player may have gone elsewhere.
pub(super) const PAUSE: f32 = 0.5;
/// A wait of so many seconds beyond a chord's own length is a clear stop. A shorter one may be a breath.
pub(super) const CLEAR_STOP: f32 = 0.9;
/// To the start of a bar or of what was set. It is less than any mistake, so that one note can be a
/// restart, and more than nothing, so that where a figure repeats the player is heard to go on.
pub(super) const PICK_UP: f32 = 1.2;
/// More for landing inside a bar, or outside those that were set.
pub(super) const PICK_UP_ASIDE: f32 = 0.4;
/// More for each time that the chords gone back over grow by a factor of e. So the more music there is
/// to play again, the more of it must be heard.
pub(super) const PICK_UP_DISTANCE: f32 = 0.4;
/// And for each of those chords, so that a theme which returns after a pause is not taken for its first time.
pub(super) const PICK_UP_FAR: f32 = 0.01;
/// More where there was no stop to speak of, and in proportion where it is not a clear one. The last
/// few chords take less finding, and half as much.
pub(super) const HURRIED: f32 = 8.0;
/// Or only so much after a slip and any pause, since a learner who hears one takes the last notes again at once.
pub(super) const AFTER_SLIP: f32 = 0.8;
/// More for going back with other hands, which is less than two missed notes.
pub(super) const CHANGE_OF_HANDS: f32 = 1.0;
/// To the start of what was set, from its end. It is a little likelier than a repeat after such a stop.
pub(super) const AGAIN: f32 = -0.1;
/// The same with no stop, as in a loop.
pub(super) const AGAIN_AT_ONCE: f32 = 2.5;
/// More for going on from there to a later stretch that was set.
pub(super) const NEXT_STRETCH: f32 = 0.5;
/// More for taking a repeat after a stop short of its sign. That is going back to its start.
pub(super) const SHORT_OF_REPEAT: f32 = JUMP;

// Following: other jumps.

/// Leaving out a repeat. It only settles ties, so that music which goes round and round is heard
/// straight through.
pub(super) const BYPASS: f32 = 0.2;
/// Going elsewhere after a pause: about three extra notes.
pub(super) const JUMP: f32 = 9.0;
/// More for each time that the distance grows by a factor of e.
pub(super) const JUMP_DISTANCE: f32 = 0.5;
/// More for going forward, since players go back far more often than they skip.
pub(super) const JUMP_FORWARD: f32 = 2.0;
/// More for landing inside a bar, or outside the assigned ones.
pub(super) const JUMP_MID_BAR: f32 = 2.0;
/// More for jumping without a pause.
pub(super) const HASTE: f32 = 4.0;
/// And then the distance counts this many times again, so that where the music repeats itself, a
/// flawless player is not heard to jump.
pub(super) const HASTE_FAR: f32 = 6.0;
/// The share of both that applies from the end of a bar back to the start of one, which is how a passage is looped.
pub(super) const LOOP_HASTE: f32 = 0.5;
/// Going back a few chords, as a learner does after a slip.
pub(super) const STEP_BACK: f32 = 8.5;
/// Changing between both hands and one.
pub(super) const SWITCH: f32 = 9.0;
/// Not starting at the beginning.
pub(super) const LATE_START: f32 = 5.0;
/// Not stopping at the end. Less than a late start, so that of two passages that are alike, the
/// first is meant.
pub(super) const EARLY_STOP: f32 = 4.0;
/// Each note of something that is not in the piece: less than an extra note, and more than poor
/// playing.
pub(super) const LOST: f32 = 2.5;
/// Starting on such a thing, which is as rare as a jump.
pub(super) const GET_LOST: f32 = 14.0;
/// After a silence of so many seconds, what went before the piece was a warm-up or a false start.
pub(super) const WARM_UP_SILENCE: f32 = 2.0;

// Following: effort.

/// A hypothesis this far behind the best is dropped. Wider finds next to nothing more.
pub(super) const BEAM: f32 = 12.0;
/// While the playing is calm, a hypothesis this far behind may only go on without a mistake. That is
/// enough to keep a like passage in play, and spares half of the work.
pub(super) const CALM_BEAM: f32 = 6.0;
/// It is calm while the recent cost is under this,
pub(super) const CALM: f32 = 2.0;
/// of which this share is kept from note to note,
pub(super) const RECENT_COST_MEMORY: f32 = 0.7;
/// and which starts so high that the first dozen notes are not.
pub(super) const FIRST_RECENT_COST: f32 = 100.0;
/// It is never calm again once the best hypothesis has moved by more states than this.
pub(super) const LEAP: usize = 16;
/// Recent cost at which a jump is looked for: one extra note's worth.
pub(super) const TROUBLE: f32 = 3.5;
/// The cost of a note after a silence at which the silence counts as a pause.
pub(super) const UNEXPECTED: f32 = 0.7;
/// How much of a jump's credit lapses with each note, which gives it some dozens to prove itself.
pub(super) const CREDIT_DECAY: f32 = 0.3;

// Pairing.

/// The seconds that a note is usually from the rest of its chord.
pub(super) const CHORD_FLOOR: f32 = 0.08;
/// And this share of the gap to the next chord, since slow music is looser.
pub(super) const CHORD_SHARE: f32 = 0.2;
/// The seconds that a note with no chord is usually from its place between its neighbours.
pub(super) const ALONE_FLOOR: f32 = 0.04;
/// And this share of the gap to the neighbour.
pub(super) const ALONE_SHARE: f32 = 0.4;
/// The seconds for a grace note.
pub(super) const FLOATING_FLOOR: f32 = 0.12;
/// And its share of the gap.
pub(super) const FLOATING_SHARE: f32 = 0.4;
/// The seconds for a note of a rolled chord, or one after grace notes.
pub(super) const LOOSE_FLOOR: f32 = 0.2;
/// The share of spare time that is put after a note, as players pause after a slip.
pub(super) const PAUSE_BIAS: f32 = 0.1;
/// How much a wide window counts against a pair.
pub(super) const VAGUENESS: f32 = 0.2;
/// A note that comes before the same hand's last, or after its next.
pub(super) const DISORDER: f32 = 1.3;
/// Or within so many seconds of them, which makes it part of their chord.
pub(super) const ORDER_MARGIN: f32 = 0.03;
/// A written or a played note left without a partner, for a player with 5% wrong notes.
pub(super) const UNPAIRED: f32 = 1.8;
/// More for each time that the share of wrong notes is smaller by a factor of e.
pub(super) const TRUST: f32 = 1.0;
/// A grace or cue note left without one.
pub(super) const OPTIONAL: f32 = 1.0;
/// Less for a pair that the follower made too, and half that for a note that it found wrong.
pub(super) const AGREEMENT: f32 = 0.7;
/// For each semitone between a wrong note and the right one.
pub(super) const WRONG_INTERVAL: f32 = 0.35;
/// For a wrong note that is part of a trill, and so aimed at no written note.
pub(super) const WRONG_IN_TRILL: f32 = 2.0;
/// Dearer than this, a wrong note is a missed and an extra one.
pub(super) const WRONG_LIMIT: f32 = 4.0;
/// A wrong note cheaper than this competes with a match that is out of time.
pub(super) const RELIEF_LIMIT: f32 = 2.5;
/// The share of the difference by which it does.
pub(super) const WRONG_RELIEF: f32 = 0.5;
/// The seconds by which an ornament may start early or end late.
pub(super) const ZONE_MARGIN: f32 = 0.2;
/// The same for the chord of a symbol, which is often pushed ahead of the beat.
pub(super) const CHORD_MARGIN: f32 = 0.4;

// Is it the piece? These are gains and losses of evidence, and the total must end above zero.

/// What is granted beforehand: nearly every take is of its piece, and five wrong notes do not undo that.
pub(super) const EVIDENCE_PRIOR: f32 = 9.5;
/// Less for each note, as more notes give the follower more luck to pick from,
pub(super) const EVIDENCE_PRIOR_DECAY: f32 = 0.3;
/// down to this.
pub(super) const EVIDENCE_LEAST_PRIOR: f32 = 3.0;
/// Taken from what a right key proves, since the follower picks the luckiest reading.
pub(super) const EVIDENCE_HIT: f32 = 0.6;
/// The least that a right key proves, and what one in the wrong octave does.
pub(super) const EVIDENCE_LEAST: f32 = 0.5;
/// Lost for a wrong note.
pub(super) const EVIDENCE_WRONG: f32 = 1.5;
/// Lost for an extra note, of which a struggling beginner plays many.
pub(super) const EVIDENCE_EXTRA: f32 = 1.0;
/// Lost for a key that is struck again, which is how a beginner waits for the next.
pub(super) const EVIDENCE_RESTRIKE: f32 = 0.5;
/// Lost for a note missed from a chord.
pub(super) const EVIDENCE_MISS: f32 = 0.7;
/// Lost for a whole chord missed.
pub(super) const EVIDENCE_SKIP: f32 = 2.5;
/// Lost for a jump, which is free to pick its own luck.
pub(super) const EVIDENCE_JUMP: f32 = 6.0;
/// Needed from the notes alone for another key, which is the luckiest of the 88 tried: five notes or more.
pub(super) const EVIDENCE_KEY: f32 = 6.0;
/// The same for another octave, which is far more common: three notes or so.
pub(super) const EVIDENCE_OCTAVE: f32 = 3.0;
/// Lost for each note of something else. Little, as a warm-up does not undo the piece after it.
pub(super) const EVIDENCE_LOST: f32 = 0.5;

/// The natural logarithm to within 0.005, several times faster than the exact one.
#[inline]
pub(super) fn ln(x: f32) -> f32 {
    let bits = x.to_bits();
    let (exponent, fraction) =
        ((bits >> 23) as i32 - 127, f32::from_bits(bits & 0x7f_ffff | 0x3f80_0000) - 1.0);
    std::f32::consts::LN_2 * (exponent as f32 + fraction + 0.3466 * fraction * (1.0 - fraction))
}

/// The cost of being `x` scales off. Its tails are heavy, as those of human timing are.
#[inline]
pub(super) fn surprise(x: f32) -> f32 {
    ln(1.0 + x * x)
}
