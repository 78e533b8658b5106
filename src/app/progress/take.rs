//! A take that says something of how the piece is going.

use super::bars::{BarResults, bar_results};
use super::parts::PartsPlayed;
use super::{scope, twins};
use crate::app::id::Id;
use crate::app::records::Work;
use crate::app::task::Task;
use crate::grade::Report;
use crate::music::Reference;

pub(super) struct CountedTake {
    pub id: Id,
    pub task: Task,
    pub parts: PartsPlayed,
    /// Its bars and hands, in words.
    pub scope: String,
    /// Another passage has the same notes, and may be the one that was meant.
    pub has_twin: bool,
    pub report: Report,
    pub bars: BarResults,
}

impl CountedTake {
    pub fn of(piece: &Reference, work: &Work, report: Report) -> Self {
        let (parts, bars) = (PartsPlayed::of(piece, &report), bar_results(&report));
        let twin = twins::find(piece, &report, parts.hand(), &bars);
        let scope = [scope::played(piece, &report, &bars, twin)].into_iter().chain(parts.in_words());
        let scope = scope.collect::<Vec<_>>().join(", ");
        Self {
            id: work.stored.id.clone(),
            task: work.task.clone(),
            parts,
            scope,
            has_twin: twin.is_some(),
            report,
            bars,
        }
    }

    pub fn tries(&self) -> usize {
        self.bars.values().map(|bar| bar.tries).min().unwrap_or(1)
    }
}
