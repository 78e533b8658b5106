//! Names in a zip that are not UTF-8. Windows writes them in its language's code page, and does
//! not say which.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS};

/// The upper half of code page 850. Its lower-case accents are also those of code page 437.
const WESTERN: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
                       └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CodePage {
    Western,
    Cyrillic,
    Korean,
    Japanese,
    SimplifiedChinese,
    TraditionalChinese,
}

impl CodePage {
    /// The one in which most of the words look like words. The first wins a tie, as a page's rule
    /// is looser than those before it.
    pub fn guess(names: &[&[u8]]) -> Self {
        use CodePage::*;
        let usual_words = |page: &Self| {
            let texts: Vec<String> = names.iter().map(|name| page.decode(name)).collect();
            let words =
                texts.iter().flat_map(|text| text.split([' ', '_', '-', '/', '.', ',', '(', ')', '\'']));
            let verdicts: Vec<bool> =
                words.filter(|word| !word.is_ascii()).map(|word| page.is_usual(word)).collect();
            100 * verdicts.iter().filter(|&&is_usual| is_usual).count() / verdicts.len().max(1)
        };
        let pages = [Western, Cyrillic, Korean, Japanese, SimplifiedChinese, TraditionalChinese];
        pages.into_iter().rev().max_by_key(usual_words).unwrap_or(Western)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Western => "Western European",
            Self::Cyrillic => "Cyrillic",
            Self::Korean => "Korean",
            Self::Japanese => "Japanese",
            Self::SimplifiedChinese => "simplified Chinese",
            Self::TraditionalChinese => "traditional Chinese",
        }
    }

    fn encoding(self) -> Option<&'static Encoding> {
        match self {
            Self::Western => None,
            Self::Cyrillic => Some(IBM866),
            Self::Korean => Some(EUC_KR),
            Self::Japanese => Some(SHIFT_JIS),
            Self::SimplifiedChinese => Some(GBK),
            Self::TraditionalChinese => Some(BIG5),
        }
    }

    pub fn decode(self, name: &[u8]) -> String {
        let western = |&byte: &u8| {
            byte.checked_sub(128).and_then(|at| WESTERN.chars().nth(at.into())).unwrap_or(byte.into())
        };
        match self.encoding() {
            Some(encoding) => encoding.decode_without_bom_handling(name).0.into_owned(),
            None => name.iter().map(western).collect(),
        }
    }

    fn is_usual(self, word: &str) -> bool {
        let letters: Vec<char> = word.chars().filter(|c| !c.is_ascii_digit()).collect();
        let mut special = letters.iter().filter(|c| !c.is_ascii());
        let is_cased = || {
            letters.iter().all(|c| c.is_alphabetic())
                && (letters.iter().all(|c| c.is_uppercase()) || letters[1..].iter().all(|c| c.is_lowercase()))
        };
        // Each of the Asian pages keeps its common characters in a run of rows.
        let is_in = |c: &char, is_common: fn(u8, u8) -> bool| {
            let bytes = self.encoding().map(|encoding| encoding.encode(&c.to_string()).0.into_owned());
            matches!(bytes.as_deref(), Some(&[row, cell]) if is_common(row, cell))
        };
        match self {
            Self::Western => is_cased() && 2 * special.count() <= letters.len(),
            Self::Cyrillic => is_cased() && letters.iter().all(|c| ('\u{400}'..='\u{45f}').contains(c)),
            Self::Korean => special.all(|c| is_in(c, |row, cell| matches!(row, 0xb0..=0xc8) && cell > 0xa0)),
            Self::Japanese => special.all(|c| is_in(c, |row, _| row <= 0x9f)),
            Self::SimplifiedChinese => {
                special.all(|c| is_in(c, |row, cell| matches!(row, 0xb0..=0xf7) && cell > 0xa0))
            }
            Self::TraditionalChinese => special.all(|c| is_in(c, |row, _| matches!(row, 0xa4..=0xc6))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_list_shows_its_code_page() {
        let classes = [
            (CodePage::Cyrillic, ["Ученик Один.mid", "Ученица Два/этюд.m4a"]),
            (CodePage::Korean, ["학생 하나.mid", "학생둘.mid"]),
            (CodePage::Japanese, ["生徒一.mid", "せいと 二/メヌエット.mid"]),
            (CodePage::SimplifiedChinese, ["学生一.mid", "学生二.mid"]),
            (CodePage::TraditionalChinese, ["學生一.mid", "學生二.mid"]),
        ];
        for (page, names) in classes {
            let bytes = names.map(|name| page.encoding().unwrap().encode(name).0);
            assert_eq!(CodePage::guess(&[&bytes[0], &bytes[1]]), page);
            assert_eq!(page.decode(&bytes[1]), names[1]);
        }
        let western: [&[u8]; 2] = [b"\x90l\x8ave Deux.mid", b"Sch\x81ler Gr\x94\xe1e.mid"];
        assert_eq!(
            western.map(|name| CodePage::guess(&western).decode(name)),
            ["Élève Deux.mid", "Schüler Größe.mid"]
        );
    }
}
