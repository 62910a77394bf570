//! The readers and writers against the exact evaluator.

mod codes;
mod experiments;

use fastrand::Rng;

use super::*;
use crate::algebra::{Prime, Scalar, Zp};
use crate::circuit::Circuit;
use crate::circuit::tests::{MEASURING, RESETTING, UNITARY, random_circuit};
use crate::limits::{Limit, Limits};
use crate::semantics::Meaning;
use crate::syntax::Source;

const FORMATS: [CircuitFormat; 3] = [CircuitFormat::Sdim, CircuitFormat::Dizx, CircuitFormat::Mqt];
const SDIM: &str = "free text\n#\nd 5 qudits=2\n";
const DIZX: &str = "OPENQASM 2.0;\nquditdim 5\nqreg q[2];\n";
const MQT: &str = "DITQASM 2.0;\n// two ququints\nqreg q [2][5,5];\n";

fn parse_with(text: &str, options: &ReadOptions) -> Result<Input, String> {
    input::read(&Source::new("f", text.to_owned()), options, None)
        .map(|reading| reading.input)
        .map_err(|errors| errors.to_string())
}

#[track_caller]
fn circuit(text: &str) -> Circuit {
    match parse_with(text, &ReadOptions::default()) {
        Ok(Input::Circuit(circuit)) => circuit,
        other => panic!("{text}: {other:?}"),
    }
}

#[track_caller]
fn meaning(text: &str) -> Meaning {
    Meaning::of(&parse_with(text, &ReadOptions::default()).unwrap().into_diagram())
}

#[track_caller]
fn assert_refused(text: &str, message: &str) {
    let error = parse_with(text, &ReadOptions::default()).unwrap_err();
    assert!(error.starts_with(message), "{text}\n{error}");
    assert_eq!(error.matches("\nf:").count(), 0, "one fault, one error:\n{error}");
}

/// Each gate sends |j, k⟩ to ω^t |j', k'⟩. The values are those of the tools' own matrices.
#[test]
fn each_format_has_its_own_matrices() {
    type Action = fn(i64, i64) -> (i64, i64, i64);
    const HALF: i64 = 3;
    let cases: [(&str, &str, Action); 18] = [
        (SDIM, "P 0", |j, k| (j * (j - 1) / 2, j, k)),
        (DIZX, "s q[0];", |j, k| (j * j * HALF, j, k)),
        (MQT, "s q[0];", |j, k| (j * (j + 1) / 2, j, k)),
        (SDIM, "Z 1", |j, k| (k, j, k)),
        (DIZX, "z q[1];", |j, k| (k * HALF, j, k)),
        (MQT, "z q[1];", |j, k| (k, j, k)),
        (SDIM, "X 0", |j, k| (0, j + 1, k)),
        (DIZX, "x q[0];", |j, k| (0, j + HALF, k)),
        (MQT, "x q[0];", |j, k| (0, j + 1, k)),
        (SDIM, "CNOT 0 1", |j, k| (0, j, j + k)),
        (DIZX, "cx^2 q[1], q[0];", |j, k| (0, j + 2 * k, k)),
        (MQT, "inv @ csum q[0], q[1];", |j, k| (0, j, k - j)),
        (SDIM, "CZ_INV 0 1", |j, k| (-j * k, j, k)),
        (DIZX, "cz q[0], q[1];", |j, k| (j * k, j, k)),
        (SDIM, "MUL 1 a=2\nSWAP 0 1", |j, k| (0, 2 * k, j)),
        (DIZX, "neg q[0]; swap^3 q[0], q[1];", |j, k| (0, k, -j)),
        (MQT, "pm (1, 3, 0, 2, 4) q[0];", |j, k| (0, 2 * j + 1, k)),
        (SDIM, "H 0\nZ 0\nH_INV 0", |j, k| (0, j + 1, k)),
    ];
    let prime = Prime::new(5).unwrap();
    for (header, gate, action) in cases {
        let meaning = meaning(&format!("{header}{gate}"));
        for (j, k) in (0..25).map(|n| (n / 5, n % 5)) {
            let (phase, new_j, new_k) = action(j, k);
            let entry = meaning.entry(&[j, k, new_j, new_k].map(|n| prime.element(n)));
            assert_eq!(entry, Scalar::omega(prime.element(phase)), "{header}{gate}");
        }
    }
    for (header, h) in [(SDIM, "H 0"), (DIZX, "h q[0];"), (MQT, "h q[0];")] {
        let entry = meaning(&format!("{header}{h}")).entry(&[2, 0, 3, 0].map(|n| prime.element(n)));
        assert_eq!(entry, Scalar::new(0, Zp::ONE, -1));
    }
}

