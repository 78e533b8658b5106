//! How well a voice or a line is in tune, and what a teacher would say about it.

use std::collections::BTreeMap;

use crate::align::Alignment;
use crate::base::stats::{median, rounded};
use crate::grade::marks::figure;
use crate::grade::report::{Report, TuningFault, TuningFaultKind};
use crate::listen::{FinePitch, Heard};
use crate::music::BarNumber;
use crate::rules::Op;

/// A note is in tune within the first of these cents, which covers just and Pythagorean tuning,
/// and earns nothing from the second on, where it is as near to the next key.
const IN_TUNE_CENTS: f64 = 10.0;
const NO_CREDIT_CENTS: f64 = 50.0;

/// The cents from which a note is audibly out.
const OUT: f64 = 15.0;

/// A note that comes only once is mentioned from so many cents.
const FAR_OUT: f64 = 35.0;

/// A long note counts for more, up to so many seconds.
const LONG_NOTE: f64 = 1.0;

/// The cents by which the key must move to be mentioned.
const DRIFT: f64 = 35.0;

const MAX_NOTE_FAULTS: usize = 5;

/// A right note whose pitch was measured.
struct Measured {
    name: String,
    bar: BarNumber,
    time: f64,
    seconds: f64,
    /// Cents from the key of the moment.
    deviation: f64,
    /// Where that key was, in cents.
    key: f64,
}

fn cents(semitones: f32) -> f64 {
    rounded(100.0 * f64::from(semitones), 1)
}

/// Fills in each note's cents, the figure and the faults.
pub(super) fn add(report: &mut Report, alignment: &Alignment, heard: &Heard) {
    let mut measured = Vec::new();
    for (note, step) in report.notes.iter_mut().zip(&alignment.steps) {
        let pitch = step.played.and_then(|index| heard.notes[index].pitch.as_ref());
        let (Some(played), Some(FinePitch { centre, in_tune, curve })) = (&mut note.played, pitch) else {
            continue;
        };
        let deviation = cents(centre - in_tune);
        (played.cents, played.deviation) = (Some(cents(*centre)), Some(deviation));
        played.curve = curve.iter().map(|pitch| cents(pitch - in_tune).round() as i16).collect();
        if let Some(expected) = note.expected.as_ref().filter(|_| note.op == Op::Match) {
            let (name, bar, seconds) =
                (expected.name.clone(), BarNumber::new(note.movement, note.bar), played.duration);
            measured.push(Measured {
                name,
                bar,
                time: played.time,
                seconds,
                deviation,
                key: cents(*in_tune),
            });
        }
    }
    if alignment.recognised {
        measured.sort_by(|a, b| a.time.total_cmp(&b.time));
        report.figures.intonation = mark(&measured).map(figure);
        report.tuning_faults = drift(&measured).into_iter().chain(note_faults(&measured)).collect();
    }
}

fn mark(notes: &[Measured]) -> Option<f64> {
    let credit = |note: &Measured| {
        ((NO_CREDIT_CENTS - note.deviation.abs()) / (NO_CREDIT_CENTS - IN_TUNE_CENTS)).clamp(0.0, 1.0)
    };
    let weight = |note: &Measured| note.seconds.min(LONG_NOTE);
    let total: f64 = notes.iter().map(weight).sum();
    (total > 0.0).then(|| notes.iter().map(|note| weight(note) * credit(note)).sum::<f64>() / total)
}

/// The written notes that are out in one direction most of the time, the worst first.
fn note_faults(notes: &[Measured]) -> Vec<TuningFault> {
    let mut by_name: BTreeMap<&str, Vec<&Measured>> = BTreeMap::new();
    notes.iter().for_each(|note| by_name.entry(&note.name).or_default().push(note));
    let fault = |(name, all): (&str, Vec<&Measured>)| {
        let usual =
            |notes: &[&Measured]| median(&mut notes.iter().map(|note| note.deviation).collect::<Vec<_>>());
        let direction = usual(&all)?.signum();
        let out: Vec<&Measured> =
            all.iter().copied().filter(|note| direction * note.deviation >= OUT).collect();
        let cents = usual(&out)?.round();
        let (bars, movements) = BarNumber::parted(out.iter().map(|note| note.bar));
        let is_habit = out.len() > 1 && 3 * out.len() >= 2 * all.len();
        (is_habit || (all.len() == 1 && cents.abs() >= FAR_OUT)).then(|| TuningFault {
            kind: TuningFaultKind::Note,
            cents,
            bars,
            movements,
            name: Some(name.to_owned()),
            times: Some(out.len()),
            out_of: Some(all.len()),
        })
    };
    let mut faults: Vec<TuningFault> = by_name.into_iter().filter_map(fault).collect();
    let harm = |fault: &TuningFault| fault.cents.abs() * fault.times.unwrap_or(1) as f64;
    faults.sort_by(|a, b| harm(b).total_cmp(&harm(a)));
    faults.truncate(MAX_NOTE_FAULTS);
    faults
}

/// The furthest that the key gets from where it began, and the bars in which it goes most of the way.
fn drift(notes: &[Measured]) -> Option<TuningFault> {
    let first = notes.first()?.key;
    let (furthest, at) = notes
        .iter()
        .enumerate()
        .max_by(|a, b| (a.1.key - first).abs().total_cmp(&(b.1.key - first).abs()))?;
    let cents = (at.key - first).round();
    let share = |note: &&Measured| (note.key - first) / cents;
    let from = notes[..=furthest].iter().rfind(|note| share(note) <= 0.15)?;
    let to = notes.iter().find(|note| note.time > from.time && share(note) >= 0.85)?;
    (cents.abs() >= DRIFT).then(|| TuningFault {
        kind: TuningFaultKind::Drift,
        cents,
        bars: vec![from.bar.bar, to.bar.bar],
        movements: [from, to].iter().filter_map(|note| note.bar.movement).collect(),
        name: None,
        times: None,
        out_of: None,
    })
}
