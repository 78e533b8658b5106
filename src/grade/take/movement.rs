//! Which movement the assigned bars are of, where their numbers do not say: the one that was played.

use std::cmp::Reverse;

use crate::align::Alignment;
use crate::base::Error;
use crate::grade::grader::Grader;
use crate::grade::report::Report;
use crate::rules::Options;

/// The take is graded against each movement that has the bars, up to so many.
const MAX_TRIED: usize = 40;

type Graded = (Report, Alignment);

pub(super) fn best(
    grader: &Grader,
    grade: impl Fn(&Grader) -> Result<Graded, Error>,
) -> Result<Graded, Error> {
    let mut movements = grader.aligner.assignment.bars.open_movements();
    if movements.len() > MAX_TRIED {
        let (_, in_any) = grade(grader)?;
        movements.sort_by_cached_key(|&movement| Reverse(notes_in(movement, grader, &in_any)));
        movements.truncate(MAX_TRIED);
    }
    let tried = movements.into_iter().filter_map(|movement| {
        let options = Options { movement: Some(movement), ..grader.aligner.options.clone() };
        let own = Grader {
            lists_notes: grader.lists_notes,
            ..Grader::new(grader.aligner.reference, &options).ok()?
        };
        let graded = grade(&own).ok()?;
        Some((Fit::of(&graded, notes_in(movement, grader, &graded.1)), graded))
    });
    let best = tried.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.map_or_else(|| grade(grader), |(_, graded)| Ok(graded))
}

/// How many played notes were placed in a movement, in its assigned bars or others.
fn notes_in(movement: u32, grader: &Grader, alignment: &Alignment) -> usize {
    let (bars, timeline) = (&grader.aligner.assignment.bars, &alignment.timeline);
    let right =
        alignment.attempt_notes.iter().filter(|played| !played.is_mistake).filter_map(|played| played.note);
    let placed = right.map(|note| bars.number(timeline.visits[timeline.notes[note].visit].bar));
    placed.filter(|bar| bar.movement == Some(movement)).count()
}

/// How well a movement explains a take. Each field settles a tie in those before it.
#[derive(PartialEq, PartialOrd)]
struct Fit {
    is_recognised: bool,
    /// The right notes that were placed in it, less its mistakes.
    balance: isize,
    is_in_written_key: bool,
    /// Variations may differ only in rhythm, or in what was left out.
    overall: f64,
}

impl Fit {
    fn of((report, alignment): &Graded, placed: usize) -> Self {
        let (figures, counts) = (&report.figures, &report.figures.counts);
        Self {
            is_recognised: alignment.recognised,
            balance: placed as isize - (counts.doubtful + counts.mistakes()) as isize,
            is_in_written_key: figures.transposition == 0,
            overall: figures.overall,
        }
    }
}
