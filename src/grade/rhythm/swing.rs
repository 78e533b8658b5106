//! Off-beats that the score asks to be played late.

use super::gap::Gap;
use crate::base::stats::median;
use crate::grade::scene::Scene;
use crate::music::{Quarters, Swing};

/// A player's swing may be so much lighter or heavier than the marked share of the pair.
const LIGHTER: f64 = 0.09;
const HEAVIER: f64 = 0.1;

/// With less than this share for the first note, the pair is even.
const LEAST_SHARE: f64 = 0.55;

/// A place is the same within this share of a pair.
const HAIR: f64 = 0.02;

/// Moves each swung off-beat to where this player puts them, as far as that is still swing.
pub(super) fn apply(scene: &Scene, gaps: &mut [Gap]) {
    if scene.reference.expression.swings.is_empty() {
        return;
    }
    let off_beats: Vec<(usize, Swing)> =
        (1..gaps.len()).filter_map(|after| Some((after, swing_before(scene, gaps, after)?))).collect();
    let heaviness = |&(after, swing): &(usize, Swing)| {
        let (first, second) = (&gaps[after - 1], &gaps[after]);
        let is_pair = [first, second].iter().all(|gap| (gap.quarters() / swing.unit.0 - 1.0).abs() < HAIR);
        let share = first.played() / (first.played() + second.played());
        (is_pair && share.is_finite()).then_some(share - swing.share)
    };
    let own = median(&mut off_beats.iter().filter_map(heaviness).collect::<Vec<_>>());
    for (after, swing) in off_beats {
        let share = match own.map(|own| swing.share + own.min(HEAVIER)) {
            Some(share) if share >= LEAST_SHARE && (share >= swing.share - LIGHTER || !swing.is_owed) => {
                share
            }
            _ if swing.is_owed => swing.share,
            _ => continue,
        };
        let delay = (2.0 * share - 1.0) * swing.unit.0 * gaps[after].due / gaps[after].quarters();
        (gaps[after - 1].due, gaps[after - 1].ends_swung) = (gaps[after - 1].due + delay, true);
        gaps[after].due -= delay;
    }
}

/// The swing that moves the start of this gap. A beat that is divided further stays straight.
fn swing_before(scene: &Scene, gaps: &mut [Gap], after: usize) -> Option<Swing> {
    let [first, second] = gaps.get_disjoint_mut([after - 1, after]).ok()?;
    let visit = second.from.visit;
    let written = second.from.position - scene.timeline.visits[visit].shift.0;
    let swing = scene.reference.expression.swing_at(written)?;
    let pair = Quarters(2.0 * swing.unit.0);
    if !first.leads_to(second) || scene.bar(visit).metre.is_compound() && pair.0 > 0.5 {
        return None;
    }
    let phase = (second.from.offset.0 / pair.0).fract();
    let is_alone =
        first.quarters() / pair.0 > phase - HAIR && second.quarters() / pair.0 > 1.0 - phase - HAIR;
    // Under swing, a dotted pair is played either as written or as the even ones are.
    if is_alone && (phase - 0.75).abs() < HAIR {
        (first.free, second.free) = (true, true);
    }
    (is_alone && (phase - 0.5).abs() < HAIR).then_some(swing)
}
