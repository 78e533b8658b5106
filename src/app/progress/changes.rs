//! A take's figures beside those of an earlier one, like with like.
//!
//! That is the first take of the same hands and the same bars. Failing one, it is the take of those
//! hands that has the most bars in common, and only those bars count.

use serde::Serialize;

use super::bars::BarResult;
use super::scope;
use super::take::CountedTake;
use crate::app::id::Id;
use crate::base::stats::rounded;
use crate::grade::{BarFigures, Figures};
use crate::music::BarNumber;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(super) enum Measure {
    /// Where played.
    Accuracy,
    Rhythm,
    Fluency,
    Tempo,
    Intonation,
    Rating,
    /// How many were played in full.
    Bars,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Change {
    measure: Measure,
    /// The earlier take.
    since: Id,
    /// In words, where only the bars that both played are compared.
    bars: Option<String>,
    from: f64,
    to: f64,
}

impl Measure {
    const OF_FIGURES: [Self; 6] =
        [Self::Accuracy, Self::Rhythm, Self::Fluency, Self::Tempo, Self::Intonation, Self::Rating];

    fn of_take(self, figures: &Figures) -> Option<f64> {
        match self {
            Self::Accuracy => Some(figures.accuracy_where_played),
            Self::Rhythm => figures.rhythm,
            Self::Fluency => Some(figures.fluency),
            Self::Tempo => figures.tempo,
            Self::Intonation => figures.intonation,
            Self::Rating => figures.rating,
            Self::Bars => None,
        }
    }

    /// A drill's fluency, and so its rating, counts each going back after a slip against the few bars that it has.
    fn suits(self, take: &CountedTake) -> bool {
        take.tries() < 2 || !matches!(self, Self::Fluency | Self::Rating)
    }

    /// Over some of a take's bars, where `other` is the take that it is compared with.
    fn of_bars(self, take: &CountedTake, bars: &[BarNumber], other: &CountedTake) -> Option<f64> {
        // A wait before a bar cannot be set against a take that began with that bar.
        let unmatched_waits = |bar| if other.bars[bar].is_led_into { 0 } else { take.bars[bar].waits_before };
        let unmatched_waits: usize = bars.iter().map(unmatched_waits).sum();
        let whole = self.of_take(&take.report.figures).filter(|_| bars.len() == take.bars.len());
        let passes = || bars.iter().flat_map(|bar| &take.bars[bar].passes);
        let notes = |pass: &BarFigures| (pass.matches + pass.mistakes) as f64;
        let of_passes = match self {
            Self::Accuracy => {
                mean(passes().filter_map(|pass| Some((pass.accuracy_where_played()?, notes(pass)))))
            }
            Self::Tempo => {
                mean(passes().filter_map(|pass| Some((pass.tempo?.recip(), pass.duration)))).map(f64::recip)
            }
            Self::Fluency if whole.is_some() && unmatched_waits == 0 => whole,
            Self::Fluency => {
                let stops = passes().map(|pass| pass.stops).sum::<usize>().saturating_sub(unmatched_waits);
                return Some(rounded(passes().count() as f64 / (passes().count() + stops) as f64, 4));
            }
            // Bars' figures for rhythm do not add up to a take's, and each has the wait for the next bar in it.
            Self::Rhythm | Self::Intonation | Self::Rating | Self::Bars => return None,
        };
        whole.or(of_passes.map(|value| rounded(value, 4)))
    }
}

/// Of values, each with its weight.
fn mean(values: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, total) =
        values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

impl CountedTake {
    fn complete_bars(&self) -> impl Iterator<Item = BarNumber> {
        self.bars.iter().filter(|(_, bar)| bar.is_whole() && !self.has_twin).map(|(&number, _)| number)
    }

    fn shared_bars(&self, other: &Self) -> Vec<BarNumber> {
        self.complete_bars()
            .filter(|bar| !other.has_twin && other.bars.get(bar).is_some_and(BarResult::is_whole))
            .collect()
    }

    fn has_bars_of(&self, other: &Self) -> bool {
        [self, other].iter().all(|take| take.complete_bars().eq(self.bars.keys().copied()))
            && self.bars.len() == other.bars.len()
    }

    /// A rating is also for how much was played of what was chosen, and for what that was held to.
    fn is_rated_as(&self, other: &Self) -> bool {
        let terms = |Self { task, report, .. }: &Self| {
            let Figures { coverage, intonation, .. } = report.figures;
            (coverage, intonation.is_some(), task.tempo, task.transpose, task.count_rests)
        };
        terms(self) == terms(other)
    }
}

/// `earlier` starts with the earliest.
pub(super) fn since(earlier: &[&CountedTake], take: &CountedTake) -> Vec<Change> {
    let earlier = || earlier.iter().copied().filter(|other| other.parts == take.parts);
    let alike: Vec<&CountedTake> = earlier().filter(|other| take.has_bars_of(other)).collect();
    let shared = earlier().map(|other| (other, take.shared_bars(other)));
    let shared: Vec<_> = shared.filter(|(_, bars)| !bars.is_empty()).collect();

    let of_all_bars = |measure: Measure| {
        let mut alike = alike
            .iter()
            .filter(|other| measure.suits(other) && (measure != Measure::Rating || take.is_rated_as(other)));
        let (other, from) = alike.find_map(|other| Some((other, measure.of_take(&other.report.figures)?)))?;
        let to = measure.of_take(&take.report.figures)?;
        Some(Change { measure, since: other.id.clone(), bars: None, from, to })
    };
    let of_shared_bars = |measure: Measure| {
        let (other, bars) = shared
            .iter()
            .rev()
            .filter(|(other, _)| measure.suits(other))
            .max_by_key(|(_, bars)| bars.len())?;
        let (from, to) = (measure.of_bars(other, bars, take)?, measure.of_bars(take, bars, other)?);
        let bars = Some(scope::in_words(bars, &take.report));
        Some(Change { measure, since: other.id.clone(), bars, from, to })
    };
    let longest = earlier().rev().max_by_key(|other| other.complete_bars().count());
    let further = longest.map(|other| Change {
        measure: Measure::Bars,
        since: other.id.clone(),
        bars: None,
        from: other.complete_bars().count() as f64,
        to: take.complete_bars().count() as f64,
    });
    let figures = Measure::OF_FIGURES
        .into_iter()
        .filter(|measure| measure.suits(take))
        .filter_map(|measure| of_all_bars(measure).or_else(|| of_shared_bars(measure)));
    figures.chain(further.filter(|change| change.to > change.from && change.from > 0.0)).collect()
}
