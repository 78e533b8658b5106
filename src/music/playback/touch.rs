//! What each note is asked for, from the markings and slurs that reach it.

use std::ops::Range;

use super::markings::{Marking, PlacedMarking};
use super::measure::Instrument;
use super::note::Note;
use crate::music::{Bar, Expression, Hairpin, Level, Quarters, Release};

/// Words such as "cresc." last until the next mark, but for no more quarters than this.
const GRADUAL_SPAN: f64 = 16.0;

/// Places so many quarters apart are one.
const HAIR: f64 = 0.02;

/// More slurs or hairpins than this are never open at once, so the oldest was never closed.
const MAX_OPEN: usize = 16;

/// A slur over more notes than this, of all voices, marks a phrase and is no promise of legato.
const MAX_SLURRED: usize = 256;

/// A note with its place in the piece.
type Placed<'n> = (f64, &'n mut Note);

/// Gives every note its touch. `markings` has each instrument's, with their places in the piece.
pub(super) fn settle(
    instruments: &mut [Instrument],
    markings: Vec<Vec<(f64, PlacedMarking)>>,
    bars: &[Bar],
) -> Expression {
    let mut expression = Expression { is_notated: true, ..Expression::default() };
    for (instrument, mut markings) in instruments.iter_mut().zip(markings) {
        let mut notes = Vec::new();
        for (measure, bar) in instrument.measures.iter_mut().zip(bars) {
            share_within_chords(&mut measure.notes);
            let first = notes.len();
            notes.extend(measure.notes.iter_mut().map(|note| ((bar.start + note.offset).0, note)));
            notes[first..].sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        markings.sort_by(|a, b| a.0.total_cmp(&b.0));
        join_slurs(&mut notes);
        follow_markings(&markings, &mut notes, &mut expression);
        for (span, hairpin) in hairpins(&markings) {
            let index = u16::try_from(expression.hairpins.len()).ok();
            expression.hairpins.push(hairpin);
            let [first, end] =
                [span.start, span.end].map(|at| notes.partition_point(|note| note.0 < at - HAIR));
            notes[first..end.max(first)].iter_mut().for_each(|(_, note)| note.marks.touch.hairpin = index);
        }
    }
    expression.swings.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    expression
}

/// A chord's dot or accent is written on just one of its notes.
fn share_within_chords(notes: &mut [Note]) {
    for chord in notes.chunk_by_mut(|_, next| next.in_chord).filter(|chord| chord.len() > 1) {
        let touches = || chord.iter().map(|note| note.marks.touch);
        let is_accented = touches().any(|touch| touch.is_accented);
        let release = touches().map(|touch| touch.release).find(|&release| release != Release::Plain);
        for touch in chord.iter_mut().map(|note| &mut note.marks.touch) {
            (touch.is_accented, touch.release) = (is_accented, release.unwrap_or_default());
        }
    }
}

/// Marks the notes under each slur that is closed, all but its last.
fn join_slurs(notes: &mut [Placed]) {
    // Each open slur's number, and the index of its first note.
    let mut open: Vec<(u32, usize)> = Vec::new();
    for index in 0..notes.len() {
        let (end, voice, slurs) = (notes[index].0, notes[index].1.voice, notes[index].1.marks.slurs);
        for number in numbers(slurs.stops) {
            let is_own = |&(open, first): &(u32, usize)| open == number && notes[first].1.voice == voice;
            let is_crossing = |&(open, first): &(u32, usize)| open == number && notes[first].0 < end;
            if let Some(at) = open.iter().rposition(is_own).or_else(|| open.iter().rposition(is_crossing)) {
                let first = open.remove(at).1;
                slur(&mut notes[..=index], first);
            }
        }
        open.extend(numbers(slurs.starts).map(|number| (number, index)));
        open.drain(..open.len().saturating_sub(MAX_OPEN));
    }
}

fn numbers(mut bits: u16) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let number = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(number)
    })
}

