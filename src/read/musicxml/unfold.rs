//! Repeat signs, endings and jumps, unfolded into the longest way through the bars.

use std::ops::Range;

use crate::music::{Bar, Form, Repeat, RepeatKind};
use crate::read::limits::{MAX_BARS, too_large};
use crate::{Error, Warning, WarningCode};

/// The signs on one bar.
#[derive(Clone, Default)]
pub(super) struct Signs {
    /// A repeated passage starts here.
    pub opens: bool,
    /// One starts after this bar.
    pub next_opens: bool,
    /// A repeated passage ends here, to be played so many times in all.
    pub closes: Option<u32>,
    /// An ending starts here, for these passes.
    pub ending: Option<Vec<u16>>,
    pub ending_stops: bool,
    pub segno: bool,
    pub fine: bool,
    pub to_coda: bool,
    /// The coda symbol, which marks both where to leave and where to land.
    pub coda_sign: bool,
    pub jump: Option<RepeatKind>,
}

impl Signs {
    /// Each bar's signs from all its parts, since some are written in the top part only.
    pub fn of_bars<'a>(bars: impl Iterator<Item = impl Iterator<Item = &'a Self>>) -> Vec<Self> {
        let mut merged: Vec<Self> = Vec::new();
        for parts in bars {
            let first = Self { opens: merged.last().is_some_and(|bar| bar.next_opens), ..Self::default() };
            merged.push(parts.fold(first, |all, part| Self {
                opens: all.opens || part.opens,
                next_opens: all.next_opens || part.next_opens,
                closes: all.closes.or(part.closes),
                ending: all.ending.or_else(|| part.ending.clone()),
                ending_stops: all.ending_stops || part.ending_stops,
                segno: all.segno || part.segno,
                fine: all.fine || part.fine,
                to_coda: all.to_coda || part.to_coda,
                coda_sign: all.coda_sign || part.coda_sign,
                jump: all.jump.or(part.jump),
            }));
        }
        merged
    }
}

struct Ending<'a> {
    bars: Range<usize>,
    passes: &'a [u16],
}

struct Unfolder<'a> {
    signs: &'a [Signs],
    bars: &'a [Bar],
    form: Form,
    /// The first bar whose signs had to be guessed at.
    unclear: Option<usize>,
}

pub(super) fn unfold(signs: &[Signs], bars: &[Bar]) -> Result<(Form, Vec<Warning>), Error> {
    let mut unfolder = Unfolder { signs, bars, form: Form::straight(0), unclear: None };
    unfolder.take_repeats()?;
    unfolder.take_jumps()?;
    let Unfolder { mut form, unclear, .. } = unfolder;
    form.repeats.sort_by_key(|repeat| repeat.span.start);
    let warning = unclear.map(|bar| {
        let message = format!(
            "the repeat signs at bar {} do not add up and were read in the likeliest way; check them in the score",
            bars[bar].number
        );
        Warning::new(WarningCode::UnclearRepeats, message)
    });
    Ok((form, Vec::from_iter(warning)))
}

impl<'a> Unfolder<'a> {
    fn play(&mut self, bars: impl ExactSizeIterator<Item = usize>) -> Result<(), Error> {
        if self.form.route.len() + bars.len() > MAX_BARS {
            return Err(too_large(&format!("its repeats unfold past the limit of {MAX_BARS} bars")));
        }
        self.form.route.extend(bars);
        Ok(())
    }

    /// Records the route from `from` to its present end as one that may be left out.
    fn offer(&mut self, kind: RepeatKind, from: usize, (first, last): (usize, usize)) {
        let (first_bar, last_bar) = (self.bars[first].number, self.bars[last].number);
        self.form.repeats.push(Repeat {
            kind,
            span: from..self.form.route.len(),
            first_bar,
            last_bar,
            customary: true,
        });
    }

    /// A passage with no opening sign goes back to the end of the last one, or to the beginning.
    fn take_repeats(&mut self) -> Result<(), Error> {
        let (mut start, mut bar) = (0, 0);
        while let Some(signs) = self.signs.get(bar) {
            if signs.opens {
                self.play(start..bar)?;
                start = bar;
            }
            let endings = if bar > start { self.endings_from(bar) } else { Vec::new() };
            if let Some(last) = endings.last() {
                self.take_endings(start..bar, &endings)?;
                (start, bar) = (last.bars.end, last.bars.end);
                continue;
            }
            bar += 1;
            if let Some(times) = signs.closes {
                self.play(start..bar)?;
                for _ in 1..times {
                    let from = self.form.route.len();
                    self.play(start..bar)?;
                    self.offer(RepeatKind::RepeatSign, from, (start, bar - 1));
                }
                start = bar;
            }
        }
        self.play(start..bar)
    }

