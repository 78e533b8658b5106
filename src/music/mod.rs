//! Music as data: the page, the reference in quarters and bars, the performance in seconds.

mod bars;
mod expression;
mod form;
mod hands;
mod ids;
mod instrument;
mod keyboard;
mod keys;
pub(crate) mod limits;
mod movements;
// Much of the page is only for drawing.
#[cfg_attr(not(feature = "render"), allow(dead_code))]
pub(crate) mod notation;
mod original;
mod part;
mod performance;
mod pitch;
mod pitch_set;
pub(crate) mod playback;
mod played;
pub(crate) mod players;
mod reference;
mod spelling;
mod tempo;
mod units;
pub(crate) mod written_repeats;

pub(crate) use bars::{LooseNote, Signatures};
pub(crate) use expression::{Expression, Hairpin, Level, Release, Swing, Touch};
pub use form::RepeatKind;
pub(crate) use form::{Form, Repeat, RepeatSource};
pub(crate) use hands::{HandGuess, guess_hands};
#[cfg(feature = "render")]
pub(crate) use ids::is_plain_id;
pub(crate) use ids::{NoteId, NoteIds};
pub use instrument::Instrument;
pub(crate) use keyboard::{Keyboard, Source, SourceKind};
pub(crate) use movements::BarNumber;
pub use movements::Movement;
pub use original::Original;
pub(crate) use part::{Hand, Part};
pub use performance::Performance;
pub use pitch::Pitch;
pub(crate) use pitch::{Key, Spelling};
pub(crate) use pitch_set::PitchSet;
pub use played::PlayedNote;
pub(crate) use players::settle_parts;
pub use reference::Reference;
pub(crate) use reference::{Bar, Metre, Ornament, Role, ScoreNote, Times};
#[cfg(feature = "render")]
pub(crate) use tempo::DEFAULT_TEMPO;
pub(crate) use tempo::TempoMap;
pub use units::{Quarters, Seconds};
