//! Running one piece of work in every case that it calls for.

use std::collections::VecDeque;

use super::{Case, Doubt, Formulas, Undecided};
use crate::algebra::Prime;
use crate::limits::{Limit, Limits};

/// The cases still to be run. With the leaves so far, they are disjoint and cover the first.
#[derive(Debug)]
pub(crate) struct Cases {
    variables: Vec<String>,
    first: Case,
    waiting: VecDeque<Case>,
    limits: Limits,
    /// The cases run so far. A long one counts as several.
    spent: u64,
}

/// A case in which the work needed nothing more to be assumed.
#[derive(Debug)]
pub(crate) struct Leaf<T> {
    pub case: Case,
    /// Its handles belong to `formulas`.
    pub outcome: Result<T, Undecided>,
    pub formulas: Formulas,
}

impl Cases {
    /// The terms whose handling counts as one more case.
    const TERMS_IN_A_CASE: u64 = 20_000;

    pub fn new(variables: &[String], first: Case, limits: &Limits) -> Cases {
        Cases { variables: variables.to_vec(), waiting: [first.clone()].into(), first, limits: *limits, spent: 0 }
    }

    /// Runs `work` in the next case, the general ones first. Cases that prove to be empty are passed over. At the
    /// limit on cases, the last leaf has that error and is the first case again.
    pub fn next<T>(&mut self, mut work: impl FnMut(Prime) -> T) -> Option<Leaf<T>> {
        while let Some(case) = self.waiting.pop_front() {
            self.spent += 1;
            if let Err(exceeded) = self.limits.check(Limit::Cases, self.spent) {
                self.waiting.clear();
                let case = self.first.clone();
                return Some(Leaf { case, outcome: Err(exceeded.into()), formulas: Formulas::default() });
            }
            let mut formulas = Formulas::new(&self.variables, case, Doubt::Split, &self.limits);
            let outcome = match formulas.fault {
                Some(fault) => Some(Err(fault)),
                None => (!formulas.is_empty()).then(|| formulas.enter(&mut work)),
            };
            self.spent += formulas.ring.work() / Cases::TERMS_IN_A_CASE;
            self.waiting.extend(formulas.narrowing.left_out.drain(..));
            formulas.doubt = Doubt::Refuse;
            if let Some(outcome) = outcome.filter(|_| !formulas.is_empty()) {
                return Some(Leaf { case: formulas.case().clone(), outcome, formulas });
            }
        }
        None
    }
}
