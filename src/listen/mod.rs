//! Sound and a reference to a performance. `docs/listening.md` has the method.

mod choice;
mod heard;
mod line;
mod piano;
mod trust;
mod tuning;

pub(crate) use heard::{FinePitch, Heard, HeardNote};

use std::cell::OnceCell;

use crate::align::Aligner;
use crate::error::{Error, ErrorKind};
use crate::music::Instrument;
use crate::sound::Sound;
use choice::Hint;
use line::{Line, Manner, Track};
use piano::{Scanner, Strokes, Timbre};

/// Listens to one recording. What does not depend on the piece is worked out once, when it is first needed.
pub(crate) struct Ear<'a> {
    sound: &'a Sound,
    scanner: OnceCell<Scanner<'a>>,
    sample: OnceCell<Timbre>,
    strokes: OnceCell<Strokes>,
    track: OnceCell<(Track, Manner)>,
}

impl<'a> Ear<'a> {
    pub fn new(sound: &'a Sound) -> Self {
        Self {
            sound,
            scanner: OnceCell::new(),
            sample: OnceCell::new(),
            strokes: OnceCell::new(),
            track: OnceCell::new(),
        }
    }

    /// The notes as they seem without a piece, by time. Perhaps one in ten is wrong.
    #[cfg(feature = "cli")]
    pub fn rough_notes(&self, instrument: Option<Instrument>) -> Vec<crate::music::PlayedNote> {
        match instrument.unwrap_or_else(|| self.choose(Hint::default())) {
            Instrument::Piano => self.strokes().likely(),
            line => self.line(line).rough_notes(),
        }
    }

    pub fn hear(&self, aligner: &Aligner) -> Result<Heard, Error> {
        let instrument = aligner.options.instrument.unwrap_or_else(|| self.choose(Hint::of(aligner)));
        let (mut heard, timbre) = match instrument {
            Instrument::Piano => (self.strokes().hear(aligner), self.strokes().timbre),
            line => (self.line(line).hear(aligner).ok_or_else(no_notes)?, self.sample()),
        };
        heard.warnings.extend(trust::warnings(self.sound, instrument, timbre));
        Ok(heard)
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

    fn strokes(&self) -> &Strokes {
        self.strokes.get_or_init(|| self.scanner().scan())
    }

    fn track(&self) -> &(Track, Manner) {
        self.track.get_or_init(|| {
            let track = Track::of(self.sound);
            let manner = Manner::of(&track);
            (track, manner)
        })
    }

    fn line(&self, instrument: Instrument) -> Line<'_> {
        Line::new(self.sound, &self.track().0, instrument)
    }
}

pub(crate) fn no_notes() -> Error {
    let next_step = "play it back to check it, and record again nearer to the instrument, in a quiet room";
    Error::new(ErrorKind::NoNotes, "no notes can be heard in this recording", next_step)
}
