//! The search itself: from both ends, smallest diagrams first.
//!
//! A diagram is not expanded all at once. Its moves are tried in the order of their delays, and it goes back in the
//! queue for the later ones, so the many ways to make it larger cost nothing until the smaller diagrams run out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use hashbrown::{HashSet, HashTable};

use super::moves::{Move, moves};
use super::state::{Colouring, State};
use super::{Budget, Literal, Stop};
use crate::algebra::{Formulas, Prime, Zp};
use crate::diagram::{Diagram, VertexId, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rewrite::{Host, Match, Sorts, join_points};
use crate::rule::{Guard, InstanceError, RuleItem, Turn, Valuation};

/// Two diagrams of one prime and shape, and what a chain between them may do.
pub(super) struct Problem {
    pub ends: [Diagram; 2],
    pub literals: Vec<Literal>,
    /// For an instance that stands for all instances of a rule.
    pub generic: Option<Generic>,
}

impl Problem {
    pub fn between(ends: [&Diagram; 2]) -> Problem {
        Problem { ends: ends.map(Diagram::clone), literals: Literal::for_diagrams(ends), generic: None }
    }
}

/// What keeps a chain from relying on the instance that it is found on.
pub(super) struct Generic {
    /// The boundaries of each rest, and of each open end of a family. A move must treat them alike.
    pub groups: Vec<Vec<VertexId>>,
    /// The values that are not 0 in any instance. Only these pass a guard's `!=`. With symbols, the table knows.
    pub units: Option<HashSet<Zp>>,
}

/// A move, and the diagram that it leads to.
pub(super) type Hop = (Move, State);

/// The hops from each end to a diagram that both reach.
pub(super) type Halves = [Vec<Hop>; 2];

struct Node {
    state: State,
    end: u8,
    /// The node before it and the move from there, unless it is an end.
    parent: Option<(u32, u32)>,
    /// The cost of the chain to it.
    cost: i32,
    /// The first move that has not been tried on it.
    next_move: u32,
}

pub(super) struct Frontier {
    pub problem: Problem,
    moves: Vec<Move>,
    /// A match's memory for each move's rule, made on first use.
    scratch: Vec<Option<Match>>,
    nodes: Vec<Node>,
    seen: HashTable<u32>,
    /// For each end, its nodes by priority, and the steps spent on it.
    queues: [BinaryHeap<Reverse<(i32, u32)>>; 2],
    spent: [u64; 2],
    /// Two nodes that have met, or a node and a move from it to a node of the other end.
    meetings: Vec<(u32, Option<u32>, u32)>,
    colouring: Colouring,
    limits: Limits,
    complete: bool,
    /// The first limit on size that has cut a diagram off.
    cut_off: Option<LimitExceeded>,
}

/// The host that a run starts with.
pub(super) fn host_of(diagram: &Diagram) -> Host {
    let mut host = Host::new(diagram);
    let points: Vec<VertexId> = host.ids_of(Sorts::of(Some(VertexKind::Wire))).collect();
    join_points(&mut host, points.into_iter(), &mut Vec::new());
    host
}

/// With symbols, the limit on formulas is for each step alone.
pub(super) fn start_afresh(prime: Prime) {
    if prime.is_symbolic() {
        prime.formulas(Formulas::start_afresh);
    }
}

impl Frontier {
    /// Unless a limit is set, a diagram may have this many vertices more than the larger end.
    const HEADROOM: usize = 12;
    const WIDEST_BUNDLE: u64 = 64;
    const MOST_REPEATS: usize = 24;

    pub fn new(problem: Problem, rules: &[Arc<RuleItem>], limits: &Limits) -> Frontier {
        let prime = problem.ends[0].prime();
        let is_concrete = problem.generic.is_none() && !prime.is_symbolic();
        let every_value = is_concrete && problem.literals.len() == prime.get() as usize;
        let (moves, complete) = moves(rules, &problem.literals, every_value, problem.generic.is_some());
        let larger = problem.ends[0].vertex_count().max(problem.ends[1].vertex_count());
        let limits = [(Limit::Vertices, (larger + Self::HEADROOM) as u64), (Limit::ParallelWires, Self::WIDEST_BUNDLE)]
            .into_iter()
            .fold(*limits, |limits, (limit, default)| limits.with(limit, limits.chosen(limit).unwrap_or(default)));
        let hosts = problem.ends.each_ref().map(host_of);
        let mut frontier = Frontier {
            problem,
            scratch: vec![None; moves.len()],
            moves,
            nodes: Vec::new(),
            seen: HashTable::new(),
            queues: Default::default(),
            spent: [0; 2],
            meetings: Vec::new(),
            colouring: Colouring::new(),
            limits,
            complete: complete && !prime.is_symbolic(),
            cut_off: None,
        };
        for (end, host) in (0..).zip(&hosts) {
            frontier.arrive(host, end, None, 0);
        }
        frontier
    }

    /// Goes on until the ends meet once more, or some `steps` have been spent.
    pub fn advance(&mut self, steps: u64, budget: &mut Budget) -> Result<Option<Halves>, Stop> {
        let until = budget.steps + steps;
        while self.meetings.is_empty() && budget.steps < until {
            let end = (0..2).filter(|&end| !self.queues[end].is_empty()).min_by_key(|&end| self.spent[end]);
            let Some((end, Reverse((_, node)))) = end.and_then(|end| Some((end, self.queues[end].pop()?))) else {
                return Err(self.cut_off.map_or(Stop::Exhausted { complete: self.complete }, Stop::Limit));
            };
            let before = budget.steps;
            self.expand(node, budget)?;
            self.spent[end] += budget.steps - before;
        }
        Ok((!self.meetings.is_empty()).then(|| self.meetings.remove(0)).map(|(node, last, other)| {
            let mut halves = [self.hops_to(node), self.hops_to(other)];
            halves[0]
                .extend(last.map(|last| (self.moves[last as usize].clone(), self.nodes[other as usize].state.clone())));
            halves.rotate_left(usize::from(self.nodes[other as usize].end == 0));
            halves
        }))
    }

    fn hops_to(&self, mut node: u32) -> Vec<Hop> {
        let mut hops = Vec::new();
        while let Node { state, parent: Some((parent, by)), .. } = &self.nodes[node as usize] {
            hops.push((self.moves[*by as usize].clone(), state.clone()));
            node = *parent;
        }
        hops.reverse();
        hops
    }

    /// Tries a node's next moves, which have one delay.
    fn expand(&mut self, node: u32, budget: &mut Budget) -> Result<(), Stop> {
        let Node { ref state, end, cost, next_move, .. } = self.nodes[node as usize];
        let (host, size) = (Host::new(&state.to_diagram(&self.problem.ends[0])), state.size());
        let first = next_move as usize;
        let last = first + self.moves[first..].partition_point(|other| other.delay == self.moves[first].delay);
        // Looking for matches takes time too.
        budget.spend(1 + (last - first) as u64 / 16, 0)?;
        for index in first..last {
            for next in self.results(index, &host, budget)? {
                let bytes = self.arrive(&next, end, Some((node, index as u32)), cost + self.moves[index].cost);
                budget.spend(0, bytes)?;
            }
        }
        self.nodes[node as usize].next_move = last as u32;
        if let Some(later) = self.moves.get(last) {
            self.queues[usize::from(end)].push(Reverse((size + cost + later.delay, node)));
        }
        Ok(())
    }

    /// The diagrams that one move makes of a host.
    fn results(&mut self, index: usize, host: &Host, budget: &mut Budget) -> Result<Vec<Host>, Stop> {
        let Frontier { problem, moves, scratch, limits, cut_off, .. } = self;
        let Move { way, values, repeated, .. } = &moves[index];
        let rule = &way.applier.rule;
        let found = scratch[index].get_or_insert_with(|| Match::new(&rule.symbols, host.prime()));
        let groups = problem.generic.as_ref().map_or(&[][..], |generic| &generic.groups);
        let mut outcome = Ok(());
        let mut step = |host: &Host, found: &Match, results: &mut Vec<Host>| {
            if problem
                .generic
                .as_ref()
                .is_none_or(|generic| rule.guards.iter().all(|guard| generic.allows(guard, found)))
            {
                let checked = |next: Host| limits.check(Limit::Vertices, next.vertex_count() as u64).map(|()| next);
                match way.applied(host, found, limits).and_then(|next| Ok(checked(next)?)) {
                    Ok(_) if host.prime().has_given_up() => {}
                    Ok(next) => results.push(next),
                    Err(InstanceError::Limit(exceeded)) => drop(cut_off.get_or_insert(exceeded)),
                    Err(_) => {}
                }
            }
            outcome = budget.spend(1, 0).and_then(|()| budget.has_room(results.len() * host.bytes()));
            outcome.is_err()
        };
        let mut results = Vec::new();
        if *repeated {
            let mut current = host.fork();
            for round in 0..Self::MOST_REPEATS {
                let mut stopped = false;
                let matched = way.any_match(&current, found, values, groups, |found, _| {
                    stopped = step(&current, found, &mut results);
                    true
                });
                match results.pop() {
                    Some(next) if !stopped => current = next,
                    _ => {
                        results.extend((matched == Some(false) && round > 1).then_some(current));
                        break;
                    }
                }
            }
        } else {
            let whole = way.any_match(host, found, values, groups, |found, _| step(host, found, &mut results));
            self.complete &= whole.is_some();
        }
        start_afresh(host.prime());
        results.retain(|next| groups.is_empty() || self.colouring.treats_alike(next, groups));
        outcome.map(|()| results)
    }

    /// Notes that a diagram has been reached, and gives the memory that this takes.
    fn arrive(&mut self, host: &Host, end: u8, parent: Option<(u32, u32)>, cost: i32) -> usize {
        let Frontier { problem, nodes, seen, colouring, .. } = self;
        let Some(state) = colouring.state_of(host) else { return 0 };
        let is_same = |&other: &u32| nodes[other as usize].state.is_isomorphic(state, &problem.ends[0]);
        if let Some(&other) = seen.find(state.hash, is_same) {
            if nodes[other as usize].end != end {
                self.meetings.push(parent.map_or((other, None, other), |(node, by)| (node, Some(by), other)));
            }
            return 0;
        }
        let node = nodes.len() as u32;
        if let Some(first) = self.moves.first() {
            self.queues[usize::from(end)].push(Reverse((state.size() + cost + first.delay, node)));
        }
        nodes.push(Node { state: state.clone(), end, parent, cost, next_move: 0 });
        seen.insert_unique(state.hash, node, |&other| nodes[other as usize].state.hash);
        // The tables double as they grow.
        2 * size_of::<Node>() + state.bytes()
    }
}

impl Generic {
    fn allows(&self, guard: &Guard, found: &Match) -> bool {
        let Guard::Not(negated) = guard else { return true };
        let Guard::Congruent(x, y) = &**negated else { return true };
        let [Ok(x), Ok(y)] = [x, y].map(|label| label.eval(found, Turn::default())) else { return false };
        self.units.as_ref().is_none_or(|units| units.contains(&found.prime().sub(x, y)))
    }
}
