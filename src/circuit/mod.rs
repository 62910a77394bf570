//! Other tools' circuit formats, and reading a file of any format.

mod bipartition;
mod extract;
mod format;
mod gate;
mod input;
mod linear;
mod qasm;
mod reading;
mod sdim;
#[cfg(test)]
mod tests;
mod textbook;
mod translate;
mod write;

pub(crate) use bipartition::Bipartition;
pub(crate) use extract::{Extraction, extract};
pub(crate) use format::{CircuitFormat, Format};
pub(crate) use gate::{Circuit, Gate, Qudit};
pub(crate) use input::{Input, ReadOptions, read};
pub(crate) use textbook::Position;
