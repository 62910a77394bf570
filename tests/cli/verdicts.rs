//! Whatever is loaded, an answer is true, a proof replays, and no file of another kind is lost.

use crate::Sandbox;

const FALSE_FUSION: &str =
    "rule fusion { u: Z(a, b) -- v: Z(c, d); u -- xs...; v -- ys... = u: Z(a - a, b - b); u -- xs...; u -- ys... }";

/// A folder of maps on one wire at p = 5, and of libraries.
fn folder() -> Sandbox {
    let dir = Sandbox::new();
    for (name, body) in [
        ("wire", "a -- b"),
        ("antipodes", "a -- X -- X -- b"),
        ("phases", "a -- Z(1, 2) -- Z(1, 1) -- b"),
        ("fused", "a -- Z(2, 3) -- b"),
        ("other", "a -- Z(3, 0) -- Z -- b"),
        ("channel", "mixed; a -- b; scalar sqrt(p)"),
    ] {
        dir.write(&format!("{name}.zx"), format!("prime 5; inputs a; outputs b; {body}"));
    }
    dir.write("false.rules", FALSE_FUSION);
    dir.write("idle.rules", "strategy canonical = skip");
    dir
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn a_false_rule_gives_no_verdict_no_form_and_no_proof() {
    let dir = folder();
    let before = dir.files();
    for command in [
        "equal phases.zx other.zx",
        "equal phases.zx fused.zx",
        "equal phases.zx other.zx --pairwise",
        "equal phases.zx other.zx --up-to-pauli",
        "equal phases.zx other.zx --proof x.proof",
        "equal phases.zx phases.zx --proof -",
        "normalise phases.zx --proof x.proof",
        "normalise phases.zx",
        "convert phases.zx --to sdim",
        "draw phases.zx --canonical",
    ] {
        let run = dir.zxp(&words(&format!("{command} --rules false.rules")));
        assert_eq!(run.refused("false.rules:1:6: the rule `fusion` is false").stdout, "", "{command}");
    }
    let run = dir.zxp(&words("run fusion phases.zx --rules false.rules --proof x.proof")).no();
    assert!(run.stdout.is_empty() && run.stderr.contains("the rule `fusion` is false"), "{run:?}");
    assert_eq!(dir.files(), before);
}

#[test]
fn a_strategy_that_stops_short_or_fails_never_makes_equal_diagrams_different() {
    let dir = folder();
    let run = dir.zxp(&words("equal wire.zx antipodes.zx --rules idle.rules --proof x.proof"));
    assert!(run.stderr.contains("the loaded `canonical`, rewriting stops short"), "{run:?}");
    assert_eq!(run.success(), "equal\n");
    dir.zxp(&words("replay x.proof --of wire.zx antipodes.zx")).success();
    let form = dir.zxp(&words("normalise antipodes.zx")).success();
    assert_eq!(dir.zxp(&words("normalise antipodes.zx --rules idle.rules")).success(), form);
    let different = dir.zxp(&words("equal wire.zx phases.zx")).no().stdout;
    assert_eq!(dir.zxp(&words("equal wire.zx phases.zx --rules idle.rules")).no().stdout, different);
    dir.write("fail.rules", "strategy canonical = fail");
    dir.zxp(&words("equal wire.zx wire.zx --rules fail.rules")).refused("note: fail.rules:1:10: `canonical` replaces");
}

#[test]
fn a_replacement_is_announced_and_named_in_a_failure() {
    let dir = folder();
    dir.write("mine.rules", "rule colour { x -- X -- X -- y = x -- y }\nrule unrelated { x -- Z -- y = x -- y }");
    let run = dir.zxp(&words("normalise antipodes.zx --rules mine.rules --limit steps=200"));
    assert!(run.stderr.starts_with("mine.rules:1:6: `colour` replaces the built-in"), "{run:?}");
    assert!(!run.refused("note: mine.rules:1:6: `colour` replaces").stderr.contains("unrelated"));
    dir.write("copy.rules", dir.zxp(&words("rules fusion canonical")).success());
    assert_eq!(dir.zxp(&words("normalise wire.zx --rules copy.rules")).stderr, "");
}

#[test]
fn a_channel_is_scaled_by_the_square_of_the_factor() {
    let dir = folder();
    let line = dir.zxp(&words("equal channel.zx wire.zx --up-to-scalar --proof x.proof")).success();
    assert!(line.starts_with("equal up to a scalar: channel.zx is p times wire.zx"), "{line}");
    let value = dir.zxp(&words("equal channel.zx wire.zx --up-to-scalar --json")).json();
    assert_eq!([&value["factor"], &value["channel_factor"]], ["sqrt(p)", "p"]);
    assert!(dir.zxp(&words("equal channel.zx wire.zx")).no().stdout.contains("the first is p times the second"));
    assert!(dir.zxp(&words("replay x.proof --of channel.zx wire.zx")).success().contains("A = p * B as channels"));
}

#[test]
fn a_pauli_on_the_outputs_is_printed_and_proved() {
    let dir = Sandbox::new();
    // CNOT takes X on its control to X on both, and H takes X to Z.
    dir.write("a.chp", "#\nd 5\nZ 1\nX 0\nX 0\nCNOT 0 1\nH 0\n");
    dir.write("b.chp", "#\nd 5\nCNOT 0 1\nH 0\n");
    dir.write("c.chp", "#\nd 5\nCNOT 0 1\n");
    let pauli = "X[o0] * Z[o0]^2 * X[o1]^2 * Z[o1]";
    let run = dir.zxp(&words("equal a.chp b.chp --up-to-scalar")).no();
    assert!(run.stdout.contains(pauli) && run.stderr.contains("`--up-to-pauli`"), "{run:?}");
    let value = dir.zxp(&words("equal a.chp b.chp --up-to-pauli --json --proof x.proof")).json();
    assert_eq!([&value["pauli"], &value["factor"]], [pauli, "omega^2"]);
    assert!(dir.zxp(&words("replay x.proof --of a.chp")).success().contains("A = omega^2 * B"));
    assert_eq!(dir.zxp(&words("equal b.chp b.chp --up-to-pauli --json")).json()["pauli"], "I");
    assert!(dir.zxp(&words("equal a.chp c.chp --up-to-pauli")).no().stdout.contains("more than a Pauli"));
    dir.write("zero.zx", "prime 5; inputs a; a -- X");
    dir.write("one.zx", "prime 5; inputs a; a -- X(1, 0)");
    assert!(dir.zxp(&words("equal zero.zx one.zx --up-to-pauli")).no().stdout.contains("outputs alone"));
}

#[test]
fn a_proof_is_of_its_own_files_only() {
    let dir = folder();
    dir.zxp(&words("equal phases.zx fused.zx --proof x.proof")).success();
    for files in ["phases.zx", "phases.zx fused.zx"] {
        dir.zxp(&words(&format!("replay x.proof --of {files}"))).success();
    }
    for (files, why) in [("other.zx", "A is not other.zx"), ("phases.zx other.zx", "B is not"), ("fused.zx", "other")] {
        assert!(dir.zxp(&words(&format!("replay x.proof --html x.html --of {files}"))).no().stdout.contains(why));
    }
    assert!(!dir.path("x.html").exists());
    // As channels, these two are equal. The proof of that says nothing of their scalars.
    dir.write("turned.zx", "prime 5; inputs a; outputs b; a -- b; scalar omega");
    dir.write("mixed.zx", "prime 5; mixed; inputs a; outputs b; a -- b");
    dir.zxp(&words("equal turned.zx mixed.zx --proof x.proof")).success();
    dir.zxp(&words("replay x.proof --of turned.zx mixed.zx")).success();
    assert_eq!(dir.zxp(&words("replay x.proof --json --of turned.zx wire.zx")).no().json()["valid"], false);
}

#[test]
fn no_output_replaces_a_file_of_another_kind_or_takes_its_extension() {
    let dir = folder();
    dir.zxp(&words("normalise phases.zx --proof x.proof")).success();
    dir.write("library", FALSE_FUSION);
    dir.write("library.zx", FALSE_FUSION);
    dir.write("notes.txt", "Buy milk");
    dir.write("README", "Hello");
    let contents = || dir.files().iter().map(|name| (name.clone(), dir.read(name))).collect::<Vec<_>>();
    let before = contents();
    let others = ["false.rules", "new.rules", "library", "library.zx", "notes.txt"];
    for command in ["normalise wire.zx --proof", "convert wire.zx -o", "expand x.proof -o", "relation wire.zx --svg"] {
        others.iter().for_each(|name| drop(dir.zxp(&words(&format!("{command} {name}"))).refused("another name")));
    }
    for command in ["replay x.proof --tikz steps.svg", "replay x.proof --html wire.zx", "convert wire.zx -o x.proof"] {
        dir.zxp(&words(command)).refused("another name");
    }
    for line in ["save", "proof"]
        .iter()
        .flat_map(|verb| others.iter().chain(&["README", "a.chp", "a.qasm"]).map(move |name| format!("{verb} {name}")))
    {
        dir.zxp_with_input(&["repl", "phases.zx"], &line).refused("1 line had an error");
    }
    dir.zxp_with_input(&["repl", "phases.zx"], "proof wire.zx").refused("it holds a diagram");
    assert_eq!(contents(), before);
    let twice = "save out\nsave out\nproof log.txt\nproof log.txt\nsave a.json\nsave a.json\nsave p.html\nsave p.html";
    dir.zxp_with_input(&["repl", "phases.zx"], twice).success();
    for format in ["svg", "tikz", "tex", "dot", "svg"] {
        dir.zxp(&words(&format!("draw wire.zx -o picture.out --to {format}"))).success();
    }
}

#[test]
fn a_lemma_that_restates_an_axiom_is_expanded_by_its_derivation() {
    let dir = folder();
    let axiom = dir.zxp(&words("rules g_elim --json")).json()["items"][0]["statement"].as_str().unwrap().to_owned();
    dir.write("mine.rules", axiom.replacen("axiom g_elim", "lemma mine", 1) + " by ~g_elim(x = x); g_elim; g_elim");
    dir.zxp(&words("run mine other.zx --rules mine.rules --proof x.proof")).success();
    assert_eq!(dir.zxp(&words("expand x.proof --json")).json()["steps"], 1);
    assert_eq!(dir.zxp(&words("expand x.proof --json --rules mine.rules -o y.proof")).json()["steps"], 3);
    dir.zxp(&words("replay y.proof --axioms-only --of other.zx")).success();
}

#[test]
fn check_looks_in_the_corners_that_a_rule_names() {
    let dir = Sandbox::new();
    dir.write(
        "corners.rules",
        "rule at_23 { Z(0, 529) = Z(0, 1) }
         rule at_1009 where p == 1009 { x -- X -- y = x -- y }
         rule also_at_101 where p == 5 or p == 101 { Z(0, 11) = Z(0, 1) }
         rule four { u: Z; for i { u -- x[i] }
           = u: Z; for i { u -- x[i] }; scalar p^(count(i) * (count(i) - 1) * (count(i) - 2) * (count(i) - 3)) }",
    );
    let value = dir.zxp(&words("check corners.rules --json --instances 8")).no().json();
    let found = value["rules"].as_array().unwrap().iter().map(|rule| rule["counterexample"]["instance"].as_str());
    assert_eq!(found.flatten().collect::<Vec<_>>(), ["p = 23", "p = 1009", "p = 101", "p = 3, count(i) = 4"]);
}

#[test]
fn a_requirement_fails_on_what_never_ran() {
    let dir = Sandbox::new();
    dir.write(
        "a.rules",
        "lemma late where p > 20 { x -- Z -- Z -- y = x -- y } by g_elim; g_elim
         lemma stuck where p > 20 { x -- Z -- Z -- Z -- y = x -- y } by g_elim
         lemma never where p == 4 { x -- Z -- y = x -- y } by g_elim
         rule bare { x -- Z -- Z -- Z -- Z -- y = x -- y }",
    );
    dir.zxp(&words("check a.rules --only late --require derived")).success();
    assert!(dir.zxp(&words("check a.rules --only stuck")).no().stdout.contains("fails at p = 23"));
    for name in ["never", "bare"] {
        dir.zxp(&words(&format!("check a.rules --only {name}"))).success();
        let run = dir.zxp(&words(&format!("check a.rules --only {name},late --require derived"))).no();
        assert!(run.stderr.contains(&format!("required to be derived, and not: {name}\n")), "{run:?}");
    }
}

#[test]
fn a_snapshot_that_holds_a_failure_says_so() {
    let dir = Sandbox::new();
    dir.write("a.rules", "test sad { prime 3; Z } by assert 1 == 2\ntest glad { prime 3; Z } by skip");
    dir.zxp(&words("test a.rules --update")).success();
    let run = dir.zxp(&words("test a.rules"));
    assert!(run.stderr.contains("test sad holds a failure: ") && !run.stderr.contains("glad"), "{run:?}");
    assert_eq!(run.success(), "passed: 2 same\n");
}

#[test]
fn a_limit_on_seconds_stops_work_and_waiting_and_leaves_no_file() {
    let dir = folder();
    dir.write("x.proof", "old");
    let before = dir.files();
    let endless = ["run", "repeat (colour | ~colour)", "wire.zx", "--limit", "steps=999G", "--limit", "seconds=0.3"];
    dir.write("wire.zx", "prime 5; Z");
    dir.zxp(&[&endless[..], &["--proof", "x.proof"]].concat()).refused("over the limit of 0.3 seconds");
    assert_eq!((dir.files(), dir.read("x.proof")), (before, "old".to_owned()));
    let mut waiting = dir.command(&words("eval - --limit seconds=0.1"));
    let mut child = waiting.stdin(std::process::Stdio::piped()).stderr(std::process::Stdio::null()).spawn().unwrap();
    let _held_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(2));
    dir.zxp(&words("eval wire.zx --limit seconds=1K")).success();
    dir.zxp(&words("eval wire.zx --limit seconds=-1")).refused("not a number of seconds");
}
