//! Opening a history: checking it, bringing it up to date, and finishing what was cut short.

use std::path::Path;

use super::database::Database;
use super::delete::with_reserve;
use super::error::HistoryError;
use super::folder::{FILES, Folder, Others, create_private};
use super::rebuild::{Loss, Repair, replace_damaged};
use super::records;
use super::results::move_old_reports;
use super::store::History;

pub(super) const DATABASE: &str = "history.sqlite";

/// Also gives whether it was missing or empty.
fn open_database(folder: &Folder) -> Result<(Database, bool), HistoryError> {
    let database = Database::connect(&folder.root().join(DATABASE))?;
    let is_new = database.version()? == 0;
    if !is_new {
        database.check(|connection| records::all(connection).map(drop))?;
    }
    with_reserve(folder, || database.migrate().and_then(|()| move_old_reports(&database)))?;
    database.start_erasing()?;
    Ok((database, is_new))
}

impl History {
    /// Opens the history in a folder, or starts one, and tells what had to be mended. One that is not
    /// this release's to use is left untouched.
    pub fn open(root: &Path) -> Result<(Self, Repair), HistoryError> {
        let root = std::path::absolute(root)?;
        create_private(&root)?;
        match Database::connect(&root.join(DATABASE)).and_then(|database| database.version()) {
            Err(HistoryError::Damaged) if !root.join(FILES).is_dir() => return Err(HistoryError::Foreign),
            Ok(_) | Err(HistoryError::Damaged) => {}
            Err(error) => return Err(error),
        }
        let (folder, others) = Folder::open(root)?;
        if others == Others::None {
            // Leftovers do no harm, so failing to clear them stops nothing.
            let _ = folder.clear_incoming();
        }
        let (database, loss) = match open_database(&folder) {
            Err(HistoryError::Damaged) if others != Others::Running => {
                with_reserve(&folder, || replace_damaged(&folder, DATABASE))?;
                (open_database(&folder)?.0, Some(Loss::Damaged))
            }
            opened => opened.map(|(database, is_new)| (database, is_new.then_some(Loss::Missing)))?,
        };
        let history = Self { database, folder };
        let repair = history.mend(loss)?;
        if others == Others::None {
            history.folder.share()?;
        }
        Ok((history, repair))
    }

    fn mend(&self, loss: Option<Loss>) -> Result<Repair, HistoryError> {
        self.remove_discarded();
        if loss.is_some() {
            // With its rows lost, the database cannot say which files were never acknowledged.
            self.folder.unfinished()?.iter().try_for_each(|id| self.folder.mark_finished(id))?;
        }
        let _ = self.remove_unfinished();
        let repair = match with_reserve(&self.folder, || self.adopt_files(loss)) {
            // What the database has can still be read and deleted.
            Err(HistoryError::Full) if loss.is_none() => Repair::default(),
            repair => repair?,
        };
        // Where room is short, being able to delete comes before the labels.
        self.fill_reserve();
        let records = self.records()?;
        self.relabel(records.iter().map(|record| &record.stored.id));
        records.iter().for_each(|record| drop(self.mend_piece(record)));
        Ok(repair)
    }
}
