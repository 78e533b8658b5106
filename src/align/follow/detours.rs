//! Jumps that are none: away and back again, to where playing straight on would have led by then.
//!
//! Where a passage comes twice and the player thins it out, the other one can fit the keys better.

use std::ops::Range;

use super::hypothesis::Reading;
use super::path::{Attempt, Path};
use crate::align::note_on::NoteOn;

/// A detour has at most so many attempts between leaving and coming back.
const MAX_LEGS: usize = 3;

/// The notes on either side of a jump that show the pace and the usual silences there.
const NEARBY: usize = 24;

/// The factor by which the time away may differ from the time that the passage takes.
const TOLERANCE: f64 = 1.25;

/// A silence is a pause if it is so many times longer than any nearby.
const PAUSE: f64 = 1.5;

/// The stretches of the take in which no jump is to be believed. `times` has each chord's written time.
pub(super) fn find(path: &Path, note_ons: &[NoteOn], times: &[f64]) -> Vec<Range<usize>> {
    // The written and the played time of the first and the last right note among these.
    let ends = |notes: Range<usize>| {
        let mut right = notes.filter(|&index| path.placings[index].reading == Reading::Right);
        let both = |index: usize| (times[path.placings[index].chord], note_ons[index].time.0);
        let first = right.next()?;
        Some((both(first), both(right.next_back().unwrap_or(first))))
    };
    let silence = |index: usize| (note_ons[index].time - note_ons[index - 1].time).0;
    let is_fluent = |attempt: &Attempt| {
        let at = attempt.note_ons.start;
        let nearby =
            (at.saturating_sub(NEARBY).max(1)..note_ons.len().min(at + NEARBY)).filter(|&index| index != at);
        silence(at) <= PAUSE * nearby.map(silence).fold(0.0, f64::max)
    };
    let around = |from: &Attempt, to: &Attempt| {
        let before = from.note_ons.end.saturating_sub(NEARBY).max(from.note_ons.start)..from.note_ons.end;
        let after = to.note_ons.start..to.note_ons.end.min(to.note_ons.start + NEARBY);
        let ((start, left), (back, end)) = (ends(before.clone())?, ends(after.clone())?);
        let pace = (left.1 - start.1 + end.1 - back.1) / (left.0 - start.0 + end.0 - back.0);
        let lateness = (back.1 - left.1) / (pace * (back.0 - left.0));
        (1.0 / TOLERANCE..TOLERANCE).contains(&lateness).then_some(before.start + 1..after.end)
    };
    let detour = |(index, from): (usize, &Attempt)| {
        let (mut has_gone_back, mut has_gone_on) = (false, false);
        let jumps =
            path.attempts[index..].windows(2).take(MAX_LEGS + 1).take_while(|pair| is_fluent(&pair[1]));
        let mut returns = jumps.filter(|pair| {
            has_gone_back |= pair[1].chords.start < pair[0].chords.end;
            has_gone_on |= pair[1].chords.start > pair[0].chords.end;
            has_gone_back && has_gone_on
        });
        returns.find_map(|pair| around(from, &pair[1]))
    };
    path.attempts.iter().enumerate().filter_map(detour).collect()
}
