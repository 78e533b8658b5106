//! What only a recording's report has, in words: the instrument, the tuning, and doubtful notes.

use crate::base::stats::median;
use crate::base::text::{counted, describe_shift};
use crate::grade::{GradedNote, Report, TuningFault, TuningFaultKind};
use crate::music::{BarNumber, Instrument};
use crate::rules::Op;

/// A take's tuning within so many cents of A = 440 Hz is not worth a remark.
const NEAR_CONCERT_PITCH: f64 = 10.0;
/// A wrong note that is so many cents from any key is said to be so.
const BETWEEN_KEYS: f64 = 25.0;
/// The bars that are named for one note that is out of tune.
const MAX_BARS: usize = 6;

/// "heard as a piano, tuned to A = 435 Hz (20 cents below 440)".
pub(super) fn instrument(report: &Report) -> Option<String> {
    let recording = report.recording?;
    let (name, verb) = match recording.instrument {
        Instrument::Piano => ("a piano", "tuned to"),
        Instrument::Voice => ("a voice", "pitched at"),
        Instrument::Line => ("a melody instrument", "tuned to"),
    };
    let cents = 1200.0 * (recording.tuning / 440.0).log2();
    let side = if cents < 0.0 { "below" } else { "above" };
    let off = (cents.abs() >= NEAR_CONCERT_PITCH).then(|| format!(" ({:.0} cents {side} 440)", cents.abs()));
    Some(format!("heard as {name}, {verb} A = {:.0} Hz{}", recording.tuning, off.unwrap_or_default()))
}

/// What the intonation figure comes to.
pub(crate) fn intonation(report: &Report) -> String {
    let right = report.notes.iter().filter(|note| note.op == Op::Match && !note.doubtful);
    let mut off: Vec<f64> = right.filter_map(|note| Some(note.played.as_ref()?.deviation?.abs())).collect();
    let usual = median(&mut off).map(|cents| counted(cents.round().max(1.0) as usize, "cent"));
    let usual = usual.map(|cents| format!("half the notes within {cents}; ")).unwrap_or_default();
    format!("{usual}counts in the rating, and not in the overall mark")
}

fn sharp_or_flat(cents: f64) -> &'static str {
    if cents < 0.0 { "flat" } else { "sharp" }
}

/// "F#5 is about 25 cents flat, 6 times out of 7 (bars 2, 4, 9)", "the key sinks by 60 cents from bar 9".
pub(crate) fn tuning_fault(fault: &TuningFault) -> String {
    // Nobody hears, or can correct, less than five cents.
    let cents = (fault.cents.abs() / 5.0).round() * 5.0;
    match fault.kind {
        TuningFaultKind::Drift => {
            let way = if fault.cents < 0.0 { "sinks" } else { "rises" };
            let bars = match fault.numbers()[..] {
                [first, .., last] if last != first => format!(" from {first} to {last}"),
                [first, ..] => format!(" from {first}"),
                [] => String::new(),
            };
            format!("the key {way} by about {cents} cents{bars}")
        }
        TuningFaultKind::Note => {
            let often = match (fault.times, fault.out_of) {
                (Some(times), Some(out_of)) if out_of > 1 => {
                    format!(", {} out of {out_of}", counted(times, "time"))
                }
                _ => String::new(),
            };
            let name = fault.name.as_deref().unwrap_or("a note");
            format!(
                "{name} is about {cents} cents {}{often}{}",
                sharp_or_flat(fault.cents),
                in_bars(&fault.numbers())
            )
        }
    }
}

fn in_bars(bars: &[BarNumber]) -> String {
    let of_one_movement = |bars: &[BarNumber]| {
        let numbers: Vec<String> = bars.iter().map(|number| number.bar.to_string()).collect();
        format!(
            "bar{} {}{}",
            if bars.len() > 1 { "s" } else { "" },
            numbers.join(", "),
            bars[0].of_movement()
        )
    };
    let named = bars[..bars.len().min(MAX_BARS)].chunk_by(|a, b| a.movement == b.movement);
    let named = named.map(of_one_movement).collect::<Vec<_>>().join("; ");
    match bars.len() {
        0 => String::new(),
        count => format!(" ({named}{})", if count > MAX_BARS { " and more" } else { "" }),
    }
}

/// Says in which key a played note has been named, where there are two.
pub(super) fn in_written_key(names: String, report: &Report) -> String {
    if report.figures.transposition == 0 { names } else { format!("{names} (in the written key)") }
}

/// "12 cents flat" or "in tune".
fn tuning(cents: f64) -> String {
    if cents.abs() < 5.0 {
        "in tune".to_owned()
    } else {
        format!("{:.0} cents {}", cents.abs(), sharp_or_flat(cents))
    }
}

pub(super) fn is_sung(report: &Report) -> bool {
    report.recording.is_some_and(|recording| recording.instrument == Instrument::Voice)
}

/// "G4, 12 cents flat", "played F#4, expected F4". In another key the heard note's name would only
/// confuse, so it is "sang 2 semitones low, expected F4".
pub(super) fn note_detail(note: &GradedNote, report: &Report) -> String {
    let (verb, shift) = (if is_sung(report) { "sang" } else { "played" }, report.figures.transposition);
    let (expected, played) = match (&note.expected, &note.played) {
        (Some(expected), _) if note.doubtful => {
            return format!("{} is not clear in the sound", expected.name);
        }
        (Some(expected), Some(played)) => (expected, played),
        (Some(expected), None) => return format!("expected {}", expected.name),
        (None, Some(played)) => {
            return in_written_key(format!("{verb} {}", report.played_name(played)), report);
        }
        (None, None) => return String::new(),
    };
    if note.op != Op::Replacement {
        let tuning = played.deviation.map(|cents| format!(", {}", tuning(cents)));
        return format!("{}{}", expected.name, tuning.unwrap_or_default());
    }
    let semitones = (i32::from(played.pitch) - i32::from(expected.pitch)).saturating_sub(shift);
    let heard = match played.deviation {
        Some(cents) if cents.abs() >= BETWEEN_KEYS && semitones.unsigned_abs() <= 1 => {
            tuning(cents + 100.0 * f64::from(semitones))
        }
        _ if shift != 0 => describe_shift(semitones),
        _ => played.name.clone(),
    };
    format!("{verb} {heard}, expected {}", expected.name)
}

/// Whether any note has a pitch curve to draw.
pub(super) fn has_curves(report: &Report) -> bool {
    report.notes.iter().filter_map(|note| note.played.as_ref()).any(|played| !played.curve.is_empty())
}
