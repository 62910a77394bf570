//! The moves that a search may make: a rule, a direction, and values for what a match leaves open.

use std::rc::Rc;
use std::sync::Arc;

use super::Literal;
use super::state::{H_EDGE, LABEL, PLAIN_EDGE, VERTEX};
use crate::diagram::VertexId;
use crate::limits::Limits;
use crate::rewrite::{Applier, Buffers, Host, Match, Path, SymbolId};
use crate::rule::{
    Direction, InstanceError, Label, Link, NodeKind, Pattern, PatternRest, Rule, RuleItem, Scope, VarId,
};

/// What a step, an invented value and each grade of its cost add to a chain, in the units of a diagram's size.
const STEP: i32 = 4;
const PARAMETER: i32 = 3;
const FAR_FETCHED: i32 = 4;

/// A rule planned for one direction and one choice of parameters.
#[derive(Debug)]
pub(super) struct Way {
    pub applier: Applier,
    pub parameters: Vec<VarId>,
    /// The second rest of a matched vertex, whose legs have to be chosen.
    pub split: Option<PatternRest>,
}

impl Way {
    /// Splits of a spider with more legs than this would be too many to try.
    const MOST_SPLIT: usize = 10;

    /// One for each smallest choice of parameters.
    pub fn all(rule: &Arc<Rule>, direction: Direction) -> impl Iterator<Item = Way> {
        let split = later_rests(rule, direction).find(|held| rule.symbols.rests[held.rest.0].scope == Scope::Once);
        let given: Vec<_> =
            split.iter().flat_map(|held| [SymbolId::Node(held.node), SymbolId::Rest(held.rest)]).collect();
        let planned = Applier::with_parameters(rule, direction, &given);
        planned.into_iter().map(move |(applier, parameters)| Way { applier, parameters, split })
    }

    /// Shows `visit` each match, with the neighbours that its split takes, until it accepts one. A group of boundaries
    /// is split off whole or not at all. `None` if none was accepted and some splits or matches were left out.
    pub fn any_match(
        &self,
        host: &Host,
        found: &mut Match,
        values: &[Literal],
        groups: &[Vec<VertexId>],
        mut visit: impl FnMut(&Match, &[VertexId]) -> bool,
    ) -> Option<bool> {
        let start = |found: &mut Match| {
            found.reset(host.prime());
            self.parameters.iter().zip(values).for_each(|(&var, literal)| found.bind(var, 0, literal.value));
        };
        let Some(PatternRest { node, rest }) = self.split else {
            start(found);
            return self.applier.any_match(host, found, |found| visit(found, &[]));
        };
        let mut outcome = Some(false);
        for holder in host.ids() {
            let mut with_legs = |legs: &[VertexId], visit: &mut dyn FnMut(&Match) -> bool| {
                start(found);
                found.set_node(node, 0, holder);
                found.set_rest(rest, 0, legs.to_vec());
                self.applier.any_match(host, found, visit)
            };
            if with_legs(&[], &mut |_| true) == Some(false) {
                continue;
            }
            let mut neighbours: Vec<VertexId> = host.half_edges(holder).map(|half| half.leg.to).collect();
            neighbours.sort_unstable();
            let together =
                |u: &VertexId, v: &VertexId| groups.iter().any(|group| group.contains(u) && group.contains(v));
            let parts: Vec<&[VertexId]> = neighbours.chunk_by(together).collect();
            if parts.len() > Way::MOST_SPLIT {
                outcome = None;
            }
            let parts = &parts[..parts.len().min(Way::MOST_SPLIT)];
            // Of several legs to one neighbour, only their number matters.
            let is_first_choice =
                |set: &u32| (1..parts.len()).all(|at| parts[at] != parts[at - 1] || set >> (at - 1) & 3 != 2);
            for set in (0..1 << parts.len()).filter(is_first_choice) {
                let chosen = parts.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1);
                let legs: Vec<VertexId> = chosen.flat_map(|(_, part)| *part).copied().collect();
                match with_legs(&legs, &mut |found| visit(found, &legs)) {
                    Some(true) => return Some(true),
                    Some(false) => {}
                    None => outcome = None,
                }
            }
        }
        outcome
    }

    /// A copy of the host, rewritten at a match.
    pub fn applied(&self, host: &Host, found: &Match, limits: &Limits) -> Result<Host, InstanceError> {
        let mut next = host.fork();
        self.applier.apply(&mut next, &mut found.clone(), Path::Plain, limits, &mut Buffers::default())?;
        Ok(next)
    }

    /// About how much larger a step makes a diagram.
    fn growth(&self) -> i32 {
        let (matched, written) = self.applier.rule.sides(self.applier.direction);
        size_of(written) - size_of(matched)
    }
}

