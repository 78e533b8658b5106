//! The marked score, read back from its SVG.

mod export;
mod ids;
mod marks;
mod notation;
mod pages;

use notegrade::Report;
use notegrade::render::{self, ImageFormat};

/// A glyph or a head. `y` is in half spaces below the top line of its line's first staff.
#[derive(Debug, Clone)]
struct Sign {
    /// Its SMuFL code point, or zero for a shape of our own.
    code: u16,
    classes: Vec<String>,
    id: Option<String>,
    notes: Vec<usize>,
    line: usize,
    x: f64,
    y: f64,
}

struct Picture {
    svg: String,
    signs: Vec<Sign>,
    words: Vec<String>,
}

impl Sign {
    fn is(&self, class: &str) -> bool {
        self.classes.iter().any(|own| own == class)
    }
}

impl Picture {
    fn of(report: &Report) -> Self {
        let svg = String::from_utf8(render::score(report, ImageFormat::Svg).unwrap()).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let has_staff = |line: &roxmltree::Node| {
            line.children().any(|it| it.attribute("class") == Some("staff") && it.attribute("d") != Some(""))
        };
        let lines = document.root_element().children().filter(has_staff).enumerate();
        let mut signs: Vec<Sign> =
            lines.flat_map(|(line, node)| node.children().filter_map(move |it| sign(it, line))).collect();
        signs.sort_by(|a, b| (a.line, a.x, -a.y).partial_cmp(&(b.line, b.x, -b.y)).unwrap());
        let words = document
            .descendants()
            .filter(|it| it.has_tag_name("text"))
            .map(|it| it.text().unwrap().to_owned());
        let words = words.collect();
        Self { svg, signs, words }
    }

    fn heads(&self) -> Vec<&Sign> {
        self.signs.iter().filter(|sign| sign.is("notehead")).collect()
    }

    fn heads_of(&self, note: usize) -> Vec<&Sign> {
        self.signs.iter().filter(|sign| sign.notes.contains(&note)).collect()
    }

    fn glyphs(&self, code: u16) -> Vec<&Sign> {
        self.signs.iter().filter(|sign| sign.code == code).collect()
    }

    fn says(&self, words: &str) -> bool {
        self.words.iter().any(|own| own == words)
    }
}

fn sign(node: roxmltree::Node, line: usize) -> Option<Sign> {
    let list = |name| node.attribute(name).unwrap_or_default().split_whitespace().map(str::to_owned);
    let classes: Vec<String> = list("class").collect();
    let notes = list("data-note").map(|note| note.parse().unwrap()).collect();
    let (code, x, y) = match node.attribute("href") {
        Some(glyph) => {
            (u16::from_str_radix(&glyph[2..6], 16).unwrap(), node.attribute("x")?, node.attribute("y")?)
        }
        None if classes.iter().any(|class| class == "notehead") => {
            let (x, y) = node.attribute("d")?[1..].split('L').next()?.split_once(' ')?;
            (0, x, y)
        }
        None => return None,
    };
    let id = node.attribute("data-id").map(str::to_owned);
    Some(Sign { code, classes, id, notes, line, x: x.parse().unwrap(), y: y.parse::<f64>().unwrap() / 5.0 })
}
