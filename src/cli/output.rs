//! Where results and messages go: standard output, standard error and files.

use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};

use super::show::Paint;
use crate::{Error, ErrorKind, Warning};

/// Colour if standard output is a terminal that wants it.
pub(super) fn paint() -> Paint {
    Paint {
        colour: anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
    }
}

/// Writes a result to standard output. A reader that has gone away is no error.
pub(super) fn print(
    write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(
            ErrorKind::Io,
            format!("cannot write the result: {error}"),
            "check the space and the permissions where it is sent",
        )
        .in_file("standard output")),
        _ => Ok(()),
    }
}

pub(super) fn warn(warnings: &[Warning]) {
    for warning in warnings {
        message("warning", AnsiColor::Yellow, &warning.message);
    }
}

pub(super) fn error(error: &Error) {
    message("error", AnsiColor::Red, &error.to_string());
}

pub(super) fn note(text: &str) {
    message("note", AnsiColor::Cyan, text);
}

fn message(label: &str, colour: AnsiColor, text: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {text}");
}

/// Refuses an output that is also an input, under whatever name or link.
pub(super) fn check_not_input(output: &Path, inputs: &[&Path]) -> Result<(), Error> {
    let Ok(target) = fs::canonicalize(output) else {
        return Ok(());
    };
    if inputs
        .iter()
        .any(|input| fs::canonicalize(input).is_ok_and(|input| input == target))
    {
        let cause = "this is an input, and writing to it would destroy it";
        return Err(Error::new(
            ErrorKind::Invalid,
            cause,
            "choose another name for the output",
        )
        .in_file(output));
    }
    Ok(())
}

/// Writes a whole file or nothing: the bytes go to a temporary file that is then renamed.
pub(super) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace_file(path, bytes).map_err(|error| {
        let (cause, next_step) = match error.kind() {
            io::ErrorKind::NotFound => (
                "its folder does not exist".to_owned(),
                "create the folder or choose another path",
            ),
            kind => (
                kind.to_string(),
                "choose a file in a folder that you can write to",
            ),
        };
        Error::new(
            ErrorKind::Io,
            format!("cannot write the file: {cause}"),
            next_step,
        )
        .in_file(path)
    })
}

fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming would replace a device or a pipe instead of writing to it, and a link instead of
    // its target.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let mut builder = tempfile::Builder::new();
    builder.prefix(".notegrade-");
    // Temporary files are private by default; a report is meant to be shared.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder.unwrap_or(Path::new(".")))?;
    file.write_all(bytes)?;
    file.persist(&path)?;
    Ok(())
}
