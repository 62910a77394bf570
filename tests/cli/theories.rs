//! Axioms of one's own.

use serde_json::{Value, json};

use super::{Sandbox, repository};

const TWO: &str = "axiom unit { p1 -- Z -- p2 = p1 -- p2 }
                   rule swap { u: Z(a, b); u -H- xs... = u: X(-a, b); u -- xs... }\n";

fn sandbox() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("two.rules", TWO);
    dir.write("exchanged.rules", std::fs::read(repository("examples/exchanged.rules")).unwrap());
    dir.write("a.zx", "prime 3; inputs x; outputs y; x -H- wire -H- X -- y");
    dir
}

fn rule<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["rules"].as_array().unwrap().iter().find(|rule| rule["name"] == name).unwrap()
}

#[test]
fn a_complete_theory_proves_whatever_the_calculus_does() {
    let dir = sandbox();
    let report = dir.zxp(&["check", "--axioms", "exchanged.rules", "--require", "complete", "--json"]);
    let (theory, lemma) = (&report.json()["theory"], rule(&report.json(), "antipodes_cancel").clone());
    assert_eq!((report.code, &theory["complete"], &theory["missing"]), (0, &json!(true), &json!([])));
    assert_eq!(lemma["axioms"], json!(["hadamard_order", "colour", "g_elim"]));

    dir.write("b.zx", "prime 3; inputs x; outputs y; x -- u: Z(0, 1) -H- v: Z -- y; u -H- v; Z(0, 2); star; star");
    dir.zxp(&["normalise", "b.zx", "--proof", "b.proof"]).success();
    dir.zxp(&["expand", "b.proof", "--axioms", "exchanged.rules", "-o", "own.proof"]).success();
    let replay =
        |proof, more: &[&str]| dir.zxp(&[&["replay", proof, "--axioms", "exchanged.rules", "--json"], more].concat());
    let used = replay("own.proof", &["--axioms-only", "--of", "b.zx"]).json()["axioms"].clone();
    assert!(used.as_array().unwrap().contains(&json!("hadamard_order")), "{used}");
    assert_eq!(replay("b.proof", &[]).json()["axioms"], used);
    replay("b.proof", &["--axioms-only"]).no();
    dir.zxp(&["replay", "own.proof", "--axioms-only"]).no();
}

#[test]
fn a_step_or_a_lemma_that_needs_another_axiom_is_refused() {
    let dir = sandbox();
    dir.zxp(&["run", "hadamard_product", "a.zx", "--proof", "yes.proof"]).success();
    dir.zxp(&["run", "hadamard_product; r_elim", "a.zx", "--proof", "no.proof"]).success();
    let text = dir.zxp(&["replay", "yes.proof", "--axioms", "two.rules"]).success();
    assert!(text.contains("uses 2 of the 2 axioms: unit, swap"), "{text}");
    let refusal = dir.zxp(&["replay", "no.proof", "--axioms", "two.rules"]).no().stderr;
    assert!(refusal.contains("step 2") && refusal.contains("`r_elim` is not one of the axioms"), "{refusal}");
    dir.zxp(&["expand", "no.proof", "--axioms", "two.rules"]).refused("`r_elim` is not one of the axioms");

    dir.write(
        "lemmas.rules",
        "lemma untaken { x -- Z -- y = x -- y } by g_elim | colour
         lemma leaning { x -H- X -H- y = x -- y } by hadamard_cancel",
    );
    let report = dir.zxp(&["check", "lemmas.rules", "--axioms", "two.rules", "--json"]).no().json();
    assert_eq!(rule(&report, "untaken")["axioms"], json!(["unit"]));
    assert_eq!(rule(&report, "leaning")["rests_on"], json!({ "r_elim": "only tested" }));
    assert!(!dir.zxp(&["check", "--axioms", "two.rules"]).success().contains("complete"));
    dir.zxp(&["check", "--axioms", "two.rules", "--require", "complete"]).no();
}

#[test]
fn a_circle_through_built_in_lemmas_derives_nothing_and_gives_way_to_a_true_derivation() {
    let dir = sandbox();
    let circle = "lemma round { x -- X -- X -- y = x -- y }
                    by ~hadamard_product(x = x); hadamard_antipode; hadamard_cancel\n";
    dir.write("circle.rules", format!("{TWO}{circle}"));
    let report = dir.zxp(&["check", "--axioms", "circle.rules", "--json"]).no().json();
    assert_eq!(rule(&report, "round")["status"], "partly derived");
    assert!(report["theory"]["missing"].as_array().unwrap().contains(&json!("r_elim")));
    dir.zxp(&["run", "hadamard_product; r_elim", "a.zx", "--proof", "a.proof"]).success();
    dir.zxp(&["replay", "a.proof", "--axioms", "circle.rules"]).no();
    dir.write("both.rules", format!("{circle}{}", dir.read("exchanged.rules")));
    dir.zxp(&["replay", "a.proof", "--axioms", "both.rules"]).success();
}

