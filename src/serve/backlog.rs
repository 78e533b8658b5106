//! Work that nobody is waiting for: sorting files that lost their records, and grading every take that
//! today's grader has not. It keeps to one core and takes no permit, so it holds up no request.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::semaphores::STACK_BYTES;
use crate::app::{Id, Work};

/// What the backlog's thread works on.
pub(super) trait Chores: Send + Sync + 'static {
    /// Comes before all else, once.
    fn prepare(&self);
    /// The earliest first.
    fn ungraded(&self) -> Vec<Work>;
    fn grade(&self, take: &Id);
}

#[derive(Default)]
pub(super) struct Backlog {
    /// Dropping it ends the thread.
    alarm: Mutex<Option<Sender<()>>>,
    watched: Arc<Mutex<Option<Id>>>,
}

impl Backlog {
    /// Its thread does not keep `chores` alive.
    ///
    /// # Errors
    /// If the thread cannot be started.
    pub fn start(&self, chores: Weak<impl Chores>) -> std::io::Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES);
        // A take that is passed over is still graded when it is asked for.
        let pool = pool.panic_handler(drop).build().map_err(std::io::Error::other)?;
        let ((alarm, alarms), watched) = (mpsc::channel(), Arc::clone(&self.watched));
        *self.alarm.lock().unwrap_or_else(PoisonError::into_inner) = Some(alarm);
        pool.spawn(move || work(&chores, &alarms, &watched).unwrap_or_default());
        Ok(())
    }

    /// Has it look again for takes to grade.
    pub fn wake(&self) {
        if let Some(alarm) = &*self.alarm.lock().unwrap_or_else(PoisonError::into_inner) {
            let _ = alarm.send(());
        }
    }

    /// This piece's takes come next, as someone is looking at its progress.
    pub fn watch(&self, piece: &Id) {
        *self.watched.lock().unwrap_or_else(PoisonError::into_inner) = Some(piece.clone());
    }
}

/// Grades the latest takes first. Ends when the app has.
fn work(chores: &Weak<impl Chores>, alarms: &Receiver<()>, watched: &Mutex<Option<Id>>) -> Option<()> {
    chores.upgrade()?.prepare();
    loop {
        let mut takes = chores.upgrade()?.ungraded();
        while let Some(last) = takes.len().checked_sub(1) {
            let watched = watched.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let next = takes.iter().rposition(|take| Some(&take.piece) == watched.as_ref());
            chores.upgrade()?.grade(&takes.remove(next.unwrap_or(last)).stored.id);
        }
        alarms.recv().ok()?;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::SyncSender;

    use super::*;
    use crate::app::{StoredFile, Task};

    fn id(number: u8) -> Id {
        Id::new([number; 8])
    }

    /// Takes 1 and 2 are of piece 0, and 3 and 4 of piece 1. It waits until each is heard of.
    struct Told(SyncSender<Id>);

    impl Chores for Told {
        fn prepare(&self) {
            self.0.send(id(0)).unwrap();
        }

        fn ungraded(&self) -> Vec<Work> {
            let stored =
                |take| StoredFile { id: id(take), name: String::new(), file_name: String::new(), time: 0 };
            (1..=4)
                .map(|take| Work { stored: stored(take), piece: id(take / 3), task: Task::default() })
                .collect()
        }

        fn grade(&self, take: &Id) {
            self.0.send(take.clone()).unwrap();
        }
    }

    #[test]
    fn the_latest_takes_come_first_unless_a_piece_is_watched_and_the_thread_ends_with_the_app() {
        let ((sender, graded), backlog) = (mpsc::sync_channel(0), Backlog::default());
        let chores = Arc::new(Told(sender));
        backlog.start(Arc::downgrade(&chores)).unwrap();
        assert_eq!(graded.iter().take(5).collect::<Vec<_>>(), [0, 4, 3, 2, 1].map(id));
        backlog.watch(&id(0));
        backlog.wake();
        assert_eq!(graded.iter().take(4).collect::<Vec<_>>(), [2, 1, 4, 3].map(id));
        drop(chores);
        assert_eq!(graded.iter().count(), 0);
    }
}
