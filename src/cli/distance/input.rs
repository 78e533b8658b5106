//! The two texts, and the items that they are made of.

use std::ffi::OsStr;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

use crate::base::text::printable;
use crate::base::{Error, ErrorKind};
use crate::read::{MAX_FILE_BYTES, read_file};

/// The argument itself, or the content of the file that it names. Either way an accented letter is
/// the same however it was typed.
pub(super) fn text(argument: &OsStr, is_file: bool) -> Result<String, Error> {
    if is_file {
        return file_text(Path::new(argument))
            .map(|text| text.nfc().collect())
            .map_err(|error| error.in_file(argument));
    }
    let not_text =
        || Error::new(ErrorKind::Invalid, "an argument is not UTF-8 text", "set the terminal to UTF-8");
    Ok(argument.to_str().ok_or_else(not_text)?.nfc().collect())
}

/// How the lines end, and whether the last one does, is a matter of the editor and not of the text.
fn file_text(path: &Path) -> Result<String, Error> {
    let bytes = read_file(path)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format!("it is past the limit of {} MiB", MAX_FILE_BYTES >> 20),
            "compare it in parts",
        ));
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if let Some(at) = text.find(|c| c == '\0' || is_damaged && c == char::REPLACEMENT_CHARACTER) {
        let cause = format!(
            "line {} is not {} text, and guessing its encoding could change the answer",
            text[..at].matches('\n').count() + 1,
            encoding.name()
        );
        return Err(Error::new(ErrorKind::WrongFormat, cause, "save the file as UTF-8"));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.strip_suffix('\n').unwrap_or(&text).to_owned())
}

/// Words between white space, or characters as people see them.
pub(super) fn items(text: &str, words: bool) -> Vec<&str> {
    if words { text.split_whitespace().collect() } else { text.graphemes(true).collect() }
}

/// An item that can be seen, and cannot disturb a terminal.
pub(super) fn visible(item: &str) -> String {
    match item {
        " " => "·".to_owned(),
        "\n" | "\r\n" => "¶".to_owned(),
        "\t" => "→".to_owned(),
        _ => printable(item),
    }
}
