//! Takes graded side by side, with a bound on how much sound is held at once.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::base::{Error, ErrorKind};

/// Listening to one recording uses many cores, so more at once would only take more memory.
const MAX_RECORDINGS: usize = 4;
/// Recordings longer than so many seconds are listened to one at a time.
const LONG: f64 = 15.0 * 60.0;

/// A worker's right to hold sound.
pub(super) struct Turn<'a> {
    seat: &'a Mutex<()>,
    long: &'a Mutex<()>,
    held: Vec<MutexGuard<'a, ()>>,
}

impl Turn<'_> {
    /// Waits until there is room to decode a recording.
    pub fn wait_to_decode(&mut self) {
        self.held.push(self.seat.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// Waits until there is room to listen to so many seconds.
    pub fn wait_to_listen(&mut self, seconds: f64) {
        if seconds > LONG {
            self.held.push(self.long.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}

pub(super) fn cannot_start(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot start the threads ({cause})"), "try a smaller --jobs")
}

/// The result of `work` for each index below `count`, in order, unless one fails.
///
/// These are plain threads. One of a pool's would start another take while it waited for its own,
/// and could then wait for a turn that it holds itself.
pub(super) fn map<T: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(usize, &mut Turn) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let (seats, long, next) =
        ([const { Mutex::new(()) }; MAX_RECORDINGS], Mutex::new(()), AtomicUsize::new(0));
    let run = |worker: usize| {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count);
        let done = indexes.map(|index| {
            let mut turn = Turn { seat: &seats[worker % MAX_RECORDINGS], long: &long, held: Vec::new() };
            Ok((index, work(index, &mut turn).inspect_err(|_| next.store(count, Ordering::Relaxed))?))
        });
        done.collect::<Result<Vec<_>, Error>>()
    };
    let mut results = thread::scope(|scope| {
        let start =
            |worker| thread::Builder::new().spawn_scoped(scope, move || run(worker)).map_err(cannot_start);
        let workers = (0..threads.min(count)).map(start).collect::<Result<Vec<_>, Error>>()?;
        let mut results = Vec::with_capacity(count);
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|panic| resume_unwind(panic))?);
        }
        Ok(results)
    })?;
    results.sort_unstable_by_key(|result| result.0);
    Ok(results.into_iter().map(|result| result.1).collect())
}
