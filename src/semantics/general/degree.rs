//! How an expression depends on the sizes of families: its degree as a polynomial in them, or `None` if it is none.

use crate::rule::{FamilyId, Guard, Integer, Label, Link, NodeKind, ScalarExpr};

/// Tells which families' sizes count.
#[derive(Clone, Copy)]
pub(super) struct Degree<'a>(pub &'a dyn Fn(FamilyId) -> bool);

fn constant(degree: Option<usize>) -> Option<usize> {
    degree.filter(|&degree| degree == 0)
}

impl Degree<'_> {
    fn integer(self, n: &Integer) -> Option<usize> {
        match n {
            Integer::Number(_) | Integer::Prime => Some(0),
            Integer::Count(family) => Some(self.0(*family).into()),
            Integer::Representative(z) | Integer::Chi(z) => constant(self.label(z)),
            Integer::Neg(x) => self.integer(x),
            Integer::Add(x, y) | Integer::Sub(x, y) => Some(self.integer(x)?.max(self.integer(y)?)),
            Integer::Mul(x, y) => self.integer(x)?.checked_add(self.integer(y)?),
            Integer::Rem(x, y) => constant(self.integer(x)).and(constant(self.integer(y))),
        }
    }

    fn label(self, z: &Label) -> Option<usize> {
        match z {
            Label::Number(_) | Label::Digits(_) | Label::Var(..) => Some(0),
            Label::Neg(x) => self.label(x),
            Label::Add(x, y) | Label::Sub(x, y) => Some(self.label(x)?.max(self.label(y)?)),
            Label::Mul(x, y) => self.label(x)?.checked_add(self.label(y)?),
            Label::Div(x, y) => constant(self.label(y)).and(self.label(x)),
            Label::Pow(x, n) => match **n {
                Integer::Number(n @ 0..) => self.label(x)?.checked_mul(n.try_into().ok()?),
                _ => constant(self.label(x)).and(constant(self.integer(n))),
            },
            Label::Residue(n) => self.integer(n),
        }
    }

    /// That of its logarithm, so `None` if it holds a 0.
    pub fn scalar(self, x: &ScalarExpr) -> Option<usize> {
        self.scalar_with(x, false)
    }

    pub fn is_constant(self, x: &ScalarExpr) -> bool {
        self.scalar_with(x, true) == Some(0)
    }

    fn scalar_with(self, x: &ScalarExpr, allow_zero: bool) -> Option<usize> {
        let of = |x| self.scalar_with(x, allow_zero);
        match x {
            ScalarExpr::Constant(scalar) => (allow_zero || !scalar.is_zero()).then_some(0),
            ScalarExpr::Omega(t) => self.label(t),
            ScalarExpr::Gauss(b) => constant(self.label(b)),
            ScalarExpr::Pow(x, n) => of(x)?.checked_add(self.integer(n)?),
            ScalarExpr::Mul(x, y) => Some(of(x)?.max(of(y)?)),
        }
    }

    pub fn is_in_guard(self, guard: &Guard) -> bool {
        match guard {
            Guard::Congruent(x, y) => (self.label(x), self.label(y)) != (Some(0), Some(0)),
            Guard::Equal(x, y) | Guard::Less(x, y) => (self.integer(x), self.integer(y)) != (Some(0), Some(0)),
            Guard::Not(x) => self.is_in_guard(x),
            Guard::And(x, y) | Guard::Or(x, y) => self.is_in_guard(x) || self.is_in_guard(y),
        }
    }

    pub fn is_in_kind(self, kind: &NodeKind) -> bool {
        matches!(kind, NodeKind::Z(a, b) | NodeKind::X(a, b) if (self.label(a), self.label(b)) != (Some(0), Some(0)))
    }

    pub fn is_in_link(self, link: &Link) -> bool {
        match link {
            Link::Plain => false,
            Link::H(w) | Link::E(w) | Link::Phase(w) => self.label(w) != Some(0),
            Link::Bundle(n) => self.integer(n) != Some(0),
        }
    }
}
