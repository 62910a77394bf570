//! One link of a derivation: two strategies that take its two diagrams to the same one.

use super::derive::{DeriveError, DerivedLink, Stuck};
use crate::diagram::{Diagram, VertexId};
use crate::limits::Limits;
use crate::rewrite::SymbolId;
use crate::rule::{ConcreteSide, Instance, InstanceError, Pattern, Rule, Scope, Symbols};
use crate::strategy::{Attempt, Compiler, Ending, Engine, Options, Script, Value, result_of};
use crate::syntax::script::{Strategy, StrategyKind};

/// Two patterns that are to be joined in every instance of a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Obligation<'a> {
    pub rule: &'a Rule,
    /// The rule's, and those of the diagrams in its derivation.
    pub symbols: &'a Symbols,
    pub sides: [&'a Pattern; 2],
}

#[derive(Debug)]
pub(super) struct CompiledLink {
    /// Forward, then backward, each with the symbols that are its parameters.
    halves: [(Script, Vec<SymbolId>); 2],
    /// The half that runs second, and searches for the end of the other.
    seeker: usize,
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

impl<'a> Obligation<'a> {
    pub fn of(rule: &'a Rule) -> Obligation<'a> {
        Obligation { rule, symbols: &rule.symbols, sides: [&rule.left, &rule.right] }
    }

    pub fn sides_of(&self, instance: &Instance, limits: &Limits) -> Result<[ConcreteSide; 2], InstanceError> {
        let [left, right] = self.sides.map(|pattern| instance.side(self.symbols, pattern, limits));
        let mut sides = [left?, right?];
        sides.iter_mut().filter(|_| self.rule.mixed).for_each(|side| side.diagram.make_mixed());
        Ok(sides)
    }

    /// What the strategy that starts from one side can name. A later name hides an earlier one.
    fn symbols_in_sight(&self, side: usize) -> Vec<(&'a str, SymbolId)> {
        let (symbols, vertices) = (self.symbols, &self.sides[side].vertices);
        let others = SymbolId::all(symbols).filter(|(_, symbol)| match symbol {
            SymbolId::Node(_) => false,
            // A rest that a middle diagram takes leg by leg is no family of the instance.
            SymbolId::Family(family) => family.0 < symbols.families.len() - symbols.unrolled.len(),
            _ => true,
        });
        let nodes = vertices.iter().map(|vertex| (&*symbols.nodes[vertex.node.0].name, SymbolId::Node(vertex.node)));
        let mut in_sight: Vec<_> = nodes.chain(others).collect();
        // So that a labelled rest's name means its ends and not its family.
        in_sight.reverse();
        in_sight
    }

    pub fn values_in_sight(&self, side: usize, instance: &Instance, concrete: &ConcreteSide) -> Vec<(String, Value)> {
        let named = self.symbols_in_sight(side).into_iter();
        named.map(|(name, symbol)| (name.to_owned(), value_in(symbol, self.symbols, instance, concrete))).collect()
    }

    pub(super) fn compile(&self, compiler: &mut Compiler, [forward, backward]: [&Strategy; 2]) -> CompiledLink {
        let says_any = |strategy: &Strategy| {
            let parts =
                if let StrategyKind::Sequence(parts) = &strategy.kind { parts } else { std::slice::from_ref(strategy) };
            parts.iter().any(|part| matches!(&part.kind, StrategyKind::Call(call) if call.any))
        };
        let seeker =
            usize::from(matches!(forward.kind, StrategyKind::Skip) || says_any(backward) && !says_any(forward));

        let halves = [(0, forward), (1, backward)].map(|(half, strategy)| {
            let (names, symbols): (Vec<_>, Vec<_>) = self.symbols_in_sight(half).into_iter().unzip();
            (compiler.script(strategy, &names, if half == seeker { Ending::AtGoal } else { Ending::Anywhere }), symbols)
        });
        CompiledLink { halves, seeker }
    }

    /// With `diagnose`, a failure is explained in full, which costs time.
    pub(super) fn run(
        &self,
        engine: &mut Engine,
        link: &CompiledLink,
        instance: &Instance,
        diagnose: bool,
    ) -> Result<DerivedLink, DeriveError> {
        let sides = self.sides_of(instance, &engine.limits())?;
        let mut events = [Vec::new(), Vec::new()];
        let mut run_half = |half: usize, goal: Option<&Diagram>| {
            let ((script, parameters), side) = (&link.halves[half], &sides[half]);
            let arguments: Vec<Value> =
                parameters.iter().map(|&symbol| value_in(symbol, self.symbols, instance, side)).collect();
            let options = Options { arguments: &arguments, diagnose, goal, ..Options::recording(&mut events[half]) };
            match engine.attempt(script, &side.diagram, options)? {
                Attempt::Reached(host, meeting) => Ok((host, meeting)),
                Attempt::Stuck(why, reached) => {
                    let goal = goal.unwrap_or(&sides[1 - half].diagram).clone();
                    Err(DeriveError::Stuck(Box::new(Stuck { why, reached: *reached, goal })))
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
        let ([start, goal], [forward, backward]) = (sides, events);
        Ok(DerivedLink { start, forward, goal, backward, meeting })
    }
}
