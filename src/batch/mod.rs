//! A class at once: finding the submissions, matching each to its piece, and spotting copies.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use notegrade::batch::{Batch, Submissions};
//! use notegrade::{Options, Reference};
//!
//! let pieces = [Reference::open("samples/minuet.musicxml")?];
//! let submissions = Submissions::find(["samples/class"])?;
//! let batch = Batch::new(&pieces, &Options::default())?;
//! let gradebook = batch.grade(&submissions, |progress| {
//!     eprintln!("{} of {}: {}", progress.done, progress.total, progress.student);
//!     ControlFlow::Continue(())
//! })?;
//!
//! assert_eq!(gradebook.submissions[0].student, "student-1");
//! gradebook.write_csv(std::io::stdout(), false)?;
//! assert!(notegrade::render::class_html(&gradebook)?.contains("student-6"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Batch::grade_into`] also writes the gradebook, the class page and each student's page to a folder.

mod changeover;
mod folder;
mod pieces;
mod results;
mod run;
mod submissions;
mod threads;

pub use crate::app::class::run::Progress;
pub use crate::grade::gradebook::{Flag, FlagCode, Gradebook, Row, Status};
pub use pieces::read_pieces;
#[cfg(feature = "serve")]
pub(crate) use results::listed_reports;
pub use run::{Batch, Results};
pub use submissions::Submissions;
