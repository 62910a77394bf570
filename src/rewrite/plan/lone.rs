//! A pattern such as `{ v: Z(_, 0) }`, which is a test of one vertex and needs no search.

use super::Plan;
use crate::diagram::{VertexId, VertexKind};
use crate::rewrite::host::{Host, Sorts};
use crate::rule::{Label, NodeKind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct LoneVertex {
    pub sorts: Sorts,
    /// Which of its labels must be 0.
    zero: [bool; 2],
}

impl LoneVertex {
    pub fn recognise(plan: &Plan) -> Option<LoneVertex> {
        let ([vertex], [], [symbol]) = (&plan.pattern.vertices[..], &plan.pattern.edges[..], &plan.symbols.nodes[..])
        else {
            return None;
        };
        let is_zero = |label: &Label| match label {
            Label::Number(0) => Some(true),
            Label::Var(var, _) if plan.symbols.vars[var.0].anonymous => Some(false),
            _ => None,
        };
        let zero = match &vertex.kind {
            NodeKind::Z(a, b) | NodeKind::X(a, b) => [is_zero(a)?, is_zero(b)?],
            _ => [false; 2],
        };
        let sorts = plan.nodes[vertex.node.0].as_ref()?.outline.sorts;
        (!symbol.anonymous).then_some(LoneVertex { sorts, zero })
    }

    #[inline]
    pub fn fits(self, host: &Host, vertex: VertexId) -> bool {
        host.is_among(vertex, self.sorts)
            && (self.zero == [false; 2]
                || matches!(host.kind(vertex), Some(VertexKind::Z(phase) | VertexKind::X(phase))
                    if (!self.zero[0] || phase.a.is_zero()) && (!self.zero[1] || phase.b.is_zero())))
    }
}
