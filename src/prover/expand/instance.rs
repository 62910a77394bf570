//! One instance of a proof with symbols, as a proof without.

use std::fmt;
use std::io::BufRead;
use std::sync::Arc;

use hashbrown::HashMap;

use super::lemmas::Lemmas;
use super::plain::Flattener;
use super::{ExpandError, Obstacle};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, Edge, EdgeKind, VertexId};
use crate::limits::Limits;
use crate::proof::{Application, Entry, Graph, ProofWriter, Replay, Step, StepSink, StepTables, diagram_of};
use crate::rule::{Direction, Expression, Library, Link, Pattern, Terminal, Typed, loose};
use crate::symbolic::Values;

/// A prime, and values for the variables of a claim. Any other variable of the proof is 0.
pub(crate) struct Point {
    pub prime: Prime,
    pub values: Vec<(String, Zp)>,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p = {}", self.prime)?;
        self.values.iter().try_for_each(|(name, value)| write!(f, ", {name} = {value}"))
    }
}

impl Point {
    pub fn value(&self, name: &str) -> Zp {
        self.values.iter().rfind(|given| given.0 == name).map_or(Zp::ZERO, |given| given.1)
    }

    pub fn evaluate<T, V>(&self, formula: &Expression<T>, evaluate: impl FnOnce(Values<'_>) -> V) -> V {
        let values: Vec<Zp> = formula.variables.iter().map(|name| self.value(name)).collect();
        evaluate(Values::new(self.prime, &formula.variables, &values))
    }
}

/// Checks the rest of the proof, and gives the text of the first case that the point is in.
pub(crate) fn instance<R: BufRead>(
    mut replay: Replay<R>,
    point: &Point,
    library: &Library,
    limits: Limits,
) -> Result<Vec<u8>, ExpandError> {
    let mut text = None;
    let mut visit = |replay: &mut Replay<R>| {
        let holds = |guard| point.evaluate(guard, |values| values.holds(guard)) == Some(true);
        if text.is_some() || !replay.assumptions().is_some_and(|case| case.guards.iter().all(holds)) {
            return Ok(replay.finish_case()?);
        }
        let mut instance = Instantiation { point, lemmas: Lemmas::new(library), limits, labels: HashMap::new() };
        text = Some(instance.case(replay)?);
        Ok::<_, ExpandError>(())
    };
    while replay.next_case(&mut visit)?.is_some() {}
    text.ok_or_else(|| ExpandError::Refused(replay.diagnostic("these values are in no case of the proof")))
}

struct Instantiation<'a> {
    point: &'a Point,
    lemmas: Lemmas<'a>,
    limits: Limits,
    labels: HashMap<Zp, Zp>,
}

