//! The dense block: the labels of some green spiders, and the H-weights between them.
//!
//! Vectors over the block are `u32` representatives by slot, padded with zeros.

#[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
mod avx2;
mod backlog;
mod cells;
mod delayed;
#[cfg(test)]
mod tests;
mod triangle;
mod trits;
mod vector;
mod words;

use std::cell::{Ref, RefCell};
use std::num::NonZeroU32;

use cells::Cells;
use delayed::Delayed;
pub(crate) use triangle::{for_each_nonzero, support};
use trits::Ternary;
pub(crate) use vector::Montgomery;
use words::Word;

use crate::algebra::{Prime, Zp};
use crate::diagram::{Phase, VertexId};

/// A row and column of the block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(NonZeroU32);

impl Slot {
    #[inline]
    pub fn new(index: usize) -> Slot {
        Slot(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    cells: Box<dyn Cells>,
    /// `NONE` in a free slot, whose weights are all 0.
    vertices: Vec<VertexId>,
    labels: [Vec<u32>; 2],
    free: Vec<Slot>,
    /// By slot, other than 0 if an update has used it since `take_idle`.
    used: Vec<u32>,
    /// Counts the changes of weights, from 1.
    version: u64,
    reads: RefCell<Reads>,
}

/// What has been read, each with the version for which it holds.
#[derive(Clone, Debug, Default)]
struct Reads {
    row: Vec<u32>,
    row_of: Option<(Slot, u64)>,
    degrees: Vec<(usize, u64)>,
}

impl Block {
    /// Vectors are a multiple of this long, so that no loop over them has a ragged end.
    const PADDING: usize = words::LANES;

    /// Uses the narrowest cells that can save up many updates.
    pub fn new(prime: Prime) -> Block {
        const MANY: usize = 32;
        /// 64 bits hold this many products at every prime.
        const FEW: usize = 4;
        let cells: Box<dyn Cells> = match prime.get() {
            // With formulas for labels the block stays empty.
            0 | 3 => Box::new(Ternary::default()),
            _ if u8::fits(MANY, prime) => Box::new(Delayed::<u8, MANY>::new(prime)),
            _ if u16::fits(MANY, prime) => Box::new(Delayed::<u16, MANY>::new(prime)),
            _ if u32::fits(MANY, prime) => Box::new(Delayed::<u32, MANY>::new(prime)),
            _ => Box::new(Delayed::<u32, FEW>::new(prime)),
        };
        let (vertices, labels, free, used, reads) = Default::default();
        Block { cells, vertices, labels, free, used, version: 1, reads }
    }

    /// The number of slots, free ones included.
    #[inline]
    pub fn width(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub fn occupied(&self) -> usize {
        self.width() - self.free.len()
    }

    pub fn padded_width(&self) -> usize {
        self.labels[0].len()
    }

    /// The width that this many more vertices would need.
    pub fn width_with(&self, more: usize) -> usize {
        self.width() + more.saturating_sub(self.free.len())
    }

    pub fn bytes_at(&self, width: usize) -> u64 {
        self.cells.bytes_at(width)
    }

    #[inline]
    pub fn vertex(&self, slot: Slot) -> VertexId {
        self.vertices[slot.index()]
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + '_ {
        self.vertices.iter().copied().filter(|&vertex| vertex != VertexId::NONE)
    }

    pub fn allocate(&mut self, vertex: VertexId, phase: Phase) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.cells.add_row();
            self.vertices.push(vertex);
            self.reads.get_mut().degrees.push((0, 0));
            let padded = self.width().next_multiple_of(Self::PADDING);
            self.labels.iter_mut().chain([&mut self.used]).for_each(|vector| vector.resize(padded, 0));
            Slot::new(self.width() - 1)
        });
        self.vertices[slot.index()] = vertex;
        self.used[slot.index()] = 1;
        self.set_phase(slot, phase);
        slot
    }

    /// Notes that an update reaches the slots whose weight is not 0, and counts them.
    #[inline]
    pub fn note_use(&mut self, weights: &[u32]) -> usize {
        triangle::mark_support(weights, &mut self.used)
    }

