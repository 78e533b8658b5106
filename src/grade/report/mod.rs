//! The report: plain data, which is also the JSON format.

mod findings;
mod manner;
mod notes;
#[cfg(feature = "render")]
mod places;
mod practice;
mod recording;
mod shortfall;

pub use findings::{
    Advice, BarFigures, Event, EventKind, Pattern, RepeatChoice, TempoPoint, TimingFault, TimingKind,
    UnplayedPassage,
};
pub use manner::{Habit, HabitKind, TouchFault, TouchKind};
pub use notes::{Counts, ExpectedSide, GradedNote, PlayedSide};
pub use practice::{Attempt, Passage, Trend};
pub use recording::{Recording, TuningFault, TuningFaultKind};
pub use shortfall::{Shortfall, ShortfallKind};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use crate::base::Warning;
use crate::music::{Movement, Original};
use crate::rules::{MarkWeights, Method, Options};

/// The version of every JSON document that this crate writes. Within it, fields are only added.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// Everything that was found about one take. It serialises to the JSON of `notegrade grade`.
///
/// Figures run from 0 to 1, and times are seconds from the start of a note's own file. Both are
/// rounded to four places. Bars have their printed numbers. The reference's clock runs at its
/// written tempo, or else at 120 quarters a minute, through the repeats that were taken.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Report {
    /// The version of this format, which is 1.
    #[serde(deserialize_with = "known_version")]
    pub format_version: u32,
    /// The reference's path or name, as it was given. Empty for notes from memory.
    pub reference: String,
    /// The same for the take.
    pub performance: String,
    /// The piece's title, if its file gives one.
    pub title: Option<String>,
    /// The recording that the notes were heard from. Null for MIDI.
    #[serde(default)]
    pub recording: Option<Recording>,
    /// How the notes were aligned.
    pub method: Method,
    /// The first and last bar of each stretch that was assigned. Empty means all.
    pub assigned_bars: Vec<[u32; 2]>,
    /// The names of the parts that were assigned, or found to be the player's. Empty means all but drums.
    pub assigned_parts: Vec<String>,
    /// The movement that was assigned, or found to be the one whose bars were played. Null for all.
    #[serde(default)]
    pub assigned_movement: Option<u32>,
    /// The piece's movements or variations. Empty where its bars' numbers never start again.
    #[serde(default)]
    pub movements: Vec<Movement>,
    /// The figures and counts, which stand at the top level of the JSON.
    #[serde(flatten)]
    pub figures: Figures,
    /// The reference's tempo over what was played, in quarters a minute, if it gives one.
    pub written_tempo: Option<f64>,
    /// The tempo that was set, in quarters a minute. Null if none was, or if it is the written one
    /// and nothing could be timed.
    #[serde(default)]
    pub target_tempo: Option<f64>,
    /// What was set and not done. Each lowers `rating`.
    #[serde(default)]
    pub unmet: Vec<Shortfall>,
    /// The weights that made the overall mark.
    pub weights: MarkWeights,
    /// The settings that made this report, as they were given. Null in reports of release 1.0.
    #[serde(default)]
    pub options: Option<Options>,
    /// Every assigned reference note and every played note once, in the order of the piece.
    pub notes: Vec<GradedNote>,
    /// Restarts, skips and hesitations, in the order that they happened.
    pub events: Vec<Event>,
    /// Each stretch that was played without a jump, in order of time.
    #[serde(default)]
    pub attempts: Vec<Attempt>,
    /// Where the time went, in the order of the bars. Empty unless some bar was played again.
    #[serde(default)]
    pub passages: Vec<Passage>,
    /// Each assigned bar that has notes, and each pass through a repeated one.
    pub bars: Vec<BarFigures>,
    /// The passages and hands that were left out altogether.
    pub unplayed: Vec<UnplayedPassage>,
    /// The score's repeats, and whether each was taken.
    pub repeats: Vec<RepeatChoice>,
    /// Notes that came clearly early or late, other than by a habit.
    pub timing: Vec<TimingFault>,
    /// The tempo through the take.
    pub tempo_curve: Vec<TempoPoint>,
    /// Wrong notes that came again and again, the most frequent first.
    pub patterns: Vec<Pattern>,
    /// Faults of rhythm and touch that are made most of the time, those of rhythm first.
    #[serde(default)]
    pub habits: Vec<Habit>,
    /// Where the loudness or the lengths of the notes were not as written, in the order of the piece.
    #[serde(default)]
    pub touch: Vec<TouchFault>,
    /// What was out of tune in a recording of one line, the worst first.
    #[serde(default)]
    pub tuning_faults: Vec<TuningFault>,
    /// The bars most worth practising, the worst first.
    pub practise: Vec<Advice>,
    /// What was repaired, set aside or assumed.
    pub warnings: Vec<Warning>,
    /// The reference's file in base64, gzipped first unless it is MIDI or a zip. The score is engraved
    /// from it. Null for notes from memory.
    #[serde(default)]
    #[cfg_attr(test, schemars(with = "Option<String>"))]
    pub notation: Option<Original>,
}

