//! Adding files, so that a stop at any moment leaves either all of one or nothing of it.

use rusqlite::Connection;

use super::error::HistoryError;
use super::folder::Incoming;
use super::records::{self, find};
use super::store::History;
use crate::app::{Id, Kind, Record, StoredFile, Task};

/// A file that has been received whole, and is to be kept.
pub(crate) struct Upload {
    pub file: Incoming,
    pub name: String,
    pub file_name: String,
    /// Milliseconds since 1970.
    pub time: i64,
}

impl Upload {
    fn record(&self, kind: Kind) -> Record {
        let (id, name, file_name) = (self.file.id().clone(), self.name.clone(), self.file_name.clone());
        Record::new(kind, StoredFile { id, name, file_name, time: self.time }, None)
    }
}

impl History {
    pub fn add_piece(&self, piece: &Upload) -> Result<Id, HistoryError> {
        self.add(&piece.record(Kind::Piece), &piece.file)
    }

    /// Adds a take or a class. If the piece has one with this `key` already, that one's id is given.
    pub fn add_work(
        &self,
        kind: Kind,
        work: &Upload,
        (piece, task): (&Id, &Task),
        key: Option<&str>,
    ) -> Result<Id, HistoryError> {
        let (piece, task, key) = (Some(piece.clone()), task.clone(), key.map(str::to_owned));
        self.add(&Record { piece, task, key, ..work.record(kind) }, &work.file)
    }

    fn add(&self, record: &Record, file: &Incoming) -> Result<Id, HistoryError> {
        file.flush()?;
        self.write_with_files(&[&record.stored.id], |connection| {
            if let Some(earlier) = records::with_key(connection, record)? {
                return Ok(earlier);
            }
            records::put(connection, record)?;
            self.folder.put_file(&record.stored.id, file)?;
            Ok(record.stored.id.clone())
        })
    }

    /// A transaction in which `work` stores the records of these ids, and puts their files in place.
    pub(super) fn write_with_files<T>(
        &self,
        ids: &[&Id],
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        let written = self.database.write(|connection| {
            let done = work(connection)?;
            Ok(self.folder.flush_files().map(|()| done)?)
        });
        // A commit that reports failure may have happened, so only the rows can tell which files stay.
        self.relabel(ids.iter().copied());
        if written.is_ok() {
            ids.iter().for_each(|id| drop(self.folder.mark_finished(id)));
        } else {
            let _ = self.remove_unfinished();
        }
        written
    }

    /// Removes each file that was put in place by a transaction that never committed. No server is between
    /// the two while this one has the database to itself.
    pub(super) fn remove_unfinished(&self) -> Result<(), HistoryError> {
        self.database.write(|connection| {
            for id in self.folder.unfinished()? {
                if records::any(connection, &id)?.is_none() && self.folder.label(&id).is_none() {
                    self.folder.remove(&id)?;
                }
                self.folder.mark_finished(&id)?;
            }
            Ok(())
        })
    }

    pub fn keep_class_results(&self, id: &Id, results: &Incoming) -> Result<(), HistoryError> {
        results.flush()?;
        // The class may have been deleted while it was graded.
        self.database.write(|connection| {
            find(connection, (Kind::Class, id), |_| Ok(()))?;
            Ok(self.folder.put_class_results(id, results)?)
        })
    }
}
