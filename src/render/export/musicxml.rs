//! The user's own score, with coloured notes and short remarks spliced into its text.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::{Error, ErrorKind};
use crate::grade::{GradedNote, Report};
use crate::music::notation::directions::SpanKind;
use crate::music::notation::events::HeadId;
use crate::music::notation::{Moment, SAME_TIME, Side};
use crate::render::score::Sheet;
use crate::render::score::look::{Look, hex};
use crate::render::score::marked::Marked;
use crate::render::words::with_pass;
use crate::rules::Op;

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
const SIGNATURE: &str = "<!-- Marked by notegrade. -->";

/// The piece as MusicXML in UTF-8, with the mistakes coloured and named. Nothing else in a MusicXML
/// reference is changed, and a MIDI reference is notated.
///
/// # Errors
/// If the report has no notation, or its MIDI reference was played freely and has no beat.
pub fn musicxml(report: &Report) -> Result<String, Error> {
    let sheet = Sheet::of_report(report).map_err(|reason| {
        let cause = format!("there is no score to export ({})", reason.trim_end_matches('.'));
        Error::new(ErrorKind::Invalid, cause, "grade the take against a MusicXML file")
    })?;
    let (marked, text) = (sheet.marked(report), sheet.text.as_str());
    let declaration = text.strip_prefix("<?xml").and_then(|_| text.find("?>")).map_or(0, |end| end + 2);
    let mut edits = vec![(0..declaration, format!("{PROLOGUE}\n{SIGNATURE}"))];
    edits.extend(remarks(&marked, report).into_iter().map(|(before, remark)| (before..before, remark)));
    edits.extend((0..sheet.sources.len()).flat_map(|head| colouring(&marked, head)));
    edits.sort_by_key(|edit| edit.0.start);
    let (mut out, mut copied) = (String::with_capacity(text.len() + 200 * edits.len()), 0);
    for (range, replacement) in edits {
        out.push_str(&text[copied..range.start]);
        out.push_str(&replacement);
        copied = range.end;
    }
    Ok(out + &text[copied..])
}

/// Whether a file that starts so was written by [`musicxml`].
#[cfg(feature = "cli")]
pub(crate) fn is_exported_score(start: &[u8]) -> bool {
    start.starts_with(format!("{PROLOGUE}\n{SIGNATURE}").as_bytes())
}

/// Some programs read a colour from the `<note>`, and prefer that of its `<notehead>` if it has one.
fn colouring(marked: &Marked, head: HeadId) -> Vec<(Range<usize>, String)> {
    let (look, source) = (marked.look_of(head), marked.sheet.sources[head].clone());
    let note = &marked.sheet.text[source.clone()];
    if look == Look::Plain || look == Look::Unassigned || !note.starts_with("<note") {
        return Vec::new();
    }
    let own_head = ["<notehead>", "<notehead "].iter().find_map(|start| note.find(start));
    let recolour = |start: usize| {
        let tag = &note[start..start + note[start..].find('>').unwrap_or(0)];
        let name = tag.find(|c: char| c.is_whitespace() || c == '/').unwrap_or(tag.len());
        let old = attribute(tag, "color").unwrap_or(name..name);
        (
            source.start + start + old.start..source.start + start + old.end,
            format!(" color=\"{}\"", hex(look.colour())),
        )
    };
    [0].into_iter().chain(own_head).map(recolour).collect()
}

/// Where an attribute is in a start tag, with the space before it.
fn attribute(tag: &str, name: &str) -> Option<Range<usize>> {
    let (start, _) = tag.match_indices(name).find(|(at, _)| {
        tag[..*at].ends_with(|c: char| c.is_ascii_whitespace())
            && tag[at + name.len()..].trim_start().starts_with('=')
    })?;
    let opening = start + tag[start..].find(['"', '\''])?;
    let closing = opening + 1 + tag[opening + 1..].find(&tag[opening..=opening])?;
    Some(start - 1..closing + 1)
}

