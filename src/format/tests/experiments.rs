//! What error-correction experiments use: bits, blocks, feed-forward, noise and detectors.

use super::*;
use crate::format::write::{Caveat, WriteError};

const QASM: &str = "OPENQASM 2.0;\nquditdim 3\nqreg q[2];\n";

fn reading(text: &str, options: ReadOptions) -> (Circuit, Vec<RemarkKind>) {
    let Reading { input, remarks } = input::read(&Source::new("f", text.to_owned()), &options, None).unwrap();
    let Input::Circuit(circuit) = input else { panic!("{text} is no circuit") };
    (circuit, remarks.into_iter().map(|remark| remark.kind).collect())
}

fn remarks(text: &str) -> Vec<RemarkKind> {
    reading(text, ReadOptions::default()).1
}

fn as_sdim(circuit: &Circuit) -> String {
    circuit.write(CircuitFormat::Sdim).unwrap().text.lines().skip(3).collect::<Vec<_>>().join("\n")
}

#[test]
fn outcomes_are_the_bits_in_the_order_declared() {
    for (qasm, chp) in [
        ("creg c[2]; measure q[1] -> c[1]; measure q[0] -> c[0];", "M 0\nM 1"),
        ("creg c[2]; measure q[0] -> c[1]; measure q[1] -> c[0];", "M 1\nM 0"),
        ("creg b[5]; creg a[1]; measure q[0] -> a; measure q[1] -> b[3];", "M 1\nM 0"),
        ("creg c[1]; measure q[0] -> u[7]; measure q[1] -> u[2]; h q[0]; c[0] = measure q[0];", ""),
        ("creg c[1]; measure q[0]; measure q[1] -> c[0];", "M 1\nM 0"),
        ("measure q[0] -> c[0]; creg b[1]; creg c[1]; measure q[1] -> b[0];", "M 1\nM 0"),
    ] {
        let qasm = format!("{QASM}{qasm}");
        if chp.is_empty() {
            assert_eq!(circuit(&qasm).output_outcomes(), [2, 1, 0]);
            assert_eq!(remarks(&qasm)[0], RemarkKind::UndeclaredRegister("u".to_owned()));
        } else {
            assert_eq!(meaning(&qasm), meaning(&format!("d 3\n{chp}")), "{qasm}");
            assert_eq!(as_sdim(&circuit(&qasm)), chp);
        }
    }
}

#[test]
fn a_bit_written_twice_keeps_the_last_outcome() {
    let text = format!("{QASM}creg c[1]; measure q[0] -> c[0]; measure q[1] -> c[0];");
    let expected =
        "prime 3; inputs a b; outputs c d m; a -- u: Z -- c; u -- ground; b -- v: Z -- d; v -- ground; v -- m";
    assert_eq!(meaning(&text), meaning(expected));
    assert_eq!(meaning(&circuit(&text).write(CircuitFormat::Dizx).unwrap().text), meaning(expected));
    assert!(circuit(&text).write(CircuitFormat::Sdim).unwrap().caveats.contains(&Caveat::Bits));
    let stuck = format!("{QASM}creg c[2]; measure q[0] -> c[1]; h q[0]; measure q[0] -> c[0];");
    assert!(circuit(&stuck).write(CircuitFormat::Sdim).unwrap().caveats.contains(&Caveat::Bits));
}

#[test]
fn final_measurements_are_those_that_nothing_follows() {
    let options = ReadOptions { drop_final_measurements: true, ..ReadOptions::default() };
    for (text, kept) in [
        ("H 0\nM 0\nM_X 1", "H 0"),
        ("M 0\nH 0\nM 1\nM 0", "M 0\nH 0"),
        ("M 0\nH 1\nM 0", "H 1"),
        ("M 0\nRESET 0", "M 0\nRESET 0"),
        ("M 0\nM 1\nCNOT rec[-2] 2", "M 0\nCNOT rec[-1] 2"),
        ("M 0\nM 1\nCZ rec[1] 2\nM 2", "M 1\nCZ rec[0] 2"),
    ] {
        assert_eq!(reading(&format!("d 3 qudits=3\n{text}"), options).0, circuit(&format!("d 3 qudits=3\n{kept}")));
    }
    let (dropped, said) = reading("d 3\nM 0\nM 1\nD expr=\"2*rec[-2]\"\nH 0\nD expr=\"rec[1]\"", options);
    assert_eq!(as_sdim(&dropped), "M 0\nDETECTOR expr=\"2*rec[-1]\"\nH 0");
    assert_eq!(said, [RemarkKind::DetectorsDropped(1)]);
    let rewritten = format!("{QASM}creg c[1]; measure q[0] -> c[0]; h q[0]; measure q[0] -> c[0];");
    assert_eq!(reading(&rewritten, options).0, circuit("d 3 qudits=2\nM 0\nH 0"));

    assert_eq!(remarks("d 3\nM 1\nH 0\nM_X 0"), [RemarkKind::FinalMeasurements { is_mqt: false }]);
    assert_eq!(remarks("d 3\nM 1\nH 1\nM 0"), []);
}

