//! A circuit: its gates, which of its qudits are inputs, and what it says of its outcomes.

use std::collections::TryReserveError;
use std::sync::Arc;

use super::{Detector, Gate};
use crate::algebra::{Prime, Zp};

/// Clifford gates, measurements and resets, in the order that they act.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    prime: Prime,
    qudits: usize,
    pub(super) gates: Vec<Gate>,
    /// If set, only so many of the first qudits are inputs, and the others start in |0⟩.
    inputs: Option<usize>,
    /// The classical bit that each record is written to. Without it, each has the next bit.
    pub(super) bits: Option<Vec<usize>>,
    /// Each with the number of gates before it.
    pub(super) detectors: Vec<(usize, Arc<Detector>)>,
}

/// How long a circuit was at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Length {
    gates: usize,
    detectors: usize,
}

impl Circuit {
    pub(crate) fn new(prime: Prime, qudits: usize) -> Circuit {
        Circuit { prime, qudits, gates: Vec::new(), inputs: None, bits: None, detectors: Vec::new() }
    }

    /// The same gates at another prime, with other labels.
    pub(crate) fn relabelled(&self, prime: Prime, mut label: impl FnMut(Zp) -> Zp) -> Circuit {
        let mut circuit = Circuit { prime, ..self.clone() };
        for gate in &mut circuit.gates {
            match gate {
                Gate::Phase(_, phase) => (phase.a, phase.b) = (label(phase.a), label(phase.b)),
                Gate::Shift(_, w) | Gate::Multiply(_, w) | Gate::Cz(.., w) | Gate::Sum(.., w) => *w = label(*w),
                Gate::ShiftBy(.., w) | Gate::PhaseBy(.., w) => *w = label(*w),
                _ => {}
            }
        }
        circuit
    }

    /// The dimension of each qudit.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The number of qudits.
    pub fn qudits(&self) -> usize {
        self.qudits
    }

    /// How many of the first qudits are inputs. The others start in |0⟩.
    pub fn inputs(&self) -> usize {
        self.inputs.unwrap_or(self.qudits)
    }

    /// The gates, with every block unrolled and without those that do nothing.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// Makes it the state that the gates make from |0…0⟩.
    pub(crate) fn start_from_zero(&mut self) {
        self.keep_inputs(0);
    }

    pub(crate) fn keep_inputs(&mut self, inputs: usize) {
        self.inputs = Some(inputs).filter(|&inputs| inputs < self.qudits);
    }

    /// Makes sure that there are at least so many qudits.
    pub(crate) fn widen(&mut self, qudits: usize) {
        self.qudits = self.qudits.max(qudits);
    }

    /// Adds a gate, unless it does nothing, and widens the circuit to hold it.
    /// Its two qudits must differ, and its record must exist.
    #[inline]
    pub(crate) fn push(&mut self, gate: Gate) {
        let (first, second) = gate.qudits();
        debug_assert_ne!(Some(first), second);
        self.widen(first.max(second.unwrap_or(first)).index() + 1);
        if !gate.is_identity() {
            self.gates.push(gate);
        }
    }

    /// Its records must exist.
    pub(crate) fn push_detector(&mut self, detector: Detector) {
        self.detectors.push((self.gates.len(), Arc::new(detector)));
    }

    /// Each detector and observable, with the numbers of gates and of records before it.
    pub(crate) fn detectors(&self) -> impl Iterator<Item = (usize, usize, &Detector)> {
        self.detectors.iter().scan((0, 0), |(gates, records), (position, detector)| {
            *records += self.gates[*gates..*position].iter().filter(|gate| gate.has_record()).count();
            *gates = *position;
            Some((*gates, *records, &**detector))
        })
    }

    pub(crate) fn length(&self) -> Length {
        Length { gates: self.gates.len(), detectors: self.detectors.len() }
    }

    /// Makes all that was added since `start` happen so many times in all.
    pub(crate) fn repeat_since(&mut self, start: Length, count: usize) -> Result<(), TryReserveError> {
        let (gates, detectors) = (start.gates..self.gates.len(), start.detectors..self.detectors.len());
        if count == 0 || gates.is_empty() && detectors.is_empty() {
            self.gates.truncate(start.gates);
            self.detectors.truncate(start.detectors);
            return Ok(());
        }
        self.gates.try_reserve(gates.len().saturating_mul(count - 1))?;
        self.detectors.try_reserve(detectors.len().saturating_mul(count - 1))?;
        for round in 1..count {
            self.gates.extend_from_within(gates.clone());
            let first = self.detectors.len();
            self.detectors.extend_from_within(detectors.clone());
            self.detectors[first..].iter_mut().for_each(|(position, _)| *position += round * gates.len());
        }
        Ok(())
    }

    /// `None` if it is not unitary.
    pub(crate) fn inverse(&self) -> Option<Circuit> {
        let gates = self.gates.iter().rev().map(|gate| gate.inverse(self.prime)).collect::<Option<_>>()?;
        self.inputs.is_none().then_some(Circuit { gates, ..Circuit::new(self.prime, self.qudits) })
    }
}
