//! Where and when a class's takes are graded, which is for the back end to say.

use crate::base::Error;
use crate::music::Performance;

/// The work of reading a recording.
pub(crate) type Decode<'a> = &'a (dyn Fn() -> Result<Performance, Error> + Sync);

pub(crate) trait Scheduler: Sync {
    /// The result of `work` for each index below `count`, in order, unless one fails.
    fn map<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize, &mut dyn SoundLimit) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error>;

    /// Runs work that can use several cores.
    fn compute<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T;
}

/// Bounds the sound that is in memory at once. What a take has waited for, it holds until it is done.
pub(crate) trait SoundLimit {
    fn wait_to_decode(&mut self);

    fn wait_to_listen(&mut self, seconds: f64);
}

/// One take after another, where it is called.
pub(crate) struct Sequential;

impl Scheduler for Sequential {
    fn map<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize, &mut dyn SoundLimit) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        (0..count).map(|index| work(index, &mut Self)).collect()
    }

    fn compute<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        work()
    }
}

impl SoundLimit for Sequential {
    fn wait_to_decode(&mut self) {}

    fn wait_to_listen(&mut self, _: f64) {}
}
