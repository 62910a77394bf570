//! Gates, free of any format's conventions.

use std::fmt;

use crate::algebra::{Prime, Zp};
use crate::diagram::Phase;

/// A line of a circuit, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Qudit(u32);

impl Qudit {
    /// The qudit of that number.
    pub const fn new(index: usize) -> Qudit {
        Qudit(if index > u32::MAX as usize { u32::MAX } else { index as u32 })
    }

    /// Its number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Qudit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The outcome of an earlier measurement: `rec[0]` is the first, and `rec[-1]` the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Record(i32);

impl Record {
    /// `rec[index]`
    pub const fn new(index: i32) -> Record {
        Record(index)
    }

    /// Whether it exists once so many measurements have been made.
    pub(crate) fn is_among(self, records: usize) -> bool {
        self.0.unsigned_abs() as usize + usize::from(self.0 >= 0) <= records
    }

    /// Its number from the first, once so many measurements have been made.
    pub(crate) fn index(self, records: usize) -> usize {
        if self.0 < 0 { records - self.0.unsigned_abs() as usize } else { self.0 as usize }
    }

    /// The record of that index, counted from the same end as this one.
    pub(crate) fn spelt_alike(self, index: usize, records: usize) -> Record {
        Record(if self.0 < 0 { -((records - index) as i32) } else { index as i32 })
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rec[{}]", self.0)
    }
}

/// One operation, with its exact phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gate {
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
    /// |j, k⟩ ↦ |k, j⟩
    Swap(Qudit, Qudit),
    /// Measures in the basis |k⟩. The outcome is one more output, and the next record.
    Measure(Qudit),
    /// Measures in the basis H|k⟩, likewise.
    MeasureX(Qudit),
    /// Discards the qudit and prepares |0⟩.
    Reset(Qudit),
    /// Measures and prepares |0⟩. The outcome is one more output, but no record.
    MeasureReset(Qudit),
    /// |k⟩ ↦ |k + wm⟩, for the outcome m.
    ShiftBy(Record, Qudit, Zp),
    /// |k⟩ ↦ ω^(wmk) |k⟩, for the outcome m.
    PhaseBy(Record, Qudit, Zp),
}

/// Why a gate cannot stand in a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadGate {
    #[error("the circuit has no qudit {0}")]
    NoQudit(Qudit),
    #[error("it needs different qudits, but is given {0} twice")]
    SameQudit(Qudit),
    #[error("no measurement before it is `{0}`")]
    NoRecord(Record),
    #[error("the label {0} belongs to a larger prime")]
    Label(Zp),
    #[error("its factor is 0, so it is not unitary")]
    ZeroFactor,
}

impl Gate {
    /// Whether it can follow so many measurements, on so many qudits.
    pub(crate) fn check(self, prime: Prime, qudits: usize, records: usize) -> Result<(), BadGate> {
        let labels = match self {
            Gate::Multiply(_, Zp::ZERO) => return Err(BadGate::ZeroFactor),
            Gate::Phase(_, Phase { a, b }) => [a, b],
            Gate::Shift(_, w) | Gate::Multiply(_, w) | Gate::Cz(.., w) | Gate::Sum(.., w) => [w; 2],
            Gate::ShiftBy(.., w) | Gate::PhaseBy(.., w) => [w; 2],
            _ => [Zp::ZERO; 2],
        };
        let (first, second) = self.qudits();
        let faults = [
            self.each_qudit().find(|qudit| qudit.index() >= qudits).map(BadGate::NoQudit),
            second.filter(|&second| second == first).map(BadGate::SameQudit),
            self.control().filter(|record| !record.is_among(records)).map(BadGate::NoRecord),
            labels.into_iter().find(|label| label.value() >= prime.get()).map(BadGate::Label),
        ];
        faults.into_iter().flatten().next().map_or(Ok(()), Err)
    }

