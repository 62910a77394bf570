//! Moving green spiders in and out of the dense block, and changing many of them at once.

use smallvec::SmallVec;

use super::{Block, Host, PLAIN, Slot, Undo};
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, VertexId, VertexKind};
use crate::rewrite::dense::{for_each_nonzero, support};

impl Host {
    pub fn block(&self) -> &Block {
        &self.block
    }

    pub fn slot(&self, vertex: VertexId) -> Option<Slot> {
        self.vertices[vertex.index()].slot
    }

    /// Gives a vertex a slot. That fails unless it is green and has at most one H-edge, of a weight
    /// other than 0, to each vertex of the block.
    pub fn admit(&mut self, vertex: VertexId) -> Option<Slot> {
        let stored = &self.vertices[vertex.index()];
        let (None, Some(VertexKind::Z(phase))) = (stored.slot, stored.kind) else {
            return stored.slot;
        };
        let dense_edge = |half: &super::Half| self.slot(half.to).filter(|_| half.label != PLAIN);
        let mut edges: SmallVec<[(Slot, u32); 8]> =
            stored.sparse.iter().filter_map(|half| Some((dense_edge(half)?, half.label))).collect();
        edges.sort_unstable();
        if edges.iter().any(|edge| edge.1 == 0) || edges.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        let mut index = 0;
        while let Some(&half) = self.vertices[vertex.index()].sparse.get(index) {
            if half.label != PLAIN && self.is_dense(half.to) {
                self.unlink(vertex, index);
            } else {
                index += 1;
            }
        }
        let slot = self.block.allocate(vertex, phase);
        self.retirement.note_admission(vertex, edges.len());
        self.vertices[vertex.index()].slot = Some(slot);
        self.root_p -= edges.len() as i64;
        edges.into_iter().for_each(|(other, weight)| self.block.set_weight(slot, other, Zp::from_reduced(weight)));
        Some(slot)
    }

    /// Returns a vertex and its edges to the sparse lists, if it is in the block.
    #[inline]
    pub fn evict(&mut self, vertex: VertexId) {
        if let Some(slot) = self.vertices[vertex.index()].slot.take() {
            self.evict_slot(vertex, slot);
        }
    }

    fn evict_slot(&mut self, vertex: VertexId, slot: Slot) {
        let mut row = Vec::new();
        self.block.take_row(slot, &mut row);
        self.reserve_legs(vertex, support(&row));
        for_each_nonzero(&row, |other, weight| {
            self.link(vertex, self.block.vertex(Slot::new(other)), weight);
            self.root_p += 1;
        });
        self.vertices[vertex.index()].kind = Some(VertexKind::Z(self.block.phase(slot)));
        self.block.release(slot);
        // The work list may have it only as a part of the block.
        self.journal.touch(vertex);
    }

    /// Returns the whole block to the sparse lists.
    pub fn dissolve_block(&mut self) {
        for vertex in self.block.vertices().collect::<Vec<_>>() {
            self.evict(vertex);
        }
        self.block = Block::new(self.prime);
        self.retirement = Default::default();
    }

    /// Removes all the H-edges, as controlled phases, from a vertex to the block, and gives their
    /// weights by slot. A vertex outside the block must have at most one to each.
    pub fn take_phase_edges(&mut self, vertex: VertexId, weights: &mut Vec<u32>) {
        let Some(slot) = self.slot(vertex) else {
            weights.clear();
            weights.resize(self.block.padded_width(), 0);
            // From the back, where taking a leg out moves none that is still to come.
            for at in (0..self.sparse_degree(vertex)).rev() {
                let leg = self.vertices[vertex.index()].sparse[at].leg();
                if let (Some(other), EdgeKind::H(weight)) = (self.slot(leg.to), leg.kind) {
                    weights[other.index()] = weight.value();
                    self.note_edge(vertex, leg.to, Undo::Removed(vertex, leg.to, leg.kind));
                    self.unlink(vertex, at);
                    self.scale_by_root_p(-1);
                }
            }
            return self.note_use(weights);
        };
        self.block.take_row(slot, weights);
        self.note_use(weights);
        self.journal.touch_block();
        if self.journal.is_recording() {
            for_each_nonzero(weights, |other, weight| {
                let other = self.block.vertex(Slot::new(other));
                self.journal.record(Undo::Removed(vertex, other, EdgeKind::H(Zp::from_reduced(weight))));
                self.journal.record(Undo::Scaled(-1));
            });
        }
    }

    #[inline]
    fn note_use(&mut self, weights: &[u32]) {
        let members = self.block.note_use(weights);
        self.retirement.note_update(self.block.width(), members);
    }

    /// The linear and the quadratic label of every slot, to be changed in place where one of the `weights` is not 0.
    pub fn block_labels_mut(&mut self, weights: &[Vec<u32>]) -> [&mut [u32]; 2] {
        self.journal.touch_block();
        if self.journal.is_recording() {
            for weights in weights {
                for_each_nonzero(weights, |slot, _| {
                    let vertex = self.block.vertex(Slot::new(slot));
                    self.journal.record(Undo::Kind(vertex, self.kind(vertex)));
                });
            }
        }
        self.block.labels_mut()
    }

    /// Adds the controlled phase `f[i] * g[j]` between each two slots i > j.
    pub fn add_outer_product(&mut self, f: &[u32], g: &[u32]) {
        self.journal.touch_block();
        if self.journal.is_recording() {
            let members = (0..self.block.width()).filter(|&i| f[i] != 0 || g[i] != 0);
            let member = |i| (self.block.vertex(Slot::new(i)), Zp::from_reduced(f[i]), Zp::from_reduced(g[i]));
            self.journal.record(Undo::Outer(members.map(member).collect()));
        }
        self.block.add_outer_product(f, g);
    }
}
