//! Deleting for good, which must work on a full disk too.

use rusqlite::Row;

use super::error::HistoryError;
use super::folder::Folder;
use super::records;
use super::store::History;
use crate::app::{Id, Kind};

/// A write may fail for want of room without saying so, as under a quota.
fn may_lack_room<T>(outcome: &Result<T, HistoryError>) -> bool {
    matches!(outcome, Err(HistoryError::Full | HistoryError::Failed(_)))
}

/// Tries `work` a second time, in the room that was held back, if it may have lacked room.
pub(super) fn with_reserve<T>(
    folder: &Folder,
    mut work: impl FnMut() -> Result<T, HistoryError>,
) -> Result<T, HistoryError> {
    let outcome = work();
    if may_lack_room(&outcome) && folder.spend_reserve().is_ok() { work() } else { outcome }
}

/// Bytes of the database.
pub(crate) struct Room {
    /// Those that it no longer needs. There are none, unless it has lacked the room to be written anew.
    pub spare: u64,
    pub used: u64,
}

impl History {
    pub fn room(&self) -> Result<Room, HistoryError> {
        let query = "SELECT freelist_count * page_size, (page_count - freelist_count) * page_size
                     FROM pragma_freelist_count, pragma_page_count, pragma_page_size";
        let bytes = |row: &Row, column: usize| row.get(column).map(i64::unsigned_abs);
        let read = |row: &Row| Ok(Room { spare: bytes(row, 0)?, used: bytes(row, 1)? });
        self.database.read(|connection| Ok(connection.query_row(query, [], read)?))
    }

    /// A piece takes its takes and classes with it.
    pub fn delete(&self, kind: Kind, id: &Id) -> Result<(), HistoryError> {
        let mut deleted = with_reserve(&self.folder, || self.delete_at_once(kind, id));
        if kind == Kind::Piece && may_lack_room(&deleted) {
            deleted = self.delete_by_steps(id);
        }
        if deleted.is_ok() {
            let _ = self.database.rewrite();
        }
        self.fill_reserve();
        deleted
    }

    fn delete_at_once(&self, kind: Kind, id: &Id) -> Result<(), HistoryError> {
        let delete = format!("DELETE FROM {} WHERE id = ?", kind.plural());
        let count = self.database.write(|connection| Ok(connection.execute(&delete, [id])?))?;
        self.remove_discarded();
        if count > 0 { Ok(()) } else { Err(HistoryError::Missing(kind)) }
    }

    /// The journal needs room for all that is erased at once, and each step frees room for the next.
    pub(super) fn delete_by_steps(&self, piece: &Id) -> Result<(), HistoryError> {
        for kind in [Kind::Class, Kind::Take] {
            for work in self.works(kind, piece)? {
                match self.delete_at_once(kind, &work.stored.id) {
                    Err(HistoryError::Missing(_)) => {}
                    deleted => deleted?,
                }
            }
        }
        self.delete_at_once(Kind::Piece, piece)
    }

    /// Whatever cannot be removed now stays listed for the next time.
    pub(super) fn remove_discarded(&self) {
        let _ = self.database.write(|connection| {
            let mut removed = records::discarded(connection)?;
            removed.retain(|id| self.folder.remove(id).is_ok());
            let forget = |id| connection.execute("DELETE FROM discarded WHERE id = ?", [id]).map(drop);
            Ok(removed.iter().try_for_each(forget)?)
        });
    }

    pub(super) fn fill_reserve(&self) {
        let longest = |table| format!("(SELECT coalesce(max(length(packed)), 0) FROM {table})");
        let query = format!("SELECT {} + {}", longest("reports"), longest("notations"));
        let bytes = self.database.read(|connection| Ok(connection.query_row(&query, [], |row| row.get(0))?));
        self.folder.fill_reserve(bytes.map_or(0, i64::unsigned_abs));
    }
}
