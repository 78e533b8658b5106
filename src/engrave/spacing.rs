//! A bar's columns, and the least and the natural room between them.
//!
//! This is the spring-and-rod model: each gap is a spring whose length goes with its duration, and
//! whatever must not touch is held apart by a rod, which is the gap's least width.

use std::collections::BTreeMap;

use super::boundary::clef_change;
use super::labels::LabelKind;
use super::plan::Plan;
use super::shapes::{Item, Rect};
use super::stack::Stack;
use super::syllables;
use super::symbols::Symbol;
use crate::music::notation::SAME_TIME;
use crate::music::notation::events::{EventId, HeadId};
use crate::music::notation::signatures::Clef;

/// The natural room after a quarter note. Twice the duration gets 1.4 times the room.
const QUARTER: f64 = 3.5;
/// Between things that are level with each other.
const PADDING: f64 = 0.36;
/// From head to head in one voice.
const LEAST_STEP: f64 = 1.62;
const GRACE_STEP: f64 = 1.2;
const AFTER_BARLINE: f64 = 1.25;
/// Nothing reaches further to the side of its column.
const MAX_REACH: f64 = 24.0;
/// Rows of words are kept apart as if they stood this far from the staff.
const FAR: f64 = 1000.0;

pub(super) struct SpacedBar {
    pub columns: Vec<Column>,
    /// Before each column, and after the last.
    pub gaps: Vec<Gap>,
}

#[derive(Default)]
pub(super) struct Column {
    pub offset: f64,
    /// The notes of its time are here: it is not a clef or a grace note before them.
    pub is_main: bool,
    pub events: Vec<EventId>,
    pub stacks: BTreeMap<usize, Stack>,
}

/// A spring that is never shorter than `least`.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    pub least: f64,
    pub natural: f64,
    /// The room of the grace notes and clefs that come next, which they take out of this gap.
    lent: f64,
}

impl Gap {
    pub fn fixed(width: f64) -> Self {
        Self { least: width, ..Self::default() }
    }

    pub fn width(self, stretch: f64) -> f64 {
        self.least.max(self.natural * stretch - self.lent)
    }
}

/// The stretch at which the gaps add up to `total`, or zero if they exceed it anyway.
pub(super) fn stretch_to(gaps: &[Gap], total: f64) -> f64 {
    let natural: f64 = gaps.iter().map(|gap| gap.natural).sum();
    let lent: f64 = gaps.iter().map(|gap| gap.lent).sum();
    let (mut low, mut high) = (0.0, if natural > 0.0 { (total + lent).max(0.0) / natural } else { 0.0 });
    for _ in 0..24 {
        let middle = (low + high) / 2.0;
        *(if gaps.iter().map(|gap| gap.width(middle)).sum::<f64>() > total { &mut high } else { &mut low }) =
            middle;
    }
    low
}

impl Column {
    /// How far it reaches to the left and to the right.
    pub fn reach(&self) -> (f64, f64) {
        let boxes = self.stacks.values().flat_map(|stack| &stack.boxes);
        boxes.fold((0.0, 0.0), |(left, right), area| (area.left.min(left), area.right.max(right)))
    }

    pub fn centred(&self) -> impl Iterator<Item = (usize, &[Item])> {
        self.stacks
            .iter()
            .map(|(&staff, stack)| (staff, &stack.centred[..]))
            .filter(|rest| !rest.1.is_empty())
    }
}

pub(super) fn space(plan: &mut Plan, measure: usize) -> SpacedBar {
    let mut columns = columns(plan, measure);
    let mut guests = plan.score.measures[measure].guests.clone();
    guests.sort_by(|a, b| a.offset.total_cmp(&b.offset));
    let mut hosted = vec![Vec::new(); columns.len()];
    for guest in guests {
        let grace_of = |column: &Column| column.events.first().and_then(|&id| plan.score.events[id].grace);
        let is_host = |column: &Column| {
            column.offset <= guest.offset + SAME_TIME
                && grace_of(column) == guest.grace
                && column.is_main == guest.grace.is_none()
        };
        hosted[columns.iter().rposition(is_host).unwrap_or(0)].push((guest.offset, guest.head));
    }
    for (index, (column, guests)) in columns.iter_mut().zip(hosted).enumerate() {
        set_column(plan, column, index, &guests);
    }
    reserve_for_chord_symbols(plan, measure, &mut columns);
    let mut gaps = natural_gaps(plan, measure, &columns);
    tuck_in_graces(&columns, &mut gaps);
    keep_apart(&columns, &mut gaps);
    SpacedBar { columns, gaps }
}

