//! Putting matches, and the lack of them, into words.

use indexmap::IndexSet;

use super::find::value_of;
use super::state::{Halt, Halted};
use super::{Machine, OneLine};
use crate::diagram::{Diagram, VertexId, VertexKind};
use crate::rewrite::{Host, Match, Miss, Plan, SymbolId, example_call};
use crate::rule::{Direction, Link, NodeId, NodeKind, Scope, Terminal, Valuation};
use crate::strategy::RunError;
use crate::strategy::program::{RuleCall, Term};
use crate::strategy::value::Value;
use crate::syntax::{Diagnostic, Span};

/// The named vertices of a match, then its open ends and its values.
pub(super) fn bindings<'p>(plan: &'p Plan, found: &Match) -> Vec<(&'p str, Value)> {
    let rank = |symbol: SymbolId| match (symbol, symbol.scope(&plan.symbols)) {
        (_, Scope::Each(family)) if found.count(family).is_none() => None,
        (SymbolId::Node(node), _) => plan.nodes[node.0].as_ref().map(|_| 0),
        (SymbolId::End(_), _) => Some(1),
        (SymbolId::Var(_), _) => Some(2),
        (SymbolId::Rest(_) | SymbolId::Family(_), _) => None,
    };
    let mut shown: Vec<_> = SymbolId::all(&plan.symbols).filter(|(_, symbol)| rank(*symbol).is_some()).collect();
    shown.sort_by_key(|(_, symbol)| rank(*symbol));
    shown.into_iter().map(|(name, symbol)| (name, value_of(symbol, plan, found))).collect()
}

pub(super) fn describe_match(plan: &Plan, found: &Match, origin: &Diagram) -> String {
    let parts = bindings(plan, found).into_iter().map(|(name, value)| format!("{name} = {}", value.describe(origin)));
    parts.collect::<Vec<_>>().join(", ")
}

fn describe_vertex(host: &Host, vertex: VertexId) -> String {
    match host.kind(vertex) {
        None => "no longer in the diagram".into(),
        Some(VertexKind::Z(phase)) => format!("Z({}, {})", phase.a, phase.b),
        Some(VertexKind::X(phase)) => format!("X({}, {})", phase.a, phase.b),
        Some(VertexKind::Boundary) => "a boundary".into(),
        Some(VertexKind::Ground) => "a ground".into(),
        Some(VertexKind::Star) => "a star".into(),
        Some(VertexKind::Wire) => "a wire point".into(),
    }
}

fn describe_kind(kind: &NodeKind) -> &'static str {
    match kind {
        NodeKind::Z(..) => "a green spider",
        NodeKind::X(..) => "a red spider",
        NodeKind::Ground => "a ground",
        NodeKind::Star => "a star",
        NodeKind::Wire => "a wire point",
        NodeKind::Any => "a vertex",
    }
}

fn describe_miss(miss: Miss, call: &RuleCall, host: &Host, origin: &Diagram) -> String {
    let plan = &call.applier.plan;
    let kind = |node: NodeId| plan.nodes[node.0].as_ref().map_or("a vertex", |test| describe_kind(&test.kind));
    let node = |node: NodeId| match &plan.symbols.nodes[node.0] {
        symbol if symbol.anonymous => kind(node).replacen("a ", "an unnamed ", 1),
        symbol => format!("`{}`", symbol.name),
    };
    let terminal = |terminal| match terminal {
        Terminal::Node(id, _) => node(id),
        Terminal::End(end, _) => format!("`{}`", plan.symbols.ends[end.0].name),
    };
    let (name, is) = (|vertex| origin.name(vertex), |vertex| describe_vertex(host, vertex));
    match miss {
        Miss::Absent(n) => format!("wrong kind: the pattern has {}, and the diagram has none", kind(n)),
        Miss::Kind(n, v) if plan.symbols.nodes[n.0].anonymous => {
            format!("wrong kind: the pattern has {} here, but {} is {}", kind(n), name(v), is(v))
        }
        Miss::Kind(n, v) => format!("wrong kind: {} must be {}, but {} is {}", node(n), kind(n), name(v), is(v)),
        Miss::Labels(n, v) => format!("wrong label: {} is {}, which does not fit {}", name(v), is(v), node(n)),
        Miss::Taken(n, v) => format!("{} cannot be {} too: a match uses each vertex once", name(v), node(n)),
        Miss::TooFewLegs(n, v) => format!("missing edge: {} lacks a leg that {} needs", name(v), node(n)),
        Miss::Dangling(n, v) => {
            format!("dangling edge: {} has a leg that the pattern does not give {}", name(v), node(n))
        }
        Miss::Edge(edge, v) => {
            let edge = &plan.pattern.edges[edge];
            let sort = match edge.link {
                Link::Plain => "the plain edge",
                Link::Bundle(_) => "the parallel wires",
                Link::H(_) | Link::E(_) | Link::Phase(_) => "the H-edge, with its label,",
            };
            let place = if v == VertexId::NONE { String::new() } else { format!(" at {}", name(v)) };
            format!(
                "missing edge: nothing{place} fits {sort} from {} to {}",
                terminal(edge.ends[0]),
                terminal(edge.ends[1])
            )
        }
        Miss::Equation => "wrong label: a label or a number of wires does not agree with the others".into(),
        Miss::Guard(_) => {
            let head = call.applier.rule.statement.split('{').next().unwrap_or_default();
            format!("the guard fails: `{}`", head.split_once(" where ").map_or(head, |(_, guard)| guard).trim())
        }
        Miss::Unbound(var) => format!("nothing determines `{}`: give it as an argument", plan.symbols.vars[var.0].name),
        Miss::NotZero => "`scalar 0` matches only a diagram whose scalar is 0".into(),
        Miss::Refused => "the `where` condition is false".into(),
    }
}