#[test]
fn five_axioms_follow_from_the_other_fifteen_if_the_library_says_so() {
    let dir = sandbox();
    let text = std::fs::read_to_string(repository("examples/fewer.rules")).unwrap();
    let dropped = ["char", "g_elim", "m_one", "one", "ground_scalar"];
    dir.write("fewer.rules", &text);
    dir.write("bare.rules", text.split("lemma char_follows").next().unwrap());
    assert_eq!(dir.zxp(&["check", "--axioms", "bare.rules", "--json"]).json()["theory"]["missing"], json!(dropped));
    let report = dir.zxp(&["check", "--axioms", "fewer.rules", "--primes", "3,5", "--instances", "4", "--json"]).json();
    assert_eq!((&report["theory"]["derived"], &report["theory"]["complete"]), (&json!(dropped), &json!(true)));

    dir.write("c.zx", "prime 3; inputs x; outputs y; x -- Z -[3]- X -- y; Z(1, 2) -- X; star; star; Z(0, 1); mixed");
    dir.zxp(&["run", "char; one; m_one; gauss_one; ground_scalar(t = 1, s = 1)", "c.zx", "--proof", "c.proof"])
        .success();
    dir.zxp(&["expand", "c.proof", "--axioms", "fewer.rules", "-o", "own.proof"]).success();
    dir.zxp(&["replay", "own.proof", "--axioms", "fewer.rules", "--axioms-only", "--of", "c.zx"]).success();
}

#[test]
fn a_proof_with_symbols_is_held_to_the_axioms_too() {
    let dir = sandbox();
    dir.write("s.zx", "prime p; inputs x; outputs y; x -H- wire -H- Z(a, b) -- Z(c, 0) -- y");
    dir.zxp(&["run", "hadamard_product", "s.zx", "--proof", "yes.proof"]).success();
    assert_eq!(
        dir.zxp(&["replay", "yes.proof", "--axioms", "two.rules", "--json"]).json()["axioms"],
        json!(["unit", "swap"])
    );
    dir.zxp(&["replay", "yes.proof", "--axioms", "two.rules", "--axioms-only"]).no();
    dir.zxp(&["run", "hadamard_product; fusion", "s.zx", "--proof", "no.proof"]).success();
    let refusal = dir.zxp(&["replay", "no.proof", "--axioms", "two.rules"]).no().stderr;
    assert!(refusal.contains("step 2") && refusal.contains("`fusion` is not derived"), "{refusal}");
}

#[test]
fn a_name_counts_for_nothing() {
    let dir = sandbox();
    dir.write("swapped.rules", TWO.replace("unit", "colour").replace("swap", "r_elim"));
    dir.zxp(&["run", "hadamard_product", "a.zx", "--proof", "yes.proof"]).success();
    dir.zxp(&["expand", "yes.proof", "--axioms", "swapped.rules", "-o", "own.proof"]).success();
    dir.zxp(&["replay", "own.proof", "--axioms", "two.rules", "--axioms-only"]).success();
    dir.zxp(&["run", "hadamard_product; r_elim", "a.zx", "--proof", "no.proof"]).success();
    dir.zxp(&["replay", "no.proof", "--axioms", "swapped.rules", "--axioms-only"]).no();
}

#[test]
fn merging_edges_needs_axioms_too() {
    let dir = sandbox();
    dir.write(
        "merge.rules",
        "axiom lift { x -- u: Z -- y; z -- v: Z -- w; u -E(a)- v = x -- u: Z -- y; z -- v: Z -- w; u -E(a + 1)- v; u -E(-1)- v }",
    );
    dir.write(
        "lemma.rules",
        "lemma same { x -- u: Z -- y; z -- v: Z -- w; u -H- v = x -- u: Z -- y; z -- v: Z -- w; u -H- v } by lift",
    );
    let report = dir.zxp(&["check", "lemma.rules", "--axioms", "merge.rules", "--json"]).no().json();
    assert_eq!(rule(&report, "same")["status"], "partly derived", "{report}");
}

#[test]
fn a_false_axiom_is_refused_with_its_counterexample() {
    let dir = sandbox();
    dir.write("false.rules", dir.read("exchanged.rules") + "axiom wrong { Z(0, 529) = Z(0, 1) }");
    dir.zxp(&["run", "hadamard_product", "a.zx", "--proof", "a.proof"]).success();
    for command in [&["replay", "a.proof"][..], &["expand", "a.proof"], &["search", "--rule", "loop"]] {
        dir.zxp(&[command, &["--axioms", "false.rules"]].concat()).refused("`wrong` is false at p = 23");
    }
    let text = dir.zxp(&["check", "two.rules", "--axioms", "false.rules"]).no().stdout;
    assert!(text.contains("`wrong` is false at p = 23") && !text.contains("complete"), "{text}");
}

#[test]
fn a_search_takes_the_axioms_and_finds_what_completes_them() {
    let dir = sandbox();
    dir.write("own.rules", format!("{TWO}axiom cancel {{ x -H- X -H- y = x -- y }}\n"));
    let lemma = dir.zxp(&["search", "--rule", "r_elim", "--axioms", "own.rules"]).success();
    dir.write("own.rules", dir.read("own.rules") + &lemma);
    assert!(dir.zxp(&["check", "--axioms", "own.rules"]).success().contains("keeps 2, and derives r_elim."));
}
