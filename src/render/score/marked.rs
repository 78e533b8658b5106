//! A copy of a sheet with marks added, as heads, words and brackets for the engraver to place.

use std::collections::BTreeSet;

use super::look::Look;
use super::sheet::Sheet;
use super::spot::Spot;
use crate::engrave::shapes::Item;
use crate::music::Pitch;
use crate::music::notation::events::{Enclosure, Head, HeadId, HeadShape, Tie};
use crate::music::notation::signatures::ClefSign;
use crate::music::notation::written::WrittenPitch;
use crate::music::notation::{Guest, Moment, Remark, Score, Side};

pub(crate) struct Marked<'a> {
    pub sheet: &'a Sheet,
    pub score: Score,
    /// By head: the indexes of its notes in the report. Empty where no report is shown.
    pub notes: Vec<Vec<usize>>,
    /// The looks that are used, for the legend.
    pub(super) used: BTreeSet<Look>,
    /// Some mark says which time through a repeat it is about.
    pub(super) names_passes: bool,
    /// Semitones by which the take lies above what is drawn.
    pub(super) transposition: i32,
}

impl<'a> Marked<'a> {
    pub(super) fn new(sheet: &'a Sheet) -> Self {
        Self {
            sheet,
            score: sheet.score.clone(),
            notes: Vec::new(),
            used: BTreeSet::new(),
            names_passes: false,
            transposition: 0,
        }
    }

    #[cfg(feature = "app")]
    pub(super) fn plain(sheet: &'a Sheet) -> Self {
        let mut marked = Self::new(sheet);
        marked.hide_idle_drums();
        marked
    }

    /// Drums and clicks that nobody was graded on are left out, unless there is nothing else.
    pub(super) fn hide_idle_drums(&mut self) {
        let score = &mut self.score;
        let is_drum = |staff: usize| score.clef_at(staff, Moment::default()).sign == ClefSign::Percussion;
        let mut is_idle: Vec<bool> =
            score.instruments.iter().map(|it| it.staves.clone().all(is_drum)).collect();
        for (head, _) in score.heads.iter().zip(&self.notes).filter(|(_, notes)| !notes.is_empty()) {
            is_idle[score.staves[head.staff].instrument] = false;
        }
        if is_idle.contains(&false) {
            score
                .instruments
                .iter_mut()
                .zip(&is_idle)
                .for_each(|(instrument, &idle)| instrument.is_hidden = idle);
            score.events.iter_mut().for_each(|it| it.is_hidden |= is_idle[score.staves[it.staff].instrument]);
        }
    }

    pub fn look_of(&self, head: HeadId) -> Look {
        Look::of(self.score.heads[head].ink)
    }

    /// An item's own look, or else that of its event if all of that has faded.
    pub(super) fn look_of_item(&self, item: &Item) -> Look {
        let own = Look::of(item.ink);
        let Some(event) = item.owner.filter(|_| own == Look::Plain) else { return own };
        let mut looks = self.score.events[event].heads.clone().map(|head| self.look_of(head));
        looks.clone().max().filter(|_| looks.all(Look::is_pale)).unwrap_or(own)
    }

    /// Gives a head and those that it is tied to a look. Only the first is enclosed.
    pub(super) fn paint(&mut self, first: HeadId, look: Look, enclosure: Option<Enclosure>) {
        self.used.insert(look);
        self.score.heads[first].enclosure = enclosure;
        let mut next = Some(first);
        while let Some(head) = next.map(|id| &mut self.score.heads[id]).filter(|head| head.ink != look.ink())
        {
            head.ink = look.ink();
            head.is_small |= look == Look::Unassigned;
            next = match head.tie_onward {
                Some(Tie::To(other)) => Some(other),
                _ => None,
            };
        }
    }

    /// Adds a head for a sounding key, spelled for the staff there. One that is there already is used again.
    pub(super) fn add_guest(
        &mut self,
        (at, grace): (Moment, Option<u16>),
        staff: usize,
        key: i32,
        transposition: i32,
        look: Look,
    ) -> HeadId {
        /// A bar with more guests than this says no more, so the last one stands for the rest.
        const MAX_GUESTS: usize = 24;
        let written = Pitch::from_data_byte((key - transposition).clamp(0, 127) as u8);
        let written = WrittenPitch::in_key(written, self.score.key_in(staff, at.measure));
        let (step, alteration) = (written.step().unwrap_or_default(), written.quarter_tones());
        let measure = &mut self.score.measures[at.measure];
        let shape = match look {
            Look::Wrong => HeadShape::Diamond,
            Look::Extra => HeadShape::Triangle,
            Look::Unassigned => HeadShape::Cross,
            _ => HeadShape::Oval,
        };
        let guest = Head { staff, step, alteration, shape, ink: look.ink(), ..Head::default() };
        let is_full = measure.guests.len() >= MAX_GUESTS && look != Look::Plain;
        let is_twin = |&&Guest { offset, grace: its_grace, head }: &&Guest| {
            let other = &self.score.heads[head];
            let is_same = (other.staff, other.step, other.alteration) == (staff, step, guest.alteration);
            other.ink == guest.ink
                && (is_full || is_same && its_grace == grace && (offset - at.offset).abs() < 0.1)
        };
        if let Some(twin) = measure.guests.iter().rfind(is_twin) {
            return twin.head;
        }
        measure.guests.push(Guest { offset: at.offset, grace, head: self.score.heads.len() });
        self.score.heads.push(Head {
            is_small: grace.is_some() || matches!(look, Look::Unassigned | Look::Plain),
            ..guest
        });
        self.notes.push(Vec::new());
        self.used.insert(look);
        self.score.heads.len() - 1
    }

    /// Where a head stands.
    pub fn moment_of(&self, head: HeadId) -> Option<Moment> {
        self.score.heads[head].event.map(|event| self.score.events[event].at)
    }

    /// Marks go outside a braced pair, and over a staff that is alone.
    pub fn outside_of(&self, staff: usize) -> Side {
        let staves = &self.score.instruments[self.score.staves[staff].instrument].staves;
        if staff > staves.start { Side::Below } else { Side::Above }
    }

    pub(super) fn add_label(&mut self, Spot { at, staff, head }: Spot, look: Look, text: String) {
        self.used.insert(look);
        // Some labels are about a place, and start there.
        let head = (!matches!(look, Look::Stop | Look::Touch)).then_some(head);
        let remark =
            Remark { offset: at.offset, staff, side: self.outside_of(staff), text, ink: look.ink(), head };
        self.score.measures[at.measure].remarks.push(remark);
    }
}
