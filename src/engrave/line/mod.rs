//! One line of music, drawn outwards from its notes so that each thing clears what is nearer.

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
use super::frame::{Frame, Whereabouts};
use super::plan::{Plan, STEM};
use super::shapes::{Item, Line, MARGIN, Rect, Role, Shape, bounds_of};
use super::spacing::SpacedBar;
use crate::engrave::pairing::Link;
use crate::music::notation::directions::Span;
use crate::music::notation::events::EventId;
use crate::music::notation::signs::LinkKind;
use crate::music::notation::{Moment, Score};

/// A line while it is drawn.
struct Drawing<'a> {
    score: &'a Score,
    plan: &'a Plan<'a>,
    frame: &'a Frame,
    canvas: Canvas,
    /// The line's events in order, each with the x of its column.
    events: Vec<(EventId, f64)>,
    /// The links that reach into this line.
    links: Vec<&'a Link>,
    /// The staves that are printed, top first.
    shown: Vec<usize>,
    /// Where the stems under beams end.
    tips: HashMap<EventId, Height>,
    /// Stems from one staff to another, each with its x. They wait until the staves are parted.
    bridges: Vec<(EventId, f64, Height, Height)>,
}

pub(super) fn draw(plan: &Plan, bars: &[SpacedBar], frame: &Frame) -> Line {
    let mut line = Drawing::new(plan, bars, frame);
    line.draw_stacks(bars);
    line.draw_beams();
    line.draw_ties();
    line.draw_articulations(false);
    line.draw_tuplets();
    let crossing_slurs = line.draw_slurs();
    line.draw_articulations(true);
    line.draw_outer_signs();
    line.draw_octave_lines();
    line.draw_bar_numbers();
    line.draw_near_directions();
    line.draw_lyrics();
    line.draw_far_directions();
    line.draw_brackets();

    let tops = line.part_staves();
    let mut items = line.shading(&tops);
    items.extend(line.staves(&tops));
    items.extend(line.bridges.iter().map(|&(id, x, from, to)| {
        let stem = Rect::upright(x, tops[from.staff] + from.y, tops[to.staff] + to.y, STEM);
        Shape::Block(stem).with_role(Role::Stem).of(id)
    }));
    items.extend(crossing_slurs.into_iter().filter_map(|slur| line.crossing_slur(slur, &tops)));
    items.extend(line.glissandos(&tops));
    for &staff in &line.shown {
        items.extend(line.canvas.layers[staff].items.drain(..).map(|item| item.moved(0.0, tops[staff])));
    }
    let bars = line.bar_areas(&tops);
    let reach = bars.iter().map(|bar| bar.area).fold(bounds_of(&items).grown(0.2, 1.3), Rect::union);
    Line { bounds: reach.union(Rect::new(-MARGIN, 0.0, frame.width + MARGIN / 2.0, 0.0)), items, bars }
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
        let mut line = Self {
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
        line.shown = line.staves_with_music();
        line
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
    fn locate(&self, id: EventId) -> Whereabouts {
        let column = self.plan.set[id].column;
        column
            .map_or(Whereabouts::After, |column| self.frame.column(self.score.events[id].at.measure, column))
    }

    fn x_of(&self, id: EventId) -> Option<f64> {
        match self.locate(id) {
            Whereabouts::At(x) => Some(x),
            _ => None,
        }
    }

    /// Where a moment is, or the end of the line that it lies beyond.
    fn x_or_edge(&self, at: Moment) -> f64 {
        match self.frame.moment(at, self.score) {
            Whereabouts::Before => self.frame.music().start,
            Whereabouts::At(x) => x,
            Whereabouts::After => self.frame.music().end,
        }
    }

    /// The spans that reach into this line.
    fn spans(&self) -> Vec<&'a Span> {
        let (first, last) = (self.frame.bars[0].measure, self.frame.bars[self.frame.bars.len() - 1].measure);
        let is_here = |span: &&Span| {
            let is_over =
                span.to.measure < first || span.to.rank() <= (first, 0) && span.from.measure < first;
            let is = |at, whereabouts| self.frame.moment(at, self.score) == whereabouts;
            !is_over
                && span.from.measure <= last
                && !is(span.from, Whereabouts::After)
                && !is(span.to, Whereabouts::Before)
        };
        self.plan.spans.iter().filter(is_here).collect()
    }

    fn tip(&self, id: EventId) -> Option<Height> {
        self.tips.get(&id).copied().or(self.plan.set[id].tip)
    }

    fn links_of(&self, is_wanted: fn(LinkKind) -> bool) -> Vec<&'a Link> {
        let is_here = |link: &Link| {
            self.locate(link.from) != Whereabouts::After && self.locate(link.to) != Whereabouts::Before
        };
        self.links.iter().copied().filter(|link| is_wanted(link.kind) && is_here(link)).collect()
    }

    /// The events on this line that a link covers, in the voices of its ends, each with its x.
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
