//! What every request shares.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::cache::LruCache;
use super::classes::ClassJobs;
use super::error::ApiResult;
use super::jobs::Jobs;
use super::semaphores::{Semaphores, blocking};
use crate::app::{Follower, GradedTake, Id, Kind, Piece, Task};
use crate::base::Error;
use crate::history::{History, HistoryError};
use crate::music::Performance;
use crate::read::cannot_read;

/// A file of the history, for `app` to read.
pub(super) fn open(path: &Path) -> Result<File, Error> {
    File::open(path).map_err(|error| cannot_read(path, &error))
}

pub(super) struct AppState {
    pub history: History,
    pub semaphores: Semaphores,
    /// The takes that are being graded, each to its report in JSON.
    pub takes: Jobs<Arc<str>>,
    pub classes: ClassJobs,
    pub grade: fn(&Piece, &Performance, &Task) -> Result<GradedTake, Error>,
    pieces: LruCache<Id, Piece>,
    followers: LruCache<(Id, Task), Follower>,
}

impl AppState {
    pub fn new(history: History) -> Self {
        Self {
            history,
            semaphores: Semaphores::new(),
            takes: Jobs::new(),
            classes: ClassJobs::default(),
            grade: Piece::grade,
            pieces: LruCache::new(),
            followers: LruCache::new(),
        }
    }

    /// Uses the history, on a thread that may wait for the disk.
    pub async fn with_history<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&History) -> Result<T, HistoryError> + Send + 'static,
    ) -> ApiResult<T> {
        let app = Arc::clone(self);
        blocking(move || Ok(work(&app.history)?)).await
    }

    /// Uses a piece's music, on a thread that may compute.
    pub async fn with_piece<T: Send + 'static>(
        self: &Arc<Self>,
        piece: Id,
        work: impl FnOnce(&Piece) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let app = Arc::clone(self);
        self.semaphores.notes.run(move || work(&*app.piece(&piece)?)).await
    }

    /// Blocks while the piece is read.
    pub fn piece(&self, piece: &Id) -> ApiResult<Arc<Piece>> {
        Ok(self.read_piece(piece, &self.history.stored(Kind::Piece, piece)?.file_name)?)
    }

    pub fn read_piece(&self, piece: &Id, file_name: &str) -> Result<Arc<Piece>, Error> {
        self.pieces.get_or_make(piece.clone(), || Piece::read(file_name, open(&self.history.file(piece))?))
    }

    /// Blocks the first time. After that it never waits for the disk.
    pub fn follower(&self, piece: &Id, task: &Task) -> ApiResult<Arc<Follower>> {
        self.followers.get_or_make((piece.clone(), task.clone()), || Ok(self.piece(piece)?.follower(task)?))
    }

    pub fn forget(&self, id: &Id) {
        self.pieces.forget(|piece| piece == id);
        self.followers.forget(|(piece, _)| piece == id);
    }
}