#[test]
fn other_spellings_give_the_same_gates() {
    for (header, spelling, plain) in [
        (SDIM, "r 0\nDft 1\nS 0\nphase 1\nsum 0 1\ncx 1 0\nC 0 1", "H 0\nH 1\nP 0\nP 1\nCNOT 0 1\nCNOT 1 0\nCNOT 0 1"),
        (SDIM, "H_DAG 0\nR_INV 1\nS_INV 0\nC_INV 0 1", "H_INV 0\nH_INV 1\nP_INV 0\nCNOT_INV 0 1"),
        (SDIM, "MULT 0 scalar=\"-3\"\nMULTIPLY 0 a=100000000000000000000003.0", "MUL 0 a=2\nMUL 0 a=3"),
        (SDIM, "H -1\nCZ -2 -1\nX -0", "H 1\nCZ 0 1\nX 0"),
        (SDIM, "H -1\nI 3", "H 3"),
        (SDIM, "# note\n\tH\t0 # 1\nTICK\n#\nI 1 label='a 9'", "H 0"),
        (SDIM, "MX 0\nMZ 1\nMR 0", "M_X 0\nM 1\nRESET 0"),
        (DIZX, "sdg q[0]; hdg q[0]; cxdg^2 q[0],q[1]", "s^4 q[0]; h^3 q[0]; cx^3 q[0], q[1];"),
        (DIZX, "h^-100000000000000000001 q[0]; z^100000000000000000001 q[1];", "hdg q[0]; z q[1];"),
        (DIZX, "h q; id q; swap^2 q[0], q[1]; barrier q; creg c[1];;", "h q[0]; h q[1];"),
        (
            DIZX,
            "qreg r[2]; cz q, r; cx r[1], q;",
            "qubit[2] r; cz q[0],r[0]; cz q[1],r[1]; CX r[1],q[0]; cx r[1],q[1];",
        ),
        (DIZX, "gate g a, b { h a; cx a, b }\ng^-1 q[1], q[0];", "cxdg q[1], q[0]; hdg q[1];"),
        (DIZX, "gate f() a { s a; } gate g a { f^2 a; } g q[1];", "s q[1]; s q[1];"),
        (DIZX, "creg c[2]; measure q -> c;", "bit[2] c; c[0] = measure q[0]; measure q[1] -> c[1];"),
        (MQT, "/* h q[0];\n */ s /**/ q [ 1 ] ; // x q[0];\ninv @ inv @ h q[0];", "s q[1]; h q[0];"),
    ] {
        assert_eq!(circuit(&format!("{header}{spelling}")), circuit(&format!("{header}{plain}")), "{spelling}");
    }
    assert_eq!(circuit("#\nd 3\nH -3"), circuit("d 3 qudits=3\nH 0"));
    let two_registers = circuit("DITQASM 2.0;\nqreg b [1][3];\nqreg a [2][3, 3];\ncsum a[1], b[0];");
    assert_eq!(two_registers, circuit("d 3\nCNOT 2 0"));
}

