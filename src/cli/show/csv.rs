//! Reports and gradebooks as CSV.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::Serialize;

use crate::app::class::io_error;
use crate::grade::{GradedNote, Report, TimingKind};
use crate::rules::Op;

#[derive(Serialize)]
struct NoteRow<'a> {
    op: Op,
    bar: u32,
    pass: Option<u32>,
    beat: f64,
    expected_pitch: Option<u8>,
    expected_name: Option<&'a str>,
    expected_time: Option<f64>,
    expected_duration: Option<f64>,
    expected_part: Option<usize>,
    played_pitch: Option<u8>,
    played_name: Option<&'a str>,
    played_time: Option<f64>,
    played_duration: Option<f64>,
    played_velocity: Option<u8>,
    /// Negative if early. Empty unless the note's chord was clearly out of time.
    seconds_late: Option<f64>,
    /// The seconds of a hesitation before the note's chord.
    paused_before: Option<f64>,
    bar_rhythm: Option<f64>,
    bar_tempo: Option<f64>,
    doubtful: bool,
    played_cents: Option<f64>,
    played_deviation: Option<f64>,
    movement: Option<u32>,
    played_name_in_written_key: Option<std::borrow::Cow<'a, str>>,
}

/// A row to a note.
pub(in crate::cli) fn write_notes(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let signed = |kind: TimingKind, seconds: f64| {
        if kind == TimingKind::Early { -seconds } else { seconds }
    };
    let late: HashMap<_, _> = report
        .timing
        .iter()
        .map(|f| ((f.number(), f.pass, f.beat.to_bits()), signed(f.kind, f.seconds)))
        .collect();
    let paused: HashMap<_, _> = report
        .events
        .iter()
        .filter_map(|e| Some(((e.number(), e.pass, e.beat?.to_bits()), e.duration?)))
        .collect();
    let bars: HashMap<_, _> = report.bars.iter().map(|bar| ((bar.number(), bar.pass), bar)).collect();
    let mut writer = csv::Writer::from_writer(out);
    for note @ GradedNote { op, bar, pass, beat, .. } in &report.notes {
        let (expected, played, figures) =
            (note.expected.as_ref(), note.played.as_ref(), bars.get(&(note.number(), *pass)));
        let timed = |by_place: &HashMap<_, f64>| {
            expected.and(played).and(by_place.get(&(note.number(), *pass, beat.to_bits())).copied())
        };
        let row = NoteRow {
            op: *op,
            bar: *bar,
            pass: *pass,
            beat: *beat,
            expected_pitch: expected.map(|side| side.pitch),
            expected_name: expected.map(|side| side.name.as_str()),
            expected_time: expected.map(|side| side.time),
            expected_duration: expected.map(|side| side.duration),
            expected_part: expected.map(|side| side.part),
            played_pitch: played.map(|side| side.pitch),
            played_name: played.map(|side| side.name.as_str()),
            played_time: played.map(|side| side.time),
            played_duration: played.map(|side| side.duration),
            played_velocity: played.map(|side| side.velocity),
            seconds_late: timed(&late),
            paused_before: timed(&paused),
            bar_rhythm: figures.and_then(|figures| figures.rhythm),
            bar_tempo: figures.and_then(|figures| figures.tempo),
            doubtful: note.doubtful,
            played_cents: played.and_then(|side| side.cents),
            played_deviation: played.and_then(|side| side.deviation),
            movement: note.movement,
            played_name_in_written_key: played.map(|side| report.played_name(side)),
        };
        writer.serialize(row).map_err(io_error)?;
    }
    writer.flush()
}
