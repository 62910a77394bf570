//! Circuits as lists of gates: their diagrams, and their synthesis from diagrams.

mod bipartition;
mod detector;
mod extract;
mod gate;
mod linear;
mod model;
mod outcomes;
#[cfg(test)]
pub(crate) mod tests;
mod textbook;
mod translate;

pub(crate) use bipartition::{Bipartition, BipartitionError};
pub(crate) use detector::{Detector, DetectorKind};
pub(crate) use extract::{Extraction, extract};
pub use gate::{Gate, Qudit, Record};
pub use model::Circuit;
pub(crate) use model::Length;
pub(crate) use textbook::Position;