#[test]
fn a_reset_may_have_an_outcome_but_never_a_record() {
    let options = ReadOptions { reset_outcomes: true, ..ReadOptions::default() };
    let (kept, said) = reading("d 3\nM 0\nMR 1\nCNOT rec[-1] 2", options);
    assert_eq!(Meaning::of(&kept.to_diagram()), meaning("d 3\nM 0\nM 1\nRESET 1\nCNOT 0 2"));
    assert_eq!(said, []);
    assert_eq!(remarks("d 3 qudits=1\nMR 0\nMR 0\n"), [RemarkKind::ResetOutcomesLeftOut("MR".to_owned())]);
    assert_eq!(remarks("d 3\nRESET 0"), []);
}

#[test]
fn noise_is_nothing_only_if_it_cannot_happen_or_is_ignored() {
    let silent = ["N1 1 prob=0", "N1 1 noise_channel=d prob=\"0.0\" channel=d", "NOISE2 0 1 prob=-0e-05"];
    for line in silent.into_iter().chain(["N2 0 1 prob_dist=\"[1.0, 0.0, 0.]\" prob=0.01"]) {
        assert_eq!(circuit(&format!("d 3\n{line}")), circuit("d 3 qudits=2"), "{line}");
    }
    let options = ReadOptions { ignore_noise: true, ..ReadOptions::default() };
    for line in ["N1 1", "N1 1 prob=1e-400", "N2 0 1 prob_dist=None prob=0.1", "N2 0 1 prob=0 prob_dist=\"[0.5, 0.5]\""]
    {
        let text = format!("d 3\nN1 0 prob=0\n{line}\n{line}");
        assert_refused(&text, "f:3:1: `N");
        assert_eq!(reading(&text, options).0, circuit("d 3 qudits=2"));
    }
}

#[test]
fn a_block_is_its_lines_so_many_times() {
    let body = "M 0\nCNOT rec[-1] 1\nCZ rec[0] 1\nD expr=\"rec[-2]\" label=\"{\"\n";
    for (block, unrolled) in [
        (format!("M 1\nREPEAT 3 {{\n{body}}}\nCZ rec[3] 0"), format!("M 1\n{}CZ rec[3] 0", body.repeat(3))),
        ("repeat 2{ # c\n H 0\n REPEAT 2\n {\n P 1 }}X 0".to_owned(), "H 0\nP 1\nP 1\nH 0\nP 1\nP 1\nX 0".to_owned()),
        ("REPEAT 0 { M 1 }\nREPEAT 99999999999999999999 {\nTICK\n}".to_owned(), "I 1".to_owned()),
    ] {
        let [block, unrolled] = [block, unrolled].map(|text| circuit(&format!("d 5\n{text}")));
        assert_eq!(block.gates(), unrolled.gates());
        let detectors = |circuit: &Circuit| -> Vec<_> { circuit.detectors().map(|at| (at.0, at.1)).collect() };
        assert_eq!(detectors(&block), detectors(&unrolled));
    }
    assert_eq!(meaning("d 5\nREPEAT 5 {\nCNOT 0 1\n}"), meaning("d 5 qudits=2"));
}

#[test]
fn feed_forward_is_the_controlled_gate_after_a_measurement() {
    for gate in ["CNOT", "CNOT_INV", "CZ", "CZ_INV"] {
        let controlled = meaning(&format!("d 5\nM 0\n{gate} 0 1\nH 0\nM 0"));
        assert_eq!(meaning(&format!("d 5\nM 0\nH 0\n{gate} rec[-1] 1\nM 0")), controlled);
        assert_eq!(meaning(&format!("d 5\nM 0\nH 0\nM 0\n{gate} rec[0] 1")), controlled);
    }
    assert_eq!(circuit("d 5\nM 0\nCZ 0 rec[-1]"), circuit("d 5\nM 0\nCZ rec[-1] 0"));
    for format in FORMATS {
        assert_eq!(circuit("d 5\nM 0\nCZ rec[-1] 0").write(format).unwrap_err(), WriteError::FeedForward);
    }
}

#[test]
fn detectors_are_written_again_where_they_stood() {
    let lines = "DETECTOR expr=\"0\"\nM_X 0\nM 1\nDETECTOR expr=\"(rec[-1] - 2 * rec [ 0 ]) % 3\" label=\"a \\\" #b\"\nH 0\n\
                 LOGICAL_OBSERVABLE expr=\"rec[-1] ** 2\" round=3";
    let read = circuit(&format!("title\n#\nd 3\n{lines}"));
    assert_eq!(as_sdim(&read), lines);
    assert_eq!(read.detectors().map(|(.., detector)| detector.line).collect::<Vec<_>>(), [4, 7, 9]);
    let qasm = read.write(CircuitFormat::Mqt).unwrap();
    assert!(qasm.caveats.contains(&Caveat::Detectors) && qasm.text.contains("// DETECTOR"));
    assert_eq!(meaning(&qasm.text), Meaning::of(&read.to_diagram()));
}

