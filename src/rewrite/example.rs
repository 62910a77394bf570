//! Trying a rule outside any strategy: what it must be given, and where it then matches.

use std::fmt;
use std::sync::Arc;

use super::{Applier, Host, Match, MatchFilter, Matcher, SymbolId, Unplannable};
use crate::algebra::Prime;
use crate::diagram::VertexId;
use crate::rule::{Direction, NodeId, Rule, VarId};

struct Visitor<F> {
    visit: F,
    /// How many more vertices it may try.
    looks: usize,
}

impl<F: FnMut(&Match) -> bool> MatchFilter for Visitor<F> {
    fn screens(&self) -> bool {
        true
    }

    fn screen(&mut self, _: NodeId, _: VertexId) -> bool {
        self.looks = self.looks.saturating_sub(1);
        self.looks > 0
    }

    fn accept(&mut self, found: &Match) -> bool {
        (self.visit)(found)
    }
}

impl Applier {
    /// The rule planned with `given` and with each smallest set of variables that lets a match determine the others.
    /// Those with later variables come first. There are none if a family has no root.
    pub fn with_parameters(rule: &Arc<Rule>, direction: Direction, given: &[SymbolId]) -> Vec<(Applier, Vec<VarId>)> {
        const MOST_COMPARED: usize = 8;
        let plan = |vars: Vec<VarId>| {
            let all: Vec<SymbolId> = vars.iter().map(|&var| SymbolId::Var(var)).chain(given.iter().copied()).collect();
            Applier::new(rule, direction, &all).map(|applier| (applier, vars))
        };
        let open = match plan(Vec::new()) {
            Err(Unplannable::Parameters(open)) => open,
            planned => return planned.into_iter().collect(),
        };
        let of_size = |size| {
            let sets = (0..1u32 << open.len()).rev().filter(|set| set.count_ones() as usize == size);
            let members =
                |set: u32| (0..).zip(&open).filter(|(at, _)| set >> at & 1 == 1).map(|(_, &var)| var).collect();
            sets.flat_map(|set| plan(members(set))).collect::<Vec<_>>()
        };
        let smaller =
            (1..open.len()).filter(|_| open.len() <= MOST_COMPARED).map(of_size).find(|sets| !sets.is_empty());
        smaller.unwrap_or_else(|| plan(open).into_iter().collect())
    }

    /// Whether `visit` accepts a match. `found` holds what is given.
    ///
    /// A pattern in several pieces could take a power of the host's size, so it gives up at a multiple, with `None`.
    pub fn any_match(&self, host: &Host, found: &mut Match, visit: impl FnMut(&Match) -> bool) -> Option<bool> {
        let mut visitor = Visitor { visit, looks: 20_000 + 16 * host.vertex_count() };
        let is_accepted = (host.is_mixed() || !self.rule.mixed)
            && Matcher::new(host, &self.plan, found, false, &mut visitor).search_everywhere();
        (is_accepted || visitor.looks > 0).then_some(is_accepted)
    }
}

/// A call of a rule with small values for its parameters.
pub(crate) struct Example {
    label: String,
    pub arguments: Vec<String>,
    pub found: Match,
}

impl Example {
    /// One with a match in the host that `accept` takes. Without a host, one that no guard rules out.
    pub fn find(
        rule: &Arc<Rule>,
        direction: Direction,
        host: Option<&Host>,
        mut accept: impl FnMut(&Match) -> bool,
    ) -> Option<Example> {
        const VALUES: [i64; 4] = [0, 1, -1, 2];
        const MOST_TRIED: usize = 64;
        let prime = host.map(Host::prime).or(Prime::new(7).ok())?;
        let mut has_given_up = false;
        Applier::with_parameters(rule, direction, &[]).into_iter().find_map(|(applier, parameters)| {
            let count = VALUES.len().saturating_pow(parameters.len() as u32);
            let odometer =
                |n: usize| (0..parameters.len()).map(|at| VALUES[n.unbounded_shr(2 * at as u32) % 4]).collect();
            let uniform = VALUES.iter().take(count).map(|&value| vec![value; parameters.len()]);
            uniform.chain((1..count.min(MOST_TRIED)).map(odometer)).find_map(|values: Vec<i64>| {
                let mut found = Match::new(&rule.symbols, prime);
                parameters.iter().zip(&values).for_each(|(&var, &value)| found.bind(var, 0, prime.element(value)));
                let serves = match host {
                    Some(_) if has_given_up => false,
                    Some(host) => applier.any_match(host, &mut found, &mut accept).unwrap_or_else(|| {
                        has_given_up = true;
                        false
                    }),
                    None => rule.guards.iter().all(|guard| guard.holds(&found) != Ok(false)),
                };
                let argument = |(var, value): (&VarId, i64)| format!("{} = {value}", rule.symbols.vars[var.0].name);
                let arguments = parameters.iter().zip(values).map(argument);
                serves.then(|| Example { label: direction.label(&rule.name), arguments: arguments.collect(), found })
            })
        })
    }
}

impl fmt::Display for Example {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Example { label, arguments, .. } = self;
        if arguments.is_empty() { f.write_str(label) } else { write!(f, "{label}({})", arguments.join(", ")) }
    }
}

pub(crate) fn example_call(rule: &Arc<Rule>, direction: Direction, host: Option<&Host>) -> Option<String> {
    Example::find(rule, direction, host, |_| true).map(|example| example.to_string())
}
