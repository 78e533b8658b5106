//! How wide words are, and words and glyphs set in a row.

use super::glyphs::Glyph;
use super::shapes::{Anchor, Face, Item, Point, Shape, point};

/// A browser draws with a font of its own, which may be a little wider.
const SLACK: f64 = 1.11;

/// A stretch of a row in one font.
#[derive(PartialEq)]
pub(super) enum Run {
    Text(String, Face),
    /// With its size, where 1 is that on the staff.
    Glyph(Glyph, f64),
}

impl Run {
    /// Text from a file, made fit to print. `None` if it is blank.
    pub fn words(text: &str, face: Face) -> Option<Self> {
        crate::base::text::tidy_name(text).map(|text| Self::Text(text, face))
    }
}

/// How wide each letter of a font is, in the font's own units.
struct Widths {
    units_per_em: u16,
    /// In the order of the letters.
    letters: &'static [(char, u16)],
}

/// In the order of `Face`. `build.rs` makes it, so that what draws no PNG holds no font.
static WIDTHS: [Widths; 4] = include!(concat!(env!("OUT_DIR"), "/widths.rs"));

/// Where a letter is looked for: in its own face, and then in the sans serif, which has more.
pub(crate) fn with_fallback(face: Face) -> [Face; 2] {
    [face, Face::Sans]
}

/// In ems. A letter that the font lacks is taken to be square.
pub(crate) fn advance(letter: char, face: Face) -> f64 {
    let in_ems = |face: Face| {
        let Widths { units_per_em, letters } = &WIDTHS[face as usize];
        let at = letters.binary_search_by_key(&letter, |entry| entry.0).ok()?;
        Some(f64::from(letters[at].1) / f64::from(*units_per_em))
    };
    with_fallback(face).into_iter().find_map(in_ems).unwrap_or(1.0)
}

pub(crate) fn width(text: &str, face: Face, size: f64) -> f64 {
    SLACK * size * text.chars().map(|letter| advance(letter, face)).sum::<f64>()
}

pub(crate) fn words(text: &str, face: Face, size: f64, at: Point, anchor: Anchor) -> Shape {
    Shape::Text { text: text.to_owned(), face, size, at, width: width(text, face, size), anchor }
}

/// `text` in lines that are no wider than `room`, broken between words where it can be.
pub(crate) fn wrapped(text: &str, face: Face, size: f64, room: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for letter in text.chars() {
        let Some(line) = lines.last_mut() else { break };
        line.push(letter);
        if width(line, face, size) > room && line.len() > letter.len_utf8() {
            let cut = line.rfind(' ').map_or(line.len() - letter.len_utf8(), |space| space + 1);
            let rest = line.split_off(cut);
            line.truncate(line.trim_end().len());
            lines.push(rest);
        }
    }
    lines
}

/// The runs side by side from the origin, going on below where they are wider than `room`.
pub(super) fn row(runs: &[Run], size: f64, room: f64) -> Vec<Item> {
    let (mut items, mut at) = (Vec::new(), point(0.0, 0.0));
    for (index, run) in runs.iter().enumerate() {
        let follows_glyph = index > 0 && matches!(runs[index - 1], Run::Glyph(..));
        if index > 0 && !(follows_glyph && matches!(run, Run::Glyph(..))) {
            at.x += 0.25 * size;
        }
        match run {
            Run::Glyph(glyph, scale) => {
                // A dot, or a note in a tempo mark, is centred on its origin and would hang below the words.
                let is_note = (0xeca0..=0xecb7).contains(&glyph.code);
                at.x += if is_note && follows_glyph { 0.2 } else { 0.0 };
                let y = at.y - if is_note { 0.3 } else { 0.0 };
                items.push(Shape::glyph(glyph, point(at.x, y), *scale).solid());
                at.x += scale
                    * if index + 1 < runs.len() && !matches!(runs[index + 1], Run::Glyph(..)) {
                        glyph.right.max(glyph.advance)
                    } else {
                        glyph.advance
                    };
            }
            Run::Text(text, face) => {
                for (count, line) in wrapped(text, *face, size, room).iter().enumerate() {
                    if count > 0 || at.x > 0.0 && at.x + width(line, *face, size) > room {
                        at = point(0.0, at.y + 1.25 * size);
                    }
                    items.push(words(line, *face, size, at, Anchor::Start).solid());
                    at.x += width(line, *face, size);
                }
            }
        }
    }
    items
}
