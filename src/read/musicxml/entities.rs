//! Entities: the names for accented letters that MusicXML's DOCTYPE brings with it, and a document's own.

use std::collections::HashMap;

const MAX_ENTITIES: usize = 100;
const MAX_EXPANSION_BYTES: usize = 1 << 20;

/// ISO Latin 1: the characters from U+00A0 on, in order.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 \
    sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc \
    Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve \
    Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute \
    acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde \
    ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

/// ISO Latin 2 and a few signs that titles have, each name followed by its character.
const OTHERS: &str = "AbreveĂ AmacrĀ AogonĄ CacuteĆ CcaronČ CcircĈ CdotĊ DcaronĎ DstrokĐ ENGŊ EcaronĚ EdotĖ EmacrĒ EogonĘ \
    GbreveĞ GcedilĢ GcircĜ GdotĠ HcircĤ HstrokĦ IJligĲ Idotİ ImacrĪ IogonĮ ItildeĨ JcircĴ KcedilĶ \
    LacuteĹ LcaronĽ LcedilĻ LmidotĿ LstrokŁ NacuteŃ NcaronŇ NcedilŅ OEligŒ OdblacŐ OmacrŌ RacuteŔ \
    RcaronŘ RcedilŖ SacuteŚ ScaronŠ ScedilŞ ScircŜ TcaronŤ TcedilŢ TstrokŦ UbreveŬ UdblacŰ UmacrŪ UogonŲ \
    UringŮ UtildeŨ WcircŴ YcircŶ YumlŸ ZacuteŹ ZcaronŽ ZdotŻ abreveă amacrā aogoną cacuteć ccaronč \
    ccircĉ cdotċ dcaronď dstrokđ ecaroně edotė emacrē engŋ eogonę gbreveğ gcircĝ gdotġ hcircĥ hstrokħ \
    ijligĳ imacrī inodotı iogonį itildeĩ jcircĵ kcedilķ kgreenĸ lacuteĺ lcaronľ lcedilļ lmidotŀ lstrokł \
    nacuteń naposŉ ncaronň ncedilņ odblacő oeligœ omacrō racuteŕ rcaronř rcedilŗ sacuteś scaronš scedilş \
    scircŝ tcaronť tcedilţ tstrokŧ ubreveŭ udblacű umacrū uogonų uringů utildeũ wcircŵ ycircŷ zacuteź \
    zcaronž zdotż ndash– mdash— lsquo‘ rsquo’ ldquo“ rdquo” hellip… trade™ flat♭ natur♮ sharp♯";

/// No name is longer.
const MAX_NAME_BYTES: usize = 8;

/// The text with a character for each name that is known.
pub(super) fn resolved(text: &str) -> String {
    let others = OTHERS
        .split(' ')
        .filter_map(|entry| entry.char_indices().next_back().map(|(at, c)| (&entry[..at], c)));
    let known: HashMap<&str, char> = LATIN_1.split(' ').zip('\u{a0}'..).chain(others).collect();
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.bytes().take(MAX_NAME_BYTES + 1).position(|byte| byte == b';');
        let (character, rest) =
            end.and_then(|end| Some((*known.get(&piece[..end])?, &piece[end + 1..]))).unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

/// Whether the text has a name beyond XML's own five.
pub(super) fn has_names(text: &str) -> bool {
    let is_own =
        |rest: &str| ["#", "amp;", "lt;", "gt;", "quot;", "apos;"].iter().any(|own| rest.starts_with(own));
    memchr::memchr_iter(b'&', text.as_bytes()).any(|at| !is_own(&text[at + 1..]))
}

/// The entities that the `doctype` of a `document` declares, each with its text. They may stand for a
/// little plain text. `None` if they stand for more, for markup or for other entities.
pub(super) fn declared<'a>(doctype: &'a str, document: &str) -> Option<Vec<(&'a str, &'a str)>> {
    let mut entities = Vec::new();
    for (count, declaration) in doctype.split("<!ENTITY").skip(1).enumerate() {
        let (name, quoted) = declaration.split_at(declaration.find(['"', '\'']).unwrap_or(declaration.len()));
        let value = quoted.chars().next().and_then(|quote| quoted.split(quote).nth(1)).unwrap_or_default();
        let is_plain =
            !value.contains('<') && value.split('&').skip(1).all(|reference| reference.starts_with('#'));
        if count == MAX_ENTITIES || !is_plain {
            return None;
        }
        // One that lies in another file has SYSTEM or PUBLIC after its name, so no reference finds it.
        entities.push((name.trim(), value));
    }
    let Some(longest) = entities.iter().map(|(_, value)| value.len()).max() else { return Some(entities) };
    let references = memchr::memchr_iter(b'&', document.as_bytes()).count();
    (longest.saturating_mul(references) <= MAX_EXPANSION_BYTES).then_some(entities)
}
