use std::fmt;

use super::symbolic::entered;
use super::{Prime, Whole, Zp};

/// An exact scalar: 0, or i^s · ω^t · √p^r. Equal numbers have equal representations.
///
/// It prints as the `.zx` format writes it, for example `-i * omega^3 * sqrt(p)^-2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar(pub(super) Option<Powers>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Powers {
    pub i: u8,
    pub omega: Zp,
    pub root_p: i64,
    /// 0, or a handle to further factors in the table of formulas that is entered.
    pub formula: u16,
}

/// Why arithmetic on scalars has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScalarError {
    /// A quotient by 0, or a negative power of it.
    #[error("a scalar is divided by 0")]
    DivisionByZero,
    /// The power of √p left its range.
    #[error("the power of sqrt(p) in a scalar is past the fixed limit of 2^60")]
    Overflow,
}

impl Scalar {
    /// The number 0.
    pub const ZERO: Scalar = Scalar(None);
    /// The number 1.
    pub const ONE: Scalar = Scalar::new(0, Zp::ZERO, 0);
    pub(crate) const MINUS_ONE: Scalar = Scalar::new(2, Zp::ZERO, 0);
    pub(crate) const I: Scalar = Scalar::new(1, Zp::ZERO, 0);
    pub(crate) const ROOT_P: Scalar = Scalar::new(0, Zp::ZERO, 1);

    /// Leaves room to add a count of edges to an exponent without a check.
    pub(super) const MAX_ROOT_P: u64 = 1 << 60;

    /// i^`i` · ω^`omega` · √p^`root_p`
    pub(crate) const fn new(i: u8, omega: Zp, root_p: i64) -> Scalar {
        Scalar(Some(Powers { i: i % 4, omega, root_p, formula: 0 }))
    }

    pub(crate) const fn omega(t: Zp) -> Scalar {
        Scalar::new(0, t, 0)
    }

    pub(crate) const fn root_p(r: i64) -> Scalar {
        Scalar::new(0, Zp::ZERO, r)
    }

    /// Σₖ ω^(b·k²/2)
    pub(crate) fn gauss(b: Zp, prime: Prime) -> Scalar {
        if prime.is_symbolic() {
            return prime.formulas(move |table| table.gauss(b));
        }
        if b.is_zero() {
            return Scalar::root_p(2);
        }
        let sign = if prime.is_square(prime.add(b, b)) { 0 } else { 2 };
        Scalar::new(sign + u8::from(prime.has_i()), Zp::ZERO, 1)
    }

    /// The exponents (s, t, r) in i^s · ω^t · √p^r, with s below 4; `None` for 0.
    pub fn powers(self) -> Option<(u8, Zp, i64)> {
        self.0.map(|x| (x.i, x.omega, x.root_p))
    }

    /// Whether this is 0.
    pub fn is_zero(self) -> bool {
        self.0.is_none()
    }

    /// Whether it has factors that `powers` leaves out.
    pub(crate) fn has_formula(self) -> bool {
        self.0.is_some_and(|x| x.formula != 0)
    }

    fn checked(i: u8, omega: Zp, root_p: Option<i64>) -> Result<Scalar, ScalarError> {
        root_p
            .filter(|r| r.unsigned_abs() <= Self::MAX_ROOT_P)
            .map(|r| Scalar::new(i, omega, r))
            .ok_or(ScalarError::Overflow)
    }

    pub(crate) fn mul(self, other: Scalar, prime: Prime) -> Result<Scalar, ScalarError> {
        let (Some(x), Some(y)) = (self.0, other.0) else {
            return Ok(Scalar::ZERO);
        };
        if x.formula | y.formula != 0 {
            return Ok(prime.formulas(move |table| table.scalar_product(self, other)));
        }
        Scalar::checked(x.i + y.i, prime.add(x.omega, y.omega), x.root_p.checked_add(y.root_p))
    }

    pub(crate) fn div(self, other: Scalar, prime: Prime) -> Result<Scalar, ScalarError> {
        self.mul(other.pow(-1, prime)?, prime)
    }

    pub(crate) fn pow(self, n: i64, prime: Prime) -> Result<Scalar, ScalarError> {
        match self.0 {
            None if n < 0 => Err(ScalarError::DivisionByZero),
            None if n == 0 => Ok(Scalar::ONE),
            None => Ok(Scalar::ZERO),
            Some(_) if self.has_formula() => {
                Ok(prime.formulas(move |table| table.scalar_power(self, &Whole::number(n))).unwrap_or(self))
            }
            Some(x) => Scalar::checked(
                x.i * n.rem_euclid(4) as u8,
                prime.mul(x.omega, prime.element(n)),
                x.root_p.checked_mul(n),
            ),
        }
    }

    pub(crate) fn conjugate(self, prime: Prime) -> Scalar {
        if self.has_formula() {
            return prime.formulas(move |table| table.conjugate(self));
        }
        self.0.map_or(self, |x| Scalar::new(4 - x.i, prime.neg(x.omega), x.root_p))
    }

    /// The absolute value, which is all that a channel keeps.
    pub(crate) fn modulus(self) -> Scalar {
        if self.has_formula() {
            return entered(|table| table.modulus(self)).unwrap_or(self);
        }
        self.0.map_or(self, |x| Scalar::root_p(x.root_p))
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Powers { i, omega, root_p, formula }) = self.0 else {
            return f.write_str("0");
        };
        if (formula != 0 || omega.handle().is_some())
            && let Some(text) = entered(|table| table.scalar_text(*self))
        {
            return f.write_str(&text);
        }
        let power = |base: &str, n: i64| match n {
            0 => None,
            1 => Some(base.to_owned()),
            _ => Some(format!("{base}^{n}")),
        };
        let factors = [power("i", (i % 2).into()), power("omega", omega.value().into()), power("sqrt(p)", root_p)];
        let product = factors.into_iter().flatten().collect::<Vec<_>>().join(" * ");
        let sign = if i >= 2 { "-" } else { "" };
        write!(f, "{sign}{}", if product.is_empty() { "1" } else { &product })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_sums_have_their_known_values() {
        for (p, expected) in [(3, "-i * sqrt(p)"), (5, "-sqrt(p)"), (7, "i * sqrt(p)"), (17, "sqrt(p)")] {
            assert_eq!(Scalar::gauss(Zp::ONE, Prime::new(p).unwrap()).to_string(), expected);
        }
    }

    #[test]
    fn exponents_do_not_wrap() {
        let prime = Prime::new(3).unwrap();
        let huge = Scalar::ROOT_P.pow(1 << 60, prime).unwrap();
        assert_eq!(huge.mul(Scalar::ROOT_P, prime), Err(ScalarError::Overflow));
        assert_eq!(huge.pow(16, prime), Err(ScalarError::Overflow));
        assert_eq!(huge.div(Scalar::ZERO, prime), Err(ScalarError::DivisionByZero));
    }
}
