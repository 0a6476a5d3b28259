//! The command, as a user or a script runs it.

#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

const CIRCLE: &str = "x,y\n101\nx^2+y^2-25, x-y-1";
const GREEK: &str = "α,变\n101\nα*变^5-α^2, α*变^2-变";

fn start(arguments: &str, input: &[u8]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_escalier"));
    let mut child = command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its options reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input);
    child
}

fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let output = start(arguments, input.as_bytes()).wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[track_caller]
fn answer(arguments: &str, input: &str) -> String {
    let (status, output, messages) = run(arguments, input);
    assert_eq!(status, 0, "{messages}");
    output
}

#[track_caller]
fn assert_fails(arguments: &str, input: &str, expected: i32, word: &str) {
    let (status, output, messages) = run(arguments, input);
    assert_eq!((status, output.as_str()), (expected, ""), "{messages}");
    assert!(messages.contains(word), "{messages}");
}

#[test]
fn the_sample_file_has_its_known_basis_by_every_algorithm() {
    let expected = "x,y,z\n101\ny^2+100,\nx^2+z,\nz^3+100*x*z+x,\nx*z^2+z+100\n";
    assert_eq!(run("gb examples/systems/small.ms", ""), (0, expected.into(), String::new()));
    for algorithm in ["f4", "buchberger", "signature", "textbook-f4", "macaulay", "walk"] {
        assert_eq!(answer(&format!("gb examples/systems/small.ms --algorithm {algorithm}"), ""), expected);
    }
    assert_eq!(answer("gb -", expected), expected);
}

#[test]
fn the_first_version_of_the_file_format_reads() {
    let cases = [
        ("x,y\n0\n0.5x-3/14*y", "x,y\n0\nx-3/7*y\n"),
        ("u[1]\nBabyBear\n[2u[1]**2+2]:", "u[1]\n2013265921\nu[1]^2+1\n"),
        ("x,y\n2[a]/(a^8+a^4+a^3+a+1)\nx+a^7*y+a+1", "x,y\n2[a]/(a^8+a^4+a^3+a+1)\nx+a^7*y+(a+1)\n"),
        ("x\n7[i]/(2i^2+2)\ni*x+1", "x\n7[i]/(i^2+1)\nx+6*i\n"),
        ("x\n5\n0", "x\n5\n0\n"),
    ];
    cases.iter().for_each(|(input, output)| assert_eq!(answer("gb -", input), *output));
}

#[test]
fn each_verb_answers() {
    assert_eq!(answer("solve -", CIRCLE), "4,3\n98,97\n");
    assert_eq!(answer("solve - --guess 1 --part 2/2", CIRCLE), "98,97\n");
    assert_eq!(answer("solve - --parametrize", CIRCLE), "t = y\n0 = t^2+t+89\nx = t+1\ny = t\n");
    assert!(["2,1\n", "1,2\n"].contains(&&*answer("solve - --any", "x,y\n101\nx*y-2")));
    assert_eq!(answer("solve - --field-equations", "x,y\n2\nx*y+x"), "0,0\n0,1\n1,1\n");
    assert_eq!(answer("solve - --real --digits 2", "x\n0\nx^2-2"), "[-1.415, -1.414]\n[1.414, 1.415]\n");
    assert_eq!(answer("reduce - x^2 -x+y", CIRCLE), "y+13\n100\n");
    assert!(answer("info -", CIRCLE).contains("dimension: 0\ndegree: 2\n"));
    assert_eq!(answer("eliminate - t", "t,x,y\n0\nx-t^2, y-t^3"), "x,y\n0\nx^3-y^2\n");
    assert_eq!(answer("eliminate - u[1,2],t", "t,u[1,2],x\n0\nx-t, t-u[1,2], t^2-2"), "x\n0\nx^2-2\n");
    assert_eq!(answer("gb - --order lex --algorithm walk", "x,y\n7\ny^2-x"), "x,y\n7\nx+6*y^2\n");
    assert_eq!(answer("saturate - x", "x,y\n0\nx^2*(y-1)"), "x,y\n0\ny-1\n");
    assert_eq!(
        run("certificate -", "x,y\n0\nx*y-1, y^2, x"),
        (0, "-x*y-1\nx^2\n0\n".into(), "inputs used: 1,2\n".into())
    );
    assert_eq!(answer("gb - --truncate 1", CIRCLE), "x,y\n101\nx+100*y+100\n");
    assert_eq!(answer("generate cyclic 2 --field 0", ""), "x1,x2\n0\nx1+x2,\nx1*x2-1\n");
    assert!(answer("completions bash", "").contains("--max-memory"));
}

