//! Detectors and observables: a circuit's claims that some function of its outcomes is fixed.

mod check;
mod expression;
mod nearest;

use std::ops::Range;

pub use check::DetectorCheck;

use super::Record;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DetectorKind {
    Detector,
    Observable,
}

impl DetectorKind {
    pub fn keyword(self) -> &'static str {
        match self {
            DetectorKind::Detector => "DETECTOR",
            DetectorKind::Observable => "LOGICAL_OBSERVABLE",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Detector {
    pub kind: DetectorKind,
    /// sdim takes any Python, so this stays text, as it stands between its quotes.
    pub expression: String,
    /// Where the expression names a record, in order.
    pub records: Vec<(Range<usize>, Record)>,
    /// The label and any other parameters as written, each after a space.
    pub parameters: String,
    pub line: usize,
}

impl Detector {
    /// The same with its records renumbered. `None` if one of them has no new number.
    pub(super) fn renumbered(&self, new: impl Fn(Record) -> Option<Record>) -> Option<Detector> {
        let (mut expression, mut records, mut end) = (String::new(), Vec::new(), 0);
        for (range, old) in &self.records {
            expression += &self.expression[end..range.start];
            let (start, record) = (expression.len(), new(*old)?);
            expression += &record.to_string();
            records.push((start..expression.len(), record));
            end = range.end;
        }
        expression += &self.expression[end..];
        Some(Detector { expression, records, parameters: self.parameters.clone(), ..*self })
    }
}
