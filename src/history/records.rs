//! The rows of pieces, takes and classes.

use rusqlite::{Connection, OptionalExtension, Params, Row, params};

use super::columns;
use super::error::HistoryError;
use crate::app::{Id, Kind, Record};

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

/// The record with this id, of whatever kind.
pub(super) fn any(connection: &Connection, id: &Id) -> Result<Option<Record>, HistoryError> {
    let found =
        Kind::ALL.into_iter().map(|kind| find(connection, (kind, id), |row| columns::record(kind, row)));
    found.into_iter().find(|found| !matches!(found, Err(HistoryError::Missing(_)))).transpose()
}

/// The pieces first, and each kind in the order of adding.
pub(super) fn all(connection: &Connection) -> Result<Vec<Record>, HistoryError> {
    let mut records = Vec::new();
    for kind in Kind::ALL {
        let query = format!("SELECT * FROM {} ORDER BY rowid", kind.plural());
        records.extend(rows(connection, &query, [], |row| columns::record(kind, row))?);
    }
    Ok(records)
}

/// The take or class of the same piece that has this record's key.
pub(super) fn with_key(connection: &Connection, record: &Record) -> Result<Option<Id>, HistoryError> {
    let (Some(piece), Some(key)) = (&record.piece, &record.key) else { return Ok(None) };
    let query = format!("SELECT id FROM {} WHERE piece = ? AND key = ?", record.kind.plural());
    Ok(connection.query_row(&query, params![piece, key], |row| row.get(0)).optional()?)
}

/// Stores a record in place of any with its id. A key that another has is left out.
pub(super) fn put(connection: &Connection, record: &Record) -> Result<(), HistoryError> {
    let Record { kind, stored, piece, task, is_guessed, .. } = record;
    let is_key_free = with_key(connection, record)?.is_none_or(|holder| holder == stored.id);
    let key = record.key.as_ref().filter(|_| is_key_free);
    if let Some(piece) = piece {
        find(connection, (Kind::Piece, piece), |_| Ok(()))?;
    }
    let count = if piece.is_some() { 8 } else { 5 };
    let names = &["id", "name", "file_name", "time", "is_guessed", "piece", "task", "key"][..count];
    let values = params![stored.id, stored.name, stored.file_name, stored.time, is_guessed, piece, task, key];
    let changes: Vec<String> = names[1..].iter().map(|name| format!("{name} = excluded.{name}")).collect();
    let upsert = format!(
        "INSERT INTO {} ({}) VALUES ({}) ON CONFLICT (id) DO UPDATE SET {}",
        kind.plural(),
        names.join(", "),
        vec!["?"; count].join(", "),
        changes.join(", "),
    );
    connection.execute(&upsert, &values[..count])?;
    // What was deleted may be restored before its file has been removed.
    connection.execute("DELETE FROM discarded WHERE id = ?", [&stored.id])?;
    Ok(())
}

pub(super) fn discarded(connection: &Connection) -> Result<Vec<Id>, HistoryError> {
    rows(connection, "SELECT id FROM discarded", [], |row| row.get(0))
}
