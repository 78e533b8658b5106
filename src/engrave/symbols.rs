//! The glyphs for the signs that stand over or under an event.

use super::glyphs::{self as font, Glyph};
use crate::music::notation::Side;
use crate::music::notation::events::Event;
use crate::music::notation::signs::{Articulation, OrnamentKind, SignKind, Technique};

/// No event has more symbols that mean anything.
const MAX_SYMBOLS: usize = 12;

pub(super) enum Symbol<'a> {
    /// Its forms above and below, and whether it may stand inside the staff.
    Articulation {
        above: Glyph,
        below: Glyph,
        hugs: bool,
    },
    /// With any accidentals over and under it. Bowings are placed as ornaments are.
    Ornament {
        glyph: Glyph,
        upper: Option<Glyph>,
        lower: Option<Glyph>,
        is_delayed: bool,
    },
    Fingering(&'a str, Option<Side>),
    Fermata(Side),
    /// A breath or a break, after the note.
    Breath(Glyph),
}

pub(super) fn of(event: &Event) -> Vec<Symbol<'_>> {
    let mut symbols = Vec::new();
    for sign in event.printed_signs() {
        if let SignKind::OrnamentAccidental(alter) = sign.kind
            && let Some(Symbol::Ornament { upper, lower, .. }) = symbols.last_mut()
        {
            let place = if sign.side == Some(Side::Below) || upper.is_some() { lower } else { upper };
            *place = Some(accidental(2 * alter));
        }
        // Each note of a chord may repeat the chord's sign.
        let is_new =
            |new: &Symbol| symbols.len() < MAX_SYMBOLS && !symbols.iter().any(|old| are_alike(old, new));
        symbols.extend(symbol(&sign.kind, sign.side).filter(is_new));
    }
    symbols
}

fn are_alike(one: &Symbol, other: &Symbol) -> bool {
    let is_dot =
        |glyph: Glyph| glyph == font::ARTIC_STACCATO_ABOVE || glyph == font::ARTIC_STACCATISSIMO_ABOVE;
    match (one, other) {
        (Symbol::Articulation { above: a, .. }, Symbol::Articulation { above: b, .. }) => {
            a == b || is_dot(a) && is_dot(b)
        }
        (Symbol::Ornament { glyph: a, .. }, Symbol::Ornament { glyph: b, .. }) => a == b,
        (Symbol::Fermata(_), Symbol::Fermata(_)) | (Symbol::Breath(_), Symbol::Breath(_)) => true,
        _ => false,
    }
}

fn symbol(sign: &SignKind, side: Option<Side>) -> Option<Symbol<'_>> {
    let above = |glyph, is_delayed| Symbol::Ornament { glyph, upper: None, lower: None, is_delayed };
    Some(match *sign {
        SignKind::Articulation(kind) => articulation(kind),
        SignKind::Ornament { kind, is_delayed, .. } => above(ornament(kind)?, is_delayed),
        SignKind::Technique(kind) => above(technique(kind), false),
        SignKind::Fingering(ref text) => Symbol::Fingering(text, side),
        SignKind::Fermata { is_inverted } => {
            Symbol::Fermata(if is_inverted { Side::Below } else { Side::Above })
        }
        SignKind::Breath => Symbol::Breath(font::BREATH_MARK_COMMA),
        SignKind::Caesura => Symbol::Breath(font::CAESURA),
        _ => return None,
    })
}

fn articulation(kind: Articulation) -> Symbol<'static> {
    let (above, below) = match kind {
        Articulation::Staccato => (font::ARTIC_STACCATO_ABOVE, font::ARTIC_STACCATO_BELOW),
        Articulation::Tenuto => (font::ARTIC_TENUTO_ABOVE, font::ARTIC_TENUTO_BELOW),
        Articulation::Portato => (font::ARTIC_TENUTO_STACCATO_ABOVE, font::ARTIC_TENUTO_STACCATO_BELOW),
        Articulation::Staccatissimo => (font::ARTIC_STACCATISSIMO_ABOVE, font::ARTIC_STACCATISSIMO_BELOW),
        Articulation::Accent => (font::ARTIC_ACCENT_ABOVE, font::ARTIC_ACCENT_BELOW),
        Articulation::Marcato => (font::ARTIC_MARCATO_ABOVE, font::ARTIC_MARCATO_BELOW),
    };
    Symbol::Articulation { above, below, hugs: matches!(kind, Articulation::Staccato | Articulation::Tenuto) }
}

fn ornament(kind: OrnamentKind) -> Option<Glyph> {
    Some(match kind {
        OrnamentKind::Trill => font::ORNAMENT_TRILL,
        OrnamentKind::Turn => font::ORNAMENT_TURN,
        OrnamentKind::InvertedTurn => font::ORNAMENT_TURN_INVERTED,
        OrnamentKind::VerticalTurn => font::ORNAMENT_TURN_UP,
        OrnamentKind::LowerMordent => font::ORNAMENT_MORDENT,
        OrnamentKind::UpperMordent => font::ORNAMENT_SHORT_TRILL,
        OrnamentKind::Shake => font::ORNAMENT_TREMBLEMENT,
        OrnamentKind::Haydn => font::ORNAMENT_HAYDN,
        OrnamentKind::Schleifer => font::ORNAMENT_SCHLEIFER,
        OrnamentKind::Other => return None,
    })
}

fn technique(kind: Technique) -> Glyph {
    match kind {
        Technique::UpBow => font::STRINGS_UP_BOW,
        Technique::DownBow => font::STRINGS_DOWN_BOW,
        Technique::Harmonic => font::STRINGS_HARMONIC,
        Technique::Stopped => font::BRASS_MUTE_CLOSED,
        Technique::SnapPizzicato => font::PLUCKED_SNAP_PIZZICATO_ABOVE,
    }
}

pub(super) fn accidental(quarter_tones: i8) -> Glyph {
    match quarter_tones {
        ..=-5 => font::ACCIDENTAL_TRIPLE_FLAT,
        -4 => font::ACCIDENTAL_DOUBLE_FLAT,
        -3 => font::ACCIDENTAL_THREE_QUARTER_TONES_FLAT_ZIMMERMANN,
        -2 => font::ACCIDENTAL_FLAT,
        -1 => font::ACCIDENTAL_QUARTER_TONE_FLAT_STEIN,
        0 => font::ACCIDENTAL_NATURAL,
        1 => font::ACCIDENTAL_QUARTER_TONE_SHARP_STEIN,
        2 => font::ACCIDENTAL_SHARP,
        3 => font::ACCIDENTAL_THREE_QUARTER_TONES_SHARP_STEIN,
        4 => font::ACCIDENTAL_DOUBLE_SHARP,
        5.. => font::ACCIDENTAL_TRIPLE_SHARP,
    }
}
