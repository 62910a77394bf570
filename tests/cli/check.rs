//! `zxp check`

use serde_json::json;

use crate::{Run, Sandbox};

fn check(library: &str, options: &[&str]) -> Run {
    let dir = Sandbox::new();
    dir.write("my.rules", library);
    dir.zxp(&[&["check", "my.rules"], options].concat())
}

const LIBRARY: &str = "\
rule twice { x -- Z -- Z -- y = x -- y }
lemma straight { x -- X -- X -- Z -- y = x -- y } by g_elim; r_elim
lemma thrice { x -- Z -- Z -- Z -- y = x -- y } by twice; g_elim
lemma again { x -- X -- X -- Z -- y = x -- y } by straight
";

#[test]
fn each_rule_gets_a_status_and_a_count() {
    let expected = "\
twice     proved          proved; 2 instances evaluated
straight  derived         proved; 2 instances evaluated; 2 instances derived
thrice    partly derived  proved; 2 instances evaluated; 2 instances derived; rests on twice (not derived)
again     derived         proved; 2 instances evaluated; 2 instances derived

4 rules: 2 derived, 1 partly derived, 1 proved.
Proved 4 of 4 for every odd prime, all labels and all sizes.
Ran derivations on 6 instances, which tests them.
Evaluated 8 instances at p = 3, 5. These are tests of instances, not proofs of all.
";
    assert_eq!(check(LIBRARY, &["--primes", "5,3"]).success(), expected);
}

#[test]
fn only_checks_what_it_names_and_says_what_it_assumes() {
    let rules = check(LIBRARY, &["--only", "again", "--only", "thrice", "--json"]).json()["rules"].take();
    assert_eq!(
        (&rules[0]["rests_on"], &rules[1]["assumes"]),
        (&json!({ "twice": "only tested" }), &json!(["straight"]))
    );
    assert!(rules[2].is_null());
    check(LIBRARY, &["--only", "trice"]).refused("no item `trice`; did you mean `thrice`?");
    check(LIBRARY, &["--primes", "9"]).refused("9 is not prime");
    let text = Sandbox::new().zxp(&["check", "--only", "fusion", "--primes", "7", "--instances", "33"]).success();
    assert!(text.starts_with("fusion  axiom  proved for all a, b, c, d; 33 instances evaluated\n"), "{text}");
}

#[test]
fn a_false_axiom_is_refuted_by_two_diagrams_that_differ() {
    let library = "axiom fusion { Z(a, 0) -- X(b, 0) = scalar sqrt(p) }";
    let text = check(library, &[]).no().stdout;
    assert!(text.contains("my.rules:1:7: `fusion` is false at p = 3, a = 1, b = 1"), "{text}");
    assert!(text.contains("D is omega * sqrt(p) on the left and sqrt(p) on the right"), "{text}");
    let found = check(library, &["--json"]).no().json()["rules"][0]["counterexample"].take();
    for (side, value) in [("left", "D = omega * sqrt(p)\n"), ("right", "D = sqrt(p)\n")] {
        let diagram = found[side].as_str().unwrap();
        assert!(text.contains(&format!("# {side}\n{diagram}")));
        assert!(Sandbox::new().zxp_with_input(&["eval", "-"], diagram).success().ends_with(value));
    }
}

#[test]
fn a_failed_derivation_shows_the_instance_and_where_it_stuck() {
    let text = check("lemma l { x -- Z(a, 0) -- Z(-a, 0) -- y = x -- y } by g_elim; g_elim", &[]).no().stdout;
    assert!(text.contains("my.rules:1:7: the derivation of `l` fails at p = 3, a = 1\n"), "{text}");
    assert!(text.lines().any(|line| line.contains("stuck at") && line.contains("goal")), "{text}");
    let text = check("lemma l { star; star = empty } by l", &[]).no().stdout;
    assert!(text.contains("the derivation of `l` is circular: l uses l"), "{text}");
}

#[test]
fn static_faults_are_reported_with_their_places() {
    let run = check("strategy s = fusoin\nstrategy t = rescale\nlemma l { star; star = empty } by s", &[]);
    let run = run
        .refused("my.rules:1:14: ")
        .refused("did you mean `fusion`?")
        .refused("my.rules:2:14: ")
        .refused("without its parameters");
    assert_eq!(run.stderr.matches("my.rules:1:14").count(), 1);
    check("rule r { x -- y = x -- z }", &[]).refused("my.rules:1:15: ").refused("open end");
    let run = check("rule r { x -M(z)-> y = x <-M(1/z)- y }", &[]).no();
    assert!(run.stderr.contains("my.rules:1:32: possible division by zero"), "{}", run.stderr);
    assert!(run.stdout.contains("`r` has no meaning at p = 3, z = 0: division by zero"), "{}", run.stdout);
}
