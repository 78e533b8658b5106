//! How long each note sounds, against its value, its marks and the rest after it.

use std::ops::Range;

use super::clock::Clock;
use super::ledger::{Demand, Ledger, Ramp};
use crate::grade::rhythm::Gap;
use crate::grade::scene::Scene;
use crate::grade::struck::Struck;
use crate::music::{Instrument, Performance, Quarters, Release, Seconds};

/// The shares of its length for which a note sounds, for no marks and for full ones.
const LONG_NOTE: Ramp = Ramp { worst: 0.45, best: 0.7 };
const PLAIN_NOTE: Ramp = Ramp { worst: 0.2, best: 0.42 };
const SLURRED: Ramp = Ramp { worst: 0.55, best: 0.85 };
const STACCATO: Ramp = Ramp { worst: 0.85, best: 0.6 };

/// The same in a recording, where a note fades before it ends.
const HEARD_NOTE: Ramp = Ramp { worst: 0.3, best: 0.55 };

/// The same for the share of a rest's first two beats for which the key stays down.
const INTO_REST: Ramp = Ramp { worst: 0.8, best: 0.4 };

/// A note is long from so many beats on, and from so many seconds.
const LONG_BEATS: f64 = 1.45;
const LONG_SECONDS: f64 = 0.6;

/// A note this short is staccato, and one that is due for less may be short, at any tempo.
const BRIEF: f64 = 0.14;

/// The seconds for which a string rings on after its key, and in which a pedal still catches it.
const DAMPING: f64 = 0.03;

/// No note is held against a length of more seconds, as a piano's sound has died away by then.
const LONGEST: f64 = 4.0;

/// A pedal that stays down for more bars than this, and this share of the take, blurs what the fingers do.
const STUCK_BARS: f64 = 4.0;
const STUCK_SHARE: f64 = 0.5;

/// Notes that are looked through for the next of the same hand.
const REACH: usize = 48;

pub(super) fn judge(scene: &Scene, struck: &[Struck], gaps: &[Gap], take: &Performance, ledger: &mut Ledger) {
    let keyboard = take.keyboard.as_ref();
    let has_lengths = match take.heard_as {
        // The pedal and the room hide when a key came up.
        Some(instrument) => instrument != Instrument::Piano,
        None => {
            keyboard.is_none_or(|keyboard| keyboard.has_releases)
                && struck.iter().any(|struck| struck.played.duration.0 > 0.005)
        }
    };
    if !has_lengths || scene.reference.looks_played {
        return;
    }
    let pedal = keyboard.map_or(&[][..], |keyboard| &keyboard.pedal);
    let mut judge = Judge {
        scene,
        pedal,
        clock: Clock::new(gaps),
        seconds: gaps.iter().map(Gap::played).sum(),
        is_recording: take.heard_as.is_some(),
    };
    let mut sounding_until = [f64::MIN; 2];
    for (index, own) in struck.iter().enumerate() {
        let later = &struck[index + 1..struck.len().min(index + REACH)];
        let (end, until) = ((own.note.position + own.note.length).0, &mut sounding_until[own.side as usize]);
        let is_last_to_end = end >= *until - 1e-6;
        *until = until.max(end);
        if own.touch.release == Release::Free {
            continue;
        }
        judge.length(own, later).into_iter().for_each(|(demand, score)| ledger.add(demand, own.note, score));
        if let Some(score) = (is_last_to_end && !judge.is_recording).then(|| judge.rest(own, later)).flatten()
        {
            ledger.add(Demand::Rest, own.note, score);
        }
    }
}

struct Judge<'a> {
    scene: &'a Scene<'a>,
    pedal: &'a [Range<Seconds>],
    clock: Clock<'a>,
    /// How long the take is.
    seconds: f64,
    is_recording: bool,
}