    /// The vertices that no update has reached since the last call.
    pub fn take_idle(&mut self) -> Vec<VertexId> {
        let idle =
            self.vertices.iter().zip(&self.used).filter(|&(&vertex, &used)| vertex != VertexId::NONE && used == 0);
        let idle = idle.map(|(&vertex, _)| vertex).collect();
        self.used.fill(0);
        idle
    }

    /// The slot's weights must all be 0.
    pub fn release(&mut self, slot: Slot) {
        self.vertices[slot.index()] = VertexId::NONE;
        self.free.push(slot);
    }

    #[inline]
    pub fn phase(&self, slot: Slot) -> Phase {
        let label = |which: usize| Zp::from_reduced(self.labels[which][slot.index()]);
        Phase { a: label(0), b: label(1) }
    }

    pub fn set_phase(&mut self, slot: Slot, phase: Phase) {
        self.labels[0][slot.index()] = phase.a.value();
        self.labels[1][slot.index()] = phase.b.value();
    }

    pub fn labels_mut(&mut self) -> [&mut [u32]; 2] {
        self.labels.each_mut().map(Vec::as_mut_slice)
    }

    #[inline]
    pub fn weight(&self, i: Slot, j: Slot) -> Zp {
        if i == j { Zp::ZERO } else { Zp::from_reduced(self.cells.get(i.max(j).index(), i.min(j).index())) }
    }

    pub fn set_weight(&mut self, i: Slot, j: Slot, weight: Zp) {
        self.cells_mut().set(i.max(j).index(), i.min(j).index(), weight.value());
    }

    #[inline]
    fn cells_mut(&mut self) -> &mut dyn Cells {
        self.version += 1;
        &mut *self.cells
    }

    fn row(&self, slot: Slot) -> Ref<'_, [u32]> {
        if self.reads.borrow().row_of != Some((slot, self.version)) {
            let Reads { row, row_of, .. } = &mut *self.reads.borrow_mut();
            row.resize(self.padded_width(), 0);
            row[self.width()..].fill(0);
            self.cells.read_row(slot.index(), row);
            *row_of = Some((slot, self.version));
        }
        Ref::map(self.reads.borrow(), |reads| &reads.row[..])
    }

    pub fn degree(&self, slot: Slot) -> usize {
        let (degree, version) = self.reads.borrow().degrees[slot.index()];
        if version == self.version {
            return degree;
        }
        let degree = support(&self.row(slot));
        self.reads.borrow_mut().degrees[slot.index()] = (degree, self.version);
        degree
    }

    /// The slots from `first` on to which a slot has an edge, with its weight.
    pub fn edges_from(&self, slot: Slot, first: usize) -> Vec<(Slot, Zp)> {
        let mut edges = Vec::new();
        for_each_nonzero(&self.row(slot), |other, weight| {
            edges.extend((other >= first).then_some((Slot::new(other), Zp::from_reduced(weight))));
        });
        edges
    }

    /// Visits the far end and the weight of each of a slot's edges. `visit` may not read another row.
    #[inline]
    pub fn for_each_edge(&self, slot: Slot, mut visit: impl FnMut(VertexId, Zp)) {
        for_each_nonzero(&self.row(slot), |other, weight| visit(self.vertices[other], Zp::from_reduced(weight)));
    }

    /// Moves a slot's weights into `row` and leaves zeros.
    pub fn take_row(&mut self, slot: Slot, row: &mut Vec<u32>) {
        row.resize(self.padded_width(), 0);
        row[self.width()..].fill(0);
        self.cells_mut().take_row(slot.index(), row);
    }

    /// Adds `f[i] * g[j]` to the weight of each pair of slots i > j.
    pub fn add_outer_product(&mut self, f: &[u32], g: &[u32]) {
        self.cells_mut().add_outer_product(f, g);
    }

    pub fn edge_count(&self) -> usize {
        self.cells.count_nonzero()
    }
}
