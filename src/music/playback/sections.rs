//! The page as sections: each a passage, and the endings that it leads to in turn.

use std::ops::Range;

use super::signs::Signs;
use crate::music::Bar;
use crate::music::notation::wording::Heading;

/// Why the music that starts at a bar stands apart from what came before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Break {
    Movement,
    Trio,
    /// Only a final bar line says so.
    FinalLine,
}

/// One way out of a section's body.
#[derive(Clone)]
pub(super) struct Volta {
    /// The ending's bars. None for a plain repeat sign, and for the ending where the music goes on.
    pub bars: Range<usize>,
    /// How many times running it leads back to the body. Zero if it leads elsewhere.
    pub returns: u32,
}

pub(super) struct Section {
    pub body: Range<usize>,
    /// In the order that they are played. At least one does not return.
    pub voltas: Vec<Volta>,
    /// Where the music goes on.
    pub end: usize,
}

pub(super) struct Page<'a> {
    pub signs: &'a [Signs],
    pub breaks: Vec<Option<Break>>,
    /// In order, with every bar in one.
    pub sections: Vec<Section>,
    /// The first bar whose endings do not add up.
    pub unclear: Option<usize>,
}

fn break_at(signs: &[Signs], bars: &[Bar], index: usize) -> Option<Break> {
    let (before, here) = (&signs[index.checked_sub(1)?], &signs[index]);
    let counts_anew =
        |at: usize| bars.get(at).is_some_and(|bar| bar.number <= 1 && bar.number < bars[at - 1].number);
    // A pickup may have no number of its own.
    let follows_pickup =
        index > 1 && signs[index - 2].final_line && bars[index - 1].length < bars[index - 1].metre.bar();
    let is_renumbered = counts_anew(index) && !follows_pickup || before.final_line && counts_anew(index + 1);
    // A Fine and the bar before a coda have a final bar line too.
    let is_over = before.final_line
        && [&before.fine, &before.to_coda, &here.coda, &here.coda_sign].iter().all(|post| post.is_none())
        && here.ending.is_none();
    match here.heading {
        Some(Heading::Trio) => Some(Break::Trio),
        _ if is_renumbered => Some(Break::Movement),
        Some(Heading::Other) if is_over => Some(Break::Movement),
        _ => is_over.then_some(Break::FinalLine),
    }
}

impl Volta {
    fn onward(end: usize) -> Self {
        Self { bars: end..end, returns: 0 }
    }
}

impl<'a> Page<'a> {
    /// A passage with no opening sign goes back to the end of the last one, or to the top of its
    /// movement.
    pub fn new(signs: &'a [Signs], bars: &[Bar]) -> Self {
        let breaks = (0..signs.len()).map(|index| break_at(signs, bars, index)).collect();
        let mut page = Self { signs, breaks, sections: Vec::new(), unclear: None };
        let (mut start, mut bar) = (0, 0);
        while let Some(here) = signs.get(bar) {
            let breaks_off =
                page.breaks[bar].is_some_and(|kind| kind == Break::Movement || !signs[start].opens);
            if bar > start && (here.opens || breaks_off) {
                page.add_plain(start..bar, 1);
                start = bar;
            }
            if let Some(section) = (bar > start).then(|| page.with_endings(start..bar)).flatten() {
                (start, bar) = (section.end, section.end);
                page.sections.push(section);
                continue;
            }
            bar += 1;
            if let Some(times) = here.closes {
                page.add_plain(start..bar, times);
                start = bar;
            }
        }
        if start < bar {
            page.add_plain(start..bar, 1);
        }
        page
    }

    /// The index of the section that holds `bar`.
    pub fn section_at(&self, bar: usize) -> usize {
        self.sections.partition_point(|section| section.end <= bar)
    }

    fn add_plain(&mut self, body: Range<usize>, times: u32) {
        let end = body.end;
        let again = (times > 1).then(|| Volta { returns: times - 1, ..Volta::onward(end) });
        self.sections.push(Section {
            body,
            voltas: again.into_iter().chain([Volta::onward(end)]).collect(),
            end,
        });
    }

    fn with_endings(&mut self, body: Range<usize>) -> Option<Section> {
        let (mut end, mut voltas) = (body.end, Vec::<(u16, Volta)>::new());
        let mut goes_on = false;
        while let Some(passes) =
            self.signs.get(end).and_then(|signs| signs.ending.as_deref()).filter(|_| !goes_on)
        {
            let volta = self.ending_at(end, voltas.is_empty());
            if volta.is_none() && voltas.is_empty() {
                return None;
            }
            goes_on = volta.is_none();
            let volta = volta.unwrap_or(Volta::onward(end));
            end = volta.bars.end;
            let next = [voltas.last().map_or(1, |last| last.0.saturating_add(1))];
            voltas.extend(
                if passes.is_empty() { &next } else { passes }.iter().map(|&pass| (pass, volta.clone())),
            );
        }
        voltas.first()?;
        voltas.sort_by_key(|volta| volta.0);
        let mut numbered = voltas.iter().zip(1..=u16::MAX);
        if numbered.any(|((pass, volta), number)| *pass != number && !volta.bars.is_empty()) {
            self.unclear.get_or_insert(body.end);
        }
        let onward = (!goes_on).then(|| Volta::onward(end));
        Some(Section { body, voltas: voltas.into_iter().map(|volta| volta.1).chain(onward).collect(), end })
    }

    /// The ending that starts at `first`, unless it is simply where the music goes on.
    fn ending_at(&self, first: usize, is_first: bool) -> Option<Volta> {
        let is_limit = |&bar: &usize| {
            self.signs[bar].ending.is_some()
                || self.signs[bar].opens
                || self.breaks[bar] == Some(Break::Movement)
        };
        let limit = (first + 1..self.signs.len()).find(is_limit).unwrap_or(self.signs.len());
        let next = self.signs.get(limit).and_then(|signs| signs.ending.as_ref());
        let is_followed = next.is_some_and(|passes| !passes.contains(&1));
        let after =
            |has: fn(&Signs) -> bool| (first..limit).find(|&bar| has(&self.signs[bar])).map(|bar| bar + 1);
        let (closing, bracket) = (after(|signs| signs.closes.is_some()), after(|signs| signs.ending_stops));
        let jump = after(|signs| signs.jump.is_some());
        let exit = after(|signs| signs.fine.is_some() || signs.to_coda.is_some());
        let volta = |end: usize, returns: bool| Some(Volta { bars: first..end, returns: returns.into() });
        match closing {
            // A first ending runs to its repeat sign even if its bracket is drawn shorter.
            Some(end) if is_first && jump.is_none_or(|jump| jump >= end) => volta(end, true),
            Some(end) if jump.is_none() && (bracket == closing || is_followed && end == limit) => {
                volta(end, true)
            }
            _ if is_followed && jump.or(exit).is_some() => volta(limit, false),
            // One bracket right after another implies the repeat sign between them.
            None if is_followed && bracket == Some(limit) => volta(limit, true),
            _ => volta(jump.filter(|_| is_first && bracket == jump)?, false),
        }
    }
}
