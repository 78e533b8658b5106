//! Asking the sound again wherever the likely notes would accuse the player. Thresholds are log odds.

use std::ops::Range;

use super::candidates::Candidate;
use super::due::{Anchors, Due, WITH_CHORD};
use crate::align::{Aligner, Alignment, Expected};
use crate::music::{Pitch, PlayedNote, Seconds};
use crate::rules::Op;

/// A stroke that nobody would doubt.
pub(super) const CERTAIN: f32 = 3.0;

/// The trace that saves a written note from being missed, from being wrong, and from being part of a
/// hand that is not played. The more that speaks against it, the more is needed.
const TRACE_IF_MISSED: f32 = -6.5;
const TRACE_IF_WRONG: f32 = -3.5;
const TRACE_IF_UNPLAYED: f32 = -2.0;

/// A written note that is fainter than this is doubtful.
const SURE_ENOUGH: f32 = -2.5;

/// How much it counts for a trace that its key then sounds.
const SOUNDING_WEIGHT: f32 = 0.4;

/// What a trace loses at the edge of its time.
const OFF_TIME: f32 = 2.25;

/// The usual share of right notes that are not certain, and how much a greater one counts for every
/// trace: in a blurred take, a faint note says less.
const USUAL_UNCERTAIN: f32 = 0.15;
const UNCERTAIN_WEIGHT: f32 = 16.0;

/// What an unwritten note needs in place of a missed one, and by itself.
const AS_WRONG: f32 = 0.5;
const AS_EXTRA: f32 = 4.0;

/// And how much more if it is a partial of another note, or if its key was still ringing.
const IF_PARTIAL: f32 = 1.0;
const IF_RINGING: f32 = 1.0;

/// And for each step of velocity below the faint one, where a key was barely touched if at all.
const IF_FAINT: f32 = 0.25;
const FAINT_VELOCITY: u8 = 44;

/// The semitones from a key up to those whose pitch its partials share.
const PARTIALS: [i32; 5] = [12, 19, 24, 28, 31];

/// Two strokes of one key within so many seconds are often heard as one.
const QUICK_REPEAT: f64 = 0.2;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Absent,
    Doubtful,
    Played,
}

struct Look<'a> {
    candidates: &'a [Candidate],
    /// For each stroke.
    verdicts: Vec<Verdict>,
}

/// The notes to grade, by time.
pub(super) fn settle(candidates: &[Candidate], aligner: &Aligner) -> Vec<PlayedNote> {
    let first = |candidate: &Candidate| if candidate.odds > 0.0 { Verdict::Played } else { Verdict::Absent };
    let mut look = Look { candidates, verdicts: candidates.iter().map(first).collect() };
    let mut merged = Vec::new();
    // The traces that one round finds tell the next where their neighbours were due.
    for is_last in [false, true] {
        let (kept, notes) = look.kept();
        let Some(alignment) =
            (!notes.is_empty()).then(|| aligner.align(&notes)).filter(|found| found.recognised)
        else {
            return notes;
        };
        merged = look.seek_missed(&alignment, &kept, &notes);
        if is_last {
            look.dismiss_extras(&alignment, &kept);
        }
    }
    let mut notes = [look.kept().1, merged].concat();
    notes.sort_by(|a, b| a.time.0.total_cmp(&b.time.0));
    notes
}

fn sounding_key(alignment: &Alignment, note: &Expected) -> Option<Pitch> {
    note.pitch.shifted(alignment.transposition)
}

