//! Circuits that measure, as other tools write them, and the options that go with them.

use super::*;

const EXPORTED: &str = "DITQASM 2.0;\nqreg q [2][3,3];\ncreg meas[2];\nh q[0];\ncsum q[0], q[1];\n";
const APPENDED: &str = "measure q[0] -> meas[0];\nmeasure q[1] -> meas[1];\n";

#[test]
fn an_answer_or_error_about_final_measurements_names_the_flag() {
    let dir = Sandbox::new();
    dir.write("a.qasm", format!("{EXPORTED}{APPENDED}"));
    dir.write("b.qasm", format!("{EXPORTED}z q[1];\n{APPENDED}"));
    dir.write("bare.qasm", EXPORTED);
    let run = dir.zxp(&["equal", "a.qasm", "b.qasm"]);
    assert!(run.stderr.contains("MQT") && run.stderr.contains("--drop-final-measurements"), "{run:?}");
    run.success();
    dir.zxp(&["equal", "a.qasm", "bare.qasm"]).refused("--drop-final-measurements");
    dir.zxp(&["equal", "a.qasm", "bare.qasm", "--drop-final-measurements"]).success();
    assert!(!dir.zxp(&["equal", "a.qasm", "b.qasm", "--drop-final-measurements"]).no().stderr.contains("--drop"));
    assert!(dir.zxp(&["convert", "a.qasm", "--to", "mqt"]).stderr.contains("MQT's reader skips every `measure`"));
}

#[test]
fn outcomes_of_resets_are_left_out_with_a_word_or_kept() {
    let dir = Sandbox::new();
    dir.write("a.chp", "#\nd 3\nMR 0\n");
    dir.write("b.chp", "#\nd 3\nX 0\nMR 0\n");
    let run = dir.zxp(&["equal", "a.chp", "b.chp"]);
    assert!(run.stderr.starts_with("a.chp:3: note: `MR`") && run.stderr.contains("--reset-outcomes"), "{run:?}");
    run.success();
    dir.zxp(&["equal", "a.chp", "b.chp", "--reset-outcomes"]).no();
}

#[test]
fn the_simplifier_of_dizx_uses_the_convention_of_sdim() {
    let dir = Sandbox::new();
    let header = "OPENQASM 2.0;\nquditdim 3\nqreg q[2];\n";
    dir.write("before.qasm", format!("{header}cz q[0], q[1];\ncx q[0], q[1];\n"));
    dir.write("after.qasm", format!("{header}cx q[0], q[1];\ncz q[0], q[1];\ns q[0];\nz^2 q[0];\n"));
    dir.zxp(&["equal", "--up-to-scalar", "before.qasm", "after.qasm"]).no();
    dir.zxp(&["equal", "--convention", "sdim", "before.qasm", "after.qasm"]).success();
}

#[test]
fn the_noisy_toric_memory_has_a_proof_and_keeps_its_detectors() {
    let (dir, path) = (Sandbox::new(), repository("examples/toric_memory.chp"));
    let file = path.to_str().unwrap();
    dir.zxp(&["normalise", "--state", file]).refused("`--ignore-noise`");
    dir.zxp(&["normalise", "--state", "--ignore-noise", file, "--proof", "toric.proof"]).success();
    dir.zxp(&["replay", "toric.proof"]).success();
    let kept = |text: &str| -> Vec<String> {
        text.lines().skip(2).filter(|line| !line.starts_with(['N', 'T'])).map(str::to_owned).collect()
    };
    let written = dir.zxp(&["convert", "--ignore-noise", file, "--to", "sdim"]).success();
    assert_eq!(kept(&written), kept(&fs::read_to_string(&path).unwrap()));
}
