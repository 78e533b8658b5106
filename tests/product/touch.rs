//! Dynamics and articulation.

use notegrade::{HabitKind, Reference, Report, TouchKind, WarningCode};

use crate::lessons::music::{Etude, Track, direction, grade_track, two_hands, words};
use crate::support::{codes, grade, melody, score};
use crate::tune::{Note, parse};

const BARS: [&str; 4] = ["C4 D4 E4 F4", "G4 E4 A4 G4", "F4 D4 B4 A4", "G4 E4 D4 C4"];

fn level(name: &str) -> String {
    direction(&format!("<dynamics><{name}/></dynamics>"))
}

fn wedge(kind: &str) -> String {
    direction(&format!("<wedge type='{kind}'/>"))
}

fn sign(name: &str) -> String {
    format!("{{<notations><articulations><{name}/></articulations></notations>}}")
}

/// The four bars, each after its marks.
fn marked(marks: [&str; 4]) -> Reference {
    let bars: Vec<String> = marks.iter().zip(BARS).map(|(marks, bar)| format!("{marks} {bar}")).collect();
    score(&bars.iter().map(String::as_str).collect::<Vec<_>>())
}

/// A quarter takes 0.6 s. `touch` gives each note, by its index, a velocity and a share of its length.
fn take(line: &str, touch: impl Fn(usize) -> (u8, f64)) -> Vec<Note> {
    let play = |(index, note): (usize, Note)| {
        let (velocity, share) = touch(index);
        Note { start: 1.0 + 0.6 * note.start, length: 0.6 * share * note.length, velocity, ..note }
    };
    parse(line).into_iter().enumerate().map(play).collect()
}

/// The four bars, with a little unevenness on top of each one's velocity.
fn at_velocities(velocities: [u8; 4]) -> Vec<Note> {
    take(&BARS.join(" "), |index| (velocities[index / 4] + [0, 3, 1, 2][index % 4], 0.95))
}

fn faults(report: &Report) -> Vec<(TouchKind, u32, u32)> {
    report.touch.iter().map(|fault| (fault.kind, fault.bar, fault.to_bar)).collect()
}

#[test]
fn levels_are_judged_within_the_players_own_range() {
    let reference = marked([&level("p"), &level("f"), &words("sempre pp"), &level("mf")]);
    for velocities in [[40, 100, 25, 75], [62, 72, 58, 68], [95, 120, 85, 110]] {
        let report = grade(&reference, &at_velocities(velocities));
        assert_eq!((report.figures.dynamics, faults(&report)), (Some(1.0), vec![]));
    }
    for velocities in [[70; 4], [100, 40, 110, 50]] {
        let report = grade(&reference, &at_velocities(velocities));
        assert_eq!((report.figures.dynamics, report.figures.overall), (Some(0.0), 1.0));
    }
    let report = grade(&reference, &at_velocities([40, 100, 100, 115]));
    assert_eq!(faults(&report), [(TouchKind::Level, 3, 3)]);
    assert_eq!(
        (report.touch[0].message.as_str(), report.touch[0].position),
        ("pp is no softer than the f before it", 4.0)
    );
}

#[test]
fn hairpins_and_their_words_must_be_heard() {
    let signs =
        marked([&wedge("crescendo"), "", &[wedge("stop"), wedge("diminuendo")].concat(), &wedge("stop")]);
    for reference in [signs, marked([&words("cresc."), "", &words("dim."), &words("p")])] {
        let arch = take(&BARS.join(" "), |index| (100 - 5 * index.abs_diff(8) as u8, 0.95));
        assert_eq!(grade(&reference, &arch).figures.dynamics, Some(1.0));
        let rising = grade(&reference, &take(&BARS.join(" "), |index| (40 + 4 * index as u8, 0.95)));
        assert!(rising.figures.dynamics < Some(0.5));
        assert_eq!(
            (faults(&rising), rising.touch[0].message.as_str()),
            (vec![(TouchKind::Hairpin, 3, 3)], "the diminuendo does not fade")
        );
    }
}

