//! What has changed: the work list that searches read, and the undo log.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Host;
use crate::algebra::{Scalar, Zp};
use crate::diagram::{EdgeKind, VertexId, VertexKind};

#[derive(Clone, Debug)]
pub(super) enum Undo {
    Kind(VertexId, Option<VertexKind>),
    Added(VertexId, VertexId, EdgeKind),
    Removed(VertexId, VertexId, EdgeKind),
    Scaled(i64),
    /// For the members i > j, the weight gained `f[i] * g[j]`.
    Outer(Box<[(VertexId, Zp, Zp)]>),
}

/// An entry of the work list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Touch {
    Vertex(VertexId),
    /// Any vertex of the dense block may have changed.
    Block,
    /// A later entry says the same.
    Superseded,
}

#[derive(Clone, Debug)]
pub(super) struct Journal {
    /// One list serves every search: each keeps its own place in it. `NONE` stands for the block.
    touches: Vec<VertexId>,
    last_touch: Vec<u32>,
    last_block_touch: usize,
    /// The entries before this may have been read, so a new touch cannot lean on them.
    unread_from: std::cell::Cell<usize>,
    era: u64,
    undo: Vec<Undo>,
    open_checkpoints: usize,
}

/// A state to return to.
#[derive(Debug)]
#[must_use]
pub(crate) struct Checkpoint {
    undo_length: usize,
    factor: Scalar,
}

/// Eras are only ever compared for equality, so their values cannot reach any output.
fn new_era() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

impl Journal {
    /// Past this the list starts afresh, which bounds its memory and keeps places within 32 bits.
    const MAX_TOUCHES: usize = 1 << 25;

    pub fn new(vertices: usize) -> Journal {
        Journal {
            touches: Vec::new(),
            last_touch: vec![u32::MAX; vertices],
            last_block_touch: 0,
            unread_from: 0.into(),
            era: new_era(),
            undo: Vec::new(),
            open_checkpoints: 0,
        }
    }

    pub fn admit_vertex(&mut self) {
        self.last_touch.push(u32::MAX);
    }

    #[inline]
    pub fn touch(&mut self, vertex: VertexId) {
        let last = &mut self.last_touch[vertex.index()];
        if !(self.unread_from.get()..self.touches.len()).contains(&(*last as usize)) {
            *last = self.touches.len() as u32;
            self.touches.push(vertex);
        }
    }

    pub fn touch_block(&mut self) {
        self.last_block_touch = self.touches.len();
        self.touches.push(VertexId::NONE);
    }

    pub fn touch_everything(&mut self) {
        self.era = new_era();
    }

    pub fn is_recording(&self) -> bool {
        self.open_checkpoints > 0
    }

    #[inline]
    pub fn record(&mut self, undo: Undo) {
        if self.is_recording() {
            self.undo.push(undo);
        }
    }
}

impl Host {
    /// A search's place in the work list holds only while this stays the same.
    pub fn era(&self) -> u64 {
        self.journal.era
    }

    /// Starts a new era, for a copy that will change on its own.
    pub fn fork(&self) -> Host {
        let mut copy = self.clone();
        copy.journal = Journal::new(copy.vertices.len());
        copy
    }

    /// The end of the work list. Whatever changes from now on is listed at or after it.
    #[inline]
    pub fn touch_count(&self) -> usize {
        self.journal.unread_from.set(self.journal.touches.len());
        self.journal.touches.len()
    }

    #[inline]
    pub fn touch_at(&self, place: usize) -> Touch {
        match self.journal.touches[place] {
            VertexId::NONE if self.journal.last_block_touch == place => Touch::Block,
            VertexId::NONE => Touch::Superseded,
            vertex if self.journal.last_touch[vertex.index()] as usize == place => Touch::Vertex(vertex),
            _ => Touch::Superseded,
        }
    }

    #[inline]
    pub fn touch(&mut self, vertex: VertexId) {
        self.journal.touch(vertex);
    }

    #[inline]
    pub fn trim_work_list(&mut self) {
        let journal = &mut self.journal;
        if journal.touches.len() > Journal::MAX_TOUCHES {
            journal.touches.clear();
            journal.last_touch.fill(u32::MAX);
            journal.unread_from.set(0);
            journal.touch_everything();
        }
    }

    #[inline]
    pub fn undo_bytes(&self) -> usize {
        size_of_val(&self.journal.undo[..])
    }

    /// Changes are logged until every checkpoint is kept or rolled back, the latest first.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.journal.open_checkpoints += 1;
        Checkpoint { undo_length: self.journal.undo.len(), factor: self.factor }
    }

    pub fn keep(&mut self, _checkpoint: Checkpoint) {
        self.journal.open_checkpoints -= 1;
        if !self.journal.is_recording() {
            self.journal.undo.clear();
        }
    }

    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        let open = std::mem::take(&mut self.journal.open_checkpoints);
        while self.journal.undo.len() > checkpoint.undo_length
            && let Some(undo) = self.journal.undo.pop()
        {
            match undo {
                Undo::Kind(vertex, kind) => self.set_kind(vertex, kind),
                Undo::Added(u, v, kind) => self.remove_edge(u, v, kind),
                Undo::Removed(u, v, kind) => self.add_edge(u, v, kind),
                Undo::Scaled(power) => self.scale_by_root_p(-power),
                Undo::Outer(members) => {
                    for (i, &(u, f, _)) in members.iter().enumerate() {
                        for &(v, _, g) in &members[..i] {
                            self.add_phase_edge(u, v, self.prime.neg(self.prime.mul(f, g)));
                        }
                    }
                }
            }
        }
        self.set_factor(checkpoint.factor);
        self.journal.open_checkpoints = open - 1;
    }
}
