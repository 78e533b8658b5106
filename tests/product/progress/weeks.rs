//! Seeded weeks of practice. After every take, each claim is read as a person would read it, and
//! held to what the student did.

use fastrand::Rng;
use serde_json::Value;

use super::student::{Hands, Incident, Take};
use super::{Stored, list, progress, stored, time_of};

const WEEKS: u64 = 60;
const RECENT: usize = 6;

/// What happens in a weak bar, if it can in this take.
fn add_incident(take: Take, bar: usize, incident: Incident) -> Take {
    let is_crowded =
        take.incidents.keys().any(|&other| other.abs_diff(bar) < 3) || take.broken_bar().is_some();
    let fits = match incident {
        Incident::Wait => bar > take.first,
        Incident::SlipsAndGoesBack => bar < take.last,
        // What is left out of the last bars that were chosen is too little for a passage, and so is missed.
        Incident::GivesUp | Incident::Leaves => bar > take.first && bar + 2 <= take.last,
        Incident::Drills { pauses } => {
            // The right hand has bars 1 to 6 again from bar 9. And alone, it may not be seen to go back
            // in tempo to a bar of one note.
            let is_plain = take.hands == Hands::Both || bar < 11 || bar == 11 && pauses;
            is_plain && take.incidents.keys().all(|&other| other + 5 < bar) && bar >= take.first + 3
        }
        _ => true,
    };
    let is_possible = take.played().contains(&bar) && take.hands.is_busy_in(bar) && fits && !is_crowded;
    if is_possible { take.with(bar, incident) } else { take }
}

/// Two or three takes a day: a passage that grows, single hands and drills, with three weak bars that mend.
fn week(random: &mut Rng) -> Vec<Take> {
    use Incident::*;
    let weak = [random.usize(2..=4), random.usize(6..=8), random.usize(10..=15)]
        .map(|bar| (bar, random.choice([WrongNote, WrongNote, Wait, BreaksOff, SlipsAndGoesBack]).unwrap()));
    let mut takes = Vec::new();
    for day in 0..7 {
        for _ in 0..random.usize(2..=3) {
            let hands =
                random.choice([Hands::Both, Hands::Both, Hands::Both, Hands::Right, Hands::Left]).unwrap();
            let (bar, _) = random.choice(weak).unwrap();
            let mut take = match random.bool() || hands == Hands::Left {
                true => Take { chose_bars: random.bool(), ..Take::of(hands, 1, 4 + 2 * day) },
                false => Take::of(hands, bar - random.usize(0..=1), bar + 1).chosen(),
            };
            // The left hand has too few notes to tell where it is in, unless it is known to be alone.
            (take.chose_hand, take.tempo) =
                (hands == Hands::Left || random.bool(), random.u8(70..120).into());
            for (bar, usual) in weak {
                let incident =
                    random.choice([usual, usual, usual, usual, WrongNote, GivesUp, Leaves]).unwrap();
                if random.usize(0..9) > day {
                    take = add_incident(take, bar, incident);
                }
            }
            if random.usize(0..3) == 0 && hands != Hands::Left {
                take = add_incident(take, random.usize(4..=15), Drills { pauses: random.bool() });
            }
            takes.push(take);
        }
    }
    takes
}

/// The takes that have been added so far, in the order that they were played, each with its time.
struct History<'a>(Vec<(i64, &'a Take)>);

