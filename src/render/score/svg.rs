//! Lines of music as SVG: one picture, or a row of small ones for a page.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Write};

use super::look::{BLACK, Look, hex};
use super::marked::Marked;
use super::paper::{self, CURVE_TIP, DASH, Placing, RING_WIDTH};
use crate::base::text::xml_escaped;
use crate::engrave::glyphs::{Glyph, OUTLINE_UNITS};
use crate::engrave::shapes::{Anchor, Face, Item, Point, Rect, Role, Shape, System};
use crate::music::BarNumber;
use crate::music::notation::events::HeadId;
use crate::render::words::short_number;

/// The SVG's units in one staff space.
const UNITS: f64 = 10.0;
/// None is wider than the font that the words were measured in.
const SERIF: &str = "'DejaVu Serif Condensed',Georgia,'Times New Roman','Noto Serif','DejaVu Serif',serif";
const SANS: &str = "system-ui,'DejaVu Sans',sans-serif";

/// A length in staff spaces, written in the SVG's units to one place.
struct Length(f64);

impl Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = (self.0 * UNITS * 10.0).round() as i64;
        let (sign, whole, rest) =
            (if tenths < 0 { "-" } else { "" }, tenths.unsigned_abs() / 10, tenths.unsigned_abs() % 10);
        if rest == 0 { write!(f, "{sign}{whole}") } else { write!(f, "{sign}{whole}.{rest}") }
    }
}

struct Pair(Point);

impl Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", Length(self.0.x), Length(self.0.y))
    }
}

struct Writer<'a> {
    out: String,
    marked: &'a Marked<'a>,
    /// On a page the style sheet gives the colours, which follow the reader's theme.
    has_colours: bool,
    /// The glyphs used, by their code and their size in hundredths.
    glyphs: BTreeMap<(u16, u32), Glyph>,
}

pub(super) fn document(marked: &Marked, systems: &[System]) -> String {
    let (placings, size) = paper::arrange(systems);
    let mut writer = Writer { out: String::new(), marked, has_colours: true, glyphs: BTreeMap::new() };
    // Writing to a string cannot fail.
    let _ = systems.iter().zip(placings).try_for_each(|(system, Placing { scale, shift })| {
        write!(writer.out, r#"<g class="system" transform="translate({}) scale({scale:.4})">"#, Pair(shift))?;
        writer.system(system)?;
        writeln!(writer.out, "</g>")
    });
    let (width, height, title) = (
        Length(size.x),
        Length(size.y),
        xml_escaped(marked.score.heading.title.as_deref().unwrap_or_default()),
    );
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         fill=\"{}\" font-family=\"{SERIF}\">\n<title>{title}</title>\n{}\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        hex(BLACK),
        writer.definitions(),
        writer.out
    )
}

