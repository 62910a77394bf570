//! Writing steps as rule calls that make just those steps.
//!
//! A call is given as little as tells its match from the others, and is run to see that it does.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Literal;
use super::frontier::{Hop, host_of, start_afresh};
use super::moves::Way;
use super::state::{Colouring, State};
use crate::diagram::{Diagram, VertexId};
use crate::limits::Limits;
use crate::proof::Event;
use crate::rewrite::{Host, Match};
use crate::rule::{Direction, EndId, Library, NodeId, Rule, Scope, Valuation, VarId};
use crate::strategy::{Engine, Options, Value};
use crate::syntax::{is_letter, is_value_name};

/// How much a call says about its match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// What the user wrote where that works, and otherwise as `Brief`.
    AsTyped,
    /// Enough for this diagram.
    Brief,
    /// Every vertex that has a name, since another instance may have more matches.
    Full,
}

impl Detail {
    /// From the closest to what was typed.
    pub const ALL: [Detail; 3] = [Detail::AsTyped, Detail::Brief, Detail::Full];
}

/// A part of the strategy, with the names that `as` could give there.
struct Part {
    text: String,
    results: Vec<(String, String)>,
}

pub(super) struct Speller<'a> {
    engine: Engine,
    origin: &'a Diagram,
    host: Host,
    detail: Detail,
    /// What the strategy can name by now.
    in_sight: Vec<(String, Value)>,
    vertex_names: HashMap<VertexId, String>,
    parts: Vec<Part>,
    colouring: Colouring,
}

/// Where a step's match lies, and the neighbours that its split takes.
struct Site {
    found: Match,
    split: Vec<VertexId>,
}

