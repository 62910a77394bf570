//! What a proof step says. The rewriter reports these, and the checker verifies them.
//!
//! Vertex ids continue those of the chain's first diagram and are never reused;
//! `Diagram::name` of that diagram names them all.

use std::io;
use std::sync::Arc;

use crate::algebra::{Scalar, Zp};
use crate::diagram::{Leg, VertexId};
use crate::rule::{Copies, Direction, RestId, Rule};

/// One line of a proof: put points on wires, apply a rule, take points away.
///
/// The points make every application a textbook pushout, in which an open end is a vertex outside
/// the match. No `wire` point appears or vanishes unless a step says so.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub cuts: Vec<Cut>,
    pub application: Option<Application>,
    /// `wire` points to remove, in order. Each has a plain edge that is not a loop.
    pub joins: Vec<VertexId>,
}

impl Step {
    pub fn is_empty(&self) -> bool {
        self.cuts.is_empty() && self.application.is_none() && self.joins.is_empty()
    }

    /// About how much memory a copy takes.
    pub fn bytes(&self) -> usize {
        fn of_table<T>(table: &Copies<T>) -> usize {
            size_of_val(&table[..]) + table.iter().map(|copies| size_of_val(&copies[..])).sum::<usize>()
        }
        let applied = self.application.as_ref().map_or(0, |applied| {
            let legs: usize =
                applied.splits.iter().map(|split| size_of_val(split) + size_of_val(&split.legs[..])).sum();
            of_table(&applied.values) + of_table(&applied.nodes) + of_table(&applied.ends) + legs
        });
        size_of::<Event>() + size_of_val(&self.cuts[..]) + size_of_val(&self.joins[..]) + applied
    }
}

/// Turns the edge `from -kind- to` into `from -- point -kind- to`, with a new `wire` point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cut {
    pub point: VertexId,
    pub from: VertexId,
    pub leg: Leg,
}

/// One use of a rule.
///
/// The matched side's edges are removed, with exactly their labels. What legs then remain on a
/// declared vertex belong to its rests and move, label and all, to wherever the written side puts
/// them; a vertex with no rest must have none left. Then the written side's edges are added.
///
/// Unless `apart` is set, a `Link::Phase` edge does more:
/// - Matched at weight 0, it removes one `H(0)` edge between its vertices if any is left once the
///   other edges and the splits are removed. That edge counts with its √p, like any `E` edge.
/// - Written at a weight other than 0, once all other edges are in place, it adds to the H-edge of
///   least weight between its vertices if there is one, and removes that edge if the sum is 0. The
///   scalar gains √p for an edge made and loses it for an edge removed.
#[derive(Clone, Debug)]
pub(crate) struct Application {
    pub rule: Arc<Rule>,
    pub direction: Direction,
    /// A plain pushout: `E(0)` between green spiders is no edge, and nothing merges.
    pub apart: bool,
    /// The size of each family. `None` leaves the checker to read the family off the roots, and
    /// then its entries in `values` and `nodes` are empty. That needs a family whose member is one
    /// vertex, kept by the rule, with no open ends, and whose variables each stand alone as one of
    /// its labels or as the weight of its one `Phase` edge to some root (a declared vertex of scope
    /// `Once`). The members are the undeclared vertices that the roots' remaining legs lead to.
    pub counts: Vec<Option<usize>>,
    pub values: Copies<Zp>,
    /// Distinct vertices for the nodes of both sides. Those of the written side alone are new.
    pub nodes: Copies<VertexId>,
    /// For each open end, the vertex that its edge leads to, which is not one of `nodes`.
    /// Several ends may lead to one vertex.
    pub ends: Copies<VertexId>,
    /// Where a matched vertex has several rests, the legs of all but one of them.
    pub splits: Vec<Split>,
    /// When the matched side's scalar is 0, the host's must be too, and this is their quotient.
    /// Otherwise it is 1.
    pub quotient: Scalar,
}

/// The legs that one rest takes. None of them leads to a declared vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Split {
    pub rest: RestId,
    pub copy: usize,
    pub legs: Vec<Leg>,
}

/// A step, or the start or end of the named strategy that made some steps.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    Enter(Arc<str>),
    Step(Step),
    Leave,
}

/// Receives a chain's events as they become final. A strategy that made no step is left out.
pub(crate) trait StepSink {
    fn enter(&mut self, strategy: &Arc<str>) -> io::Result<()>;
    fn step(&mut self, step: &Step) -> io::Result<()>;
    fn leave(&mut self) -> io::Result<()>;
}

impl StepSink for Vec<Event> {
    fn enter(&mut self, strategy: &Arc<str>) -> io::Result<()> {
        self.push(Event::Enter(strategy.clone()));
        Ok(())
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        self.push(Event::Step(step.clone()));
        Ok(())
    }

    fn leave(&mut self) -> io::Result<()> {
        self.push(Event::Leave);
        Ok(())
    }
}

impl Event {
    pub fn send(&self, sink: &mut dyn StepSink) -> io::Result<()> {
        match self {
            Event::Enter(strategy) => sink.enter(strategy),
            Event::Step(step) => sink.step(step),
            Event::Leave => sink.leave(),
        }
    }
}
