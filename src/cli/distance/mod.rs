//! `notegrade distance`: the string-edit engine on text.

mod comparison;
mod input;
mod text;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::grading::three_numbers;
use super::outcome::{Outcome, PlainFormat};
use super::output::{self, Image};
use super::show;
use crate::base::Error;
#[cfg(test)]
pub(super) use comparison::Summary;
use comparison::{Comparison, Pricing};

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade distance kitten sitting --table
  notegrade distance intention execution --costs 1,1,2
  notegrade distance ACAATCC AGCATGC --scores 2,-1,-1 --plot matrix.svg
  notegrade distance --files --words draft.txt final.txt")]
pub(super) struct Args {
    /// The text to start from
    a: OsString,
    /// The text to arrive at
    b: OsString,
    /// What each kind of edit costs [default: 1,1,1]
    #[arg(long, value_name = "INSERT,DELETE,REPLACE", allow_hyphen_values = true, value_parser = parse_costs)]
    costs: Option<[f64; 3]>,
    /// Find the highest score instead, as Needleman and Wunsch do
    #[arg(long, value_name = "MATCH,MISMATCH,GAP", allow_hyphen_values = true, value_parser = parse_scores, conflicts_with = "costs")]
    scores: Option<[f64; 3]>,
    /// Compare words, not characters
    #[arg(long)]
    words: bool,
    /// A and B name text files
    #[arg(long)]
    files: bool,
    /// Also print the matrix, with the path marked
    #[arg(long)]
    table: bool,
    /// Draw the matrix with its path, as .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: PlainFormat,
}

/// Sums of such numbers stay exact enough to compare.
const MAX_PRICE: f64 = 1e9;

fn parse_costs(text: &str) -> Result<[f64; 3], &'static str> {
    three_numbers(text)
        .filter(|costs| costs.iter().all(|cost| (0.0..=MAX_PRICE).contains(cost)))
        .ok_or("give three costs from 0 to a billion, such as 1,1,2")
}

fn parse_scores(text: &str) -> Result<[f64; 3], &'static str> {
    three_numbers(text)
        .filter(|scores| scores.iter().all(|score| score.abs() <= MAX_PRICE))
        .ok_or("give three scores of at most a billion, such as 2,-1,-1")
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let plot = args.plot.as_deref().map(Image::at).transpose()?;
    if let Some(plot) = plot.filter(|_| args.files) {
        output::check_outputs(&[plot.path], &[Path::new(&args.a), Path::new(&args.b)])?;
    }
    let (a, b) = (input::text(&args.a, args.files)?, input::text(&args.b, args.files)?);
    let pricing = match (args.costs, args.scores) {
        (_, Some(scores)) => Pricing::Scores(scores),
        (Some(costs), _) if costs != [1.0; 3] => Pricing::Costs(costs),
        _ => Pricing::Unit,
    };
    let comparison = Comparison::new(input::items(&a, args.words), input::items(&b, args.words), pricing)?;
    let table = args.table.then(|| comparison.table()).transpose()?;
    if let Some(Image { path, format }) = plot {
        output::write_file(path, &comparison.chart(format).draw().encode(format)?)?;
    }
    output::print(|out| match args.format {
        PlainFormat::Text => text::write(out, &comparison, table.as_deref(), args.words),
        PlainFormat::Json => show::json::write(out, &comparison.summary(table.as_deref())),
    })?;
    Ok(Outcome::Done)
}
