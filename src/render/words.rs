//! How a report's findings are put in words, the same on a terminal and on a page.

use super::heard;
use crate::base::text::{counted, describe_shift};
use crate::grade::{
    Event, EventKind, GradedNote, RepeatChoice, Report, Shortfall, ShortfallKind, TimingFault, TimingKind,
    UnplayedPassage,
};
use crate::music::{BarNumber, RepeatKind};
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

pub(super) fn with_pass(bars: String, pass: Option<u32>) -> String {
    pass.map_or_else(|| bars.clone(), |pass| format!("{bars} ({} time)", ordinal(pass)))
}

/// "bar 3" or "bar 3 (2nd time)".
pub(crate) fn bar(number: BarNumber, pass: Option<u32>) -> String {
    with_pass(number.to_string(), pass)
}

pub(crate) fn place(number: BarNumber, pass: Option<u32>, beat: f64) -> String {
    format!("{}, beat {}", bar(number, pass), short_number(beat))
}

/// A note that is not in the piece has no exact beat, so it gets the nearest quarter of its own.
pub(crate) fn note_place(note: &GradedNote) -> String {
    let nearest = ((note.beat * 4.0).round() / 4.0).min(note.beat.floor() + 0.75);
    place(note.number(), note.pass, if note.expected.is_some() { note.beat } else { nearest })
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
    let played = note.played.as_ref().map(|played| format!("played {}", report.played_name(played)));
    let expected = note.expected.as_ref().map(|expected| format!("expected {}", expected.name));
    let names = played.into_iter().chain(expected).collect::<Vec<_>>().join(", ");
    if note.played.is_some() { heard::in_written_key(names, report) } else { names }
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
    let (from, to) = (bar(event.number(), event.pass), event.landing());
    match event.kind {
        EventKind::Restart if event.drill && to.bars_until(event.number()).is_some() => {
            format!("went over {} again, after a clean run", to.through(event.number()))
        }
        EventKind::Restart if event.drill => format!("went back to {to}, after a clean run"),
        EventKind::Restart if (event.number(), event.pass) == (to, event.to_pass) => {
            format!("restarted at {from}")
        }
        EventKind::Restart => format!("restarted at {}, after reaching {from}", bar(to, event.to_pass)),
        EventKind::Skip => format!("skipped from {from} to {}", bar(to, event.to_pass)),
        EventKind::Hesitation => {
            let before = event
                .beat
                .filter(|&beat| beat > 1.0)
                .map_or(from, |beat| place(event.number(), event.pass, beat));
            format!("paused {:.1} s before {before}", event.duration.unwrap_or_default())
        }
    }
}

pub(crate) fn unplayed(passage: &UnplayedPassage) -> String {
    let (first, last) = (passage.number(), passage.last());
    let bars = if first.bars_until(last).is_none() || passage.to_pass > passage.pass.or(Some(1)) {
        format!("from {} to {}", bar(first, passage.pass), bar(last, passage.to_pass))
    } else {
        with_pass(first.through(last), passage.pass.filter(|&pass| pass > 1))
    };
    match &passage.part {
        Some(part) if passage.throughout => format!("{part} not played"),
        Some(part) => format!("{part} not played in {bars}"),
        None => format!("{bars} not played"),
    }
}

/// "repeat of bars 1-8".
pub(crate) fn repeat(kind: RepeatKind, first: BarNumber, last: BarNumber) -> String {
    let kind = match kind {
        RepeatKind::RepeatSign => "repeat",
        RepeatKind::DaCapo => "da capo",
        RepeatKind::DalSegno => "dal segno",
    };
    format!("{kind} of {}", first.through(last))
}

fn repeat_choice(choice: &RepeatChoice) -> String {
    format!(
        "{} {}",
        repeat(choice.kind, choice.number(), choice.last()),
        if choice.taken { "taken" } else { "left out" }
    )
}

/// "bars 1-8, Right hand", unless all of the piece was assigned.
fn assignment(report: &Report) -> Option<String> {
    let number = |bar| BarNumber::new(report.assigned_movement, bar);
    let bars = report.assigned_bars.iter().map(|&[first, last]| number(first).through(number(last)));
    let whole = report.assigned_movement.filter(|_| report.assigned_bars.is_empty());
    let assigned: Vec<String> = bars
        .chain(whole.map(|movement| format!("movement {movement}")))
        .chain(report.assigned_parts.iter().cloned())
        .collect();
    (!assigned.is_empty()).then(|| assigned.join(", "))
}

/// What was played of the piece, and in what form, a line each.
pub(crate) fn outline(report: &Report) -> Vec<String> {
    let shift = report.figures.transposition;
    let is_other_key = report.unmet.iter().any(|unmet| unmet.kind == ShortfallKind::Key);
    let shifted = (shift != 0).then(|| match heard::is_sung(report) {
        _ if is_other_key => "the notes were graded in the key that they were in".to_owned(),
        true => format!("sung {}er than written, which is no mistake", describe_shift(shift)),
        false => format!("played {} and graded shifted", describe_shift(shift)),
    });
    // Whoever plays a passage from inside a repeat has not left the repeat out.
    let repeats = report
        .repeats
        .iter()
        .filter(|it| it.taken || report.is_assigned(it.number()) && report.is_assigned(it.last()));
    assignment(report)
        .map(|assigned| format!("assigned: {assigned}"))
        .into_iter()
        .chain(shifted)
        .chain(report.unplayed.iter().map(unplayed))
        .chain(repeats.map(repeat_choice))
        .chain(drills(report))
        .chain(heard::instrument(report))
        .collect()
}

