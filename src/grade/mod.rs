//! An edit script to a report: figures, bars, rhythm, events and advice.

mod advice;
mod bars;
mod events;
mod intervals;
mod marks;
mod notes;
mod patterns;
mod report;
mod rhythm;
mod scene;
pub(crate) mod take;
mod unplayed;

#[cfg(feature = "cli")]
pub(crate) use marks::figure;
pub(crate) use report::FORMAT_VERSION;
pub use report::{
    Advice, BarFigures, Counts, Event, EventKind, ExpectedSide, Figures, GradedNote, Pattern, PlayedSide,
    Recording, RepeatChoice, Report, TempoPoint, TimingFault, TimingKind, TuningFault, TuningFaultKind,
    UnplayedPassage,
};
pub use take::grade;

use std::borrow::Cow;

use crate::align::{Aligner, Alignment};
use crate::{
    Error, ErrorKind, MarkWeights, Options, Performance, PlayedNote, Reference, Transpose, Warning,
    WarningCode,
};
use rhythm::Rhythm;
use scene::Scene;

/// A reference made ready to grade any number of takes.
pub(crate) struct Grader<'a> {
    pub aligner: Aligner<'a>,
}

impl<'a> Grader<'a> {
    pub fn new(reference: &'a Reference, options: &Options) -> Result<Self, Error> {
        let MarkWeights { accuracy, rhythm, fluency } = options.weights;
        if MarkWeights::new(accuracy, rhythm, fluency).is_none() {
            let next_step = "give finite weights, none negative and not all zero";
            return Err(Error::new(ErrorKind::Invalid, "the weights are impossible", next_step));
        }
        let aligner = Aligner::new(reference, options).map_err(|error| error.in_file(&reference.name))?;
        Ok(Self { aligner })
    }

    /// Grades the take's notes. A recording has none until [`grade_take`](Self::grade_take) has listened.
    pub fn grade(&self, performance: &Performance) -> (Report, Alignment) {
        let Aligner { reference, options, assignment, .. } = &self.aligner;
        let played = self.notes_of(performance);
        let alignment = self.aligner.align(&played);
        let scene = Scene {
            reference,
            assignment,
            timeline: &alignment.timeline,
            alignment: &alignment,
            played: &played,
        };
        let rhythm = Rhythm::measure(&scene);
        let stops = events::stops(&scene, &rhythm);
        let bars = bars::tally(&scene, &rhythm, &stops);
        let report = Report {
            format_version: FORMAT_VERSION,
            reference: reference.name.clone(),
            performance: performance.name.clone(),
            title: reference.title.clone(),
            recording: None,
            method: options.method,
            assigned_bars: assignment.bar_ranges(reference),
            assigned_parts: self.assigned_parts(),
            figures: marks::figures(&scene, &rhythm, &stops, options.weights),
            written_tempo: rhythm.total().written_tempo().filter(|_| reference.tempo.written),
            weights: options.weights,
            notes: notes::list(&scene),
            events: stops.iter().map(|stop| stop.event.clone()).collect(),
            bars: bars.iter().map(|bar| bar.figures(&scene)).collect(),
            unplayed: unplayed::passages(&scene),
            repeats: unplayed::repeat_choices(&scene),
            timing: rhythm.faults(&scene),
            tempo_curve: bars.iter().filter_map(|bar| bar.tempo_point(&scene)).collect(),
            patterns: if alignment.recognised { patterns::find(&scene) } else { Vec::new() },
            tuning_faults: Vec::new(),
            practise: if alignment.recognised { advice::worth_practising(&bars) } else { Vec::new() },
            warnings: self.warnings(performance, &scene),
        };
        (report, alignment)
    }

    fn assigned_parts(&self) -> Vec<String> {
        let Aligner { reference, options, assignment, .. } = &self.aligner;
        let parts = reference.parts.iter().zip(&assignment.parts);
        let named =
            parts.filter(|(_, used)| !options.parts.is_empty() && used.is_some_and(|used| used.assigned));
        named.map(|(part, _)| part.name.clone()).collect()
    }

    fn notes_of<'p>(&self, performance: &'p Performance) -> Cow<'p, [PlayedNote]> {
        if !self.aligner.assignment.wants_percussion {
            return Cow::Borrowed(&performance.notes);
        }
        let mut notes = [&performance.notes[..], &performance.percussion].concat();
        notes.sort_by(|a, b| a.time.0.total_cmp(&b.time.0));
        Cow::Owned(notes)
    }

    /// Those that are about the piece, whatever the take.
    pub fn reference_warnings(&self) -> Vec<Warning> {
        let Aligner { reference, options, assignment, .. } = &self.aligner;
        let set_aside = reference
            .parts
            .iter()
            .zip(&assignment.parts)
            .filter(|(_, used)| used.is_none() && options.parts.is_empty());
        let drums = set_aside.map(|(part, _)| part.notes).reduce(|a, b| a + b);
        reference
            .warnings
            .iter()
            .cloned()
            .chain(drums.map(|notes| Warning::drums_set_aside(notes).in_file(&reference.name)))
            .collect()
    }

    fn warnings(&self, performance: &Performance, scene: &Scene) -> Vec<Warning> {
        let Aligner { options, assignment, .. } = &self.aligner;
        let mut warnings = self.reference_warnings();
        let still_holds =
            |warning: &&Warning| !(warning.code == WarningCode::DrumsSetAside && assignment.wants_percussion);
        warnings.extend(performance.warnings.iter().filter(still_holds).cloned());
        let shift = scene.alignment.transposition;
        if shift != 0 && options.transpose == Transpose::Auto {
            let message = format!(
                "the take is {} and was graded shifted; use --transpose 0 to insist on the written key",
                describe_shift(shift)
            );
            warnings.push(Warning::new(WarningCode::Transposed, message).in_file(&performance.name));
        }
        if !scene.alignment.recognised {
            let message =
                "this does not look like the piece; check that the take and the reference belong together";
            warnings.push(Warning::new(WarningCode::WrongPiece, message).in_file(&performance.name));
        }
        warnings
    }
}

/// "1 octave low", "3 semitones high".
pub(crate) fn describe_shift(semitones: i32) -> String {
    let size = semitones.unsigned_abs() as usize;
    let (count, unit) = if size.is_multiple_of(12) { (size / 12, "octave") } else { (size, "semitone") };
    format!("{} {}", crate::text::counted(count, unit), if semitones < 0 { "low" } else { "high" })
}
