//! Recognising a low-rank update in any rule.
//!
//! The shape: some fixed vertices with no open ends; one family, whose member is a green spider that
//! is kept with its other legs and is joined to roots by `E` edges; and a written side that adds
//! polynomials in those weights to the member's labels, and a symmetric bilinear form to its pairs.
//! Each polynomial vanishes when the weights do, so the update may run over non-members too.

use super::polynomial::{Monomial, Polynomial};
use crate::rewrite::plan::Plan;
use crate::rule::{
    FamilyId, Guard, Index, Integer, Label, Link, NodeId, NodeKind, Pattern, PatternEdge, ScalarExpr, Scope, Terminal,
    VarId,
};

/// A coefficient, by its index, times the product of the weights at some roots.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub coefficient: usize,
    pub factors: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LowRank {
    pub(super) roots: Vec<NodeId>,
    /// Distinct expressions in the fixed variables.
    pub(super) coefficients: Vec<Label>,
    /// What each of a member's two labels gains.
    pub(super) labels: [Vec<Term>; 2],
    /// A pair gains the sum of these: a product of weights at one member, times a sum at the other.
    pub(super) pairs: Vec<(Vec<usize>, Vec<Term>)>,
    /// The written `E` edges from a fixed node to each member.
    pub(super) spokes: Vec<(NodeId, Vec<Term>)>,
}

const FAMILY: FamilyId = FamilyId(0);

impl LowRank {
    pub fn recognise(plan: &Plan, written: &Pattern) -> Option<LowRank> {
        let (symbols, matched) = (&plan.symbols, &plan.pattern);
        let mut repeated = (0..symbols.nodes.len()).filter(|&node| symbols.nodes[node].scope != Scope::Once);
        let member = NodeId(repeated.next()?);
        let keeps_its_rest = |side: &Pattern| matches!(side.rests[..], [rest] if rest.node == member);
        let suits = repeated.next().is_none()
            && symbols.families.len() == 1
            && symbols.nodes[member.0].scope == Scope::Each(FAMILY)
            && symbols.ends.is_empty()
            && !plan.is_counted(FAMILY)
            && !plan.guards.iter().any(guard_counts)
            && [matched, written].iter().all(|side| keeps_its_rest(side) && !side_counts(side));
        if !suits {
            return None;
        }
        let labels = |side: &Pattern| match &side.vertices.iter().find(|vertex| vertex.node == member)?.kind {
            NodeKind::Z(a, b) => Some([a.clone(), b.clone()]),
            _ => None,
        };
        let own_var = |label: &Label| match label {
            Label::Var(var, Index::First) => Some(*var),
            _ => None,
        };
        let mut shape = LowRank::default();
        let mut weights = Vec::new();
        for edge in matched.edges.iter().filter(|edge| edge.scope != Scope::Once) {
            let (root, weight) = spoke(edge, member).filter(|(root, _)| !shape.roots.contains(root))?;
            shape.roots.push(root);
            weights.push(own_var(weight)?);
        }
        let old = labels(matched)?;
        let old = [own_var(&old[0])?, own_var(&old[1])?];
        let mut bound = [&weights[..], &old].concat();
        bound.sort_unstable();
        let member_vars = (0..symbols.vars.len()).filter(|&var| symbols.vars[var].scope != Scope::Once);
        if !member_vars.map(VarId).eq(bound) {
            return None;
        }
        for (which, label) in labels(written)?.iter().enumerate() {
            let mut gain = Polynomial::expand(label)?;
            let own = (vec![(old[which], Index::First)], Label::Number(1));
            gain.0.remove(gain.0.iter().position(|term| *term == own)?);
            shape.labels[which] = shape.terms(gain, &weights)?;
        }
        let mut form = None;
        for edge in written.edges.iter().filter(|edge| edge.scope != Scope::Once) {
            match (spoke(edge, member), edge.scope, &edge.link) {
                (Some((root, weight)), ..) if shape.spokes.iter().all(|spoke| spoke.0 != root) => {
                    let terms = shape.terms(Polynomial::expand(weight)?, &weights)?;
                    shape.spokes.push((root, terms));
                }
                (None, Scope::Pairs(_), Link::Phase(weight)) if form.is_none() && joins_pair(edge, member) => {
                    form = Some(Polynomial::expand(weight)?);
                }
                _ => return None,
            }
        }
        shape.add_form(form.unwrap_or_default(), &weights)?;
        Some(shape)
    }

    fn terms(&mut self, polynomial: Polynomial, weights: &[VarId]) -> Option<Vec<Term>> {
        polynomial.0.into_iter().map(|(monomial, coefficient)| self.term(&monomial, coefficient, weights)).collect()
    }