/// Where a run failed, and how the diagram stood then.
#[derive(Clone, Debug)]
pub(in crate::strategy) struct LastFailure {
    pub why: Diagnostic,
    pub diagram: Option<Diagram>,
}

impl Machine<'_> {
    /// Whether a failure now ends the run, or is wanted for a diagnosis anyway.
    #[inline]
    fn failure_matters(&self) -> bool {
        self.optional == 0 && (self.caught == 0 || self.options.diagnose)
    }

    /// Notes a failure, and gives `false`.
    #[inline]
    pub(super) fn failed(&mut self, span: &Span, why: impl FnOnce() -> String) -> bool {
        // When a search runs out, the failure inside it says more than the search's own.
        if self.failure_matters() && !(self.options.diagnose && self.last_failure.is_some()) {
            self.note_failure(Diagnostic::new(span, why()));
        }
        false
    }

    #[cold]
    fn note_failure(&mut self, why: Diagnostic) {
        let diagram = self.options.diagnose.then(|| self.host.to_diagram(self.origin).ok()).flatten();
        self.last_failure = Some(LastFailure { why, diagram: diagram.map(|s| s.diagram) });
    }

    #[inline]
    pub(super) fn rule_failed(&mut self, call: &RuleCall) -> Result<bool, Halt> {
        if self.failure_matters() || self.options.trace.is_some() {
            let why = self.why_not(call)?;
            self.trace(format_args!("{why}"));
            if self.failure_matters() {
                self.note_failure(Diagnostic::new(&call.search.span, why).or_better(self.other_way(call)));
            }
        }
        Ok(false)
    }

    /// Help for a rule that matches nowhere in the direction asked for, and does in the other.
    #[cold]
    fn other_way(&self, call: &RuleCall) -> Option<String> {
        let prime = self.host.prime();
        let example = |direction| {
            let call = || example_call(&call.applier.rule, direction, Some(self.host));
            if prime.is_symbolic() { prime.unasked(call) } else { call() }
        };
        let direction = call.applier.direction;
        let reversed = example(direction).is_none().then(|| example(direction.reversed()))??;
        // A step that can be made anywhere says nothing about the place that was asked about.
        let other_side = call.applier.rule.sides(direction).1;
        if !call.search.given.is_empty() && (reversed.ends_with(')') || other_side.size() <= 1) {
            return None;
        }
        let way = if direction == Direction::Forward { "right to left" } else { "left to right" };
        Some(format!("it does match from {way}, as `{reversed}`"))
    }

    #[cold]
    fn why_not(&mut self, call: &RuleCall) -> Result<String, Halt> {
        let (label, plan) = (call.label(), &call.applier.plan);
        if !self.may_use(call) {
            return Ok(format!("`{label}` holds only for channels, and the diagram is pure"));
        }
        let prime = self.host.prime();
        if prime.is_symbolic()
            && let Some(found) = prime.unasked(|| self.reader().nearest_hope(&call.search, plan))?
        {
            if self.failure_matters() {
                prime.formulas(|table| table.take_missing());
                prime.note_missing(found.needs().to_vec());
            }
            let needs: IndexSet<_> =
                found.needs().iter().map(|fact| prime.formulas(|table| table.guard_text(fact))).collect();
            let places = bindings(plan, &found).into_iter().filter(|binding| matches!(binding.1, Value::Vertex(_)));
            let places: Vec<_> =
                places.map(|(name, value)| format!("{name} = {}", value.describe(self.origin))).collect();
            let place = if places.is_empty() { String::new() } else { format!(" at {}", places.join(", ")) };
            let needs = Vec::from_iter(needs).join(" and ");
            return Ok(format!("`{label}` does not match: it would{place}, but only under the assumption `{needs}`"));
        }
        Ok(match self.reader().nearest_miss(&call.search, plan)? {
            Some(miss) => {
                let is_placed = plan.anchored.is_empty() || matches!(miss, Miss::Absent(_));
                let nearest = if is_placed { ":" } else { " anywhere; where it comes nearest:" };
                format!("`{label}` does not match{nearest} {}", describe_miss(miss, call, self.host, self.origin))
            }
            None => format!("`{label}` does not match anywhere"),
        })
    }

    #[cold]
    pub(super) fn assertion_failed(&mut self, condition: &Term) -> Result<bool, Halt> {
        let mut error = Diagnostic::new(&condition.span, "this assertion does not hold");
        let mut reader = self.reader();
        let (part, witness) = reader.blame(condition)?;
        if !std::ptr::eq(part, condition) || witness.is_some() {
            let witness = witness.filter(|w| !w.is_empty()).map(|w| format!(": {w}")).unwrap_or_default();
            error = error.with_help(format_args!("{} at {:?} is false{witness}", OneLine(&part.span), part.span));
        }
        Err(Box::new(Halted::Error(RunError::Failed(error))))
    }
}
