//! A list of shapes, and how plotters turns it into PNG or SVG.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::format::{ImageFormat, cannot_draw};
use crate::base::Error;

/// The embedded font, under a name that also tells an SVG viewer what to fall back on.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

/// Plotters gives a font's size as its line height, which for DejaVu is this many ems.
const LINE_HEIGHT: f64 = 1.2;

/// A PNG has two pixels to a unit, so that text is sharp, unless it would then have more than this.
const MAX_SHARP_PIXELS: f64 = 16e6;

/// Plotters has whole coordinates only, so an SVG is drawn this much larger and shown smaller.
const SVG_SCALE: f64 = 4.0;

/// Plotters sets text in a bitmap so many ems too high.
const BITMAP_TEXT_SINK: f64 = 0.15;

pub(crate) type Point = (f64, f64);
pub(crate) type Colour = RGBColor;

pub(super) const PAPER: Colour = RGBColor(255, 255, 255);
pub(super) const INK: Colour = RGBColor(31, 41, 51);
pub(super) const FAINT_INK: Colour = RGBColor(97, 108, 122);
pub(super) const RULE: Colour = RGBColor(205, 211, 219);

/// Where a text is, seen from its point. It is always centred from top to bottom.
#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from the bottom up.
    Upright,
    /// Starting at the point, and read from the bottom up.
    Rising,
}

impl Align {
    fn lowered(self, (x, y): Point, by: f64) -> Point {
        if matches!(self, Self::Upright | Self::Rising) { (x + by, y) } else { (x, y + by) }
    }
}

enum Shape {
    Block(Point, Point),
    Line(Vec<Point>, f64),
    Curve(Vec<Point>, f64),
    Polygon(Vec<Point>),
    Disc(Point, f64),
    Text(Point, String, f64, Align),
}

pub(crate) struct Picture {
    pub(super) size: Point,
    shapes: Vec<(Shape, Colour)>,
}

fn font(size: f64) -> FontDesc<'static> {
    #[cfg(not(target_arch = "wasm32"))]
    static REGISTER: std::sync::Once = std::sync::Once::new();
    #[cfg(not(target_arch = "wasm32"))]
    REGISTER.call_once(|| {
        // If the embedded font were unreadable, drawing the first text would say so.
        let _ = plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
    });
    FontDesc::new(FontFamily::Name(FONT), size * LINE_HEIGHT, FontStyle::Normal)
}

#[cfg(not(target_arch = "wasm32"))]
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    font(size).box_size(text).map_or(0.0, |size| size.0.into())
}

/// There plotters takes no font, and measures through the DOM, which a worker lacks.
#[cfg(target_arch = "wasm32")]
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    crate::engrave::text::width(text, crate::engrave::shapes::Face::Sans, size)
}

/// `text`, cut short with an ellipsis if it is wider than `width`.
pub(super) fn fitted(text: &str, size: f64, width: f64) -> String {
    let mut text: String = crate::base::text::printable(text).chars().take(width as usize).collect();
    if text_width(&text, size) > width {
        while text_width(&text, size) > width - size && text.pop().is_some() {}
        text.push('…');
    }
    text
}

impl Picture {
    pub(super) fn new(size: Point) -> Self {
        Self { size, shapes: Vec::new() }
    }

    pub(super) fn block(&mut self, corner: Point, (width, height): Point, colour: Colour) {
        self.shapes.push((Shape::Block(corner, (corner.0 + width, corner.1 + height)), colour));
    }

    /// A block with a border of one colour and an inside of another.
    pub(super) fn framed(
        &mut self,
        (x, y): Point,
        (width, height): Point,
        border: f64,
        (frame, inside): (Colour, Colour),
    ) {
        self.block((x, y), (width, height), frame);
        if width.min(height) > 2.0 * border {
            self.block((x + border, y + border), (width - 2.0 * border, height - 2.0 * border), inside);
        }
    }

    pub(super) fn line(&mut self, points: Vec<Point>, width: f64, colour: Colour) {
        self.shapes.push((Shape::Line(points, width), colour));
    }

    /// A line with many sharp turns, at which a plain line's corners would grow spikes in a PNG.
    pub(super) fn curve(&mut self, points: Vec<Point>, width: f64, colour: Colour) {
        self.shapes.push((Shape::Curve(points, width), colour));
    }

    pub(super) fn polygon(&mut self, points: Vec<Point>, colour: Colour) {
        self.shapes.push((Shape::Polygon(points), colour));
    }

    pub(super) fn disc(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.shapes.push((Shape::Disc(centre, radius), colour));
    }

    pub(super) fn text(&mut self, at: Point, text: &str, (size, align): (f64, Align), colour: Colour) {
        self.shapes.push((Shape::Text(at, crate::base::text::printable(text), size, align), colour));
    }

