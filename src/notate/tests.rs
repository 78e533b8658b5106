use proptest::prelude::*;
use roxmltree::{Document, Node};

use super::{Notated, notate};
use crate::base::testing::seeded;
use crate::music::{Key, LooseNote, Metre, Part, Pitch, Quarters, Reference, Signatures, TempoMap};

/// A key, an onset and a length.
type Raw = (u8, f64, f64);

fn piece_of(parts: Vec<(Part, &[Raw])>, (beats, beat_type): (u32, u32), keys: &[i8]) -> Reference {
    let loose = parts.iter().enumerate().flat_map(|(part, (_, notes))| {
        notes.iter().map(move |&(key, onset, length)| LooseNote {
            pitch: Pitch::from_data_byte(key),
            onset: Quarters(onset),
            duration: Quarters(length),
            part,
        })
    });
    let signatures = Signatures {
        metres: vec![(Quarters(0.0), Metre { beats, beat_type })],
        keys: keys.iter().map(|&fifths| (Quarters(0.0), Key { fifths })).collect(),
    };
    let loose = loose.collect();
    let parts = parts.into_iter().map(|(part, notes)| Part { notes: notes.len(), ..part }).collect();
    Reference::barred(loose, parts, signatures, TempoMap::new(vec![(Quarters(0.0), 90.0)]))
}

fn named(name: &str) -> Part {
    Part { name: name.to_owned(), ..Part::default() }
}

fn piece(notes: &[Raw], metre: (u32, u32)) -> Reference {
    piece_of(vec![(named("Track 1"), notes)], metre, &[])
}

/// Notes of these lengths one after another, up and down a scale, each held for `gate` of its length.
fn tune(lengths: &[f64], gate: f64) -> Vec<Raw> {
    let keys = [72, 74, 76, 77, 79, 77, 76, 74].into_iter().cycle();
    let notes = lengths.iter().zip(keys).scan(0.0, |now, (&length, key)| {
        *now += length.abs();
        Some((key, *now - length.abs(), length * gate))
    });
    notes.filter(|note| note.2 > 0.0).collect()
}

fn child<'a>(node: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    node.descendants().find(|node| node.has_tag_name(name))
}

fn text<'a>(node: Node<'a, 'a>, name: &str) -> &'a str {
    child(node, name).and_then(|node| node.text()).unwrap_or_default()
}

/// A note in short: `4.` is a dotted quarter, `r` a rest, `g` a grace note, `+` another head on the
/// stem, `~` a tie, `/3` in a triplet, and `[` and `]` the ends of a beam.
fn sketch_of(note: Node) -> String {
    let has = |name: &str, sign: &'static str| if child(note, name).is_some() { sign } else { "" };
    if child(note, "chord").is_some() {
        return "+".to_owned();
    }
    let value = match text(note, "type") {
        "whole" | "" => "1",
        "half" => "2",
        "quarter" => "4",
        "eighth" => "8",
        other => &other[..other.len() - 2],
    };
    let dots = ".".repeat(note.children().filter(|node| node.has_tag_name("dot")).count());
    let is_tied =
        note.children().any(|node| node.has_tag_name("tie") && node.attribute("type") == Some("start"));
    let beam = |kind: &str, sign: &'static str| if text(note, "beam") == kind { sign } else { "" };
    let (kind, tuplet) = (
        [has("rest", "r"), has("grace", "g")].concat(),
        [has("actual-notes", "/"), text(note, "actual-notes")].concat(),
    );
    format!(
        "{}{kind}{value}{dots}{tuplet}{}{}",
        beam("begin", "["),
        if is_tied { "~" } else { "" },
        beam("end", "]")
    )
}

/// The bars parted by `|`, and their voices by `&`.
fn sketch(reference: &Reference) -> String {
    let xml = notate(reference).unwrap().xml;
    let document = Document::parse(&xml).unwrap();
    let bars = document.descendants().filter(|node| node.has_tag_name("measure")).map(|measure| {
        let signs = measure.children().filter_map(|node| match node.tag_name().name() {
            "note" => Some(sketch_of(node)),
            "backup" => Some("&".to_owned()),
            _ => None,
        });
        signs.collect::<Vec<_>>().join(" ").replace(" +", "+")
    });
    bars.collect::<Vec<_>>().join(" | ")
}

fn rhythm(lengths: &[f64], metre: (u32, u32)) -> String {
    sketch(&piece(&tune(lengths, 1.0), metre))
}

fn xml(reference: &Reference) -> String {
    notate(reference).unwrap().xml
}

const THIRD: f64 = 1.0 / 3.0;

