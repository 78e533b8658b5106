//! Writing the results folder.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::batch::{
    CLASS_PAGE, CSV_FILE, Gradebook, JSON_FILE, REPORTS_FOLDER, REPORTS_LIST, Submission, class_page,
    is_result, report_names,
};
use crate::cli::{output, show};
use crate::render::page::report_page;
use crate::text::counted;
use crate::{Error, ErrorKind, Performance, Report};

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
    pub fn prepare(path: &'a Path, reference: &Path, submissions: &[Submission]) -> Result<Self, Error> {
        let listed = fs::read_to_string(path.join(REPORTS_LIST)).unwrap_or_default();
        let earlier = listed
            .lines()
            .filter(|name| name.ends_with(".html") && !name.contains(['/', '\\']))
            .map(str::to_owned)
            .collect();
        let folder = Self { path, reports: report_names(submissions), earlier };

        let outputs =
            class_files(path).into_iter().chain(folder.reports.iter().map(|name| folder.report(name)));
        let outputs: Vec<PathBuf> = outputs.collect();
        let inputs: Vec<&Path> = submissions.iter().filter_map(Submission::path).chain([reference]).collect();
        output::check_outputs(&outputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &inputs)?;
        check_folder(path)?;

        fs::create_dir_all(path.join(REPORTS_FOLDER)).map_err(|error| output::cannot_write(path, &error))?;
        folder.list(folder.reports.iter().chain(&folder.earlier))?;
        Ok(folder)
    }

    fn report(&self, name: &str) -> PathBuf {
        self.path.join(REPORTS_FOLDER).join(name)
    }

    fn list<'n>(&self, reports: impl Iterator<Item = &'n String>) -> Result<(), Error> {
        output::write_file(
            &self.path.join(REPORTS_LIST),
            reports.flat_map(|name| [name, "\n"]).collect::<String>().as_bytes(),
        )
    }

    pub fn class_page(&self) -> PathBuf {
        self.path.join(CLASS_PAGE)
    }

    pub fn write_report(
        &self,
        index: usize,
        student: &str,
        report: &Report,
        take: &Performance,
    ) -> Result<(), Error> {
        output::write_file(
            &self.report(&self.reports[index]),
            report_page(report, Some(take), Some(student))?.as_bytes(),
        )
    }

    /// Writes the class's files, and clears away the reports of submissions that are gone.
    pub fn finish(&self, title: &str, gradebook: &Gradebook) -> Result<(), Error> {
        let write = |name: &str, content: &dyn Fn(&mut Vec<u8>) -> io::Result<()>| {
            let (path, mut bytes) = (self.path.join(name), Vec::new());
            content(&mut bytes).map_err(|error| output::cannot_write(&path, &error))?;
            output::write_file(&path, &bytes)
        };
        write(CSV_FILE, &|out| show::csv::write_gradebook(out, gradebook, true))?;
        write(JSON_FILE, &|out| show::json::write(out, gradebook))?;
        output::write_file(&self.class_page(), class_page(title, gradebook, &self.reports)?.as_bytes())?;

        let written = || {
            self.reports
                .iter()
                .zip(&gradebook.submissions)
                .filter(|(_, row)| row.error.is_none())
                .map(|(name, _)| name)
        };
        // Where case does not matter, a name that differs only in case is the same file.
        let current: HashSet<String> = written().map(|name| name.to_lowercase()).collect();
        self.remove(self.earlier.iter().filter(|name| !current.contains(&name.to_lowercase())))?;
        self.list(written())
    }

    fn remove<'n>(&self, reports: impl Iterator<Item = &'n String>) -> Result<(), Error> {
        let mut removed = 0;
        for path in reports.map(|name| self.report(name)) {
            match fs::remove_file(&path) {
                Ok(()) => removed += 1,
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(output::cannot_write(&path, &error)),
            }
        }
        if removed > 0 {
            output::note(&format!(
                "removed {} of an earlier run, with no take in this one",
                counted(removed, "report")
            ));
        }
        Ok(())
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
