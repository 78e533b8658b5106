//! An alignment with the music that it is of, and how to name places in it.

use crate::align::{Alignment, Assignment, Expected, Side, Step, Timeline};
use crate::base::stats::rounded;
use crate::music::{Bar, BarNumber, Hand, PlayedNote, Quarters, Reference, Seconds};
use crate::rules::Op;

pub(super) struct Scene<'a> {
    pub reference: &'a Reference,
    pub assignment: &'a Assignment,
    pub timeline: &'a Timeline,
    pub alignment: &'a Alignment,
    pub played: &'a [PlayedNote],
}

/// A place as a musician names it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub bar: u32,
    pub movement: Option<u32>,
    pub pass: Option<u32>,
    pub beat: f64,
}

/// Seconds as a report gives them, to a tenth of a millisecond.
#[inline]
pub(super) fn seconds(time: Seconds) -> f64 {
    rounded(time.0, 4)
}

impl Scene<'_> {
    pub fn bar(&self, visit: usize) -> &Bar {
        &self.reference.bars[self.timeline.visits[visit].bar]
    }

    pub fn number(&self, visit: usize) -> BarNumber {
        self.assignment.bars.number(self.timeline.visits[visit].bar)
    }

    pub fn place(&self, visit: usize, position: Quarters) -> Place {
        let number = self.number(visit);
        let (bar, visit) = (self.bar(visit), &self.timeline.visits[visit]);
        Place {
            bar: number.bar,
            movement: number.movement,
            pass: visit.pass,
            beat: visit.beat_at(bar, position),
        }
    }

    /// Quarters from the start of the piece as written.
    pub fn written_at(&self, visit: usize, position: Quarters) -> f64 {
        self.timeline.visits[visit].written_at(self.bar(visit), position)
    }

    /// The reference's clock at a position in a visit.
    pub fn clock(&self, visit: usize, position: Quarters) -> Seconds {
        let shift = self.timeline.visits[visit].shift;
        self.reference.tempo.time_of(position - shift.0) + shift.1
    }

    /// Whether all that is graded is one part that holds both hands.
    pub fn has_hands_in_one_part(&self) -> bool {
        let mut kept =
            self.reference.parts.iter().zip(&self.assignment.parts).filter(|(_, used)| used.is_some());
        kept.next().is_some_and(|(part, _)| part.has_both_hands)
            && kept.next().is_none()
            && self.assignment.hand_of(self.reference, Side::First).is_none()
    }

    pub fn is_right_hand(&self, side: Side) -> bool {
        match self.has_hands_in_one_part() {
            true => side == Side::First,
            false => self.assignment.hand_of(self.reference, side) == Some(Hand::Right),
        }
    }

    /// Such as "the left hand".
    pub fn side_name(&self, side: Side) -> String {
        let hand = match (self.has_hands_in_one_part(), side) {
            (true, Side::First) => Some(Hand::Right),
            (true, Side::Second) => Some(Hand::Left),
            (false, _) => self.assignment.hand_of(self.reference, side),
        };
        hand.map_or_else(
            || self.assignment.side_name(self.reference, side),
            |hand| format!("the {} hand", hand.name()),
        )
    }

    /// A shorter silence is only the space between two notes, which a MIDI file writes out.
    pub fn shortest_rest(&self) -> Quarters {
        Quarters(if self.reference.expression.is_notated { 0.49 } else { 0.95 })
    }

    /// Whether the time from a position in a visit, for so long, is under a fermata or a written change of tempo.
    pub fn is_free(&self, visit: usize, from: Quarters, length: Quarters) -> bool {
        let start = from - self.timeline.visits[visit].shift.0 + Quarters(1e-6);
        let (fermatas, stretches) = (&self.reference.fermatas, &self.reference.free_tempo);
        let fermata = fermatas.get(fermatas.partition_point(|&at| at < start));
        let stretch = stretches.get(stretches.partition_point(|stretch| stretch.end < start));
        fermata.is_some_and(|&at| at < start + length) || stretch.is_some_and(|stretch| stretch.start < start)
    }

    pub fn is_doubtful(&self, step: &Step) -> bool {
        step.op == Op::Match && step.played.is_some_and(|index| self.played[index].doubtful)
    }

    pub fn expected(&self, step: &Step) -> Option<&Expected> {
        step.expected.map(|index| &self.timeline.notes[index])
    }
}