#[test]
fn no_point_is_explained() {
    assert!(run("solve -", "x\n7\nx^2+1").2.contains("there are solutions outside the field"));
    assert!(run("solve -", "x\n7\nx, x+1").2.contains("inconsistent"));
    assert!(run("solve - --field-equations", "x\n2\nx^2+x+1").2.starts_with("no point in the field;"));
}

#[test]
fn wrong_input_has_status_2_and_no_answer_has_3() {
    assert_fails("gb -", "", 2, "empty");
    assert_fails("gb -", "x\n100\nx", 2, "prime");
    assert_fails("gb -", "x\n7\nx+w", 2, "line 3, column 3");
    assert_fails("gb - --order weights:1", CIRCLE, 2, "weights");
    assert_fails("gb no-such-file", "", 2, "no-such-file");
    assert_fails("gb - --exact", "y,x\n0(t)\nx-t^8000, (t+2)*y-x^4000-1", 2, "2^24");
    assert_fails("gb - --exact", "z,y,x\n7(t)\nx-t^8000, y-x^1000, z-y^1000", 2, "exponent is past the limit");
    assert_fails("solve - --real", CIRCLE, 2, "rationals");
    assert_fails("solve -", "x,y\n7\nx", 3, "dimension 1");
    assert_fails("certificate -", CIRCLE, 3, "has solutions");
}

#[test]
fn bounds_stop_a_long_run_and_say_how_far_it_came() {
    let system = answer("generate cyclic 11", "");
    assert_fails("gb - --timeout 0.3", &system, 3, "time limit");
    assert_fails("gb - --max-degree 7", &system, 3, "up to degree 7");
    if cfg!(target_os = "linux") {
        assert_fails("gb - --max-memory 30M", &system, 3, "memory limit");
    }
}

#[test]
fn models_are_planned_and_solved() {
    for (model, degree) in
        [("mimc 4", 81), ("poseidon 2", 81), ("rescue 2", 729), ("griffin 2", 441), ("anemoi 3", 125)]
    {
        let system = answer(&format!("generate {model} --field koalabear"), "");
        let plan = answer("info - --plan", &system);
        assert!(
            plan.contains("route: norms") && plan.contains(&format!("expected degree: {degree}\n")),
            "{model}: {plan}"
        );
        assert_eq!(answer("solve -", &system), answer("solve - --algorithm f4", &system));
        assert!(!answer("solve -", &system).is_empty());
    }
    assert_fails("generate mimc 3 --alpha 3 --field 7", "", 2, "no permutation");
    let wide = answer("generate poseidon 1 --width 25 --field goldilocks", "");
    assert_fails("gb -", &wide, 2, "limit");
    assert!(!answer("solve -", &wide).is_empty());
}

#[test]
fn verbose_shows_the_plan_and_rounds_then_matrices() {
    let [once, twice] = ["-v", "-vv"].map(|flag| run(&format!("gb - {flag}"), CIRCLE).2);
    assert!(once.starts_with("plan: f4: ") && once.lines().count() == 4, "{once}");
    assert!(twice.contains("new: y^2+y+89") && twice.contains("x^2 x*y y^2"), "{twice}");
}

