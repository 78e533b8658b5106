//! What was handed in, and whose each file is.

use std::collections::HashSet;
use std::io::{Read, Seek};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::archive::{self, ScratchSpace, ZipMember};
use super::platforms::hand_in;
use super::scheduler::Decode;
use super::students;
use crate::app::failure::fault_in;
use crate::base::source::SharedReader;
use crate::base::text::printable;
use crate::base::{Error, ErrorKind, Warning, WarningCode};
use crate::grade::gradebook::Row;
use crate::music::Performance;

/// Runs the work of reading a recording, when there is memory for it.
pub(crate) type RunDecode<'a> = &'a mut dyn FnMut(Decode) -> Result<Performance, Error>;

/// A file that was handed in, wherever it lies.
pub(crate) trait TakeFile: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// `name` is for messages. If it is a recording, the work is handed to `run`.
    fn read(&self, name: &str, run: RunDecode) -> Result<Performance, Error>;

    /// A doubt about its name.
    fn warning(&self) -> Option<Warning> {
        None
    }
}

/// One file that was handed in, or the place where one should have been.
pub(crate) struct Submission {
    /// Its path, through the zip if it is in one.
    pub file: String,
    /// The same from the submissions' folder or zip.
    pub short_file: String,
    pub student: String,
    pub content: Result<Box<dyn TakeFile>, Error>,
}

/// A submission that has no student's name yet.
pub(crate) struct Found {
    pub file: String,
    /// The folders below what was handed in, and then the file.
    pub components: Vec<String>,
    pub content: Result<Box<dyn TakeFile>, Error>,
}

impl Submission {
    pub(super) fn read(&self, run: RunDecode) -> Result<Performance, Error> {
        self.content.as_ref().map_err(Error::clone)?.read(&self.file, run)
    }

    /// Its row before it is graded.
    pub(super) fn row(&self) -> Row {
        Row {
            student: self.student.clone(),
            file: self.file.clone(),
            short_file: self.short_file.clone(),
            warnings: Vec::from_iter(self.content.as_ref().ok().and_then(|file| file.warning())),
            ..Row::default()
        }
    }
}

impl TakeFile for ZipMember {
    fn read(&self, name: &str, run: RunDecode) -> Result<Performance, Error> {
        self.read_take(name, run)
    }

    fn warning(&self) -> Option<Warning> {
        let message = format!(
            "the zip does not say how its names are written, so this one was read as {}; \
             if it is garbled, unpack the zip on the computer that made it and grade the folder",
            self.code_page?.name()
        );
        Some(Warning::new(WarningCode::GuessedName, message))
    }
}

/// What was typed into a platform's box is no submission, unless it is all that a student sent.
fn without_typed_text(found: Vec<Found>) -> Vec<Found> {
    let owner = |found: &Found, is_text| {
        hand_in(&found.components).filter(|file| file.is_text == is_text).map(|file| file.owner.to_owned())
    };
    let mut has_row: HashSet<String> = found.iter().filter_map(|found| owner(found, false)).collect();
    let kept = found.into_iter().filter_map(|found| {
        let Some(owner) = owner(&found, true) else { return Some(found) };
        let cause = "this is typed text or a link, and no take was handed in";
        let content = Err(Error::new(ErrorKind::WrongFormat, cause, "ask for the take as a file"));
        has_row.insert(owner).then_some(Found { content, ..found })
    });
    kept.collect()
}

/// The error for a folder that is one project to its owner, as a Mac shows it.
pub(crate) fn project(name: &str) -> Option<Error> {
    let (program, how) = match name.rsplit_once('.')?.1.to_lowercase().as_str() {
        "band" => ("GarageBand", "share the song as an audio file"),
        "logicx" => ("Logic", "bounce it as an audio file, or export it as MIDI"),
        _ => return None,
    };
    let cause = format!("this is a {program} project, not a take");
    Some(Error::new(ErrorKind::WrongFormat, cause, format!("open it in {program} and {how}")))
}

