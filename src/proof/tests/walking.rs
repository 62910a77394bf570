use super::*;
use crate::diagram::{Edge, VertexId};
use crate::proof::{Basis, CheckedProof, Cursor};

pub(super) fn read(text: &str) -> CheckedProof {
    CheckedProof::read("t.proof", text.as_bytes(), &ReplayOptions::default()).unwrap()
}

fn edges(cursor: &Cursor<'_>) -> Vec<Edge> {
    let ids = cursor.vertices();
    let with_ids = |edge: &Edge| Edge { ends: edge.ends.map(|end| ids[end.index()]), kind: edge.kind };
    cursor.diagram().edges().iter().map(with_ids).collect()
}

/// Checks that each change is the difference between the diagrams around it, and that all mean the same.
pub(super) fn assert_walks(proof: &CheckedProof) {
    for chain in proof.chains() {
        let mut cursor = chain.cursor();
        let meaning = Meaning::of(chain.first());
        let (mut tracked, mut vertices) = (edges(&cursor), cursor.vertices());
        while let Some(change) = cursor.advance() {
            for edge in &change.removed_edges {
                tracked.remove(tracked.iter().position(|other| other == edge).unwrap());
            }
            tracked.extend(&change.added_edges);
            tracked.sort();
            vertices.retain(|vertex| change.removed.iter().all(|removed| removed.0 != *vertex));
            vertices.extend(change.created.iter().map(|created| created.0));
            vertices.sort();
            assert_eq!((&tracked, &vertices), (&edges(&cursor), &cursor.vertices()));
            assert_eq!((tracked.len(), vertices.len()), (cursor.edge_count(), cursor.vertex_count()));
            assert!(Meaning::of(&cursor.diagram()) == meaning);
        }
        assert!(cursor.diagram().isomorphism(chain.last()).is_some());
    }
}

#[test]
fn a_cursor_says_what_each_step_does() {
    let proof = read(&varied());
    assert_walks(&proof);
    let chain = &proof.chains()[0];
    let tree: Vec<_> =
        chain.groups().iter().map(|group| (&*group.strategy, group.steps.clone(), group.parent)).collect();
    assert_eq!(tree, [("outer", 0..2, None), ("inner", 0..1, Some(0))]);

    let change = chain.cursor().advance().unwrap();
    let names = |ids: &[VertexId]| ids.iter().map(|&id| chain.name(id).to_string()).collect::<Vec<_>>().join(" ");
    assert_eq!((names(&change.matched), names(&change.written)), ("v m n".to_owned(), "m n".to_owned()));
    assert_eq!((change.relabelled.len(), change.factor.unwrap()), (2, chain.last().scalar()));
    let application = chain.cursor().step().unwrap().application.as_ref().unwrap();
    assert_eq!(proof.use_of(application).basis, Basis::Lemma);
    let weights = application.named_values().into_iter().find(|(name, _)| *name == "w").unwrap().1;
    assert_eq!(weights.iter().map(|weight| weight.value()).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn a_cursor_seeks_both_ways() {
    let steps: Vec<String> = (0..200).map(|new| format!("~minus_one _1=v{new}")).collect();
    let stars: Vec<String> = (0..200).map(|new| format!("v{new}: star")).collect();
    let proof = read(&chain(3, "empty", &steps.join("\n"), &stars.join("\n")));
    let mut cursor = proof.chains()[0].cursor();
    for position in [150, 3, 64, 63, 200, 129, 130, 0, 999] {
        cursor.seek(position);
        assert_eq!(cursor.vertex_count(), position.min(200));
    }
}