pub(super) fn fragment(marked: &Marked, legend: Option<&System>, systems: &[System]) -> String {
    let mut writer = Writer { out: String::new(), marked, has_colours: false, glyphs: BTreeMap::new() };
    let _ = legend.into_iter().chain(systems).try_for_each(|system| {
        let Rect { left, top, .. } = system.bounds;
        let view = format!(
            "{} {} {} {}",
            Length(left),
            Length(top),
            Length(system.bounds.width()),
            Length(system.bounds.height())
        );
        let (class, label) = match (system.bars.first(), system.bars.last()) {
            (Some(first), Some(last)) => {
                ("system", BarNumber::new(None, first.number).through(BarNumber::new(None, last.number)))
            }
            _ => ("key", "What the marks mean".to_owned()),
        };
        write!(writer.out, r#"<svg class="{class}" viewBox="{view}" role="group" aria-label="{label}">"#)?;
        writer.system(system)?;
        writeln!(writer.out, "</svg>")
    });
    format!(
        r#"<svg class="glyphs" width="0" height="0" aria-hidden="true">{}</svg>{}"#,
        writer.definitions(),
        writer.out
    )
}

fn outline(out: &mut String, shape: &Shape) -> fmt::Result {
    let mut through = |points: &[Point]| {
        let mut commands = std::iter::once('M').chain(std::iter::repeat('L')).zip(points);
        commands.try_for_each(|(command, &at)| write!(out, "{command}{}", Pair(at)))
    };
    match shape {
        Shape::Polygon(points) => through(points).and_then(|()| out.write_char('z')),
        Shape::Stroke { points, .. } => through(points),
        Shape::Block(area) => {
            let (width, height) = (area.width(), Length(area.height()));
            write!(
                out,
                "M{} {}h{}v{height}h{}z",
                Length(area.left),
                Length(area.top),
                Length(width),
                Length(-width)
            )
        }
        &Shape::Ring(area, radius) => {
            let [start, corners @ ..] = paper::rounded(area, radius);
            write!(out, "M{}", Pair(start[2]))?;
            let mut corners = corners.into_iter().chain([start]);
            corners.try_for_each(|[from, _, to]| {
                write!(out, "L{}A{1} {1} 0 0 1 {2}", Pair(from), Length(radius), Pair(to))
            })?;
            out.write_char('z')
        }
        Shape::Curve(curve) => {
            write!(out, "M{}", Pair(curve[0]))?;
            let mut edges = paper::edges(*curve).into_iter();
            edges.try_for_each(|[_, b, c, d]| write!(out, "C{} {} {}", Pair(b), Pair(c), Pair(d)))
        }
        Shape::Glyph { .. } | Shape::Text { .. } => Ok(()),
    }
}

impl Writer<'_> {
    fn definitions(&self) -> String {
        let definition = |(&(code, size), glyph): (&(u16, u32), &Glyph)| {
            let scale = f64::from(size) / 100.0 * UNITS / OUTLINE_UNITS;
            format!(
                r#"<path id="g{code:x}-{size}" transform="scale({scale:.4} -{scale:.4})" d="{}"/>"#,
                glyph.outline
            )
        };
        format!("<defs>{}</defs>", self.glyphs.iter().map(definition).collect::<String>())
    }

    fn system(&mut self, system: &System) -> fmt::Result {
        for (item, tint) in paper::tints(system) {
            write!(self.out, r#"<path class="tint {}""#, Look::of(item.ink).class().unwrap_or_default())?;
            if self.has_colours {
                write!(self.out, r#" fill="{}""#, hex(tint))?;
            }
            self.path(&item.shape)?;
        }
        for bar in system.bars.iter().filter(|_| !self.has_colours) {
            let (area, from, to) = (bar.area, short_number(bar.from), short_number(bar.to));
            write!(
                self.out,
                r#"<rect class="bar" data-bar="{}" data-from="{from}" data-to="{to}""#,
                bar.number
            )?;
            write!(self.out, r#" x="{}" y="{}""#, Length(area.left), Length(area.top))?;
            write!(self.out, r#" width="{}" height="{}"/>"#, Length(area.width()), Length(area.height()))?;
        }
        // The many plain lines go into a few paths, which keeps a page small and quick.
        let is_bulk = |item: &Item| {
            let is_black = self.marked.look_of_item(item) == Look::Plain
                && !matches!(item.role, Role::Head(_) | Role::Shade);
            is_black && matches!(item.shape, Shape::Block(_) | Shape::Polygon(_))
        };
        let (bulk, others): (Vec<&Item>, Vec<&Item>) = system.items.iter().partition(|item| is_bulk(item));
        // Shapes that wind opposite ways would leave holes in one path, so beams have their own.
        for (class, role) in [("staff", Some(Role::StaffLine)), ("stems", None), ("beams", Some(Role::Beam))]
        {
            let kind = |item: &Item| match item.shape {
                Shape::Polygon(_) => Some(Role::Beam),
                _ => (item.role == Role::StaffLine).then_some(Role::StaffLine),
            };
            write!(self.out, r#"<path class="{class}" d=""#)?;
            bulk.iter()
                .filter(|item| kind(item) == role)
                .try_for_each(|item| outline(&mut self.out, &item.shape))?;
            self.out.push_str("\"/>");
        }
        others.into_iter().filter(|item| item.role != Role::Shade).try_for_each(|item| self.item(item))
    }

    fn path(&mut self, shape: &Shape) -> fmt::Result {
        self.out.push_str(" d=\"");
        outline(&mut self.out, shape)?;
        self.out.write_str("\"/>")
    }

    fn item(&mut self, item: &Item) -> fmt::Result {
        match &item.shape {
            Shape::Glyph { glyph, at, scale } if scale.x == scale.y => {
                let size = (100.0 * scale.x).round() as u32;
                self.glyphs.insert((glyph.code, size), glyph);
                self.open("use", item, None)?;
                write!(
                    self.out,
                    r##" href="#g{:x}-{size}" x="{}" y="{}"/>"##,
                    glyph.code,
                    Length(at.x),
                    Length(at.y)
                )
            }
            Shape::Glyph { glyph, at, scale } => {
                let [x, y] = [scale.x, -scale.y].map(|scale| scale * UNITS / OUTLINE_UNITS);
                self.open("path", item, None)?;
                write!(
                    self.out,
                    r#" transform="translate({}) scale({x:.4} {y:.4})" d="{}"/>"#,
                    Pair(*at),
                    glyph.outline
                )
            }
            Shape::Text { text, face, size, at, anchor, .. } => {
                self.open("text", item, (*face == Face::Sans).then_some("sans"))?;
                write!(
                    self.out,
                    r#" x="{}" y="{}" font-size="{}""#,
                    Length(at.x),
                    Length(at.y),
                    Length(*size)
                )?;
                match face {
                    Face::Italic => self.out.push_str(r#" font-style="italic""#),
                    Face::Bold => self.out.push_str(r#" font-weight="bold""#),
                    Face::Sans if self.has_colours => write!(self.out, r#" font-family="{SANS}""#)?,
                    _ => {}
                }
                match anchor {
                    Anchor::Start => {}
                    Anchor::Middle => self.out.push_str(r#" text-anchor="middle""#),
                    Anchor::End => self.out.push_str(r#" text-anchor="end""#),
                }
                write!(self.out, ">{}</text>", xml_escaped(text))
            }
            Shape::Stroke { width, is_dashed, .. } => self.stroked(item, "line", *width, *is_dashed),
            Shape::Ring(..) => self.stroked(item, "line", RING_WIDTH, false),
            Shape::Curve(_) => self.stroked(item, "curve", CURVE_TIP, false),
            Shape::Block(_) | Shape::Polygon(_) => {
                self.open("path", item, None).and_then(|()| self.path(&item.shape))
            }
        }
    }

    fn stroked(&mut self, item: &Item, class: &str, width: f64, is_dashed: bool) -> fmt::Result {
        self.open("path", item, Some(class))?;
        write!(self.out, r#" stroke-width="{}""#, Length(width))?;
        if self.has_colours {
            write!(self.out, r#" stroke="{}""#, hex(paper::colour(self.marked, item)))?;
        }
        if is_dashed {
            write!(self.out, r#" stroke-dasharray="{}""#, Length(DASH))?;
        }
        self.path(&item.shape)
    }

    /// The start of an element, with its classes, its colour and, for a head, its notes.
    fn open(&mut self, name: &str, item: &Item, class: Option<&str>) -> fmt::Result {
        let own = match item.role {
            Role::Head(_) => Some("notehead"),
            Role::Faint => Some("number"),
            _ => None,
        };
        let classes: Vec<&str> =
            [own, class, self.marked.look_of_item(item).class()].into_iter().flatten().collect();
        write!(self.out, "<{name}")?;
        if !classes.is_empty() {
            write!(self.out, r#" class="{}""#, classes.join(" "))?;
        }
        match paper::colour(self.marked, item) {
            _ if !self.has_colours => {}
            _ if class == Some("line") => self.out.push_str(r#" fill="none""#),
            BLACK => {}
            colour => write!(self.out, r#" fill="{}""#, hex(colour))?,
        }
        if let Role::Head(head) = item.role { self.hooks(head) } else { Ok(()) }
    }

    fn hooks(&mut self, id: HeadId) -> fmt::Result {
        let head = &self.marked.score.heads[id];
        if head.event.is_some() && head.is_struck() {
            write!(self.out, r#" data-id="{}""#, self.marked.score.ids.text(head.id))?;
        }
        match (self.marked.notes.get(id).map(Vec::as_slice), head.key()) {
            (Some([first, others @ ..]), _) => {
                write!(self.out, r#" data-note="{first}"#)?;
                others.iter().try_for_each(|note| write!(self.out, " {note}"))?;
                self.out.write_char('"')
            }
            (None, Some(key)) if head.is_struck() => {
                let at = crate::base::stats::rounded(self.marked.sheet.onsets[id], 4);
                write!(self.out, r#" data-at="{at}" data-key="{key}""#)
            }
            _ => Ok(()),
        }
    }
}
