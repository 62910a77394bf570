//! A condition under which a false claim holds after all.

use super::decide::{Decider, Decision, Standing};
use crate::algebra::Case;
use crate::limits::Limit;

/// This is advice, so it gets a small part of the work allowed.
const CASES: u64 = 120;
const CANDIDATES: usize = 6;

impl Decider<'_> {
    /// A part of `first` in which the claim is proved. None of its further facts can be dropped.
    pub fn condition(&mut self, first: &Case) -> Option<Case> {
        self.limits = self.limits.with(Limit::Cases, self.limits.get(Limit::Cases).min(CASES));
        let (mut cases, mut equal) = (self.cases(first), Vec::new());
        while let Some(leaf) = cases.next(|prime| self.standing(prime)) {
            equal.extend(matches!(leaf.outcome, Ok(Standing::Equal(_))).then_some(leaf.case));
        }
        equal.sort_by_key(|case| (case.prime().is_some(), case.equations()));
        let mut holds = |case: &Case| matches!(self.decide(case), Decision::Proved);
        let mut case = equal.into_iter().take(CANDIDATES).find(&mut holds)?;
        // What the sum happened to ask about came first, and what the comparison needed came last.
        let mut place = first.facts.len();
        while place < case.facts.len() {
            let mut wider = case.clone();
            wider.facts.remove(place);
            if holds(&wider) { case = wider } else { place += 1 }
        }
        Some(case)
    }
}
