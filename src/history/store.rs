//! Adding, finding, renaming and deleting what the history holds.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, OptionalExtension, Params, Row, params};

use super::columns;
use super::database::Database;
use super::error::HistoryError;
use super::folder::{Folder, Incoming, create_private};
use crate::app::{Id, Kind, ListedPiece, StoredFile, Task, Work};

pub(super) const DATABASE: &str = "history.sqlite";

pub(crate) struct History {
    pub(super) database: Database,
    folder: Folder,
}

/// A file that has been received whole, and is to be kept.
pub(crate) struct Upload {
    pub file: Incoming,
    pub name: String,
    pub file_name: String,
    /// Milliseconds since 1970.
    pub time: i64,
}

pub(super) fn rows<T>(
    connection: &Connection,
    query: &str,
    params: impl Params,
    read: impl FnMut(&Row) -> rusqlite::Result<T>,
) -> Result<Vec<T>, HistoryError> {
    Ok(connection.prepare(query)?.query_map(params, read)?.collect::<Result<_, _>>()?)
}

pub(super) fn find<T>(
    connection: &Connection,
    (kind, id): (Kind, &Id),
    read: impl FnOnce(&Row) -> rusqlite::Result<T>,
) -> Result<T, HistoryError> {
    let query = format!("SELECT * FROM {} WHERE id = ?", kind.plural());
    connection.query_row(&query, [id], read).optional()?.ok_or(HistoryError::Missing(kind))
}

impl History {
    /// Opens the history in a folder, or starts one. One that cannot be used is left untouched.
    pub fn open(root: &Path) -> Result<Self, HistoryError> {
        let root = std::path::absolute(root)?;
        create_private(&root)?;
        let history = Self { database: Database::open(&root.join(DATABASE))?, folder: Folder::open(root)? };
        history.remove_discarded();
        history.folder.fill_reserve();
        Ok(history)
    }

    pub fn incoming(&self) -> Result<Incoming, HistoryError> {
        Ok(self.folder.incoming()?)
    }

    /// Where a piece's, a take's or a class's original file is.
    pub fn file(&self, id: &Id) -> PathBuf {
        self.folder.file(id)
    }

    /// The folder of a class's results, once they are complete.
    pub fn class_results(&self, id: &Id) -> Option<PathBuf> {
        Some(self.folder.class_results(id)).filter(|folder| folder.is_dir())
    }

    pub fn keep_class_results(&self, id: &Id, results: &Incoming) -> Result<(), HistoryError> {
        self.folder.keep_class_results(id, results)?;
        // The class may have been deleted while it was graded.
        let found = self.stored(Kind::Class, id);
        if found == Err(HistoryError::Missing(Kind::Class)) {
            self.folder.remove(id)?;
        }
        found.map(drop)
    }

    pub fn add_piece(&self, piece: &Upload) -> Result<Id, HistoryError> {
        self.add(Kind::Piece, &piece.file, |connection, id| {
            let values = params![id, piece.name, piece.file_name, piece.time];
            connection
                .execute("INSERT INTO pieces (id, name, file_name, time) VALUES (?, ?, ?, ?)", values)?;
            Ok(id.clone())
        })
    }

    /// Adds a take or a class. If the piece has one with this `key` already, that one's id is given.
    pub fn add_work(
        &self,
        kind: Kind,
        work: &Upload,
        (piece, task): (&Id, &Task),
        key: Option<&str>,
    ) -> Result<Id, HistoryError> {
        let table = kind.plural();
        self.add(kind, &work.file, |connection, id| {
            find(connection, (Kind::Piece, piece), |_| Ok(()))?;
            let earlier = format!("SELECT id FROM {table} WHERE piece = ? AND key = ?");
            if let Some(id) = connection.query_row(&earlier, params![piece, key], |row| row.get(0)).optional()? {
                return Ok(id);
            }
            connection.execute(
                &format!(
                    "INSERT INTO {table} (id, name, file_name, time, piece, task, key) VALUES (?, ?, ?, ?, ?, ?, ?)"
                ),
                params![id, work.name, work.file_name, work.time, piece, task, key],
            )?;
            Ok(id.clone())
        })
    }

    fn add(
        &self,
        kind: Kind,
        file: &Incoming,
        insert: impl FnOnce(&Connection, &Id) -> Result<Id, HistoryError>,
    ) -> Result<Id, HistoryError> {
        self.folder.keep_file(file)?;
        let added = self.database.write(|connection| insert(connection, file.id()));
        // A commit that reports failure may have happened, so the file goes only if its row is not there.
        if added.as_ref() != Ok(file.id()) && self.stored(kind, file.id()) == Err(HistoryError::Missing(kind))
        {
            let _ = self.folder.remove(file.id());
        }
        added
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

    /// Stores the name and the time that `change` gives, unless it fails.
    pub fn rename<E>(
        &self,
        kind: Kind,
        id: &Id,
        change: impl FnOnce(StoredFile) -> Result<StoredFile, E>,
    ) -> Result<Result<StoredFile, E>, HistoryError> {
        self.database.write(|connection| {
            let changed = change(find(connection, (kind, id), columns::stored_file)?);
            if let Ok(stored) = &changed {
                let update = format!("UPDATE {} SET name = ?, time = ? WHERE id = ?", kind.plural());
                connection.execute(&update, params![stored.name, stored.time, id])?;
            }
            Ok(changed)
        })
    }

    /// A piece takes its takes and classes with it.
    pub fn delete(&self, kind: Kind, id: &Id) -> Result<(), HistoryError> {
        let delete = || self.change(kind, &format!("DELETE FROM {} WHERE id = ?", kind.plural()), [id]);
        let mut deleted = delete();
        if deleted == Err(HistoryError::Full) && self.folder.spend_reserve().is_ok() {
            deleted = delete();
        }
        self.remove_discarded();
        self.folder.fill_reserve();
        deleted
    }

    fn change(&self, kind: Kind, statement: &str, params: impl Params) -> Result<(), HistoryError> {
        let changed = self.database.write(|connection| Ok(connection.execute(statement, params)?))?;
        if changed > 0 { Ok(()) } else { Err(HistoryError::Missing(kind)) }
    }

    /// Whatever cannot be removed now stays listed for the next time.
    fn remove_discarded(&self) {
        let listed =
            |connection: &Connection| rows(connection, "SELECT id FROM discarded", [], |row| row.get(0));
        let mut removed: Vec<Id> = self.database.read(listed).unwrap_or_default();
        removed.retain(|id| self.folder.remove(id).is_ok());
        if !removed.is_empty() {
            let _ = self.database.write(|connection| {
                let forget = |id| connection.execute("DELETE FROM discarded WHERE id = ?", [id]).map(drop);
                Ok(removed.iter().try_for_each(forget)?)
            });
        }
    }
}
