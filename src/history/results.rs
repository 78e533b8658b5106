//! What grading made of each take: its first report, and what today's grader makes of it.

use rusqlite::{Connection, OptionalExtension, Row, params};

use super::columns;
use super::database::Database;
use super::error::HistoryError;
use super::packed::{PackedReport, pack, unpack};
use super::records::{find, rows};
use super::store::History;
use crate::app::{FirstReport, GRADER, GradedTake, Id, Kind, StoredResult, Work};

/// Rows of version 1 that are moved in one transaction. On a full disk it is one.
const MOVED_AT_ONCE: u32 = 64;

fn put_report(
    connection: &Connection,
    (take, is_first): (&Id, bool),
    graded_by: &str,
    report: &PackedReport,
) -> Result<(), HistoryError> {
    connection.execute("DELETE FROM reports WHERE take = ? AND is_first = ?", params![take, is_first])?;
    let keep_notation = |packed: &Vec<u8>| {
        let same = "SELECT id FROM notations WHERE length(packed) = length(?1) AND packed = ?1";
        match connection.query_row(same, [packed], |row| row.get::<_, i64>(0)).optional()? {
            Some(id) => Ok(id),
            None => connection.query_row(
                "INSERT INTO notations (packed) VALUES (?) RETURNING id",
                [packed],
                |row| row.get(0),
            ),
        }
    };
    let notation = report.notation.as_ref().map(keep_notation).transpose()?;
    connection.execute(
        "INSERT INTO reports (take, is_first, graded_by, notation, packed) VALUES (?, ?, ?, ?, ?)",
        params![take, is_first, graded_by, notation, report.rest],
    )?;
    Ok(())
}

fn put_summary(connection: &Connection, take: &Id, summary: Result<&str, &str>) -> Result<(), HistoryError> {
    connection.execute(
        "INSERT OR REPLACE INTO summaries (take, graded_by, error, packed) VALUES (?, ?, ?, ?)",
        params![take, GRADER, summary.err(), summary.ok().map(pack).transpose()?],
    )?;
    Ok(())
}

/// Makes this a take's first report, in place of any other.
pub(super) fn put_first(connection: &Connection, take: &Id, first: &FirstReport) -> Result<(), HistoryError> {
    put_report(connection, (take, true), &first.graded_by, &PackedReport::of(&first.report)?)?;
    first.summary().map_or(Ok(()), |summary| put_summary(connection, take, Ok(&summary)))
}

/// A take's report that meets a `condition`, with its grader. One that is damaged counts as none.
fn find_report(
    connection: &Connection,
    take: &Id,
    condition: &str,
) -> Result<Option<(String, String)>, HistoryError> {
    let query = format!(
        "SELECT graded_by, reports.packed, notations.packed FROM reports LEFT JOIN notations ON notation = id
         WHERE take = ? AND {condition}"
    );
    let read = |row: &Row| Ok((row.get(0)?, PackedReport { rest: row.get(1)?, notation: row.get(2)? }));
    let found = rows(connection, &query, [take], read)?;
    Ok(found.into_iter().find_map(|(graded_by, report)| Some((graded_by, report.unpack()?))))
}

pub(super) fn first_report(connection: &Connection, take: &Id) -> Result<Option<FirstReport>, HistoryError> {
    let found = find_report(connection, take, "is_first")?;
    Ok(found.map(|(graded_by, report)| FirstReport { graded_by, report }))
}

/// The same in the table of version 1.
pub(super) fn unmoved_report(
    connection: &Connection,
    take: &Id,
) -> Result<Option<FirstReport>, HistoryError> {
    let query = "SELECT graded_by, report FROM results WHERE take = ? AND report IS NOT NULL";
    let read = |row: &Row| Ok(FirstReport { graded_by: row.get(0)?, report: row.get(1)? });
    Ok(connection.query_row(query, [take], read).optional()?)
}

pub(super) fn first_graded_by(connection: &Connection, take: &Id) -> Result<Option<String>, HistoryError> {
    let query = "SELECT graded_by FROM reports WHERE take = ? AND is_first";
    Ok(connection.query_row(query, [take], |row| row.get(0)).optional()?)
}

