//! What printed words and symbols say about the way through a piece.

use super::directions::Landmark;
use crate::music::RepeatKind;

struct Symbol {
    /// As a text has it, in Unicode and in music fonts.
    characters: &'static [char],
    /// What stands for it.
    word: &'static str,
}

const SYMBOLS: [Symbol; 4] = [
    Symbol { characters: &['\u{1d10b}', '\u{e047}', '\u{e04a}', '\u{e04b}'], word: SEGNO_SIGN },
    Symbol { characters: &['\u{1d10c}', '\u{e048}', '\u{e049}', '⊕'], word: CODA_SIGN },
    Symbol { characters: &['\u{1d109}', '\u{e045}'], word: "d.s." },
    Symbol { characters: &['\u{1d10a}', '\u{e046}'], word: "d.c." },
];
pub(crate) const SEGNO_SIGN: &str = "segnosign";
pub(crate) const CODA_SIGN: &str = "codasign";

/// Headings of a middle section, after which a da capo returns to what came before it.
const TRIOS: [&str; 6] = ["trio", "minore", "maggiore", "alternativo", "musette", "double"];

/// How far a jump is played.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Fine,
    Coda(Option<u8>),
    Segno,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Heading {
    Other,
    Trio,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wording {
    Jump {
        kind: RepeatKind,
        segno: Option<u8>,
        goal: Option<Goal>,
        with_repeats: bool,
    },
    /// With its number, where there are several.
    Landmark(Landmark, Option<u8>),
    Heading(Heading),
}

/// A text in lower case, as its words and what follows each.
pub(crate) struct Words<'a> {
    pub words: Vec<&'a str>,
    gaps: Vec<&'a str>,
}

/// The text in lower case, with words for its symbols.
pub(crate) fn spelt_out(text: &str) -> String {
    let mut text = text.to_lowercase();
    if !text.is_ascii() {
        for Symbol { characters, word } in SYMBOLS {
            text = text.replace(characters, &format!(" {word} "));
        }
    }
    text
}

