//! Work in one case, inside its table of formulas: the diagram at each spot, and making a move there.

use std::rc::Rc;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use serde::Serialize;

use super::attempt::Case;
use super::record::{Playback, Recording, cut_after, label_at, steps};
use super::tree::{Move, Node, Spot, Tree};
use super::{Claim, Rulebook};
use crate::algebra::{Formulas, Prime, Zp};
use crate::api::Error;
use crate::api::confirm::naming_replacements;
use crate::diagram::Diagram;
use crate::draw::Canvas;
use crate::limits::Limits;
use crate::proof::{Event, Graph, Step, StepTables, Tuning};
use crate::prover::Sides;
use crate::rewrite::{Host, HostDiagram, join_points};
use crate::rule::{Expression, Label, Scope, loose};
use crate::strategy::{Options, Value, VertexNames};
use crate::symbolic::Values;
use crate::syntax::sketch::{Places, Sketch};

/// What has been computed in a case. Its labels are handles into its own table.
pub(super) struct Live {
    pub formulas: Option<Formulas>,
    pub origins: Vec<Arc<Diagram>>,
    /// By end and node.
    events: HashMap<(usize, usize), Rc<Vec<Event>>>,
    reached: HashMap<(usize, Spot), Rc<Reached>>,
}

/// The diagram at a spot, with no needless point.
pub(super) struct Reached {
    pub host: Host,
    pub now: HostDiagram,
    /// The step that removed them, which the next move starts with.
    pub tidying: Vec<Event>,
}

pub(super) struct Work<'a> {
    pub claim: &'a Claim,
    pub case: &'a mut Case,
    /// The end that is shown.
    pub end: usize,
    pub live: &'a mut Live,
    pub book: &'a mut Rulebook,
}

/// One step of a move.
#[derive(Debug, Serialize)]
pub(super) struct StepLine {
    number: usize,
    label: String,
    /// The strategies that it is in, the outermost first.
    within: Vec<Arc<str>>,
    is_false: bool,
}

impl Live {
    /// `None` if no instance meets the guards.
    pub fn new(claim: &Claim, guards: &[String], limits: &Limits) -> Result<Option<Live>, Error> {
        let (formulas, origins) = match claim {
            Claim::Plain(sides) => (None, sides.clone()),
            Claim::Rule(worked) => (None, worked.sides.iter().map(|side| side.diagram.clone()).collect()),
            Claim::General(sides, domain, _) => {
                let mut all = domain.clone();
                for guard in guards {
                    Expression::conjuncts(&loose("<case>", guard), limits)?.into_iter().for_each(|part| all.add(part));
                }
                let Some(mut table) = all.formulas(limits)? else { return Ok(None) };
                if table.enter(|prime| all.hold(Values::at(prime)))? == Some(false) {
                    return Ok(None);
                }
                let sides = Sides { diagrams: &sides.iter().collect::<Vec<_>>(), domain, up_to_scalar: false };
                let origins = table.enter(|prime| sides.at(prime))??;
                (Some(table), origins)
            }
        };
        let origins = origins.into_iter().map(Arc::new).collect();
        Ok(Some(Live { formulas, origins, events: HashMap::new(), reached: HashMap::new() }))
    }
}

/// The checker's graph, on its way along a line of moves.
#[derive(Clone)]
struct Walk {
    pub graph: Graph,
    tables: StepTables,
    /// Above every id that has been used.
    id_bound: usize,
}

impl Walk {
    pub fn from(origin: &Arc<Diagram>) -> Walk {
        let mut tables = StepTables::default();
        tables.by_rows = Some(Tuning::DEFAULT);
        Walk { graph: Graph::new(origin.clone()), tables, id_bound: origin.vertex_count() }
    }

