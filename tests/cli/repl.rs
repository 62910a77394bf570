//! `zxp repl` with a script, and the vertex names that it shares with `zxp run`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{Run, Sandbox};

const CHAIN: &str = "prime 5; inputs a; outputs b; a -- s: Z(1, 0) -- t: Z(2, 0) -- r: X(1, 0) -- b";

fn sandbox() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("a.zx", CHAIN);
    dir
}

fn repl(dir: &Sandbox, script: &str) -> Run {
    dir.zxp_with_input(&["repl", "a.zx"], script)
}

/// The number of steps in a proof, which must replay.
fn steps(dir: &Sandbox, proof: &str) -> u64 {
    dir.zxp(&["replay", "--json", proof]).json()["steps"].as_u64().unwrap()
}

#[test]
fn a_listed_match_is_applied_by_its_number() {
    let dir = sandbox();
    let listed = repl(&dir, "matches fusion").success();
    assert_eq!(listed.lines().count(), 2);
    for (line, number) in listed.lines().zip(1..) {
        let kept = &line.strip_prefix(&format!("{number}: u = ")).unwrap()[..1];
        let shown = repl(&dir, &format!("matches fusion\napply {number}\nshow")).success();
        assert!(shown.contains(&format!("\n{kept}: Z(3, 0)\n")), "{shown}");
    }
    repl(&dir, "apply 1").refused("no match is listed");
    repl(&dir, "matches fusion\napply 0").refused("there is no match 0: the list goes from 1 to 2");
    repl(&dir, "matches fusion\napply 1\napply 2").refused("<stdin>:3: the diagram or the library has changed");
    repl(&dir, "matches canonical").refused("only a single rule has a list of matches");
}

#[test]
fn a_rule_applies_backwards_and_its_new_vertex_can_be_named() {
    let dir = sandbox();
    let shown = repl(&dir, "apply ~g_elim(x = a)\nshow\nfusion at v0, s\nsave b.zx\nproof b.proof").success();
    assert!(shown.contains("v0: Z\n"), "{shown}");
    assert!(dir.read("b.zx").contains("v0: Z(1, 0)"));
    assert_eq!(steps(&dir, "b.proof"), 2);
}

#[test]
fn the_proof_holds_the_moves_that_stand() {
    let dir = sandbox();
    let script = "~r_elim(x = a)\nfusion\nnormalise\nproof long.proof\nundo 3\nredo\n~g_elim(x = b)\nlog\n\
                  save short.proof\nsave short.json\nundo 2\nproof none.proof\nshow";
    let output = repl(&dir, script).success();
    assert!(output.starts_with("1. ~r_elim(x = a)\n2. ~g_elim(x = b)\n"), "{output}");
    assert!(output.ends_with(&dir.zxp(&["convert", "a.zx", "--to", "zx"]).success()));
    assert!(steps(&dir, "long.proof") > 2);
    assert_eq!([steps(&dir, "short.proof"), steps(&dir, "none.proof")], [2, 0]);
    dir.zxp(&["equal", "a.zx", "short.json"]).success();
    repl(&dir, "undo").refused("there is nothing to undo");
    repl(&dir, "fusion\nundo 2").refused("you can undo only 1 move");
    repl(&dir, "fusion\nundo\n~g_elim(x = a)\nredo").refused("there is nothing to redo");
}

#[test]
fn a_load_can_be_undone_and_starts_a_new_proof() {
    let dir = sandbox();
    dir.write("my circuit.chp", "#\nd 3\nH 0\n");
    repl(&dir, "fusion\nload 'my circuit.chp' # a comment\nproof new.proof\nundo\nproof old.proof\ndraw a.svg")
        .success();
    assert_eq!([steps(&dir, "new.proof"), steps(&dir, "old.proof")], [0, 1]);
    assert!(dir.read("a.svg").contains("<svg"));
}

