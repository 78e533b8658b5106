//! How each staff of a part is printed just now: hidden, as an ossia, in slashes or repeat signs.

use std::collections::BTreeMap;

use super::node::Node;
use super::note::{Note, Print, note_value};
use crate::music::Quarters;

/// A sign that stands for music which has just been played.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Simile {
    /// The bar so many before.
    Bars(usize),
    /// The beat before, which is of this length if the sign says.
    Beat(Option<Quarters>),
}

/// Where such signs start, or with `None` stop, on one staff or on all.
#[derive(Clone, Copy)]
pub(super) struct SimileChange {
    pub offset: Quarters,
    pub staff: Option<u32>,
    pub simile: Option<Simile>,
}

#[derive(Clone, Copy, Default)]
struct Staff {
    hidden: bool,
    print: Print,
}

#[derive(Default)]
pub(super) struct Staves {
    staves: BTreeMap<u32, Staff>,
    /// For each staff in slashes, or with `None` for all, the voices that keep their notes.
    slashed: BTreeMap<Option<u32>, Vec<String>>,
    /// The whole part is named as an ossia.
    pub is_ossia: bool,
}

fn staff_number(node: Node) -> Option<u32> {
    node.attribute("number")?.trim().parse::<u8>().ok().map(u32::from)
}

impl Staves {
    /// Reads an `<attributes>` at `offset`.
    pub fn read(&mut self, attributes: Node, offset: Quarters, similes: &mut Vec<SimileChange>) {
        for details in attributes.elements_named("staff-details") {
            let staff = self.staves.entry(staff_number(details).unwrap_or(1)).or_default();
            staff.hidden = details.attribute("print-object").map_or(staff.hidden, |printed| printed == "no");
            staff.print = match details.text_of("staff-type") {
                Some("ossia" | "editorial") => Print::Ossia,
                Some("cue" | "alternate") => Print::Cue,
                Some(_) => Print::Normal,
                None => staff.print,
            };
        }
        for style in attributes.elements_named("measure-style") {
            for sign in style.children() {
                let (staff, starts) = (staff_number(style), sign.attribute("type") == Some("start"));
                let simile = match sign.name() {
                    "measure-repeat" => Simile::Bars(style.number_of("measure-repeat").unwrap_or(1).max(1)),
                    "beat-repeat" => {
                        let dots = sign.elements_named("slash-dot").count();
                        Simile::Beat(
                            sign.text_of("slash-type").and_then(|name| note_value(name, dots)).map(Quarters),
                        )
                    }
                    "slash" => {
                        self.set_slashes(staff, starts.then_some(sign));
                        continue;
                    }
                    _ => continue,
                };
                similes.push(SimileChange { offset, staff, simile: starts.then_some(simile) });
            }
        }
    }

    fn set_slashes(&mut self, staff: Option<u32>, start: Option<Node>) {
        match start {
            Some(sign) => {
                let excepted = sign.elements_named("except-voice").filter_map(Node::trimmed_text);
                self.slashed.insert(staff, excepted.take(16).map(str::to_owned).collect());
            }
            None => {
                self.slashed.retain(|slashed, _| staff.is_some() && slashed.is_some() && *slashed != staff)
            }
        }
    }

    /// Whether a note or a rest of this staff and voice is drawn as a slash.
    pub fn is_slashed(&self, staff: u32, voice: &str) -> bool {
        let excepted = self.slashed.get(&Some(staff)).or(self.slashed.get(&None));
        excepted.is_some_and(|voices| voices.iter().all(|excepted| excepted != voice))
    }

    /// How the note is printed, given how its staff is.
    pub fn print_of(&self, note: &Note) -> Print {
        let staff = self.staves.get(&note.staff).copied().unwrap_or_default();
        match note.print {
            _ if staff.hidden || self.is_slashed(note.staff, note.voice) => Print::Hidden,
            Print::Normal | Print::Cue if self.is_ossia || staff.print == Print::Ossia => Print::Ossia,
            Print::Normal => staff.print,
            own => own,
        }
    }
}
