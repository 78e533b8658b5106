//! The product as its users meet it: through the library's public items and the program.

#[path = "../../examples/make_samples/midi.rs"]
mod midi;
#[path = "../../examples/make_samples/musicxml.rs"]
mod musicxml;
#[path = "../../examples/make_samples/pieces.rs"]
mod pieces;
#[path = "../../examples/make_samples/sound.rs"]
mod sound;
#[path = "../../src/base/testing.rs"]
mod testing;
#[path = "../../examples/make_samples/tune.rs"]
mod tune;

mod support;

mod alignment;
mod app;
mod attempts;
mod batch;
mod batch_library;
mod charts;
mod commands;
mod distance;
mod engraving;
mod exports;
mod extremes;
mod formats;
mod habits;
mod layers;
mod lessons;
mod listening;
mod marks;
mod midi_files;
mod movements;
mod notation;
mod passages;
mod practice;
mod progress;
mod promises;
mod purity;
mod recordings;
mod remedies;
mod repeats;
mod rhythm;
mod score_files;
mod serve;
mod stamp;
mod touch;
