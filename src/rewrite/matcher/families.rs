//! Matching the members of a family, and their pairs.

use super::{Goal, Matcher, Next};
use crate::diagram::{EdgeKind, VertexId, VertexKind};
use crate::rewrite::plan::Op;
use crate::rule::{FamilyId, NodeId, Scope, Turn};

impl<'a> Matcher<'a> {
    fn part(&mut self, ops: &'a [Op], turn: Turn) -> bool {
        self.run(Next { ops, turn, goal: Goal::Part(self.waiting.len()) })
    }

    #[inline(never)]
    pub(super) fn turns(&mut self, scope: Scope, ops: &'a [Op], next: Next<'a>) -> bool {
        self.attempt(|this| scope.turns(&this.found.counts).all(|turn| this.part(ops, turn)) && this.run(next))
    }

    #[inline(never)]
    pub(super) fn members(&mut self, family: FamilyId, entries: &'a [(NodeId, Vec<Op>)], next: Next<'a>) -> bool {
        let found = self.attempt(|this| {
            if this.wholesale && this.all_legs_lead_to_members(entries) {
                this.found.wholesale = true;
                return this.run(next);
            }
            let mut count = 0;
            for (root, ops) in entries {
                for half in this.host.half_edges(this.found.node(*root, 0)) {
                    if this.found.claim_on(half).is_none() {
                        this.entry = Some(half);
                        count += usize::from(this.part(ops, Turn { first: count, second: 0, number: count }));
                    }
                }
            }
            this.found.set_count(family, Some(count));
            this.run(next)
        });
        if !found {
            self.found.set_count(family, None);
        }
        found
    }

    /// Whether every leg that is left is a root's H-edge to a green spider outside the match. For a rule
    /// of the low-rank shape, each of those is a member.
    fn all_legs_lead_to_members(&self, entries: &[(NodeId, Vec<Op>)]) -> bool {
        let (host, found) = (self.host, &*self.found);
        let roots = || entries.iter().map(|(root, _)| found.node(*root, 0));
        let leads_to_member = |kind, to| {
            matches!(kind, EdgeKind::H(weight) if !weight.is_zero())
                && host.kind(to).is_some_and(VertexKind::is_green)
                && !found.is_declared(to)
        };
        let fixed = || self.closed_vertices().map(|(_, vertex)| vertex);
        fixed().all(|vertex: VertexId| {
            if !roots().any(|root| root == vertex) {
                return host.half_edges(vertex).all(|half| found.claim_on(half).is_some());
            }
            let among_fixed = fixed().filter(|&other| other > vertex).flat_map(|other| host.between(vertex, other));
            (host.sparse_half_edges(vertex).chain(among_fixed))
                .all(|half| found.claim_on(half).is_some() || leads_to_member(half.leg.kind, half.leg.to))
        })
    }
}
