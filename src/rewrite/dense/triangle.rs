//! The lower half of a symmetric matrix, row after row in whole chunks.

use multiversion::multiversion;

use super::words::{LANES, Word, Words};
use crate::algebra::{Prime, Zp};

/// A row's last chunk runs past the diagonal. Those lanes are updated with the rest but never read.
#[derive(Clone, Debug)]
pub(super) struct Triangle<W> {
    pub prime: Prime,
    pub chunks: Vec<Words<W>>,
    /// The first chunk of each row.
    pub starts: Vec<usize>,
}

impl<W: Word> Triangle<W> {
    pub fn new(prime: Prime) -> Triangle<W> {
        Triangle { prime, chunks: Vec::new(), starts: Vec::new() }
    }

    pub fn bytes_at(width: usize) -> u64 {
        (width as u64).saturating_mul((width / (2 * LANES) + 1) as u64 * size_of::<Words<W>>() as u64)
    }

    pub fn width(&self) -> usize {
        self.starts.len()
    }

    pub fn add_row(&mut self) {
        let (start, length) = (self.chunks.len(), self.width().div_ceil(LANES));
        self.starts.push(start);
        // Doubling would ask for twice the memory that the limit allows.
        if start + length > self.chunks.capacity() {
            self.chunks.reserve_exact(length + start / 2);
        }
        self.chunks.resize(start + length, Words::ZERO);
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [Words<W>] {
        &mut self.chunks[self.starts[row]..][..row.div_ceil(LANES)]
    }

    pub fn get(&self, row: usize, column: usize) -> u32 {
        self.chunks[self.starts[row] + column / LANES].get(column % LANES)
    }

    pub fn set(&mut self, row: usize, column: usize, weight: u32) {
        self.chunks[self.starts[row] + column / LANES].set(column % LANES, weight);
    }

    pub fn read_row(&self, row: usize, weights: &mut [u32]) {
        read_row(self, row, weights);
    }

    pub fn take_row(&mut self, row: usize, weights: &mut [u32]) {
        take_row(self, row, weights);
    }

    pub fn count_nonzero(&self) -> usize {
        count_nonzero(self)
    }

    /// Adds an outer product cell by cell, if it has fewer columns than a typical row has chunks.
    pub fn add_if_narrow(&mut self, f: &[u32], g: &[u32]) -> bool {
        let is_narrow = support(g) * LANES * 4 < self.width();
        if is_narrow {
            for (column, &weight) in g.iter().enumerate().filter(|entry| *entry.1 != 0) {
                self.add_to_column(column, f, Zp::from_reduced(weight));
            }
        }
        is_narrow
    }

    fn add_to_column(&mut self, column: usize, f: &[u32], weight: Zp) {
        let (prime, offset, lane) = (self.prime, column / LANES, column % LANES);
        for (start, &factor) in self.starts.iter().zip(f).skip(column + 1) {
            let (chunk, term) = (&mut self.chunks[start + offset], prime.mul(Zp::from_reduced(factor), weight));
            chunk.set(lane, prime.add(Zp::from_reduced(chunk.get(lane)), term).value());
        }
    }
}

/// The number of entries other than 0.
#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
pub(crate) fn support(vector: &[u32]) -> usize {
    let mut count = 0;
    for &weight in vector {
        count += u32::from(weight != 0);
    }
    count as usize
}

/// Marks the entries other than 0, and counts them.
#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
pub(super) fn mark_support(vector: &[u32], marks: &mut [u32]) -> usize {
    let mut count = 0;
    for (mark, &weight) in marks.iter_mut().zip(vector) {
        *mark |= weight;
        count += u32::from(weight != 0);
    }
    count as usize
}

/// Visits each entry other than 0. They are picked from a mask, because at small primes a test of
/// each would be mispredicted.
#[inline(always)]
pub(crate) fn for_each_nonzero(vector: &[u32], mut visit: impl FnMut(usize, u32)) {
    for (group, entries) in vector.as_chunks::<32>().0.iter().enumerate() {
        let mut mask = 0;
        for (bit, &entry) in entries.iter().enumerate() {
            mask |= u32::from(entry != 0) << bit;
        }
        while mask != 0 {
            let bit = mask.trailing_zeros() as usize % 32;
            mask &= mask - 1;
            visit(group * 32 + bit, entries[bit]);
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn read_row<W: Word>(triangle: &Triangle<W>, row: usize, weights: &mut [u32]) {
    let chunks = &triangle.chunks[..];
    chunks[triangle.starts[row]..].iter().zip(weights[..row].chunks_mut(LANES)).for_each(|(c, part)| c.unpack(part));
    weights[row] = 0;
    for (weight, start) in weights[row + 1..].iter_mut().zip(&triangle.starts[row + 1..]) {
        *weight = chunks[start + row / LANES].get(row % LANES);
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn take_row<W: Word>(triangle: &mut Triangle<W>, row: usize, weights: &mut [u32]) {
    for (chunk, part) in triangle.row_mut(row).iter_mut().zip(weights[..row].chunks_mut(LANES)) {
        chunk.unpack(part);
        *chunk = Words::ZERO;
    }
    weights[row] = 0;
    let (chunks, offset, lane) = (&mut triangle.chunks[..], row / LANES, row % LANES);
    for (weight, start) in weights[row + 1..].iter_mut().zip(&triangle.starts[row + 1..]) {
        let chunk = &mut chunks[start + offset];
        *weight = chunk.get(lane);
        chunk.set(lane, 0);
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn count_nonzero<W: Word>(triangle: &Triangle<W>) -> usize {
    let mut count = 0;
    for (row, &start) in triangle.starts.iter().enumerate() {
        for (chunk, first) in triangle.chunks[start..].iter().zip((0..row).step_by(LANES)) {
            count += chunk.count_nonzero(LANES.min(row - first));
        }
    }
    count
}
