//! What one staff has at one time: heads, stems, accidentals, dots and rests, set clear of each other.

mod accidentals;
mod chord;
mod guests;
pub(super) mod heads;
mod rests;
mod room;

use super::plan::Plan;
use super::shapes::{Rect, Shape, point};
use crate::engrave::glyphs as font;
use crate::music::notation::Side;
use crate::music::notation::events::{EventId, HeadId, HeadShape};
use chord::Chord;
use room::DOT_STEP;
pub(super) use room::Stack;

/// No staff has more voices at once; any more are set on top of each other.
const MAX_VOICES: usize = 8;

impl Stack {
    /// Sets the `events` that have a head or a rest on `staff`, and after them the guests with their offsets.
    pub fn set(plan: &mut Plan, staff: usize, events: &[EventId], guests: &[(f64, HeadId)]) -> Self {
        let (mut stack, score) = (Self::default(), plan.score);
        let (rests, notes): (Vec<EventId>, Vec<EventId>) =
            events.iter().partition(|&&id| score.events[id].is_rest());
        let chords = side_by_side(notes.iter().map(|&id| Chord::new(plan, id, staff)).collect());
        chords.iter().for_each(|chord| chord.draw(plan, &mut stack));
        stack.add_dots(plan, &chords);
        accidentals::set(plan, &chords, &mut stack);
        stack.add_roll(plan, &chords);
        rests::set(plan, &rests, &mut stack);
        guests::set(plan, guests, &mut stack);
        stack
    }

    /// Dots stand in one column after all the heads, each in a space of its own.
    fn add_dots(&mut self, plan: &mut Plan, chords: &[Chord]) {
        let right =
            chords.iter().flat_map(|chord| &chord.heads).map(|head| head.area.right).fold(0.0, f64::max);
        let mut taken: Vec<i32> = Vec::new();
        for chord in chords.iter().filter(|chord| plan.score.events[chord.id].dots > 0) {
            let goes_down = plan.stems[chord.id].is_voiced && chord.side == Side::Below;
            let shown = chord.heads.iter().filter(|head| plan.score.heads[head.id].shape != HeadShape::None);
            let mut positions: Vec<i32> = shown.map(|head| head.position).collect();
            // Heads in spaces have first claim on them.
            positions.sort_by_key(|position| (position % 2 == 0, *position));
            let (first, way) = (taken.len(), if goes_down { 1 } else { -1 });
            for position in positions {
                let choices = if position % 2 == 0 { [way, -way] } else { [0, 0] };
                let free = choices.into_iter().map(|step| position + step).find(|row| !taken.contains(row));
                taken.extend(free);
            }
            let (dots, size) = (plan.score.events[chord.id].dots, chord.size);
            let dot = |row: i32| {
                Shape::glyph(font::AUGMENTATION_DOT, point(right + 0.4 * size, f64::from(row) / 2.0), size)
            };
            let shifts =
                taken[first..].iter().map(|&row| self.clearance(dot(row).bounds().grown(0.15, 0.0), 1.0));
            let shift = shifts.fold(0.0, f64::max);
            for (&row, count) in
                taken[first..].iter().flat_map(|row| (0..dots).map(move |count| (row, count)))
            {
                let dot =
                    dot(row).solid().of(chord.id).moved(shift + f64::from(count) * DOT_STEP * size, 0.0);
                plan.set[chord.id].right = plan.set[chord.id].right.max(dot.bounds().right);
                self.add(dot);
            }
        }
    }

    /// The wavy line before a chord that is rolled.
    fn add_roll(&mut self, plan: &Plan, chords: &[Chord]) {
        const WAVE: f64 = 0.95;
        let rolled = chords.iter().filter(|chord| plan.score.events[chord.id].is_rolled());
        let owner = rolled.clone().next().map_or(0, |chord| chord.id);
        let Some(heads) = rolled.flat_map(|chord| &chord.heads).map(|head| head.area).reduce(Rect::union)
        else {
            return;
        };
        let reach = heads.grown(0.0, 0.35);
        let left =
            self.boxes.iter().filter(|it| it.is_level_with(reach)).map(|it| it.left).fold(0.0, f64::min);
        let wave = (0..=(reach.height() / WAVE * 8.0) as u32).map(|step| {
            let turns = f64::from(step) / 8.0;
            point(left - 0.6 + 0.19 * (turns * std::f64::consts::TAU).sin(), reach.top + turns * WAVE)
        });
        self.add(Shape::stroke(wave.collect::<Vec<_>>(), 0.17).solid().of(owner));
    }
}

/// Moves each voice's chord to the right until it is clear of those before it.
fn side_by_side(mut chords: Vec<Chord>) -> Vec<Chord> {
    let reach =
        |side| chords.iter().filter(move |it| it.side == side).flat_map(|it| &it.heads).map(|it| it.position);
    // Voices that cross stand head to head, and others stem to stem.
    let is_crossed =
        reach(Side::Above).max().zip(reach(Side::Below).min()).is_some_and(|(low, high)| low > high);
    chords.sort_by_key(|chord| (!chord.spans_staves, (chord.side == Side::Below) != is_crossed));
    for index in 1..chords.len().min(MAX_VOICES) {
        let (earlier, [chord, ..]) = chords.split_at_mut(index) else { break };
        let width = earlier[0].width;
        let shifts = [0.0, 0.45, width - super::plan::STEM, width + 0.1];
        let mut shifts = shifts.into_iter().chain((1..40).map(|step| width + 0.35 * f64::from(step)));
        let shift = shifts.find(|&shift| earlier.iter().all(|other| !chord.clashes(shift, other)));
        chord.shift(shift.unwrap_or(0.0));
    }
    chords
}
