//! A report as text for a musician.

use std::io::{self, Write};

use super::style::{Ink, Paint, padded};
use crate::base::text::counted;
use crate::grade::{Counts, GradedNote, Report};
use crate::render::words;
use crate::render::{heard, manner, time_spent};
use crate::rules::Op;

/// Lines shown of the mistakes, and of any other list, unless all are asked for.
const MAX_MISTAKES: usize = 20;
const MAX_LINES: usize = 8;
const MAX_TOUCH: usize = 4;

/// Habits that head the advice.
const MAX_HABITS: usize = 2;

pub(in crate::cli) struct Text<'a, W> {
    pub out: &'a mut W,
    pub report: &'a Report,
    pub paint: Paint,
    pub all: bool,
}

impl<W: Write> Text<'_, W> {
    pub fn write(mut self) -> io::Result<()> {
        let report = self.report;
        self.figures()?;
        self.counts(&report.figures.counts)?;
        if report.is_wrong_piece() && !self.all {
            return writeln!(
                self.out,
                "\nThis does not look like the piece, so no mistakes are listed (--all lists them)."
            );
        }
        self.section("Not as it was set", &report.unmet, MAX_LINES, |unmet| {
            unmet.iter().map(|unmet| unmet.message.clone()).collect()
        })?;
        self.section("What was played", &words::outline(report), MAX_LINES, |lines| lines.to_vec())?;
        let (soft, mistakes): (Vec<&GradedNote>, Vec<_>) = report
            .notes
            .iter()
            .filter(|note| note.op.is_mistake())
            .partition(|note| note.too_soft && !self.all);
        let paint = self.paint;
        self.section("Mistakes", &mistakes, MAX_MISTAKES, |notes| mistake_lines(notes, report, paint))?;
        if !soft.is_empty() {
            let count = counted(soft.len(), "missed note");
            writeln!(self.out, "\n{count} in very quiet playing (--all lists them)")?;
        }
        let patterns = report.patterns.iter().map(|pattern| pattern.message.clone());
        let again: Vec<String> = patterns.chain(report.habits.iter().map(manner::habit)).collect();
        self.section("Again and again", &again, MAX_LINES, |lines| lines.to_vec())?;
        self.section("Intonation", &report.tuning_faults, MAX_LINES, |faults| {
            faults.iter().map(heard::tuning_fault).collect()
        })?;
        let doubtful: Vec<&GradedNote> = report.notes.iter().filter(|note| note.doubtful).collect();
        let by_bar: Vec<_> = doubtful.chunk_by(|a, b| (a.number(), a.pass) == (b.number(), b.pass)).collect();
        self.section("Doubtful, so listen for yourself", &by_bar, MAX_LINES, |bars| {
            columns(bars.iter().map(|notes| doubtful_in_bar(notes)))
        })?;
        self.time_spent()?;
        let stops: Vec<_> = report.events.iter().filter(|event| !event.drill).collect();
        self.section("Stops", &stops, MAX_LINES, |events| {
            columns(
                events.iter().map(|event| (format!("at {}", words::clock(event.time)), words::event(event))),
            )
        })?;
        self.section("Rhythm", &report.timing, MAX_LINES, |faults| {
            columns(faults.iter().map(|fault| {
                (
                    words::place(fault.number(), fault.pass, fault.beat),
                    format!("{} {}", words::timing_kind(fault), words::timing_detail(fault)),
                )
            }))
        })?;
        self.touch()?;
        let habits = report.habits.iter().map(|habit| ("throughout".to_owned(), habit.message.clone()));
        let places = report
            .practise
            .iter()
            .map(|advice| (advice.number().through(advice.last()), advice.message.clone()));
        let unmet = report
            .unmet
            .iter()
            .filter_map(words::towards)
            .map(|advice| ("first".to_owned(), advice.to_owned()));
        let advice: Vec<_> = unmet.chain(habits.take(MAX_HABITS)).chain(places).collect();
        self.section("Practise next", &advice, MAX_LINES, |advice| columns(advice.iter().cloned()))
    }

    fn touch(&mut self) -> io::Result<()> {
        let (dynamics, articulation): (Vec<_>, Vec<_>) =
            self.report.touch.iter().partition(|fault| fault.kind.is_dynamics());
        for (heading, faults) in [("Dynamics", dynamics), ("Articulation", articulation)] {
            self.section(heading, &faults, MAX_TOUCH, |faults| {
                columns(faults.iter().map(|fault| (manner::touch_place(fault), fault.message.clone())))
            })?;
        }
        Ok(())
    }

    fn time_spent(&mut self) -> io::Result<()> {
        let practised = time_spent::practised(self.report);
        let summary = time_spent::summary(self.report, &practised);
        self.section("Where the time went", &practised, MAX_LINES, |passages| {
            let rows = passages.iter().map(|passage| {
                let (time, outcome) = (words::clock(passage.seconds), time_spent::outcome(passage));
                (
                    passage.number().through(passage.last()),
                    format!("{:>3} tries {time:>6}  {outcome}", passage.tries),
                )
            });
            [summary.clone()].into_iter().chain(columns(rows)).collect()
        })
    }

    fn figures(&mut self) -> io::Result<()> {
        let (report, figures) = (self.report, &self.report.figures);
        let share = |(name, figure, remark): (_, Option<f64>, _)| {
            (name, figure.map_or("-".to_owned(), words::percent), remark)
        };
        let marks = [
            ("Accuracy", Some(figures.accuracy), words::verdict(report)),
            ("Rhythm", figures.rhythm, words::tempo(report)),
            ("Fluency", Some(figures.fluency), words::stops(report)),
            ("Overall", Some(figures.overall), String::new()),
        ];
        let rating =
            figures.rating.map(|rating| ("Rating", manner::rating(rating), manner::RATING_REMARK.to_owned()));
        self.rows(&marks.map(share).into_iter().chain(rating).collect::<Vec<_>>())?;
        // These stand apart, as they are no part of the overall mark.
        let intonation =
            figures.intonation.map(|figure| ("Intonation", Some(figure), heard::intonation(report)));
        let others: Vec<_> = intonation.into_iter().chain(manner::touch_figures(report)).map(share).collect();
        if !others.is_empty() {
            writeln!(self.out)?;
        }
        self.rows(&others)
    }

    /// Each a name, a figure and a remark.
    fn rows(&mut self, rows: &[(&str, String, String)]) -> io::Result<()> {
        let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
        for (name, figure, remark) in rows {
            let line = format!("{name:<width$} {figure:>5}");
            let line = if *name == "Accuracy" { self.paint.with(Ink::Strong, line) } else { line };
            writeln!(self.out, "{}", format!("{line}  {remark}").trim_end())?;
        }
        Ok(())
    }

    fn counts(&mut self, counts: &Counts) -> io::Result<()> {
        let always = [
            (counts.matches, "correct", "matches"),
            (counts.replacements, "wrong", "replacements"),
            (counts.deletions, "missed", "deletions"),
            (counts.insertions, "extra", "insertions"),
        ];
        let if_any = [
            (counts.doubtful, "doubtful", "the sound does not settle them; counted as correct"),
            (counts.unplayed, "not played", "left out altogether"),
            (counts.retries, "retried", "played again later, not graded"),
            (counts.ornaments, "in ornaments", "not graded"),
            (counts.unassigned, "not assigned", "not graded"),
        ];
        writeln!(self.out)?;
        for (count, word, gloss) in always.into_iter().chain(if_any.into_iter().filter(|row| row.0 > 0)) {
            writeln!(self.out, "{count:>6} {word} {}", self.paint.with(Ink::Faint, format!("({gloss})")))?;
        }
        Ok(())
    }

    fn section<T>(
        &mut self,
        heading: &str,
        items: &[T],
        most: usize,
        lines: impl Fn(&[T]) -> Vec<String>,
    ) -> io::Result<()> {
        if items.is_empty() {
            return Ok(());
        }
        // Saying "and 1 more" would take as much room as showing it.
        let shown = if self.all || items.len() <= most + 1 { items.len() } else { most };
        writeln!(self.out, "\n{}", self.paint.with(Ink::Strong, heading))?;
        lines(&items[..shown]).iter().try_for_each(|line| writeln!(self.out, "  {line}"))?;
        if shown < items.len() {
            writeln!(
                self.out,
                "  {}",
                self.paint.with(Ink::Faint, format!("and {} more (--all shows them)", items.len() - shown))
            )?;
        }
        Ok(())
    }
}

