//! The diagram being rewritten: sparse adjacency lists beside one dense block of H-weights.
//!
//! Where an edge is stored never shows in what the methods here answer, only in the order of legs.

mod block;
mod convert;
mod journal;
mod legs;
mod retire;
mod seen;
mod sparse;

use std::cell::RefCell;

use smallvec::SmallVec;

use super::dense::{Block, Slot};
use crate::algebra::{Prime, Scalar, ScalarError, Zp};
use crate::diagram::{EdgeKind, VertexId, VertexKind};
pub(crate) use convert::HostDiagram;
pub(crate) use journal::Touch;
use journal::{Journal, Undo};
pub(crate) use legs::{HalfEdge, LegIndex, Outline, Sorts};
use retire::Retirement;
use seen::Seen;
use sparse::{Half, PLAIN, pack};

#[derive(Clone, Debug)]
struct Vertex {
    /// `None` once removed. While the vertex has a slot, the block holds its labels.
    kind: Option<VertexKind>,
    slot: Option<Slot>,
    plain_legs: u32,
    /// How many legs lead to a boundary or a ground.
    outer_legs: u32,
    /// The plain legs come first.
    sparse: SmallVec<[Half; 3]>,
}

impl Vertex {
    fn new(kind: Option<VertexKind>) -> Vertex {
        Vertex { kind, slot: None, plain_legs: 0, outer_legs: 0, sparse: SmallVec::new() }
    }
}

/// How many of a vertex's legs lead to a ground, and how many of those are plain.
#[derive(Clone, Copy, Debug, Default)]
struct GroundLegs {
    all: u32,
    plain: u32,
}

/// A mutable diagram. Ids continue those of the diagram it was made from and are never reused.
///
/// Two vertices of the block have no sparse H-edge between them.
#[derive(Clone, Debug)]
pub(crate) struct Host {
    prime: Prime,
    mixed: bool,
    vertices: Vec<Vertex>,
    /// Each vertex's sort, or none once removed: a pass over the host reads only these bytes for most.
    sorts: Vec<Sorts>,
    ground_legs: Vec<GroundLegs>,
    live: usize,
    sparse_edges: usize,
    /// Both are rare, and counting them spares most searches for one.
    loops: usize,
    zero_edges: usize,
    seen: RefCell<Seen>,
    /// Each boundary with its place, sorted by id.
    positions: Vec<(VertexId, usize)>,
    inputs: usize,
    /// The scalar is this, times √p to the power of `root_p` plus the number of edges in the block.
    /// So an update of the block need not count the edges that it makes and removes.
    factor: Scalar,
    root_p: i64,
    block: Block,
    retirement: Retirement,
    journal: Journal,
}

impl Host {
    pub fn prime(&self) -> Prime {
        self.prime
    }

    pub fn is_mixed(&self) -> bool {
        self.mixed
    }

    /// One more than the largest id so far.
    pub fn id_bound(&self) -> usize {
        self.vertices.len()
    }

    pub fn vertex_count(&self) -> usize {
        self.live
    }

    pub fn sparse_edge_count(&self) -> usize {
        self.sparse_edges
    }

    /// Counts the block's edges, so it is not for inner loops.
    pub fn edge_count(&self) -> usize {
        self.sparse_edges + self.block.edge_count()
    }

    /// About how much memory a copy takes.
    pub fn bytes(&self) -> usize {
        let sparse = size_of_val(&self.vertices[..]) + 2 * self.sparse_edges * size_of::<Half>();
        sparse + self.block.bytes_at(self.block.width()) as usize + self.undo_bytes()
    }

    /// The number of boundaries and grounds.
    pub fn outside_count(&self) -> usize {
        self.ids_of(Sorts::GROUND).count() + self.positions.len()
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    /// Inputs, then outputs.
    pub fn boundaries(&self) -> Vec<VertexId> {
        let mut ordered = vec![VertexId::NONE; self.positions.len()];
        self.positions.iter().for_each(|&(vertex, place)| ordered[place] = vertex);
        ordered
    }

    pub fn boundary_count(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub fn position(&self, boundary: VertexId) -> Option<usize> {
        if !self.is_among(boundary, Sorts::BOUNDARY) {
            return None;
        }
        self.positions.binary_search_by_key(&boundary, |entry| entry.0).ok().map(|at| self.positions[at].1)
    }

    pub fn ids(&self) -> impl Iterator<Item = VertexId> + '_ {
        self.ids_of(Sorts::ANY)
    }

    #[inline]
    pub fn ids_of(&self, sorts: Sorts) -> impl Iterator<Item = VertexId> + '_ {
        self.sorts.iter().enumerate().filter(move |(_, sort)| sort.meets(sorts)).map(|(index, _)| VertexId::new(index))
    }