/// What operating systems and interrupted runs leave lying about.
pub(crate) fn is_litter(name: &str) -> bool {
    let name = name.to_lowercase();
    ["__macosx", ".ds_store", "thumbs.db", "desktop.ini", ".git", ".localized", "icon\r"]
        .contains(&name.as_str())
        || ["._", "~$", ".~lock.", ".notegrade-"].iter().any(|start| name.starts_with(start))
}

/// Gives each file of one folder or zip its student. `root` is the path of that, and `shorten` makes
/// a short path of what follows it.
pub(crate) fn with_students(
    found: Vec<Found>,
    root: &str,
    shorten: impl Fn(&str) -> String,
) -> Vec<Submission> {
    let found = without_typed_text(found);
    let names = students::names(&found.iter().map(|found| &found.components[..]).collect::<Vec<_>>());
    let submission = |(Found { file, content, .. }, student)| {
        let short_file = shorten(file.strip_prefix(root).unwrap_or(&file).trim_start_matches(['/', '\\']));
        Submission { file, short_file, student, content }
    };
    found.into_iter().zip(names).map(submission).collect()
}

/// What the zip called `name` holds, or `None` if it is no zip of files. It counts as the folder
/// whose components are `as_folder`.
pub(crate) fn find_in_zip(
    name: &str,
    zip: SharedReader,
    mut as_folder: Vec<String>,
    scratch: ScratchSpace,
) -> Result<Option<Vec<Found>>, Error> {
    let Some(members) = archive::members(zip, scratch)? else { return Ok(None) };
    // A Mac zips `x.band` as `x.band.zip`.
    as_folder.pop_if(|name| project(name).is_some() && hand_in(std::slice::from_ref(name)).is_none());
    let mut projects = HashSet::new();
    let found = members.into_iter().filter_map(|member| {
        let parts = member.name.split(['/', '\\']).filter(|name| !matches!(*name, "" | "." | ".."));
        let mut names: Vec<String> = parts.map(str::to_owned).collect();
        if names.iter().any(|name| is_litter(name)) {
            return None;
        }
        let mut folders = names.iter().take(names.len().saturating_sub(1)).enumerate();
        let (inner, content) = match folders.find_map(|(depth, name)| Some((depth, project(name)?))) {
            Some((depth, error)) => {
                names.truncate(depth + 1);
                (projects.insert(names.clone()).then(|| names.join("/"))?, Err(error))
            }
            None => (member.name.clone(), Ok(Box::new(member) as Box<dyn TakeFile>)),
        };
        let file = printable(&format!("{name}/{inner}"));
        Some(Found { file, components: [&as_folder[..], &names].concat(), content })
    });
    let found: Vec<Found> = found.collect();
    if found.is_empty() {
        return Err(Error::new(ErrorKind::NoNotes, "the zip is empty", "ask for it again"));
    }
    Ok(Some(found))
}

/// The takes in a class's zip. None is read until it is graded.
pub struct ClassZip(pub(crate) Vec<Submission>);

impl ClassZip {
    /// # Errors
    /// If it is no zip of takes, or is empty or damaged.
    pub fn open(
        name: &str,
        zip: impl Read + Seek + Send + 'static,
        scratch: ScratchSpace,
    ) -> Result<Self, Error> {
        let not_a_zip = || {
            let next_step = "give the zip that holds the class's takes";
            Error::new(ErrorKind::WrongFormat, "this is not a zip of takes", next_step)
        };
        let found = find_in_zip(name, SharedReader::new(zip), Vec::new(), scratch);
        let found =
            found.and_then(|found| found.ok_or_else(not_a_zip)).map_err(|error| error.in_file(name))?;
        let root = printable(name);
        let mut submissions = with_students(found, &root, str::to_owned);
        submissions.sort_by(|a, b| a.file.cmp(&b.file));
        submissions.iter_mut().for_each(|one| one.file = format!("{root}/{}", one.short_file));
        Ok(Self(submissions))
    }

    /// Has the take at `index` fail unread, for a back end that cannot catch the panic that it gave.
    pub fn give_up_on(&mut self, index: usize) {
        if let Some(submission) = self.0.get_mut(index) {
            submission.content = Err(fault_in(""));
        }
    }

    /// How many there are, which is never none.
    pub fn count(&self) -> usize {
        self.0.len()
    }
}
