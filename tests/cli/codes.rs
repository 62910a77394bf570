//! Putting diagrams together, codes and their encoders, flows and detectors.

use super::*;

fn example(name: &str) -> String {
    repository(&format!("examples/{name}")).to_str().unwrap().to_owned()
}

#[test]
fn compose_tensor_and_adjoint_are_what_circuits_do() {
    let dir = Sandbox::new();
    for (name, gates) in
        [("h", "H 0"), ("p", "P 0"), ("php", "P 0\nH 0\nH 0"), ("both", "P 0\nH 1"), ("back", "P_INV 0")]
    {
        dir.write(name, format!("d 5\n{gates}"));
    }
    for (command, expected) in
        [(&["compose", "p", "h", "h"][..], "php"), (&["tensor", "p", "h"], "both"), (&["adjoint", "p"], "back")]
    {
        dir.zxp_with_input(&["equal", "-", expected], dir.zxp(command).success()).success();
    }
    dir.zxp(&["compose", "--state", "h", "p", "-o", "state.zx"]).success();
    dir.zxp_with_input(&["equal", "--state", "-", "state.zx"], "d 5\nH 0\nP 0").success();
    dir.zxp(&["compose", "p", "h", "both"])
        .refused("the wires do not fit: h has 1 output, but both (file 3) has 2 inputs");
    dir.zxp_with_input(&["tensor", "p", "-"], "d 3\nH 0").refused("p and <stdin>: the diagrams have different primes");
}

#[test]
fn teleportation_is_the_identity_channel_once_its_outcomes_are_discarded() {
    let (dir, text) = (Sandbox::new(), fs::read_to_string(example("teleportation.chp")).unwrap());
    dir.write("wire.chp", "d 3 qudits=1");
    let compare = |text: &str| {
        let plugged = dir.zxp_with_input(&["plug", "-", "--zero", "1,i2", "--discard", "0-1,m0-m1"], text);
        dir.zxp_with_input(&["equal", "-", "wire.chp"], plugged.success())
    };
    compare(&text).success();
    compare(text.trim_end().rsplit_once('\n').unwrap().0).no();
    dir.zxp(&["plug", "wire.chp", "--zero", "o0"]).refused("`--zero`: `o0` is not an input, nor a position below 1");
    dir.zxp(&["plug", "wire.chp", "--discard", "0,o0"]).refused("`--discard`: the output `o0` is given twice");
}

#[test]
fn a_code_goes_through_each_format_and_its_encoder_unchanged() {
    let (dir, code) = (Sandbox::new(), example("five_qudit_code.mtx"));
    dir.zxp(&["convert", &code, "-o", "code.paulis"]).success();
    assert!(dir.read("code.paulis").starts_with("X(1) Z(1) Z(2) X(2) I\n"));
    dir.zxp(&["equal", &code, "code.paulis", "--prime", "3"]).success();
    dir.zxp_with_input(&["equal", &code, "-", "--prime", "3"], "X(1) Z(1) Z(2) X(2) I").no();

    dir.zxp(&["encoder", &code, "-o", "e.zx"]).success();
    dir.zxp(&["adjoint", "e.zx", "-o", "back.zx"]).success();
    dir.zxp_with_input(&["equal", "-", &code], dir.zxp(&["compose", "back.zx", "e.zx"]).success()).success();
    assert_eq!(dir.zxp(&["encoder", &code, "-o", "e.chp", "--json"]).json()["inputs"], 1);
    dir.zxp_with_input(&["equal", "-", "e.zx"], dir.zxp(&["plug", "e.chp", "--zero", "1-4"]).success()).success();
    dir.zxp(&["convert", "e.zx", "-o", "again.mtx"]).success();
    dir.zxp(&["equal", "again.mtx", &code]).success();
    dir.zxp(&["convert", &code, "--to", "sdim"]).refused("`zxp encoder`");
}

