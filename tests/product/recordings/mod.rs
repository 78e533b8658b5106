//! Sound files: how they are read, shown and graded in a class.

mod class;
mod reading;
mod showing;
pub mod sounds;
