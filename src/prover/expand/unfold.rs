//! Turns the steps that use lemmas into calls of expansions, each made once.

use std::rc::Rc;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::Obstacle;
use super::chain::Chain;
use super::expansion::{Call, Expansion, Op, Place, count_steps, rules_under};
use super::lemmas::{Behind, Lemmas};
use super::plain::{Flattener, Plain, held_legs};
use crate::diagram::{EdgeKind, Leg, VertexId};
use crate::limits::Limits;
use crate::proof::{Application, Graph, Step, Trace};
use crate::prover::Deriver;
use crate::rule::{Copies, Direction, Instance, Library, RuleItem};

/// How many more levels of lemmas to replace; all of them if `None`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Depth(pub Option<u32>);

#[derive(PartialEq, Eq, Hash)]
struct Case {
    /// The lemma's address.
    lemma: usize,
    direction: Direction,
    depth: Depth,
    instance: Instance,
}

pub(super) struct Unfolder<'a> {
    deriver: Deriver,
    lemmas: Lemmas<'a>,
    limits: Limits,
    expansions: HashMap<Case, Rc<Expansion>>,
    /// The number of operations in them all.
    held: usize,
    /// The lemmas whose expansions are being made, outermost first.
    open: Vec<Arc<RuleItem>>,
}

impl<'a> Unfolder<'a> {
    /// Past this many operations, a few hundred megabytes, the expansions are dropped.
    const MOST_HELD: usize = 500_000;

