//! Heads that are not part of the music, set after what is written.

use super::room::Stack;
use super::{accidentals, heads};
use crate::engrave::plan::{CUE_SIZE, Plan};
use crate::engrave::shapes::{Role, bounds_of};
use crate::music::notation::SAME_TIME;
use crate::music::notation::events::{HeadId, Value};

const GAP: f64 = 0.5;

/// `guests` are in order of their offsets from the column.
pub(super) fn set(plan: &mut Plan, guests: &[(f64, HeadId)], stack: &mut Stack) {
    let written = stack.items.iter().filter(|item| matches!(item.role, Role::Head(_)));
    let mut left = written.map(|head| head.bounds().right + GAP).fold(0.0, f64::max);
    for together in guests.chunk_by(|a, b| b.0 - a.0 < SAME_TIME) {
        left = if together[0].0 > SAME_TIME { left.max(1.6) } else { left };
        let mut right = left;
        for &(_, id) in together {
            let (head, position) = (&plan.score.heads[id], plan.written[id].position);
            let size = if head.is_small { CUE_SIZE } else { 1.0 };
            let shape = heads::shape(head, Value::QUARTER, position, size);
            let area = shape.bounds();
            let mut items = vec![heads::item(id, head, shape)];
            items.extend(accidentals::items(plan, id, -0.15, 0.85 * size));
            let reach = bounds_of(&items);
            let mut shift = left - reach.left;
            shift += stack.clearance(reach.moved(shift, 0.0).grown(GAP / 2.0, -0.15), 1.0);
            let ledgers = heads::ledger_lines([(position, area)].into_iter(), 0.7 * size);
            let ledgers = ledgers.into_iter().map(|line| line.inked(head.ink));
            ledgers.chain(items).for_each(|item| stack.add(item.moved(shift, 0.0)));
            plan.boxes[id] = area.moved(shift, 0.0);
            right = right.max(area.right + shift + GAP);
        }
        left = right;
    }
}
