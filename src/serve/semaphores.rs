//! How much work runs at once. Each kind has a semaphore, so a long recording never holds up a keyboard.

use std::sync::Arc;

use axum::http::StatusCode;
use tokio::sync::OwnedSemaphorePermit;

use super::error::{ApiError, ApiResult};

/// As much as a program's main thread has, so that what `grade` can read, the app can too.
pub(super) const STACK_BYTES: usize = 8 << 20;

pub(super) struct Semaphores {
    /// Following a player, who is waiting for each note.
    pub live: Semaphore,
    /// Pieces and MIDI takes.
    pub notes: Semaphore,
    /// Listening uses every core, so more at once would only take more memory.
    pub recordings: Semaphore,
    pub classes: Semaphore,
}

pub(super) struct Semaphore(Arc<tokio::sync::Semaphore>);

/// The right to work, until it is dropped.
pub(super) struct Permit {
    _permit: Option<OwnedSemaphorePermit>,
}

impl Semaphores {
    pub fn new() -> Self {
        let allowing = |permits| Semaphore(Arc::new(tokio::sync::Semaphore::new(permits)));
        Self { live: allowing(2), notes: allowing(4), recordings: allowing(2), classes: allowing(1) }
    }

    pub fn of_take(&self, is_recording: bool) -> &Semaphore {
        if is_recording { &self.recordings } else { &self.notes }
    }
}

impl Semaphore {
    /// Permits are given in the order of asking.
    pub async fn acquire(&self) -> Permit {
        Permit { _permit: Arc::clone(&self.0).acquire_owned().await.ok() }
    }

    /// The permit lasts as long as the work, even if whoever asked has gone.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let permit = self.acquire().await;
        blocking(move || {
            let _permit = permit;
            work()
        })
        .await
    }
}

/// Runs `work` on a thread that may wait or compute. A panic is only this request's error.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|_| Err(own_fault()))
}

pub(super) fn own_fault() -> ApiError {
    ApiError::new(StatusCode::INTERNAL_SERVER_ERROR, "notegrade met a fault of its own", "please report it")
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn a_third_recording_waits_for_a_permit_and_a_keyboard_does_not() {
        let semaphores = Semaphores::new();
        let permit = |is_recording| semaphores.of_take(is_recording).acquire().now_or_never();
        let (first, second) = (permit(true), permit(true));
        assert!(first.is_some() && second.is_some() && permit(true).is_none() && permit(false).is_some());
        drop(first);
        assert!(permit(true).is_some());
    }
}
