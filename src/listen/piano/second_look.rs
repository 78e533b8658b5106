//! Asking the sound again wherever the likely notes would accuse the player.

use std::ops::Range;

use super::strokes::Stroke;
use crate::align::{Aligner, Alignment, Attack, Step};
use crate::listen::knob;
use crate::music::{Pitch, PlayedNote, Seconds};
use crate::op::Op;

/// The seconds around its chord within which a weak note is sought.
const WITH_CHORD: f64 = 0.07;

/// The same for a note of a rolled chord, or a grace note.
const LOOSELY: f64 = 0.2;

/// The semitones from a key up to those whose pitch its partials share.
const PARTIALS: [i32; 5] = [12, 19, 24, 28, 31];

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Absent,
    Doubtful,
    Played,
}

struct Look<'a> {
    strokes: &'a [Stroke],
    /// For each stroke.
    verdicts: Vec<Verdict>,
}

/// The notes to grade, by time.
pub(super) fn settle(strokes: &[Stroke], aligner: &Aligner) -> Vec<PlayedNote> {
    let first =
        |stroke: &Stroke| if stroke.odds > knob("likely", 0.0) { Verdict::Played } else { Verdict::Absent };
    let mut look = Look { strokes, verdicts: strokes.iter().map(first).collect() };
    for round in 0..2 {
        let (kept, notes) = look.kept();
        let Some(alignment) =
            (!notes.is_empty()).then(|| aligner.align(&notes)).filter(|found| found.recognised)
        else {
            return notes;
        };
        look.seek_missed(&alignment, &notes);
        if round == 1 {
            look.dismiss_extras(&alignment, &kept);
        }
    }
    look.kept().1
}

/// When a written note was due: the likeliest time, and the seconds within which it must lie.
struct Due {
    time: f64,
    within: Range<f64>,
}

impl Look<'_> {
    /// The indexes of the strokes that count, and their notes.
    fn kept(&self) -> (Vec<usize>, Vec<PlayedNote>) {
        let kept = self.verdicts.iter().enumerate().filter(|(_, verdict)| **verdict != Verdict::Absent);
        let note = |(index, &verdict): (usize, &Verdict)| {
            (index, PlayedNote { doubtful: verdict == Verdict::Doubtful, ..self.strokes[index].note })
        };
        kept.map(note).unzip()
    }

    fn between(&self, seconds: Range<f64>) -> Range<usize> {
        let before = |time: f64| self.strokes.partition_point(|stroke| stroke.note.time.0 < time);
        before(seconds.start)..before(seconds.end.max(seconds.start))
    }

    /// The piece makes a written note so likely that a trace of it, on its key and at its time, will do.
    fn seek_missed(&mut self, alignment: &Alignment, notes: &[PlayedNote]) {
        let paired = alignment.steps.iter().filter(|step| step.expected.is_some() && step.played.is_some());
        let paired: Vec<&Step> = paired.collect();
        for step in &alignment.steps {
            let (needed, sure) = match step.op {
                Op::Deletion => (knob("trace", -5.0), knob("sure", -2.5)),
                Op::Replacement => (knob("trace_w", -4.0), knob("sure", -2.5)),
                // A soft hand can drop out for bars, but so can one that was never played.
                Op::Unplayed => (knob("trace_u", -2.0), 0.0),
                _ => continue,
            };
            let Some(written) = step.expected else { continue };
            let Some(due) = due(alignment, notes, &paired, written) else { continue };
            let key = alignment.timeline.notes[written].pitch.shifted(alignment.transposition);
            let fit = |index: usize| {
                let off =
                    (self.strokes[index].note.time.0 - due.time).abs() / (due.within.end - due.within.start);
                self.strokes[index].odds - (knob("off", 4.0) * off as f32).powi(2) / 4.0
            };
            let traces = self.between(due.within.clone()).filter(|&index| {
                Some(self.strokes[index].note.pitch) == key && self.verdicts[index] == Verdict::Absent
            });
            let best = traces.map(|index| (index, fit(index))).max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((index, odds)) = best.filter(|best| best.1 > needed) {
                self.verdicts[index] = if odds > sure { Verdict::Played } else { Verdict::Doubtful };
            }
        }
    }

    /// A note that is not written needs far better odds than one that is.
    fn dismiss_extras(&mut self, alignment: &Alignment, kept: &[usize]) {
        for step in &alignment.steps {
            let Some(index) = step.played.map(|played| kept[played]) else { continue };
            let Stroke { note, odds } = self.strokes[index];
            let written = step.expected.map(|written| alignment.timeline.notes[written].pitch);
            let written = written.and_then(|pitch| pitch.shifted(alignment.transposition));
            let needed = match step.op {
                Op::Replacement if !written.is_some_and(|key| self.is_struck(key, note.time)) => {
                    knob("pwrong", 0.5)
                }
                Op::Replacement | Op::Insertion => knob("pextra", 3.5),
                Op::Unassigned | Op::Retry => 0.0,
                _ => continue,
            };
            let is_partial = PARTIALS
                .iter()
                .filter_map(|&above| note.pitch.shifted(-above))
                .any(|key| self.is_struck(key, note.time));
            if odds < needed + if is_partial { knob("partial", 1.0) } else { 0.0 } {
                self.verdicts[index] = Verdict::Absent;
            }
        }
    }

    fn is_struck(&self, key: Pitch, time: Seconds) -> bool {
        self.between(time.0 - WITH_CHORD..time.0 + WITH_CHORD)
            .any(|index| self.strokes[index].note.pitch == key && self.verdicts[index] != Verdict::Absent)
    }
}

/// From the rest of the note's chord, or else from the chords on either side.
fn due(alignment: &Alignment, notes: &[PlayedNote], paired: &[&Step], written: usize) -> Option<Due> {
    let timeline = &alignment.timeline;
    let note = &timeline.notes[written];
    let sides =
        |step: &Step| Some((&timeline.notes[step.expected?], notes[step.played?].time.0, step.attempt));
    let chords_before =
        |chord| paired.partition_point(|step| sides(step).is_some_and(|side| side.0.chord < chord));
    let (first, end) = (chords_before(note.chord), chords_before(note.chord + 1));
    let slack = if note.attack == Attack::OnTime { knob("chord", WITH_CHORD as f32).into() } else { LOOSELY };

    let mut together: Vec<f64> = paired[first..end].iter().filter_map(|step| Some(sides(step)?.1)).collect();
    if let Some(time) = crate::stats::median(&mut together) {
        return Some(Due { time, within: together[0] - slack..together[together.len() - 1] + slack });
    }
    // At either end of the take, the pace of the nearest notes is carried on.
    let (from, to) = match (first.checked_sub(1), end < paired.len()) {
        (Some(before), true) => (before, end),
        (Some(before), false) => (before.saturating_sub(8), before),
        (None, _) => (0, paired.len().checked_sub(1)?.min(8)),
    };
    let (from, to) = (sides(paired[from])?, sides(paired[to])?);
    let pace = (to.1 - from.1) / (to.0.time - from.0.time).0;
    let time = from.1 + pace * (note.time - from.0.time).0;
    let slack = slack + 0.3 * (time - from.1).abs().min((time - to.1).abs()).min(1.0);
    (from.2 == to.2 && pace.is_finite() && pace > 0.0)
        .then_some(Due { time, within: time - slack..time + slack })
}
