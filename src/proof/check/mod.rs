//! The checker proper. It applies a given step to its own graph, and searches for nothing.

mod cases;
mod compare;
mod family;
mod graph;
mod pushout;
mod replay;
mod rows;
mod trust;

pub(crate) use graph::Graph;
pub(super) use graph::{Slot, Vertex};
pub(crate) use pushout::StepTables;
pub(crate) use replay::{Replay, ReplayOptions, replay};
pub(crate) use rows::Tuning;
pub(crate) use trust::classify;

use smallvec::SmallVec;

use super::{Application, Cut, Step};
use crate::algebra::{Prime, Scalar, ScalarError, Undecided, Zp};
use crate::diagram::{EdgeKind, Leg, VertexId, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rule::{Copies, FamilyId, InstanceError, Undefined, Valuation, VarId};

/// Why a step was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    /// The step is wrong.
    #[error("{0}")]
    Wrong(String),
    /// The step is past a limit, and may well be right.
    #[error("{1}")]
    TooLarge(Option<Limit>, String),
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(Fault::Wrong(format!($($message)+)));
        }
    };
}
use ensure;

impl From<LimitExceeded> for Fault {
    fn from(exceeded: LimitExceeded) -> Fault {
        Fault::TooLarge(Some(exceeded.limit), exceeded.to_string())
    }
}

impl From<Undefined> for Fault {
    fn from(cause: Undefined) -> Fault {
        match cause {
            Undefined::Overflow => Fault::TooLarge(None, cause.to_string()),
            Undefined::Open => {
                Fault::Wrong("the case's assumptions do not settle the rule's guard, divisors or wires".into())
            }
            _ => Fault::Wrong(format!("the rule has no meaning at these values: {cause}")),
        }
    }
}

impl From<Undecided> for Fault {
    fn from(cause: Undecided) -> Fault {
        if let Undecided::Limit(exceeded) = cause { exceeded.into() } else { Fault::TooLarge(None, cause.to_string()) }
    }
}

impl From<ScalarError> for Fault {
    fn from(cause: ScalarError) -> Fault {
        Undefined::from(cause).into()
    }
}

impl From<InstanceError> for Fault {
    fn from(cause: InstanceError) -> Fault {
        match cause {
            InstanceError::Undefined(cause) => cause.into(),
            InstanceError::Limit(exceeded) => exceeded.into(),
            InstanceError::NegativeBundle => Fault::Wrong(format!("the rule has {cause} at these values")),
        }
    }
}

/// What a step did that its line does not say. Checking never reads it.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// The `H(0)` edges that a weight of 0 matched.
    pub dropped: Vec<[VertexId; 2]>,
    /// The legs of each rest, as they were when it was matched.
    pub legs: Copies<Vec<Leg>>,
    pub merged: Vec<Merge>,
    /// The diagram's scalar over the matched side's.
    pub cofactor: Scalar,
    /// For each join, the cut that undoes it.
    pub joined: Vec<Cut>,
}

impl Default for Trace {
    fn default() -> Trace {
        Trace { dropped: Vec::new(), legs: Vec::new(), merged: Vec::new(), cofactor: Scalar::ONE, joined: Vec::new() }
    }
}

/// A written weight that was added to an H-edge already there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub ends: [VertexId; 2],
    pub weights: [Zp; 2],
}

struct Values<'a> {
    prime: Prime,
    application: &'a Application,
}

impl Valuation for Values<'_> {
    fn prime(&self) -> Prime {
        self.prime
    }

    fn value(&self, var: VarId, copy: usize) -> Option<Zp> {
        self.application.values.get(var.0)?.get(copy).copied()
    }

    fn count(&self, family: FamilyId) -> Option<usize> {
        *self.application.counts.get(family.0)?
    }
}

impl Application {
    pub fn values_at(&self, prime: Prime) -> impl Valuation {
        Values { prime, application: self }
    }

