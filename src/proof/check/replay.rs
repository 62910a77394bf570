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
use crate::proof::{Basis, Claim, Entry, GeneralClaim, Invalid, ReplayError, Report, Step};
use crate::symbolic::Assumptions;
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
    while replay.next_case(Replay::finish_case)?.is_some() {}
    Ok(replay.into_report())
}

/// A replay under way. Every entry that it gives has been checked.
pub(crate) struct Replay<R> {
    pub(super) reader: Reader<R>,
    pub(super) options: ReplayOptions,
    /// `None` for the simple method alone.
    pub by_rows: Option<Tuning>,
    graph: Graph,
    tables: StepTables,
    pub(super) trust: Trust,
    steps: u64,
    /// The first and last diagram of each chain so far, in the current case.
    ends: Vec<Arc<Diagram>>,
    /// What each case so far has shown.
    pub(super) claims: Vec<Claim>,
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
            claims: Vec::new(),
        })
    }

    pub fn prime(&self) -> Prime {
        self.reader.prime()
    }

    pub fn is_mixed(&self) -> bool {
        self.reader.is_mixed()
    }

    /// The claim of a proof with symbols, whose entries come only within [`Self::next_case`].
    pub fn general(&self) -> Option<&Arc<GeneralClaim>> {
        self.reader.general.as_ref()
    }

    /// Those of the claim and of the current case.
    pub fn assumptions(&self) -> Option<&Assumptions> {
        self.trust.assumptions.as_ref()
    }

    /// The diagram that the current chain has reached.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The number of steps so far, in both chains.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The number of H-edges that they have merged.
    pub fn merges(&self) -> u64 {
        self.trust.merges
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
        self.steps += u64::from(matches!(entry, Entry::Step));
        let outcome = self.reader.take_undefined().map_or_else(|| self.check(&entry), |cause| Err(Fault::Wrong(cause)));
        match outcome {
            Ok(()) => Ok(entry),
            Err(fault) => Err(self.refusal(fault, matches!(entry, Entry::Step).then_some(self.steps))),
        }
    }

    /// Checks the entries as far as `Entry::Qed`.
    pub fn finish_case(&mut self) -> Result<(), ReplayError> {
        while !matches!(self.next_entry()?, Entry::Qed(_)) {}
        Ok(())
    }

    pub(super) fn refusal(&self, fault: Fault, step: Option<u64>) -> ReplayError {
        match fault {
            Fault::TooLarge(limit, cause) => ReplayError::Unreadable(self.diagnostic(cause).limited(limit).into()),
            Fault::Wrong(cause) => ReplayError::Invalid(Invalid { step, cause: self.diagnostic(cause) }),
        }
    }

    fn check(&mut self, entry: &Entry) -> Result<(), Fault> {
        match entry {
            Entry::Enter(_) | Entry::Leave => {}
            Entry::First(first) => {
                self.add_end(first)?;
                self.graph = Graph::new(first.clone());
            }
            Entry::Step => {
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
            Entry::Qed(meeting) => {
                let ends = std::mem::take(&mut self.ends);
                meeting
                    .iter()
                    .try_for_each(|meeting| check_meeting(&ends[1], &Graph::new(ends[3].clone()), meeting))?;
                let (equality, factor) = (meeting.is_some(), meeting.as_ref().map_or(Scalar::ONE, |m| m.factor));
                let (left, right) = (ends[0].clone(), ends[if equality { 2 } else { 1 }].clone());
                self.claims.push(Claim { left, right, factor, equality, last_step: self.steps, case: None });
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

    /// For when every case has been checked.
    pub fn into_report(self) -> Report {
        Report {
            mixed: self.is_mixed(),
            claim: self.claims[0].clone(),
            cases: self.claims,
            general: self.reader.general,
            steps: self.steps,
            uses: self.trust.uses,
            merges: self.trust.merges,
            merges_counted: !self.tables.merges_missed,
        }
    }
}
