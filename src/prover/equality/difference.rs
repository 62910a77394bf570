//! Saying where two normal forms differ.

use std::collections::BTreeMap;
use std::fmt;

use crate::algebra::Scalar;
use crate::diagram::{Diagram, EdgeKind, VertexId, VertexKind};

/// The first place where the normal forms of two diagrams differ. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference(String);

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Difference {
    pub(super) fn by_factor(factor: Scalar) -> Difference {
        Difference(format!("only in the scalar: the first is {factor} times the second"))
    }

    /// The forms are renumbered, so the spider of boundary k is vertex k after the boundaries.
    /// `original` gives the boundaries their names.
    pub(super) fn between(original: &Diagram, forms: [&Diagram; 2]) -> Difference {
        let zero = forms.map(|form| form.scalar().is_zero());
        if zero[0] != zero[1] {
            let [which, other] = if zero[0] { ["first", "second"] } else { ["second", "first"] };
            return Difference(format!("the {which} is zero and the {other} is not"));
        }
        let boundaries: Vec<VertexId> = original.boundaries().collect();
        let spider =
            |vertex: VertexId| match vertex.index().checked_sub(boundaries.len()).and_then(|k| boundaries.get(k)) {
                Some(&boundary) => format!("the spider at `{}`", original.name(boundary)),
                None => "a grounded spider".to_owned(),
            };
        let edges =
            forms.map(|form| form.edges().iter().map(|edge| (edge.ends, edge.kind)).collect::<BTreeMap<_, _>>());
        let edge =
            edges.iter().flat_map(BTreeMap::keys).filter(|ends| edges[0].get(*ends) != edges[1].get(*ends)).min();
        let vertex = forms[0].vertices().zip(forms[1].vertices()).find(|(a, b)| a != b);
        let grounds = forms.map(|form| form.vertices().filter(|vertex| vertex.1 == VertexKind::Ground).count());
        let (subject, [first, second]) = match (edge, vertex) {
            _ if grounds[0] != grounds[1] => ("the number of grounds".to_owned(), grounds.map(|n| n.to_string())),
            (Some(ends), _) if ends[0].index() < boundaries.len() => {
                let marked = |edges: &BTreeMap<_, _>| edges.get(ends).is_some_and(|&kind| kind != EdgeKind::Plain);
                (spider(ends[1]), edges.each_ref().map(|e| if marked(e) { "marked" } else { "unmarked" }.to_owned()))
            }
            (Some(ends), _) => {
                let weight = |edges: &BTreeMap<_, _>| match edges.get(ends) {
                    Some(EdgeKind::H(weight)) => format!("H({weight})"),
                    Some(EdgeKind::Plain) => "plain".to_owned(),
                    None => "absent".to_owned(),
                };
                (format!("the edge from {} to {}", spider(ends[0]), spider(ends[1])), edges.each_ref().map(weight))
            }
            (None, Some(((vertex, VertexKind::Z(a)), (_, VertexKind::Z(b))))) => {
                (spider(vertex), [a, b].map(|phase| format!("Z({}, {})", phase.a, phase.b)))
            }
            _ => return Difference("the normal forms are not the same graph".to_owned()),
        };
        Difference(format!("in normal form, {subject} is {first} in the first and {second} in the second"))
    }
}
