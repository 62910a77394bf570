//! Whether each detector has the same value in every run without noise.

use std::fmt;

use hashbrown::HashSet;

use super::nearest::{Outcomes, Suggestion};
use super::{Detector, DetectorKind, expression};
use crate::algebra::Affine;
use crate::circuit::{Circuit, Gate, Record};
use crate::limits::{LimitExceeded, Limits};
use crate::semantics::{Meaning, affine_text};

/// The lines that get a suggestion, since each takes a search.
const SUGGESTIONS: usize = 25;

/// What was found of one detector or observable. It prints as a sentence, without the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DetectorCheck {
    pub(crate) kind: DetectorKind,
    pub(crate) expression: String,
    line: usize,
    verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Verdict {
    Fixed,
    Random(Hint),
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Hint {
    Nearest(String),
    /// Right, but the search gave up before it could know that none is nearer.
    Distant(String),
    NoneFound,
    NotSought,
}

impl DetectorCheck {
    /// Its line in the file, from 1. A line in a block is checked once for each round.
    pub fn line(&self) -> usize {
        self.line
    }

    /// `None` if its expression is not linear modulo p, and so cannot be judged.
    pub fn is_deterministic(&self) -> Option<bool> {
        (self.verdict != Verdict::Unknown).then_some(self.verdict == Verdict::Fixed)
    }

    /// For one that is not deterministic, an expression near it that is.
    pub fn suggestion(&self) -> Option<&str> {
        if let Verdict::Random(Hint::Nearest(text) | Hint::Distant(text)) = &self.verdict { Some(text) } else { None }
    }
}

impl fmt::Display for DetectorCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} expr=\"{}\" ", self.kind.keyword(), self.expression)?;
        match &self.verdict {
            Verdict::Fixed => f.write_str("is deterministic"),
            Verdict::Unknown => f.write_str("cannot be judged: it is no sum of multiples of outcomes, modulo p"),
            Verdict::Random(hint) => {
                f.write_str("is not deterministic")?;
                match hint {
                    Hint::Nearest(text) => write!(f, "\n  help: the nearest that is: expr=\"{text}\""),
                    Hint::Distant(text) => write!(f, "\n  help: none close by was found, but this is: expr=\"{text}\""),
                    Hint::NoneFound => f.write_str("\n  help: no short sum with these outcomes in it is fixed by here"),
                    Hint::NotSought => Ok(()),
                }
            }
        }
    }
}

impl Circuit {
    pub(crate) fn judge_detectors(&self, limits: &Limits) -> Result<Vec<DetectorCheck>, LimitExceeded> {
        if self.detectors.is_empty() {
            return Ok(Vec::new());
        }
        let (outcomes, mut faulty_lines) = (Outcomes::new(self.record_values(limits)?, self.prime()), HashSet::new());
        let check = |(_, records, detector): (usize, usize, &Detector)| {
            let is_fixed = |record: &Record| outcomes.fixed(&Affine::variable(record.index(records) as u32)).is_some();
            let verdict = match expression::linear(detector, records, &outcomes, limits) {
                Ok(sum) if outcomes.fixed(&sum).is_some() => Verdict::Fixed,
                Ok(sum) if faulty_lines.len() < SUGGESTIONS && faulty_lines.insert(detector.line) => {
                    let name = |index: u32| {
                        let mut written = detector.records.iter().map(|entry| entry.1);
                        let same = written.clone().find(|record| record.index(records) == index as usize);
                        same.or(written.next_back()).unwrap_or(Record::new(-1)).spelt_alike(index as usize, records)
                    };
                    let text = |mut sum: Affine| {
                        sum.terms.reverse();
                        affine_text(&sum, |index| name(index).to_string(), self.prime())
                    };
                    Verdict::Random(match outcomes.nearest(&sum, records) {
                        Some(Suggestion::Nearest(sum)) => Hint::Nearest(text(sum)),
                        Some(Suggestion::Distant(sum)) => Hint::Distant(text(sum)),
                        None => Hint::NoneFound,
                    })
                }
                Ok(_) => Verdict::Random(Hint::NotSought),
                Err(expression::Unread::NotLinear) if detector.records.iter().all(|at| is_fixed(&at.1)) => {
                    Verdict::Fixed
                }
                Err(_) => Verdict::Unknown,
            };
            DetectorCheck { kind: detector.kind, expression: detector.expression.clone(), line: detector.line, verdict }
        };
        Ok(self.detectors().map(check).collect())
    }

    /// From |0…0⟩, each record as a function of the earlier ones that are uniformly random and independent.
    fn record_values(&self, limits: &Limits) -> Result<Vec<Affine>, LimitExceeded> {
        let mut circuit = Circuit::new(self.prime(), self.qudits());
        circuit.start_from_zero();
        let unrecorded = |&gate: &Gate| if let Gate::MeasureReset(qudit) = gate { Gate::Reset(qudit) } else { gate };
        self.gates.iter().map(unrecorded).for_each(|gate| circuit.push(gate));
        let qudits: Vec<_> = (0..self.qudits()).collect();
        let (outcomes, _) = circuit.to_diagram().plugged(&[], &qudits).expect("discarding leaves the scalar alone");
        let mut fixed = Meaning::new(&outcomes, limits)?.form.fixed;
        Ok((0..self.records() as u32).map(|record| fixed.remove(&record).unwrap_or(Affine::variable(record))).collect())
    }
}
