//! Finding what was handed in: files, folders and zips.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::results::is_result;
use crate::app::class::submissions::{
    ClassZip, Found, RunDecode, Submission, TakeFile, find_in_zip, is_litter, project, with_students,
};
use crate::app::class::{Scratch, students};
use crate::base::source::SharedReader;
use crate::base::text::printable;
use crate::base::{Error, ErrorKind};
use crate::music::Performance;
use crate::read::{cannot_read, is_recording_file, read_file};

/// What a class handed in, by path. Nothing is read as a take until it is graded.
pub struct Submissions {
    pub(super) all: Vec<Submission>,
    /// The files that they are read from, which no result may replace.
    pub(super) files: Vec<PathBuf>,
}

/// A take in a file of its own.
struct LooseFile(PathBuf);

impl TakeFile for LooseFile {
    fn read(&self, _: &str, run: RunDecode) -> Result<Performance, Error> {
        let path = &self.0;
        if is_recording_file(path) {
            return run(&|| Performance::open(path));
        }
        Performance::from_bytes(&path.to_string_lossy(), &read_file(path)?)
    }
}

/// It has no name, so it goes when it is closed, even if the program is killed.
fn temporary_file() -> io::Result<Box<dyn Scratch>> {
    Ok(Box::new(tempfile::tempfile()?))
}

/// Everything below `root` but litter and results, through links, in order of name.
pub(super) fn walk(root: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> {
    let is_wanted = |entry: &DirEntry| {
        entry.depth() == 0 || !is_litter(&entry.file_name().to_string_lossy()) && !is_result(entry.path())
    };
    WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_wanted)
}

impl Submissions {
    /// Finds the takes in any mix of files, folders and zips, and whose each is.
    ///
    /// A file that is no take is still a submission, and will get a row with its error. The results
    /// of an earlier run are passed over.
    ///
    /// # Errors
    /// If there are none, or if the only path given cannot be opened.
    pub fn find(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Self::find_beside(&paths.into_iter().map(|path| path.as_ref().to_owned()).collect::<Vec<_>>(), None)
    }

    /// The same, where `out` is the results folder, which is no student's even while it is empty.
    pub(crate) fn find_beside(roots: &[PathBuf], out: Option<&Path>) -> Result<Self, Error> {
        find(roots, out)
    }

    /// The takes in a zip that goes by another `name` than its path, as an upload does.
    ///
    /// # Errors
    /// If the file is no zip of takes, is empty or cannot be opened.
    pub fn in_zip(path: impl AsRef<Path>, name: &str) -> Result<Self, Error> {
        let zip = File::open(path).map_err(|error| cannot_read(Path::new(name), &error))?;
        Ok(Self { all: ClassZip::open(name, zip, temporary_file)?.0, files: Vec::new() })
    }

    /// How many there are, which is never none.
    pub fn count(&self) -> usize {
        self.all.len()
    }
}

/// What stands for each root in a short path: its own name if there are several, and its folder's
/// too if that is needed to tell them apart.
fn labels(roots: &[PathBuf]) -> Vec<PathBuf> {
    let last = |count: usize| {
        let names = |root: &PathBuf| root.iter().skip(root.iter().count().saturating_sub(count)).collect();
        roots.iter().map(names).collect::<Vec<PathBuf>>()
    };
    let names = last(1);
    if names.iter().collect::<HashSet<_>>().len() == roots.len() { names } else { last(2) }
}

/// `inner` is the path below the root that `label` stands for.
fn short_path(inner: &str, label: &Path, is_only_root: bool) -> String {
    match inner {
        "" => shown(label),
        inner if is_only_root => inner.to_owned(),
        inner => format!("{}/{inner}", shown(label)),
    }
}

