//! Compares diagrams under a vertex map that is given.

use hashbrown::HashMap;

use super::{Fault, Graph, ensure, spell};
use crate::algebra::Scalar;
use crate::diagram::{Diagram, EdgeKind, Leg, Name, VertexId};
use crate::proof::Meeting;

/// Whether the steps have reached the stated last diagram, whose vertices have the given ids in the chain.
pub(super) fn check_last(graph: &Graph, last: &Diagram, ids: &[VertexId]) -> Result<(), Fault> {
    check_same(last, ids, graph)
        .map_err(|fault| Fault::Wrong(format!("the steps do not reach the last diagram: {fault}")))?;
    let (reached, stated) = (graph.scalar(), last.scalar());
    ensure!(reached == stated, "the steps reach the scalar {reached}, but the last diagram has {stated}");
    Ok(())
}

/// Whether the left diagram is the right one, under the map, times the factor.
pub(super) fn check_meeting(left: &Diagram, right: &Graph, meeting: &Meeting) -> Result<(), Fault> {
    let table = |diagram: &Diagram| -> HashMap<Name, VertexId> {
        diagram.vertices().map(|(vertex, _)| (diagram.name(vertex), vertex)).collect()
    };
    let (left_ids, right_ids) = (table(left), table(right.first()));
    let mut ids = vec![VertexId::NONE; left.vertex_count()];
    for [from, to] in &meeting.pairs {
        let (Some(from_id), Some(&to_id)) = (left_ids.get(from), right_ids.get(to)) else {
            return Err(Fault::Wrong(format!("the map's pair `{from} {to}` is not a vertex of each last diagram")));
        };
        let earlier = std::mem::replace(&mut ids[from_id.index()], to_id);
        ensure!(earlier == VertexId::NONE, "the map gives `{from}` twice");
    }
    check_same(left, &ids, right).map_err(|fault| Fault::Wrong(format!("the chains do not meet: {fault}")))?;
    let (factor, ours, theirs) = (meeting.factor, left.scalar(), right.scalar());
    ensure!(factor != Scalar::ZERO, "the factor of an equality cannot be 0");
    ensure!(
        ours == factor.mul(theirs, left.prime())?,
        "the chains end with the scalars {ours} and {theirs}, which do not differ by the factor {factor}"
    );
    Ok(())
}

/// Whether `ids` is an isomorphism from the diagram to the graph that keeps the boundaries in order.
fn check_same(diagram: &Diagram, ids: &[VertexId], graph: &Graph) -> Result<(), Fault> {
    for ((vertex, stated), &id) in diagram.vertices().zip(ids) {
        let name = diagram.name(vertex);
        let found = graph.kind(id).ok_or_else(|| Fault::Wrong(format!("nothing corresponds to `{name}`")))?;
        ensure!(found == stated, "`{name}` is {}, and should be {}", spell(stated), spell(found));
    }
    let mut sorted = ids.to_vec();
    sorted.sort_unstable();
    for pair in sorted.windows(2) {
        ensure!(pair[0] != pair[1], "two vertices correspond to `{}`", graph.name(pair[0]));
    }
    if let Some(&missing) = graph.ids().iter().find(|id| sorted.binary_search(id).is_err()) {
        return Err(Fault::Wrong(format!("nothing corresponds to `{}`", graph.name(missing))));
    }
    let images = |boundaries: &[VertexId]| boundaries.iter().map(|vertex| ids[vertex.index()]).collect::<Vec<_>>();
    ensure!(images(diagram.inputs()) == graph.first().inputs(), "the inputs differ");
    ensure!(images(diagram.outputs()) == graph.first().outputs(), "the outputs differ");
    for (vertex, mut stated) in diagram.legs().into_iter().enumerate() {
        stated.iter_mut().for_each(|leg| leg.to = ids[leg.to.index()]);
        stated.sort_unstable();
        let found = graph.legs(ids[vertex]);
        if let Some(Leg { to, kind }) = first_difference(&stated, &found) {
            let link = if let EdgeKind::H(weight) = kind { format!("-H({weight})-") } else { "--".to_owned() };
            let edge = format!("{} {link} {}", graph.name(ids[vertex]), graph.name(to));
            return Err(Fault::Wrong(format!("they differ in the edge `{edge}`")));
        }
    }
    Ok(())
}

/// The least leg that one of two sorted lists has more often than the other.
fn first_difference(a: &[Leg], b: &[Leg]) -> Option<Leg> {
    let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    a.get(common).into_iter().chain(b.get(common)).min().copied()
}
