//! How the notes were played: habits, loudness and lengths.

use serde::{Deserialize, Serialize};

/// A fault that is made most of the times that it could be, and so is named once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Habit {
    /// What goes wrong.
    pub kind: HabitKind,
    /// How often it happened.
    pub count: usize,
    /// How often it could have.
    pub chances: usize,
    /// The bars in which it happened, in order.
    pub bars: Vec<u32>,
    /// Where it first happened, on the reference's clock.
    pub position: f64,
    /// For people, such as "the eighths are uneven, long-short". The wording may change.
    pub message: String,
    /// The movement of each of `bars`, where the numbers start again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub movements: Vec<u32>,
}

/// The kinds of habit. All but the last two are of rhythm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HabitKind {
    /// Notes of one length are played long and short.
    Uneven,
    /// A long and a short note, as in a dotted rhythm, are played too much alike.
    Evened,
    /// The score asks for swing, and the notes are played straight.
    NotSwung,
    /// Rests, or the notes of one value, get too little time.
    TooShort,
    /// They get too much.
    TooLong,
    /// The player waits at the bar lines.
    BarLinePause,
    /// One hand comes after the other.
    HandsApart,
    /// One kind of fault of loudness.
    Dynamics,
    /// One kind of fault in how long the notes sound.
    Articulation,
}

/// Bars in which the loudness or the lengths of the notes were not as written.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TouchFault {
    /// What was not followed.
    pub kind: TouchKind,
    /// The first bar.
    pub bar: u32,
    /// Which time through that bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// The last bar.
    pub to_bar: u32,
    /// Where it starts on the reference's clock.
    pub position: f64,
    /// For people, such as "the crescendo does not grow". The wording may change.
    pub message: String,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// What a fault of touch went against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TouchKind {
    /// A change of level, such as from p to f.
    Level,
    /// A crescendo or a diminuendo, as a sign or in words.
    Hairpin,
    /// An accent or a sforzando.
    Accent,
    /// The tune, which the accompaniment covered.
    Balance,
    /// The length of a note, which was let go early.
    Length,
    /// A rest, which was played through.
    Rest,
    /// A staccato mark.
    Staccato,
    /// A slur.
    Slur,
}

impl TouchKind {
    /// Whether it counts towards `dynamics`. The others count towards `articulation`.
    pub fn is_dynamics(self) -> bool {
        matches!(self, Self::Level | Self::Hairpin | Self::Accent | Self::Balance)
    }
}
