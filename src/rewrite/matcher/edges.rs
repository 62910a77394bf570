//! Matching a pattern's edges with legs of the host.

use smallvec::SmallVec;

use super::{Claim, Equation, Matcher, Miss, Next, Role};
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, VertexId};
use crate::rewrite::host::HalfEdge;
use crate::rule::{Integer, Link, NodeId, PatternEdge, RestId, Terminal, Turn};

impl<'a> Matcher<'a> {
    #[inline]
    fn is_free(&self, half: HalfEdge) -> bool {
        self.found.claim_on(half).is_none()
    }

    #[inline]
    fn is_whole(&self, half: HalfEdge) -> bool {
        self.is_free(half) && self.is_free(half.opposite())
    }

    #[inline]
    fn label_fits(&mut self, link: &'a Link, kind: EdgeKind, turn: Turn) -> bool {
        match (link, kind) {
            (Link::Plain, EdgeKind::Plain) => true,
            (Link::H(label) | Link::E(label) | Link::Phase(label), EdgeKind::H(weight)) => {
                self.require(Equation::Label(label, weight), turn)
            }
            _ => false,
        }
    }

    #[inline]
    fn claim(&mut self, at: usize, half: HalfEdge, role: Role) -> bool {
        let edge = &self.plan.pattern.edges[at];
        let closed = |end: &&Terminal| matches!(end, Terminal::Node(node, _) if self.plan.is_closed(*node));
        let scaled = matches!(edge.link, Link::E(_) | Link::Phase(_));
        self.found
            .claim(Claim { half, role, scaled, stays: self.plan.stays[at] }, edge.ends.iter().filter(closed).count());
        true
    }

    #[inline(never)]
    pub(super) fn follow(&mut self, at: usize, from: usize, next: Next<'a>) -> bool {
        let (host, turn, edge) = (self.host, next.turn, &self.plan.pattern.edges[at]);
        let Terminal::Node(node, _) = edge.ends[1 - from] else { return false };
        let near = self.vertex(edge.ends[from], turn);
        let along = |this: &mut Self, half: HalfEdge| {
            let fits = matches!(edge.link, Link::Plain | Link::Bundle(_)) == (half.leg.kind == EdgeKind::Plain);
            if !fits || !this.is_free(half) {
                return false;
            }
            this.attempt(|this| match &edge.link {
                Link::Bundle(count) => {
                    this.plain_edges(near, half.leg.to).next().is_some_and(|first| first.index == half.index)
                        && this.place(node, half.leg.to, turn)
                        && this.bundle(at, count, 1, next)
                }
                link => {
                    this.label_fits(link, half.leg.kind, turn)
                        && this.place(node, half.leg.to, turn)
                        && this.claim(at, half, Role::Inner)
                        && this.run(next)
                }
            })
        };
        if let Some(entry) = self.entry.take() {
            return along(self, entry);
        }

        let found = if matches!(edge.link, Link::Plain | Link::Bundle(_)) {
            host.plain_half_edges(near).any(|half| along(self, half))
        } else if host.is_dense(near) && self.plan.may_be_dense[at] {
            host.half_edges(near).any(|half| along(self, half))
        } else {
            host.sparse_half_edges(near).any(|half| along(self, half))
        };
        found || self.follow_nothing(edge, near, node, next) || self.miss(Miss::Edge(at, near))
    }

    /// An edge that may be absent can lead to any vertex at all.
    #[inline(never)]
    fn follow_nothing(&mut self, edge: &'a PatternEdge, near: VertexId, node: NodeId, next: Next<'a>) -> bool {
        let absent = match &edge.link {
            Link::Phase(label) => Equation::Label(label, Zp::ZERO),
            Link::Bundle(count) => Equation::Integer(count, 0),
            Link::Plain | Link::H(_) | Link::E(_) => return false,
        };
        self.attempt(|this| {
            this.require(absent, next.turn)
                && this.guards_allow(false)
                && this.host.ids().any(|far| {
                    let joined = matches!(edge.link, Link::Phase(_)) && this.has_free_h_edge(near, far);
                    !joined && this.place_and_run(node, far, next)
                })
        })
    }