#[test]
fn json_has_the_result_the_certainty_and_the_rounds() {
    let document =
        |arguments: &str, input| serde_json::from_str::<Value>(&answer(&format!("{arguments} --json"), input)).unwrap();
    let basis = document("gb -", GREEK);
    assert_eq!(basis["plan"][0]["route"], "f4");
    assert_eq!(basis["basis"], json!(["α*变^2+100*变", "α^3+100*变^3", "变^4+100*α^2"]));
    assert_eq!(
        (&basis["variables"], &basis["field"], &basis["certainty"]["kind"]),
        (&json!(["α", "变"]), &json!("101"), &json!("exact"))
    );
    assert_eq!(basis["rounds"][0]["degree"], "3");
    assert_eq!(document("gb -", "x\n0\n0")["basis"], json!([]));
    assert_eq!(document("solve -", CIRCLE)["points"], json!([["4", "3"], ["98", "97"]]));
    assert_eq!(document("solve - --real --digits 1", "x\n0\n3x-1")["boxes"], json!([[["0.33", "0.34"]]]));
    assert_eq!(document("info -", GREEK)["degree"], "8");
    assert_eq!(document("info -", "x\n0\nx^2-2")["certainty"]["kind"], "lifted");
    assert_eq!(document("certificate - x-y-1", CIRCLE)["core"], json!([2]));
    assert_eq!(document("reduce - x", CIRCLE)["normal_forms"], json!(["y+1"]));
    assert_eq!(document("eliminate - x", CIRCLE)["basis"], json!(["y^2+y+89"]));
    assert_eq!(document("saturate - y-3", CIRCLE)["basis"], json!(["y+4", "x+3"]));
    assert_eq!(document("gb - --truncate 1", CIRCLE)["polynomials"], json!(["x+100*y+100"]));
    assert_eq!(document("solve - --parametrize", CIRCLE)["components"][0]["minimal_polynomial"], "t^2+t+89");
    assert!(roxmltree::Document::parse(document("draw rounds -", GREEK)["svg"].as_str().unwrap()).is_ok());
    assert_eq!(document("generate eco 3", "")["polynomials"].as_array().unwrap().len(), 3);
}

#[test]
fn errors_are_json_too() {
    let error = |arguments, input| serde_json::from_str::<Value>(&run(arguments, input).2).unwrap()["error"].clone();
    let fault = error("gb - --json", "x\n7\nx+\"");
    assert_eq!(
        (&fault["kind"], &fault["line"], &fault["column"], &fault["status"]),
        (&json!("parse"), &json!(3), &json!(3), &json!(2))
    );
    assert_eq!(error("solve - --json", "x,y\n7\nx")["dimension"], 1);
    assert_eq!(error("gb - --json --no-such-flag", "")["kind"], "usage");
}

#[test]
fn pictures_are_well_formed() {
    let count = |arguments, input: &str, tag: &str| {
        let text = answer(arguments, input);
        assert!(text.len() < 2 << 20);
        let picture = roxmltree::Document::parse(&text).unwrap();
        picture
            .descendants()
            .filter(|node| node.has_tag_name(tag) || node.is_text() && node.text() == Some(tag))
            .count()
    };
    assert_eq!(count("draw staircase -", GREEK, "变"), 1);
    assert_eq!(count("draw staircase -", "x,y,z\n7\nx,y,z", "polygon"), 3);
    let system = answer("generate katsura 8", "");
    assert!(count("draw matrix -", &system, "rect") > 1000);
    assert!(count("draw rounds -", &system, "rect") > 10);
    assert_fails("draw staircase -", &system, 2, "two or three");
}

#[test]
fn a_header_may_be_assumed_or_given() {
    let (_, basis, messages) = run("gb -", "y^2 = x");
    assert!(basis == "x,y\n0\ny^2-x\n" && messages.contains("taken as x,y"), "{basis}{messages}");
    assert_eq!(answer("gb - --variables y,x --field 7", "y = 2x"), "y,x\n7\ny+5*x\n");
    let document: Value = serde_json::from_str(&answer("gb - --json", "x\n0\nx^2\n-1")).unwrap();
    assert!(document["warnings"][0].as_str().unwrap().contains("comma"));
}

