use super::*;
use crate::limits::Limits;
use crate::syntax::Source;

#[test]
fn every_reference_diagram_reads_and_prints_back() {
    let files = [
        include_str!("../../../tests/data/canonical.jsonl"),
        include_str!("../../../tests/data/equations.jsonl"),
        include_str!("../../../tests/data/mixed.jsonl"),
    ];
    let read = |text: &str| read_diagram(&Source::new("t.zx", text.to_owned()), None, &Limits::default()).unwrap();
    for line in files.iter().flat_map(|file| file.lines()) {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        for text in ["diagram", "canonical", "left", "right"].iter().filter_map(|key| case[key].as_str()) {
            let printed = read(text).to_string();
            assert_eq!(read(&printed).to_string(), printed);
        }
    }
}
