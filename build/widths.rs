//! The widths of the letters of the text fonts, in the order of the engraver's `Face`.

use dejavu::{sans, serif_condensed as serif};
use ttf_parser::{Face, FaceParsingError};

fn of_font(file: &[u8]) -> Result<String, FaceParsingError> {
    let font = Face::parse(file, 0)?;
    let mut letters = std::collections::BTreeSet::new();
    let maps = font.tables().cmap.into_iter().flat_map(|cmap| cmap.subtables);
    for map in maps.filter(|map| map.is_unicode()) {
        map.codepoints(|code| letters.extend(char::from_u32(code)));
    }
    let entry = |letter: char| {
        let glyph = font.glyph_index(letter).filter(|glyph| glyph.0 != 0)?;
        Some(format!("('{}', {}),", letter.escape_unicode(), font.glyph_hor_advance(glyph)?))
    };
    let entries: String = letters.into_iter().filter_map(entry).collect();
    Ok(format!("Widths {{ units_per_em: {}, letters: &[{entries}] }},\n", font.units_per_em()))
}

pub fn table() -> Result<String, FaceParsingError> {
    let fonts = [serif::regular(), serif::italic(), serif::bold(), sans::regular()];
    Ok(format!("[{}]", fonts.into_iter().map(of_font).collect::<Result<String, _>>()?))
}
