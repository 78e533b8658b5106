//! Pieces and takes on disk: a SQLite database, and the original files beside it.
//!
//! A file is flushed to its place before the row that names it is committed, and removed only after
//! that row has gone. So whenever the program is stopped, every row has its file. Each file also has
//! a label, which repeats its row, so that the database can be rebuilt.

mod add;
mod columns;
mod database;
mod delete;
mod error;
mod folder;
mod open;
mod packed;
mod random;
mod rebuild;
mod records;
mod restore;
mod results;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use add::Upload;
pub(crate) use error::HistoryError;
pub(crate) use random::random_hex;
pub(crate) use rebuild::{Loss, Repair, Stray};
pub(crate) use store::History;