#[test]
fn an_integer_matrix_needs_its_layout() {
    let dir = Sandbox::new();
    dir.write("a.mtx", "%%MatrixMarket matrix coordinate integer general\n1 4 2\n1 1 1\n1 2 2\n");
    let strings =
        |layout| dir.zxp(&["convert", "a.mtx", "--prime", "5", "--to", "paulis", "--layout", layout]).success();
    assert_eq!([strings("xz"), strings("interleaved")], ["X(1) X(2)\n", "X(1)*Z(2) I\n"]);
    dir.zxp(&["convert", "a.mtx", "--prime", "5"]).refused("--layout");
}

#[test]
fn flows_say_what_becomes_of_each_pauli() {
    let dir = Sandbox::new();
    dir.write("a.chp", "d 5\nX 0\nCNOT 0 1\nM 1\nM 1");
    let expected = "From inputs to outputs (an encoder's logical operators)\n  X[i0] * X[i1]^4 -> X[o0]\n  \
                    Z[i0] -> omega^4 * Z[o0]\n  Z[i1] -> omega^(m0) * Z[o0]^4\n\
                    Stabilisers of the outputs\n  1 -> omega^(-m0) * Z[o1]\n\
                    Sums of outcomes that are always 0\n  1 -> omega^(m1 - m0)\n";
    assert_eq!(dir.zxp(&["flows", "a.chp"]).success(), expected);
    let flow = serde_json::json!({
        "input": { "x": {}, "z": { "i1": 1 } }, "output": { "x": {}, "z": { "o0": 4 } }, "omega": 0, "outcomes": { "m0": 1 }
    });
    assert_eq!(dir.zxp(&["flows", "a.chp", "--json"]).json()["flows"][2], flow);
    dir.zxp_with_input(&["flows", "-"], "prime 3; scalar 0").refused("the diagram is zero");
}

#[test]
fn a_bad_detector_gets_its_line_and_the_nearest_right_one() {
    let (dir, text) = (Sandbox::new(), fs::read_to_string(example("toric_memory.chp")).unwrap());
    let check = |text: &str| dir.zxp_with_input(&["flows", "-", "--check-detectors", "--ignore-noise", "--json"], text);
    assert_eq!(check(&text).json(), serde_json::json!({ "deterministic": true, "checked": 55, "faults": [] }));
    for (right, wrong, suggestion) in [
        ("rec[-17] - rec[-35]", "rec[-17] + rec[-35]", "rec[-17] - rec[-35]"),
        ("rec[-17] - rec[-35]", "rec[-17] - rec[-34]", "rec[-17] - rec[-35]"),
        ("rec[-18] + rec[-17] + rec[-16]", "rec[-18] + rec[-17]", "rec[-16] + rec[-17] + rec[-18]"),
    ] {
        let line = 1 + text.lines().position(|line| line.contains(right)).unwrap();
        let faults = check(&text.replacen(right, wrong, 1)).no().json()["faults"].clone();
        assert_eq!(
            (&faults[0]["line"], &faults[0]["suggestion"], faults.get(1)),
            (&line.into(), &suggestion.into(), None)
        );
    }
}

#[test]
fn an_expression_is_judged_only_where_that_is_certain() {
    let dir = Sandbox::new();
    for (expression, code) in [
        ("(2 * (rec[0] - rec[1]) + 3**2 * rec[0]) % 6", 0),
        ("(rec[0] - rec[1]) ** 2 * rec[0] + 7 // 2", 0),
        ("rec[2] % 2", 0),
        ("--rec[0] * (1 + rec[2])", 1),
        ("(rec[0] + 2 * rec[1]) % 2", 2),
        ("rec[0] * rec[1]", 2),
        ("abs(rec[2])", 2),
    ] {
        dir.write(
            "a.chp",
            format!("d 3\nH 0\nCNOT 0 1\nM 0\nM 1\nM 2\nREPEAT 2 {{\nDETECTOR expr=\"{expression}\"\n}}"),
        );
        let run = dir.zxp(&["flows", "a.chp", "--check-detectors"]);
        assert_eq!((run.code, run.stdout.matches("a.chp:8: ").count()), (code, usize::from(code > 0)), "{run:?}");
    }
}
