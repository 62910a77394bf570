//! Running a lemma's derivation on one instance.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::diagram::{Diagram, VertexId};
use crate::limits::{Limit, Limits};
use crate::proof::Event;
use crate::rewrite::SymbolId;
use crate::rule::{
    ChainLink, ConcreteSide, Derivation, Instance, InstanceError, Library, Pattern, RuleItem, Scope, Symbols,
};
use crate::strategy::{Attempt, Compiler, Ending, Engine, Options, RunError, Script, Value, result_of};
use crate::syntax::script::{Strategy, StrategyKind};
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

/// The events of a link: forward, then backward.
type Halves = [Vec<Event>; 2];

#[derive(Debug)]
struct CompiledLink {
    /// Forward, then backward, each with the symbols that are its parameters.
    halves: [(Script, Vec<SymbolId>); 2],
    /// The half that runs second, and searches for the end of the other.
    seeker: usize,
}

fn compile_link(compiler: &mut Compiler, symbols: &Symbols, start: &Pattern, link: &ChainLink) -> CompiledLink {
    let skip = Strategy { kind: StrategyKind::Skip, span: link.span.clone() };
    let backward = link.backward.as_ref().unwrap_or(&skip);
    let says_any = |strategy: &Strategy| {
        let parts =
            if let StrategyKind::Sequence(parts) = &strategy.kind { parts } else { std::slice::from_ref(strategy) };
        parts.iter().any(|part| matches!(&part.kind, StrategyKind::Call(call) if call.any))
    };
    let seeker =
        usize::from(matches!(link.forward.kind, StrategyKind::Skip) || says_any(backward) && !says_any(&link.forward));
    let halves = [(0, &link.forward, start), (1, backward, &link.goal)].map(|(half, strategy, side)| {
        let in_sight = SymbolId::all(symbols).filter(|(_, symbol)| match symbol {
            SymbolId::Node(node) => side.vertices.iter().any(|vertex| vertex.node == *node),
            // A rest that a middle diagram takes leg by leg is no family of the instance.
            SymbolId::Family(family) => family.0 < symbols.families.len() - symbols.unrolled.len(),
            _ => true,
        });
        // Reversed, so that a labelled rest's name means its ends and not its family.
        let (mut names, mut symbols): (Vec<_>, Vec<_>) = in_sight.unzip();
        names.reverse();
        symbols.reverse();
        (compiler.script(strategy, &names, if half == seeker { Ending::AtGoal } else { Ending::Anywhere }), symbols)
    });
    CompiledLink { halves, seeker }
}

pub(crate) fn value_in(symbol: SymbolId, symbols: &Symbols, instance: &Instance, side: &ConcreteSide) -> Value {
    let vertices = |vertices: &[VertexId]| vertices.iter().copied().map(Value::Vertex).collect::<Vec<_>>();
    let mut copies = match symbol {
        // An index stands for the list of its values, so that `count(i)` means what it does in a rule.
        SymbolId::Family(family) => (0..instance.counts[family.0]).map(Value::count).collect(),
        SymbolId::Var(var) => instance.values[var.0].iter().copied().map(Value::Element).collect(),
        SymbolId::Node(node) => vertices(&side.nodes[node.0]),
        SymbolId::End(end) => vertices(&side.ends[end.0]),
        SymbolId::Rest(rest) => side.rests[rest.0].iter().map(|legs| Value::list(vertices(legs))).collect(),
    };
    if symbol.scope(symbols) == Scope::Once { copies.swap_remove(0) } else { Value::list(copies) }
}

/// Runs derivations, and compiles each once.
#[derive(Debug)]
pub(crate) struct Deriver {
    pub engine: Engine,
    derivations: HashMap<String, Arc<CompiledDerivation>>,
}

impl Deriver {
    pub fn new(library: &Library, limits: Limits) -> Deriver {
        Deriver { engine: Engine::new(library, limits), derivations: HashMap::new() }
    }

