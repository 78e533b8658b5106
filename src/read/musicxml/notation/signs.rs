//! A note's `<notations>`.

use super::draft::{Draft, Edge, End};
use crate::base::text::tidy_name;
use crate::music::notation::events::{Event, EventId, HeadId, Sign};
use crate::music::notation::glyphs::Glyph;
use crate::music::notation::markings::{Direction, DirectionKind, Face, Link, LinkKind, Piece};
use crate::music::notation::{Score, Side, glyphs as font};
use crate::read::musicxml::node::Node;

/// No event has more signs that mean anything.
const MAX_SIGNS: usize = 12;

pub(super) fn side_of(node: Node) -> Option<Side> {
    match node.attribute("placement").or(node.attribute("orientation"))? {
        "above" | "over" => Some(Side::Above),
        "below" | "under" => Some(Side::Below),
        _ => None,
    }
}

pub(super) fn edge_of(node: Node) -> Option<Edge> {
    match node.attribute("type")? {
        "start" | "let-ring" => Some(Edge::Start),
        "stop" => Some(Edge::Stop),
        _ => None,
    }
}

pub(super) fn tie(node: Node, head: HeadId, draft: &mut Draft) {
    draft.ties.extend(edge_of(node).map(|edge| (head, edge)));
}

/// `tuplet_number` is that of the note's own `<time-modification>`.
pub(super) fn read<'a>(
    notations: Node<'a>,
    (id, tuplet_number): (EventId, Option<u16>),
    score: &mut Score,
    draft: &mut Draft<'a>,
) {
    let is_printed = |node: &Node| node.attribute("print-object") != Some("no");
    for node in notations.descendants() {
        let event = &mut score.events[id];
        let name = node.name();
        let mut link = |kind| {
            let name = (name, node.attribute("number").unwrap_or("1"));
            let what = Link { from: id, to: id, side: side_of(node), kind };
            draft.link_ends.extend(edge_of(node).map(|edge| End { name, edge, what }));
        };
        match name {
            "tied" if !event.is_rest() => tie(node, event.heads.end - 1, draft),
            "tuplet" => {
                tuplet(node, tuplet_number).filter(|_| is_printed(&notations)).into_iter().for_each(link);
                draft.has_tuplet_signs = true;
            }
            _ if !is_printed(&notations) || !is_printed(&node) => {}
            "slur" => link(LinkKind::Slur),
            "glissando" | "slide" => link(LinkKind::Glissando),
            "wavy-line" => link(LinkKind::Trill),
            "tremolo" => {
                let strokes =
                    node.trimmed_text().and_then(|text| text.parse::<u8>().ok()).unwrap_or(3).clamp(1, 5);
                match edge_of(node) {
                    Some(_) => link(LinkKind::Tremolo { strokes }),
                    None => event.tremolo_strokes = strokes,
                }
            }
            "arpeggiate" => event.is_rolled = true,
            "accidental-mark" => add_accidental_mark(node, event),
            "dynamics" => {
                let (offset, staff, pieces) = (event.at.offset, event.staff, dynamic(node));
                let direction =
                    Direction { offset, staff, side: side_of(node), kind: DirectionKind::Dynamic, pieces };
                score.measures[event.at.measure].directions.push(direction);
            }
            _ => add_sign(node, event),
        }
    }
}

fn tuplet(node: Node, of_note: Option<u16>) -> Option<LinkKind> {
    let stated = node.child("tuplet-actual").and_then(|actual| actual.number_of("tuplet-number"));
    let bracket = node.attribute("bracket").map(|bracket| bracket == "yes");
    let is_shown = node.attribute("show-number") != Some("none");
    let number = stated.or(of_note).unwrap_or(3);
    (is_shown || edge_of(node) == Some(Edge::Stop)).then_some(LinkKind::Tuplet { number, bracket })
}

fn add_sign(node: Node, event: &mut Event) {
    let name = node.name();
    let sign = match name {
        "fermata" => {
            Sign::Fermata(if node.attribute("type") == Some("inverted") { Side::Below } else { Side::Above })
        }
        "breath-mark" => Sign::Breath(font::BREATH_MARK_COMMA),
        "caesura" => Sign::Breath(font::CAESURA),
        "fingering" => {
            let Some(text) = node.trimmed_text().and_then(tidy_name) else { return };
            Sign::Fingering(text.chars().take(5).collect(), side_of(node))
        }
        _ => {
            let is_delayed = name.starts_with("delayed");
            let ornament =
                ornament(name).map(|glyph| Sign::Ornament { glyph, upper: None, lower: None, is_delayed });
            let Some(sign) = articulation(name).or(ornament) else { return };
            sign
        }
    };
    // Each note of a chord may repeat the chord's sign.
    let is_twin = |other: &Sign| match (other, &sign) {
        (Sign::Articulation { above: a, .. }, Sign::Articulation { above: b, .. }) => {
            a == b
                || [a, b]
                    .iter()
                    .all(|&&it| it == font::ARTIC_STACCATO_ABOVE || it == font::ARTIC_STACCATISSIMO_ABOVE)
        }
        (Sign::Ornament { glyph: a, .. }, Sign::Ornament { glyph: b, .. }) => a == b,
        (Sign::Fermata(_), Sign::Fermata(_)) | (Sign::Breath(_), Sign::Breath(_)) => true,
        _ => false,
    };
    if event.signs.len() < MAX_SIGNS && !event.signs.iter().any(is_twin) {
        event.signs.push(sign);
    }
}

