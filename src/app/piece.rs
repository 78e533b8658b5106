//! A piece, and all that can be asked of it.

use std::io::{self, Read, Seek};
use std::ops::ControlFlow;

use super::class::run::{ClassGrader, Progress as ClassProgress};
use super::class::scheduler::Sequential;
use super::class::submissions::ClassZip;
use super::drawing::{Drawing, Layout};
use super::following::Follower;
use super::guide::Guide;
use super::outline::Outline;
use super::progress::Progress;
use super::records::{StoredResult, Work};
use super::sound_follower::SoundFollower;
use super::take::GradedTake;
use super::task::Task;
use crate::align::Aligner;
use crate::base::{Error, ErrorKind};
use crate::grade::{Grader, grade};
use crate::listen::live;
use crate::music::{Performance, Reference};
use crate::read::read_all;

/// Reading one is slow, so a back end keeps the last few. Whatever takes a task fails if that does
/// not fit the piece.
pub struct Piece(Reference);

impl Piece {
    /// # Errors
    /// If the file cannot be read as a piece.
    pub fn read(file_name: &str, file: impl Read + Seek) -> Result<Self, Error> {
        Reference::from_bytes(file_name, &read_all(file_name, file)?).map(Self)
    }

    /// Whether a file is to be kept as a piece, and its title if it has one.
    ///
    /// # Errors
    /// If no take could be graded against it.
    pub fn admit(file_name: &str, file: impl Read + Seek) -> Result<Option<String>, Error> {
        let piece = Self::read(file_name, file)?;
        piece.check(&Task::default())?;
        Ok(piece.0.title().map(str::to_owned))
    }

    pub fn reference(&self) -> &Reference {
        &self.0
    }

    /// Whether a take could be graded at this task.
    pub fn check(&self, task: &Task) -> Result<(), Error> {
        Grader::new(&self.0, &task.options()).map(drop)
    }

    pub fn outline(&self) -> Outline {
        Outline::of(&self.0)
    }

    pub fn score(&self, layout: Layout) -> Drawing {
        Drawing::of(&self.0, layout)
    }

    pub fn guide(&self, task: &Task) -> Result<Guide, Error> {
        Guide::of(&self.0, &task.options())
    }

    pub fn follower(&self, task: &Task) -> Result<Follower, Error> {
        Ok(Follower(Aligner::new(&self.0, &task.options())?.into_live()))
    }

    /// For one take's mono sound, at `rate` samples a second.
    ///
    /// # Errors
    /// Also if the rate is outside 2,000 to 768,000.
    pub fn sound_follower(&self, task: &Task, rate: u32) -> Result<SoundFollower, Error> {
        live::Follower::new(&Aligner::new(&self.0, &task.options())?, rate).map(SoundFollower)
    }

    pub fn grade(&self, take: &Performance, task: &Task) -> Result<GradedTake, Error> {
        GradedTake::of(grade(&self.0, take, &task.options())?)
    }

    /// `takes` are in order of time, each with its summary unless it is still to be graded.
    pub fn progress(&self, takes: Vec<(Work, Option<StoredResult>)>) -> Progress {
        Progress::of(&self.0, takes)
    }

    /// Grades one take after another, and hands `store` the path and the bytes of each file that
    /// `batch --out` would write. Gives the paths of the students' pages, in the gradebook's order.
    ///
    /// # Errors
    /// Also if `store` fails, or `on_progress` breaks off.
    pub fn grade_class(
        &self,
        class: &ClassZip,
        task: &Task,
        store: impl Fn(&str, &[u8]) -> io::Result<()> + Sync,
        on_progress: impl Fn(ClassProgress) -> ControlFlow<()> + Sync,
    ) -> Result<Vec<String>, Error> {
        let grader = ClassGrader::new(std::slice::from_ref(&self.0), &task.options())?;
        let store = |path: &str, content: &[u8]| {
            store(path, content).map_err(|error| {
                let cause = format!("cannot keep this result ({error})");
                Error::new(ErrorKind::Io, cause, "free some space and try again").in_file(path)
            })
        };
        let gradebook = grader.grade(&class.0, &Sequential, Some(&store), &on_progress)?;
        Ok(gradebook.submissions.into_iter().filter_map(|row| row.page).collect())
    }
}
