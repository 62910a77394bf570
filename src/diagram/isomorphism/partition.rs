//! Colour refinement, with Hopcroft's rule of looking only at the smaller part of a split cell.

use std::ops::Range;

use super::{Adjacency, GraphPair};

/// Cells of vertices. Each has as many from one half of the pair as from the other.
pub(super) struct Partition {
    half: u32,
    /// The vertices, cell by cell.
    order: Vec<u32>,
    place: Vec<usize>,
    cell_of: Vec<u32>,
    cells: Vec<Range<usize>>,
    /// The cells whose neighbours have yet to be told apart.
    pending: Vec<u32>,
    is_pending: Vec<bool>,
}

impl Partition {
    /// The coarsest refinement of the colours in which the vertices of a cell have equally many
    /// adjacencies of each label into each cell. `None` if that shows the halves to differ.
    pub fn equitable(pair: &GraphPair) -> Option<Partition> {
        let size = pair.colours.len();
        let mut partition = Partition {
            half: pair.half() as u32,
            order: (0..size as u32).collect(),
            place: (0..size).collect(),
            cell_of: vec![0; size],
            cells: std::iter::once(0..size).collect(),
            pending: vec![0],
            is_pending: vec![true],
        };
        let mut keyed: Vec<_> = pair.colours.iter().zip(0..).map(|(&colour, vertex)| (0, colour, vertex)).collect();
        partition.split_by_keys(&mut keyed)?;
        let mut adjacencies: Vec<Adjacency> = Vec::new();
        while let Some(cell) = partition.pending.pop() {
            partition.is_pending[cell as usize] = false;
            adjacencies.clear();
            adjacencies.extend(partition.members(cell).iter().flat_map(|&vertex| &pair.adjacencies[vertex as usize]));
            adjacencies.sort();
            for alike in adjacencies.chunk_by(|x, y| x.label == y.label) {
                keyed.clear();
                let counted = |run: &[Adjacency]| (partition.cell_of(run[0].to), run.len() as u32, run[0].to);
                keyed.extend(alike.chunk_by(|x, y| x == y).map(counted));
                partition.split_by_keys(&mut keyed)?;
            }
        }
        Some(partition)
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn cell_of(&self, vertex: u32) -> u32 {
        self.cell_of[vertex as usize]
    }

    pub fn members(&self, cell: u32) -> &[u32] {
        &self.order[self.cells[cell as usize].clone()]
    }

    /// Takes triples of cell, key and vertex, and gives each key of a cell a cell of its own.
    fn split_by_keys(&mut self, keyed: &mut [(u32, u32, u32)]) -> Option<()> {
        keyed.sort();
        for part in keyed.chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
            if 2 * part.iter().filter(|entry| entry.2 < self.half).count() != part.len() {
                return None;
            }
            if part.len() < self.cells[part[0].0 as usize].len() {
                self.split_off(part[0].0 as usize, part.iter().map(|entry| entry.2));
            }
        }
        Some(())
    }

    fn split_off(&mut self, old: usize, part: impl Iterator<Item = u32>) {
        let (new, end) = (self.cells.len(), self.cells[old].end);
        for vertex in part {
            self.cells[old].end -= 1;
            let (from, to) = (self.place[vertex as usize], self.cells[old].end);
            self.order.swap(from, to);
            self.place[self.order[from] as usize] = from;
            self.place[vertex as usize] = to;
            self.cell_of[vertex as usize] = new as u32;
        }
        self.cells.push(self.cells[old].end..end);
        self.is_pending.push(false);
        let next = if self.is_pending[old] || self.cells[new].len() <= self.cells[old].len() { new } else { old };
        self.is_pending[next] = true;
        self.pending.push(next as u32);
    }
}
