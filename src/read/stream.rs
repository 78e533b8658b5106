//! Reading a file that has no path, within the limits.

use std::io::{self, Read, Seek};
use std::path::Path;

use super::detect::{HEAD_BYTES, is_recording};
use super::files::cannot_read;
use super::limits::MAX_FILE_BYTES;
use crate::base::Error;

fn first_bytes(mut reader: impl Read + Seek, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.rewind()?;
    reader.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn starts_as_recording(reader: impl Read + Seek) -> bool {
    first_bytes(reader, HEAD_BYTES).is_ok_and(|head| is_recording(&head))
}

/// All of it, or else one byte past the limit, which is enough to refuse it.
pub(crate) fn read_all(name: &str, reader: impl Read + Seek) -> Result<Vec<u8>, Error> {
    first_bytes(reader, MAX_FILE_BYTES + 1).map_err(|error| cannot_read(Path::new(name), &error))
}
