//! Reading a vertex's legs, wherever they are stored.

use super::{Host, Slot};
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, Leg, VertexId, VertexKind};

/// Tells a vertex's legs apart until the host next changes: sparse legs first, then block slots.
pub(crate) type LegIndex = u32;

/// One particular leg of one vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfEdge {
    pub vertex: VertexId,
    pub index: LegIndex,
    pub leg: Leg,
    /// The index of the edge's other end among the legs of `leg.to`.
    pub back: LegIndex,
}

impl HalfEdge {
    pub fn opposite(self) -> HalfEdge {
        let leg = Leg { to: self.vertex, kind: self.leg.kind };
        HalfEdge { vertex: self.leg.to, index: self.back, leg, back: self.index }
    }
}

/// A set of kinds of vertex, without their labels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sorts(u8);

impl Sorts {
    pub const ANY: Sorts = Sorts(u8::MAX);

    #[inline]
    pub fn of(kind: Option<VertexKind>) -> Sorts {
        Sorts(match kind {
            None => 0,
            Some(VertexKind::Boundary) => 1,
            Some(VertexKind::Z(_)) => 2,
            Some(VertexKind::X(_)) => 4,
            Some(VertexKind::Ground) => 8,
            Some(VertexKind::Star) => 16,
            Some(VertexKind::Wire) => 32,
        })
    }

    #[inline]
    pub(super) fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }
}

/// Features that are quick to look for. None of them can lie in the block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub sorts: Sorts,
    pub plain_leg: bool,
    pub zero_leg: bool,
    pub self_loop: bool,
    pub parallel_legs: bool,
}

impl Host {
    /// `false` only if the vertex lacks one of the features.
    #[inline]
    pub fn may_have(&self, vertex: VertexId, outline: &Outline) -> bool {
        const FEW_LEGS: usize = 12;
        let stored = &self.vertices[vertex.index()];
        if !self.is_among(vertex, outline.sorts) || outline.plain_leg && stored.plain_legs == 0 {
            return false;
        }
        let legs = &stored.sparse[..];
        legs.len() > FEW_LEGS
            || (!outline.zero_leg || legs.iter().any(|half| half.label == 0))
                && (!outline.self_loop || legs.iter().any(|half| half.to == vertex))
                && (!outline.parallel_legs
                    || (1..legs.len()).any(|k| legs[..k].iter().any(|half| half.to == legs[k].to)))
    }

    #[inline]
    pub fn sparse_degree(&self, vertex: VertexId) -> usize {
        self.vertices[vertex.index()].sparse.len()
    }

    #[inline]
    pub fn has_plain_leg(&self, vertex: VertexId) -> bool {
        self.vertices[vertex.index()].plain_legs > 0
    }

    /// How many legs lead to a boundary or a ground.
    #[inline]
    pub fn outer_degree(&self, vertex: VertexId) -> usize {
        self.vertices[vertex.index()].outer_legs as usize
    }

    /// The boundaries and grounds next to a vertex. It stops at the last, so a hub costs little.
    pub fn outer_neighbours(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> + '_ {
        let neighbours = self.sparse_legs(vertex).map(|leg| leg.to);
        neighbours.filter(|to| self.vertices[to.index()].is_outside()).take(self.outer_degree(vertex))
    }

    #[inline]
    pub fn is_dense(&self, vertex: VertexId) -> bool {
        self.vertices[vertex.index()].slot.is_some()
    }

    #[inline]
    pub fn degree(&self, vertex: VertexId) -> usize {
        if self.is_dense(vertex) { self.half_edges(vertex).count() } else { self.sparse_degree(vertex) }
    }

    /// Every plain leg, and every leg to a vertex that is not a green spider, is among these.
    #[inline]
    pub fn sparse_legs(&self, vertex: VertexId) -> impl Iterator<Item = Leg> + '_ {
        self.vertices[vertex.index()].sparse.iter().map(|half| half.leg())
    }

    #[inline]
    pub fn sparse_half_edges(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        let halves = self.vertices[vertex.index()].sparse.iter().zip(0..);
        halves.map(move |(half, index)| HalfEdge { vertex, index, leg: half.leg(), back: half.back })
    }

    #[inline]
    pub fn plain_half_edges(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        self.sparse_half_edges(vertex).take(self.vertices[vertex.index()].plain_legs as usize)
    }

    #[inline]
    pub fn half_edges(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        let own = self.vertices[vertex.index()].slot;
        let mut sparse = self.sparse_half_edges(vertex);
        let mut slots = (0..own.map_or(0, |_| self.block.width())).map(Slot::new);
        std::iter::from_fn(move || {
            sparse.next().or_else(|| {
                let own = own?;
                slots.find_map(|other| self.dense_half_edge(own, other))
            })
        })
    }

    fn dense_half_edge(&self, own: Slot, other: Slot) -> Option<HalfEdge> {
        let weight = self.block.weight(own, other);
        if weight.is_zero() {
            return None;
        }
        let (vertex, to) = (self.block.vertex(own), self.block.vertex(other));
        Some(HalfEdge {
            vertex,
            index: (self.sparse_degree(vertex) + other.index()) as LegIndex,
            leg: Leg { to, kind: EdgeKind::H(weight) },
            back: (self.sparse_degree(to) + own.index()) as LegIndex,
        })
    }

    /// The legs of `u` that lead to `v`, found from whichever has fewer.
    #[inline]
    pub fn between(&self, u: VertexId, v: VertexId) -> impl Iterator<Item = HalfEdge> + '_ {
        let (near, far) = self.lighter_first(u, v);
        let sparse = self.sparse_half_edges(near).filter(move |half| half.leg.to == far);
        let dense = self.cell(u, v).and_then(|(i, j)| self.dense_half_edge(i, j));
        sparse.map(move |half| if near == u { half } else { half.opposite() }).chain(dense)
    }

    /// A loop's weight comes twice.
    pub fn weights_between(&self, u: VertexId, v: VertexId) -> impl Iterator<Item = Zp> + '_ {
        self.between(u, v).filter_map(|half| half.leg.kind.weight())
    }

    #[inline]
    pub(super) fn lighter_first(&self, u: VertexId, v: VertexId) -> (VertexId, VertexId) {
        if self.sparse_degree(u) <= self.sparse_degree(v) { (u, v) } else { (v, u) }
    }

    /// The block's entry for two distinct vertices that are both in it.
    #[inline]
    pub(super) fn cell(&self, u: VertexId, v: VertexId) -> Option<(Slot, Slot)> {
        let slots = (self.vertices[u.index()].slot?, self.vertices[v.index()].slot?);
        (u != v).then_some(slots)
    }
}
