//! Turns syntax trees into checked rules, derivations and queries.

mod division;
mod draft;
mod expression;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod typing;

pub(super) use division::{Division, unguarded};
use draft::Draft;
pub(crate) use expression::{Expression, Typed, loose};
use table::{Mode, Table};

use super::{ChainLink, Derivation, Keyword, NodeKind, Pattern, Query, Rule};
use crate::limits::Limits;
use crate::syntax::item::{Equation, WrittenLink};
use crate::syntax::pattern::Side;
use crate::syntax::{self, Diagnostic, Diagnostics, Report, Span};

type Checked<T> = Result<T, Diagnostic>;

/// Reads one rule without a derivation, such as a [`Rule::statement`], from part of a source.
pub(crate) fn parse_statement(span: &Span, limits: &Limits) -> Result<Rule, Diagnostics> {
    Ok(Compiled::new(&syntax::parse_equation(span, limits)?)?.rule)
}

/// A rule, and what is needed to go on to its derivation.
pub(super) struct Compiled {
    pub rule: Rule,
    pub divisions: Vec<Division>,
    pub primes_as_labels: Vec<Span>,
    table: Table,
    /// The open ends and rests of the left side.
    interface: draft::Interface,
}

impl Compiled {
    pub fn new(equation: &Equation) -> Result<Compiled, Diagnostics> {
        let mut report = Report::default();
        let mut table = Table::new(Mode::Rule);
        for side in [&equation.left, &equation.right] {
            report.take(table.survey(side));
        }
        let left = Draft::compile(&equation.left, &mut table, &mut report);
        let right = Draft::compile(&equation.right, &mut table, &mut report);
        let divisions = std::mem::take(&mut table.divisions);
        let primes_as_labels = std::mem::take(&mut table.primes_as_labels);
        let (Some((left, interface)), Some((right, right_interface))) = (left, right) else {
            return Err(report.into_diagnostics());
        };
        interface.compare(&right_interface, "on the left side but not on the right", &mut report);
        right_interface.compare(&interface, "on the right side but not on the left", &mut report);
        table.mode = Mode::Guard;
        let guards = equation.guard.as_ref().and_then(|guard| report.take(table.conjuncts(guard)));
        let has_ground = |side: &Pattern| side.vertices.iter().any(|vertex| vertex.kind == NodeKind::Ground);
        let rule = Rule {
            name: equation.name.text.clone(),
            keyword: Keyword::from_word(&equation.keyword.text).unwrap_or(Keyword::Rule),
            mixed: equation.mixed || has_ground(&left) || has_ground(&right),
            symbols: table.symbols(),
            guards: guards.unwrap_or_default(),
            left,
            right,
            statement: equation.one_line(),
        };
        report.finish(Compiled { rule, divisions, primes_as_labels, table, interface })
    }

    /// Compiles the links after the rule.
    pub fn derivation(&self, links: Vec<WrittenLink>) -> Result<Derivation, Diagnostics> {
        let mut report = Report::default();
        let mut table = self.table.clone();
        let mut chain = Vec::new();
        for WrittenLink { forward, backward, goal, span } in links {
            let goal = match goal {
                Some(side) => self.middle(&side, &mut table, &mut report),
                None => Some(self.rule.right.clone()),
            };
            chain.extend(goal.map(|goal| ChainLink { forward, backward, goal, span }));
        }
        report.finish(Derivation { symbols: table.symbols(), links: chain })
    }

    fn middle(&self, side: &Side, table: &mut Table, report: &mut Report) -> Option<Pattern> {
        table.begin_middle();
        report.take(table.survey(side))?;
        let (pattern, interface) = Draft::compile(side, table, report)?;
        for name in self.interface.missing_from(&interface) {
            report.add(Diagnostic::new(&side.span, format_args!("this diagram lacks the lemma's open end `{name}`")));
        }
        Some(pattern)
    }
}

impl Query {
    pub fn compile(side: &Side) -> Result<Query, Diagnostics> {
        let mut report = Report::default();
        let mut table = Table::new(Mode::Query);
        match Draft::compile(side, &mut table, &mut report) {
            Some((pattern, _)) => Ok(Query { symbols: table.symbols(), pattern }),
            None => Err(report.into_diagnostics()),
        }
    }
}
