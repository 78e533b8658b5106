//! Reading a backup. All of it is checked before any of it is used.

use std::io::{self, Read, Seek};
use std::ops::Range;

use zip::read::{ArchiveOffset, Config};
use zip::{CompressionMethod, ZipArchive};

use super::format::{
    Listed, MANIFEST_ENTRY, MAX_MANIFEST_BYTES, MAX_REPORT_BYTES, Manifest, ReportEntry, VERSION,
    VERSION_ENTRY, file_entry, report_entry,
};
use super::write::SLICE_BYTES;
use crate::app::records::Record;
use crate::app::take::{FirstReport, StoredReport};
use crate::base::{Error, ErrorKind};

/// A backup that is known to be whole.
pub struct Backup<R> {
    file_name: String,
    zip: ZipArchive<R>,
    pub(super) items: Vec<Item>,
}

pub(super) struct Item {
    pub record: Record,
    /// Where its original lies in the backup.
    pub file: Range<u64>,
    pub crc: u32,
    pub report: Option<ReportEntry>,
}

fn damaged(detail: impl std::fmt::Display) -> Error {
    let cause = format!("this backup is damaged ({detail}), so nothing was restored");
    Error::new(ErrorKind::Malformed, cause, "copy it again, or use another backup")
}

/// The version that a file starts with. The zip's own index is at its end, which may be missing.
fn stated_version(mut file: impl Read + Seek) -> io::Result<Option<u32>> {
    const NAME_START: usize = 30;
    let mut head = Vec::new();
    file.rewind()?;
    file.take(1 << 10).read_to_end(&mut head)?;
    let version = || {
        let (header, rest) = head.strip_prefix(b"PK\x03\x04").and(head.split_at_checked(NAME_START))?;
        let extra_bytes = u16::from_le_bytes(*header.last_chunk()?);
        let content = rest.strip_prefix(VERSION_ENTRY.as_bytes())?.get(extra_bytes.into()..)?;
        str::from_utf8(content.split(|&byte| byte == b'\n').next()?).ok()?.parse().ok()
    };
    Ok(version())
}

fn check_version(file: impl Read + Seek) -> Result<(), Error> {
    let unreadable =
        |error| Error::new(ErrorKind::Io, format!("cannot read it ({error})"), "choose it again");
    match stated_version(file).map_err(unreadable)? {
        Some(1..=VERSION) => Ok(()),
        Some(version @ 1..) => Err(Error::new(
            ErrorKind::WrongFormat,
            format!("this backup is from a newer notegrade (format {version}), so nothing was restored"),
            "update notegrade",
        )),
        _ => Err(Error::new(
            ErrorKind::WrongFormat,
            "this is not a notegrade backup",
            "choose a file that “Back up” saved, whose name ends in .notegrade",
        )),
    }
}

impl<R: Read + Seek> Backup<R> {
    /// Reads every byte, and tells `on_progress` what share is done.
    ///
    /// # Errors
    /// If it is no backup, is from a newer release, or is not as a release would have written it.
    pub fn open(file_name: &str, mut file: R, on_progress: impl FnMut(f64)) -> Result<Self, Error> {
        let open = || {
            check_version(&mut file)?;
            // An original may be a zip too, whose index must not be taken for that of a backup cut short.
            let zip = ZipArchive::with_config(Config { archive_offset: ArchiveOffset::Known(0) }, file);
            let zip = zip.map_err(|_| damaged("its end is missing or cannot be read"))?;
            let mut backup = Self { file_name: file_name.to_owned(), zip, items: Vec::new() };
            backup.read_items(on_progress)?;
            Ok(backup)
        };
        open().map_err(|error: Error| error.in_file(file_name))
    }

    /// # Errors
    /// If the file has changed since it was opened.
    pub fn first_report(&mut self, entry: &ReportEntry) -> Result<FirstReport, Error> {
        let report = self.text(&report_entry(&entry.take), MAX_REPORT_BYTES);
        let report = report.map_err(|error| error.in_file(&self.file_name))?;
        Ok(FirstReport { graded_by: entry.graded_by.clone(), report })
    }

    pub(super) fn original(&mut self, item: usize) -> io::Result<impl Read> {
        Ok(self.zip.by_name(&file_entry(&self.items[item].record.stored.id))?)
    }

    fn read_items(&mut self, mut on_progress: impl FnMut(f64)) -> Result<(), Error> {
        // Entries that shared their bytes would make a small backup fill a disk.
        if self.zip.has_duplicate_names() || self.zip.has_overlapping_entries().map_err(damaged)? {
            return Err(damaged("two of its entries overlap"));
        }
        let manifest = self.text(MANIFEST_ENTRY, MAX_MANIFEST_BYTES)?;
        let manifest: Manifest =
            serde_json::from_str(&manifest).map_err(|_| damaged("its list of records cannot be read"))?;
        manifest.check().map_err(damaged)?;
        let reports = manifest.records.iter().filter(|listed| listed.graded_by.is_some()).count();
        if self.zip.len() != [VERSION_ENTRY, MANIFEST_ENTRY].len() + manifest.records.len() + reports {
            return Err(damaged("its entries are not those that it lists"));
        }
        self.text(VERSION_ENTRY, 1 << 10)?;

        let (end, mut slice) = (self.zip.central_directory_start() as f64, vec![0; SLICE_BYTES]);
        for Listed { record, graded_by } in manifest.records {
            let (file, crc) = self.check_original(&record, &mut slice, |at| on_progress(at as f64 / end))?;
            let report = graded_by.map(|graded_by| ReportEntry { take: record.stored.id.clone(), graded_by });
            if let Some(entry) = &report {
                StoredReport::read(&self.first_report(entry)?.report)
                    .map_err(|_| damaged(format!("{} is no report", report_entry(&entry.take))))?;
            }
            self.items.push(Item { record: record.tidied(), file, crc, report });
        }
        on_progress(1.0);
        Ok(())
    }

    /// Where it lies, and its checksum.
    fn check_original(
        &mut self,
        record: &Record,
        slice: &mut [u8],
        mut on_reaching: impl FnMut(u64),
    ) -> Result<(Range<u64>, u32), Error> {
        let name = file_entry(&record.stored.id);
        let fault = |what: &str| damaged(format!("{name} {what}"));
        let mut entry = self.zip.by_name(&name).map_err(|_| fault("is missing"))?;
        let (size, start) = (entry.size(), entry.data_start().ok_or_else(|| fault("is missing"))?);
        if entry.compression() != CompressionMethod::Stored || entry.compressed_size() != size {
            return Err(fault("was packed again"));
        }
        if size > record.kind.max_bytes() {
            return Err(fault("is too large"));
        }
        // The checksum is compared once the end is read.
        let mut end = start;
        loop {
            match entry.read(slice) {
                Ok(0) if end - start == size => return Ok((start..end, entry.crc32())),
                Ok(count @ 1..) => end += count as u64,
                _ => return Err(fault("is not as it was written")),
            }
            on_reaching(end);
        }
    }

    fn text(&mut self, name: &str, max_bytes: u64) -> Result<String, Error> {
        let fault = |what: &str| damaged(format!("{name} {what}"));
        let entry = self.zip.by_name(name).map_err(|_| fault("is missing"))?;
        let (size, mut text) = (entry.size(), String::new());
        if size > max_bytes {
            return Err(fault("is too large"));
        }
        match entry.take(size + 1).read_to_string(&mut text) {
            Ok(count) if count as u64 == size => Ok(text),
            _ => Err(fault("is not as it was written")),
        }
    }
}
