//! The header and the tracks, found without trusting their counts or lengths.

use memchr::memmem;

use super::clock::Division;
use crate::base::{Error, ErrorKind};

pub(super) const END_OF_TRACK: &[u8] = b"\xff\x2f\0";

pub(super) struct Header {
    /// Format 2: the tracks follow one another.
    pub sequential: bool,
    pub tracks: u16,
    pub division: Division,
}

#[derive(Clone, Copy)]
pub(super) struct Track<'a> {
    pub bytes: &'a [u8],
    /// Its stated length is true. If not, `bytes` runs to the next track or the end of the file.
    pub measured: bool,
    /// Nothing follows it.
    pub last: bool,
}

/// An iterator over a file's tracks.
pub(super) struct Chunks<'a> {
    rest: &'a [u8],
    track_mark: memmem::Finder<'static>,
    /// The file ends inside a track's header.
    pub cut_short: bool,
    /// Another file's header was met.
    pub another_file: bool,
}

fn length_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// What follows the chunk that `bytes` starts with, if it is a whole chunk other than a track.
fn after_vendor_chunk(bytes: &[u8]) -> Option<&[u8]> {
    let name = bytes.get(..4).filter(|&name| name != b"MTrk" && name != b"MThd")?;
    let is_name = name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b' ');
    bytes.get(length_at(bytes, 4).filter(|_| is_name)?.checked_add(8)?..)
}

/// Whether these bytes hold no events: padding, line ends and vendors' chunks.
pub(super) fn is_filler(mut bytes: &[u8]) -> bool {
    while let Some(rest) = after_vendor_chunk(bytes) {
        bytes = rest;
    }
    bytes.iter().all(|byte| matches!(byte, 0 | 0x1a | 0xff | b'\r' | b'\n' | b' '))
}

impl<'a> Chunks<'a> {
    /// `bytes` starts with `MThd`.
    pub fn open(bytes: &'a [u8]) -> Result<(Header, Self), Error> {
        let Some((&[.., _, format, t0, t1, d0, d1], rest)) = bytes.split_first_chunk::<14>() else {
            let cause = "the file is cut short inside its MIDI header";
            return Err(Error::new(ErrorKind::Malformed, cause, "save or upload it again"));
        };
        let header = Header {
            sequential: format == 2,
            tracks: u16::from_be_bytes([t0, t1]),
            division: Division::new([d0, d1])?,
        };
        Ok((
            header,
            Self { rest, track_mark: memmem::Finder::new(b"MTrk"), cut_short: false, another_file: false },
        ))
    }

    /// Where the next track starts. No length within the size limit begins with a letter, which
    /// tells a track from the same four letters in a text.
    fn find_track(&self, bytes: &[u8]) -> Option<usize> {
        self.track_mark
            .find_iter(bytes)
            .find(|at| !bytes.get(at + 4).is_some_and(|byte| (b' '..=b'~').contains(byte)))
    }

    /// The length of the track that `body` starts with, and whether it is the stated one.
    fn measure(&self, body: &[u8], stated: usize) -> (usize, bool) {
        let next = self.find_track(body).unwrap_or(body.len());
        let is_true = stated <= next
            && stated > 0
            && (body[..stated].ends_with(END_OF_TRACK) || is_filler(&body[stated..next]));
        if is_true { (stated, true) } else { (next, false) }
    }
}

impl<'a> Iterator for Chunks<'a> {
    type Item = Track<'a>;

    fn next(&mut self) -> Option<Track<'a>> {
        // A vendor's chunk is passed over by its length only if that leads somewhere.
        while let Some(rest) =
            after_vendor_chunk(self.rest).filter(|rest| rest.first().is_none_or(u8::is_ascii_alphabetic))
        {
            self.rest = rest;
        }
        let Some(start) = self.find_track(self.rest) else {
            self.cut_short |= !self.rest.is_empty() && b"MTrk".starts_with(self.rest);
            return None;
        };
        self.another_file = start > 0 && memmem::find(&self.rest[..start], b"MThd").is_some();
        let stated = length_at(self.rest, start + 4);
        self.cut_short |= stated.is_none();
        let (stated, body) = (stated.filter(|_| !self.another_file)?, &self.rest[start + 8..]);
        let (length, measured) = self.measure(body, stated);
        let (bytes, rest) = body.split_at(length);
        self.rest = rest;
        Some(Track { bytes, measured, last: rest.is_empty() })
    }
}
