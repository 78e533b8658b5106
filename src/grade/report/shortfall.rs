//! What was set and not done.

use serde::{Deserialize, Serialize};

/// Something that was set, which the take did not meet.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Shortfall {
    /// What was not met.
    pub kind: ShortfallKind,
    /// By how much: the tempo as a share of the one that was set, the semitones of the
    /// transposition, or the beats by which an entry was late, and early if negative.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by: Option<f64>,
    /// The bar of the entry after a rest, or the first bar that was played instead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bar: Option<u32>,
    /// The movement of `bar`, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
    /// The last bar that was played instead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_bar: Option<u32>,
    /// The movement of `to_bar`, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_movement: Option<u32>,
    /// The hand or part that was played instead, such as `right hand`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// For people, such as "played at 52 quarter notes a minute, but 96 was set". The wording may change.
    pub message: String,
}

/// The kinds of shortfall.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ShortfallKind {
    /// The tempo is more than a tenth from the one that was set.
    Tempo,
    /// The take is in another key, and not just another octave.
    Key,
    /// A long rest was miscounted.
    Rest,
    /// Another hand or part was played instead.
    OtherPart,
    /// Other bars were played instead.
    OtherBars,
}

impl Shortfall {
    pub(crate) fn new(kind: ShortfallKind, by: Option<f64>, message: String) -> Self {
        Self { kind, by, bar: None, movement: None, to_bar: None, to_movement: None, part: None, message }
    }
}