    #[inline]
    pub fn is_among(&self, vertex: VertexId, sorts: Sorts) -> bool {
        self.sorts.get(vertex.index()).is_some_and(|sort| sort.meets(sorts))
    }

    /// `None` for a vertex that is not in the diagram.
    #[inline]
    pub fn kind(&self, vertex: VertexId) -> Option<VertexKind> {
        let stored = self.vertices.get(vertex.index())?;
        stored.slot.map_or(stored.kind, |slot| Some(VertexKind::Z(self.block.phase(slot))))
    }

    pub fn is_zero(&self) -> bool {
        self.factor.is_zero()
    }

    /// Counts the block's edges, so it is not for inner loops.
    pub fn scalar(&self) -> Result<Scalar, ScalarError> {
        self.factor.mul(Scalar::root_p(self.root_p + self.block.edge_count() as i64), self.prime)
    }

    /// Divides out `matched` and multiplies `written` in. A zero divided by zero leaves 1.
    pub fn exchange_scalar(&mut self, matched: Scalar, written: Scalar) -> Result<(), ScalarError> {
        let quotient = if matched.is_zero() {
            self.scale_by_root_p(-self.root_p - if written.is_zero() { 0 } else { self.block.edge_count() as i64 });
            Scalar::ONE
        } else if matched == Scalar::ONE {
            self.factor
        } else {
            self.factor.div(matched, self.prime)?
        };
        self.set_factor(quotient.mul(written, self.prime)?);
        Ok(())
    }

    fn set_factor(&mut self, factor: Scalar) {
        if factor.is_zero() != self.factor.is_zero() {
            self.journal.touch_everything();
        }
        self.factor = factor;
    }

    pub fn scale_by_root_p(&mut self, power: i64) {
        if power != 0 {
            self.root_p += power;
            self.journal.record(Undo::Scaled(power));
        }
    }

    pub fn add_vertex(&mut self, kind: VertexKind) -> VertexId {
        let vertex = VertexId::new(self.vertices.len());
        self.vertices.push(Vertex::new(None));
        self.sorts.push(Sorts::of(None));
        self.ground_legs.push(GroundLegs::default());
        self.journal.admit_vertex();
        self.set_kind(vertex, Some(kind));
        vertex
    }

    /// The vertex must have no legs left.
    pub fn remove_vertex(&mut self, vertex: VertexId) {
        self.set_kind(vertex, None);
        let stored = &mut self.vertices[vertex.index()];
        debug_assert!(stored.sparse.is_empty());
        stored.sparse = SmallVec::new();
    }

    pub fn relabel(&mut self, vertex: VertexId, kind: VertexKind) {
        self.set_kind(vertex, Some(kind));
    }

    fn set_kind(&mut self, vertex: VertexId, kind: Option<VertexKind>) {
        let old = self.kind(vertex);
        self.journal.record(Undo::Kind(vertex, old));
        match (self.vertices[vertex.index()].slot, kind) {
            (None, _) => {}
            (Some(slot), Some(VertexKind::Z(phase))) => self.block.set_phase(slot, phase),
            (Some(_), Some(_)) => self.evict(vertex),
            (Some(slot), None) => {
                self.block.release(slot);
                self.vertices[vertex.index()].slot = None;
            }
        }
        self.vertices[vertex.index()].kind = kind;
        self.sorts[vertex.index()] = Sorts::of(kind);
        self.live = self.live + usize::from(kind.is_some()) - usize::from(old.is_some());
        let Some(kind) = kind else { return };
        self.journal.touch(vertex);
        if old.is_some_and(|old| std::mem::discriminant(&old) != std::mem::discriminant(&kind)) {
            for at in 0..self.sparse_degree(vertex) {
                // A neighbour's colour can decide a match whose root is otherwise unchanged.
                let Half { to: neighbour, label, .. } = self.vertices[vertex.index()].sparse[at];
                self.journal.touch(neighbour);
                self.count_leg(neighbour, Sorts::of(old), label, -1);
                self.count_leg(neighbour, Sorts::of(Some(kind)), label, 1);
            }
        }
    }

