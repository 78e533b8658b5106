//! A report's graded notes as a cost matrix.

use super::format::ImageFormat;
use super::matrix::{Axis, MatrixChart, Move, sample_lines};
use super::words;
use crate::edit::sample_matrix;
use crate::grade::{GradedNote, Report};
use crate::rules::{Method, Op};

pub(super) fn chart(report: &Report, format: ImageFormat) -> MatrixChart {
    let graded = || {
        report
            .notes
            .iter()
            .filter(|note| note.op.is_graded() && (note.expected.is_some() || note.played.is_some()))
    };
    let written: Vec<_> = graded()
        .filter_map(|note| {
            note.expected.as_ref().map(|side| (note, side.name.as_str().into(), i32::from(side.pitch)))
        })
        .collect();
    let shift = report.figures.transposition;
    let played: Vec<_> = graded()
        .filter_map(|note| {
            note.played
                .as_ref()
                .map(|side| (note, report.played_name(side), i32::from(side.pitch).saturating_sub(shift)))
        })
        .collect();

    let is_textbook = MatrixChart::is_textbook(written.len(), played.len());
    let (rows, columns) =
        (axis("Reference", &written, is_textbook, format), axis("Performance", &played, is_textbook, format));
    let path: Vec<Move> = graded().map(step).collect();
    let cells = match report.method {
        Method::Chords => placed_costs(&path, &rows.lines, &columns.lines),
        Method::Sequence => {
            let keys = |side: &[Item]| side.iter().map(|item| item.2).collect::<Vec<_>>();
            sample_matrix((&keys(&written), &keys(&played)), &rows.lines, &columns.lines)
        }
    };
    MatrixChart {
        title: words::title(report),
        subtitle: format!(
            "Edit distance {}, accuracy {}{}",
            report.figures.distance,
            words::percent(report.figures.accuracy),
            if report.method == Method::Chords {
                ". Only notes at the same place in the piece can pair."
            } else {
                ""
            }
        ),
        quantity: "cost",
        names: ["correct", "wrong (replacement)", "missed (deletion)", "extra (insertion)"],
        cells: cells.into_iter().map(|cost| cost as f64).collect(),
        rows,
        columns,
        path,
    }
}

/// A note, with the name and key of one of its sides.
type Item<'a> = (&'a GradedNote, std::borrow::Cow<'a, str>, i32);

/// Its sides decide, so that the path fits the matrix even if a stored report was edited.
fn step(note: &GradedNote) -> Move {
    match (note.op, &note.expected, &note.played) {
        (_, None, _) => Move::Insert,
        (Op::Unplayed, _, None) => Move::Omit,
        (_, _, None) => Move::Delete,
        (Op::Match, ..) => Move::Match,
        _ => Move::Replace,
    }
}

fn axis(title: &str, items: &[Item], is_textbook: bool, format: ImageFormat) -> Axis {
    let labels = items.iter().enumerate().filter_map(|(index, (note, name, _))| {
        let starts_bar = index == 0 || items[index - 1].0.number() != note.number();
        (is_textbook || starts_bar)
            .then(|| (index, if is_textbook { name.to_string() } else { note.number().short() }))
    });
    Axis {
        title: if is_textbook { title.to_owned() } else { format!("{title}, by bar") },
        length: items.len(),
        labels: labels.collect(),
        lines: sample_lines(items.len(), format),
    }
}

/// The matrix when only notes at the same place may be paired. Each note then has one possible
/// partner, so a cell is both prefixes' lengths, less what the pairs inside both of them save.
fn placed_costs(path: &[Move], rows: &[usize], columns: &[usize]) -> Vec<usize> {
    let (mut saved, mut by_row, mut by_column) = (0, vec![0], vec![0]);
    for &step in path {
        saved += 2 * usize::from(step == Move::Match) + usize::from(step == Move::Replace);
        by_row.extend((step != Move::Insert).then_some(saved));
        by_column.extend((!matches!(step, Move::Delete | Move::Omit)).then_some(saved));
    }
    let cell = |row: usize, column: usize| row + column - by_row[row].min(by_column[column]);
    rows.iter().flat_map(|&row| columns.iter().map(move |&column| cell(row, column))).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;
    use crate::edit::{Costs, Edit};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_closed_form_is_the_engines_matrix(kinds in prop::collection::vec(0..4usize, 0..30)) {
            let path: Vec<Move> = kinds.iter().map(|&kind| [Move::Match, Move::Replace, Move::Delete, Move::Insert][kind]).collect();
            let places = || path.iter().copied().enumerate();
            let written: Vec<_> = places().filter(|(_, step)| *step != Move::Insert).map(|(place, _)| (place, false)).collect();
            let played: Vec<_> = places().filter(|(_, step)| *step != Move::Delete).map(|(place, step)| (place, step != Move::Match)).collect();
            let in_place = |edit: Edit<&(usize, bool)>| match edit {
                Edit::Match(..) => 0,
                Edit::Replace(a, b) if a.0 != b.0 => usize::MAX,
                _ => 1,
            };
            let all = |length: usize| (0..=length).collect::<Vec<_>>();
            let cells = placed_costs(&path, &all(written.len()), &all(played.len()));
            prop_assert_eq!(cells.last().copied(), Some(path.iter().filter(|&&step| step != Move::Match).count()));
            prop_assert_eq!(cells, in_place.matrix(&written, &played).rows().flatten().copied().collect::<Vec<_>>());
        }
    }
}
