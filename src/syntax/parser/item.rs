//! Builds items and patterns.

use super::expression::expression;
use super::strategy::strategy;
use super::tree::{Children, Node};
use super::{Parsed, Rule};
use crate::syntax::Diagnostic;
use crate::syntax::item::{Equation, Item, ItemKind, WrittenLink};
use crate::syntax::pattern::{Connector, Element, Header, Kind, Pairing, Side, Statement, StatementKind, WrittenEdge};
use crate::syntax::script::Ident;

pub(super) fn item(node: Node<'_>) -> Parsed<Item> {
    let (rule, span) = (node.rule(), node.span());
    let mut parts = node.children();
    let first = parts.one();
    if rule == Rule::rule_item {
        let equation = Box::new(equation(first)?);
        return Ok(Item { name: equation.name.clone(), kind: ItemKind::Rule(equation, links(parts)?), span });
    }
    let mut name = first.ident();
    let parameters = parts.optional(Rule::parameters).map_or(Ok(Vec::new()), parameters)?;
    let kind = match rule {
        Rule::strategy_item => ItemKind::Strategy(parameters, strategy(parts.one())?),
        Rule::shape_item => ItemKind::Shape(parameters, expression(parts.one())?),
        Rule::test_item => ItemKind::Test(parts.one().span(), strategy(parts.one())?),
        _ => {
            name.text = name.text.trim_matches('"').to_owned();
            ItemKind::Import
        }
    };
    Ok(Item { name, kind, span })
}

fn parameters(node: Node<'_>) -> Parsed<Vec<Ident>> {
    let mut seen = hashbrown::HashSet::new();
    let distinct = node.children().map(|name| match seen.insert(name.as_str()) {
        true => Ok(name.ident()),
        false => Err(Diagnostic::new(&name.span(), format_args!("two parameters are called `{}`", name.as_str()))),
    });
    distinct.collect()
}

pub(super) fn equation(node: Node<'_>) -> Parsed<Equation> {
    let span = node.span();
    let mut parts = node.children();
    Ok(Equation {
        mixed: parts.optional(Rule::mixed).is_some(),
        keyword: parts.one().ident(),
        name: parts.one().ident(),
        guard: parts.optional(Rule::expression).map(expression).transpose()?,
        left: side(parts.one())?,
        right: side(parts.one())?,
        span,
    })
}

fn links(mut chain: Children<'_>) -> Parsed<Vec<WrittenLink>> {
    let mut links = Vec::new();
    while let Some(link) = chain.next() {
        let span = link.span();
        let mut parts = link.children();
        let both = parts.optional(Rule::both).is_some();
        let forward = strategy(parts.one())?;
        let backward = if both { Some(forward.clone()) } else { parts.next().map(strategy).transpose()? };
        links.push(WrittenLink { forward, backward, goal: chain.next().map(side).transpose()?, span });
    }
    Ok(links)
}

pub(super) fn side(node: Node<'_>) -> Parsed<Side> {
    let span = node.span();
    let mut statements: Vec<Statement> = Vec::new();
    for node in node.children() {
        let previous = statements.last().filter(|previous| !matches!(previous.kind, StatementKind::For(..)));
        if previous.is_some_and(|previous| !node.gap_since(&previous.span).contains([';', '\n'])) {
            return Err(Diagnostic::new(&node.span(), "expected an edge, a `;` or a line end before this"));
        }
        statements.push(statement(node)?);
    }
    Ok(Side { statements, span })
}

fn statement(node: Node<'_>) -> Parsed<Statement> {
    let (rule, span) = (node.rule(), node.span());
    let mut parts = node.children();
    let kind = match rule {
        Rule::empty => StatementKind::Empty,
        Rule::scalar => StatementKind::Scalar(expression(parts.one())?),
        Rule::family => {
            let first = parts.one().ident();
            let below = parts.optional(Rule::below).map(|_| Pairing::Below);
            let pairing = below.or_else(|| parts.optional(Rule::across).map(|_| Pairing::Across));
            let second = pairing.map(|pairing| (pairing, parts.one().ident()));
            let rest = parts.optional(Rule::legs).map(|legs| legs.children().one().ident());
            StatementKind::For(Box::new(Header { first, second, rest }), side(parts.one())?)
        }
        _ => {
            let (mut elements, mut edges) = (vec![element(parts.one())?], Vec::new());
            while let Some(node) = parts.next() {
                edges.push(edge(node)?);
                elements.push(element(parts.one())?);
            }
            StatementKind::Chain(elements, edges)
        }
    };
    Ok(Statement { kind, span })
}

fn element(node: Node<'_>) -> Parsed<Element> {
    let span = node.span();
    let mut parts = node.children();
    Ok(Element {
        name: parts.optional(Rule::vertex).map(|name| name.ident()),
        index: parts.optional(Rule::name).map(|index| index.ident()),
        is_rest: parts.optional(Rule::dots).is_some(),
        kind: parts.next().map(kind).transpose()?,
        span,
    })
}

fn kind(node: Node<'_>) -> Parsed<Kind> {
    let mut parts = node.children();
    let word = parts.one().rule();
    let labels = match parts.next() {
        Some(a) => Some(Box::new([expression(a)?, expression(parts.one())?])),
        None => None,
    };
    Ok(match word {
        Rule::green => Kind::Z(labels),
        Rule::red => Kind::X(labels),
        Rule::ground => Kind::Ground,
        Rule::star => Kind::Star,
        _ => Kind::Wire,
    })
}

fn edge(node: Node<'_>) -> Parsed<WrittenEdge> {
    let span = node.span();
    let node = node.children().one();
    let kind = match (node.rule(), node.children().next().map(expression).transpose()?) {
        (Rule::hadamard, weight) => Connector::H(weight),
        (Rule::controlled, Some(weight)) => Connector::E(weight),
        (Rule::forwards, Some(weight)) => Connector::Forwards(weight),
        (Rule::backwards, Some(weight)) => Connector::Backwards(weight),
        (_, Some(copies)) => Connector::Bundle(copies),
        (_, None) => Connector::Plain,
    };
    Ok(WrittenEdge { kind, span })
}
