//! Chords and silences as note values and rests, tied so that the beats show.

use std::ops::Range;

use super::chord::{Chord, Voice};
use super::measures::{Measure, Measures};
use super::tree::{QUARTER, Span, Ticks, Tuplet, Value};

/// Heads and rests in a whole score, far above any real one.
pub(super) const MAX_SIGNS: usize = 300_000;

/// The upper and the lower voice of one staff in one bar. A silent voice has no signs, unless both are.
pub(super) type StaffBar<'a> = [Vec<Sign<'a>>; 2];

#[derive(Debug, Clone, Copy)]
pub(super) enum Content<'a> {
    Chord(&'a Chord),
    Rest,
    BarRest,
    /// A silence that needs no rest, as the other voice fills the bar.
    Space,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Beam {
    Begin,
    Continue,
    End,
    ForwardHook,
    BackwardHook,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Clef {
    Treble,
    Bass,
    Alto,
    /// With an 8 below, for a guitar and a bass.
    LowTreble,
    LowBass,
    Percussion,
}

/// A clef, and the octaves by which a line over or under the staff moves its notes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Register {
    pub clef: Clef,
    pub octaves: i8,
}

/// One stem or one rest.
#[derive(Debug, Clone)]
pub(super) struct Sign<'a> {
    pub content: Content<'a>,
    pub time: Range<Ticks>,
    pub value: Value,
    pub tuplet: Option<Tuplet>,
    /// From the outermost.
    pub beams: Vec<Beam>,
    /// What holds from here on. Set on the first sign of each bar, and wherever it may change.
    pub register: Option<Register>,
}

impl<'a> Sign<'a> {
    fn new(content: Content<'a>, time: Range<Ticks>, value: Value, tuplet: Option<Tuplet>) -> Self {
        Self { content, time, value, tuplet, beams: Vec::new(), register: None }
    }

    pub fn chord(&self) -> Option<&'a Chord> {
        if let Content::Chord(chord) = self.content { Some(chord) } else { None }
    }

    pub fn length(&self) -> Ticks {
        self.time.end - self.time.start
    }

    /// Whether it is tied from the sign before.
    pub fn is_held_over(&self) -> bool {
        self.chord().is_some_and(|chord| chord.start < self.time.start)
    }
}

/// Whether one value may stand for `time`, which runs over more than one part of `span`.
fn reads_well(span: Span, time: &Range<Ticks>, value: Value, is_rest: bool) -> bool {
    let (from, to) = (time.start - span.start, time.end - span.start);
    let in_twelfths = |offset: Ticks| (12 * offset % span.length == 0).then_some(12 * offset / span.length);
    let is_plain = Value::of(span.written).is_some_and(|whole| whole.dots == 0);
    let is_in_three = span.parts().count() == 3;
    match (in_twelfths(from), in_twelfths(to)) {
        (Some(0), Some(12)) => {
            value.dots < 2
                && (!is_rest || value.dots == 0 || span.unit < QUARTER || span.written > 3 * QUARTER)
        }
        (Some(0), Some(9)) | (Some(3), Some(12)) if is_plain => {
            !is_rest || span.written <= QUARTER && from == 0
        }
        (Some(0), Some(8)) if is_in_three => !is_rest || span.written < 3 * QUARTER,
        _ if is_rest => false,
        (Some(3), Some(9)) => is_plain,
        (Some(0), None) if is_plain => value.dots == 2 && span.written <= 2 * QUARTER,
        (Some(4), Some(10 | 12)) | (Some(0 | 2), Some(6)) | (Some(6), Some(10)) => is_in_three,
        // Five and seven fall into unequal parts.
        (Some(0), _) => !is_plain && !is_in_three && span.written / span.unit % 2 == 1 && value.dots == 0,
        _ => false,
    }
}

struct Writer<'a> {
    signs: Vec<Sign<'a>>,
}

impl<'a> Writer<'a> {
    /// Writes `time`, which lies in `span` and has no tuplet's edge within it.
    fn write(&mut self, content: Content<'a>, time: Range<Ticks>, span: Span, tuplet: Option<Tuplet>) {
        if let Some(part) = span.parts().find(|part| part.start <= time.start && time.end <= part.end()) {
            return self.write(content, time, part, tuplet);
        }
        let is_rest = !matches!(content, Content::Chord(_));
        let value = Value::of(span.written_length(time.end - time.start));
        let edges = span.parts().map(|part| part.end()).filter(|&edge| time.start < edge && edge < time.end);
        let cut = if time.start == span.start { edges.max() } else { edges.min() };
        match (value.filter(|&value| cut.is_none() || reads_well(span, &time, value, is_rest)), cut) {
            (Some(value), _) => self.signs.push(Sign::new(content, time, value, tuplet)),
            (None, Some(cut)) => {
                self.write(content, time.start..cut, span, tuplet);
                self.write(content, cut..time.end, span, tuplet);
            }
            (None, None) => {}
        }
    }