impl Instantiation<'_> {
    fn case<R: BufRead>(&mut self, replay: &mut Replay<R>) -> Result<Vec<u8>, ExpandError> {
        let mut writer = ProofWriter::new(Vec::new(), self.point.prime, replay.is_mixed());
        // The chain with its symbols, and with numbers.
        let mut chains = None;
        loop {
            let entry = replay.next_entry()?;
            let mut take = || -> Result<_, Obstacle> {
                match (&entry, &mut chains) {
                    (Entry::First(first), _) => {
                        let firsts = [first.clone(), Arc::new(self.diagram(first)?)];
                        writer.begin_chain(&firsts[1])?;
                        chains = Some(firsts.map(|first| Flattener::new(Graph::new(first), self.limits)));
                    }
                    (Entry::Enter(strategy), _) => writer.enter(strategy)?,
                    (Entry::Leave, _) => writer.leave()?,
                    (Entry::Step, Some(chains)) => {
                        self.steps(replay.step(), chains)?.iter().try_for_each(|step| writer.step(step))?;
                    }
                    (Entry::Last(last, ids), _) => {
                        let named = ids.iter().zip(last.vertices()).map(|(&id, (vertex, _))| (id, last.name(vertex)));
                        let renames: Vec<_> = named.filter(|(id, name)| replay.graph().name(*id) != *name).collect();
                        writer.end_chain_renamed(&self.diagram(last)?, &renames)?;
                    }
                    (Entry::Qed(Some(meeting)), _) => return self.scalar(meeting.factor).map(Some),
                    _ => {}
                }
                Ok(None)
            };
            let factor = take().map_err(|obstacle| obstacle.at(replay, "the instance cannot be written"))?;
            if let Entry::Qed(mut meeting) = entry {
                meeting.iter_mut().zip(factor).for_each(|(meeting, factor)| meeting.factor = factor);
                return Ok(writer.finish(meeting.as_ref())?);
            }
        }
    }

    /// A formula that is 0 only here leaves an `H(0)` edge, where a number would leave none. A step in which that
    /// happens is taken apart, and such edges are dropped before it and put in after it.
    fn steps(&mut self, step: &Step, [general, numeric]: &mut [Flattener; 2]) -> Result<Vec<Step>, Obstacle> {
        let pieces = general.flatten(step.clone(), &mut self.lemmas, None)?;
        let (mut whole, mut trial) = (self.step(step)?, numeric.graph().clone());
        let is_made = StepTables::default().perform(&mut trial, &mut whole, &self.limits, None).is_ok();
        if is_made && is_same(&diagram_of(&trial), &self.diagram(&diagram_of(general.graph()))?) {
            numeric.pass(&mut whole)?;
            return Ok(vec![whole]);
        }
        let mut steps = Vec::new();
        for piece in pieces {
            let mut made = self.step(&piece.step)?;
            let [before, after] = match &piece.step.application {
                Some(applied) => {
                    let sides = applied.rule.sides(applied.direction);
                    [self.vanishing(applied, sides.0, general)?, self.vanishing(applied, sides.1, general)?]
                }
                None => Default::default(),
            };
            for ends in before {
                steps.push(numeric.pass_zero_edge(&mut self.lemmas, ends, Direction::Forward)?);
            }
            numeric.pass(&mut made)?;
            steps.push(made);
            for ends in after {
                steps.push(numeric.pass_zero_edge(&mut self.lemmas, ends, Direction::Backward)?);
            }
        }
        Ok(steps)
    }

    /// The ends of each `E` edge between green spiders whose weight is 0 here, but not throughout the case.
    fn vanishing(
        &mut self,
        applied: &Application,
        side: &Pattern,
        general: &Flattener,
    ) -> Result<Vec<[VertexId; 2]>, Obstacle> {
        let counts: Vec<usize> = applied.counts.iter().flatten().copied().collect();
        let mut pairs = Vec::new();
        for edge in &side.edges {
            let (Link::Phase(weight), [Terminal::Node(u, i), Terminal::Node(v, j)]) = (&edge.link, edge.ends) else {
                continue;
            };
            for turn in edge.scope.turns(&counts) {
                let weight = weight.eval(&applied.values_at(general.graph().prime()), turn)?;
                if !weight.is_zero() && self.label(weight)?.is_zero() {
                    pairs.push([applied.nodes[u.0][i.at(turn)], applied.nodes[v.0][j.at(turn)]]);
                }
            }
        }
        Ok(pairs)
    }

    fn step(&mut self, step: &Step) -> Result<Step, Obstacle> {
        let mut step = step.clone();
        let mut kinds: Vec<&mut EdgeKind> = step.cuts.iter_mut().map(|cut| &mut cut.leg.kind).collect();
        let mut labels: Vec<&mut Zp> = Vec::new();
        if let Some(applied) = &mut step.application {
            applied.quotient = self.scalar(applied.quotient)?;
            kinds.extend(applied.splits.iter_mut().flat_map(|split| &mut split.legs).map(|leg| &mut leg.kind));
            labels.extend(applied.values.iter_mut().flatten());
        }
        labels.extend(kinds.into_iter().filter_map(|kind| if let EdgeKind::H(w) = kind { Some(w) } else { None }));
        for label in labels {
            *label = self.label(*label)?;
        }
        Ok(step)
    }

    fn diagram(&mut self, diagram: &Diagram) -> Result<Diagram, Obstacle> {
        let (prime, mut failure) = (self.point.prime, None);
        let label = |label| self.label(label).map_err(|obstacle| failure = Some(obstacle)).unwrap_or_default();
        let mut instance = diagram.relabelled(prime, label);
        instance.set_scalar(self.scalar(diagram.scalar())?);
        failure.map_or(Ok(instance), Err)
    }

    /// What a table prints reads back to the same value.
    fn reread<T: Typed>(&self, value: impl ToString) -> Result<Expression<T>, Obstacle> {
        Expression::parse(&loose("<formula>", &value.to_string()), &self.limits).map_err(|e| Obstacle::Cause(e.message))
    }

    fn label(&mut self, label: Zp) -> Result<Zp, Obstacle> {
        if !self.labels.contains_key(&label) {
            let formula = self.reread(label)?;
            self.labels.insert(label, self.point.evaluate(&formula, |values| values.label(&formula))?);
        }
        Ok(self.labels[&label])
    }

    fn scalar(&self, scalar: Scalar) -> Result<Scalar, Obstacle> {
        let formula = self.reread(scalar)?;
        Ok(self.point.evaluate(&formula, |values| values.scalar(&formula))?)
    }
}

/// For two diagrams with the same vertex ids.
fn is_same(a: &Diagram, b: &Diagram) -> bool {
    let edges = |diagram: &Diagram| {
        let mut edges: Vec<Edge> = diagram.edges().to_vec();
        edges.sort_unstable();
        edges
    };
    a.scalar() == b.scalar() && a.vertices().eq(b.vertices()) && edges(a) == edges(b)
}
