//! What a teacher would say about a take, beyond its single notes.

use serde::{Deserialize, Serialize};

/// A break in the flow of a take.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    pub kind: EventKind,
    /// When the player went on, in the take.
    pub time: f64,
    /// The bar that a restart or a skip left, or that a hesitation held up.
    pub bar: u32,
    /// Which time through that bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// Where the player went on, on the reference's clock.
    pub position: f64,
    /// The bar where a restart or a skip went on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_bar: Option<u32>,
    /// Which time through that bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_pass: Option<u32>,
    /// The beat that a hesitation held up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub beat: Option<f64>,
    /// The seconds that a hesitation added.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub duration: Option<f64>,
    /// A restart that goes over a passage again which has just been played cleanly. It costs nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub drill: bool,
    /// The movement of `bar`, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
    /// The same for `to_bar`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_movement: Option<u32>,
    /// A hesitation came before its bar's first note, or a restart or a skip after its bar's last.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub at_bar_line: bool,
}

/// The kinds of event.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EventKind {
    /// The player went back.
    Restart,
    /// The player jumped ahead.
    Skip,
    /// The player stopped, and then went on from the same place.
    Hesitation,
}

/// One time through one bar.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct BarFigures {
    /// Its printed number.
    pub bar: u32,
    /// Which time through, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// Where it starts on the reference's clock, in seconds.
    pub position: f64,
    /// Its length on that clock.
    pub duration: f64,
    /// As for the whole take.
    pub accuracy: f64,
    /// As for the whole take. Null where nothing could be timed.
    pub rhythm: Option<f64>,
    /// In quarters a minute. Null where nothing could be timed.
    pub tempo: Option<f64>,
    /// Its correct notes.
    pub matches: usize,
    /// Its wrong, missed and extra notes.
    pub mistakes: usize,
    /// Its notes that were left out with a passage or a hand.
    pub unplayed: usize,
    /// The times that the player broke off or hesitated in it, other than to drill.
    pub stops: usize,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// A passage or a hand that was left out altogether.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct UnplayedPassage {
    /// The bar of its first note.
    pub bar: u32,
    /// Which time through that bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// The bar of its last note. Across a repeat it may be lower than `bar`.
    pub to_bar: u32,
    /// Which time through that bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_pass: Option<u32>,
    /// The hand or part in words, such as `left hand`. Null where all the music was left out.
    pub part: Option<String>,
    /// Whether that hand or part was never played at all.
    pub throughout: bool,
    /// Where it starts on the reference's clock, in seconds.
    pub position: f64,
    /// Its length on that clock.
    pub duration: f64,
    /// How many notes it has.
    pub notes: usize,
    /// The movement of `bar`, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
    /// The same for `to_bar`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_movement: Option<u32>,
}

/// A repeat of the score, and what the player made of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RepeatChoice {
    /// The sign that asks for it.
    pub kind: crate::music::RepeatKind,
    /// The first bar that it plays again.
    pub bar: u32,
    /// The last.
    pub to_bar: u32,
    /// Whether the take was graded with it.
    pub taken: bool,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// A note or a chord that came clearly early or late, by the player's own tempo.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TimingFault {
    /// Which way it was out.
    pub kind: TimingKind,
    /// When it came, in the take.
    pub time: f64,
    /// Its bar.
    pub bar: u32,
    /// Which time through the bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// Its beat.
    pub beat: f64,
    /// Where it is on the reference's clock.
    pub position: f64,
    /// By how many seconds.
    pub seconds: f64,
    /// By how many beats.
    pub beats: f64,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// The kinds of timing fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TimingKind {
    /// The note or rest before it was cut short.
    Early,
    /// The note or rest before it was held too long.
    Late,
}

/// The tempo in one bar.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TempoPoint {
    /// When the bar was played, in the take.
    pub time: f64,
    /// The bar.
    pub bar: u32,
    /// Which time through the bar, where it is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// The player's, in quarters a minute.
    pub tempo: f64,
    /// The reference's, if it gives one.
    pub written: Option<f64>,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// One wrong note that came again and again, in whatever octave.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Pattern {
    /// The written note, such as `F#`. Null where only the octave was wrong.
    pub expected: Option<String>,
    /// What was played for it, with any transposition undone.
    pub played: Option<String>,
    /// How often.
    pub count: usize,
    /// The bars in which it happened.
    pub bars: Vec<u32>,
    /// For people, such as "F for F# 7 times: check the key signature". The wording may change.
    pub message: String,
    /// The movement of each of `bars`, where the numbers start again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub movements: Vec<u32>,
}

/// Bars that are worth practising.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Advice {
    /// The first bar.
    pub bar: u32,
    /// The last bar.
    pub to_bar: u32,
    /// For people, such as "2 wrong notes, 1 hesitation". The wording may change.
    pub message: String,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}
