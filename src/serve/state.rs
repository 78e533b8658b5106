//! What every request shares.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backlog::Backlog;
use super::cache::LruCache;
use super::classes::ClassJobs;
use super::error::ApiResult;
use super::jobs::Jobs;
use super::originals;
use super::semaphores::{Semaphores, blocking};
use super::strays::Strays;
use crate::app::{Follower, GradedTake, Id, Kind, Piece, StoredResult, Task};
use crate::base::Error;
use crate::history::{History, HistoryError, Loss, Repair};
use crate::music::Performance;

pub(super) struct AppState {
    pub history: History,
    /// What had happened to its database when it was opened.
    pub loss: Option<Loss>,
    pub strays: Strays,
    pub backlog: Backlog,
    pub semaphores: Semaphores,
    /// The takes that are being graded, each to its report in JSON.
    pub takes: Jobs<Arc<str>>,
    pub classes: ClassJobs,
    pub grade: fn(&Piece, &Performance, &Task) -> Result<GradedTake, Error>,
    unkept: Mutex<HashMap<Id, StoredResult>>,
    pieces: LruCache<Id, Piece>,
    followers: LruCache<(Id, Task), Follower>,
}

impl AppState {
    pub fn new((history, repair): (History, Repair)) -> Self {
        Self {
            history,
            loss: repair.loss,
            strays: Strays::new(repair.strays),
            backlog: Backlog::default(),
            unkept: Mutex::default(),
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
        let stored = self.history.stored(Kind::Piece, piece)?;
        Ok(self.pieces.get_or_make(piece.clone(), || originals::read_piece(&self.history, &stored))?)
    }

    /// The summaries and failures that the history does not have, as its disk is full or the failure may
    /// pass. Without them, those takes would seem for ever to be waiting.
    pub fn unkept(&self) -> MutexGuard<'_, HashMap<Id, StoredResult>> {
        self.unkept.lock().unwrap_or_else(PoisonError::into_inner)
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