fn later_rests(rule: &Rule, direction: Direction) -> impl Iterator<Item = PatternRest> {
    let rests = &rule.sides(direction).0.rests;
    let is_later = |&(at, held): &(usize, &PatternRest)| rests[..at].iter().any(|other| other.node == held.node);
    rests.iter().enumerate().filter(is_later).map(|(_, &held)| held)
}

fn size_of(pattern: &Pattern) -> i32 {
    let of_label = |label: &Label| if *label == Label::Number(0) { 0 } else { LABEL };
    let vertices = pattern.vertices.iter().map(|vertex| match &vertex.kind {
        NodeKind::Z(a, b) | NodeKind::X(a, b) => VERTEX + of_label(a) + of_label(b),
        NodeKind::Ground | NodeKind::Star => VERTEX,
        NodeKind::Wire | NodeKind::Any => 0,
    });
    let edges = pattern.edges.iter().map(|edge| match edge.link {
        Link::Plain | Link::Bundle(_) => PLAIN_EDGE,
        Link::H(_) | Link::E(_) | Link::Phase(_) => H_EDGE,
    });
    vertices.chain(edges).sum()
}

#[derive(Clone, Debug)]
pub(super) struct Move {
    pub way: Rc<Way>,
    /// For its parameters.
    pub values: Vec<Literal>,
    /// Whether the rule is applied until it no longer matches.
    pub repeated: bool,
    /// What it adds to the length of a chain.
    pub cost: i32,
    /// How much later than the cheapest it is tried: its cost, and what it is likely to add to the size.
    pub delay: i32,
}

/// The moves in the order of their delays, and whether they are all the steps that the rules can make.
pub(super) fn moves(
    rules: &[Arc<RuleItem>],
    literals: &[Literal],
    every_value: bool,
    repeats: bool,
) -> (Vec<Move>, bool) {
    /// Values are combined, the cheapest first, up to this many for a rule.
    const MOST_CHOICES: usize = 700;
    let (mut moves, mut complete) = (Vec::new(), true);
    for (rule, direction) in
        rules.iter().flat_map(|item| [(&item.rule, Direction::Forward), (&item.rule, Direction::Backward)])
    {
        let ways: Vec<Rc<Way>> = Way::all(rule, direction).map(Rc::new).collect();
        let is_open = |var: &VarId| rule.symbols.vars[var.0].scope != Scope::Once;
        complete &= ways.first().is_some_and(|way| {
            later_rests(rule, direction).count() == usize::from(way.split.is_some())
                && !way.applier.plan.loose_vars.iter().any(is_open)
        });
        for (rank, way) in ways.into_iter().enumerate() {
            let mut choices: Vec<(i32, Vec<Literal>)> = vec![(0, Vec::new())];
            for _ in &way.parameters {
                let extended = |(cost, values): &(i32, Vec<Literal>), literal: &Literal| {
                    (
                        cost + FAR_FETCHED * literal.cost + PARAMETER,
                        [&values[..], std::slice::from_ref(literal)].concat(),
                    )
                };
                choices = choices.iter().flat_map(|choice| literals.iter().map(move |x| extended(choice, x))).collect();
                choices.sort_by_key(|choice| choice.0);
                complete &= every_value && choices.len() <= MOST_CHOICES;
                choices.truncate(MOST_CHOICES);
            }
            // Other parameters only reach the same steps sooner.
            choices.truncate(if rank == 0 { MOST_CHOICES } else { 1 });
            let growth = way.growth().max(0);
            for (cost, values) in choices {
                let single =
                    Move { way: way.clone(), values, repeated: false, cost: cost + STEP, delay: cost + growth };
                let (matched, written) = rule.sides(direction);
                let may_end = matched.vertices.len() > 1 || !matched.edges.is_empty() && matched != written;
                let is_wire = matched.vertices.is_empty() && matched.edges.iter().all(|edge| edge.link == Link::Plain);
                if repeats && way.parameters.is_empty() && way.split.is_none() && may_end && !is_wire {
                    moves.push(Move { repeated: true, delay: single.delay + growth, ..single.clone() });
                }
                moves.push(single);
            }
        }
    }
    moves.sort_by_key(|choice| (choice.delay, choice.repeated));
    (moves, complete)
}
