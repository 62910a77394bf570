//! sdim's names for its operations.

use crate::circuit::DetectorKind;
use crate::format::reading::{File, Named, shown};
use crate::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Forward(Named),
    Inverse(Named),
    Multiply,
    Measure,
    MeasureX,
    Reset,
    /// On so many qudits.
    Noise(usize),
    Tick,
    Detector(DetectorKind),
    Repeat,
}

impl Operation {
    #[inline]
    pub fn arity(self) -> usize {
        match self {
            Operation::Forward(gate) | Operation::Inverse(gate) => gate.arity(),
            Operation::Multiply | Operation::Measure | Operation::MeasureX | Operation::Reset => 1,
            Operation::Noise(qudits) => qudits,
            Operation::Tick | Operation::Detector(_) | Operation::Repeat => 0,
        }
    }
}

pub(super) fn operation(name: &str) -> Option<Operation> {
    let mut buffer = [0; 20];
    let upper = buffer.get_mut(..name.len())?;
    upper.iter_mut().zip(name.bytes()).for_each(|(upper, byte)| *upper = byte.to_ascii_uppercase());
    upper_case_operation(upper)
}

#[inline]
pub(super) fn upper_case_operation(name: &[u8]) -> Option<Operation> {
    let (stem, inverse) = match name {
        [stem @ .., b'_', b'I', b'N', b'V'] | [stem @ .., b'_', b'D', b'A', b'G'] => (stem, true),
        whole => (whole, false),
    };
    let unitary = |gate| Some(if inverse { Operation::Inverse(gate) } else { Operation::Forward(gate) });
    match stem {
        b"I" => unitary(Named::Identity),
        b"X" => unitary(Named::X),
        b"Z" => unitary(Named::Z),
        b"P" | b"S" | b"PHASE" => unitary(Named::S),
        b"H" | b"R" | b"DFT" => unitary(Named::H),
        b"CZ" => unitary(Named::Cz),
        b"CNOT" | b"CX" | b"SUM" | b"C" => unitary(Named::Sum),
        b"SWAP" => unitary(Named::Swap),
        _ if inverse => None,
        b"MUL" | b"MULT" | b"MULTIPLY" => Some(Operation::Multiply),
        b"M" | b"MZ" | b"MEASURE" | b"COLLAPSE" => Some(Operation::Measure),
        b"M_X" | b"MX" | b"MEASURE_X" => Some(Operation::MeasureX),
        b"RESET" | b"MR" | b"MEASURE_R" | b"MEASURE_RESET" => Some(Operation::Reset),
        b"N1" | b"NOISE1" => Some(Operation::Noise(1)),
        b"N2" | b"NOISE2" => Some(Operation::Noise(2)),
        b"REPEAT" => Some(Operation::Repeat),
        b"TICK" => Some(Operation::Tick),
        b"D" | b"DETECT" | b"DETECTOR" => Some(Operation::Detector(DetectorKind::Detector)),
        b"LO" | b"OBSERVABLE" | b"LOGICALOBSERVABLE" | b"LOGICAL_OBSERVABLE" => {
            Some(Operation::Detector(DetectorKind::Observable))
        }
        _ => None,
    }
}

#[cold]
pub(super) fn unknown_gate(file: File<'_>, name: &str) -> Diagnostic {
    const USUAL: &str =
        "I X Z P H CZ CNOT SWAP MUL M M_X RESET TICK REPEAT DETECTOR X_INV Z_INV P_INV H_INV CZ_INV CNOT_INV";
    let upper = name.to_ascii_uppercase();
    if matches!(upper.as_str(), "T" | "T_INV" | "T_DAG" | "CCX" | "CCZ" | "TOFFOLI") {
        return file.error(name, format_args!("`{name}` is not a Clifford gate, so it has no stabiliser diagram"));
    }
    file.error(name, format_args!("{} is not one of sdim's gates", shown(name)))
        .with_help(format_args!("the gates are {}", USUAL.replace(' ', ", ")))
        .suggesting(&upper, USUAL.split(' ').filter(|_| name.len() > 2))
}
