//! Compiles strategies against a library and runs them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexMap;

use super::compile::{Compiler, Ending, Script, VertexNames};
use super::machine::{Machine, Options, State, Tally};
use super::program::{Program, SiteLabel};
use super::{RunError, Value};
use crate::diagram::{Diagram, VertexId};
use crate::limits::Limits;
use crate::rewrite::{Host, HostDiagram};
use crate::rule::{Item, Library, RuleItem, ShapeItem, StrategyItem, TestItem};
use crate::syntax::script::Strategy;
use crate::syntax::{Diagnostic, Diagnostics, Source, decode, parse_strategy};

/// Compiles only what a run can reach, and each thing once, so it pays to keep one for many runs.
#[derive(Debug)]
pub(crate) struct Engine {
    library: Library,
    program: Program,
    state: State,
}

/// How a run that may have a goal ended, short of an error.
pub(crate) enum Attempt {
    /// With each vertex at the goal: its id in the host, and in the goal.
    Reached(Box<Host>, Vec<[VertexId; 2]>),
    /// With the diagram that it got to.
    Stuck(Diagnostic, Box<Diagram>),
}

impl Engine {
    pub fn new(library: &Library, limits: Limits) -> Engine {
        Engine { library: library.clone(), program: Program::default(), state: State::new(limits) }
    }

    pub fn library(&self) -> &Library {
        &self.library
    }

    pub fn limits(&self) -> Limits {
        self.state.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.state.limits = limits;
    }

    /// Whether what has been compiled so far can come to this item.
    pub fn has_compiled(&self, item: &Item) -> bool {
        match item {
            Item::Rule(rule) => self.program.sites.iter().flat_map(|site| &site.rule).any(|own| Arc::ptr_eq(own, rule)),
            _ => self.program.named.keys().any(|key| {
                (&*key.name, key.is_shape, key.built_in)
                    == (item.name(), matches!(item, Item::Shape(_)), item.origin().built_in)
            }),
        }
    }

    /// The rules that what has been compiled so far can apply.
    pub fn rules_called(&self) -> Vec<Arc<RuleItem>> {
        let rules = self.program.sites.iter().filter_map(|site| site.rule.clone());
        rules.map(|item| (item.rule.name.clone(), item)).collect::<IndexMap<_, _>>().into_values().collect()
    }

    /// The likely mistakes in what has been compiled since the last call.
    pub fn take_warnings(&mut self) -> impl Iterator<Item = Diagnostic> {
        self.program.warnings.drain(..).map(|(span, message)| Diagnostic::new(&span, message))
    }

    /// A run gives the parameters' values as `Options::arguments`.
    pub fn compile_with(&mut self, strategy: &Strategy, parameters: &[&str]) -> Result<Script, Diagnostics> {
        self.compiling(|compiler| compiler.script(strategy, parameters, Ending::Anywhere))
    }

    pub fn parse(&mut self, text: &str) -> Result<Script, Diagnostics> {
        self.parse_with(text, &[])
    }

    pub fn parse_with(&mut self, text: &str, parameters: &[&str]) -> Result<Script, Diagnostics> {
        self.compile_with(&self.read(text)?, parameters)
    }

    /// A script for diagrams that are channels only if this one is. It starts sooner, since a pure diagram needs
    /// only half of the built-in strategies.
    pub fn parse_for_kind_of(&mut self, text: &str, diagram: &Diagram) -> Result<Script, Diagnostics> {
        let strategy = self.read(text)?;
        self.compiling(|compiler| {
            compiler.only_pure = !diagram.is_mixed();
            compiler.script(&strategy, &[], Ending::Anywhere)
        })
    }

    /// A script for one diagram, whose vertices it may name.
    pub fn parse_for(&mut self, text: &str, vertices: VertexNames) -> Result<Script, Diagnostics> {
        self.compile_for(&self.read(text)?, vertices)
    }

    pub fn compile_test(&mut self, test: &TestItem) -> Result<Script, Diagnostics> {
        self.compile_for(&test.strategy, VertexNames::of(&test.diagram))
    }

    fn compile_for(&mut self, strategy: &Strategy, vertices: VertexNames) -> Result<Script, Diagnostics> {
        self.compiling(|compiler| compiler.script_for(strategy, vertices))
    }

