//! What one take shows of each bar.

use std::collections::BTreeMap;

use crate::grade::{GradedNote, Report};
use crate::music::BarNumber;
use crate::rules::Op;

/// How one bar went in one take, over every time through it.
#[derive(Default)]
pub(super) struct BarResult {
    pub matches: usize,
    pub mistakes: usize,
    pub stops: usize,
    /// Part of it was left out, or could not be heard, so having no mistakes proves nothing.
    pub is_unsure: bool,
    /// Each mistake in words, once.
    pub faults: Vec<String>,
}

fn fault(note: &GradedNote, report: &Report) -> Option<String> {
    let (written, played) =
        (note.expected.as_ref(), note.played.as_ref().map(|played| report.played_name(played)));
    match note.op {
        Op::Replacement => Some(format!("{} for {}", played?, written?.name)),
        Op::Deletion => Some(format!("{} missed", written?.name)),
        Op::Insertion => Some(format!("an extra {}", played?)),
        _ => None,
    }
}

/// The bars that were played, by number.
pub(super) fn bar_results(report: &Report) -> BTreeMap<BarNumber, BarResult> {
    let is_hand_left_out = report.unplayed.iter().any(|passage| passage.throughout);
    let mut bars: BTreeMap<BarNumber, BarResult> = BTreeMap::new();
    let mut played = report.bars.iter().filter(|bar| bar.matches + bar.mistakes > 0).peekable();
    while let Some(bar) = played.next() {
        let bar_result = bars.entry(bar.number()).or_default();
        bar_result.matches += bar.matches;
        bar_result.mistakes += bar.mistakes;
        // Going back from the last bar is playing it again, and no sign of trouble there.
        bar_result.stops += if played.peek().is_some() { bar.stops } else { 0 };
        bar_result.is_unsure |= bar.unplayed > 0 && !is_hand_left_out;
    }
    for note in &report.notes {
        if let Some(bar_result) = bars.get_mut(&note.number()) {
            bar_result.is_unsure |= note.doubtful;
            bar_result.faults.extend(fault(note, report).filter(|fault| !bar_result.faults.contains(fault)));
        }
    }
    bars
}

impl BarResult {
    pub fn went_wrong(&self) -> bool {
        self.mistakes + self.stops > 0
    }
}
