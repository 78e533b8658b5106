//! The SQLite database: its versions, and transactions on it.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use super::error::HistoryError;

/// Each script brings the schema from its index to the next version.
const MIGRATIONS: [&str; 1] = [include_str!("schema.sql")];
const VERSION: u32 = MIGRATIONS.len() as u32;

/// "NGRD", in the file's header.
const APPLICATION: u32 = 0x4e47_5244;

/// How long to wait for another server's transaction.
const PATIENCE: Duration = Duration::from_secs(30);

pub(super) struct Database(Mutex<Connection>);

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

impl Database {
    /// `path` is absolute, so that it cannot be read as a URI.
    pub fn open(path: &Path) -> Result<Self, HistoryError> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
        let connection = Connection::open_with_flags(path, flags)?;
        connection.busy_timeout(PATIENCE)?;
        // A newer history may keep a write-ahead log, which merely closing would fold in.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        let found = version(&connection)?;
        connection
            .execute_batch("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;")?;
        let database = Self(Mutex::new(connection));
        if found < VERSION {
            database.write(migrate)?;
        }
        Ok(database)
    }

    pub fn read<T>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        self.transact(TransactionBehavior::Deferred, work)
    }

    /// Does all of `work` or none of it, and returns once that is on the disk.
    pub fn write<T>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        self.transact(TransactionBehavior::Immediate, work)
    }

    fn transact<T>(
        &self,
        behavior: TransactionBehavior,
        work: impl FnOnce(&Connection) -> Result<T, HistoryError>,
    ) -> Result<T, HistoryError> {
        let mut connection = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let transaction = connection.transaction_with_behavior(behavior)?;
        // A newer server may have started on the same folder meanwhile.
        version(&transaction)?;
        let done = work(&transaction)?;
        transaction.commit()?;
        Ok(done)
    }
}

fn migrate(connection: &Connection) -> Result<(), HistoryError> {
    // Another server may have got here first.
    for script in &MIGRATIONS[version(connection)? as usize..] {
        connection.execute_batch(script)?;
    }
    let stamp = format!("PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {VERSION};");
    Ok(connection.execute_batch(&stamp)?)
}
