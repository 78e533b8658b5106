//! What the charts share: a shape and a colour for each kind of mistake, the heading and the legend.

use plotters::style::RGBColor;

use super::picture::{Align, Colour, FAINT_INK, INK, PAPER, Picture, Point, fitted, text_width};

/// The margin around a chart.
pub(super) const MARGIN: f64 = 24.0;

/// The three kinds of mistake. Their colours are from Okabe and Ito's set for colour-blind readers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mark {
    /// A vermilion diamond.
    Wrong,
    /// A blue ring.
    Missed,
    /// A purple triangle.
    Extra,
}

impl Mark {
    pub fn colour(self) -> Colour {
        match self {
            Self::Wrong => RGBColor(213, 94, 0),
            Self::Missed => RGBColor(0, 114, 178),
            Self::Extra => RGBColor(176, 78, 140),
        }
    }

    pub fn draw(self, picture: &mut Picture, (x, y): Point, radius: f64) {
        // A white rim keeps the shape clear of whatever lies under it.
        for (r, colour) in [(radius + 1.2, PAPER), (radius, self.colour())] {
            match self {
                Self::Wrong => picture.polygon(
                    vec![(x - 1.2 * r, y), (x, y - 1.2 * r), (x + 1.2 * r, y), (x, y + 1.2 * r)],
                    colour,
                ),
                Self::Missed => picture.disc((x, y), r, colour),
                Self::Extra => picture.polygon(
                    vec![(x - 1.15 * r, y + 0.9 * r), (x, y - 1.15 * r), (x + 1.15 * r, y + 0.9 * r)],
                    colour,
                ),
            }
        }
        if self == Self::Missed {
            picture.disc((x, y), radius * 0.55, PAPER);
        }
    }
}

/// A legend's picture of something.
#[derive(Clone, Copy)]
pub(super) enum Swatch {
    Mark(Mark),
    /// A bar of this colour and thickness.
    Bar(Colour, f64),
    Sign(&'static str),
}

/// Draws the title, the line under it and the legend. Returns how far down they reach.
pub(super) fn heading(
    picture: &mut Picture,
    (title, subtitle): (&str, &str),
    legend: &[(Swatch, String)],
) -> f64 {
    let width = picture.size.0 - 2.0 * MARGIN;
    picture.text((MARGIN, 32.0), &fitted(title, 19.0, width), (19.0, Align::Left), INK);
    picture.text((MARGIN, 57.0), &fitted(subtitle, 13.0, width), (13.0, Align::Left), FAINT_INK);
    let (mut x, mut y) = (MARGIN, 84.0);
    for (swatch, name) in legend {
        let length = 24.0 + text_width(name, 12.0);
        if x + length > MARGIN + width {
            (x, y) = (MARGIN, y + 20.0);
        }
        match *swatch {
            Swatch::Mark(mark) => mark.draw(picture, (x + 9.0, y), 5.0),
            Swatch::Bar(colour, thickness) => {
                picture.block((x, y - thickness / 2.0), (18.0, thickness), colour)
            }
            Swatch::Sign(sign) => picture.text((x + 9.0, y), sign, (14.0, Align::Centre), INK),
        }
        picture.text((x + 24.0, y), name, (12.0, Align::Left), INK);
        x += length + 20.0;
    }
    y + 20.0
}
