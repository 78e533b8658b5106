//! Lyrics, on one baseline for each verse of a staff.

use super::Drawing;
use crate::engrave::shapes::{Item, Rect, Shape};
use crate::engrave::syllables::{HYPHEN, LEADING, words};
use crate::music::notation::Side;
use crate::music::notation::events::{Continuation, EventId, Syllable};

impl Drawing<'_> {
    pub(super) fn draw_lyrics(&mut self) {
        for staff in (0..self.score.staves.len()).filter(|&staff| self.score.staves[staff].has_lyrics) {
            let events: Vec<_> =
                self.events.iter().copied().filter(|it| self.score.events[it.0].staff == staff).collect();
            let mut items = Vec::new();
            for (index, &(id, x)) in events.iter().enumerate() {
                for syllable in &self.score.events[id].lyrics {
                    let word = words(syllable, x + self.plan.set[id].centre).solid();
                    items.extend(self.onward(id, syllable, word.bounds().right, &events[index + 1..]));
                    items.push(word);
                }
            }
            self.canvas.place(staff, Side::Below, items, 0.6, 1.5);
        }
    }

    /// The hyphen or the line after a syllable that ends at `left`.
    fn onward(&self, id: EventId, syllable: &Syllable, left: f64, later: &[(EventId, f64)]) -> Option<Item> {
        let (events, y) = (&self.score.events, LEADING * syllable.verse as f64);
        let in_verse = |id: EventId| events[id].lyrics.iter().find(|other| other.verse == syllable.verse);
        let line = match syllable.continuation {
            Continuation::Nothing => return None,
            Continuation::Hyphen => {
                let start = |&(id, x): &(EventId, f64)| {
                    Some(words(in_verse(id)?, x + self.plan.set[id].centre).bounds().left)
                };
                let middle = (left + later.iter().find_map(start).unwrap_or(left + 1.6)) / 2.0;
                Rect::level(middle - HYPHEN / 2.0, middle + HYPHEN / 2.0, y - 0.5, 0.14)
            }
            Continuation::Extender => {
                let voice = later.iter().filter(|other| events[other.0].voice == events[id].voice);
                let last = voice
                    .take_while(|other| !events[other.0].is_rest() && in_verse(other.0).is_none())
                    .last()?;
                Rect::level(left + 0.1, last.1 + 1.3, y, 0.11)
            }
        };
        (line.width() > 0.5).then(|| Shape::Block(line).thin())
    }
}
