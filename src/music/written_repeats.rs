//! The repeats that a MIDI file spells out: whole sections that come twice running.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use super::form::{Form, Repeat, RepeatKind, RepeatSource};
use super::reference::Reference;

/// Anything shorter that is said twice is an echo, and belongs to the tune.
const MIN_BARS: usize = 6;

/// A first ending has at most so many bars, and one for every so many that come twice.
const MAX_ENDING: usize = 4;
const BARS_PER_ENDING_BAR: usize = 3;

/// Onsets are compared on a grid of so many to a quarter, which forgives a few ticks.
const GRID: f64 = 24.0;

/// Places that are tried as the second time of each passage.
const MAX_CANDIDATES: usize = 16;

/// Bars that may be compared for each bar of the piece, which keeps the time linear.
const WORK_PER_BAR: usize = 200;

struct Search<'a> {
    reference: &'a Reference,
    /// For each bar, a fingerprint of its notes.
    prints: Vec<u64>,
    /// For each bar, the next at which the same few bars start.
    next_alike: Vec<Option<usize>>,
    work_left: usize,
    form: Form,
}

/// The form of a piece that has no repeat signs.
pub(crate) fn form_of(reference: &Reference) -> Form {
    let prints = fingerprints(reference);
    let (mut next_alike, mut seen) = (vec![None; prints.len()], HashMap::with_hasher(hasher()));
    for (bar, window) in prints.windows(MIN_BARS).enumerate().rev() {
        next_alike[bar] = seen.insert(window, bar);
    }
    let count = prints.len();
    let mut form = Form::straight(count);
    form.originals = (0..count).collect();
    let mut search = Search { reference, prints, next_alike, work_left: WORK_PER_BAR * count, form };
    search.find_in(0..count);
    search.form.repeats.sort_by_key(|repeat| repeat.span.start);
    search.form
}

fn hasher() -> foldhash::quality::FixedState {
    foldhash::quality::FixedState::default()
}

fn fingerprint(value: impl Hash) -> u64 {
    hasher().hash_one(value)
}

fn fingerprints(reference: &Reference) -> Vec<u64> {
    let steps = |quarters: f64| (quarters * GRID + 0.01).round() as i64;
    let mut prints: Vec<u64> = reference.bars.iter().map(|bar| fingerprint(steps(bar.length.0))).collect();
    for note in reference.notes.iter().filter(|note| !reference.parts[note.part].percussion) {
        let bar = &reference.bars[note.bar];
        // A note that is a hair early is the next bar's first.
        let (index, step) = match steps((note.onset - bar.start).0) {
            step if step >= steps(bar.length.0) && note.bar + 1 < prints.len() => (note.bar + 1, 0),
            step => (note.bar, step),
        };
        prints[index] = prints[index].wrapping_add(fingerprint((step, note.pitch)));
    }
    prints
}

impl Search<'_> {
    fn find_in(&mut self, bars: Range<usize>) {
        let mut first = bars.start;
        while first < bars.end {
            let candidates: Vec<usize> =
                std::iter::successors(self.next_alike[first], |&bar| self.next_alike[bar])
                    .take(MAX_CANDIDATES)
                    .take_while(|&bar| bar < bars.end)
                    .collect();
            // The longest comes first, since a section may hold a repeat of its own.
            let found = candidates
                .iter()
                .rev()
                .find_map(|&second| Some((second, self.shared(first, second, bars.end)?)));
            first = match found {
                Some((second, length)) => self.add(first, second, length, bars.end),
                None => first + 1,
            };
        }
    }

    /// How many bars from `second` repeat those from `first`, if they make a whole section.
    fn shared(&mut self, first: usize, second: usize, end: usize) -> Option<usize> {
        let pairs = self.prints[first..second].iter().zip(&self.prints[second..end]).take(self.work_left);
        let length = pairs.take_while(|(a, b)| a == b).count();
        self.work_left -= length;
        let section = &self.prints[first..first + length];
        let is_whole =
            length >= MIN_BARS && second - first - length <= MAX_ENDING.min(length / BARS_PER_ENDING_BAR);
        // A figure of a bar or two that goes round and round is no section.
        let both = &self.prints[first..second + length];
        let is_ostinato = || (1..MIN_BARS).any(|period| both[period..] == both[..both.len() - period]);
        (is_whole && section.iter().any(|print| *print != section[0]) && !is_ostinato()).then_some(length)
    }

    /// Records this repeat and any further times through, and returns the bar after the last.
    fn add(&mut self, first: usize, mut second: usize, length: usize, end: usize) -> usize {
        let (period, bars) = (second - first, &self.reference.bars);
        let (first_bar, last_bar) = (bars[first].number, bars[second - 1].number);
        self.find_in(first..first + length);
        loop {
            self.form.originals.copy_within(first..first + length, second);
            self.form.repeats.push(Repeat {
                kind: RepeatKind::RepeatSign,
                span: second + length - period..second + length,
                first_bar,
                last_bar,
                customary: true,
                source: RepeatSource::WrittenOut { first: second - period },
            });
            self.find_in(second..second + length);
            let again = second + period..second + period + length;
            if again.end > end || self.prints[again] != self.prints[first..first + length] {
                return second + length;
            }
            second += period;
        }
    }
}
