//! Pitch spelling: names for notes that come as bare keys.
//!
//! A note takes the name that lies nearest, on the line of fifths, to the notes around it, as in
//! Temperley, *The Cognition of Basic Musical Structures* (2001). Where two names are nearly as good, a
//! note that moves on by a semitone is named for where it goes.

use super::pitch::{Key, Pitch, Spelling};

/// The notes before and after one that are its surroundings.
const BEFORE: usize = 16;
const AFTER: usize = 20;
/// The signature counts as so many notes.
const SIGNATURE: f32 = 4.0;
/// Sharps lead up to notes of the key more often than flats lead down: so many fifths' worth.
const SHARPWARD: f32 = 0.4;
/// The fifths by which a step of a semitone up or down to the next note moves the balance.
const RISING: f32 = 4.0;
const FALLING: f32 = -1.0;
/// Notes among which the next of the same line is sought.
const REACH: usize = 12;

/// A note in order of time.
#[derive(Clone, Copy)]
pub(super) struct Unnamed {
    pub pitch: Pitch,
    pub onset: f64,
    pub key: Key,
}

/// The cosine and sine of a place on the circle of fifths.
fn direction(fifths: i32) -> [f32; 2] {
    const COSINES: [f32; 12] = [1.0, 0.866, 0.5, 0.0, -0.5, -0.866, -1.0, -0.866, -0.5, 0.0, 0.5, 0.866];
    [fifths, fifths - 3].map(|place| COSINES[place.rem_euclid(12) as usize])
}

fn fifths_of(pitch: Pitch) -> i32 {
    i32::from(pitch.number()) * 7 % 12
}

/// How far the way that the first note's line goes on moves the balance.
fn leading(notes: &[Unnamed]) -> f32 {
    let step = |next: &Unnamed| i32::from(next.pitch.number()) - i32::from(notes[0].pitch.number());
    let later = notes.iter().take(REACH).filter(|next| next.onset > notes[0].onset);
    match later.map(step).find(|step| (1..=2).contains(&step.abs())) {
        Some(1) => RISING,
        Some(-1) => FALLING,
        _ => 0.0,
    }
}

/// `around` is the sum of the directions of the first note's surroundings.
fn name(notes: &[Unnamed], around: [f32; 2]) -> Spelling {
    let Unnamed { pitch, key, .. } = notes[0];
    let signed = key.spell(pitch);
    let middle = i32::from(key.fifths) + 2;
    let [cosine, sine] = direction(middle);
    let (along, across) =
        (around[0] * cosine + around[1] * sine + SIGNATURE, around[1] * cosine - around[0] * sine);
    // While the music stays near its signature, the notes of that keep their names.
    if key.contains(signed) && along > across.abs() {
        return signed;
    }
    let centre =
        middle as f32 + across.atan2(along) * 6.0 / std::f32::consts::PI + SHARPWARD + leading(notes);
    let turns = ((centre - f32::from(signed.0)) / 12.0).round() as i8;
    let nearest = Spelling(signed.0 + 12 * turns);
    // A double flat, or a double sharp far from the signature, is harder to read than it is worth.
    let is_readable = (key.fifths - 7).max(-10) <= nearest.0 && nearest.0 <= (key.fifths + 12).min(16);
    if is_readable { nearest } else { signed }
}

/// The name of each note.
pub(super) fn spell(notes: &[Unnamed]) -> impl Iterator<Item = Spelling> {
    let mut around = [0.0; 2];
    let mut add = move |note: Option<&Unnamed>, sign: f32| {
        if let Some([cosine, sine]) = note.map(|note| direction(fifths_of(note.pitch))) {
            around = [around[0] + sign * cosine, around[1] + sign * sine];
        }
        around
    };
    notes.iter().take(AFTER).for_each(|note| _ = add(Some(note), 1.0));
    (0..notes.len()).map(move |index| {
        add(index.checked_sub(BEFORE + 1).map(|gone| &notes[gone]), -1.0);
        name(&notes[index..], add(notes.get(index + AFTER), 1.0))
    })
}
