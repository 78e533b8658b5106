//! JSON with one record to a line, which is easy to read, to search and to compare.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter};

/// The document and its lists are spread over lines. Whatever lies deeper stays on one.
const SPREAD_DEPTH: usize = 2;

#[derive(Default)]
struct RecordPerLine {
    depth: usize,
    is_empty: bool,
}

impl RecordPerLine {
    #[inline]
    fn open<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.is_empty) = (self.depth + 1, true);
        out.write_all(bracket)
    }

    #[inline]
    fn item<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_empty = false;
        match (self.depth <= SPREAD_DEPTH, first) {
            (true, _) => out.write_all(&b",\n    "[usize::from(first)..2 + 2 * self.depth]),
            (false, true) => Ok(()),
            (false, false) => out.write_all(b", "),
        }
    }

    #[inline]
    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_empty) && self.depth < SPREAD_DEPTH {
            out.write_all(&b"\n  "[..1 + 2 * self.depth])?;
        }
        out.write_all(bracket)
    }
}

/// The digits of a number with at most four decimal places, as nearly all in a report are, and which of them to write.
#[inline]
fn short_decimal(value: f64) -> Option<([u8; 16], std::ops::Range<usize>)> {
    const POINT: usize = 11;
    let scaled = (value * 1e4 + 0.5) as i64;
    if !(value.is_sign_positive() && value < 1e9 && scaled as f64 / 1e4 == value) {
        return None;
    }
    let (mut whole, fraction) = ((scaled / 10_000) as u32, (scaled % 10_000) as u32);
    let (mut text, mut start) = ([b'.'; 16], POINT);
    text[POINT + 1..].copy_from_slice(&[1_000, 100, 10, 1].map(|unit| b'0' + (fraction / unit % 10) as u8));
    while whole > 0 || start == POINT {
        start -= 1;
        (text[start], whole) = (b'0' + (whole % 10) as u8, whole / 10);
    }
    let zeros = text[POINT + 2..].iter().rev().take_while(|&&digit| digit == b'0').count();
    Some((text, start..text.len() - zeros))
}

impl Formatter for RecordPerLine {
    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        match short_decimal(value) {
            Some((text, used)) => out.write_all(&text[used]),
            None => CompactFormatter.write_f64(out, value),
        }
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}

pub(crate) fn write(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, RecordPerLine::default()))?;
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_serde_json_writes_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let usual = (0..5_000).map(|size| random.u64(..10u64.pow(1 + size % 14)) as f64 / 1e4);
        for value in usual.chain([0.0, -0.0, -1.5, 1e-5, 1.0 / 3.0, 1e9, 1e300]) {
            let mut text = Vec::new();
            write(&mut text, &value).unwrap();
            assert_eq!(String::from_utf8(text).unwrap().trim(), serde_json::to_string(&value).unwrap());
        }
    }
}