    /// Whether the matched side's scalar is 0, so that `quotient` counts. The families must be filled in.
    pub fn matches_zero(&self, prime: Prime) -> bool {
        let counts: Vec<usize> = self.counts.iter().flatten().copied().collect();
        let matched = self.rule.sides(self.direction).0;
        matched.written_scalar(&self.values_at(prime), &counts).is_ok_and(Scalar::is_zero)
    }
}

impl StepTables {
    /// Makes a step. The simple method fills in the families that it leaves out. It does not ask whether the rule is
    /// true. After a fault the graph is of no further use.
    pub fn perform(
        &mut self,
        graph: &mut Graph,
        step: &mut Step,
        limits: &Limits,
        mut trace: Option<&mut Trace>,
    ) -> Result<(), Fault> {
        for cut in &step.cuts {
            put_point(graph, cut)?;
        }
        if let Some(application) = &mut step.application
            && !self.apply_by_rows(graph, application, limits)?
        {
            family::fill_in(graph, application, limits)?;
            let counts: SmallVec<[usize; 2]> = application.counts.iter().flatten().copied().collect();
            self.apply(graph, application, &counts, limits, trace.as_deref_mut())?;
        }
        for &point in &step.joins {
            let undone = take_point(graph, point)?;
            if let Some(trace) = &mut trace {
                trace.joined.push(undone);
            }
        }
        graph.check_size(0, limits)
    }
}

impl Step {
    /// The step with its families filled in. It must be valid on this graph.
    pub(super) fn filled_in(&self, graph: &Graph, limits: &Limits) -> Result<Step, Fault> {
        let (mut step, mut graph) = (self.clone(), std::borrow::Cow::Borrowed(graph));
        step.cuts.iter().try_for_each(|cut| put_point(graph.to_mut(), cut))?;
        step.application.iter_mut().try_for_each(|application| family::fill_in(&graph, application, limits))?;
        Ok(step)
    }
}

fn put_point(graph: &mut Graph, cut: &Cut) -> Result<(), Fault> {
    let (from, to) = (graph.slot(cut.from)?, graph.slot(cut.leg.to)?);
    graph.check_fresh(cut.point)?;
    graph.remove_edges(from, to, cut.leg.kind, 1)?;
    let point = graph.allocate();
    graph.assign_id(point, cut.point, VertexKind::Wire);
    graph.add_edges(from, point, EdgeKind::Plain, 1);
    graph.add_edges(point, to, cut.leg.kind, 1);
    Ok(())
}

fn take_point(graph: &mut Graph, point: VertexId) -> Result<Cut, Fault> {
    let slot = graph.slot(point)?;
    ensure!(graph.at(slot).kind == VertexKind::Wire, "`{}` is joined but is not a `wire` point", graph.name(point));
    let (plain, other) = match graph.legs(point)[..] {
        [plain, other] | [other, plain] if plain.kind == EdgeKind::Plain && plain.to != point => (plain, other),
        _ => return Err(Fault::Wrong(format!("`{}` has no plain edge to another vertex", graph.name(point)))),
    };
    let (from, to) = (graph.slot(plain.to)?, graph.slot(other.to)?);
    graph.remove_edges(slot, from, plain.kind, 1)?;
    graph.remove_edges(slot, to, other.kind, 1)?;
    graph.add_edges(from, to, other.kind, 1);
    graph.forget(point);
    graph.release(slot);
    Ok(Cut { point, from: plain.to, leg: other })
}

/// A kind as the `.zx` format writes it.
fn spell(kind: VertexKind) -> String {
    match kind {
        VertexKind::Z(phase) => format!("`Z({}, {})`", phase.a, phase.b),
        VertexKind::X(phase) => format!("`X({}, {})`", phase.a, phase.b),
        VertexKind::Ground => "a `ground`".to_owned(),
        VertexKind::Star => "a `star`".to_owned(),
        VertexKind::Wire => "a `wire`".to_owned(),
        VertexKind::Boundary => "a boundary".to_owned(),
    }
}
