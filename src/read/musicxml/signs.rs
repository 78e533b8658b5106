//! The signs that steer a reader through the page: repeats, endings, jumps and their landmarks.

use super::node::Node;
use super::wording::{Goal, Heading, Landmark, Wording};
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
pub(super) struct Post {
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
    pub segno: Option<Post>,
    pub fine: Option<Post>,
    pub to_coda: Option<Post>,
    /// The bare symbol, which marks both where to leave and where to land.
    pub coda_sign: Option<Post>,
    /// The start of a coda, beyond doubt.
    pub coda: Option<Post>,
    pub jump: Option<Jump>,
    pub heading: Option<Heading>,
    pub double_line: bool,
    pub final_line: bool,
    /// This is the rest of a bar that a sign cuts in two.
    pub is_remainder: bool,
}

/// One measure's signs, with those that its bar lines give to others.
#[derive(Default)]
pub(super) struct MeasureSigns {
    pub own: Signs,
    pub for_previous: Signs,
    pub for_next: Signs,
    /// Bar lines inside the measure, each with what it says of the music before and after it.
    pub inner: Vec<(Quarters, Signs, Signs)>,
}

/// The passes in "1, 2", "1.-3." and the like.
pub(super) fn passes(label: &str) -> Vec<u16> {
    let numbers = label.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
    match numbers.take(32).collect::<Vec<u16>>()[..] {
        [first, last @ ..=32] if label.contains(['-', '–']) => (first..=last).collect(),
        ref listed => listed.to_vec(),
    }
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
fn add_post(slot: &mut Option<Post>, new: Option<Post>) {
    *slot = match (slot.take(), new) {
        (Some(old), Some(new)) => {
            Some(Post { label: old.label.or(new.label), time: old.time.or(new.time), ..old })
        }
        (old, new) => old.or(new),
    };
}

impl Signs {
    /// Takes in more signs of the same bar, since some are written in one part only.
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

    pub fn posts(&mut self) -> [&mut Option<Post>; 5] {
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
                let slot = match landmark {
                    Landmark::Segno => &mut self.segno,
                    Landmark::Fine => &mut self.fine,
                    Landmark::ToCoda => &mut self.to_coda,
                    Landmark::CodaSign => &mut self.coda_sign,
                    Landmark::Coda => &mut self.coda,
                };
                add_post(
                    slot,
                    Some(Post { offset: Some(offset), label: Label { name: None, number }, time: None }),
                );
            }
            Wording::Heading(heading) if offset.0 == 0.0 => self.heading = self.heading.max(Some(heading)),
            Wording::Heading(_) => {}
        }
    }

    pub fn read_sound(&mut self, sound: Node, offset: Quarters) {
        let label = |attribute: &str| {
            let name = sound.attribute(attribute).filter(|&name| name != "no")?;
            Some(Label { name: Some(name.trim().to_owned()), number: None })
        };
        let time = sound.attribute("time-only").and_then(|times| passes(times).into_iter().min());
        let post = |attribute| Some(Post { label: label(attribute)?, offset: Some(offset), time });
        add_post(&mut self.segno, post("segno"));
        add_post(&mut self.fine, post("fine"));
        add_post(&mut self.to_coda, post("tocoda"));
        add_post(&mut self.coda, post("coda"));
        self.opens |= label("forward-repeat").is_some();
        let jump = |kind, attribute| {
            let (segno, at_once) = (label(attribute)?, time == Some(1));
            Some(Jump { kind, segno, goal: None, with_repeats: false, at_once })
        };
        self.add_jump(jump(RepeatKind::DaCapo, "dacapo").or_else(|| jump(RepeatKind::DalSegno, "dalsegno")));
    }
}

impl MeasureSigns {
    /// `offset` is how far into the measure the element stands.
    pub fn read_barline(&mut self, barline: Node, offset: Quarters) {
        let (mut before, mut after) = barline_signs(barline);
        match barline.attribute("location") {
            Some("middle") if offset.0 > 0.0 && self.inner.len() < 8 => {
                self.inner.push((offset, before, after))
            }
            Some("left") => {
                // A bracket that starts and stops at once is over this bar.
                after.ending_stops = std::mem::take(&mut before.ending_stops);
                add_post(&mut after.coda_sign, before.coda_sign.take().map(at_start));
                self.for_previous.add(before);
                self.own.add(after);
            }
            location => {
                before.ending = after.ending.take();
                self.own.add(before);
                // The right is the default side, but a program that names none may mean the left.
                if location == Some("right") { &mut self.for_next } else { &mut self.own }.add(after);
            }
        }
    }
}

fn at_start(post: Post) -> Post {
    Post { offset: Some(Quarters(0.0)), ..post }
}

/// What a bar line says of the music before it, and of the music after it.
fn barline_signs(barline: Node) -> (Signs, Signs) {
    let (mut before, mut after) = (Signs::default(), Signs::default());
    let post = |kind: &'static str| {
        let name = barline.attribute(kind).map(str::to_owned);
        (name.is_some() || barline.child(kind).is_some()).then_some(Post {
            offset: None,
            label: Label { name, number: None },
            time: None,
        })
    };
    (before.coda_sign, after.segno) = (post("coda"), post("segno").map(at_start));
    for node in barline.children() {
        match (node.name(), node.attribute("direction").or(node.attribute("type"))) {
            ("repeat", Some("forward")) => after.opens = true,
            ("repeat", Some("backward")) => {
                let times = node.attribute("times").and_then(|times| times.trim().parse().ok());
                before.closes = Some(times.unwrap_or(2));
                before.repeats_after_jump = node.attribute("after-jump") == Some("yes");
            }
            ("ending", Some("start")) => {
                let numbered = Some(passes(node.attribute("number").unwrap_or_default()));
                let printed = || node.trimmed_text().map(passes);
                after.ending =
                    Some(numbered.filter(|list| !list.is_empty()).or_else(printed).unwrap_or_default());
            }
            ("ending", Some("stop" | "discontinue")) => before.ending_stops = true,
            _ => {}
        }
    }
    let style = barline.text_of("bar-style").filter(|_| barline.child("repeat").is_none());
    (before.double_line, before.final_line) = (style == Some("light-light"), style == Some("light-heavy"));
    (before, after)
}
