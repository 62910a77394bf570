//! The lower half of a symmetric matrix, row after row in whole chunks.

use std::fmt::Debug;

use multiversion::multiversion;

use super::chunk::Chunk;
use crate::algebra::{Prime, Zp};

/// A `Triangle` of any chunk. Cells are named by row, then a smaller column.
pub(super) trait Cells: Debug {
    fn add_row(&mut self);
    fn get(&self, row: usize, column: usize) -> u32;
    fn set(&mut self, row: usize, column: usize, weight: u32);
    fn take_row(&mut self, row: usize, weights: &mut [u32]);
    fn add_outer_product(&mut self, f: &[u32], g: &[u32]);
    fn count_nonzero(&self) -> usize;
    fn bytes_at(&self, width: usize) -> u64;
    fn boxed_clone(&self) -> Box<dyn Cells>;
}

impl Clone for Box<dyn Cells> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// A row's last chunk runs past the diagonal. Those lanes are updated with the rest but never read.
#[derive(Clone, Debug)]
pub(super) struct Triangle<C: Chunk> {
    prime: Prime,
    chunks: Vec<C>,
    /// The first chunk of each row.
    starts: Vec<usize>,
    addend: C::Addend,
}

impl<C: Chunk> Triangle<C> {
    pub fn new(prime: Prime) -> Triangle<C> {
        Triangle { prime, chunks: Vec::new(), starts: Vec::new(), addend: C::Addend::default() }
    }
}

impl<C: Chunk> Cells for Triangle<C> {
    fn add_row(&mut self) {
        let (row, start) = (self.starts.len(), self.chunks.len());
        self.starts.push(start);
        let length = row.div_ceil(C::LANES);
        // Doubling would ask for twice the memory that the limit allows.
        if start + length > self.chunks.capacity() {
            self.chunks.reserve_exact(length + start / 2);
        }
        self.chunks.resize(start + length, C::ZERO);
    }

    fn get(&self, row: usize, column: usize) -> u32 {
        self.chunks[self.starts[row] + column / C::LANES].get(column % C::LANES)
    }

    fn set(&mut self, row: usize, column: usize, weight: u32) {
        self.chunks[self.starts[row] + column / C::LANES].set(column % C::LANES, weight);
    }

    fn take_row(&mut self, row: usize, weights: &mut [u32]) {
        take_row(self, row, weights);
    }

    fn add_outer_product(&mut self, f: &[u32], g: &[u32]) {
        add_outer_product(self, f, g);
    }

    fn count_nonzero(&self) -> usize {
        count_nonzero(self)
    }

    fn bytes_at(&self, width: usize) -> u64 {
        (width as u64).saturating_mul((width / (2 * C::LANES) + 1) as u64 * size_of::<C>() as u64)
    }

    fn boxed_clone(&self) -> Box<dyn Cells> {
        Box::new(self.clone())
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn take_row<C: Chunk>(triangle: &mut Triangle<C>, row: usize, weights: &mut [u32]) {
    let Triangle { chunks, starts, .. } = triangle;
    for (chunk, part) in chunks[starts[row]..].iter_mut().zip(weights[..row].chunks_mut(C::LANES)) {
        chunk.unpack(part);
        *chunk = C::ZERO;
    }
    weights[row] = 0;
    let (offset, lane) = (row / C::LANES, row % C::LANES);
    for (weight, start) in weights[row + 1..].iter_mut().zip(&starts[row + 1..]) {
        let chunk = &mut chunks[start + offset];
        *weight = chunk.get(lane);
        chunk.set(lane, 0);
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn add_outer_product<C: Chunk>(triangle: &mut Triangle<C>, f: &[u32], g: &[u32]) {
    let Triangle { prime, chunks, starts, addend } = triangle;
    let columns = g.iter().map(|&weight| u32::from(weight != 0)).sum::<u32>() as usize;
    if columns == 0 {
        return;
    }
    let (chunks, starts, prime) = (&mut chunks[..], &starts[..], *prime);
    // Cell by cell is quicker when there are fewer columns than a typical row has chunks.
    if columns * C::LANES * 4 < starts.len() {
        for (column, &weight) in g.iter().enumerate().filter(|entry| *entry.1 != 0) {
            let (offset, lane) = (column / C::LANES, column % C::LANES);
            for (start, &factor) in starts.iter().zip(f).skip(column + 1) {
                let chunk = &mut chunks[start + offset];
                let term = prime.mul(Zp::from_reduced(factor), Zp::from_reduced(weight));
                chunk.set(lane, prime.add(Zp::from_reduced(chunk.get(lane)), term).value());
            }
        }
        return;
    }
    C::prepare(addend, g, prime);
    // Rows are picked from a mask, because at small primes a test of each would be mispredicted.
    for (group, factors) in f.as_chunks::<32>().0.iter().enumerate() {
        let mut mask = 0;
        for (bit, &factor) in factors.iter().enumerate() {
            mask |= u32::from(factor != 0) << bit;
        }
        while mask != 0 {
            let bit = mask.trailing_zeros() as usize % 32;
            mask &= mask - 1;
            let row = group * 32 + bit;
            C::add_multiple(&mut chunks[starts[row]..][..row.div_ceil(C::LANES)], factors[bit], addend, prime);
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn count_nonzero<C: Chunk>(triangle: &Triangle<C>) -> usize {
    let mut count = 0;
    for (row, &start) in triangle.starts.iter().enumerate() {
        for (chunk, first) in triangle.chunks[start..].iter().zip((0..row).step_by(C::LANES)) {
            count += chunk.count_nonzero(C::LANES.min(row - first));
        }
    }
    count
}
