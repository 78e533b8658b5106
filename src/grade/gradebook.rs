//! A class's results as plain data, which is also the JSON format.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::report::{Counts, FORMAT_VERSION, Figures, Habit, Report, ShortfallKind, known_version};
use crate::base::{Error, ErrorKind, Remedy, Warning, WarningCode};
use crate::music::{BarNumber, Instrument, Original};

/// A class's results. It serialises to the JSON of `notegrade batch`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Gradebook {
    /// The version of this format, which is 1.
    #[serde(deserialize_with = "known_version")]
    pub format_version: u32,
    /// Sorted by path.
    pub submissions: Vec<Row>,
    /// The name of the piece, or of the folder of pieces.
    #[serde(skip)]
    pub(crate) title: String,
}

/// One submission. If it could not be graded, its figures are null.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Row {
    /// From the name of the file or its folder.
    pub student: String,
    /// Its path, through the zip if it was in one.
    pub file: String,
    /// The path of the reference that it was graded against.
    pub piece: Option<String>,
    /// Whether it was graded.
    pub status: Status,
    /// Why not, and what to do about it.
    pub error: Option<String>,
    /// The kind of that error, for programs.
    pub error_code: Option<ErrorKind>,
    /// That error without its next step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error_cause: Option<String>,
    /// Its next step, where that depends on the front end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error_remedy: Option<Remedy>,
    /// As in a take's report.
    pub accuracy: Option<f64>,
    /// As in a take's report.
    pub accuracy_where_played: Option<f64>,
    /// As in a take's report.
    pub coverage: Option<f64>,
    /// As in a take's report.
    pub distance: Option<usize>,
    /// As in a take's report.
    pub rhythm: Option<f64>,
    /// As in a take's report.
    pub fluency: Option<f64>,
    /// As in a take's report.
    pub overall: Option<f64>,
    /// As in a take's report.
    pub tempo: Option<f64>,
    /// As in a take's report.
    pub transposition: Option<i32>,
    /// As in a take's report.
    pub counts: Option<Counts>,
    /// What a recording was heard as. Null for MIDI.
    pub instrument: Option<Instrument>,
    /// As in a take's report.
    pub intonation: Option<f64>,
    /// As in a take's report.
    pub dynamics: Option<f64>,
    /// As in a take's report.
    pub articulation: Option<f64>,
    /// As in a take's report.
    pub rating: Option<f64>,
    /// As in a take's report.
    #[serde(default)]
    pub habits: Vec<Habit>,
    /// What the teacher should look into.
    pub flags: Vec<Flag>,
    /// The warnings about the take, except `wrong-piece`, which is a flag.
    pub warnings: Vec<Warning>,
    /// By printed number, with its passes together: each bar's accuracy where it was played.
    #[serde(skip)]
    pub(crate) bars: Vec<(BarNumber, Option<f32>)>,
    /// The written notes that were wrong or missed.
    #[serde(skip)]
    pub(crate) missed: Vec<MissedNote>,
    /// The piece's file, for the class page's score.
    #[serde(skip)]
    pub(crate) notation: Option<Original>,
    /// Another row has the same student's name, so only the file tells them apart.
    #[serde(skip)]
    pub(crate) has_namesake: bool,
    /// Its path from the submissions' folder, which tells nothing of the teacher's machine.
    #[serde(skip)]
    pub(crate) short_file: String,
    /// Where its report's page lies, from the class page, if one was written.
    #[serde(skip)]
    pub(crate) page: Option<String>,
}

/// Whether a submission was graded.
#[derive(Debug, Serialize, Deserialize, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It has figures.
    Graded,
    /// It has an error instead.
    #[default]
    Error,
}

/// A doubt about a submission, or something that was set and not done.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Flag {
    /// Its kind, for programs.
    pub code: FlagCode,
    /// The evidence, for people. The wording may change.
    pub message: String,
    /// The same with a short path, where it names a file.
    #[serde(skip)]
    pub(crate) short_message: Option<String>,
}

/// The kinds of flag.
#[derive(Debug, Serialize, Deserialize, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FlagCode {
    /// It looks like the same recording as another.
    Duplicate,
    /// It looks like the reference file itself.
    CopyOfReference,
    /// It does not look like the piece.
    WrongPiece,
    /// It is more than a tenth from the tempo that was set.
    Tempo,
    /// It is not in the key that was set.
    Key,
    /// A long rest was miscounted.
    Rest,
    /// Another hand or part was played instead of the one that was set.
    OtherPart,
    /// Other bars were played instead of those that were set.
    OtherBars,
}

impl FlagCode {
    fn of(kind: ShortfallKind) -> Self {
        match kind {
            ShortfallKind::Tempo => Self::Tempo,
            ShortfallKind::Key => Self::Key,
            ShortfallKind::Rest => Self::Rest,
            ShortfallKind::OtherPart => Self::OtherPart,
            ShortfallKind::OtherBars => Self::OtherBars,
        }
    }
}

impl Flag {
    pub(crate) fn new(code: FlagCode, message: String) -> Self {
        Self { code, message, short_message: None }
    }
}

impl Gradebook {
    pub(crate) fn new(title: String, mut submissions: Vec<Row>) -> Self {
        let mut rows_named = HashMap::new();
        submissions.iter().for_each(|row| *rows_named.entry(row.student.clone()).or_insert(0) += 1);
        submissions.iter_mut().for_each(|row| row.has_namesake = rows_named[&row.student] > 1);
        Self { format_version: FORMAT_VERSION, submissions, title }
    }

