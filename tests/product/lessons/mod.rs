//! Situations from ordinary lessons, in which a right performance must get no mistakes.

mod form;
mod hands;
mod keyboards;
pub mod music;
mod notation;
mod practice;
mod written_repeats;
