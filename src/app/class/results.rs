//! The files of a class's results.

use std::collections::{HashMap, HashSet};

use crate::base::{Error, ErrorKind};
use crate::grade::gradebook::Gradebook;
use crate::render::class_html;

pub(crate) const CSV_FILE: &str = "gradebook.csv";
pub(crate) const JSON_FILE: &str = "gradebook.json";
pub(crate) const CLASS_PAGE: &str = "index.html";
pub(crate) const REPORTS_FOLDER: &str = "reports";

/// Keeps a result, given its path among the results and its bytes.
pub(crate) type Store<'a> = &'a (dyn Fn(&str, &[u8]) -> Result<(), Error> + Sync);

/// The path of a student's page, from its name.
pub(crate) fn report_path(name: &str) -> String {
    format!("{REPORTS_FOLDER}/{name}")
}

/// The gradebook in both its formats, and the class page.
pub(crate) fn store_class_files(gradebook: &Gradebook, store: Store) -> Result<(), Error> {
    let (mut csv, mut json) = (Vec::new(), Vec::new());
    gradebook.write_csv(&mut csv, true).and_then(|()| gradebook.write_json(&mut json)).map_err(|error| {
        Error::new(ErrorKind::Internal, format!("cannot write the gradebook ({error})"), "please report it")
    })?;
    store(CSV_FILE, &csv)?;
    store(JSON_FILE, &json)?;
    store(CLASS_PAGE, class_html(gradebook)?.as_bytes())
}

/// A file name for each student's report: safe on any system, and unlike the others in any case.
pub(crate) fn report_names<'a>(students: impl Iterator<Item = &'a str>) -> Vec<String> {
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
