//! Reads a family off its roots' legs. Nothing here is trusted: the completed step is checked like any other.

use super::{Fault, Graph, Values, ensure};
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, Leg, VertexId, VertexKind};
use crate::limits::Limits;
use crate::proof::Application;
use crate::rule::{FamilyId, Label, Link, NodeId, NodeKind, PatternEdge, Scope, Terminal, VarId};

/// Completes each family whose size the application leaves out.
pub(super) fn fill_in(graph: &Graph, application: &mut Application, limits: &Limits) -> Result<(), Fault> {
    while let Some(family) = application.counts.iter().position(Option::is_none) {
        read_family(graph, application, FamilyId(family), limits)?;
    }
    Ok(())
}

/// An edge of the pattern from a root to the family's member, and the legs of that root which are left for members.
struct Spoke<'a> {
    link: &'a Link,
    legs: Vec<Leg>,
}

/// Where a member's variable stands alone.
enum Place<'a> {
    Linear,
    Quadratic,
    Weight(&'a [Leg]),
}

fn read_family(graph: &Graph, application: &mut Application, family: FamilyId, limits: &Limits) -> Result<(), Fault> {
    let rule = application.rule.clone();
    let (symbols, matched, scope) = (&rule.symbols, rule.sides(application.direction).0, Scope::Each(family));
    let unreadable = || {
        let index = &symbols.families[family.0];
        Fault::Wrong(format!(
            "the family `{index}` cannot be read off its roots, so the step must give `count({index})`"
        ))
    };
    let member = matched.vertices.iter().find(|vertex| symbols.nodes[vertex.node.0].scope == scope);
    let member = member.ok_or_else(unreadable)?;
    ensure!(application.nodes[member.node.0].is_empty(), "{}", unreadable());

    let mut spokes = Vec::new();
    for edge in &matched.edges {
        if let Some(root) = root_of(edge, member.node).filter(|root| symbols.nodes[root.0].scope == Scope::Once) {
            spokes.push(Spoke { link: &edge.link, legs: free_legs(graph, application, root, limits)? });
        }
    }
    let mut members: Vec<VertexId> = spokes.iter().flat_map(|spoke| &spoke.legs).map(|leg| leg.to).collect();
    members.sort_unstable();
    members.dedup();

    for (var, _) in symbols.vars.iter().enumerate().filter(|(_, symbol)| symbol.scope == scope) {
        let place = place_of(VarId(var), &member.kind, &spokes).ok_or_else(unreadable)?;
        application.values[var] = members.iter().map(|&member| read_value(graph, member, &place)).collect();
    }
    application.counts[family.0] = Some(members.len());
    application.nodes[member.node.0] = members.into();
    Ok(())
}

/// The node at the other end of an edge from the member.
fn root_of(edge: &PatternEdge, member: NodeId) -> Option<NodeId> {
    match edge.ends {
        [Terminal::Node(root, _), Terminal::Node(other, _)] | [Terminal::Node(other, _), Terminal::Node(root, _)]
            if other == member =>
        {
            Some(root)
        }
        _ => None,
    }
}

/// A root's legs to undeclared vertices, in order, without those of its open ends and listed rests.
fn free_legs(graph: &Graph, application: &Application, root: NodeId, limits: &Limits) -> Result<Vec<Leg>, Fault> {
    let matched = application.rule.sides(application.direction).0;
    let values = Values { prime: graph.prime(), application };
    let counts: Vec<usize> = application.counts.iter().map(|count| count.unwrap_or(0)).collect();
    let mut taken = Vec::new();
    for edge in &matched.edges {
        if let [Terminal::Node(node, _), Terminal::End(end, _)] = edge.ends
            && node == root
        {
            for (turn, &to) in edge.scope.turns(&counts).zip(&application.ends[end.0]) {
                taken.push(Leg { to, kind: edge.link.eval(&values, turn, limits)?.kind });
            }
        }
    }
    for rest in matched.rests.iter().filter(|rest| rest.node == root) {
        taken.extend(application.splits.iter().filter(|split| split.rest == rest.rest).flat_map(|split| &split.legs));
    }
    taken.sort_unstable();
    let mut taken = taken.into_iter().peekable();
    let mut declared: Vec<VertexId> = application.nodes.iter().flatten().copied().collect();
    declared.sort_unstable();
    let mut legs = application.nodes[root.0].first().map_or_else(Vec::new, |&root| graph.legs(root));
    legs.retain(|leg| taken.next_if_eq(leg).is_none() && declared.binary_search(&leg.to).is_err());
    Ok(legs)
}

fn place_of<'a>(var: VarId, kind: &NodeKind, spokes: &'a [Spoke<'_>]) -> Option<Place<'a>> {
    let alone = |label: &Label| matches!(label, Label::Var(other, _) if *other == var);
    match kind {
        NodeKind::Z(a, _) | NodeKind::X(a, _) if alone(a) => Some(Place::Linear),
        NodeKind::Z(_, b) | NodeKind::X(_, b) if alone(b) => Some(Place::Quadratic),
        _ => spokes
            .iter()
            .find(|spoke| matches!(spoke.link, Link::Phase(w) | Link::E(w) | Link::H(w) if alone(w)))
            .map(|spoke| Place::Weight(&spoke.legs)),
    }
}

/// A member of the wrong kind, or with no such edge, reads as 0.
fn read_value(graph: &Graph, member: VertexId, place: &Place<'_>) -> Zp {
    match (place, graph.kind(member)) {
        (Place::Linear, Some(VertexKind::Z(phase) | VertexKind::X(phase))) => phase.a,
        (Place::Quadratic, Some(VertexKind::Z(phase) | VertexKind::X(phase))) => phase.b,
        (Place::Weight(legs), _) => match legs[..legs.partition_point(|leg| leg.to <= member)].last() {
            Some(&Leg { to, kind: EdgeKind::H(weight) }) if to == member => weight,
            _ => Zp::ZERO,
        },
        _ => Zp::ZERO,
    }
}
