//! Rests, moved out of the way of other voices.

use super::room::{DOT_STEP, Stack};
use crate::engrave::glyphs as font;
use crate::engrave::glyphs::Glyph;
use crate::engrave::plan::Plan;
use crate::engrave::shapes::{Item, Rect, Shape, bounds_of, point};
use crate::music::notation::events::{Event, EventId, Value};

/// No rest is moved by more spaces.
const MAX_SHIFT: i32 = 12;

fn glyph(value: Value) -> Glyph {
    match value.0 {
        ..=-2 => font::REST_LONGA,
        -1 => font::REST_DOUBLE_WHOLE,
        0 => font::REST_WHOLE,
        1 => font::REST_HALF,
        2 => font::REST_QUARTER,
        3 => font::REST_8TH,
        4 => font::REST_16TH,
        5 => font::REST_32ND,
        6 => font::REST_64TH,
        7 => font::REST_128TH,
        8 => font::REST_256TH,
        9 => font::REST_512TH,
        10.. => font::REST_1024TH,
    }
}

/// The rest so many spaces below its usual place.
fn items(event: &Event, shift: f64, size: f64) -> Vec<Item> {
    let (glyph, y) = (glyph(event.value), shift + if event.value == Value::WHOLE { 1.0 } else { 2.0 });
    let (mut items, right) = (vec![Shape::glyph(glyph, point(0.0, y), size).solid()], glyph.right * size);
    if (Value::WHOLE..=Value::HALF).contains(&event.value) && !(0.0..=4.0).contains(&y) {
        items.push(Shape::Block(Rect::level(-0.35, right + 0.35, y, 0.16)).thin());
    }
    let dot = |count| point(right + 0.35 + f64::from(count) * DOT_STEP, shift + 1.5);
    items.extend((0..event.dots).map(|count| Shape::glyph(font::AUGMENTATION_DOT, dot(count), size).solid()));
    items
}

pub(super) fn set(plan: &mut Plan, rests: &[EventId], stack: &mut Stack) {
    let events = &plan.score.events;
    let look = |id: EventId| (events[id].value, events[id].dots, events[id].fills_measure);
    // Voices that rest together share one rest.
    let is_shared = rests.iter().all(|&id| look(id) == look(rests[0]) && plan.stems[id].obstacle.is_none());
    for (index, &id) in rests.iter().enumerate() {
        let (event, stem, size) = (&events[id], plan.stems[id], plan.size(id));
        plan.set[id].centre = size * glyph(event.value).right / 2.0;
        if is_shared && index > 0 {
            continue;
        }
        let way = stem.side.sign();
        let is_clear = |items: &Vec<Item>| {
            let area = bounds_of(items).grown(0.0, 0.25);
            let inner = stem.side.opposite().outer(area.top, area.bottom);
            let passes_heads = stem.obstacle.is_none_or(|head| way * (inner - f64::from(head) / 2.0) >= 0.5);
            passes_heads
                && stack.is_clear(area)
                && stack.centred.iter().all(|other| !other.bounds().meets(area))
        };
        let least = i32::from(stem.is_voiced && !(is_shared && rests.len() > 1));
        let mut choices = (least..MAX_SHIFT).map(|shift| items(event, way * f64::from(shift), size));
        let items = choices.find(is_clear).unwrap_or_else(|| items(event, way * f64::from(MAX_SHIFT), size));
        if event.fills_measure {
            // Far from the staff, over a voice that is busy all through the bar, it would only puzzle.
            let is_adrift = stem.obstacle.is_some() && (bounds_of(&items).centre().y - 2.0).abs() > 5.0;
            stack.centred.extend(items.into_iter().filter(|_| !is_adrift));
        } else {
            items.into_iter().for_each(|item| stack.add(item));
        }
    }
}
