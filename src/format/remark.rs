//! What a reader has to say about a file that it accepts.

use std::fmt;

/// Something about a file that may make an answer mean less than it seems to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Remark {
    pub file: String,
    pub line: Option<usize>,
    pub kind: RemarkKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum RemarkKind {
    /// Every qudit is measured at the end. MQT's writer adds such measurements to any circuit.
    FinalMeasurements {
        is_mqt: bool,
    },
    /// So many detectors went with the final measurements.
    DetectorsDropped(usize),
    /// The file asks, by this name, for a measurement with its reset.
    ResetOutcomesLeftOut(String),
    UndeclaredRegister(String),
    /// The free text at the head of an sdim file starts with a line that could be a gate.
    GateInFreeText,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.iter().try_for_each(|line| write!(f, ":{line}"))?;
        match &self.kind {
            RemarkKind::FinalMeasurements { is_mqt } => write!(
                f,
                ": note: the circuit ends by measuring every qudit{}, which hides phases; \
                 `--drop-final-measurements` leaves those measurements out",
                if *is_mqt { " (MQT's `to_qasm` appends this to any circuit)" } else { "" }
            ),
            RemarkKind::DetectorsDropped(count) => write!(
                f,
                ": warning: the detectors and observables that read a final measurement are left out with it: \
                 {count} in all"
            ),
            RemarkKind::ResetOutcomesLeftOut(name) => write!(
                f,
                ": note: `{name}` is read as a reset, and its outcome is left out; `--reset-outcomes` keeps the outcomes"
            ),
            RemarkKind::UndeclaredRegister(name) => write!(
                f,
                ": warning: no `creg` declares `{name}`, so its bits follow the declared ones, in index order"
            ),
            RemarkKind::GateInFreeText => {
                f.write_str(": warning: this looks like a gate, but as in sdim all before the line `#` is free text")
            }
        }
    }
}
