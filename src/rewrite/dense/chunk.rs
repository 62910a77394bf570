//! What the triangle needs from a way of packing weights.

use std::fmt::Debug;

/// A run of weights in one row, which fills whole cache lines.
pub(super) trait Chunk: Copy + Debug + 'static {
    const LANES: usize;
    const ZERO: Self;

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
}
