//! Which hand plays each note, where a file has both in one part.
//!
//! A beam search cuts each chord into a lower and an upper group. A hand spans little more than an
//! octave, moves little in a short time, and tends to go on with its line. Time is linear.

use super::part::Hand;
use super::reference::ScoreNote;

/// Semitones that a hand spans with ease, and at most.
const EASY_SPAN: f32 = 9.0;
const FULL_SPAN: f32 = 14.0;
/// For each semitone beyond those.
const STRETCH: f32 = 0.4;
const OVERSTRETCH: f32 = 2.0;
/// For each semitone beyond a full span from a key that the hand still holds.
const HELD_STRETCH: f32 = 1.0;
/// For each note that a hand plays beside its first.
const CROWDING: f32 = 0.15;
/// The semitones that a hand usually moves at once, and more for each quarter of time that it has.
const STEP: f32 = 5.0;
const STEP_GROWTH: f32 = 1.5;
/// How much a larger move counts.
const MOVE: f32 = 1.0;
/// The share of the way to its latest notes by which a hand's place follows them.
const FOLLOW: f32 = 0.5;
/// The key at which both hands are as likely, and the cost of each semitone on the other's side.
const MIDDLE: f32 = 60.0;
const FOREIGN: f32 = 0.06;
/// For each semitone by which a hand passes the other's place.
const CROSSING: f32 = 0.3;
/// Notes of different lengths in one hand's chord.
const MIXED_LENGTHS: f32 = 1.0;
/// A note under or over one that the same hand still holds.
const OVERLAP: f32 = 1.0;
/// A hand that falls silent just as the other goes on.
const BREAKING_OFF: f32 = 1.2;
/// A note of another length than the hand's last.
const NEW_LENGTH: f32 = 0.2;
/// A note is either hand's if a leaning of this much for each note changes its hand.
const LEANING: f32 = 0.6;

const BEAM: usize = 8;

/// Notes within so many quarters start together, in a file that was played in by hand.
const TOGETHER: f64 = 0.05;

/// The likelier hand for a note.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct HandGuess {
    pub hand: Hand,
    pub is_sure: bool,
}

/// Notes that one hand strikes together, or none.
#[derive(Clone, Copy, Default)]
struct Grip {
    low: f32,
    high: f32,
    onset: f64,
    length: f64,
    /// What it costs wherever the hand comes from.
    cost: f32,
}

#[derive(Clone, Copy)]
struct HandState {
    place: f32,
    last: Option<Grip>,
    /// Of its grips so far, the one that is held the longest.
    held: Grip,
}

#[derive(Clone, Copy)]
struct Hypothesis {
    cost: f32,
    /// The left and the right.
    hands: [HandState; 2],
    /// Its index among the hypotheses of the chord before, and how many notes it gave the left hand.
    backpointer: (u8, u8),
}

fn key(note: &ScoreNote) -> f32 {
    f32::from(note.pitch.number())
}

impl Grip {
    /// `upward` is 1 for the left hand, which pays for going up, and -1 for the right.
    fn of(notes: &[&ScoreNote], upward: f32, leaning: f32) -> Option<Self> {
        let (low, high) = (key(notes.first()?), key(notes.last()?));
        let lengths = || notes.iter().map(|note| note.duration.0);
        let (shortest, length) = (lengths().fold(f64::INFINITY, f64::min), lengths().fold(0.0, f64::max));
        let count = notes.len() as f32;
        let cost = STRETCH * (high - low - EASY_SPAN).max(0.0)
            + OVERSTRETCH * (high - low - FULL_SPAN).max(0.0)
            + CROWDING * (count - 1.0) * count
            + FOREIGN * (upward * ((low + high) / 2.0 - MIDDLE)).max(0.0)
            + MIXED_LENGTHS * f32::from(length > 1.25 * shortest)
            + upward * leaning * count / 2.0;
        Some(Self { low, high, onset: notes[0].onset.0, length, cost })
    }

    fn middle(&self) -> f32 {
        (self.low + self.high) / 2.0
    }

    /// The quarters for which it is still held at `now`, or has been let go if negative.
    fn left_at(&self, now: f64) -> f64 {
        self.onset + self.length - now
    }
}

