//! Codes as files.

use super::*;
use crate::circuit::Code;

const COMPLEX: &str = "%%MatrixMarket matrix coordinate complex general\n% Field: GF(5)\n";
const INTEGER: &str = "%%MatrixMarket matrix coordinate integer general\n% Field: GF(5)\n";
const PAULIS: &str = "# Field: GF(5)\n";

fn code(text: &str, layout: Option<Layout>) -> Code {
    match parse_with(text, &ReadOptions { layout, ..ReadOptions::default() }) {
        Ok(Input::Code(code)) => code,
        other => panic!("{text}: {other:?}"),
    }
}

#[test]
fn each_spelling_gives_the_same_rows() {
    let expected = [[1, 2, 0, 0, 2, 0], [0, 0, 3, 0, 0, 4]];
    let array = "%%MatrixMarket matrix array real general\n%field: GF(5^1) PrimitiveP(x): x+3\n2 6\n";
    for (text, layout) in [
        (format!("{COMPLEX}%% note\n\n2 3 3\n2 3 -2 4\n1 1 1 0\n1 2 2.0 1.2e+01 % twelve"), None),
        (format!("{INTEGER}2 6 5\n1 1 1\n1 2 2\n1 5 2\n2 3 3\n2 6 -1"), Some(Layout::Xz)),
        (format!("{INTEGER}2 6 5\n1 1 1\n1 3 2\n1 4 2\n2 5 3\n2 6 4"), Some(Layout::Interleaved)),
        (format!("{array}1\n0\n2\n0\n0\n3\n0\n0\n2\n0\n0\n4\n"), Some(Layout::Xz)),
        (format!("{PAULIS}X(1) Y(2) I\n\nI I X(3)*Z(4) # note"), None),
        (format!("{PAULIS}['X(1) Y(2) I', 'I I X(3)*Z(4)']"), None),
        (format!("{PAULIS}[\n  \"X(1) Y(2) I\",\n  \"I I X(3)*Z(4)\"\n]"), None),
        (format!("{}2 3 3\n2 3 -2 4\n1 1 1 0\n1 2 2 2", COMPLEX.replace("GF", "Z")), None),
        (format!("{PAULIS}X Z(7)*X(2) _\nZ(0)\tI X(-2)*Z(-1)"), None),
    ] {
        let read = code(&text, layout);
        let strings = format!("{PAULIS}{}", read.to_pauli_strings());
        for code in [code(&read.to_matrix_market(), None), code(&strings, None), read] {
            let rows = code.check_matrix().into_iter().map(|row| row.iter().map(|k| k.value()).collect());
            assert_eq!(rows.collect::<Vec<Vec<_>>>(), expected, "{text}");
        }
    }
    assert_eq!(code(&format!("{INTEGER}1 2 1\n1 2 3"), Some(Layout::Z)).to_pauli_strings(), "I Z(3)\n");
    assert_eq!(code(&format!("{COMPLEX}0 2 0"), None).to_pauli_strings(), "I I\n");
    assert_eq!(code(&format!("{PAULIS}X_Y"), None).to_pauli_strings(), "X(1) I Y(1)\n");
}

/// It takes the third line for a comment, whatever that holds.
#[test]
fn qdistrnd_finds_the_size_of_a_written_matrix() {
    let written = code(&format!("{PAULIS}X(1) Y(2) I"), None).to_matrix_market();
    assert_eq!(written.lines().skip(3).find(|line| !line.starts_with('%')), Some("1 3 2"));
}

#[test]
fn a_printed_list_of_pauli_strings_is_not_taken_for_json() {
    let options = ReadOptions { prime: Prime::new(3).ok(), ..ReadOptions::default() };
    assert!(matches!(parse_with("['X(1) X(1)', 'Z(1) Z(2)']", &options), Ok(Input::Code(_))));
}

#[test]
fn a_projector_depends_only_on_the_span_of_the_rows() {
    let projector = |rows: &str| meaning(&format!("{PAULIS}{rows}"));
    assert_eq!(projector("X(1) X(1)\nZ(1) Z(4)"), projector("Y(2) X(2)*Z(3)\nZ(3) Z(2)\nX(1)*Z(2) X(1)*Z(3)\nI I"));
    assert_ne!(projector("X(1) X(1)\nZ(1) Z(4)"), projector("X(1) X(2)\nZ(2) Z(4)"));
    assert_eq!(projector("Z(2)"), meaning("prime 5; inputs a; outputs b; a -- X; X -- b; scalar sqrt(p)^-2"));
}

#[test]
fn a_lone_spider_is_no_pauli_string() {
    let options = ReadOptions { prime: Prime::new(3).ok(), ..ReadOptions::default() };
    for text in ["Z", "X\nZ", "Z(1, 0)", "X -- Z"] {
        assert!(matches!(parse_with(text, &options), Ok(Input::Diagram(_))), "{text}");
    }
}

#[test]
fn each_fault_has_its_place_and_cause() {
    let banner = COMPLEX.lines().next().unwrap();
    for (header, text, message) in [
        (COMPLEX, "9 2 2\n2 1 1 0\n7 1 0 1", "f:5:1: row 7 does not commute with row 2, on line 4"),
        (COMPLEX, "1 2 3\n1 1 1 0\n", "f:4:8: the file is cut off: it ends after 1 of its 3 entries"),
        (COMPLEX, "1 2 1\n1 1 1", "f:4:1: expected `row column x z`, but the line has 3 words"),
        (COMPLEX, "1 2 1\n1 1 1 0\n1 2 1 0", "f:5:1: this is one entry more"),
        (COMPLEX, "1 2 2\n1 1 1 0\n1 1 1 0", "f:5:1: row 1 has an entry in column 1 already"),
        (COMPLEX, "1 2 1\n1 0 1 0", "f:4:3: the index is out of range: it counts from 1 to 2"),
        (COMPLEX, "1 2 1\n1 1 0.5 0", "f:4:5: expected an integer, found `0.5`"),
        (COMPLEX, "1 99999999999999999999 0", "f:3:3: over the limit of 1000000 qudits"),
        (COMPLEX, "", "f:2:15: the file ends before the line with the matrix's size"),
        (INTEGER, "1 2 1\n1 1 1", "f:1:34: this matrix does not say which columns are X and which Z"),
        (banner, "\n% Field: GF(2)\n1 1 0", "f:2:13: the dimension must be an odd prime, and 2 is even"),
        (banner, "\n% Field: GF(9)\n1 1 0", "f:2:13: the dimension must be an odd prime, and 9 is not"),
        (banner, "\n% Field: GF(3^2)\n1 1 0", "f:2:13: the dimension must be an odd prime, and `3^2` is not"),
        (banner, "\n1 1 0", "f:1:1: the code does not say what its field is"),
        ("", "%%MatrixMarket matrix coordinate complex symmetric", "f:1:42: expected `general`"),
        (PAULIS, "X(1) I\nI I\nZ(1) I", "f:4:1: row 3 does not commute with row 1, on line 2"),
        (PAULIS, "X(1) I\nX(1)", "f:3:1: this row has 1 qudit, but the first has 2"),
        (PAULIS, "X(1) I\nI Z(", "f:3:3: expected a Pauli, found `Z(`"),
        (PAULIS, "X(1) X(1)*Y(1)", "f:2:6: expected a Pauli"),
        ("", "X(1) Z(1)", "f:1:1: the code does not say what its field is"),
    ] {
        assert_refused(&format!("{header}{text}"), message);
    }
}
