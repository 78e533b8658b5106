//! Which bars of a reference were set, and in which movement.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::base::{Error, ErrorKind, Remedy};
use crate::music::{BarNumber, Movement, Reference};
use crate::rules::Options;

#[derive(Debug, Clone)]
pub(crate) struct AssignedBars {
    /// Empty where the numbers never start again.
    pub movements: Vec<Movement>,
    /// The one of them that was set. Without it, `ranges` stand for those bars of every one.
    pub movement: Option<u32>,
    /// The first and last bar of each stretch, as far as the piece has them. Empty means all.
    pub ranges: Vec<[u32; 2]>,
    /// For each of the reference's bars, its name and whether it was set.
    bars: Arc<[(BarNumber, bool)]>,
}

impl AssignedBars {
    pub(super) fn new(reference: &Reference, options: &Options) -> Result<Self, Error> {
        let movements = Movement::all(&reference.bars);
        let movement = chosen_movement(&movements, options.movement)?;
        let numbers = || reference.bars.iter().map(|bar| BarNumber::of(&movements, bar.number, bar.start.0));
        let is_in_movement = |number: &BarNumber| movement.is_none() || number.movement == movement;
        let printed = || numbers().filter(is_in_movement).map(|number| number.bar);
        let (first, last) = (printed().min().unwrap_or(1), printed().max().unwrap_or(1));
        if options.bars.iter().any(RangeInclusive::is_empty) {
            return Err(Error::new(ErrorKind::Invalid, "a range of bars runs backwards", "swap its ends"));
        }
        if let Some(bars) = options.bars.iter().find(|bars| *bars.start() > last || *bars.end() < first) {
            let whole = movement.map_or("the piece".to_owned(), |number| format!("movement {number}"));
            let cause = format!("{whole} has no bar {}", bars.start());
            return Err(Error::with_remedy(ErrorKind::Invalid, cause, Remedy::ChooseBars { first, last }));
        }
        let ranges: Vec<[u32; 2]> =
            options.bars.iter().map(|bars| [first.max(*bars.start()), last.min(*bars.end())]).collect();
        let bars = numbers().map(|number| (number, number.is_within(movement, &ranges))).collect();
        Ok(Self { movements, movement, ranges, bars })
    }

    /// `bar` is an index into the reference's bars.
    pub(super) fn contains(&self, bar: usize) -> bool {
        self.bars[bar].1
    }

    /// The name of the reference's bar at this index.
    pub fn number(&self, bar: usize) -> BarNumber {
        self.bars[bar].0
    }

    /// The movements that the bars could be of, where that was left for the take to show.
    pub fn open_movements(&self) -> Vec<u32> {
        let has_bars = |movement: &&Movement| {
            self.ranges.iter().all(|&[first, last]| first <= movement.last_bar && last >= movement.first_bar)
        };
        let is_open = self.movement.is_none() && !self.ranges.is_empty();
        self.movements.iter().filter(|_| is_open).filter(has_bars).map(|movement| movement.number).collect()
    }
}

/// A piece whose numbers never start again is one movement, which needs no name.
fn chosen_movement(movements: &[Movement], asked: Option<u32>) -> Result<Option<u32>, Error> {
    let count = movements.len().max(1) as u32;
    match asked {
        Some(number) if !(1..=count).contains(&number) => {
            let reason = if count == 1 { ", as its bar numbers never start again" } else { "" };
            let cause = format!("the piece has no movement {number}{reason}");
            Err(Error::with_remedy(ErrorKind::Invalid, cause, Remedy::ChooseMovement { count }))
        }
        _ => Ok(asked.filter(|_| count > 1)),
    }
}
