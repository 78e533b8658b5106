//! Which piece a take is of, found as a spelling corrector finds a word: cheap candidates first,
//! by the n-grams of melodic intervals that they share, and then the alignment itself.

use std::collections::HashSet;

use crate::align::Alignment;
use crate::base::{Error, ErrorKind};
use crate::grade::take::Take;
use crate::grade::{Grader, Report};
use crate::music::{Performance, Reference};
use crate::rules::Options;

/// Notes within so many seconds are one chord.
const TOGETHER: f64 = 0.06;

/// A piece is a candidate if it shares this much of what the best one does with the take.
const CLOSE: f64 = 0.6;

/// The most pieces that one take is aligned with.
const MAX_CANDIDATES: usize = 8;

/// A recording's rough notes rank the pieces poorly, so up to this many are tried, until one has
/// this accuracy over this share of its notes.
const MAX_CANDIDATES_FOR_SOUND: usize = 32;
const CONVINCING_ACCURACY: f64 = 0.85;
const CONVINCING_COVERAGE: f64 = 0.5;

/// Three steps in a row of a top or a bottom line, which are the same in any key.
type Contour = [i16; 3];

pub(super) struct Repertoire<'a> {
    pieces: Vec<(Grader<'a>, HashSet<Contour>)>,
    options: Options,
}

pub(super) struct Graded {
    pub piece: usize,
    pub report: Report,
    pub alignment: Alignment,
}

/// The contours of notes given as times and keys.
fn contours(notes: impl Iterator<Item = (f64, u8)>) -> Vec<Contour> {
    let mut notes: Vec<(f64, u8)> = notes.collect();
    notes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let outer = |chord: &[(f64, u8)]| {
        chord
            .iter()
            .fold([127, 0], |[low, high], note| [i16::from(note.1).min(low), i16::from(note.1).max(high)])
    };
    let chords: Vec<[i16; 2]> = notes.chunk_by(|a, b| b.0 - a.0 < TOGETHER).map(outer).collect();
    chords
        .windows(4)
        .flat_map(|run| [0, 1].map(|line| [0, 1, 2].map(|at| run[at + 1][line] - run[at][line])))
        .collect()
}

/// Those of the whole piece, and of each of its first parts alone.
fn piece_contours(piece: &Reference) -> HashSet<Contour> {
    let of = |part: Option<usize>| {
        let notes = piece.notes.iter().filter(|note| part.is_none_or(|part| part == note.part));
        contours(notes.map(|note| (piece.tempo.time_of(note.onset).0, note.pitch.number())))
    };
    [None, Some(0), Some(1)].into_iter().flat_map(of).collect()
}

impl<'a> Repertoire<'a> {
    pub fn new(references: &'a [Reference], options: &Options) -> Result<Self, Error> {
        if references.is_empty() {
            return Err(Error::new(
                ErrorKind::NoNotes,
                "there are no pieces to grade against",
                "give at least one",
            ));
        }
        let pieces = references.iter().map(|piece| Ok((Grader::new(piece, options)?, piece_contours(piece))));
        Ok(Self { pieces: pieces.collect::<Result<_, Error>>()?, options: options.clone() })
    }

    #[cfg(feature = "cli")]
    pub fn leave_out_notes(&mut self) {
        self.pieces.iter_mut().for_each(|(grader, _)| grader.lists_notes = false);
    }

    #[cfg(feature = "batch")]
    pub fn warnings(&self) -> Vec<crate::base::Warning> {
        self.pieces.iter().flat_map(|(grader, _)| grader.reference_warnings()).collect()
    }

    pub(super) fn is_choice(&self) -> bool {
        self.pieces.len() > 1
    }

    pub(super) fn grade(&self, take: &Performance) -> Result<Graded, Error> {
        let is_sound = take.sound().is_some();
        let most = if is_sound { MAX_CANDIDATES_FOR_SOUND } else { MAX_CANDIDATES };
        let take = Take::new(take);
        let against = |piece: usize| -> Result<Graded, Error> {
            let (report, alignment) = take.grade(&self.pieces[piece].0)?;
            Ok(Graded { piece, report, alignment })
        };
        let ranked = self.rank(&take);
        let mut best = against(ranked[0].0)?;
        for &(piece, shared) in ranked.iter().take(most).skip(1) {
            let figures = &best.report.figures;
            let is_convincing = figures.accuracy_where_played >= CONVINCING_ACCURACY
                && figures.coverage >= CONVINCING_COVERAGE;
            if best.alignment.recognised
                && (is_convincing || !is_sound)
                && (shared as f64) < CLOSE * ranked[0].1 as f64
            {
                break;
            }
            if let Ok(other) = against(piece) {
                best = std::cmp::max_by(other, best, |a, b| a.merit().total_cmp(&b.merit()));
            }
        }
        Ok(best)
    }

    /// The pieces, with how many of the take's contours each has, the most first.
    fn rank(&self, take: &Take) -> Vec<(usize, usize)> {
        if !self.is_choice() {
            return vec![(0, 0)];
        }
        let played =
            contours(take.notes(&self.options).iter().map(|note| (note.time.0, note.pitch.number())));
        let shared =
            |known: &HashSet<Contour>| played.iter().filter(|&contour| known.contains(contour)).count();
        let mut ranked: Vec<(usize, usize)> =
            self.pieces.iter().map(|(_, known)| shared(known)).enumerate().collect();
        ranked.sort_by_key(|&(_, shared)| std::cmp::Reverse(shared));
        ranked
    }
}

impl Graded {
    /// How well the piece explains the take. Stopping early says little against a piece, and
    /// another key a little more, which settles it between two versions of one tune.
    fn merit(&self) -> f64 {
        let figures = &self.report.figures;
        let explained = figures.counts.matches as f64 - figures.counts.mistakes() as f64
            + figures.counts.retries as f64 / 2.0;
        explained + figures.coverage / 2.0 - f64::from(figures.transposition != 0)
            + if self.alignment.recognised { 1e7 } else { 0.0 }
    }
}
