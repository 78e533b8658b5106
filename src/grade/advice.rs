//! The bars most worth practising.

use std::collections::BTreeMap;

use super::bars::BarTally;
use super::report::Advice;
use crate::base::text::counted;

/// A practice session has room for so many places.
const MAX_ADVICE: usize = 5;

/// Neighbouring bars are practised together, up to so many.
const MAX_BARS: usize = 4;

/// What each kind of trouble is called, and how many wrong notes it is worth.
const TROUBLES: [(&str, f64); 6] = [
    ("wrong note", 1.0),
    ("missed note", 1.0),
    ("extra note", 0.75),
    ("rhythm fault", 0.5),
    ("hesitation", 1.0),
    ("restart", 2.0),
];

type Troubles = [usize; TROUBLES.len()];

fn weight(troubles: &Troubles) -> f64 {
    troubles.iter().zip(TROUBLES).map(|(&count, (_, weight))| count as f64 * weight).sum()
}

fn add(sum: &mut Troubles, more: &Troubles) {
    sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

pub(super) fn worth_practising(bars: &[BarTally]) -> Vec<Advice> {
    // Every pass through a bar counts towards the same bar on the page.
    let mut by_number: BTreeMap<u32, Troubles> = BTreeMap::new();
    for bar in bars {
        let troubles = [
            bar.counts.replacements,
            bar.counts.deletions,
            bar.counts.insertions,
            bar.timing.faults,
            bar.hesitations,
            bar.restarts,
        ];
        add(by_number.entry(bar.number).or_default(), &troubles);
    }
    let mut worst: Vec<(u32, Troubles)> =
        by_number.into_iter().filter(|(_, troubles)| weight(troubles) > 0.0).collect();
    worst.sort_by(|a, b| weight(&b.1).total_cmp(&weight(&a.1)));

    let mut places: Vec<(u32, u32, Troubles)> = Vec::new();
    for (bar, troubles) in worst {
        let adjoins = |&&mut (first, last, _): &&mut (u32, u32, Troubles)| {
            (first.abs_diff(bar) == 1 || last.abs_diff(bar) == 1) && ((last - first) as usize) < MAX_BARS - 1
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
        .map(|(bar, to_bar, troubles)| Advice { bar: *bar, to_bar: *to_bar, message: reason(troubles) })
        .collect()
}

fn reason(troubles: &Troubles) -> String {
    let listed = troubles
        .iter()
        .zip(TROUBLES)
        .filter(|(count, _)| **count > 0)
        .map(|(&count, (name, _))| counted(count, name));
    listed.collect::<Vec<_>>().join(", ")
}
