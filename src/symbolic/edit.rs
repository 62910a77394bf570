//! Giving a diagram's variables values.

use super::diagram::simplified;
use super::{Assumptions, SymbolicDiagram, Values};
use crate::algebra::{Case, Doubt, Formulas};
use crate::limits::Limits;
use crate::rule::{Expression, Guard, Label, Typed, loose};
use crate::syntax::{Diagnostic, Span};

/// `a = EXPR`
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub variable: String,
    value: Expression<Label>,
}

impl Setting {
    pub fn new(variable: &str, value: &Span, limits: &Limits) -> Result<Setting, Diagnostic> {
        Ok(Setting { variable: variable.to_owned(), value: Expression::parse(value, limits)? })
    }

    /// The formula with the value in place of the variable, if it has that variable.
    fn put<T: Typed>(
        &self,
        formula: &Expression<T>,
        is_guard: bool,
        limits: &Limits,
    ) -> Result<Option<Expression<T>>, Diagnostic> {
        if !formula.variables.contains(&self.variable) {
            return Ok(None);
        }
        let value = simplified(self.value.clone(), limits);
        let words =
            |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '%').map(str::to_owned).collect::<Vec<_>>();
        let has_integers =
            |text| words(text).iter().any(|word| matches!(&**word, "p" | "int" | "chi") || word.contains('%'));
        // With no variable left in it, a comparison in Z_p could come to be read as one of integers.
        let text = match value.text() {
            text if is_guard && (has_integers(text) || has_integers(formula.text())) => format!("(({text})/1)"),
            text if text.chars().all(char::is_alphanumeric) => text.to_owned(),
            text => format!("({text})"),
        };
        Expression::parse(&loose(&formula.span.source.name, &formula.text_with(&self.variable, &text)), limits)
            .map(Some)
    }
}

impl SymbolicDiagram {
    /// Substitutes in order. A variable that is given a number has it in the later settings too.
    pub(crate) fn apply(&mut self, settings: &[Setting]) -> Result<(), Diagnostic> {
        for (place, setting) in settings.iter().enumerate() {
            let numbers = settings[..place].iter().filter(|earlier| earlier.value.variables.is_empty());
            [setting].into_iter().chain(numbers).try_for_each(|setting| self.substitute(setting))?;
        }
        Ok(())
    }

    fn substitute(&mut self, setting: &Setting) -> Result<(), Diagnostic> {
        if !self.domain.variables.contains(&setting.variable) {
            return Ok(());
        }
        let limits = self.limits;
        for guard in std::mem::take(&mut self.domain.guards) {
            let Some(changed) = setting.put(&guard, true, &limits)? else {
                self.domain.add(guard);
                continue;
            };
            self.domain.add_variables(&changed.variables);
            let Some(plainer) = self.domain.restated(changed, &limits)? else {
                let (variable, value) = (&setting.variable, setting.value.text());
                let message = format!("the assumption `{}` does not hold with {variable} = {value}", guard.text());
                return Err(Diagnostic::new(&setting.value.span, message));
            };
            plainer.into_iter().for_each(|guard| self.domain.add(guard));
        }
        self.assume_defined(&setting.value)?;
        for label in &mut self.labels {
            if let Some(changed) = setting.put(label, false, &limits)? {
                *label = simplified(changed, &limits);
            }
        }
        for scalar in &mut self.scalars {
            setting.put(scalar, false, &limits)?.into_iter().for_each(|changed| *scalar = changed);
        }
        for (_, wires) in &mut self.bundles {
            setting.put(wires, false, &limits)?.into_iter().for_each(|changed| *wires = changed);
        }
        self.list_variables();
        Ok(())
    }
}

impl Assumptions {
    /// Guards that say the same, simplified if they can be. `None` if it is plain that it never holds.
    fn restated(
        &self,
        guard: Expression<Guard>,
        limits: &Limits,
    ) -> Result<Option<Vec<Expression<Guard>>>, Diagnostic> {
        let known = match self.prime.filter(|_| guard.variables.is_empty()) {
            Some(prime) => Values::at(prime).holds(&guard),
            None => (Formulas::new(&self.variables, Case::at(self.prime), Doubt::Refuse, limits))
                .enter(|prime| Values::at(prime).holds(&guard))
                .unwrap_or(None),
        };
        Ok(match (known, self.facts(&guard, limits)) {
            (Some(holds), _) => holds.then(Vec::new),
            (None, None) => Some(vec![guard]),
            (None, Some(facts)) => {
                let texts = facts.iter().map(|fact| fact.guard(&self.variables, None));
                Some(
                    texts
                        .map(|text| Expression::parse(&loose(&guard.span.source.name, &text), limits))
                        .collect::<Result<_, _>>()?,
                )
            }
        })
    }
}