#[test]
fn measurement_and_reset_are_the_usual_channels() {
    assert_eq!(meaning("d 3\nM_X 0"), meaning("d 3\nH_INV 0\nM 0\nH 0"));
    let measured = "prime 3; inputs a b; outputs c d first second
                    a -- u: Z -- c; u -- ground; u -- second; b -- v: Z -- d; v -- ground; v -- first";
    assert_eq!(meaning("d 3\nM 1\nM 0"), meaning(measured));
    assert_eq!(
        meaning("d 3\nRESET 0"),
        meaning("prime 3; inputs a; outputs b; a -- ground; X -- b; scalar sqrt(p)^-1")
    );
}

#[test]
fn a_state_starts_from_zeros() {
    let options = ReadOptions { state: true, ..ReadOptions::default() };
    let bell = circuit("d 3\nH 0\nCX 0 1").to_diagram().to_string();
    for text in ["d 3\nH 0\nCX 0 1", &bell] {
        let state = parse_with(text, &options).unwrap().into_diagram();
        assert_eq!(Meaning::of(&state), meaning("prime 3; outputs a b; a -- b; scalar sqrt(p)^-1"));
    }
}

#[test]
fn what_is_written_reads_back_with_the_stated_phase() {
    let mut rng = Rng::with_seed(2);
    for p in [3, 5, 7, 11, 13, (1 << 31) - 1].repeat(20) {
        for format in FORMATS.into_iter().filter(|&format| format != CircuitFormat::Mqt || p < 12) {
            let kinds = [UNITARY, UNITARY, if format == CircuitFormat::Sdim { RESETTING } else { MEASURING }];
            let original = random_circuit(Prime::new(p).unwrap(), kinds[rng.usize(..3)], &mut rng);
            let mut copy = circuit(&original.write(format).unwrap().text).to_diagram();
            copy.set_scalar(copy.scalar().mul(original.phase_lost(format), copy.prime()).unwrap());
            assert_eq!(Meaning::of(&original.to_diagram()), Meaning::of(&copy), "{format:?} {original:?}");
        }
    }
}

#[test]
fn the_short_cuts_read_as_the_full_readers_do() {
    let mut rng = Rng::with_seed(5);
    for format in FORMATS.repeat(200) {
        let mut text = random_circuit(Prime::new(3).unwrap(), MEASURING, &mut rng).write(format).unwrap().text;
        if rng.bool() {
            text.insert(rng.usize(text.len() / 2..text.len()), rng.choice(*b"019 ,;[]qHh").unwrap().into());
        }
        // A space at the end of each line keeps it from the short cut.
        let [short, full] =
            [text.clone(), text.replace('\n', " \n")].map(|text| parse_with(&text, &ReadOptions::default()));
        assert_eq!(format!("{short:?}"), format!("{full:?}"), "{text}");
    }
}

