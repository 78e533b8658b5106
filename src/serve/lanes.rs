//! How much work runs at once. Each kind has a lane, so a long recording never holds up a keyboard.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use axum::http::StatusCode;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::refusal::{Answer, Refusal};
use crate::base::{Error, ErrorKind};

pub(super) struct Lanes {
    /// Following a player, who is waiting for each note.
    pub live: Lane,
    /// Pieces and MIDI takes.
    pub notes: Lane,
    /// Listening uses every core, so more at once would only take more memory.
    pub recordings: Lane,
    pub classes: Lane,
}

pub(super) struct Lane(Arc<Semaphore>);

/// A place in a lane, until it is dropped.
pub(super) struct Turn {
    _permit: Option<OwnedSemaphorePermit>,
}

impl Lanes {
    pub fn new() -> Self {
        let lane = |width| Lane(Arc::new(Semaphore::new(width)));
        Self { live: lane(2), notes: lane(4), recordings: lane(2), classes: lane(1) }
    }

    pub fn of_take(&self, is_recording: bool) -> &Lane {
        if is_recording { &self.recordings } else { &self.notes }
    }
}

impl Lane {
    /// Turns are given in the order of asking.
    pub async fn turn(&self) -> Turn {
        Turn { _permit: Arc::clone(&self.0).acquire_owned().await.ok() }
    }

    /// The turn lasts as long as the work, even if whoever asked has gone.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Answer<T> + Send + 'static,
    ) -> Answer<T> {
        let turn = self.turn().await;
        blocking(move || {
            let _turn = turn;
            work()
        })
        .await
    }
}

/// Runs `work` on a thread that may wait or compute. A panic is only this request's error.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Answer<T> + Send + 'static,
) -> Answer<T> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|_| Err(own_fault()))
}

pub(super) fn own_fault() -> Refusal {
    Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "notegrade met a fault of its own", "please report it")
}

/// Runs `work` on a file, and makes a panic that file's error.
pub(super) fn caught<T>(file_name: &str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let cause = "notegrade met a fault of its own in this file";
        Err(Error::new(ErrorKind::Internal, cause, "please report it, with the file").in_file(file_name))
    })
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn a_third_recording_waits_for_a_turn_and_a_keyboard_does_not() {
        let lanes = Lanes::new();
        let turn = |is_recording| lanes.of_take(is_recording).turn().now_or_never();
        let (first, second) = (turn(true), turn(true));
        assert!(first.is_some() && second.is_some() && turn(true).is_none() && turn(false).is_some());
        drop(first);
        assert!(turn(true).is_some());
    }
}
