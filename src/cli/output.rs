//! Where results and messages go: standard output, standard error and files.

use std::fs;
use std::io::{self, BufWriter, Read, StdoutLock, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};

use super::show::Paint;
pub(super) use crate::base::files::{check_outputs, write_file};
use crate::base::{Error, ErrorKind, Warning};
use crate::render::ImageFormat;

/// Colour if standard output is a terminal that wants it.
pub(super) fn paint() -> Paint {
    Paint { colour: anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never }
}

/// Whether standard output is being saved to a file, and not read by a person or a program.
pub(super) fn goes_to_file() -> bool {
    fs::metadata("/dev/stdout").is_ok_and(|target| target.is_file())
}

/// Writes a result to standard output. A reader that has gone away is no error.
pub(super) fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<(), Error> {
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

/// A chart that was asked for.
#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    pub path: &'a Path,
    pub format: ImageFormat,
}

impl<'a> Image<'a> {
    pub fn at(path: &'a Path) -> Result<Self, Error> {
        let format = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "png" => ImageFormat::Png,
            Some(extension) if extension == "svg" => ImageFormat::Svg,
            _ => {
                return Err(Error::new(
                    ErrorKind::Invalid,
                    "a chart is PNG or SVG",
                    "end the name in .png or .svg",
                )
                .in_file(path));
            }
        };
        Ok(Self { path, format })
    }
}

/// Refuses to put a page in place of another kind of file, as when `--html` is given a take's name.
pub(super) fn check_page(path: &Path) -> Result<(), Error> {
    const START: &[u8] = b"<!DOCTYPE html>";
    let has_content = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    let is_named_so = path
        .extension()
        .is_some_and(|ending| ["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html)));
    let starts_so = || {
        let mut start = [0; START.len()];
        fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == START
    };
    if has_content && !is_named_so && !starts_so() {
        let cause = "this is not a web page, and writing the report there would destroy it";
        return Err(
            Error::new(ErrorKind::Invalid, cause, "give --html a name such as report.html").in_file(path)
        );
    }
    Ok(())
}