    pub fn make<'s>(&mut self, steps: impl Iterator<Item = &'s Step>, limits: &Limits) -> Result<(), Error> {
        for step in steps {
            self.tables.perform(&mut self.graph, &mut step.clone(), limits, None).map_err(Error::input)?;
            let nodes = step.application.iter().flat_map(|applied| applied.nodes.iter().flatten().copied());
            let ids = nodes.chain(step.cuts.iter().map(|cut| cut.point));
            self.id_bound = ids.fold(self.id_bound, |bound, id| bound.max(id.index() + 1));
        }
        Ok(())
    }

    pub fn reached(&self) -> Result<Reached, Error> {
        Reached::new(Host::of_graph(&self.graph, self.id_bound), self.graph.first())
    }
}

impl Reached {
    pub fn new(mut host: Host, origin: &Diagram) -> Result<Reached, Error> {
        let (all, mut joins) = (host.ids().collect::<Vec<_>>(), Vec::new());
        join_points(&mut host, all.into_iter(), &mut joins);
        let tidying = (!joins.is_empty()).then(|| Event::Step(Step { joins, ..Step::default() }));
        Ok(Reached { now: host.to_diagram(origin)?, host, tidying: tidying.into_iter().collect() })
    }
}

/// As in `~fusion at s`.
pub(super) fn step_label(step: &Step, origin: &Diagram) -> String {
    let Some(applied) = &step.application else { return "(wire points)".to_owned() };
    let matched = applied.rule.sides(applied.direction).0.vertices.iter();
    let once = matched.filter(|vertex| applied.rule.symbols.nodes[vertex.node.0].scope == Scope::Once);
    let names: Vec<_> =
        once.flat_map(|vertex| &applied.nodes[vertex.node.0]).map(|&id| origin.name(id).to_string()).collect();
    let at = if names.is_empty() { "" } else { " at " };
    format!("{}{at}{}", applied.direction.label(&applied.rule.name), names.join(", "))
}

impl<'a> Work<'a> {
    pub fn prime(&self) -> Prime {
        self.live.origins[0].prime()
    }

    pub fn events(&mut self, end: usize, node: usize) -> Result<Rc<Vec<Event>>, Error> {
        if !self.live.events.contains_key(&(end, node)) {
            let (values, Rulebook { library, limits, statements, .. }) = (Values::at(self.prime()), &mut *self.book);
            let playback = Playback { values, library, limits };
            let played = self.case.trees[end].move_to(node).map(|made| made.recording.play(&playback, statements));
            self.live.events.insert((end, node), Rc::new(played.transpose()?.unwrap_or_default()));
        }
        Ok(self.live.events[&(end, node)].clone())
    }

    pub fn reached(&mut self, end: usize, spot: Spot) -> Result<Rc<Reached>, Error> {
        if let Some(known) = self.live.reached.get(&(end, spot)) {
            return Ok(known.clone());
        }
        let mut walk = Walk::from(&self.live.origins[end]);
        for node in self.case.trees[end].path(spot.node) {
            let count = spot.steps.filter(|_| node == spot.node).unwrap_or(usize::MAX);
            walk.make(steps(&self.events(end, node)?).take(count), &self.book.limits)?;
        }
        Ok(self.remember(end, spot, walk.reached()?))
    }

    fn remember(&mut self, end: usize, spot: Spot, reached: Reached) -> Rc<Reached> {
        const KEPT: usize = 16;
        if self.live.reached.len() >= KEPT {
            self.live.reached.retain(|&(end, spot), _| spot == Spot::after(self.case.trees[end].tip));
        }
        self.live.reached.entry((end, spot)).insert(Rc::new(reached)).get().clone()
    }

    pub fn shown(&mut self, end: usize) -> Result<Rc<Reached>, Error> {
        self.reached(end, self.case.trees[end].at)
    }

    pub fn tip(&mut self, end: usize) -> Result<Rc<Reached>, Error> {
        self.reached(end, Spot::after(self.case.trees[end].tip))
    }

