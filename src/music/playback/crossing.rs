//! Cross-staff notes, given back to the staff of the hand that plays them.

use std::collections::BTreeMap;

use super::measure::Instrument;
use super::note::{Note, Print};
use crate::music::players::HAND_SPAN;

/// Measures with more notes than this are no keyboard music, and are left as they stand.
const MAX_MEASURE_NOTES: usize = 1_000;

/// Where a voice is usually printed.
#[derive(Clone, Copy)]
struct Home {
    staff: u32,
    /// It is that staff's chief voice, and seldom leaves it.
    is_chief: bool,
}

pub(super) fn return_to_their_hands(instrument: &mut Instrument) {
    let [upper, lower] = instrument.staves[..] else { return };
    let mut counts: BTreeMap<u16, [usize; 2]> = BTreeMap::new();
    let notes = instrument.measures.iter().flat_map(|measure| &measure.notes);
    for note in notes.filter(|note| note.print == Print::Normal) {
        counts.entry(note.voice).or_default()[usize::from(note.staff != upper)] += 1;
    }
    let most = [0, 1].map(|side| counts.values().map(|count| count[side]).max().unwrap_or(0));
    let crossing = counts.iter().filter(|(_, count)| count[0] > 0 && count[1] > 0 && count[0] != count[1]);
    let homes: Vec<(u16, Home)> = crossing
        .map(|(&voice, count)| {
            let side = usize::from(count[1] > count[0]);
            let is_chief = count[side] == most[side] && count[side] >= 2 * count[1 - side];
            (voice, Home { staff: [upper, lower][side], is_chief })
        })
        .collect();
    for measure in instrument.measures.iter_mut().filter(|measure| measure.notes.len() <= MAX_MEASURE_NOTES) {
        // No score has more voices than these that cross.
        for &(voice, home) in homes.iter().take(16) {
            bring_home(&mut measure.notes, voice, home);
        }
    }
}

fn bring_home(notes: &mut [Note], voice: u16, home: Home) {
    let own = || notes.iter().filter(|note| note.voice == voice && note.print == Print::Normal);
    if own().all(|note| note.staff == home.staff) {
        return;
    }
    // Some programs count each staff's voices from 1, so the same number starts over on the other.
    let starts_over = own().zip(own().skip(1)).any(|(a, b)| {
        a.staff != b.staff && !b.in_chord && (b.offset - a.offset).0 < a.duration.0 / 2.0 - 1e-6
    });
    let is_seen_to_cross = own().any(|note| note.staff == home.staff);
    let has_moved_over = home.is_chief && notes.iter().all(|note| note.staff != home.staff);
    if starts_over || !(is_seen_to_cross || has_moved_over) {
        return;
    }
    let is_in_reach = |note: &Note| {
        let sounds = |other: &&Note| {
            other.offset <= note.offset && (other.offset + other.duration).0 > note.offset.0 + 1e-6
        };
        let in_hand = notes.iter().filter(|other| other.staff == home.staff || other.voice == voice);
        in_hand.filter(sounds).all(|other| other.pitch.number().abs_diff(note.pitch.number()) <= HAND_SPAN)
    };
    let crosses =
        |note: &Note| note.voice == voice && note.print == Print::Normal && note.staff != home.staff;
    let moved: Vec<usize> =
        (0..notes.len()).filter(|&index| crosses(&notes[index]) && is_in_reach(&notes[index])).collect();
    moved.into_iter().for_each(|index| notes[index].staff = home.staff);
}