impl<'a> Words<'a> {
    pub fn of(text: &'a str) -> Self {
        let (mut words, mut gaps) = (Vec::new(), Vec::new());
        let mut rest = text.trim_start_matches(|c: char| !c.is_alphanumeric());
        while !rest.is_empty() {
            let (word, after) =
                rest.split_at(rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()));
            let (gap, after) = after.split_at(after.find(char::is_alphanumeric).unwrap_or(after.len()));
            words.push(word);
            gaps.push(gap);
            rest = after;
        }
        Self { words, gaps }
    }

    fn find(&self, any: &[&str]) -> Option<usize> {
        self.words.iter().position(|word| any.contains(word))
    }

    fn word(&self, index: usize) -> &str {
        self.words.get(index).copied().unwrap_or_default()
    }

    pub fn meaning(&self) -> Option<Wording> {
        let heading = || {
            let is_second = self.words.len() == 2 && self.number_at(1) == Some(2) && self.is_dance();
            if TRIOS.contains(&self.word(0)) || is_second { Heading::Trio } else { Heading::Other }
        };
        self.jump()
            .or_else(|| self.landmark())
            .or_else(|| self.words.first().map(|_| Wording::Heading(heading())))
    }

    /// The dances that come in pairs, of which the second is the first one's trio.
    fn is_dance(&self) -> bool {
        ["men", "min", "gav", "bour", "passep", "rigaud"].iter().any(|dance| self.word(0).starts_with(dance))
    }

    fn number_at(&self, index: usize) -> Option<u8> {
        let roman =
            ["i", "ii", "iii", "iv"].iter().zip(1..).find(|(numeral, _)| **numeral == self.word(index));
        roman
            .map(|(_, number)| number)
            .or_else(|| self.word(index).parse().ok().filter(|number| *number < 10))
    }

    /// The number of the segno or coda that is named at `index`.
    fn number_of(&self, index: usize) -> Option<u8> {
        let signs = self.words[index..].iter().filter(|word| [SEGNO_SIGN, CODA_SIGN].contains(word));
        let is_double = index > 0 && ["double", "doppia", "doppio"].contains(&self.word(index - 1))
            || signs.filter(|sign| sign.starts_with(self.word(index))).count() > 1;
        let named = self.words[index..]
            .iter()
            .take_while(|word| word.starts_with("coda") || word.starts_with("segno"));
        self.number_at(index + named.count()).or(is_double.then_some(2))
    }

    /// The jump that is named from `index` on, and the index of the name's last word. Letters are an
    /// abbreviation only with their dots or an "al", since D/C and D C are chords.
    fn jump_at(&self, index: usize) -> Option<(RepeatKind, usize)> {
        let is_dotted = |index: usize| self.gaps[index].trim() == ".";
        let is_in_list = index > 0 && self.word(index - 1).len() == 1 && self.number_at(index - 1).is_none();
        let is_pair = || !is_in_list && (is_dotted(index) || self.word(index + 2) == "al");
        let is_short = || self.words.len() == 1 || is_dotted(index) || self.word(index + 1) == "al";
        match (self.word(index), self.word(index + 1)) {
            ("da", "capo") => Some((RepeatKind::DaCapo, index + 1)),
            ("dacapo", _) => Some((RepeatKind::DaCapo, index)),
            ("dal" | "al" | "del", "segno" | SEGNO_SIGN) => Some((RepeatKind::DalSegno, index + 1)),
            ("d", "c") if is_pair() => Some((RepeatKind::DaCapo, index + 1)),
            ("d", "s") if is_pair() => Some((RepeatKind::DalSegno, index + 1)),
            ("dc", _) if is_short() => Some((RepeatKind::DaCapo, index)),
            ("ds" | "dss", _) if is_short() => Some((RepeatKind::DalSegno, index)),
            _ => None,
        }
    }

    fn jump(&self) -> Option<Wording> {
        let (kind, last) = (0..self.words.len()).find_map(|index| self.jump_at(index))?;
        let is_second = self.word(last) == "dss" || ["s", "segno"].contains(&self.word(last + 1));
        let goal = (last + 1..self.words.len()).find_map(|index| match self.word(index) {
            "fine" | "fin" => Some(Goal::Fine),
            "coda" | CODA_SIGN => Some(Goal::Coda(self.number_of(index))),
            "segno" | SEGNO_SIGN if kind == RepeatKind::DaCapo => Some(Goal::Segno),
            _ => None,
        });
        let says_with = self.find(&["con", "with", "mit", "avec"]).map(|index| self.word(index + 1));
        let with_repeats =
            says_with.is_some_and(|what| ["rep", "rip", "wie"].iter().any(|stem| what.starts_with(stem)));
        let segno = self.number_at(last + 1).or(is_second.then_some(2));
        Some(Wording::Jump { kind, segno, goal, with_repeats })
    }

    fn landmark(&self) -> Option<Wording> {
        let before = |index: usize| index.checked_sub(1).map_or("", |index| self.word(index));
        if let Some(index) = self.find(&["coda", CODA_SIGN]) {
            let leads_there = ["to", "al", "alla", "zur", "la", "à"];
            let landmark = if self.words[..index].iter().any(|word| leads_there.contains(word)) {
                Landmark::ToCoda
            } else if self.find(&[CODA_SIGN]).is_some() {
                Landmark::CodaSign
            } else {
                Some(Landmark::Coda).filter(|_| index == 0)?
            };
            return Some(Wording::Landmark(landmark, self.number_of(index)));
        }
        if let Some(index) = self.find(&[SEGNO_SIGN]).or((self.word(0) == "segno").then_some(0)) {
            return Some(Wording::Landmark(Landmark::Segno, self.number_of(index)));
        }
        // "Cresc. al fine" only says how long something lasts.
        let is_fine =
            self.find(&["fine"]).is_some_and(|index| ["", "time", "volta", "x"].contains(&before(index)))
                || matches!(self.words[..], ["fin" | "ende" | "end"]);
        is_fine.then_some(Wording::Landmark(Landmark::Fine, None))
    }
}