impl Look<'_> {
    /// The indexes of the strokes that count, and their notes.
    fn kept(&self) -> (Vec<usize>, Vec<PlayedNote>) {
        let kept = self.verdicts.iter().enumerate().filter(|(_, verdict)| **verdict != Verdict::Absent);
        let note = |(index, &verdict): (usize, &Verdict)| {
            (index, PlayedNote { doubtful: verdict == Verdict::Doubtful, ..self.candidates[index].note })
        };
        kept.map(note).unzip()
    }

    /// The indexes of the strokes on a key within some seconds.
    fn on_key(&self, key: Pitch, seconds: Range<f64>) -> impl Iterator<Item = usize> {
        let before = |time: f64| self.candidates.partition_point(|candidate| candidate.note.time.0 < time);
        (before(seconds.start)..before(seconds.end))
            .filter(move |&index| self.candidates[index].note.pitch == key)
    }

    fn is_struck(&self, key: Pitch, time: Seconds) -> bool {
        self.on_key(key, time.0 - WITH_CHORD..time.0 + WITH_CHORD)
            .any(|index| self.verdicts[index] != Verdict::Absent)
    }

    /// The piece makes a written note so likely that a trace of it, on its key and at its time, will do.
    /// Returns doubtful notes for those that may have merged with a quick repeat.
    fn seek_missed(
        &mut self,
        alignment: &Alignment,
        kept: &[usize],
        notes: &[PlayedNote],
    ) -> Vec<PlayedNote> {
        let right = alignment.steps.iter().filter(|step| step.op == Op::Match).filter_map(|step| step.played);
        let uncertain = right.clone().filter(|&played| self.candidates[kept[played]].odds < CERTAIN).count();
        // A few notes say little about the take, so they are mixed with as many usual ones.
        let blur = UNCERTAIN_WEIGHT
            * ((uncertain as f32 + 20.0 * USUAL_UNCERTAIN) / (right.count() as f32 + 20.0) - USUAL_UNCERTAIN);
        let (anchors, mut merged) = (Anchors::of(alignment, notes), Vec::new());
        for step in &alignment.steps {
            let (needed, sure) = match step.op {
                Op::Deletion => (TRACE_IF_MISSED - blur, SURE_ENOUGH),
                Op::Replacement => (TRACE_IF_WRONG - blur, SURE_ENOUGH),
                Op::Unplayed => (TRACE_IF_UNPLAYED, 0.0),
                _ => continue,
            };
            let Some(note) = step.expected.map(|written| &alignment.timeline.notes[written]) else {
                continue;
            };
            let (Some(key), Some(due)) = (sounding_key(alignment, note), anchors.due(note)) else { continue };
            if let Some((index, _)) = self.best_trace(key, &due).filter(|trace| trace.1 > needed) {
                self.verdicts[index] =
                    if self.candidates[index].odds > sure { Verdict::Played } else { Verdict::Doubtful };
            } else if step.op == Op::Deletion {
                merged.extend(self.merged_repeat(key, &due));
            }
        }
        merged
    }

    fn best_trace(&self, key: Pitch, due: &Due) -> Option<(usize, f32)> {
        let worth = |index: usize| {
            let Candidate { note, odds, sounding, .. } = self.candidates[index];
            let off = 2.0 * (note.time.0 - due.time) / (due.within.end - due.within.start);
            (index, odds + SOUNDING_WEIGHT * sounding.clamp(-6.0, 4.0) - OFF_TIME * (off * off) as f32)
        };
        let traces =
            self.on_key(key, due.within.clone()).filter(|&index| self.verdicts[index] == Verdict::Absent);
        traces.map(worth).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn merged_repeat(&self, key: Pitch, due: &Due) -> Option<PlayedNote> {
        let twin = self
            .on_key(key, due.time - QUICK_REPEAT..due.time + QUICK_REPEAT)
            .find(|&index| self.verdicts[index] == Verdict::Played)?;
        Some(PlayedNote { time: Seconds(due.time.max(0.0)), doubtful: true, ..self.candidates[twin].note })
    }

    /// A note that is not written needs far better odds than one that is.
    fn dismiss_extras(&mut self, alignment: &Alignment, kept: &[usize]) {
        for step in &alignment.steps {
            let Some(index) = step.played.map(|played| kept[played]) else { continue };
            let Candidate { note, odds, was_ringing, .. } = self.candidates[index];
            let written =
                step.expected.and_then(|written| sounding_key(alignment, &alignment.timeline.notes[written]));
            let needed = match step.op {
                Op::Replacement if !written.is_some_and(|key| self.is_struck(key, note.time)) => AS_WRONG,
                Op::Replacement | Op::Insertion => AS_EXTRA,
                Op::Unassigned | Op::Retry => AS_WRONG,
                _ => continue,
            };
            let mut below = PARTIALS.iter().filter_map(|&above| note.pitch.shifted(-above));
            let is_partial = below.any(|key| self.is_struck(key, note.time));
            let faintness = IF_FAINT * f32::from(FAINT_VELOCITY.saturating_sub(note.velocity));
            if odds
                < needed
                    + faintness
                    + IF_PARTIAL * f32::from(is_partial)
                    + IF_RINGING * f32::from(was_ringing)
            {
                self.verdicts[index] = Verdict::Absent;
            }
        }
    }
}
