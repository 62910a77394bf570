//! The `where` lines of a diagram or a claim.

use super::Values;
use crate::algebra::{Case, Cases, Doubt, Fact, Formulas, Prime, Undecided};
use crate::limits::Limits;
use crate::rule::{Expression, Guard, Integer, Label, loose};
use crate::syntax::Diagnostic;

/// Which primes and values something is about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assumptions {
    /// `None` for every odd prime.
    pub prime: Option<Prime>,
    /// In order. Every variable of a guard is among them.
    pub variables: Vec<String>,
    pub guards: Vec<Expression<Guard>>,
}

/// Whether it is a quotient of polynomials as written, so that evaluating it asks only about its divisors.
pub(super) fn is_rational(label: &Label) -> bool {
    match label {
        Label::Number(_) | Label::Digits(_) | Label::Var(..) => true,
        Label::Neg(x) => is_rational(x),
        Label::Add(x, y) | Label::Sub(x, y) | Label::Mul(x, y) | Label::Div(x, y) => is_rational(x) && is_rational(y),
        Label::Pow(x, n) => is_rational(x) && matches!(**n, Integer::Number(_)),
        Label::Residue(n) => **n == Integer::Prime,
    }
}

impl Assumptions {
    pub fn add_variables(&mut self, names: &[String]) {
        for name in names {
            if let Err(place) = self.variables.binary_search(name) {
                self.variables.insert(place, name.clone());
            }
        }
    }

    pub fn add(&mut self, guard: Expression<Guard>) {
        self.add_variables(&guard.variables);
        if !self.guards.iter().any(|known| known.value == guard.value && known.variables == guard.variables) {
            self.guards.push(guard);
        }
    }

    /// Adds a guard that is in no file.
    pub fn add_text(&mut self, guard: &str, limits: &Limits) -> Result<(), Diagnostic> {
        Expression::conjuncts(&loose("<guard>", guard), limits)?.into_iter().for_each(|guard| self.add(guard));
        Ok(())
    }

    /// What both assume. If each names a prime, it must be the same.
    pub fn and(&self, other: &Assumptions) -> Assumptions {
        let mut both = Assumptions { prime: self.prime.or(other.prime), ..self.clone() };
        both.add_variables(&other.variables);
        other.guards.iter().for_each(|guard| both.add(guard.clone()));
        both
    }

    /// Whether every guard holds. `None` if none fails, but some are open.
    pub fn hold(&self, values: Values) -> Option<bool> {
        let mut all = Some(true);
        for guard in &self.guards {
            match values.holds(guard) {
                Some(false) => return Some(false),
                known => all = all.and(known),
            }
        }
        all
    }

    /// Facts that follow from the guards. They say as much as the guards do, unless one has an `or` or an inequality
    /// of labels' representatives. `None` if no instance meets the guards.
    pub fn case(&self, limits: &Limits) -> Result<Option<Case>, Undecided> {
        let (mut case, mut others) = (Case::at(self.prime), Vec::new());
        for guard in &self.guards {
            match self.facts(guard, limits) {
                Some(facts) => facts.into_iter().for_each(|fact| case.add(fact)),
                None => others.push(guard),
            }
        }
        // What every case of another guard has in common follows from it.
        for guard in others {
            let (mut cases, mut common) = (Cases::new(&self.variables, case, limits), None::<Case>);
            while let Some(leaf) = cases.next(|prime| Values::at(prime).holds(guard)) {
                if leaf.outcome? != Some(false) {
                    common.get_or_insert_with(|| leaf.case.clone()).facts.retain(|fact| leaf.case.facts.contains(fact));
                }
            }
            let Some(common) = common else { return Ok(None) };
            case = common;
        }
        Ok(Some(case))
    }

    /// A table that knows what the guards imply, and assumes nothing else. `None` if no instance meets them.
    pub fn formulas(&self, limits: &Limits) -> Result<Option<Formulas>, Undecided> {
        let Some(case) = self.case(limits)? else { return Ok(None) };
        let mut formulas = Formulas::new(&self.variables, case, Doubt::Refuse, limits);
        formulas.enter(|_| ())?;
        Ok((!formulas.is_empty()).then_some(formulas))
    }

    /// A table that knows which formulas are not 0 and solves no equation, so that each variable keeps its name.
    pub fn as_written(&self, limits: &Limits) -> Option<Formulas> {
        let mut case = self.case(limits).ok()??;
        case.facts.retain(|fact| !fact.is_equation() || !fact.has_variables());
        Some(Formulas::new(&self.variables, case, Doubt::Refuse, limits))
    }

    /// A guard of a simple form as facts, with its divisors. Nothing else is used, so they hold at any prime.
    pub(super) fn facts(&self, guard: &Expression<Guard>, limits: &Limits) -> Option<Vec<Fact>> {
        let (is_affirmed, comparison) = match &guard.value {
            Guard::Not(inner) => (false, &**inner),
            plain => (true, plain),
        };
        let mut table = Formulas::new(&self.variables, Case::default(), Doubt::Split, limits);
        let fact = table.enter(|f| {
            let value = |label| is_rational(label).then(|| Values::at(f).part(guard, label).ok()).flatten();
            match comparison {
                Guard::Congruent(x, y) => {
                    let gap = f.sub(value(x)?, value(y)?);
                    Some(f.formulas(|table| table.fact_zero(gap, is_affirmed)))
                }
                Guard::Equal(Integer::Chi(z), Integer::Number(n @ 0..=1)) => {
                    let z = value(z)?;
                    f.formulas(|table| table.fact_square(z, (*n == 0) == is_affirmed))
                }
                _ => comparison.as_fact_about_p(is_affirmed),
            }
        });
        Some([&table.case().facts[..], &[fact.ok()??]].concat())
    }

    /// For example `every odd prime and all a, b with b != 0`.
    pub fn describe(&self) -> String {
        let primes = self.prime.map_or("every odd prime".to_owned(), |prime| format!("p = {prime}"));
        let variables =
            if self.variables.is_empty() { String::new() } else { format!(" and all {}", self.variables.join(", ")) };
        let guards = if self.guards.is_empty() { String::new() } else { format!(" with {}", self.conjunction()) };
        format!("{primes}{variables}{guards}")
    }

    /// The guards as one.
    pub fn conjunction(&self) -> String {
        let conjunct = |guard: &Expression<Guard>| match guard.value {
            Guard::Or(..) if self.guards.len() > 1 && !guard.text().starts_with('(') => format!("({})", guard.text()),
            _ => guard.text().to_owned(),
        };
        self.guards.iter().map(conjunct).collect::<Vec<_>>().join(" and ")
    }
}