    pub fn encode(&self, format: ImageFormat) -> Result<Vec<u8>, Error> {
        match format {
            ImageFormat::Png => self.png(),
            ImageFormat::Svg => self.svg().map(String::into_bytes),
        }
    }

    fn pixels(&self, scale: f64) -> (u32, u32) {
        ((self.size.0.ceil() * scale) as u32, (self.size.1.ceil() * scale) as u32)
    }

    fn png(&self) -> Result<Vec<u8>, Error> {
        let scale = if 4.0 * self.size.0 * self.size.1 <= MAX_SHARP_PIXELS { 2.0 } else { 1.0 };
        let (width, height) = self.pixels(scale);
        let mut pixels = vec![0; 3 * width as usize * height as usize];
        self.paint(
            &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area(),
            scale,
            ImageFormat::Png,
        )?;
        encode_png(&pixels, width, height)
    }

    fn svg(&self) -> Result<String, Error> {
        let mut svg = String::new();
        self.paint(
            &SVGBackend::with_string(&mut svg, self.pixels(SVG_SCALE)).into_drawing_area(),
            SVG_SCALE,
            ImageFormat::Svg,
        )?;
        let size = |(width, height): (u32, u32)| format!(r#"width="{width}" height="{height}""#);
        // Without crisp edges, neighbouring blocks show hairlines between them.
        let svg = svg.replacen(&size(self.pixels(SVG_SCALE)), &size(self.pixels(1.0)), 1);
        let has_curves = self.shapes.iter().any(|(shape, _)| matches!(shape, Shape::Curve(..)));
        let joins = if has_curves { "polyline{stroke-linejoin:round}" } else { "" };
        Ok(svg.replacen('>', &format!("><style>rect{{shape-rendering:crispEdges}}{joins}</style>"), 1))
    }

    fn paint<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: f64,
        format: ImageFormat,
    ) -> Result<(), Error> {
        let sink = if format == ImageFormat::Png { BITMAP_TEXT_SINK } else { 0.0 };
        let at = |&(x, y): &Point| ((x * scale).round() as i32, (y * scale).round() as i32);
        let all = |points: &[Point]| points.iter().map(at).collect::<Vec<_>>();
        area.fill(&PAPER).map_err(cannot_draw)?;
        for (shape, colour) in &self.shapes {
            match shape {
                Shape::Block(from, to) => {
                    let (from, to) = (at(from), at(to));
                    area.draw(&Rectangle::new(
                        [from, (to.0.max(from.0 + 1), to.1.max(from.1 + 1))],
                        colour.filled(),
                    ))
                }
                Shape::Curve(points, width) if format == ImageFormat::Png => {
                    // Only lines of one pixel are smoothed, so the curve is several side by side.
                    let (points, pixels) = (all(points), (width * scale).round() as i32);
                    (0..pixels).flat_map(|at| [(0, at - pixels / 2), (at - pixels / 2, 0)]).try_for_each(
                        |(right, down)| {
                            let moved: Vec<_> = points.iter().map(|&(x, y)| (x + right, y + down)).collect();
                            area.draw(&PathElement::new(moved, colour))
                        },
                    )
                }
                Shape::Line(points, width) | Shape::Curve(points, width) => area.draw(&PathElement::new(
                    all(points),
                    colour.stroke_width((width * scale).round() as u32),
                )),
                Shape::Polygon(points) => area.draw(&Polygon::new(all(points), colour.filled())),
                Shape::Disc(centre, radius) => {
                    area.draw(&Circle::new(at(centre), (radius * scale).round() as i32, colour.filled()))
                }
                Shape::Text(point, text, size, align) => area.draw_text(
                    text,
                    &text_style(size * scale, *align, colour),
                    at(&align.lowered(*point, sink * size)),
                ),
            }
            .map_err(cannot_draw)?;
        }
        area.present().map_err(cannot_draw)
    }
}

fn text_style(size: f64, align: Align, colour: &Colour) -> TextStyle<'_> {
    let (side, turn) = match align {
        Align::Left => (HPos::Left, FontTransform::None),
        Align::Centre => (HPos::Center, FontTransform::None),
        Align::Right => (HPos::Right, FontTransform::None),
        Align::Upright => (HPos::Center, FontTransform::Rotate270),
        Align::Rising => (HPos::Left, FontTransform::Rotate270),
    };
    font(size).transform(turn).color(colour).pos(Pos::new(side, VPos::Center))
}

/// `pixels` are red, green and blue bytes, row by row.
pub(super) fn encode_png(pixels: &[u8], width: u32, height: u32) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header().map_err(cannot_draw)?;
    writer.write_image_data(pixels).and_then(|()| writer.finish()).map_err(cannot_draw)?;
    Ok(bytes)
}
