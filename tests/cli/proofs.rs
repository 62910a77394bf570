//! `zxp replay` and `zxp expand`.

use std::fs;

use crate::{Sandbox, repository};

fn sample(name: &str) -> String {
    fs::read_to_string(repository(&format!("tests/data/v1/{name}.proof"))).unwrap()
}

/// The proof that the manual shows.
fn documented() -> String {
    let manual = fs::read_to_string(repository("docs/proofs.md")).unwrap();
    manual.split("```\n").find(|block| block.starts_with("zxp proof 1")).unwrap().to_owned()
}

#[test]
fn proofs_of_format_version_1_still_replay() {
    let dir = Sandbox::new();
    for (name, flags, verdict) in [
        ("chain", &[][..], "valid: A = B as pure maps, for p = 5"),
        ("equality", &[], "valid: A = omega * B as pure maps, for p = 3"),
        ("mixed", &[], "valid: A = B as channels, for p = 3"),
        ("expanded", &["--axioms-only"], "valid: A = B as pure maps, for p = 3"),
    ] {
        let report = dir.zxp_with_input(&[&["replay", "-"], flags].concat(), sample(name)).success();
        assert!(report.starts_with(verdict), "{name}: {report}");
    }
}

fn with_samples_of_version_2() -> Sandbox {
    let dir = Sandbox::new();
    for entry in fs::read_dir(repository("tests/data/v2")).unwrap().map(Result::unwrap) {
        dir.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    dir
}

#[test]
fn proofs_of_format_version_2_still_replay() {
    let dir = with_samples_of_version_2();
    for (name, claim) in [
        ("cases.proof", "A = B as pure maps, for every odd prime and all a, s, t, in 2 cases"),
        (
            "equality.proof",
            "A = c * B, with c as in each case, as pure maps, for every odd prime and all a, b with b != 0",
        ),
        ("lemma.proof", "with b != 0, in 4 cases"),
        ("mixed.proof", "A = B as channels, for every odd prime and all w with w != 0"),
    ] {
        let report = dir.zxp(&["replay", name]).success();
        assert!(report.starts_with("valid: ") && report.contains(claim), "{report}");
    }
}

#[test]
fn an_instance_of_a_proof_with_symbols_is_of_version_1() {
    let dir = with_samples_of_version_2();
    let expand =
        |flags: &str| dir.zxp(&["expand", "equality.proof"].into_iter().chain(flags.split(' ')).collect::<Vec<_>>());
    for (flags, claim) in
        [("--set a=2 --set b=1/a", "A = i * sqrt(p) * B"), ("--set a=7 --set b=1", "A = sqrt(p)^2 * B")]
    {
        let instance = expand(&format!("--levels 0 --prime 7 {flags}")).success();
        assert!(instance.starts_with("zxp proof 1\nprime 7\n"));
        assert!(dir.zxp_with_input(&["replay", "-", "--axioms-only"], instance).success().contains(claim));
    }
    expand("--set a=2").refused("pass `--prime P --set b=N`");
    expand("--prime 7 --set a=2 --set b=14").refused("the assumption `b != 0` does not hold at p = 7");
}

#[test]
fn stepping_and_chains_show_formulas_assumptions_and_cases() {
    let dir = with_samples_of_version_2();
    let walk = dir.zxp_with_input(&["replay", "equality.proof", "--step"], "n\ntree\n4\n").success();
    let chain = dir.zxp(&["replay", "equality.proof", "--tikz", "-"]).success();
    for (output, parts) in [
        (walk, ["where  b != 0, a != 0", "Z(0, 1 + 1/b)", "where  b != 0, a == 0"]),
        (chain, ["For every odd prime $p$, where $b\\neq 0$:", "{$0,1+1/b$}", "\\textbf{Case 2:} $a=0$"]),
    ] {
        assert!(parts.iter().all(|part| output.contains(part)), "{output}");
    }
}

#[test]
fn replay_prints_the_claim_and_what_it_rests_on() {
    let dir = Sandbox::new();
    dir.write("a.proof", documented());
    let expected = "valid: A = B as pure maps, for p = 5, in 2 steps
A is
  prime 5
  outputs o q
  u: Z(1, 0)
  v: Z(4, 0)
  o -- u
  u -- v
  v -H- q
B is
  prime 5
  outputs o q
  o -H- q
rests on
  axioms, 2 steps: fusion 1, g_elim 1
";
    assert_eq!(dir.zxp(&["replay", "a.proof", "--axioms-only"]).success(), expected);
    let json = dir.zxp(&["replay", "a.proof", "--json"]).json();
    assert_eq!(
        (&json["valid"], &json["steps"], &json["rules"][1]["basis"]),
        (&true.into(), &2.into(), &"axiom".into())
    );
}

#[test]
fn a_large_claim_is_described_unless_it_is_asked_for() {
    let dir = Sandbox::new();
    let diagram = format!("{{\nprime 3\n{}}}\n", (0..70).map(|n| format!("s{n}: star\n")).collect::<String>());
    dir.write("a.proof", format!("zxp proof 1\nprime 3\npure\nfrom {diagram}to {diagram}qed"));
    let report = dir.zxp(&["replay", "a.proof"]).success();
    assert!(report.contains("A has 0 inputs, 0 outputs, 70 vertices and 0 edges; `--claim` prints it"), "{report}");
    assert_eq!(dir.zxp(&["replay", "a.proof", "--claim"]).success().matches("star").count(), 140);
}

#[test]
fn an_invalid_proof_is_a_no_and_an_unreadable_one_is_refused() {
    let dir = Sandbox::new();
    dir.write("wrong.proof", documented().replace("c=4", "c=3"));
    dir.write("cut.proof", documented().replace("qed", ""));
    dir.write("new.proof", documented().replace("proof 1", "proof 3"));
    for command in ["replay", "expand"] {
        let run = dir.zxp(&[command, "wrong.proof"]).no();
        let message = "wrong.proof:10:1: step 1 is invalid: `v` is `Z(4, 0)`, but the rule's `v` is `Z(3, 0)`";
        assert!(run.stderr.starts_with(message), "{run:?}");
        dir.zxp(&[command, "cut.proof"]).refused("the proof is cut short");
        dir.zxp(&[command, "new.proof"]).refused("it needs a newer zxp");
    }
    let json = dir.zxp(&["replay", "wrong.proof", "--json"]).no().json();
    assert_eq!((&json["valid"], &json["step"], &json["line"]), (&false.into(), &1.into(), &10.into()));
}

fn with_lemma() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("my.rules", "lemma straight { x -- X -- X -- Z -- y = x -- y } by g_elim; r_elim");
    dir.write("a.zx", "prime 7; inputs i; outputs o; i -H- X -- X -- Z -- o");
    dir.zxp(&["run", "straight", "a.zx", "--rules", "my.rules", "--proof", "a.proof"]).success();
    dir
}

