//! A piece as a piano roll, for one that has no notation. It has the marked score's classes and
//! data, so the app chooses bars and marks notes in the same way on both.

use std::fmt::Write;

use crate::music::{Bar, Reference, ScoreNote};
use crate::render::score::Width;

/// The width of what would be a staff space.
const SPACE: f64 = 10.0;
const KEY_HEIGHT: f64 = 5.0;
const QUARTER_WIDTH: f64 = 36.0;
/// Room for the bar numbers.
const HEADROOM: f64 = 22.0;

/// One `<svg>` for each system.
pub(super) fn html(reference: &Reference, width: Width) -> String {
    let width = width.spaces() * SPACE;
    let (mut html, mut first) = (String::new(), 0);
    while first < reference.bars.len() {
        let start = reference.bars[first].start;
        let fits = |bar: &&Bar| (bar.start + bar.length - start).0 * QUARTER_WIDTH <= width;
        let end = first + reference.bars[first..].iter().take_while(fits).count().max(1);
        let from_bar = |bar| reference.notes.partition_point(|note| note.bar < bar);
        let notes = reference.notes[from_bar(first)..from_bar(end)].iter();
        let notes: Vec<&ScoreNote> = notes.filter(|note| !reference.parts[note.part].percussion).collect();
        // Writing to a string cannot fail.
        let _ = write_system(&mut html, &reference.bars[first..end], &notes, width);
        first = end;
    }
    html
}

fn write_system(html: &mut String, bars: &[Bar], notes: &[&ScoreNote], width: f64) -> std::fmt::Result {
    let keys = || notes.iter().map(|note| f64::from(note.pitch.number()));
    let (low, high) = (keys().fold(60.0, f64::min) - 2.0, keys().fold(60.0, f64::max) + 2.0);
    let height = HEADROOM + (high - low + 1.0) * KEY_HEIGHT;
    let (start, last) = (bars[0].start.0, bars[bars.len() - 1]);
    let end = (last.start + last.length).0;
    let x = |at: f64| (at.min(end) - start) * QUARTER_WIDTH.min(width / (end - start));
    write!(html, r#"<svg class="system roll" viewBox="0 0 {width} {height}">"#)?;
    for bar in bars {
        let (number, from, to) = (bar.number, bar.start.0, (bar.start + bar.length).0);
        let (left, length) = (x(from), x(to) - x(from));
        write!(
            html,
            r#"<rect class="bar" data-bar="{number}" data-from="{from}" data-to="{to}" x="{left:.1}" y="0" width="{length:.1}" height="{height}"/>"#
        )?;
        write!(
            html,
            r#"<path d="M{left:.1} 0V{height}"/><text x="{:.1}" y="14">{number}</text>"#,
            left + 5.0
        )?;
    }
    for note in notes {
        let (at, key) = (note.onset.0, note.pitch.number());
        let length = (x(at + note.duration.0) - x(at) - 1.0).max(3.0);
        write!(
            html,
            r#"<rect class="notehead" data-at="{at:.4}" data-key="{key}" x="{:.1}" y="{:.1}" width="{length:.1}" height="{KEY_HEIGHT}" rx="2"/>"#,
            x(at),
            HEADROOM + (high - f64::from(key)) * KEY_HEIGHT
        )?;
    }
    html.write_str("</svg>")
}
