//! Rhythm quantisation, by a search of rhythm trees: where each chord of a voice is written to start.
//!
//! Each bar is divided only as finely as pays: a finer value or a tuplet has a price, and so has
//! every onset's distance from its place. The cheapest division is found from the bar down.

use super::chord::{Chord, Voice};
use super::feel::Feel;
use super::measures::{Measure, Measures};
use super::tree::{EIGHTH, QUARTER, SHORTEST, SIXTEENTH, Span, THIRTY_SECOND, Ticks, Tuplet};

/// Two chords at one place, in the units of a squared error over the usual one.
const COLLISION: f64 = 30.0;
/// A player gets only the first.
const TUPLETS: [TupletCost; 4] = [
    TupletCost { count: 3, surcharge: 3.0 },
    TupletCost { count: 5, surcharge: 6.0 },
    TupletCost { count: 7, surcharge: 8.0 },
    TupletCost { count: 9, surcharge: 10.0 },
];
/// Halving a tuplet's note once, and again.
const WITHIN_TUPLET: [f64; 2] = [2.5, 4.0];

/// What a tuplet of so many notes costs beyond its values.
struct TupletCost {
    count: Ticks,
    surcharge: f64,
}

/// The price of dividing something into parts so long.
fn price(part: Ticks) -> f64 {
    match part {
        QUARTER.. => 0.01,
        EIGHTH.. => 1.0,
        SIXTEENTH.. => 1.5,
        THIRTY_SECOND.. => 3.0,
        _ if part >= 2 * SHORTEST => 5.0,
        _ => 14.0,
    }
}

/// A place for each onset of a span.
#[derive(Default)]
struct Division {
    cost: f64,
    places: Vec<Ticks>,
    tuplets: Vec<Tuplet>,
}

struct Divider<'a> {
    measure: &'a Measure,
    feel: &'a Feel,
}

impl Divider<'_> {
    /// Every onset at the nearer end of the span.
    fn whole(&self, span: Span, onsets: &[Ticks]) -> Division {
        let (start, end) = (span.start.max(self.measure.start), span.end().min(self.measure.end));
        let places: Vec<Ticks> =
            onsets.iter().map(|&onset| if onset - start <= end - onset { start } else { end }).collect();
        let error =
            |(onset, place): (&Ticks, &Ticks)| ((onset - place) as f64 / self.feel.spread as f64).powi(2);
        let collisions = places.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let cost = onsets.iter().zip(&places).map(error).sum::<f64>() + COLLISION * collisions as f64;
        Division { cost, places, tuplets: Vec::new() }
    }

    /// Makes `best` the division into these parts, each divided by `divide`, if that is cheaper.
    fn offer(
        best: &mut Division,
        mut division: Division,
        parts: impl Iterator<Item = Span>,
        mut onsets: &[Ticks],
        divide: impl Fn(Span, &[Ticks]) -> Division,
    ) {
        for part in parts {
            if division.cost >= best.cost {
                return;
            }
            let (within, later) = onsets.split_at(onsets.partition_point(|&onset| onset < part.end()));
            if !within.is_empty() {
                let Division { cost, places, tuplets } = divide(part, within);
                division.cost += cost;
                division.places.extend(places);
                division.tuplets.extend(tuplets);
            }
            onsets = later;
        }
        if onsets.is_empty() && division.cost < best.cost {
            *best = division;
        }
    }

    fn plain(&self, span: Span, onsets: &[Ticks]) -> Division {
        let mut best = self.whole(span, onsets);
        let priced = |cost: f64| Division { cost, ..Division::default() };
        let halving = priced(price(span.parts().next().map_or(0, |part| part.length)));
        Self::offer(&mut best, halving, span.parts(), onsets, |part, onsets| self.plain(part, onsets));

        let is_inside = self.measure.start <= span.start && span.end() <= self.measure.end;
        // Over more than a beat, a tuplet is written only for its own plain notes.
        let is_broad = span.length > self.measure.beat_at(span.start).length;
        let halvings = if is_broad { &[][..] } else { &WITHIN_TUPLET };
        for &TupletCost { count, surcharge } in
            &TUPLETS[..if self.feel.is_played { 1 } else { TUPLETS.len() }]
        {
            let needed = if count == 3 { 1 + Ticks::from(is_broad) } else { count - 1 };
            let is_apt = is_inside && span.length <= 4 * QUARTER && onsets.len() as Ticks >= needed;
            if let Some(tuplet) = Tuplet::over(span, count).filter(|_| is_apt) {
                let cost = surcharge + price(span.length / count).max(price(SIXTEENTH));
                let division = Division { tuplets: vec![tuplet], ..priced(cost) };
                Self::offer(&mut best, division, tuplet.span().units(), onsets, |unit, onsets| {
                    self.in_tuplet(unit, onsets, halvings)
                });
            }
        }
        best
    }

    fn in_tuplet(&self, span: Span, onsets: &[Ticks], halvings: &[f64]) -> Division {
        let mut best = self.whole(span, onsets);
        if let Some((&cost, finer)) = halvings.split_first() {
            let division = Division { cost, ..Division::default() };
            Self::offer(&mut best, division, span.parts(), onsets, |part, onsets| {
                self.in_tuplet(part, onsets, finer)
            });
        }
        best
    }
}

/// `chords` are in order. Each keeps its length, to be settled next.
pub(super) fn settle(chords: Vec<Chord>, measures: &Measures, feel: &Feel) -> Voice {
    let onsets: Vec<Ticks> = chords.iter().map(|chord| chord.start.max(0)).collect();
    let (mut line, mut places, mut rest) = (Voice::default(), Vec::with_capacity(chords.len()), &onsets[..]);
    while let [first, ..] = rest {
        let measure = measures.at(*first);
        let (within, later) = rest.split_at(rest.partition_point(|&onset| onset < measure.end).max(1));
        let division = Divider { measure, feel }.plain(measure.full, within);
        places.extend(division.places);
        line.tuplets.extend(division.tuplets);
        rest = later;
    }
    for (chord, place) in chords.into_iter().zip(places) {
        let chord = Chord { start: place, end: place + chord.end - chord.start, ..chord };
        match line.chords.last_mut().filter(|last| last.start == place) {
            Some(last) => join(last, chord),
            None => line.chords.push(chord),
        }
    }
    line
}

/// Makes one of two chords at the same place. If the earlier is over at once, it is a grace note.
fn join(earlier: &mut Chord, later: Chord) {
    if 3 * (earlier.end - earlier.start) < later.end - later.start {
        earlier.graces.push(std::mem::take(&mut earlier.notes));
    }
    earlier.graces.extend(later.graces);
    earlier.add(later.notes);
    earlier.end = earlier.end.max(later.end);
    earlier.is_rolled |= later.is_rolled;
}