#[test]
fn a_user_s_lemma_is_evaluated_until_it_is_expanded() {
    let dir = with_lemma();
    assert!(dir.zxp(&["replay", "a.proof"]).success().contains("evaluated instances, 1 step: straight 1"));
    let run = dir.zxp(&["replay", "a.proof", "--axioms-only", "--rules", "my.rules"]).no();
    assert!(run.stderr.contains("not that of a built-in axiom or definition"), "{run:?}");
    dir.zxp(&["expand", "a.proof"]).refused("`straight` has no derivation");
    let expanded = dir.zxp(&["expand", "a.proof", "--rules", "my.rules"]).success();
    let report = dir.zxp_with_input(&["replay", "--axioms-only", "-"], &expanded).success();
    assert!(report.contains("axioms, 2 steps: g_elim 1, r_elim 1"), "{report}");
    assert_eq!(dir.zxp(&["expand", "a.proof", "--rules", "my.rules", "--json"]).json()["proof"], expanded);
}

#[test]
fn a_refused_expansion_leaves_its_output_file_alone() {
    let dir = with_lemma();
    dir.write("out.proof", "precious");
    let arguments = ["expand", "a.proof", "--rules", "my.rules", "-o", "out.proof"];
    dir.zxp(&[&arguments[..], &["--limit", "expansion=1"]].concat()).refused("raise it with `--limit expansion=N`");
    assert_eq!(dir.read("out.proof"), "precious");
    dir.zxp(&arguments).success();
    dir.zxp(&["replay", "--axioms-only", "out.proof"]).success();
}

#[test]
fn the_manual_counts_the_axiom_steps_of_the_first_example() {
    let dir = Sandbox::new();
    let [a, b] = ["encoder.chp", "encoder_line.qasm"].map(|name| repository("examples").join(name));
    let proof = dir.zxp(&["equal", a.to_str().unwrap(), b.to_str().unwrap(), "--proof", "-"]).success();
    let expanded = dir.zxp_with_input(&["expand", "-"], &proof).success();
    let short = dir.zxp_with_input(&["replay", "-"], proof).success();
    let long = dir.zxp_with_input(&["replay", "--axioms-only", "-"], expanded).success();
    let after = |report: &str, words: &str| report.split_once(words).unwrap().1.split(' ').next().unwrap().to_owned();
    let (steps, all) = (after(&short, ", in "), after(&long, ", in "));
    let (axioms, definitions) = (after(&long, "axioms, "), after(&long, "definitions, "));
    let expected = format!("{steps} steps and expands to {all}. Of those {axioms} use an axiom and {definitions} a");
    let manual = fs::read_to_string(repository("docs/proofs.md")).unwrap().replace(',', "");
    assert!(manual.split_whitespace().collect::<Vec<_>>().join(" ").contains(&expected), "{expected}");
}
