//! Expanded derivations, and writing them out in the midst of a larger diagram.

use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;

use super::Obstacle;
use crate::algebra::{Prime, Scalar};
use crate::diagram::{EdgeKind, Leg, VertexId};
use crate::limits::{Limit, Limits};
use crate::proof::{Cut, Step, StepSink};
use crate::rule::{Copies, NodeId, Rule};

/// The way from one side of a lemma's instance to the other. Its ids continue those of the side that it starts at.
pub(super) struct Expansion {
    pub title: Arc<str>,
    pub ops: Vec<Op>,
    /// The number of steps that it writes.
    pub steps: u64,
    /// The rules of those steps.
    pub rules: Vec<Arc<Rule>>,
    /// The vertices of the matched side.
    pub matched: Copies<VertexId>,
    pub ends: Copies<VertexId>,
    pub rests: Copies<Vec<VertexId>>,
    /// The vertices that end up as the written side's nodes.
    pub written: Copies<VertexId>,
}

pub(super) enum Op {
    Step(Step),
    Call(Call),
}

/// An expansion at a place in its caller's diagram.
pub(super) struct Call {
    pub expansion: Rc<Expansion>,
    /// The edges to cut first, so that each boundary of the expansion is a plain edge to a vertex outside it.
    pub cuts: Vec<(Place, Place, EdgeKind)>,
    /// What each vertex that the expansion starts with stands for.
    pub arguments: Vec<(VertexId, Place)>,
    /// The caller's id and the expansion's for each vertex that it ends with.
    pub results: Vec<[VertexId; 2]>,
    /// The caller's scalar over the expansion's.
    pub cofactor: Scalar,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Vertex(VertexId),
    /// The point made by the call's cut of this number.
    Point(usize),
}

/// Adds the number of steps that some operations write to a total, within the limit.
pub(super) fn count_steps(total: u64, ops: &[Op], limits: &Limits) -> Result<u64, Obstacle> {
    let steps = ops.iter().map(|op| match op {
        Op::Step(_) => 1,
        Op::Call(call) => call.expansion.steps.saturating_add(if call.cuts.is_empty() { 0 } else { 2 }),
    });
    let total = steps.fold(total, u64::saturating_add);
    limits.check(Limit::Expansion, total)?;
    Ok(total)
}

/// Adds the rules of the steps that some operations write to a list.
pub(super) fn rules_under(ops: &[Op], rules: &mut Vec<Arc<Rule>>) {
    for op in ops {
        match op {
            Op::Step(step) => step.application.iter().for_each(|applied| add_rule(&applied.rule, rules)),
            Op::Call(call) => call.expansion.rules.iter().for_each(|rule| add_rule(rule, rules)),
        }
    }
}

pub(super) fn add_rule(rule: &Arc<Rule>, rules: &mut Vec<Arc<Rule>>) {
    if !rules.iter().any(|known| Arc::ptr_eq(known, rule)) {
        rules.push(rule.clone());
    }
}

/// The source of a chain's new ids.
pub(super) struct Fresh(usize);

impl From<usize> for Fresh {
    fn from(first: usize) -> Fresh {
        Fresh(first)
    }
}

impl Fresh {
    pub fn take(&mut self) -> Result<VertexId, Obstacle> {
        if self.0 >= VertexId::NONE.index() {
            return Err(Obstacle::Cause("the chain is past the fixed limit of 2^32 vertex names".to_owned()));
        }
        self.0 += 1;
        Ok(VertexId::new(self.0 - 1))
    }
}

/// Carries steps from one chain's ids to another's. An id that it has not been told of stays as it is.
#[derive(Default)]
pub(super) struct Renaming(HashMap<VertexId, VertexId>);

impl FromIterator<(VertexId, VertexId)> for Renaming {
    fn from_iter<I: IntoIterator<Item = (VertexId, VertexId)>>(pairs: I) -> Renaming {
        Renaming(pairs.into_iter().collect())
    }
}

