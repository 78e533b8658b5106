//! A zip of submissions. Its entries are only ever read into memory, never unpacked to disk.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use crate::read::{MAX_FILE_BYTES, is_zip};
use crate::{Error, ErrorKind};

const MAX_ENTRIES: usize = 20_000;
const MAX_UNPACKED_BYTES: u64 = 2 << 30;

pub(super) struct Archive(Mutex<ZipArchive<BufReader<File>>>);

/// One file of a zip.
pub(super) struct Entry {
    archive: Arc<Archive>,
    index: usize,
}

fn cannot_unpack(detail: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Malformed,
        format!("it cannot be unpacked ({detail})"),
        "download it again, or unpack it yourself and grade the folder",
    )
}

fn past_limit(what: String) -> Error {
    Error::new(
        ErrorKind::TooLarge,
        format!("the zip is past the limit of {what}"),
        "unpack it yourself and grade the folder",
    )
}

/// Compressed scores and office documents are zips too, but each is one file to its owner.
fn marks_document(name: &str) -> bool {
    ["META-INF/container.xml", "[Content_Types].xml", "mimetype"].contains(&name)
}

impl Archive {
    /// The files in the zip at `path`, with their names, or `None` if it is no zip of files.
    pub fn entries(path: &Path) -> Result<Option<Vec<(String, Entry)>>, Error> {
        let mut magic = [0; 4];
        // A file that cannot be opened gets its error when it is read as a take.
        let Some(file) =
            File::open(path).ok().filter(|mut file| file.read_exact(&mut magic).is_ok() && is_zip(&magic))
        else {
            return Ok(None);
        };
        let mut zip = ZipArchive::new(BufReader::new(file)).map_err(cannot_unpack)?;
        if zip.len() > MAX_ENTRIES {
            return Err(past_limit(format!("{MAX_ENTRIES} entries")));
        }
        let (mut names, mut unpacked) = (Vec::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(cannot_unpack)?;
            // macOS writes names in UTF-8 without saying so.
            let name = str::from_utf8(entry.name_raw())
                .map_or_else(|_| entry.name().map(|name| name.into_owned()), |name| Ok(name.to_owned()));
            unpacked += entry.size().min(MAX_FILE_BYTES as u64);
            if !entry.is_dir() {
                names.push((name.map_err(cannot_unpack)?, index));
            }
        }
        if unpacked > MAX_UNPACKED_BYTES {
            return Err(past_limit(format!("{} GiB unpacked", MAX_UNPACKED_BYTES >> 30)));
        }
        if names.iter().any(|(name, _)| marks_document(name)) {
            return Ok(None);
        }
        let archive = Arc::new(Self(Mutex::new(zip)));
        Ok(Some(
            names
                .into_iter()
                .map(|(name, index)| (name, Entry { archive: Arc::clone(&archive), index }))
                .collect(),
        ))
    }
}

impl Entry {
    /// No more than the entry says it holds, and only one byte past the limit for a file.
    pub fn read(&self) -> Result<Vec<u8>, Error> {
        let mut zip = self.archive.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = zip.by_index(self.index).map_err(cannot_unpack)?;
        let (stated, mut bytes) = (entry.size(), Vec::new());
        entry.take(stated.min(MAX_FILE_BYTES as u64) + 1).read_to_end(&mut bytes).map_err(cannot_unpack)?;
        if bytes.len() as u64 > stated {
            return Err(cannot_unpack("it is larger than it says"));
        }
        Ok(bytes)
    }
}