    fn has_free_h_edge(&self, u: VertexId, v: VertexId) -> bool {
        self.host.between(u, v).any(|half| half.leg.kind != EdgeKind::Plain && self.is_whole(half))
    }

    fn plain_edges(&self, u: VertexId, v: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        let once = move |half: &HalfEdge| u != v || half.index < half.back;
        self.host.between(u, v).filter(once).filter(|&half| half.leg.kind == EdgeKind::Plain && self.is_whole(half))
    }

    #[inline(never)]
    pub(super) fn connect(&mut self, at: usize, next: Next<'a>) -> bool {
        let (turn, edge) = (next.turn, &self.plan.pattern.edges[at]);
        let [u, v] = edge.ends.map(|end| self.vertex(end, turn));
        // A member that starts here must take the very leg that it is offered.
        let entry = self.entry.take();
        if entry.is_some_and(|half| half.leg.to != v) {
            return false;
        }
        if let Link::Bundle(count) = &edge.link {
            return self.bundle(at, count, usize::from(entry.is_some()), next) || self.miss(Miss::Edge(at, u));
        }
        let mut tried = SmallVec::<[EdgeKind; 2]>::new();
        for half in self.host.between(u, v) {
            let kind = half.leg.kind;
            if self.is_whole(half) && !tried.contains(&kind) && entry.is_none_or(|entry| entry.leg.kind == kind) {
                tried.push(kind);
                if self.attempt(|this| {
                    this.label_fits(&edge.link, kind, turn) && this.claim(at, half, Role::Inner) && this.run(next)
                }) {
                    return true;
                }
            }
        }
        let may_be_absent = entry.is_none() && tried.iter().all(|&kind| kind == EdgeKind::Plain);
        let found = match &edge.link {
            Link::Phase(label) if may_be_absent => {
                self.attempt(|this| this.require(Equation::Label(label, Zp::ZERO), turn) && this.run(next))
            }
            _ => false,
        };
        found || self.miss(Miss::Edge(at, u))
    }

    /// Takes as many parallel wires as it can, then fewer.
    fn bundle(&mut self, at: usize, count: &'a Integer, fewest: usize, next: Next<'a>) -> bool {
        let edge = &self.plan.pattern.edges[at];
        let [u, v] = edge.ends.map(|end| self.vertex(end, next.turn));
        let wires: Vec<HalfEdge> = self.plain_edges(u, v).collect();
        let spare = |end: Terminal| match end {
            Terminal::Node(node, _) if self.plan.is_closed(node) => self.plan.pattern.edges.len() * 2,
            _ => usize::MAX,
        };
        // With no rest or family to take them, only a few wires can be left over.
        let has_families = !self.found.counts.is_empty() || !self.plan.pattern.rests.is_empty();
        let left_over = if has_families { usize::MAX } else { spare(edge.ends[0]).min(spare(edge.ends[1])) };
        (wires.len().saturating_sub(left_over).max(fewest)..=wires.len()).rev().any(|taken| {
            self.attempt(|this| {
                this.require(Equation::Integer(count, taken as i64), next.turn)
                    && wires[..taken].iter().all(|&half| this.claim(at, half, Role::Inner))
                    && this.run(next)
            })
        })
    }