#[test]
fn dots_and_ties_show_the_beat() {
    assert_eq!(rhythm(&[1.5, 0.5, 0.75, 0.25, 1.0], (4, 4)), "4. 8 [8. 16] 4");
    assert_eq!(rhythm(&[1.5, 1.5, 2.0, 2.0, 1.0], (4, 4)), "4. 8~ 4 4~ | 4 2 4");
    assert_eq!(rhythm(&[0.5, 1.0, 0.5, 1.75, 0.25], (4, 4)), "8 4 8 4.. 16");
    assert_eq!(rhythm(&[2.0, 1.0, 1.5, 1.5], (3, 4)), "2 4 | 4. 8~ 4");
    assert_eq!(rhythm(&[2.0, 1.0, 1.0, 0.5, 1.5], (6, 8)), "4.~ 8 4 | 4 8 4.");
    assert_eq!(rhythm(&[2.5, 1.5, 1.0], (5, 8)), "4.~ 4 | 4. 4");
}

#[test]
fn rests_follow_the_metre() {
    assert_eq!(rhythm(&[1.0, -2.0, 1.0, -4.0, 0.5], (4, 4)), "4 r4 r4 4 | r1 | 8 r8 r4 r2");
    assert_eq!(rhythm(&[1.0, 0.5, -2.5, 0.5, 1.5], (6, 8)), "4 8 r4. | r4 8 4.");
}

#[test]
fn eighths_are_beamed_by_the_half_bar_and_shorter_notes_by_the_beat() {
    assert_eq!(rhythm(&[0.5, 0.5, 0.5, 0.5, 0.5, 0.25, 0.25, 0.5, 0.5], (4, 4)), "[8 8 8 8] [8 16 16] [8 8]");
    assert_eq!(rhythm(&[0.5; 6], (6, 8)), "[8 8 8] [8 8 8]");
    assert_eq!(rhythm(&[0.5; 7], (7, 8)), "[8 8] [8 8] [8 8 8]");
}

#[test]
fn tuplets_are_named() {
    assert_eq!(rhythm(&[THIRD, THIRD, THIRD, 2.0 * THIRD, THIRD], (2, 4)), "[8/3 8/3 8/3] 4/3 8/3");
    assert_eq!(rhythm(&[2.0 * THIRD, 2.0 * THIRD, 2.0 * THIRD, 2.0], (4, 4)), "4/3 4/3 4/3 2");
    assert_eq!(rhythm(&[THIRD / 2.0; 6], (1, 4)), "[16/6 16/6 16/6 16/6 16/6 16/6]");
    assert_eq!(rhythm(&[1.0, 1.0, 0.2, 0.2, 0.2, 0.2, 0.2, 1.0], (4, 4)), "4 4 [16/5 16/5 16/5 16/5 16/5] 4");
}

#[test]
fn notes_that_are_let_go_a_little_early_or_late_are_full_notes() {
    let lengths = [1.0, 0.5, 0.5, 1.5, 0.5, 2.0, -1.0, 0.25, 0.25, 0.5, 4.0];
    for gate in [0.8, 0.875, 0.9, 0.95, 0.998, 1.05] {
        assert_eq!(
            sketch(&piece(&tune(&lengths, gate), (4, 4))),
            "4 [8 8] 4. 8 | 2 r4 [16 16 8] | 1",
            "{gate}"
        );
    }
}

#[test]
fn a_half_empty_first_bar_is_a_pickup_under_its_own_number() {
    let Notated { xml, bar_starts, .. } = notate(&piece(&tune(&[-3.0, 1.0, 4.0], 1.0), (4, 4))).unwrap();
    assert!(xml.contains("<measure number=\"1\" implicit=\"yes\">") && !xml.contains("<rest"));
    assert_eq!(bar_starts, [Quarters(3.0), Quarters(4.0)]);
}

#[test]
fn very_short_notes_before_or_on_a_beat_are_grace_notes() {
    let ahead = [
        (72, 0.0, 0.94),
        (76, 0.94, 0.06),
        (74, 1.0, 1.0),
        (76, 1.875, 0.0625),
        (77, 1.9375, 0.0625),
        (79, 2.0, 2.0),
    ];
    assert_eq!(sketch(&piece(&ahead, (4, 4))), "4 g8 4 [g16 g16] 2");
    let on_the_beat = [(72, 0.0, 1.0), (76, 1.0, 0.1), (74, 1.1, 0.9), (72, 2.0, 2.0)];
    assert_eq!(sketch(&piece(&on_the_beat, (4, 4))), "4 g8 4 2");
    assert_eq!(rhythm(&[0.75, 0.125, 0.125, 1.0], (2, 4)), "[8. 32 32] 4");
}

#[test]
fn a_rolled_chord_is_one_chord() {
    let rolled = piece(
        &[(67, 0.0, 2.0), (60, 2.0, 2.0), (64, 2.06, 1.94), (67, 2.12, 1.88), (72, 2.18, 1.82)],
        (4, 4),
    );
    assert_eq!(sketch(&rolled), "2 2+++");
    assert_eq!(xml(&rolled).matches("<arpeggiate/>").count(), 4);
}

