//! Recognises a rule whose family changes by a form of low rank, and finds that form at a step's values.

use smallvec::{SmallVec, smallvec};

use crate::algebra::Zp;
use crate::proof::check::Values;
use crate::rule::{Direction, Scope, Terminal, Turn, VarId};
use crate::rule::{Index, Integer, Label, Link, NodeId, NodeKind, Pattern, PatternEdge, Rule};

/// A rule with no open ends and one family. The member is a green spider that keeps its other legs, and has an `E`
/// edge to each of some roots. No other vertex has a rest.
#[derive(Debug)]
pub(in crate::proof::check) struct Shape {
    pub member: NodeId,
    pub roots: Vec<NodeId>,
    /// All of the member's variables: the weight at each root, then its two labels.
    pub vars: Vec<VarId>,
    labels: [Label; 2],
    pairs: Option<Label>,
    /// The written edges from another vertex to the member.
    spokes: Vec<(NodeId, Label)>,
}

/// A coefficient, times a member's weight at one root, and perhaps at another.
pub(super) type Term = (Zp, usize, Option<usize>);
pub(super) type Sum = SmallVec<[Term; 4]>;

/// What a step adds to each member and to each pair. All of it is 0 for a spider with no edge to a root.
pub(super) struct Gains {
    pub labels: [Sum; 2],
    /// Members i and j gain the sum, over the roots, of i's weight there times this at j. That is symmetric.
    pub pairs: SmallVec<[Sum; 2]>,
    pub spokes: Vec<(NodeId, Sum)>,
}

fn spoke(edge: &PatternEdge, member: NodeId) -> Option<(NodeId, &Label)> {
    match (edge.scope, edge.ends, &edge.link) {
        (Scope::Each(_), [Terminal::Node(u, _), Terminal::Node(v, _)], Link::Phase(weight)) if u != v => {
            [(u, v), (v, u)].into_iter().find(|ends| ends.1 == member).map(|ends| (ends.0, weight))
        }
        _ => None,
    }
}

impl Shape {
    pub fn of(rule: &Rule, direction: Direction) -> Option<Shape> {
        let (symbols, (matched, written)) = (&rule.symbols, rule.sides(direction));
        let mut repeated = symbols.nodes.iter().enumerate().filter(|(_, node)| node.scope != Scope::Once);
        let (Some((member, symbol)), None) = (repeated.next(), repeated.next()) else { return None };
        let member = NodeId(member);
        let suits = |side: &Pattern| {
            matches!(side.rests[..], [rest] if rest.node == member) && side.scalars.iter().all(|s| s.0 == Scope::Once)
        };
        let one_family = symbols.families.len() == 1 && matches!(symbol.scope, Scope::Each(_));
        if !(one_family && symbols.ends.is_empty() && suits(matched) && suits(written)) {
            return None;
        }
        let labels = |side: &Pattern| match &side.vertices.iter().find(|vertex| vertex.node == member)?.kind {
            NodeKind::Z(a, b) => Some([a.clone(), b.clone()]),
            _ => None,
        };
        let alone = |label: &Label| if let Label::Var(var, Index::First) = label { Some(*var) } else { None };
        let (roots, vars, spokes) = (Vec::new(), Vec::new(), Vec::new());
        let mut shape = Shape { member, roots, vars, labels: labels(written)?, pairs: None, spokes };
        for edge in matched.edges.iter().filter(|edge| edge.scope != Scope::Once) {
            let (root, weight) = spoke(edge, member).filter(|(root, _)| !shape.roots.contains(root))?;
            shape.roots.push(root);
            shape.vars.push(alone(weight)?);
        }
        for label in labels(matched)? {
            shape.vars.push(alone(&label)?);
        }
        let mut sorted = shape.vars.clone();
        sorted.sort_unstable();
        if !(0..symbols.vars.len()).filter(|&var| symbols.vars[var].scope != Scope::Once).map(VarId).eq(sorted) {
            return None;
        }
        let pair = [Index::First, Index::Second].map(|index| Terminal::Node(member, index));
        for edge in written.edges.iter().filter(|edge| edge.scope != Scope::Once) {
            match (spoke(edge, member), edge.scope, &edge.link) {
                (Some((node, weight)), ..) if shape.spokes.iter().all(|other| other.0 != node) => {
                    shape.spokes.push((node, weight.clone()));
                }
                (_, Scope::Pairs(_), Link::Phase(weight)) if pair.iter().all(|end| edge.ends.contains(end)) => {
                    if shape.pairs.replace(weight.clone()).is_some() {
                        return None;
                    }
                }
                _ => return None,
            }
        }
        Some(shape)
    }

