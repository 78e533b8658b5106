//! Slurs, arched and lifted until they clear what is under them, and glissandos.

use super::Drawing;
use crate::engrave::canvas::{Height, STAFF_HEIGHT};
use crate::engrave::pairing::Link;
use crate::engrave::shapes::{Item, Point, Shape, on_curve, point};
use crate::music::notation::Side;
use crate::music::notation::events::EventId;
use crate::music::notation::signs::LinkKind;

/// Between a slur and what it passes.
const CLEARANCE: f64 = 0.55;
/// A slur's side is chosen by no more of its notes.
const MAX_EVENTS: usize = 300;
/// A slur over more grace notes than this must find its way like any other.
const MAX_GRACES: usize = 4;
const MAX_SLOPE: f64 = 0.75;

/// A slur's share of one line.
pub(super) struct Slur {
    last: EventId,
    side: Side,
    /// The outermost point of each note under it, with its x.
    notes: Vec<(f64, Height)>,
    /// It comes from the line before, or goes on to the next.
    is_cut: (bool, bool),
    /// It only joins grace notes to their note.
    is_grace: bool,
}

impl Drawing<'_> {
    /// Draws the slurs that keep to one staff, the shortest first, and gives the others.
    pub(super) fn draw_slurs(&mut self) -> Vec<Slur> {
        let links = self.links_of(|kind| kind == LinkKind::Slur);
        let mut slurs: Vec<Slur> = links.into_iter().filter_map(|link| self.slur(link)).collect();
        let length = |slur: &Slur| slur.notes[slur.notes.len() - 1].0 - slur.notes[0].0;
        slurs.sort_by(|a, b| length(a).total_cmp(&length(b)));
        let mut crossing = Vec::new();
        for slur in slurs {
            let staff = slur.notes[0].1.staff;
            if slur.notes.iter().any(|note| note.1.staff != staff) {
                crossing.push(slur);
                continue;
            }
            let outline = self.canvas.outline(staff, slur.side);
            let beneath = |left, right| outline.at(left, right).filter(|_| !slur.is_grace);
            let end = |&(x, Height { y, .. }): &(f64, Height)| {
                // What is far out is another voice, which the slur keeps inside of.
                let near = beneath(x - 0.2, x + 0.2).filter(|outer| (outer - y).abs() < 3.5);
                point(x, slur.side.outer(y, near.unwrap_or(y)))
            };
            // A cut end is in the open, and not inside the staff.
            let clear = slur.side.outer(-0.3, STAFF_HEIGHT + 0.3);
            let cut = |at: Point, is_cut| if is_cut { point(at.x, slur.side.outer(at.y, clear)) } else { at };
            let ends = (
                cut(end(&slur.notes[0]), slur.is_cut.0),
                cut(end(&slur.notes[slur.notes.len() - 1]), slur.is_cut.1),
            );
            let curve = self.arch(&slur, ends, beneath);
            self.canvas.add(staff, curve);
        }
        crossing
    }

    /// A slur over notes on two staves, once `tops` says where those are.
    pub(super) fn crossing_slur(&self, slur: Slur, tops: &[f64]) -> Option<Item> {
        let notes: Vec<Point> =
            slur.notes.iter().map(|(x, height)| point(*x, tops[height.staff] + height.y)).collect();
        let beneath = |left: f64, right: f64| {
            let inner = notes.iter().skip(1).take(notes.len().saturating_sub(2));
            let near = inner.filter(|note| (left - 0.7..right + 0.7).contains(&note.x));
            near.map(|note| note.y).reduce(|a, b| slur.side.outer(a, b))
        };
        Some(self.arch(&slur, (*notes.first()?, *notes.last()?), beneath))
    }

    fn slur(&self, link: &Link) -> Option<Slur> {
        let (plan, events) = (self.plan, &self.score.events);
        let mut under = self.events_under(link);
        under.retain(|&(id, _)| !events[id].is_rest());
        let is_grace = events[link.from].grace.is_some()
            && under.len() <= MAX_GRACES + 1
            && events[link.from].at.rank() == events[link.to].at.rank();
        // Both halves of a slur that a line's end cuts must bend the same way.
        let is_main = |&id: &EventId| {
            let event = &events[id];
            event.voice == events[link.from].voice
                && event.grace.is_none()
                && !event.is_rest()
                && !event.is_hidden
        };
        let main: Vec<EventId> =
            (link.from..=link.to).take(MAX_EVENTS).chain([link.to]).filter(is_main).collect();
        let voiced = main.iter().find(|&&id| plan.stems[id].is_voiced).map(|&id| plan.stems[id].side);
        let are_all_up = main.iter().all(|&id| plan.stems[id].side == Side::Above && events[id].has_stem());
        let is_short = events[link.to].at.measure <= events[link.from].at.measure + 2;
        let side = match voiced.or(link.side) {
            _ if is_grace => plan.stems[link.from].side.opposite(),
            Some(side) => side,
            None if are_all_up && is_short && !self.score.staves[events[link.from].staff].has_lyrics => {
                Side::Below
            }
            None => Side::Above,
        };
        let mut notes: Vec<_> =
            under.iter().filter_map(|&(id, x)| self.slur_point(id, x, side, is_grace)).collect();
        if let ([(first, _), (last, _)], [start, end]) = (&under[..], &mut notes[..])
            && !is_grace
            && plan.stems[*first].side != plan.stems[*last].side
        {
            self.slide_down_stem(*first, start, side, 1.0);
            self.slide_down_stem(*last, end, side, -1.0);
        }
        let is_cut = (self.x_of(link.from).is_none(), self.x_of(link.to).is_none());
        (notes.len() + usize::from(is_cut.0 || is_cut.1) > 1).then_some(Slur {
            last: link.to,
            side,
            notes,
            is_cut,
            is_grace,
        })
    }

    /// The end of a note's stem if that is on the slur's side, and else the edge of its head.
    fn slur_point(&self, id: EventId, x: f64, side: Side, keeps_to_heads: bool) -> Option<(f64, Height)> {
        let (plan, set) = (self.plan, self.plan.set[id]);
        let head = plan.height(plan.outer_head(id, side)?);
        let at_head = Height { y: head.y + side.sign() * 0.5 * plan.size(id), ..head };
        Some(match self.tip(id).filter(|_| plan.stems[id].side == side) {
            Some(_) if keeps_to_heads => (x + set.stem_x.min(set.centre) - 0.15, at_head),
            Some(tip) => (x + set.stem_x, tip),
            None => (x + set.centre, at_head),
        })
    }

    /// Between two notes whose stems differ, a slur keeps near the heads: on the `way` side of a plain stem.
    fn slide_down_stem(&self, id: EventId, (x, height): &mut (f64, Height), side: Side, way: f64) {
        let event = &self.score.events[id];
        if self.plan.stems[id].side == side && event.has_stem() && event.value.flags() == 0 {
            (*x, height.y) = (*x + 0.45 * way, height.y - 2.0 * side.sign());
        }
    }

    fn arch(
        &self,
        slur: &Slur,
        (mut start, mut end): (Point, Point),
        beneath: impl Fn(f64, f64) -> Option<f64>,
    ) -> Item {
        let (side, way, music) = (slur.side, slur.side.sign(), self.frame.music());
        start = point(if slur.is_cut.0 { music.start - 0.3 } else { start.x + 0.12 }, start.y + way * 0.42);
        end = point(
            if slur.is_cut.1 { music.end - 0.2 } else { end.x - 0.12 }.max(start.x + 0.8),
            end.y + way * 0.42,
        );
        let length = end.x - start.x;
        if !slur.is_grace {
            let steepest = way * MAX_SLOPE * length;
            (start.y, end.y) = (side.outer(start.y, end.y - steepest), side.outer(end.y, start.y - steepest));
        }
        let shoulder = (0.27 * length).min(1.5 + 0.12 * length);
        let curve = |start: Point, end: Point, height: f64| {
            let lift = shoulder / length * (end.y - start.y);
            let middle = [point(start.x + shoulder, start.y + lift), point(end.x - shoulder, end.y - lift)];
            let [second, third] = middle.map(|at| point(at.x, at.y + way * height));
            [start, second, third, end]
        };
        // For places along the slur: its `t`, its share of the length, and how far it is from clearing.
        let steps = (1.5 * length).clamp(4.0, 120.0) as u32;
        let chord = curve(start, end, 0.0);
        let needs = (1..steps).filter_map(|step| {
            let t = f64::from(step) / f64::from(steps);
            let at = on_curve(chord, t);
            let y = beneath(at.x - 0.3, at.x + 0.3).filter(|_| (at.x - start.x).min(end.x - at.x) > 0.6)?;
            Some((t, (at.x - start.x) / length, way * (y - at.y) + CLEARANCE))
        });
        let needs: Vec<_> = needs.collect();
        let bulge = |t: f64| 3.0 * t * (1.0 - t);
        let usual = (0.55 + 0.075 * length).min(2.6);
        let inner = needs.iter().filter(|need| (0.2..0.8).contains(&need.0));
        let height =
            inner.map(|&(t, _, need)| need / bulge(t)).fold(usual, f64::max).min(usual + 0.6 + 0.09 * length);
        let mut lifts = (0.0, 0.0);
        for &(t, share, need) in &needs {
            let short = need - bulge(t) * height - lifts.0 * (1.0 - share) - lifts.1 * share;
            let step = short.max(0.0) / (share * share + (1.0 - share) * (1.0 - share));
            lifts = (lifts.0 + step * (1.0 - share), lifts.1 + step * share);
        }
        let lifted = |at: Point, by: f64| point(at.x, at.y + way * by);
        Shape::Curve(curve(lifted(start, lifts.0), lifted(end, lifts.1), height)).thin().of(slur.last)
    }

    /// A straight line from head to head, where both are on this line.
    pub(super) fn glissandos(&self, tops: &[f64]) -> Vec<Item> {
        let head = |id: EventId| {
            let head = self.plan.outer_head(id, Side::Above)?;
            Some(self.plan.boxes[head].moved(self.x_of(id)?, tops[self.score.heads[head].staff]))
        };
        let line = |link: &Link| {
            let (from, to) = (head(link.from)?, head(link.to)?);
            let ends = [point(from.right + 0.3, from.centre().y), point(to.left - 0.3, to.centre().y)];
            (ends[0].x < ends[1].x).then(|| Shape::stroke(ends, 0.14).thin())
        };
        self.links_of(|kind| kind == LinkKind::Glissando).into_iter().filter_map(line).collect()
    }
}
