//! Grades a music performance against its score: the accuracy, the wrong, missed and extra notes,
//! rhythm, and what to practise.
//!
//! # Grading files
//!
//! A [`Reference`] is the piece as written, in MIDI or MusicXML. A [`Performance`] is what was
//! played, as MIDI or as a recording. [`grade`] gives a [`Report`], which is plain data and
//! serialises to the JSON of the `notegrade` program.
//!
//! ```
//! use notegrade::{Op, Options, Performance, Reference};
//!
//! let piece = Reference::open("samples/minuet.musicxml")?;
//! let take = Performance::open("samples/minuet-take.mid")?;
//! let mut options = Options::default();
//! options.bars = vec![1..=8];
//! options.parts = vec!["right".to_owned()];
//!
//! let report = notegrade::grade(&piece, &take, &options)?;
//! assert_eq!(report.figures.accuracy, 0.9375);
//! let wrong = report.notes.iter().filter(|note| note.op == Op::Replacement);
//! assert_eq!(wrong.map(|note| note.bar).collect::<Vec<_>>(), [3, 7]);
//! # Ok::<(), notegrade::Error>(())
//! ```
//!
//! # Grading notes in memory
//!
//! Written notes are in [`Quarters`] and played ones in [`Seconds`]. The tempo is the player's own.
//!
//! ```
//! use notegrade::{Options, Performance, Pitch, PlayedNote, Quarters, Reference, Seconds, WrittenNote};
//!
//! let key = |number| Pitch::new(number).unwrap();
//! let written = [(60, 0.0), (62, 1.0), (64, 2.0), (65, 3.0)]
//!     .map(|(number, at)| WrittenNote::new(key(number), Quarters(at), Quarters(1.0)));
//! let played = [(60, 0.0), (62, 0.7), (63, 1.4), (65, 2.1)]
//!     .map(|(number, at)| PlayedNote::new(key(number), Seconds(at), Seconds(0.6)));
//!
//! let piece = Reference::from_notes(written, (4, 4))?;
//! let take = Performance::from_notes(played)?;
//! let report = notegrade::grade(&piece, &take, &Options::default())?;
//! assert_eq!(report.figures.accuracy, 0.75);
//! assert_eq!(report.notes[2].played.as_ref().unwrap().name, "Eb4");
//! # Ok::<(), notegrade::Error>(())
//! ```
//!
//! # Aligning your own type
//!
//! The [`edit`] module is the string-edit engine, which takes any item and any costs.
//!
//! ```
//! use notegrade::edit::{self, Edit};
//!
//! #[derive(PartialEq, Eq, Hash)]
//! enum Step { Left, Right, Hop }
//!
//! let script = edit::align(&[Step::Left, Step::Hop, Step::Right], &[Step::Left, Step::Right]);
//! assert_eq!(script.cost, 1);
//! assert_eq!(script.edits[1], Edit::Delete(1));
//! ```
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | none | reading, grading and the engine |
//! | `audio` | takes that are recordings: sound files, films, any reader that seeks, and samples in memory |
//! | `render` | the `render` module: charts, the marked score, the HTML report and the exports |
//! | `app` | what the practice app works out, for notegrade's own back ends, with `audio` and `render`. It compiles for WebAssembly |
//! | `batch` | the `batch` module, which grades a whole class, with `app` |
//! | `serve` | the `serve` module: the practice app, with `batch` |
//! | `cli` (default) | the `notegrade` program, with all of the above |

mod align;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod app;
mod base;
#[cfg(feature = "batch")]
pub mod batch;
pub mod edit;
#[cfg(feature = "render")]
mod engrave;
mod grade;
#[cfg(feature = "serve")]
mod history;
#[cfg(feature = "audio")]
mod listen;
mod music;
#[cfg(feature = "render")]
mod notate;
mod read;
#[cfg(feature = "render")]
pub mod render;
mod rules;
#[cfg(feature = "serve")]
pub mod serve;
#[cfg(feature = "audio")]
mod sound;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use base::{Error, ErrorKind, Warning, WarningCode};
pub use grade::{
    Advice, Attempt, BarFigures, Counts, Event, EventKind, ExpectedSide, Figures, GradedNote, Habit,
    HabitKind, Passage, Pattern, PlayedSide, Recording, RepeatChoice, Report, Shortfall, ShortfallKind,
    TempoPoint, TimingFault, TimingKind, TouchFault, TouchKind, Trend, TuningFault, TuningFaultKind,
    UnplayedPassage, grade,
};
pub use music::{
    Instrument, Movement, Original, Performance, Pitch, PlayedNote, Quarters, Reference, RepeatKind, Seconds,
};
pub use read::WrittenNote;
pub use rules::{MarkWeights, Method, Op, Options, Repeats, Retries, TargetTempo, Transpose};
