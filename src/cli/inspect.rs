//! `notegrade inspect`.

use std::io::{self, Write};
use std::path::PathBuf;

use unicode_width::UnicodeWidthStr;

use super::show::{self, padded};
use super::{Outcome, PlainFormat, output};
use crate::Error;
use crate::grade::FORMAT_VERSION;
use crate::read::{InspectedPart, Inspection, read_file};
use crate::render::words;
use crate::text::counted;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade inspect piece.musicxml
  notegrade inspect take.mid --format json")]
pub(super) struct Args {
    /// A MIDI or MusicXML file
    file: PathBuf,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: PlainFormat,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let inspection = Inspection::of(&args.file.to_string_lossy(), &read_file(&args.file)?, FORMAT_VERSION)?;
    output::warn(&inspection.warnings);
    output::print(|out| match args.format {
        PlainFormat::Text => write_text(out, &inspection),
        PlainFormat::Json => show::json::write(out, &inspection),
    })?;
    Ok(Outcome::Done)
}

fn write_text(out: &mut impl Write, file: &Inspection) -> io::Result<()> {
    let signs = usize::from(file.key_signature.unsigned_abs());
    let repeats: Vec<String> =
        file.repeats.iter().map(|repeat| words::repeat(repeat.kind, repeat.bar, repeat.to_bar)).collect();
    let rows = [
        ("File", format!("{} ({})", file.file, if file.format == "midi" { "MIDI" } else { "MusicXML" })),
        ("Title", file.title.clone().unwrap_or_default()),
        ("Bars", format!("{} to {}, in {}", file.first_bar, file.last_bar, file.time_signatures.join(", "))),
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
    for (name, value) in rows.iter().filter(|row| !row.1.is_empty()) {
        writeln!(out, "{name:<8} {value}")?;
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
