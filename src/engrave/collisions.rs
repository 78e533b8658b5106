//! A check on the engraver: which things on a system overlap, by their bounding boxes.

use super::canvas::slices;
use super::shapes::{Item, Rect, Role, Shape, System};

/// Boxes are square where glyphs are round, so this much overlap on each side is none.
const GRAZE: f64 = 0.12;

/// The pairs of things that overlap, each as its two roles and its place. Heads, signs and words may touch
/// nothing but thin lines and their own stem. Stems and beams may cross each other.
pub(crate) fn find(system: &System) -> Vec<(Role, Role, Rect)> {
    let counts = |item: &&Item| !matches!(item.role, Role::Thin | Role::StaffLine | Role::Shade);
    let cores = |item: &Item| {
        let graze = if matches!(item.role, Role::Stem | Role::Beam) { 0.0 } else { -GRAZE };
        slices(&item.shape).into_iter().map(move |area| area.grown(graze, graze))
    };
    let mut boxes: Vec<(Rect, &Item)> = system
        .items
        .iter()
        .filter(counts)
        .flat_map(|item| cores(item).map(move |area| (area, item)))
        .collect();
    boxes.sort_by(|a, b| a.0.left.total_cmp(&b.0.left));
    let mut found: Vec<(&Item, &Item, Rect)> = Vec::new();
    for (index, &(area, item)) in boxes.iter().enumerate() {
        for &(other_area, other) in boxes[index + 1..].iter().take_while(|other| other.0.left < area.right) {
            let is_known = || found.iter().any(|it| std::ptr::eq(it.0, item) && std::ptr::eq(it.1, other));
            if area.meets(other_area) && !may_meet(item, other) && !may_meet(other, item) && !is_known() {
                found.push((item, other, area));
            }
        }
    }
    found.into_iter().map(|(item, other, area)| (item.role, other.role, area)).collect()
}

fn may_meet(item: &Item, other: &Item) -> bool {
    let is_own = item.owner.is_some() && item.owner == other.owner;
    match (item.role, other.role) {
        _ if std::ptr::eq(item, other) => true,
        (Role::Stem | Role::Beam, Role::Stem) => true,
        // A stem starts inside its head, which another voice may share.
        (Role::Stem, Role::Head(_)) if starts_in(item.bounds(), other.bounds()) => true,
        (Role::Stem, _) | (Role::Beam, Role::Beam) if is_own => true,
        // A flag curls back towards its head.
        (Role::Solid, _)
            if is_own
                && matches!(item.shape, Shape::Glyph { glyph, .. } if (0xe240..0xe250).contains(&glyph.code)) =>
        {
            true
        }
        // Voices share a head, and the heads of a second overlap at their corners.
        (Role::Head(_), Role::Head(_)) => is_own || item.bounds() == other.bounds(),
        // The italic letters of a dynamic lean over each other.
        (Role::Solid, Role::Solid) => [item, other].iter().all(
            |it| matches!(it.shape, Shape::Glyph { glyph, .. } if (0xe520..0xe540).contains(&glyph.code)),
        ),
        _ => false,
    }
}

fn starts_in(stem: Rect, head: Rect) -> bool {
    let is_at_edge = (stem.left - head.left).abs() < 0.01 || (stem.right - head.right).abs() < 0.01;
    is_at_edge && [stem.top, stem.bottom].iter().any(|end| (end - head.centre().y).abs() < 0.21)
}

/// The things that reach beyond a system's picture.
pub(crate) fn clipped(system: &System) -> usize {
    system.items.iter().filter(|item| system.bounds.union(item.bounds()) != system.bounds).count()
}
