//! What kind of file this is, and what to tell someone who gave the wrong kind.

use memchr::memmem;

use super::{MAX_FILE_BYTES, too_large};
use crate::{Error, ErrorKind};

pub(super) enum Format<'a> {
    /// From the header on, with any wrapper taken off.
    Midi(&'a [u8]),
    Xml,
    Zip,
}

/// Wrappers (RIFF, MacBinary, ID3 tags, XMF) are short, so the header is sought only this far.
const MAX_WRAPPER_BYTES: usize = 1 << 16;

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub(super) fn format(bytes: &[u8]) -> Result<Format<'_>, Error> {
    let format = recognise(bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large(&format!("past the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(format)
}

fn recognise(bytes: &[u8]) -> Result<Format<'_>, Error> {
    if bytes.starts_with(b"MThd") {
        return Ok(Format::Midi(bytes));
    }
    if is_zip(bytes) {
        return Ok(Format::Zip);
    }
    let head = &bytes[..bytes.len().min(MAX_WRAPPER_BYTES)];
    if let Some(start) = memmem::find(head, b"MThd\0\0\0\x06") {
        return Ok(Format::Midi(unwrap_riff(bytes, start)));
    }
    // Without its zero bytes and byte-order mark, UTF-16 markup reads like any other.
    let text: String = head
        .iter()
        .take(4096)
        .filter(|byte| (1..0x80).contains(*byte))
        .map(|&byte| char::from(byte).to_ascii_lowercase())
        .collect();
    let text = text.trim_start();
    let is_markup = text.starts_with('<');
    if is_markup && text.contains("<score-") {
        Ok(Format::Xml)
    } else if is_markup && ["<!doctype html", "<html", "<head", "<body"].iter().any(|tag| text.contains(tag))
    {
        Err(wrong_kind(
            "a web page (HTML)",
            "if it links to the music, open it in a browser and download the file itself",
        ))
    } else if let Some(error) = known_kind(bytes) {
        Err(error)
    } else if is_markup {
        Ok(Format::Xml)
    } else {
        Err(Error::new(ErrorKind::WrongFormat, "this is not a MIDI or MusicXML file", EXPORT))
    }
}

/// RIFF gives the length of the MIDI data, after which its own chunks go on.
fn unwrap_riff(bytes: &[u8], start: usize) -> &[u8] {
    let (wrapper, midi) = bytes.split_at(start);
    let Some([b'd', b'a', b't', b'a', length @ ..]) = wrapper.last_chunk::<8>() else {
        return midi;
    };
    match midi.split_at_checked(u32::from_le_bytes(*length) as usize) {
        Some((data, rest)) if data.len() > 14 && memmem::find(rest, b"MTrk").is_none() => data,
        _ => midi,
    }
}

const EXPORT: &str = "export a take as a Standard MIDI File (.mid), or a score as MusicXML";

fn wrong_kind(kind: &str, next_step: &str) -> Error {
    Error::new(ErrorKind::WrongFormat, format!("this is {kind}, not a MIDI or MusicXML file"), next_step)
}

pub(super) fn musescore_project() -> Error {
    wrong_kind("a MuseScore project", "in MuseScore, choose File > Export and save it as MusicXML")
}

fn known_kind(bytes: &[u8]) -> Option<Error> {
    const SOUND: &str = "record MIDI from a digital keyboard (its own recorder, or USB to a computer), \
                         or turn the sound into MIDI with a transcription program";
    const PRINT: &str = "a take must be recorded as MIDI, and a printed score can be scanned into a notation program and exported as MusicXML";
    let starts = |magics: &[&[u8]]| magics.iter().any(|magic| bytes.starts_with(magic));
    let has_at = |at: usize, magic: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(magic));
    // MPEG and AAC frames start with eleven set bits. So does UTF-16's byte-order mark, FF FE.
    let is_frame = matches!(bytes, [0xff, 0xe0..=0xfd, ..]);
    Some(if bytes.is_empty() {
        Error::new(ErrorKind::WrongFormat, "the file is empty (0 bytes)", "save or upload it again")
    } else if is_frame
        || has_at(8, b"WAVE")
        || has_at(8, b"AIF")
        || has_at(4, b"ftypM4A")
        || starts(&[b"ID3", b"OggS", b"fLaC", b"caff", b"#!AMR", b".snd"])
    {
        wrong_kind("an audio recording", SOUND)
    } else if has_at(8, b"WEBP") || has_at(4, b"ftyphei") || starts(&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8"]) {
        wrong_kind("a picture", PRINT)
    } else if has_at(4, b"ftyp") || has_at(8, b"AVI ") || starts(&[b"\x1a\x45\xdf\xa3", b"\x30\x26\xb2\x75"])
    {
        wrong_kind("a video or audio recording", SOUND)
    } else if starts(&[b"%PDF"]) {
        wrong_kind("a PDF", PRINT)
    } else if starts(&[b"\x0fSIBELIUS", b"ENIGMA "]) {
        wrong_kind("a Sibelius or Finale project", "open it there and export it as MusicXML")
    } else if starts(&[b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf"]) {
        wrong_kind("an archive", "unpack it first")
    } else {
        return None;
    })
}
