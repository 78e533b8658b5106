//! What the writer and the reader of a backup agree on.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::app::id::Id;
use crate::app::records::{Kind, Record};

/// It is raised with any change that an earlier release would misread or drop, such as a new field of a task.
pub(super) const VERSION: u32 = 1;
pub(super) const VERSION_ENTRY: &str = "notegrade-backup";
pub(super) const MANIFEST_ENTRY: &str = "library.json";

/// Both are far above real use: a record is 300 bytes, and a report of four hours' playing 40 MB.
pub(super) const MAX_MANIFEST_BYTES: u64 = 64 << 20;
pub(super) const MAX_REPORT_BYTES: u64 = 128 << 20;

/// The end of the year 9999.
const LATEST_TIME: i64 = 253_402_300_799_999;

pub(super) fn file_entry(id: &Id) -> String {
    format!("files/{}", id.as_str())
}

pub(super) fn report_entry(take: &Id) -> String {
    format!("reports/{}.json", take.as_str())
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub records: Vec<Listed>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Listed {
    #[serde(flatten)]
    pub record: Record,
    /// The grader of its first report, if the backup has that.
    pub graded_by: Option<String>,
}

/// One of a backup's reports.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ReportEntry {
    pub(super) take: Id,
    pub(super) graded_by: String,
}

impl Manifest {
    /// Whether a library could hold these records, or else why not.
    pub fn check(&self) -> Result<(), &'static str> {
        let records = || self.records.iter().map(|listed| &listed.record);
        let kinds: HashMap<&Id, Kind> = records().map(|record| (&record.stored.id, record.kind)).collect();
        if kinds.len() < self.records.len() {
            return Err("two records have one id");
        }
        let mut keys = HashSet::new();
        for Listed { record, graded_by } in &self.records {
            let is_no_piece = |id| kinds.get(id) != Some(&Kind::Piece);
            if !record.has_fitting_piece() || record.piece.as_ref().is_some_and(is_no_piece) {
                return Err("a record is of a piece that is not there");
            }
            if record.key.as_ref().is_some_and(|key| !keys.insert((record.kind, &record.piece, key))) {
                return Err("two records have one key");
            }
            if !(0..=LATEST_TIME).contains(&record.stored.time) {
                return Err("a record has an impossible time");
            }
            if graded_by.is_some() && record.kind != Kind::Take {
                return Err("a report is of no take");
            }
        }
        Ok(())
    }
}