impl HandState {
    /// The cost of playing `grip`, or of resting, at `now`.
    fn play(&mut self, grip: Option<Grip>, now: f64) -> f32 {
        let Some(grip) = grip else {
            let has_just_ended = self.last.is_some() && (-0.1..TOGETHER).contains(&self.held.left_at(now));
            return BREAKING_OFF * f32::from(has_just_ended);
        };
        let mut cost = grip.cost;
        if let Some(last) = self.last {
            let step = STEP + STEP_GROWTH * (now - last.onset).min(4.0) as f32;
            cost += MOVE * ((grip.middle() - self.place) / step).powi(2).ln_1p()
                + NEW_LENGTH * f32::from(grip.length.max(last.length) > 1.25 * grip.length.min(last.length));
        }
        if self.held.left_at(now) > 2.0 * TOGETHER {
            let span = grip.high.max(self.held.high) - grip.low.min(self.held.low);
            cost += OVERLAP + HELD_STRETCH * (span - FULL_SPAN).clamp(0.0, 12.0);
        }
        if grip.length >= self.held.left_at(now) {
            self.held = grip;
        }
        self.place += (grip.middle() - self.place) * if self.last.is_some() { FOLLOW } else { 1.0 };
        self.last = Some(grip);
        cost
    }
}

/// For each chord, how many of its notes from the bottom go to the left hand.
fn cuts(chords: &[&[&ScoreNote]], leaning: f32) -> Vec<usize> {
    let waiting = |place| HandState { place, last: None, held: Grip::default() };
    let mut beam = vec![Hypothesis { cost: 0.0, hands: [waiting(0.0), waiting(127.0)], backpointer: (0, 0) }];
    let (mut backpointers, mut next) = (Vec::with_capacity(chords.len()), Vec::new());
    for chord in chords {
        let now = chord[0].onset.0;
        for cut in 0..=chord.len() {
            let (left, right) =
                (Grip::of(&chord[..cut], 1.0, leaning), Grip::of(&chord[cut..], -1.0, leaning));
            next.extend(beam.iter().zip(0..).map(|(&Hypothesis { cost, mut hands, .. }, index)| {
                let crossed = left.map_or(0.0, |left| (left.high - hands[1].place).max(0.0))
                    + right.map_or(0.0, |right| (hands[0].place - right.low).max(0.0));
                let cost = cost
                    + CROSSING * crossed.min(12.0)
                    + hands[0].play(left, now)
                    + hands[1].play(right, now);
                Hypothesis { cost, hands, backpointer: (index, cut as u8) }
            }));
        }
        next.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let least = next[0].cost;
        beam.clear();
        for hypothesis in next.drain(..) {
            // Hypotheses whose hands have come to the same places have the same future.
            let is_alike = |kept: &Hypothesis| {
                kept.backpointer.1 == hypothesis.backpointer.1
                    && kept.hands.iter().zip(&hypothesis.hands).all(|(a, b)| (a.place - b.place).abs() < 1.0)
            };
            if beam.len() < BEAM && !beam.iter().any(is_alike) {
                beam.push(Hypothesis { cost: hypothesis.cost - least, ..hypothesis });
            }
        }
        backpointers.push(std::array::from_fn::<_, BEAM, _>(|index| {
            beam.get(index).map_or((0, 0), |kept| kept.backpointer)
        }));
    }
    let back = backpointers.iter().rev().scan(0, |index, backpointers| {
        let (before, cut) = backpointers[usize::from(*index)];
        *index = before;
        Some(usize::from(cut))
    });
    let mut cuts: Vec<usize> = back.collect();
    cuts.reverse();
    cuts
}

/// A guess for each of `notes`, in their order.
pub(crate) fn guess_hands(notes: &[&ScoreNote]) -> Vec<HandGuess> {
    /// More notes at once than any two hands play are taken as several chords.
    const MAX_CHORD: usize = 16;
    let mut order: Vec<usize> = (0..notes.len()).collect();
    order.sort_by(|&a, &b| notes[a].onset.0.total_cmp(&notes[b].onset.0));
    let mut sizes = Vec::new();
    let together = order.chunk_by_mut(|&a, &b| (notes[b].onset - notes[a].onset).0 < TOGETHER);
    for chord in together.flat_map(|chord| chord.chunks_mut(MAX_CHORD)) {
        chord.sort_by_key(|&index| notes[index].pitch);
        sizes.push(chord.len());
    }
    let sorted: Vec<&ScoreNote> = order.iter().map(|&index| notes[index]).collect();
    let mut rest = &sorted[..];
    let chords: Vec<&[&ScoreNote]> = sizes.iter().filter_map(|&size| rest.split_off(..size)).collect();
    let [plain, leftish, rightish] = [0.0, -LEANING, LEANING].map(|leaning| cuts(&chords, leaning));

    let mut guesses = vec![HandGuess { hand: Hand::Right, is_sure: true }; notes.len()];
    let places = sizes.iter().enumerate().flat_map(|(chord, &size)| (0..size).map(move |rank| (chord, rank)));
    for (&index, (chord, rank)) in order.iter().zip(places) {
        let [is_left, one, other] = [&plain, &leftish, &rightish].map(|cuts| rank < cuts[chord]);
        let hand = if is_left { Hand::Left } else { Hand::Right };
        guesses[index] = HandGuess { hand, is_sure: is_left == one && is_left == other };
    }
    guesses
}