#[test]
fn messages_on_the_dimension_are_true_and_helpful() {
    assert_fails("solve - --guess 1", "x,y,z\n7\nx", 3, "dimension 2");
    assert_fails("solve -", "x,y\n7\nx", 3, "--field-equations");
    assert_fails("solve -", "x,y\n7\nx", 3, "--any");
}

#[test]
fn no_density_is_above_one() {
    for system in [CIRCLE.into(), answer("generate quadrics 5", ""), answer("generate katsura 6", "")] {
        let document: Value = serde_json::from_str(&answer("gb - --json", &system)).unwrap();
        assert!(document["rounds"].as_array().unwrap().iter().all(|round| round["density"].as_f64().unwrap() <= 1.0));
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child = start("gb -", answer("generate katsura 9", "").as_bytes());
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn determined_gives_a_verdict_and_its_grounds() {
    let square = "x,y\n101\ny = x^2";
    assert_eq!(answer("determined - --inputs x --outputs y", square), "determined\n");
    let json: Value = serde_json::from_str(&answer("determined - --inputs x --outputs y --json", square)).unwrap();
    assert_eq!((&json["determined"], &json["rules"]), (&json!(true), &json!({ "y": "linear" })));
    let (status, output, messages) = run("determined - --inputs y --outputs x", square);
    assert!(status == 0 && output.starts_with("not determined\n") && output.lines().count() == 3);
    assert!(messages.contains("differ in x"), "{messages}");
    assert_fails("determined - --inputs z --outputs x", square, 2, "`z`");
    assert_fails("determined - --outputs x", square, 2, "--inputs");
}

#[test]
fn other_solutions_are_counted_and_printed() {
    let (_, points, note) = run("solve -", "x\n0\nx^3-1");
    assert!(points == "1\n" && note.contains("2 left out") && note.contains("--real") && note.contains("--complex"));
    assert_eq!(answer("solve - --complex --digits 2", "x\n0\nx^3-1"), "1.00\n-0.50-0.87*i\n-0.50+0.87*i\n");
    assert_fails("solve - --complex", CIRCLE, 2, "rationals");
}

#[test]
fn styles_and_pictures_are_for_people() {
    assert_eq!(answer("gb - --style signed,spaced", CIRCLE), "x,y\n101\nx - y - 1,\ny^2 + y - 12\n");
    assert_eq!(answer("solve - --style signed", CIRCLE), "4,3\n-3,-4\n");
    assert_eq!(answer("gb - --style latex", "x1\n0\n2x1^10-1"), "x_{1}^{10} - \\frac{1}{2}\n");
    let picture = answer("draw solutions - --axes y,x", "x,y\n0\nx^2+y^2-25, x-y-1");
    let picture = roxmltree::Document::parse(&picture).unwrap();
    assert_eq!(picture.descendants().filter(|node| node.has_tag_name("path")).count(), 2);
    assert_fails("draw solutions - --axes x,x", "x,y\n0\nx,y", 2, "different");
}

#[test]
fn parameters_are_offered_and_their_answers_are_hedged() {
    const LINE: &str = "x,a\n0\na*x-1";
    assert_fails("solve -", LINE, 3, "--parameters a");
    let (_, points, note) = run("solve - --parameters a", LINE);
    assert!(points == "1/a\n" && note.contains("general values") && note.contains("must not vanish: a;"));
    let document: Value = serde_json::from_str(&answer("gb - --parameters a --json", LINE)).unwrap();
    assert_eq!((&document["field"], &document["denominators"]), (&json!("0(a)"), &json!(["a"])));
}

#[test]
fn a_journal_is_kept_and_checked() {
    let path = format!("{}/command-{}.journal", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let _ = std::fs::remove_file(&path);
    for _ in 0..2 {
        assert_eq!(answer(&format!("solve - --guess 1 --journal {path}"), CIRCLE), "4,3\n98,97\n");
    }
    assert_fails(&format!("solve - --guess 1 --journal {path}"), "x,y\n101\nx,y", 2, "another system");
}
