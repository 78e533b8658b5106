//! The score inside a compressed `.mxl` file.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::document;
use super::parse::parse;
use crate::base::{Error, ErrorKind, Remedy};
use crate::music::limits::too_large;
use crate::read::detect::musescore_project;
use crate::read::limits::MAX_UNPACKED_BYTES;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn damaged(detail: impl std::fmt::Display) -> Error {
    let cause = format!("this compressed file cannot be unpacked ({detail})");
    Error::new(ErrorKind::Malformed, cause, "export or download it again")
}

pub(super) fn score_in(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = archive.file_names().flatten().map(|name| name.to_lowercase()).collect();
    if names.iter().any(|name| name.ends_with(".mscx")) {
        return Err(musescore_project());
    }
    let is_score = |name: &String| {
        let is_litter = name.starts_with("meta-inf/") || name.starts_with("__macosx/");
        !is_litter && (name.ends_with(".xml") || name.ends_with(".musicxml"))
    };
    // The container names the score. Without one, a single XML file will do.
    let only_score =
        names.iter().position(is_score).filter(|&first| !names[first + 1..].iter().any(is_score));
    match listed_score(&mut archive).or(only_score) {
        Some(index) => unpack(&mut archive, index),
        None => Err(Error::with_remedy(
            ErrorKind::WrongFormat,
            "this is a zip archive or an office document, not a MIDI or MusicXML file",
            Remedy::GradeZipAsClass,
        )),
    }
}

fn listed_score(archive: &mut Archive) -> Option<usize> {
    let container = unpack(archive, archive.index_for_name("META-INF/container.xml")?).ok()?;
    let text = document::decode(&container).ok()?;
    let document = parse(&text).ok()?;
    let first = document.root().descendants().find(|node| node.name() == "rootfile")?;
    archive.index_for_name(first.attribute("full-path")?)
}

fn unpack(archive: &mut Archive, index: usize) -> Result<Vec<u8>, Error> {
    let entry = archive.by_index(index).map_err(damaged)?;
    let (limit, stated) = (MAX_UNPACKED_BYTES as u64, entry.size());
    let mut bytes = Vec::new();
    if stated <= limit {
        // The stated size may be a lie, so it is believed only as far as packing could make it true.
        bytes.reserve_exact(stated.min(entry.compressed_size().saturating_mul(100)) as usize + 1);
        entry.take(limit + 1).read_to_end(&mut bytes).map_err(damaged)?;
    }
    if stated > limit || bytes.len() > MAX_UNPACKED_BYTES {
        return Err(too_large(&format!("it unpacks past the limit of {} MiB", MAX_UNPACKED_BYTES >> 20)));
    }
    Ok(bytes)
}
