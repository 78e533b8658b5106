//! The SQLite database: its versions, and transactions on it.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use super::error::HistoryError;

/// Each script brings the schema from its index to the next version.
const MIGRATIONS: [&str; 2] = [include_str!("schema.sql"), include_str!("schema-2.sql")];
const VERSION: u32 = MIGRATIONS.len() as u32;

/// "NGRD", in the file's header.
const APPLICATION: u32 = 0x4e47_5244;

/// How long to wait for another server's transaction.
const PATIENCE: Duration = Duration::from_secs(30);

/// With less room than this, a write that failed is taken to have failed for want of it.
const PROBE_BYTES: usize = 1 << 20;

pub(super) struct Database {
    connection: Mutex<Connection>,
    path: PathBuf,
}

/// The schema's version, which is 0 for an empty database, unless it is not ours to touch.
fn version(connection: &Connection) -> Result<u32, HistoryError> {
    let header = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                  FROM pragma_application_id, pragma_user_version";
    let header: (i64, i64, i64) =
        connection.query_row(header, [], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
    match (header, u32::try_from(header.1)) {
        ((0, 0, 0), _) => Ok(0),
        ((application, ..), Ok(version @ 1..)) if application == i64::from(APPLICATION) => {
            if version <= VERSION { Ok(version) } else { Err(HistoryError::Newer(version)) }
        }
        _ => Err(HistoryError::Foreign),
    }
}

/// Since it was opened, a newer server may have started on the same folder, or the file been emptied.
fn check_version(connection: &Connection) -> Result<(), HistoryError> {
    if version(connection)? == VERSION { Ok(()) } else { Err(HistoryError::Damaged) }
}

/// Whether it has every column of its version. A schema that is damaged may still be valid SQL.
fn has_columns(connection: &Connection) -> Result<bool, HistoryError> {
    let columns = |connection: &Connection| {
        // The table `results` is dropped on the way to version 2.
        let query = "SELECT owner.name || '.' || own.name FROM sqlite_schema AS owner, pragma_table_info(owner.name) AS own
                     WHERE owner.name != 'results'";
        connection.prepare(query)?.query_map([], |row| row.get(0))?.collect::<Result<HashSet<String>, _>>()
    };
    let sound = Connection::open_in_memory()?;
    sound.execute_batch(&MIGRATIONS[..version(connection)? as usize].concat())?;
    Ok(columns(&sound)?.is_subset(&columns(connection)?))
}

impl Database {
    /// Changes nothing yet. `path` is absolute, so that it cannot be read as a URI.
    pub fn connect(path: &Path) -> Result<Self, HistoryError> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
        let connection = Connection::open_with_flags(path, flags)?;
        connection.busy_timeout(PATIENCE)?;
        // A newer history may keep a write-ahead log, which merely closing would fold in.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        Ok(Self { connection: Mutex::new(connection), path: path.to_owned() })
    }

    pub fn version(&self) -> Result<u32, HistoryError> {
        version(&self.lock())
    }

    /// Reads every page, and then has `check_rows` read what it needs.
    pub fn check(
        &self,
        check_rows: impl FnOnce(&Connection) -> Result<(), HistoryError>,
    ) -> Result<(), HistoryError> {
        self.transact(TransactionBehavior::Deferred, |connection| {
            let verdict: String = connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
            if verdict != "ok"
                || !has_columns(connection)?
                || connection.prepare("PRAGMA foreign_key_check")?.exists([])?
            {
                return Err(HistoryError::Damaged);
            }
            check_rows(connection)
        })
    }

    /// Brings the schema to this version.
    pub fn migrate(&self) -> Result<(), HistoryError> {
        self.lock()
            .execute_batch("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;")?;
        self.transact(TransactionBehavior::Immediate, |connection| {
            let scripts = &MIGRATIONS[version(connection)? as usize..];
            if !scripts.is_empty() {
                let stamp =
                    format!("PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {VERSION};");
                connection.execute_batch(&(scripts.concat() + &stamp))?;
            }
            Ok(())
        })
    }

    /// From now on what is deleted is overwritten, and its pages are given back to the disk. The latter
    /// starts only once the database has been written anew, which on a full disk is left for another time.
    pub fn start_erasing(&self) -> Result<(), HistoryError> {
        self.lock().execute_batch("PRAGMA secure_delete = ON")?;
        if self.lock().query_row("PRAGMA auto_vacuum", [], |row| row.get::<_, u32>(0))? == 0 {
            let _ = self.rewrite();
        }
        Ok(())
    }

    /// Writes it anew. Overwriting alone can miss the copy of a row that SQLite left behind in moving it.
    pub fn rewrite(&self) -> Result<(), HistoryError> {
        let connection = self.lock();
        check_version(&connection)?;
        Ok(connection.execute_batch("PRAGMA auto_vacuum = FULL; VACUUM;")?)
    }

    pub fn read<T>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        self.transact(TransactionBehavior::Deferred, |connection| {
            check_version(connection).and_then(|()| work(connection))
        })
    }

    /// Does all of `work` or none of it, and returns once that is on the disk. No other server writes meanwhile.
    pub fn write<T>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        self.transact(TransactionBehavior::Immediate, |connection| {
            check_version(connection).and_then(|()| work(connection))
        })
    }

    fn lock(&self) -> MutexGuard<'_, Connection> {
        self.connection.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn transact<T>(
        &self,
        behavior: TransactionBehavior,
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        let attempt = || {
            let mut connection = self.lock();
            let transaction = connection.transaction_with_behavior(behavior)?;
            let done = work(&transaction)?;
            transaction.commit()?;
            Ok(done)
        };
        match attempt() {
            Err(HistoryError::Failed(_)) if self.lacks_room() => Err(HistoryError::Full),
            outcome => outcome,
        }
    }

    /// SQLite tells a full disk from other failures, but not a full quota.
    fn lacks_room(&self) -> bool {
        let probe = || {
            let mut file = tempfile::tempfile_in(self.path.parent().unwrap_or(&self.path))?;
            file.write_all(&vec![0; PROBE_BYTES])?;
            file.sync_data()
        };
        probe().map_err(HistoryError::from) == Err(HistoryError::Full)
    }
}
