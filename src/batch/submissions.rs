//! Finding what was handed in: files, folders and zips.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::archive::{self, Decode, Entry};
use super::platforms::hand_in;
use super::results::is_result;
use super::students;
use crate::base::text::printable;
use crate::base::{Error, ErrorKind, Warning, WarningCode};
use crate::grade::gradebook::Row;
use crate::music::Performance;
use crate::read::{cannot_read, is_recording_file, read_file};

/// What a class handed in, by path. Nothing is read as a take until it is graded.
pub struct Submissions(pub(super) Vec<Submission>);

/// One file that was handed in, or the place where one should have been.
pub(super) struct Submission {
    /// Its path, through the zip if it is in one.
    pub file: String,
    /// The same from the submissions' folder or zip.
    pub short_file: String,
    pub student: String,
    /// A doubt about the name.
    warning: Option<Warning>,
    source: Source,
}

enum Source {
    File(PathBuf),
    Zipped(Entry),
    Failed(Error),
}

/// A submission that has no student's name yet.
struct Found {
    file: String,
    /// The folders between what was named on the command line and the file, and then the file.
    trail: Vec<String>,
    source: Source,
}

impl Submission {
    /// If it is a recording, the work is handed to `run`.
    pub(super) fn read(
        &self,
        run: impl FnOnce(Decode) -> Result<Performance, Error>,
    ) -> Result<Performance, Error> {
        match &self.source {
            Source::File(path) if is_recording_file(path) => run(&|| Performance::open(path)),
            Source::File(path) => Performance::from_bytes(&path.to_string_lossy(), &read_file(path)?),
            Source::Zipped(entry) => entry.read(&self.file, run),
            Source::Failed(error) => Err(error.clone()),
        }
    }

    /// Its row before it is graded.
    pub fn row(&self) -> Row {
        Row {
            student: self.student.clone(),
            file: self.file.clone(),
            short_file: self.short_file.clone(),
            warnings: Vec::from_iter(self.warning.clone()),
            ..Row::default()
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::File(path) => Some(path),
            _ => None,
        }
    }
}

impl Source {
    fn name_warning(&self) -> Option<Warning> {
        let Self::Zipped(Entry { code_page: Some(page), .. }) = self else { return None };
        let message = format!(
            "the zip does not say how its names are written, so this one was read as {}; \
             if it is garbled, unpack the zip on the computer that made it and grade the folder",
            page.name()
        );
        Some(Warning::new(WarningCode::GuessedName, message))
    }
}

/// What was typed into a platform's box is no submission, unless it is all that a student sent.
fn without_typed_text(found: Vec<Found>) -> Vec<Found> {
    let owner = |found: &Found, is_text| {
        hand_in(&found.trail).filter(|file| file.is_text == is_text).map(|file| file.owner.to_owned())
    };
    let mut has_row: HashSet<String> = found.iter().filter_map(|found| owner(found, false)).collect();
    let kept = found.into_iter().filter_map(|found| {
        let Some(owner) = owner(&found, true) else { return Some(found) };
        let cause = "this is typed text or a link, and no take was handed in";
        let source = Source::Failed(Error::new(ErrorKind::WrongFormat, cause, "ask for the take as a file"));
        has_row.insert(owner).then_some(Found { source, ..found })
    });
    kept.collect()
}

/// The error for a folder that is one project to its owner, as a Mac shows it.
fn project(name: &str) -> Option<Error> {
    let (program, how) = match name.rsplit_once('.')?.1.to_lowercase().as_str() {
        "band" => ("GarageBand", "share the song as an audio file"),
        "logicx" => ("Logic", "bounce it as an audio file, or export it as MIDI"),
        _ => return None,
    };
    let cause = format!("this is a {program} project, not a take");
    Some(Error::new(ErrorKind::WrongFormat, cause, format!("open it in {program} and {how}")))
}

