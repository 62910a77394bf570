//! Typed expressions in rules, and their values.

use super::{FamilyId, Index, Turn, VarId, symbolic};
use crate::algebra::{Prime, Scalar, ScalarError, Whole, Zp};

/// An expression in Z_p.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Number(i64),
    /// A literal too long for `Number`.
    Digits(Box<str>),
    Var(VarId, Index),
    Neg(Box<Label>),
    Add(Box<Label>, Box<Label>),
    Sub(Box<Label>, Box<Label>),
    Mul(Box<Label>, Box<Label>),
    Div(Box<Label>, Box<Label>),
    Pow(Box<Label>, Box<Integer>),
    /// An integer's residue.
    Residue(Box<Integer>),
}

/// An expression in the integers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Number(i64),
    Prime,
    Count(FamilyId),
    /// `int(z)`
    Representative(Box<Label>),
    Chi(Box<Label>),
    Neg(Box<Integer>),
    Add(Box<Integer>, Box<Integer>),
    Sub(Box<Integer>, Box<Integer>),
    Mul(Box<Integer>, Box<Integer>),
    /// Never negative.
    Rem(Box<Integer>, Box<Integer>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ScalarExpr {
    /// `0`, `1`, `-1`, `i`, `sqrt(p)` or `p`.
    Constant(Scalar),
    Omega(Label),
    Gauss(Label),
    Pow(Box<ScalarExpr>, Integer),
    Mul(Box<ScalarExpr>, Box<ScalarExpr>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Guard {
    /// Equal in Z_p.
    Congruent(Label, Label),
    Equal(Integer, Integer),
    Less(Integer, Integer),
    Not(Box<Guard>),
    And(Box<Guard>, Box<Guard>),
    Or(Box<Guard>, Box<Guard>),
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Undefined {
    #[error("a variable has no value")]
    Unbound(VarId),
    #[error("a family's size is not known")]
    Uncounted(FamilyId),
    #[error("division by zero")]
    DivisionByZero,
    #[error("an integer is past the fixed limit of 64 bits, or a power of sqrt(p) past 2^60")]
    Overflow,
    #[error("`i` is a scalar only when p is 3 mod 4")]
    NoImaginaryUnit,
    #[error("this depends on symbols in a way that the assumptions leave open")]
    Open,
}

impl Undefined {
    /// Why this has no inverse.
    pub fn dividing_by(divisor: Zp) -> Undefined {
        if divisor.is_zero() { Undefined::DivisionByZero } else { Undefined::Open }
    }
}

impl From<ScalarError> for Undefined {
    fn from(error: ScalarError) -> Undefined {
        match error {
            ScalarError::DivisionByZero => Undefined::DivisionByZero,
            ScalarError::Overflow => Undefined::Overflow,
        }
    }
}

/// Supplies what expressions refer to.
pub(crate) trait Valuation {
    fn prime(&self) -> Prime;
    fn value(&self, var: VarId, copy: usize) -> Option<Zp>;
    fn count(&self, family: FamilyId) -> Option<usize>;

    /// `count(family)` at a symbolic prime, where it may be a formula.
    fn size(&self, family: FamilyId) -> Option<Whole> {
        Some(Whole::number(self.count(family)?.try_into().ok()?))
    }
}

impl Label {
    /// Leaves are most labels, so they are inlined and the rest is a call.
    #[inline(always)]
    pub fn eval(&self, env: &impl Valuation, turn: Turn) -> Result<Zp, Undefined> {
        match self {
            Label::Number(n) => Ok(env.prime().element(*n)),
            Label::Var(var, index) => env.value(*var, index.at(turn)).ok_or(Undefined::Unbound(*var)),
            _ => self.eval_compound(env, turn),
        }
    }

    fn eval_compound(&self, env: &impl Valuation, turn: Turn) -> Result<Zp, Undefined> {
        let f = env.prime();
        let of = |label: &Label| label.eval(env, turn);
        Ok(match self {
            Label::Number(_) | Label::Var(..) => self.eval(env, turn)?,
            Label::Digits(digits) => f.element_of_digits(digits),
            Label::Neg(x) => f.neg(of(x)?),
            Label::Add(x, y) => f.add(of(x)?, of(y)?),
            Label::Sub(x, y) => f.sub(of(x)?, of(y)?),
            Label::Mul(x, y) => f.mul(of(x)?, of(y)?),
            Label::Div(x, y) => {
                let (x, divisor) = (of(x)?, of(y)?);
                let by_factors = || Some(f.mul(x, symbolic::inverse_by_factors(y, env, turn)?));
                f.div(x, divisor).or_else(by_factors).ok_or(Undefined::dividing_by(divisor))?
            }
            Label::Pow(x, n) if f.is_symbolic() => symbolic::label_power(of(x)?, &n.whole(env, turn)?, f)?,
            Label::Residue(n) if f.is_symbolic() => symbolic::residue(&n.whole(env, turn)?, f)?,
            Label::Pow(x, n) => f.signed_pow(of(x)?, n.eval(env, turn)?).ok_or(Undefined::DivisionByZero)?,
            Label::Residue(n) => f.element(n.eval(env, turn)?),
        })
    }

    /// Calls `visit` on each occurrence of a variable.
    pub fn visit_vars(&self, visit: &mut dyn FnMut(VarId, Index)) {
        match self {
            Label::Number(_) | Label::Digits(_) => {}
            Label::Var(var, index) => visit(*var, *index),
            Label::Neg(x) => x.visit_vars(visit),
            Label::Add(x, y) | Label::Sub(x, y) | Label::Mul(x, y) | Label::Div(x, y) => {
                x.visit_vars(visit);
                y.visit_vars(visit);
            }
            Label::Pow(x, n) => {
                x.visit_vars(visit);
                n.visit_vars(visit);
            }
            Label::Residue(n) => n.visit_vars(visit),
        }
    }
}

impl Integer {
    pub fn eval(&self, env: &impl Valuation, turn: Turn) -> Result<i64, Undefined> {
        if env.prime().is_symbolic() {
            return self.whole(env, turn)?.as_number().ok_or(Undefined::Open);
        }
        let of = |integer: &Integer| integer.eval(env, turn);
        let checked = match self {
            Integer::Number(n) => Some(*n),
            Integer::Prime => Some(env.prime().get().into()),
            Integer::Count(family) => env.count(*family).ok_or(Undefined::Uncounted(*family))?.try_into().ok(),
            Integer::Representative(z) => Some(z.eval(env, turn)?.value().into()),
            Integer::Chi(z) => Some((!env.prime().is_square(z.eval(env, turn)?)).into()),
            Integer::Neg(x) => of(x)?.checked_neg(),
            Integer::Add(x, y) => of(x)?.checked_add(of(y)?),
            Integer::Sub(x, y) => of(x)?.checked_sub(of(y)?),
            Integer::Mul(x, y) => of(x)?.checked_mul(of(y)?),
            Integer::Rem(x, y) => match (of(x)?, of(y)?) {
                (_, 0) => return Err(Undefined::DivisionByZero),
                (x, y) => x.checked_rem_euclid(y),
            },
        };
        checked.ok_or(Undefined::Overflow)
    }

    pub fn visit_vars(&self, visit: &mut dyn FnMut(VarId, Index)) {
        match self {
            Integer::Number(_) | Integer::Prime | Integer::Count(_) => {}
            Integer::Representative(z) | Integer::Chi(z) => z.visit_vars(visit),
            Integer::Neg(x) => x.visit_vars(visit),
            Integer::Add(x, y) | Integer::Sub(x, y) | Integer::Mul(x, y) | Integer::Rem(x, y) => {
                x.visit_vars(visit);
                y.visit_vars(visit);
            }
        }
    }
}

impl ScalarExpr {
    pub fn eval(&self, env: &impl Valuation, turn: Turn) -> Result<Scalar, Undefined> {
        let prime = env.prime();
        Ok(match self {
            ScalarExpr::Constant(Scalar::I) if !prime.has_i() => return Err(Undefined::NoImaginaryUnit),
            ScalarExpr::Constant(scalar) => *scalar,
            ScalarExpr::Omega(t) => Scalar::omega(t.eval(env, turn)?),
            ScalarExpr::Gauss(b) if prime.is_symbolic() => symbolic::gauss(b, env, turn)?,
            ScalarExpr::Gauss(b) => Scalar::gauss(b.eval(env, turn)?, prime),
            ScalarExpr::Pow(x, n) if prime.is_symbolic() => symbolic::scalar_power(x.eval(env, turn)?, n, env, turn)?,
            ScalarExpr::Pow(x, n) => x.eval(env, turn)?.pow(n.eval(env, turn)?, prime)?,
            ScalarExpr::Mul(x, y) => x.eval(env, turn)?.mul(y.eval(env, turn)?, prime)?,
        })
    }

    pub fn visit_vars(&self, visit: &mut dyn FnMut(VarId, Index)) {
        match self {
            ScalarExpr::Constant(_) => {}
            ScalarExpr::Omega(z) | ScalarExpr::Gauss(z) => z.visit_vars(visit),
            ScalarExpr::Pow(x, n) => {
                x.visit_vars(visit);
                n.visit_vars(visit);
            }
            ScalarExpr::Mul(x, y) => {
                x.visit_vars(visit);
                y.visit_vars(visit);
            }
        }
    }
}

impl Guard {
    pub fn holds(&self, env: &impl Valuation) -> Result<bool, Undefined> {
        let turn = Turn::default();
        Ok(match self {
            Guard::Congruent(..) | Guard::Equal(..) | Guard::Less(..) if env.prime().is_symbolic() => {
                symbolic::compare(self, env)?
            }
            Guard::Congruent(x, y) => x.eval(env, turn)? == y.eval(env, turn)?,
            Guard::Equal(x, y) => x.eval(env, turn)? == y.eval(env, turn)?,
            Guard::Less(x, y) => x.eval(env, turn)? < y.eval(env, turn)?,
            Guard::Not(x) => !x.holds(env)?,
            Guard::And(x, y) => x.holds(env)? && y.holds(env)?,
            Guard::Or(x, y) => x.holds(env)? || y.holds(env)?,
        })
    }

    pub fn visit_vars(&self, visit: &mut dyn FnMut(VarId, Index)) {
        match self {
            Guard::Congruent(x, y) => {
                x.visit_vars(visit);
                y.visit_vars(visit);
            }
            Guard::Equal(x, y) | Guard::Less(x, y) => {
                x.visit_vars(visit);
                y.visit_vars(visit);
            }
            Guard::Not(x) => x.visit_vars(visit),
            Guard::And(x, y) | Guard::Or(x, y) => {
                x.visit_vars(visit);
                y.visit_vars(visit);
            }
        }
    }
}
