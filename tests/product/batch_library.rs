//! A class graded through the library.

use std::ops::ControlFlow;
use std::sync::Mutex;

use notegrade::batch::{Batch, Gradebook, Progress, Status, Submissions};
use notegrade::{ErrorKind, Options, Reference};

use crate::support::{Desk, zip};

fn go_on(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn pieces(desk: &Desk) -> [Reference; 1] {
    [Reference::open(desk.path().join("samples/minuet.mid")).unwrap()]
}

#[test]
fn the_library_gives_the_gradebook_of_the_program_and_tells_of_each_take() {
    let desk = Desk::new();
    desk.put("samples/class/notes.txt", "no take");
    let (pieces, class) = (pieces(&desk), desk.path().join("samples/class"));
    let told = Mutex::new(Vec::new());
    let batch = Batch::new(&pieces, &Options::default()).unwrap().threads(2);
    let gradebook = batch.grade(&Submissions::find([&class]).unwrap(), |progress| {
        told.lock().unwrap().push((progress.done, progress.total));
        assert_eq!(progress.outcome.is_err(), progress.student == "notes");
        ControlFlow::Continue(())
    });
    let (gradebook, mut told, mut csv) = (gradebook.unwrap(), told.into_inner().unwrap(), Vec::new());
    told.sort_unstable();
    assert_eq!(told, (1..=7).map(|done| (done, 7)).collect::<Vec<_>>());
    let failed = &gradebook.submissions[0];
    assert_eq!((failed.status, failed.error_code), (Status::Error, Some(ErrorKind::WrongFormat)));

    gradebook.write_csv(&mut csv, false).unwrap();
    let piece = desk.path().join("samples/minuet.mid");
    let run = desk.run_with(&["batch", piece.to_str().unwrap(), class.to_str().unwrap(), "--format", "csv"]);
    assert_eq!(String::from_utf8(csv).unwrap(), run.out);
    assert!(run.out.lines().nth(1).unwrap().ends_with(",wrong-format"));
}

#[test]
fn no_page_shows_the_folders_of_the_teachers_machine() {
    let desk = Desk::new();
    let take = desk.get("samples/minuet-take.mid");
    desk.put("in/ann/take.mid", &take);
    desk.put("in/bob/take.mid", &take[..take.len() - 9]);
    let (pieces, out) = (pieces(&desk), desk.path().join("out"));
    let batch = Batch::new(&pieces, &Options::default()).unwrap();
    let private = desk.path().file_name().unwrap().to_str().unwrap();
    for roots in [&["in"][..], &["in/ann", "in/bob"], &["in/ann/take.mid", "in/bob/take.mid"]] {
        let submissions = Submissions::find(roots.iter().map(|root| desk.path().join(root))).unwrap();
        let results = batch.grade_into(&submissions, &out, go_on).unwrap();
        assert!(results.gradebook.submissions[0].file.contains(private));
        let last = desk.text("out/reports/.notegrade-reports").lines().last().unwrap().to_owned();
        let (class, student) = (desk.text("out/index.html"), desk.text(&format!("out/reports/{last}")));
        assert!(class.contains("(ann/take.mid)") && student.contains("bob/take.mid: the file is cut short"));
        assert!(!class.contains(private) && !student.contains(private));
    }
}

#[test]
fn an_uploaded_zip_goes_by_its_own_name() {
    let desk = Desk::new();
    desk.put("stored", zip(&[("ann.mid", &desk.get("samples/minuet-take.mid"))]));
    let (pieces, submissions) =
        (pieces(&desk), Submissions::in_zip(desk.path().join("stored"), "class.zip").unwrap());
    let gradebook = Batch::new(&pieces, &Options::default()).unwrap().grade(&submissions, go_on).unwrap();
    assert_eq!(gradebook.submissions[0].file, "class.zip/ann.mid");

    desk.put("empty", zip(&[]));
    for path in ["samples/minuet.mid", "empty", "absent"] {
        assert_eq!(
            Submissions::in_zip(desk.path().join(path), "class.zip").err().unwrap().file(),
            Some("class.zip")
        );
    }
}

#[test]
fn a_batch_can_be_stopped_and_needs_pieces_and_submissions() {
    let desk = Desk::new();
    let (pieces, submissions) =
        (pieces(&desk), Submissions::find([desk.path().join("samples/class")]).unwrap());
    let stopped =
        Batch::new(&pieces, &Options::default()).unwrap().grade(&submissions, |_| ControlFlow::Break(()));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Stopped);
    assert!(Batch::new(&[], &Options::default()).is_err() && Submissions::find([""; 0]).is_err());
}

#[test]
fn a_gradebook_of_the_first_release_loads_and_gives_a_class_page() {
    let gradebook: Gradebook = serde_json::from_str(include_str!("../fixtures/gradebook-v1.json")).unwrap();
    assert!(notegrade::render::class_html(&gradebook).unwrap().contains("student-6"));
}

/// Every file below `folder`, with its bytes.
fn contents(folder: &std::path::Path) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let files = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    files.filter_map(|file| Some((file.path().to_owned(), std::fs::read(file.path()).ok()?))).collect()
}

#[test]
fn results_change_over_only_once_all_are_made_and_not_at_all_if_one_cannot_be_replaced() {
    let desk = Desk::new();
    let (pieces, out) = (pieces(&desk), desk.path().join("out"));
    let class = Submissions::find([desk.path().join("samples/class")]).unwrap();
    Batch::new(&pieces, &Options::default()).unwrap().grade_into(&class, &out, go_on).unwrap();
    let before = contents(&out);

    let mut options = Options::default();
    options.bars = vec![1..=4];
    let second = Batch::new(&pieces, &options).unwrap().threads(1);
    let stop_at_the_last = |progress: Progress| {
        // This is all that a kill would leave changed.
        assert!(before.iter().all(|(path, content)| std::fs::read(path).unwrap() == *content));
        if progress.done < progress.total { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    assert_eq!(second.grade_into(&class, &out, stop_at_the_last).unwrap_err().kind(), ErrorKind::Stopped);
    assert!(contents(&out) == before);

    std::fs::remove_file(out.join("gradebook.json")).unwrap();
    desk.put("out/gradebook.json/in the way", "");
    let before = contents(&out);
    assert!(second.grade_into(&class, &out, go_on).unwrap_err().file().unwrap().ends_with("gradebook.json"));
    assert!(contents(&out) == before);

    std::fs::remove_dir_all(out.join("gradebook.json")).unwrap();
    second.grade_into(&class, &out, go_on).unwrap();
    assert_eq!(contents(&out).iter().filter(|file| before.contains(file)).count(), 1, "the list of reports");
}

#[cfg(unix)]
#[test]
fn a_result_that_is_a_link_is_written_through_it() {
    let desk = Desk::new();
    desk.run("batch samples/minuet.mid samples/class/student-1.mid --out out");
    std::fs::rename(desk.path().join("out/gradebook.csv"), desk.path().join("shared.csv")).unwrap();
    std::os::unix::fs::symlink("../shared.csv", desk.path().join("out/gradebook.csv")).unwrap();
    desk.run("batch samples/minuet.mid samples/class/student-2.mid --out out");
    assert!(
        desk.path().join("out/gradebook.csv").is_symlink() && desk.text("shared.csv").contains("student-2")
    );
}
