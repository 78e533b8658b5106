//! One system, which is one line of all the staves. It is drawn outwards from its notes, so that each thing
//! clears what is nearer.

mod beams;
mod brackets;
mod directions;
mod hairpins;
mod lyrics;
mod rows;
mod signs;
mod slurs;
mod staves;
mod ties;
mod tuplets;

use foldhash::{HashMap, HashMapExt};

use super::canvas::{Canvas, Height};
use super::frame::{Frame, Location};
use super::plan::{Plan, STEM};
use super::shapes::{Item, MARGIN, Rect, Role, Shape, System, bounds_of};
use super::spacing::SpacedBar;
use crate::engrave::pairing::Link;
use crate::music::notation::directions::Span;
use crate::music::notation::events::EventId;
use crate::music::notation::signs::LinkKind;
use crate::music::notation::{Moment, Score};

/// A system while it is drawn.
struct Drawing<'a> {
    score: &'a Score,
    plan: &'a Plan<'a>,
    frame: &'a Frame,
    canvas: Canvas,
    /// The system's events in order, each with the x of its column.
    events: Vec<(EventId, f64)>,
    /// The links that reach into this system.
    links: Vec<&'a Link>,
    /// The staves that are printed, top first.
    shown: Vec<usize>,
    /// Where the stems under beams end.
    tips: HashMap<EventId, Height>,
    /// Stems from one staff to another, each with its x. They wait until the staves are parted.
    bridges: Vec<(EventId, f64, Height, Height)>,
}

pub(super) fn draw(plan: &Plan, bars: &[SpacedBar], frame: &Frame) -> System {
    let mut system = Drawing::new(plan, bars, frame);
    system.draw_stacks(bars);
    system.draw_beams();
    system.draw_ties();
    system.draw_articulations(false);
    system.draw_tuplets();
    let crossing_slurs = system.draw_slurs();
    system.draw_articulations(true);
    system.draw_outer_signs();
    system.draw_octave_lines();
    system.draw_bar_numbers();
    system.draw_near_directions();
    system.draw_lyrics();
    system.draw_far_directions();
    system.draw_brackets();

    let tops = system.part_staves();
    let mut items = system.shading(&tops);
    items.extend(system.staves(&tops));
    items.extend(system.bridges.iter().map(|&(id, x, from, to)| {
        let stem = Rect::upright(x, tops[from.staff] + from.y, tops[to.staff] + to.y, STEM);
        Shape::Block(stem).with_role(Role::Stem).of(id)
    }));
    items.extend(crossing_slurs.into_iter().filter_map(|slur| system.crossing_slur(slur, &tops)));
    items.extend(system.glissandos(&tops));
    for &staff in &system.shown {
        items.extend(system.canvas.layers[staff].items.drain(..).map(|item| item.moved(0.0, tops[staff])));
    }
    let bars = system.bar_areas(&tops);
    let reach = bars.iter().map(|bar| bar.area).fold(bounds_of(&items).grown(0.2, 1.3), Rect::union);
    System { bounds: reach.union(Rect::new(-MARGIN, 0.0, frame.width + MARGIN / 2.0, 0.0)), items, bars }
}

impl<'a> Drawing<'a> {
    fn new(plan: &'a Plan, bars: &[SpacedBar], frame: &'a Frame) -> Self {
        let score = plan.score;
        let columns = frame
            .bars
            .iter()
            .flat_map(|bar| bars[bar.measure].columns[bar.columns.clone()].iter().zip(&bar.places));
        let events =
            columns.flat_map(|(column, place)| column.events.iter().map(|&id| (id, place.1))).collect();
        let (first, last) = (frame.bars[0].measure, frame.bars[frame.bars.len() - 1].measure);
        let reaches = |link: &&Link| {
            score.events[link.from].at.measure <= last && score.events[link.to].at.measure >= first
        };
        let is_drawn =
            |link: &&Link| plan.set[link.from].column.is_some() && plan.set[link.to].column.is_some();
        let mut system = Self {
            score,
            plan,
            frame,
            canvas: Canvas::new(score.staves.len(), frame.width),
            events,
            links: plan.links.iter().filter(reaches).filter(is_drawn).collect(),
            shown: Vec::new(),
            tips: HashMap::new(),
            bridges: Vec::new(),
        };
        system.shown = system.staves_with_music();
        system
    }