    pub fn add_edge(&mut self, u: VertexId, v: VertexId, kind: EdgeKind) {
        self.note_edge(u, v, Undo::Added(u, v, kind));
        if let (EdgeKind::H(weight), Some((i, j))) = (kind, self.cell(u, v)) {
            if !weight.is_zero() && self.block.weight(i, j).is_zero() {
                self.block.set_weight(i, j, weight);
                self.root_p -= 1;
                return;
            }
            self.evict(v);
        }
        self.link(u, v, pack(kind));
    }

    /// The edge must exist.
    pub fn remove_edge(&mut self, u: VertexId, v: VertexId, kind: EdgeKind) {
        self.note_edge(u, v, Undo::Removed(u, v, kind));
        if let (EdgeKind::H(_), Some((i, j))) = (kind, self.cell(u, v)) {
            self.block.set_weight(i, j, Zp::ZERO);
            self.root_p += 1;
            return;
        }
        let (near, far) = self.lighter_first(u, v);
        let label = pack(kind);
        // A search takes the first legs that fit, and a step adds the last, so a hub's are looked at from both ends.
        let legs = &self.vertices[near.index()].sparse[..];
        let is_it = |&at: &usize| legs[at].to == far && legs[at].label == label;
        let found = (0..legs.len().div_ceil(2)).find_map(|k| [legs.len() - 1 - k, k].into_iter().find(is_it));
        debug_assert!(found.is_some());
        found.into_iter().for_each(|index| self.unlink(near, index));
    }

    /// Multiplies in the controlled phase `E(weight)`, merging it with the least H-edge there.
    pub fn add_phase_edge(&mut self, u: VertexId, v: VertexId, weight: Zp) {
        if weight.is_zero() {
            return;
        }
        let old = self.weights_between(u, v).min();
        let sum = self.prime.add(old.unwrap_or_default(), weight);
        if let Some(old) = old {
            self.remove_edge(u, v, EdgeKind::H(old));
        }
        if !sum.is_zero() {
            self.add_edge(u, v, EdgeKind::H(sum));
        }
        self.scale_by_root_p(i64::from(!sum.is_zero()) - i64::from(old.is_some()));
    }

    /// Removes the controlled phases from a vertex to these others, which are in the order of its legs.
    pub fn remove_phase_edges(&mut self, vertex: VertexId, edges: &[(VertexId, Zp)]) {
        // From the back, where taking a leg out moves none that is still to come.
        let mut at = self.sparse_degree(vertex);
        for &(to, weight) in edges.iter().rev() {
            if self.journal.is_recording() {
                self.remove_edge(vertex, to, EdgeKind::H(weight));
                self.scale_by_root_p(-1);
            } else if let Some((i, j)) = self.cell(vertex, to) {
                self.block.set_weight(i, j, Zp::ZERO);
            } else if let Some(leg) = self.vertices[vertex.index()].sparse[..at].iter().rposition(|half| half.to == to)
            {
                at = leg;
                self.unlink(vertex, leg);
                self.root_p -= 1;
            }
            self.journal.touch(to);
        }
        self.journal.touch(vertex);
    }

    /// Gives every leg of `from` to `to`.
    pub fn move_legs(&mut self, from: VertexId, to: VertexId) {
        self.evict(from);
        while let Some(leg) = self.vertices[from.index()].sparse.last().map(|half| half.leg()) {
            self.note_edge(from, leg.to, Undo::Removed(from, leg.to, leg.kind));
            if leg.to != from && leg.to != to && !self.is_dense(to) {
                self.note_edge(to, leg.to, Undo::Added(to, leg.to, leg.kind));
                self.hand_over_last_leg(from, to);
                continue;
            }
            self.unlink(from, self.vertices[from.index()].sparse.len() - 1);
            self.add_edge(to, if leg.to == from { to } else { leg.to }, leg.kind);
        }
    }

    #[inline]
    fn note_edge(&mut self, u: VertexId, v: VertexId, undo: Undo) {
        self.journal.record(undo);
        self.journal.touch(u);
        self.journal.touch(v);
    }
}
