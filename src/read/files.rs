//! Reading a file from the disk, within the limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::detect::is_recording;
use super::limits::MAX_FILE_BYTES;
use crate::base::{Error, ErrorKind, Remedy, Warning};

/// Whether a file can be decoded where it lies. A pipe cannot, as it can be read only once.
#[cfg(feature = "audio")]
pub(crate) fn is_recording_file(path: &Path) -> bool {
    let mut head = Vec::new();
    let mut read = || File::open(path)?.take(super::detect::HEAD_BYTES as u64).read_to_end(&mut head);
    path.is_file() && read().is_ok() && is_recording(&head)
}

/// As [`read_file`], but a recording that would be cut at the limit is refused.
pub(super) fn read_whole_file(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = read_file(path)?;
    if cfg!(feature = "audio") && bytes.len() > MAX_FILE_BYTES && is_recording(&bytes) {
        let cause = format!("too large: past the limit of {} MiB for a pipe", MAX_FILE_BYTES >> 20);
        return Err(Error::new(ErrorKind::TooLarge, cause, "save the recording as a file").in_file(path));
    }
    Ok(bytes)
}

pub(super) fn name_file(warnings: &mut [Warning], name: &str) {
    for warning in warnings {
        *warning = warning.in_file(name);
    }
}

/// The whole of a file, unless it is past the size limit.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len().min(MAX_FILE_BYTES as u64);
        let mut bytes = Vec::with_capacity(size as usize + 1);
        // One byte past the limit is enough to refuse a file, and to say what kind it is.
        file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| cannot_read(path, &error))
}

pub(crate) fn cannot_read(path: &Path, error: &io::Error) -> Error {
    let (cause, next_step) = match error.kind() {
        io::ErrorKind::NotFound => ("there is no such file".to_owned(), "check the name and the folder"),
        io::ErrorKind::IsADirectory => {
            return Error::with_remedy(ErrorKind::Io, "this is a folder", Remedy::GradeFolderAsClass)
                .in_file(path);
        }
        kind => (format!("cannot read the file: {kind}"), "check that you may open it"),
    };
    Error::new(ErrorKind::Io, cause, next_step).in_file(path)
}
