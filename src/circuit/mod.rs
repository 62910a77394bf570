//! Circuits as lists of gates: their diagrams, flows and synthesis; and stabiliser codes.

mod bipartition;
mod code;
mod detector;
mod extract;
#[cfg(test)]
mod flow_tests;
mod flows;
mod gate;
mod linear;
mod model;
mod outcomes;
mod synthesis;
#[cfg(test)]
pub(crate) mod tests;
mod textbook;
mod translate;

pub(crate) use bipartition::{Bipartition, BipartitionError};
pub use code::Code;
pub(crate) use code::{NoCode, Row};
pub use detector::DetectorCheck;
pub(crate) use detector::{Detector, DetectorKind};
pub(crate) use extract::{NoCircuit, extract};
pub use flows::{Flow, Flows};
pub use gate::{Gate, Qudit, Record};
pub use model::Circuit;
pub(crate) use model::Length;
pub(crate) use textbook::Position;
