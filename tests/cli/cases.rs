//! Rewriting with symbols: open guards, cases, and the proofs that come of them.

use fastrand::Rng;
use zxp::{Diagram, Equality, ErrorKind, Prime, Rewriter, SymbolicDiagram};

use crate::{Run, Sandbox};

const SPIDER: &str = "prime p; v: Z(a, b)";
/// One inner spider between two that have boundaries.
const BRIDGE: &str = "prime p; inputs x; outputs y; x -- l: Z -H- v: Z(a, b) -H(w)- r: Z -- y";

fn on(text: &str, arguments: &[&str]) -> Run {
    Sandbox::new().zxp_with_input(&[arguments, &["-"]].concat(), text)
}

fn repl(dir: &Sandbox, diagram: &str, script: &str) -> Run {
    dir.write("d.zx", diagram);
    dir.zxp_with_input(&["repl", "d.zx"], script)
}

#[test]
fn a_strategy_runs_on_formulas_and_may_name_the_variables() {
    let two = "prime p; inputs a; outputs y; a -- u: Z(a, b) -- v: Z(c - a, 1/d) -- y";
    assert!(on(two, &["run", "fusion"]).success().contains("u: Z(c, b + 1/d)"));
    // `a` is both a vertex and a variable.
    let text = on(two, &["run", "~g_elim(x = a); ~fusion(c = 2*a, d = b, ys = []) at u"]).success();
    assert!(text.contains("u: Z(-a, 0)") && text.contains("Z(2*a, b)"), "{text}");
}

#[test]
fn an_open_guard_is_no_match_and_is_named() {
    let why = on(BRIDGE, &["run", "complement"]).no().stderr;
    assert!(why.contains("at v = v, but only under the assumption `b != 0`"), "{why}");
    assert!(on(BRIDGE, &["run", "complement", "--where", "b != 0"]).success().contains("l -H(-w/b)- r"));
    let tried = on(BRIDGE, &["run", "try complement"]);
    assert!(tried.stderr.contains("`b != 0`") && tried.success().contains("v: Z(a, b)"));
    let label = on("prime p; inputs x; outputs y; x -- Z(a - c, 0) -- y", &["run", "g_elim"]).no().stderr;
    assert!(label.contains("assumption `a == c`"), "{label}");
    // A number may be 0 at some prime.
    assert!(on("prime p; Z(0, 3)", &["run", "complement"]).no().stderr.contains("assumption `p != 3`"));
    // What fails for another reason names none.
    assert!(!on(BRIDGE, &["run", "complement where degree(v) > 5"]).no().stderr.contains("assum"));
}

#[test]
fn a_condition_of_a_strategy_is_not_assumed_either() {
    for open in [
        "assert b != 0",
        "assert not b == 0",
        "if b == 0 then skip",
        "with { v: Z(s, t) } where t != 0 do skip",
        "assert p % 4 == 1",
    ] {
        let why = on(SPIDER, &["run", open]).no().stderr;
        assert!(why.contains("the assumptions leave open whether"), "{open}: {why}");
        on(SPIDER, &["run", open, "--where", "b != 0 and p % 4 == 1"]).success();
    }
}

