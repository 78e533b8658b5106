//! The guesses that are still worth following, and the trail that they leave.

use super::guess::{Gathering, Guess, Reading};
use crate::align::model::BEAM;

/// The most guesses kept from one note to the next. It bounds the time and memory for each note.
const MAX_GUESSES: usize = 40;

/// Guesses at one stop are told apart by how many notes they still owe, up to this many kinds. The
/// last kind is a guess that has just jumped, as only the next note shows what its new start is worth.
const KINDS: usize = 5;

/// The guesses for one note, being gathered.
pub(super) struct Beam {
    guesses: Vec<Guess>,
    /// For each stop and kind, where in `guesses` its guess may be. Stale entries are harmless.
    slots: Vec<u16>,
    /// The least cost so far, credit aside.
    best_cost: f32,
}

impl Beam {
    pub fn new(stops: usize) -> Self {
        Self { guesses: Vec::new(), slots: vec![0; stops * KINDS], best_cost: f32::INFINITY }
    }

    /// A guess that ranks this or worse is not kept.
    #[inline]
    pub fn limit(&self) -> f32 {
        self.best_cost + BEAM
    }

    pub fn best_cost(&self) -> f32 {
        self.best_cost
    }

    #[inline]
    pub fn offer(&mut self, guess: Guess) {
        if guess.rank() >= self.limit() {
            return;
        }
        self.best_cost = self.best_cost.min(guess.cost);
        let slot_of = |guess: &Guess| {
            guess.stop * KINDS + if guess.jumped { KINDS - 1 } else { usize::from(guess.due).min(KINDS - 2) }
        };
        let slot = slot_of(&guess);
        match self.guesses.get_mut(usize::from(self.slots[slot])).filter(|rival| slot_of(rival) == slot) {
            Some(rival) if guess.cost < rival.cost => *rival = guess,
            Some(_) => {}
            None => {
                self.slots[slot] = self.guesses.len() as u16;
                self.guesses.push(guess);
            }
        }
    }

    /// Moves the survivors to `kept`, the cheapest first, and is ready for the next note.
    pub fn settle(&mut self, kept: &mut Vec<Guess>) {
        let (best, limit) = (self.best_cost, self.limit());
        kept.clear();
        kept.extend(self.guesses.drain(..).filter(|guess| guess.rank() < limit));
        if let Some(cheapest) = kept.iter().position(|guess| guess.cost == best) {
            kept.swap(0, cheapest);
        }
        if kept.len() > MAX_GUESSES {
            kept[1..].select_nth_unstable_by(MAX_GUESSES - 1, |a, b| a.rank().total_cmp(&b.rank()));
            kept.truncate(MAX_GUESSES);
        }
        self.best_cost = f32::INFINITY;
    }
}

impl Gathering for Beam {
    #[inline]
    fn limit(&self) -> f32 {
        Beam::limit(self)
    }

    #[inline]
    fn offer(&mut self, guess: Guess) {
        Beam::offer(self, guess);
    }
}

/// What one guess made of one note.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    before: u32,
    pub stop: u32,
    pub reading: Reading,
    pub jumped: bool,
}

/// Every kept guess's history, as a tree.
pub(super) struct Trail(Vec<Footprint>);

impl Trail {
    pub fn new(notes: usize) -> Self {
        Self(Vec::with_capacity(8 * notes))
    }

    /// Records what `guess` made of the latest note.
    #[inline]
    pub fn mark(&mut self, guess: &mut Guess) {
        self.0.push(Footprint {
            before: guess.trail,
            stop: guess.stop as u32,
            reading: guess.reading,
            jumped: guess.jumped,
        });
        (guess.trail, guess.jumped) = (self.0.len() as u32 - 1, false);
    }

    /// What `guess` made of each of the last so many notes, in order.
    pub fn of(&self, guess: &Guess, notes: usize) -> Vec<Footprint> {
        let back = std::iter::successors(self.0.get(guess.trail as usize), |print| {
            self.0.get(print.before as usize)
        });
        let mut prints: Vec<_> = back.take(notes).copied().collect();
        prints.reverse();
        prints
    }
}
