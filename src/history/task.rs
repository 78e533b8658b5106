//! What a take was meant to be.

use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};
use serde::{Deserialize, Serialize};

use crate::music::Instrument;
use crate::rules::Options;

/// The options that the app offers. It is stored as JSON, so a new field needs a default.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Task {
    /// The first and last bar of each stretch. Empty means all.
    pub bars: Vec<[u32; 2]>,
    /// As `--part` names them. Empty means all.
    pub parts: Vec<String>,
    pub instrument: Option<Instrument>,
}

impl Task {
    pub fn options(&self) -> Options {
        Options {
            bars: self.bars.iter().map(|&[first, last]| first..=last).collect(),
            parts: self.parts.clone(),
            instrument: self.instrument,
            ..Options::default()
        }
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
