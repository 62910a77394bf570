//! One concrete case of a rule, and its sides as diagrams.

use smallvec::SmallVec;

use super::{
    FamilyId, Link, NodeKind, Pattern, Scope, Symbols, Terminal, Turn, Undefined, Valuation, VarId, add_bundle,
};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};

/// For each symbol, one entry for each of its copies.
pub(crate) type Copies<T> = Vec<SmallVec<[T; 1]>>;

/// A prime, labels and arities. Every table must be complete.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub prime: Prime,
    /// The size of each family.
    pub counts: Vec<usize>,
    pub values: Copies<Zp>,
    /// The number of legs in each rest.
    pub arities: Copies<usize>,
}

impl Valuation for Instance {
    fn prime(&self) -> Prime {
        self.prime
    }

    fn value(&self, var: VarId, copy: usize) -> Option<Zp> {
        self.values.get(var.0)?.get(copy).copied()
    }

    fn count(&self, family: FamilyId) -> Option<usize> {
        self.counts.get(family.0).copied()
    }
}

/// A side of an instance. Its outputs are the open ends, then the legs of the rests, in id order;
/// they come first, so they have the same vertex ids on every side of one instance.
#[derive(Clone, Debug)]
pub(crate) struct ConcreteSide {
    pub diagram: Diagram,
    /// Empty for a node that this side does not declare.
    pub nodes: Copies<VertexId>,
    pub ends: Copies<VertexId>,
    pub rests: Copies<Vec<VertexId>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum InstanceError {
    #[error(transparent)]
    Undefined(#[from] Undefined),
    #[error("a negative number of parallel wires")]
    NegativeBundle,
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
}

impl InstanceError {
    pub fn limit(&self) -> Option<Limit> {
        if let InstanceError::Limit(over) = self { Some(over.limit) } else { None }
    }
}

impl NodeKind {
    pub fn eval(&self, env: &impl Valuation, turn: Turn) -> Result<VertexKind, Undefined> {
        Ok(match self {
            NodeKind::Z(a, b) => VertexKind::Z(Phase { a: a.eval(env, turn)?, b: b.eval(env, turn)? }),
            NodeKind::X(a, b) => VertexKind::X(Phase { a: a.eval(env, turn)?, b: b.eval(env, turn)? }),
            NodeKind::Ground => VertexKind::Ground,
            NodeKind::Star => VertexKind::Star,
            NodeKind::Wire | NodeKind::Any => VertexKind::Wire,
        })
    }
}

/// The edges that a link stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wires {
    pub kind: EdgeKind,
    pub copies: usize,
    /// Whether they come with a factor √p.
    pub scaled: bool,
}

impl Link {
    pub fn eval(&self, env: &impl Valuation, turn: Turn, limits: &Limits) -> Result<Wires, InstanceError> {
        let one = |kind, scaled| Wires { kind, copies: 1, scaled };
        Ok(match self {
            Link::Plain => one(EdgeKind::Plain, false),
            Link::H(w) => one(EdgeKind::H(w.eval(env, turn)?), false),
            Link::E(w) => one(EdgeKind::H(w.eval(env, turn)?), true),
            Link::Phase(w) => match w.eval(env, turn)? {
                Zp::ZERO => Wires { kind: EdgeKind::H(Zp::ZERO), copies: 0, scaled: false },
                w => one(EdgeKind::H(w), true),
            },
            Link::Bundle(n) => {
                let n = u64::try_from(n.eval(env, turn)?).map_err(|_| InstanceError::NegativeBundle)?;
                limits.check(Limit::ParallelWires, n)?;
                Wires { kind: EdgeKind::Plain, copies: n as usize, scaled: false }
            }
        })
    }
}

impl Pattern {
    /// Its vertices and edges together, as written.
    pub fn size(&self) -> usize {
        self.vertices.len() + self.edges.len()
    }

    /// The product of the side's `scalar` statements.
    pub fn written_scalar(&self, env: &impl Valuation, counts: &[usize]) -> Result<Scalar, Undefined> {
        let mut product = Scalar::ONE;
        for (scope, factor) in &self.scalars {
            for turn in scope.turns(counts) {
                product = product.mul(factor.eval(env, turn)?, env.prime())?;
            }
        }
        Ok(product)
    }

