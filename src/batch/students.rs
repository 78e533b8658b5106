//! A student's name from a file's name or its folder's. `docs/batch.md` states the rule.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::text::tidy_name;

/// What people call a recording when the folder already says whose it is.
const GENERIC: [&str; 12] = [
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
];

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
    GENERIC.contains(&stem.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase().as_str())
}

/// The trail of a file that was named by itself: its folder counts only if its name says nothing.
pub(super) fn alone(mut path: Vec<String>) -> Vec<String> {
    let needs_folder = path
        .last()
        .is_some_and(|file| is_generic(split_extension(file).0) && file.starts_with(char::is_alphabetic));
    path.retain(|name| !matches!(name.as_str(), "." | ".." | "/"));
    path.split_off(path.len().saturating_sub(1 + usize::from(needs_folder)))
}

/// Moodle's `Full Name_123456_assignsubmission_file_`, as a folder or at the head of a file's name.
fn from_moodle(name: &str) -> Option<&str> {
    Some(name.split_once("_assignsubmission_")?.0.rsplit_once('_')?.0)
}

/// Canvas's `lastfirst_12345_67890_title.mid`, with `LATE` after the name if it was.
fn from_canvas(file: &str) -> Option<&str> {
    let mut fields = file.split('_').filter(|field| !field.eq_ignore_ascii_case("late"));
    let name = fields.next()?;
    let is_id = |field: &str| field.len() >= 3 && field.chars().all(|c| c.is_ascii_digit());
    (is_id(fields.next()?) && is_id(fields.next()?) && fields.next().is_some()).then_some(name)
}

/// A name for each trail of folders and a file, all from one folder or zip.
pub(super) fn names(trails: &[&[String]]) -> Vec<String> {
    // Folders that hold everything are only wrapping.
    let is_shared = |depth: &usize| {
        trails.len() > 1
            && trails.iter().all(|trail| trail.len() > depth + 1 && trail[*depth] == trails[0][*depth])
    };
    let wrappers = (0..).take_while(is_shared).count();
    let (mut of_kind_in_folder, mut with_name) = (HashMap::new(), HashMap::new());
    for (file, folders) in trails.iter().filter_map(|trail| trail.split_last()) {
        *of_kind_in_folder.entry((folders, split_extension(file).1)).or_insert(0) += 1;
        *with_name.entry(file).or_insert(0) += 1;
    }
    let name = |trail: &&[String]| {
        let (file, folders) = trail.split_last()?;
        let (stem, extension) = split_extension(file);
        if let Some(name) = trail
            .iter()
            .find_map(|name| from_moodle(name))
            .or_else(|| trail.iter().find_map(|name| from_canvas(name)))
        {
            return Some(name.to_owned());
        }
        Some(
            match folders[wrappers..]
                .iter()
                .rfind(|folder| !is_generic(folder) || folder.starts_with(char::is_numeric))
            {
                Some(folder) if of_kind_in_folder[&(folders, extension)] == 1 || with_name[file] > 1 => {
                    folder.clone()
                }
                Some(folder) if is_generic(stem) && stem.starts_with(char::is_alphabetic) => folder.clone(),
                Some(folder) => format!("{folder}/{stem}"),
                None => stem.to_owned(),
            },
        )
    };
    let tidy = |name: String| tidy_name(&name.nfc().collect::<String>());
    trails.iter().map(|trail| name(trail).and_then(tidy).unwrap_or_else(|| "(no name)".to_owned())).collect()
}

#[cfg(test)]
mod tests {
    fn names(paths: &[&str]) -> Vec<String> {
        let trails: Vec<Vec<String>> =
            paths.iter().map(|path| path.split('/').map(str::to_owned).collect()).collect();
        super::names(&trails.iter().map(Vec::as_slice).collect::<Vec<_>>())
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
        ];
        assert_eq!(names(&paths), ["studenta", "Student B", "Student C"]);
    }

    #[test]
    fn a_students_own_folder_gives_the_name() {
        let paths = ["a/minuet.mid", "a/notes.pdf", "b/take 1.mid", "b/take 2.mid", "c/Submission/x.mid"];
        assert_eq!(names(&paths), ["a", "a", "b", "b", "c"]);
    }

    #[test]
    fn a_groups_folder_keeps_both_names() {
        assert_eq!(names(&["group 1/a.mid", "group 1/b.mid", "c.mid"]), ["group 1/a", "group 1/b", "c"]);
    }

    #[test]
    fn accents_from_a_mac_are_composed() {
        assert_eq!(names(&["e\u{301}le\u{300}ve.mid"]), ["élève"]);
    }
}
