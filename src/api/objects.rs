//! What only a front end that keeps objects alive between calls needs.

use super::{Error, Reader};
use crate::algebra::{Scalar, Zp};
use crate::audit::Audit;
use crate::diagram::Diagram;
use crate::format::AnyInput;
use crate::limits::Limits;
use crate::strategy::Value;
use crate::symbolic::SymbolicDiagram;
use crate::syntax::Diagnostics;

/// What a name of a rule stands for.
#[derive(Clone, Debug)]
pub(crate) enum Bound {
    /// A vertex's name, or a formula.
    Text(String),
    Number(i64),
    List(Vec<Bound>),
}

impl Bound {
    /// To be called where the label has its meaning.
    pub fn label(label: Zp) -> Bound {
        let text = label.to_string();
        text.parse().map_or(Bound::Text(text), Bound::Number)
    }

    /// `origin` names the vertices.
    pub(super) fn of(value: &Value, origin: &Diagram) -> Bound {
        match value {
            Value::Vertex(vertex) => Bound::Text(origin.name(*vertex).to_string()),
            Value::Element(element) => Bound::label(*element),
            Value::Integer(integer) => Bound::Number(*integer),
            Value::Truth(truth) => Bound::Number((*truth).into()),
            Value::List(entries) => Bound::List(entries.iter().map(|entry| Bound::of(entry, origin)).collect()),
        }
    }
}

impl Reader {
    pub(crate) fn any_input_text(&self, text: &[u8]) -> Result<AnyInput, Error> {
        self.any_input_in(&self.source(text)?)
    }
}

impl SymbolicDiagram {
    /// The same under other limits than those that it was read under.
    pub(crate) fn under(&self, limits: Limits) -> SymbolicDiagram {
        let mut same = self.clone();
        same.limits = limits;
        same
    }

    /// The ordinary diagram, if no symbol is left.
    pub(crate) fn with_numbers(&self) -> Result<Diagram, Error> {
        self.instance(self.only_prime().ok_or_else(|| self.needs_values("this needs numbers"))?, &[])
    }
}

impl Diagram {
    pub(crate) fn times(mut self, factor: Scalar) -> Result<Diagram, Error> {
        self.set_scalar(self.scalar().mul(factor, self.prime())?);
        Ok(self)
    }
}

impl Audit {
    /// The mistakes in the library, with their places.
    pub(crate) fn first_errors(&self) -> Option<Error> {
        (!self.errors.is_empty()).then(|| Diagnostics(self.errors.clone()).into())
    }
}
