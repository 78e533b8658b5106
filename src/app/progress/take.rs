//! A take that says something of how the piece is going.

use super::bars::{BarResults, bar_results};
use super::parts::PartsPlayed;
use super::scope;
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
    pub report: Report,
    pub bars: BarResults,
}

impl CountedTake {
    pub fn of(piece: &Reference, work: &Work, report: Report) -> Self {
        let (parts, bars) = (PartsPlayed::of(piece, &report), bar_results(&report));
        let scope = [scope::played(piece, &report, &bars)].into_iter().chain(parts.in_words());
        let scope = scope.collect::<Vec<_>>().join(", ");
        Self { id: work.stored.id.clone(), task: work.task.clone(), parts, scope, report, bars }
    }
}