    fn compiled_derivation(&mut self, item: &RuleItem) -> Result<Option<Arc<CompiledDerivation>>, Diagnostics> {
        if let Some(known) = self.derivations.get(&item.rule.statement) {
            return Ok(Some(known.clone()));
        }
        let Some(source) = self.engine.library().derivation(item)? else { return Ok(None) };
        let links = self.engine.compiling(|compiler| {
            let starts = std::iter::once(&item.rule.left).chain(source.links.iter().map(|link| &link.goal));
            starts
                .zip(&source.links)
                .map(|(start, link)| compile_link(compiler, &source.symbols, start, link))
                .collect()
        })?;
        let compiled = Arc::new(CompiledDerivation { source, links });
        self.derivations.insert(item.rule.statement.clone(), compiled.clone());
        Ok(Some(compiled))
    }

    /// The errors that can be told without running it.
    pub fn check_derivation(&mut self, item: &RuleItem) -> Result<(), Diagnostics> {
        self.compiled_derivation(item).map(drop)
    }

    /// The rules that a derivation names, itself or through strategies.
    pub fn dependencies(&self, item: &RuleItem) -> Result<Vec<Arc<RuleItem>>, Diagnostics> {
        let mut alone = Deriver::new(self.engine.library(), self.engine.limits());
        alone.check_derivation(item)?;
        Ok(alone.engine.rules_called())
    }

    pub fn derive(&mut self, item: &RuleItem, instance: &Instance) -> Result<Vec<DerivedLink>, DeriveError> {
        let derivation = self.compiled_derivation(item).map_err(RunError::from)?.ok_or(DeriveError::NotDerived)?;
        let (symbols, limits) = (&derivation.source.symbols, self.engine.limits());
        let concrete = |pattern| {
            let mut side = instance.side(symbols, pattern, &limits)?;
            if item.rule.mixed {
                side.diagram.make_mixed();
            }
            Ok::<_, InstanceError>(side)
        };
        let mut links: Vec<DerivedLink> = Vec::new();
        for (link, source) in derivation.links.iter().zip(&derivation.source.links) {
            let start = links.last().map_or_else(|| concrete(&item.rule.left), |last| Ok(last.goal.clone()))?;
            let sides = [start, concrete(&source.goal)?];
            let arguments = [0, 1].map(|half| {
                let value = |&symbol| value_in(symbol, symbols, instance, &sides[half]);
                link.halves[half].1.iter().map(value).collect::<Vec<_>>()
            });
            // Explaining costs time, so it is left to a second run.
            let ([forward, backward], meeting) = (self.run_link(link, &sides, &arguments, false))
                .or_else(|_| self.run_link(link, &sides, &arguments, true))?;
            let [start, goal] = sides;
            links.push(DerivedLink { start, forward, goal, backward, meeting });
        }
        Ok(links)
    }

    fn run_link(
        &mut self,
        link: &CompiledLink,
        sides: &[ConcreteSide; 2],
        arguments: &[Vec<Value>; 2],
        diagnose: bool,
    ) -> Result<(Halves, Vec<[VertexId; 2]>), DeriveError> {
        let mut events = [Vec::new(), Vec::new()];
        let mut run_half = |half: usize, goal: Option<&Diagram>| {
            let (script, origin) = (&link.halves[half].0, &sides[half].diagram);
            let options =
                Options { arguments: &arguments[half], diagnose, goal, ..Options::recording(&mut events[half]) };
            match self.engine.attempt(script, origin, options)? {
                Attempt::Reached(host, meeting) => Ok((host, meeting)),
                Attempt::Stuck(why, reached) => {
                    let goal = goal.unwrap_or(&sides[1 - half].diagram).clone();
                    Err(DeriveError::Stuck(Box::new(Stuck { why, reached, goal })))
                }
            }
        };
        let other = 1 - link.seeker;
        let target = result_of(&run_half(other, None)?.0, &sides[other].diagram, &link.halves[other].0)?;
        let (_, mut meeting) = run_half(link.seeker, Some(&target.diagram))?;
        for pair in &mut meeting {
            pair[1] = target.ids[pair[1].index()];
            pair.rotate_left(link.seeker);
        }
        Ok((events, meeting))
    }
}
