//! A note's `<notations>`.

use super::node::Node;
use super::values::{edge_of, is_hidden, number, side_of};
use crate::base::text::tidy_name;
use crate::music::notation::Edge;
use crate::music::notation::signs::{Articulation, LinkKind, OrnamentKind, Sign, SignKind, Technique};

/// The sign that an element is, if it is one, on this `head` of its event. `tuplet` is the number that
/// the note's own `<time-modification>` has.
pub(super) fn read(node: Node, head: usize, tuplet: Option<u16>) -> Option<Sign> {
    let link =
        |kind| Some(SignKind::LinkEnd { kind, number: number(node).unwrap_or(1), edge: edge_of(node)? });
    let ornament = |kind| SignKind::Ornament {
        kind,
        is_delayed: node.name().starts_with("delayed"),
        is_long: node.attribute("long") == Some("yes"),
    };
    let kind = match node.name() {
        "slur" => link(LinkKind::Slur)?,
        "glissando" | "slide" => link(LinkKind::Glissando)?,
        "wavy-line" => link(LinkKind::Trill)?,
        "tuplet" => {
            let stated = node.child("tuplet-actual").and_then(|actual| actual.number_of("tuplet-number"));
            let bracket = node.attribute("bracket").map(|bracket| bracket == "yes");
            link(LinkKind::Tuplet { number: stated.or(tuplet).unwrap_or(3), bracket })?
        }
        "tremolo" => {
            let strokes =
                node.trimmed_text().and_then(|text| text.parse::<u8>().ok()).unwrap_or(3).clamp(1, 5);
            link(LinkKind::Tremolo { strokes }).unwrap_or(SignKind::Tremolo { strokes })
        }
        "tied" if node.attribute("type") == Some("let-ring") => SignKind::LetRing,
        "arpeggiate" => SignKind::Arpeggio,
        "fermata" => SignKind::Fermata { is_inverted: node.attribute("type") == Some("inverted") },
        "breath-mark" => SignKind::Breath,
        "caesura" => SignKind::Caesura,
        "fingering" => SignKind::Fingering(tidy_name(node.trimmed_text()?)?.chars().take(5).collect()),
        "accidental-mark" => SignKind::OrnamentAccidental(alteration(node.trimmed_text()?)?),
        "staccato" | "spiccato" => SignKind::Articulation(Articulation::Staccato),
        "staccatissimo" => SignKind::Articulation(Articulation::Staccatissimo),
        "tenuto" => SignKind::Articulation(Articulation::Tenuto),
        "detached-legato" => SignKind::Articulation(Articulation::Portato),
        "accent" => SignKind::Articulation(Articulation::Accent),
        "strong-accent" => SignKind::Articulation(Articulation::Marcato),
        "trill-mark" => ornament(OrnamentKind::Trill),
        "shake" => ornament(OrnamentKind::Shake),
        "turn" | "delayed-turn" => ornament(OrnamentKind::Turn),
        "inverted-turn" | "delayed-inverted-turn" => ornament(OrnamentKind::InvertedTurn),
        "vertical-turn" => ornament(OrnamentKind::VerticalTurn),
        "mordent" => ornament(OrnamentKind::LowerMordent),
        "inverted-mordent" => ornament(OrnamentKind::UpperMordent),
        "haydn" => ornament(OrnamentKind::Haydn),
        "schleifer" => ornament(OrnamentKind::Schleifer),
        "inverted-vertical-turn" | "other-ornament" => ornament(OrnamentKind::Other),
        "up-bow" => SignKind::Technique(Technique::UpBow),
        "down-bow" => SignKind::Technique(Technique::DownBow),
        "harmonic" | "open-string" => SignKind::Technique(Technique::Harmonic),
        "stopped" => SignKind::Technique(Technique::Stopped),
        "snap-pizzicato" => SignKind::Technique(Technique::SnapPizzicato),
        _ => return None,
    };
    let is_unnumbered =
        || node.attribute("show-number") == Some("none") && edge_of(node) == Some(Edge::Start);
    Some(Sign { kind, head, side: side_of(node), is_hidden: is_hidden(node) || is_unnumbered() })
}

fn alteration(accidental: &str) -> Option<i8> {
    match accidental {
        "flat-flat" => Some(-2),
        "flat" => Some(-1),
        "natural" => Some(0),
        "sharp" => Some(1),
        "double-sharp" | "sharp-sharp" => Some(2),
        _ => None,
    }
}