#[test]
fn a_second_voice_comes_only_where_a_note_is_held_against_others() {
    let notes = [(72, 0.0, 2.0), (64, 0.0, 1.0), (65, 1.0, 1.0), (72, 2.0, 2.0), (64, 2.0, 2.0)];
    assert_eq!(sketch(&piece(&notes, (2, 4))), "2 & 4 4 | 2+");
}

#[test]
fn one_track_for_both_hands_gets_a_braced_pair() {
    let notes =
        [(72, 0.0, 1.0), (74, 1.0, 1.0), (48, 0.0, 2.0), (76, 2.0, 1.0), (74, 3.0, 1.0), (43, 2.0, 2.0)];
    assert_eq!(sketch(&piece(&notes, (4, 4))), "4 4 4 4 & 2 2");
    assert!(xml(&piece(&notes, (4, 4))).contains("<staves>2</staves>"));
}

#[test]
fn clefs_and_octave_lines_spare_ledger_lines() {
    let moved = |by: fn(f64) -> i8| {
        let notes = tune(&[0.5; 32], 1.0)
            .into_iter()
            .map(|(key, at, length)| (key.saturating_add_signed(by(at)), at, length));
        xml(&piece_of(vec![(named("Left hand"), &notes.collect::<Vec<_>>())], (4, 4), &[]))
    };
    assert_eq!(moved(|_| -24).matches("<clef").count(), 1);
    assert_eq!(moved(|at| if at < 8.0 { -24 } else { 0 }).matches("<clef").count(), 2);
    assert_eq!(moved(|at| if at < 8.0 { 0 } else { 24 }).matches("<octave-shift").count(), 2);
}

#[test]
fn playing_to_a_click_is_written_out_and_free_playing_is_not() {
    let lengths = [1.0, 0.5, 0.5, 1.5, 0.5].repeat(8);
    let mut random = fastrand::Rng::with_seed(1);
    let mut played = tune(&lengths, 0.8);
    played.iter_mut().for_each(|note| note.1 += 0.04 + 0.14 * (random.f64() - 0.5));
    assert_eq!(sketch(&piece(&played, (4, 4))), ["4 [8 8] 4. 8"; 8].join(" | "));
    played.iter_mut().for_each(|note| note.1 *= 1.137);
    assert!(notate(&piece(&played, (4, 4))).is_none());
}

#[test]
fn music_that_a_cadenza_has_pushed_off_the_beat_is_put_back() {
    let mut notes = tune(&[1.0; 24], 1.0);
    notes[4..].iter_mut().for_each(|note| note.1 += 0.0625);
    assert_eq!(sketch(&piece(&notes, (4, 4))), ["4 4 4 4"; 6].join(" | "));
}

#[test]
fn a_signature_is_found_where_there_is_none_or_a_plainly_wrong_one() {
    let key = |by: u8, signed: &[i8]| {
        let notes: Vec<Raw> =
            tune(&[1.0; 17], 1.0).into_iter().map(|(key, at, length)| (key - by, at, length)).collect();
        piece_of(vec![(named("Flute"), &notes)], (4, 4), signed).bars[0].key.fifths
    };
    assert_eq!([key(10, &[]), key(10, &[0]), key(10, &[1]), key(0, &[0]), key(9, &[])], [2, 2, 1, 0, -3]);
}

