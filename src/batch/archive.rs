//! A zip of submissions. Its entries are read where they lie, and never unpacked under their names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::code_page::CodePage;
use super::shadowed::{self, Zip};
use crate::base::{Error, ErrorKind};
use crate::music::Performance;
use crate::read::{HEAD_BYTES, MAX_FILE_BYTES, is_recording, is_zip};

const MAX_ENTRIES: usize = 20_000;
/// What unpacking may add to a zip's size, with no entry counted as larger than a MIDI file may be.
const MAX_GROWTH_BYTES: u64 = 2 << 30;
/// Sound hardly packs at all, so a large recording that grows by more than this is not a take.
const MAX_RECORDING_GROWTH: u64 = 20;
/// A larger recording goes through a temporary file.
const MAX_RECORDING_IN_MEMORY: u64 = 8 << 20;

/// One file of a zip.
pub(super) struct Entry {
    pub name: String,
    /// What the name was read in, if that is a guess.
    pub code_page: Option<CodePage>,
    zip: Arc<Mutex<Zip>>,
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

fn cannot_spool(error: &io::Error) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("it cannot be unpacked to a temporary file ({})", error.kind()),
        "make room in the folder for temporary files, or unpack the zip yourself and grade the folder",
    )
}

/// Compressed scores and office documents are zips too, but each is one file to its owner.
fn marks_document(name: &str) -> bool {
    ["META-INF/container.xml", "[Content_Types].xml", "mimetype"].contains(&name)
}

/// The files in the zip at `path`, in the order they are stored, or `None` if it is no zip of files.
pub(super) fn entries(path: &Path) -> Result<Option<Vec<Entry>>, Error> {
    let mut magic = [0; 4];
    // A file that cannot be opened gets its error when it is read as a take.
    let Some(file) =
        File::open(path).ok().filter(|mut file| file.read_exact(&mut magic).is_ok() && is_zip(&magic))
    else {
        return Ok(None);
    };
    let rounds = shadowed::open(file).map_err(cannot_unpack)?;
    if rounds.iter().map(|(_, indexes)| indexes.len()).sum::<usize>() > MAX_ENTRIES {
        return Err(past_limit(format!("{MAX_ENTRIES} entries")));
    }
    let (mut files, mut growth) = (Vec::new(), 0u64);
    for (zip, indexes) in rounds {
        let zip = Arc::new(Mutex::new(zip));
        let mut locked = zip.lock().unwrap_or_else(PoisonError::into_inner);
        for index in indexes {
            let entry = locked.by_index_raw(index).map_err(cannot_unpack)?;
            growth += entry.size().min(MAX_FILE_BYTES as u64);
            if !entry.is_dir() {
                files.push((entry.header_start(), entry.name_raw().to_vec(), Arc::clone(&zip), index));
            }
        }
    }
    if growth.saturating_sub(packed_bytes(path)) > MAX_GROWTH_BYTES {
        return Err(past_limit(format!("{} GiB more when unpacked", MAX_GROWTH_BYTES >> 30)));
    }
    files.sort_by_key(|file| file.0);
    // macOS writes names in UTF-8 without saying so.
    let foreign: Vec<&[u8]> =
        files.iter().map(|file| &file.1[..]).filter(|name| str::from_utf8(name).is_err()).collect();
    let guess = CodePage::guess(&foreign);
    let named = files.into_iter().map(|(_, name, zip, index)| match String::from_utf8(name) {
        Ok(name) => Entry { name, code_page: None, zip, index },
        Err(name) => Entry { name: guess.decode(name.as_bytes()), code_page: Some(guess), zip, index },
    });
    let entries: Vec<Entry> = named.collect();
    Ok((!entries.iter().any(|entry| marks_document(&entry.name))).then_some(entries))
}

fn packed_bytes(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

/// The work of reading a recording.
pub(super) type Decode<'a> = &'a (dyn Fn() -> Result<Performance, Error> + Sync);

enum Unpacked {
    Bytes(Vec<u8>),
    /// It has no name, so it goes when it is closed, even if the program is killed.
    Temporary(File),
}

impl Entry {
    /// If it is a recording, the work is handed to `run`.
    pub fn read(
        &self,
        name: &str,
        run: impl FnOnce(Decode) -> Result<Performance, Error>,
    ) -> Result<Performance, Error> {
        let (head, is_all) = self.with_content(|content, size, _| {
            let head = read_up_to(content, size.min(HEAD_BYTES as u64) + 1, size)?;
            Ok((head, size <= HEAD_BYTES as u64))
        })?;
        let is_sound = is_recording(&head);
        let read = || match is_all {
            true => Performance::from_bytes(name, &head),
            false => match self.unpack(is_sound)? {
                Unpacked::Bytes(bytes) => Performance::from_bytes(name, &bytes),
                Unpacked::Temporary(file) => Performance::from_recording_file(name, file),
            },
        };
        if is_sound { run(&read) } else { read() }
    }

    fn unpack(&self, is_sound: bool) -> Result<Unpacked, Error> {
        self.with_content(|content, size, packed| {
            if !is_sound || size <= MAX_RECORDING_IN_MEMORY {
                // One byte past the limit is enough to refuse a file.
                return read_up_to(content, size.min(MAX_FILE_BYTES as u64) + 1, size).map(Unpacked::Bytes);
            }
            if size > packed.saturating_mul(MAX_RECORDING_GROWTH).max(MAX_FILE_BYTES as u64) {
                return Err(past_limit(format!("a recording {MAX_RECORDING_GROWTH} times its packed size")));
            }
            let mut file = tempfile::tempfile().map_err(|error| cannot_spool(&error))?;
            let mut left = size;
            loop {
                let block = read_up_to(content, 1 << 20, left)?;
                if block.is_empty() {
                    return Ok(Unpacked::Temporary(file));
                }
                io::Write::write_all(&mut file, &block).map_err(|error| cannot_spool(&error))?;
                left -= block.len() as u64;
            }
        })
    }

    /// Hands `read` the content, and its stated size unpacked and packed.
    fn with_content<T>(
        &self,
        read: impl FnOnce(&mut dyn Read, u64, u64) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut zip = self.zip.lock().unwrap_or_else(PoisonError::into_inner);
        // An entry lies before the directory, whatever size it claims.
        let room = zip.central_directory_start();
        let mut entry = zip.by_index(self.index).map_err(cannot_unpack)?;
        let (size, packed) = (entry.size(), entry.compressed_size().min(room));
        read(&mut entry, size, packed)
    }
}

/// Up to `most` bytes, of content that should have no more than `stated`.
fn read_up_to(content: &mut dyn Read, most: u64, stated: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(most as usize);
    content.take(most).read_to_end(&mut bytes).map_err(cannot_unpack)?;
    if bytes.len() as u64 > stated {
        return Err(cannot_unpack("it is larger than it says"));
    }
    Ok(bytes)
}
