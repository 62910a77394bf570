//! Each limit refuses what is just past it, by name, and lets through what is just inside.

use crate::Sandbox;

const RULES: &str = "
rule bundle { u: Z(a, b); u -- xs... = u: Z(a, b); u -- xs...; u -[1000]- X }
rule clique { empty = for i { n[i]: Z }; for i < j { n[i] -H- n[j] } }
rule ones { empty = for i < j { scalar 1 } }
strategy forever = forever
strategy doubling(xs) = doubling(xs + xs)
strategy hoarding(xs) = hoarding(xs + [0])
strategy copying = if can copying then skip
";

/// A spider whose removal joins every pair of its neighbours.
fn star(leaves: usize) -> String {
    let outputs: String = (0..leaves).map(|k| format!(" o{k}")).collect();
    let arms: String = (0..leaves).map(|k| format!("c -H- Z -- o{k}\n")).collect();
    format!("prime 3; c: Z(0, 1); outputs{outputs}\n{arms}")
}

fn sandbox() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("line.zx", "prime 5; inputs a; outputs b; a -- Z(1, 1) -- Z -- Z -- b");
    dir.write("bundle.zx", "prime 5; Z -[7]- X");
    dir.write("star.zx", star(40));
    dir.write("wide.chp", "#\nd 3\nH 6\n");
    dir.write("own.rules", RULES);
    dir.zxp(&["run", "repeat fusion", "line.zx", "--proof", "line.proof"]).success();
    dir
}

fn refusal(limit: &str) -> String {
    format!("; raise it with `--limit {limit}=N`")
}

#[test]
fn a_limit_is_exact_in_every_command_that_meets_it() {
    let dir = sandbox();
    let readers = |file| {
        let alone = ["normalise", "eval", "relation", "draw"].map(|command| vec![command, file]);
        let others = [vec!["equal", file, file], vec!["run", "skip", file], vec!["convert", file, "--to", "json"]];
        alone.into_iter().chain(others).collect::<Vec<_>>()
    };
    for (limit, needed, commands) in [
        ("file-size", 18, readers("bundle.zx")),
        ("parallel-wires", 7, readers("bundle.zx")),
        ("qudits", 7, readers("wide.chp")),
        ("vertices", 5, vec![vec!["eval", "line.zx"], vec!["replay", "line.proof"], vec!["expand", "line.proof"]]),
        ("edges", 4, vec![vec!["run", "skip", "line.zx"], vec!["replay", "line.proof"], vec!["expand", "line.proof"]]),
        ("nesting", 3, vec![vec!["run", "(((skip)))", "line.zx"]]),
        ("matrix", 25, vec![vec!["eval", "--matrix", "line.zx"]]),
        ("steps", 2, vec![vec!["run", "repeat fusion", "line.zx"]]),
        ("expansion", 2, vec![vec!["expand", "line.proof"]]),
        ("picture", 9, vec![vec!["draw", "line.zx"]]),
        ("pattern", 3, vec![vec!["run", "fusion", "line.zx"], vec!["run", "assert some { u -- v }", "line.zx"]]),
        ("matches", 4, vec![vec!["run", "any fusion; skip", "line.zx"]]),
    ] {
        for command in commands {
            let under = |value| dir.zxp(&[&command[..], &["--limit", &format!("{limit}={value}")]].concat());
            under(needed - 1).refused(&refusal(limit));
            under(needed).success();
        }
    }
}

#[test]
fn the_defaults_refuse_a_small_text_that_asks_for_a_great_deal() {
    let dir = sandbox();
    for (strategy, limit) in [
        ("clique(i = 100000)", "edges"),
        ("clique(i = 10^18)", "vertices"),
        ("ones(i = 1000000)", "edges"),
        ("let xs = range(10^18)", "working-memory"),
        ("let xs = range(10^5); let none = xs - xs", "steps"),
        ("repeat skip", "steps"),
        ("forever", "recursion"),
    ] {
        dir.zxp(&["run", strategy, "line.zx", "--rules", "own.rules"]).refused(&refusal(limit));
    }
    for (text, message) in [
        ("prime 5; Z -[99999999999999999999999]- X", refusal("parallel-wires")),
        ("#\nd 3\nH 99999999999999999999999\n", refusal("qudits")),
        ("prime 5; scalar sqrt(p)^1152921504606846977", "2^60".to_owned()),
        ("prime 5; scalar sqrt(p)^1152921504606846976; Z", "a power of sqrt(p) past 2^60".to_owned()),
    ] {
        dir.zxp_with_input(&["normalise", "-"], text).refused(&message);
    }
}

#[test]
fn nesting_has_a_ceiling_that_is_not_offered_for_raising() {
    let brackets = format!("{}skip{}", "(".repeat(2001), ")".repeat(2001));
    let run = sandbox().zxp(&["run", &brackets, "line.zx", "--limit", "nesting=1000G"]);
    assert!(!run.refused("over the fixed limit of 2000 levels of nesting").stderr.contains("raise it"));
}

#[test]
fn all_that_a_strategy_holds_is_counted() {
    let dir = sandbox();
    let run =
        |strategy| dir.zxp(&["run", strategy, "star.zx", "--rules", "own.rules", "--limit", "working-memory=200K"]);
    for strategy in [
        "doubling([0])",
        "hoarding([])",
        "copying",
        "let table = [range(1000) for x in range(1000)]",
        "each { a; b; c } do skip",
        "any ~g_elim; any ~g_elim; any ~g_elim; any ~g_elim; any ~g_elim; fail",
        "try (repeat bundle; fail)",
    ] {
        run(strategy).refused(&refusal("working-memory"));
    }
    run("each x in range(100) do let xs = range(1000)").success();
    run("each x in range(100) do try (bundle; fail)").success();
}

#[test]
fn steps_that_wait_for_a_proof_or_a_viewer_are_counted() {
    let dir = sandbox();
    let undone = ["run", "try (each x in range(100) do ones(i = 0); fail)", "line.zx", "--rules", "own.rules"];
    let undone = [&undone[..], &["--limit", "working-memory=12K"]].concat();
    dir.zxp(&undone).success();
    dir.zxp(&[&undone[..], &["--proof", "undone.proof"]].concat()).refused(&refusal("working-memory"));

    dir.zxp(&["replay", "line.proof", "--limit", "working-memory=100"]).success();
    dir.zxp(&["replay", "line.proof", "--limit", "working-memory=100", "--html", "line.html"])
        .refused("the proof is too long to hold: over the limit of 100 bytes");
}

#[test]
fn a_loop_that_makes_no_step_still_meets_the_step_limit() {
    let dir = sandbox();
    dir.write("apart.zx", format!("prime 3{}", "; Z".repeat(12)));
    for strategy in [
        "let xs = range(1000); each x in xs do each y in xs do each z in xs do skip",
        "assert no { a; b; c; d; e; f; g } where a == g",
    ] {
        dir.zxp(&["run", strategy, "apart.zx", "--limit", "steps=10"]).refused(&refusal("steps"));
    }
    dir.zxp(&["normalise", "line.zx", "--limit", "steps=18446744073709551615"]).success();
}

#[test]
fn a_dense_result_is_refused_before_its_edges_are_listed() {
    let dir = sandbox();
    dir.zxp(&["normalise", "star.zx", "--limit", "dense-memory=100"]).refused(&refusal("dense-memory"));
    dir.zxp(&["normalise", "star.zx", "--limit", "edges=819"])
        .refused("the result is too large: over the limit of 819");
    dir.zxp(&["normalise", "star.zx", "--limit", "edges=820"]).success();
}
