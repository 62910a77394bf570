//! Which rules lie under a proof or a derivation, found without writing the expansion.

use std::io::BufRead;
use std::sync::Arc;

use super::chain::steps_of;
use super::expansion::{add_rule, rules_under};
use super::lemmas::{EdgeLaw, Lemmas};
use super::plain::Flattener;
use super::unfold::{Depth, Unfolder};
use super::{ExpandError, Obstacle};
use crate::limits::{Limit, Limits};
use crate::proof::{Entry, Graph, Invalid, Replay, ReplayError};
use crate::prover::DerivedLink;
use crate::rule::{Library, Rule};

/// Checks the rest of a proof without symbols, and derives each step's instance down to the library's axioms. Gives the
/// axioms and definitions that its expansion would have.
pub(crate) fn rules_under_proof(
    replay: &mut Replay<impl BufRead>,
    library: &Library,
    limits: Limits,
) -> Result<Vec<Arc<Rule>>, ExpandError> {
    let mut unfolder = Unfolder::new(library, limits.with(Limit::Expansion, u64::MAX));
    let (mut flattener, mut rules) = (None, Vec::new());
    loop {
        match (replay.next_entry()?, &mut flattener) {
            (Entry::First(first), _) => flattener = Some(Flattener::new(Graph::new(first), limits)),
            (Entry::Step, Some(flattener)) => {
                match unfolder.unfold_outermost(flattener, replay.step().clone(), Depth(None)) {
                    Ok(ops) => rules_under(&ops, &mut rules),
                    Err(Obstacle::Cause(cause)) => {
                        let (step, cause) = (Some(replay.steps()), replay.diagnostic(cause));
                        return Err(ReplayError::Invalid(Invalid { step, cause }).into());
                    }
                    Err(other) => return Err(other.at(replay, &format!("step {} cannot be derived", replay.steps()))),
                }
            }
            (Entry::Qed(_), _) => return Ok(rules),
            _ => {}
        }
    }
}

/// Collects the rules that runs of a derivation apply, and the laws by which they merge H-edges.
pub(crate) struct Applied<'a> {
    pub rules: Vec<Arc<Rule>>,
    lemmas: Lemmas<'a>,
    limits: Limits,
}

impl<'a> Applied<'a> {
    pub fn new(library: &'a Library, limits: Limits) -> Applied<'a> {
        Applied { rules: Vec::new(), lemmas: Lemmas::new(library), limits }
    }

    pub fn add(&mut self, rule: &Arc<Rule>) {
        add_rule(rule, &mut self.rules);
    }

    pub fn add_run(&mut self, links: Vec<DerivedLink>) {
        for (side, events) in
            links.into_iter().flat_map(|link| [(link.start, link.forward), (link.goal, link.backward)])
        {
            let mut flattener = Flattener::new(Graph::new(Arc::new(side.diagram)), self.limits);
            for step in steps_of(events) {
                step.application.iter().for_each(|applied| self.add(&applied.rule));
                let Ok(pieces) = flattener.flatten(step, &mut self.lemmas, None) else {
                    // A step that cannot be taken apart may have merged.
                    self.add_merging();
                    continue;
                };
                let applications = pieces.iter().flat_map(|piece| &piece.step.application);
                applications.for_each(|applied| self.add(&applied.rule));
            }
        }
    }

    pub fn add_merging(&mut self) {
        for law in [EdgeLaw::Sum, EdgeLaw::Zero] {
            self.lemmas.law(law).iter().for_each(|law| add_rule(&law.rule, &mut self.rules));
        }
    }
}
