//! What the triangle needs from a way of packing weights.

use std::fmt::Debug;

use crate::algebra::Prime;

/// A cache line of weights.
pub(super) trait Chunk: Copy + Debug + 'static {
    const LANES: usize;
    const ZERO: Self;
    /// A vector made ready to be added, times any factor, to many rows.
    type Addend: Clone + Debug + Default;

    fn get(&self, lane: usize) -> u32;
    fn set(&mut self, lane: usize, weight: u32);

    /// Fills `weights`, which is no longer than the chunk.
    #[inline(always)]
    fn unpack(&self, weights: &mut [u32]) {
        weights.iter_mut().zip(0..Self::LANES).for_each(|(weight, lane)| *weight = self.get(lane));
    }

    /// The weights other than 0 in the first `lanes` lanes.
    #[inline(always)]
    fn count_nonzero(&self, lanes: usize) -> usize {
        (0..lanes).filter(|&lane| self.get(lane) != 0).count()
    }

    fn prepare(addend: &mut Self::Addend, vector: &[u32], prime: Prime);
    fn add_multiple(row: &mut [Self], factor: u32, addend: &Self::Addend, prime: Prime);
}
