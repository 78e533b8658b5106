//! Grading a recording: what is heard is graded like any other notes.

use super::intonation;
use crate::align::Alignment;
use crate::base::stats::rounded;
use crate::base::text::describe_shift;
use crate::base::{Error, ErrorKind, Remedy, Warning, WarningCode};
use crate::grade::grader::Grader;
use crate::grade::report::{Recording, Report};
use crate::listen::{Ear, Heard, HeardNote};
use crate::music::{Instrument, Performance};
use crate::rules::{Op, Retries, Transpose};
use crate::sound::Sound;
use crate::sound::spectrum::hertz;

/// With more of its matches doubtful than this share, and than so many, a take is worth recording again.
const MANY_DOUBTFUL_SHARE: f64 = 0.15;
const MANY_DOUBTFUL_NOTES: usize = 3;

/// The times that notes are left out one by one.
const MAX_ROUNDS: usize = 12;

pub(super) fn grade(
    grader: &Grader,
    performance: &Performance,
    ear: &Ear,
) -> Result<(Report, Alignment), Error> {
    let mut heard = ear.hear(&grader.aligner);
    let (part, mut options) = (heard.part.take(), grader.aligner.options.clone());
    if let Some(semitones) = heard.transposition {
        options.transpose = Transpose::By(semitones);
    }
    if let Some(part) = &part {
        options.parts.clone_from(&part.names);
    }
    let own = Grader::new(part.as_ref().map_or(grader.aligner.reference, |part| &part.reference), &options)?;
    let (mut report, alignment) = grade_heard(&own, performance, &mut heard)?;

    report.recording = Some(Recording {
        instrument: heard.instrument,
        seconds: rounded(performance.sound().map_or(0.0, Sound::seconds), 3),
        tuning: rounded(hertz(69.0 + heard.tuning).into(), 1),
    });
    intonation::add(&mut report, &alignment, &heard);
    // A singer's key is their own affair.
    let was_sought =
        grader.aligner.options.transpose == Transpose::Auto && heard.instrument != Instrument::Voice;
    let shift = heard.transposition.filter(|&shift| was_sought && shift != 0 && alignment.recognised);
    heard.warnings.extend(shift.map(transposed));
    heard.warnings.extend(many_doubtful(&report, heard.instrument));
    report.warnings.extend(heard.warnings.iter().map(|warning| warning.in_file(&performance.name)));
    Ok((report, alignment))
}

/// Leaves out the notes that must not accuse, where they would.
fn grade_heard(
    grader: &Grader,
    performance: &Performance,
    heard: &mut Heard,
) -> Result<(Report, Alignment), Error> {
    let forgives = grader.aligner.options.retries == Retries::Forgive;
    for round in 0.. {
        if heard.notes.is_empty() {
            break;
        }
        let notes = heard.notes.iter().map(|heard| heard.note).collect();
        let take = Performance {
            name: performance.name.clone(),
            heard_as: Some(heard.instrument),
            ..Performance::of(notes, performance.warnings.clone())
        };
        let (report, alignment) = grader.grade(&take);
        let mut is_kept = vec![true; heard.notes.len()];
        for (index, op) in alignment.steps.iter().filter_map(|step| Some((step.played?, step.op))) {
            let HeardNote { note, is_excused, .. } = &heard.notes[index];
            let is_excused = *is_excused && forgives && alignment.recognised && op == Op::Insertion;
            is_kept[index] = !is_excused && (!note.doubtful || matches!(op, Op::Match | Op::Retry));
        }
        if is_kept.iter().all(|&is_kept| is_kept) {
            return Ok((report, alignment));
        }
        // Each note that goes can unsettle another, so after some rounds all such notes go.
        let mut is_kept = is_kept.into_iter();
        heard.notes.retain(|heard| {
            is_kept.next() == Some(true) && (round < MAX_ROUNDS || !(heard.note.doubtful || heard.is_excused))
        });
    }
    let next_step = "play it back to check it, and record again nearer to the instrument, in a quiet room";
    Err(Error::new(ErrorKind::NoNotes, "no notes can be heard in this recording", next_step))
}

fn transposed(semitones: i8) -> Warning {
    let message = format!(
        "the take is {} and was graded shifted, as suits a transposing instrument or another tuning",
        describe_shift(semitones.into())
    );
    Warning::with_remedy(WarningCode::Transposed, message, Remedy::ForbidTransposition)
}

fn many_doubtful(report: &Report, instrument: Instrument) -> Option<Warning> {
    let (doubtful, matches) = (report.figures.counts.doubtful, report.figures.counts.matches);
    let advice = match instrument {
        Instrument::Piano => {
            "record in a quiet room, a step from the piano with its lid open, and with less pedal"
        }
        Instrument::Voice => "record in a quiet room, near the phone, and hold each note on one pitch",
        Instrument::Line => "record in a quiet room with little echo, a step from the phone",
    };
    let message =
        format!("{doubtful} notes could not be made out and were given the benefit of the doubt; {advice}");
    (doubtful > MANY_DOUBTFUL_NOTES && doubtful as f64 > MANY_DOUBTFUL_SHARE * matches as f64)
        .then(|| Warning::new(WarningCode::ManyDoubtful, message))
}
