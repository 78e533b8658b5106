//! Writing a backup, one record at a time and straight through.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipWriter};

use super::format::{
    Listed, MANIFEST_ENTRY, MAX_REPORT_BYTES, Manifest, VERSION, VERSION_ENTRY, file_entry, report_entry,
};
use crate::app::records::Record;
use crate::app::take::{FirstReport, StoredReport};
use crate::base::{Error, ErrorKind};

/// A browser pays for each slice of a file that it reads.
pub(super) const SLICE_BYTES: usize = 1 << 20;

/// Unless it is finished, what it wrote is refused as a backup.
pub struct BackupWriter<W: Write> {
    zip: ZipWriter<StreamWriter<W>>,
    manifest: Manifest,
}

fn cannot_back_up(error: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("the backup could not be made ({error})"),
        "free some space and try again",
    )
}

fn options(method: CompressionMethod) -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(method)
}

impl<W: Write> BackupWriter<W> {
    /// # Errors
    /// If `out` fails, as in every other call.
    pub fn new(out: W) -> Result<Self, Error> {
        let mut writer = Self { zip: ZipWriter::new_stream(out), manifest: Manifest::default() };
        let version = format!("{VERSION}\n");
        writer.put(VERSION_ENTRY, CompressionMethod::Stored, &version).map_err(cannot_back_up)?;
        Ok(writer)
    }

    /// An original that is lost is given as an empty one. A report that is damaged is left out, so
    /// that it cannot keep the rest from being restored.
    pub fn add(
        &mut self,
        record: &Record,
        file: impl Read + Seek,
        first: Option<&FirstReport>,
    ) -> Result<(), Error> {
        let id = &record.stored.id;
        let failed = |error| cannot_back_up(error).in_file(&record.stored.file_name);
        self.copy(&file_entry(id), file).map_err(failed)?;
        let first = first.filter(|first| {
            first.report.len() as u64 <= MAX_REPORT_BYTES && StoredReport::read(&first.report).is_ok()
        });
        if let Some(first) = first {
            self.put(&report_entry(id), CompressionMethod::Deflated, &first.report).map_err(failed)?;
        }
        let graded_by = first.map(|first| first.graded_by.clone());
        self.manifest.records.push(Listed { record: record.clone(), graded_by });
        Ok(())
    }

    /// # Errors
    /// Also if the records could not be restored, as when a take's piece was not added.
    pub fn finish(mut self) -> Result<W, Error> {
        self.manifest.check().map_err(|fault| {
            Error::new(ErrorKind::Internal, format!("the backup could not be made ({fault})"), "try again")
        })?;
        let manifest = serde_json::to_string_pretty(&self.manifest).map_err(cannot_back_up)?;
        self.put(MANIFEST_ENTRY, CompressionMethod::Deflated, &manifest).map_err(cannot_back_up)?;
        let mut out = self.zip.finish().map_err(cannot_back_up)?.into_inner();
        out.flush().map_err(cannot_back_up)?;
        Ok(out)
    }

    fn put(&mut self, name: &str, method: CompressionMethod, text: &str) -> io::Result<()> {
        self.zip.start_file(name, options(method))?;
        self.zip.write_all(text.as_bytes())
    }

    fn copy(&mut self, name: &str, mut file: impl Read + Seek) -> io::Result<()> {
        let length = file.seek(SeekFrom::End(0))?;
        file.rewind()?;
        let is_large = length >= u64::from(u32::MAX);
        self.zip.start_file(name, options(CompressionMethod::Stored).large_file(is_large))?;
        let mut slices = BufReader::with_capacity(SLICE_BYTES, file.take(length));
        let is_whole = io::copy(&mut slices, &mut self.zip)? == length;
        if is_whole { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}
