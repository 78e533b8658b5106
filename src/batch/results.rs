//! The files of a results folder.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::Submission;

pub(crate) const CSV_FILE: &str = "gradebook.csv";
pub(crate) const JSON_FILE: &str = "gradebook.json";
pub(crate) const CLASS_PAGE: &str = "index.html";
pub(crate) const REPORTS_FOLDER: &str = "reports";

/// Lists the reports that were written. It marks a results folder as one, and says what a later
/// run may clear away.
pub(crate) const REPORTS_LIST: &str = "reports/.notegrade-reports";

/// Whether `path` is among the results of this or any earlier run.
pub(crate) fn is_result(path: &Path) -> bool {
    let is_ours = path.file_name().is_some_and(|name| {
        [CSV_FILE, JSON_FILE, CLASS_PAGE, REPORTS_FOLDER].iter().any(|ours| name == *ours)
    });
    is_ours && path.with_file_name(REPORTS_LIST).exists()
}

/// A file name for each submission's report: safe on any system, and unlike the others in any case.
pub(crate) fn report_names(submissions: &[Submission]) -> Vec<String> {
    const MAX_CHARS: usize = 50;
    let (mut taken, mut next_number) = (HashSet::new(), HashMap::new());
    let name = |submission: &Submission| {
        let words: Vec<&str> = submission
            .student
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let stem: String = words.join("-").chars().take(MAX_CHARS).collect();
        // The ending also keeps a name such as "con" from meaning a device on Windows.
        let stem = if stem.is_empty() { "report".to_owned() } else { format!("{stem}-report") };
        let number: &mut usize = next_number.entry(stem.to_lowercase()).or_default();
        loop {
            *number += 1;
            let name = if *number == 1 { format!("{stem}.html") } else { format!("{stem}-{number}.html") };
            if taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    };
    submissions.iter().map(name).collect()
}
