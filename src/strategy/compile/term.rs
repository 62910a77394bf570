//! Compiling expressions.

use super::Compiler;
use crate::strategy::function::FUNCTIONS;
use crate::strategy::program::{Term, TermKind};
use crate::strategy::value::Value;
use crate::syntax::script::{Expr, ExprKind, Ident};
use crate::syntax::{Diagnostic, Span};

impl Compiler<'_> {
    /// After an error it gives a placeholder, so that the next error is found too.
    pub(super) fn term(&mut self, expr: &Expr) -> Term {
        let kind = self.scoped(|this| this.term_kind(expr));
        Term { kind: kind.unwrap_or(TermKind::Constant(Value::Truth(false))), span: expr.span.clone() }
    }

    fn term_kind(&mut self, expr: &Expr) -> Option<TermKind> {
        Some(match &expr.kind {
            ExprKind::Number(digits) => digits
                .parse()
                .map_or_else(|_| TermKind::Digits(digits.clone()), |n| TermKind::Constant(Value::Integer(n))),
            ExprKind::Name(name) => match self.frame.read(name) {
                Some(local) => TermKind::Local(local),
                None => self.free_vertex(name).or_else(|| self.named(name, &[], &expr.span))?,
            },
            ExprKind::Call(name, arguments) => self.named(&name.text, arguments, &name.span)?,
            ExprKind::Index(list, index) => TermKind::Index([self.term(list), self.term(index)].into()),
            ExprKind::Neg(x) => TermKind::Neg(self.term(x).into()),
            ExprKind::Not(x) => TermKind::Not(self.term(x).into()),
            ExprKind::Binary(operator, x, y) => TermKind::Binary(*operator, [self.term(x), self.term(y)].into()),
            ExprKind::List(entries) => TermKind::List(entries.iter().map(|entry| self.term(entry)).collect()),
            ExprKind::Collect(entry, selection) => {
                let selection = self.selection(selection, false)?;
                TermKind::Collect(self.term(entry).into(), selection)
            }
            ExprKind::Some(selection) => TermKind::Some(self.selection(selection, false)?),
            ExprKind::Can(strategy) => {
                let strategy = self.unit(strategy);
                self.frame.looks_around = true;
                TermKind::Can(strategy.into())
            }
        })
    }

    /// A shape, or else a function: so a function added later cannot take a user's name. In a built-in item it is the
    /// other way round, for the same reason.
    fn named(&mut self, name: &str, arguments: &[Expr], span: &Span) -> Option<TermKind> {
        let arguments: Vec<Term> = arguments.iter().map(|argument| self.term(argument)).collect();
        let is_function = self.frame.built_in && FUNCTIONS.iter().any(|function| function.0 == name);
        if !is_function && let Some(shape) = self.take(self.library.shape(name))? {
            if arguments.len() != shape.parameters.len() {
                return self.wrong_arguments(&Ident { text: name.into(), span: span.clone() }, &shape.parameters, span);
            }
            self.frame.looks_around = true;
            return Some(TermKind::Shape(self.shape(&shape), arguments));
        }
        let Some(&(_, arity, function)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            let locals = self.frame.bindings.iter().map(|binding| binding.name.as_str());
            let known = locals.chain(FUNCTIONS.map(|function| function.0)).chain(self.library.shape_names());
            let vertices = self.vertex_names();
            let nor = if vertices.is_empty() { "" } else { ", nor a vertex of the diagram" };
            let error = Diagnostic::new(span, format_args!("`{name}` is not a value, function or shape here{nor}"));
            let error = error.suggesting(name, known.chain(vertices.iter().map(String::as_str)));
            return self.report(error);
        };
        if arguments.len() != arity {
            let wanted = ["no arguments", "one argument", "two arguments"][arity];
            return self.report(Diagnostic::new(span, format_args!("`{name}` takes {wanted}")));
        }
        self.frame.looks_around |= !function.is_local();
        Some(TermKind::Function(function, arguments))
    }
}
