//! A take of notes against its piece: every finding, gathered in one report.

use super::report::{FORMAT_VERSION, Figures, Report};
use super::rhythm::Rhythm;
use super::scene::Scene;
use super::touch::Playing;
use super::{
    advice, attempts, bars, events, marks, notes, passages, patterns, requirements, rests, sift, soft,
    struck, unassigned, unplayed, warnings,
};
use crate::align::{Aligner, Alignment, Assignment};
use crate::base::{Error, ErrorKind, Warning};
use crate::music::{Part, Performance, Reference};
use crate::rules::{MarkWeights, Options};

/// A reference made ready to grade any number of takes.
pub(crate) struct Grader<'a> {
    pub aligner: Aligner<'a>,
    /// False where nobody reads a MIDI take's list of notes, which is then left empty.
    pub lists_notes: bool,
}

impl<'a> Grader<'a> {
    pub fn new(reference: &'a Reference, options: &Options) -> Result<Self, Error> {
        let MarkWeights { accuracy, rhythm, fluency } = options.weights;
        if MarkWeights::new(accuracy, rhythm, fluency).is_none() {
            let next_step = "give finite weights, none negative and not all zero";
            return Err(Error::new(ErrorKind::Invalid, "the weights are impossible", next_step));
        }
        requirements::check(reference, options)?;
        let aligner = Aligner::new(reference, options).map_err(|error| error.in_file(&reference.name))?;
        Ok(Self { aligner, lists_notes: true })
    }

    /// Grades the take's notes. [`super::take::Take`] listens for a recording's, and adds the rating.
    pub(super) fn grade(&self, performance: &Performance) -> (Report, Alignment) {
        let Aligner { reference, options, .. } = &self.aligner;
        let trial = sift::best_reading(&self.aligner, performance);
        let (assignment, alignment) = (&trial.aligner().assignment, &trial.alignment);
        let scene =
            Scene { reference, assignment, timeline: &alignment.timeline, alignment, played: &trial.played };
        let struck = struck::all(&scene);
        let long_rests = rests::find(&scene);
        let rhythm = Rhythm::measure(&scene, &struck, &long_rests);
        let to_count = if options.count_rests && alignment.recognised { &long_rests[..] } else { &[] };
        let miscounts = rests::miscounts(&scene, to_count, |position| rhythm.paces_at(position));
        let playing = Playing::judge(&scene, &struck, &rhythm, performance);
        let stops = events::stops(&scene, &rhythm);
        let bars = bars::tally(&scene, &rhythm, &stops, &miscounts);
        let soft_misses =
            if performance.keyboard.is_some() { soft::unregistered(&scene) } else { Vec::new() };
        let of_playing = warnings::of_playing(&scene, performance, options, soft_misses.len());
        let mut report = Report {
            format_version: FORMAT_VERSION,
            reference: reference.name.clone(),
            performance: performance.name.clone(),
            title: reference.title.clone(),
            recording: None,
            method: options.method,
            assigned_bars: assignment.bars.ranges.clone(),
            assigned_movement: assignment.bars.movement,
            movements: assignment.bars.movements.clone(),
            assigned_parts: self.assigned_parts(assignment),
            figures: Figures {
                dynamics: playing.dynamics,
                articulation: playing.articulation,
                ..marks::figures(&scene, &rhythm, &stops, options.weights)
            },
            written_tempo: rhythm.total().written_tempo().filter(|_| reference.tempo.written),
            target_tempo: requirements::target_tempo(options, rhythm.timed()),
            unmet: Vec::new(),
            weights: options.weights,
            options: None,
            notes: if self.lists_notes { notes::list(&scene, &soft_misses) } else { Vec::new() },
            events: stops.iter().map(|stop| stop.event.clone()).collect(),
            attempts: Vec::new(),
            passages: Vec::new(),
            bars: bars.iter().map(|bar| bar.figures(&scene)).collect(),
            unplayed: unplayed::passages(&scene),
            repeats: unplayed::repeat_choices(&scene),
            timing: rhythm.faults(&scene),
            tempo_curve: bars.iter().filter_map(|bar| bar.tempo_point(&scene)).collect(),
            patterns: if alignment.recognised { patterns::find(&scene) } else { Vec::new() },
            habits: [&rhythm.habits[..], &playing.habits].concat(),
            touch: playing.faults,
            tuning_faults: Vec::new(),
            practise: Vec::new(),
            warnings: [self.reference_warnings(), trial.warnings.clone(), of_playing, playing.warnings]
                .concat(),
            notation: reference.original.clone(),
        };
        let tries = attempts::find(&scene, &report.events, &report.figures);
        if alignment.recognised {
            report.practise = advice::worth_practising(&bars, &report.events, &tries);
            report.passages = passages::find(&tries);
            report.unmet.extend(unassigned::played_instead(&scene, &report.figures.counts));
            report.unmet.extend(requirements::tempo(report.target_tempo, rhythm.timed()));
            report.unmet.extend(miscounts.iter().map(|miscount| miscount.shortfall(&scene)));
            report.timing.extend(miscounts.into_iter().map(|miscount| miscount.fault));
            report.timing.sort_by(|a, b| a.position.total_cmp(&b.position));
        }
        report.attempts = tries.into_iter().map(|one| one.attempt).collect();
        (report, trial.alignment)
    }

    /// None are named where all but the drums were graded, and nobody asked.
    fn assigned_parts(&self, assignment: &Assignment) -> Vec<String> {
        let Aligner { reference, options, .. } = &self.aligner;
        let parts = || reference.parts.iter().zip(&assignment.parts);
        let is_choice =
            !options.parts.is_empty() || parts().any(|(part, used)| used.is_none() && !part.percussion);
        let named = parts().filter(|(_, used)| is_choice && used.is_some_and(|used| used.assigned));
        let name = |part: &Part| match assignment.guessed_hand().filter(|_| part.has_both_hands) {
            Some(hand) => hand.of_part(&part.name),
            None => part.name.clone(),
        };
        named.map(|(part, _)| name(part)).collect()
    }

    /// Those that are about the piece, whatever the take.
    pub fn reference_warnings(&self) -> Vec<Warning> {
        warnings::of_reference(&self.aligner)
    }
}
