//! An expression that stands alone, in a diagram or on the command line. Any name in it is a variable.

use std::ops::Range;

use super::Checked;
use super::table::{Loop, Mode, Table};
use crate::limits::Limits;
use crate::rule::{Guard, Integer, Label, ScalarExpr};
use crate::syntax::script::{Expr, ExprKind, Operator};
use crate::syntax::{Diagnostic, Source, Span, parse_expression_at};

/// What a formula can be.
pub(crate) trait Typed: Sized {
    const IS_SCALAR: bool = false;

    fn compile(expr: &Expr, compiler: &mut ExpressionCompiler) -> Result<Self, Diagnostic>;
}

pub(crate) struct ExpressionCompiler(Table);

impl Typed for Label {
    fn compile(expr: &Expr, compiler: &mut ExpressionCompiler) -> Checked<Label> {
        compiler.0.label(expr, &Loop::NONE)
    }
}

impl Typed for Integer {
    fn compile(expr: &Expr, compiler: &mut ExpressionCompiler) -> Checked<Integer> {
        compiler.0.integer(expr, &Loop::NONE)
    }
}

impl Typed for ScalarExpr {
    const IS_SCALAR: bool = true;

    fn compile(expr: &Expr, compiler: &mut ExpressionCompiler) -> Checked<ScalarExpr> {
        compiler.0.scalar(expr, &Loop::NONE)
    }
}

impl Typed for Guard {
    fn compile(expr: &Expr, compiler: &mut ExpressionCompiler) -> Checked<Guard> {
        let conjuncts = compiler.0.conjuncts(expr)?.into_iter();
        conjuncts
            .reduce(|x, y| Guard::And(Box::new(x), Box::new(y)))
            .ok_or_else(|| Diagnostic::new(&expr.span, "no guard"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expression<T> {
    pub span: Span,
    pub value: T,
    /// By their ids in `value`.
    pub variables: Vec<String>,
    /// Where each variable stands.
    uses: Vec<Range<usize>>,
    /// The labels that it divides by, inner ones first.
    pub divisors: Vec<Span>,
    pub has_i: bool,
}

/// All of a text that is not in a file. `name` stands for the file in messages.
pub(crate) fn loose(name: &str, text: &str) -> Span {
    Span::new(&Source::new(name, text.to_owned()), 0..text.len())
}

impl<T: Typed> Expression<T> {
    pub fn parse(span: &Span, limits: &Limits) -> Checked<Expression<T>> {
        Expression::of(&parse_expression_at(span, limits)?)
    }

    fn of(expr: &Expr) -> Checked<Expression<T>> {
        let mut compiler = ExpressionCompiler(Table::new(Mode::Rule));
        let value = T::compile(expr, &mut compiler)?;
        let symbols = compiler.0.symbols().vars;
        if symbols.iter().any(|var| var.anonymous) {
            return Err(Diagnostic::new(&expr.span, "`_` cannot stand here; give the variable a name"));
        }
        let variables = symbols.into_iter().map(|var| var.name).collect();
        let mut formula = Expression {
            span: expr.span.clone(),
            value,
            variables,
            uses: Vec::new(),
            divisors: Vec::new(),
            has_i: false,
        };
        formula.survey(expr, T::IS_SCALAR);
        Ok(formula)
    }

    fn survey(&mut self, expr: &Expr, is_scalar: bool) {
        match &expr.kind {
            ExprKind::Name(name) if is_scalar => self.has_i |= name == "i",
            ExprKind::Name(name) if self.variables.contains(name) => {
                // A span may take in the brackets round its expression.
                let start = expr.span.range.start + expr.span.text().find(name).unwrap_or(0);
                self.uses.push(start..start + name.len());
            }
            ExprKind::Neg(x) | ExprKind::Not(x) => self.survey(x, is_scalar),
            ExprKind::Call(_, arguments) => arguments.iter().for_each(|argument| self.survey(argument, false)),
            ExprKind::Binary(operator, x, y) => {
                self.survey(x, is_scalar);
                self.survey(y, is_scalar && *operator != Operator::Pow);
                let is_negative = matches!(&y.kind, ExprKind::Neg(n)
                    if matches!(&n.kind, ExprKind::Number(digits) if digits.bytes().any(|digit| digit != b'0')));
                match operator {
                    Operator::Div if !is_scalar => self.divisors.push(y.span.clone()),
                    Operator::Pow if !is_scalar && is_negative => self.divisors.push(x.span.clone()),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}

impl<T> Expression<T> {
    pub fn text(&self) -> &str {
        self.span.text()
    }

    /// As if it were divided by, too.
    pub fn divided_by(mut self) -> Expression<T> {
        self.divisors.push(self.span.clone());
        self
    }

    /// Its text with something in place of a variable.
    pub fn text_with(&self, variable: &str, replacement: &str) -> String {
        let (start, mut text) = (self.span.range.start, self.text().to_owned());
        for place in self.uses.iter().rev().filter(|&place| self.span.source.text[place.clone()] == *variable) {
            text.replace_range(place.start - start..place.end - start, replacement);
        }
        text
    }
}

impl Expression<Guard> {
    /// The parts of a guard between its outermost `and`s.
    pub fn conjuncts(span: &Span, limits: &Limits) -> Checked<Vec<Expression<Guard>>> {
        let whole = parse_expression_at(span, limits)?;
        let (mut pending, mut conjuncts) = (vec![&whole], Vec::new());
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Binary(Operator::And, x, y) => pending.extend([&**y, &**x]),
                _ => conjuncts.push(Expression::of(expr)?),
            }
        }
        Ok(conjuncts)
    }
}