    /// `None` if something has no value, or is not of the form that [`Gains`] describes.
    pub(super) fn gains(&self, values: &Values<'_>) -> Option<Gains> {
        let roots = self.roots.len();
        let weight = |factor: Factor, index| (factor.var < roots && factor.index == index).then_some(factor.var);
        let of_one_member = |polynomial: Polynomial| -> Option<Sum> {
            let term = |(coefficient, factors): &(Zp, Monomial)| match factors[..] {
                [x] => Some((*coefficient, weight(x, Index::First)?, None)),
                [x, y] => Some((*coefficient, weight(x, Index::First)?, Some(weight(y, Index::First)?))),
                _ => None,
            };
            polynomial.iter().map(term).collect()
        };
        let label = |which: usize| {
            let (mut gain, own) = (self.expand(&self.labels[which], values)?, roots + which);
            let minus_one = values.prime.neg(Zp::ONE);
            add_term(&mut gain, minus_one, smallvec![Factor { var: own, index: Index::First }], values);
            of_one_member(gain)
        };
        let mut pairs: SmallVec<[Sum; 2]> = smallvec![Sum::new(); roots];
        for (coefficient, factors) in self.pairs.as_ref().map_or(Some(smallvec![]), |w| self.expand(w, values))? {
            let [x, y] = factors[..] else { return None };
            pairs[weight(x, Index::First)?].push((coefficient, weight(y, Index::Second)?, None));
        }
        let mirrored =
            |(root, sum): (usize, &Sum)| sum.iter().all(|term| pairs[term.1].contains(&(term.0, root, None)));
        if !pairs.iter().enumerate().all(mirrored) {
            return None;
        }
        let spokes = self.spokes.iter().map(|(node, w)| Some((*node, of_one_member(self.expand(w, values)?)?)));
        Some(Gains { labels: [label(0)?, label(1)?], pairs, spokes: spokes.collect::<Option<_>>()? })
    }

    /// A label as a polynomial in the members' variables, for which the step gives no values.
    fn expand(&self, label: &Label, values: &Values<'_>) -> Option<Polynomial> {
        let (prime, of) = (values.prime, |label| self.expand(label, values));
        let plus = |mut sum: Polynomial, multiple: Zp, more: Polynomial| {
            more.into_iter().for_each(|(c, factors)| add_term(&mut sum, prime.mul(multiple, c), factors, values));
            sum
        };
        let times = |x: &Polynomial, y: &Polynomial| {
            let mut product = Polynomial::new();
            for ((c, these), (d, those)) in x.iter().flat_map(|x| y.iter().map(move |y| (x, y))) {
                let mut factors: Monomial = these.iter().chain(those).copied().collect();
                factors.sort_unstable_by_key(|factor| (factor.index == Index::Second, factor.var));
                add_term(&mut product, prime.mul(*c, *d), factors, values);
            }
            product.iter().all(|term| term.1.len() <= 2).then_some(product)
        };
        let constant = |label: &Label| label.eval(values, Turn::default()).ok();
        match label {
            &Label::Var(var, index) if index != Index::Only => {
                let var = self.vars.iter().position(|&other| other == var)?;
                Some(smallvec![(Zp::ONE, smallvec![Factor { var, index }])])
            }
            Label::Neg(x) => Some(plus(smallvec![], prime.neg(Zp::ONE), of(x)?)),
            Label::Add(x, y) => Some(plus(of(x)?, Zp::ONE, of(y)?)),
            Label::Sub(x, y) => Some(plus(of(x)?, prime.neg(Zp::ONE), of(y)?)),
            Label::Mul(x, y) => times(&of(x)?, &of(y)?),
            Label::Div(x, y) => Some(plus(smallvec![], prime.inv(constant(y)?)?, of(x)?)),
            Label::Pow(x, n) if **n == Integer::Number(2) => of(x).and_then(|x| times(&x, &x)),
            _ => Some(plus(smallvec![], constant(label)?, smallvec![(Zp::ONE, smallvec![])])),
        }
    }
}

/// A variable, by its place in [`Shape::vars`], at the first or the second member.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Factor {
    var: usize,
    index: Index,
}

type Monomial = SmallVec<[Factor; 2]>;

/// Distinct monomials, with coefficients other than 0.
type Polynomial = SmallVec<[(Zp, Monomial); 4]>;

fn add_term(polynomial: &mut Polynomial, mut coefficient: Zp, factors: Monomial, values: &Values<'_>) {
    if let Some(place) = polynomial.iter().position(|term| term.1 == factors) {
        coefficient = values.prime.add(coefficient, polynomial.swap_remove(place).0);
    }
    if !coefficient.is_zero() {
        polynomial.push((coefficient, factors));
    }
}
