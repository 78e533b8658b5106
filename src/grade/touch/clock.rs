//! How long a written stretch lasts in the take.

use crate::grade::rhythm::Gap;
use crate::grade::struck::Struck;
use crate::music::Quarters;

/// No note is followed through more gaps.
const MAX_GAPS: usize = 128;

/// Played seconds. A player who waits may let go or hold on, so there are two fair answers.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub least: f64,
    pub most: f64,
}

/// Reads the gaps for notes that come in the order of the piece.
pub(super) struct Clock<'g> {
    /// From the first that ends after the last note's start.
    gaps: &'g [Gap],
    /// The one before those.
    passed: Option<&'g Gap>,
}

impl<'g> Clock<'g> {
    pub fn new(gaps: &'g [Gap]) -> Self {
        Self { gaps, passed: None }
    }

    /// So many quarters from the note's start. `None` if its attempt breaks off before their end,
    /// or the note lies in no gap.
    pub fn span(&mut self, struck: &Struck, length: Quarters) -> Option<Span> {
        let start = struck.note.position.0;
        while let [gap, rest @ ..] = self.gaps
            && gap.to.position.0 <= start + 1e-6
        {
            (self.passed, self.gaps) = (Some(gap), rest);
        }
        let (mut span, mut reached, mut last) = (Span::default(), start, self.passed);
        for gap in self.gaps.iter().take(MAX_GAPS) {
            if gap.from.attempt != struck.attempt || gap.from.position.0 > reached + 1e-6 {
                return None;
            }
            let end = gap.to.position.0.min(start + length.0);
            let share = (end - reached) / gap.quarters();
            span.least += share * gap.played().min(gap.expected());
            span.most += share * gap.played().max(gap.expected());
            if end >= start + length.0 - 1e-6 {
                return Some(span);
            }
            (reached, last) = (end, Some(gap));
        }
        // The last chord lasts at the pace that led to it.
        let last =
            last.filter(|last| self.gaps.len() < MAX_GAPS && (last.to.position.0 - reached).abs() < 1e-6)?;
        let rest = (start + length.0 - reached) * last.expected() / last.quarters();
        Some(Span { least: span.least + rest, most: f64::INFINITY })
    }
}