fn articulation(name: &str) -> Option<Sign> {
    let (above, below, hugs) = match name {
        "staccato" | "spiccato" => (font::ARTIC_STACCATO_ABOVE, font::ARTIC_STACCATO_BELOW, true),
        "tenuto" => (font::ARTIC_TENUTO_ABOVE, font::ARTIC_TENUTO_BELOW, true),
        "detached-legato" => (font::ARTIC_TENUTO_STACCATO_ABOVE, font::ARTIC_TENUTO_STACCATO_BELOW, false),
        "staccatissimo" => (font::ARTIC_STACCATISSIMO_ABOVE, font::ARTIC_STACCATISSIMO_BELOW, false),
        "accent" => (font::ARTIC_ACCENT_ABOVE, font::ARTIC_ACCENT_BELOW, false),
        "strong-accent" => (font::ARTIC_MARCATO_ABOVE, font::ARTIC_MARCATO_BELOW, false),
        _ => return None,
    };
    Some(Sign::Articulation { above, below, hugs })
}

/// Bowings are placed as ornaments are: above.
fn ornament(name: &str) -> Option<Glyph> {
    Some(match name {
        "trill-mark" => font::ORNAMENT_TRILL,
        "turn" | "delayed-turn" => font::ORNAMENT_TURN,
        "inverted-turn" | "delayed-inverted-turn" => font::ORNAMENT_TURN_INVERTED,
        "vertical-turn" => font::ORNAMENT_TURN_UP,
        "mordent" => font::ORNAMENT_MORDENT,
        "inverted-mordent" => font::ORNAMENT_SHORT_TRILL,
        "shake" => font::ORNAMENT_TREMBLEMENT,
        "haydn" => font::ORNAMENT_HAYDN,
        "schleifer" => font::ORNAMENT_SCHLEIFER,
        "up-bow" => font::STRINGS_UP_BOW,
        "down-bow" => font::STRINGS_DOWN_BOW,
        "harmonic" | "open-string" => font::STRINGS_HARMONIC,
        "stopped" => font::BRASS_MUTE_CLOSED,
        "snap-pizzicato" => font::PLUCKED_SNAP_PIZZICATO_ABOVE,
        _ => return None,
    })
}

fn add_accidental_mark(node: Node, event: &mut Event) {
    let glyph = match node.trimmed_text() {
        Some("sharp") => font::ACCIDENTAL_SHARP,
        Some("flat") => font::ACCIDENTAL_FLAT,
        Some("natural") => font::ACCIDENTAL_NATURAL,
        Some("double-sharp" | "sharp-sharp") => font::ACCIDENTAL_DOUBLE_SHARP,
        Some("flat-flat") => font::ACCIDENTAL_DOUBLE_FLAT,
        _ => return,
    };
    if let Some(Sign::Ornament { upper, lower, .. }) = event.signs.last_mut() {
        *(if side_of(node) == Some(Side::Below) || upper.is_some() { lower } else { upper }) = Some(glyph);
    }
}

/// The letters of a `<dynamics>`, in the music font.
pub(super) fn dynamic(node: Node) -> Vec<Piece> {
    let marks = node.children().take(4);
    let names = marks.map(|mark| mark.trimmed_text().unwrap_or(mark.name()));
    // A mark of the file's own, such as "f con fuoco", may start with an ordinary one.
    let parted = names.filter(|&name| name != "other-dynamics").flat_map(|name| name.splitn(2, ' '));
    parted.flat_map(dynamic_letters).collect()
}

fn dynamic_letters(name: &str) -> Vec<Piece> {
    let whole = match name {
        "pp" => Some(font::DYNAMIC_PP),
        "ppp" => Some(font::DYNAMIC_PPP),
        "mp" => Some(font::DYNAMIC_MP),
        "mf" => Some(font::DYNAMIC_MF),
        "ff" => Some(font::DYNAMIC_FF),
        "fff" => Some(font::DYNAMIC_FFF),
        "fp" => Some(font::DYNAMIC_FORTE_PIANO),
        "fz" => Some(font::DYNAMIC_FORZANDO),
        "sf" => Some(font::DYNAMIC_SFORZANDO_1),
        "sfz" => Some(font::DYNAMIC_SFORZATO),
        "sfp" => Some(font::DYNAMIC_SFORZANDO_PIANO),
        _ => None,
    };
    let letter = |letter| match letter {
        'p' => Some(font::DYNAMIC_PIANO),
        'm' => Some(font::DYNAMIC_MEZZO),
        'f' => Some(font::DYNAMIC_FORTE),
        'r' => Some(font::DYNAMIC_RINFORZANDO),
        's' => Some(font::DYNAMIC_SFORZANDO),
        'z' => Some(font::DYNAMIC_Z),
        'n' => Some(font::DYNAMIC_NIENTE),
        _ => None,
    };
    let glyphs: Option<Vec<Glyph>> =
        whole.map(|it| vec![it]).or_else(|| name.chars().take(8).map(letter).collect());
    match glyphs {
        Some(glyphs) => glyphs.into_iter().map(|glyph| Piece::Glyph(glyph, 0.92)).collect(),
        None => Piece::words(name, Face::Italic).into_iter().collect(),
    }
}
