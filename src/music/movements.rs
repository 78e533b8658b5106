//! Movements and variations, as far as the bars' numbers show them by starting again.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::reference::Bar;

/// A movement or a variation: a stretch of the piece whose bars are numbered afresh.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Movement {
    /// Counted from 1.
    pub number: u32,
    /// The number of its first bar, which is 0 for a pickup.
    pub first_bar: u32,
    /// Its highest bar number.
    pub last_bar: u32,
    /// Where it starts in the piece as written, in quarters.
    pub written_at: f64,
}

/// A bar as a musician names it. They sort in the order of the page.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BarNumber {
    /// `None` where the numbers never start again.
    pub movement: Option<u32>,
    pub bar: u32,
}

impl Movement {
    /// In order. There are none where the numbers never start again.
    pub(crate) fn all(bars: &[Bar]) -> Vec<Self> {
        let restarts = (1..bars.len()).filter(|&index| counts_afresh(bars, index));
        // Each one's first bar, and the number that it has there.
        let mut starts: Vec<(usize, u32)> = restarts
            .map(
                |index| {
                    if follows_pickup(bars, index) { (index - 1, 0) } else { (index, bars[index].number) }
                },
            )
            .collect();
        if starts.is_empty() {
            return Vec::new();
        }
        starts.insert(0, (0, bars[0].number));
        let ends = starts.iter().skip(1).map(|next| next.0).chain([bars.len()]);
        let movement = |((&(start, first_bar), end), number): ((&(usize, u32), usize), u32)| Self {
            number,
            first_bar,
            last_bar: bars[start..end].iter().skip(1).map(|bar| bar.number).fold(first_bar, u32::max),
            written_at: bars[start].start.0,
        };
        starts.iter().zip(ends).zip(1..).map(movement).collect()
    }
}

/// Endings may go back a number or two, and the second half of a split bar may have a 0 between
/// two high numbers. Neither counts on from the beginning.
fn counts_afresh(bars: &[Bar], index: usize) -> bool {
    let number = bars[index].number;
    let next = || bars[index..].iter().map(|bar| bar.number).find(|&next| next != number);
    number <= 1 && number < bars[index - 1].number && next().map_or(number == 1, |next| next <= 2)
}

/// Whether a new bar 1 comes after a pickup that has no number of its own.
fn follows_pickup(bars: &[Bar], index: usize) -> bool {
    let is_short = |bar: &Bar| bar.length < bar.metre.bar();
    let [.., before, pickup, first] = &bars[..=index] else { return false };
    let is_unnumbered = pickup.lead.0 > 0.0 || pickup.number == before.number && !is_short(before);
    first.number == 1 && !is_short(first) && is_short(pickup) && is_unnumbered
}

impl BarNumber {
    pub fn new(movement: Option<u32>, bar: u32) -> Self {
        Self { movement, bar }
    }

    /// Of the bar with this printed number that starts at so many quarters.
    pub fn of(movements: &[Movement], printed: u32, start: f64) -> Self {
        const ROUNDING: f64 = 1e-3;
        let begun = movements.partition_point(|movement| movement.written_at < start + ROUNDING);
        match movements[..begun].last() {
            Some(own) if start < own.written_at + ROUNDING => Self::new(Some(own.number), own.first_bar),
            own => Self::new(own.map(|own| own.number), printed),
        }
    }

    /// From a report's two lists, of which that of movements is empty where there are none.
    #[cfg(feature = "render")]
    pub fn joined(bars: &[u32], movements: &[u32]) -> Vec<Self> {
        bars.iter().enumerate().map(|(index, &bar)| Self::new(movements.get(index).copied(), bar)).collect()
    }

    /// As those two lists: in order, and each bar once.
    pub fn parted(bars: impl IntoIterator<Item = Self>) -> (Vec<u32>, Vec<u32>) {
        let bars: std::collections::BTreeSet<Self> = bars.into_iter().collect();
        (bars.iter().map(|it| it.bar).collect(), bars.iter().filter_map(|it| it.movement).collect())
    }

    /// Whether it is in this movement, if one is given, and in these ranges, if there are any.
    pub fn is_within(self, movement: Option<u32>, ranges: &[[u32; 2]]) -> bool {
        (movement.is_none() || movement == self.movement)
            && (ranges.is_empty() || ranges.iter().any(|&[first, last]| (first..=last).contains(&self.bar)))
    }

    /// How many numbers later `other` comes, unless it is earlier or in another movement.
    pub fn bars_until(self, other: Self) -> Option<u32> {
        other.bar.checked_sub(self.bar).filter(|_| self.movement == other.movement)
    }

    /// " of movement 2", or nothing.
    pub fn of_movement(self) -> String {
        self.movement.map(|number| format!(" of movement {number}")).unwrap_or_default()
    }

    /// "bar 3", "bars 3-5 of movement 2" or "from bar 8 to bar 2".
    pub fn through(self, last: Self) -> String {
        match self.bars_until(last) {
            Some(0) => self.to_string(),
            Some(_) => format!("bars {}-{}{}", self.bar, last.bar, self.of_movement()),
            None => format!("from {self} to {last}"),
        }
    }

    /// For a small cell: "3", or "2:3" in the second movement.
    #[cfg(feature = "render")]
    pub fn short(self) -> String {
        self.movement.map_or_else(|| self.bar.to_string(), |movement| format!("{movement}:{}", self.bar))
    }
}

impl fmt::Display for BarNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bar {}{}", self.bar, self.of_movement())
    }
}
