//! All that the practice app works out, as bytes in and data out.
//!
//! Nothing here opens a socket or a file, starts a thread, or reads a clock or a source of randomness.
//! A back end brings those: it keeps the files and the records, and calls [`Piece`] for the rest.
//! `assets/` is the one front end, and the types that are serialised here are the ones it reads.
//!
//! This module is for notegrade's own back ends, and may change in any release.
//!
//! ```
//! use std::io::Cursor;
//!
//! use notegrade::Performance;
//! use notegrade::app::{Piece, Task};
//!
//! let piece = Piece::read("minuet.musicxml", Cursor::new(std::fs::read("samples/minuet.musicxml")?))?;
//! let take = Performance::from_reader("take.mid", Cursor::new(std::fs::read("samples/minuet-take.mid")?))?;
//! assert!(piece.grade(&take, &Task::default())?.report.contains("\"accuracy\""));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod assets;
pub mod backup;
pub(crate) mod class;
mod drawing;
mod failure;
mod following;
mod guide;
mod id;
mod outline;
mod parameters;
mod piece;
mod progress;
mod records;
mod roll;
#[cfg(all(test, feature = "cli"))]
pub(crate) mod schema;
mod sound_follower;
mod take;
mod task;

pub use class::run::Progress as ClassProgress;
pub use class::submissions::ClassZip;
pub use class::{Scratch, ScratchSpace};
pub use drawing::{Drawing, Layout};
pub use failure::{Failure, catching_panics, fault_in, is_about_the_file, unreadable_request};
pub use following::{FollowRequest, Follower, Following, PlayedSoFar};
pub use guide::Guide;
pub use id::Id;
pub use outline::Outline;
pub use parameters::Parameters;
pub use piece::Piece;
pub use progress::Progress;
pub use records::{
    Added, ClassDetails, ClassStatus, Kind, ListedPiece, Names, PieceDetails, Record, Rename, StoredFile,
    StoredResult, Work,
};
pub use sound_follower::{SoundFollower, Whereabouts};
pub use take::{FirstReport, GRADER, GradedTake, StoredReport, is_recording};
pub use task::Task;
