//! `notegrade inspect`.

use std::io::{self, Write};
use std::path::PathBuf;

use unicode_width::UnicodeWidthStr;

use super::outcome::{Outcome, PlainFormat};
use super::output;
use super::show::{self, padded};
use crate::base::Error;
use crate::base::text::counted;
use crate::grade::FORMAT_VERSION;
use crate::music::BarNumber;
use crate::read::{InspectedPart, InspectedRecording, Inspection};
use crate::render::words;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade inspect piece.musicxml
  notegrade inspect take.m4a --format json")]
pub(super) struct Args {
    /// A MIDI, MusicXML, audio or video file
    file: PathBuf,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: PlainFormat,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let inspection = Inspection::of(&args.file, FORMAT_VERSION)?;
    output::warn(&inspection.warnings);
    output::print(|out| match args.format {
        PlainFormat::Text => match &inspection.recording {
            Some(recording) => write_recording(out, &inspection, recording),
            None => write_text(out, &inspection),
        },
        PlainFormat::Json => show::json::write(out, &inspection),
    })?;
    Ok(Outcome::Done)
}

fn write_recording(
    out: &mut impl Write,
    file: &Inspection,
    recording: &InspectedRecording,
) -> io::Result<()> {
    let spelled = |name: &str| match name {
        "ogg" | "matroska" | "opus" | "vorbis" => name[..1].to_uppercase() + &name[1..],
        _ => name.to_uppercase(),
    };
    let InspectedRecording { container, codec, sample_rate, channels, video, peak } = *recording;
    let level = peak.map_or("silent".to_owned(), |peak| format!("peaks at {peak:.1} dB from full scale"));
    write_rows(
        out,
        &[
            (
                "File",
                format!("{} ({} {})", file.file, spelled(container), if video { "video" } else { "audio" }),
            ),
            ("Sound", format!("{}, {sample_rate} Hz, {}", spelled(codec), counted(channels, "channel"))),
            ("Level", level),
            ("Length", words::clock(file.duration.round())),
        ],
    )
}

fn write_rows(out: &mut impl Write, rows: &[(&str, String)]) -> io::Result<()> {
    rows.iter()
        .filter(|row| !row.1.is_empty())
        .try_for_each(|(name, value)| writeln!(out, "{name:<8} {value}"))
}

fn write_text(out: &mut impl Write, file: &Inspection) -> io::Result<()> {
    let signs = usize::from(file.key_signature.unsigned_abs());
    let repeats: Vec<String> = file
        .repeats
        .iter()
        .map(|repeat| {
            let [first, last] = [repeat.bar, repeat.to_bar].map(|bar| BarNumber::new(repeat.movement, bar));
            words::repeat(repeat.kind, first, last)
        })
        .collect();
    let bars = match file.movements.len() {
        0 => format!("{} to {}", file.first_bar, file.last_bar),
        count => format!("{} over {count} movements", file.bars),
    };
    let rows = [
        ("File", format!("{} ({})", file.file, if file.format == "midi" { "MIDI" } else { "MusicXML" })),
        ("Title", file.title.clone().unwrap_or_default()),
        ("Bars", format!("{bars}, in {}", file.time_signatures.join(", "))),
        (
            "Key",
            if signs == 0 {
                "no sharps or flats".to_owned()
            } else {
                counted(signs, if file.key_signature > 0 { "sharp" } else { "flat" })
            },
        ),
        (
            "Tempo",
            file.tempo.map_or("not given".to_owned(), |tempo| format!("{tempo:.0} quarter notes a minute")),
        ),
        ("Length", words::clock(file.duration.round())),
        ("Repeats", repeats.join(", ")),
    ];
    write_rows(out, &rows)?;
    if !file.movements.is_empty() {
        writeln!(out, "\nMovements, by their number for --movement")?;
    }
    for movement in &file.movements {
        writeln!(out, "{:>3}  bars {} to {}", movement.number, movement.first_bar, movement.last_bar)?;
    }
    writeln!(out, "\nParts, by their number for --part")?;
    let width = file.parts.iter().map(|part| part.name.width()).max().unwrap_or(0);
    for part in &file.parts {
        writeln!(
            out,
            "{:>3}  {}  {:>11}  {}",
            part.number,
            padded(&part.name, width),
            counted(part.notes, "note"),
            whereabouts(part)
        )?;
    }
    Ok(())
}

fn whereabouts(part: &InspectedPart) -> String {
    let facts = [
        part.track.map(|track| format!("track {track}")),
        part.channel.map(|channel| format!("channel {channel}")),
        part.staff.map(|staff| format!("staff {staff}")),
        part.hand.map(str::to_owned),
        part.percussion.then(|| "drums".to_owned()),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
