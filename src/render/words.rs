//! How a report's findings are put in words, the same on a terminal and on a page.

use super::heard;
use crate::base::text::{counted, describe_shift};
use crate::grade::{
    Event, EventKind, GradedNote, RepeatChoice, Report, TimingFault, TimingKind, UnplayedPassage,
};
use crate::music::RepeatKind;
use crate::rules::Op;

/// To one decimal place, but never rounded up to 100%.
pub(crate) fn percent(figure: f64) -> String {
    if figure >= 1.0 { "100%".to_owned() } else { format!("{:.1}%", (100.0 * figure).min(99.9)) }
}

/// With at most two decimal places and no trailing zeros.
pub(crate) fn short_number(value: f64) -> String {
    // Adding zero turns a negative zero into a plain one.
    format!("{:.2}", crate::base::stats::rounded(value, 2) + 0.0)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// "1:05".
pub(crate) fn clock(seconds: f64) -> String {
    format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60)
}

/// "1st", "2nd", "11th".
pub(super) fn ordinal(number: u32) -> String {
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

/// "bar 3" or "bars 3-5".
pub(crate) fn bar_range(first: u32, last: u32) -> String {
    if first == last { format!("bar {first}") } else { format!("bars {first}-{last}") }
}

pub(super) fn with_pass(bars: String, pass: Option<u32>) -> String {
    pass.map_or_else(|| bars.clone(), |pass| format!("{bars} ({} time)", ordinal(pass)))
}

/// "bar 3" or "bar 3 (2nd time)".
pub(crate) fn bar(number: u32, pass: Option<u32>) -> String {
    with_pass(bar_range(number, number), pass)
}

pub(crate) fn place(number: u32, pass: Option<u32>, beat: f64) -> String {
    format!("{}, beat {}", bar(number, pass), short_number(beat))
}

/// A note that is not in the piece has no exact beat, so it gets the nearest quarter of its own.
pub(crate) fn note_place(note: &GradedNote) -> String {
    let nearest = ((note.beat * 4.0).round() / 4.0).min(note.beat.floor() + 0.75);
    place(note.bar, note.pass, if note.expected.is_some() { note.beat } else { nearest })
}

pub(crate) fn op(op: Op) -> &'static str {
    match op {
        Op::Match => "correct",
        Op::Replacement => "wrong note",
        Op::Deletion => "missed note",
        Op::Insertion => "extra note",
        Op::Unplayed => "not played",
        Op::Retry => "retry",
        Op::Ornament => "ornament",
        Op::Unassigned => "not assigned",
    }
}

/// "played F#4, expected F4".
pub(crate) fn note_detail(note: &GradedNote, report: &Report) -> String {
    if report.recording.is_some() {
        return heard::note_detail(note, report);
    }
    let is_shifted = report.figures.transposition != 0 && note.played.is_some();
    let shifted = if is_shifted { " (in the written key)" } else { "" };
    let played = note.played.as_ref().map(|played| format!("played {}", played.name));
    let expected = note.expected.as_ref().map(|expected| format!("expected {}{shifted}", expected.name));
    played.into_iter().chain(expected).collect::<Vec<_>>().join(", ")
}

pub(crate) fn timing_kind(fault: &TimingFault) -> &'static str {
    match fault.kind {
        TimingKind::Early => "early",
        TimingKind::Late => "late",
    }
}

pub(crate) fn timing_detail(fault: &TimingFault) -> String {
    let beats = short_number(crate::base::stats::rounded(fault.beats, 1).max(0.1));
    format!("by {beats} {} ({:.2} s)", if beats == "1" { "beat" } else { "beats" }, fault.seconds)
}

pub(super) fn event_kind(kind: EventKind) -> &'static str {
    match kind {
        EventKind::Restart => "restart",
        EventKind::Skip => "skip",
        EventKind::Hesitation => "hesitation",
    }
}

pub(crate) fn event(event: &Event) -> String {
    let (from, to) = (bar(event.bar, event.pass), event.to_bar.unwrap_or(event.bar));
    match event.kind {
        EventKind::Restart if event.drill && to <= event.bar => {
            format!("went over {} again, after a clean run", bar_range(to, event.bar))
        }
        EventKind::Restart if (event.bar, event.pass) == (to, event.to_pass) => {
            format!("restarted at {from}")
        }
        EventKind::Restart => format!("restarted at {}, after reaching {from}", bar(to, event.to_pass)),
        EventKind::Skip => format!("skipped from {from} to {}", bar(to, event.to_pass)),
        EventKind::Hesitation => {
            let before =
                event.beat.filter(|&beat| beat > 1.0).map_or(from, |beat| place(event.bar, event.pass, beat));
            format!("paused {:.1} s before {before}", event.duration.unwrap_or_default())
        }
    }
}

pub(crate) fn unplayed(passage: &UnplayedPassage) -> String {
    let bars = if passage.to_bar < passage.bar || passage.to_pass > passage.pass.or(Some(1)) {
        format!("from {} to {}", bar(passage.bar, passage.pass), bar(passage.to_bar, passage.to_pass))
    } else {
        with_pass(bar_range(passage.bar, passage.to_bar), passage.pass.filter(|&pass| pass > 1))
    };
    match &passage.part {
        Some(part) if passage.throughout => format!("{part} not played"),
        Some(part) => format!("{part} not played in {bars}"),
        None => format!("{bars} not played"),
    }
}

/// "repeat of bars 1-8".
pub(crate) fn repeat(kind: RepeatKind, first: u32, last: u32) -> String {
    let kind = match kind {
        RepeatKind::RepeatSign => "repeat",
        RepeatKind::DaCapo => "da capo",
        RepeatKind::DalSegno => "dal segno",
    };
    format!("{kind} of {}", bar_range(first, last))
}

