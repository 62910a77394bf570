//! A small meaning, entry by entry.

use super::Meaning;
use crate::algebra::{Prime, Scalar, Zp};
use crate::limits::{Limit, LimitExceeded, Limits};

/// Rows are values of the outputs and columns of the inputs, with the first wire most significant.
/// A channel's row or column is the values of the kets, then those of the bras.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Matrix {
    pub columns: usize,
    /// Row by row.
    pub entries: Vec<Scalar>,
}

impl Matrix {
    pub fn rows(&self) -> std::slice::Chunks<'_, Scalar> {
        self.entries.chunks(self.columns)
    }
}

/// The `width` digits of a row's or column's number in base p.
pub(crate) fn digits(mut number: usize, width: usize, prime: Prime) -> Vec<Zp> {
    let mut digits = vec![Zp::ZERO; width];
    for digit in digits.iter_mut().rev() {
        *digit = prime.reduce(number as u64);
        number /= prime.get() as usize;
    }
    digits
}

impl Meaning {
    /// The number of entries in the matrix, or `u64::MAX` if it is more.
    pub fn entry_count(&self) -> u64 {
        u64::from(self.prime.get()).saturating_pow(self.variable_count().try_into().unwrap_or(u32::MAX))
    }

    /// The variables' values at a row and a column, given by their digits.
    pub fn values_at(&self, row: &[Zp], column: &[Zp]) -> Vec<Zp> {
        let ((input_kets, input_bras), (output_kets, output_bras)) =
            (column.split_at(self.inputs), row.split_at(self.outputs));
        [input_kets, output_kets, input_bras, output_bras].concat()
    }

    pub fn matrix(&self, limits: &Limits) -> Result<Matrix, LimitExceeded> {
        limits.check(Limit::Matrix, self.entry_count())?;
        limits.check(Limit::DenseMemory, self.entry_count().saturating_mul(size_of::<Scalar>() as u64))?;
        let [height, width] = [self.outputs, self.inputs].map(|wires| wires << usize::from(self.mixed));
        let entry = |number| {
            let digits = digits(number, height + width, self.prime);
            self.entry(&self.values_at(&digits[..height], &digits[height..]))
        };
        let columns = (self.prime.get() as usize).pow(width as u32);
        Ok(Matrix { columns, entries: (0..self.entry_count() as usize).map(entry).collect() })
    }
}
