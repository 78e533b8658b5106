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