fn columns(rows: impl Iterator<Item = (String, String)>) -> Vec<String> {
    let rows: Vec<_> = rows.collect();
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
    rows.iter().map(|(first, rest)| format!("{}  {rest}", padded(first, width))).collect()
}

/// The bar, and its doubtful notes.
fn doubtful_in_bar(notes: &[&GradedNote]) -> (String, String) {
    const MAX_NAMED: usize = 4;
    let named = notes.iter().take(MAX_NAMED).filter_map(|note| {
        Some(format!("{} on beat {}", note.expected.as_ref()?.name, words::short_number(note.beat)))
    });
    let more = (notes.len() > MAX_NAMED).then(|| format!("and {} more", notes.len() - MAX_NAMED));
    (words::bar(notes[0].number(), notes[0].pass), named.chain(more).collect::<Vec<_>>().join(", "))
}

fn mistake_lines(notes: &[&GradedNote], report: &Report, paint: Paint) -> Vec<String> {
    let width = notes.iter().map(|note| words::op(note.op).len()).max().unwrap_or(0);
    columns(notes.iter().map(|note| {
        let ink = match note.op {
            Op::Replacement => Ink::Wrong,
            Op::Deletion => Ink::Missed,
            _ => Ink::Extra,
        };
        let kind = paint.with(ink, padded(words::op(note.op), width));
        (words::note_place(note), format!("{kind}  {}", words::note_detail(note, report)))
    }))
}
