//! Where the time of a long take went, and whether going over a passage again made it better.

use std::collections::BTreeMap;

use super::attempts::{JudgedAttempt, Tally};
use super::report::{Passage, Trend};
use crate::base::stats::rounded;
use crate::music::BarNumber;

/// What it costs to part the bars once more, beside the squared logarithms by which each bar's tries
/// differ from those of its passage.
const SPLIT_COST: f64 = 0.35;

/// A passage has at most so many bars, and is the dearer the further it is from a phrase's four.
const MAX_BARS: usize = 8;
const PHRASE_BARS: f64 = 4.0;
const OFF_PHRASE_COST: f64 = 0.006;

/// A try tells of a passage if it has this share of the right notes of the fullest. Less is a
/// fragment, or a few idle chords that only fit there.
const FAIR_PART: f64 = 0.4;

/// A change of accuracy is clear if it is so large, and so many standard errors.
const CLEAR_CHANGE: f64 = 0.02;
const CLEAR_STANDARD_ERRORS: f64 = 1.5;

/// The ratio of tempos that is clearly faster.
const FASTER: f64 = 1.1;

/// For each attempt that reached a bar, its index and what it did there.
type Visits = Vec<(usize, Tally)>;

/// In the order of the bars. There are none unless some bar was played again.
pub(super) fn find(tries: &[JudgedAttempt]) -> Vec<Passage> {
    let mut bars: BTreeMap<BarNumber, Visits> = BTreeMap::new();
    for (index, one) in tries.iter().enumerate() {
        for (&bar, &tally) in one.bars.iter().filter(|(_, tally)| tally.notes() > 0) {
            bars.entry(bar).or_default().push((index, tally));
        }
    }
    if bars.values().all(|visits| visits.len() < 2) {
        return Vec::new();
    }
    let bars: Vec<(BarNumber, Visits)> = bars.into_iter().collect();
    // One bar between may just be a held note or a rest.
    let runs = bars.chunk_by(|a, b| a.0.bars_until(b.0).is_some_and(|apart| apart <= 2));
    runs.flat_map(segmented).map(passage).collect()
}

/// The cheapest way to part neighbouring bars into passages: optimal segmentation, by dynamic programming.
fn segmented(bars: &[(BarNumber, Visits)]) -> Vec<&[(BarNumber, Visits)]> {
    let levels: Vec<f64> = bars.iter().map(|bar| (bar.1.len() as f64).ln()).collect();
    let cost = |levels: &[f64]| {
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        let unevenness: f64 = levels.iter().map(|level| (level - mean).powi(2)).sum();
        SPLIT_COST + unevenness + OFF_PHRASE_COST * (levels.len() as f64 - PHRASE_BARS).powi(2)
    };
    // For each number of bars from the first: the least cost, and where its last passage starts.
    let mut best = vec![(0.0, 0)];
    for end in 1..=bars.len() {
        let ways = (end.saturating_sub(MAX_BARS)..end)
            .map(|start| (best[start].0 + cost(&levels[start..end]), start));
        best.push(ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default());
    }
    let ends = std::iter::successors(Some(bars.len()), |&end| Some(best[end].1).filter(|&start| start > 0));
    let mut passages: Vec<_> = ends.map(|end| &bars[best[end].1..end]).collect();
    passages.reverse();
    passages
}

fn passage(bars: &[(BarNumber, Visits)]) -> Passage {
    let mut by_attempt: BTreeMap<usize, Tally> = BTreeMap::new();
    bars.iter()
        .flat_map(|bar| &bar.1)
        .for_each(|&(index, tally)| *by_attempt.entry(index).or_default() += tally);
    let fullest = by_attempt.values().map(|tally| tally.right).max().unwrap_or(0);
    let telling: Vec<Tally> = by_attempt
        .values()
        .copied()
        .filter(|tally| tally.right as f64 >= FAIR_PART * fullest as f64)
        .collect();
    let third = telling.len().div_ceil(3);
    let [first, last] =
        [&telling[..third], &telling[telling.len() - third..]].map(|some| Tally::sum(some.iter().copied()));
    let tries = bars.iter().map(|bar| bar.1.len()).max().unwrap_or(0);
    Passage {
        bar: bars[0].0.bar,
        movement: bars[0].0.movement,
        to_bar: bars[bars.len() - 1].0.bar,
        tries,
        seconds: rounded(by_attempt.values().map(|tally| tally.seconds).sum(), 1),
        accuracies: telling.iter().map(Tally::accuracy).collect(),
        first_accuracy: first.accuracy(),
        last_accuracy: last.accuracy(),
        first_tempo: first.tempo(),
        last_tempo: last.tempo(),
        trend: (tries > 1 && telling.len() > 1).then(|| trend(first, last)),
    }
}

fn trend(first: Tally, last: Tally) -> Trend {
    let (change, both) = (last.accuracy() - first.accuracy(), Tally::sum([first, last]).accuracy());
    let error = (both * (1.0 - both) * (1.0 / first.notes() as f64 + 1.0 / last.notes() as f64)).sqrt();
    let is_clear = change.abs() >= CLEAR_CHANGE.max(CLEAR_STANDARD_ERRORS * error);
    let is_faster = first.tempo().zip(last.tempo()).is_some_and(|(first, last)| last >= FASTER * first);
    match change {
        // Putting the last mistakes right is progress, however few they were.
        _ if change > 0.0 && (is_clear || last.mistakes == 0) => Trend::Better,
        _ if is_clear => Trend::Worse,
        _ if is_faster => Trend::Faster,
        _ => Trend::Same,
    }
}
