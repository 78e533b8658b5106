//! Lines of music as a PNG.

use std::collections::HashMap;

use tiny_skia::{Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::marked::Marked;
use super::outlines::{letters, symbol};
use super::paper::{self, CURVE_TIP, DASH, Placing, RING_WIDTH};
use crate::base::Error;
use crate::engrave::glyphs::OUTLINE_UNITS;
use crate::engrave::shapes::{Anchor, Point, Rect, Role, Shape, System};
use crate::render::format::cannot_draw;
use crate::render::picture::encode_png;

/// Pixels to a staff space, unless the picture would be too large for a viewer.
const SHARPEST: f64 = 16.0;
const MAX_PIXELS: f64 = 48e6;
const MAX_HEIGHT: f64 = 32_000.0;

struct Painter {
    pixels: Pixmap,
    place: Transform,
    symbols: HashMap<u16, Option<Path>>,
}

pub(super) fn encode(marked: &Marked, systems: &[System]) -> Result<Vec<u8>, Error> {
    let (placings, size) = paper::arrange(systems);
    let sharpness = SHARPEST.min((MAX_PIXELS / (size.x * size.y)).sqrt()).min(MAX_HEIGHT / size.y);
    let (width, height) = ((size.x * sharpness).ceil() as u32, (size.y * sharpness).ceil() as u32);
    let pixels = Pixmap::new(width, height).ok_or_else(|| cannot_draw("the picture has no size"))?;
    let mut painter = Painter { pixels, place: Transform::identity(), symbols: HashMap::new() };
    painter.pixels.fill(Color::WHITE);
    for (system, Placing { scale, shift }) in systems.iter().zip(placings) {
        let [scale, x, y] = [scale, shift.x, shift.y].map(|value| (value * sharpness) as f32);
        painter.place = Transform::from_row(scale, 0.0, 0.0, scale, x, y);
        paper::tints(system).for_each(|(item, tint)| {
            painter.fill(path_of(&item.shape).as_ref(), tint, Transform::identity())
        });
        for item in system.items.iter().filter(|item| item.role != Role::Shade) {
            painter.draw(&item.shape, paper::colour(marked, item));
        }
    }
    let mut rgb = Vec::with_capacity(3 * width as usize * height as usize);
    painter.pixels.data().chunks_exact(4).for_each(|pixel| rgb.extend_from_slice(&pixel[..3]));
    encode_png(&rgb, width, height)
}

fn paint([red, green, blue]: [u8; 3]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn path_of(shape: &Shape) -> Option<Path> {
    let area = |it: &Rect| {
        tiny_skia::Rect::from_ltrb(it.left as f32, it.top as f32, it.right as f32, it.bottom as f32)
    };
    let mut path = PathBuilder::new();
    match shape {
        Shape::Block(block) => path.push_rect(area(block)?),
        &Shape::Ring(ring, radius) => {
            let corners = paper::rounded(ring, radius).map(|it| it.map(|at| (at.x as f32, at.y as f32)));
            path.move_to(corners[3][2].0, corners[3][2].1);
            for [from, corner, to] in corners {
                // Handles of this length make a quarter of a circle.
                let handle =
                    |end: (f32, f32)| (end.0 + 0.55 * (corner.0 - end.0), end.1 + 0.55 * (corner.1 - end.1));
                path.line_to(from.0, from.1);
                path.cubic_to(handle(from).0, handle(from).1, handle(to).0, handle(to).1, to.0, to.1);
            }
            path.close();
        }
        Shape::Polygon(points) | Shape::Stroke { points, .. } => {
            path.move_to(points.first()?.x as f32, points.first()?.y as f32);
            points[1..].iter().for_each(|at| path.line_to(at.x as f32, at.y as f32));
        }
        Shape::Curve(curve) => {
            path.move_to(curve[0].x as f32, curve[0].y as f32);
            for [_, b, c, d] in paper::edges(*curve) {
                path.cubic_to(b.x as f32, b.y as f32, c.x as f32, c.y as f32, d.x as f32, d.y as f32);
            }
        }
        Shape::Glyph { .. } | Shape::Text { .. } => {}
    }
    path.finish()
}

impl Painter {
    fn fill(&mut self, path: Option<&Path>, colour: [u8; 3], own: Transform) {
        if let Some(path) = path {
            self.pixels.fill_path(path, &paint(colour), FillRule::Winding, self.place.pre_concat(own), None);
        }
    }

    fn stroke(&mut self, shape: &Shape, colour: [u8; 3], width: f64, is_dashed: bool) {
        let dash = StrokeDash::new(vec![DASH as f32; 2], 0.0).filter(|_| is_dashed);
        let stroke = Stroke { width: width as f32, dash, line_join: LineJoin::Round, ..Stroke::default() };
        if let Some(path) = path_of(shape) {
            self.pixels.stroke_path(&path, &paint(colour), &stroke, self.place, None);
        }
    }

    fn draw(&mut self, shape: &Shape, colour: [u8; 3]) {
        let upright = |at: Point, x: f64, y: f64| {
            Transform::from_row(x as f32, 0.0, 0.0, -y as f32, at.x as f32, at.y as f32)
        };
        match shape {
            Shape::Glyph { glyph, at, scale } => {
                let path = self.symbols.remove(&glyph.code).unwrap_or_else(|| symbol(glyph.outline));
                self.fill(
                    path.as_ref(),
                    colour,
                    upright(*at, scale.x / OUTLINE_UNITS, scale.y / OUTLINE_UNITS),
                );
                self.symbols.insert(glyph.code, path);
            }
            Shape::Text { text, face, size, at, anchor, .. } => {
                let (path, ems) = letters(text, *face);
                let before = match anchor {
                    Anchor::Start => 0.0,
                    Anchor::Middle => ems / 2.0,
                    Anchor::End => ems,
                };
                self.fill(
                    path.as_ref(),
                    colour,
                    upright(Point { x: at.x - before * size, ..*at }, *size, *size),
                );
            }
            Shape::Block(_) | Shape::Polygon(_) => {
                self.fill(path_of(shape).as_ref(), colour, Transform::identity())
            }
            Shape::Stroke { width, is_dashed, .. } => self.stroke(shape, colour, *width, *is_dashed),
            Shape::Ring(..) => self.stroke(shape, colour, RING_WIDTH, false),
            Shape::Curve(_) => {
                self.fill(path_of(shape).as_ref(), colour, Transform::identity());
                self.stroke(shape, colour, CURVE_TIP, false);
            }
        }
    }
}
