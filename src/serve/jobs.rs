//! Work that goes on by itself, and that any number of requests may wait for (request coalescing).

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::watch;

use super::error::ApiResult;
use super::semaphores::own_fault;
use crate::app::Id;

type Running<T> = HashMap<Id, watch::Receiver<Option<ApiResult<T>>>>;

pub(super) struct Jobs<T>(Arc<Mutex<Running<T>>>);

/// The outcome of a job, for whoever cares to wait.
pub(super) struct JobHandle<T>(watch::Receiver<Option<ApiResult<T>>>);

fn lock<T>(running: &Mutex<Running<T>>) -> MutexGuard<'_, Running<T>> {
    running.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Clone + Send + Sync + 'static> Jobs<T> {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    pub fn is_running(&self, id: &Id) -> bool {
        lock(&self.0).contains_key(id)
    }

    /// Starts `job`, unless there is one for `id` already.
    pub fn start(&self, id: Id, job: impl Future<Output = ApiResult<T>> + Send + 'static) -> JobHandle<T> {
        let mut running = lock(&self.0);
        let outcome = running.entry(id.clone()).or_insert_with(|| {
            let ((sender, outcome), running) = (watch::channel(None), Arc::clone(&self.0));
            tokio::spawn(async move {
                let answer = job.await;
                lock(&running).remove(&id);
                sender.send_replace(Some(answer));
            });
            outcome
        });
        JobHandle(outcome.clone())
    }
}

impl<T: Clone> JobHandle<T> {
    pub async fn outcome(mut self) -> ApiResult<T> {
        let answer = self.0.wait_for(Option::is_some).await.ok().and_then(|answer| answer.clone());
        answer.unwrap_or_else(|| Err(own_fault()))
    }
}
