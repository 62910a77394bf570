//! Takes steps apart into plain pushouts, and turns those round.

use hashbrown::HashSet;
use smallvec::smallvec;

use super::Obstacle;
use super::expansion::Fresh;
use super::lemmas::{EdgeLaw, Lemmas};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Leg, Phase, VertexId, VertexKind};
use crate::limits::Limits;
use crate::proof::{Application, Cut, Graph, Merge, Split, Step, StepTables, Trace};
use crate::rule::{Direction, Pattern, RestId};

/// A step that merges no edge, with its families filled in, and what it did.
pub(super) struct Plain {
    pub step: Step,
    pub trace: Trace,
}

/// Follows a chain.
pub(super) struct Flattener {
    /// Makes each step whole, to learn what it merges.
    ahead: Graph,
    /// Then makes it in pieces, to learn the legs of each.
    behind: Graph,
    tables: StepTables,
    limits: Limits,
}

impl Flattener {
    pub fn new(graph: Graph, limits: Limits) -> Flattener {
        Flattener { ahead: graph.clone(), behind: graph, tables: StepTables::default(), limits }
    }

    pub fn graph(&self) -> &Graph {
        &self.behind
    }

    /// Makes a step and leaves it whole, but for filling in its families.
    pub fn pass(&mut self, step: &mut Step) -> Result<(), Obstacle> {
        self.tables.perform(&mut self.ahead, step, &self.limits, None)?;
        Ok(self.tables.perform(&mut self.behind, step, &self.limits, None)?)
    }

    /// Makes a step as plain ones. Given a source of ids, it makes them such that they can be reversed.
    pub fn flatten(
        &mut self,
        mut step: Step,
        lemmas: &mut Lemmas<'_>,
        reversible: Option<&mut Fresh>,
    ) -> Result<Vec<Plain>, Obstacle> {
        let mut trace = Trace::default();
        self.tables.perform(&mut self.ahead, &mut step, &self.limits, Some(&mut trace))?;
        let mut extra = Vec::new();
        if let Some(application) = &mut step.application {
            application.apart = true;
            if let Some(fresh) = reversible {
                extra = cuts_for_splits(application, &trace, fresh)?;
            }
        }
        if trace.dropped.is_empty() && trace.merged.is_empty() && extra.is_empty() {
            self.tables.perform(&mut self.behind, &mut step, &self.limits, None)?;
            return Ok(vec![Plain { step, trace }]);
        }
        let mut pieces = Vec::new();
        self.make(Step { cuts: step.cuts, ..Step::default() }, &mut pieces)?;
        for ends in trace.dropped {
            self.make(self.edge_step(lemmas, ends, None)?, &mut pieces)?;
        }
        let joins = extra.iter().map(|cut| cut.point).collect();
        self.make(Step { cuts: extra, application: step.application, joins }, &mut pieces)?;
        for Merge { ends, weights } in trace.merged {
            self.make(self.edge_step(lemmas, ends, Some(weights))?, &mut pieces)?;
            if self.behind.prime().add(weights[0], weights[1]).is_zero() {
                self.make(self.edge_step(lemmas, ends, None)?, &mut pieces)?;
            }
        }
        self.make(Step { joins: step.joins, ..Step::default() }, &mut pieces)?;
        Ok(pieces)
    }

    /// Makes the step that drops an `H(0)` edge between green spiders, or that puts one in.
    pub fn pass_zero_edge(
        &mut self,
        lemmas: &mut Lemmas<'_>,
        ends: [VertexId; 2],
        direction: Direction,
    ) -> Result<Step, Obstacle> {
        let mut step = self.edge_step(lemmas, ends, None)?;
        step.application.iter_mut().for_each(|application| application.direction = direction);
        self.pass(&mut step).map(|()| step)
    }