#[test]
fn a_convention_says_whose_gates_a_file_means() {
    let files = [format!("{SDIM}P 0\nZ 1\nX 1\n"), format!("{DIZX}s q[0];\nz q[1];\nx q[1];\n")];
    let files = [&files[0], &files[1], &format!("{MQT}s q[0];\nz q[1];\nx q[1];\n")];
    for (own, convention) in files.iter().zip(FORMATS) {
        let options = ReadOptions { convention: Some(convention), ..ReadOptions::default() };
        files.iter().for_each(|file| assert_eq!(reading(file, options).0, circuit(own)));
    }
}

#[test]
fn all_before_the_hash_line_is_free_text() {
    let options = ReadOptions { prime: Prime::new(3).ok(), ..ReadOptions::default() };
    for (title, said) in [("Z 0 then H", &[][..]), ("d 7 was slow", &[]), ("Z 0", &[RemarkKind::GateInFreeText])] {
        assert_eq!(reading(&format!("{title}\n#\nH 0"), options), (circuit("d 3\nH 0"), said.to_vec()));
    }
    assert_eq!(circuit("d 3\nZ 0\n#\nH 0"), circuit("d 3\nZ 0\nH 0"));
}

#[test]
fn dizx_gets_only_what_its_graphs_get_right_or_a_caveat() {
    let written = |text: &str| circuit(text).write(CircuitFormat::Dizx).unwrap();
    let small = written("d 5\nH_INV 0\nCZ_INV 0 1\nX 0\nP_INV 0");
    assert!(small.text.ends_with("hdg q[0];\nczdg q[0], q[1];\nx q[0];\nx q[0];\nsdg q[0];\nz q[0];\n"), "{small:?}");
    assert!(small.caveats.is_empty());
    assert!(written("d 5\nSWAP 0 1").caveats.contains(&Caveat::DizxSwap));
    assert!(written("d 101\nZ_INV 0").caveats.contains(&Caveat::DizxPower));
}

#[test]
fn each_fault_has_its_place_and_cause() {
    for (header, text, message) in [
        (SDIM, "CNOT rec[-1] 1", "f:4:6: there is no `rec[-1]`: no measurement comes before it"),
        (SDIM, "M 0\nMR 0\nCZ rec[1] 1", "f:6:4: there is no `rec[1]`: only one measurement"),
        (SDIM, "M 0\nCZ rec[-99999999999] 1", "f:5:4: there is no `rec[-99999999999]`"),
        (SDIM, "REPEAT 3 {\nM 0\nD expr=\"rec[-1] - rec[-2]\"\n}", "f:6:19: there is no `rec[-2]`"),
        (SDIM, "REPEAT 0 {\nM 0\n}\nCZ rec[0] 0", "f:7:4: there is no `rec[0]`"),
        (SDIM, "M 0\nCNOT 1 rec[-1]", "f:5:8: an outcome can only be the control"),
        (SDIM, "M 0\nCNOT rec[-1]", "f:5:1: `CNOT` acts on two qudits"),
        (SDIM, "M 0\nD expr=\"rec[i]\"", "f:5:9: expected a record such as"),
        (SDIM, "M 0\nD expr=\"rec[-1] - re", "f:5:8: expected `\"` at the end"),
        (SDIM, "M 0\nDETECTOR rec[-1]", "f:5:10: expected a parameter"),
        (SDIM, "H 0\nREPEAT 2 {\nH 0", "f:5:1: this block is never closed"),
        (SDIM, "H 0\n}", "f:5:1: this `}` closes no block"),
        (SDIM, "REPEAT -2 {\n}", "f:4:8: expected the number of times"),
        (SDIM, "REPEAT 2\nH 0\n}", "f:4:9: expected `{`"),
        (SDIM, "REPEAT 1000000000000000000 {\nI 0\n}", "f:4:8: over the limit of 3000000 vertices"),
        (SDIM, "REPEAT 1000 {\nREPEAT 10000 {\nH 0\n}\n}", "f:5:8: over the limit of 3000000 vertices"),
        (SDIM, "REPEAT 1000000000000000000 {\nD\n}", "f:4:8: over the limit"),
        (SDIM, "N1 0 prob=1.5", "f:4:11: `1.5` is not a probability"),
        (SDIM, "N1 0 probability=0", "f:4:6: `N1` has no use for the parameter `probability`"),
        (SDIM, "N2 0 prob=0", "f:4:1: `N2` acts on two qudits"),
        (DIZX, "creg c[1]; measure q[0] -> c[1];", "f:4:30: the index is out of range: `c` has size 1"),
        (DIZX, "creg c[1]; measure q -> c;", "f:4:25: each qudit needs one bit"),
        (DIZX, "creg c[1]; creg c[2];", "f:4:17: the register `c` is declared twice"),
        (DIZX, "mul q[0];", "f:4:1: DiZX writes `mul` without its factor"),
    ] {
        assert_refused(&format!("{header}{text}"), message);
    }
}
