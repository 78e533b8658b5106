//! How a folder is known to hold results.

use std::fs;
use std::path::Path;

use crate::app::class::results::{CLASS_PAGE, CSV_FILE, JSON_FILE, REPORTS_FOLDER};

/// Lists the reports that were written. It marks a results folder as one, and says what a later
/// run may clear away.
pub(super) const REPORTS_LIST: &str = "reports/.notegrade-reports";

/// Whether `path` is among the results of this or any earlier run.
pub(super) fn is_result(path: &Path) -> bool {
    let is_ours = path.file_name().is_some_and(|name| {
        [CSV_FILE, JSON_FILE, CLASS_PAGE, REPORTS_FOLDER].iter().any(|ours| name == *ours)
    });
    is_ours && path.with_file_name(REPORTS_LIST).exists()
}

/// The names of the students' pages that a results folder lists, in the gradebook's order.
pub(crate) fn listed_reports(folder: &Path) -> Vec<String> {
    let listed = fs::read_to_string(folder.join(REPORTS_LIST)).unwrap_or_default();
    let names = listed.lines().filter(|name| name.ends_with(".html") && !name.contains(['/', '\\']));
    names.map(str::to_owned).collect()
}
