//! A student's name from a file's name or its folder's. `docs/batch.md` states the rule.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::platforms::hand_in;
use crate::base::text::tidy_name;

/// What people call a recording when the folder already says whose it is.
const GENERIC: [&str; 27] = [
    "",
    "take",
    "recording",
    "rec",
    "song",
    "track",
    "performance",
    "attempt",
    "untitled",
    "submission",
    "homework",
    "assignment",
    "version",
    "week",
    "audio",
    "video",
    "midi",
    "voice",
    "voice memo",
    "memo",
    "new recording",
    "my recording",
    "audio recording",
    "screen recording",
    "sound",
    "upload",
    "uploads",
];

/// How phones and recorders start a name that goes on with a number or a date.
const DEVICES: [&str; 12] = [
    "img",
    "vid",
    "mov",
    "mvi",
    "pxl",
    "aud",
    "ptt",
    "zoom",
    "whatsapp audio",
    "whatsapp video",
    "whatsapp ptt",
    "signal",
];

/// The endings of takes, which are all one kind of file.
const TAKES: &str =
    "mid midi kar rmi smf wav aif aiff caf flac mp3 aac m4a ogg oga opus webm mka mkv mp4 m4v mov 3gp";

fn split_extension(file: &str) -> (&str, &str) {
    let is_extension = |text: &str| {
        text.len() <= 8
            && text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric())
    };
    file.rsplit_once('.')
        .filter(|(stem, extension)| !stem.is_empty() && is_extension(extension))
        .unwrap_or((file, ""))
}

fn is_generic(stem: &str) -> bool {
    let stem = stem.to_lowercase();
    let (words, number) = stem.split_at(stem.find(|c: char| c.is_ascii_digit()).unwrap_or(stem.len()));
    let bare = |text: &'_ str| text.trim_end_matches(|c: char| !c.is_alphabetic()).to_owned();
    GENERIC.contains(&bare(&stem).as_str()) || number.len() >= 4 && DEVICES.contains(&bare(words).as_str())
}

/// Whether a file's name is no student's. A short number may be one.
fn says_nothing(stem: &str) -> bool {
    let is_date = stem.starts_with("20") && stem.chars().filter(char::is_ascii_digit).count() >= 12;
    is_generic(stem) && (stem.starts_with(char::is_alphabetic) || is_date)
}

fn kind(extension: &str) -> &str {
    if TAKES.split(' ').any(|take| take.eq_ignore_ascii_case(extension)) { "mid" } else { extension }
}

/// The path of a file that was named by itself: its folder counts only if its name says nothing.
#[cfg(feature = "batch")]
pub(crate) fn alone(mut path: Vec<String>) -> Vec<String> {
    let needs_folder = path.last().is_some_and(|file| says_nothing(split_extension(file).0));
    path.retain(|name| !matches!(name.as_str(), "." | ".." | "/"));
    path.split_off(path.len().saturating_sub(1 + usize::from(needs_folder)))
}

/// The names of folders that everyone has inside their own, such as the assignment's.
fn common_folders<'a>(paths: &[&'a [String]]) -> HashSet<&'a String> {
    let nested: Vec<&[String]> = paths.iter().copied().filter(|folders| folders.len() > 1).collect();
    let is_common = |name: &&String| {
        let parents = nested
            .iter()
            .map(|folders| folders[1..].iter().position(|other| other == *name).map(|at| &folders[..=at]));
        parents.collect::<Option<HashSet<_>>>().is_some_and(|parents| parents.len() > 1)
    };
    nested.first().into_iter().flat_map(|folders| &folders[1..]).filter(is_common).collect()
}

