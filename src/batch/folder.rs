//! Writing the results folder.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::results::{REPORTS_LIST, is_result, listed_reports};
use super::submissions::Submissions;
use crate::app::class::results::{CLASS_PAGE, CSV_FILE, JSON_FILE, REPORTS_FOLDER, report_names};
use crate::base::{Error, ErrorKind, files};
use crate::grade::gradebook::Gradebook;
use crate::music::Reference;

pub(super) struct ResultsFolder<'a> {
    path: &'a Path,
    /// The name of each submission's report.
    reports: Vec<String>,
    /// The reports that earlier runs wrote.
    earlier: Vec<String>,
}

impl<'a> ResultsFolder<'a> {
    /// Makes the folder and marks it as results before anything else is written, so that what an
    /// interrupted run leaves is never graded.
    pub fn prepare(path: &'a Path, pieces: &[Reference], submissions: &Submissions) -> Result<Self, Error> {
        let reports = report_names(submissions.all.iter().map(|one| one.student.as_str()));
        let folder = Self { path, reports, earlier: listed_reports(path) };

        let outputs =
            class_files(path).into_iter().chain(folder.reports.iter().map(|name| folder.report(name)));
        let outputs: Vec<PathBuf> = outputs.collect();
        let pieces = pieces.iter().map(|piece| Path::new(&piece.name));
        let inputs: Vec<&Path> = submissions.files.iter().map(PathBuf::as_path).chain(pieces).collect();
        files::check_outputs(&outputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &inputs)?;
        check_folder(path)?;

        fs::create_dir_all(path.join(REPORTS_FOLDER)).map_err(|error| files::cannot_write(path, &error))?;
        folder.list(folder.reports.iter().chain(&folder.earlier))?;
        Ok(folder)
    }

    fn report(&self, name: &str) -> PathBuf {
        self.path.join(REPORTS_FOLDER).join(name)
    }

    fn list<'n>(&self, reports: impl Iterator<Item = &'n String>) -> Result<(), Error> {
        files::write_file(
            &self.path.join(REPORTS_LIST),
            reports.flat_map(|name| [name, "\n"]).collect::<String>().as_bytes(),
        )
    }

    /// Writes one of the results, whose `name` is its path in the folder.
    pub fn store(&self, name: &str, content: &[u8]) -> Result<(), Error> {
        files::write_file(&name.split('/').fold(self.path.to_owned(), |path, name| path.join(name)), content)
    }

    /// Clears away the reports of submissions that are gone. Returns how many those were.
    pub fn finish(&self, gradebook: &Gradebook) -> Result<usize, Error> {
        let written = || {
            self.reports
                .iter()
                .zip(&gradebook.submissions)
                .filter(|(_, row)| row.error.is_none())
                .map(|(name, _)| name)
        };
        // Where case does not matter, a name that differs only in case is the same file.
        let current: HashSet<String> = written().map(|name| name.to_lowercase()).collect();
        let removed =
            self.remove(self.earlier.iter().filter(|name| !current.contains(&name.to_lowercase())))?;
        self.list(written()).map(|()| removed)
    }

    fn remove<'n>(&self, reports: impl Iterator<Item = &'n String>) -> Result<usize, Error> {
        let mut removed = 0;
        for path in reports.map(|name| self.report(name)) {
            match fs::remove_file(&path) {
                Ok(()) => removed += 1,
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(files::cannot_write(&path, &error)),
            }
        }
        Ok(removed)
    }
}

fn class_files(folder: &Path) -> [PathBuf; 3] {
    [CSV_FILE, JSON_FILE, CLASS_PAGE].map(|name| folder.join(name))
}

/// Refuses a file's name for the folder, and a folder where someone else's file would be replaced.
fn check_folder(path: &Path) -> Result<(), Error> {
    let is_file_name =
        path.extension().is_some_and(|ending| ["csv", "json", "html"].iter().any(|known| ending == *known));
    if is_file_name && !path.is_dir() {
        let next_step = "name a folder, or use --format csv > FILE for the gradebook alone";
        return Err(
            Error::new(ErrorKind::Invalid, "--out takes a folder, not a file", next_step).in_file(path)
        );
    }
    match class_files(path).iter().find(|file| file.exists() && !is_result(file)) {
        Some(file) => {
            let cause = "this would be replaced, and the folder is not marked as an earlier run's results";
            Err(Error::new(ErrorKind::Invalid, cause, "move it away, or choose another --out").in_file(file))
        }
        None => Ok(()),
    }
}