#[test]
fn accents_and_sforzandos_must_stand_out() {
    let (accent, sforzando) = (sign("accent"), level("sfz"));
    let reference =
        score(&[BARS[0], &format!("G4 E4{accent} A4 G4"), &format!("F4 D4 {sforzando} B4 A4"), BARS[3]]);
    let stressing = |notes: &[usize]| {
        grade(
            &reference,
            &take(&BARS.join(" "), |index| (if notes.contains(&index) { 85 } else { 60 }, 0.95)),
        )
    };
    assert_eq!(stressing(&[5, 10]).figures.dynamics, Some(1.0));
    assert_eq!(faults(&stressing(&[5])), [(TouchKind::Accent, 3, 3)]);
}

#[test]
fn an_empty_mark_beside_a_sforzando_does_not_hide_it() {
    let (accent, sforzando) = (sign("accent"), direction("<dynamics><other-dynamics/><sfz/></dynamics>"));
    let reference =
        score(&[BARS[0], &format!("G4 E4{accent} A4 G4"), &format!("F4 D4 {sforzando} B4 A4"), BARS[3]]);
    let take = take(&BARS.join(" "), |index| (if index == 5 { 85 } else { 60 }, 0.95));
    assert_eq!(faults(&grade(&reference, &take)), [(TouchKind::Accent, 3, 3)]);
}

#[test]
fn a_level_under_the_lower_staff_is_the_left_hands_own() {
    let lower = |name| {
        format!(
            "[<direction placement='below'><direction-type><dynamics><{name}/></dynamics></direction-type><staff>2</staff></direction>]"
        )
    };
    let bass = "C3:2{<voice>2</voice><staff>2</staff>} G2:2{<voice>2</voice><staff>2</staff>}";
    let marks =
        [(level("mf"), lower("p")), Default::default(), (level("f"), String::new()), Default::default()];
    let bar = |((right, left), bar): (&(String, String), &str)| {
        format!("{right} {bar} [<backup><duration>48</duration></backup>] {left} {bass}")
    };
    let bars: Vec<String> = marks.iter().zip(BARS).map(bar).collect();
    let notes = [
        at_velocities([70, 70, 85, 85]),
        take(&"C3:2 G2:2 ".repeat(4), |index| (50 - 2 * index as u8, 0.95)),
    ];
    let report = grade(&score(&bars.iter().map(String::as_str).collect::<Vec<_>>()), &notes.concat());
    assert_eq!((report.figures.dynamics, faults(&report)), (Some(1.0), vec![]));
}

#[test]
fn an_accompaniment_that_drowns_the_tune_is_named_even_without_marks() {
    let etude = Etude::new(12, 3);
    let with_left = |left: u8| {
        let voiced =
            |note: Note| Note { velocity: note.velocity / 8 + if note.key < 60 { left } else { 65 }, ..note };
        grade(
            &two_hands(&etude.lines("1-12")),
            &etude.played("1-12").into_iter().map(voiced).collect::<Vec<_>>(),
        )
    };
    assert_eq!((with_left(55).habits, with_left(55).touch), (vec![], vec![]));
    let drowned = with_left(85);
    assert_eq!((drowned.habits[0].kind, drowned.touch[0].kind), (HabitKind::Dynamics, TouchKind::Balance));
    assert_eq!(drowned.figures.dynamics, None);
}

#[test]
fn a_keyboard_with_one_velocity_gets_a_note_and_no_mark() {
    let notes = take(&BARS.join(" "), |_| (100, 0.95));
    let report = grade(&marked([&level("p"), "", &level("f"), ""]), &notes);
    assert_eq!((report.figures.dynamics, codes(&report.warnings)), (None, vec![WarningCode::FixedVelocity]));
    let unmarked = grade(&marked([""; 4]), &notes);
    assert_eq!((unmarked.figures.dynamics, codes(&unmarked.warnings)), (None, vec![]));
}

/// The notes as a MIDI take, with the pedal down between these seconds.
fn pedalled(reference: &Reference, notes: &[Note], downs: &[(f64, f64)]) -> Report {
    let pedal = |track: Track, &(down, up): &(f64, f64)| {
        track.event(down, &[0xb0, 64, 127]).event(up, &[0xb0, 64, 0])
    };
    grade_track(reference, &downs.iter().fold(Track::default().notes(1, notes), pedal), |_| {})
}