    pub fn compiling<'a, T>(&'a mut self, work: impl FnOnce(&mut Compiler<'a>) -> T) -> Result<T, Diagnostics> {
        Compiler::within(&self.library, self.state.limits, &mut self.program, work)
    }

    fn read(&self, text: &str) -> Result<Strategy, Diagnostics> {
        parse_strategy(&Source::new("<strategy>", decode::tidy(text).into_owned()), &self.state.limits)
    }

    /// A run ends with an error once the flag is set.
    pub fn stop_at(&mut self, interrupt: Option<Arc<AtomicBool>>) {
        self.state.interrupt = interrupt;
    }

    /// The errors that can be told without running it.
    pub fn check_strategy(&mut self, item: &StrategyItem) -> Result<(), Diagnostics> {
        self.compiling(|compiler| compiler.strategy(item)).map(drop)
    }

    pub fn check_shape(&mut self, item: &ShapeItem) -> Result<(), Diagnostics> {
        self.compiling(|compiler| compiler.shape(item)).map(drop)
    }

    pub fn run(&mut self, script: &Script, diagram: &Diagram, options: Options) -> Result<HostDiagram, RunError> {
        let mut host = Host::new(diagram);
        self.resume(script, &mut host, diagram, options)?;
        result_of(&host, diagram, script)
    }

    /// Runs one half of a link in a derivation.
    pub fn attempt(&mut self, script: &Script, origin: &Diagram, mut options: Options) -> Result<Attempt, RunError> {
        let mut host = Host::new(origin);
        let mut machine = Machine::new(&self.program, &mut host, origin, &mut self.state, options.reborrow());
        let outcome = machine.run_script(script);
        let Machine { last_failure, near_miss, meeting, .. } = machine;
        let (why, reached) = match (outcome, near_miss) {
            (Ok(()), _) => return Ok(Attempt::Reached(Box::new(host), meeting)),
            (Err(RunError::Failed(_)), Some(reached)) => {
                (Diagnostic::new(&script.span, "this runs, but does not reach the goal"), Some(reached))
            }
            (Err(RunError::Failed(why)), None) => (why, last_failure.and_then(|failure| failure.diagram)),
            (Err(error), _) => return Err(error),
        };
        let reached = reached.map_or_else(|| result_of(&host, origin, script).map(|now| now.diagram), Ok)?;
        Ok(Attempt::Stuck(why, reached.into()))
    }

    /// Goes on with a host that was made from `origin`. After an error it is left part of the way.
    pub fn resume(
        &mut self,
        script: &Script,
        host: &mut Host,
        origin: &Diagram,
        mut options: Options,
    ) -> Result<(), RunError> {
        Machine::new(&self.program, host, origin, &mut self.state, options.reborrow()).run_script(script)
    }

    /// The names and values in each match of a script that is one rule call, in the order in which
    /// `Options::pick` counts them.
    pub fn matches(
        &mut self,
        script: &Script,
        host: &Host,
        origin: &Diagram,
        arguments: &[Value],
    ) -> Result<Vec<Vec<(String, Value)>>, RunError> {
        let options = Options { arguments, ..Options::default() };
        Machine::new(&self.program, &mut host.fork(), origin, &mut self.state, options).list_matches(script)
    }

    /// For each rule, and each pattern in a strategy, the totals of all runs so far: slowest first.
    pub fn statistics(&self) -> Vec<(String, Tally)> {
        let mut totals = IndexMap::<String, Tally>::new();
        for (site, tally) in self.program.sites.iter().zip(&self.state.tallies).filter(|(_, t)| t.attempts > 0) {
            let label = match &site.label {
                SiteLabel::Rule(name) => name.clone(),
                SiteLabel::Pattern(span) => format!("pattern at {span:?}"),
            };
            let total = totals.entry(label).or_default();
            total.attempts += tally.attempts;
            total.successes += tally.successes;
            total.time += tally.time;
        }
        totals.sort_by(|_, a, _, b| b.time.cmp(&a.time));
        totals.into_iter().collect()
    }
}

pub(crate) fn result_of(host: &Host, origin: &Diagram, script: &Script) -> Result<HostDiagram, RunError> {
    host.to_diagram(origin).map_err(|why| Diagnostic::new(&script.span, why).into())
}
