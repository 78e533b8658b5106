//! The app's records as columns and rows.

use rusqlite::Row;
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};

use crate::app::{Id, Kind, Record, StoredFile, Task, Work};

pub(super) fn stored_file(row: &Row) -> rusqlite::Result<StoredFile> {
    Ok(StoredFile {
        id: row.get("id")?,
        name: row.get("name")?,
        file_name: row.get("file_name")?,
        time: row.get("time")?,
    })
}

pub(super) fn work(row: &Row) -> rusqlite::Result<Work> {
    Ok(Work { stored: stored_file(row)?, piece: row.get("piece")?, task: row.get("task")? })
}

/// The row may be of version 1.
pub(super) fn record(kind: Kind, row: &Row) -> rusqlite::Result<Record> {
    let is_guessed = row.get("is_guessed").unwrap_or(false);
    let record = Record { is_guessed, ..Record::new(kind, stored_file(row)?, None) };
    if kind == Kind::Piece {
        return Ok(record);
    }
    Ok(Record { piece: Some(row.get("piece")?), task: row.get("task")?, key: row.get("key")?, ..record })
}

impl ToSql for Id {
    fn to_sql(&self, assign: Assign) -> rusqlite::Result<()> {
        self.as_str().to_sql(assign)
    }
}

impl FromSql for Id {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        Self::parse(value.as_str()?).ok_or(FromSqlError::InvalidType)
    }
}

impl ToSql for Task {
    fn to_sql(&self, assign: Assign) -> rusqlite::Result<()> {
        let json = serde_json::to_string(self);
        json.map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))?.to_sql(assign)
    }
}

impl FromSql for Task {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        serde_json::from_str(value.as_str()?).map_err(|error| FromSqlError::Other(error.into()))
    }
}