/// Packs the reports of version 1, a few at a time. Each step fits in the room that it frees, and one
/// that is cut short is taken again at the next start. Their summaries and errors are an earlier grader's.
pub(super) fn move_old_reports(database: &Database) -> Result<(), HistoryError> {
    let step = |connection: &Connection, count: u32| {
        if !connection.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'results'")?.exists([])? {
            return Ok(0);
        }
        let takes: Vec<Id> = rows(connection, "SELECT take FROM results LIMIT ?", [count], |row| row.get(0))?;
        for take in &takes {
            let first = unmoved_report(connection, take)?;
            connection.execute("DELETE FROM results WHERE take = ?", [take])?;
            first.map_or(Ok(()), |first| put_first(connection, take, &first))?;
        }
        if takes.is_empty() {
            connection.execute_batch("DROP TABLE results")?;
        }
        Ok(takes.len())
    };
    let mut count = MOVED_AT_ONCE;
    loop {
        match database.write(|connection| step(connection, count)) {
            Ok(0) => return Ok(()),
            Ok(_) => {}
            Err(HistoryError::Full) if count > 1 => count = 1,
            Err(error) => return Err(error),
        }
    }
}

/// From a row that is joined to today's summaries.
fn summary(row: &Row) -> rusqlite::Result<Option<StoredResult>> {
    let summary = row.get::<_, Option<Vec<u8>>>("packed")?.and_then(|packed| unpack(&packed));
    Ok(summary.map(Ok).or(row.get::<_, Option<String>>("error")?.map(Err)))
}

const WITH_SUMMARIES: &str = "takes LEFT JOIN summaries ON take = id AND graded_by = ?1";

impl History {
    /// Keeps what today's grader made of a take. Its report is kept if it is the take's first, or if
    /// making it again would mean listening again.
    pub fn keep_result(&self, take: &Id, result: Result<&GradedTake, &str>) -> Result<(), HistoryError> {
        let report = result.ok().map(|graded| PackedReport::of(&graded.report)).transpose()?;
        self.database.write(|connection| {
            find(connection, (Kind::Take, take), |_| Ok(()))?;
            put_summary(connection, take, result.map(|graded| graded.summary.as_str()))?;
            let (Ok(graded), Some(report)) = (result, &report) else { return Ok(()) };
            match first_graded_by(connection, take)? {
                Some(earlier) if earlier != GRADER && !graded.is_of_recording => Ok(()),
                Some(earlier) if earlier != GRADER => put_report(connection, (take, false), GRADER, report),
                _ => put_report(connection, (take, true), GRADER, report),
            }
        })?;
        self.folder.fill_reserve(report.map_or(0, |report| report.bytes()));
        Ok(())
    }

    /// `None` if no grader has made one.
    pub fn first_report(&self, take: &Id) -> Result<Option<FirstReport>, HistoryError> {
        self.database.read(|connection| {
            find(connection, (Kind::Take, take), |_| Ok(()))?;
            first_report(connection, take)
        })
    }

    /// The report by today's grader. `None` if that is still to be made.
    pub fn report(&self, take: &Id) -> Result<Option<StoredResult>, HistoryError> {
        self.database.read(|connection| {
            let Some(summary) = todays_summary(connection, take)? else { return Ok(None) };
            let report = find_report(connection, take, &format!("graded_by = '{GRADER}'"))?;
            Ok(report.map(|(_, report)| Ok(report)).or(summary.err().map(Err)))
        })
    }

    /// Whether today's grader has tried a take.
    pub fn is_graded(&self, take: &Id) -> Result<bool, HistoryError> {
        self.database.read(|connection| Ok(todays_summary(connection, take)?.is_some()))
    }

    /// The takes that today's grader has not tried, the earliest first.
    pub fn ungraded(&self) -> Result<Vec<Work>, HistoryError> {
        let query =
            format!("SELECT takes.* FROM {WITH_SUMMARIES} WHERE take IS NULL ORDER BY time, takes.rowid");
        self.database.read(|connection| rows(connection, &query, [GRADER], columns::work))
    }

    /// A piece's takes with their summaries by today's grader, the earliest first.
    pub fn summaries(&self, piece: &Id) -> Result<Vec<(Work, Option<StoredResult>)>, HistoryError> {
        let query = format!(
            "SELECT takes.*, error, packed FROM {WITH_SUMMARIES} WHERE piece = ?2 ORDER BY time, takes.rowid"
        );
        self.database.read(|connection| {
            find(connection, (Kind::Piece, piece), |_| Ok(()))?;
            rows(connection, &query, params![GRADER, piece], |row| Ok((columns::work(row)?, summary(row)?)))
        })
    }
}

fn todays_summary(connection: &Connection, take: &Id) -> Result<Option<StoredResult>, HistoryError> {
    let query = format!("SELECT error, packed FROM {WITH_SUMMARIES} WHERE id = ?2");
    let found = connection.query_row(&query, params![GRADER, take], summary).optional()?;
    found.ok_or(HistoryError::Missing(Kind::Take))
}
