//! The longest way through the bars, found by reading the page as a musician does.
//!
//! The reader takes every repeat and each jump once. Each return is noted as a stretch that may be
//! left out, chosen so that what remains is the way of a player who did not take it.

use std::ops::Range;

use super::jumps::{Exit, Landmarks};
use super::sections::{Page, Section, Volta};
use super::signs::Signs;
use crate::base::{Error, Warning, WarningCode};
use crate::music::limits::{MAX_BARS, too_large};
use crate::music::{Bar, Form, Repeat, RepeatKind, RepeatSource};

/// The most landmarks and bars that all the jumps together may look at.
const MAX_JUMP_WORK: usize = 100_000_000;

/// What ends the reading of a stretch of bars early.
enum Stop {
    Exit(Exit),
    /// The jump at the end of this bar.
    Jump(usize),
}

/// A jump that has been taken, until the reader is past it again.
struct Return {
    kind: RepeatKind,
    /// The step of the route from which it may be left out.
    from: usize,
    landing: usize,
    jump: usize,
    with_repeats: bool,
}

struct Reader<'a> {
    page: &'a Page<'a>,
    bars: &'a [Bar],
    landmarks: Landmarks<'a>,
    form: Form,
    /// For each bar, how often it has been played, and whether its jump has been taken.
    visits: Vec<u32>,
    has_jumped: Vec<bool>,
    /// For each section, how many of its voltas have been played.
    voltas_done: Vec<usize>,
    returning: Option<Return>,
    exit: Option<Exit>,
    /// The first bar whose signs had to be guessed at.
    unclear: Option<usize>,
}

/// `notes_in` says how many notes each bar has.
pub(super) fn unfold(
    signs: &[Signs],
    bars: &[Bar],
    notes_in: &[usize],
) -> Result<(Form, Vec<Warning>), Error> {
    let page = Page::new(signs, bars);
    let landmarks = Landmarks::new(&page);
    if landmarks.work() > MAX_JUMP_WORK {
        return Err(too_large("it has more jumps and codas than any piece"));
    }
    let mut reader = Reader {
        page: &page,
        bars,
        landmarks,
        form: Form::straight(0),
        visits: vec![0; bars.len()],
        has_jumped: vec![false; bars.len()],
        voltas_done: vec![0; page.sections.len()],
        returning: None,
        exit: None,
        unclear: page.unclear,
    };
    let mut bar = 0;
    while bar < bars.len() {
        bar = reader.read_section(bar)?;
    }
    reader.end_return();
    let Reader { mut form, unclear, visits, .. } = reader;
    form.repeats.sort_by_key(|repeat| (repeat.span.start, std::cmp::Reverse(repeat.span.end)));
    let never_played = (0..bars.len()).find(|&bar| visits[bar] == 0 && notes_in[bar] > 0);
    let warning = unclear.or(never_played).map(|bar| {
        let message = format!(
            "the repeat signs at bar {} do not add up and were read in the likeliest way; check them in the score",
            bars[bar].number
        );
        Warning::new(WarningCode::UnclearRepeats, message)
    });
    Ok((form, Vec::from_iter(warning)))
}

impl Stop {
    /// The first bar that is not played before it.
    fn end(&self) -> usize {
        match self {
            Self::Exit(exit) => exit.unclear.start,
            Self::Jump(bar) => bar + 1,
        }
    }
}

impl<'a> Reader<'a> {
    /// Reads from `from` until the reader leaves its section, and returns the bar that comes next.
    fn read_section(&mut self, from: usize) -> Result<usize, Error> {
        let index = self.page.section_at(from);
        let section = &self.page.sections[index];
        let body = &section.body;
        if let Some(volta) = section.voltas.iter().find(|volta| volta.bars.contains(&from)) {
            return self.read_ending(from..volta.bars.end, section.end);
        }
        let reached = self.exit.clone().filter(|exit| (from..=body.end).contains(&exit.unclear.start));
        let of_repeat =
            || self.landmarks.exit_of_repeat(body, section.end).filter(|_| section.voltas.len() > 1);
        let stop = self.first_stop(from..body.end, reached.or_else(of_repeat));
        // Whatever ends the section early does so the last time through.
        let pivot = stop.as_ref().map_or(body.end, Stop::end);
        self.play_on(from..pivot)?;
        let is_at_once = |bar: usize| self.page.signs[bar].jump.as_ref().is_some_and(|jump| jump.at_once);
        match stop {
            Some(Stop::Jump(bar)) if is_at_once(bar) => self.jump(bar, None),
            Some(stop) if pivot == from => self.leave(stop, None),
            stop => {
                let (returns, last, customary) = self.next_voltas(index);
                for volta in returns {
                    (0..volta.returns).try_for_each(|_| self.repeat(body, pivot, volta, customary))?;
                }
                match stop {
                    Some(stop) => self.leave(stop, None),
                    None => self.read_ending(last, section.end),
                }
            }
        }
    }

    fn read_ending(&mut self, bars: Range<usize>, onward: usize) -> Result<usize, Error> {
        let exit = self.exit.clone().filter(|exit| bars.contains(&exit.bar));
        let (stop, start) = (self.first_stop(bars.clone(), exit), self.form.route.len());
        self.play_on(bars.start..stop.as_ref().map_or(bars.end, Stop::end))?;
        stop.map_or(Ok(onward), |stop| self.leave(stop, Some(start)))
    }

