//! Which staff each note is written on.

use super::clefs::{self, Clefs};
use crate::music::players::{HAND_SPAN, WIDE_SHARE};
use crate::music::{Hand, Part, Reference, ScoreNote, guess_hands};

/// The keys under the treble staff's second ledger line, and over the bass staff's.
const BELOW_TREBLE: u8 = 55;
const ABOVE_BASS: u8 = 65;
/// The share of the notes that may lie beyond those on one staff.
const STRAYS: f64 = 0.04;
/// More tracks than this are not one keyboard's, whatever they sound like.
const MAX_TRACKS_A_HAND: usize = 2;

/// One instrument: a staff, or a braced pair.
pub(super) struct Player {
    pub name: String,
    /// Its General MIDI sound, counted from 0.
    pub program: Option<u8>,
    pub staves: Vec<Staff>,
}

pub(super) struct Staff {
    /// Indices into the reference's notes, by onset.
    pub notes: Vec<usize>,
    pub clefs: Clefs,
}

impl Staff {
    pub fn is_drums(&self) -> bool {
        self.clefs == clefs::DRUMS
    }
}

/// The players from the top of the score: single lines as the file has them, the keyboard, the drums.
pub(super) fn deal(reference: &Reference) -> Vec<Player> {
    let mut notes = vec![Vec::new(); reference.parts.len()];
    reference.notes.iter().enumerate().for_each(|(index, note)| notes[note.part].push(index));
    let (mut hands, mut others): (Vec<_>, Vec<_>) = (reference.parts.iter().zip(notes))
        .filter(|(_, notes)| !notes.is_empty())
        .partition(|(part, _)| part.player == 0 && part.hand.is_some() && !part.percussion);
    let keyboard = keyboard(reference, &hands);
    if keyboard.is_none() {
        others.append(&mut hands);
        others.sort_by_key(|(part, _)| (part.track, part.channel));
    }
    let mut players: Vec<Player> =
        others.into_iter().map(|(part, notes)| alone(reference, part, notes)).collect();
    players.extend(keyboard);
    players.sort_by_key(|player| (player.staves[0].is_drums(), player.staves.len()));
    players
}

fn pair(name: String, program: Option<u8>, [right, left]: [Vec<usize>; 2]) -> Player {
    let staves =
        vec![Staff { notes: right, clefs: clefs::UPPER }, Staff { notes: left, clefs: clefs::LOWER }];
    Player { name, program, staves }
}

/// The parts that are each one hand's as a braced pair, if they make one.
fn keyboard(reference: &Reference, parts: &[(&Part, Vec<usize>)]) -> Option<Player> {
    let of_hand = |hand: Hand| {
        let own: Vec<_> = parts.iter().filter(|(part, _)| part.hand == Some(hand)).collect();
        let mut notes: Vec<usize> = own.iter().flat_map(|(_, notes)| notes).copied().collect();
        notes.sort_unstable();
        (1..=MAX_TRACKS_A_HAND).contains(&own.len()).then_some(notes)
    };
    let (right, left) = (of_hand(Hand::Right)?, of_hand(Hand::Left)?);
    // A tune over a whole accompaniment is three staves.
    if is_wide(reference, &left, 3.0 * WIDE_SHARE)
        && !fits_one_clef(reference, &left)
        && is_one_line(reference, &right)
    {
        return None;
    }
    let first = parts[0].0;
    let shared = first.group.clone().filter(|_| parts.iter().all(|(part, _)| part.group == first.group));
    Some(pair(shared.unwrap_or_else(|| "Piano".to_owned()), first.program, [right, left]))
}

fn alone(reference: &Reference, part: &Part, notes: Vec<usize>) -> Player {
    let (name, program) = (part.name.clone(), part.program);
    let keys = || notes.iter().map(|&index| reference.notes[index].pitch.number());
    let (lowest, highest) = (keys().min().unwrap_or(60), keys().max().unwrap_or(60));
    let is_keyboard = part.player == 0;
    let is_wide = is_wide(reference, &notes, WIDE_SHARE);
    let clefs = match program {
        _ if part.percussion => clefs::DRUMS,
        Some(24..=31) if lowest >= 38 => clefs::GUITAR,
        Some(32..=39 | 43) if highest <= ABOVE_BASS => clefs::BASS,
        Some(41) if lowest >= 48 => clefs::VIOLA,
        _ if !is_keyboard && lowest >= BELOW_TREBLE => clefs::MELODY,
        _ if needs_pair(reference, part, &notes, is_wide) => {
            return pair(name, program, by_hand(reference, &notes));
        }
        _ if 2 * keys().filter(|&key| key < 60).count() > notes.len() && lowest < BELOW_TREBLE => {
            clefs::LOWER
        }
        _ => clefs::UPPER,
    };
    Player { name, program, staves: vec![Staff { notes, clefs }] }
}

fn needs_pair(reference: &Reference, part: &Part, notes: &[usize], is_wide: bool) -> bool {
    let fits = fits_one_clef(reference, notes);
    match part.player == 0 && part.has_both_hands {
        true => is_wide || !fits,
        false => is_wide && !fits,
    }
}

fn by_hand(reference: &Reference, notes: &[usize]) -> [Vec<usize>; 2] {
    let guesses = guess_hands(&notes.iter().map(|&index| &reference.notes[index]).collect::<Vec<_>>());
    [Hand::Right, Hand::Left].map(|hand| {
        notes.iter().zip(&guesses).filter(|(_, guess)| guess.hand == hand).map(|(&index, _)| index).collect()
    })
}

fn fits_one_clef(reference: &Reference, notes: &[usize]) -> bool {
    let count = |is_out: fn(u8) -> bool| {
        notes.iter().filter(|&&index| is_out(reference.notes[index].pitch.number())).count()
    };
    count(|key| key < BELOW_TREBLE).min(count(|key| key > ABOVE_BASS)) as f64 <= STRAYS * notes.len() as f64
}

/// The share of the notes that start under one of the few before them, and stand to it in some way.
fn share_sounding_with(
    reference: &Reference,
    notes: &[usize],
    test: fn(&ScoreNote, &ScoreNote) -> bool,
) -> f64 {
    let count = (0..notes.len()).filter(|&at| {
        let note = &reference.notes[notes[at]];
        let mut before = notes[at.saturating_sub(6)..at].iter().map(|&index| &reference.notes[index]);
        before.any(|held| held.onset.0 + 0.7 * held.duration.0 > note.onset.0 && test(held, note))
    });
    count.count() as f64 / notes.len().max(1) as f64
}

fn is_wide(reference: &Reference, notes: &[usize], share: f64) -> bool {
    share_sounding_with(reference, notes, |a, b| a.pitch.number().abs_diff(b.pitch.number()) > HAND_SPAN)
        >= share
}

fn is_one_line(reference: &Reference, notes: &[usize]) -> bool {
    share_sounding_with(reference, notes, |_, _| true) < STRAYS
}
