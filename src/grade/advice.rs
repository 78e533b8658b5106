//! The bars most worth practising.

use std::collections::BTreeMap;

use super::attempts::JudgedAttempt;
use super::bars::BarTally;
use super::report::{Advice, Event, EventKind};
use crate::base::text::counted;
use crate::music::BarNumber;

/// A practice session has room for so many places.
const MAX_ADVICE: usize = 5;

/// Neighbouring bars are practised together, up to so many.
const MAX_BARS: u32 = 4;

/// A kind of trouble, and how many wrong notes it is worth.
struct Trouble {
    name: &'static str,
    weight: f64,
}

const TROUBLES: [Trouble; 8] = [
    Trouble { name: "wrong note", weight: 1.0 },
    Trouble { name: "missed note", weight: 1.0 },
    Trouble { name: "extra note", weight: 0.75 },
    Trouble { name: "rhythm fault", weight: 0.5 },
    Trouble { name: "hesitation", weight: 1.0 },
    Trouble { name: "restart", weight: 2.0 },
    Trouble { name: "corrected slip", weight: 2.0 },
    Trouble { name: "miscounted rest", weight: 4.0 },
];

type Troubles = [usize; TROUBLES.len()];

fn weight(troubles: &Troubles) -> f64 {
    troubles.iter().zip(TROUBLES).map(|(&count, trouble)| count as f64 * trouble.weight).sum()
}

fn add(sum: &mut Troubles, more: &Troubles) {
    sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

/// The restarts that one bar was the cause of.
#[derive(Clone, Copy, Default)]
struct Restarts {
    from_it: usize,
    /// The player went on past a mistake in it, and then came back.
    for_slips: usize,
}

fn restarts(
    events: &[Event],
    tries: &[JudgedAttempt],
    last: Option<BarNumber>,
) -> BTreeMap<BarNumber, Restarts> {
    let mut restarts: BTreeMap<BarNumber, Restarts> = BTreeMap::new();
    for event in events.iter().filter(|event| event.kind == EventKind::Restart && !event.drill) {
        let left = BarNumber::new(event.movement, event.bar);
        let landing = BarNumber::new(event.to_movement, event.to_bar.unwrap_or(event.bar));
        let before = tries[..tries.partition_point(|one| one.attempt.start < event.time)].last();
        let slips = before.into_iter().flat_map(|one| &one.bars).filter(|(_, tally)| tally.mistakes > 0);
        match slips.map(|(&bar, _)| bar).rfind(|bar| (landing..=left).contains(bar)) {
            Some(slip) if event.at_bar_line && slip != left => {
                restarts.entry(slip).or_default().for_slips += 1
            }
            // Going back from the very end is playing it again, and no sign of trouble there.
            None if event.at_bar_line && Some(left) == last => {}
            _ => restarts.entry(left).or_default().from_it += 1,
        }
    }
    restarts
}

pub(super) fn worth_practising(bars: &[BarTally], events: &[Event], tries: &[JudgedAttempt]) -> Vec<Advice> {
    let mut restarts = restarts(events, tries, bars.last().map(|bar| bar.number));
    // Every pass through a bar counts towards the same bar on the page.
    let mut by_number: BTreeMap<BarNumber, Troubles> = BTreeMap::new();
    for bar in bars {
        let restarts = restarts.remove(&bar.number).unwrap_or_default();
        let troubles = [
            bar.counts.replacements,
            bar.counts.deletions,
            bar.counts.insertions,
            bar.timing.faults,
            bar.hesitations,
            restarts.from_it,
            restarts.for_slips,
            bar.miscounted_rests,
        ];
        add(by_number.entry(bar.number).or_default(), &troubles);
    }
    let mut worst: Vec<(BarNumber, Troubles)> =
        by_number.into_iter().filter(|(_, troubles)| weight(troubles) > 0.0).collect();
    worst.sort_by(|a, b| weight(&b.1).total_cmp(&weight(&a.1)));

    let mut places: Vec<(BarNumber, BarNumber, Troubles)> = Vec::new();
    for (bar, troubles) in worst {
        let adjoins = |&&mut (first, last, _): &&mut (BarNumber, BarNumber, Troubles)| {
            [bar.bars_until(first), last.bars_until(bar)].contains(&Some(1))
                && last.bar - first.bar < MAX_BARS - 1
        };
        if let Some((first, last, sum)) = places.iter_mut().find(adjoins) {
            (*first, *last) = (bar.min(*first), bar.max(*last));
            add(sum, &troubles);
        } else if places.len() < MAX_ADVICE {
            places.push((bar, bar, troubles));
        } else {
            break;
        }
    }
    places.sort_by(|a, b| weight(&b.2).total_cmp(&weight(&a.2)));
    places
        .iter()
        .map(|(first, last, troubles)| Advice {
            bar: first.bar,
            to_bar: last.bar,
            movement: first.movement,
            message: reason(troubles),
        })
        .collect()
}

fn reason(troubles: &Troubles) -> String {
    let listed = troubles
        .iter()
        .zip(TROUBLES)
        .filter(|(count, _)| **count > 0)
        .map(|(&count, trouble)| counted(count, trouble.name));
    listed.collect::<Vec<_>>().join(", ")
}