#[test]
fn a_rule_that_is_edited_and_reloaded_keeps_both_statements_in_the_proof() {
    let dir = sandbox();
    dir.write("my.rules", "rule grow { x -- y = x -- Z -- y }");
    let mut command = dir.command(&["repl", "a.zx"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut ask = |lines: &str| {
        writeln!(input, "{lines}\nwhy skip").unwrap();
        output.read_line(&mut String::new()).unwrap();
    };
    ask("rules my.rules\ngrow(x = a)");
    dir.write("my.rules", "rule grow { x -- y = ");
    ask("reload\ngrow(x = a)");
    dir.write("my.rules", "rule grow { x -- y = x -- X -- X -- y }");
    ask("reload\ngrow(x = b)\nproof a.proof");
    drop(input);
    Run::from(child.wait_with_output().unwrap()).refused("<stdin>:4: my.rules:1:").refused("1 line had an error");
    assert_eq!(steps(&dir, "a.proof"), 3);
    assert_eq!(dir.read("a.proof").matches("use grow").count(), 2);
}

#[test]
fn an_error_or_an_endless_strategy_loses_no_work() {
    let dir = sandbox();
    let script = "fusion\nrun repeat ~g_elim\nshwo\nrun fusoin\nload none.zx\n~g_elim(x = a); assert 1 == 2\nsave a.zx\n\
                  save b.proof";
    dir.zxp_with_input(&["repl", "a.zx", "--limit", "steps=50"], script)
        .refused("<stdin>:2:5: the strategy has not stopped")
        .refused("<stdin>:3: there is no command, rule or strategy `shwo`\n  help: did you mean `show`?")
        .refused("did you mean `fusion`?")
        .refused("<stdin>:5: none.zx: cannot read it")
        .refused("<stdin>:7: a.zx: this is an input, so it is not overwritten")
        .refused("5 lines had an error");
    assert_eq!(steps(&dir, "b.proof"), 1);
    dir.zxp_with_input(&["repl"], "show").refused("there is no diagram yet");
    repl(&dir, "load -").refused("the commands come from standard input");
    repl(&dir, "draw").refused("write `draw OUT`");
}

#[test]
fn a_strategy_that_fails_is_a_clean_no() {
    let run = repl(&sandbox(), "trace on\nfusion at t, r\nfusion at s, t\nquit\nnonsense").no();
    assert!(run.stderr.contains("<stdin>:2:1: `fusion` does not match: wrong kind"), "{}", run.stderr);
    assert!(run.stderr.contains("fusion: u = s, v = t"), "{}", run.stderr);
}

#[test]
fn a_step_by_a_false_rule_is_not_saved_as_a_proof() {
    let dir = sandbox();
    dir.write("false.rules", "rule drop { x -- Z(1, 0) -- y = x -- y }");
    let run = repl(&dir, "rules false.rules\ndrop\nproof a.proof").no();
    assert!(run.stderr.contains("it is not written") && run.stderr.contains("step 1 is invalid"), "{}", run.stderr);
    assert!(!dir.path("a.proof").exists());
}

#[test]
fn why_names_the_condition_that_fails() {
    let dir = sandbox();
    dir.write("my.rules", "rule g where a == 3 { u: Z(a, 0); u -- xs... = u: Z(3, 0); u -- xs... }");
    for (call, cause) in [
        ("fusion at t, r", "wrong kind: `v` must be a green spider, but r is X(1, 0)"),
        ("g_elim at s", "wrong label: s is Z(1, 0)"),
        ("g at s", "the guard fails: `a == 3`"),
        ("fusion at s, t", "`fusion at s, t` applies"),
    ] {
        let said = repl(&dir, &format!("rules my.rules\nwhy {call}\nlog")).success();
        assert!(said.contains(cause) && said.ends_with("\nno moves yet\n"), "{call}: {said}");
    }
    dir.write("a.zx", "prime 5; outputs a b c; g: Z -- a; g -- b; g -- c");
    assert!(repl(&dir, "why g_elim at g").success().contains("dangling edge: g has a leg"));
    assert!(repl(&dir, "matches g_elim").success().contains("does not match anywhere"));
}

#[test]
fn a_script_may_be_saved_in_any_way_and_answered_in_json() {
    let dir = sandbox();
    let script = "\u{feff}# fuse\r\n\r\nfusion\u{a0}at s, t\rshow";
    let wide: Vec<u8> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [script.as_bytes(), &wide] {
        assert!(dir.zxp_with_input(&["repl", "a.zx"], bytes).success().contains("s: Z(3, 0)"));
    }
    let listed = dir.zxp_with_input(&["repl", "a.zx", "--json"], "matches fusion at t").json();
    assert_eq!(listed["matches"][0]["v"], serde_json::json!(["s"]));
}

#[test]
fn run_takes_the_names_of_the_file() {
    let dir = sandbox();
    assert!(dir.zxp(&["run", "fusion at t, s", "a.zx"]).success().contains("t: Z(3, 0)"));
    assert!(dir.zxp(&["run", "fusion at t, r", "a.zx"]).no().stderr.contains("but r is X(1, 0)"));
    assert!(dir.zxp(&["run", "fusion at s, t; fusion at t", "a.zx"]).no().stderr.contains("no longer in the diagram"));
    dir.write("b.zx", "prime 5; first: Z -- second: Z");
    dir.zxp(&["run", "fusion at frist", "b.zx"])
        .refused("nor a vertex of the diagram")
        .refused("did you mean `first`?");
}

#[test]
fn a_name_in_the_file_changes_no_strategy() {
    let dir = sandbox();
    dir.write("b.zx", "prime 5; u: X; degree: X; p: Z(1, 0) -- 1: Z(2, 0)");
    let run = |strategy| dir.zxp(&["run", strategy, "b.zx"]).success();
    assert!(run("with { u: Z(2, 0) } where degree(u) == 1 and p == 5 do fusion at u").contains("1: Z(3, 0)"));
    assert!(run("assert degree(degree) == 0; fusion at p, 1").contains("p: Z(3, 0)"));
    dir.write("my.rules", "strategy there = fusion at u");
    dir.zxp(&["run", "there", "b.zx", "--rules", "my.rules"]).refused("`u` is not a value, function or shape here\n");
}
