//! What a strategy's expressions stand for.

use std::ops::Deref;
use std::sync::Arc;

use super::function::NoValue;
use super::memory::Held;
use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, VertexId};
use crate::rule::Undefined;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Truth(bool),
    Integer(i64),
    Element(Zp),
    Vertex(VertexId),
    List(Arc<List>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct List {
    entries: Vec<Value>,
    held: Held,
}

impl List {
    /// The memory of a list of that length.
    pub(super) fn bytes(length: usize) -> usize {
        length.saturating_mul(size_of::<Value>()).saturating_add(2 * size_of::<List>())
    }
}

impl Deref for List {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.entries
    }
}

/// A value of one sort where another was needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {wanted}, but this is {found}")]
pub(super) struct Mismatch {
    wanted: &'static str,
    found: &'static str,
}

impl Value {
    pub fn list(entries: impl IntoIterator<Item = Value>) -> Value {
        let entries: Vec<_> = entries.into_iter().collect();
        Value::List(Arc::new(List { held: Held::new(List::bytes(entries.len())), entries }))
    }

    pub fn count(count: usize) -> Value {
        Value::Integer(count as i64)
    }

    fn sort(&self) -> &'static str {
        match self {
            Value::Truth(_) => "a condition",
            Value::Integer(_) => "an integer",
            Value::Element(_) => "an element of Z_p",
            Value::Vertex(_) => "a vertex",
            Value::List(_) => "a list",
        }
    }

    #[cold]
    fn is_not<T>(&self, wanted: &'static str) -> Result<T, Mismatch> {
        Err(Mismatch { wanted, found: self.sort() })
    }

    #[inline]
    pub(super) fn truth(&self) -> Result<bool, Mismatch> {
        if let Value::Truth(truth) = self { Ok(*truth) } else { self.is_not("a condition") }
    }

    #[inline]
    pub(super) fn vertex(&self) -> Result<VertexId, Mismatch> {
        if let Value::Vertex(vertex) = self { Ok(*vertex) } else { self.is_not("a vertex") }
    }

    pub(super) fn integer(&self) -> Result<i64, Mismatch> {
        if let Value::Integer(n) = self { Ok(*n) } else { self.is_not("an integer (`int` makes one from Z_p)") }
    }

    pub(super) fn entries(&self) -> Result<&[Value], Mismatch> {
        if let Value::List(entries) = self { Ok(entries) } else { self.is_not("a list") }
    }

    #[inline]
    pub(super) fn element(&self, prime: Prime) -> Result<Zp, Mismatch> {
        match self {
            Value::Element(element) => Ok(*element),
            Value::Integer(n) => Ok(prime.element(*n)),
            _ => self.is_not("a number"),
        }
    }

    /// What `<` and `order by` compare. Vertices go by age, and false is before true.
    #[inline]
    pub(super) fn key(&self) -> Result<i64, Mismatch> {
        match self {
            Value::Truth(truth) => Ok((*truth).into()),
            Value::Integer(n) => Ok(*n),
            Value::Element(element) if element.handle().is_some() => {
                Err(Mismatch { wanted: "a number or a vertex", found: "a formula, and those have no order" })
            }
            Value::Element(element) => Ok(element.value().into()),
            Value::Vertex(vertex) => Ok(vertex.index() as i64),
            Value::List(_) => self.is_not("a number or a vertex"),
        }
    }

    pub(super) fn equals(&self, other: &Value, prime: Prime) -> Result<bool, NoValue> {
        match (self, other) {
            (Value::Element(_), _) | (_, Value::Element(_)) => {
                let gap = prime.sub(self.element(prime)?, other.element(prime)?);
                Ok(prime.vanishes(gap).ok_or(Undefined::Open)?)
            }
            (Value::List(xs), Value::List(ys)) => {
                let same = |(x, y): (&Value, &Value)| x.equals(y, prime);
                xs.iter().zip(ys.iter()).try_fold(xs.len() == ys.len(), |all, pair| Ok(all && same(pair)?))
            }
            _ if self.sort() == other.sort() => Ok(self == other),
            _ => Ok(other.is_not(self.sort())?),
        }
    }

    /// `origin` is the diagram that the run began with, and gives the names of vertices.
    pub fn describe(&self, origin: &Diagram) -> String {
        const SHOWN: usize = 20;
        match self {
            Value::Truth(truth) => truth.to_string(),
            Value::Integer(n) => n.to_string(),
            Value::Element(element) => element.to_string(),
            Value::Vertex(vertex) => origin.name(*vertex).to_string(),
            Value::List(entries) => {
                let entry =
                    |entry: &Value| if let Value::List(_) = entry { "[…]".into() } else { entry.describe(origin) };
                let more = (entries.len() > SHOWN).then(|| "…".to_owned());
                format!("[{}]", entries.iter().take(SHOWN).map(entry).chain(more).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
