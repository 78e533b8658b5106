//! What one take shows of each bar.

use std::collections::BTreeMap;

use crate::grade::{GradedNote, Report};
use crate::rules::Op;

/// How one bar went in one take, over every time through it.
#[derive(Default)]
pub(super) struct Showing {
    pub matches: usize,
    pub mistakes: usize,
    pub stops: usize,
    /// Part of it was left out, or could not be heard, so having no mistakes proves nothing.
    pub is_unsure: bool,
    /// Each mistake in words, once.
    pub faults: Vec<String>,
}

/// Which hands or parts were played, in words, unless all were.
pub(super) fn hands(report: &Report) -> Option<String> {
    let left_out =
        report.unplayed.iter().filter(|passage| passage.throughout).filter_map(|it| it.part.as_deref());
    let left_out = left_out.map(|part| match part {
        "left hand" => "right hand".to_owned(),
        "right hand" => "left hand".to_owned(),
        part => format!("without {part}"),
    });
    // A hand is the same whether it was chosen beforehand or found to have been played alone.
    let chosen = report.assigned_parts.iter().map(|part| {
        let hand = ["left hand", "right hand"].into_iter().find(|hand| part.to_lowercase().ends_with(hand));
        hand.unwrap_or(part).to_owned()
    });
    let mut names: Vec<String> = chosen.chain(left_out).collect();
    names.dedup();
    (!names.is_empty() && names != ["right hand", "left hand"]).then(|| names.join(", "))
}

fn fault(note: &GradedNote) -> Option<String> {
    let (written, played) = (note.expected.as_ref(), note.played.as_ref());
    match note.op {
        Op::Replacement => Some(format!("{} for {}", played?.name, written?.name)),
        Op::Deletion => Some(format!("{} missed", written?.name)),
        Op::Insertion => Some(format!("an extra {}", played?.name)),
        _ => None,
    }
}

/// The bars that were played, by number.
pub(super) fn showings(report: &Report) -> BTreeMap<u32, Showing> {
    let is_hand_left_out = report.unplayed.iter().any(|passage| passage.throughout);
    let mut bars: BTreeMap<u32, Showing> = BTreeMap::new();
    let mut played = report.bars.iter().filter(|bar| bar.matches + bar.mistakes > 0).peekable();
    while let Some(bar) = played.next() {
        let showing = bars.entry(bar.bar).or_default();
        showing.matches += bar.matches;
        showing.mistakes += bar.mistakes;
        // Going back from the last bar is playing it again, and no sign of trouble there.
        showing.stops += if played.peek().is_some() { bar.stops } else { 0 };
        showing.is_unsure |= bar.unplayed > 0 && !is_hand_left_out;
    }
    for note in &report.notes {
        if let Some(showing) = bars.get_mut(&note.bar) {
            showing.is_unsure |= note.doubtful;
            showing.faults.extend(fault(note).filter(|fault| !showing.faults.contains(fault)));
        }
    }
    bars
}

impl Showing {
    pub fn went_wrong(&self) -> bool {
        self.mistakes + self.stops > 0
    }
}
