//! Sound and a reference to a performance. `docs/listening.md` has the method.

mod choice;
mod heard;
mod line;
#[cfg(feature = "app")]
pub(crate) mod live;
mod piano;
mod salience;
mod trust;
mod tuning;

pub(crate) use heard::{FinePitch, Heard, HeardNote};

use std::sync::OnceLock;

use crate::align::Aligner;
use crate::music::Instrument;
use crate::sound::Sound;
use choice::Hint;
use line::{LineListener, Manner, Track};
use piano::{Candidates, Scanner, Timbre};

/// Listens to one recording. What does not depend on the piece is worked out once, when it is first needed.
pub(crate) struct Ear<'a> {
    sound: &'a Sound,
    scanner: OnceLock<Scanner<'a>>,
    sample: OnceLock<Timbre>,
    candidates: OnceLock<Candidates>,
    track: OnceLock<(Track, Manner)>,
}

impl<'a> Ear<'a> {
    pub fn new(sound: &'a Sound) -> Self {
        Self {
            sound,
            scanner: OnceLock::new(),
            sample: OnceLock::new(),
            candidates: OnceLock::new(),
            track: OnceLock::new(),
        }
    }

    /// The notes as they seem without a piece, by time. Perhaps one in ten is wrong.
    #[cfg(feature = "app")]
    pub fn rough_notes(&self, instrument: Option<Instrument>) -> Vec<crate::music::PlayedNote> {
        match instrument.unwrap_or_else(|| self.choose(Hint::default())) {
            Instrument::Piano => self.candidates().likely(),
            line => self.line(line).rough_notes(),
        }
    }

    pub fn hear(&self, aligner: &Aligner) -> Heard {
        let (hint, given) = (Hint::of(aligner), aligner.options.instrument);
        let as_line = || self.line(given.unwrap_or_else(|| hint.line(self.track().1))).hear(aligner);
        // A line's search keeps only one core busy, so where a line is likely it does not wait for
        // the network to say so.
        let is_line_likely = given.map_or(hint.is_for_line(), |given| given != Instrument::Piano);
        let (line, signal_to_noise) = rayon::join(
            || is_line_likely.then(as_line),
            || {
                if given != Some(Instrument::Piano) {
                    self.sample();
                }
                trust::signal_to_noise(self.sound)
            },
        );
        let (mut heard, timbre) = match given.unwrap_or_else(|| self.choose(hint)) {
            Instrument::Piano => (self.candidates().hear(aligner), self.candidates().timbre),
            _ => (line.unwrap_or_else(as_line), self.sample()),
        };
        heard.warnings.extend(trust::warnings(heard.instrument, timbre, signal_to_noise));
        heard
    }

    fn choose(&self, hint: Hint) -> Instrument {
        let (timbre, manner) = (self.sample(), || self.track().1);
        let may_swell = hint.is_for_line() || timbre.is_one_line();
        if hint.is_piano(timbre) && !(may_swell && choice::swells(manner(), timbre)) {
            Instrument::Piano
        } else {
            hint.line(manner())
        }
    }

    fn scanner(&self) -> &Scanner<'a> {
        self.scanner.get_or_init(|| Scanner::new(self.sound))
    }

    fn sample(&self) -> Timbre {
        *self.sample.get_or_init(|| self.scanner().sample())
    }

    fn candidates(&self) -> &Candidates {
        self.candidates.get_or_init(|| self.scanner().scan())
    }

    fn track(&self) -> &(Track, Manner) {
        self.track.get_or_init(|| {
            let track = Track::of(self.sound);
            let manner = Manner::of(&track);
            (track, manner)
        })
    }

    fn line(&self, instrument: Instrument) -> LineListener<'_> {
        LineListener::new(self.sound, &self.track().0, instrument)
    }
}
