//! The update of rank zero: a rule that keeps a family of grounded spiders as it is, and changes only their edges to
//! its fixed vertices.

use super::shape::spoke;
use crate::diagram::{EdgeKind, VertexKind};
use crate::rewrite::host::{Host, Sorts};
use crate::rewrite::matcher::Match;
use crate::rewrite::plan::{GroundedFamily, Plan};
use crate::rewrite::pushout::Pushout;
use crate::rule::{Label, NodeId, Pattern, Scope};

#[derive(Clone, Debug)]
pub(in crate::rewrite) struct Spokes {
    family: GroundedFamily,
    /// Whether the members lose their edges to the root.
    removes: bool,
    /// The new vertices that get those same edges.
    copies: Vec<NodeId>,
    /// The rule without its family.
    pub fixed_part: Pushout,
}

impl Spokes {
    pub fn recognise(plan: &Plan, written: &Pattern) -> Option<Spokes> {
        let (family, matched) = (plan.grounded_family?, &plan.pattern);
        let is_fixed = |node: NodeId| plan.symbols.nodes[node.0].scope == Scope::Once;
        let members = |side: &Pattern| side.vertices.iter().filter(|vertex| !is_fixed(vertex.node)).count();
        let keeps_members = members(written) == members(matched)
            && written.vertices.iter().all(|vertex| is_fixed(vertex.node) || matched.vertices.contains(vertex))
            && written.scalars.iter().all(|(scope, _)| *scope == Scope::Once)
            && written.rests.iter().all(|rest| matched.rests.contains(rest));
        let (mut removes, mut copies) = (true, Vec::new());
        // A ground has one leg, so an edge that is no spoke and stands on both sides is the one to it.
        for edge in written.edges.iter().filter(|edge| edge.scope != Scope::Once) {
            match (spoke(edge, family.member), matched.edges.contains(edge)) {
                (None, true) => {}
                (Some(_), true) if removes => removes = false,
                (Some((node, Label::Var(var, _))), false)
                    if is_fixed(node)
                        && plan.nodes[node.0].is_none()
                        && *var == family.vars[0]
                        && !copies.contains(&node) =>
                {
                    copies.push(node);
                }
                _ => return None,
            }
        }
        let mut fixed_part = written.clone();
        fixed_part.vertices.retain(|vertex| is_fixed(vertex.node));
        fixed_part.edges.retain(|edge| edge.scope == Scope::Once);
        keeps_members.then(|| Spokes {
            family,
            removes,
            copies,
            fixed_part: Pushout::new(plan, &fixed_part).keeping_families(),
        })
    }

    pub fn remove(&self, host: &mut Host, found: &Match) {
        if self.removes {
            host.remove_phase_edges(found.node(self.family.root, 0), &found.grounded_members);
        }
    }

    /// A new vertex has no edge to merge with.
    pub fn add(&self, host: &mut Host, found: &Match) {
        for &node in &self.copies {
            host.reserve_legs(found.node(node, 0), found.grounded_members.len());
            for &(member, weight) in &found.grounded_members {
                host.add_edge(found.node(node, 0), member, EdgeKind::H(weight));
            }
            host.scale_by_root_p(found.grounded_members.len() as i64);
        }
    }

    /// Gives the match its members, for a proof. They are as they were before the step.
    pub fn spell_out(&self, host: &Host, found: &mut Match) {
        for copy in 0..found.grounded_members.len() {
            let (member, weight) = found.grounded_members[copy];
            let ground = host.sparse_legs(member).map(|leg| leg.to).find(|&to| host.is_among(to, Sorts::GROUND));
            if let (Some(VertexKind::Z(phase)), Some(ground)) = (host.kind(member), ground) {
                found.set_node(self.family.member, copy, member);
                found.set_node(self.family.ground, copy, ground);
                self.family
                    .vars
                    .into_iter()
                    .zip([weight, phase.a, phase.b])
                    .for_each(|(var, x)| found.bind(var, copy, x));
            }
        }
    }
}
