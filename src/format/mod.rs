//! Which format a file is, and the readers and writers of other tools' formats.

mod input;
mod kind;
mod qasm;
mod reading;
mod sdim;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use input::{Input, ReadOptions, read};
pub(crate) use kind::{CircuitFormat, Format};
