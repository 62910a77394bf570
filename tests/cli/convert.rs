//! `zxp convert`, and the example circuits.

use std::fs;

use crate::{Sandbox, repository};

fn example(name: &str) -> String {
    repository("examples").join(name).to_str().unwrap().to_owned()
}

fn random_circuit(prime: u32, qudits: usize, rng: &mut fastrand::Rng) -> String {
    let gate = |_| {
        let (first, offset) = (rng.usize(..qudits), rng.usize(1..qudits));
        match rng.choice(["H", "H", "P", "X", "Z_INV", "MUL", "CZ", "CNOT", "CNOT", "SWAP"]).unwrap() {
            "MUL" => format!("MUL {first} a={}\n", rng.u32(1..prime)),
            name @ ("CZ" | "CNOT" | "SWAP") => format!("{name} {first} {}\n", (first + offset) % qudits),
            name => format!("{name} {first}\n"),
        }
    };
    format!("#\nd {prime} qudits={qudits}\n{}", (0..40).map(gate).collect::<String>())
}

#[test]
fn the_example_encoders_are_equal() {
    for other in ["encoder_line.qasm", "encoder_mqt.qasm"] {
        Sandbox::new().zxp(&["equal", &example("encoder.chp"), &example(other)]).success();
    }
}

#[test]
fn a_circuit_becomes_its_diagram_with_no_rewriting() {
    let diagram = Sandbox::new().zxp_with_input(&["convert", "-"], "d 3\nP 0\nP 0\nH 0\n").success();
    assert_eq!(diagram, "prime 3\ninputs i0\noutputs o0\nv0: Z(2, 1)\nv1: Z(2, 1)\ni0 -- v0\nv0 -- v1\nv1 -H- o0\n");
}

#[test]
fn a_diagram_survives_the_json_form() {
    let dir = Sandbox::new();
    fs::copy(repository("tests/data/v1/diagram.zx"), dir.path("a.zx")).unwrap();
    assert_eq!(dir.zxp(&["convert", "a.zx", "-o", "b.JSON"]).success(), "");
    assert_eq!(dir.zxp(&["convert", "a.zx", "--json"]).success(), dir.read("b.JSON"));
    assert_eq!(dir.zxp(&["convert", "b.JSON"]).success(), dir.zxp(&["convert", "a.zx"]).success());
}

#[test]
fn translation_allows_for_each_formats_conventions() {
    let dir = Sandbox::new();
    dir.write("a.chp", "d 5\nP 0\nX 0\n");
    assert!(
        dir.zxp(&["convert", "a.chp", "--to", "dizx"])
            .success()
            .ends_with("s q[0];\nz q[0];\nz q[0];\nz q[0];\nz q[0];\nx q[0];\nx q[0];\n")
    );
    let mqt = dir.zxp(&["convert", "a.chp", "--to", "mqt", "--json"]).json();
    assert_eq!(mqt["text"], format!("DITQASM 2.0;\nqreg q [1][5];\ns q[0];\n{}x q[0];\n", "z q[0];\n".repeat(4)));
    assert_eq!(mqt["factor"], "1");
}

