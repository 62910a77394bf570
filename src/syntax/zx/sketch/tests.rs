use serde_json::json;

use super::edit::EditError;
use super::*;
use crate::limits::Limits;
use crate::syntax::{Source, read_diagram};

const TEXT: &str =
    "# A gate\nprime 5; inputs a; outputs b\n\na -- s: Z(1,2) -M(2)-> X -- b   # the wire\ns -- s; s -H- s\n";

fn edited(text: &str, edits: serde_json::Value) -> String {
    let mut sketch = Sketch::new(text);
    sketch.edit(serde_json::from_value(edits).unwrap()).unwrap();
    sketch.to_string()
}

#[test]
fn a_sketch_has_the_vertices_and_edges_that_the_reader_finds() {
    let examples =
        [include_str!("../../../../examples/teleportation.zx"), TEXT, "prime 3; v7: Z <-M(2)- X -H- wire -- v7"];
    for text in examples {
        let diagram = read_diagram(&Source::new("t", text), None, &Limits::default()).unwrap();
        let sketch = Sketch::new(text);
        let skeleton = sketch.skeleton();
        let names: Vec<_> = diagram.vertices().map(|(vertex, _)| diagram.name(vertex).to_string()).collect();
        assert_eq!(skeleton.vertices.keys().copied().collect::<Vec<_>>(), names);
        let sorted = |mut pairs: Vec<[usize; 2]>| {
            pairs.iter_mut().for_each(|pair| pair.sort_unstable());
            pairs.sort_unstable();
            pairs
        };
        let read = diagram.edges().iter().map(|edge| edge.ends.map(|end| end.index())).collect();
        assert_eq!(sorted(skeleton.edges.iter().map(|edge| edge.0).collect()), sorted(read));
        assert_eq!(sketch.to_string().trim_end(), text.trim_end());
    }
}

#[test]
fn an_edit_rewrites_only_its_own_statements() {
    let loops = json!([{ "edit": "delete", "vertices": [], "edges": [{ "ends": ["s", "s"], "nth": 0 }] }]);
    assert_eq!(edited(TEXT, loops), TEXT.replace("s -- s; ", ""));
    let spider = json!([{ "edit": "delete", "vertices": ["s", "a"], "edges": [] }]);
    assert_eq!(edited(TEXT, spider), "# A gate\nprime 5; outputs b\n\nwire -H(-1)- X -- b   # the wire\n");
    let flip = json!([{ "edit": "rebond", "edge": { "ends": ["b", "v0"], "nth": 0 }, "bond": { "kind": "Multiplier", "label": "w" } }]);
    assert!(edited(TEXT, flip).contains("a -- s: Z(1, 2) -M(2)-> X <-M(w)- b   # the wire"));
}

#[test]
fn places_follow_unnamed_vertices_whose_names_change() {
    let text = "prime 3\nZ -- X -- Z\n# places: v0 0 0, v1 50 0, v2 90 -10\n";
    let joined = edited(text, json!([{ "edit": "connect", "ends": ["v1", "v1"], "bond": { "kind": "Plain" } }]));
    assert_eq!(joined, "prime 3\nZ -- v1: X -- Z\nv1 -- v1\n\n# places: v2 0 0, v1 50 0, v3 90 -10\n");
    let pasted = Sketch::new(&joined).excerpt(&["v1".to_owned(), "v3".to_owned()]);
    let both = edited(&joined, json!([{ "edit": "paste", "text": pasted, "shift": [0, 40] }]));
    assert!(both.contains("x1: X -- Z\nx1 -- x1\n") && both.ends_with("x1 50 40, v4 90 30\n"), "{both}");
}

#[test]
fn an_edit_cannot_write_other_statements() {
    let mut sketch = Sketch::new(TEXT);
    let body = Body::Z { a: "1, 1); star; Z(1".to_owned(), b: "0".to_owned() };
    assert!(matches!(sketch.edit(vec![Edit::Relabel { vertex: "s".into(), body }]), Err(EditError::Malformed(_))));
    assert!(matches!(
        sketch.edit(vec![Edit::Rename { vertex: "s".into(), name: "a".into() }]),
        Err(EditError::Taken(_))
    ));
    assert_eq!(sketch.to_string(), TEXT);
}
