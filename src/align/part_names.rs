//! What a name that is given to `--part` stands for.

use crate::base::{Error, ErrorKind, Remedy};
use crate::edit::Vocabulary;
use crate::music::{Hand, Part};

/// Whether a name, read in one way, means the part at this index.
type Reading<'a> = &'a dyn Fn(usize, &Part) -> bool;

/// What a name stands for.
pub(super) struct Named {
    /// The parts that it means whole.
    pub parts: Vec<usize>,
    /// The hand that it names, whose notes it also means in the parts that have both.
    pub hand: Option<Hand>,
}

/// By the first reading that finds anything.
pub(super) fn find_parts(parts: &[Part], name: &str) -> Result<Named, Error> {
    let name = name.trim().to_lowercase();
    let (word, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (word, number) = (word.trim_end_matches([' ', ':', '=']), digits.parse::<u32>().ok());
    let is = |kind: &[&str], value: Option<u32>| kind.contains(&word) && number.is_some() && value == number;
    let is_hand = |hand: Hand| {
        [hand.name().to_owned(), format!("{} hand", hand.name()), format!("{}h", &hand.name()[..1])]
            .contains(&name)
    };
    let readings: [Reading; 7] = [
        &|index, _| is(&["", "part"], u32::try_from(index + 1).ok()),
        &|_, part| part.group.as_ref().is_some_and(|group| group.to_lowercase() == name),
        &|_, part| part.name.to_lowercase() == name,
        &|_, part| part.hand.is_some_and(is_hand) || part.percussion && name == "drums",
        &|_, part| is(&["", "channel"], part.channel.map(u32::from)),
        &|_, part| is(&["", "track"], part.track) || is(&["staff"], part.staff),
        &|_, part| name == "all" && !part.percussion,
    ];
    let found = readings
        .iter()
        .map(|reading| (0..parts.len()).filter(|&index| reading(index, &parts[index])).collect::<Vec<_>>());
    let hand = [Hand::Left, Hand::Right].into_iter().find(|&hand| is_hand(hand));
    let is_shared = hand.is_some() && parts.iter().any(|part| part.has_both_hands);
    let whole = found.into_iter().find(|found| !found.is_empty()).or(is_shared.then(Vec::new));
    whole.map(|parts| Named { parts, hand }).ok_or_else(|| unknown_part(parts, &name))
}

fn unknown_part(parts: &[Part], name: &str) -> Error {
    const MAX_LISTED: usize = 20;
    let has = |hand: &Hand| parts.iter().any(|part| part.has_both_hands || part.hand == Some(*hand));
    let hands = [Hand::Left, Hand::Right].into_iter().filter(has).map(|hand| -> &str { hand.name() });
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
    let cause = format!("there is no part \"{name}\" (the parts are {})", listed.join(", "));
    match meant {
        Some(meant) => Error::new(ErrorKind::Invalid, cause, format!("did you mean \"{meant}\"?")),
        None => Error::with_remedy(ErrorKind::Invalid, cause, Remedy::ChooseListedPart),
    }
}
