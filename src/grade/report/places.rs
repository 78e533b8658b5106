//! The bars that a report's findings are about, each with its movement.

use super::findings::{Advice, BarFigures, Event, RepeatChoice, TempoPoint, TimingFault, UnplayedPassage};
use super::manner::{Habit, TouchFault};
use super::notes::GradedNote;
use super::practice::{Attempt, Passage};
use super::recording::TuningFault;
use crate::music::BarNumber;

impl GradedNote {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }
}

impl BarFigures {
    /// `None` if nothing of it was played.
    pub(crate) fn accuracy_where_played(&self) -> Option<f64> {
        let notes = self.matches + self.mistakes;
        (notes > 0).then(|| self.matches as f64 / notes as f64)
    }

    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }
}

impl TimingFault {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }
}

impl TempoPoint {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }
}

impl Advice {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }

    pub(crate) fn last(&self) -> BarNumber {
        BarNumber::new(self.movement, self.to_bar)
    }
}

impl RepeatChoice {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }

    pub(crate) fn last(&self) -> BarNumber {
        BarNumber::new(self.movement, self.to_bar)
    }
}

impl TouchFault {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }

    pub(crate) fn last(&self) -> BarNumber {
        BarNumber::new(self.movement, self.to_bar)
    }
}

impl Passage {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }

    pub(crate) fn last(&self) -> BarNumber {
        BarNumber::new(self.movement, self.to_bar)
    }
}

impl UnplayedPassage {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }

    pub(crate) fn last(&self) -> BarNumber {
        BarNumber::new(self.to_movement, self.to_bar)
    }
}

impl Attempt {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.from_bar)
    }

    pub(crate) fn last(&self) -> BarNumber {
        BarNumber::new(self.to_movement, self.to_bar)
    }
}

impl Event {
    pub(crate) fn number(&self) -> BarNumber {
        BarNumber::new(self.movement, self.bar)
    }

    /// Where the player went on.
    pub(crate) fn landing(&self) -> BarNumber {
        self.to_bar.map_or(self.number(), |bar| BarNumber::new(self.to_movement, bar))
    }
}

impl Habit {
    pub(crate) fn numbers(&self) -> Vec<BarNumber> {
        BarNumber::joined(&self.bars, &self.movements)
    }
}

impl TuningFault {
    pub(crate) fn numbers(&self) -> Vec<BarNumber> {
        BarNumber::joined(&self.bars, &self.movements)
    }
}
