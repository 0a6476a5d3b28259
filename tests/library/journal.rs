//! Journals of hybrid runs.

use crate::support::*;
use escalier::{Error, Guesses, Journal};
use std::fs;
use std::path::PathBuf;

const CURVES: &str = "x^2 + y^2 - 1, x*y*z - x, z^2 - z";

fn fresh(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}.journal", std::process::id()));
    let _ = fs::remove_file(&path);
    path
}

#[test]
fn a_journal_that_is_cut_anywhere_resumes_to_the_same_points() {
    for line in ["7", "3[a]/(a^2+1)"] {
        let ring = in_field(line, "degrevlex", "x,y,z");
        let ideal = ring.ideal(system(&ring, CURVES));
        let expected = ideal.solve().unwrap();
        let path = fresh("cut");
        let finish = || Journal::open(&path, &ideal, Guesses::new(2)).unwrap().finish().unwrap();
        assert_eq!(finish(), expected);
        let whole = fs::read(&path).unwrap();
        for length in (0..whole.len()).step_by(7) {
            fs::write(&path, &whole[..length]).unwrap();
            assert_eq!(finish(), expected);
            assert!(Journal::open(&path, &ideal, Guesses::new(2)).unwrap().pending().is_empty());
        }
    }
}

#[test]
fn parts_share_a_journal_and_count_no_point_twice() {
    let ring = modular(7, "degrevlex", "x,y,z");
    let ideal = ring.ideal(system(&ring, CURVES));
    let path = fresh("parts");
    let finish = |guesses| Journal::open(&path, &ideal, guesses).unwrap().finish().unwrap();
    finish(Guesses::new(2).range(3..40));
    let mut points: Vec<_> = (1..=5).flat_map(|part| finish(Guesses::new(2).part(part, 5))).collect();
    points.sort();
    assert_eq!(points, ideal.solve().unwrap());
}

#[test]
fn another_file_is_refused_and_left_alone() {
    let ring = modular(7, "degrevlex", "x,y,z");
    let ideal = ring.ideal(system(&ring, CURVES));
    let path = fresh("other");
    let mut journal = Journal::open(&path, &ideal, Guesses::new(1)).unwrap();
    assert!(matches!(journal.record(0..7, vec![vec![1, 1, 1]]), Err(Error::Journal(_))));
    let before = fs::read(&path).unwrap();
    let other = ring.ideal(system(&ring, "x^2 + y^2 - 2, x*y*z - x, z^2 - z"));
    for (ideal, count) in [(&other, 1), (&ideal, 2)] {
        assert!(Journal::open(&path, ideal, Guesses::new(count)).unwrap_err().to_string().contains("another"));
    }
    assert_eq!(fs::read(&path).unwrap(), before);
    for (content, word) in [("my thesis", "no journal"), ("escalier journal 2\n", "later")] {
        fs::write(&path, content).unwrap();
        assert!(Journal::open(&path, &ideal, Guesses::new(1)).unwrap_err().to_string().contains(word));
        assert_eq!(fs::read_to_string(&path).unwrap(), content);
    }
}

#[test]
fn the_first_version_of_the_format_opens() {
    let ring = modular(7, "lex", "x,y,z");
    let path = fresh("stored");
    fs::write(&path, STORED).unwrap();
    let journal = Journal::open(&path, &ring.ideal(system(&ring, CURVES)), Guesses::new(1)).unwrap();
    assert_eq!((journal.pending().len(), journal.points().len()), (0, 4));
}

const STORED: &str = "\
escalier journal 1
system fe2e2157303d49ee87008d8162b3dae2 guessing 1
0 1 0,1,0 0,6,0 #1c5cca6cf7d8a16d10207f9d66be5a31
1 7 0,1,1 0,6,1 #009feee15856a09747d88103e506aac4
";
