//! The outlines of music symbols and of letters, for the PNG. In both, y grows upwards.

use std::sync::LazyLock;

use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider, OutlineGlyphCollection};
use tiny_skia::{Path, PathBuilder, Point};

use crate::engrave::shapes::Face;
use crate::engrave::text;

/// Reads the few kinds of path command that the music font uses.
pub(super) fn symbol(outline: &str) -> Option<Path> {
    let (mut path, mut at, mut control) = (PathBuilder::new(), Point::zero(), Point::zero());
    let is_command = |letter: char| letter.is_ascii_alphabetic();
    for (command, numbers) in outline.matches(is_command).zip(outline.split(is_command).skip(1)) {
        let numbers: Vec<f32> = numbers.split_whitespace().map(str::parse).collect::<Result<_, _>>().ok()?;
        let onward = move |x, y| at + Point::from_xy(x, y);
        let (controls, end) = match (command, &numbers[..]) {
            ("M", &[x, y]) => {
                (at, control) = (Point::from_xy(x, y), Point::from_xy(x, y));
                path.move_to(x, y);
                continue;
            }
            ("l", &[x, y]) => (None, onward(x, y)),
            ("h", &[x]) => (None, onward(x, 0.0)),
            ("v", &[y]) => (None, onward(0.0, y)),
            ("c", &[a, b, c, d, x, y]) => (Some((onward(a, b), onward(c, d))), onward(x, y)),
            ("s", &[c, d, x, y]) => (Some((at + (at - control), onward(c, d))), onward(x, y)),
            ("z", []) => {
                path.close();
                continue;
            }
            _ => return None,
        };
        match controls {
            Some((first, second)) => path.cubic_to(first.x, first.y, second.x, second.y, end.x, end.y),
            None => path.line_to(end.x, end.y),
        }
        (at, control) = (end, controls.map_or(end, |controls| controls.1));
    }
    path.finish()
}

/// The tables of a font, in its own units.
struct Font {
    letters: Charmap<'static>,
    outlines: OutlineGlyphCollection<'static>,
    units_per_em: u16,
}

impl Font {
    fn of(face: Face) -> Option<&'static Self> {
        static FONTS: LazyLock<[Option<Font>; 4]> = LazyLock::new(|| {
            use dejavu::{sans, serif_condensed as serif};
            [serif::regular(), serif::italic(), serif::bold(), sans::regular()].map(Font::read)
        });
        FONTS[face as usize].as_ref()
    }

    fn read(file: &'static [u8]) -> Option<Self> {
        let font = FontRef::new(file).ok()?;
        Some(Self {
            letters: font.charmap(),
            outlines: font.outline_glyphs(),
            units_per_em: font.metrics(Size::unscaled(), LocationRef::default()).units_per_em,
        })
    }

    fn with_letter(letter: char, face: Face) -> Option<(&'static Self, GlyphId)> {
        let mut fonts = text::with_fallback(face).into_iter().filter_map(Self::of);
        fonts.find_map(|font| Some((font, font.letters.map(letter)?)))
    }
}

struct Pen {
    path: PathBuilder,
    left: f32,
    scale: f32,
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.left + self.scale * x, self.scale * y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.left + self.scale * x, self.scale * y);
    }

    fn quad_to(&mut self, a: f32, b: f32, x: f32, y: f32) {
        let Self { left, scale, .. } = *self;
        self.path.quad_to(left + scale * a, scale * b, left + scale * x, scale * y);
    }

    fn curve_to(&mut self, a: f32, b: f32, c: f32, d: f32, x: f32, y: f32) {
        let Self { left, scale, .. } = *self;
        self.path.cubic_to(
            left + scale * a,
            scale * b,
            left + scale * c,
            scale * d,
            left + scale * x,
            scale * y,
        );
    }

    fn close(&mut self) {
        self.path.close();
    }
}

/// Words at a size of one, and their width. A letter that no font has is an empty box.
pub(super) fn letters(words: &str, face: Face) -> (Option<Path>, f64) {
    let mut pen = Pen { path: PathBuilder::new(), left: 0.0, scale: 1.0 };
    for letter in words.chars() {
        let found = Font::with_letter(letter, face).or_else(|| Some((Font::of(face)?, GlyphId::NOTDEF)));
        if let Some((font, Some(outline))) = found.map(|(font, glyph)| (font, font.outlines.get(glyph))) {
            pen.scale = 1.0 / f32::from(font.units_per_em);
            // The fonts are built in, and none of their outlines is faulty.
            let _ = outline.draw(Size::unscaled(), &mut pen);
        }
        pen.left += text::advance(letter, face) as f32;
    }
    (pen.path.finish(), pen.left.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engrave::glyphs::{self as font, OUTLINE_UNITS};

    #[test]
    fn a_symbol_fills_the_box_that_the_font_gives_it() {
        for glyph in [font::G_CLEF, font::BRACE, font::NOTEHEAD_HALF, font::REST_16TH, font::DYNAMIC_SFORZATO]
        {
            let bounds = symbol(glyph.outline).unwrap().compute_tight_bounds().unwrap();
            assert!((f64::from(bounds.width()) / OUTLINE_UNITS - glyph.width()).abs() < 0.02);
            assert!((f64::from(bounds.bottom()) / OUTLINE_UNITS + glyph.top).abs() < 0.02);
        }
    }
}
