//! The history into a backup, and a backup into the history.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use rusqlite::Connection;

use super::error::HistoryError;
use super::folder::Incoming;
use super::records;
use super::results::{first_graded_by, put_first};
use super::store::History;
use crate::app::backup::{Backup, BackupWriter, Change, Held, Restored};
use crate::app::{Id, Kind, Record};

impl History {
    /// What is added meanwhile is not in it, and what is deleted meanwhile may be.
    pub fn back_up(&self, out: impl Write) -> Result<(), HistoryError> {
        let mut writer = BackupWriter::new(out)?;
        for record in self.records()? {
            let id = &record.stored.id;
            let file = File::open(self.file(id));
            let first = match record.kind {
                Kind::Take => self.first_report(id),
                kind => self.stored(kind, id).map(|_| None),
            };
            let first = match first {
                Err(HistoryError::Missing(_)) => continue,
                first => first?,
            };
            match file {
                Ok(file) => writer.add(&record, file, first.as_ref())?,
                Err(_) if self.is_lost(id) => writer.add(&record, io::empty(), first.as_ref())?,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(writer.finish().map(drop)?)
    }

    /// Merges the backup at `path`, whole or not at all.
    pub fn restore(&self, path: &Path, file_name: &str) -> Result<Restored, HistoryError> {
        let mut backup = Backup::open(file_name, BufReader::new(File::open(path)?), |_| {})?;
        let merge = backup.merge(&self.held()?, |id| File::open(self.file(id)).ok())?;
        let unpack =
            |change: &Change| change.file.clone().map(|bytes| self.copy_out(path, bytes)).transpose();
        let files: Vec<Option<Incoming>> = merge.changes.iter().map(unpack).collect::<Result<_, _>>()?;
        let ids: Vec<&Id> = merge.changes.iter().map(|change| &change.record.stored.id).collect();
        self.write_with_files(&ids, |connection| {
            for Change { record, report, .. } in &merge.changes {
                self.forget_stale_results(connection, record)?;
                records::put(connection, record)?;
                if let Some(entry) = report {
                    put_first(connection, &record.stored.id, &backup.first_report(entry)?)?;
                }
            }
            // An original that is here without a record is still never replaced.
            for (id, file) in ids.iter().zip(&files).filter(|(id, _)| self.is_lost(id)) {
                file.as_ref().map_or(Ok(()), |file| self.folder.put_file(id, file))?;
            }
            Ok(())
        })?;
        self.fill_reserve();
        Ok(merge.restored)
    }

    /// Those that came of a lost file, or of a wrong guess at what `record` now says.
    fn forget_stale_results(&self, connection: &Connection, record: &Record) -> Result<(), HistoryError> {
        let id = &record.stored.id;
        connection.execute("DELETE FROM summaries WHERE take = ? AND error IS NOT NULL", [id])?;
        if records::any(connection, id)?
            .is_some_and(|own| own.piece != record.piece || own.task != record.task)
        {
            connection.execute("DELETE FROM summaries WHERE take = ?", [id])?;
            connection.execute("DELETE FROM reports WHERE take = ?", [id])?;
            self.folder.remove_class_results(id)?;
        }
        Ok(())
    }

    fn held(&self) -> Result<Vec<Held>, HistoryError> {
        self.database.read(|connection| {
            let held = records::all(connection)?.into_iter().map(|record| {
                Ok(Held { first_graded_by: first_graded_by(connection, &record.stored.id)?, record })
            });
            held.collect()
        })
    }

    fn copy_out(&self, backup: &Path, bytes: Range<u64>) -> Result<Incoming, HistoryError> {
        let (mut backup, file) = (File::open(backup)?, self.incoming()?);
        backup.seek(SeekFrom::Start(bytes.start))?;
        io::copy(&mut backup.take(bytes.end - bytes.start), &mut File::create_new(file.path())?)?;
        file.flush()?;
        Ok(file)
    }
}
