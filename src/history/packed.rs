//! Reports in a tenth of their room. They unpack to the same bytes.

use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

/// No string in JSON can hold this, as its quotation marks would be escaped.
const NOTATION_FIELD: &str = "\"notation\": \"";

pub(super) fn pack(text: &str) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes())?;
    encoder.finish()
}

/// `None` if it is damaged, which its checksum shows.
pub(super) fn unpack(packed: &[u8]) -> Option<String> {
    let mut text = String::new();
    ZlibDecoder::new(packed).read_to_string(&mut text).ok().map(|_| text)
}

pub(super) struct PackedReport {
    /// All but the text of the notation.
    pub rest: Vec<u8>,
    pub notation: Option<Vec<u8>>,
}

fn notation_start(report: &str) -> Option<usize> {
    report.find(NOTATION_FIELD).map(|field| field + NOTATION_FIELD.len())
}

impl PackedReport {
    pub fn of(report: &str) -> io::Result<Self> {
        let span = notation_start(report).and_then(|start| Some(start..start + report[start..].find('"')?));
        let Some(span) = span else { return Ok(Self { rest: pack(report)?, notation: None }) };
        let rest = [&report[..span.start], &report[span.end..]].concat();
        Ok(Self { rest: pack(&rest)?, notation: Some(pack(&report[span])?) })
    }

    pub fn bytes(&self) -> u64 {
        (self.rest.len() + self.notation.as_ref().map_or(0, Vec::len)) as u64
    }

    /// `None` if it is damaged.
    pub fn unpack(&self) -> Option<String> {
        let mut report = unpack(&self.rest)?;
        if let Some(notation) = &self.notation {
            report.insert_str(notation_start(&report)?, &unpack(notation)?);
        }
        Some(report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_unpacks_to_itself_and_a_damaged_one_to_nothing() {
        let stored = include_str!("../../tests/fixtures/report-v1-notation.json");
        let odd = [r#"{"notation": null}"#, r#"{"notation": "é"#, r#""notation": "a", "notation": "b""#, ""];
        for report in odd.into_iter().chain([stored]) {
            assert_eq!(PackedReport::of(report).unwrap().unpack().as_deref(), Some(report));
        }
        let mut packed = PackedReport::of(stored).unwrap();
        assert!(packed.notation.is_some());
        *packed.rest.last_mut().unwrap() ^= 1;
        assert_eq!(packed.unpack(), None);
    }
}