/// A name for each path of folders and a file, all from one folder or zip.
pub(super) fn names(file_paths: &[&[String]]) -> Vec<String> {
    // Folders that hold everything are only wrapping.
    let is_shared = |depth: &usize| {
        file_paths.len() > 1
            && file_paths
                .iter()
                .all(|components| components.len() > depth + 1 && components[*depth] == file_paths[0][*depth])
    };
    let wrappers = (0..).take_while(is_shared).count();
    let (mut of_kind_in_folder, mut with_name) =
        (HashMap::<_, HashSet<_>>::new(), HashMap::<_, HashSet<_>>::new());
    let mut paths = Vec::new();
    for (file, folders) in file_paths.iter().filter_map(|components| components.split_last()) {
        let (stem, extension) = split_extension(file);
        of_kind_in_folder.entry((folders, kind(extension))).or_default().insert(stem);
        with_name.entry((stem, kind(extension))).or_default().insert(folders);
        paths.push(&folders[wrappers..]);
    }
    let common = common_folders(&paths);
    let name = |components: &&[String]| {
        if let Some(file) = hand_in(components) {
            return Some(file.student);
        }
        let (file, folders) = components.split_last()?;
        let (stem, extension) = split_extension(file);
        let telling = || {
            folders[wrappers..].iter().filter(|name| !is_generic(name) || name.starts_with(char::is_numeric))
        };
        let is_own = of_kind_in_folder[&(folders, kind(extension))].len() == 1
            || with_name[&(stem, kind(extension))].len() > 1
            || says_nothing(stem);
        Some(match telling().rfind(|name| !common.contains(name)).or_else(|| telling().next_back()) {
            Some(folder) if is_own => folder.clone(),
            Some(folder) => format!("{folder}/{stem}"),
            None => stem.to_owned(),
        })
    };
    let tidy = |name: String| tidy_name(&name.nfc().collect::<String>());
    file_paths
        .iter()
        .map(|components| name(components).and_then(tidy).unwrap_or_else(|| "(no name)".to_owned()))
        .collect()
}

#[cfg(test)]
mod tests {
    fn names(paths: &[&str]) -> Vec<String> {
        let file_paths: Vec<Vec<String>> =
            paths.iter().map(|path| path.split('/').map(str::to_owned).collect()).collect();
        super::names(&file_paths.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    #[test]
    fn a_loose_file_is_named_by_its_stem() {
        assert_eq!(
            names(&["Week 3/A. Student.mid", "Week 3/Student No. 2"]),
            ["A. Student", "Student No. 2"]
        );
    }

    #[test]
    fn the_platforms_ids_are_taken_off() {
        let paths = [
            "studenta_LATE_1234_567890_my_take.mid",
            "Student B_445566_assignsubmission_file_/x.mid",
            "Student C_7_assignsubmission_file_x.mid",
            "Minuet in G_sd42_attempt_2026-03-14-10-15-00_x.mid",
        ];
        assert_eq!(names(&paths), ["studenta", "Student B", "Student C", "sd42"]);
    }

    #[test]
    fn canvas_names_may_be_late_anonymous_typed_or_from_a_quiz() {
        let paths = [
            "a_7_56789_x.mid",
            "LATE_anon_Ab1Cd_56790_x.m4a",
            "b_late_1235_link.html",
            "c4321_question_99_56791_x.mid",
            "d_1234_56792_20260314_101500_1.mp4",
        ];
        assert_eq!(names(&paths), ["a", "anon_Ab1Cd", "b", "c", "d"]);
    }

    #[test]
    fn a_date_and_a_time_are_not_canvas_numbers() {
        let paths = ["a/VID_20260314_101500_1.mp4", "b/ZOOM_260314_1015_Tr1.wav", "c/Piano_2026_0314_01.mid"];
        assert_eq!(names(&paths), ["a", "b", "c"]);
    }

    #[test]
    fn a_phones_own_names_say_nothing() {
        let paths = [
            "a/IMG_0001.MOV",
            "a/New Recording 3.m4a",
            "b/20260314_101500.mp4",
            "b/WhatsApp Audio 2026-03-14 at 10.15.00.opus",
        ];
        assert_eq!(names(&paths), ["a", "a", "b", "b"]);
    }

    #[test]
    fn folders_that_everyone_has_are_nobodys_name() {
        assert_eq!(names(&["a/Minuet/Version 1/x.mid", "b/Minuet/Version 2/y.mid"]), ["a", "b"]);
        assert_eq!(names(&["Submitted files/a/Minuet/x.mid", "Submitted files/a/Scales/y.mid"]), ["a", "a"]);
        assert_eq!(names(&["May/a/x.mid", "May/b/x.mid", "June/a/x.mid"]), ["a", "b", "a"]);
        assert_eq!(names(&["Week 1/a/x.mid", "Week 2/a/x.mid"]), ["a", "a"]);
    }

    #[test]
    fn a_students_own_folder_gives_the_name() {
        let paths = ["a/minuet.mid", "a/notes.pdf", "b/take 1.mid", "b/take 2.mid", "c/Submission/x.mid"];
        assert_eq!(names(&paths), ["a", "a", "b", "b", "c"]);
    }

    #[test]
    fn a_groups_folder_keeps_both_names() {
        assert_eq!(names(&["group 1/a.mid", "group 1/b.m4a", "c.mid"]), ["group 1/a", "group 1/b", "c"]);
    }

    #[test]
    fn accents_from_a_mac_are_composed() {
        assert_eq!(names(&["e\u{301}le\u{300}ve.mid"]), ["élève"]);
    }
}
