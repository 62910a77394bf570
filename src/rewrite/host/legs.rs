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
    pub const BOUNDARY: Sorts = Sorts(1);
    pub const SPIDERS: Sorts = Sorts(2 | 4);
    pub const GREEN: Sorts = Sorts(2);
    pub const GROUND: Sorts = Sorts(8);
    /// Boundaries and grounds.
    pub const OUTSIDE: Sorts = Sorts(1 | 8);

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

    pub fn and(self, other: Sorts) -> Sorts {
        Sorts(self.0 & other.0)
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
    /// `false` only if no vertex has all the features.
    #[inline]
    pub fn may_have_anywhere(&self, outline: &Outline) -> bool {
        (self.loops > 0 || !outline.self_loop) && (self.zero_edges > 0 || !outline.zero_leg)
    }

    /// `false` only if the vertex lacks one of the features.
    #[inline]
    pub fn may_have(&self, vertex: VertexId, outline: &Outline) -> bool {
        let stored = &self.vertices[vertex.index()];
        if !self.is_among(vertex, outline.sorts) || outline.plain_leg && stored.plain_legs == 0 {
            return false;
        }
        let legs = &stored.sparse[..];
        (!outline.zero_leg || legs.iter().any(|half| half.label == 0))
            && (!outline.self_loop || legs.iter().any(|half| half.to == vertex))
            && (!outline.parallel_legs || self.has_parallel_legs(vertex))
    }

    /// It stops at the first pair, so it never costs more than the search that it may spare.
    pub fn has_parallel_legs(&self, vertex: VertexId) -> bool {
        const FEW: usize = 16;
        let legs = &self.vertices[vertex.index()].sparse[..];
        if legs.len() <= FEW {
            return (1..legs.len()).any(|k| legs[..k].iter().any(|half| half.to == legs[k].to));
        }
        let mut seen = self.seen.borrow_mut();
        seen.clear(self.id_bound());
        !legs.iter().all(|half| seen.insert(half.to))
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
        neighbours.filter(|to| self.is_among(*to, Sorts::OUTSIDE)).take(self.outer_degree(vertex))
    }

    #[inline]
    pub fn is_grounded(&self, vertex: VertexId) -> bool {
        self.ground_legs[vertex.index()].all > 0
    }

    /// Whether it is a green spider with a plain leg to a ground.
    #[inline]
    pub fn is_classical(&self, vertex: VertexId) -> bool {
        self.ground_legs[vertex.index()].plain > 0 && self.is_among(vertex, Sorts::GREEN)
    }

    /// How many legs lead to a vertex that is next to a ground.
    pub fn grounded_degree(&self, vertex: VertexId) -> usize {
        let mut count = 0;
        self.for_each_leg(vertex, |leg| count += usize::from(self.is_grounded(leg.to)));
        count
    }

    /// The number of edges that have both ends among these vertices.
    pub fn edges_among(&self, mut vertices: Vec<VertexId>) -> usize {
        let (mut seen, mut ends) = (self.seen.borrow_mut(), 0);
        seen.clear(self.id_bound());
        vertices.retain(|&vertex| seen.insert(vertex));
        for vertex in vertices {
            self.for_each_leg(vertex, |leg| ends += usize::from(seen.contains(leg.to)));
        }
        ends / 2
    }

    /// The legs in the order of `half_edges`. It reads a dense row whole, which is far quicker than cell by cell.
    #[inline]
    pub fn for_each_leg(&self, vertex: VertexId, mut visit: impl FnMut(Leg)) {
        self.sparse_legs(vertex).for_each(&mut visit);
        if let Some(slot) = self.slot(vertex) {
            self.block.for_each_edge(slot, |to, weight| visit(Leg { to, kind: EdgeKind::H(weight) }));
        }
    }

    #[inline]
    pub fn is_dense(&self, vertex: VertexId) -> bool {
        self.vertices[vertex.index()].slot.is_some()
    }

    #[inline]
    pub fn degree(&self, vertex: VertexId) -> usize {
        self.sparse_degree(vertex) + self.slot(vertex).map_or(0, |slot| self.block.degree(slot))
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
        // A search often wants only the first that fits, so a few cells are tried before the row is read whole.
        let first = self.block.width().min(16);
        let (mut tried, mut later) = ((0..first).map(Slot::new), None);
        std::iter::from_fn(move || {
            sparse.next().or_else(|| {
                let own = own?;
                tried.find_map(|other| self.dense_half_edge(own, other, self.block.weight(own, other))).or_else(|| {
                    let (other, weight) =
                        later.get_or_insert_with(|| self.block.edges_from(own, first).into_iter()).next()?;
                    self.dense_half_edge(own, other, weight)
                })
            })
        })
    }

    #[inline]
    fn dense_half_edge(&self, own: Slot, other: Slot, weight: Zp) -> Option<HalfEdge> {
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
        let (cell, stored) = (self.cell(u, v), &self.vertices[near.index()]);
        let searched = if cell.is_some() { stored.plain_legs as usize } else { stored.sparse.len() };
        let sparse = self.sparse_half_edges(near).take(searched).filter(move |half| half.leg.to == far);
        let dense = cell.and_then(|(i, j)| self.dense_half_edge(i, j, self.block.weight(i, j)));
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
