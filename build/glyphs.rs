//! The Leland music font as a table of constants.

use std::error::Error;
use std::fmt::Write;

/// The font's units in one staff space.
const UNITS: f64 = 250.0;

fn file(name: &str) -> Option<&'static str> {
    verovioxide_data::resource_dir().get_file(name)?.contents_utf8()
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// `noteheadBlack` as `NOTEHEAD_BLACK`.
fn constant_name(name: &str) -> String {
    let mut constant = if name.starts_with(|c: char| c.is_ascii_digit()) { "_" } else { "" }.to_owned();
    for (letter, before) in name.chars().zip(std::iter::once('_').chain(name.chars())) {
        let starts_word = letter.is_ascii_uppercase() && !before.is_ascii_uppercase();
        if starts_word || letter.is_ascii_digit() && before.is_ascii_alphabetic() {
            constant.push('_');
        }
        constant.push(letter.to_ascii_uppercase());
    }
    constant
}

fn constant(element: &str) -> Option<String> {
    let spaces = |name| Some(attribute(element, name)?.parse::<f64>().ok()? / UNITS);
    let (code, name) = (attribute(element, "c")?, constant_name(attribute(element, "n")?));
    let outline = attribute(file(&format!("Leland/{code}.xml"))?, "d")?;
    let (left, bottom, advance) = (spaces("x")?, -spaces("y")?, spaces("h-a-x")?);
    let (right, top) = (left + spaces("w")?, bottom - spaces("h")?);
    Some(format!(
        "pub const {name}: Glyph = &Design {{ code: 0x{code}, left: {left:?}, top: {top:?}, right: {right:?}, \
         bottom: {bottom:?}, advance: {advance:?}, outline: {outline:?} }};"
    ))
}

pub fn table() -> Result<String, Box<dyn Error>> {
    let mut table = String::new();
    let index = file("Leland.xml").ok_or("the Leland font is missing from verovioxide-data")?;
    for line in index.split("<g").filter_map(constant) {
        writeln!(table, "{line}")?;
    }
    Ok(table)
}
