//! Sound as it arrives, to a place in the piece. `docs/following.md` has the method.
//!
//! This is score following with a hidden semi-Markov model whose states are the aligner's. Each hypothesis
//! carries its own pace and key. The work for a frame is bounded, whatever the piece and however long the take.

mod beam;
mod contour;
mod cursor;
mod evidence;
mod hypothesis;
mod jumps;
mod latitude;
mod moments;
mod onsets;
mod places;
mod route;
mod timing;
mod transitions;

pub(crate) use places::Place;

use super::choice::Hint;
use crate::align::Aligner;
use crate::base::Error;
use crate::music::Instrument;
use crate::sound::Hops;
use beam::Beam;
use cursor::Cursor;
use latitude::Latitude;
use moments::Moments;
use places::Places;
use route::Route;

/// Where the player is thought to be.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Opinion {
    #[default]
    NotBegun,
    /// The place of the latest note played.
    At(Place),
    /// What is being played is not in the piece.
    Lost,
}

/// Follows one take.
pub(crate) struct Follower {
    hops: Hops,
    moments: Moments,
    route: Route,
    beam: Beam,
    cursor: Cursor,
    places: Places,
    opinion: Opinion,
    pitch: Option<f32>,
}

impl Follower {
    /// For mono sound at `rate` samples a second.
    pub fn new(aligner: &Aligner, rate: u32) -> Result<Self, Error> {
        let has_keys = aligner
            .options
            .instrument
            .map_or_else(|| !Hint::of(aligner).is_for_line(), |given| given == Instrument::Piano);
        // Either hand may be played alone, even where the file does not part them.
        let hands = has_keys.then(|| aligner.assignment.with_guessed_hands(aligner.reference)).flatten();
        let parted = hands.and_then(|hands| aligner.varied(hands, None));
        let aligner = parted.as_ref().unwrap_or(aligner);
        let (ways, latitude) = (aligner.ways(), if has_keys { Latitude::KEYS } else { Latitude::LINE });
        let route = Route::new(&ways);
        Ok(Self {
            hops: Hops::new(rate)?,
            moments: Moments::new(),
            beam: Beam::new(&route, latitude, aligner.options.transpose),
            route,
            cursor: Cursor::default(),
            places: Places::new(aligner, &ways),
            opinion: Opinion::NotBegun,
            pitch: None,
        })
    }

    /// Hands `changed` each new opinion, with the seconds of sound that it rests on.
    pub fn hear(&mut self, samples: &[f32], mut changed: impl FnMut(f64, Opinion)) {
        self.hops.push(samples, |hop, heard| {
            let (moment, shown) = (self.moments.hear(hop), self.cursor.shown());
            self.pitch = moment.steady_pitch;
            self.beam.hear(&self.route, &moment, shown);
            self.cursor.update(&self.beam, &self.route, &moment);
            let opinion = match self.cursor.shown() {
                Some(chord) if shown == Some(chord) => self.opinion,
                Some(chord) => Opinion::At(self.places.reach(chord)),
                None if self.cursor.is_lost => Opinion::Lost,
                None => Opinion::NotBegun,
            };
            if std::mem::replace(&mut self.opinion, opinion) != opinion {
                changed(heard, opinion);
            }
        });
    }

    /// Takes the player to be at so many quarters from the start of the piece as written.
    pub fn move_to(&mut self, at: f64) {
        let chord = self.places.nearest(at, self.cursor.shown().unwrap_or(0));
        self.beam.move_to(&self.route, chord);
        self.cursor = Cursor::at(chord);
        self.opinion = Opinion::At(self.places.reach(chord));
    }

    pub fn opinion(&self) -> Opinion {
        self.opinion
    }

    /// How much sound has come in.
    pub fn seconds(&self) -> f64 {
        self.hops.seconds()
    }

    /// The pitch that is sounding, as a MIDI number at A = 440 Hz, if one is clear and steady.
    pub fn pitch(&self) -> Option<f32> {
        self.pitch
    }
}
