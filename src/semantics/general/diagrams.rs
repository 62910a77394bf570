//! Equations between diagrams with symbols, and the closed forms of one.

use super::decide::{Claim, Correction, Decider, Decision, Obstacle, Point, Sense};
use crate::algebra::{Case, Cases, Prime, Undecided, Zp};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::rule::{InstanceError, Undefined};
use crate::semantics::Meaning;
use crate::symbolic::{Assumptions, SymbolicDiagram, Values};

/// That two diagrams of one shape are equal wherever the assumptions of both hold.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub sides: [SymbolicDiagram; 2],
    pub domain: Assumptions,
    pub sense: Sense,
}

/// What became of an equation.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub decision: Decision<Point>,
    /// The instances that the ordinary evaluator found to hold.
    pub tested: usize,
    /// For one that is proved: each correction, after the further guards under which it is needed.
    /// `None` stands for a case that was proved instance by instance.
    pub corrections: Vec<(Vec<String>, Option<Correction>)>,
    /// For one that is refuted: further guards under which it is proved.
    pub condition: Option<Vec<String>>,
}

impl Claim for Equation {
    fn variables(&self) -> &[String] {
        &self.domain.variables
    }

    fn sides(&self, prime: Prime, values: &[Zp], limits: &Limits) -> Result<Option<[Diagram; 2]>, InstanceError> {
        let values = Values::new(prime, &self.domain.variables, values);
        if self.domain.hold(values) == Some(false) {
            return Ok(None);
        }
        let side = |side: &SymbolicDiagram| side.within(values, limits).map_err(|fault| fault.error);
        Ok(Some([side(&self.sides[0])?, side(&self.sides[1])?]))
    }
}

impl Equation {
    pub fn new(sides: [SymbolicDiagram; 2], sense: Sense) -> Equation {
        Equation { domain: sides[0].domain.and(&sides[1].domain), sides, sense }
    }

    pub fn decide(&self, limits: &Limits) -> Finding {
        let mut decider = Decider::new(self, self.sense, limits);
        let mut finding = Finding { decision: Decision::Vacuous, tested: 0, corrections: Vec::new(), condition: None };
        // The decider evaluates the guards itself. Their facts only spare it cases, and keep them out of the answer.
        let Some(first) = self.domain.case(limits).unwrap_or_else(|_| Some(Case::at(self.domain.prime))) else {
            return finding;
        };
        finding.decision = decider.decide(&first);
        finding.tested = decider.tested;
        match finding.decision {
            Decision::Refuted(_) => {
                let facts = decider.condition(&first);
                finding.condition = facts.map(|facts| further_guards(&facts, &first, self.variables()));
            }
            Decision::Proved => finding.corrections = self.corrections(decider.proved, &first, limits),
            _ => {}
        }
        finding
    }

    /// One formula for all cases, if one of the first few serves.
    fn corrections(
        &self,
        mut proved: Vec<(Case, Option<Correction>)>,
        first: &Case,
        limits: &Limits,
    ) -> Vec<(Vec<String>, Option<Correction>)> {
        const TRIED: usize = 4;
        if self.sense == Sense::Exact {
            return vec![(Vec::new(), Some(Correction { factor: "1".to_owned(), pauli: None }))];
        }
        proved.sort_by_key(|(case, _)| case.equations());
        let serves = |correction: &&Correction| {
            let mut exact = self.clone();
            proved.iter().all(|other| other.1.as_ref() == Some(correction))
                || correction.pauli.is_none()
                    && exact.sides[1].multiply(&correction.factor).is_ok()
                    && matches!(Decider::new(&exact, Sense::Exact, limits).decide(first), Decision::Proved)
        };
        let with_guards = |(case, correction): &(Case, Option<Correction>)| {
            (further_guards(case, first, self.variables()), correction.clone())
        };
        match proved.iter().take(TRIED).filter_map(|(_, correction)| correction.as_ref()).find(serves) {
            Some(correction) => vec![(Vec::new(), Some(correction.clone()))],
            None => proved.iter().map(with_guards).collect(),
        }
    }
}

/// The facts of a case that `first` does not have, as guards.
pub(crate) fn further_guards(case: &Case, first: &Case, variables: &[String]) -> Vec<String> {
    let known: Vec<_> = first.facts.iter().map(|fact| fact.guard(variables, case.prime())).collect();
    let mut guards = case.guards(variables);
    guards.retain(|guard| !known.contains(guard));
    guards
}

/// Shows a diagram's meaning in each case that needs its own closed form, after that case's further guards.
pub(crate) fn closed_forms<T>(
    diagram: &SymbolicDiagram,
    limits: &Limits,
    mut show: impl FnMut(&Meaning) -> T,
) -> Result<Vec<(Vec<String>, T)>, Obstacle> {
    let (domain, mut forms) = (&diagram.domain, Vec::new());
    let Some(first) = domain.case(limits)? else { return Ok(forms) };
    let mut cases = Cases::new(&domain.variables, first.clone(), limits);
    let mut evaluate = |prime| {
        let values = Values::at(prime);
        if domain.hold(values) == Some(false) {
            return Ok(None);
        }
        Ok::<_, InstanceError>(Some(show(&Meaning::new(&diagram.at(values).map_err(|fault| fault.error)?, limits)?)))
    };
    while let Some(leaf) = cases.next(&mut evaluate) {
        let guards = further_guards(&leaf.case, &first, &domain.variables);
        match leaf.outcome? {
            Ok(form) => forms.extend(form.map(|form| (guards, form))),
            Err(InstanceError::Limit(exceeded)) => return Err(Undecided::from(exceeded).into()),
            Err(InstanceError::Undefined(Undefined::Open)) => return Err(Obstacle::Integers),
            Err(error) => return Err(Obstacle::Undefined(error, guards)),
        }
    }
    Ok(forms)
}
