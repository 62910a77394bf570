//! Files as people save them, bad files, and files from earlier releases.

use std::fs;

use crate::{Sandbox, repository};

const DIAGRAM: &str =
    "# comment\nprime 5\ninputs a\noutputs b\na -- u: Z(-1, 2) -- Z(2, 0) -H(-2)- b\nscalar -omega^-1\n";
const JSON: &str = "{\n \"format\": \"zxp-diagram\", \"version\": 1, \"prime\": 5,\n \"scalar\": {\"omega\": -1}\n}\n";
const SDIM: &str = "comment\n#\nd 5 qudits=2\nH -1\nMUL 0 a=-2\nCZ 0 1\n";
const DIZX: &str = "// comment\nOPENQASM 2.0;\ninclude \"qelib1.inc\";\nquditdim 5\nqreg q[2];\ncx^-2 q[0], q[1];\n";
const MQT: &str = "// comment\nDITQASM 2.0;\nqreg q [2][5, 5];\ninv @ s q[0];\nmeasure q[0] -> c[0];\n";
const LIBRARY: &str = "# comment\nrule join { u: Z(a, b) -- v: Z(c, d); u -- xs...; v -- ys...\n\
                       = u: Z(a - -c, b + d); u -- xs...; u -- ys... }\n";

/// The same text, saved in other ways.
fn as_people_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let legacy = |byte| match byte {
        b' ' => 0xa0,
        b'`' => 0xe9,
        other => other,
    };
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let json_safe = |dash: &str| text.replace('-', dash).replace(&format!("zxp{dash}"), "zxp-");
    vec![
        ("byte-order mark and CRLF", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE unmarked", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE unmarked", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", text.replace("comment", "caf`").bytes().map(legacy).collect()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("trailing spaces and blank lines", text.replace('\n', " \n\n").into()),
        ("no spaces around edges", text.replace(" -- ", "--").replace(" -H(-2)- ", "-H(-2)-").into()),
        ("no final newline", text.trim_end().into()),
        ("minus signs", json_safe("\u{2212}").into()),
        ("en dashes", json_safe("\u{2013}").into()),
    ]
}

#[track_caller]
fn assert_saving_changes_nothing(dir: &Sandbox, text: &str, arguments: &[&str]) {
    dir.write("file", text);
    let expected = dir.zxp(arguments).success();
    for (way, bytes) in as_people_save(text) {
        dir.write("file", bytes);
        let run = dir.zxp(arguments);
        assert_eq!((run.code, &run.stdout), (0, &expected), "{way}: {}", run.stderr);
    }
}

#[test]
fn diagrams_and_circuits_read_the_same_however_they_are_saved() {
    for text in [DIAGRAM, JSON, SDIM, DIZX, MQT] {
        assert_saving_changes_nothing(&Sandbox::new(), text, &["convert", "file"]);
    }
}

#[test]
fn libraries_and_proofs_read_the_same_however_they_are_saved() {
    let dir = Sandbox::new();
    dir.write("a.zx", DIAGRAM);
    assert_saving_changes_nothing(&dir, LIBRARY, &["run", "join", "a.zx", "--rules", "file"]);
    dir.zxp(&["normalise", "a.zx", "--proof", "a.proof"]).success();
    assert_saving_changes_nothing(&dir, &format!("{}# comment\n", dir.read("a.proof")), &["replay", "file"]);
}

#[test]
fn the_content_decides_the_format_under_any_name() {
    let dir = Sandbox::new();
    for text in [DIAGRAM, JSON, SDIM, DIZX, MQT] {
        let expected = dir.zxp_with_input(&["convert", "-"], text).success();
        for name in ["A.ZX", "a.Chp", "a.QASM", "a.json", "é (1).qasm.txt"] {
            dir.write(name, text);
            assert_eq!(dir.zxp(&["convert", name]).success(), expected, "{name}");
        }
    }
}

#[test]
fn labels_may_be_very_long() {
    let long = DIAGRAM.replace("Z(-1, 2)", &format!("Z(-{0}1, {0}2)", "1234567890".repeat(1000)));
    let convert = |text: &str| Sandbox::new().zxp_with_input(&["convert", "-"], text).success();
    assert_eq!(convert(&long), convert(DIAGRAM));
}

#[test]
fn an_ambiguous_file_is_refused_with_the_cause() {
    let dir = Sandbox::new();
    dir.write("a.qasm", "qreg q[1];\ns q[0];\n");
    dir.zxp(&["convert", "a.qasm", "--prime", "5"]).refused("a.qasm:1:1: this could be a DiZX or an MQT circuit");
    assert!(dir.zxp(&["convert", "a.qasm", "--prime", "5", "--format", "mqt"]).success().contains("Z(1, 1)"));
    assert!(dir.zxp(&["convert", "a.qasm", "--prime", "5", "--format", "dizx"]).success().contains("Z(0, 1)"));
    dir.write("a.zx", "prime 3\nZ \u{2014} X\n");
    dir.zxp(&["convert", "a.zx"]).refused("a.zx:2:3: expected an edge, found `-`").refused("turned into a dash");
}

#[test]
fn a_bad_diagram_is_refused_with_its_place_and_cause() {
    let dir = Sandbox::new();
    for (text, message) in [
        ("prime 2", "1:7: the dimension must be an odd prime, and 2 is even"),
        ("prime 15", "1:7: the dimension must be an odd prime, and 15 is not prime"),
        ("Z -- X", "1:1: the diagram has no prime"),
        ("prime 3\ninputs a", "2:8: the boundary `a` has no edge"),
        ("prime 3\ninputs a\nZ -- a -- X", "2:8: the boundary `a` has 2 edges"),
        ("prime 3\r\nZ -- u", "2:6: `u` is not declared"),
        ("prime 3\ru: Z\ru: X", "3:1: `u` is declared twice"),
        ("prime 3\nZ -- ground -- X", "2:6: a `ground` has exactly one leg, but this one has 2"),
        ("#\nd 3\nCZ 0 0", "3:6: `CZ` needs different qudits"),
        ("\n \n", "1:1: the file is empty"),
        ("prime 3\n\0", " this is not a text file: line 2 holds a zero byte"),
        ("{\"format\": \"zxp-diagram\", \"version\": 2}", "1:38: this is version 2 of the JSON form, from a newer zxp"),
    ] {
        dir.write("a", text);
        assert_eq!(dir.zxp(&["convert", "a"]).refused(&format!("a:{message}")).stdout, "");
    }
    dir.write("a", "prime 3\ninputs a\nZ -- u\n");
    dir.zxp(&["convert", "a"]).refused("a:2:8: the boundary `a`").refused("a:3:6: `u` is not declared");
    dir.zxp(&["convert", "a", "--prime", "5"]).refused("the diagram has prime 3, but 5 was asked for");
}

#[test]
fn a_file_of_another_kind_is_named() {
    let dir = Sandbox::new();
    dir.write("a.zx", DIAGRAM);
    dir.write("b", LIBRARY);
    dir.zxp(&["convert", "b"]).refused("b:2:1: this is a library of rules, not a diagram or a circuit");
    dir.zxp(&["normalise", "a.zx", "--proof", "c"]).success();
    dir.zxp(&["convert", "c"]).refused("c:1:1: this is a proof, not a diagram or a circuit");
    for (name, kind) in [("d.tikz", "LaTeX"), ("d.tex", "LaTeX"), ("d.svg", "an SVG picture"), ("d.dot", "a Graphviz")]
    {
        assert_eq!(dir.zxp(&["draw", "a.zx", "-o", name]).code, 0);
        let message = dir.zxp(&["normalise", name]).refused(&format!("this is {kind}")).stderr;
        assert_eq!(message.lines().count(), 4, "{message}");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let dir = Sandbox::new();
    dir.write("folder/a.zx", DIAGRAM);
    dir.zxp(&["convert", "missing.zx"]).refused("missing.zx: cannot read it:");
    dir.zxp(&["convert", "folder"]).refused("folder: this is a folder, not a file");
    dir.zxp_with_input(&["equal", "-", "-"], DIAGRAM)
        .refused("only one of the two diagrams can come from standard input");
    dir.zxp_with_input(&["normalise", "-", "--rules", "-"], LIBRARY).refused("standard input can be read only once");
}

#[test]
fn diagrams_that_cannot_be_compared_are_refused() {
    let dir = Sandbox::new();
    dir.write("a.chp", "d 3\nH 0");
    dir.write("b.chp", "d 5\nH 0");
    dir.write("c.chp", "d 3\nH 1");
    dir.zxp(&["equal", "a.chp", "b.chp"]).refused("cannot compare a.chp with b.chp: their primes differ");
    dir.zxp(&["equal", "a.chp", "c.chp"]).refused("cannot compare a.chp with c.chp: their shapes differ");
}

#[test]
fn a_bad_library_is_refused_with_its_cause() {
    let dir = Sandbox::new();
    dir.write("a.zx", DIAGRAM);
    let run = |library| dir.zxp(&["run", "go", "a.zx", "--rules", library]);
    dir.write("lost.rules", "import \"nowhere.rules\"\nstrategy go = skip");
    run("lost.rules").refused("lost.rules:1:8:").refused("nowhere.rules: cannot read it");
    dir.write("one.rules", "import \"two.rules\"\nstrategy go = skip");
    dir.write("two.rules", "import \"one.rules\"");
    run("one.rules").refused("two.rules:1:8:").refused("circ");
    dir.write("endless.rules", "strategy go = skip; go; skip");
    run("endless.rules").refused("nested strategy calls; raise it with `--limit recursion=N`");
}

#[test]
fn input_past_a_limit_is_refused_with_the_way_to_raise_it() {
    let dir = Sandbox::new();
    dir.write("a.chp", SDIM);
    for (limit, message) in [
        ("file-size=10", "over the limit of 10 bytes in a file; raise it with `--limit file-size=N`"),
        ("qudits=1", "over the limit of 1 qudits; raise it with `--limit qudits=N`"),
        ("vertices=3", "over the limit of 3 vertices; raise it with `--limit vertices=N`"),
    ] {
        dir.zxp(&["convert", "a.chp", "--limit", limit]).refused(message);
        dir.zxp_with_input(&["convert", "-", "--limit", limit], SDIM).refused(message);
    }
}

#[test]
fn files_of_version_1_still_open() {
    let dir = Sandbox::new();
    let samples = ["diagram.zx", "diagram.json", "library.rules", "imported.rules", "tested.rules"];
    for name in samples.into_iter().chain(["snapshots/tested.rules.snap"]) {
        dir.write(name, fs::read(repository("tests/data/v1").join(name)).unwrap());
    }
    let diagram = dir.zxp(&["convert", "diagram.zx"]).success();
    assert!(diagram.contains("u: Z(1, 5)\n") && diagram.ends_with("scalar -i * omega^3\n"), "{diagram}");
    assert_eq!(dir.zxp(&["convert", "diagram.json"]).success(), diagram);
    let untidy = "prime 5; outputs o; u: Z(1, 0) -- u -- Z(1, 1) -- o";
    let tidied = dir.zxp_with_input(&["run", "tidy_up", "-", "--rules", "library.rules"], untidy).success();
    assert!(tidied.contains(": Z(2, 1)\n") && tidied.matches(" -- ").count() == 1, "{tidied}");
    assert_eq!(dir.zxp(&["test", "tested.rules"]).success(), "passed: 2 same\n");
    assert!(dir.zxp(&["check", "tested.rules"]).success().contains("two_antipodes  derived"));
    let toured = "prime 5; outputs a b; a -H- v: Z(2, 1) -H- b";
    let toured = dir.zxp_with_input(&["run", "tour", "-", "--rules", "tested.rules"], toured).success();
    assert!(toured.contains("v: Z(1, 4)\n") && toured.matches(": Z\n").count() == 3, "{toured}");
}
