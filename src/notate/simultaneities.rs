//! The notes that are struck together, or rolled.

use super::chord::{Note, Simultaneity};
use super::feel::{Feel, HAIR};
use super::graces::Graces;
use super::measures::Measures;
use super::tree::{EIGHTH, QUARTER, THIRTY_SECOND, off_grid};

/// The most notes that are rolled as one chord.
const MAX_ROLLED: usize = 10;

/// `notes` are in order, and `graces` by their main note.
pub(super) fn gather(
    notes: Vec<Note>,
    mut graces: Vec<Graces>,
    measures: &Measures,
    feel: &Feel,
) -> Vec<Simultaneity> {
    let (mut simultaneities, mut rest) = (Vec::new(), &notes[..]);
    while let [first, ..] = rest {
        let width = if feel.is_played { first.moment(0.05, QUARTER / 9) } else { HAIR };
        let together = rest.iter().take_while(|note| note.start - first.start <= width).count();
        let mut count = together;
        while !feel.is_drums && rest.get(count).is_some_and(|next| rolls_on(&rest[..count], next, feel)) {
            count += 1;
        }
        let (struck, later) = rest.split_at(count);
        let mut simultaneity = simultaneity_of(struck, count > together, measures);
        for note in struck {
            if let Ok(index) = graces.binary_search_by_key(&note.source, |graces| graces.main) {
                simultaneity
                    .graces
                    .extend(std::mem::take(&mut graces[index].notes).into_iter().map(in_order));
            }
        }
        simultaneity.graces.sort_by_key(|notes| notes[0].start);
        simultaneities.push(simultaneity);
        rest = later;
    }
    simultaneities
}

/// Notes of one onset from low to high, without doubles.
fn in_order(mut notes: Vec<Note>) -> Vec<Note> {
    notes.sort_by_key(|note| note.key);
    notes.dedup_by(|a, b| a.key == b.key && a.onset == b.onset);
    notes
}

/// Whether `next` comes hard on the heels of `struck`, and all of them are then held together.
fn rolls_on(struck: &[Note], next: &Note, feel: &Feel) -> bool {
    let (first, last) = (&struck[0], &struck[struck.len() - 1]);
    let step = if feel.is_played { last.moment(0.08, QUARTER / 7) } else { THIRTY_SECOND - HAIR };
    let spread = next.start - first.start;
    let is_held = |note: &Note| note.end - next.start >= spread.max(THIRTY_SECOND);
    struck.len() < MAX_ROLLED
        && next.start - last.start <= step
        && spread <= EIGHTH
        && is_held(next)
        && struck.iter().all(|note| is_held(note) && note.key != next.key)
}

fn simultaneity_of(struck: &[Note], is_spread: bool, measures: &Measures) -> Simultaneity {
    let (first, last) = (&struck[0], &struck[struck.len() - 1]);
    // A roll either starts on its beat or leads up to it.
    let start = match is_spread {
        true if off_grid(last.offset, EIGHTH) < off_grid(first.offset, EIGHTH) => last.start,
        true => first.start,
        false => struck[(struck.len() - 1) / 2].start,
    };
    let is_rolled = is_spread
        && struck.len() > 2
        && last.start - first.start >= first.moment(0.07, THIRTY_SECOND / 2)
        && struck.is_sorted_by_key(|note| note.key);
    let beat = measures.at(start).beat_at(start);
    let is_on_beat = off_grid(start - beat.start, beat.length) < THIRTY_SECOND;
    Simultaneity { start, is_on_beat, notes: struck.to_vec(), graces: Vec::new(), is_rolled }
}
