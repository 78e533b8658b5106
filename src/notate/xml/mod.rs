//! The signs as a MusicXML document.

mod notes;
mod part;
mod text;

use std::path::Path;

use super::measures::Measures;
use super::staves::Player;
use super::tree::{QUARTER, Ticks};
use super::values::{Sign, StaffBar};
use super::{accidentals, tempo};
use crate::base::text::xml_escaped;
use crate::music::Reference;
use part::Part;
use text::Text;

/// The document, and the reference's note for each of its heads. `staves` are those of all players.
pub(super) fn document(
    reference: &Reference,
    players: &[Player],
    mut staves: &[Vec<StaffBar>],
    measures: &Measures,
) -> (String, Vec<usize>) {
    let lengths = staves.iter().flatten().flatten().flatten().map(Sign::length);
    let mut text =
        Text { xml: String::new(), sources: Vec::new(), division: lengths.fold(QUARTER, common_divisor) };
    head(&mut text, reference, players);
    let marks = tempo::marks(reference, measures);
    for (player, id) in players.iter().zip(1..) {
        let (own, others) = staves.split_at(player.staves.len());
        writeln!(text, "<part id=\"P{id}\">");
        let marks = if id == 1 { &marks[..] } else { &[] };
        let pitched = own.iter().filter(|_| !player.staves[0].is_drums());
        let accidentals = &pitched.flat_map(|bars| accidentals::needed(reference, bars, measures)).collect();
        Part { reference, player, accidentals, staves: own, measures, marks }.write(&mut text);
        text.push("</part>\n");
        staves = others;
    }
    text.push("</score-partwise>\n");
    (text.xml, text.sources)
}

fn common_divisor(a: Ticks, b: Ticks) -> Ticks {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

fn head(text: &mut Text, reference: &Reference, players: &[Player]) {
    text.push("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<score-partwise version=\"4.0\">\n");
    if let Some(title) = reference.title().or_else(|| Path::new(&reference.name).file_stem()?.to_str()) {
        writeln!(text, "<work><work-title>{}</work-title></work>", xml_escaped(title));
    }
    text.push("<identification><encoding><software>notegrade</software>");
    // A program that is told so works the stems out for itself.
    text.push("<supports element=\"stem\" type=\"no\"/>");
    text.push("</encoding></identification>\n<part-list>\n");
    for (player, id) in players.iter().zip(1..) {
        let (name, shown) =
            (xml_escaped(&player.name), if players.len() == 1 { " print-object=\"no\"" } else { "" });
        write!(text, "<score-part id=\"P{id}\"><part-name{shown}>{name}</part-name>");
        if let Some(program) = player.program.filter(|_| !player.staves[0].is_drums()) {
            write!(
                text,
                "<score-instrument id=\"I{id}\"><instrument-name>{name}</instrument-name></score-instrument>"
            );
            write!(
                text,
                "<midi-instrument id=\"I{id}\"><midi-program>{}</midi-program></midi-instrument>",
                u32::from(program) + 1
            );
        }
        text.push("</score-part>\n");
    }
    text.push("</part-list>\n");
}