/// Each passage that was drilled, with how often.
fn drills(report: &Report) -> Vec<String> {
    let mut drills: Vec<(String, usize)> = Vec::new();
    for words in report.events.iter().filter(|event| event.drill).map(event) {
        match drills.iter_mut().find(|drill| drill.0 == words) {
            Some(drill) => drill.1 += 1,
            None => drills.push((words, 1)),
        }
    }
    let line = |(words, times)| if times == 1 { words } else { format!("{words} ({times} times)") };
    drills.into_iter().map(line).collect()
}

/// "at 96 quarter notes a minute (written 120)".
pub(crate) fn tempo(report: &Report) -> String {
    let named = |name: &str, tempo: Option<f64>| tempo.map(|tempo| format!(" ({name} {tempo:.0})"));
    let beside =
        named("set", report.target_tempo).or(named("written", report.written_tempo)).unwrap_or_default();
    report.figures.tempo.map_or("too few notes to tell".to_owned(), |tempo| {
        format!("at {tempo:.0} quarter notes a minute{beside}")
    })
}

/// "no stops", "2 restarts, 1 hesitation".
pub(crate) fn stops(report: &Report) -> String {
    let count = |kind| report.events.iter().filter(|event| event.kind == kind && !event.drill).count();
    let kinds = [EventKind::Restart, EventKind::Skip, EventKind::Hesitation].into_iter();
    let listed: Vec<String> =
        kinds.filter(|&kind| count(kind) > 0).map(|kind| counted(count(kind), event_kind(kind))).collect();
    let drills = report.events.iter().filter(|event| event.drill).count();
    let stops = if listed.is_empty() { "no stops".to_owned() } else { listed.join(", ") };
    match drills {
        _ if listed.is_empty() && report.figures.fluency == 0.0 => {
            "none of the assigned notes were played".to_owned()
        }
        0 => stops,
        _ => {
            let link = if listed.is_empty() { "apart from" } else { "as well as" };
            format!("{stops}, {link} {} to drill a clean passage", counted(drills, "restart"))
        }
    }
}

/// How to meet what was set. A miscounted rest has its place among the bars to practise.
pub(crate) fn towards(unmet: &Shortfall) -> Option<&'static str> {
    Some(match unmet.kind {
        ShortfallKind::Tempo if unmet.by < Some(1.0) => "work up to the tempo that was set, with a metronome",
        ShortfallKind::Tempo => "hold back to the tempo that was set, with a metronome",
        ShortfallKind::Key => "find the written first note, and start from that",
        ShortfallKind::OtherPart => "play the hand or part that was set",
        ShortfallKind::OtherBars => "play the bars that were set",
        ShortfallKind::Rest => return None,
    })
}

/// What to say of a take in which no place and no habit can be named for practice.
pub(super) fn general_advice(report: &Report) -> &'static str {
    /// Below these, a listener notices, though no one note stands out.
    const STEADY: f64 = 0.95;
    const IN_TUNE: f64 = 0.9;
    let figures = &report.figures;
    match () {
        () if figures.counts.matches == 0 => "None of what was set was played, so start with that.",
        () if figures.counts.unplayed > 0 => {
            "The notes that you played were right. Now add what was left out."
        }
        () if report.events.iter().any(|event| !event.drill) => "Record it once more, straight through.",
        () if figures.rhythm.is_some_and(|rhythm| rhythm < STEADY) => {
            "The rhythm is a little uneven throughout. Try it with a metronome."
        }
        () if figures.intonation.is_some_and(|intonation| intonation < IN_TUNE) => {
            "The tuning is a little unsure throughout. Try it slowly, and listen to each note."
        }
        () if figures.counts.doubtful > 0 => {
            "No mistake was heard. Listen to the doubtful notes for yourself."
        }
        () => "Nothing needs fixing in what you played.",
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
    let unmet = report.unmet.iter().map(|unmet| unmet.message.clone());
    [line].into_iter().chain(unmet.chain(outline(report)).take(3)).collect::<Vec<_>>().join("; ")
}

/// "95.1% right, 5 mistakes (bars 1-8 only)".
pub(crate) fn headline(report: &Report) -> String {
    let only = assignment(report).map(|assigned| format!(" ({assigned} only)")).unwrap_or_default();
    let headline = match (report.figures.counts.unplayed, report.figures.distance) {
        _ if report.is_wrong_piece() => "this does not look like the piece".to_owned(),
        (0, 1..) => format!("{} right, {}{only}", percent(report.figures.accuracy), verdict(report)),
        _ => format!("{}{only}", verdict(report)),
    };
    let is_otherwise_done = report.figures.counts.unplayed == 0;
    if is_otherwise_done && !report.unmet.is_empty() {
        format!("{headline}, but not as it was set")
    } else {
        headline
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
        _ if figures.coverage == 0.0 => "none of what was set was played".to_owned(),
        _ => format!(
            "{} where played, {} of the piece covered",
            percent(figures.accuracy_where_played),
            percent(figures.coverage)
        ),
    };
    if doubtful == 0 { verdict } else { format!("{verdict}, {} doubtful", counted(doubtful, "note")) }
}
