//! Takes graded side by side, with a bound on how much sound is held at once.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::app::class::scheduler::{Scheduler, SoundLimit};
use crate::base::{Error, ErrorKind};

/// Listening to one recording uses many cores, so more at once would only take more memory.
const MAX_RECORDINGS: usize = 4;
/// Recordings longer than so many seconds are listened to one at a time.
const LONG_SECONDS: f64 = 15.0 * 60.0;

/// A worker's right to hold sound.
struct Permits<'a> {
    recording: &'a Mutex<()>,
    long: &'a Mutex<()>,
    held: Vec<MutexGuard<'a, ()>>,
}

impl SoundLimit for Permits<'_> {
    fn wait_to_decode(&mut self) {
        self.held.push(self.recording.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn wait_to_listen(&mut self, seconds: f64) {
        if seconds > LONG_SECONDS {
            self.held.push(self.long.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}

fn cannot_start(cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("cannot start the threads ({cause})"),
        "close some programs, or grade fewer takes at once",
    )
}

/// A worker for each take that is graded at once, and a pool as large for their arithmetic.
pub(super) struct Threads(ThreadPool);

impl Threads {
    /// One for each core if `count` is 0.
    pub fn start(count: usize) -> Result<Self, Error> {
        ThreadPoolBuilder::new().num_threads(count).build().map(Self).map_err(cannot_start)
    }
}

impl Scheduler for Threads {
    fn compute<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.0.install(work)
    }

    /// The workers are plain threads. One of a pool's would start another take while it waited for its
    /// own, and could then wait for a permit that it holds itself.
    fn map<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize, &mut dyn SoundLimit) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (recordings, long, next) =
            ([const { Mutex::new(()) }; MAX_RECORDINGS], Mutex::new(()), AtomicUsize::new(0));
        let run = |worker: usize| {
            let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < count);
            let done = indexes.map(|index| {
                let mut permits = Permits {
                    recording: &recordings[worker % MAX_RECORDINGS],
                    long: &long,
                    held: Vec::new(),
                };
                Ok((index, work(index, &mut permits).inspect_err(|_| next.store(count, Ordering::Relaxed))?))
            });
            done.collect::<Result<Vec<_>, Error>>()
        };
        let mut results = thread::scope(|scope| {
            let start = |worker| {
                thread::Builder::new().spawn_scoped(scope, move || run(worker)).map_err(cannot_start)
            };
            let workers =
                (0..self.0.current_num_threads().min(count)).map(start).collect::<Result<Vec<_>, Error>>()?;
            let mut results = Vec::with_capacity(count);
            for worker in workers {
                results.extend(worker.join().unwrap_or_else(|panic| resume_unwind(panic))?);
            }
            Ok(results)
        })?;
        results.sort_unstable_by_key(|result| result.0);
        Ok(results.into_iter().map(|result| result.1).collect())
    }
}
