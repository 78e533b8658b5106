//! The key signatures of music that comes without any.
//!
//! The home key is found by key profiles, after Krumhansl and Schmuckler, but by log likelihood and not by
//! correlation. Changes of signature are the Viterbi path through the bars.

use super::pitch::{Key, Pitch};

/// How often each semitone above the tonic is heard in a major and in a minor key, in percent.
const MAJOR: [f32; 12] = [20.0, 0.8, 13.0, 0.9, 15.0, 10.0, 1.6, 19.0, 1.0, 9.0, 1.2, 8.5];
const MINOR: [f32; 12] = [20.0, 1.2, 11.0, 14.0, 1.3, 10.5, 1.5, 19.5, 8.5, 2.0, 4.5, 6.0];

/// So many notes at one end of a piece, and their weight beside the whole piece's 1.
struct Excerpt {
    notes: usize,
    weight: f32,
}

const OPENING: Excerpt = Excerpt { notes: 32, weight: 1.1 };
const CLOSE: Excerpt = Excerpt { notes: 32, weight: 0.35 };
/// For a tonic that is the lowest of the first notes, and the lowest note at the end.
const INITIAL: Excerpt = Excerpt { notes: 8, weight: 0.15 };
const FINAL: f32 = 0.2;
/// For each sharp or flat, which settles ties.
const SIGN: f32 = 0.004;

/// A change of signature must spare so many bars' worth of notes their accidentals.
const CHANGE: f32 = 3.5;
/// The share of accidentals that is no reason to leave the home key.
const ABROAD: f32 = 0.08;

/// How many notes there are of each of the twelve keys, from C.
#[derive(Debug, Clone, Copy, Default)]
struct Histogram([f32; 12]);

impl Histogram {
    fn of(pitches: &[Pitch]) -> Self {
        let mut histogram = Self::default();
        pitches.iter().for_each(|pitch| histogram.0[usize::from(pitch.number() % 12)] += 1.0);
        histogram
    }

    fn total(&self) -> f32 {
        self.0.iter().sum::<f32>().max(1.0)
    }

    /// The notes at this place on the line of fifths.
    fn at(&self, fifths: i8) -> f32 {
        self.0[(7 * i32::from(fifths)).rem_euclid(12) as usize]
    }

    /// The share of the notes that need an accidental.
    fn foreign(&self, key: Key) -> f32 {
        (6..=10).map(|beyond| self.at(key.fifths + beyond)).sum::<f32>() / self.total()
    }

    /// The mean log likelihood of the notes in a key.
    fn fit(&self, tonic: usize, profile: &[f32; 12]) -> f32 {
        (0..12).map(|step| self.0[(tonic + step) % 12] * profile[step]).sum::<f32>() / self.total()
    }
}

/// The signature of the key in which these pitches, in order of time, begin, end and mostly stay.
/// `last_bass` is the lowest that sounds at the end.
pub(super) fn home_key(pitches: &[Pitch], last_bass: Option<Pitch>) -> Key {
    let whole = Histogram::of(pitches);
    let opening = Histogram::of(&pitches[..pitches.len().min(OPENING.notes)]);
    let close = Histogram::of(&pitches[pitches.len().saturating_sub(CLOSE.notes)..]);
    let first_bass = pitches.iter().take(INITIAL.notes).min().copied();
    let modes = [(MAJOR, 0, -5..=6), (MINOR, 9, -6..=5)]
        .map(|(shares, above, keys)| (shares.map(f32::ln), above, keys));
    let keys = modes.iter().flat_map(|(profile, above, keys)| {
        keys.clone().map(move |fifths: i8| {
            let tonic = (7 * i32::from(fifths) + above).rem_euclid(12) as usize;
            let is_tonic = |bass: Option<Pitch>| {
                f32::from(bass.is_some_and(|bass| usize::from(bass.number() % 12) == tonic))
            };
            let ends = INITIAL.weight * is_tonic(first_bass) + FINAL * is_tonic(last_bass);
            let fit = whole.fit(tonic, profile)
                + OPENING.weight * opening.fit(tonic, profile)
                + CLOSE.weight * close.fit(tonic, profile);
            (fit + ends - SIGN * f32::from(fifths.abs()), Key { fifths })
        })
    });
    let mut key = keys.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Key::default(), |best| best.1);
    // A modal tune never has the last sharp or flat of its key, or always has one more.
    if whole.at(key.fifths - 1) == 0.0 && whole.at(key.fifths + 6) > 0.0 && key.fifths < 6 {
        key.fifths += 1;
    } else if whole.at(key.fifths + 5) == 0.0 && whole.at(key.fifths - 2) > 0.0 && key.fifths > -6 {
        key.fifths -= 1;
    }
    key
}

/// Whether `home` is so much better than no sharps or flats that a signature of none was never chosen.
pub(super) fn belies_plain_signature(pitches: &[Pitch], home: Key) -> bool {
    /// Fewer accidentals than this prove nothing.
    const LEAST: f32 = 3.0;
    let histogram = Histogram::of(pitches);
    let (plain, signed) = (histogram.foreign(Key::default()), histogram.foreign(home));
    (plain - signed) * histogram.total() >= LEAST && signed <= 0.7 * plain
}

/// A signature for each of these bars: `home`, but for long stretches in keys far from it.
pub(super) fn by_bar<'a>(bars: impl Iterator<Item = &'a [Pitch]>, home: Key) -> Vec<Key> {
    // Six sharps or six flats, whichever is nearer.
    let signatures = if home.fifths < 0 { -6..=5 } else { -5..=6 };
    let is_far = |fifths: &i8| (2..=10).contains(&(fifths - home.fifths).abs());
    let keys: Vec<Key> =
        [home].into_iter().chain(signatures.filter(is_far).map(|fifths| Key { fifths })).collect();
    let mut totals = [CHANGE; 12];
    totals[0] = 0.0;
    let cheapest =
        |totals: &[f32; 12]| (0..keys.len()).min_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0);
    // For each bar: the best key of the bar before, and a bit for each key that is best reached from it.
    let steps: Vec<(usize, u16)> = bars
        .map(|pitches| {
            let (histogram, best, mut changed) = (Histogram::of(pitches), cheapest(&totals), 0);
            let least = totals[best];
            for (index, &key) in keys.iter().enumerate() {
                changed |= u16::from(totals[index] - least > CHANGE) << index;
                totals[index] = (totals[index] - least).min(CHANGE)
                    + histogram.foreign(key)
                    + ABROAD * f32::from(index > 0);
            }
            (best, changed)
        })
        .collect();
    let back = steps.iter().rev().scan(cheapest(&totals), |index, &(best, changed)| {
        let key = keys[*index];
        *index = if changed >> *index & 1 == 1 { best } else { *index };
        Some(key)
    });
    let mut keys: Vec<Key> = back.collect();
    keys.reverse();
    keys
}
