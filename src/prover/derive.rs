//! Running a lemma's derivation on one instance.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;

use super::link::{CompiledLink, Obligation};
use super::search::{Budget, in_general};
use crate::diagram::{Diagram, VertexId};
use crate::limits::{Limit, Limits};
use crate::proof::Event;
use crate::rule::{ChainLink, ConcreteSide, Derivation, Instance, InstanceError, Library, Rule, RuleItem};
use crate::strategy::{Engine, RunError};
use crate::syntax::script::{Argument, Strategy, StrategyKind};
use crate::syntax::{Diagnostic, Diagnostics};

/// One link of a derivation, run: two chains that reach the same diagram.
#[derive(Clone, Debug)]
pub(crate) struct DerivedLink {
    pub start: ConcreteSide,
    /// Its ids continue those of `start`.
    pub forward: Vec<Event>,
    pub goal: ConcreteSide,
    /// Its ids continue those of `goal`.
    pub backward: Vec<Event>,
    /// Each vertex where the chains meet: its id in the forward one, and in the backward one.
    pub meeting: Vec<[VertexId; 2]>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DeriveError {
    #[error("it has no derivation")]
    NotDerived,
    #[error("{0}")]
    Stuck(Box<Stuck>),
    #[error(transparent)]
    Instance(#[from] InstanceError),
    #[error(transparent)]
    Run(#[from] RunError),
}

impl DeriveError {
    pub fn limit(&self) -> Option<Limit> {
        match self {
            DeriveError::Instance(cause) => cause.limit(),
            DeriveError::Run(RunError::Stopped(errors)) => errors.limit(),
            _ => None,
        }
    }
}

/// Where a derivation stopped, and where it should have gone.
#[derive(Clone, Debug)]
pub(crate) struct Stuck {
    pub why: Diagnostic,
    pub reached: Diagram,
    pub goal: Diagram,
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = [format!("stuck at\n{}", self.reached), format!("goal\n{}", self.goal)];
        let [left, right] = columns.each_ref().map(|column| column.lines().collect::<Vec<_>>());
        let width = left.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        write!(f, "{}", self.why)?;
        (0..left.len().max(right.len())).try_for_each(|row| {
            let line = format!("{:width$}  | {}", left.get(row).unwrap_or(&""), right.get(row).unwrap_or(&""));
            write!(f, "\n    {}", line.trim_end())
        })
    }
}

#[derive(Debug)]
struct CompiledDerivation {
    source: Arc<Derivation>,
    links: Vec<CompiledLink>,
}

fn obligations<'a>(
    rule: &'a Rule,
    derivation: &'a Derivation,
) -> impl Iterator<Item = (Obligation<'a>, &'a ChainLink)> {
    let starts = std::iter::once(&rule.left).chain(derivation.links.iter().map(|link| &link.goal));
    let symbols = &derivation.symbols;
    starts
        .zip(&derivation.links)
        .map(move |(start, link)| (Obligation { rule, symbols, sides: [start, &link.goal] }, link))
}

/// Runs derivations, and compiles each once.
#[derive(Debug)]
pub(crate) struct Deriver {
    pub engine: Engine,
    derivations: HashMap<String, Arc<CompiledDerivation>>,
    /// For the built-in lemmas, if the library has axioms of its own.
    built_in: Option<Box<Deriver>>,
}

impl Deriver {
    pub fn new(library: &Library, limits: Limits) -> Deriver {
        let built_in = library.has_own_axioms().then(|| Box::new(Deriver::new(&Library::built_in(), limits)));
        Deriver { engine: Engine::new(library, limits), derivations: HashMap::new(), built_in }
    }

    fn of(&mut self, item: &RuleItem) -> &mut Deriver {
        if !item.origin.built_in || self.built_in.is_none() {
            return self;
        }
        self.built_in.as_mut().expect("it was just seen")
    }

    /// The errors that can be told without running it.
    pub fn check_derivation(&mut self, item: &RuleItem) -> Result<(), Diagnostics> {
        self.of(item).compile_written(item).map(drop)
    }