#[test]
fn each_fault_in_a_gate_has_its_place_and_cause() {
    for (header, text, message) in [
        (SDIM, "N1 0 prob=0.1", "f:4:1: `N1` is noise"),
        (SDIM, "T 0", "f:4:1: `T` is not a Clifford gate"),
        (SDIM, "CNOTT 0 1", "f:4:1: `CNOTT` is not one of sdim's gates"),
        (SDIM, "CZ 1 1", "f:4:6: `CZ` needs different qudits"),
        (SDIM, "CZ 1 -1", "f:4:6: `CZ` needs different qudits"),
        (SDIM, "CZ 1", "f:4:1: `CZ` acts on two qudits, but is given one qudit"),
        (SDIM, "H 0 1", "f:4:1: `H` acts on one qudit, but is given two qudits"),
        (SDIM, "H 0 one", "f:4:5: expected a qudit's number, found `one`"),
        (SDIM, "H 0 power=2", "f:4:5: `H` has no use for the parameter `power`"),
        (SDIM, "H -3", "f:4:3: `-3` counts back past the first of the 2 qudits"),
        (SDIM, "H 99999999999999999999999", "f:4:3: over the limit of 1000000 qudits"),
        (SDIM, "MUL 0", "f:4:1: `MUL` needs a factor"),
        (SDIM, "MUL 0 a=10", "f:4:9: the factor is a multiple of the dimension"),
        (SDIM, "MUL 0 a=2.5", "f:4:9: the factor must be an integer"),
        (SDIM, "d 7", "f:4:1: the dimension must be given once"),
        (DIZX, "t q[0];", "f:4:1: DiZX's `t` is not a Clifford gate"),
        (DIZX, "csum q[0], q[1];", "f:4:1: `csum` is not one of DiZX's gates"),
        (DIZX, "cx q[0], q[0];", "f:4:10: `cx` needs different qudits"),
        (DIZX, "cx q[0] q[1];", "f:4:9: expected `,`, found `q`"),
        (DIZX, "h q[0], q[1];", "f:4:1: `h` acts on one qudit, but is given two"),
        (DIZX, "h q[2];", "f:4:5: the index is out of range"),
        (DIZX, "h q[-1];", "f:4:5: an index cannot be negative"),
        (DIZX, "h r[0];", "f:4:3: there is no register `r`"),
        (DIZX, "h(1) q[0];", "f:4:1: `h` takes no parameters"),
        (DIZX, "s^0.5 q[0];", "f:4:3: expected an integer power, found `0.5`"),
        (DIZX, "barrier q\nh q[0];", "f:4:10: expected `;`"),
        (DIZX, "qreg q[1];", "f:4:6: the register `q` is declared twice"),
        (DIZX, "qreg r[3]; cz q, r;", "f:4:18: whole registers in one gate must have the same size"),
        (DIZX, "qreg r[9999999999]; h r;", "f:4:8: over the limit of 1000000 qudits"),
        (DIZX, "if (c == 1) x q[0];", "f:4:1: `if` is not read"),
        (DIZX, "include \"mine.inc\";", "f:4:9: only \"qelib1.inc\""),
        (DIZX, "gate g a { g a; }", "f:4:12: `g` is not one of DiZX's gates"),
        (DIZX, "gate g a { reset a; }", "f:4:12: `reset` cannot stand inside a `gate`"),
        (DIZX, "gate g a { h a;", "f:4:16: expected `}`, but the file ends"),
        (DIZX, "gate g a { } g^99999999999999999999 q[0];", "f:4:14: over the limit of 3000000 vertices"),
        (DIZX, "/* h q[0];\nh q[1];", "f:4:1: this comment is never closed"),
        (MQT, "cx q[0], q[1];", "f:4:1: MQT's `cx` is not a Clifford gate"),
        (MQT, "noisex (0, 1) q[0];", "f:4:1: `noisex` is noise"),
        (MQT, "x q[0] ctl q[1] [1];", "f:4:8: a gate controlled on chosen levels is not a Clifford gate"),
        (MQT, "pm (1, 0, 2, 3, 4) q[0];", "f:4:1: this `pm` is not a Clifford gate"),
        (MQT, "ctrl @ x q[0], q[1];", "f:4:1: `ctrl` is not read"),
        (MQT, "qreg r [1][3];", "f:4:12: the dimensions are mixed, 5 and 3"),
        (MQT, "qreg r [2][5];", "f:4:11: `r` has size 2, but its list of dimensions has length 1"),
        (MQT, "qreg r [1];", "f:4:6: this register has no dimensions"),
        ("#\n", "d 2\nH 0", "f:2:3: the dimension must be an odd prime, and 2 is even"),
        ("#\n", "H 0", "f:2:1: the circuit has no dimension, which sdim takes to mean qubits"),
        ("#\n", "d 3 qudit=2", "f:2:5: expected `qudits=N`"),
        ("OPENQASM 2.0;\n", "quditdim 9\nqreg q[1];", "f:2:10: the dimension must be an odd prime, and 9 is not"),
        ("OPENQASM 2.0;\n", "qreg q[1]; h q;", "f:2:1: the circuit has no dimension, which in QASM means qubits"),
        ("OPENQASM 2.0;\n", "qreg q [1][3];", "f:2:11: a list of dimensions belongs to MQT"),
        ("OPENQASM 2.0;\n", "quditdim 3", "f:2:11: the circuit has no `qreg`"),
        ("DITQASM 3.0;\n", "qreg q [1][3];", "f:1:9: version `3.0` of DITQASM is not known"),
        ("DITQASM 2.0;\n", "qreg q [2][3,4];", "f:2:14: the dimension must be an odd prime, and 4 is not"),
        ("```\n", "DITQASM 2.0;\nqreg q [1][3];", "f:1:1: expected a statement"),
        ("// saved\n", "{\"format\": \"zxp-diagram\"}", "f:1:1: this is not valid JSON"),
        ("", "qreg q[1]; s q;", "f:1:1: this could be a DiZX or an MQT circuit"),
    ] {
        assert_refused(&format!("{header}{text}"), message);
    }
}