/// At one time come first a clef, then grace notes, then the notes.
fn columns(plan: &Plan, measure: usize) -> Vec<Column> {
    enum Occupant {
        Clef(usize, Clef),
        Event(EventId),
        Start,
    }
    let events = &plan.score.events;
    let shown = plan.score.measures[measure].events.iter().filter(|&&id| !events[id].is_hidden);
    let mut occupants: Vec<_> =
        shown.map(|&id| (events[id].at.offset, events[id].rank().1, Occupant::Event(id))).collect();
    occupants.extend(
        plan.score
            .clefs_inside(measure)
            .map(|(offset, staff, clef)| (offset, i32::MIN, Occupant::Clef(staff, clef))),
    );
    occupants.push((0.0, 0, Occupant::Start));
    occupants.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut columns = Vec::new();
    for together in occupants.chunk_by_mut(|a, b| b.0 - a.0 < SAME_TIME) {
        let offset = together[0].0;
        together.sort_by_key(|occupant| occupant.1);
        for occupants in together.chunk_by(|a, b| a.1 == b.1) {
            let mut column = Column { offset, is_main: occupants[0].1 == 0, ..Column::default() };
            for occupant in occupants {
                match occupant.2 {
                    Occupant::Event(id) => column.events.push(id),
                    Occupant::Clef(staff, clef) => {
                        let mut stack = Stack::default();
                        stack.add(clef_change(clef));
                        // Its whole height is kept clear, so that no note seems to belong to the other clef.
                        stack.boxes.push(Rect { top: -8.0, bottom: 12.0, ..stack.boxes[0].grown(0.2, 0.0) });
                        column.stacks.insert(staff, stack);
                    }
                    Occupant::Start => {}
                }
            }
            columns.push(column);
        }
    }
    columns
}

fn set_column(plan: &mut Plan, column: &mut Column, index: usize, guests: &[(f64, HeadId)]) {
    let score = plan.score;
    let mut by_staff: BTreeMap<usize, (Vec<EventId>, Vec<_>)> = BTreeMap::new();
    for &id in &column.events {
        plan.set[id].column = Some(index);
        for staff in score.heads_of(id).iter().map(|head| head.staff).chain([score.events[id].staff]) {
            let events = &mut by_staff.entry(staff).or_default().0;
            events.extend((events.last() != Some(&id)).then_some(id));
        }
    }
    for &(offset, head) in guests {
        by_staff.entry(score.heads[head].staff).or_default().1.push((offset - column.offset, head));
    }
    for (staff, (events, guests)) in by_staff {
        let mut stack = Stack::set(plan, staff, &events, &guests);
        for &id in events.iter().filter(|&&id| score.events[id].staff == staff) {
            let lyrics = score.events[id].lyrics.iter();
            stack.boxes.extend(lyrics.map(|it| syllables::room(it, plan.set[id].centre).moved(0.0, FAR)));
            let has_sign_after =
                |sign: &Symbol| matches!(sign, Symbol::Breath(_) | Symbol::Ornament { is_delayed: true, .. });
            stack
                .boxes
                .extend(plan.symbols[id].iter().any(has_sign_after).then_some(Rect::new(0.0, 0.0, 3.0, 4.0)));
        }
        if !column.is_main {
            // However high a grace note is, it comes after the note before.
            let left = stack.boxes.iter().map(|area| area.left).fold(0.0, f64::min);
            stack.boxes.push(Rect::new(left, -8.0, left + 0.5, 12.0));
        }
        column.stacks.insert(staff, stack);
    }
}

fn reserve_for_chord_symbols(plan: &Plan, measure: usize, columns: &mut [Column]) {
    for symbol in plan.labels[measure].iter().filter(|label| label.kind == LabelKind::ChordSymbol) {
        if let Some(column) =
            columns.iter_mut().rfind(|it| it.is_main && it.offset <= symbol.offset + SAME_TIME)
        {
            let boxes = &mut column.stacks.entry(symbol.staff).or_default().boxes;
            // Several symbols over one note stand in a row.
            let left =
                boxes.iter().filter(|area| area.top == -FAR).map(|area| area.right).fold(0.0, f64::max);
            boxes.push(Rect::new(left, -FAR, left + symbol.width().min(MAX_REACH) + 0.6, 1.0 - FAR));
        }
    }
}