    fn fill(&mut self, content: Content<'a>, mut time: Range<Ticks>, line: &Voice, measure: &Measure) {
        while !time.is_empty() {
            let next = line.tuplets_from(time.start).first();
            let (end, tuplet) = match next {
                Some(&tuplet) if tuplet.start <= time.start => (tuplet.end(), Some(tuplet)),
                _ => (next.map_or(time.end, |tuplet| tuplet.start), None),
            };
            let (end, span) = (end.min(time.end), tuplet.map_or(measure.full, |tuplet| tuplet.span()));
            match tuplet.filter(|tuplet| tuplet.length > end - time.start) {
                Some(_) => self.write(content, time.start..end, span, tuplet),
                None => self.write(content, time.start..end, measure.full, None),
            }
            time.start = end;
        }
    }
}

fn voice<'a>(line: &'a Voice, measure: &Measure) -> Vec<Sign<'a>> {
    let chords = &line.chords[line.chords.partition_point(|chord| chord.end <= measure.start)..];
    let (mut writer, mut now) = (Writer { signs: Vec::new() }, measure.start);
    for chord in chords.iter().take_while(|chord| chord.start < measure.end) {
        let time = chord.start.max(now)..chord.end.min(measure.end);
        writer.fill(Content::Rest, now..time.start, line, measure);
        now = time.end;
        writer.fill(Content::Chord(chord), time, line, measure);
    }
    if !writer.signs.is_empty() {
        writer.fill(Content::Rest, now..measure.end, line, measure);
    }
    name_sextuplets(&mut writer.signs);
    writer.signs
}

/// A triplet whose notes are nearly all halved is a sextuplet.
fn name_sextuplets(signs: &mut [Sign]) {
    for group in signs.chunk_by_mut(|a, b| a.tuplet == b.tuplet) {
        let Some(tuplet) = group[0].tuplet.filter(|tuplet| tuplet.count == 3) else { continue };
        if group.iter().filter(|sign| 2 * sign.value.plain <= tuplet.unit()).count() >= 4 {
            group.iter_mut().for_each(|sign| sign.tuplet = Some(Tuplet { count: 6, normal: 4, ..tuplet }));
        }
    }
}

/// Of two voices, the sparser keeps only the rests that lead to a note within its beat.
fn hide_rests(voices: &mut StaffBar, measure: &Measure) {
    let sounding =
        |signs: &[Sign]| signs.iter().filter(|sign| sign.chord().is_some()).map(Sign::length).sum::<Ticks>();
    let sparser = &mut voices[usize::from(sounding(&voices[1]) <= sounding(&voices[0]))];
    let beat = |sign: &Sign| {
        sign.tuplet
            .map_or(measure.beat_at(sign.time.start).start, |tuplet| measure.beat_at(tuplet.start).start)
    };
    let mut next_beat = None;
    for sign in sparser.iter_mut().rev() {
        if sign.chord().is_some() {
            next_beat = Some(beat(sign));
        } else if sign.tuplet.is_none() && next_beat != Some(beat(sign)) {
            sign.content = Content::Space;
        }
    }
}

/// Every bar of a staff, or `None` if that takes more signs than are left in `budget`.
pub(super) fn write<'a>(
    lines: &'a [Voice; 2],
    measures: &Measures,
    budget: &mut usize,
) -> Option<Vec<StaffBar<'a>>> {
    let bars = measures.iter().map(|measure| {
        let mut voices = [voice(&lines[0], measure), voice(&lines[1], measure)];
        match voices.each_ref().map(Vec::is_empty) {
            [false, false] => hide_rests(&mut voices, measure),
            [true, true] => voices[0] = silence(measure),
            _ => {}
        }
        let heads = |sign: &Sign| sign.chord().map_or(1, |chord| chord.notes.len());
        *budget = budget.checked_sub(voices.iter().flatten().map(heads).sum())?;
        Some(voices)
    });
    bars.collect()
}

fn silence<'a>(measure: &Measure) -> Vec<Sign<'a>> {
    let (mut writer, time) = (Writer { signs: Vec::new() }, measure.start..measure.end);
    if measure.is_short() {
        writer.write(Content::Rest, time, measure.full, None);
    } else {
        writer.signs.push(Sign::new(Content::BarRest, time, Value { plain: 4 * QUARTER, dots: 0 }, None));
    }
    writer.signs
}
