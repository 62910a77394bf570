//! Diagrams and circuits with symbols.

use serde_json::json;

use crate::{Run, Sandbox};

/// One of the relations of Bian, Li, Ross, van de Wetering and Zhao (arXiv:2609.40106), their BR3, restated.
const RELATION: [&str; 2] = [
    "h; h^-1; s^-a; h^-1; s^(-1/a); h^-1; s^{-a*(b + 1)}; h",
    "h^-1; s^-b; h^-1; s^(-1/b); h^-1; s^-b*(1 - a); h; s^(1/(a*b))",
];

fn circuit(gates: &str) -> String {
    format!("OPENQASM 2.0;\nquditdim p\nqreg q[1];\n{} q[0];\n", gates.replace("; ", " q[0];\n"))
}

fn wire(chain: &str) -> String {
    format!("prime p; inputs x; outputs y; {chain}")
}

fn equal(a: &str, b: &str, options: &[&str]) -> Run {
    let dir = Sandbox::new();
    dir.write("a", a);
    dir.write("b", b);
    dir.zxp(&[&["equal", "a", "b"], options].concat())
}

fn on(text: &str, arguments: &[&str]) -> Run {
    Sandbox::new().zxp_with_input(&[arguments, &["-"]].concat(), text)
}

#[test]
fn a_published_relation_holds_only_up_to_a_phase() {
    let [a, b] = RELATION.map(circuit);
    assert_eq!(
        equal(&a, &b, &["--up-to-scalar"]).success(),
        "equal up to a scalar for every odd prime and all a, b with a != 0 and b != 0: a is gauss(-1) * sqrt(p)^-1 times b\n"
    );
    let found = equal(&a, &b, &["--json"]).no().json();
    assert_eq!(found["counterexample"], json!({ "prime": 3, "values": { "a": 1, "b": 1 } }));
    assert_eq!(found["condition"], "p % 8 == 1");
    equal(&a, &b, &["--prime", "3", "--set", "a=1", "--set", "b=1"]).no();
    assert_eq!(equal(&a, &b, &["--prime", "17"]).success(), "equal for p = 17 and all a, b with a != 0 and b != 0\n");
}

#[test]
fn each_answer_has_its_exit_code() {
    let (square, one) = ("prime p; Z(0, 529)", "prime p; Z(0, 1)");
    let text = equal(square, one, &[]).no().stdout;
    assert!(text.starts_with("different at p = 23: ") && text.ends_with("equal if also p != 23.\n"), "{text}");
    assert_eq!(
        equal("prime 5; Z(0, 4)", "prime 5; Z(0, 1)", &["--all-primes"]).success(),
        "equal for every odd prime\n"
    );
    equal(square, one, &["--where", "a == 1 and a == 2"]).refused("no instance meets the assumptions");
    let parity = ["prime p; scalar (-1)^int(a)", "prime p; scalar (-1)^(int(a) % 2)"];
    equal(parity[0], parity[1], &[]).refused("cannot tell for every odd prime and all a: ").refused("instances tested");
    equal(parity[0], parity[1], &["--prime", "11"]).success();
    equal(square, one, &["--where", "p != 23", "--where", "a != 0 or b != 0", "--limit", "cases=1"])
        .refused("--limit cases=N");
    equal("prime 5; Z(0, a)", "prime 7; Z(0, a)", &[]).refused("primes differ");
}

#[test]
fn channels_and_paulis_are_decided_too() {
    let dephased = |phase: &str| wire(&format!("x -- v: Z{phase} -- y; v -- ground"));
    equal(&dephased("(a, b)"), &dephased(""), &[]).success();
    let text = equal(&wire("x -- Z(a, b) -- y"), &wire("x -- Z(0, b) -- y"), &["--up-to-pauli"]).success();
    assert!(text.ends_with("a is b followed by Z[y]^(a/2)\n"), "{text}");
    equal(&wire("x -- Z(a, b) -- y"), &wire("x -- y"), &["--up-to-pauli"]).no();
}