fn wording(note: &GradedNote, report: &Report) -> Option<String> {
    let played = note.played.as_ref().map(|played| report.played_name(played)).unwrap_or_default();
    let what = match note.op {
        Op::Replacement => format!("played {played}"),
        Op::Insertion => format!("extra {played}"),
        Op::Deletion => format!("missed {}", note.expected.as_ref()?.name),
        _ => return None,
    };
    Some(with_pass(what, note.pass))
}

/// Each `<direction>` to add, with the byte that it goes before.
fn remarks(marked: &Marked, report: &Report) -> Vec<(usize, String)> {
    let score = &marked.score;
    let mut said: Vec<(Moment, usize, Look, String)> = Vec::new();
    for (measure, bar) in score.measures.iter().enumerate() {
        let written = bar.events.iter().flat_map(|&id| {
            score.events[id].heads.clone().map(move |head| (score.events[id].at.offset, head))
        });
        let extra = bar
            .guests
            .iter()
            .map(|guest| (guest.offset, guest.head))
            .filter(|guest| marked.look_of(guest.1) == Look::Extra);
        for (offset, head) in written.chain(extra).filter(|_| !report.is_wrong_piece()) {
            let notes = marked.notes[head].iter().map(|&note| &report.notes[note]);
            let (at, staff) = (Moment { measure, offset }, score.heads[head].staff);
            said.extend(
                notes.filter_map(|note| Some((at, staff, Look::of_note(note), wording(note, report)?))),
            );
        }
        for remark in &bar.remarks {
            let (at, look) = (Moment { measure, offset: remark.offset }, Look::of(remark.ink));
            if matches!(look, Look::Doubtful | Look::Timing | Look::Tuning | Look::Touch | Look::Stop) {
                said.push((at, remark.staff, look, remark.text.clone()));
            }
        }
    }
    said.extend(score.passages.iter().filter_map(|span| match &span.kind {
        SpanKind::Remark { label, ink, .. } => Some((span.from, span.staff, Look::of(*ink), label.clone())),
        _ => None,
    }));
    let mut by_place: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for (at, staff, look, words) in said {
        let all =
            anchor(marked, at, staff).map(|(byte, staff)| by_place.entry((byte, staff, look)).or_default());
        all.filter(|all| !all.contains(&words)).into_iter().for_each(|all| all.push(words.clone()));
    }
    by_place
        .into_iter()
        .map(|((byte, staff, look), words)| (byte, direction(marked, staff, look, &shortened(look, &words))))
        .collect()
}

/// A fumble has many extra notes, and their names would run off the page.
fn shortened(look: Look, remarks: &[String]) -> String {
    if look == Look::Extra && remarks.len() > 2 { "extra notes".to_owned() } else { remarks.join(", ") }
}

/// The start of the chord that sounds at a moment on a staff, or else of the nearest in that bar, and its staff.
fn anchor(marked: &Marked, at: Moment, staff: usize) -> Option<(usize, usize)> {
    let score = &marked.score;
    let chords = score.measures[at.measure].events.iter().filter_map(|&id| {
        let source = marked.sheet.sources[score.events[id].heads.clone()].first()?;
        let is_first_note = !source.is_empty() && !marked.sheet.text[source.clone()].contains("<chord");
        is_first_note.then_some((&score.events[id], source.start))
    });
    let nearest = chords.min_by_key(|(event, _)| {
        let lead = at.offset - event.at.offset;
        (event.staff.abs_diff(staff), lead < -SAME_TIME, (1000.0 * lead.abs()) as i64)
    });
    nearest.map(|(event, byte)| (byte, event.staff))
}

fn direction(marked: &Marked, staff: usize, look: Look, words: &str) -> String {
    let staves = &marked.score.instruments[marked.score.staves[staff].instrument].staves;
    let number = (staves.len() > 1).then(|| format!("<staff>{}</staff>", staff - staves.start + 1));
    format!(
        "<direction placement=\"{}\"><direction-type><words color=\"{}\" font-size=\"8\">{}</words></direction-type>{}</direction>",
        if marked.outside_of(staff) == Side::Above { "above" } else { "below" },
        hex(look.colour()),
        crate::base::text::xml_escaped(words),
        number.unwrap_or_default()
    )
}
