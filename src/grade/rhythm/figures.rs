//! The rhythmic figures of a take, each with how far it is bent by its own neighbours' measure.

use std::ops::Range;

use super::gap::Gap;
use crate::base::stats::median;
use crate::grade::scene::Scene;
use crate::music::{Metre, Quarters};

/// Gaps on each side of a change of value that are compared.
const NEAR: usize = 4;

/// A run of one value that is off by this much is a fault in each of its bars, and not just once.
const MISREAD: f64 = 0.47;

/// A displacement of fewer seconds than this is not heard.
const UNHEARD: f64 = 0.015;

/// A written length, in 48ths of a quarter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Value(pub u32);

impl Value {
    pub const QUARTER: u32 = 48;

    fn of(length: Quarters) -> Self {
        // Far above any figure, and far enough below the type's limit to be multiplied.
        Self(((length.0 * f64::from(Self::QUARTER) + 0.5) as u32).min(1 << 24))
    }

    fn is_triplet(self) -> bool {
        self.0.is_power_of_two()
    }

    fn is_plain(self) -> bool {
        self.0.is_multiple_of(3) && (self.0 / 3).is_power_of_two()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Figure {
    /// Two even notes, of which the first is held against the second.
    Pair(Value),
    /// Three even notes, of which the one at this index is held against the others.
    Three(Value, usize),
    /// Like a pair, but written 3:1, 2:1 or 1:3, or swung.
    Dotted,
    LongShort,
    Snap,
    Swung,
    /// The gaps of one value, of two beats or more, or that end in a rest, against those around them.
    Notes(Value),
    LongNotes,
    Rests,
    /// The last gap of a bar, against the others.
    BarLine,
}

/// One time that a figure comes.
pub(super) struct Instance {
    pub figure: Figure,
    pub gaps: Range<usize>,
    /// How much too long its chosen gaps are, as a logarithm.
    pub bend: f64,
    /// The times that it stands for.
    pub weight: usize,
}

impl Figure {
    /// Whether it shares out a length that stays the same.
    pub fn is_division(self) -> bool {
        !matches!(self, Self::Notes(_) | Self::LongNotes | Self::Rests | Self::BarLine)
    }
}

/// The gaps, with what is compared of them.
pub(super) struct Survey<'a> {
    scene: &'a Scene<'a>,
    gaps: &'a [Gap],
    /// The logarithm of each one's pace, without the habits found so far.
    levels: &'a [f64],
    values: Vec<Value>,
    found: Vec<Instance>,
}

impl<'a> Survey<'a> {
    pub fn instances(scene: &'a Scene<'a>, gaps: &'a [Gap], levels: &'a [f64]) -> Vec<Instance> {
        let values = gaps.iter().map(|gap| Value::of(Quarters(gap.quarters()))).collect();
        let mut survey = Self { scene, gaps, levels, values, found: Vec::with_capacity(gaps.len()) };
        let mut start = 0;
        // A roll has no one time to measure from.
        let is_exact = |gap: &Gap| !gap.free && gap.from.roll + gap.to.roll < 0.1 * gap.played().max(1e-9);
        for chain in gaps.chunk_by(|a, b| a.leads_to(b) && is_exact(a) && is_exact(b)) {
            let chain = start..start + chain.len();
            start = chain.end;
            chain.clone().for_each(|first| survey.division(first, chain.end));
            survey.runs(chain.clone());
            survey.bar_lines(chain);
        }
        survey.found
    }

    fn metre(&self, gap: usize) -> Metre {
        self.scene.bar(self.gaps[gap].from.visit).metre
    }

    fn add(&mut self, figure: Figure, gaps: Range<usize>, bend: f64) {
        let longest = gaps.clone().map(|gap| self.gaps[gap].played()).fold(0.0, f64::max);
        let bend = if bend.abs() * longest / 2.0 < UNHEARD { 0.0 } else { bend };
        self.found.push(Instance { figure, gaps, bend, weight: 1 });
    }