#[test]
fn every_form_keeps_the_symbols() {
    let diagram =
        wire("where chi(b) == 1; x -- where: Z(a, -1/b) -E(w)- v: X -- y; where -[p]- v; scalar gauss(b) / p");
    let text = on(&diagram, &["convert"]).success();
    assert!(text.contains("where b != 0\n") && text.contains("where: Z(a, -1/b)\n"), "{text}");
    assert_eq!(on(&on(&diagram, &["convert", "--to", "json"]).success(), &["convert"]).success(), text);
    let gates = circuit(RELATION[1]);
    for format in ["sdim", "dizx", "zx", "json"] {
        equal(&gates, &on(&gates, &["convert", "--to", format]).success(), &[]).success();
    }
    assert!(on(&gates, &["draw", "--to", "tikz"]).success().contains("ab"));
    on(&gates, &["convert", "--to", "mqt"]).refused("cannot hold this circuit with its symbols");
}

#[test]
fn with_no_symbol_left_a_diagram_is_an_ordinary_one() {
    let plain = on("prime 5; Z(3, 4)", &["convert"]).success();
    assert_eq!(on("prime 5; Z(1/2, p - 1)", &["convert"]).success(), plain);
    for settings in [["c=1/a", "a=2"], ["a=2", "c=1/a"]] {
        let arguments = ["convert", "--prime", "5", "--set", settings[0], "--set", settings[1]];
        assert_eq!(on("prime p; Z(c, a^2)", &arguments).success(), plain);
    }
    on("prime p; where a % 1 == 0; Z", &["convert"]).refused("an integer is needed");
    on("prime p; Z(1/a, b)", &["relation"]).refused("no value for p, a, b").refused("--prime P --set a=N --set b=N");
    on("prime p; Z(1/a, 0)", &["eval", "--set", "a=0"]).refused("`a != 0` does not hold with a = 0");
    on("prime 5; Z(1/5, 0)", &["eval"]).refused("<stdin>:1:12: division by zero");
    on("prime p; Z(a +, 0)", &["eval"]).refused("<stdin>:1:15: ");
    on(&circuit("h^a"), &["eval"]).refused("must be an integer");
}

#[test]
fn check_proves_refutes_and_mends() {
    let dir = Sandbox::new();
    let joined = "for i { n[i]: Z }; for i < j { n[i] -H- n[j] }";
    let rules = format!(
        "rule far {{ Z(0, 1018081) = Z(0, 1) }}\nrule scaled where b != 0 {{ Z(a, b) = scalar p }}\n\
         rule void where p == 9 {{ star = empty }}\nrule open {{ {joined} = {joined} }}"
    );
    dir.write("my.rules", rules);
    let found = dir.zxp(&["check", "my.rules", "--json"]).no().json()["rules"].take();
    assert_eq!(found[0]["counterexample"]["instance"], "p = 1009");
    assert_eq!(found[1]["scalar"], "scalar gauss(b) * omega^(-a^2/(8*b))");
    assert_eq!((&found[2]["status"], &found[2]["proved"]), (&json!("untested"), &json!(false)));
    assert_eq!((&found[3]["status"], &found[3]["proved"]), (&json!("only tested"), &json!(false)));
    assert!(found[3]["not_proved"].as_str().unwrap().starts_with("no argument for all sizes"));
}

#[test]
fn diagrams_are_put_together_with_their_symbols() {
    let dir = Sandbox::new();
    dir.write("u", wire("x -- Z(a, 1/b) -H- X(c, 0) -- y; scalar gauss(b) * omega^a * sqrt(p)^-1"));
    dir.write("wire", wire("x -- y"));
    dir.write("five", "prime 5; inputs x; outputs y; x -- y");
    dir.zxp(&["adjoint", "u", "-o", "back.zx"]).success();
    dir.zxp(&["compose", "u", "back.zx", "-o", "both.json"]).success();
    let verdict = dir.zxp(&["equal", "both.json", "wire"]).success();
    assert_eq!(verdict, "equal for every odd prime and all a, b, c with b != 0\n");
    assert!(dir.zxp(&["tensor", "u", "five"]).success().starts_with("prime 5\nwhere b != 0\n"));
    assert!(dir.zxp(&["plug", "u", "--zero", "x"]).success().contains("Z(a, 1/b)"));
    dir.write("three", "prime 3; Z(a, 0)");
    dir.zxp(&["tensor", "three", "five"]).refused("3");
    assert_eq!(
        dir.zxp(&["equal", "u", "wire", "--where", "a = 0"]).refused("`==`").stderr.matches("--where").count(),
        1
    );
}
