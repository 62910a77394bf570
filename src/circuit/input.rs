//! Reading a diagram or a circuit, whatever its format.

use std::sync::Arc;

use super::{Circuit, Format};
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::syntax::{Diagnostic, Diagnostics, Source, Span};

/// What a file may leave to its reader.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReadOptions {
    /// The dimension, if the file gives none. It is an error if the file gives another.
    pub prime: Option<Prime>,
    /// The format, if the content does not tell it.
    pub format: Option<Format>,
    /// Whether a circuit starts from |0…0⟩.
    pub state: bool,
    pub limits: Limits,
}

/// What a file holds.
#[derive(Clone, Debug)]
pub(crate) enum Input {
    Diagram(Diagram),
    Circuit(Circuit),
}

impl Input {
    pub fn into_diagram(self) -> Diagram {
        match self {
            Input::Diagram(diagram) => diagram,
            Input::Circuit(circuit) => Diagram::empty(circuit.prime()),
        }
    }
}

pub(crate) fn read(source: &Arc<Source>, options: &ReadOptions) -> Result<Input, Diagnostics> {
    crate::syntax::read_diagram(source, options.prime, &options.limits).map(Input::Diagram)
}
