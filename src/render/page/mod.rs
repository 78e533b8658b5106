//! The HTML report. Its template, style and scripts are in `assets`, and are embedded as they are.

#[cfg(feature = "app")]
pub(crate) mod class;
mod data;
mod date;
mod leads;
mod shade;
mod time;

use askama::Template;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::format::{ImageFormat, cannot_draw};
use super::score::Sheet;
use super::{heard, manner, matrix, remedies, words};
use crate::base::Error;
use crate::base::text::gzipped_base64;
use crate::grade::Report;
use crate::music::Performance;
use crate::rules::Op;
pub(crate) use shade::level;

pub(crate) const BASE_STYLE: &str = include_str!("assets/base.css");
pub(crate) const SCORE_STYLE: &str = include_str!("assets/score.css");
const SHEET_SCRIPT: &str = include_str!("assets/sheet.js");
const STYLE: &str = include_str!("assets/report.css");
const TIME_STYLE: &str = include_str!("assets/time.css");
pub(crate) const SCRIPTS: [&str; 8] = [
    include_str!("assets/data.js"),
    SHEET_SCRIPT,
    include_str!("assets/score.js"),
    include_str!("assets/roll.js"),
    include_str!("assets/tempo.js"),
    include_str!("assets/recording.js"),
    include_str!("assets/player.js"),
    include_str!("assets/report.js"),
];

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    /// Whose take it is, unless the file's name says just that.
    student: Option<&'a str>,
    /// When it was played, in UTC.
    date: Option<String>,
    /// The marked score, or why there is none.
    score: Result<String, String>,
    figures: Vec<Figure>,
    findings: Vec<Finding>,
    /// Each kind of finding that there is, with its name and how many.
    filters: Vec<(&'static str, &'static str, usize)>,
    /// The chart, packed: most of a short piece's page would otherwise be this.
    matrix: String,
    time: Option<time::Chart<'a>>,
    data: String,
    /// The take's sound, as M4A in base64.
    recording: Option<String>,
}

struct Figure {
    name: &'static str,
    value: String,
    remark: String,
}

/// A row of the table: a mistake, a doubtful note, a stop, or a fault of rhythm or touch.
struct Finding {
    kind: &'static str,
    /// Index into the report's notes, for a mistake or a doubtful note.
    note: Option<usize>,
    position: f64,
    /// When it happened in the take, if that is known.
    time: Option<f64>,
    place: String,
    what: &'static str,
    detail: String,
}

const KINDS: [(&str, &str); 8] = [
    ("wrong", "Wrong"),
    ("missed", "Missed"),
    ("extra", "Extra"),
    ("doubtful", "Doubtful"),
    ("rhythm", "Rhythm"),
    ("stop", "Stops"),
    ("dynamics", "Dynamics"),
    ("articulation", "Articulation"),
];