impl<'a> History<'a> {
    fn at(&self, id: &Value) -> &'a Take {
        self.0.iter().find(|take| take.0 == time_of(id)).unwrap().1
    }

    /// Those of these hands in which the bar went wrong, or would have shown what last did. The latest first.
    fn testing(&self, bar: usize, hands: Hands) -> Vec<&'a Take> {
        let (mut waits, mut takes) = (false, Vec::new());
        for &(_, take) in
            self.0.iter().filter(|(_, take)| take.hands == hands && take.played().contains(&bar))
        {
            if take.went_wrong_in(bar) || take.broken_bar() != Some(bar) && !(waits && take.first == bar) {
                takes.insert(0, take);
            }
            waits = take.has(bar, Incident::Wait) || waits && take.first == bar;
        }
        takes
    }

    /// The takes that a message speaks of, the latest first.
    fn named(&self, message: &str, bar: usize, hands: Hands) -> Vec<&'a Take> {
        let is_named = |take: &&Take| {
            (!message.contains("that played it") || take.played().contains(&bar))
                && (!message.contains(" with ") || take.hands == hands)
        };
        match message.contains("that tested it") {
            true => self.testing(bar, hands),
            false => self.0.iter().rev().map(|take| take.1).filter(is_named).collect(),
        }
    }

    fn check_trouble(&self, finding: &Value) {
        let (bar, hands, message) = subject(finding);
        let (count, fault) = message.split_once(": ").unwrap_or((message, ""));
        let (&[times, all], named) = (&numbers(count)[..], self.named(count, bar, hands)) else {
            panic!("{message}")
        };
        let wrong: Vec<_> = named[..all].iter().filter(|take| take.went_wrong_in(bar)).collect();
        assert!(
            named[..all].iter().all(|take| take.hands == hands && take.played().contains(&bar)),
            "{finding}"
        );
        assert!(wrong.len() == times && named[0].went_wrong_in(bar), "{finding}");
        assert!(std::ptr::eq(self.at(&finding["take"]), named[0]), "{finding}");
        check_faults(fault, &Vec::from_iter(wrong.into_iter().copied()), bar);
    }

    fn check_improvement(&self, finding: &Value) {
        let (bar, hands, message) = subject(finding);
        let (count, fault) = message.split_once(": ").unwrap();
        let (now, before) = count.split_once(", after").unwrap();
        let [right, times] = [now, before].map(|words| numbers(words).first().map_or(1, |&count| count));
        let named = self.named(now, bar, hands);
        let is_right =
            |take: &&Take| take.hands == hands && take.played().contains(&bar) && !take.went_wrong_in(bar);
        assert!(
            named[..right].iter().all(|take| is_right(take) && take.broken_bar() != Some(bar)),
            "{finding}"
        );
        assert!(named[right..right + times].iter().all(|take| take.went_wrong_in(bar)), "{finding}");
        assert!(
            self.testing(bar, hands).get(right + times).is_none_or(|take| !take.went_wrong_in(bar)),
            "{finding}"
        );
        check_faults(fault, &named[right..right + times], bar);
    }

    /// With both hands, nothing that belongs on a list is missing from it.
    fn check_lists_are_whole(&self, seen: &Value) {
        for bar in 1..=16 {
            let recent = self.testing(bar, Hands::Both);
            let wrong: Vec<bool> = recent.iter().map(|take| take.went_wrong_in(bar)).collect();
            let right = wrong.iter().take_while(|is_wrong| !**is_wrong).count();
            let run = wrong[right..].iter().take_while(|is_wrong| **is_wrong).count();
            let times = wrong.iter().take(RECENT).filter(|is_wrong| **is_wrong).count();
            let due = [run > 0 && (1..RECENT.max(2 * run)).contains(&right), right == 0 && times > 1];
            let has = |name| list(&seen[name]).iter().any(|it| it["bar"] == bar && it["hands"].is_null());
            assert_eq!(["improved", "troubles"].map(has), due, "bar {bar}");
        }
    }

    fn check_changes(&self, take: &Take, changes: &[Value]) {
        for change in changes {
            let other = self.at(&change["since"]);
            let [from, to] = ["from", "to"].map(|end| change[end].as_f64().unwrap());
            let named = change["bars"].as_str().map(numbers).map(|ends| ends[0]..=ends[ends.len() - 1]);
            assert_eq!(other.hands, take.hands);
            if change["measure"] == "bars" {
                assert_eq!([from, to], [other, take].map(|take| complete(take).count() as f64));
                continue;
            }
            let bars = named.clone().unwrap_or(take.played());
            assert!(named.is_some() || other.played() == bars, "{change}");
            for (take, value) in [(other, from), (take, to)] {
                assert!(bars.clone().all(|bar| complete(take).any(|own| own == bar)), "{change}");
                let wrong = bars.clone().filter(|&bar| take.has(bar, Incident::WrongNote)).count();
                let notes: usize = bars.clone().map(|bar| take.hands.notes_in(bar)).sum();
                match change["measure"].as_str().unwrap() {
                    "accuracy" => {
                        assert!((value - (1.0 - wrong as f64 / notes as f64)).abs() < 1e-3, "{change}")
                    }
                    "tempo" => assert!((value / take.tempo - 1.0).abs() < 0.08, "{change}"),
                    _ => {}
                }
            }
            if change["measure"] == "rating" {
                let owed = |take: &Take| {
                    (take.chose_hand || take.hands == Hands::Both, take.chose_bars || take.last == 16)
                };
                assert_eq!(owed(take), owed(other), "{change}");
            }
        }
    }
}

