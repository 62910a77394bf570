//! What only formulas need: guards that the assumptions leave open, and saying what a match lacks.

use super::{Equation, Match, Matcher, Miss};
use crate::algebra::Fact;
use crate::rule::{Guard, Undefined};

impl Match {
    /// Lets a search take open guards and labels as it needs them. Such a match is only for [`needs`](Self::needs).
    pub fn make_hopeful(&mut self) {
        self.hopeful = true;
    }

    /// The assumptions under which a hopeful match would be a match.
    pub fn needs(&self) -> &[Fact] {
        &self.needs
    }
}

impl Matcher<'_> {
    fn as_known(&self, guard: &Guard) -> Result<bool, Undefined> {
        self.host.prime().unasked(|| guard.holds(self.found))
    }

    /// An open guard passes for now: a match that fails on something else should cost no case, and name no assumption.
    #[cold]
    pub(super) fn guards_may_hold(&mut self, complete: bool) -> bool {
        let failed = self.plan.guards.iter().position(|guard| match self.as_known(guard) {
            Ok(holds) => !holds,
            Err(Undefined::Unbound(_) | Undefined::Uncounted(_)) => complete,
            Err(undefined) => undefined != Undefined::Open,
        });
        failed.is_none_or(|guard| self.miss(Miss::Guard(guard)))
    }

    /// For a match that is otherwise complete: whether its open guards hold, once the case is split if it may be.
    #[cold]
    pub(super) fn settles_what_is_open(&mut self) -> bool {
        let (prime, guards) = (self.host.prime(), &self.plan.guards);
        let open: Vec<usize> = (0..guards.len()).filter(|&guard| self.as_known(&guards[guard]).is_err()).collect();
        if self.found.hopeful {
            let needs = self.waiting.iter().map(|&(equation, turn)| {
                let Equation::Label(label, target) = equation else { return None };
                let gap = prime.sub(label.eval(self.found, turn).ok()?, target);
                Some((!gap.is_zero()).then(|| prime.formulas(|table| table.fact_zero(gap, true))))
            });
            let Some(needs) = needs.collect::<Option<Vec<_>>>() else { return false };
            let of_guards = open.iter().flat_map(|&guard| guards[guard].lacking(self.found, true));
            self.found.needs = needs.into_iter().flatten().chain(of_guards).collect();
            return true;
        }
        if !open.is_empty() && !self.filter.wants(self.found) {
            return self.miss(Miss::Refused);
        }
        let failed = open.into_iter().find(|&guard| {
            let mut holds = Ok(false);
            prime.missed_by(|| holds = guards[guard].holds(self.found));
            if holds == Err(Undefined::Open) {
                prime.note_missing(guards[guard].lacking(self.found, true));
            }
            holds != Ok(true)
        });
        failed.is_none_or(|guard| self.miss(Miss::Guard(guard)))
    }
}
