//! Where a da capo or dal segno lands, how far it is played, and where the music then goes on.

use std::ops::Range;

use super::sections::{Break, Page};
use super::signs::{Jump, Label, Signpost, Signs};
use crate::music::RepeatKind;
use crate::music::notation::wording::Goal;

/// Where a Fine or a To Coda takes the reader off the page's order.
#[derive(Clone)]
pub(super) struct Exit {
    /// The bar that has the sign.
    pub bar: usize,
    /// The bars before these are played, and those after them are not. The sign's place leaves
    /// these open: it may be printed ahead of the bar line that it means.
    pub unclear: Range<usize>,
    pub onward: usize,
}

/// A landmark, with its bar.
type Mark<'a> = (usize, &'a Signpost);

pub(super) struct Landmarks<'a> {
    page: &'a Page<'a>,
    jumps: Vec<usize>,
    segnos: Vec<Mark<'a>>,
    fines: Vec<Mark<'a>>,
    /// Where one may leave for a coda, the plainest signs first.
    departures: Vec<Mark<'a>>,
    codas: Vec<Mark<'a>>,
    /// The exits that earlier jumps have used.
    spent: Vec<Exit>,
}

impl<'a> Landmarks<'a> {
    pub fn new(page: &'a Page<'a>) -> Self {
        let all = |post: fn(&Signs) -> Option<&Signpost>| -> Vec<Mark> {
            page.signs.iter().enumerate().filter_map(|(bar, signs)| Some((bar, post(signs)?))).collect()
        };
        Self {
            page,
            jumps: (0..page.signs.len()).filter(|&bar| page.signs[bar].jump.is_some()).collect(),
            segnos: all(|signs| signs.segno.as_ref()),
            fines: all(|signs| signs.fine.as_ref()),
            departures: [
                all(|signs| signs.to_coda.as_ref()),
                all(|signs| {
                    signs.coda_sign.as_ref().filter(|_| signs.to_coda.is_none() && signs.coda.is_none())
                }),
            ]
            .concat(),
            codas: all(|signs| {
                signs.coda.as_ref().or(signs.coda_sign.as_ref().filter(|_| signs.to_coda.is_none()))
            }),
            spent: Vec::new(),
        }
    }

    /// Jumps and landmarks, of which every jump may have to look at each.
    pub fn work(&self) -> usize {
        let marks = self.segnos.len() + self.fines.len() + self.departures.len() + self.codas.len();
        self.jumps.len().saturating_mul(self.page.signs.len() + marks.saturating_pow(2))
    }

    /// Where the jump at `bar` lands and where it is left, or `None` if its segno is missing.
    /// `visits` says how often each bar has been played so far.
    pub fn follow(&mut self, (bar, jump): (usize, &Jump), visits: &[u32]) -> Option<(usize, Option<Exit>)> {
        let onward = (bar + 1..visits.len()).find(|&later| visits[later] == 0).unwrap_or(visits.len());
        let top = self.last_break(bar, &[Break::Movement]);
        let (landing, exit) = if jump.kind == RepeatKind::DalSegno {
            let segno = self.segno(bar, &jump.segno)?;
            (segno, self.exit(segno..bar + 1, jump.goal, onward, visits))
        } else if let Some(exit) =
            self.exit(top..bar + 1, jump.goal, onward, visits).or_else(|| self.stray_fine(bar, onward))
        {
            (self.last_break(exit.bar, &[Break::Movement, Break::FinalLine]), Some(exit))
        } else {
            self.unmarked_da_capo(top..bar + 1, onward)
        };
        // Something must be played, even where the exit is in the very bar of the landing.
        let exit = exit.map(|exit| {
            let start = exit.unclear.start.max(landing + 1);
            Exit { unclear: start..exit.unclear.end.max(start), ..exit }
        });
        self.spent.extend(exit.clone());
        Some((landing, exit))
    }

    /// In a score without jumps, a Fine or a To Coda inside a repeat holds the last time through.
    pub fn exit_of_repeat(&self, body: &Range<usize>, end: usize) -> Option<Exit> {
        let (signs, inside) = (self.page.signs, body.start..body.end - 1);
        let is_last = self.page.breaks.get(end).is_none_or(Option::is_some);
        let has_coda = signs.get(end).is_some_and(|signs| signs.coda.is_some() || signs.coda_sign.is_some());
        let post = |bar: usize| {
            signs[bar].to_coda.as_ref().filter(|_| has_coda).or(signs[bar].fine.as_ref().filter(|_| is_last))
        };
        let mark = inside.filter(|_| self.jumps.is_empty()).find_map(|bar| Some((bar, post(bar)?)))?;
        Some(self.exit_at(mark, end)).filter(|exit| exit.unclear.start > body.start)
    }

    fn last_break(&self, bar: usize, kinds: &[Break]) -> usize {
        self.page.breaks[..=bar]
            .iter()
            .rposition(|kind| kind.is_some_and(|kind| kinds.contains(&kind)))
            .unwrap_or(0)
    }

    fn segno(&self, bar: usize, label: &Label) -> Option<usize> {
        let earlier = || self.segnos.iter().filter(|segno| segno.0 <= bar);
        let top = self.last_break(bar, &[Break::Movement]);
        let by_count =
            || earlier().filter(|segno| segno.0 >= top).nth(usize::from(label.number?).checked_sub(1)?);
        let named = earlier().rfind(|segno| label.agrees_with(&segno.1.label) == Some(true));
        let possible = || earlier().rfind(|segno| label.agrees_with(&segno.1.label).is_none());
        named.or_else(by_count).or_else(possible).or_else(|| earlier().next_back()).map(|segno| segno.0)
    }

