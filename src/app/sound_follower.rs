//! Following a microphone while the piece is played. A back end keeps one of these for each take.

use serde::Serialize;

use crate::base::stats::rounded;
use crate::listen::live::{Follower, Opinion};

/// Takes one take's sound as it arrives, and says where the player is.
pub struct SoundFollower(pub(super) Follower);

/// What the sound so far has shown.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Whereabouts {
    /// The seconds of sound that have come in.
    pub heard: f64,
    /// The latest note played, in quarters from the start of the piece as written. `None` before the
    /// start and while lost.
    pub at: Option<f64>,
    /// What is being played is not in the piece.
    pub is_lost: bool,
    /// The pitch that is sounding, as a MIDI number with a fraction, at A = 440 Hz. `None` unless one is
    /// clear and steady. Of a chord it is only the strongest.
    pub pitch: Option<f64>,
}

impl SoundFollower {
    /// Takes the next mono samples, of any number, with full scale at 1. How the sound is cut up makes no
    /// difference.
    pub fn hear(&mut self, samples: &[f32]) -> Whereabouts {
        self.0.hear(samples, |_, _| {});
        self.whereabouts()
    }

    /// The player says that they are at the note nearest to this place, in the quarters of [`Whereabouts::at`].
    pub fn move_to(&mut self, at: f64) -> Whereabouts {
        self.0.move_to(at);
        self.whereabouts()
    }

    fn whereabouts(&self) -> Whereabouts {
        Whereabouts {
            heard: rounded(self.0.seconds(), 4),
            at: if let Opinion::At(place) = self.0.opinion() { Some(place.at) } else { None },
            is_lost: self.0.opinion() == Opinion::Lost,
            pitch: self.0.pitch().map(|pitch| rounded(pitch.into(), 3)),
        }
    }
}