/// The slur runs from `first` to the last of `notes`.
fn slur(notes: &mut [Placed], first: usize) {
    let (end, voice) = (notes[notes.len() - 1].0, notes[first].1.voice);
    if notes.len() - first > MAX_SLURRED {
        return;
    }
    for (onset, note) in notes[first..].iter_mut().filter(|(_, note)| note.voice == voice) {
        let release = &mut note.marks.touch.release;
        *release = match (*release, *onset < end - HAIR) {
            (Release::Plain, true) => Release::Slurred,
            (Release::Staccato, true) => Release::Free,
            (own, _) => own,
        };
    }
}

/// The level marks that hold for the top staff, and for those below it.
#[derive(Default)]
struct Levels([Option<(u16, Option<Level>)>; 2]);

impl Levels {
    /// A mark is for both hands, unless it stands under the lower one or they have different levels.
    fn set(&mut self, marking: &PlacedMarking, mark: (u16, Option<Level>), is_paired: bool) {
        let own = usize::from(marking.staff > 1);
        let [upper, lower] = self.0.map(|mark| mark.map(|mark| mark.1));
        let is_apart = upper != lower || own == 1 && marking.is_below && upper.is_some();
        self.0[own] = Some(mark);
        if !is_paired && !is_apart {
            self.0[1 - own] = Some(mark);
        }
    }
}

/// Gives the notes their levels, sforzandos and freedom, and notes where swing starts and ends.
fn follow_markings(markings: &[(f64, PlacedMarking)], notes: &mut [Placed], expression: &mut Expression) {
    let (mut levels, mut is_detached, mut accent) = (Levels::default(), false, f64::MIN);
    let mut places = markings.chunk_by(|a, b| b.0 - a.0 < HAIR).peekable();
    for (onset, note) in notes {
        while let Some(together) = places.next_if(|together| together[0].0 <= *onset + HAIR) {
            let marked = together.iter().filter(|(_, marking)| matches!(marking.marking, Marking::Level(_)));
            let is_paired =
                [false, true].map(|lower| marked.clone().any(|(_, marking)| (marking.staff > 1) == lower));
            for (at, marking) in together {
                match (marking.marking, u16::try_from(expression.levels.len())) {
                    (Marking::Level(level), Ok(index)) => {
                        expression.levels.push(level);
                        levels.set(marking, (index, level), is_paired == [true; 2]);
                    }
                    (Marking::Accent, _) => accent = *at,
                    (Marking::Detached(detached), _) => is_detached = detached,
                    (Marking::Swing(swing), _) => expression.swings.push((Quarters(at - HAIR), swing)),
                    _ => {}
                }
            }
        }
        let touch = &mut note.marks.touch;
        touch.level = levels.0[usize::from(note.staff > 1)].map(|mark| mark.0);
        touch.is_accented |= *onset - accent < HAIR;
        if is_detached && touch.release == Release::Plain && note.duration.0 < 2.0 {
            touch.release = Release::Free;
        }
    }
}

/// In order, and none reaching into the next.
fn hairpins(markings: &[(f64, PlacedMarking)]) -> Vec<(Range<f64>, Hairpin)> {
    let mut found = Vec::new();
    for (index, &(start, PlacedMarking { marking, .. })) in markings.iter().enumerate() {
        let mut later =
            markings[index + 1..].iter().take(4 * MAX_OPEN).filter(|later| later.0 > start + HAIR);
        let (end, hairpin) = match marking {
            Marking::Wedge(number, Some(hairpin)) => (
                later.find(|later| later.1.marking == Marking::Wedge(number, None)).map(|stop| stop.0),
                hairpin,
            ),
            Marking::Gradually(hairpin) => {
                let is_next = |marking| {
                    matches!(marking, Marking::Level(_) | Marking::Gradually(_) | Marking::Wedge(_, Some(_)))
                };
                let next = later.find(|later| is_next(later.1.marking)).map_or(f64::MAX, |next| next.0);
                (Some(next.min(start + GRADUAL_SPAN)), hairpin)
            }
            _ => continue,
        };
        found.extend(end.map(|end| (start..end, hairpin)));
    }
    for index in 1..found.len() {
        found[index - 1].0.end = found[index - 1].0.end.min(found[index].0.start);
    }
    found
}