    fn is_spent(&self, mark: &Mark) -> bool {
        self.spent.iter().any(|exit| exit.bar == mark.0)
    }

    /// The exit among `bars`, of which the last has the jump.
    fn exit(&self, bars: Range<usize>, goal: Option<Goal>, onward: usize, visits: &[u32]) -> Option<Exit> {
        let last = |marks: &[Mark<'a>]| {
            let mark = marks.iter().rfind(|mark| bars.contains(&mark.0))?;
            Some(self.exit_at(*mark, onward))
        };
        let coda = |number| self.coda_exit(bars.start..bars.end - 1, number, onward, visits);
        let has_sequel = self.page.breaks.get(onward).is_some_and(|kind| *kind != Some(Break::Movement));
        match goal {
            Some(Goal::Fine) => last(&self.fines),
            Some(Goal::Segno) => last(&self.segnos),
            Some(Goal::Coda(number)) => {
                coda(number).or_else(|| self.spent_coda(&bars, onward)).or_else(|| last(&self.fines))
            }
            None if has_sequel => coda(None).or_else(|| last(&self.fines)),
            None => last(&self.fines),
        }
    }

    /// Each jump has a coda of its own: the one that it names, or else the next that is due.
    fn coda_exit(
        &self,
        bars: Range<usize>,
        number: Option<u8>,
        onward: usize,
        visits: &[u32],
    ) -> Option<Exit> {
        let next_jump = self.jumps.iter().copied().find(|&jump| jump > bars.end).unwrap_or(usize::MAX);
        let coda_of = |post: &Signpost| {
            let mut later = self.codas.iter().filter(|coda| coda.0 >= onward);
            later.find(|coda| post.label.agrees_with(&coda.1.label) == Some(true)).map(|coda| coda.0)
        };
        let is_due = |&(bar, post): &Mark| {
            let is_for_later = coda_of(post).is_some_and(|coda| coda > next_jump)
                || post.time.is_some_and(|time| u32::from(time) > visits[bar] + 1);
            next_jump == usize::MAX || !is_for_later
        };
        let is_landing = |mark: &Mark| self.spent.iter().any(|exit| exit.onward == mark.0);
        let open = || {
            self.departures
                .iter()
                .filter(|mark| bars.contains(&mark.0) && !self.is_spent(mark) && !is_landing(mark))
        };
        let named =
            open().find(|mark| mark.1.label.number.unwrap_or(1) == number.unwrap_or(1) && is_due(mark));
        let mark = named.or_else(|| open().find(|mark| is_due(mark)))?;
        // A coda follows its jump, unless that stands in an ending with more endings after it.
        let marked = self.codas.iter().map(|coda| coda.0).find(|coda| (onward..=next_jump).contains(coda));
        let landing =
            marked.filter(|_| self.page.signs.get(onward).is_some_and(|signs| signs.ending.is_some()));
        Some(self.exit_at(*mark, landing.unwrap_or(onward)))
    }

    /// A second jump may use the first one's To Coda again, for a new coda or for the same.
    fn spent_coda(&self, bars: &Range<usize>, onward: usize) -> Option<Exit> {
        let is_departure =
            |exit: &&Exit| bars.contains(&exit.bar) && self.departures.iter().any(|mark| mark.0 == exit.bar);
        let exit = self.spent.iter().rfind(is_departure)?.clone();
        let has_own = self.codas.iter().any(|coda| coda.0 == onward);
        Some(Exit { onward: if has_own { onward } else { exit.onward }, ..exit })
    }

    /// A Fine that no jump has used belongs to this one, though a trio was numbered as a movement.
    fn stray_fine(&self, bar: usize, onward: usize) -> Option<Exit> {
        let top =
            self.last_break(self.last_break(bar, &[Break::Movement]).checked_sub(1)?, &[Break::Movement]);
        let fine = self.fines.iter().rfind(|fine| (top..bar).contains(&fine.0))?;
        let is_last_bar = self.page.breaks.get(fine.0 + 1).is_some_and(Option::is_some);
        (is_last_bar && !self.is_spent(fine) && !self.is_in_ending(bar)).then(|| self.exit_at(*fine, onward))
    }

    fn is_in_ending(&self, bar: usize) -> bool {
        bar >= self.page.sections[self.page.section_at(bar)].body.end
    }

    /// With no Fine, a da capo ends before the trio or at a final bar line.
    fn unmarked_da_capo(&self, bars: Range<usize>, onward: usize) -> (usize, Option<Exit>) {
        let (jump, tops) = (bars.end - 1, [Break::Movement, Break::FinalLine]);
        let first = |kind: Break| (bars.start + 1..bars.end).find(|&bar| self.page.breaks[bar] == Some(kind));
        match first(Break::Trio).or_else(|| first(Break::FinalLine)).filter(|_| !self.is_in_ending(jump)) {
            Some(end) => {
                (self.last_break(end - 1, &tops), Some(Exit { bar: end - 1, unclear: end..end, onward }))
            }
            None => (self.last_break(jump, &tops), None),
        }
    }

    fn exit_at(&self, (bar, post): Mark, onward: usize) -> Exit {
        let signs = self.page.signs;
        let end = bar + 1 + signs[bar + 1..].iter().take_while(|signs| signs.is_remainder).count();
        let unclear = match post.offset {
            Some(offset) if offset.0 == 0.0 && signs[bar].is_remainder => bar..end,
            Some(offset) if offset.0 == 0.0 && !signs[end - 1].ends_section() => {
                let follows_section = bar > 0 && (signs[bar - 1].double_line || signs[bar - 1].final_line);
                bar..if follows_section { bar } else { end }
            }
            _ => end..end,
        };
        Exit { bar, unclear, onward }
    }
}
