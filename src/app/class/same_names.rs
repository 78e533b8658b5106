//! Every entry of a zip, even where several have one name.
//!
//! The zip reader keeps only the last entry of each name. So the zip is opened again, with the
//! entries that were hidden moved to the end of its directory, until all have been seen.

use std::collections::HashSet;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipArchive;
use zip::result::{ZipError, ZipResult};

use crate::base::source::SharedReader;

/// The most directory entries that are read in all.
const MAX_WORK: usize = 1_000_000;

pub(super) type Zip = ZipArchive<BufReader<View>>;

/// A file, perhaps with another directory in place of its own.
pub(super) struct View {
    file: SharedReader,
    directory_start: u64,
    directory: Vec<u8>,
}

impl Read for View {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let position = self.file.stream_position()?;
        let count = self.file.read(buffer)?;
        let before = self.directory_start.saturating_sub(position).min(count as u64) as usize;
        let other = self.directory.iter().skip(position.saturating_sub(self.directory_start) as usize);
        buffer[before..count].iter_mut().zip(other).for_each(|(byte, other)| *byte = *other);
        Ok(count)
    }
}

impl Seek for View {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// The zip as it was opened each time, with the indexes of the entries that were new that time.
pub(super) fn open(file: &SharedReader) -> ZipResult<Vec<(Zip, Vec<usize>)>> {
    let view =
        |directory_start, directory| BufReader::new(View { file: file.clone(), directory_start, directory });
    let zip = ZipArchive::new(view(0, Vec::new()))?;
    if !zip.has_duplicate_names() {
        let all = (0..zip.len()).collect();
        return Ok(vec![(zip, all)]);
    }
    let start = zip.central_directory_start();
    let (mut seen, mut hidden) = (Vec::new(), headers(view(0, Vec::new()), start)?);
    let (mut rounds, total) = (Vec::new(), hidden.len());
    while !hidden.is_empty() {
        let mut zip = ZipArchive::new(view(start, [&seen[..], &hidden.concat()].concat()))?;
        let mut at = start + seen.len() as u64;
        let (mut new, mut places) = (Vec::new(), HashSet::new());
        for index in 0..zip.len() {
            let place = zip.by_index_raw(index)?.central_header_start();
            if place >= at {
                new.push(index);
                places.insert(place);
            }
        }
        if new.is_empty() || rounds.len() * total > MAX_WORK {
            return Err(ZipError::InvalidArchive("too many entries share a name".into()));
        }
        let is_new = |header: &mut Vec<u8>| {
            at += header.len() as u64;
            places.contains(&(at - header.len() as u64))
        };
        seen.extend(hidden.extract_if(.., is_new).flatten());
        rounds.push((zip, new));
    }
    Ok(rounds)
}

/// Each header of the central directory (APPNOTE 4.3.12).
fn headers(mut file: impl Read + Seek, start: u64) -> io::Result<Vec<Vec<u8>>> {
    const FIXED_BYTES: usize = 46;
    file.seek(SeekFrom::Start(start))?;
    let mut headers = Vec::new();
    loop {
        let mut header = vec![0; FIXED_BYTES];
        if file.read_exact(&mut header).is_err() || !header.starts_with(b"PK\x01\x02") {
            return Ok(headers);
        }
        // The name, the extra fields and the comment.
        let more: u64 =
            [28, 30, 32].map(|at| u64::from(u16::from_le_bytes([header[at], header[at + 1]]))).iter().sum();
        file.by_ref().take(more).read_to_end(&mut header)?;
        headers.push(header);
    }
}
