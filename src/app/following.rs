//! Following a keyboard while it is played. The front end holds the state, so any call stands alone.

use serde::{Deserialize, Serialize};

use crate::align::live::{Anchor, Live, Sighting};
use crate::base::{Error, ErrorKind};
use crate::music::{Pitch, PlayedNote, Seconds};

/// The most notes that one request may ask to have followed, which bounds its work.
const MAX_FOLLOWED: usize = 256;

/// No take lasts so long.
const MAX_SECONDS: f64 = 1e9;

/// The notes that are not yet settled.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FollowRequest {
    /// Each one's time in seconds, and its key.
    notes: Vec<(f64, u8)>,
    /// From the last answer. Null at the start of a take.
    anchor: Option<Anchor>,
}

/// A request that has been checked.
pub struct PlayedSoFar {
    notes: Vec<PlayedNote>,
    anchor: Anchor,
}

/// A piece and a task, made ready to follow any number of players.
pub struct Follower(pub(super) Live);

/// Where the player is, and the marks so far.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Following {
    #[serde(flatten)]
    found: Sighting,
}

impl FollowRequest {
    /// # Errors
    /// If the notes are none, too many, out of order or not a keyboard's.
    pub fn check(self) -> Result<PlayedSoFar, Error> {
        let note = |&(time, key): &(f64, u8)| {
            let note = PlayedNote::new(Pitch::new(key)?, Seconds(time), Seconds(0.0));
            (0.0..MAX_SECONDS).contains(&time).then_some(note)
        };
        let is_sound =
            (1..=MAX_FOLLOWED).contains(&self.notes.len()) && self.notes.is_sorted_by_key(|note| note.0);
        let notes =
            self.notes.iter().map(note).collect::<Option<_>>().filter(|_| is_sound).ok_or_else(|| {
                let next_step =
                    format!("give 1 to {MAX_FOLLOWED} pairs of seconds and a MIDI key, in order of time");
                Error::new(ErrorKind::Invalid, "these notes cannot be followed", next_step)
            })?;
        Ok(PlayedSoFar { notes, anchor: self.anchor.unwrap_or_default() })
    }
}

impl Follower {
    pub fn follow(&self, played: &PlayedSoFar) -> Following {
        Following { found: self.0.follow(&played.notes, played.anchor) }
    }
}
