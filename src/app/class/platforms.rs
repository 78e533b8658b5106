//! How the platforms that collect homework name a student's files.

/// What a platform's name for a file says.
pub(super) struct HandIn<'a> {
    pub student: String,
    /// The same for all of one student's files, and for no namesake's.
    pub owner: &'a str,
    /// It is what the student typed into a box, or the platform's receipt.
    pub is_text: bool,
}

/// `components` is the folders and then the file.
pub(super) fn hand_in(components: &[String]) -> Option<HandIn<'_>> {
    let file = components.last()?;
    let any = |read: for<'a> fn(&'a str, &str) -> Option<HandIn<'a>>| {
        components.iter().find_map(|name| read(name, file))
    };
    any(moodle).or_else(|| any(blackboard)).or_else(|| teams(components)).or_else(|| any(canvas))
}

fn is_number(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

/// `Full Name_123456_assignsubmission_file_`, as a folder or at the head of a file's name. Moodle's
/// own recorder puts its sound beside the typed text.
fn moodle<'a>(name: &'a str, file: &str) -> Option<HandIn<'a>> {
    let (owner, plugin) = name.split_once("_assignsubmission_")?;
    let is_text = plugin.starts_with("onlinetext") && file.ends_with(".html");
    Some(HandIn { student: owner.rsplit_once('_')?.0.to_owned(), owner, is_text })
}

/// `Assignment_username_attempt_2026-03-14-10-15-00_title.mid`. The receipt has no title.
fn blackboard<'a>(name: &'a str, _: &str) -> Option<HandIn<'a>> {
    let (owner, rest) = name.split_once("_attempt_")?;
    let (time, title) = rest.split_at_checked("2026-03-14-10-15-00".len())?;
    let student = owner.rsplit_once('_')?.1.to_owned();
    (time.split('-').filter(|field| is_number(field)).count() == 6).then_some(HandIn {
        student,
        owner,
        is_text: title == ".txt",
    })
}

/// `Submitted files/Full Name/Assignment/Version 1/title.mid`.
fn teams(components: &[String]) -> Option<HandIn<'_>> {
    let folders = &components[..components.len() - 1];
    let top = folders.iter().position(|name| ["Submitted files", "Working files"].contains(&name.as_str()));
    let [owner, _assignment, ..] = &folders[top? + 1..] else { return None };
    Some(HandIn { student: owner.clone(), owner, is_text: false })
}

/// `lastfirst_12345_67890_title.mid`, or `lastfirst_12345_text.html` for a typed answer. `LATE`
/// may come anywhere before the numbers. Marked blind, it starts `anon_Ab1Cd`, and from a quiz,
/// `lastfirst12345_question_678`.
fn canvas<'a>(name: &'a str, _: &str) -> Option<HandIn<'a>> {
    let fields: Vec<&str> = name.split('_').filter(|field| !field.eq_ignore_ascii_case("late")).collect();
    let is_answer = |field: &str| matches!(field, "text.html" | "link.html");
    let is_upload = |field: &str| field.len() >= 3 && is_number(field);
    let (student, owner, is_text) = match fields[..] {
        ["anon", id, last] if is_answer(last) => (format!("anon_{id}"), id, true),
        ["anon", id, upload, _, ..] if is_upload(upload) => (format!("anon_{id}"), id, false),
        [name, "question", question, upload, _, ..] if is_number(question) && is_upload(upload) => {
            (name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(), name, false)
        }
        [name, id, last] if is_number(id) && is_answer(last) => (name.to_owned(), id, true),
        [name, id, upload, _, ..] if is_number(id) && is_upload(upload) && !is_time_stamp(id, upload) => {
            (name.to_owned(), id, false)
        }
        _ => return None,
    };
    (!student.is_empty()).then_some(HandIn { student, owner, is_text })
}

/// Whether two numbers are a date and a time, as recorders write them: `20260314_101500`,
/// `260314_1015` or `2026_0314`.
fn is_time_stamp(first: &str, second: &str) -> bool {
    let pair = |digits: &str, at: usize| digits.get(at..at + 2).and_then(|pair| pair.parse::<u8>().ok());
    let is_day =
        |digits, at| matches!((pair(digits, at), pair(digits, at + 2)), (Some(1..=12), Some(1..=31)));
    let is_time = matches!(second.len(), 4 | 6 | 9)
        && matches!(
            (pair(second, 0), pair(second, 2), pair(second, 4)),
            (Some(..24), Some(..60), None | Some(..60))
        );
    let is_year = |at| matches!(pair(first, at), Some(15..=45));
    match first.len() {
        8 => first.starts_with("20") && is_day(first, 4),
        6 => is_year(0) && is_day(first, 2) && is_time,
        4 => first.starts_with("20") && is_year(2) && second.len() == 4 && is_day(second, 0),
        _ => false,
    }
}
