//! Claims about every prime, all labels and any arity. `docs/all-instances.md` gives the arguments.

mod arity;
mod compare;
mod condition;
mod decide;
mod degree;
mod diagrams;
mod mend;
mod rule;
mod sized;
#[cfg(test)]
mod tests;

pub(crate) use compare::is_one;
pub(crate) use decide::{Correction, Decision, Obstacle, Point, Sense};
pub(crate) use diagrams::{Equation, Finding, closed_forms, further_guards};
pub(crate) use mend::mended_scalar;
pub(crate) use rule::prove_rule;