    /// The rules that a derivation names, itself or through strategies.
    pub fn dependencies(&self, item: &RuleItem) -> Result<Vec<Arc<RuleItem>>, Diagnostics> {
        let engine = &self.built_in.as_deref().filter(|_| item.origin.built_in).unwrap_or(self).engine;
        let mut alone = Deriver::new(engine.library(), engine.limits());
        let searched = alone.compile_written(item)?.into_iter().filter_map(|link| match link {
            Prepared::Search(rules) => Some(rules),
            Prepared::Compiled(_) => None,
        });
        Ok(searched.flatten().chain(alone.engine.rules_called()).collect())
    }

    fn compile_written(&mut self, item: &RuleItem) -> Result<Vec<Prepared>, Diagnostics> {
        let Some(source) = self.engine.library().derivation(item)? else { return Ok(Vec::new()) };
        let library = self.engine.library().clone();
        let links = self.engine.compiling(|compiler| {
            let prepare = |(obligation, link): (Obligation, &ChainLink)| {
                let skip = Strategy { kind: StrategyKind::Skip, span: link.span.clone() };
                let halves = [&link.forward, link.backward.as_ref().unwrap_or(&skip)];
                match searched_rules(link, &library) {
                    Some(rules) => rules.map(Prepared::Search),
                    None => Ok(Prepared::Compiled(obligation.compile(compiler, halves).into())),
                }
            };
            obligations(&item.rule, &source).map(prepare).collect::<Result<_, _>>()
        });
        links?
    }

    /// A search is made once, for all instances.
    fn compiled_derivation(&mut self, item: &RuleItem) -> Result<Arc<CompiledDerivation>, DeriveError> {
        if let Some(known) = self.derivations.get(&item.rule.statement) {
            return Ok(known.clone());
        }
        let source = self.engine.library().derivation(item).map_err(RunError::from)?.ok_or(DeriveError::NotDerived)?;
        let prepared = self.compile_written(item).map_err(RunError::from)?;
        let mut links = Vec::new();
        for ((obligation, link), prepared) in obligations(&item.rule, &source).zip(prepared) {
            links.push(match prepared {
                Prepared::Compiled(compiled) => *compiled,
                Prepared::Search(rules) => {
                    let mut budget = Budget::new(self.engine.limits());
                    let found = in_general(&obligation, self.engine.library(), &rules, &mut budget);
                    let calls = found.map_err(|stop| stop.at(&link.forward.span))?;
                    calls.compile(&obligation, &mut self.engine).map_err(RunError::from)?
                }
            });
        }
        let compiled = Arc::new(CompiledDerivation { source, links });
        self.derivations.insert(item.rule.statement.clone(), compiled.clone());
        Ok(compiled)
    }

    pub fn derive(&mut self, item: &RuleItem, instance: &Instance) -> Result<Vec<DerivedLink>, DeriveError> {
        let deriver = self.of(item);
        let derivation = deriver.compiled_derivation(item)?;
        let run = |((obligation, _), link): ((Obligation, _), _)| {
            let mut run = |diagnose| obligation.run(&mut deriver.engine, link, instance, diagnose);
            run(false).or_else(|_| run(true))
        };
        obligations(&item.rule, &derivation.source).zip(&derivation.links).map(run).collect()
    }
}

enum Prepared {
    Compiled(Box<CompiledLink>),
    /// With the rules that it may use.
    Search(Vec<Arc<RuleItem>>),
}

/// The rules of a link `by search` or `by search(r, s)`. A library's own rule or strategy of that name comes first.
fn searched_rules(link: &ChainLink, library: &Library) -> Option<Result<Vec<Arc<RuleItem>>, Diagnostics>> {
    let StrategyKind::Call(call) = &link.forward.kind else { return None };
    let is_search = call.name.text == "search" && matches!(library.callable("search"), Ok(None));
    let is_bare = !call.any && !call.reversed && call.at.is_empty() && call.filter.condition.is_none();
    let rule = |Argument { name, value }: &Argument| {
        let text = value.span.text();
        let unknown = || Diagnostic::new(&value.span, format_args!("there is no rule `{text}` to search with"));
        let found = library.rule(text)?.filter(|_| name.is_none());
        found.ok_or_else(|| unknown().suggesting(text, library.callable_names()).into())
    };
    (is_search && is_bare && link.backward.is_none()).then(|| match &call.arguments[..] {
        [] => library.foundations(),
        arguments => arguments.iter().map(rule).collect(),
    })
}
