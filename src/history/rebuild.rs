//! Getting a library back from its files, their labels, and whatever a damaged database still gives.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use rusqlite::{Connection, OpenFlags, Row};

use super::columns;
use super::database::Database;
use super::error::HistoryError;
use super::folder::Folder;
use super::records;
use super::results::{first_report, move_old_reports, put_first, unmoved_report};
use super::store::History;
use crate::app::{Id, Kind, Record, StoredFile, StoredReport};

/// A damaged database is kept under this and a number.
const DAMAGED: &str = "damaged-";

/// What had happened to the database.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Loss {
    /// Or it was empty.
    Missing,
    Damaged,
    /// It lacked files that have labels, as an older copy of it would.
    Incomplete,
}

/// What opening a history found and did.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Repair {
    pub loss: Option<Loss>,
    /// The earliest first.
    pub strays: Vec<Stray>,
}

/// An original with neither a row nor a label.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Stray {
    pub id: Id,
    /// When the file was written, in milliseconds since 1970.
    pub time: i64,
}

impl Stray {
    fn of(folder: &Folder, id: Id) -> Self {
        let written = folder.file(&id).metadata().and_then(|file| file.modified()).ok();
        let time = written.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Self { id, time: time.map_or(0, |time| time.as_millis() as i64) }
    }

    /// The record of a guess at what it is. `ending` is that of such a file's name.
    pub fn guessed(self, kind: Kind, piece: Option<Id>, ending: Option<&str>) -> Record {
        let name = format!("Unnamed {}", kind.noun());
        let file_name = ending.map_or_else(|| name.clone(), |ending| format!("{name}.{ending}"));
        let stored = StoredFile { id: self.id, name, file_name, time: self.time };
        Record { is_guessed: true, ..Record::new(kind, stored, piece) }
    }
}

/// Stores records that had been lost. A piece that one is of comes back with it, if need be unnamed.
fn put_back(connection: &Connection, folder: &Folder, mut lost: Vec<Record>) -> Result<(), HistoryError> {
    lost.sort_by_key(|record| (record.kind != Kind::Piece, record.stored.time));
    for record in lost {
        if let Some(piece) = &record.piece {
            match records::any(connection, piece)? {
                Some(owner) if owner.kind == Kind::Piece => {}
                Some(_) => continue,
                None => {
                    let label = folder.label(piece).filter(|label| label.kind == Kind::Piece);
                    let guess = || Stray::of(folder, piece.clone()).guessed(Kind::Piece, None, None);
                    records::put(connection, &label.unwrap_or_else(guess))?;
                }
            }
        }
        if records::any(connection, &record.stored.id)?.is_none() {
            records::put(connection, &record)?;
        }
    }
    Ok(())
}

/// The rows that a damaged table gives, read from both ends, as a scan stops at the first bad page.
fn readable<T>(damaged: &Connection, table: &str, read: impl Fn(&Row) -> rusqlite::Result<T>) -> Vec<T> {
    let mut found = Vec::new();
    for order in ["ASC", "DESC"] {
        let Ok(mut scan) = damaged.prepare(&format!("SELECT * FROM {table} ORDER BY rowid {order}")) else {
            break;
        };
        let Ok(mut rows) = scan.query([]) else { break };
        while let Ok(Some(row)) = rows.next() {
            found.extend(read(row));
        }
    }
    found
}

/// Copies what can be read. A label is trusted over a row.
fn salvage(damaged: &Connection, new: &Connection, folder: &Folder) -> Result<(), HistoryError> {
    // With this, SQLite reads a file that is shorter than its header says.
    let _ = damaged.execute_batch("PRAGMA writable_schema = ON");
    let rows = |kind: Kind| readable(damaged, kind.plural(), |row| columns::record(kind, row));
    let rows = Kind::ALL.into_iter().flat_map(rows).map(|record| (record.stored.id.clone(), record));
    let mut rows: HashMap<Id, Record> = rows.collect();
    let discarded: Vec<Id> = readable(damaged, "discarded", |row| row.get(0));
    let record = |id: &Id| {
        let row = || rows.remove(id).or_else(|| records::any(damaged, id).ok()?);
        folder.label(id).or_else(row).map(Record::tidied)
    };
    let kept = folder.files()?.into_iter().filter(|id| !discarded.contains(id)).collect::<Vec<_>>();
    put_back(new, folder, kept.iter().filter_map(record).collect())?;
    for id in discarded {
        if records::any(new, &id)?.is_none() {
            new.execute("INSERT OR IGNORE INTO discarded VALUES (?)", [id])?;
        }
    }
    for take in records::all(new)?.iter().filter(|record| record.kind == Kind::Take) {
        let id = &take.stored.id;
        let first = [first_report, unmoved_report].into_iter().find_map(|read| read(damaged, id).ok()?);
        if let Some(first) = first.filter(|first| StoredReport::read(&first.report).is_ok()) {
            put_first(new, id, &first)?;
        }
    }
    Ok(())
}