    /// The qudit that it acts on, and the second if there are two.
    pub(crate) fn qudits(self) -> (Qudit, Option<Qudit>) {
        match self {
            Gate::Cz(q, r, _) | Gate::Sum(q, r, _) | Gate::Swap(q, r) => (q, Some(r)),
            Gate::Phase(q, _)
            | Gate::Shift(q, _)
            | Gate::Fourier(q, _)
            | Gate::Multiply(q, _)
            | Gate::Measure(q)
            | Gate::MeasureX(q)
            | Gate::Reset(q)
            | Gate::MeasureReset(q)
            | Gate::ShiftBy(_, q, _)
            | Gate::PhaseBy(_, q, _) => (q, None),
        }
    }

    pub(crate) fn each_qudit(self) -> impl Iterator<Item = Qudit> {
        let (first, second) = self.qudits();
        std::iter::once(first).chain(second)
    }

    pub(crate) fn has_record(self) -> bool {
        matches!(self, Gate::Measure(_) | Gate::MeasureX(_))
    }

    pub(crate) fn has_outcome(self) -> bool {
        self.has_record() || matches!(self, Gate::MeasureReset(_))
    }

    /// The record that it depends on.
    pub(crate) fn control(self) -> Option<Record> {
        if let Gate::ShiftBy(record, ..) | Gate::PhaseBy(record, ..) = self { Some(record) } else { None }
    }

    /// The same gate on other qudits.
    pub(crate) fn moved(self, to: impl Fn(Qudit) -> Qudit) -> Gate {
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
            Gate::MeasureX(q) => Gate::MeasureX(to(q)),
            Gate::MeasureReset(q) => Gate::MeasureReset(to(q)),
            Gate::ShiftBy(record, q, w) => Gate::ShiftBy(record, to(q), w),
            Gate::PhaseBy(record, q, w) => Gate::PhaseBy(record, to(q), w),
        }
    }

    /// `None` if it is not unitary.
    pub(crate) fn inverse(self, prime: Prime) -> Option<Gate> {
        Some(match self {
            Gate::Phase(q, Phase { a, b }) => Gate::Phase(q, Phase { a: prime.neg(a), b: prime.neg(b) }),
            Gate::Shift(q, a) => Gate::Shift(q, prime.neg(a)),
            Gate::Fourier(q, power) => Gate::Fourier(q, power.wrapping_neg() % 4),
            Gate::Multiply(q, a) => Gate::Multiply(q, prime.inv(a)?),
            Gate::Cz(q, r, w) => Gate::Cz(q, r, prime.neg(w)),
            Gate::Sum(q, r, w) => Gate::Sum(q, r, prime.neg(w)),
            Gate::Swap(..) => self,
            _ => return None,
        })
    }

    /// A bound on the vertices that it adds to the diagram of a circuit.
    pub(crate) fn most_vertices(self) -> u64 {
        match self {
            Gate::Phase(..) | Gate::Swap(..) => 1,
            Gate::Fourier(_, power) => 2 - u64::from(power % 2),
            Gate::Cz(..) | Gate::Multiply(..) | Gate::Reset(_) | Gate::Shift(..) => 2,
            Gate::PhaseBy(..) | Gate::ShiftBy(..) => 2,
            Gate::Sum(..) | Gate::Measure(_) => 3,
            Gate::MeasureX(_) | Gate::MeasureReset(_) => 4,
        }
    }

    pub(crate) fn is_identity(self) -> bool {
        match self {
            Gate::Phase(_, phase) => phase == Phase::ZERO,
            Gate::Shift(_, w) | Gate::Cz(_, _, w) | Gate::Sum(_, _, w) => w.is_zero(),
            Gate::Fourier(_, power) => power.is_multiple_of(4),
            Gate::Multiply(_, a) => a == Zp::ONE,
            Gate::ShiftBy(.., w) | Gate::PhaseBy(.., w) => w.is_zero(),
            Gate::Swap(..) | Gate::Measure(_) | Gate::MeasureX(_) | Gate::Reset(_) | Gate::MeasureReset(_) => false,
        }
    }
}
