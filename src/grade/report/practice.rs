//! How a long take was spent: its attempts, and the passages that they went over.

use serde::{Deserialize, Serialize};

/// A stretch of the take that goes on through the piece without a jump.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Attempt {
    /// When its first key went down, in the take.
    pub start: f64,
    /// When its last key came up, or the next attempt started if that is sooner.
    pub end: f64,
    /// The bar in which it starts.
    pub from_bar: u32,
    /// The bar in which it ends, which a written repeat can put before `from_bar`.
    pub to_bar: u32,
    /// Of its own notes, whether or not they were played again later. A hand that rests is not owed.
    pub accuracy: f64,
    /// In quarters a minute. Null where too few notes match.
    pub tempo: Option<f64>,
    /// The movement of `from_bar`, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
    /// The same for `to_bar`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_movement: Option<u32>,
    /// The bars in which it had a wrong, missed or extra note, whether or not they were played again later.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mistake_bars: Vec<u32>,
    /// The movement of each of those, where the numbers start again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mistake_movements: Vec<u32>,
    /// In a take of several attempts: the hand or part that played this one alone, such as `left hand`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
}

/// Neighbouring bars that were tried about equally often.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Passage {
    /// Its first bar.
    pub bar: u32,
    /// Its last bar.
    pub to_bar: u32,
    /// How many attempts reached its most played bar.
    pub tries: usize,
    /// The time spent in it, without long silences.
    pub seconds: f64,
    /// The accuracy of each attempt that played a fair part of it, in order of time.
    pub accuracies: Vec<f64>,
    /// The accuracy over the first third of those.
    pub first_accuracy: f64,
    /// The same over the last third.
    pub last_accuracy: f64,
    /// The tempo over the first third, in quarters a minute. Null where too few notes match.
    pub first_tempo: Option<f64>,
    /// The same over the last third.
    pub last_tempo: Option<f64>,
    /// What came of trying it again. Null if there is only one try to go by.
    pub trend: Option<Trend>,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// How the last tries of a passage compare with the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Trend {
    /// Clearly fewer mistakes.
    Better,
    /// As accurate, and clearly faster.
    Faster,
    /// No clear change.
    Same,
    /// Clearly more mistakes.
    Worse,
}
