//! Builds strategies.

use super::expression::{expression, expressions};
use super::item::side;
use super::tree::{Children, Node};
use super::{Parsed, Rule};
use crate::syntax::script::{Argument, Call, Expr, Filter, Ident, Range, Selection, Strategy, StrategyKind};

pub(super) fn strategy(node: Node<'_>) -> Parsed<Strategy> {
    several(node, StrategyKind::Choice, |sequence| several(sequence, StrategyKind::Sequence, unit))
}

/// One part stands for itself.
fn several(
    node: Node<'_>,
    join: fn(Vec<Strategy>) -> StrategyKind,
    part: fn(Node<'_>) -> Parsed<Strategy>,
) -> Parsed<Strategy> {
    let span = node.span();
    let mut parts = node.children().map(part).collect::<Parsed<Vec<_>>>()?;
    Ok(if parts.len() == 1 { parts.remove(0) } else { Strategy { kind: join(parts), span } })
}

pub(super) fn unit(node: Node<'_>) -> Parsed<Strategy> {
    let node = node.children().one();
    let (rule, span) = (node.rule(), node.span());
    let mut parts = node.clone().children();
    let body = |node| unit(node).map(Box::new);
    let kind = match rule {
        Rule::skip => StrategyKind::Skip,
        Rule::fail => StrategyKind::Fail,
        Rule::attempt => StrategyKind::Try(body(parts.one())?),
        Rule::repeat => StrategyKind::Repeat(body(parts.one())?),
        Rule::conditional => {
            StrategyKind::If(expression(parts.one())?, body(parts.one())?, parts.next().map(body).transpose()?)
        }
        Rule::assertion => StrategyKind::Assert(expression(parts.one())?),
        Rule::binding => StrategyKind::Let(parts.one().ident(), expression(parts.one())?),
        Rule::with => StrategyKind::With(selection(parts.one())?, body(parts.one())?),
        Rule::each => StrategyKind::Each(selection(parts.one())?, body(parts.one())?),
        Rule::call => StrategyKind::Call(call(parts)?),
        _ => return strategy(node),
    };
    Ok(Strategy { kind, span })
}

fn call(mut parts: Children<'_>) -> Parsed<Box<Call>> {
    let any = parts.optional(Rule::any).is_some();
    let reversed = parts.optional(Rule::reversed).is_some();
    let name = parts.one().ident();
    let arguments = parts.optional(Rule::arguments).into_iter().flat_map(Node::children);
    let arguments = arguments.map(argument).collect::<Parsed<_>>()?;
    let at = list(&mut parts, Rule::at)?;
    let filter = filter(&mut parts)?;
    let results = parts.flat_map(Node::children).map(result).collect();
    Ok(Box::new(Call { any, reversed, name, arguments, at, filter, results }))
}

fn argument(node: Node<'_>) -> Parsed<Argument> {
    let mut parts = node.children();
    Ok(Argument { name: parts.optional(Rule::vertex).map(|name| name.ident()), value: expression(parts.one())? })
}

fn result(node: Node<'_>) -> (Ident, Ident) {
    let mut parts = node.children();
    let theirs = parts.one().ident();
    (theirs.clone(), parts.next().map_or(theirs, |ours| ours.ident()))
}

fn list(parts: &mut Children<'_>, rule: Rule) -> Parsed<Vec<Expr>> {
    parts.optional(rule).map_or(Ok(Vec::new()), |node| expressions(node.children()))
}

fn filter(parts: &mut Children<'_>) -> Parsed<Filter> {
    Ok(Filter { condition: list(parts, Rule::condition)?.pop(), order: list(parts, Rule::order)? })
}

pub(super) fn selection(node: Node<'_>) -> Parsed<Box<Selection>> {
    let span = node.span();
    let mut parts = node.children();
    let range = match parts.optional(Rule::side) {
        Some(pattern) => Range::Pattern(side(pattern)?),
        None => Range::List(parts.one().ident(), expression(parts.one())?),
    };
    Ok(Box::new(Selection { range, filter: filter(&mut parts)?, span }))
}
