//! Showing that the follower's own pairs for a key are the cheapest, which spares the engine's table.
//!
//! Each written onset is charged what it costs now, and each played one only if it is left alone.
//! If every other pair would cost more than the charges of its two onsets, then every other script
//! costs more than this one. That is weak duality, as in the assignment problem.

use super::onset::{MAX_RIVALS, Onset, cost};
use crate::align::model::AGREEMENT;
use crate::edit::Edit;

/// Anything nearer to a tie than this is left to the engine.
const MARGIN: f32 = 0.01;

/// Working memory, which the keys share.
#[derive(Default)]
pub(super) struct Agreement {
    /// For each written onset, the played one that the follower gave it.
    partners: Vec<Option<usize>>,
    /// For each played onset.
    charges: Vec<f32>,
}

impl Agreement {
    /// Each written onset's partner in the one cheapest script, if that is the follower's.
    pub fn partners(&mut self, written: &[Onset], played: &[Onset]) -> Option<&[Option<usize>]> {
        self.pair(written, played);
        let most = self.charges.iter().fold(0.0, |most, &charge| if charge > most { charge } else { most });
        let mut due = 0;
        for (onset, &partner) in written.iter().zip(&self.partners) {
            let charge = partner.map_or(onset.alone, |own| cost(Edit::Match(onset, &played[own]))) + MARGIN;
            while played.get(due).is_some_and(|note_on| note_on.time < onset.time) {
                due += 1;
            }
            let is_near = |own: usize| {
                own.abs_diff(due) < MAX_RIVALS && charge < onset.alone && played[own].alone > MARGIN
            };
            let is_in_order = due == 0 || played[due - 1].time < onset.time;
            let rival = Rival { onset, partner, charge, most };
            if !(partner.is_none_or(is_near)
                && is_in_order
                && rival.is_absent((0..due).rev(), played, &self.charges)
                && rival.is_absent(due..played.len(), played, &self.charges))
            {
                return None;
            }
        }
        Some(&self.partners)
    }

    fn pair(&mut self, written: &[Onset], played: &[Onset]) {
        self.partners.clear();
        self.charges.clear();
        self.charges.extend(played.iter().map(|note_on| note_on.alone));
        let mut next = 0;
        self.partners.extend(written.iter().map(|onset| {
            next += played[next..].iter().take_while(|note_on| note_on.chord < onset.chord).count();
            (played.get(next) == Some(onset)).then(|| {
                self.charges[next] = 0.0;
                next += 1;
                next - 1
            })
        }));
    }
}

/// The search for a played onset that a written one would rather have.
struct Rival<'a> {
    onset: &'a Onset<'a>,
    partner: Option<usize>,
    charge: f32,
    /// The highest charge of a played onset.
    most: f32,
}

impl Rival<'_> {
    /// `note_ons` lead away from the time when the onset is due.
    #[inline]
    fn is_absent(&self, note_ons: impl Iterator<Item = usize>, played: &[Onset], charges: &[f32]) -> bool {
        for (count, index) in note_ons.filter(|&index| Some(index) != self.partner).enumerate() {
            let (onset, note_on) = (self.onset, &played[index]);
            if onset.window.least_cost(note_on.time) - AGREEMENT > self.charge + self.most {
                break;
            }
            if count == MAX_RIVALS
                || cost(if onset == note_on {
                    Edit::Match(onset, note_on)
                } else {
                    Edit::Replace(onset, note_on)
                }) <= self.charge + charges[index]
            {
                return false;
            }
        }
        true
    }
}
