//! Keeps the block as narrow as the part of the diagram that is being worked on.
//!
//! An update costs the block's whole width, and a sweep leaves spiders behind it, such as outcomes, that no later step
//! touches. So from time to time those that no update has reached go back to the sparse lists.

use hashbrown::HashMap;

use super::{Block, Host};
use crate::diagram::VertexId;

#[derive(Clone, Debug, Default)]
pub(super) struct Retirement {
    /// The number of spiders in the block after the last review, and the rows updated since.
    kept: usize,
    updates: usize,
    /// The slots that updates passed over for nothing, less the cost of spiders that came back soon after they left.
    /// None leaves while this is negative, so that retiring never costs much more than it can save.
    credit: i64,
    reviews: u32,
    /// The review at which each spider left.
    retired: HashMap<VertexId, u32>,
}

impl Retirement {
    #[inline]
    pub fn note_update(&mut self, width: usize, members: usize) {
        self.updates += 1;
        self.credit += (width - members) as i64;
    }

    #[inline]
    pub fn note_admission(&mut self, vertex: VertexId, edges: usize) {
        const RECENT: u32 = 8;
        const SLOTS_FOR_AN_EDGE: usize = 32;
        if !self.retired.is_empty() && self.retired.remove(&vertex).is_some_and(|left| self.reviews - left < RECENT) {
            self.credit -= (SLOTS_FOR_AN_EDGE * edges) as i64;
        }
    }
}

impl Host {
    #[inline]
    pub fn retire_idle_spiders(&mut self) {
        /// A block this narrow costs no more than an empty one.
        const NARROW: usize = 128;
        let Retirement { kept, updates, credit, .. } = self.retirement;
        let is_due = updates >= self.block.width() / 2 || self.block.occupied() >= kept + kept / 4 + NARROW / 2;
        if self.block.width() > NARROW && is_due && credit >= 0 {
            self.review_block();
        }
    }

    fn review_block(&mut self) {
        self.retirement.reviews += 1;
        for vertex in self.block.take_idle() {
            // A hub would cost a pass over all its legs to bring back.
            if self.sparse_degree(vertex) <= 4 * self.block.width() {
                self.evict(vertex);
                self.retirement.retired.insert(vertex, self.retirement.reviews);
            }
        }
        let Retirement { kept, updates, credit, .. } = &mut self.retirement;
        (*kept, *updates, *credit) = (self.block.occupied(), 0, *credit / 2);
        if 2 * self.block.occupied() < self.block.width() {
            self.close_up_block();
        }
    }

    fn close_up_block(&mut self) {
        let old = std::mem::replace(&mut self.block, Block::new(self.prime));
        let slots: Vec<_> =
            old.vertices().filter_map(|vertex| Some((vertex, self.vertices[vertex.index()].slot.take()?))).collect();
        for (vertex, before) in slots {
            let slot = self.block.allocate(vertex, old.phase(before));
            self.vertices[vertex.index()].slot = Some(slot);
            old.for_each_edge(before, |to, weight| {
                self.slot(to).into_iter().for_each(|other| self.block.set_weight(slot, other, weight));
            });
        }
        self.block.take_idle();
    }
}