#[test]
fn normalise_splits_on_values_and_on_primes() {
    let guards = |text: &str| -> Vec<String> {
        let cases = on(text, &["normalise", "--json"]).json();
        cases["cases"].as_array().unwrap().iter().map(|case| case["where"].to_string()).collect()
    };
    assert_eq!(guards(SPIDER), [r#"["b != 0"]"#, r#"["b == 0","a != 0"]"#, r#"["b == 0","a == 0"]"#]);
    assert_eq!(guards("prime p; Z(0, 529)"), [r#"["p != 23"]"#, r#"["p == 23"]"#]);
    // Neither the phase of a channel nor the labels of a zero diagram cost a case.
    assert_eq!(guards("prime p; where b != 0; outputs o; Z(a, b); Z(0, -1); o -- Z(c, d) -- ground").len(), 1);
    assert_eq!(guards("prime p; outputs o; Z(1, 0); o -- Z(c, d)").len(), 1);
}

#[test]
fn limits_on_cases_and_formulas_are_named() {
    on(BRIDGE, &["normalise", "--limit", "cases=1"]).refused("--limit cases=N");
    let swelling = "prime p; outputs o; Z(a + b + c + d + e, 1) -H- Z(f + g, 1) -H- Z -- o; Z(a + b + c + f, 1)";
    on(swelling, &["normalise", "--limit", "formula=6"]).refused("--limit formula=N");
}

/// Of Bian, Li, Ross, van de Wetering and Zhao (arXiv:2609.40106), their BR3, restated.
#[test]
fn a_published_relation_has_one_proof_for_all_instances() {
    let dir = Sandbox::new();
    for (name, gates) in [
        ("a", "h; h^-1; s^-a; h^-1; s^(-1/a); h^-1; s^{-a*(b + 1)}; h"),
        ("b", "h^-1; s^-b; h^-1; s^(-1/b); h^-1; s^-b*(1 - a); h; s^(1/(a*b))"),
    ] {
        dir.write(name, format!("OPENQASM 2.0;\nquditdim p\nqreg q[1];\n{} q[0];\n", gates.replace("; ", " q[0];\n")));
    }
    dir.zxp(&["equal", "a", "b", "--proof", "ab.proof"]).no();
    assert_eq!(dir.files(), ["a", "b"]);
    dir.zxp(&["equal", "a", "b", "--up-to-scalar", "--proof", "ab.proof"]).success();
    let verdict = dir.zxp(&["replay", "ab.proof", "--of", "a", "b"]).success();
    assert!(
        verdict.starts_with("valid: A = gauss(-1) * sqrt(p)^-1 * B as pure maps, for every odd prime"),
        "{verdict}"
    );
}

#[test]
fn a_proof_has_only_the_cases_that_it_needs() {
    let cases = |a: &str, b: &str| {
        let [a, b] = [a, b].map(|text| text.parse().unwrap());
        Rewriter::default().prove_equal_symbolic(&a, &b, Equality::Exact).unwrap().cases().len()
    };
    assert_eq!(cases(BRIDGE, &BRIDGE.replace("v: Z(a, b)", "v: Z(0, b) -- Z(a, 0); v")), 1);
    // The Pauli spider takes the other with it, whatever b is.
    assert_eq!(cases("prime p; Z(a, b) -H- Z", "prime p; scalar sqrt(p)"), 1);
    // These are the same only value by value, and -1 is no square here.
    assert_eq!(cases("prime 3; outputs o; Z(a^3, 0) -- o", "prime 3; outputs o; Z(a, 0) -- o"), 3);
    assert_eq!(cases("prime 3; Z(0, a^2 + 1)", "prime 3; scalar gauss(a^2 + 1)"), 1);
}

#[test]
fn an_equation_that_cannot_be_solved_still_gives_a_proof() {
    let dir = Sandbox::new();
    dir.write("a", "prime p; where a^2 == -1; outputs o; Z(1, a) -H- Z(a, -a) -H(a)- Z -- o; Z(1, a + 1)");
    dir.zxp(&["normalise", "a", "--proof", "out.proof"]).success();
    assert!(dir.zxp(&["replay", "out.proof", "--of", "a"]).success().contains("with a^2 == -1"));
}

#[test]
fn a_false_rule_gives_no_proof_and_no_normal_form() {
    let dir = Sandbox::new();
    dir.write("d.zx", "prime p; outputs o; Z(a, 0) -- Z(b, 0) -- o");
    dir.write(
        "l.rules",
        "rule fusion { u: Z(a, b) -- v: Z(c, d); u -- xs...; v -- ys... = u: Z(a - c, b + d); u -- xs...; u -- ys... }",
    );
    assert_ne!(dir.zxp(&["normalise", "d.zx", "--rules", "l.rules"]).code, 0);
    assert_ne!(dir.zxp(&["run", "fusion", "d.zx", "--rules", "l.rules", "--proof", "out.proof"]).code, 0);
    assert_eq!(dir.files(), ["d.zx", "l.rules"]);
}

#[test]
fn assume_and_split_are_moves() {
    let dir = Sandbox::new();
    let script = "why complement\nassume b != 0\ncomplement\nundo 2\nwhy complement\nsplit b\ncomplement\ncase 2\nshow\n\
                  assume w != 0\nnormalise\nundo\nredo\ncase\nlog\nproof out.proof\n";
    let text = repl(&dir, BRIDGE, script).success();
    assert_eq!(text.matches("assumption `b != 0`").count(), 2, "{text}");
    assert!(text.contains("where b == 0\n") && text.contains("v: Z(a, 0)"), "{text}");
    assert!(text.contains("all a, b, w with w != 0\n1: b != 0\n2: b == 0 (current)\n"), "{text}");
    assert!(text.ends_with("1. split b\n2. complement\n3. case 2\n4. assume w != 0\n5. normalise\n"), "{text}");
    assert!(dir.zxp(&["replay", "out.proof"]).success().contains("with w != 0, in 2 cases"));
}

#[test]
fn a_new_equation_keeps_the_moves_so_far() {
    let dir = Sandbox::new();
    let three = "prime p; inputs x; outputs y; x -- s: Z(a, 0) -- t: Z(b, 0) -- u: Z(c, 0) -- y";
    let script =
        "matches fusion at t, u\napply 1\nfusion at s, t\nassume a + b + c == 0\ng_elim\nshow\nproof out.proof\n";
    assert!(repl(&dir, three, script).success().ends_with("outputs y\nx -- y\n"));
    assert!(dir.zxp(&["replay", "out.proof"]).success().contains("in 1 case and 3 steps"));
}

#[test]
fn what_cannot_be_assumed_changes_nothing() {
    let dir = Sandbox::new();
    for (line, message) in [
        ("assume q != 0", "no variable `q`"),
        ("assume b == 0", "no instance meets"),
        ("split b", "`b != 0` holds throughout"),
        ("split 1/a", "`a` may be 0"),
        ("case 2", "no such case"),
    ] {
        let run = repl(&dir, SPIDER, &format!("assume b != 0\n{line}\nlog\n")).refused(message);
        assert_eq!(run.stdout, "1. assume b != 0\n");
    }
    repl(&dir, "prime 5; Z", "split 1\n").refused("has no symbols");
}

#[test]
fn a_goal_is_reached_case_by_case() {
    let dir = Sandbox::new();
    dir.write("goal.zx", "prime p; scalar gauss(b)");
    let script = "goal goal.zx\nsplit b\ncomplement\ncase\ncase 2\none_dimension\nproof out.proof\n";
    let run = repl(&dir, "prime p; Z(0, b)", script);
    assert!(run.stderr.contains("`case 2` is still open") && run.stderr.contains("the goal is reached"), "{run:?}");
    assert!(run.success().contains("1: b != 0 (current) (reached)\n2: b == 0\n"));
    dir.zxp(&["replay", "out.proof", "--of", "d.zx", "goal.zx"]).success();
}

/// One diagram with its statements in two orders, which makes the strategy take different routes.
fn random_pair(rng: &mut Rng) -> [SymbolicDiagram; 2] {
    const LABELS: [&str; 12] = ["0", "0", "1", "-1", "2", "3", "a", "b", "-a", "a + b", "a*b", "1/b"];
    let label = |rng: &mut Rng| LABELS[rng.usize(..LABELS.len())];
    let (spiders, outputs) = (rng.usize(1..5), rng.usize(..3));
    let mut vertices: Vec<_> = (0..spiders)
        .map(|k| format!("v{k}: {}({}, {})", ["Z", "Z", "X"][rng.usize(..3)], label(rng), label(rng)))
        .collect();
    let mut ends: Vec<_> = (0..spiders).map(|k| format!("v{k}")).chain((0..outputs).map(|k| format!("o{k}"))).collect();
    ends.extend((rng.u8(..3) == 0).then(|| "ground".to_owned()));
    let edge = |end| {
        let link = if rng.bool() { "--".to_owned() } else { format!("-H({})-", label(rng)) };
        format!("{end} {link} v{}", rng.usize(..spiders))
    };
    let mut edges: Vec<_> = ends.into_iter().map(edge).collect();
    let head = format!(
        "prime {}; {}",
        ["p", "p", "p", "3"][rng.usize(..4)],
        ["", "outputs o0;", "inputs o0; outputs o1;"][outputs]
    );
    [(); 2].map(|()| {
        rng.shuffle(&mut vertices);
        rng.shuffle(&mut edges);
        format!("{head} {}; {}", vertices.join("; "), edges.join("; ")).parse().unwrap()
    })
}

#[test]
fn instances_of_general_proofs_pass_the_first_checker() {
    let rounds = 12 * std::env::var("ZXP_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    let (mut rewriter, mut instances) = (Rewriter::default(), 0);
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let [a, b] = random_pair(rng);
        let proof =
            rewriter.prove_equal_symbolic(&a, &b, Equality::Exact).unwrap_or_else(|error| panic!("{error}\n{a}\n{b}"));
        let forms = rewriter.normalise_symbolic(&a).unwrap();
        let last = &forms[forms.len() - 1];
        rewriter.prove_equal_symbolic(&b, last, Equality::Exact).unwrap_or_else(|error| panic!("{error}\n{b}\n{last}"));
        let proof = if seed % 2 == 0 { proof } else { rewriter.prove_normalise_symbolic(&a).unwrap() };
        for prime in [3, 3, 5, 7].map(|p| Prime::new(p).unwrap()) {
            let values: Vec<_> = a.variables().iter().map(|name| (&**name, rng.i64(0..7))).collect();
            let Ok(instance) = a.instance(prime, &values) else { continue };
            let plain =
                proof.instance(prime, &values).unwrap_or_else(|error| panic!("{error}\n{a}\n{prime} {values:?}"));
            assert!(plain.to_string().starts_with("zxp proof 1\n"));
            assert!(plain.left().same_meaning(&instance, zxp::Limits::default()).unwrap());
            // Just one case has the instance, and its form is the canonical one but for weights that vanish.
            let form = |form: &SymbolicDiagram| {
                let own: Vec<_> = values
                    .iter()
                    .copied()
                    .filter(|value| form.variables().iter().any(|name| name == value.0))
                    .collect();
                form.instance(prime, &own).ok()
            };
            let [form]: [Diagram; 1] = forms.iter().filter_map(form).collect::<Vec<_>>().try_into().unwrap();
            let [form, canonical] = [rewriter.run("repeat h_zero_edge", &form), rewriter.normalise(&instance)];
            assert_eq!(form.unwrap().to_string(), canonical.unwrap().to_string(), "{a}\n{prime} {values:?}");
            instances += 1;
        }
    }
    assert!(instances > rounds);
}

#[test]
fn different_diagrams_have_a_counterexample_and_no_proof() {
    let [a, b] = ["prime p; Z(0, a)", "prime p; Z(0, 1)"].map(|text| text.parse().unwrap());
    let error = Rewriter::default().prove_equal_symbolic(&a, &b, Equality::Exact).unwrap_err();
    assert!(error.kind() == ErrorKind::No && error.to_string().starts_with("different at p = 3"), "{error}");
}
