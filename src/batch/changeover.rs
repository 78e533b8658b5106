//! Replacing many files of a folder together, or none of them.
//!
//! The new files are written to a hidden folder. Then every old file is moved there, and only then is any
//! new one moved into place, so the two are never seen side by side. A plan is kept meanwhile, by which a
//! failure puts the old files back, as the next run does after a kill.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::base::{Error, ErrorKind, files};

const STAGE: &str = ".notegrade-run";

/// Each file goes by its path in the folder, with `/` between the names.
pub(super) struct Changeover {
    folder: PathBuf,
    lock: Option<File>,
    rename: fn(&Path, &Path) -> io::Result<()>,
}

/// The names in the order that their files go out, which is the reverse of that in which they come in.
struct Plan(Vec<Step>);

struct Step {
    name: String,
    is_replaced: bool,
}

fn cannot_replace(path: &Path, error: &io::Error) -> Error {
    let cause = format!("cannot replace this ({}), so the folder has the results that it had", error.kind());
    Error::new(ErrorKind::Io, cause, "close it if it is open in another program, and try again").in_file(path)
}

/// Where a link leads, even if nothing is there.
fn followed(path: PathBuf) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    std::iter::successors(Some(path), follow).take(MAX_LINKS).last().unwrap_or_default()
}

impl Plan {
    fn text(&self) -> String {
        self.0.iter().flat_map(|step| [if step.is_replaced { "+" } else { "-" }, &step.name, "\n"]).collect()
    }

    /// A name that would lead out of the folder is passed over.
    fn read(text: &str) -> Self {
        let is_inside = |name: &&str| {
            name.split('/').all(|part| !matches!(part, "" | "..") && !part.contains(['\\', ':']))
        };
        let step = |line: &str| {
            Some(Step {
                name: line.get(1..).filter(is_inside)?.to_owned(),
                is_replaced: line.starts_with('+'),
            })
        };
        Self(text.lines().filter_map(step).collect())
    }
}

impl Changeover {
    /// Undoes and clears whatever a run that was stopped left there.
    pub fn begin(folder: &Path) -> Result<Self, Error> {
        let (stage, cannot_write) = (folder.join(STAGE), |error| files::cannot_write(folder, &error));
        fs::create_dir_all(&stage).map_err(cannot_write)?;
        let lock = File::options()
            .append(true)
            .create(true)
            .read(true)
            .open(stage.join("lock"))
            .map_err(cannot_write)?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let cause = "another run is writing its results there";
            return Err(
                Error::new(ErrorKind::Io, cause, "wait for it, or choose another folder").in_file(folder)
            );
        }
        let changeover =
            Self { folder: folder.to_owned(), lock: Some(lock), rename: |from, to| fs::rename(from, to) };
        if let Ok(plan) = fs::read_to_string(changeover.plan()) {
            changeover.undo(&Plan::read(&plan)).map_err(cannot_write)?;
        }
        for side in ["new", "old"].map(|side| stage.join(side)) {
            if side.exists() {
                fs::remove_dir_all(&side).map_err(cannot_write)?;
            }
            fs::create_dir(&side).map_err(cannot_write)?;
        }
        Ok(changeover)
    }

    pub fn write(&self, name: &str, content: &[u8]) -> Result<(), Error> {
        fs::write(self.staged("new", name), content)
            .map_err(|error| files::cannot_write(&self.path(name), &error))
    }

    /// Puts what was `written` in place, and takes away what is `gone`. The first that was written is
    /// there only while all the others are.
    pub fn commit(&self, written: Vec<String>, gone: Vec<String>) -> Result<(), Error> {
        let steps =
            |names: Vec<String>, is_replaced| names.into_iter().map(move |name| Step { name, is_replaced });
        let plan = Plan(steps(written, true).chain(steps(gone, false)).collect());
        files::write_file(&self.plan(), plan.text().as_bytes())?;
        let done = self.carry_out(&plan);
        let ended = if done.is_ok() { fs::remove_file(self.plan()) } else { self.undo(&plan) };
        ended.map_err(|error| files::cannot_write(&self.folder, &error)).and(done)
    }

    fn plan(&self) -> PathBuf {
        self.folder.join(STAGE).join("plan")
    }

    fn staged(&self, side: &str, name: &str) -> PathBuf {
        self.folder.join(STAGE).join(side).join(name.replace('/', "+"))
    }

    fn path(&self, name: &str) -> PathBuf {
        name.split('/').fold(self.folder.clone(), |path, name| path.join(name))
    }

    /// A file is written through a link, but only the link is taken away.
    fn place(&self, step: &Step) -> PathBuf {
        if step.is_replaced { followed(self.path(&step.name)) } else { self.path(&step.name) }
    }

    fn move_file(&self, from: &Path, to: &Path) -> io::Result<()> {
        match (self.rename)(from, to) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                files::replace_file(to, &fs::read(from)?).and_then(|()| fs::remove_file(from))
            }
            moved => moved,
        }
    }

    fn carry_out(&self, plan: &Plan) -> Result<(), Error> {
        let move_out = |step: &Step| match self.place(step) {
            place if place.is_file() => self.move_file(&place, &self.staged("old", &step.name)),
            _ => Ok(()),
        };
        let move_in = |step: &Step| match (self.staged("new", &step.name), self.place(step)) {
            // It is a device or a pipe, or else a folder, which fails.
            (new, place) if place.exists() && !place.is_file() => fs::write(place, fs::read(new)?),
            (new, place) => self.move_file(&new, &place),
        };
        let failed = |step: &Step, error| cannot_replace(&self.path(&step.name), &error);
        plan.0.iter().try_for_each(|step| move_out(step).map_err(|error| failed(step, error)))?;
        let mut coming = plan.0.iter().rev().filter(|step| step.is_replaced);
        coming.try_for_each(|step| move_in(step).map_err(|error| failed(step, error)))
    }

    /// It too may be cut short at any point, and done again.
    fn undo(&self, plan: &Plan) -> io::Result<()> {
        for step in plan.0.iter().filter(|step| step.is_replaced) {
            let (new, place) = (self.staged("new", &step.name), self.place(step));
            if !new.exists() && place.is_file() {
                self.move_file(&place, &new)?;
            }
        }
        for step in plan.0.iter().rev() {
            let old = self.staged("old", &step.name);
            if old.exists() {
                self.move_file(&old, &self.place(step))?;
            }
        }
        fs::remove_file(self.plan())
    }
}