    /// For a rule: its variables, rests and families, as a strategy may name them.
    fn in_sight(&self, end: usize) -> &'a [(String, Value)] {
        self.claim.worked().map_or(&[], |worked| &worked.in_sight[end])
    }

    /// A label that the user has typed.
    pub fn value(&self, text: &str) -> Result<Zp, Error> {
        let numbers = self.in_sight(self.end).iter().filter_map(|(name, value)| match value {
            Value::Element(value) => Some((name.clone(), *value)),
            _ => None,
        });
        let (names, values): (Vec<_>, Vec<_>) = numbers.unzip();
        let known = if let Claim::General(_, domain, _) = self.claim { &domain.variables } else { &names };
        let used = Expression::<Label>::parse(&loose("<value>", text), &self.book.limits)?.variables;
        if let Some(name) = used.iter().find(|name| !known.contains(name)) {
            return Err(Error::input(format_args!("the diagram has no variable `{name}`")));
        }
        label_at(text, Values::new(self.prime(), &names, &values), &self.book.limits)
    }

    pub fn check_is_unit(&self, text: &str) -> Result<(), Error> {
        let is_unit = self.prime().is_unit(self.value(text)?);
        is_unit.then_some(()).ok_or_else(|| Error::input(format_args!("`{text}` may be 0, so split on that first")))
    }

    /// What a strategy makes of the diagram that is shown, whose vertices and variables it may name.
    pub fn rehearse(&mut self, end: usize, strategy: &str, options: Options) -> Result<Host, Error> {
        let (from, values) = (self.shown(end)?, self.in_sight(end));
        let (engine, mut host) = (&mut self.book.engine, from.host.fork());
        let script = engine.parse_for(strategy, VertexNames::of_host(&from.now).and_values(values))?;
        let outcome = engine.resume(&script, &mut host, &self.live.origins[end], options);
        outcome.map(|()| host).map_err(|error| naming_replacements(engine, error.into()))
    }

    pub fn run(&mut self, end: usize, strategy: &str, label: &str, mut options: Options) -> Result<usize, Error> {
        let mut events = Vec::new();
        let host = self.rehearse(end, strategy, Options { sink: Some(&mut events), ..options.reborrow() })?;
        let count = steps(&events).count();
        if count > 0 {
            self.add(end, label.split_whitespace().collect::<Vec<_>>().join(" "), strategy.to_owned(), events, host)?;
        }
        Ok(count)
    }

    pub fn describe(&mut self, label: String, text: String, events: &[Event]) -> Move {
        let false_rules = self.book.false_rules_in(events);
        Move { label, text, recording: Recording::of(events), steps: steps(events).count(), false_rules }
    }

    /// Adds a move from the spot that is shown, which leads to this host.
    pub fn add(
        &mut self,
        end: usize,
        label: String,
        text: String,
        events: Vec<Event>,
        host: Host,
    ) -> Result<(), Error> {
        let events = [self.shown(end)?.tidying.clone(), events].concat();
        let (made, reached) = (self.describe(label, text, &events), Reached::new(host, &self.live.origins[end])?);
        let Spot { mut node, steps: partly } = self.case.trees[end].at;
        if let Some((count, whole)) = partly.zip(self.case.trees[end].move_to(node).cloned()) {
            let [head, tail] = cut_after(&self.events(end, node)?, count);
            let halves = [("start", head), ("rest", tail)]
                .map(|(part, events)| self.describe(format!("{part} of {}", whole.label), String::new(), &events));
            self.live.events.remove(&(end, node));
            self.live.reached.clear();
            node = self.case.trees[end].divide(node, halves);
        }
        let node = self.case.trees[end].add(node, made);
        self.live.events.insert((end, node), Rc::new(events));
        self.remember(end, Spot::after(node), reached);
        Ok(())
    }

    /// Drops each move that does not fit its diagram in this case, and those after it.
    pub fn prune(&mut self, end: usize) -> Result<(), Error> {
        let old = self.case.trees[end].clone();
        let (mut kept, mut numbers) = (Tree { nodes: Vec::new(), ..Tree::default() }, HashMap::new());
        let mut waiting = vec![(0, Walk::from(&self.live.origins[end]))];
        while let Some((node, mut walk)) = waiting.pop() {
            if self.events(end, node).and_then(|events| walk.make(steps(&events), &self.book.limits)).is_ok() {
                numbers.insert(node, kept.nodes.len());
                let made = old.nodes[node].made.clone().map(|(parent, made)| (numbers[&parent], made));
                kept.nodes.push(Node { made, ..old.nodes[node].clone() });
                let children = (0..old.nodes.len()).rev().filter(|&child| old.parent(child) == Some(node));
                waiting.extend(children.map(|child| (child, walk.clone())));
            }
        }
        kept.nodes.iter_mut().for_each(|node| node.next = node.next.and_then(|next| numbers.get(&next).copied()));
        kept.end_at(old.path(old.tip).iter().rev().find_map(|node| numbers.get(node).copied()).unwrap_or(0));
        numbers.get(&old.at.node).map(|&node| kept.go_to(Spot { node, ..old.at }));
        self.case.trees[end] = kept;
        self.live.events.clear();
        self.live.reached.clear();
        Ok(())
    }

    /// The steps near the one that is shown.
    pub fn step_lines(&mut self) -> Result<Vec<StepLine>, Error> {
        const AROUND: usize = 100;
        let (end, Spot { node, steps: partly }) = (self.end, self.case.trees[self.end].at);
        let Some(made) = self.case.trees[end].move_to(node).filter(|made| made.steps > 1).cloned() else {
            return Ok(Vec::new());
        };
        let (here, mut within, mut lines, mut number) = (partly.unwrap_or(made.steps), Vec::new(), Vec::new(), 0);
        for event in self.events(end, node)?.iter() {
            match event {
                Event::Enter(strategy) => within.push(strategy.clone()),
                Event::Leave => drop(within.pop()),
                Event::Step(step) => {
                    number += 1;
                    lines.extend((here.abs_diff(number) <= AROUND).then(|| StepLine {
                        number,
                        label: step_label(step, &self.live.origins[end]),
                        within: within.clone(),
                        is_false: step.application.iter().any(|applied| made.false_rules.contains(&applied.rule.name)),
                    }));
                }
            }
        }
        Ok(lines)
    }

    pub fn text(&mut self, end: usize) -> Result<String, Error> {
        let reached = self.shown(end)?;
        Ok(match self.claim {
            Claim::General(_, domain, _) => domain.text_of(&reached.now.diagram, &self.case.guards),
            _ => reached.now.diagram.to_string(),
        })
    }

    pub fn picture(&mut self, end: usize, drawn: &Places, focus: &[String]) -> Result<(String, Canvas), Error> {
        let (text, Spot { node, steps: partly }) = (self.text(end)?, self.case.trees[end].at);
        let (events, origin) = (self.events(end, node)?, self.live.origins[end].clone());
        let last = steps(&events).take(partly.unwrap_or(usize::MAX)).last().and_then(|step| step.application.as_ref());
        let touched = last.iter().flat_map(|applied| applied.nodes.iter().chain(&applied.ends).flatten());
        let touched: Vec<String> = touched.map(|&id| origin.name(id).to_string()).collect();
        let (tree, sketch) = (&mut self.case.trees[end], Sketch::new(&text));
        let places = tree.places(node, drawn);
        let scene = touched.iter().find_map(|name| places.get(name).copied());
        let canvas = Canvas::of(
            &sketch,
            &places,
            &[focus, &touched].concat(),
            scene.or((node > 0 && places.is_empty()).then_some([0, 0])),
        );
        let old: HashSet<_> = places.iter().collect();
        let new = canvas.places().into_iter().filter(|(name, at)| !old.contains(&(name, at)));
        if !canvas.is_whole() {
            // Places in one neighbourhood say nothing about another.
            let shown = canvas.places();
            tree.nodes.iter_mut().for_each(|node| node.places.retain(|name, _| shown.contains_key(name)));
        }
        tree.nodes[node].places.extend(new);
        Ok((text, canvas))
    }
}
