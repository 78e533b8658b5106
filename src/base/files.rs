//! Writing files whole, and never over an input.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::error::{Error, ErrorKind};

/// Where `path` really is, through any links, even if the file itself does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses an output that is also an input or another output, under whatever name or link.
pub(crate) fn check_outputs(outputs: &[&Path], inputs: &[&Path]) -> Result<(), Error> {
    let inputs: HashSet<PathBuf> = inputs.iter().map(|input| resolved(input)).collect();
    let mut taken = HashSet::new();
    for output in outputs {
        let cause = if inputs.contains(&resolved(output)) {
            "this is an input, and writing to it would destroy it"
        } else if !taken.insert(resolved(output)) {
            "two outputs would be written to this one file"
        } else {
            continue;
        };
        return Err(
            Error::new(ErrorKind::Invalid, cause, "choose another name for the output").in_file(output)
        );
    }
    Ok(())
}

/// Writes a whole file or nothing: the bytes go to a temporary file that is then renamed.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace_file(path, bytes).map_err(|error| cannot_write(path, &error))
}

pub(crate) fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let (cause, next_step) = match error.kind() {
        io::ErrorKind::NotFound => {
            ("its folder does not exist".to_owned(), "create the folder or choose another path")
        }
        kind => (kind.to_string(), "choose a place that you can write to"),
    };
    Error::new(ErrorKind::Io, format!("cannot write there: {cause}"), next_step).in_file(path)
}

pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming would replace a device or a pipe instead of writing to it, and a link instead of
    // its target.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, bytes);
    }
    let path = resolved(path);
    let mut builder = tempfile::Builder::new();
    builder.prefix(".notegrade-");
    // Temporary files are private by default; a report is meant to be shared.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder_of(&path))?;
    file.write_all(bytes)?;
    file.persist(&path)?;
    Ok(())
}