    #[inline(never)]
    pub(super) fn open_end(&mut self, at: usize, given: bool, next: Next<'a>) -> bool {
        let (host, turn, edge) = (self.host, next.turn, &self.plan.pattern.edges[at]);
        let Terminal::End(end, index) = edge.ends[1] else { return false };
        let (near, copy, takes_label) = (self.vertex(edge.ends[0], turn), index.at(turn), edge.link != Link::Plain);
        let take = |this: &mut Self, half: HalfEdge| {
            let label_is_taken =
                |claim: usize| matches!(this.found.claims[claim].role, Role::End { takes_label: true, .. });
            if !this.is_free(half) || takes_label && this.found.claim_on(half.opposite()).is_some_and(label_is_taken) {
                return false;
            }
            this.found.set_end(end, copy, half.leg.to);
            this.attempt(|this| {
                (!takes_label || this.label_fits(&edge.link, half.leg.kind, turn))
                    && this.claim(at, half, Role::End { end, copy, takes_label })
                    && this.run(next)
            })
        };
        let found = match (self.entry.take(), given.then(|| self.found.end(end, copy))) {
            (Some(entry), _) => return take(self, entry),
            (None, Some(far)) => host.kind(far).is_some() && host.between(near, far).any(|half| take(self, half)),
            (None, None) => host.half_edges(near).any(|half| take(self, half)),
        };
        found || self.miss(Miss::Edge(at, near))
    }

    #[inline(never)]
    pub(super) fn bare(&mut self, at: usize, given: [bool; 2], anchored: bool, next: Next<'a>) -> bool {
        let (host, turn, edge) = (self.host, next.turn, &self.plan.pattern.edges[at]);
        let [Terminal::End(x, x_index), Terminal::End(y, y_index)] = edge.ends else { return false };
        let ends = [(x, x_index.at(turn)), (y, y_index.at(turn))];
        let take = |this: &mut Self, half: HalfEdge, cuts: &[usize]| {
            if !this.is_whole(half) || this.found.is_declared(half.vertex) || this.found.is_declared(half.leg.to) {
                return false;
            }
            this.found.set_end(x, ends[0].1, half.vertex);
            this.found.set_end(y, ends[1].1, half.leg.to);
            let go = |this: &mut Self, cut_at| this.claim(at, half, Role::Bare { ends, cut_at }) && this.run(next);
            if edge.link == Link::Plain && half.leg.kind != EdgeKind::Plain {
                return cuts.iter().any(|&side| this.attempt(|this| go(this, Some(side))));
            }
            this.attempt(|this| this.label_fits(&edge.link, half.leg.kind, turn) && go(this, None))
        };
        let wanted = [0, 1].map(|side| given[side].then(|| self.found.end(ends[side].0, ends[side].1)));
        if wanted.iter().flatten().any(|&vertex| host.kind(vertex).is_none()) {
            return false;
        }
        let found = match wanted {
            [Some(u), Some(v)] => host.between(u, v).any(|half| take(self, half, &[0, 1])),
            [Some(u), None] => host.half_edges(u).any(|half| take(self, half, &[0, 1])),
            [None, Some(v)] => host.half_edges(v).any(|half| take(self, half.opposite(), &[1, 0])),
            [None, None] if anchored => host.half_edges(self.anchor).any(|half| take(self, half, &[0, 1])),
            [None, None] => host.ids().any(|u| host.half_edges(u).any(|half| take(self, half, &[0, 1]))),
        };
        found || self.miss(Miss::Edge(at, wanted[0].or(wanted[1]).unwrap_or(self.anchor)))
    }

    #[inline(never)]
    pub(super) fn split(&mut self, node: NodeId, rest: RestId, next: Next<'a>) -> bool {
        self.attempt(|this| this.claim_rest(node, rest, next.turn) && this.run(next))
    }

    fn claim_rest(&mut self, node: NodeId, rest: RestId, turn: Turn) -> bool {
        let (near, copy) = (self.found.node(node, turn.number), turn.number);
        for entry in 0..self.found.rests[rest.0][copy].len() {
            let far = self.found.rests[rest.0][copy][entry];
            let free = self.host.kind(far).and_then(|_| self.host.between(near, far).find(|&half| self.is_free(half)));
            let Some(half) = free else { return self.miss(Miss::TooFewLegs(node, near)) };
            let claim = Claim { half, role: Role::Rest { rest, copy }, scaled: false, stays: false };
            self.found.claim(claim, usize::from(self.plan.is_closed(node)));
        }
        true
    }
}
