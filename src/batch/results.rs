//! The files of a results folder.

use std::collections::{HashMap, HashSet};
use std::path::Path;

pub(super) const CSV_FILE: &str = "gradebook.csv";
pub(super) const JSON_FILE: &str = "gradebook.json";
pub(super) const CLASS_PAGE: &str = "index.html";
pub(super) const REPORTS_FOLDER: &str = "reports";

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

/// A file name for each student's report: safe on any system, and unlike the others in any case.
pub(super) fn report_names<'a>(students: impl Iterator<Item = &'a str>) -> Vec<String> {
    const MAX_CHARS: usize = 50;
    let (mut taken, mut next_number) = (HashSet::new(), HashMap::new());
    let name = |student: &str| {
        let words: Vec<&str> =
            student.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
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
    students.map(name).collect()
}