    fn make(&mut self, mut step: Step, pieces: &mut Vec<Plain>) -> Result<(), Obstacle> {
        if !step.is_empty() {
            let mut trace = Trace::default();
            self.tables.perform(&mut self.behind, &mut step, &self.limits, Some(&mut trace))?;
            pieces.push(Plain { step, trace });
        }
        Ok(())
    }

    /// The step that adds two H-edges between green spiders or, without weights, drops an `H(0)`.
    fn edge_step(
        &self,
        lemmas: &mut Lemmas<'_>,
        ends: [VertexId; 2],
        weights: Option<[Zp; 2]>,
    ) -> Result<Step, Obstacle> {
        let [u, v] = ends.map(|end| match self.behind.kind(end) {
            Some(VertexKind::Z(phase)) => phase,
            _ => Phase::ZERO,
        });
        let law = lemmas.law(if weights.is_some() { EdgeLaw::Sum } else { EdgeLaw::Zero })?;
        let [s, t] = weights.unwrap_or_default();
        let values = [u.a, u.b, v.a, v.b, s, t];
        let application = Application {
            rule: law.rule.clone(),
            direction: Direction::Forward,
            apart: true,
            counts: Vec::new(),
            values: law.places.iter().map(|&place| smallvec![values[place]]).collect(),
            nodes: ends.into_iter().map(|end| smallvec![end]).collect(),
            ends: Vec::new(),
            splits: Vec::new(),
            quotient: Scalar::ONE,
        };
        Ok(Step { application: Some(application), ..Step::default() })
    }
}

/// The vertex that each copy of each rest is on, and its legs there.
pub(super) fn held_legs<'a>(
    application: &'a Application,
    trace: &'a Trace,
) -> impl Iterator<Item = (RestId, usize, VertexId, &'a [Leg])> {
    application.rule.sides(application.direction).0.rests.iter().flat_map(|held| {
        let copies = application.nodes[held.node.0].iter().zip(&trace.legs[held.rest.0]).enumerate();
        copies.map(|(copy, (&holder, legs))| (held.rest, copy, holder, &legs[..]))
    })
}

/// The rests of a side that come after another on their vertex.
fn later_rests(side: &Pattern) -> impl Iterator<Item = RestId> {
    let rests = side.rests.iter().enumerate();
    rests.filter(|(at, held)| side.rests[..*at].iter().any(|other| other.node == held.node)).map(|(_, held)| held.rest)
}

/// To undo a step that brings rests together, their legs are listed, and so must not lead back into the match.
fn cuts_for_splits(application: &Application, trace: &Trace, fresh: &mut Fresh) -> Result<Vec<Cut>, Obstacle> {
    let mut cuts = Vec::new();
    if later_rests(application.rule.sides(application.direction).1).next().is_some() {
        let declared: HashSet<VertexId> = application.nodes.iter().flatten().copied().collect();
        for (_, _, from, legs) in held_legs(application, trace) {
            let mut on_loop = false;
            for &leg in legs.iter().filter(|leg| declared.contains(&leg.to)) {
                on_loop ^= leg.to == from;
                if on_loop || from < leg.to {
                    cuts.push(Cut { point: fresh.take()?, from, leg });
                }
            }
        }
    }
    Ok(cuts)
}

impl Plain {
    /// The step that undoes this one.
    pub fn reversed(self, prime: Prime) -> Step {
        let Plain { step, trace } = self;
        let application = step.application.map(|mut application| {
            application.direction = application.direction.reversed();
            let listed = later_rests(application.rule.sides(application.direction).0);
            let splits = listed.flat_map(|rest| {
                trace.legs[rest.0].iter().enumerate().map(move |(copy, legs)| Split { rest, copy, legs: legs.clone() })
            });
            application.splits = splits.collect();
            application.quotient = if application.matches_zero(prime) { trace.cofactor } else { Scalar::ONE };
            application
        });
        let cuts = trace.joined.into_iter().rev().collect();
        Step { cuts, application, joins: step.cuts.iter().rev().map(|cut| cut.point).collect() }
    }
}