#[test]
fn chromatic_notes_are_named_for_their_key_and_their_way() {
    let names = |keys: &[u8]| {
        let notes: Vec<Raw> = keys.iter().zip(0..).map(|(&key, at)| (key, f64::from(at), 1.0)).collect();
        piece(&notes, (4, 4)).notes.iter().map(|note| note.spelling.to_string()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(&[76, 75, 76, 75, 76, 71, 74, 72, 69]), "E D# E D# E B D C A");
    assert_eq!(names(&[60, 64, 67, 65, 69, 68, 67, 71, 72]), "C E G F A Ab G B C");
    assert_eq!(names(&[65, 70, 69, 67, 65, 70, 64, 63, 64, 65, 70, 65]), "F Bb A G F Bb E D# E F Bb F");
    assert_eq!(names(&[67, 69, 70, 72, 74, 75, 74, 66, 67]), "G A Bb C D Eb D F# G");
}

#[test]
fn an_accidental_holds_for_its_bar_and_is_not_written_again_under_a_tie() {
    let notes = [
        (66, 0.0, 1.0),
        (66, 1.0, 1.0),
        (65, 2.0, 1.0),
        (78, 3.0, 2.0),
        (78, 5.0, 1.0),
        (79, 6.0, 1.0),
        (70, 7.0, 1.0),
    ];
    let xml = xml(&piece_of(vec![(named("Flute"), &notes)], (4, 4), &[-1]));
    let document = Document::parse(&xml).unwrap();
    let signs =
        document.descendants().filter(|node| node.has_tag_name("note")).map(|note| text(note, "accidental"));
    assert_eq!(signs.collect::<Vec<_>>(), ["sharp", "", "natural", "sharp", "", "sharp", "", ""]);
}

#[test]
fn a_note_that_runs_a_little_into_a_triplet_needs_no_voice() {
    let notes =
        [(64, 0.0, 0.5), (67, 0.0, THIRD), (66, THIRD, THIRD), (67, 2.0 * THIRD, THIRD), (69, 1.0, 1.0)];
    assert_eq!(sketch(&piece(&notes, (2, 4))), "[8/3+ 8/3 8/3] 4");
}

#[test]
fn names_stay_text_and_drums_have_a_staff_of_their_own() {
    let (notes, drums) = (tune(&[1.0; 4], 1.0), [(36, 0.0, 0.1), (42, 0.0, 0.1), (38, 1.0, 0.1)]);
    let parts = vec![(Part { percussion: true, ..named("Kit") }, &drums[..]), (named("<b>&"), &notes[..])];
    let reference = Reference { title: Some("</work>".to_owned()), ..piece_of(parts, (4, 4), &[]) };
    assert_eq!(sketch(&reference), "4 4 4 4 | 4+ 4 r2");
    assert_eq!(Reference::from_bytes("", xml(&reference).as_bytes()).unwrap().title(), Some("</work>"));
}

/// Each voice fills its measure, and each note's value and tuplet give its duration.
fn check_measure(measure: Node, divisions: f64) {
    let duration = |node: Node| text(node, "duration").parse::<f64>().unwrap_or(0.0) / divisions;
    let (mut now, mut ends) = (0.0, Vec::new());
    for node in measure.children().filter(|node| child(*node, "chord").is_none()) {
        if node.has_tag_name("backup") {
            assert!((now - duration(node)).abs() < 1e-9);
            ends.push(std::mem::take(&mut now));
        } else {
            now += duration(node);
        }
        if child(node, "type").is_some() && child(node, "grace").is_none() {
            let names = ["breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th"];
            let plain =
                8.0 / f64::from(1 << names.iter().position(|&name| name == text(node, "type")).unwrap());
            let dots = node.children().filter(|node| node.has_tag_name("dot")).count();
            let [count, normal] =
                ["actual-notes", "normal-notes"].map(|name| text(node, name).parse().unwrap_or(1.0));
            assert!(
                (plain * (2.0 - 0.5f64.powi(dots as i32)) * normal / count - duration(node)).abs() < 1e-9
            );
        }
    }
    assert!(now > 0.0 && ends.iter().all(|end| (end - now).abs() < 1e-9));
}

fn any_notes() -> impl Strategy<Value = Vec<Raw>> {
    let steps = prop::sample::select(vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 12.0, 16.0, 64.0, 480.0]);
    (steps, 1..400u32, 0.0..0.1f64, any::<bool>()).prop_flat_map(|(steps, room, jitter, is_played)| {
        let note = (0..128u8, 0..room, 0..40u32, 0.0..1.0f64).prop_map(move |(key, onset, length, late)| {
            (key, f64::from(onset) / steps + late * jitter * f64::from(is_played), f64::from(length) / steps)
        });
        prop::collection::vec(note, 1..80)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_notes_give_full_bars_and_a_head_each(notes in any_notes(), beats in 1..16u32, beat_type in 1..33u32) {
        let reference = piece(&notes, (beats, beat_type));
        let Some(Notated { xml, sources, bar_starts }) = notate(&reference) else { return Ok(()) };
        let document = Document::parse(&xml).unwrap();
        let all = |name: &'static str| document.descendants().filter(move |node| node.has_tag_name(name));
        let divisions = text(document.root(), "divisions").parse().unwrap();
        all("measure").for_each(|measure| check_measure(measure, divisions));
        prop_assert_eq!(all("measure").count(), bar_starts.len());
        prop_assert_eq!(all("pitch").count(), sources.len());
        for (pitch, &source) in all("pitch").zip(&sources) {
            prop_assert_eq!(text(pitch, "step"), reference.notes[source].spelling.letter().to_string());
        }
        for note in &reference.notes {
            let mut heads = sources.iter().map(|&source| &reference.notes[source]);
            prop_assert!(heads.any(|head| (head.pitch, head.onset) == (note.pitch, note.onset)));
        }
        for name in ["tied", "tuplet"] {
            let starts = all(name).filter(|node| node.attribute("type") == Some("start")).count();
            prop_assert_eq!(2 * starts, all(name).count());
        }
    }
}