/// Each column gets its share of the room of the shortest note that sounds there.
fn natural_gaps(plan: &Plan, measure: usize, columns: &[Column]) -> Vec<Gap> {
    let length = plan.score.measures[measure].length;
    let mut gaps = vec![Gap::fixed(AFTER_BARLINE)];
    let mut sounding: Vec<(f64, f64)> = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        let step = columns.get(index + 1).map_or(length, |next| next.offset) - column.offset;
        let durations = column.events.iter().map(|&id| plan.score.events[id].duration);
        sounding.retain(|&(end, _)| end > column.offset + SAME_TIME);
        sounding.extend(durations.filter(|&duration| duration > 0.0).map(|it| (column.offset + it, it)));
        let shortest = sounding.iter().map(|note| note.1).reduce(f64::min).unwrap_or(step).max(step);
        let share = if step > 0.0 { step / shortest } else { 0.0 };
        let is_small = column.events.iter().all(|&id| plan.size(id) < 1.0);
        let least = if is_small { 0.75 * LEAST_STEP } else { LEAST_STEP };
        gaps.push(Gap {
            least: least * share,
            natural: QUARTER * shortest.min(8.0).sqrt() * share,
            lent: 0.0,
        });
    }
    if columns.len() == 1 {
        gaps[1].least = 5.0;
    }
    gaps
}

/// Grace notes and clefs reach back over the other staves' notes, and do not hold those up.
fn tuck_in_graces(columns: &[Column], gaps: &mut [Gap]) {
    let mut first = 0;
    for together in columns.split_inclusive(|column| column.is_main) {
        if first > 0 && together.len() > 1 && together[together.len() - 1].is_main {
            let mut own = vec![Gap::fixed(MAX_REACH); together.len() + 1];
            own[1..together.len()].fill(Gap::default());
            keep_apart(together, &mut own);
            gaps[first + 1..first + together.len()].copy_from_slice(&own[1..together.len()]);
            gaps[first].lent = own[1..together.len()].iter().map(|gap| gap.least).sum();
            gaps[first].least -= gaps[first].lent;
        }
        first += together.len();
    }
}

/// Widens the gaps until nothing on a staff touches what came before it, or a bar line.
fn keep_apart(columns: &[Column], gaps: &mut [Gap]) {
    let is_word = |area: Rect| area.top.abs() > FAR / 2.0;
    for index in 0..=columns.len() {
        let own = columns.get(index);
        for earlier in (0..index).rev() {
            let boxes = columns[earlier]
                .stacks
                .iter()
                .flat_map(|(staff, it)| it.boxes.iter().map(move |area| (staff, *area)));
            let needs = boxes.filter_map(|(staff, before)| match own {
                None => Some(before.right + if is_word(before) { 0.0 } else { 0.75 }),
                Some(own) => {
                    let level = own
                        .stacks
                        .get(staff)?
                        .boxes
                        .iter()
                        .filter(|it| it.is_level_with(before.grown(0.0, 0.3)));
                    level.map(|after| before.right - after.left + PADDING).reduce(f64::max)
                }
            });
            let between = &mut gaps[earlier + 1..=index];
            let follows_grace = own.is_some() && earlier + 1 == index && !columns[earlier].is_main;
            let least = if follows_grace { GRACE_STEP } else { f64::MIN };
            if widen(between, needs.fold(least, f64::max)) > MAX_REACH || index - earlier > 64 {
                break;
            }
        }
        let boxes = own.iter().flat_map(|own| own.stacks.values()).flat_map(|stack| &stack.boxes);
        let need = boxes.map(|area| if is_word(*area) { 0.0 } else { 0.7 } - area.left).fold(0.0, f64::max);
        widen(&mut gaps[..=index.min(64)], need);
    }
}

/// Makes the gaps add up to at least `need`, in their natural proportions. Gives their least sum.
fn widen(gaps: &mut [Gap], need: f64) -> f64 {
    let least: f64 = gaps.iter().map(|gap| gap.least).sum();
    if least >= need {
        return least;
    }
    let stretch = if gaps.len() > 1 { stretch_to(gaps, need) } else { 0.0 };
    gaps.iter_mut().for_each(|gap| gap.least = gap.width(stretch));
    let short = need - gaps.iter().map(|gap| gap.least).sum::<f64>();
    gaps.last_mut().into_iter().for_each(|gap| gap.least += short);
    need
}
