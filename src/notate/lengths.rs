//! Where each chord of a voice is written to end: at the next, or at the strongest place nearby.

use std::ops::RangeInclusive;

use super::chord::{Chord, Voice};
use super::feel::{Feel, HAIR};
use super::measures::Measures;
use super::tree::{EIGHTH, QUARTER, SIXTEENTH, THIRTY_SECOND, Ticks, Tuplet, off_grid};

/// A note that is held for this share of a value is written as that value.
const FULL: f64 = 0.79;
const FULL_PLAYED: f64 = 0.62;

/// A note that is written longer than it is held gets a dot at this share or less.
const STACCATO: f64 = 0.55;

pub(super) fn settle(line: &mut Voice, measures: &Measures, feel: &Feel) {
    for index in 0..line.chords.len() {
        let (chord, next) = (&line.chords[index], line.chords.get(index + 1));
        let limit = next.map_or(measures.end(), |next| next.start);
        let (start, held) = (chord.start, chord.end - chord.start);
        let ends = likely_ends(chord, measures, feel);
        let is_joined =
            next.is_some_and(|next| *ends.end() >= limit || leads_to(chord, next, measures, feel));
        let end = if is_joined { limit } else { strongest(ends, line, measures).min(limit) };
        let is_detached = held as f64 <= STACCATO * (end - start) as f64 && end - start >= EIGHTH;
        let leads_to_graces = next.is_some_and(|next| !next.graces.is_empty());
        let chord = &mut line.chords[index];
        chord.end = end;
        chord.is_staccato = is_detached && !leads_to_graces && !feel.is_played && !feel.is_drums;
    }
}

/// The times at which a copyist might end the chord.
fn likely_ends(chord: &Chord, measures: &Measures, feel: &Feel) -> RangeInclusive<Ticks> {
    let held = (chord.end - chord.start).max(1);
    let is_exact = off_grid(measures.offset_of(chord.end), THIRTY_SECOND) <= HAIR && held > 2 * HAIR;
    if feel.is_literal && is_exact {
        return chord.end - HAIR..=chord.end + HAIR;
    }
    let at_share = |share: f64| (held as f64 / share) as Ticks;
    let (shortest, longest) = match feel {
        Feel { is_drums: true, .. } => (1, QUARTER),
        Feel { is_played: true, .. } => {
            (held - feel.overlap(held) / 2, at_share(FULL_PLAYED).min(held + 3 * EIGHTH).max(QUARTER))
        }
        _ => (
            held - feel.overlap(held).min(held / 8) - HAIR,
            at_share(FULL).min(held + QUARTER * 7 / 8).max(EIGHTH),
        ),
    };
    let by_habit = if feel.is_drums { 0 } else { at_share(feel.gate) + HAIR };
    chord.start + shortest.max(1)..=chord.start + longest.max(by_habit)
}

/// Whether a rest between two chords would only be litter.
fn leads_to(chord: &Chord, next: &Chord, measures: &Measures, feel: &Feel) -> bool {
    let (gap, rest) = (next.start - chord.start, next.start - chord.end);
    let is_tiny =
        rest <= SIXTEENTH + HAIR && 5 * rest <= gap + HAIR || rest < SIXTEENTH - HAIR && 3 * rest <= gap;
    let is_detached = gap <= EIGHTH && 4 * chord.lull > 3 * gap && measures.offset_of(chord.start) % gap == 0;
    let makes_way = next.graces.first().is_some_and(|graces| graces[0].start - chord.end <= feel.spread);
    is_tiny || is_detached || makes_way
}

/// The place among `times` that is strongest in the metre, or else the first after them.
fn strongest(times: RangeInclusive<Ticks>, line: &Voice, measures: &Measures) -> Ticks {
    let measure = measures.at(*times.start() - 1);
    if *times.end() >= measure.end {
        return measure.end;
    }
    let (mut span, tuplet) = (measure.full, line.tuplet_at(*times.start() - 1));
    loop {
        let is_tuplet = |tuplet: &&Tuplet| (tuplet.start, tuplet.length) == (span.start, span.length);
        let parts = tuplet.filter(is_tuplet).map_or(span, |tuplet| tuplet.span()).parts();
        let mut reaching = parts.skip_while(|part| part.end() < *times.start());
        match reaching.next() {
            Some(part) if part.end() <= *times.end() => return part.end(),
            Some(part) => span = part,
            None => return span.end().min(measure.end),
        }
    }
}
