//! `zxp normalise`, `equal` and `run`.

use crate::Sandbox;

const SUM: &str = "prime 5; inputs a b; outputs c d; a -- u: Z -- c; b -- v: X -- X -- d; u -- v; scalar sqrt(p)\n";
const WIRE: &str = "prime 5; inputs a; outputs b; a -- b\n";

fn with_files(files: &[(&str, &str)]) -> Sandbox {
    let dir = Sandbox::new();
    for (name, text) in files {
        dir.write(name, text);
    }
    dir
}

#[test]
fn a_diagram_and_its_circuit_have_one_canonical_form_and_a_proof() {
    let dir = with_files(&[("sum.zx", SUM), ("sum.chp", "#\nd 5\nCNOT 0 1\n")]);
    let form = dir.zxp(&["normalise", "sum.zx", "--proof", "form.proof"]).success();
    assert_eq!(dir.zxp(&["normalize", "sum.chp"]).success(), form);
    assert_eq!(dir.zxp_with_input(&["normalise", "-"], &form).success(), form);
    for method in ["--up-to-scalar", "--pairwise"] {
        assert_eq!(dir.zxp(&["equal", "sum.zx", "sum.chp", method, "--proof", "equal.proof"]).success(), "equal\n");
        assert!(dir.zxp(&["replay", "equal.proof"]).success().starts_with("valid"));
    }
    assert_eq!(dir.zxp(&["normalise", "sum.zx", "--proof", "-"]).success(), dir.read("form.proof"));
}

#[test]
fn a_difference_is_named_and_leaves_no_proof() {
    for (other, place) in [
        ("a -- b; scalar omega", "only in the scalar: the first is omega^4 times the second"),
        ("a -- b; Z(1, 0)", "the second is zero and the first is not"),
        (
            "a -- Z(2, 0) -- b",
            "only by a Pauli: the first is the second followed by Z[b]^4; <1| D |1> is 1 in the first",
        ),
        ("a -M(2)-> b", "by more than a Pauli and a scalar; <1| D |1> is 1 in the first and 0 in the second"),
        ("a -- u: Z -- b; u -- ground", "<0| D(|0><1|) |1> is 1 in the first and 0 in the second"),
    ] {
        let dir =
            with_files(&[("a.zx", WIRE), ("b.zx", &format!("prime 5; inputs a; outputs b; {other}")), ("old", "kept")]);
        let run = dir.zxp(&["equal", "a.zx", "b.zx", "--proof", "old"]).no();
        assert!(run.stdout.starts_with("different: ") && run.stdout.contains(place), "{}", run.stdout);
        assert_eq!(dir.read("old"), "kept");
    }
}

#[test]
fn a_scalar_counts_unless_it_is_allowed_or_the_diagrams_are_channels() {
    let dir =
        with_files(&[("a.zx", &format!("{WIRE}scalar omega^2")), ("b.zx", WIRE), ("c.zx", &format!("{WIRE}mixed"))]);
    assert_eq!(dir.zxp(&["equal", "a.zx", "b.zx", "--up-to-scalar", "--json"]).json()["factor"], "omega^2");
    let run = dir.zxp(&["equal", "a.zx", "c.zx"]);
    assert_eq!(
        (run.stdout.as_str(), run.stderr.as_str()),
        ("equal\n", "c.zx is mixed, so a.zx is read as a channel too\n")
    );
}

#[test]
fn diagrams_of_different_primes_or_shapes_are_refused() {
    let dir = with_files(&[("wire.zx", WIRE), ("sum.zx", SUM), ("three.zx", &WIRE.replace('5', "3"))]);
    dir.zxp(&["equal", "wire.zx", "three.zx"])
        .refused("cannot compare wire.zx with three.zx: their primes differ: 5 and 3");
    dir.zxp(&["equal", "wire.zx", "sum.zx"]).refused("their shapes differ: 1 inputs and 1 outputs, against 2 and 2");
    dir.zxp(&["equal", "-", "-"]).refused("only one of the two diagrams can come from standard input");
}

#[test]
fn a_strategy_that_fails_or_does_not_stop_prints_nothing_and_keeps_the_old_proof() {
    let dir = with_files(&[("sum.zx", SUM), ("old", "kept")]);
    let run = dir.zxp(&["run", "~colour; fusion; fusion", "sum.zx", "--proof", "old"]).no();
    assert!(
        run.stdout.is_empty() && run.stderr.contains("<strategy>:1:10: `fusion` does not match anywhere"),
        "{}",
        run.stderr
    );
    dir.zxp(&["run", "repeat (colour | ~colour)", "sum.zx", "--proof", "old", "--limit", "steps=20"])
        .refused("this loop was in round 21");
    assert_eq!(dir.read("old"), "kept");
}

#[test]
fn a_users_rule_takes_the_place_of_a_built_in_one() {
    let wrong = "rule fusion { u: Z(a, b) -- v: Z(c, d); u -- xs...; v -- ys... = u: Z(a + c + 1, b + d); u -- xs...; u -- ys... }";
    let dir = with_files(&[("two.zx", "prime 5; outputs o; Z -- Z -- o"), ("wrong.rules", wrong)]);
    assert!(dir.zxp(&["run", "canonical", "two.zx", "--rules", "wrong.rules"]).success().contains("Z(1, 0)"));
}

#[test]
fn the_trace_and_the_statistics_go_to_standard_error() {
    let dir = with_files(&[("sum.zx", SUM)]);
    let run = dir.zxp(&["run", "repeat (fusion | ~colour)", "sum.zx", "--trace", "--stats"]);
    assert_eq!(run.stdout, dir.zxp(&["run", "repeat (fusion | ~colour)", "sum.zx"]).success());
    assert!(
        run.stderr.contains("`fusion` does not match anywhere") && run.stderr.contains("~colour: u = v,"),
        "{}",
        run.stderr
    );
    let counts = run.stderr.lines().find(|line| line.ends_with("  ~colour")).unwrap();
    assert_eq!(counts.split_whitespace().take(2).collect::<Vec<_>>(), ["3", "2"]);
}