    /// The figure of two or three notes that starts with this gap, if one does before `end`.
    fn division(&mut self, first: usize, end: usize) {
        let [Value(a), Value(b), ref rest @ ..] = self.values[first..end] else { return };
        let (gap, metre) = (&self.gaps[first], self.metre(first));
        let starts = |length: u32| Value::of(gap.from.offset).0.is_multiple_of(length);
        let is_in_threes =
            Value(a).is_triplet() || Value(a) == Value::of(metre.beat()) && metre.beats.is_multiple_of(3);
        let is_in_twos =
            Value(a).is_plain() && a <= Value::QUARTER && Value::of(metre.bar()).0.is_multiple_of(2 * a);
        let figure = match () {
            () if gap.ends_swung && a == b => Figure::Swung,
            () if gap.ends_swung => return,
            () if a == 3 * b && starts(2 * b) || gap.ends_dot && a == b && is_in_twos && starts(2 * a) => {
                Figure::Dotted
            }
            () if a == 2 * b && starts(3 * b) && (Value(b).is_triplet() || metre.is_compound()) => {
                Figure::LongShort
            }
            () if b == 3 * a && starts(4 * a) && b < Value::QUARTER => Figure::Snap,
            () if a == b && is_in_threes && starts(3 * a) && rest.first() == Some(&Value(a)) => {
                let sum: f64 = self.levels[first..first + 3].iter().sum();
                for odd in 0..3 {
                    let bend = 1.5 * self.levels[first + odd] - sum / 2.0;
                    self.add(Figure::Three(Value(a), odd), first..first + 3, bend);
                }
                return;
            }
            () if a == b && !is_in_threes && is_in_twos && starts(2 * a) => Figure::Pair(Value(a)),
            () => return,
        };
        self.add(figure, first..first + 2, self.levels[first] - self.levels[first + 1]);
    }

    fn level_over(&self, gaps: Range<usize>) -> f64 {
        let mut levels = [0.0; NEAR];
        levels[..gaps.len()].copy_from_slice(&self.levels[gaps.clone()]);
        median(&mut levels[..gaps.len()]).unwrap_or_default()
    }

    /// How much slower the gaps of `after` begin than those of `before` end.
    fn step(&self, before: &Range<usize>, after: &Range<usize>) -> f64 {
        self.level_over(after.start..after.end.min(after.start + NEAR))
            - self.level_over(before.start.max(before.end.saturating_sub(NEAR))..before.end)
    }

    /// Each run of one value. It is bent only as far as both neighbours agree, which a change of
    /// tempo never makes them.
    fn runs(&mut self, chain: Range<usize>) {
        let run_from = |survey: &Self, start: usize| {
            let kind = |gap: usize| (survey.values[gap], survey.gaps[gap].is_rest);
            start..(start..chain.end).find(|&gap| kind(gap) != kind(start)).unwrap_or(chain.end)
        };
        let (mut before, mut run, mut into) = (0, run_from(self, chain.start), None::<f64>);
        while !run.is_empty() {
            let next = run_from(self, run.end);
            let out = (!next.is_empty()).then(|| self.step(&run, &next));
            let has_measure = before.max(next.len()) >= NEAR;
            let bend = match (into, out.map(|step| -step)) {
                (Some(a), Some(b)) => Some(a.clamp(b.min(0.0), b.max(0.0))),
                (one, other) => one.or(other).filter(|bend| has_measure && bend.abs() >= MISREAD),
            };
            bend.into_iter()
                .for_each(|bend| self.add_run(run.clone(), bend, has_measure && bend.abs() >= MISREAD));
            (before, run, into) = (run.len(), next, out);
        }
    }

    fn add_run(&mut self, gaps: Range<usize>, bend: f64, is_misread: bool) {
        let (first, last) = (&self.gaps[gaps.start], &self.gaps[gaps.end - 1]);
        let (value, pulse) = (self.values[gaps.start], Value::of(self.metre(gaps.start).pulse()));
        let weight = if is_misread { last.from.visit - first.from.visit + 1 } else { 1 };
        let own = match first.is_rest {
            true => Some(Figure::Rests),
            // A short note by itself belongs to the figure around it.
            false => (gaps.len() > 1 || value.0 >= Value::QUARTER).then_some(Figure::Notes(value)),
        };
        let long = (!first.is_rest && value.0 >= 2 * pulse.0).then_some(Figure::LongNotes);
        let instance = |figure| Instance { figure, gaps: gaps.clone(), bend, weight };
        self.found.extend(own.into_iter().chain(long).map(instance));
    }

    /// How much longer each bar's last beat is than the gaps on both sides make it.
    fn bar_lines(&mut self, chain: Range<usize>) {
        for last in chain.start + 1..chain.end - 1 {
            let gap = &self.gaps[last];
            if gap.to.offset.0 < 1e-3 {
                let around = self.levels[last - 1].max(self.levels[last + 1]);
                let beats = (gap.quarters() / self.metre(last).pulse().0).min(1.0);
                let bend = (beats * (self.levels[last] - around).exp_m1()).ln_1p();
                self.found.push(Instance { figure: Figure::BarLine, gaps: last..last + 1, bend, weight: 1 });
            }
        }
    }
}