fn repeat_choice(choice: &RepeatChoice) -> String {
    format!(
        "{} {}",
        repeat(choice.kind, choice.bar, choice.to_bar),
        if choice.taken { "taken" } else { "left out" }
    )
}

/// "bars 1-8, Right hand", unless all of the piece was assigned.
fn assignment(report: &Report) -> Option<String> {
    let bars = report.assigned_bars.iter().map(|&[first, last]| bar_range(first, last));
    let assigned: Vec<String> = bars.chain(report.assigned_parts.iter().cloned()).collect();
    (!assigned.is_empty()).then(|| assigned.join(", "))
}

/// What was played of the piece, and in what form, a line each.
pub(crate) fn outline(report: &Report) -> Vec<String> {
    let shift = report.figures.transposition;
    let shifted = (shift != 0).then(|| match heard::is_sung(report) {
        true => format!("sung {}er than written, which is no mistake", describe_shift(shift)),
        false => format!("played {} and graded shifted", describe_shift(shift)),
    });
    // Whoever plays a passage from inside a repeat has not left the repeat out.
    let is_set = |bar: u32| report.assigned_bars.iter().any(|bars| (bars[0]..=bars[1]).contains(&bar));
    let repeats = report
        .repeats
        .iter()
        .filter(|it| it.taken || report.assigned_bars.is_empty() || is_set(it.bar) && is_set(it.to_bar));
    assignment(report)
        .map(|assigned| format!("assigned: {assigned}"))
        .into_iter()
        .chain(shifted)
        .chain(report.unplayed.iter().map(unplayed))
        .chain(repeats.map(repeat_choice))
        .chain(heard::instrument(report))
        .collect()
}

/// "at 96 quarter notes a minute (written 120)".
pub(crate) fn tempo(report: &Report) -> String {
    let written = report.written_tempo.map(|tempo| format!(" (written {tempo:.0})")).unwrap_or_default();
    report.figures.tempo.map_or("too few notes match to tell".to_owned(), |tempo| {
        format!("at {tempo:.0} quarter notes a minute{written}")
    })
}

/// "no stops", "2 restarts, 1 hesitation".
pub(crate) fn stops(report: &Report) -> String {
    let kinds = [EventKind::Restart, EventKind::Skip, EventKind::Hesitation];
    let counts =
        kinds.map(|kind| (report.events.iter().filter(|event| event.kind == kind).count(), event_kind(kind)));
    let listed: Vec<String> =
        counts.iter().filter(|(count, _)| *count > 0).map(|&(count, name)| counted(count, name)).collect();
    match (listed.is_empty(), report.figures.coverage > 0.0) {
        (true, true) => "no stops".to_owned(),
        (true, false) => "none of the assigned notes were played".to_owned(),
        (false, _) => match report.events.iter().filter(|event| event.drill).count() {
            0 => listed.join(", "),
            drills => format!("{} ({drills} to drill a clean passage)", listed.join(", ")),
        },
    }
}

/// The last part of a path.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The same without its ending.
pub(super) fn file_stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// The piece's title, or else its file's name without the ending.
pub(crate) fn piece(report: &Report) -> &str {
    let stem = file_stem(&report.reference);
    report.title.as_deref().unwrap_or(if stem.is_empty() { "Performance" } else { stem })
}

/// "Ode to Joy: take.mid".
pub(super) fn title(report: &Report) -> String {
    match file_name(&report.performance) {
        "" => piece(report).to_owned(),
        take => format!("{}: {take}", piece(report)),
    }
}

/// "Accuracy 93.6%, rhythm 98.0%, overall 96.2%; left hand not played".
pub(super) fn figures_line(report: &Report) -> String {
    let figures = &report.figures;
    let rhythm = figures.rhythm.map(|rhythm| format!(", rhythm {}", percent(rhythm))).unwrap_or_default();
    let tuning =
        figures.intonation.map(|figure| format!(", intonation {}", percent(figure))).unwrap_or_default();
    let line = format!(
        "Accuracy {}{rhythm}, overall {}{tuning}",
        percent(figures.accuracy),
        percent(figures.overall)
    );
    [line].into_iter().chain(outline(report).into_iter().take(3)).collect::<Vec<_>>().join("; ")
}

/// "95.1% right, 5 mistakes (bars 1-8 only)".
pub(crate) fn headline(report: &Report) -> String {
    let only = assignment(report).map(|assigned| format!(" ({assigned} only)")).unwrap_or_default();
    match (report.figures.counts.unplayed, report.figures.distance) {
        _ if report.is_wrong_piece() => "this does not look like the piece".to_owned(),
        (0, 1..) => format!("{} right, {}{only}", percent(report.figures.accuracy), verdict(report)),
        _ => format!("{}{only}", verdict(report)),
    }
}

/// What the accuracy comes to: "3 mistakes", or how much of the piece was played.
pub(crate) fn verdict(report: &Report) -> String {
    let figures = &report.figures;
    let doubtful = figures.counts.doubtful;
    let verdict = match (figures.counts.unplayed, figures.distance) {
        (0, 0) if doubtful > 0 => "no mistake heard".to_owned(),
        (0, 0) => "every note right".to_owned(),
        (0, distance) => counted(distance, "mistake"),
        _ => format!(
            "{} where played, {} of the piece covered",
            percent(figures.accuracy_where_played),
            percent(figures.coverage)
        ),
    };
    if doubtful == 0 { verdict } else { format!("{verdict}, {} doubtful", counted(doubtful, "note")) }
}
