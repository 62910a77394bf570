//! The adjacency lists.

use super::{GroundLegs, Host, Sorts};
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, Leg, VertexId};

/// One end of a sparse edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Half {
    pub to: VertexId,
    /// Where the other end stands in the legs of `to`, which makes removal constant time.
    pub back: u32,
    /// The H-weight, or `PLAIN`.
    pub label: u32,
}

pub(super) const PLAIN: u32 = u32::MAX;

pub(super) fn pack(kind: EdgeKind) -> u32 {
    match kind {
        EdgeKind::Plain => PLAIN,
        EdgeKind::H(weight) => weight.value(),
    }
}

impl Half {
    #[inline]
    pub fn leg(self) -> Leg {
        let kind = if self.label == PLAIN { EdgeKind::Plain } else { EdgeKind::H(Zp::from_reduced(self.label)) };
        Leg { to: self.to, kind }
    }
}

impl Host {
    pub fn reserve_legs(&mut self, vertex: VertexId, more: usize) {
        self.vertices[vertex.index()].sparse.reserve(more);
    }

    #[inline]
    pub(super) fn link(&mut self, u: VertexId, v: VertexId, label: u32) {
        let (at_u, at_v) = (self.make_room(u, label), self.make_room(v, label));
        self.vertices[u.index()].sparse[at_u] = Half { to: v, back: at_v as u32, label };
        self.vertices[v.index()].sparse[at_v] = Half { to: u, back: at_u as u32, label };
        self.count_edge(u, v, label, 1);
    }

    #[inline]
    fn count_edge(&mut self, u: VertexId, v: VertexId, label: u32, change: i32) {
        self.sparse_edges = self.sparse_edges.wrapping_add_signed(change as isize);
        if u == v || label == 0 {
            self.loops = self.loops.wrapping_add_signed(isize::from(u == v) * change as isize);
            self.zero_edges = self.zero_edges.wrapping_add_signed(isize::from(label == 0) * change as isize);
        }
        self.count_leg(u, self.sorts[v.index()], label, change);
        self.count_leg(v, self.sorts[u.index()], label, change);
    }

    /// Counts a leg to a vertex of the sort `far`, or with `change` at -1 stops counting it.
    #[inline]
    pub(super) fn count_leg(&mut self, vertex: VertexId, far: Sorts, label: u32, change: i32) {
        let add = |count: &mut u32, applies: bool| *count = count.wrapping_add_signed(change * i32::from(applies));
        if far.meets(Sorts::OUTSIDE) {
            add(&mut self.vertices[vertex.index()].outer_legs, true);
            let GroundLegs { all, plain } = &mut self.ground_legs[vertex.index()];
            add(all, far.meets(Sorts::GROUND));
            add(plain, far.meets(Sorts::GROUND) && label == PLAIN);
        }
    }

    /// Moves one end of an edge between spiders, and leaves the other where it is. Neither may be that other end.
    #[inline]
    pub(super) fn hand_over_last_leg(&mut self, from: VertexId, to: VertexId) {
        let giver = &mut self.vertices[from.index()];
        let Some(half) = giver.sparse.pop() else { return };
        giver.plain_legs -= u32::from(half.label == PLAIN);
        let at = self.make_room(to, half.label);
        let far = &mut self.vertices[half.to.index()];
        far.sparse[half.back as usize] = Half { to, back: at as u32, label: half.label };
        let far = self.sorts[half.to.index()];
        self.count_leg(from, far, half.label, -1);
        self.count_leg(to, far, half.label, 1);
        self.vertices[to.index()].sparse[at] = half;
    }

    #[inline]
    fn make_room(&mut self, vertex: VertexId, label: u32) -> usize {
        let stored = &mut self.vertices[vertex.index()];
        let (end, first_h) = (stored.sparse.len(), stored.plain_legs as usize);
        stored.sparse.push(Half { to: VertexId::NONE, back: 0, label });
        if label != PLAIN {
            return end;
        }
        stored.plain_legs += 1;
        self.relocate(vertex, first_h, end);
        first_h
    }

    #[inline]
    pub(super) fn unlink(&mut self, vertex: VertexId, index: usize) {
        let Half { to, back, label } = self.vertices[vertex.index()].sparse[index];
        self.count_edge(vertex, to, label, -1);
        if to != vertex {
            self.drop_half(vertex, index);
            return self.drop_half(to, back as usize);
        }
        // Dropping one end of a loop may move the other, so that one is flagged and looked up.
        self.vertices[vertex.index()].sparse[back as usize].to = VertexId::NONE;
        self.drop_half(vertex, index);
        let sparse = &self.vertices[vertex.index()].sparse;
        let places = [back as usize, index];
        if let Some(other) = places.into_iter().find(|&at| sparse.get(at).is_some_and(|half| half.to == VertexId::NONE))
        {
            self.drop_half(vertex, other);
        }
    }

    #[inline]
    fn drop_half(&mut self, vertex: VertexId, mut hole: usize) {
        let stored = &mut self.vertices[vertex.index()];
        let last = stored.sparse.len() - 1;
        if hole < stored.plain_legs as usize {
            stored.plain_legs -= 1;
            let last_plain = stored.plain_legs as usize;
            self.relocate(vertex, last_plain, hole);
            hole = last_plain;
        }
        self.relocate(vertex, last, hole);
        self.vertices[vertex.index()].sparse.pop();
    }

    /// Moves a leg within its list, and tells its other end. It leaves a hole behind.
    #[inline]
    fn relocate(&mut self, vertex: VertexId, from: usize, to: usize) {
        if from == to {
            return;
        }
        let sparse = &mut self.vertices[vertex.index()].sparse;
        let half = sparse[from];
        sparse[to] = half;
        if let Some(far) = self.vertices.get_mut(half.to.index()) {
            far.sparse[half.back as usize].back = to as u32;
        }
    }
}
