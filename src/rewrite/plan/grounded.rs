//! Recognising a family of grounded neighbours, whose members can be listed without a search.
//!
//! The shape is `for i { root -E(w[i])- n[i]: Z(c[i], d[i]) -- e[i]: ground; n[i] -- rest[i]... }`, as the only family
//! of a side with no open ends.

use super::{Plan, SymbolId};
use crate::rewrite::low_rank::spoke;
use crate::rule::{FamilyId, Index, Label, Link, NodeId, NodeKind, Scope, Terminal, VarId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct GroundedFamily {
    pub root: NodeId,
    pub member: NodeId,
    pub ground: NodeId,
    /// The weight of a member's edge to the root, then its two labels.
    pub vars: [VarId; 3],
}

impl GroundedFamily {
    pub const FAMILY: FamilyId = FamilyId(0);

    pub(super) fn recognise(plan: &Plan) -> Option<GroundedFamily> {
        let (symbols, pattern) = (&plan.symbols, &plan.pattern);
        let is_repeated = |scope: Scope| scope != Scope::Once;
        let mut vertices: Vec<_> =
            pattern.vertices.iter().filter(|v| is_repeated(symbols.nodes[v.node.0].scope)).collect();
        vertices.sort_by_key(|vertex| vertex.kind == NodeKind::Ground);
        let mut edges: Vec<_> = pattern.edges.iter().filter(|edge| is_repeated(edge.scope)).collect();
        edges.sort_by_key(|edge| edge.link == Link::Plain);
        let ([member, ground], [to_root, to_ground]) = (&vertices[..], &edges[..]) else { return None };
        let (NodeKind::Z(a, b), NodeKind::Ground) = (&member.kind, &ground.kind) else { return None };
        let (member, ground) = (member.node, ground.node);
        let (root, weight) = spoke(to_root, member)?;
        let own = |label: &Label| if let Label::Var(var, Index::First) = label { Some(*var) } else { None };
        let vars = [own(weight)?, own(a)?, own(b)?];
        let mut member_vars = (0..symbols.vars.len()).filter(|&var| is_repeated(symbols.vars[var].scope)).map(VarId);
        let suits = symbols.families.len() == 1
            && symbols.ends.is_empty()
            && pattern.scalars.iter().all(|(scope, _)| !is_repeated(*scope))
            && !plan.is_counted(Self::FAMILY)
            && !plan.given.iter().any(|symbol| matches!(symbol, SymbolId::Rest(_)))
            && to_ground.link == Link::Plain
            && [member, ground].iter().all(|&node| to_ground.ends.contains(&Terminal::Node(node, Index::First)))
            && pattern.rests.iter().filter(|rest| rest.node == member).count() == 1
            && member_vars.clone().count() == vars.len()
            && member_vars.all(|var| vars.contains(&var));
        suits.then_some(GroundedFamily { root, member, ground, vars })
    }
}