impl Judge<'_> {
    /// The time for which the pedal that catches this note is down.
    fn pedal_under(&self, own: &Struck) -> Option<&Range<Seconds>> {
        let release = own.played.time + own.played.duration;
        let next = self.pedal.get(self.pedal.partition_point(|down| down.end <= release))?;
        (next.start.0 <= release.0 + DAMPING).then_some(next)
    }

    fn sounding(&self, own: &Struck) -> f64 {
        self.pedal_under(own).map_or(own.played.duration, |down| down.end - own.played.time).0 + DAMPING
    }

    /// The score for a note that should end early, given the one that its key earns. Under the
    /// pedal the key does not matter, and the pedal is the player's choice unless it never comes up.
    fn under_pedal(&self, own: &Struck, due: f64, score: f64) -> Option<f64> {
        let Some(down) = self.pedal_under(own) else { return Some(score) };
        let bar = due * self.scene.bar(own.note.visit).metre.bar().0 / own.note.length.0;
        if (down.end - down.start).0 > (STUCK_BARS * bar).max(STUCK_SHARE * self.seconds) {
            Some(0.0)
        } else {
            (score >= 1.0).then_some(score)
        }
    }

    /// Whether its key is struck again within so many seconds, by a trill or another voice.
    fn is_struck_again(&self, own: &Struck, seconds: f64) -> bool {
        let later = self.scene.played[own.index + 1..].iter().take(4 * REACH);
        later
            .take_while(|note| (note.time - own.played.time).0 < seconds)
            .any(|note| note.pitch == own.played.pitch)
    }

    fn length(&mut self, own: &Struck, later: &[Struck]) -> Option<(Demand, f64)> {
        let due = self.clock.span(own, own.note.length)?.least.min(LONGEST);
        let beats = own.note.length.0 / self.scene.bar(own.note.visit).metre.pulse().0;
        let is_long = beats >= LONG_BEATS && due >= LONG_SECONDS;
        let slurred =
            (own.touch.release == Release::Slurred && !self.is_recording).then(|| slur(own, later)).flatten();
        let (demand, due, ramp) = match (own.touch.release, slurred) {
            _ if due <= 0.0 || self.is_recording && (!is_long || own.touch.release == Release::Staccato) => {
                return None;
            }
            _ if self.is_recording => (Demand::LongNote, due, HEARD_NOTE),
            (Release::Staccato, _) => {
                let held = own.played.duration.0;
                let score = if held <= BRIEF { 1.0 } else { STACCATO.score(held / due) };
                return Some((Demand::Staccato, self.under_pedal(own, due, score)?));
            }
            (_, Some(next)) => (Demand::Slur, due.min(next), SLURRED),
            _ if is_long => (Demand::LongNote, due, LONG_NOTE),
            _ if due > BRIEF => (Demand::PlainNote, due, PLAIN_NOTE),
            _ => return None,
        };
        let score = ramp.score(self.sounding(own) / due);
        (score >= 1.0 || !self.is_struck_again(own, ramp.best * due)).then_some((demand, score))
    }

    /// The score for letting go, if the note's hand has a rest after it.
    fn rest(&mut self, own: &Struck, later: &[Struck]) -> Option<f64> {
        let note = own.note;
        let next = later.iter().find(|next| next.side == own.side && next.note.chord != note.chord)?;
        let written = next.note.position - note.position - note.length;
        if written < self.scene.shortest_rest() || !self.is_silent_after(own, next) {
            return None;
        }
        let rest = Quarters(written.0.min(2.0 * self.scene.bar(note.visit).metre.pulse().0));
        let (end, with_rest) =
            (self.clock.span(own, note.length)?, self.clock.span(own, note.length + rest)?);
        let seconds = with_rest.least - end.least;
        let score = INTO_REST.score((own.played.duration.0 - end.most) / seconds);
        (seconds > BRIEF && end.least > 0.0).then(|| self.under_pedal(own, end.least, score)).flatten()
    }

    /// Whether nothing is written for the hand from the note's end until `next`, played or not.
    fn is_silent_after(&self, own: &Struck, next: &Struck) -> bool {
        let timeline = self.scene.timeline;
        let between = &timeline.notes[timeline.note_range(&(own.note.chord..next.note.chord))];
        let end = (own.note.position + own.note.length).0 + 1e-6;
        let is_own_hand = |part: usize| part == own.note.part;
        between
            .iter()
            .filter(|note| is_own_hand(note.part))
            .all(|note| (note.position + note.length).0 <= end)
    }
}

/// The played seconds to the note that this one is slurred to. Only a chord's top note can be
/// joined by the fingers, and a key cannot be joined to itself.
fn slur(own: &Struck, later: &[Struck]) -> Option<f64> {
    let end = (own.note.position + own.note.length).0;
    let same_hand = later.iter().filter(|other| other.side == own.side && other.attempt == own.attempt);
    let mut next = None::<f64>;
    for other in same_hand.take_while(|other| other.note.position.0 < end + 0.02) {
        let is_above = other.note.chord == own.note.chord && other.touch.release == Release::Slurred;
        let follows = other.note.position.0 > end - 0.02;
        if is_above || follows && other.note.pitch == own.note.pitch {
            return None;
        }
        let seconds = (other.played.time - own.played.time).0;
        next = if follows { Some(next.map_or(seconds, |next| next.min(seconds))) } else { next };
    }
    next.filter(|&seconds| seconds > 0.0)
}
