//! What the page's scripts need of a report. `assets/data.js` reads it.

use std::borrow::Cow;

use serde::Serialize;

use crate::grade::{EventKind, GradedNote, Report};
use crate::render::words;
use crate::rules::Op;

/// A side of a note: its key, name, time and duration.
type Side<'a> = Option<(u8, Cow<'a, str>, f64, f64)>;

/// Op, position, place, written side, played side and velocity.
type NoteRow<'a> = (Op, f64, String, Side<'a>, Side<'a>, u8);

/// Of a note in a recording: whether it is doubtful, what was heard, in words, and its curve in cents.
type HeardRow<'a> = (bool, String, &'a [i16]);

/// Short name, name, position, duration, tempo and written tempo.
type BarRow = (String, String, f64, f64, Option<f64>, Option<f64>);

/// Lists are rows and not records, since a long piece has thousands.
#[derive(Serialize)]
struct Data<'a> {
    transposition: i32,
    speed: f64,
    notes: Vec<NoteRow<'a>>,
    /// One for each note, or none for MIDI.
    heard: Vec<HeardRow<'a>>,
    bars: Vec<BarRow>,
    stops: Vec<(EventKind, f64)>,
}

fn note<'a>(note: &'a GradedNote, report: &Report) -> NoteRow<'a> {
    let written = note
        .expected
        .as_ref()
        .map(|side| (side.pitch, side.name.as_str().into(), note.position, side.duration));
    let played =
        note.played.as_ref().map(|side| (side.pitch, report.played_name(side), side.time, side.duration));
    (
        note.op,
        note.position,
        words::note_place(note),
        written,
        played,
        note.played.as_ref().map_or(0, |side| side.velocity),
    )
}

fn heard<'a>(note: &'a GradedNote, report: &Report) -> HeardRow<'a> {
    (note.doubtful, words::note_detail(note, report), note.played.as_ref().map_or(&[], |side| &side.curve))
}

/// JSON that is safe inside a `<script>` element.
pub(super) fn embedded(report: &Report) -> serde_json::Result<String> {
    let mut curve = report.tempo_curve.iter().peekable();
    let bars = report.bars.iter().map(|bar| {
        let written = curve
            .next_if(|point| (point.number(), point.pass) == (bar.number(), bar.pass))
            .and_then(|point| point.written);
        (
            bar.number().short(),
            words::bar(bar.number(), bar.pass),
            bar.position,
            bar.duration,
            bar.tempo,
            written,
        )
    });
    let data = Data {
        transposition: report.figures.transposition,
        speed: report.speed(),
        notes: report.notes.iter().map(|graded| note(graded, report)).collect(),
        heard: report
            .notes
            .iter()
            .filter(|_| report.recording.is_some())
            .map(|note| heard(note, report))
            .collect(),
        bars: bars.collect(),
        stops: report
            .events
            .iter()
            .filter(|event| !event.drill)
            .map(|event| (event.kind, event.position))
            .collect(),
    };
    Ok(serde_json::to_string(&data)?.replace('<', "\\u003c"))
}