#[test]
fn long_notes_must_sound_on_by_finger_or_by_pedal() {
    let bars = ["C4 D4 E4:2", "G4:4", "F4:2 D4:2", "B3 D4 C4:2"];
    for reference in [score(&bars), melody(&bars.join(" "))] {
        assert_eq!(grade(&reference, &take(&bars.join(" "), |_| (70, 0.85))).figures.articulation, Some(1.0));
        let one_early =
            grade(&reference, &take(&bars.join(" "), |index| (70, if index == 3 { 0.3 } else { 0.9 })));
        assert_eq!((faults(&one_early), one_early.figures.overall), (vec![(TouchKind::Length, 2, 2)], 1.0));

        let clipped = take(&bars.join(" "), |_| (70, 0.08));
        let dry = grade(&reference, &clipped);
        assert_eq!(
            (dry.figures.articulation, dry.habits[0].message.as_str()),
            (Some(0.0), "long notes are let go early")
        );
        let each_bar = [0.0, 1.0, 2.0, 3.0].map(|bar| (1.02 + 2.4 * bar, 3.35 + 2.4 * bar));
        assert_eq!(pedalled(&reference, &clipped, &each_bar).figures.articulation, Some(1.0));
    }
}

#[test]
fn a_rest_must_not_be_played_through() {
    let bars = ["C4 D4 E4 r", "G4 r A4 G4", "F4:2 r:2", BARS[3]];
    let held = |index| (70, if [2, 6].contains(&index) { 1.98 } else { 1.05 });
    let report = grade(&score(&bars), &take(&bars.join(" "), held));
    assert_eq!(faults(&report), [(TouchKind::Rest, 1, 1), (TouchKind::Rest, 3, 3)]);
    assert_eq!(grade(&score(&bars), &take(&bars.join(" "), |_| (70, 1.05))).figures.articulation, Some(1.0));
}

#[test]
fn staccato_is_short_and_a_slur_is_joined() {
    let dotted =
        |bar: &str| bar.split(' ').map(|name| format!("{name}{} ", sign("staccato"))).collect::<String>();
    let slur = |kind: &str| format!("{{<notations><slur type='{kind}'/></notations>}}");
    let slurred = [format!("F4{} D4 B4 A4", slur("start")), format!("G4 E4 D4 C4{}", slur("stop"))];
    let reference = score(&[&dotted(BARS[0]), &dotted(BARS[1]), &slurred[0], &slurred[1]]);
    let with =
        |first: f64, second: f64| take(&BARS.join(" "), |index| (70, if index < 8 { first } else { second }));
    assert_eq!(grade(&reference, &with(0.4, 1.0)).figures.articulation, Some(1.0));
    assert_eq!(faults(&grade(&reference, &with(0.95, 1.0))), [(TouchKind::Staccato, 1, 2)]);
    assert_eq!(faults(&grade(&reference, &with(0.4, 0.5))), [(TouchKind::Slur, 3, 4)]);
    assert!(grade(&reference, &with(0.95, 0.5)).figures.articulation < Some(0.2));

    assert_eq!(faults(&pedalled(&reference, &with(0.4, 0.5), &[(5.9, 8.1), (8.3, 10.6)])), []);
    assert_eq!(faults(&pedalled(&reference, &with(0.4, 0.5), &[(0.0, 12.0)])), [(TouchKind::Staccato, 1, 2)]);
}

#[test]
fn words_such_as_sempre_staccato_allow_short_notes() {
    let short = take(&BARS.join(" "), |_| (70, 0.15));
    assert_eq!(faults(&grade(&marked([""; 4]), &short)), [(TouchKind::Length, 1, 4)]);
    let report = grade(&marked([&words("sempre staccato"), "", &words("legato"), ""]), &short);
    assert_eq!(faults(&report), [(TouchKind::Length, 3, 4)]);
}

#[test]
fn a_take_whose_keys_never_come_up_has_no_articulation() {
    let press = |track: Track, note: &Note| track.event(note.start, &[0x90, note.key, 70]);
    let track = at_velocities([70; 4]).iter().fold(Track::default(), press);
    assert_eq!(grade_track(&marked([""; 4]), &track, |_| {}).figures.articulation, None);
}
