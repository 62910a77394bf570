//! What the block needs from a store of weights.

use std::fmt::Debug;

/// The lower half of a symmetric matrix. A cell is named by its row, then a smaller column.
pub(super) trait Cells: Debug {
    fn add_row(&mut self);
    fn get(&self, row: usize, column: usize) -> u32;
    fn set(&mut self, row: usize, column: usize, weight: u32);
    /// Copies a row of the whole matrix.
    fn read_row(&self, row: usize, weights: &mut [u32]);
    /// Moves out a row of the whole matrix, and leaves zeros.
    fn take_row(&mut self, row: usize, weights: &mut [u32]);
    /// Adds `f[row] * g[column]` to each cell.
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