#[test]
fn an_extracted_circuit_is_equal_up_to_exactly_the_stated_scalar() {
    let (dir, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    for (prime, format) in [(3, "sdim"), (5, "sdim"), (7, "sdim"), (65_537, "sdim"), (7, "dizx"), (5, "mqt")].repeat(2)
    {
        dir.write("a.chp", random_circuit(prime, rng.usize(2..6), &mut rng));
        dir.zxp(&["convert", "a.chp", "-o", "a.zx"]).success();
        let result = dir.zxp(&["convert", "a.zx", "--to", format, "-o", "b", "--json"]).json();
        dir.zxp(&["equal", "--up-to-scalar", "a.chp", "b"]).success();
        let factor = result["factor"].as_str().unwrap();
        assert!(!factor.contains("sqrt"), "{factor}");
        dir.write("b.zx", format!("{}scalar {factor}", dir.zxp(&["convert", "b"]).success()));
        dir.zxp(&["equal", "a.chp", "b.zx"]).success();
    }
}

#[test]
fn what_is_left_is_said_and_kept_in_the_file() {
    for (scalar, remark) in [("omega^2", "global phase omega^2"), ("-p", "scalar -sqrt(p)^2")] {
        let diagram = format!("prime 3; inputs a; outputs b; a -H- b; scalar {scalar}");
        let run = Sandbox::new().zxp_with_input(&["convert", "-", "--to", "sdim"], diagram);
        let remark = format!("the original is this circuit times the {remark}\n");
        assert_eq!(run.stderr, format!("<stdin>: {remark}"));
        assert_eq!(run.success(), format!("Note: {remark}A Clifford circuit written by zxp\n#\nd 3 qudits=1\nH 0\n"));
    }
}

#[test]
fn extraction_shortens_the_identity_to_nothing() {
    let run = Sandbox::new().zxp_with_input(&["convert", "-", "--extract"], "d 3\nCX 0 1\nCX 0 1\nCX 0 1");
    assert!(run.stderr.contains("exactly the original"));
    assert!(run.success().ends_with("#\nd 3 qudits=2\n"));
}

#[test]
fn a_state_gives_the_circuit_that_prepares_it() {
    let dir = Sandbox::new();
    dir.write("bell.zx", "prime 5; outputs a b; a -- b; scalar sqrt(p)^-1");
    dir.zxp(&["convert", "bell.zx", "-o", "bell.chp"]).success();
    assert!(dir.read("bell.chp").ends_with("H 0\nCNOT 0 1\n"));
    dir.zxp(&["equal", "--state", "bell.zx", "bell.chp"]).success();
}

#[test]
fn an_isometry_gives_a_circuit_with_zeros_and_a_circuit_never_grows() {
    let dir = Sandbox::new();
    dir.write("copy.zx", "prime 5; inputs a; outputs b c; a -- u: Z -- b; u -- c; scalar omega");
    let text = dir.zxp(&["convert", "copy.zx", "--to", "sdim"]).success();
    assert!(text.contains("its last qudit in |0>, times the global phase omega") && text.ends_with("=2\nCNOT 0 1\n"));
    dir.write("power.qasm", "OPENQASM 2.0; quditdim 7; qreg q[2]; cx^3 q[0], q[1];");
    for (format, gate) in [("sdim", "CNOT"), ("dizx", "cx"), ("mqt", "csum")] {
        let result = dir.zxp(&["convert", "power.qasm", "--extract", "--to", format, "--json"]).json();
        assert_eq!((&result["original_two_qudit_gates"], &result["two_qudit_gates"]), (&1.into(), &1.into()));
        assert_eq!(result["text"].as_str().unwrap().matches(gate).count(), 1);
    }
}

#[test]
fn what_is_not_unitary_is_refused_with_the_reason() {
    let dir = Sandbox::new();
    for (diagram, reason) in [
        ("inputs b c; outputs a; a -- u: Z -- b; u -- c", "its numbers of inputs and outputs are 2 and 1"),
        ("inputs a; outputs b; a -- b; scalar 0", "it is zero"),
        ("inputs a; outputs b; a -- Z; Z -- b", "it is not invertible"),
        ("inputs a; outputs b; a -- X; X -- b", "it is not invertible"),
        ("inputs a; outputs b; a -- u: Z -- b; u -- ground", "it is a channel that discards or measures"),
    ] {
        let run = dir.zxp_with_input(&["convert", "-", "--prime", "3", "-o", "out.chp"], diagram);
        run.refused(&format!("<stdin>: cannot extract a circuit, since it is not unitary: {reason}"));
    }
    assert!(dir.files().is_empty());
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let dir = Sandbox::new();
    dir.zxp_with_input(&["convert", "-", "--to", "dizx"], "d 3\nRESET 0").refused("only sdim's format has");
    dir.zxp_with_input(&["convert", "-", "--to", "mqt"], "d 2147483647\nX_INV 0").refused("has no powers of gates");
    dir.zxp_with_input(&["convert", "-", "--to", "sdim"], "prime 3; empty").refused("the circuit has no qudits");
    dir.zxp(&["convert", "a.chp", "-o", "b.qasm"]).refused("pass `--to dizx` or `--to mqt`");
    dir.zxp(&["convert", "a.chp", "--extract", "--to", "zx"]).refused("`--extract` makes a circuit");
}
