//! What diagrams mean, exactly. Nothing here calls the rewriter.

mod affine;
mod instances;
mod matrix;
mod meaning;
#[cfg(test)]
mod oracle;
mod sum;
mod tensors;
#[cfg(test)]
mod tests;

pub(crate) use affine::Affine;
pub(crate) use instances::{instance_holds, instance_sides, instances};
pub(crate) use matrix::Matrix;
pub(crate) use meaning::{Meaning, Monomial, Witness, equal, ratio};