    fn term(&mut self, monomial: &[(VarId, Index)], coefficient: Label, weights: &[VarId]) -> Option<Term> {
        let at = self.coefficients.iter().position(|known| *known == coefficient).unwrap_or_else(|| {
            self.coefficients.push(coefficient);
            self.coefficients.len() - 1
        });
        Some(Term { coefficient: at, factors: factors(monomial, weights)? })
    }

    /// The form must be symmetric, as slots are not in the order of members.
    fn add_form(&mut self, form: Polynomial, weights: &[VarId]) -> Option<()> {
        let mut entries = Vec::new();
        for (monomial, coefficient) in form.0 {
            let (second, first): (Monomial, Monomial) = monomial.iter().partition(|f| f.1 == Index::Second);
            entries.push((factors(&first, weights)?, self.term(&second, coefficient, weights)?));
        }
        for (first, second) in &entries {
            entries
                .iter()
                .find(|(f, s)| *f == second.factors && s.factors == *first && s.coefficient == second.coefficient)?;
            match self.pairs.iter_mut().find(|pair| pair.0 == *first) {
                Some(pair) => pair.1.push(second.clone()),
                None => self.pairs.push((first.clone(), vec![second.clone()])),
            }
        }
        Some(())
    }
}

/// `None` for a constant, or for a variable that is not a weight.
fn factors(monomial: &[(VarId, Index)], weights: &[VarId]) -> Option<Vec<usize>> {
    let roots = monomial.iter().map(|(var, _)| weights.iter().position(|weight| weight == var));
    roots.collect::<Option<Vec<_>>>().filter(|factors| !factors.is_empty())
}

pub(in crate::rewrite) fn spoke(edge: &PatternEdge, member: NodeId) -> Option<(NodeId, &Label)> {
    let ([Terminal::Node(u, _), Terminal::Node(v, _)], Link::Phase(weight)) = (edge.ends, &edge.link) else {
        return None;
    };
    let root = if u == member { v } else { u };
    (edge.scope == Scope::Each(FAMILY) && (u == member) != (v == member)).then_some((root, weight))
}

fn joins_pair(edge: &PatternEdge, member: NodeId) -> bool {
    [Index::First, Index::Second].iter().all(|&index| edge.ends.contains(&Terminal::Node(member, index)))
}

/// The update never counts its members, so nothing may depend on their number.
fn side_counts(side: &Pattern) -> bool {
    let in_kind = |kind: &NodeKind| matches!(kind, NodeKind::Z(a, b) | NodeKind::X(a, b) if counts(a) || counts(b));
    side.vertices.iter().any(|vertex| in_kind(&vertex.kind))
        || side.scalars.iter().any(|(scope, factor)| *scope != Scope::Once || scalar_counts(factor))
        || side.edges.iter().any(|edge| match &edge.link {
            Link::Plain => false,
            Link::H(weight) | Link::E(weight) | Link::Phase(weight) => counts(weight),
            Link::Bundle(wires) => integer_counts(wires),
        })
}

fn counts(label: &Label) -> bool {
    match label {
        Label::Number(_) | Label::Digits(_) | Label::Var(..) => false,
        Label::Neg(x) => counts(x),
        Label::Add(x, y) | Label::Sub(x, y) | Label::Mul(x, y) | Label::Div(x, y) => counts(x) || counts(y),
        Label::Pow(x, n) => counts(x) || integer_counts(n),
        Label::Residue(n) => integer_counts(n),
    }
}

fn integer_counts(integer: &Integer) -> bool {
    match integer {
        Integer::Count(_) => true,
        Integer::Number(_) | Integer::Prime => false,
        Integer::Representative(z) | Integer::Chi(z) => counts(z),
        Integer::Neg(x) => integer_counts(x),
        Integer::Add(x, y) | Integer::Sub(x, y) | Integer::Mul(x, y) | Integer::Rem(x, y) => {
            integer_counts(x) || integer_counts(y)
        }
    }
}

fn scalar_counts(scalar: &ScalarExpr) -> bool {
    match scalar {
        ScalarExpr::Constant(_) => false,
        ScalarExpr::Omega(z) | ScalarExpr::Gauss(z) => counts(z),
        ScalarExpr::Pow(x, n) => scalar_counts(x) || integer_counts(n),
        ScalarExpr::Mul(x, y) => scalar_counts(x) || scalar_counts(y),
    }
}

fn guard_counts(guard: &Guard) -> bool {
    match guard {
        Guard::Congruent(x, y) => counts(x) || counts(y),
        Guard::Equal(x, y) | Guard::Less(x, y) => integer_counts(x) || integer_counts(y),
        Guard::Not(x) => guard_counts(x),
        Guard::And(x, y) | Guard::Or(x, y) => guard_counts(x) || guard_counts(y),
    }
}