fn find(roots: &[PathBuf], out: Option<&Path>) -> Result<Submissions, Error> {
    let (mut submissions, mut visited) = (Vec::new(), Visited::default());
    let out = out.and_then(|out| out.canonicalize().ok());
    for (root, label) in roots.iter().zip(labels(roots)) {
        let found = match root.canonicalize() {
            Ok(real) => below(root, &real, out.as_deref(), &mut visited),
            Err(error) => vec![failed(root, Path::new(""), cannot_read(root, &error))],
        };
        let shorten = |inner: &str| short_path(inner, &label, roots.len() == 1);
        let named = with_students(found, &shown(root), shorten);
        // If the only thing named cannot be opened, that is bad usage. Among many, it is one row.
        if let ([Submission { content: Err(error), file, .. }], 1) = (&named[..], roots.len())
            && Path::new(file) == root
        {
            return Err(error.clone().in_file(root));
        }
        submissions.extend(named);
    }
    if submissions.is_empty() {
        let error = Error::new(
            ErrorKind::NoNotes,
            "there are no submissions in it",
            "name the folder or the zip that holds the takes",
        );
        return Err(error.in_file(roots.first().cloned().unwrap_or_default()));
    }
    submissions.sort_by(|a, b| a.file.cmp(&b.file));
    Ok(Submissions { all: submissions, files: visited.files })
}

#[derive(Default)]
struct Visited {
    /// These keep a file that is named twice, or by itself and through its folder, to one row.
    real_paths: HashSet<PathBuf>,
    files: Vec<PathBuf>,
}

fn below(root: &Path, real_root: &Path, out: Option<&Path>, visited: &mut Visited) -> Vec<Found> {
    let (mut found, mut in_project) = (Vec::new(), None::<PathBuf>);
    for entry in walk(root) {
        let path =
            entry.as_ref().map_or_else(|error| error.path().unwrap_or(root), DirEntry::path).to_owned();
        let inner = path.strip_prefix(root).unwrap_or(&path);
        if !visited.real_paths.insert(real_root.join(inner))
            || in_project.as_ref().is_some_and(|top| path.starts_with(top))
        {
            continue;
        }
        let unusable =
            |cause: &str, next_step: &str| failed(&path, inner, Error::new(ErrorKind::Io, cause, next_step));
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                found.extend(in_file(&path, inner));
                visited.files.push(path);
            }
            Ok(entry) if entry.file_type().is_dir() => {
                if let Some(error) = project(&entry.file_name().to_string_lossy()) {
                    found.push(failed(&path, inner, error));
                    in_project = Some(path);
                    continue;
                }
                let is_empty = entry.depth() > 0
                    && path.read_dir().is_ok_and(|mut inside| {
                        inside.all(|entry| {
                            entry.is_ok_and(|entry| is_litter(&entry.file_name().to_string_lossy()))
                        })
                    });
                if is_empty && path.canonicalize().ok().as_deref() != out {
                    found.push(unusable("the folder is empty", "ask for the take"));
                }
            }
            Ok(_) => found.push(unusable(
                "this is not an ordinary file",
                "put the take there as a MIDI, audio or video file",
            )),
            // A link back to a folder above holds nothing that is not found anyway.
            Err(error) => {
                found.extend(error.io_error().map(|error| failed(&path, inner, cannot_read(&path, error))))
            }
        }
    }
    found
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// `inner` is the path below the root, which is empty where the file is the root itself.
fn components(path: &Path, inner: &Path) -> Vec<String> {
    let names = |path: &Path| path.iter().map(|name| name.to_string_lossy().into_owned()).collect::<Vec<_>>();
    if inner.as_os_str().is_empty() { students::alone(names(path)) } else { names(inner) }
}

fn failed(path: &Path, inner: &Path, error: Error) -> Found {
    Found { file: shown(path), components: components(path, inner), content: Err(error) }
}

fn in_file(path: &Path, inner: &Path) -> Vec<Found> {
    let as_folder =
        if inner.as_os_str().is_empty() { Vec::new() } else { components(path, &inner.with_extension("")) };
    // A file that cannot be opened gets its error when it is read as a take.
    let zipped = File::open(path).map_or(Ok(None), |file| {
        find_in_zip(&shown(path), SharedReader::new(file), as_folder, temporary_file)
    });
    match zipped {
        Ok(Some(found)) => found,
        Ok(None) => {
            let file = Box::new(LooseFile(path.to_owned()));
            vec![Found { file: shown(path), components: components(path, inner), content: Ok(file) }]
        }
        Err(error) => vec![failed(path, inner, error)],
    }
}
