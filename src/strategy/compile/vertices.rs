//! The names of a diagram's vertices, in a strategy written for that diagram.

use super::Compiler;
use crate::diagram::{Diagram, Name, VertexId};
use crate::rewrite::HostDiagram;
use crate::strategy::function::{FUNCTIONS, Function};
use crate::strategy::program::{Term, TermKind};
use crate::strategy::value::Value;
use crate::syntax::script::{Expr, ExprKind};

/// They stand only for what would otherwise be unknown, so they change the meaning of no strategy.
/// Patterns and named strategies do not see them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VertexNames<'a> {
    pub(super) diagram: &'a Diagram,
    /// The host's id for each vertex, where they differ.
    ids: Option<&'a [VertexId]>,
    /// The variables and lists of a rule that the diagram is an instance of.
    values: &'a [(String, Value)],
}

impl<'a> VertexNames<'a> {
    /// For a run that starts from the diagram.
    pub fn of(diagram: &'a Diagram) -> VertexNames<'a> {
        VertexNames { diagram, ids: None, values: &[] }
    }

    /// For a run that goes on with the same host.
    pub fn of_host(now: &'a HostDiagram) -> VertexNames<'a> {
        VertexNames { diagram: &now.diagram, ids: Some(&now.ids), values: &[] }
    }

    pub fn and_values(self, values: &'a [(String, Value)]) -> VertexNames<'a> {
        VertexNames { values, ..self }
    }
}

impl Compiler<'_> {
    /// An entry after `at`. A vertex called `p` or `1` is meant there, and not the number.
    pub(super) fn place(&mut self, expr: &Expr) -> Term {
        let vertex = match &expr.kind {
            ExprKind::Name(name) if self.frame.read(name).is_none() => self.vertex(name),
            ExprKind::Number(digits) => self.vertex(digits),
            _ => None,
        };
        vertex.map_or_else(|| self.term(expr), |kind| Term { kind, span: expr.span.clone() })
    }

    /// A name that no local has, unless a shape or a function can stand alone under it.
    pub(super) fn free_vertex(&mut self, name: &str) -> Option<TermKind> {
        self.frame.vertices?;
        let is_shape = matches!(self.library.shape(name), Ok(Some(shape)) if shape.parameters.is_empty());
        // `scalar_gauss` came after the first release, so it yields to a vertex.
        let is_function = FUNCTIONS.iter().any(|own| own.0 == name && own.1 == 0 && own.2 != Function::ScalarGauss);
        if is_shape || is_function { None } else { self.vertex(name).or_else(|| self.variable(name)) }
    }

    /// A variable of a diagram with symbols.
    fn variable(&self, name: &str) -> Option<TermKind> {
        let prime = Some(self.frame.vertices?.diagram.prime()).filter(|prime| prime.is_symbolic())?;
        Some(TermKind::Constant(Value::Element(prime.formulas(|table| table.known_variable(name))?)))
    }

    /// Where a label is wanted, a name that both a vertex and a variable have is the variable.
    pub(super) fn prefer_variables(&self, term: &mut Term) {
        match &mut term.kind {
            TermKind::Constant(Value::Vertex(_)) if let Some(variable) = self.variable(term.span.text()) => {
                term.kind = variable
            }
            TermKind::Neg(x) => self.prefer_variables(x),
            TermKind::Binary(_, sides) => sides.iter_mut().for_each(|side| self.prefer_variables(side)),
            TermKind::List(entries) => entries.iter_mut().for_each(|entry| self.prefer_variables(entry)),
            _ => {}
        }
    }

    /// Enough of the names to suggest one.
    pub(super) fn vertex_names(&self) -> Vec<String> {
        const SEARCHED: usize = 10_000;
        let Some(VertexNames { diagram, .. }) = self.frame.vertices else { return Vec::new() };
        diagram.vertices().take(SEARCHED).map(|(vertex, _)| diagram.name(vertex).to_string()).collect()
    }

    fn vertex(&mut self, name: &str) -> Option<TermKind> {
        let VertexNames { diagram, ids, values } = self.frame.vertices?;
        if let Some((_, value)) = values.iter().rfind(|named| named.0 == name && !matches!(named.1, Value::Vertex(_))) {
            return Some(TermKind::Constant(value.clone()));
        }
        let vertex = diagram.find(&Name::new(name))?;
        self.frame.looks_around = true;
        Some(TermKind::Constant(Value::Vertex(ids.map_or(vertex, |ids| ids[vertex.index()]))))
    }
}