    pub fn new(library: &'a Library, limits: Limits) -> Unfolder<'a> {
        Unfolder {
            deriver: Deriver::new(library, limits),
            lemmas: Lemmas::new(library),
            limits,
            expansions: HashMap::new(),
            held: 0,
            open: Vec::new(),
        }
    }

    /// Unfolds a step of the proof itself. A fault names the lemmas that it lies within.
    pub fn unfold_outermost(
        &mut self,
        flattener: &mut Flattener,
        step: Step,
        depth: Depth,
    ) -> Result<Vec<Op>, Obstacle> {
        let mut ops = Vec::new();
        let mut outcome = self.unfold(flattener, step, depth, &mut ops);
        if let Err(Obstacle::Cause(cause) | Obstacle::Limit(_, cause)) = &mut outcome
            && !self.open.is_empty()
        {
            let path: Vec<String> = self.open.drain(..).map(|lemma| format!("`{}`", lemma.rule.name)).collect();
            *cause = format!("in the derivation of {}: {cause}", path.join(", which uses "));
        }
        outcome.map(|()| ops)
    }

    fn unfold(
        &mut self,
        flattener: &mut Flattener,
        mut step: Step,
        depth: Depth,
        ops: &mut Vec<Op>,
    ) -> Result<(), Obstacle> {
        if depth == Depth(Some(0)) {
            flattener.pass(&mut step)?;
            ops.push(Op::Step(step));
            return Ok(());
        }
        let prime = flattener.graph().prime();
        for Plain { mut step, trace } in flattener.flatten(step, &mut self.lemmas, None)? {
            let Some(application) = &mut step.application else {
                ops.push(Op::Step(step));
                continue;
            };
            let lemmas = match self.lemmas.behind(&application.rule)? {
                Behind::Lemmas(lemmas) => lemmas,
                Behind::Given(rule) => {
                    application.rule = rule;
                    ops.push(Op::Step(step));
                    continue;
                }
            };
            let instance = Instance {
                prime,
                counts: application.counts.iter().flatten().copied().collect(),
                values: application.values.clone(),
                arities: trace.legs.iter().map(|copies| copies.iter().map(Vec::len).collect()).collect(),
            };
            let depth = Depth(depth.0.map(|levels| levels - 1));
            let expansion = self.first_expansion(&lemmas, application.direction, depth, instance)?;
            let call = embed(expansion, application, &trace);
            let line = |step: Step| (!step.is_empty()).then_some(Op::Step(step));
            ops.extend(line(Step { cuts: step.cuts, ..Step::default() }));
            ops.push(Op::Call(call));
            ops.extend(line(Step { joins: step.joins, ..Step::default() }));
        }
        Ok(())
    }

    /// A lemma whose derivation fails, or leads in a circle, gives way to the next.
    fn first_expansion(
        &mut self,
        lemmas: &[Arc<RuleItem>],
        direction: Direction,
        depth: Depth,
        instance: Instance,
    ) -> Result<Rc<Expansion>, Obstacle> {
        let case =
            |lemma: &Arc<RuleItem>, instance| Case { lemma: Arc::as_ptr(lemma).addr(), direction, depth, instance };
        let ((last, earlier), level) = (lemmas.split_last().expect("there is a lemma"), self.open.len());
        for lemma in earlier {
            match self.expansion(lemma, case(lemma, instance.clone())) {
                Err(Obstacle::Cause(_)) => self.open.truncate(level),
                outcome => return outcome,
            }
        }
        self.expansion(last, case(last, instance))
    }

    fn expansion(&mut self, lemma: &Arc<RuleItem>, case: Case) -> Result<Rc<Expansion>, Obstacle> {
        if let Some(expansion) = self.expansions.get(&case) {
            return Ok(expansion.clone());
        }
        if self.open.iter().any(|open| Arc::ptr_eq(open, lemma)) {
            return Err(Obstacle::Cause(format!("it uses the statement of `{}` itself", lemma.rule.name)));
        }
        self.open.push(lemma.clone());
        let links = self.deriver.derive(lemma, &case.instance);
        let links = links.map_err(|failure| match failure.limit() {
            Some(limit) => Obstacle::Limit(limit, failure.to_string()),
            None => Obstacle::Cause(failure.to_string()),
        })?;
        let Chain { start, steps, written } = Chain::new(links, case.direction, &mut self.lemmas, &self.limits)?;
        let mut flattener = Flattener::new(Graph::new(Arc::new(start.diagram)), self.limits);
        let (mut ops, mut total) = (Vec::new(), 0);
        for step in steps {
            let counted = ops.len();
            self.unfold(&mut flattener, step, case.depth, &mut ops)?;
            total = count_steps(total, &ops[counted..], &self.limits)?;
        }
        self.open.pop();

        self.held += ops.len() + 1;
        if self.held > Self::MOST_HELD {
            self.expansions.clear();
            self.held = 0;
        }
        let sign = if case.direction == Direction::Backward { "~" } else { "" };
        let title = format!("{sign}{}", lemma.rule.name).into();
        let (matched, ends, rests) = (start.nodes, start.ends, start.rests);
        let mut rules = Vec::new();
        rules_under(&ops, &mut rules);
        let expansion = Rc::new(Expansion { title, ops, steps: total, rules, matched, ends, rests, written });
        self.expansions.insert(case, expansion.clone());
        Ok(expansion)
    }
}

/// Corresponding entries of two tables, where both have them.
fn pairs<'a>(a: &'a Copies<VertexId>, b: &'a Copies<VertexId>) -> impl Iterator<Item = [VertexId; 2]> + 'a {
    a.iter().zip(b).flat_map(|(a, b)| a.iter().zip(b)).map(|(&a, &b)| [a, b])
}

/// Places an expansion where an application has matched.
fn embed(expansion: Rc<Expansion>, application: &Application, trace: &Trace) -> Call {
    let given = pairs(&expansion.matched, &application.nodes).chain(pairs(&expansion.ends, &application.ends));
    let mut arguments: Vec<_> = given.map(|[inner, outer]| (inner, Place::Vertex(outer))).collect();
    let declared: HashSet<VertexId> = application.nodes.iter().flatten().copied().collect();
    let mut cuts = Vec::new();
    let mut cut = |from, to, kind| {
        cuts.push((Place::Vertex(from), to, kind));
        Place::Point(cuts.len() - 1)
    };
    // An edge within the match is cut when its first leg is met. These are the points that its second leg leads to.
    let mut waiting: HashMap<(VertexId, Leg), Vec<Place>> = HashMap::new();
    for (rest, copy, holder, legs) in held_legs(application, trace) {
        for (&boundary, &leg) in expansion.rests[rest.0][copy].iter().zip(legs) {
            let (inside, plain) = (declared.contains(&leg.to), leg.kind == EdgeKind::Plain);
            let place = if plain && !inside {
                Place::Vertex(leg.to)
            } else if let Some(point) = waiting.get_mut(&(holder, leg)).and_then(Vec::pop) {
                point
            } else {
                let near = cut(holder, Place::Vertex(leg.to), leg.kind);
                if inside {
                    let far = if plain { near } else { cut(leg.to, near, leg.kind) };
                    waiting.entry((leg.to, Leg { to: holder, kind: leg.kind })).or_default().push(far);
                }
                near
            };
            arguments.push((boundary, place));
        }
    }
    let results = pairs(&application.nodes, &expansion.written).collect();
    Call { expansion, cuts, arguments, results, cofactor: trace.cofactor }
}
