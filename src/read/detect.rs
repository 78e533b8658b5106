//! What kind of file this is, and what to tell someone who gave the wrong kind.

use memchr::memmem;

use super::limits::MAX_FILE_BYTES;
use crate::base::{Error, ErrorKind, Remedy};
use crate::music::limits::too_large;

pub(super) enum Format<'a> {
    /// From the header on, with any wrapper taken off.
    Midi(&'a [u8]),
    Xml,
    Zip,
    /// Sound or a film, which has a limit on its length instead of its size.
    Recording,
}

/// Wrappers (RIFF, MacBinary, ID3 tags, XMF) are short, so this much of a file tells its kind.
pub(crate) const HEAD_BYTES: usize = 1 << 16;

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

#[cfg(feature = "render")]
pub(crate) fn is_midi(bytes: &[u8]) -> bool {
    matches!(recognise(bytes), Ok(Format::Midi(_)))
}

/// `head` is at least the first [`HEAD_BYTES`] of a file.
pub(crate) fn is_recording(head: &[u8]) -> bool {
    matches!(recognise(head), Ok(Format::Recording))
}

pub(super) fn format(bytes: &[u8]) -> Result<Format<'_>, Error> {
    let format = recognise(bytes)?;
    if bytes.len() > MAX_FILE_BYTES && !matches!(format, Format::Recording) {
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
    if is_sound_container(bytes) {
        return Ok(Format::Recording);
    }
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    if let Some(start) = memmem::find(head, b"MThd\0\0\0\x06") {
        return Ok(Format::Midi(unwrap_riff(bytes, start)));
    }
    if is_sound_stream(head) {
        return Ok(Format::Recording);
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
        Err(Error::with_remedy(
            ErrorKind::WrongFormat,
            "this is not a MIDI, MusicXML, audio or video file",
            Remedy::SaveInKnownFormat,
        ))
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

fn not_music(kind: &str) -> String {
    format!("this is {kind}, not a MIDI, MusicXML, audio or video file")
}

fn wrong_kind(kind: &str, next_step: &str) -> Error {
    Error::new(ErrorKind::WrongFormat, not_music(kind), next_step)
}

fn printed(kind: &str) -> Error {
    Error::with_remedy(ErrorKind::WrongFormat, not_music(kind), Remedy::ScanScore)
}

pub(super) fn musescore_project() -> Error {
    wrong_kind("a MuseScore project", "in MuseScore, choose File > Export and save it as MusicXML")
}

fn has_at(bytes: &[u8], at: usize, magics: &[&[u8]]) -> bool {
    bytes.get(at..).is_some_and(|rest| magics.iter().any(|magic| rest.starts_with(magic)))
}

/// Whether this starts as a container of sound does. Its tags may hold anything, even MIDI.
fn is_sound_container(bytes: &[u8]) -> bool {
    let is_picture = has_at(bytes, 8, &[b"hei", b"mif1", b"avif"]);
    has_at(bytes, 0, &[b"OggS", b"fLaC", b"caff", b"\x1a\x45\xdf\xa3"])
        || has_at(bytes, 0, &[b"RIFF", b"RF64", b"BW64", b"FORM"]) && has_at(bytes, 8, &[b"WAVE", b"AIF"])
        || has_at(bytes, 4, &[b"ftyp"]) && !is_picture
        || has_at(bytes, 0, &[b"\0"]) && has_at(bytes, 4, &[b"moov", b"mdat", b"wide", b"free", b"skip"])
}

/// Whether this starts with a tag or, after any padding, with a frame of MP3 or AAC.
fn is_sound_stream(bytes: &[u8]) -> bool {
    let padding = bytes.iter().take_while(|&&byte| byte == 0).count();
    // Frames start with eleven set bits. So does UTF-16's byte-order mark, FF FE.
    bytes.starts_with(b"ID3") || matches!(bytes[padding..], [0xff, 0xe0..=0xfd, ..])
}

fn unread_recording(bytes: &[u8]) -> Option<Error> {
    let starts = |magics: &[&[u8]]| has_at(bytes, 0, magics);
    let is_transport_stream =
        |first: usize, step: usize| (0..4).all(|n| has_at(bytes, first + n * step, &[b"G"]));
    let kind = if starts(&[b"\x30\x26\xb2\x75"]) {
        "Windows Media (WMA or WMV)"
    } else if starts(&[b"#!AMR"]) {
        "AMR"
    } else if has_at(bytes, 8, &[b"AVI "]) {
        "AVI"
    } else if starts(&[b"\0\0\x01\xba"]) || is_transport_stream(0, 188) || is_transport_stream(4, 192) {
        "an MPEG stream (MPG, TS or MTS)"
    } else if starts(&[b"FLV\x01"]) {
        "Flash video (FLV)"
    } else if starts(&[
        b".snd",
        b"wvpk",
        b"MAC \x96",
        b"riff\x2e\x91",
        b"RIFX",
        b".RMF",
        b"\x0b\x77",
        b"#!SILK",
    ]) {
        "a rare format"
    } else {
        return None;
    };
    let cause = format!("this is audio or video in {kind}, which cannot be read");
    Some(Error::new(ErrorKind::WrongFormat, cause, "convert it to M4A, MP3, WAV or MP4"))
}

fn known_kind(bytes: &[u8]) -> Option<Error> {
    let starts = |magics: &[&[u8]]| has_at(bytes, 0, magics);
    Some(if bytes.is_empty() {
        Error::new(ErrorKind::WrongFormat, "the file is empty (0 bytes)", "save or upload it again")
    } else if has_at(bytes, 8, &[b"WEBP"])
        || has_at(bytes, 4, &[b"ftyp"])
        || starts(&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8"])
    {
        printed("a picture")
    } else if starts(&[b"%PDF"]) {
        printed("a PDF")
    } else if starts(&[b"\x0fSIBELIUS", b"ENIGMA "]) {
        wrong_kind("a Sibelius or Finale project", "open it there and export it as MusicXML")
    } else if starts(&[b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf"]) {
        wrong_kind("an archive", "unpack it first")
    } else {
        return unread_recording(bytes);
    })
}
