//! Writing the results folder.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::changeover::Changeover;
use super::results::{REPORTS_LIST, is_result, listed_reports};
use super::submissions::Submissions;
use crate::app::class::results::{
    CLASS_PAGE, CSV_FILE, JSON_FILE, REPORTS_FOLDER, report_names, report_path,
};
use crate::base::{Error, ErrorKind, files};
use crate::grade::gradebook::Gradebook;
use crate::music::Reference;
use crate::render::words::file_name;

const CLASS_FILES: [&str; 3] = [CSV_FILE, JSON_FILE, CLASS_PAGE];

pub(super) struct ResultsFolder<'a> {
    path: &'a Path,
    changeover: Changeover,
    /// The reports that earlier runs wrote.
    earlier: Vec<String>,
}

impl<'a> ResultsFolder<'a> {
    /// Makes the folder and marks it as results before anything else is written, so that what an
    /// interrupted run leaves is never graded.
    pub fn prepare(path: &'a Path, pieces: &[Reference], submissions: &Submissions) -> Result<Self, Error> {
        let reports = report_names(submissions.all.iter().map(|one| one.student.as_str()));
        let reports = reports.iter().map(|name| path.join(REPORTS_FOLDER).join(name));
        let outputs: Vec<PathBuf> = class_files(path).into_iter().chain(reports).collect();
        let pieces = pieces.iter().map(|piece| Path::new(&piece.name));
        let inputs: Vec<&Path> = submissions.files.iter().map(PathBuf::as_path).chain(pieces).collect();
        files::check_outputs(&outputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &inputs)?;
        check_folder(path)?;

        fs::create_dir_all(path.join(REPORTS_FOLDER)).map_err(|error| files::cannot_write(path, &error))?;
        let folder = Self { path, changeover: Changeover::begin(path)?, earlier: listed_reports(path) };
        folder.list(folder.earlier.iter().map(String::as_str))?;
        Ok(folder)
    }

    fn list<'n>(&self, reports: impl Iterator<Item = &'n str>) -> Result<(), Error> {
        files::write_file(
            &self.path.join(REPORTS_LIST),
            reports.flat_map(|name| [name, "\n"]).collect::<String>().as_bytes(),
        )
    }

    /// Writes one of the results, whose `name` is its path in the folder. None shows until all are finished.
    pub fn store(&self, name: &str, content: &[u8]) -> Result<(), Error> {
        self.changeover.write(name, content)
    }

    /// Puts the results in place of the earlier ones. Returns how many reports went, as their submissions have.
    pub fn finish(&self, gradebook: &Gradebook) -> Result<usize, Error> {
        let pages = || gradebook.submissions.iter().filter_map(|row| row.page.as_deref());
        let reports = || pages().map(file_name);
        let earlier = || self.earlier.iter().map(String::as_str);
        let current: HashSet<&str> = reports().collect();
        let is_there = |name: &&str| self.path.join(REPORTS_FOLDER).join(name).is_file();
        let gone: Vec<&str> = earlier().filter(|name| !current.contains(name)).filter(is_there).collect();
        // A student whose name has changed only in case has not gone.
        let students: HashSet<String> = reports().map(str::to_lowercase).collect();
        let removed = gone.iter().filter(|name| !students.contains(&name.to_lowercase())).count();

        self.list(reports().chain(gone.iter().copied()))?;
        let written = CLASS_FILES.into_iter().chain(pages()).map(str::to_owned).collect();
        if let Err(error) = self.changeover.commit(written, gone.into_iter().map(report_path).collect()) {
            let _ = self.list(earlier());
            return Err(error);
        }
        // If this fails, the list names reports that are not there, which does no harm.
        let _ = self.list(reports());
        Ok(removed)
    }
}

fn class_files(folder: &Path) -> [PathBuf; 3] {
    CLASS_FILES.map(|name| folder.join(name))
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