impl<'a> Speller<'a> {
    pub fn new(library: &Library, origin: &'a Diagram, in_sight: Vec<(String, Value)>, detail: Detail) -> Speller<'a> {
        let mut speller = Speller {
            engine: Engine::new(library, Limits::default()),
            origin,
            host: host_of(origin),
            detail,
            in_sight: Vec::new(),
            vertex_names: HashMap::new(),
            parts: Vec::new(),
            colouring: Colouring::new(),
        };
        // A variable of a diagram with symbols hides a vertex of its name.
        let variables = Literal::variables(origin.prime());
        let others = in_sight.into_iter().filter(|(name, _)| variables.iter().all(|variable| variable.text != *name));
        let variables = variables.iter().map(|variable| (variable.text.clone(), Value::Element(variable.value)));
        others.chain(variables).for_each(|(name, value)| speller.bring_into_sight(name, value));
        speller
    }

    /// For a strategy that `zxp run` is given with the diagram.
    pub fn by_vertex_names(library: &Library, origin: &'a Diagram) -> Speller<'a> {
        let names = origin.vertices().map(|(vertex, _)| (origin.name(vertex).to_string(), Value::Vertex(vertex)));
        Speller::new(library, origin, names.collect(), Detail::Brief)
    }

    /// Starts from a host that was made from the origin.
    pub fn at(self, host: &Host) -> Speller<'a> {
        Speller { host: host.fork(), ..self }
    }

    pub fn state_of(&mut self, diagram: &Diagram) -> Option<State> {
        self.colouring.state_of(&host_of(diagram)).cloned()
    }

    fn bring_into_sight(&mut self, name: String, value: Value) {
        if is_value_name(&name) {
            if let Value::Vertex(vertex) = value {
                self.vertex_names.insert(vertex, name.clone());
            }
            self.in_sight.push((name, value));
        }
    }

    /// The calls, each with the `as` that later ones need.
    pub fn finish(self) -> Vec<String> {
        let spelt = |(at, Part { text, results }): (usize, &Part)| {
            let is_used =
                |name: &str| self.parts[at + 1..].iter().any(|part| words(&part.text).any(|word| word == name));
            let used = results.iter().filter(|result| is_used(&result.1));
            let used: Vec<String> = used.map(|(theirs, ours)| format!("{theirs} = {ours}")).collect();
            if used.is_empty() { text.clone() } else { format!("{text} as ({})", used.join(", ")) }
        };
        self.parts.iter().enumerate().map(spelt).collect()
    }

    /// `None` if no call makes the hop.
    pub fn hop(&mut self, (by, target): &Hop) -> Option<()> {
        if by.repeated {
            return self
                .verbatim(&format!("repeat {}", by.way.applier.direction.label(&by.way.applier.rule.name)), target);
        }
        self.step(&by.way, &by.values, target)
    }

    /// Makes a step of the rule whose variables have these values.
    pub fn step_with(
        &mut self,
        rule: &Arc<Rule>,
        direction: Direction,
        literal: impl Fn(VarId) -> Option<Literal>,
        target: &State,
    ) -> Option<()> {
        let mut choices: Vec<(Way, Vec<Literal>)> = Way::all(rule, direction)
            .filter_map(|way| way.parameters.iter().map(|&var| literal(var)).collect::<Option<_>>().map(|x| (way, x)))
            .collect();
        choices.sort_by_key(|(_, values)| values.iter().map(|literal| literal.cost).sum::<i32>());
        choices.iter().find_map(|(way, values)| self.step(way, values, target))
    }

    /// Adds a strategy as it is written, if it leads to the target.
    fn verbatim(&mut self, text: &str, target: &State) -> Option<()> {
        (self.host, _) = self.run(text, None).filter(|(host, _)| self.is_at(host, target))?;
        self.parts.push(Part { text: text.to_owned(), results: Vec::new() });
        Some(())
    }

    fn step(&mut self, way: &Way, values: &[Literal], target: &State) -> Option<()> {
        let sites = sites(way, values, &self.host, target, self.origin);
        let calls: Vec<String> =
            sites.iter().filter_map(|site| self.calls(way, values, &site.found, &site.split)).flatten().collect();
        // Which match a call takes is unspecified, so it is best if they all do.
        let sure = calls.iter().position(|call| self.always_leads_to(call, target));
        let (text, host, events) = sure.into_iter().chain((0..calls.len()).rev()).find_map(|at| {
            let (host, events) = self.run(&calls[at], None)?;
            self.is_at(&host, target).then(|| (calls[at].clone(), host, events))
        })?;
        self.add_call(text, host, &events)
    }

    /// Keeps a user's move as it is, if it leads to the target. One that is a single step may be a call of its rule,
    /// and then its new vertices can be named.
    pub fn as_typed(&mut self, text: &str, is_single: bool, target: &State) -> Option<()> {
        let text = Some(text.trim().trim_end_matches(';')).filter(|_| self.detail == Detail::AsTyped)?;
        let is_rule = words(text.trim_start_matches('~'))
            .next()
            .is_some_and(|word| matches!(self.engine.library().rule(word), Ok(Some(_))));
        if is_single && is_rule && !text.contains([';', '|']) && words(text).all(|word| word != "as") {
            let (host, events) = self.run(text, None).filter(|(host, _)| self.is_at(host, target))?;
            return self.add_call(text.to_owned(), host, &events);
        }
        self.verbatim(&if text.contains('|') { format!("({text})") } else { text.to_owned() }, target)
    }

    fn add_call(&mut self, text: String, host: Host, events: &[Event]) -> Option<()> {
        self.host = host;
        let applied = events.iter().rev().find_map(|event| match event {
            Event::Step(step) => step.application.as_ref(),
            _ => None,
        })?;
        let mut results: Vec<(String, String)> = Vec::new();
        for written in &applied.rule.sides(applied.direction).1.vertices {
            let symbol = &applied.rule.symbols.nodes[written.node.0];
            if let (Scope::Once, &[vertex]) = (symbol.scope, &applied.nodes[written.node.0][..])
                && !self.vertex_names.contains_key(&vertex)
            {
                let mut name = self.origin.name(vertex).to_string();
                while !is_value_name(&name) || self.in_sight.iter().any(|known| known.0 == name) {
                    name.insert(0, 'v');
                }
                results.push((symbol.name.clone(), name.clone()));
                self.bring_into_sight(name, Value::Vertex(vertex));
            }
        }
        self.parts.push(Part { text, results });
        Some(())
    }

    /// Calls that allow the match, from the briefest.
    fn calls(&self, way: &Way, values: &[Literal], found: &Match, split: &[VertexId]) -> Option<Vec<String>> {
        let (rule, direction) = (&way.applier.rule, way.applier.direction);
        let symbols = &rule.symbols;
        let parameters = way.parameters.iter().zip(values);
        let mut given: Vec<String> =
            parameters.map(|(var, x)| format!("{} = {}", symbols.vars[var.0].name, x.text)).collect();
        if let Some(held) = way.split.filter(|_| !split.is_empty()) {
            given.push(format!("{} = {}", symbols.rests[held.rest.0].name, self.list_of(split)?));
        }
        // In the order that `at` takes them.
        let mut nodes: Vec<NodeId> = rule.sides(direction).0.vertices.iter().map(|vertex| vertex.node).collect();
        nodes.sort_by_key(|node| symbols.nodes[node.0].anonymous);
        let ends = (0..symbols.ends.len()).filter(|&end| symbols.ends[end].scope == Scope::Once);
        let mut calls: Vec<String> = Vec::new();
        for indirect in [false, true] {
            let named = |vertex: VertexId| {
                self.vertex_names.get(&vertex).cloned().or_else(|| self.beside(vertex).filter(|_| indirect))
            };
            let is_single = |node: &NodeId| symbols.nodes[node.0].scope == Scope::Once;
            let places: Vec<Option<String>> =
                nodes.iter().map(|node| is_single(node).then(|| named(found.node(*node, 0))).flatten()).collect();
            let pinned_end =
                |end: usize| Some(format!("{} = {}", symbols.ends[end].name, named(found.end(EndId(end), 0))?));
            let ends: Vec<String> = ends.clone().filter_map(pinned_end).collect();
            let call = |count: usize, ends: &[String]| {
                let at: Vec<&str> = places[..count].iter().map_while(Option::as_deref).collect();
                let others = nodes.iter().zip(&places[..count]).skip(at.len());
                let others = others
                    .filter_map(|(node, name)| Some(format!("{} = {}", symbols.nodes[node.0].name, name.as_ref()?)));
                let arguments: Vec<String> = given.iter().chain(ends).cloned().chain(others).collect();
                let arguments =
                    if arguments.is_empty() { String::new() } else { format!("({})", arguments.join(", ")) };
                let at = if at.is_empty() { String::new() } else { format!(" at {}", at.join(", ")) };
                format!("{}{arguments}{at}", direction.label(&rule.name))
            };
            if self.detail != Detail::Full {
                calls.extend((0..=nodes.len()).map(|count| call(count, &[])));
                calls.extend(ends.chunks(1).flat_map(|end| [call(0, end), call(nodes.len(), end)]));
            }
            calls.push(call(nodes.len(), &ends));
        }
        calls.dedup();
        Some(calls)
    }

    /// A vertex with no name, such as a point between H-boxes, by way of a neighbour that has one.
    fn beside(&self, vertex: VertexId) -> Option<String> {
        let neighbours = |vertex| self.host.half_edges(vertex).map(|half| half.leg.to);
        let known = neighbours(vertex).filter(|other| self.vertex_names.contains_key(other));
        let known = known.min_by_key(|&other| (self.host.degree(other), other))?;
        Some(format!(
            "neighbours({})[{}]",
            self.vertex_names[&known],
            neighbours(known).filter(|&other| other < vertex).count()
        ))
    }

    /// The vertices as a list, in which a rest's legs go by its name.
    fn list_of(&self, vertices: &[VertexId]) -> Option<String> {
        let (mut left, mut parts): (Vec<Value>, Vec<String>) =
            (vertices.iter().copied().map(Value::Vertex).collect(), Vec::new());
        for (name, value) in &self.in_sight {
            if let Value::List(entries) = value
                && !entries.is_empty()
                && entries.iter().all(|entry| left.contains(entry))
            {
                left.retain(|vertex| !entries.contains(vertex));
                parts.push(name.clone());
            }
        }
        let single = vertices.iter().filter(|&&vertex| left.contains(&Value::Vertex(vertex)));
        let single = single.map(|&vertex| self.vertex_names.get(&vertex).cloned().or_else(|| self.beside(vertex)));
        let single = single.collect::<Option<Vec<String>>>()?;
        parts.extend((!single.is_empty()).then(|| format!("[{}]", single.join(", "))));
        Some(parts.join(" + "))
    }

    fn always_leads_to(&mut self, call: &str, target: &State) -> bool {
        let mut picks = (0..).map_while(|pick| self.run(call, Some(pick)).map(|(host, _)| self.is_at(&host, target)));
        picks.next() == Some(true) && picks.all(|arrives| arrives)
    }

    fn run(&mut self, text: &str, pick: Option<usize>) -> Option<(Host, Vec<Event>)> {
        let mentioned = self.in_sight.iter().filter(|known| words(text).any(|word| word == known.0));
        let (names, arguments): (Vec<&str>, Vec<Value>) =
            mentioned.map(|(name, value)| (&**name, value.clone())).unzip();
        let script = self.engine.parse_with(text, &names).ok()?;
        start_afresh(self.origin.prime());
        let (mut host, mut events) = (self.host.fork(), Vec::new());
        let options = Options { arguments: &arguments, pick, ..Options::recording(&mut events) };
        self.engine.resume(&script, &mut host, self.origin, options).ok()?;
        Some((host, events))
    }

    fn is_at(&mut self, host: &Host, target: &State) -> bool {
        self.colouring.state_of(host).is_some_and(|state| state.is_isomorphic(target, self.origin))
    }

    /// Undoes hops that were made from `end`, the last first. The speller is where they led.
    pub fn retrace(&mut self, end: &Diagram, hops: &[Hop]) -> Option<()> {
        let first = self.state_of(end)?;
        for (at, (by, after)) in hops.iter().enumerate().rev() {
            let before = at.checked_sub(1).map_or(&first, |earlier| &hops[earlier].1);
            let Site { found, .. } =
                sites(&by.way, &by.values, &Host::new(&before.to_diagram(end)), after, end).pop()?;
            let number = |var| Some(Literal::number(found.value(var, 0)?, end.prime()));
            self.step_with(&by.way.applier.rule, by.way.applier.direction.reversed(), number, before)?;
        }
        Some(())
    }
}

/// The first few matches at which a step leads to the target. Some may have no call that picks them out.
fn sites(way: &Way, values: &[Literal], host: &Host, target: &State, end: &Diagram) -> Vec<Site> {
    const ENOUGH: usize = 4;
    let (mut sites, mut colouring) = (Vec::new(), Colouring::new());
    way.any_match(host, &mut Match::new(&way.applier.rule.symbols, host.prime()), values, &[], |found, split| {
        let next = way.applied(host, found, &Limits::default());
        if next.is_ok_and(|next| colouring.state_of(&next).is_some_and(|state| state.is_isomorphic(target, end))) {
            sites.push(Site { found: found.clone(), split: split.to_vec() });
        }
        sites.len() == ENOUGH
    });
    sites
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_letter(c))
}
