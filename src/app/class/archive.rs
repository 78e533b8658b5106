//! A zip of submissions. Its entries are read where they lie, and never unpacked under their names.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::code_page::CodePage;
use super::same_names::{self, Zip};
use super::scheduler::Decode;
use crate::base::source::SharedReader;
use crate::base::{Error, ErrorKind};
use crate::music::Performance;
use crate::read::{HEAD_BYTES, MAX_FILE_BYTES, is_recording, is_zip};

const MAX_ENTRIES: usize = 20_000;
/// What unpacking may add to a zip's size, with no entry counted as larger than a MIDI file may be.
const MAX_GROWTH_BYTES: u64 = 2 << 30;
/// Sound hardly packs at all, so a large recording that grows by more than this is not a take.
const MAX_RECORDING_GROWTH: u64 = 20;
/// A larger recording goes through scratch space.
const MAX_RECORDING_IN_MEMORY: u64 = 8 << 20;

/// Somewhere to unpack a large recording, which is gone once it is dropped.
pub trait Scratch: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> Scratch for T {}

/// Gives a new, empty [`Scratch`].
pub type ScratchSpace = fn() -> io::Result<Box<dyn Scratch>>;

/// One file of a zip.
pub(super) struct ZipMember {
    pub name: String,
    /// What the name was read in, if that is a guess.
    pub code_page: Option<CodePage>,
    zip: Arc<Mutex<Zip>>,
    index: usize,
    scratch: ScratchSpace,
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

/// The files in a zip, in the order they are stored, or `None` if it is no zip of files.
pub(super) fn members(
    mut file: SharedReader,
    scratch: ScratchSpace,
) -> Result<Option<Vec<ZipMember>>, Error> {
    let mut magic = [0; 4];
    if file.read_exact(&mut magic).is_err() || !is_zip(&magic) {
        return Ok(None);
    }
    let packed_bytes = file.seek(SeekFrom::End(0)).map_err(cannot_unpack)?;
    let rounds = same_names::open(&file).map_err(cannot_unpack)?;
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
    if growth.saturating_sub(packed_bytes) > MAX_GROWTH_BYTES {
        return Err(past_limit(format!("{} GiB more when unpacked", MAX_GROWTH_BYTES >> 30)));
    }
    files.sort_by_key(|file| file.0);
    // macOS writes names in UTF-8 without saying so.
    let foreign: Vec<&[u8]> =
        files.iter().map(|file| &file.1[..]).filter(|name| str::from_utf8(name).is_err()).collect();
    let guess = CodePage::guess(&foreign);
    let named = files.into_iter().map(|(_, name, zip, index)| match String::from_utf8(name) {
        Ok(name) => ZipMember { name, code_page: None, zip, index, scratch },
        Err(name) => {
            ZipMember { name: guess.decode(name.as_bytes()), code_page: Some(guess), zip, index, scratch }
        }
    });
    let entries: Vec<ZipMember> = named.collect();
    Ok((!entries.iter().any(|entry| marks_document(&entry.name))).then_some(entries))
}

enum Unpacked {
    Bytes(Vec<u8>),
    Spooled(Box<dyn Scratch>),
}

impl ZipMember {
    /// If it is a recording, the work is handed to `run`.
    pub fn read_take(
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
                Unpacked::Spooled(file) => Performance::from_reader(name, file),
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
            let mut file = (self.scratch)().map_err(|error| cannot_spool(&error))?;
            let mut left = size;
            loop {
                let block = read_up_to(content, 1 << 20, left)?;
                if block.is_empty() {
                    return Ok(Unpacked::Spooled(file));
                }
                file.write_all(&block).map_err(|error| cannot_spool(&error))?;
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
        let directory_start = zip.central_directory_start();
        let mut entry = zip.by_index(self.index).map_err(cannot_unpack)?;
        let (size, packed) = (entry.size(), entry.compressed_size().min(directory_start));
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
