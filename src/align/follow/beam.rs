//! Beam pruning (Lowerre, 1976): the hypotheses that are still worth following, and their backpointers.

use super::hypothesis::{Frontier, Hypothesis, Jump, Reading};
use crate::align::model::{BEAM, CALM, CALM_BEAM, FIRST_RECENT_COST, LEAP, RECENT_COST_MEMORY};

/// The most hypotheses kept from one note to the next. It bounds the time and memory for each note.
const MAX_HYPOTHESES: usize = 40;

/// Hypotheses at one state are told apart by how many notes they still owe, up to this many kinds. The
/// last kind is a hypothesis that has just jumped, as only the next note shows what its new start is worth.
const KINDS: usize = 5;

/// The hypotheses for one note, being gathered.
pub(super) struct Beam {
    hypotheses: Vec<Hypothesis>,
    /// For each state and kind, which of `hypotheses` is its own, counted from 1, or 0 for none.
    slots: Vec<u16>,
    /// The least cost so far, credit aside.
    best_cost: f32,
    limit: f32,
    /// How far behind a hypothesis may be and still take a note for a mistake.
    fault_width: f32,
    /// The cost of the last few notes. Endless once the player has leapt, as they may well again.
    recent_cost: f32,
    /// It keeps only the hypotheses that have no mistake.
    is_strict: bool,
}

#[inline]
fn slot(state: usize, due: u8, jump: Option<Jump>) -> usize {
    state * KINDS + if jump.is_some() { KINDS - 1 } else { usize::from(due).min(KINDS - 2) }
}

impl Beam {
    pub fn new(states: usize) -> Self {
        Self {
            hypotheses: Vec::new(),
            slots: vec![0; states * KINDS],
            best_cost: f32::INFINITY,
            limit: f32::INFINITY,
            fault_width: BEAM,
            recent_cost: FIRST_RECENT_COST,
            is_strict: false,
        }
    }

    /// One that takes no hypothesis with a mistake, and so may be left with none.
    pub fn strict(states: usize) -> Self {
        Self { is_strict: true, ..Self::new(states) }
    }

    /// Takes note of what the last note cost, and by how many states it moved the best hypothesis.
    pub fn adapt_width(&mut self, cost: f32, moved: usize) {
        self.recent_cost =
            if moved > LEAP { f32::INFINITY } else { self.recent_cost * RECENT_COST_MEMORY + cost };
        self.fault_width = if self.recent_cost < CALM { CALM_BEAM } else { BEAM };
    }

    #[inline]
    fn holder(&self, slot: usize) -> Option<usize> {
        usize::from(self.slots[slot]).checked_sub(1)
    }

    /// Moves the survivors to `kept`, the cheapest first, and is ready for the next note.
    pub fn prune(&mut self, kept: &mut Vec<Hypothesis>) {
        let (best, limit) = (self.best_cost, self.limit());
        self.hypotheses
            .iter()
            .for_each(|hypothesis| self.slots[slot(hypothesis.state, hypothesis.due, hypothesis.jump)] = 0);
        std::mem::swap(kept, &mut self.hypotheses);
        self.hypotheses.clear();
        kept.retain(|hypothesis| hypothesis.rank() < limit);
        if let Some(cheapest) = kept.iter().position(|hypothesis| hypothesis.cost == best) {
            kept.swap(0, cheapest);
        }
        if kept.len() > MAX_HYPOTHESES {
            kept[1..].select_nth_unstable_by(MAX_HYPOTHESES - 1, |a, b| a.rank().total_cmp(&b.rank()));
            kept.truncate(MAX_HYPOTHESES);
        }
        (self.best_cost, self.limit) = (f32::INFINITY, f32::INFINITY);
    }
}

impl Frontier for Beam {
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
    fn wants(&self, from: &Hypothesis, cost: f32, state: usize, due: u8) -> bool {
        cost - from.credit < self.limit
            && self.holder(slot(state, due, from.jump)).is_none_or(|at| cost < self.hypotheses[at].cost)
    }

    #[inline(always)]
    fn offer(&mut self, hypothesis: Hypothesis) {
        if hypothesis.rank() >= self.limit || self.is_strict && hypothesis.has_mistake {
            return;
        }
        if hypothesis.cost < self.best_cost {
            (self.best_cost, self.limit) = (hypothesis.cost, hypothesis.cost + BEAM);
        }
        let slot = slot(hypothesis.state, hypothesis.due, hypothesis.jump);
        match self.holder(slot) {
            Some(at) if hypothesis.cost < self.hypotheses[at].cost => self.hypotheses[at] = hypothesis,
            Some(_) => {}
            None => {
                self.hypotheses.push(hypothesis);
                self.slots[slot] = self.hypotheses.len() as u16;
            }
        }
    }
}

/// What one hypothesis made of one note.
#[derive(Clone, Copy)]
pub(super) struct Backpointer {
    before: u32,
    pub state: u32,
    pub reading: Reading,
    pub jump: Option<Jump>,
}

/// Every kept hypothesis's history, as a tree.
pub(super) struct Traceback(Vec<Backpointer>);

impl Traceback {
    pub fn new(notes: usize) -> Self {
        Self(Vec::with_capacity(12 * notes))
    }

    /// Records what `hypothesis` made of the latest note.
    #[inline]
    pub fn mark(&mut self, hypothesis: &mut Hypothesis) {
        self.0.push(Backpointer {
            before: hypothesis.traceback,
            state: hypothesis.state as u32,
            reading: hypothesis.reading,
            jump: hypothesis.jump,
        });
        (hypothesis.traceback, hypothesis.jump) = (self.0.len() as u32 - 1, None);
    }

    /// What `hypothesis` made of each of the last so many notes, in order.
    pub fn of(&self, hypothesis: &Hypothesis, notes: usize) -> Vec<Backpointer> {
        let back = std::iter::successors(self.0.get(hypothesis.traceback as usize), |backpointer| {
            self.0.get(backpointer.before as usize)
        });
        let mut backpointers: Vec<_> = back.take(notes).copied().collect();
        backpointers.reverse();
        backpointers
    }
}
