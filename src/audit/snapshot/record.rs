//! Runs items and writes down what they do.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;

use super::{SnapshotFile, Suite, sample};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::proof::{Event, ProofWriter};
use crate::prover::{DeriveError, Deriver, value_in};
use crate::rewrite::SymbolId;
use crate::rule::{ConcreteSide, Direction, Instance, Item, Library, RuleItem, StrategyItem, TestItem};
use crate::strategy::{Options, RunError, Script, Value};
use crate::syntax::{self, Diagnostics, Report, Source};

/// Both classes mod 4 come first in turn. The later primes are for rules whose guards exclude the earlier.
const PRIMES: [[u64; 5]; 2] = [[7, 5, 3, 11, 13], [5, 7, 3, 13, 11]];

pub(crate) struct Recorder {
    deriver: Deriver,
    limits: Limits,
    /// The strategies that have made a step, or have been run directly and succeeded.
    reached: BTreeSet<Arc<str>>,
}

impl Recorder {
    pub fn new(library: &Library, limits: Limits) -> Recorder {
        Recorder { deriver: Deriver::new(library, limits), limits, reached: BTreeSet::new() }
    }

    /// A test that fails has a snapshot that says so. One that cannot be run, or meets a limit, is an error.
    pub fn snapshots<'i>(
        &mut self,
        suite: Suite,
        items: impl IntoIterator<Item = &'i Item>,
    ) -> Result<SnapshotFile, Diagnostics> {
        let (mut snapshots, mut report) = (SnapshotFile::default(), Report::default());
        for item in items {
            let body = match (suite, item) {
                (Suite::Tests, Item::Test(test)) => self.test(test),
                (Suite::Samples, Item::Rule(rule)) => self.rule(rule),
                (Suite::Samples, Item::Strategy(strategy)) if strategy.parameters.is_empty() => self.strategy(strategy),
                _ => continue,
            };
            let title = if item.as_rule().is_some() { "rule" } else { item.keyword() };
            if let Some(body) = report.take(body) {
                snapshots.add(format!("{title} {}", item.name()), &body);
            }
        }
        report.finish(snapshots)
    }

    /// Whether the snapshots so far show this strategy at work.
    pub fn has_reached(&self, strategy: &str) -> bool {
        self.reached.contains(strategy)
    }

    fn run(
        &mut self,
        script: &Script,
        diagram: &Diagram,
        arguments: &[Value],
    ) -> Result<(Vec<Event>, Diagram), RunError> {
        let mut events = Vec::new();
        let result =
            self.deriver.engine.run(script, diagram, Options { arguments, ..Options::recording(&mut events) })?;
        self.notice(&events);
        Ok((events, result.diagram))
    }

    fn notice(&mut self, events: &[Event]) {
        let entered = events.iter().filter_map(|event| if let Event::Enter(name) = event { Some(name) } else { None });
        self.reached.extend(entered.cloned());
    }

    fn test(&mut self, test: &TestItem) -> Result<String, Diagnostics> {
        let script = self.deriver.engine.compile_test(test)?;
        match self
            .run(&script, &test.diagram, &[])
            .and_then(|(events, result)| Ok((steps(&test.diagram, &events)?, result)))
        {
            Ok((steps, result)) => Ok(format!("steps\n{}result\n{}", indented(&steps), indented(&result.to_string()))),
            Err(RunError::Stopped(errors)) => Err(errors),
            Err(error) => Ok(failure_text(&error)),
        }
    }

    fn strategy(&mut self, item: &StrategyItem) -> Result<String, Diagnostics> {
        let script = self.deriver.engine.parse(&item.origin.name.text)?;
        let mut body = String::new();
        for (title, text) in sample::DIAGRAMS {
            let diagram = syntax::read_diagram(&Source::new(title, text), None, &Limits::default())?;
            body += &match self.run(&script, &diagram, &[]) {
                Ok((events, result)) => {
                    self.reached.insert(item.origin.name.text.as_str().into());
                    match tally(&events) {
                        Some(tally) => format!("{title}: {tally}\n  {}\n", one_line(&result)),
                        None => format!("{title}: no steps\n"),
                    }
                }
                Err(error) => format!("{title}: {}\n", failure_text(&error)),
            };
        }
        Ok(body)
    }

    fn rule(&mut self, item: &RuleItem) -> Result<String, Diagnostics> {
        let rule = &item.rule;
        let sides = sample::instance(rule, PRIMES[0], 2).and_then(|instance| {
            let side = |pattern| instance.side(&rule.symbols, pattern, &self.limits).ok();
            Some(([side(&rule.left)?, side(&rule.right)?], instance))
        });
        let Some((mut sides, instance)) = sides else { return Ok("no small instance meets the guards".to_owned()) };
        if rule.mixed {
            sides.iter_mut().for_each(|side| side.diagram.make_mixed());
        }
        let [left, right] = &sides;
        let mut body = format!("left: {}\nright: {}\n", one_line(&left.diagram), one_line(&right.diagram));
        for (title, direction, from, to) in
            [("forward", Direction::Forward, left, right), ("backward", Direction::Backward, right, left)]
        {
            let outcome = self.apply(item, direction, &instance, from, &to.diagram);
            body += &format!("{title}: {}\n", outcome.unwrap_or_else(|error| failure_text(&error)));
        }
        if item.derived {
            self.deriver.check_derivation(item)?;
            for size in 0..4 {
                body.extend(
                    sample::instance(rule, PRIMES[size % 2], size).map(|instance| self.derive(item, &instance, size)),
                );
            }
        }
        Ok(body)
    }

    /// Applies the rule to its own side, at the match that the instance stands for.
    fn apply(
        &mut self,
        item: &RuleItem,
        direction: Direction,
        instance: &Instance,
        from: &ConcreteSide,
        to: &Diagram,
    ) -> Result<String, RunError> {
        let (names, values): (Vec<&str>, Vec<Value>) = arguments(item, instance, from).into_iter().unzip();
        let parameters: Vec<String> = (0..names.len()).map(|number| format!("given{number}")).collect();
        let given: Vec<String> =
            names.iter().zip(&parameters).map(|(name, value)| format!("{name} = {value}")).collect();
        let call = format!("{}({})", direction.label(&item.rule.name), given.join(", "));
        let script =
            self.deriver.engine.parse_with(&call, &parameters.iter().map(String::as_str).collect::<Vec<_>>())?;
        let (events, result) = self.run(&script, &from.diagram, &values)?;
        let reached = if result.isomorphism(to).is_some() { "the other side".to_owned() } else { one_line(&result) };
        Ok(format!("{}\n  gives {reached}", steps(&from.diagram, &events)?.trim_end().replace('\n', "; ")))
    }

    fn derive(&mut self, item: &RuleItem, instance: &Instance, size: usize) -> String {
        let outcome = match self.deriver.derive(item, instance) {
            Ok(links) => {
                let events: Vec<Event> =
                    links.into_iter().flat_map(|link| [link.forward, link.backward]).flatten().collect();
                self.notice(&events);
                tally(&events).unwrap_or_else(|| "no steps".to_owned())
            }
            Err(DeriveError::Stuck(stuck)) => format!("stuck: {}", stuck.why.message),
            Err(DeriveError::Run(error)) => failure_text(&error),
            Err(error) => format!("stopped: {error}"),
        };
        format!("derivation at p = {}, size {size}: {outcome}\n", instance.prime)
    }
}

