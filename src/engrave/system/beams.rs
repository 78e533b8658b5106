//! Beams, and the stems that go to them.

use super::Drawing;
use crate::engrave::canvas::{Height, STAFF_HEIGHT};
use crate::engrave::plan::STEM;
use crate::engrave::shapes::{Rect, Role, Shape, point};
use crate::music::notation::Side;
use crate::music::notation::events::EventId;

const THICKNESS: f64 = 0.5;
/// From one beam's edge to the next one's.
const PITCH: f64 = 0.76;
/// The least length of stem between a head and its nearest beam's far edge.
const LEAST_STEM: f64 = 2.5;
const HOOK: f64 = 1.15;
/// A beam gives way to what is under it by no more than this.
const MAX_DETOUR: f64 = 3.5;

/// A note under a beam.
struct Member {
    id: EventId,
    x: f64,
    side: Side,
    flags: i8,
    /// Its heads nearest to the beam and furthest from it.
    near: Height,
    far: Height,
}

/// The outer edge of a first beam. Further beams are added away from `side`.
#[derive(Clone, Copy)]
struct Edge {
    staff: usize,
    side: Side,
    x: f64,
    y: f64,
    slope: f64,
}

impl Edge {
    fn at(self, x: f64) -> f64 {
        self.y + self.slope * (x - self.x)
    }
}

/// From the outer edge of the first beam to the inner edge of the last.
fn depth(flags: i8, size: f64) -> f64 {
    size * (THICKNESS + PITCH * f64::from(flags - 1))
}

