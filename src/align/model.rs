//! The whole cost model. A cost is roughly minus the logarithm of how likely the event is.

/// Written notes this many seconds apart are one chord: a teacher's own recording is never exact.
pub(super) const CHORD_WIDTH: f64 = 0.03;
/// The length in quarters, a 64th note, at which MIDI exports write grace notes.
pub(super) const GRACE_VALUE: f64 = 0.0626;
/// Seconds from a written grace note to the next note.
pub(super) const GRACE_STEP: f64 = 0.05;

pub(super) const MISS: f32 = 0.7;
pub(super) const SKIP: f32 = 1.0;
pub(super) const EXTRA: f32 = 3.4;
pub(super) const BRUSH: f32 = 2.7;
pub(super) const TRILL: f32 = 2.2;
pub(super) const WRONG_NEAR: f32 = 3.0;
pub(super) const WRONG_FAR: f32 = 6.0;
pub(super) const ORNAMENT: f32 = 0.7;
pub(super) const LATE: f32 = 2.0;
pub(super) const ASTRAY: f32 = 0.05;
pub(super) const SPREAD_SCALE: f32 = 0.04;
pub(super) const SPREAD_WEIGHT: f32 = 0.8;
pub(super) const SPREAD_CAP: f32 = 4.0;
pub(super) const GAP_FLOOR: f32 = 0.04;
pub(super) const GAP_SCALE: f32 = 0.3;
pub(super) const GAP_WEIGHT: f32 = 0.8;
pub(super) const LATE_CAP: f32 = 2.8;
pub(super) const EARLY_CAP: f32 = 5.0;
pub(super) const LOOSE_GAP: f32 = 0.4;
pub(super) const PACE_MEMORY: f32 = 5.0;
pub(super) const PACE_STEP: f32 = 0.7;
pub(super) const JUMP: f32 = 9.0;
pub(super) const JUMP_DISTANCE: f32 = 0.5;
pub(super) const JUMP_FORWARD: f32 = 2.0;
pub(super) const JUMP_MID_BAR: f32 = 2.0;
pub(super) const SWITCH: f32 = 9.0;
pub(super) const LATE_START: f32 = 5.0;
pub(super) const EARLY_STOP: f32 = 1.0;
pub(super) const LOST: f32 = 2.5;
pub(super) const GET_LOST: f32 = 14.0;
pub(super) const BEAM: f32 = 12.0;
pub(super) const TROUBLE: f32 = 3.5;
pub(super) const CREDIT_DECAY: f32 = 0.3;

pub(super) const CHORD_FLOOR: f32 = 0.06;
pub(super) const CHORD_SHARE: f32 = 0.2;
pub(super) const ALONE_FLOOR: f32 = 0.04;
pub(super) const ALONE_SHARE: f32 = 0.4;
pub(super) const LOOSE_FLOOR: f32 = 0.2;
pub(super) const UNPAIRED: f32 = 1.8;
pub(super) const OPTIONAL: f32 = 1.0;
pub(super) const AGREEMENT: f32 = 0.7;
pub(super) const PAUSE_BIAS: f32 = 0.4;
pub(super) const WRONG_LIMIT: f32 = 3.5;
pub(super) const WRONG_INTERVAL: f32 = 0.28;
pub(super) const RESTRIKE: f32 = 3.0;
pub(super) const RESTRIKE_MORE: f32 = 1.0;
pub(super) const DISORDER: f32 = 1.0;
pub(super) const ORDER_MARGIN: f32 = 0.02;
pub(super) const FLOATING_FLOOR: f32 = 0.15;
pub(super) const FLOATING_SHARE: f32 = 0.5;
pub(super) const VAGUENESS: f32 = 0.3;
pub(super) const WRONG_RELIEF: f32 = 0.5;
pub(super) const RELIEF_LIMIT: f32 = 2.5;
pub(super) const HASTE: f32 = 4.0;
pub(super) const HASTE_FAR: f32 = 6.0;
pub(super) const TRUST: f32 = 0.8;
pub(super) const WRONG_IN_TRILL: f32 = 2.0;
pub(super) const ZONE_MARGIN: f32 = 0.2;

/// The natural logarithm to within 0.005, several times faster than the exact one.
#[inline]
pub(super) fn ln(x: f32) -> f32 {
    let bits = x.to_bits();
    let (exponent, fraction) = (
        (bits >> 23) as i32 - 127,
        f32::from_bits(bits & 0x7f_ffff | 0x3f80_0000) - 1.0,
    );
    std::f32::consts::LN_2 * (exponent as f32 + fraction + 0.3466 * fraction * (1.0 - fraction))
}

/// The cost of being `x` scales off. Its tails are heavy, as those of human timing are.
#[inline]
pub(super) fn surprise(x: f32) -> f32 {
    ln(1.0 + x * x)
}