impl Drop for Changeover {
    fn drop(&mut self) {
        // With a plan still there, the stage has the only copies of old files.
        if !self.plan().exists() {
            let stage = self.folder.join(STAGE);
            // Windows removes no file that is open, so the lock's goes last.
            let _ = ["new", "old"].map(|side| fs::remove_dir_all(stage.join(side)));
            self.lock = None;
            let _ = fs::remove_file(stage.join("lock")).and_then(|()| fs::remove_dir(stage));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    const NAMES: [&str; 4] = ["book", "reports/kept", "reports/added", "reports/gone"];
    const OLD: [Option<&str>; 4] = [Some("old"), Some("old"), None, Some("old")];
    const NEW: [Option<&str>; 4] = [Some("new"), Some("new"), Some("new"), None];
    const MOVES: i32 = 6;

    thread_local!(static MOVES_LEFT: Cell<i32> = const { Cell::new(0) });

    fn contents(folder: &Path) -> [Option<&'static str>; 4] {
        NAMES.map(|name| {
            fs::read(folder.join(name)).ok().map(|text| if text == b"old" { "old" } else { "new" })
        })
    }

    /// A folder of old files, changed over by way of `rename`.
    fn change_over(rename: fn(&Path, &Path) -> io::Result<()>) -> (tempfile::TempDir, Result<(), Error>) {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("reports")).unwrap();
        for (name, _) in NAMES.iter().zip(OLD).filter(|(_, old)| old.is_some()) {
            fs::write(folder.path().join(name), "old").unwrap();
        }
        let mut changeover = Changeover::begin(folder.path()).unwrap();
        changeover.rename = rename;
        NAMES[..3].iter().for_each(|name| changeover.write(name, b"new").unwrap());
        let [written @ .., gone] = NAMES.map(str::to_owned);
        let outcome = changeover.commit(written.into(), vec![gone]);
        (folder, outcome)
    }

    fn moves_left() -> i32 {
        MOVES_LEFT.replace(MOVES_LEFT.get() - 1)
    }

    #[test]
    fn whichever_file_is_held_open_all_the_old_ones_stay() {
        for moves in 0..=MOVES {
            MOVES_LEFT.set(moves);
            let (folder, outcome) = change_over(|from, to| match moves_left() {
                0 => Err(io::ErrorKind::PermissionDenied.into()),
                _ => fs::rename(from, to),
            });
            assert_eq!(contents(folder.path()), if moves == MOVES { NEW } else { OLD });
            assert_eq!(outcome.is_err_and(|error| error.next_step().contains("close it")), moves < MOVES);
            assert!(!folder.path().join(STAGE).exists());
        }
    }

    #[test]
    fn a_kill_at_any_move_never_mixes_old_and_new_and_the_next_run_puts_the_old_back() {
        for moves in 0..MOVES {
            MOVES_LEFT.set(moves);
            let (folder, _) = change_over(|from, to| match moves_left() {
                1.. => fs::rename(from, to),
                _ => Err(io::ErrorKind::Interrupted.into()),
            });
            let left = contents(folder.path());
            assert!(left == OLD || left[0].is_none(), "{left:?}");
            assert!(!(left.contains(&Some("old")) && left.contains(&Some("new"))), "{left:?}");
            drop(Changeover::begin(folder.path()).unwrap());
            assert_eq!(contents(folder.path()), OLD);
        }
    }

    #[test]
    fn files_on_another_disk_change_over_too() {
        let (folder, outcome) = change_over(|_, _| Err(io::ErrorKind::CrossesDevices.into()));
        assert_eq!((outcome, contents(folder.path())), (Ok(()), NEW));
    }

    #[test]
    fn a_second_run_into_the_same_folder_is_refused_and_harms_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let first = Changeover::begin(folder.path()).unwrap();
        first.write("book", b"new").unwrap();
        assert!(Changeover::begin(folder.path()).is_err_and(|error| error.cause().contains("another run")));
        assert_eq!(first.commit(vec!["book".to_owned()], Vec::new()), Ok(()));
    }
}
