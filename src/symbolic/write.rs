//! Printing a diagram with its symbols.

use std::fmt;

use serde_json::{Value, json};

use super::{Assumptions, SymbolicDiagram};
use crate::algebra::{Case, Doubt, Formulas, Undecided};
use crate::diagram::Diagram;
use crate::limits::{Limit, Limits};
use crate::syntax::json;

impl SymbolicDiagram {
    /// Gives `show` a diagram whose labels and scalar print as they are written, and are good for nothing else. It
    /// lacks the edges whose number is a formula.
    pub(crate) fn shown<T>(&self, show: impl FnOnce(&Diagram) -> T) -> Result<T, Undecided> {
        let limits = Limits::default().with(Limit::Formula, u64::MAX);
        Formulas::new(&[], Case::at(self.domain.prime), Doubt::Refuse, &limits).enter(|f| {
            let label = |text: &str| {
                text.parse().map_or_else(|_| f.formulas(|table| table.variable(text)), |n: i32| f.element(n.into()))
            };
            let labels: Vec<_> = self.labels.iter().map(|formula| label(formula.text())).collect();
            let mut diagram = self.shape.relabelled(f, |place| labels[place.value() as usize]);
            if !self.scalars.is_empty() {
                let product = self.scalars.iter().map(|scalar| scalar.text()).collect::<Vec<_>>().join(" * ");
                diagram.set_scalar(f.formulas(|table| table.written_scalar(&product)));
            }
            show(&diagram)
        })
    }

    pub(crate) fn json(&self) -> Value {
        let mut form = self.shown(json::to_value).unwrap_or_default();
        form["where"] = self.domain.guards.iter().map(|guard| guard.text()).collect();
        let name = |vertex| self.shape.name(vertex).to_string();
        let bundles = self
            .bundles
            .iter()
            .map(|(ends, wires)| json!({ "ends": ends.map(name), "kind": "plain", "count": wires.text() }));
        form["edges"].as_array_mut().into_iter().zip([bundles]).for_each(|(edges, bundles)| edges.extend(bundles));
        form
    }
}

impl Assumptions {
    /// The `.zx` form of a diagram at a symbolic prime, under these assumptions and some more.
    pub fn text_of(&self, diagram: &Diagram, more: &[String]) -> String {
        let text = diagram.to_string();
        let (first, others) = text.split_once('\n').unwrap_or_default();
        let guards = self.guards.iter().map(|guard| guard.text()).chain(more.iter().map(String::as_str));
        let guards = guards.collect::<indexmap::IndexSet<_>>().into_iter();
        format!("{first}\n{}{others}", guards.map(|guard| format!("where {guard}\n")).collect::<String>())
    }
}

/// The `.zx` form.
impl fmt::Display for SymbolicDiagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown(|diagram| self.domain.text_of(diagram, &[])).unwrap_or_default())?;
        self.bundles.iter().try_for_each(|([u, v], wires)| {
            writeln!(f, "{} -[{}]- {}", self.shape.name(*u), wires.text(), self.shape.name(*v))
        })
    }
}