/// `wrong` starts with the latest.
fn check_faults(words: &str, wrong: &[&Take], bar: usize) {
    for claim in words.split("; ") {
        let (fault, takes) =
            claim.strip_prefix("last time, ").map_or((claim, wrong), |fault| (fault, &wrong[..1]));
        let has_fault = |take: &&&Take| match fault {
            _ if fault.starts_with("a wait before it") => take.has(bar, Incident::Wait),
            _ if fault.starts_with("a stop") => take.stops_at(bar) && !take.has(bar, Incident::Wait),
            _ if fault.starts_with("a slip") => take.has(bar, Incident::SlipsAndGoesBack),
            _ => {
                fault.contains(&format!(" for {}", take.hands.weak_note(bar)))
                    && take.has(bar, Incident::WrongNote)
            }
        };
        let claimed = numbers(fault).first().map_or(takes.len(), |&count| count);
        assert_eq!(takes.iter().filter(has_fault).count(), claimed, "bar {bar}: {words}");
    }
}

fn complete(take: &Take) -> impl Iterator<Item = usize> {
    take.played().filter(|&bar| take.broken_bar() != Some(bar))
}

fn numbers(text: &str) -> Vec<usize> {
    text.split([' ', '-']).filter_map(|word| word.parse().ok()).collect()
}

fn subject(finding: &Value) -> (usize, Hands, &str) {
    let hands = [Hands::Both, Hands::Right, Hands::Left].into_iter();
    (
        finding["bar"].as_u64().unwrap_or_else(|| panic!("the student has no habit: {finding}")) as usize,
        hands.into_iter().find(|hands| hands.in_words() == finding["hands"].as_str()).unwrap(),
        finding["message"].as_str().unwrap(),
    )
}

/// Where a take's row and its line of the map differ from what was played.
fn misread(take: &Take, stored: &Stored) -> Option<String> {
    let seen = progress(std::slice::from_ref(stored));
    let result = &seen["takes"][0]["result"];
    let extent = match take.played().into_inner() {
        (1, 16) => "whole piece".to_owned(),
        (first, last) => format!("bars {first}-{last}"),
    };
    let scope = [
        Some(extent),
        take.broken_bar().map(|bar| format!("bar {bar} in part")),
        take.hands.in_words().map(String::from),
    ];
    let scope = scope.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let is_true = |cell: &Value| {
        let (bar, has) = (cell["bar"].as_u64().unwrap() as usize, |remark: &str| {
            list(&cell["remarks"]).contains(&remark.into())
        });
        [cell["accuracy"] != 1.0, has("stop"), has("slip")]
            == [
                take.has(bar, Incident::WrongNote),
                take.stops_at(bar),
                take.has(bar, Incident::SlipsAndGoesBack),
            ]
    };
    let untrue: Vec<String> = result["bars"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|cell| !is_true(cell))
        .map(Value::to_string)
        .collect();
    (result["scope"] != scope || !untrue.is_empty())
        .then(|| format!("{take:?} is {} {untrue:?}", result["scope"]))
}

#[test]
fn all_that_is_said_through_a_week_of_practice_is_what_happened() {
    let mut claims = [0; 3];
    for seed in 0..WEEKS {
        let mut random = Rng::with_seed(seed);
        let takes = week(&mut random);
        let graded: Vec<Stored> = takes
            .iter()
            .zip(0..)
            .map(|(take, time)| stored(time, take.task(), &take.notes(random.u64(..1000))))
            .collect();
        assert_eq!(
            Vec::from_iter(takes.iter().zip(&graded).filter_map(|(take, stored)| misread(take, stored))),
            [""; 0]
        );
        // Some files are added days after they were played.
        let mut order: Vec<usize> = (0..takes.len()).collect();
        order.sort_by_cached_key(|&index| {
            index + if random.usize(0..5) == 0 { random.usize(3..12) } else { 0 }
        });
        for count in 1..=order.len() {
            let mut added = order[..count].to_vec();
            added.sort_unstable();
            let history = History(added.iter().map(|&index| (index as i64, &takes[index])).collect());
            let seen = progress(&Vec::from_iter(added.iter().map(|&index| graded[index].clone())));
            // Shown only if a check fails.
            println!("week {seed}, takes {added:?}");
            list(&seen["troubles"]).iter().for_each(|finding| history.check_trouble(finding));
            list(&seen["improved"]).iter().for_each(|finding| history.check_improvement(finding));
            history.check_lists_are_whole(&seen);
            for take in list(&seen["takes"]) {
                history.check_changes(history.at(&take["id"]), list(&take["result"]["changes"]));
            }
            let lists =
                [&seen["troubles"], &seen["improved"], &seen["takes"][count - 1]["result"]["changes"]];
            claims.iter_mut().zip(lists).for_each(|(claims, said)| *claims += list(said).len());
        }
    }
    println!("troubles, improvements and changes: {claims:?}");
    assert!(claims.iter().all(|&count| count > 300), "{claims:?}");
}