    /// The endings that lead back to one passage. The last of them is left out of the list unless
    /// it too closes with a repeat sign: it is simply where the music goes on.
    fn endings_from(&self, mut first: usize) -> Vec<Ending<'a>> {
        let mut endings = Vec::new();
        while let Some(passes) = self.signs.get(first).and_then(|signs| signs.ending.as_deref()) {
            let rest = &self.signs[first..];
            let next =
                rest.iter().skip(1).position(|signs| signs.ending.is_some() || signs.opens).map(|at| at + 1);
            let closing = rest[..next.unwrap_or(rest.len())]
                .iter()
                .position(|signs| signs.closes.is_some())
                .map(|at| at + 1);
            let bracket = rest[..next.unwrap_or(rest.len())]
                .iter()
                .position(|signs| signs.ending_stops)
                .map(|at| at + 1);
            // A first ending runs to its repeat sign even if its bracket is drawn shorter.
            let length = closing
                .filter(|&length| endings.is_empty() || bracket == Some(length) && Some(length) == next);
            let Some(length) = length else { break };
            endings.push(Ending { bars: first..first + length, passes });
            first += length;
        }
        endings
    }

    fn take_endings(&mut self, body: Range<usize>, endings: &[Ending]) -> Result<(), Error> {
        let mut passes: Vec<(u16, &Range<usize>)> = Vec::new();
        for ending in endings {
            passes.extend(ending.passes.iter().map(|&pass| (pass, &ending.bars)));
            if ending.passes.is_empty() {
                passes.push((passes.last().map_or(1, |last| last.0.saturating_add(1)), &ending.bars));
            }
        }
        passes.sort_by_key(|pass| pass.0);
        if passes.iter().zip(1..=u16::MAX).any(|(pass, number)| pass.0 != number) {
            self.unclear.get_or_insert(body.end);
        }
        self.play(body.clone())?;
        for (_, ending) in passes {
            let from = self.form.route.len();
            self.play(ending.clone())?;
            self.play(body.clone())?;
            self.offer(RepeatKind::RepeatSign, from, (body.start, ending.end - 1));
        }
        Ok(())
    }

    /// After each da capo or dal segno comes a copy of the route up to the Fine or the coda sign.
    /// Whatever is written after the jump then follows, which is the coda if there is one.
    fn take_jumps(&mut self) -> Result<(), Error> {
        let plain = std::mem::replace(&mut self.form, Form::straight(0));
        let mut visits = vec![None; self.signs.len()];
        for (step, &bar) in plain.route.iter().enumerate() {
            visits[bar].get_or_insert(step..step).end = step + 1;
        }
        let mut done = 0;
        for (bar, signs) in self.signs.iter().enumerate() {
            let (Some(kind), Some(here)) = (signs.jump, visits[bar].clone().filter(|here| here.end >= done))
            else {
                continue;
            };
            let Some((first, last)) = self.jump_passage(kind, bar) else {
                self.unclear.get_or_insert(bar);
                // Looking back for a segno again and again would take too long.
                break;
            };
            self.copy(&plain, done..here.end, true)?;
            done = here.end;
            if let (Some(start), Some(end)) = (&visits[first], &visits[last]) {
                let from = self.form.route.len();
                self.copy(&plain, start.start..end.end.max(start.start + 1), false)?;
                self.offer(kind, from, (first, last));
            }
        }
        self.copy(&plain, done..plain.route.len(), true)
    }

    /// The first and last bar of what the jump at `bar` plays again.
    fn jump_passage(&self, kind: RepeatKind, bar: usize) -> Option<(usize, usize)> {
        let first = match kind {
            RepeatKind::DalSegno => self.signs[..=bar].iter().rposition(|signs| signs.segno)?,
            _ => 0,
        };
        let marked = |is_exit: fn(&Signs) -> bool| self.signs[first..=bar].iter().position(is_exit);
        let exit = marked(|signs| signs.to_coda)
            .or_else(|| marked(|signs| signs.fine))
            .or_else(|| marked(|signs| signs.coda_sign));
        Some((first, exit.map_or(bar, |exit| first + exit)))
    }

    /// Appends these steps of `plain`, with the repeats that lie wholly inside them.
    fn copy(&mut self, plain: &Form, steps: Range<usize>, customary: bool) -> Result<(), Error> {
        let at = self.form.route.len();
        let moved = |step: usize| at + step - steps.start;
        let first = plain.repeats.partition_point(|repeat| repeat.span.start < steps.start);
        let inside = plain.repeats[first..].iter().take_while(|repeat| repeat.span.end <= steps.end);
        self.form.repeats.extend(inside.map(|repeat| Repeat {
            span: moved(repeat.span.start)..moved(repeat.span.end),
            customary,
            ..*repeat
        }));
        self.play(plain.route[steps].iter().copied())
    }
}
