//! One event's heads on one staff, with its stem and flag unless it has a beam.

use super::heads;
use super::room::Stack;
use crate::engrave::canvas::Height;
use crate::engrave::glyphs as font;
use crate::engrave::glyphs::Glyph;
use crate::engrave::plan::{CUE_SIZE, Plan, STEM};
use crate::engrave::shapes::{Rect, Role, Shape, point};
use crate::music::notation::Side;
use crate::music::notation::events::{Event, EventId, HeadId, HeadShape, Value};

pub(super) struct SetHead {
    pub id: HeadId,
    pub position: i32,
    pub area: Rect,
    shape: Shape,
    /// What another voice's head must have to be the same one, or none if this one is not drawn.
    likeness: Option<(Value, u8, i8, HeadShape)>,
}

pub(super) struct Chord {
    pub id: EventId,
    pub side: Side,
    pub size: f64,
    /// From the stem's root to its tip.
    pub heads: Vec<SetHead>,
    pub width: f64,
    pub spans_staves: bool,
    leader: Option<EventId>,
    staff: usize,
    left: f64,
    /// From its root to its tip, or about so where a beam decides.
    stem: Option<Rect>,
    flag: Option<Glyph>,
}

impl Chord {
    pub fn new(plan: &Plan, id: EventId, staff: usize) -> Self {
        let (event, side, size) = (&plan.score.events[id], plan.stems[id].side, plan.size(id));
        let own = event.heads.clone().filter(|&head| plan.score.heads[head].staff == staff);
        let mut heads: Vec<SetHead> = own.map(|head| set_head(plan, head, event, size)).collect();
        heads.sort_by_key(|head| head.position * side.sign() as i32);
        let width = heads.iter().map(|head| head.area.width()).fold(0.0, f64::max);
        // Of two heads a step apart, the second stands on the other side of the stem.
        let mut last: Option<i32> = None;
        for head in &mut heads {
            let is_flipped = last.is_some_and(|last| (last - head.position).abs() <= 1);
            last = (!is_flipped).then_some(head.position);
            head.shift(match (side, is_flipped) {
                (Side::Above, false) => width - head.area.width(),
                (Side::Above, true) => width - STEM,
                (Side::Below, false) => 0.0,
                (Side::Below, true) => STEM - head.area.width(),
            });
        }
        let (spans_staves, leader) = (heads.len() < event.heads.len(), plan.stems[id].leader);
        let flag = flag(event.value.flags(), side).filter(|_| event.beam.is_none() && leader.is_none());
        let mut chord =
            Self { id, side, size, heads, width, spans_staves, leader, staff, left: 0.0, stem: None, flag };
        chord.stem = event.has_stem().then(|| chord.plain_stem(event, plan.stems[id].is_voiced));
        if let Some((stem, root)) =
            chord.stem.zip(leader.and_then(|leader| plan.outer_head(leader, side.opposite())))
        {
            let from = side.opposite().outer(stem.top, stem.bottom);
            chord.stem =
                Some(Rect::upright(chord.stem_x(), from, plan.height(root).y + side.sign() * 0.2, STEM));
        }
        chord
    }

    fn stem_x(&self) -> f64 {
        self.left + if self.side == Side::Above { self.width - STEM / 2.0 } else { STEM / 2.0 }
    }

    fn plain_stem(&self, event: &Event, is_voiced: bool) -> Rect {
        let y = |head: Option<&SetHead>| head.map_or(2.0, |head| f64::from(head.position) / 2.0);
        let (root, near, way) = (y(self.heads.first()), y(self.heads.last()), self.side.sign());
        let length = match event.value.flags() {
            _ if event.beam.is_some() => 4.5,
            // A stem that points away from the staff is shortened.
            0 => 3.5 - (0.25 * (way * (near - 2.0) + 1.0)).clamp(0.0, 0.85),
            flags => 3.5 + 0.75 * f64::from((flags - 2).max(0)),
        };
        let for_strokes =
            0.6 * f64::from(event.tremolo_strokes().saturating_sub(u8::from(event.value.flags() == 0)));
        let tip = near + way * self.size * (length + for_strokes);
        let tip = if self.size < 1.0 || is_voiced { tip } else { self.side.outer(tip, 2.0) };
        Rect::upright(self.stem_x(), root + way * 0.17 * self.size, tip, STEM)
    }

    pub fn shift(&mut self, by: f64) {
        self.left += by;
        self.heads.iter_mut().for_each(|head| head.shift(by));
        self.stem = self.stem.map(|stem| stem.moved(by, 0.0));
    }

    /// Whether it would touch another voice's chord if it were moved by `shift`.
    pub fn clashes(&self, shift: f64, other: &Self) -> bool {
        if self.leader == Some(other.id) || other.leader == Some(self.id) {
            return shift != other.left;
        }
        let is_shared = |own: &SetHead, theirs: &SetHead| {
            let is_alike = own.likeness.zip(theirs.likeness).is_none_or(|(own, theirs)| own == theirs);
            shift == other.left && own.position == theirs.position && is_alike && self.side != other.side
        };
        let shares = self.heads.iter().any(|own| other.heads.iter().any(|theirs| is_shared(own, theirs)));
        let core = |head: &SetHead| head.area.grown(-STEM / 2.0 - 0.01, -0.2);
        let heads_meet = self.heads.iter().any(|own| {
            other
                .heads
                .iter()
                .any(|theirs| !is_shared(own, theirs) && core(own).moved(shift, 0.0).meets(core(theirs)))
        });
        let is_struck = |stem: Option<Rect>, heads: &[SetHead], by: f64| {
            let meets = |stem: Rect, head: &SetHead| stem.moved(by, 0.0).meets(head.area.grown(0.15, -0.4));
            stem.is_some_and(|stem| heads.iter().any(|head| meets(stem, head)))
        };
        let stems_meet =
            is_struck(self.stem, &other.heads, shift) || is_struck(other.stem, &self.heads, -shift);
        let flags_meet = |own: &Self, theirs: &Self, by: f64| {
            let flag = own.flag_shape().map(|flag| flag.bounds().moved(by, 0.0));
            flag.is_some_and(|flag| theirs.heads.iter().any(|head| flag.meets(core(head))))
        };
        let stems_meet = stems_meet || flags_meet(self, other, shift) || flags_meet(other, self, -shift);
        heads_meet || stems_meet && !(shares && self.heads.len().min(other.heads.len()) == 1)
    }

