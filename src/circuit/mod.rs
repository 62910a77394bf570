//! Circuits as lists of gates: their diagrams, and their synthesis from diagrams.

mod bipartition;
mod extract;
mod gate;
mod linear;
#[cfg(test)]
pub(crate) mod tests;
mod textbook;
mod translate;

pub(crate) use bipartition::{Bipartition, BipartitionError};
pub(crate) use extract::{Extraction, extract};
pub(crate) use gate::{Circuit, Gate, Qudit};
pub(crate) use textbook::Position;