impl Renaming {
    pub fn get(&self, id: VertexId) -> VertexId {
        self.0.get(&id).copied().unwrap_or(id)
    }

    fn update(&self, id: &mut VertexId) {
        *id = self.get(*id);
    }

    fn create(&mut self, id: &mut VertexId, fresh: &mut Fresh) -> Result<(), Obstacle> {
        let new = fresh.take()?;
        self.0.insert(std::mem::replace(id, new), new);
        Ok(())
    }

    /// Renames a step's vertices, with fresh ids for those that it creates.
    pub fn translate(&mut self, step: &mut Step, fresh: &mut Fresh) -> Result<(), Obstacle> {
        for cut in &mut step.cuts {
            self.update(&mut cut.from);
            self.update(&mut cut.leg.to);
            self.create(&mut cut.point, fresh)?;
        }
        if let Some(application) = &mut step.application {
            let listed = application.splits.iter_mut().flat_map(|split| &mut split.legs).map(|leg| &mut leg.to);
            application.ends.iter_mut().flatten().chain(listed).for_each(|id| self.update(id));
            let matched = application.rule.sides(application.direction).0;
            for (node, ids) in application.nodes.iter_mut().enumerate() {
                if matched.vertices.iter().any(|vertex| vertex.node == NodeId(node)) {
                    ids.iter_mut().for_each(|id| self.update(id));
                } else {
                    ids.iter_mut().try_for_each(|id| self.create(id, fresh))?;
                }
            }
        }
        step.joins.iter_mut().for_each(|id| self.update(id));
        Ok(())
    }
}

/// The chain that is being written.
pub(super) struct Output<'a> {
    pub sink: &'a mut dyn StepSink,
    pub fresh: &'a mut Fresh,
    pub prime: Prime,
}

impl Output<'_> {
    /// Writes operations whose own diagram is, times `cofactor`, a part of the chain's.
    pub fn play(&mut self, ops: &[Op], names: &mut Renaming, cofactor: Scalar) -> Result<(), Obstacle> {
        ops.iter().try_for_each(|op| match op {
            Op::Step(step) => self.step(step.clone(), names, cofactor),
            Op::Call(call) => self.call(call, names, cofactor),
        })
    }

    fn step(&mut self, mut step: Step, names: &mut Renaming, cofactor: Scalar) -> Result<(), Obstacle> {
        names.translate(&mut step, self.fresh)?;
        if let Some(application) = &mut step.application
            && application.matches_zero(self.prime)
        {
            application.quotient = application.quotient.mul(cofactor, self.prime)?;
        }
        Ok(self.sink.step(&step)?)
    }

    fn call(&mut self, call: &Call, names: &mut Renaming, cofactor: Scalar) -> Result<(), Obstacle> {
        let points = call.cuts.iter().map(|_| self.fresh.take()).collect::<Result<Vec<_>, _>>()?;
        let locate = |place| match place {
            Place::Vertex(id) => names.get(id),
            Place::Point(cut) => points[cut],
        };
        let mut inner: Renaming = call.arguments.iter().map(|&(id, place)| (id, locate(place))).collect();
        if call.expansion.steps > 0 {
            self.sink.enter(&call.expansion.title)?;
        }
        if !points.is_empty() {
            let cut =
                |(&(from, to, kind), &point)| Cut { point, from: locate(from), leg: Leg { to: locate(to), kind } };
            self.sink.step(&Step { cuts: call.cuts.iter().zip(&points).map(cut).collect(), ..Step::default() })?;
        }
        self.play(&call.expansion.ops, &mut inner, cofactor.mul(call.cofactor, self.prime)?)?;
        if !points.is_empty() {
            self.sink.step(&Step { joins: points, ..Step::default() })?;
        }
        if call.expansion.steps > 0 {
            self.sink.leave()?;
        }
        names.0.extend(call.results.iter().map(|&[outer, id]| (outer, inner.get(id))));
        Ok(())
    }
}
