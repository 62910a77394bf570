//! Instances of a rule with nothing special about them, on which a chain for all instances is looked for.

use fastrand::Rng;
use hashbrown::HashSet;

use super::Literal;
use super::frontier::{Generic, Problem};
use crate::algebra::{Prime, Zp};
use crate::diagram::VertexId;
use crate::limits::{Limit, Limits};
use crate::prover::Obligation;
use crate::rule::{
    ConcreteSide, Guard, Index, Instance, Integer, Label, Link, NodeKind, Rule, Scope, Symbols, Turn, VarId,
};
use crate::semantics::instances;

/// With fewer, the legs of a rest would fit patterns that are not meant for them.
const MEMBERS: usize = 3;

type Built = (Instance, [ConcreteSide; 2]);

/// A large prime makes coincidences rare. A small one lets labels become parallel wires.
pub(super) fn generic_instances(obligation: &Obligation) -> Vec<Built> {
    let large = instance_from(obligation, 1_000_000_000..1_000_000_200, u32::MAX);
    large.into_iter().chain(small_instance(obligation)).collect()
}

/// For a person: short numbers, which seldom coincide.
pub(super) fn legible_instance(obligation: &Obligation) -> Option<Built> {
    instance_from(obligation, 101..130, 40).or_else(|| small_instance(obligation))
}

fn small_instance(obligation: &Obligation) -> Option<Built> {
    let numbers = || (11..1000).chain((3..11).rev());
    let sampled = |prime| built(obligation, instances(obligation.rule, prime, 8, 0).pop()?);
    instance_from(obligation, numbers(), u32::MAX).or_else(|| numbers().flat_map(Prime::new).find_map(sampled))
}

/// At the first of the primes that has one, with values below `bound`.
fn instance_from(obligation: &Obligation, numbers: impl Iterator<Item = u64>, bound: u32) -> Option<Built> {
    numbers.flat_map(Prime::new).find_map(|prime| built(obligation, random_instance(obligation.rule, prime, bound)?))
}

fn built(obligation: &Obligation, instance: Instance) -> Option<Built> {
    let sides = obligation.sides_of(&instance, &Limits::default().with(Limit::ParallelWires, 64)).ok()?;
    Some((instance, sides))
}

fn random_instance(rule: &Rule, prime: Prime, bound: u32) -> Option<Instance> {
    const ATTEMPTS: usize = 20;
    let (symbols, mut rng) = (&rule.symbols, Rng::with_seed(prime.get().into()));
    let counts = vec![MEMBERS; symbols.families.len()];
    let legs = |scope| if scope == Scope::Once { MEMBERS } else { 1 };
    let arities: Vec<_> =
        symbols.rests.iter().map(|rest| rest.scope.turns(&counts).map(|_| legs(rest.scope)).collect()).collect();
    let draw = |_| {
        let mut used = vec![Zp::ZERO, Zp::ONE];
        let mut value = || {
            let mut candidates = (0..ATTEMPTS).map(|_| prime.reduce(rng.u32(..bound).into()));
            let fresh = candidates.find(|&z| !used.contains(&z) && !used.contains(&prime.neg(z)));
            used.push(fresh.unwrap_or_else(|| prime.reduce(rng.u32(..bound).into())));
            used[used.len() - 1]
        };
        let values = symbols.vars.iter().map(|var| var.scope.turns(&counts).map(|_| value()).collect()).collect();
        Instance { prime, counts: counts.clone(), values, arities: arities.clone() }
    };
    (0..ATTEMPTS).map(draw).find(|instance| rule.guards.iter().all(|guard| guard.holds(instance) == Ok(true)))
}

pub(super) fn problem(obligation: &Obligation, instance: &Instance, sides: &[ConcreteSide; 2]) -> Problem {
    let f = instance.prime;
    let nonzero = nonzero_labels(obligation.rule);
    let mut units: HashSet<Zp> = [1, -1].into_iter().map(|n| f.element(n)).collect();
    let values = nonzero.iter().flat_map(|label| label.eval(instance, Turn::default()));
    for factor in values.take(4).chain([f.element(2)]) {
        let powers = || (-3..=3).filter_map(move |n| f.signed_pow(factor, n));
        units = units.iter().flat_map(|&unit| powers().map(move |power| f.mul(unit, power))).collect();
    }
    let ends = sides.each_ref().map(|side| side.diagram.clone());
    Problem {
        ends,
        literals: literals(obligation, instance),
        generic: Some(Generic { groups: groups(&sides[0]), units: Some(units) }),
    }
}

