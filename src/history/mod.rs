//! Pieces and takes on disk: a SQLite database, and the original files beside it.
//!
//! A file is flushed to its place before the row that names it is committed, and removed only after
//! that row has gone. So whenever the program is stopped, every row has its file.

mod columns;
mod database;
mod error;
mod folder;
mod random;
mod results;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use error::HistoryError;
pub(crate) use random::random_hex;
pub(crate) use store::{History, Upload};