    /// The accuracy of every graded take of the right piece, from low to high.
    pub(crate) fn accuracies(&self) -> Vec<f64> {
        let mut accuracies: Vec<f64> = self
            .submissions
            .iter()
            .filter(|row| !row.is_wrong_piece())
            .filter_map(|row| row.accuracy)
            .collect();
        accuracies.sort_by(f64::total_cmp);
        accuracies
    }

    pub(crate) fn failures(&self) -> usize {
        self.submissions.iter().filter(|row| row.error.is_some()).count()
    }

    pub(crate) fn flagged(&self) -> usize {
        self.submissions.iter().filter(|row| !row.flags.is_empty()).count()
    }

    pub(crate) fn has_intonation(&self) -> bool {
        self.submissions.iter().any(|row| row.intonation.is_some())
    }

    pub(crate) fn has_dynamics(&self) -> bool {
        self.submissions.iter().any(|row| row.dynamics.is_some())
    }

    pub(crate) fn has_articulation(&self) -> bool {
        self.submissions.iter().any(|row| row.articulation.is_some())
    }

    pub(crate) fn has_recordings(&self) -> bool {
        self.submissions.iter().any(|row| row.instrument.is_some())
    }

    pub(crate) fn has_several_pieces(&self) -> bool {
        let mut pieces = self.submissions.iter().filter_map(|row| row.piece.as_ref());
        pieces.next().is_some_and(|first| pieces.any(|piece| piece != first))
    }
}

impl Row {
    /// This row, which has only its names and warnings yet, with an error.
    pub(crate) fn failed(self, error: &Error) -> Self {
        let message = format!("{}; {}", error.cause(), error.next_step());
        Self {
            error: Some(message),
            error_code: Some(error.kind()),
            error_cause: Some(error.cause().to_owned()),
            error_remedy: error.remedy().cloned(),
            ..self
        }
    }

    /// The same with a report. `is_choice` says that the piece was only the nearest of several.
    pub(crate) fn graded(self, report: &Report, is_choice: bool) -> Self {
        let Figures {
            accuracy,
            accuracy_where_played,
            coverage,
            distance,
            rhythm,
            intonation,
            dynamics,
            articulation,
            rating,
            fluency,
            overall,
            tempo,
            transposition,
            counts,
        } = report.figures;
        let message =
            if is_choice { "does not look like any of the pieces" } else { "does not look like the piece" };
        let wrong_piece =
            report.is_wrong_piece().then(|| Flag::new(FlagCode::WrongPiece, message.to_owned()));
        let unmet =
            report.unmet.iter().map(|unmet| Flag::new(FlagCode::of(unmet.kind), unmet.message.clone()));
        let warnings = report.warnings.iter().filter(|warning| warning.code != WarningCode::WrongPiece);
        Self {
            piece: (!is_choice || !report.is_wrong_piece()).then(|| report.reference.clone()),
            status: Status::Graded,
            accuracy: Some(accuracy),
            accuracy_where_played: Some(accuracy_where_played),
            coverage: Some(coverage),
            distance: Some(distance),
            rhythm,
            fluency: Some(fluency),
            overall: Some(overall),
            tempo,
            transposition: Some(transposition),
            counts: Some(counts),
            instrument: report.recording.map(|recording| recording.instrument),
            intonation,
            dynamics,
            articulation,
            rating,
            habits: report.habits.clone(),
            flags: wrong_piece.into_iter().chain(unmet).collect(),
            warnings: warnings
                .filter(|warning| warning.file.as_ref() == Some(&report.performance))
                .map(|warning| warning.in_file(""))
                .chain(self.warnings.iter().cloned())
                .collect(),
            bars: bars(report),
            missed: missed(report),
            notation: report.notation.clone(),
            ..self
        }
    }

    /// The figures that a table of the class shows: accuracy, rhythm, fluency, overall and coverage.
    pub(crate) fn shares(&self) -> [Option<f64>; 5] {
        [self.accuracy, self.rhythm, self.fluency, self.overall, self.coverage]
    }

    /// How many notes of a recording are doubtful.
    pub(crate) fn doubtful(&self) -> Option<usize> {
        self.instrument.and(self.counts).map(|counts| counts.doubtful)
    }

    pub(crate) fn is_wrong_piece(&self) -> bool {
        self.flags.iter().any(|flag| flag.code == FlagCode::WrongPiece)
    }
}

fn bars(report: &Report) -> Vec<(BarNumber, Option<f32>)> {
    let mut passes: Vec<_> = report.bars.iter().collect();
    passes.sort_by_key(|bar| bar.number());
    let together = passes.chunk_by(|a, b| a.number() == b.number()).map(|passes| {
        let (right, all) = passes
            .iter()
            .fold((0, 0), |(right, all), bar| (right + bar.matches, all + bar.matches + bar.mistakes));
        (passes[0].number(), (all > 0).then(|| right as f32 / all as f32))
    });
    together.collect()
}

/// A written note as a report has it. One of release 1.1 or before has no id.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MissedNote {
    pub id: Option<String>,
    /// In quarters from the start of the piece as written.
    pub at: f64,
    pub key: u8,
}

fn missed(report: &Report) -> Vec<MissedNote> {
    let mistakes = report.notes.iter().filter(|note| note.op.is_mistake() && !note.too_soft);
    let written = mistakes.filter_map(|note| Some((note.written_at, note.expected.as_ref()?)));
    written.map(|(at, note)| MissedNote { id: note.id.clone(), at, key: note.pitch }).collect()
}
