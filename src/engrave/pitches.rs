//! Each head's line or space, and its accidental by the rules of the bar.

use foldhash::{HashMap, HashMapExt};

use super::glyphs::Glyph;
use super::symbols;
use crate::music::notation::directions::{Span, SpanKind};
use crate::music::notation::events::{HeadId, HeadShape};
use crate::music::notation::signatures::{ClefSign, key_alteration};
use crate::music::notation::{Guest, Moment, Score};

#[derive(Clone, Copy, Default)]
pub(super) struct Written {
    /// Half spaces below the top line.
    pub position: i32,
    pub accidental: Option<Glyph>,
}

/// The alterations that the bar has shown so far, by staff and step.
type Shown = HashMap<(usize, i32), i8>;

pub(super) fn write(score: &Score, spans: &[Span]) -> Vec<Written> {
    let mut written = vec![Written::default(); score.heads.len()];
    let mut octave_lines: Vec<&Span> =
        spans.iter().filter(|it| matches!(it.kind, SpanKind::Octave(_))).collect();
    let mut shown = Shown::new();
    for (index, measure) in score.measures.iter().enumerate() {
        octave_lines.retain(|line| line.to.measure >= index);
        let lines: Vec<&Span> =
            octave_lines.iter().copied().filter(|line| line.from.measure <= index).collect();
        let own = measure.events.iter().map(|&id| &score.events[id]);
        let own = own.flat_map(|event| event.heads.clone().map(|head| (event.rank(), event.at, head)));
        let guests = measure.guests.iter().map(|&Guest { offset, head, .. }| {
            let at = Moment { measure: index, offset };
            ((at.rank(), 1), at, head)
        });
        let mut heads: Vec<_> = own.chain(guests).collect();
        heads.sort_by_key(|head| head.0);
        shown.clear();
        for (_, at, id) in heads {
            let head = &score.heads[id];
            let clef = score.clef_at(head.staff, at);
            let position = clef.top_step() - head.step + 7 * octaves_at(&lines, head.staff, at);
            let is_drum = clef.sign == ClefSign::Percussion;
            written[id] = Written {
                position: if score.staves[head.staff].has_one_line { 4 } else { position },
                accidental: accidental(score, id, at, &mut shown).filter(|_| !is_drum),
            };
        }
    }
    written
}

fn octaves_at(lines: &[&Span], staff: usize, at: Moment) -> i32 {
    let covers =
        |line: &&&Span| line.staff == staff && (line.from.rank()..line.to.rank()).contains(&at.rank());
    match lines.iter().find(covers).map(|line| &line.kind) {
        Some(&SpanKind::Octave(octaves)) => octaves,
        _ => 0,
    }
}

fn accidental(score: &Score, id: HeadId, at: Moment, shown: &mut Shown) -> Option<Glyph> {
    /// After a tie over the bar line, the next note on that line needs its sign whatever it is.
    const UNSETTLED: i8 = i8::MAX;
    let head = &score.heads[id];
    if matches!(head.shape, HeadShape::None | HeadShape::Slash) {
        return None;
    }
    let by_key = 2 * key_alteration(score.key_in(head.staff, at.measure).fifths, head.step);
    let place = (head.staff, head.step);
    let differs = shown.get(&place).copied().unwrap_or(by_key) != head.alteration;
    let is_held = head.tie_back.is_some() && head.accidental.is_none();
    if head.event.is_some() && differs {
        shown.insert(place, if is_held { UNSETTLED } else { head.alteration });
    }
    (differs && !is_held || head.accidental.is_some()).then(|| symbols::accidental(head.alteration))
}
