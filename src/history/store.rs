//! Finding and renaming what the history holds.

use std::path::{Path, PathBuf};

use rusqlite::Row;

use super::columns;
use super::database::Database;
use super::error::HistoryError;
use super::folder::{Folder, Incoming};
use super::records::{self, find, rows};
use crate::app::{Id, Kind, ListedPiece, Record, StoredFile, Work};

pub(crate) struct History {
    pub(super) database: Database,
    pub(super) folder: Folder,
}

impl History {
    pub fn root(&self) -> &Path {
        self.folder.root()
    }

    pub fn incoming(&self) -> Result<Incoming, HistoryError> {
        Ok(self.folder.incoming()?)
    }

    /// Where a piece's, a take's or a class's original file is.
    pub fn file(&self, id: &Id) -> PathBuf {
        self.folder.file(id)
    }

    /// Whether an original is missing or empty, as no file that was kept ever is.
    pub fn is_lost(&self, id: &Id) -> bool {
        let length = self.file(id).metadata().map(|file| file.len());
        length.map_or_else(|error| error.kind() == std::io::ErrorKind::NotFound, |length| length == 0)
    }

    /// The folder of a class's results, once they are complete.
    pub fn class_results(&self, id: &Id) -> Option<PathBuf> {
        Some(self.folder.class_results(id)).filter(|folder| folder.is_dir())
    }

    pub fn stored(&self, kind: Kind, id: &Id) -> Result<StoredFile, HistoryError> {
        self.database.read(|connection| find(connection, (kind, id), columns::stored_file))
    }

    /// A take or a class.
    pub fn work(&self, kind: Kind, id: &Id) -> Result<Work, HistoryError> {
        self.database.read(|connection| find(connection, (kind, id), columns::work))
    }

    /// A piece's takes or classes, the earliest first.
    pub fn works(&self, kind: Kind, piece: &Id) -> Result<Vec<Work>, HistoryError> {
        let query = format!("SELECT * FROM {} WHERE piece = ? ORDER BY time, rowid", kind.plural());
        self.database.read(|connection| {
            find(connection, (Kind::Piece, piece), |_| Ok(()))?;
            rows(connection, &query, [piece], columns::work)
        })
    }

    /// The most recently used first.
    pub fn pieces(&self) -> Result<Vec<ListedPiece>, HistoryError> {
        let query = "SELECT pieces.*, count(takes.id) AS takes, max(takes.time) AS played
                     FROM pieces LEFT JOIN takes ON takes.piece = pieces.id GROUP BY pieces.id
                     ORDER BY max(pieces.time, coalesce(played, 0)) DESC, pieces.rowid DESC";
        let read = |row: &Row| {
            Ok(ListedPiece {
                stored: columns::stored_file(row)?,
                takes: row.get("takes")?,
                played: row.get("played")?,
            })
        };
        self.database.read(|connection| rows(connection, query, [], read))
    }

    /// The pieces first, and each kind in the order of adding.
    pub fn records(&self) -> Result<Vec<Record>, HistoryError> {
        self.database.read(records::all)
    }

    /// Stores the name and the time that `change` gives, unless it fails.
    pub fn rename<E>(
        &self,
        kind: Kind,
        id: &Id,
        change: impl FnOnce(StoredFile) -> Result<StoredFile, E>,
    ) -> Result<Result<StoredFile, E>, HistoryError> {
        let changed = self.database.write(|connection| {
            let record = find(connection, (kind, id), |row| columns::record(kind, row))?;
            let changed = change(record.stored.clone());
            if let Ok(stored) = &changed {
                let is_guessed = record.is_guessed && stored.name == record.stored.name;
                records::put(connection, &Record { stored: stored.clone(), is_guessed, ..record })?;
            }
            Ok(changed)
        });
        self.relabel([id]);
        changed
    }

    /// Makes these labels agree with their rows. One that cannot be written now is at the next start.
    pub(super) fn relabel<'a>(&self, ids: impl IntoIterator<Item = &'a Id>) {
        // While it is read, no server can change or delete a row.
        let _ = self.database.read(|connection| {
            for id in ids {
                let record = records::any(connection, id)?;
                if let Some(record) = record.filter(|record| self.folder.label(id).as_ref() != Some(record)) {
                    let _ = self.folder.write_label(&record);
                }
            }
            Ok(())
        });
    }
}
