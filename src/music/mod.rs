//! Music as data: the reference in quarters and bars, the performance in seconds.

mod bars;
mod form;
mod instrument;
mod part;
mod performance;
mod pitch;
mod pitch_set;
mod reference;
mod tempo;
mod units;

pub(crate) use bars::{LooseNote, Signatures};
pub use form::RepeatKind;
pub(crate) use form::{Form, Repeat};
pub use instrument::Instrument;
pub(crate) use part::{Hand, Part, settle_parts};
pub use performance::{Performance, PlayedNote};
pub use pitch::Pitch;
pub(crate) use pitch::{Key, Spelling};
pub(crate) use pitch_set::PitchSet;
pub use reference::Reference;
pub(crate) use reference::{Bar, Metre, Ornament, Role, ScoreNote};
#[cfg(feature = "render")]
pub(crate) use tempo::DEFAULT_TEMPO;
pub(crate) use tempo::TempoMap;
pub use units::{Quarters, Seconds};