/// Every named symbol of the matched side, and every variable, with its value.
fn arguments<'r>(item: &'r RuleItem, instance: &Instance, side: &ConcreteSide) -> indexmap::IndexMap<&'r str, Value> {
    let symbols = &item.rule.symbols;
    let mut arguments = indexmap::IndexMap::new();
    for (name, symbol) in SymbolId::all(symbols) {
        let is_empty = match symbol {
            SymbolId::Family(_) => false,
            SymbolId::Var(var) => instance.values[var.0].is_empty(),
            SymbolId::Node(node) => side.nodes[node.0].is_empty(),
            SymbolId::End(end) => side.ends[end.0].is_empty(),
            SymbolId::Rest(rest) => side.rests[rest.0].is_empty(),
        };
        if !is_empty {
            arguments.entry(name).or_insert(match symbol {
                SymbolId::Family(family) => Value::count(instance.counts[family.0]),
                _ => value_in(symbol, symbols, instance, side),
            });
        }
    }
    arguments
}

/// The steps as a proof writes them, without the statements of their rules.
fn steps(first: &Diagram, events: &[Event]) -> io::Result<String> {
    let mut writer = ProofWriter::new(Vec::new(), first.prime(), first.is_mixed());
    writer.begin_chain(first)?;
    events.iter().try_for_each(|event| event.send(&mut writer))?;
    let proof = writer.finish(None)?;
    let proof = String::from_utf8_lossy(&proof);
    let mut lines = proof.lines().skip_while(|line| *line != "}").skip(1).collect::<Vec<_>>();
    lines.pop();
    lines.retain(|line| !line.is_empty() && !line.trim_start().starts_with("use "));
    Ok(lines.into_iter().flat_map(|line| [line, "\n"]).collect())
}

/// How often each rule was applied, and which strategies did it. `None` when there is no step.
fn tally(events: &[Event]) -> Option<String> {
    let (mut rules, mut strategies) = (BTreeMap::<String, usize>::new(), BTreeSet::new());
    for event in events {
        match event {
            Event::Enter(name) => drop(strategies.insert(&**name)),
            Event::Step(step) => {
                let label = step.application.as_ref().map(|used| used.direction.label(&used.rule.name));
                *rules.entry(label.unwrap_or_else(|| "join".to_owned())).or_default() += 1;
            }
            Event::Leave => {}
        }
    }
    let counted = rules.iter().map(|(rule, &count)| if count == 1 { rule.clone() } else { format!("{count} {rule}") });
    let mut text = counted.collect::<Vec<_>>().join(", ");
    if !strategies.is_empty() {
        text += &format!(" (by {})", Vec::from_iter(strategies).join(", "));
    }
    (!rules.is_empty()).then_some(text)
}

/// Without its place, so that moving an item does not change a snapshot.
fn failure_text(error: &RunError) -> String {
    let first_line = |message: &str| message.lines().next().unwrap_or("").to_owned();
    match error {
        RunError::Failed(why) => format!("fails: {}", first_line(&why.message)),
        RunError::Stopped(errors) => {
            format!("stopped: {}", first_line(errors.0.first().map_or("", |why| &why.message)))
        }
        RunError::Io(cause) => format!("stopped: {cause}"),
    }
}

fn one_line(diagram: &Diagram) -> String {
    diagram.to_string().trim_end().replace('\n', "; ")
}

fn indented(text: &str) -> String {
    text.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}
