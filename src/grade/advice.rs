//! The bars most worth practising.

use std::collections::BTreeMap;

use super::bars::BarTally;
use super::report::Advice;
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

const TROUBLES: [Trouble; 7] = [
    Trouble { name: "wrong note", weight: 1.0 },
    Trouble { name: "missed note", weight: 1.0 },
    Trouble { name: "extra note", weight: 0.75 },
    Trouble { name: "rhythm fault", weight: 0.5 },
    Trouble { name: "hesitation", weight: 1.0 },
    Trouble { name: "restart", weight: 2.0 },
    Trouble { name: "miscounted rest", weight: 4.0 },
];

type Troubles = [usize; TROUBLES.len()];

fn weight(troubles: &Troubles) -> f64 {
    troubles.iter().zip(TROUBLES).map(|(&count, trouble)| count as f64 * trouble.weight).sum()
}

fn add(sum: &mut Troubles, more: &Troubles) {
    sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

pub(super) fn worth_practising(bars: &[BarTally]) -> Vec<Advice> {
    // Every pass through a bar counts towards the same bar on the page.
    let mut by_number: BTreeMap<BarNumber, Troubles> = BTreeMap::new();
    for bar in bars {
        let troubles = [
            bar.counts.replacements,
            bar.counts.deletions,
            bar.counts.insertions,
            bar.timing.faults,
            bar.hesitations,
            bar.restarts,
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
