//! The reference and the take as piano rolls on one axis of bars.

mod layout;
mod row;
mod style;

use std::collections::HashSet;

use super::marks::{MARGIN, Mark, Swatch, heading};
use super::picture::Picture;
use super::{heard, words};
use crate::grade::{EventKind, GradedNote, Report};
use crate::rules::Op;
use layout::Layout;
use row::Row;
use style::{CURVE, DOUBT_SIGN, ORNAMENT, PAUSE_SIGN, PLAYED, RESTART_SIGN, SKIP_SIGN, UNPLAYED, WRITTEN};

const WIDTH: f64 = 1280.0;

/// Room on the left for the names of the keys.
const GUTTER: f64 = 30.0;

pub(super) fn draw(report: &Report) -> Picture {
    let mut picture = Picture::new((WIDTH, 0.0));
    let mut top =
        heading(&mut picture, (&words::title(report), &words::figures_line(report)), &legend(report));
    let layout = Layout::new(report, WIDTH - 2.0 * MARGIN - GUTTER);
    let rows: Vec<_> = layout.blocks.chunk_by(|a, b| a.row == b.row).collect();

    let mut notes: Vec<Vec<&GradedNote>> = vec![Vec::new(); rows.len()];
    // Notes that would lie on top of each other are drawn once.
    let mut drawn = HashSet::new();
    for note in
        report.notes.iter().filter(|note| !rows.is_empty() && !matches!(note.op, Op::Retry | Op::Unassigned))
    {
        let block = layout.block_at(note.position);
        let keys =
            (note.expected.as_ref().map(|side| side.pitch), note.played.as_ref().map(|side| side.pitch));
        if !block.is_folded()
            && drawn.insert((block.row, (block.x_of(note.position) / 2.0) as u32, note.op, keys))
        {
            notes[block.row].push(note);
        }
    }
    for (blocks, notes) in rows.iter().zip(&notes) {
        let row = Row::new(report, &layout, (blocks, notes), (MARGIN + GUTTER, top), rows.len());
        row.draw(&mut picture);
        top = row.bottom() + 12.0;
    }
    picture.size.1 = top + MARGIN / 2.0;
    picture
}

fn legend(report: &Report) -> Vec<(Swatch, String)> {
    let counts = &report.figures.counts;
    let events = |kind: EventKind| report.events.iter().filter(|event| event.kind == kind).count();
    let always = [
        (Swatch::Mark(Mark::Wrong), "wrong", counts.replacements),
        (Swatch::Mark(Mark::Missed), "missed", counts.deletions),
        (Swatch::Mark(Mark::Extra), "extra", counts.insertions),
    ];
    let if_any = [
        (Swatch::Sign(DOUBT_SIGN), "doubtful", counts.doubtful),
        (Swatch::Bar(UNPLAYED, 8.0), "not played", counts.unplayed),
        (Swatch::Bar(ORNAMENT, 3.0), "ornament", counts.ornaments),
        (Swatch::Sign(RESTART_SIGN), "restart", events(EventKind::Restart)),
        (Swatch::Sign(SKIP_SIGN), "skip", events(EventKind::Skip)),
        (Swatch::Sign(PAUSE_SIGN), "hesitation", events(EventKind::Hesitation)),
    ];
    let counted = always.into_iter().chain(if_any.into_iter().filter(|entry| entry.2 > 0));
    let curve = heard::has_curves(report)
        .then(|| (Swatch::Bar(CURVE, 1.5), "pitch, in tune along the white line".to_owned()));
    let sides =
        [(Swatch::Bar(WRITTEN, 8.0), "written".to_owned()), (Swatch::Bar(PLAYED, 3.0), "played".to_owned())];
    sides
        .into_iter()
        .chain(curve)
        .chain(counted.map(|(swatch, name, count)| (swatch, format!("{name}: {count}"))))
        .collect()
}
