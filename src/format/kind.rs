//! The file formats, and how to tell them apart.

use std::path::Path;

use super::{CodeFormat, code, qasm, sdim};
use crate::algebra::{Prime, Zp};
use crate::diagram::Phase;

/// A format that holds a diagram, a circuit or a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Zx,
    Json,
    Circuit(CircuitFormat),
    Code(CodeFormat),
}

/// Another tool's format, with that tool's meaning for each gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CircuitFormat {
    /// sdim's `.chp`.
    Sdim,
    /// DiZX's QASM.
    Dizx,
    /// The DITQASM of MQT Qudits.
    Mqt,
}

impl Format {
    pub const ALL: [Format; 7] = [
        Format::Zx,
        Format::Json,
        Format::Circuit(CircuitFormat::Sdim),
        Format::Circuit(CircuitFormat::Dizx),
        Format::Circuit(CircuitFormat::Mqt),
        Format::Code(CodeFormat::MatrixMarket),
        Format::Code(CodeFormat::Paulis),
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Format::Zx => "zx",
            Format::Json => "json",
            Format::Circuit(CircuitFormat::Sdim) => "sdim",
            Format::Circuit(CircuitFormat::Dizx) => "dizx",
            Format::Circuit(CircuitFormat::Mqt) => "mqt",
            Format::Code(CodeFormat::MatrixMarket) => "mtx",
            Format::Code(CodeFormat::Paulis) => "paulis",
        }
    }

    /// The format that the text shows itself to have.
    pub(super) fn of_content(text: &str) -> Option<Format> {
        // An sdim file starts with free text, which may look like anything.
        if sdim::is_sdim(text) {
            Some(Format::Circuit(CircuitFormat::Sdim))
        } else if code::is_matrix_market(text) {
            Some(Format::Code(CodeFormat::MatrixMarket))
        } else if text.trim_start().starts_with('{') || text.trim_start().starts_with('[') && !code::is_paulis(text) {
            Some(Format::Json)
        } else if qasm::is_qasm(text) {
            qasm::dialect(text).map(Format::Circuit)
        } else {
            let mut statements = text.lines().flat_map(|line| line.split('#').next().unwrap_or("").split(';'));
            let late_mark = || MARKS.into_iter().find(|(mark, _)| text.contains(mark)).map(|(_, format)| format);
            statements
                .any(is_diagram_statement)
                .then_some(Format::Zx)
                .or_else(late_mark)
                .or_else(|| code::is_paulis(text).then_some(Format::Code(CodeFormat::Paulis)))
        }
    }

    /// The format that a file's extension stands for. `.qasm` stands for two, so for none.
    pub fn of_name(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "zx" => Some(Format::Zx),
            "json" => Some(Format::Json),
            "chp" => Some(Format::Circuit(CircuitFormat::Sdim)),
            "mtx" => Some(Format::Code(CodeFormat::MatrixMarket)),
            "paulis" => Some(Format::Code(CodeFormat::Paulis)),
            "ditqasm" => Some(Format::Circuit(CircuitFormat::Mqt)),
            _ => None,
        }
    }
}

/// With a title or a fence before one of these, the format's own reader can say what is in the way.
const MARKS: [(&str, Format); 4] = [
    ("%%MatrixMarket", Format::Code(CodeFormat::MatrixMarket)),
    ("\"zxp-diagram\"", Format::Json),
    ("DITQASM 2.0;", Format::Circuit(CircuitFormat::Mqt)),
    ("OPENQASM 2.0;", Format::Circuit(CircuitFormat::Dizx)),
];

fn is_diagram_statement(statement: &str) -> bool {
    matches!(statement.split_whitespace().next(), Some("prime" | "inputs" | "outputs" | "scalar" | "empty"))
        || statement.contains(" -- ")
}

/// The three gates on which the formats disagree.
impl CircuitFormat {
    pub(super) fn s(self, prime: Prime) -> Phase {
        let a = match self {
            CircuitFormat::Sdim => -1,
            CircuitFormat::Dizx => 0,
            CircuitFormat::Mqt => 1,
        };
        Phase { a: prime.element(a), b: Zp::ONE }
    }

    pub(super) fn z(self, prime: Prime) -> Phase {
        Phase { a: prime.element(if self == CircuitFormat::Dizx { 1 } else { 2 }), b: Zp::ZERO }
    }

    /// What X adds to k.
    pub(super) fn x(self, prime: Prime) -> Zp {
        prime.half(self.z(prime).a)
    }
}
