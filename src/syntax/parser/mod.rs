//! Parses libraries, strategies and expressions.

mod error;
mod expression;
mod item;
mod prepare;
mod strategy;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use pest::Parser;
use tree::{Children, Text};

use super::item::{Equation, Item};
use super::script::Strategy;
use super::{Diagnostic, Diagnostics, Report, Source, Span, outline};
use crate::limits::Limits;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/library.pest"]
#[grammar = "../grammar/strategy.pest"]
#[grammar = "../grammar/expression.pest"]
#[grammar = "../grammar/token.pest"]
struct Grammar;

type Parsed<T> = Result<T, Diagnostic>;

/// Parses a whole source as one strategy.
pub(crate) fn parse_strategy(source: &Arc<Source>, limits: &Limits) -> Result<Strategy, Diagnostics> {
    let span = Span::new(source, 0..source.text.len());
    Ok(parse(Rule::lone_strategy, &span, limits, |mut top| strategy::strategy(top.one()))?)
}

/// Parses a whole source as one expression.
#[cfg(test)]
pub(crate) fn parse_expression(source: &Arc<Source>, limits: &Limits) -> Result<super::script::Expr, Diagnostics> {
    Ok(parse_expression_at(&Span::new(source, 0..source.text.len()), limits)?)
}

pub(crate) fn parse_expression_at(span: &Span, limits: &Limits) -> Parsed<super::script::Expr> {
    parse(Rule::lone_expression, span, limits, |mut top| expression::expression(top.one()))
}

/// Whether an expression can call a value by this name. `p` is the prime.
pub(crate) fn is_value_name(text: &str) -> bool {
    text != "p" && is_whole(Rule::name, text)
}

pub(crate) fn is_item_name(text: &str) -> bool {
    is_whole(Rule::item_name, text)
}

fn is_whole(rule: Rule, text: &str) -> bool {
    Grammar::parse(rule, text).is_ok_and(|parsed| parsed.as_str() == text)
}

/// Parses a rule that has no derivation.
pub(crate) fn parse_equation(span: &Span, limits: &Limits) -> Parsed<Equation> {
    parse(Rule::lone_statement, span, limits, |mut top| item::equation(top.one()))
}

/// Parses the rule that the text starts with, and leaves its derivation unread. Also gives the item's extent.
pub(crate) fn parse_leading_equation(span: &Span, limits: &Limits) -> Parsed<(Equation, Span)> {
    parse(Rule::equation, span, limits, |mut top| {
        let node = top.one();
        Ok((item::equation(node.clone())?, node.whole_text()))
    })
}

/// Parses a run of items.
pub(crate) fn parse_items(span: &Span, limits: &Limits) -> Parsed<Vec<Item>> {
    parse(Rule::library, span, limits, |top| top.map(item::item).collect())
}

/// Parses a file. After an error it goes on at the next item that starts a line.
pub(crate) fn parse_library(source: &Arc<Source>, limits: &Limits, report: &mut Report) -> Vec<Item> {
    let mut items = Vec::new();
    if report.take(prepare::check_size(&Span::new(source, 0..source.text.len()), limits)).is_none() {
        return items;
    }
    for (_, range) in outline(&source.text) {
        if !report.is_full() {
            items.extend(report.take(parse_items(&Span::new(source, range), limits)).unwrap_or_default());
        }
    }
    items
}

fn parse<T>(rule: Rule, span: &Span, limits: &Limits, build: impl FnOnce(Children<'_>) -> Parsed<T>) -> Parsed<T> {
    prepare::check_size(span, limits)?;
    let nesting = prepare::Nesting::new(limits);
    let code = prepare::without_comments(span.text());
    let text = Text { span, code: &code, nesting };
    nesting.check_brackets(&text)?;
    let pairs = Grammar::parse(rule, &code).map_err(|failure| error::describe(&failure, &text))?;
    build(Children::top(pairs, &text))
}