/// `played_at` is in milliseconds since 1970.
pub(crate) fn report_page(
    report: &Report,
    take: Option<&Performance>,
    student: Option<&str>,
    played_at: Option<i64>,
) -> Result<String, Error> {
    let figures = &report.figures;
    let figure = |name, value: Option<f64>, remark| Figure {
        name,
        value: value.map_or("–".to_owned(), words::percent),
        remark,
    };
    let intonation =
        figures.intonation.map(|value| figure("Intonation", Some(value), heard::intonation(report)));
    let findings = findings(report);
    let filters = KINDS
        .map(|(kind, name)| (kind, name, findings.iter().filter(|finding| finding.kind == kind).count()));
    let page = Page {
        report,
        student: student.filter(|&student| student != words::file_stem(&report.performance)),
        date: played_at.map(date::in_utc),
        score: Sheet::of_report(report).map(|sheet| sheet.marked(report).for_page()),
        figures: [
            figure("Accuracy", Some(figures.accuracy), words::verdict(report)),
            figure("Rhythm", figures.rhythm, words::tempo(report)),
            figure("Fluency", Some(figures.fluency), words::stops(report)),
            figure(
                "Overall",
                Some(figures.overall),
                format!(
                    "accuracy{} and fluency together",
                    if figures.rhythm.is_some() { ", rhythm" } else { "" }
                ),
            ),
        ]
        .into_iter()
        .chain(figures.rating.map(|rating| Figure {
            name: "Rating",
            value: manner::rating(rating),
            remark: manner::RATING_REMARK.to_owned(),
        }))
        .chain(intonation)
        .chain(
            manner::touch_figures(report)
                .into_iter()
                .map(|(name, value, remark)| figure(name, value, remark)),
        )
        .collect(),
        recording: take.and_then(sound).map(|m4a| STANDARD.encode(m4a)),
        filters: filters.into_iter().filter(|filter| filter.2 > 0).collect(),
        findings,
        matrix: gzipped_base64(&matrix(report, ImageFormat::Svg)?),
        time: time::Chart::of(report),
        data: data::embedded(report).map_err(cannot_draw)?,
    };
    page.render().map_err(cannot_draw)
}

fn has_partial_bar(report: &Report) -> bool {
    report.bars.iter().any(|bar| bar.unplayed > 0 && bar.accuracy_where_played().is_some())
}

#[cfg(feature = "audio")]
fn sound(take: &Performance) -> Option<Vec<u8>> {
    take.recording.as_ref()?.to_m4a()
}

#[cfg(not(feature = "audio"))]
fn sound(_: &Performance) -> Option<Vec<u8>> {
    None
}

/// In the order of the piece. Of another piece there is nothing worth listing.
fn findings(report: &Report) -> Vec<Finding> {
    if report.is_wrong_piece() {
        return Vec::new();
    }
    // Notes too soft to register are told of once, in a warning.
    let mistakes =
        report.notes.iter().enumerate().filter(|(_, note)| note.op.is_mistake() && !note.too_soft).map(
            |(index, note)| Finding {
                kind: match note.op {
                    Op::Replacement => "wrong",
                    Op::Deletion => "missed",
                    _ => "extra",
                },
                note: Some(index),
                position: note.position,
                time: note.played.as_ref().map(|played| played.time),
                place: words::note_place(note),
                what: words::op(note.op),
                detail: words::note_detail(note, report),
            },
        );
    let doubtful =
        report.notes.iter().enumerate().filter(|(_, note)| note.doubtful).map(|(index, note)| Finding {
            kind: "doubtful",
            note: Some(index),
            position: note.position,
            time: note.played.as_ref().map(|played| played.time),
            place: words::note_place(note),
            what: "doubtful",
            detail: words::note_detail(note, report),
        });
    let faults = report.timing.iter().map(|fault| Finding {
        kind: "rhythm",
        note: None,
        position: fault.position,
        time: Some(fault.time),
        place: words::place(fault.number(), fault.pass, fault.beat),
        what: words::timing_kind(fault),
        detail: words::timing_detail(fault),
    });
    let stops = report.events.iter().filter(|event| !event.drill).map(|event| Finding {
        kind: "stop",
        note: None,
        position: event.position,
        time: Some(event.time),
        place: words::bar(event.landing(), event.to_bar.map_or(event.pass, |_| event.to_pass)),
        what: words::event_kind(event.kind),
        detail: format!("{}, at {}", words::event(event), words::clock(event.time)),
    });
    let touch = report.touch.iter().map(|fault| Finding {
        kind: manner::touch_kind(fault),
        note: None,
        position: fault.position,
        time: None,
        place: manner::touch_place(fault),
        what: manner::touch_kind(fault),
        detail: fault.message.clone(),
    });
    let mut findings: Vec<Finding> =
        mistakes.chain(doubtful).chain(faults).chain(stops).chain(touch).collect();
    findings.sort_by(|a, b| a.position.total_cmp(&b.position));
    findings
}