/// A later format may mean something else by the same fields.
pub(super) fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        version @ ..=FORMAT_VERSION => Ok(version),
        version => Err(D::Error::custom(format!(
            "the report is of format version {version}; open it with a newer notegrade"
        ))),
    }
}

#[cfg(feature = "render")]
impl Report {
    pub(crate) fn is_wrong_piece(&self) -> bool {
        self.warnings.iter().any(|warning| warning.code == crate::base::WarningCode::WrongPiece)
    }

    pub(crate) fn is_assigned(&self, bar: crate::music::BarNumber) -> bool {
        bar.is_within(self.assigned_movement, &self.assigned_bars)
    }

    pub(crate) fn has_all_bars(&self) -> bool {
        self.assigned_bars.is_empty() && self.assigned_movement.is_none()
    }

    /// The name of a played note in the written key. An older report has only its key to go by.
    pub(crate) fn played_name<'a>(&self, played: &'a PlayedSide) -> std::borrow::Cow<'a, str> {
        use crate::music::{Key, Pitch};
        let shift = self.figures.transposition;
        let lowered = Pitch::new(played.pitch).and_then(|key| key.shifted(shift.checked_neg()?));
        match (&played.name_in_written_key, lowered.filter(|_| shift != 0)) {
            (Some(name), _) => name.into(),
            (None, Some(key)) => key.name(Key::default().spell(key)).into(),
            (None, None) => played.name.as_str().into(),
        }
    }

    /// Seconds on the reference's clock to a second of the take.
    pub(crate) fn speed(&self) -> f64 {
        self.figures
            .tempo
            .map_or(1.0, |tempo| tempo / self.written_tempo.unwrap_or(crate::music::DEFAULT_TEMPO))
    }
}

/// A take in numbers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Figures {
    /// The headline: matches / (matches + distance).
    pub accuracy: f64,
    /// The accuracy with unplayed notes left out.
    pub accuracy_where_played: f64,
    /// The share of the reference's notes that are not unplayed.
    pub coverage: f64,
    /// Replacements + insertions + deletions + unplayed: the unit-cost edit distance, where the
    /// default method lets only notes at the same place in the piece pair.
    pub distance: usize,
    /// How well the notes keep their written proportions. Null where too few notes match.
    pub rhythm: Option<f64>,
    /// How well a voice or a line is in tune with its own tuning. Null for MIDI and piano.
    #[serde(default)]
    pub intonation: Option<f64>,
    /// How well the loudness follows the score's marks, within the player's own range. Null where
    /// there are no marks, or the take does not show its loudness.
    #[serde(default)]
    pub dynamics: Option<f64>,
    /// How well the notes' lengths follow what is written, the pedal allowed for. Null where the
    /// lengths are unknown.
    #[serde(default)]
    pub articulation: Option<f64>,
    /// How free the take is of restarts, skips and hesitations. A drill is none of them.
    pub fluency: f64,
    /// The blend of accuracy, rhythm and fluency, for a gradebook.
    pub overall: f64,
    /// From 1 to 5: roughly the mark that a teacher would give. Null only in a report of release 1.0.
    #[serde(default)]
    pub rating: Option<f64>,
    /// The player's own tempo, in quarters a minute. Null where too few notes match.
    pub tempo: Option<f64>,
    /// Semitones by which the take lies above the reference.
    pub transposition: i32,
    /// How many notes there are of each kind.
    pub counts: Counts,
}