    /// Refuses, before any work, families so large that a `for` has more passes than a diagram may have edges.
    pub fn check_passes(&self, counts: &[usize], limits: &Limits) -> Result<(), LimitExceeded> {
        let mut scopes = self.edges.iter().map(|edge| edge.scope).chain(self.scalars.iter().map(|factor| factor.0));
        scopes.try_for_each(|scope| limits.check(Limit::Edges, scope.size(counts) as u64))
    }
}

impl Instance {
    /// Builds one side. It looks at neither the guards nor the `mixed` mark of the rule.
    pub fn side(&self, symbols: &Symbols, pattern: &Pattern, limits: &Limits) -> Result<ConcreteSide, InstanceError> {
        if symbols.unrolled.is_empty() {
            return self.side_in(self, symbols, pattern, limits);
        }
        let mut counted = self.clone();
        counted.counts.extend(symbols.unrolled.iter().map(|rest| self.arities[rest.0][0]));
        counted.side_in(&counted, symbols, pattern, limits)
    }

    /// As `side`, with expressions evaluated in `env`. At a symbolic prime, see [`add_bundle`].
    pub fn side_in(
        &self,
        env: &impl Valuation,
        symbols: &Symbols,
        pattern: &Pattern,
        limits: &Limits,
    ) -> Result<ConcreteSide, InstanceError> {
        pattern.check_passes(&self.counts, limits)?;
        let mut diagram = Diagram::empty(self.prime);
        let mut names = Namer::default();
        let mut ends = Copies::new();
        for end in &symbols.ends[..symbols.ends.len() - symbols.unrolled.len()] {
            let copies = end.scope.turns(&self.counts);
            ends.push(copies.map(|turn| diagram.add_output(names.copy(&end.name, end.scope, turn))).collect());
        }
        let mut rests = Copies::new();
        for (rest, arities) in symbols.rests.iter().zip(&self.arities) {
            let mut copies = SmallVec::<[Vec<VertexId>; 1]>::new();
            for (turn, &arity) in rest.scope.turns(&self.counts).zip(arities) {
                let stem = names.copy(&rest.name, rest.scope, turn);
                copies.push((0..arity).map(|leg| diagram.add_output(names.fresh(format!("{stem}_{leg}")))).collect());
            }
            rests.push(copies);
        }
        ends.extend(symbols.unrolled.iter().map(|rest| rests[rest.0][0].iter().copied().collect()));
        let mut nodes: Copies<VertexId> = vec![SmallVec::new(); symbols.nodes.len()];
        for vertex in &pattern.vertices {
            let symbol = &symbols.nodes[vertex.node.0];
            let total = diagram.vertex_count().saturating_add(symbol.scope.size(&self.counts));
            limits.check(Limit::Vertices, total as u64)?;
            for turn in symbol.scope.turns(&self.counts) {
                let name = names.copy(&symbol.name, symbol.scope, turn);
                nodes[vertex.node.0].push(diagram.add_named(vertex.kind.eval(env, turn)?, name));
            }
        }
        let mut root_p = 0;
        for edge in &pattern.edges {
            for turn in edge.scope.turns(&self.counts) {
                let [u, v] = edge.ends.map(|terminal| match terminal {
                    Terminal::Node(node, index) => nodes[node.0][index.at(turn)],
                    Terminal::End(end, index) => ends[end.0][index.at(turn)],
                });
                if let (Link::Bundle(n), true) = (&edge.link, self.prime.is_symbolic()) {
                    add_bundle(&mut diagram, [u, v], &n.whole(env, turn)?)?;
                    continue;
                }
                let wires = edge.link.eval(env, turn, limits)?;
                limits.check(Limit::Edges, (diagram.edges().len() + wires.copies) as u64)?;
                (0..wires.copies).for_each(|_| diagram.add_edge(u, v, wires.kind));
                root_p += i64::from(wires.scaled);
            }
        }
        for rest in &pattern.rests {
            for (&spider, legs) in nodes[rest.node.0].iter().zip(&rests[rest.rest.0]) {
                legs.iter().for_each(|&end| diagram.add_edge(spider, end, EdgeKind::Plain));
            }
        }
        let written = pattern.written_scalar(env, &self.counts)?.mul(diagram.scalar(), self.prime);
        diagram.set_scalar(written.and_then(|x| x.mul(Scalar::root_p(root_p), self.prime)).map_err(Undefined::from)?);
        Ok(ConcreteSide { diagram, nodes, ends, rests })
    }
}

/// Keeps the name of `n[0]` apart from that of a symbol called `n_0`.
#[derive(Default)]
struct Namer(hashbrown::HashSet<Name>);

impl Namer {
    fn copy(&mut self, stem: &str, scope: Scope, turn: Turn) -> Name {
        self.fresh(if scope == Scope::Once { stem.to_owned() } else { format!("{stem}_{}", turn.number) })
    }

    fn fresh(&mut self, mut text: String) -> Name {
        loop {
            let name = Name::new(&text);
            if self.0.insert(name.clone()) {
                return name;
            }
            text.push('_');
        }
    }
}
