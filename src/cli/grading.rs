//! The flags that `grade`, `batch` and `follow` share, and how they become [`Options`].

use std::ops::RangeInclusive;

use clap::ValueEnum;

use crate::music::Instrument;
use crate::rules::{
    MarkWeights, Method, Options, Repeats, Retries, TargetTempo, Transpose, parse_bars, parse_tempo,
    parse_transpose,
};

#[derive(clap::Args)]
pub(super) struct TaskArgs {
    /// Only these bars were assigned, such as 9-16, 12, 9- or 1-4,9-12
    #[arg(long, value_name = "RANGE", value_delimiter = ',', value_parser = parse_bars)]
    bars: Vec<RangeInclusive<u32>>,
    /// The movement or variation that --bars means, or alone all of it; the default is the one that was played
    #[arg(long, value_name = "N", value_parser = parse_movement)]
    movement: Option<u32>,
    /// Only this part was assigned: left, right, all, or a name or number from `inspect`; repeatable
    #[arg(long, value_name = "NAME|NUMBER")]
    part: Vec<String>,
    /// Find a shift of the whole take, set the written key in any octave, or say that the take is N semitones above it
    #[arg(long, value_name = "auto|octaves|N", default_value = "auto", allow_negative_numbers = true, value_parser = parse_transpose)]
    transpose: Transpose,
    /// What a recording holds; line is any one-line instrument, such as a violin or a clarinet
    #[arg(long, default_value = "auto")]
    instrument: InstrumentArg,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Grading")]
pub(super) struct GradingArgs {
    #[command(flatten)]
    task: TaskArgs,
    /// The tempo that was set, in quarter notes a minute; within a tenth of it is free
    #[arg(long, value_name = "N|written", value_parser = parse_tempo)]
    tempo: Option<TargetTempo>,
    /// Rests of two bars or more must be counted
    #[arg(long)]
    count_rests: bool,
    /// Whether abandoned attempts are forgiven or count as extra notes
    #[arg(long, default_value = "forgive")]
    retries: RetriesArg,
    /// Accept the repeats that the player chose, or insist on all or none
    #[arg(long, default_value = "auto")]
    repeats: RepeatsArg,
    /// Grade what would be set aside: these MIDI channels of the take, such as 2,11, or all of it
    #[arg(long, value_name = "all|CHANNEL", value_delimiter = ',', value_parser = parse_keep)]
    keep: Vec<KeepArg>,
    /// Follow the player through the chords, or use plain edit distance, which forgives nothing
    #[arg(long, default_value = "chords")]
    method: MethodArg,
    /// How much accuracy, rhythm and fluency count in the overall mark
    #[arg(long, value_name = "A,R,F", default_value_t = WeightsArg(MarkWeights::default()), value_parser = parse_weights)]
    weights: WeightsArg,
    /// Exit with 1 if the accuracy is below this percentage
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    pub min_accuracy: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodArg {
    Chords,
    Sequence,
}

#[derive(Clone, Copy, ValueEnum)]
enum InstrumentArg {
    Auto,
    Piano,
    Voice,
    Line,
}

#[derive(Clone, Copy, ValueEnum)]
enum RetriesArg {
    Forgive,
    Count,
}

#[derive(Clone, Copy, ValueEnum)]
enum RepeatsArg {
    Auto,
    All,
    None,
}

#[derive(Clone, Copy, PartialEq)]
enum KeepArg {
    All,
    Channel(u8),
}

#[derive(Clone, Copy)]
struct WeightsArg(MarkWeights);

impl std::fmt::Display for WeightsArg {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{},{},{}", self.0.accuracy, self.0.rhythm, self.0.fluency)
    }
}

impl TaskArgs {
    pub fn options(&self) -> Options {
        Options {
            bars: self.bars.clone(),
            movement: self.movement,
            parts: self.part.clone(),
            transpose: self.transpose,
            instrument: match self.instrument {
                InstrumentArg::Auto => None,
                InstrumentArg::Piano => Some(Instrument::Piano),
                InstrumentArg::Voice => Some(Instrument::Voice),
                InstrumentArg::Line => Some(Instrument::Line),
            },
            ..Options::default()
        }
    }
}

impl GradingArgs {
    pub fn options(&self) -> Options {
        Options {
            method: match self.method {
                MethodArg::Chords => Method::Chords,
                MethodArg::Sequence => Method::Sequence,
            },
            tempo: self.tempo,
            count_rests: self.count_rests,
            retries: match self.retries {
                RetriesArg::Forgive => Retries::Forgive,
                RetriesArg::Count => Retries::Count,
            },
            repeats: match self.repeats {
                RepeatsArg::Auto => Repeats::Auto,
                RepeatsArg::All => Repeats::All,
                RepeatsArg::None => Repeats::None,
            },
            keep_channels: (1..=16)
                .filter(|&channel| self.keep.contains(&KeepArg::Channel(channel)))
                .collect(),
            keep_all: self.keep.contains(&KeepArg::All),
            weights: self.weights.0,
            ..self.task.options()
        }
    }

    /// `accuracy` is as a report gives it, so that the exit code agrees with the output.
    pub fn falls_short(&self, accuracy: f64) -> bool {
        self.min_accuracy.is_some_and(|least| 100.0 * accuracy < least - 1e-9)
    }
}

fn parse_movement(text: &str) -> Result<u32, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|&number| number > 0)
        .ok_or("give its number, counted from 1 as `inspect` shows")
}

fn parse_keep(text: &str) -> Result<KeepArg, &'static str> {
    match (text, text.trim().parse()) {
        ("all", _) => Ok(KeepArg::All),
        (_, Ok(channel @ 1..=16)) => Ok(KeepArg::Channel(channel)),
        _ => Err("give all, or MIDI channels from 1 to 16, such as 2,11"),
    }
}

fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let percent =
        text.trim_end_matches('%').trim().parse().ok().filter(|percent| (0.0..=100.0).contains(percent));
    percent.ok_or("give a percentage from 0 to 100, such as 90")
}

/// Three finite numbers with commas between them.
pub(super) fn three_numbers(text: &str) -> Option<[f64; 3]> {
    let numbers =
        text.split(',').map(|number| number.trim().parse().ok().filter(|number: &f64| number.is_finite()));
    numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

fn parse_weights(text: &str) -> Result<WeightsArg, &'static str> {
    let weights = three_numbers(text)
        .and_then(|[accuracy, rhythm, fluency]| MarkWeights::new(accuracy, rhythm, fluency));
    weights.map(WeightsArg).ok_or("give three weights, none negative and not all zero, such as 60,30,10")
}