#[test]
fn several_faults_are_reported_at_once() {
    for text in [format!("{SDIM}T 0\nH 0\nCZ 0 0"), format!("{DIZX}t q[0];\nh q[0];\ncz q[0]")] {
        let error = parse_with(&text, &ReadOptions::default()).unwrap_err();
        assert!(error.starts_with("f:4:") && error.contains("\nf:6:"), "{error}");
    }
}

#[test]
fn options_supply_only_what_the_file_leaves_out() {
    let mqt = Some(Format::Circuit(CircuitFormat::Mqt));
    let options = ReadOptions { prime: Prime::new(5).ok(), format: mqt, ..ReadOptions::default() };
    let with_options = |text: &str| Meaning::of(&parse_with(text, &options).unwrap().into_diagram());
    assert_eq!(with_options("qreg q[2]; s q[0];"), meaning(&format!("{MQT}s q[0];")));
    assert_eq!(with_options("OPENQASM 2.0; qreg q[2]; s q[0];"), meaning(&format!("{DIZX}s q[0];")));
    assert_eq!(with_options("P 1"), meaning(&format!("{SDIM}P 1")));
    assert!(parse_with("d 3", &options).unwrap_err().contains("the circuit has dimension 3, but 5 was asked for"));
}

#[test]
fn free_text_and_comments_do_not_mislead_detection() {
    for title in ["OPENQASM 2.0;", "{draft}", "prime 7 -- no", "H 0", "d 7 was too slow"] {
        assert_eq!(circuit(&format!("{title}\n#\nd 3\nX 0")), circuit("d 3\nX 0"));
    }
    assert_eq!(Format::of_content("#\n# d 3\n#\nprime 3\nd: Z"), Some(Format::Zx));
    assert_eq!(Format::of_content("qreg -- include: Z"), Some(Format::Zx));
}

#[test]
fn damaged_files_never_panic() {
    let samples = [
        format!(
            "{SDIM}MUL -1 a=\"2\"\nD expr=\"a\\\"é\"\nCX 0 1 # c\nREPEAT 2 {{\nM_X 0\nCZ rec[-1] 1\nLO expr=\"rec[0]\"\n}}\nN1 0 prob=0"
        ),
        format!("{DIZX}gate g a, b {{ cz^-2 a, b; }} /* é */ g^2 q[0], q[1]; creg c[2]; c[0] = measure q[1];"),
        format!("{MQT}inv @ pm (0,2,4,1,3) q[0]; measure q -> c;"),
    ];
    let alphabet: Vec<char> = "0159-^@ \n\"\\#/*;,[]{}()=éqd".chars().collect();
    let options = ReadOptions { limits: Limits::default().with(Limit::Vertices, 1000), ..ReadOptions::default() };
    let (mut rng, mut refused) = (Rng::with_seed(4), 0);
    for sample in samples.iter().cycle().take(6000) {
        let mut text: Vec<char> = sample.chars().collect();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..text.len());
            text.splice(at..at + rng.usize(..2), rng.choice(&alphabet).filter(|_| rng.bool()).copied());
        }
        match parse_with(&text.iter().collect::<String>(), &options) {
            Ok(input) => drop(input.into_diagram()),
            Err(_) => refused += 1,
        }
    }
    assert!((1000..5900).contains(&refused), "{refused}");
}
