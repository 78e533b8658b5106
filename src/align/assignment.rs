//! Which bars and parts of a reference were set.

use std::ops::RangeInclusive;

use crate::edit::Vocabulary;
use crate::music::{Hand, Part, Role};
use crate::{Error, ErrorKind, Options, Reference};

/// One of the two halves of the music that a player may practise alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// The assigned parts if only some are, or else the right hand, or else the first part.
    First,
    Second,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PartUse {
    pub assigned: bool,
    pub side: Side,
}

#[derive(Debug, Clone)]
pub(crate) struct Assignment {
    /// For each of the reference's parts. `None` for drums that are set aside.
    pub parts: Vec<Option<PartUse>>,
    bars: Vec<RangeInclusive<u32>>,
    /// Drums were asked for, so the take's drums count too.
    pub wants_percussion: bool,
}

impl Assignment {
    pub fn new(reference: &Reference, options: &Options) -> Result<Self, Error> {
        let parts = &reference.parts;
        let only_drums = parts.iter().all(|part| part.percussion);
        let mut assigned: Vec<bool> =
            parts.iter().map(|part| options.parts.is_empty() && (only_drums || !part.percussion)).collect();
        for name in &options.parts {
            find_parts(parts, name)?.into_iter().for_each(|index| assigned[index] = true);
        }
        let is_kept = |index: usize| assigned[index] || !parts[index].percussion;
        let is_partial = (0..parts.len()).any(|index| is_kept(index) && !assigned[index]);
        let has_hands = parts.iter().any(|part| part.hand == Some(Hand::Left));
        let first = assigned.iter().position(|&assigned| assigned);
        let part_use = |index: usize| {
            let is_first = match (is_partial, has_hands) {
                (true, _) => assigned[index],
                (false, true) => parts[index].hand != Some(Hand::Left),
                (false, false) => Some(index) == first,
            };
            is_kept(index).then_some(PartUse {
                assigned: assigned[index],
                side: if is_first { Side::First } else { Side::Second },
            })
        };
        let assignment = Self {
            parts: (0..parts.len()).map(part_use).collect(),
            bars: options.bars.clone(),
            wants_percussion: parts
                .iter()
                .zip(&assigned)
                .any(|(part, &assigned)| assigned && part.percussion),
        };
        assignment.check(reference)?;
        Ok(assignment)
    }

    pub fn has_bar(&self, number: u32) -> bool {
        self.bars.is_empty() || self.bars.iter().any(|bars| bars.contains(&number))
    }

    /// The first and last bar of each assigned stretch, as far as the piece has them.
    pub fn bar_ranges(&self, reference: &Reference) -> Vec<[u32; 2]> {
        let (first, last) = bar_numbers(reference);
        self.bars.iter().map(|bars| [first.max(*bars.start()), last.min(*bars.end())]).collect()
    }

    fn check(&self, reference: &Reference) -> Result<(), Error> {
        if self.bars.iter().any(RangeInclusive::is_empty) {
            return Err(Error::new(ErrorKind::Invalid, "a range of bars runs backwards", "swap its ends"));
        }
        let (first, last) = bar_numbers(reference);
        let choose_bars = format!("choose --bars from {first} to {last}");
        if let Some(bars) = self.bars.iter().find(|bars| *bars.start() > last || *bars.end() < first) {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("the piece has no bar {}", bars.start()),
                choose_bars,
            ));
        }
        let mut demanded = reference.notes.iter().filter(|note| note.role == Role::Main).peekable();
        if demanded.peek().is_none() {
            let cause = "the score has no notes to play, only cue, grace or hidden ones";
            return Err(Error::new(ErrorKind::NoNotes, cause, "export the part that is to be played"));
        }
        if !demanded.any(|note| {
            self.parts[note.part].is_some_and(|part| part.assigned)
                && self.has_bar(reference.bars[note.bar].number)
        }) {
            return Err(Error::new(
                ErrorKind::Invalid,
                "the assigned bars and parts have no notes",
                format!("{choose_bars}, or another --part"),
            ));
        }
        Ok(())
    }
}

/// The lowest and the highest.
fn bar_numbers(reference: &Reference) -> (u32, u32) {
    let numbers = || reference.bars.iter().map(|bar| bar.number);
    (numbers().min().unwrap_or(1), numbers().max().unwrap_or(1))
}

/// Whether a name, read in one way, means the part at this index.
type Reading<'a> = &'a dyn Fn(usize, &Part) -> bool;

/// The parts that `name` stands for, by the first reading that finds any.
fn find_parts(parts: &[Part], name: &str) -> Result<Vec<usize>, Error> {
    let name = name.trim().to_lowercase();
    let (word, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (word, number) = (word.trim_end_matches([' ', ':', '=']), digits.parse::<u32>().ok());
    let is = |kind: &[&str], value: Option<u32>| kind.contains(&word) && number.is_some() && value == number;
    let is_hand = |hand: Hand| {
        [hand.name().to_owned(), format!("{} hand", hand.name()), format!("{}h", &hand.name()[..1])]
            .contains(&name)
    };
    let readings: [Reading; 6] = [
        &|index, _| is(&["", "part"], u32::try_from(index + 1).ok()),
        &|_, part| part.group.as_ref().is_some_and(|group| group.to_lowercase() == name),
        &|_, part| part.name.to_lowercase() == name,
        &|_, part| part.hand.is_some_and(is_hand) || part.percussion && name == "drums",
        &|_, part| is(&["", "channel"], part.channel.map(u32::from)),
        &|_, part| is(&["", "track"], part.track) || is(&["staff"], part.staff),
    ];
    let found = readings
        .iter()
        .map(|reading| (0..parts.len()).filter(|&index| reading(index, &parts[index])).collect::<Vec<_>>());
    found.into_iter().find(|found| !found.is_empty()).ok_or_else(|| unknown_part(parts, &name))
}

fn unknown_part(parts: &[Part], name: &str) -> Error {
    const MAX_LISTED: usize = 20;
    let hands = parts.iter().filter_map(|part| -> Option<&str> { Some(part.hand?.name()) });
    let names = parts
        .iter()
        .flat_map(|part| [Some(part.name.as_str()), part.group.as_deref()])
        .flatten()
        .chain(hands);
    let known: Vocabulary<char> =
        names.clone().map(|name| name.to_lowercase().chars().collect::<Vec<_>>()).collect();
    let nearest = known
        .corrections(name.chars(), (name.chars().count() / 2).min(3))
        .first()
        .map(|found| String::from_iter(found.word));
    let meant = names.clone().find(|known| Some(known.to_lowercase()) == nearest);
    let meant =
        meant.or_else(|| names.clone().find(|known| name.len() > 2 && known.to_lowercase().contains(name)));

    let mut listed: Vec<_> = parts
        .iter()
        .take(MAX_LISTED)
        .enumerate()
        .map(|(index, part)| format!("{} \"{}\"", index + 1, part.name))
        .collect();
    listed.extend((parts.len() > MAX_LISTED).then(|| "and more".to_owned()));
    let next_step = meant.map_or("give --part one of these names or numbers".to_owned(), |meant| {
        format!("did you mean \"{meant}\"?")
    });
    Error::new(
        ErrorKind::Invalid,
        format!("there is no part \"{name}\" (the parts are {})", listed.join(", ")),
        next_step,
    )
}
