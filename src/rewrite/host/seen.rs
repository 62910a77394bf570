//! A set of vertices that costs nothing to empty.

use crate::diagram::VertexId;

#[derive(Clone, Debug, Default)]
pub(super) struct Seen {
    /// By vertex, the round in which it was last put in.
    rounds: Vec<u32>,
    round: u32,
}

impl Seen {
    /// Empties the set, and makes room for that many ids.
    pub fn clear(&mut self, ids: usize) {
        if self.round == u32::MAX {
            *self = Seen::default();
        }
        self.round += 1;
        self.rounds.resize(ids, 0);
    }

    /// Whether the vertex is new.
    #[inline]
    pub fn insert(&mut self, vertex: VertexId) -> bool {
        std::mem::replace(&mut self.rounds[vertex.index()], self.round) != self.round
    }

    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.rounds[vertex.index()] == self.round
    }
}