    fn first_stop(&self, bars: Range<usize>, exit: Option<Exit>) -> Option<Stop> {
        let mut before_exit = bars.start..exit.as_ref().map_or(bars.end, |exit| exit.unclear.start);
        let jump = before_exit.find(|&bar| self.page.signs[bar].jump.is_some() && !self.has_jumped[bar]);
        jump.map(Stop::Jump).or(exit.map(Stop::Exit))
    }

    /// The voltas that lead back this time, the ending after them, and whether they are customary.
    /// Endings go on being counted after a jump. Once all are played, they are a choice.
    fn next_voltas(&mut self, index: usize) -> (Vec<&'a Volta>, Range<usize>, bool) {
        let Section { voltas, body, end } = &self.page.sections[index];
        let has_exit = |volta: &Volta| self.exit.as_ref().is_some_and(|exit| volta.bars.contains(&exit.bar));
        let fresh = &voltas[self.voltas_done[index]..];
        if let Some(count) = fresh.iter().position(|volta| volta.returns == 0 || has_exit(volta)) {
            self.voltas_done[index] += count + 1;
            return (fresh[..count].iter().collect(), fresh[count].bars.clone(), true);
        }
        let before_exit = &voltas[..voltas.iter().position(has_exit).unwrap_or(voltas.len())];
        let last = voltas.get(before_exit.len()).map_or(*end..*end, |volta| volta.bars.clone());
        let customary = self.page.signs[body.end - 1].repeats_after_jump
            || self.returning.as_ref().is_some_and(|jump| jump.with_repeats);
        (before_exit.iter().filter(|volta| volta.returns > 0).collect(), last, customary)
    }

    /// Goes round once more, from `pivot` through the volta and back to `pivot`.
    fn repeat(
        &mut self,
        body: &Range<usize>,
        pivot: usize,
        volta: &Volta,
        customary: bool,
    ) -> Result<(), Error> {
        let (mut from, is_rest_new) = (self.form.route.len(), pivot < body.end && self.visits[pivot] == 0);
        self.play((pivot..body.end).chain(volta.bars.clone()))?;
        if is_rest_new {
            from = self.form.route.len();
        }
        self.play(body.start..pivot)?;
        let repeat = self.offer(RepeatKind::RepeatSign, from, (body.start, volta.bars.end.max(body.end) - 1));
        repeat.customary = customary;
        Ok(())
    }

    /// `ending` is the step at which the ending that holds the stop began, if one does.
    fn leave(&mut self, stop: Stop, ending: Option<usize>) -> Result<usize, Error> {
        let Exit { unclear, onward, .. } = match stop {
            Stop::Jump(bar) => return self.jump(bar, ending),
            Stop::Exit(exit) => exit,
        };
        self.exit = None;
        if !unclear.is_empty() {
            let from = self.form.route.len();
            self.play(unclear.clone())?;
            let repeat = self.offer(RepeatKind::DaCapo, from, (unclear.start, unclear.end - 1));
            (repeat.customary, repeat.source) = (false, RepeatSource::UnclearSign);
        }
        Ok(onward)
    }

    fn jump(&mut self, bar: usize, ending: Option<usize>) -> Result<usize, Error> {
        self.has_jumped[bar] = true;
        let jump = self.page.signs[bar].jump.as_ref();
        let Some((jump, (landing, exit))) =
            jump.and_then(|jump| Some((jump, self.landmarks.follow((bar, jump), &self.visits)?)))
        else {
            self.unclear.get_or_insert(bar);
            return Ok(bar + 1);
        };
        // Leaving the jump out means leaving out the ending that leads to it, as with a repeat sign.
        let from = ending.filter(|_| self.returning.is_none()).unwrap_or(self.form.route.len());
        self.end_return();
        self.exit = exit;
        self.returning =
            Some(Return { kind: jump.kind, from, landing, jump: bar, with_repeats: jump.with_repeats });
        Ok(landing)
    }

    fn end_return(&mut self) {
        if let Some(Return { kind, from, landing, .. }) = self.returning.take()
            && let Some(&last) = self.form.route.get(from..).and_then(<[usize]>::last)
        {
            self.offer(kind, from, (landing, last));
        }
    }

    /// Plays bars that are no repeat, so that a return can end among them.
    fn play_on(&mut self, bars: Range<usize>) -> Result<(), Error> {
        for bar in bars {
            if self.returning.as_ref().is_some_and(|open| bar > open.jump) {
                self.end_return();
            }
            self.play(bar..bar + 1)?;
        }
        Ok(())
    }

    fn play(&mut self, bars: impl Iterator<Item = usize>) -> Result<(), Error> {
        for bar in bars {
            if self.form.route.len() == MAX_BARS {
                return Err(too_large(&format!("its repeats unfold past the limit of {MAX_BARS} bars")));
            }
            self.visits[bar] += 1;
            self.form.route.push(bar);
        }
        Ok(())
    }

    /// Records the route from `from` to its present end as one that may be left out.
    fn offer(&mut self, kind: RepeatKind, from: usize, (first, last): (usize, usize)) -> &mut Repeat {
        self.form.repeats.push_mut(Repeat {
            kind,
            span: from..self.form.route.len(),
            first_bar: self.bars[first].number,
            last_bar: self.bars[last].number,
            customary: true,
            source: RepeatSource::Sign,
        })
    }
}