impl Drawing<'_> {
    pub(super) fn draw_beams(&mut self) {
        let mut beams: Vec<usize> =
            self.events.iter().filter_map(|&(id, _)| self.score.events[id].beam).collect();
        // Grace notes are first, so that the beam over them can give way.
        beams.sort_by_key(|&beam| (self.score.events[self.score.beams[beam][0]].grace.is_none(), beam));
        beams.dedup();
        for beam in beams {
            let members: Vec<Member> =
                self.score.beams[beam].iter().filter_map(|&id| self.member(id)).collect();
            if !members.is_empty() {
                self.draw_beam(&members);
            }
        }
        for (id, _) in self.events.clone() {
            // A chord that lies on two staves has the part of its stem between them still to come.
            if let Some((member, tip)) = self.plan.set[id].tip.and_then(|tip| Some((self.member(id)?, tip)))
                && member.far.staff != tip.staff
            {
                self.draw_stem(&member, member.near);
            }
        }
    }

    fn member(&self, id: EventId) -> Option<Member> {
        let (plan, side) = (self.plan, self.plan.stems[id].side);
        if plan.stems[id].leader.is_some() {
            return None;
        }
        Some(Member {
            id,
            x: self.x_of(id)? + plan.set[id].stem_x,
            side,
            flags: self.score.events[id].value.flags(),
            near: plan.height(plan.outer_head(id, side)?),
            far: plan.height(plan.outer_head(id, side.opposite())?),
        })
    }

    fn draw_beam(&mut self, members: &[Member]) {
        let size = members.iter().map(|member| self.plan.size(member.id)).fold(0.0, f64::max);
        let is_kneed = members.iter().any(|member| member.side != members[0].side);
        let edge = if is_kneed { self.kneed_edge(members, size) } else { self.plain_edge(members, size) };
        for member in members {
            let through = if member.side == edge.side { 0.05 } else { depth(member.flags, size) - 0.05 };
            let tip = Height { staff: edge.staff, y: edge.at(member.x) - edge.side.sign() * through };
            self.tips.insert(member.id, tip);
            self.draw_stem(member, tip);
            if member.near.staff != member.far.staff {
                self.draw_stem(member, member.near);
            }
        }
        for level in 1..=members.iter().map(|member| member.flags).max().unwrap_or(0) {
            let inset = -edge.side.sign() * size * PITCH * f64::from(level - 1);
            for (left, right) in self.stretches(members, level, size) {
                let (left, right, thick) =
                    (left - STEM / 2.0, right + STEM / 2.0, -edge.side.sign() * size * THICKNESS);
                let corner = |x: f64, depth: f64| point(x, edge.at(x) + inset + depth);
                let corners =
                    vec![corner(left, 0.0), corner(right, 0.0), corner(right, thick), corner(left, thick)];
                self.canvas.add(edge.staff, Shape::Polygon(corners).with_role(Role::Beam).of(members[0].id));
            }
        }
    }

    fn draw_stem(&mut self, member: &Member, tip: Height) {
        let root =
            Height { y: member.far.y + member.side.sign() * 0.17 * self.plan.size(member.id), ..member.far };
        if root.staff == tip.staff {
            let stem = Shape::Block(Rect::upright(member.x, root.y, tip.y, STEM));
            return self.canvas.add(tip.staff, stem.with_role(Role::Stem).of(member.id));
        }
        let (upper, lower) = if root.staff < tip.staff { (root, tip) } else { (tip, root) };
        let layer = &mut self.canvas.layers[upper.staff];
        layer.least_distance = layer.least_distance.max(upper.y - lower.y + LEAST_STEM);
        layer.crossings.push((member.x - 0.4, member.x + 0.4));
        self.bridges.push((member.id, member.x, root, tip));
    }

    /// From where to where the beam of this level runs, hooks included.
    fn stretches(&self, members: &[Member], level: i8, size: f64) -> Vec<(f64, f64)> {
        let event = |member: &Member| &self.score.events[member.id];
        let joins = |a: &Member, b: &Member| {
            a.flags.min(b.flags).min(event(a).beams_onward.unwrap_or(i8::MAX)) >= level
        };
        let (mut stretches, mut index) = (Vec::new(), 0);
        for run in members.chunk_by(joins) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            if run.len() > 1 {
                stretches.push((first.x, last.x));
            } else if first.flags >= level {
                // A hook points to the note with which its own makes up a longer one.
                let pairs = event(first).at.offset / (2.0 * event(first).duration.max(1e-3));
                let leads = index == 0 || index + 1 < members.len() && (pairs - pairs.round()).abs() < 0.05;
                let neighbour = members.get(if leads { index + 1 } else { index - 1 });
                let length =
                    neighbour.map_or(HOOK, |other| 0.55 * (other.x - first.x).abs()).min(HOOK * size);
                stretches.push(if leads { (first.x, first.x + length) } else { (first.x - length, first.x) });
            }
            index += run.len();
        }
        stretches
    }

    /// All stems go one way. Where the notes are on two staves, those nearest to the beam decide.
    fn plain_edge(&self, members: &[Member], size: f64) -> Edge {
        let (side, way) = (members[0].side, members[0].side.sign());
        let staves = members.iter().map(|member| member.near.staff);
        let staff = if side == Side::Above { staves.min() } else { staves.max() }.unwrap_or(0);
        let own: Vec<&Member> = members.iter().filter(|member| member.near.staff == staff).collect();
        let slope = if own.len() == members.len() { slope(members, side) } else { 0.0 };
        let mut edge = Edge { staff, side, x: members[0].x, y: 0.0, slope };
        let needed = |member: &&Member| {
            let strokes = 0.7 * f64::from(self.score.events[member.id].tremolo_strokes());
            // Stems that point away from the staff are kept short.
            let ease =
                (0.75 - 0.3 * (way * (member.near.y - 2.0) + 1.0)).clamp(0.0, 0.75) / f64::from(member.flags);
            let tip = member.near.y
                + way * (size * (LEAST_STEM - 0.25 + ease + strokes) + depth(member.flags, size));
            let is_free = size == 1.0 && !self.plan.stems[member.id].is_voiced;
            (if is_free { side.outer(tip, 2.0 + way * THICKNESS / 2.0) } else { tip }) - edge.at(member.x)
        };
        edge.y = own.iter().map(needed).reduce(|a, b| side.outer(a, b)).unwrap_or(0.0);
        edge.y += way * self.detour(members, edge, size);
        // An edge on a quarter space lets the beam sit on, hang from or straddle a line.
        edge.y = way * (4.0 * way * edge.y - 0.01).ceil() / 4.0;
        if members.iter().any(|member| self.plan.stems[member.id].is_voiced) {
            edge.y += way * self.dodge(members, edge, size);
        }
        edge
    }

    /// An inner voice's beam cannot clear the whole outline, so it looks for a gap between the other notes.
    fn dodge(&self, members: &[Member], edge: Edge, size: f64) -> f64 {
        let (left, right, way) = (members[0].x, members[members.len() - 1].x, edge.side.sign());
        let obstacles =
            self.canvas.boxes(edge.staff, left, right, |item| !matches!(item.role, Role::Stem | Role::Thin));
        let depth = depth(members.iter().map(|member| member.flags).max().unwrap_or(1), size);
        let hits = |shift: f64| {
            let is_hit = |area: &&Rect| {
                let outer = edge.at(area.centre().x) + way * shift;
                Rect::upright(0.0, outer, outer - way * depth, 0.0).grown(0.0, 0.1).is_level_with(**area)
            };
            obstacles.iter().filter(is_hit).count()
        };
        let shifts = [0, -1, 1, -2, 2, 3, -3, 4, 5, 6, 7, 8, 9, 10].map(|quarters| f64::from(quarters) / 4.0);
        shifts.into_iter().min_by_key(|&shift| hits(shift)).unwrap_or(0.0)
    }

    /// How far a beam must move out to clear the rests, accidentals and grace notes under it.
    fn detour(&self, members: &[Member], edge: Edge, size: f64) -> f64 {
        let outline = self.canvas.outline(edge.staff, edge.side);
        let between = members.windows(2).flat_map(|pair| {
            let (left, room) = (pair[0].x + 0.3, pair[1].x - pair[0].x - 0.6);
            let (steps, depth) =
                (room.clamp(1.0, 40.0).ceil(), depth(pair[0].flags.min(pair[1].flags), size));
            (0..steps as u32).filter_map(move |step| {
                let from = left + room * f64::from(step) / steps;
                let y = outline.at(from, from + room / steps)?;
                Some(edge.side.sign() * (y - edge.at(from + room / steps / 2.0)) + depth + 0.3)
            })
        });
        between.filter(|&need| need <= MAX_DETOUR).fold(0.0, f64::max)
    }

    /// The beam lies between the notes, level, and belongs to the upper staff.
    fn kneed_edge(&mut self, members: &[Member], size: f64) -> Edge {
        let with = |side| members.iter().filter(move |member| member.side == side);
        let staff = with(Side::Below).map(|member| member.near.staff).max().unwrap_or(0);
        let depth = depth(members.iter().map(|member| member.flags).max().unwrap_or(1), size);
        let lowest = with(Side::Below).map(|member| member.near.y).fold(f64::MIN, f64::max);
        let highest = with(Side::Above).map(|member| member.near.y).fold(f64::MAX, f64::min);
        let (left, right) = (members[0].x, members[members.len() - 1].x);
        let y = if with(Side::Above).all(|member| member.near.staff == staff) {
            (lowest + highest - depth) / 2.0
        } else {
            let outline = self.canvas.outline(staff, Side::Below).at(left, right).unwrap_or(0.0);
            let y = (lowest + size * LEAST_STEM).max(STAFF_HEIGHT + 1.25).max(outline + 0.5);
            let layer = &mut self.canvas.layers[staff];
            layer.least_distance = layer.least_distance.max(y + depth + LEAST_STEM - highest);
            layer.crossings.push((left, right));
            y
        };
        Edge { staff, side: Side::Above, x: left, y, slope: 0.0 }
    }
}

/// A beam follows its outer notes gently, and is level if an inner one comes nearer to it.
fn slope(members: &[Member], side: Side) -> f64 {
    let [first, inner @ .., last] = members else { return 0.0 };
    let (rise, run) = (last.near.y - first.near.y, last.x - first.x);
    let nearest_end = side.sign() * side.outer(first.near.y, last.near.y);
    let is_concave = inner.iter().any(|member| side.sign() * member.near.y > nearest_end - 0.01);
    let is_scale = members.is_sorted_by(|a, b| (b.near.y - a.near.y) * rise > 0.0);
    if run < 0.5 || is_concave && !is_scale {
        return 0.0;
    }
    let most = if is_scale && members.len() > 3 { 2.0 } else { 1.25 };
    rise.signum() * (0.5 * rise.abs()).min(most).min(0.25 * run) / run
}
