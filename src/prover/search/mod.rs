//! Looking for a chain of given rules between two diagrams, or between the sides of a rule.
//!
//! `frontier` finds a chain between two concrete diagrams, and `spell` writes it as a strategy. For a rule, the
//! diagrams are a `generic` instance, and the strategy counts only if it also runs on the instances that `check` tries.

mod frontier;
mod generic;
mod literal;
mod moves;
mod spell;
mod state;
mod trail;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use self::frontier::{Frontier, Halves, Problem};
pub(crate) use self::literal::Literal;
pub(crate) use self::spell::Detail;
use self::spell::Speller;
pub(crate) use self::trail::{Made, Trail, WorkedInstance, onward, transcript, transcripts};
use super::link::{CompiledLink, Obligation};
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rule::{Instance, Library, RuleItem};
use crate::semantics::instances;
use crate::strategy::{Engine, RunError};
use crate::syntax::{Diagnostic, Diagnostics, Source, Span, parse_strategy};

/// Why a search ended without a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// No move leads anywhere new. The moves are `complete` if they are all the steps that the rules can make.
    Exhausted {
        complete: bool,
    },
    Limit(LimitExceeded),
    Interrupted,
    /// No instance of the rule was found to search on.
    NoInstance,
}

impl Stop {
    /// As the failure of a link.
    pub(super) fn at(self, span: &Span) -> RunError {
        let why = Diagnostic::new(span, format_args!("no chain was found: {self}"));
        match self {
            Stop::Limit(exceeded) => why.limited(exceeded.limit).into(),
            Stop::Exhausted { .. } | Stop::Interrupted | Stop::NoInstance => RunError::Failed(why),
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Exhausted { complete: true } => f.write_str("every reachable diagram was seen"),
            Stop::Exhausted { complete: false } => f.write_str(
                "every reachable diagram was seen, short of steps that invent other values or a whole family, or need an assumption",
            ),
            Stop::Limit(exceeded) => write!(f, "the search is {exceeded}"),
            Stop::NoInstance => f.write_str("no instance was found that meets the guards and is small enough"),
            Stop::Interrupted => f.write_str("the search was interrupted"),
        }
    }
}

/// What a search has used, and may use.
pub(crate) struct Budget<'a> {
    /// Rule applications tried.
    pub steps: u64,
    /// Distinct diagrams seen.
    pub diagrams: u64,
    bytes: usize,
    limits: Limits,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Told the two counts now and then.
    pub progress: Option<&'a mut dyn FnMut(u64, u64)>,
}

impl Budget<'_> {
    const STEPS: u64 = 2_000_000;
    const STEPS_A_REPORT: u64 = 4096;

    pub fn new(limits: Limits) -> Self {
        let limits = limits.with(Limit::Steps, limits.chosen(Limit::Steps).unwrap_or(Self::STEPS));
        Budget { steps: 0, diagrams: 0, bytes: 0, limits, interrupt: None, progress: None }
    }

    /// `bytes` are those of a new diagram, if not 0.
    fn spend(&mut self, steps: u64, bytes: usize) -> Result<(), Stop> {
        let is_due = self.steps % Self::STEPS_A_REPORT + steps >= Self::STEPS_A_REPORT;
        (self.steps, self.bytes, self.diagrams) =
            (self.steps + steps, self.bytes + bytes, self.diagrams + u64::from(bytes > 0));
        if let Some(progress) = self.progress.as_mut().filter(|_| is_due) {
            progress(self.steps, self.diagrams);
        }
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupted);
        }
        self.limits.check(Limit::Steps, self.steps).map_err(Stop::Limit).and_then(|()| self.has_room(0))
    }

    fn has_room(&self, bytes: usize) -> Result<(), Stop> {
        self.limits.check(Limit::WorkingMemory, (self.bytes + bytes) as u64).map_err(Stop::Limit)
    }
}

/// Rule calls from the first end, and from the second, that reach the same diagram.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Calls(pub [Vec<String>; 2]);

impl Calls {
    pub fn strategies(&self) -> [String; 2] {
        self.0.each_ref().map(|calls| if calls.is_empty() { "skip".to_owned() } else { calls.join("; ") })
    }

    /// Takes the first branch whose guard holds, or else the last.
    pub fn by_cases(mut branches: Vec<(String, Calls)>) -> Calls {
        let last = branches.pop().map(|branch| branch.1).unwrap_or_default();
        branches.into_iter().rfold(last, |otherwise, (guard, calls)| {
            let (then, other) = (calls.strategies(), otherwise.strategies());
            Calls([0, 1].map(|end| match then[end] == other[end] {
                true => calls.0[end].clone(),
                false => vec![format!("if {guard} then ({})\n    else ({})", then[end], other[end])],
            }))
        })
    }

    pub(super) fn compile(&self, obligation: &Obligation, engine: &mut Engine) -> Result<CompiledLink, Diagnostics> {
        let [forward, backward] =
            self.strategies().map(|text| parse_strategy(&Source::new("<search>", text), &engine.limits()));
        let halves = [&forward?, &backward?];
        engine.compiling(|compiler| obligation.compile(compiler, halves))
    }

    /// A rule's one-line statement as a lemma of this name, with the calls as its derivation.
    pub fn lemma(&self, name: &str, statement: &str) -> String {
        let (mixed, rest) = statement.strip_prefix("mixed ").map_or(("", statement), |rest| ("mixed ", rest));
        format!("{mixed}lemma {name} {}\n  by {self}", rest.splitn(3, ' ').nth(2).unwrap_or_default())
    }