pub(super) fn groups(side: &ConcreteSide) -> Vec<Vec<VertexId>> {
    let ends = side.ends.iter().map(|copies| copies.to_vec());
    ends.chain(side.rests.iter().map(|copies| copies.concat())).filter(|group| group.len() > 1).collect()
}

/// The factors that the guards say are not 0.
fn nonzero_labels(rule: &Rule) -> Vec<Label> {
    let differences = rule.guards.iter().filter_map(|guard| match guard {
        Guard::Not(negated) => match &**negated {
            Guard::Congruent(x, Label::Number(0)) => Some(x.clone()),
            Guard::Congruent(x, y) => Some(Label::Sub(x.clone().into(), y.clone().into())),
            _ => None,
        },
        _ => None,
    });
    let (mut products, mut factors): (Vec<Label>, _) = (differences.collect(), Vec::new());
    while let Some(label) = products.pop() {
        if let Label::Mul(x, y) = label { products.extend([*x, *y]) } else { factors.push(label) }
    }
    factors
}

/// Small numbers, the variables, the labels of the two sides and the inverses that exist, each with either sign.
pub(super) fn literals(obligation: &Obligation, instance: &Instance) -> Vec<Literal> {
    let symbols = &obligation.rule.symbols;
    let variables = (0..symbols.vars.len()).map(|var| (Label::Var(VarId(var), Index::Only), 1));
    let of_vertices = obligation.sides.iter().flat_map(|side| &side.vertices).flat_map(|vertex| match &vertex.kind {
        NodeKind::Z(a, b) | NodeKind::X(a, b) => vec![a, b],
        _ => Vec::new(),
    });
    let of_edges = obligation.sides.iter().flat_map(|side| &side.edges).filter_map(|edge| match &edge.link {
        Link::H(w) | Link::E(w) | Link::Phase(w) => Some(w),
        Link::Plain | Link::Bundle(_) => None,
    });
    let inverses =
        nonzero_labels(obligation.rule).into_iter().map(|x| (Label::Div(Label::Number(1).into(), x.into()), 2));
    let numbers = [(0, 0), (1, 1), (2, 3)].map(|(n, cost)| (Label::Number(n), cost));
    let labels =
        numbers.into_iter().chain(variables).chain(of_vertices.chain(of_edges).map(|x| (x.clone(), 2))).chain(inverses);
    let mut literals = Vec::new();
    for (label, cost) in labels.flat_map(|(label, cost)| [(label.clone(), cost), (Label::Neg(label.into()), cost + 1)])
    {
        if let (Some(text), Ok(value)) = (written(&label, symbols, 0), label.eval(instance, Turn::default())) {
            literals.push(Literal { value, text, cost });
        }
    }
    Literal::distinct(literals)
}

/// A label as a strategy writes it, in brackets if it binds less tightly than `context`. `None` for one that a
/// strategy cannot write alike.
fn written(label: &Label, symbols: &Symbols, context: u8) -> Option<String> {
    let binary = |x, sign: &str, y, level| {
        Some((format!("{}{sign}{}", written(x, symbols, level)?, written(y, symbols, level + 1)?), level))
    };
    let (text, level) = match label {
        Label::Number(n) => (n.to_string(), if *n < 0 { 1 } else { 3 }),
        Label::Var(var, _) => {
            (Some(&symbols.vars[var.0]).filter(|var| var.scope == Scope::Once && !var.anonymous)?.name.clone(), 3)
        }
        Label::Neg(x) => (format!("-{}", written(x, symbols, 1).filter(|text| !text.starts_with('-'))?), 1),
        Label::Add(x, y) => binary(x, " + ", y, 0)?,
        Label::Sub(x, y) => binary(x, " - ", y, 0)?,
        Label::Mul(x, y) => binary(x, "*", y, 1)?,
        Label::Div(x, y) => binary(x, "/", y, 1)?,
        Label::Pow(x, n) => match **n {
            Integer::Number(n) => (format!("{}^{n}", written(x, symbols, 3)?), 2),
            _ => return None,
        },
        Label::Digits(_) | Label::Residue(_) => return None,
    };
    Some(if level < context { format!("({text})") } else { text })
}
