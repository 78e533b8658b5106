//! Pieces and takes on disk: a SQLite database, and the original files beside it.
//!
//! A file is flushed to its place before the row that names it is committed, and removed only after
//! that row has gone. So whenever the program is stopped, every row has its file.

mod database;
mod entry;
mod fault;
mod folder;
mod id;
mod results;
mod store;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use entry::{Entry, Kind, Work};
pub(crate) use fault::Fault;
pub(crate) use id::{Id, random_hex};
pub(crate) use results::Graded;
pub(crate) use store::{Arrival, History};
pub(crate) use task::Task;
