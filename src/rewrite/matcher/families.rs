//! Matching the members of a family, and their pairs.

use super::{Goal, Matcher, Next};
use crate::diagram::{EdgeKind, VertexId, VertexKind};
use crate::rewrite::plan::{GroundedFamily, Op};
use crate::rule::{FamilyId, NodeId, Scope, Turn};

/// How listing a family's members without a search went.
enum Listing {
    Done,
    Dangling,
    /// Some leg could be matched in several ways.
    NeedsSearch,
}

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
            if let (true, Some(grounded)) = (this.wholesale, this.plan.grounded_family) {
                match this.list_grounded_members(grounded) {
                    Listing::Done => return this.run(next),
                    Listing::Dangling => return false,
                    Listing::NeedsSearch => {}
                }
            } else if this.wholesale && this.all_legs_lead_to_members(entries) {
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

    /// Makes a member of each of the root's grounded neighbours, and claims no leg for them.
    fn list_grounded_members(&mut self, family: GroundedFamily) -> Listing {
        let (host, root) = (self.host, self.found.node(family.root, 0));
        let is_whole = |vertex| host.half_edges(vertex).all(|half| self.found.claim_on(half).is_some());
        if !self.closed_vertices().all(|(_, vertex)| vertex == root || is_whole(vertex)) {
            return Listing::Dangling;
        }
        if host.has_parallel_legs(root) {
            return Listing::NeedsSearch;
        }
        let mut members = std::mem::take(&mut self.found.grounded_members);
        members.clear();
        host.for_each_leg(root, |leg| {
            if let EdgeKind::H(weight) = leg.kind
                && host.is_classical(leg.to)
                && !self.found.is_declared(leg.to)
            {
                members.push((leg.to, weight));
            }
        });
        if members.iter().any(|(_, weight)| weight.is_zero()) {
            return Listing::NeedsSearch;
        }
        let claimed = || {
            let ends = self.found.claims.iter().flat_map(|claim| [claim.half.vertex, claim.half.leg.to]);
            ends.filter(|&end| end == root).count()
        };
        if self.plan.is_closed(family.root) && members.len() + claimed() < host.degree(root) {
            return Listing::Dangling;
        }
        self.found.set_count(GroundedFamily::FAMILY, Some(members.len()));
        (self.found.wholesale, self.found.grounded_members) = (true, members);
        Listing::Done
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