/// What operating systems and interrupted runs leave lying about.
fn is_litter(name: &str) -> bool {
    let name = name.to_lowercase();
    ["__macosx", ".ds_store", "thumbs.db", "desktop.ini", ".git", ".localized", "icon\r"]
        .contains(&name.as_str())
        || ["._", "~$", ".~lock.", ".notegrade-"].iter().any(|start| name.starts_with(start))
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
        find(roots, out).map(Self)
    }

    /// The takes in a zip that goes by another `name` than its path, as an upload does.
    ///
    /// # Errors
    /// If the file is no zip of takes, is empty or cannot be opened.
    pub fn in_zip(path: impl AsRef<Path>, name: &str) -> Result<Self, Error> {
        let path = path.as_ref();
        let renamed = |error: Error| Error::new(error.kind(), error.cause(), error.next_step()).in_file(name);
        let mut found = Self::find([path]).map_err(renamed)?;
        if path.is_dir() || found.0.iter().any(|submission| submission.path().is_some()) {
            let next_step = "give the zip that holds the class's takes";
            return Err(
                Error::new(ErrorKind::WrongFormat, "this is not a zip of takes", next_step).in_file(name)
            );
        }
        found.0.iter_mut().for_each(|one| one.file = format!("{}/{}", printable(name), one.short_file));
        Ok(found)
    }

    /// How many there are, which is never none.
    pub fn count(&self) -> usize {
        self.0.len()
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

fn short_path(file: &str, root: &str, label: &Path, is_only_root: bool) -> String {
    match file.strip_prefix(root).unwrap_or(file).trim_start_matches(['/', '\\']) {
        "" => shown(label),
        inner if is_only_root => inner.to_owned(),
        inner => format!("{}/{inner}", shown(label)),
    }
}

fn find(roots: &[PathBuf], out: Option<&Path>) -> Result<Vec<Submission>, Error> {
    let (mut submissions, mut seen) = (Vec::new(), HashSet::new());
    let out = out.and_then(|out| out.canonicalize().ok());
    for (root, label) in roots.iter().zip(labels(roots)) {
        let found = match root.canonicalize() {
            Ok(real) => without_typed_text(below(root, &real, out.as_deref(), &mut seen)),
            Err(error) => vec![failed(root, Path::new(""), cannot_read(root, &error))],
        };
        // If the only thing named cannot be opened, that is bad usage. Among many, it is one row.
        if let ([Found { source: Source::Failed(error), file, .. }], 1) = (&found[..], roots.len())
            && Path::new(file) == root
        {
            return Err(error.clone().in_file(root));
        }
        let trails: Vec<&[String]> = found.iter().map(|found| &found.trail[..]).collect();
        let names = students::names(&trails);
        let shown_root = shown(root);
        submissions.extend(found.into_iter().zip(names).map(|(Found { file, source, .. }, student)| {
            let short_file = short_path(&file, &shown_root, &label, roots.len() == 1);
            Submission { file, short_file, student, warning: source.name_warning(), source }
        }));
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
    Ok(submissions)
}

/// `seen` keeps a file that is named twice, or by itself and through its folder, to one row.
fn below(root: &Path, real_root: &Path, out: Option<&Path>, seen: &mut HashSet<PathBuf>) -> Vec<Found> {
    let (mut found, mut in_project) = (Vec::new(), None::<PathBuf>);
    for entry in walk(root) {
        let path =
            entry.as_ref().map_or_else(|error| error.path().unwrap_or(root), DirEntry::path).to_owned();
        let inner = path.strip_prefix(root).unwrap_or(&path);
        if !seen.insert(real_root.join(inner)) || in_project.as_ref().is_some_and(|top| path.starts_with(top))
        {
            continue;
        }
        let unusable =
            |cause: &str, next_step: &str| failed(&path, inner, Error::new(ErrorKind::Io, cause, next_step));
        match entry {
            Ok(entry) if entry.file_type().is_file() => found.extend(in_file(&path, inner)),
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
fn trail(path: &Path, inner: &Path) -> Vec<String> {
    let names = |path: &Path| path.iter().map(|name| name.to_string_lossy().into_owned()).collect::<Vec<_>>();
    if inner.as_os_str().is_empty() { students::alone(names(path)) } else { names(inner) }
}

fn failed(path: &Path, inner: &Path, error: Error) -> Found {
    Found { file: shown(path), trail: trail(path, inner), source: Source::Failed(error) }
}

fn in_file(path: &Path, inner: &Path) -> Vec<Found> {
    let entries = match archive::entries(path) {
        Ok(Some(entries)) => entries,
        Ok(None) => {
            return vec![Found {
                file: shown(path),
                trail: trail(path, inner),
                source: Source::File(path.to_owned()),
            }];
        }
        Err(error) => return vec![failed(path, inner, error)],
    };
    let mut as_folder =
        if inner.as_os_str().is_empty() { Vec::new() } else { trail(path, &inner.with_extension("")) };
    // A Mac zips `x.band` as `x.band.zip`.
    as_folder.pop_if(|name| project(name).is_some() && hand_in(std::slice::from_ref(name)).is_none());
    let mut projects = HashSet::new();
    let found = entries.into_iter().filter_map(|entry| {
        let parts = entry.name.split(['/', '\\']).filter(|name| !matches!(*name, "" | "." | ".."));
        let mut names: Vec<String> = parts.map(str::to_owned).collect();
        if names.iter().any(|name| is_litter(name)) {
            return None;
        }
        let mut folders = names.iter().take(names.len().saturating_sub(1)).enumerate();
        let (name, source) = match folders.find_map(|(depth, name)| Some((depth, project(name)?))) {
            Some((depth, error)) => {
                names.truncate(depth + 1);
                (projects.insert(names.clone()).then(|| names.join("/"))?, Source::Failed(error))
            }
            None => (entry.name.clone(), Source::Zipped(entry)),
        };
        let file = printable(&format!("{}/{name}", shown(path)));
        Some(Found { file, trail: [&as_folder[..], &names].concat(), source })
    });
    let found: Vec<Found> = found.collect();
    if found.is_empty() {
        vec![failed(path, inner, Error::new(ErrorKind::NoNotes, "the zip is empty", "ask for it again"))]
    } else {
        found
    }
}
