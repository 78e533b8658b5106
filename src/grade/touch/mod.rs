//! How the notes were played: their loudness and their lengths, against what is written.

mod articulation;
mod balance;
mod clock;
mod dynamics;
mod ledger;
mod loudness;

use super::report::{Habit, TouchFault};
use super::rhythm::Rhythm;
use super::scene::Scene;
use super::struck::Struck;
use crate::base::{Warning, WarningCode};
use crate::music::Performance;
use ledger::Ledger;
use loudness::Lines;

#[derive(Default)]
pub(super) struct Playing {
    pub dynamics: Option<f64>,
    pub articulation: Option<f64>,
    pub faults: Vec<TouchFault>,
    pub habits: Vec<Habit>,
    pub warnings: Vec<Warning>,
}

impl Playing {
    pub fn judge(scene: &Scene, struck: &[Struck], rhythm: &Rhythm, take: &Performance) -> Self {
        if !scene.alignment.recognised || rhythm.gaps.is_empty() {
            return Self::default();
        }
        let (mut ledger, mut warnings) = (Ledger::default(), Vec::new());
        let expression = &scene.reference.expression;
        let is_marked = |Struck { touch, .. }: &Struck| {
            touch.level.is_some() || touch.hairpin.is_some() || touch.is_accented
        };
        let has_marks = expression.is_notated && struck.iter().any(is_marked);
        if take.heard_as.is_none() && has_one_velocity(struck) {
            let message = "every key has the same velocity, so the dynamics cannot be judged; \
                turn on the keyboard's touch response, if it has one";
            warnings.extend(
                has_marks.then(|| Warning::new(WarningCode::FixedVelocity, message).in_file(&take.name)),
            );
        } else {
            let lines = Lines::of(struck);
            if has_marks {
                dynamics::judge(expression, &lines, take.heard_as.is_some(), &mut ledger);
            }
            if take.heard_as.is_none() {
                balance::judge(scene, &lines, &mut ledger);
            }
        }
        articulation::judge(scene, struck, &rhythm.gaps, take, &mut ledger);
        Self {
            dynamics: ledger.figure(true).filter(|_| has_marks),
            articulation: ledger.figure(false),
            faults: ledger.faults(scene),
            habits: ledger.habits(scene),
            warnings,
        }
    }
}

/// A keyboard that is split may send another one for each hand.
fn has_one_velocity(struck: &[Struck]) -> bool {
    let mut first = [None; 2];
    struck.iter().all(|Struck { side, played, .. }| {
        *first[*side as usize].get_or_insert(played.velocity) == played.velocity
    })
}
