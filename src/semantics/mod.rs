//! What diagrams mean, exactly. Nothing here calls the rewriter.

mod difference;
mod general;
mod instances;
mod matrix;
mod meaning;
#[cfg(test)]
mod oracle;
#[cfg(any(test, feature = "python"))]
mod recognise;
mod relation;
mod soundness;
mod sum;
mod tensors;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use difference::{Difference, Gap};
pub(crate) use general::{
    Correction, Decision, Equation, Finding as GeneralFinding, Obstacle, Point, Sense, closed_forms, further_guards,
    is_one, mended_scalar, prove_rule,
};
pub(crate) use instances::{instance_holds, instance_sides, instances};
pub(crate) use matrix::Matrix;
#[cfg(test)]
pub(crate) use meaning::ratio;
pub(crate) use meaning::{Meaning, Monomial, equal};
pub(crate) use relation::{Axis, Pauli, Relation};
pub(crate) use soundness::{Counterexample, Flaw, Soundness};
pub(crate) use text::{WireNames, affine_text};
