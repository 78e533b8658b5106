//! The search's segments with what was measured of each, and whether they are the piece at all.

use std::ops::Range;

use super::costs::Costs;
use super::evidence::Evidence;
use super::guided::Segment;
use super::hypothesis::SegmentKind;
use super::key::Key;
use super::moves::MAX_MISSED;
use super::route::{Route, Target};
use super::slices::Slice;
use super::tone::{Tone, pitch_of_key};
use super::track::Frame;

/// A segment that has a pitch.
pub(super) struct Passage<'a> {
    pub segment: &'a Segment,
    /// The slice with which it begins.
    pub start: &'a Slice,
    pub frames: Range<usize>,
    /// At the pitch that has the most support.
    pub tone: Tone,
    pub target: Option<&'a Target>,
    /// The player went back over its place afterwards.
    pub is_abandoned: bool,
}

impl Passage<'_> {
    /// The semitones to the sound from the written note, or from the likeliest of a chord's.
    pub fn offset(&self) -> Option<f32> {
        let target = self.target?;
        let offsets = (target.keys | target.held).iter().map(|key| self.tone.pitch - pitch_of_key(key, 0.0));
        offsets.min_by(|a, b| (a - self.segment.key).abs().total_cmp(&(b - self.segment.key).abs()))
    }
}

/// Gives each chord the extra segment that follows at once, which is the upper half of its break.
pub(super) fn join_broken_chords(segments: &mut Vec<Segment>, slices: &[Slice], route: &Route) {
    const BREAK_SECONDS: f32 = 0.5;
    segments.dedup_by(|later, chord| {
        let is_chord =
            matches!(chord.kind, SegmentKind::Written(target) if route.targets[target].keys.len() > 1);
        let delay = slices[later.slices.start].time() - slices[chord.slices.start].time();
        let joins = is_chord && later.kind == SegmentKind::Extra && delay < BREAK_SECONDS;
        chord.slices.end = if joins { later.slices.end } else { chord.slices.end };
        joins
    });
}

pub(super) fn measure<'a>(
    segments: &'a [Segment],
    slices: &'a [Slice],
    frames: &[Frame],
    route: &'a Route,
    costs: &Costs,
) -> Vec<Passage<'a>> {
    let mut earliest_later = usize::MAX;
    let from_end = segments.iter().rev().filter_map(|segment| {
        let (start, is_abandoned) = (&slices[segment.slices.start], earliest_later < segment.next);
        let own = start.frames.start..slices[segment.slices.end - 1].frames.end;
        let tone =
            Tone::measure(frames, own.clone(), Evidence::of(frames, own.clone(), costs).best().0, costs)?;
        let target = if let SegmentKind::Written(target) = segment.kind { Some(target) } else { None };
        earliest_later = earliest_later.min(target.unwrap_or(usize::MAX));
        Some(Passage {
            segment,
            start,
            frames: own,
            tone,
            target: target.map(|at| &route.targets[at]),
            is_abandoned,
        })
    });
    let mut passages: Vec<Passage> = from_end.collect();
    passages.reverse();
    passages
}

/// The search finds some of any piece in any sound, above all for a singer, whose key it may bend.
/// So the right notes must outweigh the faults by more than luck allows. A few notes that are plainly
/// music cannot show that they are another piece.
pub(super) fn are_the_piece(
    passages: &[Passage],
    key: &Key,
    route: &Route,
    costs: &Costs,
    is_music: bool,
) -> bool {
    /// What music is granted beforehand, and how much less for each of its notes.
    const PRIOR: f32 = 4.0;
    const PRIOR_DECAY: f32 = 0.2;
    const JUMP: f32 = 4.0;
    /// Going back is no sign of another piece, but the note that it lands on was chosen to fit.
    const RESTART: f32 = 1.0;
    let (mut gain, mut next, mut last) = (0.0, None, None);
    for (at, passage) in passages.iter().enumerate() {
        let Some(offset) = passage.offset() else {
            gain -= if passage.segment.kind == SegmentKind::Extra { 0.5 } else { 0.0 };
            continue;
        };
        let is_right = key.distance(at, offset - key.semitones as f32) < costs.wrong_beyond;
        let (pitch, offset_before) = last.replace((passage.tone.pitch, offset)).unwrap_or_default();
        let is_repeated = (pitch - passage.tone.pitch).abs() < 0.7;
        // A singer who cannot keep a key may still go up and down with the tune.
        let is_in_step = costs.is_voice && (offset - offset_before).abs() < 1.2;
        gain += match (is_right, is_in_step) {
            (true, _) if !is_repeated => 1.0,
            (false, false) => -1.0,
            _ => 0.5,
        };
        let passed = next
            .replace(passage.segment.next)
            .map_or(Some(0), |next| (passage.segment.next - 1).checked_sub(next));
        gain -= match passed {
            Some(missed @ ..=MAX_MISSED) => missed as f32,
            None if passage.start.after_pause => RESTART,
            _ => JUMP,
        };
    }
    let assigned = route.targets.iter().filter(|target| target.is_assigned).count() as f32;
    let luck = (if costs.is_voice { 1.6 } else { 1.0 } * (passages.len() as f32).sqrt()).min(0.5 * assigned);
    let prior = if is_music { (PRIOR - PRIOR_DECAY * passages.len() as f32).max(0.0) } else { 0.0 };
    last.is_some() && gain + prior > luck
}