    pub fn draw(&self, plan: &mut Plan, stack: &mut Stack) {
        let (score, id) = (plan.score, self.id);
        let event = &score.events[id];
        let shown = self.heads.iter().filter(|head| head.likeness.is_some());
        heads::ledger_lines(shown.clone().map(|it| (it.position, it.area)), self.size)
            .into_iter()
            .for_each(|it| stack.add(it.of(id)));
        let enclosure = |head: &SetHead| score.heads[head.id].enclosure;
        for run in
            self.heads.chunk_by(|a, b| enclosure(a) == enclosure(b) && a.position.abs_diff(b.position) <= 2)
        {
            let area = run.iter().map(|head| head.area).fold(run[0].area, Rect::union);
            enclosure(&run[0]).into_iter().for_each(|kind| stack.add(heads::enclosure(kind, area)));
        }
        shown.for_each(|head| stack.add(heads::item(head.id, &score.heads[head.id], head.shape.clone())));
        for head in &self.heads {
            plan.boxes[head.id] = head.area;
            plan.set[id].right = plan.set[id].right.max(head.area.right);
            // A tie needs some length to be seen.
            stack.boxes.extend(
                score.heads[head.id]
                    .tie_onward
                    .map(|_| Rect { right: head.area.right + 1.1, ..head.area })
                    .filter(|_| event.dots == 0),
            );
        }
        (plan.set[id].centre, plan.set[id].stem_x) = (self.left + self.width / 2.0, self.stem_x());
        let has_tip =
            plan.outer_head(id, self.side).is_some_and(|head| score.heads[head].staff == self.staff);
        match self.stem {
            Some(stem) if self.leader.is_some() => {
                stack.add(Shape::Block(stem).with_role(Role::Stem).of(self.leader.unwrap_or(id)))
            }
            Some(stem) if event.beam.is_none() && has_tip => {
                let tip = self.side.outer(stem.top, stem.bottom);
                plan.set[id].tip = Some(Height { staff: self.staff, y: tip });
                stack.add(Shape::Block(stem).with_role(Role::Stem).of(id));
                self.draw_flag(event, tip, stack);
            }
            stem => stack.boxes.extend(stem),
        }
    }

    fn flag_shape(&self) -> Option<Shape> {
        let (flag, stem) = self.flag.zip(self.stem)?;
        let y = self.side.outer(stem.top, stem.bottom) - self.size * self.side.outer(flag.top, flag.bottom);
        Some(Shape::glyph(flag, point(stem.left, y), self.size))
    }

    fn draw_flag(&self, event: &Event, tip: f64, stack: &mut Stack) {
        let (x, way) = (self.stem_x(), self.side.sign());
        self.flag_shape().into_iter().for_each(|flag| stack.add(flag.solid().of(self.id)));
        if event.is_acciaccatura {
            let ends = [point(x - 0.5, tip - way * 1.6), point(x + 0.85, tip - way * 0.5)];
            stack.add(Shape::stroke(ends, 0.11).thin());
        }
    }
}

impl SetHead {
    fn shift(&mut self, by: f64) {
        self.area = self.area.moved(by, 0.0);
        self.shape.shift(by, 0.0);
    }
}

fn set_head(plan: &Plan, id: HeadId, event: &Event, size: f64) -> SetHead {
    let (head, position) = (&plan.score.heads[id], plan.written[id].position);
    let shape =
        heads::shape(head, event.value, position, if head.is_small { size.min(CUE_SIZE) } else { size });
    let likeness = (event.value.min(Value::QUARTER), event.dots, head.alteration, head.shape);
    SetHead {
        id,
        position,
        area: shape.bounds(),
        shape,
        likeness: (head.shape != HeadShape::None).then_some(likeness),
    }
}

fn flag(count: i8, side: Side) -> Option<Glyph> {
    let (up, down) = match count {
        ..=0 => return None,
        1 => (font::FLAG_8TH_UP, font::FLAG_8TH_DOWN),
        2 => (font::FLAG_16TH_UP, font::FLAG_16TH_DOWN),
        3 => (font::FLAG_32ND_UP, font::FLAG_32ND_DOWN),
        4 => (font::FLAG_64TH_UP, font::FLAG_64TH_DOWN),
        5 => (font::FLAG_128TH_UP, font::FLAG_128TH_DOWN),
        6 => (font::FLAG_256TH_UP, font::FLAG_256TH_DOWN),
        7 => (font::FLAG_512TH_UP, font::FLAG_512TH_DOWN),
        8.. => (font::FLAG_1024TH_UP, font::FLAG_1024TH_DOWN),
    };
    Some(if side == Side::Above { up } else { down })
}
