//! What grading made of each take.

use rusqlite::{OptionalExtension, Row, params};

use super::columns;
use super::error::HistoryError;
use super::store::{History, find, rows};
use crate::app::{GradedTake, Id, Kind, StoredResult, Work};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A report stands for good, but another version gets its own try at a take that failed.
fn graded(row: &Row, column: &str) -> rusqlite::Result<Option<StoredResult>> {
    let is_own = row.get::<_, Option<String>>("graded_by")?.is_some_and(|version| version == VERSION);
    let error = row.get::<_, Option<String>>("error")?.filter(|_| is_own);
    Ok(row.get::<_, Option<String>>(column)?.map(Ok).or(error.map(Err)))
}

impl History {
    /// The first report that a take gets is kept.
    pub fn keep_result(&self, take: &Id, result: Result<&GradedTake, &str>) -> Result<(), HistoryError> {
        let (summary, report) = result.ok().map(|graded| (&graded.summary, &graded.report)).unzip();
        self.database.write(|connection| {
            find(connection, (Kind::Take, take), |_| Ok(()))?;
            connection.execute("DELETE FROM results WHERE take = ? AND error IS NOT NULL", [take])?;
            connection.execute(
                "INSERT INTO results (take, graded_by, error, summary, report) VALUES (?, ?, ?, ?, ?)
                 ON CONFLICT DO NOTHING",
                params![take, VERSION, result.err(), summary, report],
            )?;
            Ok(())
        })
    }

    /// `None` if the take is still to be graded.
    pub fn report(&self, take: &Id) -> Result<Option<StoredResult>, HistoryError> {
        let query = "SELECT graded_by, error, report FROM takes LEFT JOIN results ON take = id WHERE id = ?";
        self.database.read(|connection| {
            let found = connection.query_row(query, [take], |row| graded(row, "report")).optional()?;
            found.ok_or(HistoryError::Missing(Kind::Take))
        })
    }

    /// A piece's takes with their summaries, the earliest first.
    pub fn summaries(&self, piece: &Id) -> Result<Vec<(Work, Option<StoredResult>)>, HistoryError> {
        let query = "SELECT takes.*, graded_by, error, summary FROM takes LEFT JOIN results ON take = id
                     WHERE piece = ? ORDER BY time, takes.rowid";
        self.database.read(|connection| {
            find(connection, (Kind::Piece, piece), |_| Ok(()))?;
            rows(connection, query, [piece], |row| Ok((columns::work(row)?, graded(row, "summary")?)))
        })
    }
}
