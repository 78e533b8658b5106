//! What every request shares.

use std::sync::Arc;

use super::classes::Standings;
use super::jobs::Jobs;
use super::lanes::{Lanes, blocking};
use super::recent::Recent;
use super::refusal::Answer;
use crate::align::Aligner;
use crate::align::live::Live;
use crate::base::Error;
use crate::grade::{Report, grade};
use crate::history::{Fault, History, Id, Kind, Task};
use crate::music::{Performance, Reference};
use crate::read::read_file;
use crate::rules::Options;

pub(super) struct App {
    pub history: History,
    pub lanes: Lanes,
    /// The takes that are being graded, each to its report in JSON.
    pub takes: Jobs<Arc<str>>,
    pub classes: Standings,
    pub grade: fn(&Reference, &Performance, &Options) -> Result<Report, Error>,
    references: Recent<Id, Reference>,
    followers: Recent<(Id, Task), Live>,
}

impl App {
    pub fn new(history: History) -> Self {
        Self {
            history,
            lanes: Lanes::new(),
            takes: Jobs::new(),
            classes: Standings::default(),
            grade,
            references: Recent::new(),
            followers: Recent::new(),
        }
    }

    /// Uses the history, on a thread that may wait for the disk.
    pub async fn stored<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&History) -> Result<T, Fault> + Send + 'static,
    ) -> Answer<T> {
        let app = Arc::clone(self);
        blocking(move || Ok(work(&app.history)?)).await
    }

    /// Uses a piece's music, on a thread that may compute.
    pub async fn with_piece<T: Send + 'static>(
        self: &Arc<Self>,
        piece: Id,
        work: impl FnOnce(&Reference) -> Answer<T> + Send + 'static,
    ) -> Answer<T> {
        let app = Arc::clone(self);
        self.lanes.notes.run(move || work(&*app.reference(&piece)?)).await
    }

    /// Blocks while the piece is read.
    pub fn reference(&self, piece: &Id) -> Answer<Arc<Reference>> {
        let name = self.history.entry(Kind::Piece, piece)?.file_name;
        self.references.get_or_make(piece.clone(), || {
            Ok(Reference::from_bytes(&name, &read_file(&self.history.file(piece))?)?)
        })
    }

    /// Blocks the first time. After that it never waits for the disk.
    pub fn follower(&self, piece: &Id, task: &Task) -> Answer<Arc<Live>> {
        self.followers.get_or_make((piece.clone(), task.clone()), || {
            let reference = self.reference(piece)?;
            Ok(Aligner::new(&reference, &task.options())?.into_live())
        })
    }

    pub fn forget(&self, id: &Id) {
        self.references.forget(|piece| piece == id);
        self.followers.forget(|(piece, _)| piece == id);
    }
}
