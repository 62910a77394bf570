//! The file formats, and how to tell them apart.

/// A format that holds a diagram or a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Zx,
    Json,
    Circuit(CircuitFormat),
}

/// Another tool's format, with that tool's meaning for each gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CircuitFormat {
    Sdim,
    Dizx,
    Mqt,
}

impl Format {
    pub const ALL: [Format; 5] = [
        Format::Zx,
        Format::Json,
        Format::Circuit(CircuitFormat::Sdim),
        Format::Circuit(CircuitFormat::Dizx),
        Format::Circuit(CircuitFormat::Mqt),
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Format::Zx => "zx",
            Format::Json => "json",
            Format::Circuit(CircuitFormat::Sdim) => "sdim",
            Format::Circuit(CircuitFormat::Dizx) => "dizx",
            Format::Circuit(CircuitFormat::Mqt) => "mqt",
        }
    }
}
