//! The guesses that are still worth following, and the trail that they leave.

use super::guess::{Gathering, Guess, Jump, Reading};
use crate::align::model::{BEAM, CALM, CALM_BEAM, FIRST_UNREST, LEAP, UNREST_MEMORY};

/// The most guesses kept from one note to the next. It bounds the time and memory for each note.
const MAX_GUESSES: usize = 40;

/// Guesses at one stop are told apart by how many notes they still owe, up to this many kinds. The
/// last kind is a guess that has just jumped, as only the next note shows what its new start is worth.
const KINDS: usize = 5;

/// The guesses for one note, being gathered.
pub(super) struct Beam {
    guesses: Vec<Guess>,
    /// For each stop and kind, which of `guesses` is its own, counted from 1, or 0 for none.
    slots: Vec<u16>,
    /// The least cost so far, credit aside.
    best_cost: f32,
    limit: f32,
    /// How far behind a guess may be and still take a note for a mistake.
    fault_width: f32,
    /// The cost of the last few notes. Endless once the player has leapt, as they may well again.
    unrest: f32,
    /// It keeps only the guesses that have no mistake.
    is_strict: bool,
}

#[inline]
fn slot(stop: usize, due: u8, jump: Option<Jump>) -> usize {
    stop * KINDS + if jump.is_some() { KINDS - 1 } else { usize::from(due).min(KINDS - 2) }
}

impl Beam {
    pub fn new(stops: usize) -> Self {
        Self {
            guesses: Vec::new(),
            slots: vec![0; stops * KINDS],
            best_cost: f32::INFINITY,
            limit: f32::INFINITY,
            fault_width: BEAM,
            unrest: FIRST_UNREST,
            is_strict: false,
        }
    }

    /// One that takes no guess with a mistake, and so may be left with none.
    pub fn strict(stops: usize) -> Self {
        Self { is_strict: true, ..Self::new(stops) }
    }

    /// Takes note of what the last note cost, and by how many stops it moved the best guess.
    pub fn heed(&mut self, cost: f32, moved: usize) {
        self.unrest = if moved > LEAP { f32::INFINITY } else { self.unrest * UNREST_MEMORY + cost };
        self.fault_width = if self.unrest < CALM { CALM_BEAM } else { BEAM };
    }

    #[inline]
    fn holder(&self, slot: usize) -> Option<usize> {
        usize::from(self.slots[slot]).checked_sub(1)
    }

    /// Moves the survivors to `kept`, the cheapest first, and is ready for the next note.
    pub fn settle(&mut self, kept: &mut Vec<Guess>) {
        let (best, limit) = (self.best_cost, self.limit());
        self.guesses.iter().for_each(|guess| self.slots[slot(guess.stop, guess.due, guess.jump)] = 0);
        std::mem::swap(kept, &mut self.guesses);
        self.guesses.clear();
        kept.retain(|guess| guess.rank() < limit);
        if let Some(cheapest) = kept.iter().position(|guess| guess.cost == best) {
            kept.swap(0, cheapest);
        }
        if kept.len() > MAX_GUESSES {
            kept[1..].select_nth_unstable_by(MAX_GUESSES - 1, |a, b| a.rank().total_cmp(&b.rank()));
            kept.truncate(MAX_GUESSES);
        }
        (self.best_cost, self.limit) = (f32::INFINITY, f32::INFINITY);
    }
}

impl Gathering for Beam {
    #[inline]
    fn best_cost(&self) -> f32 {
        self.best_cost
    }

    #[inline]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline]
    fn fault_limit(&self) -> f32 {
        self.best_cost + self.fault_width
    }

    #[inline(always)]
    fn wants(&self, from: &Guess, cost: f32, stop: usize, due: u8) -> bool {
        cost - from.credit < self.limit
            && self.holder(slot(stop, due, from.jump)).is_none_or(|at| cost < self.guesses[at].cost)
    }

    #[inline(always)]
    fn offer(&mut self, guess: Guess) {
        if guess.rank() >= self.limit || self.is_strict && guess.has_mistake {
            return;
        }
        if guess.cost < self.best_cost {
            (self.best_cost, self.limit) = (guess.cost, guess.cost + BEAM);
        }
        let slot = slot(guess.stop, guess.due, guess.jump);
        match self.holder(slot) {
            Some(at) if guess.cost < self.guesses[at].cost => self.guesses[at] = guess,
            Some(_) => {}
            None => {
                self.guesses.push(guess);
                self.slots[slot] = self.guesses.len() as u16;
            }
        }
    }
}

/// What one guess made of one note.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    before: u32,
    pub stop: u32,
    pub reading: Reading,
    pub jump: Option<Jump>,
}

/// Every kept guess's history, as a tree.
pub(super) struct Trail(Vec<Footprint>);

impl Trail {
    pub fn new(notes: usize) -> Self {
        Self(Vec::with_capacity(12 * notes))
    }

    /// Records what `guess` made of the latest note.
    #[inline]
    pub fn mark(&mut self, guess: &mut Guess) {
        self.0.push(Footprint {
            before: guess.trail,
            stop: guess.stop as u32,
            reading: guess.reading,
            jump: guess.jump,
        });
        (guess.trail, guess.jump) = (self.0.len() as u32 - 1, None);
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
