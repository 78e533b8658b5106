//! The written tempo, which turns quarters into seconds.

use super::units::{Quarters, Seconds};

/// Quarter notes a minute where a file gives no tempo, as in the MIDI standard.
pub(crate) const DEFAULT_TEMPO: f64 = 120.0;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Change {
    at: Quarters,
    time: Seconds,
    tempo: f64,
}

impl Change {
    fn time_of(&self, position: Quarters) -> Seconds {
        self.time + Seconds((position - self.at).0 * 60.0 / self.tempo)
    }
}

/// The tempo at every place in a piece.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TempoMap {
    /// In order, the first at zero.
    changes: Vec<Change>,
    /// Whether the file gives any tempo.
    pub written: bool,
}

impl TempoMap {
    /// From places and tempos in quarter notes a minute, in any order. The last given for a place
    /// holds, and a tempo that is not a positive number is passed over.
    pub fn new(mut marks: Vec<(Quarters, f64)>) -> Self {
        marks.retain(|&(at, tempo)| at.0 >= 0.0 && tempo.is_finite() && tempo > 0.0);
        marks.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let mut last = Change { at: Quarters(0.0), time: Seconds(0.0), tempo: DEFAULT_TEMPO };
        let mut changes = Vec::with_capacity(marks.len() + 1);
        for &(at, tempo) in &marks {
            if at > last.at {
                changes.push(last);
            }
            last = Change { at, time: last.time_of(at), tempo };
        }
        changes.push(last);
        Self { changes, written: !marks.is_empty() }
    }

    fn change_at(&self, position: Quarters) -> &Change {
        let after = self.changes.partition_point(|change| change.at <= position);
        &self.changes[after.saturating_sub(1)]
    }

    /// The time from the start of the piece to `position`.
    pub fn time_of(&self, position: Quarters) -> Seconds {
        self.change_at(position).time_of(position)
    }

    /// Quarter notes a minute at `position`.
    #[cfg(any(feature = "render", test))]
    pub fn tempo_at(&self, position: Quarters) -> f64 {
        self.change_at(position).tempo
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_adds_up_across_changes() {
        let map = TempoMap::new(vec![(Quarters(8.0), 30.0), (Quarters(4.0), 60.0)]);
        assert_eq!(map.time_of(Quarters(9.0)), Seconds(2.0 + 4.0 + 2.0));
        assert_eq!(map.tempo_at(Quarters(4.0)), 60.0);
    }
}
