//! One hand in the wrong octave, and one hand alone where the reference does not part the hands.

use super::trial::Trial;
use crate::align::{Alignment, Fit, Side, Timeline};
use crate::base::text::describe_shift;
use crate::base::{Warning, WarningCode};
use crate::rules::{Method, Op, Transpose};

/// Where a hand may sit, in semitones from its place. The likeliest comes first.
const OCTAVES: [i32; 5] = [0, -12, 12, -24, 24];

/// The placings that fit the take's keys best are aligned, up to so many.
const CANDIDATES: usize = 2;

/// Fewer notes in another octave than this are slips.
const MIN_NOTES: i64 = 4;

/// The hands of one part are guessed only if this share of its notes is amiss.
const AMISS: f64 = 0.15;

pub(super) fn settle<'a>(trial: Trial<'a>, take: &str) -> Trial<'a> {
    if trial.aligner().options.method == Method::Sequence {
        return trial;
    }
    if has_two_sides(&trial.alignment.timeline) {
        return in_other_octaves(&trial, take).unwrap_or(trial);
    }
    let Some(parted) = with_guessed_hands(&trial) else { return trial };
    let is_one_hand = parted.alignment.recognised
        && parted.alignment.gaps.iter().any(|gap| gap.side.is_some() && gap.throughout)
        && parted.fitting(Fit::Right) >= trial.fitting(Fit::Right);
    let Some(mut best) = in_other_octaves(&parted, take).or(is_one_hand.then_some(parted)) else {
        return trial;
    };
    best.warnings.push(Warning::hands_guessed().in_file(&trial.aligner().reference.name));
    best
}

fn has_two_sides(timeline: &Timeline) -> bool {
    [Side::First, Side::Second].iter().all(|&side| timeline.notes.iter().any(|note| note.side == side))
}

fn with_guessed_hands<'a>(trial: &Trial<'a>) -> Option<Trial<'a>> {
    let (aligner, timeline) = (trial.aligner(), &trial.alignment.timeline);
    let amiss = trial.count(Op::Deletion) + trial.count(Op::Replacement);
    let is_amiss =
        !trial.alignment.recognised || amiss as f64 >= AMISS * (amiss + trial.count(Op::Match)) as f64;
    // A line has one note at a time, and perhaps a few double stops.
    let has_chords = timeline.notes.len() as f64 >= (1.0 + AMISS) * timeline.chords.len() as f64;
    let assignment =
        (is_amiss && has_chords).then(|| aligner.assignment.with_guessed_hands(aligner.reference))??;
    trial.against(assignment, None).filter(|parted| has_two_sides(&parted.alignment.timeline))
}

fn in_other_octaves<'a>(trial: &Trial<'a>, take: &str) -> Option<Trial<'a>> {
    let (aligner, found) = (trial.aligner(), trial.alignment.transposition);
    let unexplained = trial.played.len() as i64 - trial.fitting(Fit::Right);
    if unexplained < MIN_NOTES {
        return None;
    }
    // A whole take that was found an octave away may have gone with its busier hand.
    let is_given = matches!(aligner.options.transpose, Transpose::By(_));
    let key = if found % 12 == 0 && !is_given { 0 } else { found };
    let tried = likeliest_octaves(trial, key).into_iter().filter_map(|displaced| {
        let mut assignment = aligner.assignment.clone();
        assignment.displaced = displaced;
        trial.against(assignment, Some(key))
    });
    let mut best = tried.max_by_key(Trial::merit).filter(|best| best.alignment.recognised)?;
    let (timeline, mut right) = (&best.alignment.timeline, [0; 2]);
    for step in best.alignment.steps.iter().filter(|step| step.op == Op::Match) {
        right[step.expected.map_or(0, |note| timeline.notes[note].side as usize)] += 1;
    }
    // It must put most of a hand right, and not only the notes of a passage.
    let gained = best.fitting(Fit::Right) - trial.fitting(Fit::Right);
    if gained < MIN_NOTES || 2 * gained < right[0].min(right[1]) || 2 * gained < unexplained {
        return None;
    }
    let assignment = &best.aligner().assignment;
    let moved =
        [Side::First, Side::Second].into_iter().filter(|&side| assignment.displaced[side as usize] != 0);
    let moved = moved.map(|side| {
        let name = assignment.side_name(aligner.reference, side);
        let article = if name.ends_with(" hand") { "the " } else { "" };
        format!("{article}{name} {}", describe_shift(assignment.displaced[side as usize]))
    });
    let message = format!(
        "the take has {} throughout, which makes those notes wrong; check where the hand sits",
        moved.collect::<Vec<_>>().join(" and ")
    );
    best.warnings.push(Warning::new(WarningCode::WrongOctave, message).in_file(take));
    Some(best)
}

/// The notes were paired where the hands sat, but are right only where they are written.
pub(super) fn judge_as_written(trial: &mut Trial) {
    if trial.aligner().assignment.displaced == [0; 2] {
        return;
    }
    let assignment = trial.aligner().assignment.clone();
    let Alignment { steps, timeline, transposition, .. } = &mut trial.alignment;
    for step in steps {
        if let Some((note, played)) = step.expected.map(|note| &timeline.notes[note]).zip(step.played) {
            let written = assignment.written_key(note.pitch, note.side).shifted(*transposition);
            step.op = if written == Some(trial.played[played].pitch) { Op::Match } else { Op::Replacement };
        }
    }
}

/// The places for the two sides at which the piece's keys are struck most as often as the take's,
/// if any are clearly better than one place for both.
fn likeliest_octaves(trial: &Trial, key: i32) -> Vec<[i32; 2]> {
    let (timeline, attempts) = (&trial.alignment.timeline, &trial.alignment.attempts);
    let reached = attempts
        .iter()
        .map(|attempt| attempt.chords.clone())
        .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
    let chords = reached.filter(|_| trial.alignment.recognised).unwrap_or(0..timeline.chords.len());
    let notes = &timeline.notes[timeline.note_range(&chords)];
    let (mut written, mut played) = ([[0.0; 128]; 2], [0.0; 128]);
    notes.iter().for_each(|note| {
        written[note.side as usize][usize::from(note.pitch.number())] += 1.0 / notes.len() as f64
    });
    trial
        .played
        .iter()
        .for_each(|note| played[usize::from(note.pitch.number())] += 1.0 / trial.played.len() as f64);
    let overlap = |octaves: [i32; 2]| -> f64 {
        let share = |side: usize, at: i32| {
            written[side].get((at - key - octaves[side]) as usize).copied().unwrap_or(0.0)
        };
        played.iter().zip(0..).map(|(played, at): (&f64, i32)| played.min(share(0, at) + share(1, at))).sum()
    };
    let together = OCTAVES.map(|octave| overlap([octave; 2])).into_iter().fold(0.0, f64::max);
    let lesser_hand = written.map(|side| side.iter().sum::<f64>()).into_iter().fold(1.0, f64::min);
    let placings = OCTAVES.into_iter().flat_map(|first| OCTAVES.map(|second| [first, second]));
    let mut placings: Vec<_> = placings
        .map(|octaves| (overlap(octaves), octaves))
        .filter(|placing| placing.0 > together + lesser_hand / 8.0)
        .collect();
    placings.sort_by(|a, b| b.0.total_cmp(&a.0));
    placings.into_iter().take(CANDIDATES).map(|placing| placing.1).collect()
}