    pub fn count(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }
}

/// As a link of a derivation, without its `by`.
impl fmt::Display for Calls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [forward, backward] = self.strategies();
        if self.0[1].is_empty() { f.write_str(&forward) } else { write!(f, "{forward}\n  meets {backward}") }
    }
}

/// A chain between two diagrams of one prime and shape. It has no calls from the second end, unless a step from there
/// has no call that undoes it.
pub(crate) fn between(
    ends: [&Diagram; 2],
    library: &Library,
    rules: &[Arc<RuleItem>],
    budget: &mut Budget,
) -> Result<Calls, Stop> {
    /// Another chain is usually close by.
    const SECOND_CHANCES: usize = 20;
    let mut two_way = Vec::new();
    let found = first_chain(vec![Frontier::new(Problem::between(ends), rules, &budget.limits)], budget, |_, halves| {
        let after = |end: usize| {
            let mut speller = Speller::by_vertex_names(library, ends[end]);
            halves[end].iter().try_for_each(|hop| speller.hop(hop)).map(|()| speller)
        };
        let mut one_way = after(0)?;
        if one_way.retrace(ends[1], &halves[1]).is_some() {
            return Some(Calls([one_way.finish(), Vec::new()]));
        }
        two_way.push(Calls([after(0)?.finish(), after(1)?.finish()]));
        (two_way.len() > SECOND_CHANCES).then(|| two_way.swap_remove(0))
    });
    found.or_else(|stop| two_way.into_iter().next().ok_or(stop))
}

/// A chain for every instance of an obligation.
pub(crate) fn in_general(
    obligation: &Obligation,
    library: &Library,
    rules: &[Arc<RuleItem>],
    budget: &mut Budget,
) -> Result<Calls, Stop> {
    let generic = generic::generic_instances(obligation);
    let frontier = |(instance, sides): &(_, _)| {
        Frontier::new(generic::problem(obligation, instance, sides), rules, &budget.limits)
    };
    let frontiers = generic.iter().map(frontier).collect();
    let mut trial = Trial::new(obligation, library);
    let mut refused = hashbrown::HashSet::new();
    first_chain(frontiers, budget, |at, halves| {
        let (instance, sides) = &generic[at];
        [Detail::Brief, Detail::Full].into_iter().find_map(|detail| {
            let [forward, backward] = [0, 1].map(|end| {
                let mut speller = Speller::new(
                    library,
                    &sides[end].diagram,
                    obligation.values_in_sight(end, instance, &sides[end]),
                    detail,
                );
                halves[end].iter().try_for_each(|hop| speller.hop(hop)).map(|()| speller.finish())
            });
            let calls = Calls([forward?, backward?]);
            (refused.insert(calls.0.clone()) && trial.passes(&calls)).then_some(calls)
        })
    })
}

/// Takes the frontiers in turn, until `accept` makes something of a meeting in one.
fn first_chain(
    frontiers: Vec<Frontier>,
    budget: &mut Budget,
    mut accept: impl FnMut(usize, &Halves) -> Option<Calls>,
) -> Result<Calls, Stop> {
    const TURN: u64 = 2_000;
    /// About what it costs to write a chain out and try it.
    const TRIAL: u64 = 300;
    let mut frontiers: std::collections::VecDeque<_> = frontiers.into_iter().enumerate().collect();
    let mut stop = Stop::NoInstance;
    while let Some((at, mut frontier)) = frontiers.pop_front() {
        let until = budget.steps + TURN;
        stop = loop {
            match frontier.advance(until.saturating_sub(budget.steps), budget) {
                Ok(Some(halves)) => match accept(at, &halves) {
                    Some(calls) => return Ok(calls),
                    None => budget.spend(TRIAL, 0)?,
                },
                Ok(None) => {
                    frontiers.push_back((at, frontier));
                    break stop;
                }
                Err(why) => break budget.spend(0, 0).map(|()| why)?,
            }
        };
    }
    Err(stop)
}

/// Runs a link on the instances that `check` tries, and on more.
pub(super) struct Trial<'a> {
    obligation: &'a Obligation<'a>,
    library: &'a Library,
    instances: Vec<Instance>,
}

impl<'a> Trial<'a> {
    pub fn new(obligation: &'a Obligation<'a>, library: &'a Library) -> Trial<'a> {
        const PRIMES: usize = 6;
        let at = |prime| [0, 1].map(|seed| instances(obligation.rule, prime, 20, seed)).concat();
        let by_prime = (3..500).flat_map(Prime::new).map(at).filter(|found| !found.is_empty());
        Trial { obligation, library, instances: by_prime.take(PRIMES).flatten().collect() }
    }

    pub fn passes(&mut self, calls: &Calls) -> bool {
        let mut engine = Engine::new(self.library, Limits::default());
        let Ok(link) = calls.compile(self.obligation, &mut engine) else { return false };
        let failing = self
            .instances
            .iter()
            .position(|instance| self.obligation.run(&mut engine, &link, instance, false).is_err());
        // An instance that has refuted one chain is likely to refute the next.
        failing.inspect(|&at| self.instances[..=at].rotate_right(1)).is_none()
    }
}