    fn draw_stacks(&mut self, bars: &[SpacedBar]) {
        for (x, boundary) in &self.frame.boundaries {
            boundary
                .items
                .iter()
                .for_each(|(staff, item)| self.canvas.add(*staff, item.clone().moved(*x, 0.0)));
        }
        for bar in &self.frame.bars {
            for (column, place) in bars[bar.measure].columns[bar.columns.clone()].iter().zip(&bar.places) {
                for (&staff, stack) in &column.stacks {
                    stack
                        .items
                        .iter()
                        .for_each(|item| self.canvas.add(staff, item.clone().moved(place.1, 0.0)));
                }
                for (staff, rests) in column.centred() {
                    let shift = (bar.inner.start + bar.inner.end) / 2.0 - bounds_of(rests).centre().x;
                    self.add_all(staff, rests.iter().map(|rest| rest.clone().moved(shift, 0.0)));
                }
            }
        }
    }

    fn add_all(&mut self, staff: usize, items: impl IntoIterator<Item = Item>) {
        items.into_iter().for_each(|item| self.canvas.add(staff, item));
    }

    /// Where an event's column is. One that is not drawn counts as later.
    fn locate(&self, id: EventId) -> Location {
        let column = self.plan.set[id].column;
        column.map_or(Location::After, |column| self.frame.column(self.score.events[id].at.measure, column))
    }

    fn x_of(&self, id: EventId) -> Option<f64> {
        match self.locate(id) {
            Location::At(x) => Some(x),
            _ => None,
        }
    }

    /// Where a moment is, or the end of the system that it lies beyond.
    fn x_or_edge(&self, at: Moment) -> f64 {
        match self.frame.moment(at, self.score) {
            Location::Before => self.frame.music().start,
            Location::At(x) => x,
            Location::After => self.frame.music().end,
        }
    }

    /// The spans that reach into this system.
    fn spans(&self) -> Vec<&'a Span> {
        let (first, last) = (self.frame.bars[0].measure, self.frame.bars[self.frame.bars.len() - 1].measure);
        let is_here = |span: &&Span| {
            let is_over =
                span.to.measure < first || span.to.rank() <= (first, 0) && span.from.measure < first;
            let is = |at, location| self.frame.moment(at, self.score) == location;
            !is_over
                && span.from.measure <= last
                && !is(span.from, Location::After)
                && !is(span.to, Location::Before)
        };
        self.plan.spans.iter().filter(is_here).collect()
    }

    fn tip(&self, id: EventId) -> Option<Height> {
        self.tips.get(&id).copied().or(self.plan.set[id].tip)
    }

    fn links_of(&self, is_wanted: fn(LinkKind) -> bool) -> Vec<&'a Link> {
        let is_here = |link: &Link| {
            self.locate(link.from) != Location::After && self.locate(link.to) != Location::Before
        };
        self.links.iter().copied().filter(|link| is_wanted(link.kind) && is_here(link)).collect()
    }

    /// The events on this system that a link covers, in the voices of its ends, each with its x.
    fn events_under(&self, link: &Link) -> Vec<(EventId, f64)> {
        let (from, to) = (&self.score.events[link.from], &self.score.events[link.to]);
        let instrument = |staff: usize| self.score.staves[staff].instrument;
        let is_under = |&(id, _): &(EventId, f64)| {
            let event = &self.score.events[id];
            (event.voice == from.voice || id == link.to)
                && instrument(event.staff) == instrument(from.staff)
                && (from.rank()..=to.rank()).contains(&event.rank())
        };
        let start = self.events.partition_point(|it| self.score.events[it.0].at.measure < from.at.measure);
        let near = self.events[start..]
            .iter()
            .copied()
            .take_while(|it| self.score.events[it.0].at.measure <= to.at.measure);
        near.filter(is_under).collect()
    }
}
