//! Builds expressions, by precedence climbing over the grammar's flat chains.

use super::strategy::{selection, unit};
use super::tree::{Children, Node};
use super::{Parsed, Rule};
use crate::syntax::script::{Expr, ExprKind, Operator};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
}

/// An operator, its level, and the loosest level that its right operand may hold.
fn operator(node: &Node<'_>) -> (Operator, Level, Level) {
    let comparison = |operator| (operator, Level::Comparison, Level::Sum);
    match node.as_str() {
        "or" => (Operator::Or, Level::Or, Level::And),
        "and" => (Operator::And, Level::And, Level::Comparison),
        "==" => comparison(Operator::Eq),
        "!=" => comparison(Operator::Ne),
        "<" => comparison(Operator::Lt),
        "<=" => comparison(Operator::Le),
        ">" => comparison(Operator::Gt),
        ">=" => comparison(Operator::Ge),
        "+" => (Operator::Add, Level::Sum, Level::Product),
        "-" => (Operator::Sub, Level::Sum, Level::Product),
        "*" => (Operator::Mul, Level::Product, Level::Power),
        "/" => (Operator::Div, Level::Product, Level::Power),
        "%" => (Operator::Rem, Level::Product, Level::Power),
        _ => (Operator::Pow, Level::Power, Level::Power),
    }
}

/// Builds an `expression` or a `sum`.
pub(super) fn expression(node: Node<'_>) -> Parsed<Expr> {
    climb(&mut node.operands()?, Level::Or)
}

fn climb(chain: &mut Children<'_>, loosest: Level) -> Parsed<Expr> {
    let first = chain.one();
    let prefixed = |kind: fn(Box<Expr>) -> ExprKind, inner: Expr| Expr {
        span: spanning(&first.span(), &inner.span),
        kind: kind(Box::new(inner)),
    };
    let mut left = match first.rule() {
        Rule::not => prefixed(ExprKind::Not, climb(chain, Level::Comparison)?),
        Rule::negative => prefixed(ExprKind::Neg, climb(chain, Level::Power)?),
        Rule::sum => expression(first)?,
        _ => operand(first)?,
    };
    let mut previous = None;
    while let Some(node) = chain.next_if(|node| operator(node).1 >= loosest) {
        let (operator, level, right_level) = operator(&node);
        if level == Level::Comparison && previous == Some(level) {
            return Err(Diagnostic::new(&node.span(), "comparisons do not chain; join them with `and`"));
        }
        previous = Some(level);
        let right = climb(chain, right_level)?;
        let span = spanning(&left.span, &right.span);
        left = Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span };
    }
    Ok(left)
}

fn spanning(first: &Span, last: &Span) -> Span {
    Span::new(&first.source, first.range.start..last.range.end)
}

fn operand(node: Node<'_>) -> Parsed<Expr> {
    let span = node.span();
    let mut children = node.operands()?;
    let mut value = primary(children.one())?;
    for index in children {
        value = Expr { kind: ExprKind::Index(Box::new(value), Box::new(expression(index)?)), span: span.clone() };
    }
    // Brackets belong to the span, so that the span of a longer expression is balanced.
    Ok(Expr { kind: value.kind, span })
}

fn primary(node: Node<'_>) -> Parsed<Expr> {
    let span = node.span();
    let kind = match node.rule() {
        Rule::number => ExprKind::Number(node.as_str().to_owned()),
        Rule::name => ExprKind::Name(node.as_str().to_owned()),
        Rule::function => {
            let mut children = node.children();
            ExprKind::Call(children.one().ident(), expressions(children)?)
        }
        Rule::list => {
            let mut children = node.children();
            match children.clone().nth(1).filter(|second| second.rule() == Rule::selection) {
                Some(over) => ExprKind::Collect(Box::new(expression(children.one())?), selection(over)?),
                None => ExprKind::List(expressions(children)?),
            }
        }
        Rule::exists => {
            let mut children = node.children();
            let negated = children.one().rule() == Rule::no;
            let some = ExprKind::Some(selection(children.one())?);
            if negated { ExprKind::Not(Box::new(Expr { kind: some, span: span.clone() })) } else { some }
        }
        Rule::can => ExprKind::Can(Box::new(unit(node.children().one())?)),
        _ => return expression(node),
    };
    Ok(Expr { kind, span })
}

pub(super) fn expressions(nodes: Children<'_>) -> Parsed<Vec<Expr>> {
    nodes.map(expression).collect()
}