/// Puts a new database in place of the one that is called `name`, and keeps that. No other server may be running.
pub(super) fn replace_damaged(folder: &Folder, name: &str) -> Result<(), HistoryError> {
    let (path, new) = (folder.root().join(name), folder.incoming()?);
    {
        let database = Database::connect(new.path())?;
        database.migrate()?;
        move_old_reports(&database)?;
        let damaged = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        database.write(|connection| salvage(&damaged, connection, folder))?;
    }
    let places = (1..).map(|number| folder.root().join(format!("{DAMAGED}{number}.sqlite")));
    let kept = places.into_iter().find(|place| !place.exists()).unwrap_or_default();
    fs::rename(&path, &kept)?;
    // Left where it is, a journal would be played into the new database.
    let journal = |database: &Path| database.with_extension("sqlite-journal");
    if journal(&path).exists() {
        fs::rename(journal(&path), journal(&kept))?;
    }
    Ok(fs::rename(new.path(), path)?)
}

impl History {
    /// Gives a row to each original that has only a label, and finds those that have neither.
    pub(super) fn adopt_files(&self, loss: Option<Loss>) -> Result<Repair, HistoryError> {
        self.database.write(|connection| {
            let unknown = || {
                let held = records::all(connection)?.into_iter().map(|record| record.stored.id);
                let known: HashSet<Id> =
                    held.chain(records::discarded(connection)?).chain(self.folder.unfinished()?).collect();
                Ok::<Vec<Id>, HistoryError>(
                    self.folder.files()?.into_iter().filter(|id| !known.contains(id)).collect(),
                )
            };
            let before = unknown()?;
            put_back(
                connection,
                &self.folder,
                before.iter().filter_map(|id| self.folder.label(id)).collect(),
            )?;
            let mut strays: Vec<Stray> =
                unknown()?.into_iter().map(|id| Stray::of(&self.folder, id)).collect();
            strays.sort_by_key(|stray| stray.time);
            let loss = match loss {
                // That is how a new history starts.
                Some(Loss::Missing) if before.is_empty() => None,
                None if strays.len() < before.len() => Some(Loss::Incomplete),
                loss => loss,
            };
            Ok(Repair { loss, strays })
        })
    }

    /// Gives a stray this record, unless it has got one meanwhile or has gone.
    pub fn adopt(&self, record: &Record) -> Result<(), HistoryError> {
        let id = &record.stored.id;
        self.write_with_files(&[id], |connection| {
            let is_stray = records::any(connection, id)?.is_none()
                && !records::discarded(connection)?.contains(id)
                && !self.is_lost(id);
            if is_stray { records::put(connection, record) } else { Ok(()) }
        })
    }

    /// The damaged databases that are kept.
    pub fn damaged_files(&self) -> Vec<PathBuf> {
        let is_kept = |name: &str| name.starts_with(DAMAGED) && name.ends_with(".sqlite");
        let entries = fs::read_dir(self.root()).into_iter().flatten().flatten();
        let kept = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_kept));
        let mut kept: Vec<PathBuf> = kept.map(|entry| entry.path()).collect();
        kept.sort();
        kept
    }

    /// A piece's file as a report of it has it, which is byte for byte.
    pub fn copy_of_piece(&self, piece: &Id) -> Option<Vec<u8>> {
        self.works(Kind::Take, piece).ok()?.iter().find_map(|take| {
            StoredReport::read(&self.first_report(&take.stored.id).ok()??.report).ok()?.piece_file()
        })
    }

    /// Writes a piece's file again if it is lost, and a report has it.
    pub(super) fn mend_piece(&self, record: &Record) -> Result<(), HistoryError> {
        let id = &record.stored.id;
        let is_lost = record.kind == Kind::Piece && self.is_lost(id);
        let Some(content) = is_lost.then(|| self.copy_of_piece(id)).flatten() else { return Ok(()) };
        let file = self.incoming()?;
        fs::write(file.path(), content)?;
        file.flush()?;
        self.write_with_files(&[id], |_| Ok(self.folder.put_file(id, &file)?))
    }
}
