//! Other tools' circuit formats, and reading a file of any format.

mod format;
mod gate;
mod input;

pub(crate) use format::{CircuitFormat, Format};
pub(crate) use gate::{Circuit, Gate, Qudit};
pub(crate) use input::{Input, ReadOptions, read};
