//! `notegrade follow`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::grading::TaskArgs;
use super::outcome::Outcome;
use super::output;
use crate::align::Aligner;
use crate::base::stats::rounded;
use crate::base::{Error, ErrorKind};
use crate::listen::live::{Follower, Opinion};
use crate::music::{Performance, Reference};
use crate::sound::{RATE, WavStream};

/// A file is resampled as it is read, for which each sample draws on so many seconds after it.
const FILE_LOOK_AHEAD: f64 = 0.01;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade follow piece.musicxml take.m4a
  arecord -q -f cd | notegrade follow piece.musicxml - --bars 9-16")]
pub(super) struct Args {
    /// The piece as written: MIDI or MusicXML
    reference: PathBuf,
    /// A recording, or - for a WAV stream on standard input
    take: PathBuf,
    #[command(flatten)]
    task: TaskArgs,
}

/// What is printed at each change of opinion.
#[derive(Serialize)]
struct Line {
    heard: f64,
    time: Option<f64>,
    bar: Option<u32>,
    beat: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    movement: Option<u32>,
    lost: bool,
}

/// Prints the line at once, and says whether anyone is still reading.
fn print(heard: f64, opinion: Opinion) -> Result<bool, Error> {
    let place = if let Opinion::At(place) = opinion { Some(place) } else { None };
    let line = Line {
        heard: rounded(heard, 4),
        time: place.map(|place| place.time),
        bar: place.map(|place| place.bar.bar),
        beat: place.map(|place| place.beat),
        movement: place.and_then(|place| place.bar.movement),
        lost: opinion == Opinion::Lost,
    };
    let mut is_read = false;
    output::print(|out| {
        serde_json::to_writer(&mut *out, &line)?;
        writeln!(out).and_then(|()| out.flush()).inspect(|()| is_read = true)
    })?;
    Ok(is_read)
}

/// The same for every change that these samples bring.
fn hear(follower: &mut Follower, samples: &[f32], look_ahead: f64) -> Result<bool, Error> {
    let mut changes = Vec::new();
    follower.hear(samples, |heard, opinion| changes.push((heard + look_ahead, opinion)));
    changes.into_iter().try_fold(true, |is_read, (heard, opinion)| Ok(is_read && print(heard, opinion)?))
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let reference = Reference::open(&args.reference)?;
    let aligner =
        Aligner::new(&reference, &args.task.options()).map_err(|error| error.in_file(&reference.name))?;
    if args.take == Path::new("-") {
        follow_stream(&aligner).map_err(|error| error.in_file("standard input"))?;
    } else {
        follow_file(&aligner, &args.take)?;
    }
    Ok(Outcome::Done)
}

fn follow_stream(aligner: &Aligner) -> Result<(), Error> {
    if io::stdin().is_terminal() {
        let next_step = "pipe a recorder's WAV into notegrade, or name a recording";
        return Err(Error::new(ErrorKind::Invalid, "this is a terminal, which sends no sound", next_step));
    }
    let mut stream = WavStream::open(io::stdin().lock())?;
    let mut follower = Follower::new(aligner, stream.rate())?;
    let mut is_read = print(0.0, follower.opinion())?;
    while is_read && let Some(block) = stream.next_block()? {
        is_read = hear(&mut follower, block, 0.0)?;
    }
    Ok(())
}

fn follow_file(aligner: &Aligner, path: &Path) -> Result<(), Error> {
    let take = Performance::open(path)?;
    let sound = take.sound().ok_or_else(|| {
        let next_step = "give a recording, or use `notegrade grade` for a MIDI take";
        Error::new(ErrorKind::WrongFormat, "this is MIDI, and only sound can be followed", next_step)
            .in_file(path)
    })?;
    output::warn(&take.warnings);
    let (mut follower, mut block) = (Follower::new(aligner, RATE as u32)?, [0.0; RATE]);
    let (mut is_read, mut starts) = (print(0.0, follower.opinion())?, (0..sound.len()).step_by(RATE));
    while is_read && let Some(start) = starts.next() {
        let block = &mut block[..RATE.min(sound.len() - start)];
        sound.copy_to(start as isize, block);
        is_read = hear(&mut follower, block, FILE_LOOK_AHEAD)?;
    }
    Ok(())
}
