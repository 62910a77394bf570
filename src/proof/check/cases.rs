//! What a proof with symbols adds to the checker: each case is replayed under its own assumptions, the cases must
//! cover the claim, and a rule that is not built in must hold throughout a case.

use std::io::BufRead;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Fault, Replay, ensure};
use crate::algebra::{Case, Cases, Doubt, Formulas, Prime};
use crate::limits::Limits;
use crate::proof::{GeneralClaim, ProofCase, ReplayError};
use crate::rule::{Expression, Guard, Instance, Pattern, Rule, loose};
use crate::semantics::{Decision, Equation, Sense};
use crate::symbolic::{Assumptions, SymbolicDiagram, Values};

impl<R: BufRead> Replay<R> {
    /// Gives the next case to `visit`, which must take its entries as far as `Entry::Qed`. A proof without symbols is
    /// one case. `None` when all have been checked.
    pub fn next_case<T, E: From<ReplayError>>(
        &mut self,
        visit: impl FnOnce(&mut Replay<R>) -> Result<T, E>,
    ) -> Result<Option<T>, E> {
        let Some(claim) = self.general().cloned() else {
            return if self.claims.is_empty() { visit(self).map(Some) } else { Ok(None) };
        };
        let limits = self.options.limits;
        while let Some(guards) = self.reader.next_case().map_err(ReplayError::from)? {
            let mut assumptions = claim.assumptions.clone();
            guards.iter().for_each(|guard| assumptions.add(guard.clone()));
            let formulas = assumptions.formulas(&limits).map_err(|fault| self.refusal(fault.into(), None))?;
            let Some(mut formulas) = formulas else {
                self.reader.skip_case().map_err(ReplayError::from)?;
                continue;
            };
            let checked = self.claims.len();
            let outcome = formulas.enter(|prime| {
                self.reader.enter_case(prime);
                self.trust.enter_case(assumptions);
                visit(self)
            });
            let outcome = outcome.map_err(|fault| self.refusal(fault.into(), None))??;
            self.claims[checked].case = Some(Arc::new(ProofCase { guards, formulas: formulas.into() }));
            return Ok(Some(outcome));
        }
        let cases: Vec<_> = self.claims.iter().flat_map(|claim| &claim.case).map(|case| &case.guards[..]).collect();
        check_coverage(&claim, &cases, &limits).map_err(|fault| self.refusal(fault, None))?;
        Ok(None)
    }
}

/// Splits the instances until, in each part, the claim's assumptions fail or all those of some case hold.
fn check_coverage(claim: &GeneralClaim, cases: &[&[Expression<Guard>]], limits: &Limits) -> Result<(), Fault> {
    ensure!(!cases.is_empty(), "no case has an instance");
    let mut all = claim.assumptions.clone();
    cases.iter().copied().flatten().for_each(|guard| all.add_variables(&guard.variables));
    let is_covered = |prime: Prime| {
        let (values, mut known) = (Values::at(prime), HashMap::new());
        let mut holds =
            |guard| *known.entry(Expression::text(guard)).or_insert_with(|| values.holds(guard) == Some(true));
        claim.assumptions.hold(values) == Some(false) || cases.iter().any(|case| case.iter().all(&mut holds))
            // That leaves this part empty, and its values to be covered in their turn.
            || prime.formulas(|table| table.split_on_unsolved())
    };
    let first = all.case(limits)?.unwrap_or_else(|| Case::at(all.prime));
    let mut parts = Cases::new(&all.variables, first, limits);
    while let Some(part) = parts.next(is_covered) {
        // Solved again with all its facts, a part may prove to have no instance.
        let is_empty = || Formulas::new(&all.variables, part.case.clone(), Doubt::Refuse, limits).is_empty();
        ensure!(part.outcome? || is_empty(), "no case covers {}", part.case.guards(&all.variables).join(" and "));
    }
    Ok(())
}

/// Whether the two sides are equal for every prime and all values that meet the assumptions.
pub(super) fn holds_throughout(
    rule: &Rule,
    instance: &Instance,
    assumptions: &Assumptions,
    limits: &Limits,
) -> Result<bool, Fault> {
    // The decision needs tables of its own, so the sides go to it as text.
    let side = |pattern: &Pattern| {
        let mut diagram = instance.side(&rule.symbols, pattern, limits)?.diagram;
        if rule.mixed {
            diagram.make_mixed();
        }
        let side = SymbolicDiagram::read(&loose(&rule.name, &diagram.to_string()), None, limits);
        side.map_err(|errors| Fault::TooLarge(errors.limit(), errors.to_string()))
    };
    let sides = [side(&rule.left)?, side(&rule.right)?];
    let mut domain = assumptions.clone();
    sides.iter().for_each(|side| domain.add_variables(&side.domain.variables));
    match (Equation { sides, domain, sense: Sense::Exact }).decide(limits).decision {
        Decision::Proved | Decision::Vacuous => Ok(true),
        Decision::Refuted(_) => Ok(false),
        Decision::Open(obstacle) => {
            Err(Fault::TooLarge(None, format!("cannot tell whether the rule holds throughout the case: {obstacle}")))
        }
    }
}
