//! Circuits as lists of gates, free of any format's conventions.

use std::fmt;

use crate::algebra::{Prime, Zp};
use crate::diagram::Phase;

/// A line of a circuit, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Qudit(u32);

impl Qudit {
    pub const fn new(index: usize) -> Qudit {
        Qudit(index as u32)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Qudit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One operation, with its exact phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    /// |k⟩ ↦ ω^((ak + bk²)/2) |k⟩
    Phase(Qudit, Phase),
    /// |k⟩ ↦ |k + a⟩
    Shift(Qudit, Zp),
    /// A power, mod 4, of the matrix ω^(jk)/√p.
    Fourier(Qudit, u8),
    /// |k⟩ ↦ |ak⟩, where a is not 0.
    Multiply(Qudit, Zp),
    /// |j, k⟩ ↦ ω^(wjk) |j, k⟩
    Cz(Qudit, Qudit, Zp),
    /// |j, k⟩ ↦ |j, k + wj⟩
    Sum(Qudit, Qudit, Zp),
    Swap(Qudit, Qudit),
    /// Measures in the basis |k⟩. The outcome is one more output.
    Measure(Qudit),
    /// Discards the qudit and prepares |0⟩.
    Reset(Qudit),
}

impl Gate {
    /// The qudit that it acts on, and the second if there are two.
    pub fn qudits(self) -> (Qudit, Option<Qudit>) {
        match self {
            Gate::Cz(q, r, _) | Gate::Sum(q, r, _) | Gate::Swap(q, r) => (q, Some(r)),
            Gate::Phase(q, _)
            | Gate::Shift(q, _)
            | Gate::Fourier(q, _)
            | Gate::Multiply(q, _)
            | Gate::Measure(q)
            | Gate::Reset(q) => (q, None),
        }
    }

    /// The same gate on other qudits.
    pub fn moved(self, to: impl Fn(Qudit) -> Qudit) -> Gate {
        match self {
            Gate::Phase(q, phase) => Gate::Phase(to(q), phase),
            Gate::Shift(q, a) => Gate::Shift(to(q), a),
            Gate::Fourier(q, power) => Gate::Fourier(to(q), power),
            Gate::Multiply(q, a) => Gate::Multiply(to(q), a),
            Gate::Cz(q, r, w) => Gate::Cz(to(q), to(r), w),
            Gate::Sum(q, r, w) => Gate::Sum(to(q), to(r), w),
            Gate::Swap(q, r) => Gate::Swap(to(q), to(r)),
            Gate::Measure(q) => Gate::Measure(to(q)),
            Gate::Reset(q) => Gate::Reset(to(q)),
        }
    }

    /// `None` if it is not unitary.
    pub fn inverse(self, prime: Prime) -> Option<Gate> {
        Some(match self {
            Gate::Phase(q, Phase { a, b }) => Gate::Phase(q, Phase { a: prime.neg(a), b: prime.neg(b) }),
            Gate::Shift(q, a) => Gate::Shift(q, prime.neg(a)),
            Gate::Fourier(q, power) => Gate::Fourier(q, power.wrapping_neg() % 4),
            Gate::Multiply(q, a) => Gate::Multiply(q, prime.inv(a)?),
            Gate::Cz(q, r, w) => Gate::Cz(q, r, prime.neg(w)),
            Gate::Sum(q, r, w) => Gate::Sum(q, r, prime.neg(w)),
            Gate::Swap(..) => self,
            Gate::Measure(_) | Gate::Reset(_) => return None,
        })
    }

    /// A bound on the vertices that it adds to the diagram of a circuit.
    pub fn most_vertices(self) -> u64 {
        match self {
            Gate::Phase(..) | Gate::Swap(..) => 1,
            Gate::Fourier(_, power) => 2 - u64::from(power % 2),
            Gate::Cz(..) | Gate::Multiply(..) | Gate::Reset(_) | Gate::Shift(..) => 2,
            Gate::Sum(..) | Gate::Measure(_) => 3,
        }
    }

    pub fn is_identity(self) -> bool {
        match self {
            Gate::Phase(_, phase) => phase == Phase::ZERO,
            Gate::Shift(_, w) | Gate::Cz(_, _, w) | Gate::Sum(_, _, w) => w.is_zero(),
            Gate::Fourier(_, power) => power.is_multiple_of(4),
            Gate::Multiply(_, a) => a == Zp::ONE,
            Gate::Swap(..) | Gate::Measure(_) | Gate::Reset(_) => false,
        }
    }
}

/// Gates in the order that they act.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Circuit {
    prime: Prime,
    qudits: usize,
    gates: Vec<Gate>,
    starts_from_zero: bool,
}

impl Circuit {
    pub fn new(prime: Prime, qudits: usize) -> Circuit {
        Circuit { prime, qudits, gates: Vec::new(), starts_from_zero: false }
    }

    pub fn prime(&self) -> Prime {
        self.prime
    }

    pub fn qudits(&self) -> usize {
        self.qudits
    }

    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// Whether it is the state that the gates make from |0…0⟩, with no inputs.
    pub fn starts_from_zero(&self) -> bool {
        self.starts_from_zero
    }

    pub fn start_from_zero(&mut self) {
        self.starts_from_zero = true;
    }

    /// Makes sure that there are at least so many qudits.
    pub fn widen(&mut self, qudits: usize) {
        self.qudits = self.qudits.max(qudits);
    }

    /// Adds a gate, unless it does nothing, and widens the circuit to hold it. Its two qudits must differ.
    #[inline]
    pub fn push(&mut self, gate: Gate) {
        let (first, second) = gate.qudits();
        debug_assert_ne!(Some(first), second);
        self.widen(first.max(second.unwrap_or(first)).index() + 1);
        if !gate.is_identity() {
            self.gates.push(gate);
        }
    }

    /// `None` if it is not unitary.
    pub fn inverse(&self) -> Option<Circuit> {
        let gates = self.gates.iter().rev().map(|gate| gate.inverse(self.prime)).collect::<Option<_>>()?;
        (!self.starts_from_zero).then_some(Circuit { gates, ..*self })
    }
}
