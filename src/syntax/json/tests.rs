use super::*;
use crate::limits::Limits;
use crate::syntax::{Source, read_diagram};

fn parse(text: &str) -> Result<Diagram, String> {
    read(&Source::new("f", text.to_owned()), None, &Limits::default(), None).map_err(|errors| errors.to_string())
}

fn with(members: &str) -> Result<Diagram, String> {
    parse(&format!("{{\"format\": \"zxp-diagram\", \"version\": 1, \"prime\": 5,\n{members}}}"))
}

#[test]
fn writing_then_reading_changes_nothing() {
    for line in include_str!("../../../tests/data/canonical.jsonl").lines().chain([
        r#"{"diagram": "prime 3; outputs é; é -- ground; star; scalar -i * omega * p^-4"}"#,
        r#"{"diagram": "prime 3; mixed; scalar 0"}"#,
    ]) {
        let case: Value = serde_json::from_str(line).unwrap();
        let source = Source::new("case", case["diagram"].as_str().unwrap().to_owned());
        let diagram = read_diagram(&source, None, &Limits::default()).unwrap();
        let mut written = Vec::new();
        write(&diagram, &mut written).unwrap();
        assert_eq!(serde_json::from_slice::<Value>(&written).unwrap(), to_value(&diagram));
        assert_eq!(parse(str::from_utf8(&written).unwrap()).unwrap().to_string(), diagram.to_string());
    }
}

#[test]
fn labels_are_integers_of_any_length() {
    let diagram = with(
        r#""vertices": [{"name": "u", "kind": "X", "phase": [-1, 100000000000000000000000000000002]}],
           "edges": [{"ends": ["u", "u"], "kind": "H", "weight": 7.0}], "scalar": {"i": -2, "sqrt_p": -1}"#,
    );
    assert_eq!(diagram.unwrap().to_string(), "prime 5\nu: X(4, 2)\nu -H(2)- u\nscalar -sqrt(p)^-1\n");
}

#[test]
fn each_fault_has_its_place_and_cause() {
    for (members, message) in [
        (r#""inputs": ["a"]"#, "f:2:12: the boundary `a` has no edge"),
        (r#""inputs": ["a", "a"]"#, "f:2:17: `a` is declared twice"),
        (r#""inputs": ["a b"]"#, "f:2:12: a name is letters, digits and `_`"),
        (r#""inputs": "a""#, "f:2:11: expected a list"),
        (r#""edges": [{"ends": ["a", "b"]}]"#, "f:2:21: `a` is not declared"),
        (r#""edges": [{"ends": ["a"]}]"#, "f:2:20: expected a list of two names"),
        (r#""edges": [{"ends": ["a", "b"], "weight": 2}]"#, "f:2:42: only an edge of kind `H` has a weight"),
        (r#""vertices": [{"name": "g", "kind": "ground"}]"#, "f:2:23: a `ground` has exactly one leg"),
        (r#""vertices": [{"name": "g", "kind": "Y"}]"#, "f:2:36: a vertex's kind is"),
        (r#""vertices": [{"name": "g"}]"#, "f:2:14: this object needs the key `kind`"),
        (r#""vertices": [{"name": "g", "kind": "Z", "phase": [0.5, 0]}]"#, "f:2:51: expected an integer"),
        (r#""vertexes": []"#, "f:2:1: this key is not known here"),
        (r#""prime": 5"#, "f:2:1: the key `prime` is given twice"),
        (r#""scalar": {"i": 1}"#, "f:2:17: `i` is a scalar only when p is 3 mod 4"),
        (r#""scalar": {"sqrt_p": 9223372036854775807}"#, "f:2:22: the power of sqrt(p)"),
        (r#""edges": [1 2]"#, "f:2:13: this is not valid JSON: expected `,` or `]`"),
    ] {
        let error = with(members).unwrap_err();
        assert!(error.starts_with(message), "{members}: {error}");
    }
    let newer = parse(r#"{"colours": 3, "format": "zxp-diagram", "version": 2}"#).unwrap_err();
    assert!(newer.starts_with("f:1:52: this is version 2 of the JSON form, from a newer zxp"), "{newer}");
    assert!(parse("{}").unwrap_err().contains("this JSON is not a diagram"));
    assert!(parse(&"[".repeat(1_000_000)).unwrap_err().contains("the file ends inside a list"));
}
