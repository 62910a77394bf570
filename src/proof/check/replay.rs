//! Reads a proof and checks each entry as it comes.

use std::io::BufRead;
use std::sync::Arc;

use super::compare::{check_last, check_meeting};
use super::trust::Trust;
use super::{Fault, Graph, StepTables, Tuning};
use crate::algebra::{Prime, Scalar};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::text::Reader;
use crate::proof::{Basis, Claim, Entry, Invalid, ReplayError, Report, Step};
use crate::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReplayOptions {
    /// Accept only the built-in axioms and definitions, applied as plain pushouts.
    pub axioms_only: bool,
    pub limits: Limits,
}

/// Checks a proof without holding its steps. `name` is the file's name in messages.
pub(crate) fn replay(name: &str, input: impl BufRead, options: &ReplayOptions) -> Result<Report, ReplayError> {
    let mut replay = Replay::new(name, input, options)?;
    while !matches!(replay.next_entry()?, Entry::Qed(_)) {}
    Ok(replay.into_report())
}

/// A replay under way. Every entry that it gives has been checked.
pub(crate) struct Replay<R> {
    reader: Reader<R>,
    options: ReplayOptions,
    /// `None` for the simple method alone.
    pub by_rows: Option<Tuning>,
    graph: Graph,
    tables: StepTables,
    trust: Trust,
    steps: u64,
    /// The first and last diagram of each chain so far.
    ends: Vec<Arc<Diagram>>,
    factor: Scalar,
}

impl<R: BufRead> Replay<R> {
    pub fn new(name: &str, input: R, options: &ReplayOptions) -> Result<Replay<R>, ReplayError> {
        let reader = Reader::new(name, input, options.limits)?;
        Ok(Replay {
            graph: Graph::new(Arc::new(Diagram::empty(reader.prime()))),
            reader,
            options: *options,
            by_rows: (!options.axioms_only).then_some(Tuning::DEFAULT),
            tables: StepTables::default(),
            trust: Trust::default(),
            steps: 0,
            ends: Vec::new(),
            factor: Scalar::ONE,
        })
    }

    pub fn prime(&self) -> Prime {
        self.reader.prime()
    }

    pub fn is_mixed(&self) -> bool {
        self.reader.is_mixed()
    }

    /// The diagram that the current chain has reached.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The number of steps so far, in both chains.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// After `Entry::Step`, that step. Its families may have been filled in.
    pub fn step(&self) -> &Step {
        &self.reader.step
    }

    /// A message about the line last read.
    pub fn diagnostic(&self, message: impl std::fmt::Display) -> Diagnostic {
        self.reader.diagnostic(message)
    }

    pub fn next_entry(&mut self) -> Result<Entry, ReplayError> {
        let entry = self.reader.next_entry()?;
        match self.check(&entry) {
            Ok(()) => Ok(entry),
            Err(Fault::TooLarge(cause)) => Err(ReplayError::Unreadable(self.diagnostic(cause).into())),
            Err(Fault::Wrong(cause)) => {
                let step = matches!(entry, Entry::Step).then_some(self.steps);
                Err(ReplayError::Invalid(Invalid { step, cause: self.diagnostic(cause) }))
            }
        }
    }

    fn check(&mut self, entry: &Entry) -> Result<(), Fault> {
        match entry {
            Entry::Enter(_) | Entry::Leave | Entry::Qed(None) => {}
            Entry::First(first) => {
                self.add_end(first)?;
                self.graph = Graph::new(first.clone());
            }
            Entry::Step => {
                self.steps += 1;
                // The evaluator needs the whole instance, which only the simple method works out.
                let basis = self.reader.step.application.as_ref().map(|applied| self.trust.look_up(&applied.rule).1);
                self.tables.by_rows = self.by_rows.filter(|_| basis != Some(Basis::Evaluated));
                self.tables.perform(&mut self.graph, &mut self.reader.step, &self.options.limits, None)?;
                if let Some(application) = &self.reader.step.application {
                    self.trust.admit(application, &self.tables, &self.graph, &self.options)?;
                }
            }
            Entry::Last(last, ids) => {
                self.add_end(last)?;
                self.graph.block.settle();
                check_last(&self.graph, last, ids)?;
            }
            Entry::Qed(Some(meeting)) => {
                check_meeting(&self.ends[1], &Graph::new(self.ends[3].clone()), meeting)?;
                self.factor = meeting.factor;
            }
        }
        Ok(())
    }

    fn add_end(&mut self, diagram: &Arc<Diagram>) -> Result<(), Fault> {
        let word = |mixed| if mixed { "mixed" } else { "pure" };
        let (claimed, found) = (word(self.is_mixed()), word(diagram.is_mixed()));
        if claimed != found {
            return Err(Fault::Wrong(format!("the proof is {claimed}, but this diagram is {found}")));
        }
        if diagram.prime() != self.prime() {
            let (claimed, found) = (self.prime(), diagram.prime());
            return Err(Fault::Wrong(format!("the proof has prime {claimed}, but this diagram has {found}")));
        }
        self.ends.push(diagram.clone());
        Ok(())
    }

    /// For after `Entry::Qed`.
    pub fn into_report(self) -> Report {
        let equality = self.ends.len() == 4;
        let (left, right) = (self.ends[0].clone(), self.ends[if equality { 2 } else { 1 }].clone());
        Report {
            prime: self.prime(),
            mixed: self.is_mixed(),
            claim: Claim { left, right, factor: self.factor, equality },
            steps: self.steps,
            uses: self.trust.uses,
            merges: self.trust.merges,
            merges_counted: !self.tables.merges_missed,
        }
    }
}
