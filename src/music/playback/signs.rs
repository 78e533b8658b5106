//! The signs that steer a reader through the page: repeats, endings, jumps and their landmarks.

use crate::music::notation::barlines::{Barline, Barlines};
use crate::music::notation::directions::{Landmark, Playback};
use crate::music::notation::wording::{Goal, Heading, Wording};
use crate::music::{Quarters, RepeatKind};

/// What tells one segno or coda from another.
#[derive(Clone, Default)]
pub(super) struct Label {
    /// Its name for playback.
    pub name: Option<String>,
    /// The 2 of "Coda II".
    pub number: Option<u8>,
}

/// A segno, a coda sign, a To Coda or a Fine.
#[derive(Clone)]
pub(super) struct Signpost {
    /// From the start of its bar. `None` is the closing bar line.
    pub offset: Option<Quarters>,
    pub label: Label,
    /// The first time through at which it holds.
    pub time: Option<u16>,
}

/// A da capo or a dal segno.
#[derive(Clone)]
pub(super) struct Jump {
    pub kind: RepeatKind,
    pub segno: Label,
    pub goal: Option<Goal>,
    pub with_repeats: bool,
    /// It is taken the first time through, even where a repeat is still to come.
    pub at_once: bool,
}

/// The signs on one bar.
#[derive(Clone, Default)]
pub(super) struct Signs {
    /// A repeated passage starts here.
    pub opens: bool,
    /// A repeated passage ends here, to be played so many times in all.
    pub closes: Option<u32>,
    /// That repeat is also played after a jump.
    pub repeats_after_jump: bool,
    /// An ending starts here, for these passes.
    pub ending: Option<Vec<u16>>,
    pub ending_stops: bool,
    pub segno: Option<Signpost>,
    pub fine: Option<Signpost>,
    pub to_coda: Option<Signpost>,
    /// The bare symbol, which marks both where to leave and where to land.
    pub coda_sign: Option<Signpost>,
    /// The start of a coda, beyond doubt.
    pub coda: Option<Signpost>,
    pub jump: Option<Jump>,
    pub heading: Option<Heading>,
    pub double_line: bool,
    pub final_line: bool,
    /// This is the rest of a bar that a sign cuts in two.
    pub is_remainder: bool,
}

impl Label {
    fn or(self, other: Self) -> Self {
        Self { name: self.name.or(other.name), number: self.number.or(other.number) }
    }

    /// Whether both have a name, or else a number, and it is the same.
    pub fn agrees_with(&self, other: &Self) -> Option<bool> {
        let by_name = self.name.as_ref().zip(other.name.as_ref()).map(|(a, b)| a == b);
        let is_numbered = self.number.or(other.number).is_some();
        let by_number = is_numbered.then(|| self.number.unwrap_or(1) == other.number.unwrap_or(1));
        // Some programs give every sign the same name, so a printed number may still part them.
        by_number.filter(|_| by_name != Some(false) && self.number.is_some()).or(by_name).or(by_number)
    }
}

/// Puts `new` in the slot, keeping what is already known of the same sign.
fn add_post(slot: &mut Option<Signpost>, new: Option<Signpost>) {
    *slot = match (slot.take(), new) {
        (Some(old), Some(new)) => {
            Some(Signpost { label: old.label.or(new.label), time: old.time.or(new.time), ..old })
        }
        (old, new) => old.or(new),
    };
}

impl Signs {
    pub fn of(lines: &Barlines) -> Self {
        Self {
            opens: lines.starts_repeat,
            closes: lines.ends_repeat.map(|sign| sign.times),
            repeats_after_jump: lines.ends_repeat.is_some_and(|sign| sign.holds_after_jump),
            ending: lines.starts_ending.as_ref().map(|ending| ending.passes.clone()),
            ending_stops: lines.stops_ending.is_some(),
            double_line: lines.style == Barline::Double,
            final_line: lines.style == Barline::Final,
            ..Self::default()
        }
    }

    /// Takes in more signs of the same bar.
    pub fn add(&mut self, mut other: Self) {
        for (slot, new) in self.posts().into_iter().zip(other.posts()) {
            add_post(slot, new.take());
        }
        self.add_jump(other.jump);
        self.opens |= other.opens;
        self.closes = self.closes.or(other.closes);
        self.repeats_after_jump |= other.repeats_after_jump;
        self.ending = self.ending.take().or(other.ending);
        self.ending_stops |= other.ending_stops;
        self.heading = self.heading.max(other.heading);
        self.double_line |= other.double_line;
        self.final_line |= other.final_line;
        self.is_remainder |= other.is_remainder;
    }

    pub fn posts(&mut self) -> [&mut Option<Signpost>; 5] {
        [&mut self.segno, &mut self.fine, &mut self.to_coda, &mut self.coda_sign, &mut self.coda]
    }

    /// Takes out the signs that stand at the start of the bar.
    pub fn take_opening(&mut self) -> Self {
        Self {
            opens: std::mem::take(&mut self.opens),
            ending: self.ending.take(),
            heading: self.heading.take(),
            coda: self.coda.take(),
            ..Self::default()
        }
    }

    /// Whether its closing bar line ends a section.
    pub fn ends_section(&self) -> bool {
        self.double_line || self.final_line || self.closes.is_some()
    }

    fn add_jump(&mut self, new: Option<Jump>) {
        self.jump = match (self.jump.take(), new) {
            (Some(old), Some(new)) => Some(Jump {
                kind: new.kind,
                segno: old.segno.or(new.segno),
                goal: old.goal.or(new.goal),
                with_repeats: old.with_repeats || new.with_repeats,
                at_once: old.at_once || new.at_once,
            }),
            (old, new) => old.or(new),
        };
    }

    /// Many programs print a jump without saying how it sounds, so the words count too.
    pub fn read_wording(&mut self, wording: Wording, offset: Quarters) {
        match wording {
            Wording::Jump { kind, segno, goal, with_repeats } => {
                let segno = Label { name: None, number: segno };
                self.add_jump(Some(Jump { kind, segno, goal, with_repeats, at_once: false }));
            }
            Wording::Landmark(landmark, number) => {
                let post = Signpost { offset: Some(offset), label: Label { name: None, number }, time: None };
                self.add_landmark(landmark, post);
            }
            Wording::Heading(heading) if offset.0 == 0.0 => self.heading = self.heading.max(Some(heading)),
            Wording::Heading(_) => {}
        }
    }

    pub fn read_playback(&mut self, playback: &Playback, offset: Quarters) {
        let label = |name: &str| Label { name: Some(name.to_owned()), number: None };
        match *playback {
            Playback::Landmark { kind, ref name, time } => {
                self.add_landmark(kind, Signpost { offset: Some(offset), label: label(name), time });
            }
            Playback::Jump { kind, ref segno, time } => {
                let (segno, at_once) = (label(segno), time == Some(1));
                self.add_jump(Some(Jump { kind, segno, goal: None, with_repeats: false, at_once }));
            }
            Playback::RepeatStart => self.opens = true,
            Playback::Tempo(_) | Playback::Swing(_) => {}
        }
    }

    fn add_landmark(&mut self, landmark: Landmark, post: Signpost) {
        let slot = match landmark {
            Landmark::Segno => &mut self.segno,
            Landmark::Fine => &mut self.fine,
            Landmark::ToCoda => &mut self.to_coda,
            Landmark::CodaSign => &mut self.coda_sign,
            Landmark::Coda => &mut self.coda,
        };
        add_post(slot, Some(post));
    }
}
