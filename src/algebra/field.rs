use std::fmt;

/// An element of Z_p, held as its representative in `0..p`. A [`Prime`] does the arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Zp(u32);

impl Zp {
    /// The additive unit.
    pub const ZERO: Zp = Zp(0);
    /// The multiplicative unit.
    pub const ONE: Zp = Zp(1);

    /// For storage that keeps representatives, which must already be below p.
    pub(crate) const fn from_reduced(representative: u32) -> Zp {
        Zp(representative)
    }

    /// The representative in `0..p`.
    pub const fn value(self) -> u32 {
        self.0
    }

    /// Whether this is 0.
    pub const fn is_zero(self) -> bool {
        self.0 == 0
    }
}

impl fmt::Display for Zp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Why a number cannot be the dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotAnOddPrime {
    /// Qubits need another calculus.
    #[error("the dimension must be an odd prime, and 2 is even: this calculus does not cover qubits")]
    Two,
    /// Zero, one or a composite number.
    #[error("the dimension must be an odd prime, and {0} is not prime")]
    NotPrime(u64),
    /// Not below 2^31.
    #[error("the dimension must be an odd prime below 2^31")]
    TooLarge,
}

/// An odd prime below 2^31, and the arithmetic of its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prime {
    p: u32,
    /// floor(2^64 / p), for Barrett reduction.
    reciprocal: u64,
}

impl Prime {
    /// Checks that `p` is an odd prime below 2^31.
    pub fn new(p: u64) -> Result<Prime, NotAnOddPrime> {
        if p == 2 {
            return Err(NotAnOddPrime::Two);
        }
        if p >= 1 << 31 {
            return Err(NotAnOddPrime::TooLarge);
        }
        if p < 2 || (2..=p.isqrt()).any(|d| p.is_multiple_of(d)) {
            return Err(NotAnOddPrime::NotPrime(p));
        }
        Ok(Prime { p: p as u32, reciprocal: u64::MAX / p })
    }

    /// The prime as a number.
    pub const fn get(self) -> u32 {
        self.p
    }

    /// Whether the imaginary unit is a scalar, which it is when p is 3 mod 4.
    pub(crate) const fn has_i(self) -> bool {
        self.p % 4 == 3
    }

    /// The residue of an integer.
    #[inline]
    pub fn element(self, n: i64) -> Zp {
        let magnitude = self.reduce(n.unsigned_abs());
        if n < 0 { self.neg(magnitude) } else { magnitude }
    }

    /// The residue of a string of ASCII digits of any length.
    pub(crate) fn element_of_digits(self, digits: &str) -> Zp {
        digits.bytes().fold(Zp::ZERO, |n, digit| self.reduce(u64::from(n.0) * 10 + u64::from(digit & 0xf)))
    }

    /// Every element, from 0 up.
    pub(crate) fn elements(self) -> impl Iterator<Item = Zp> + Clone {
        (0..self.p).map(Zp)
    }

    #[inline]
    pub(crate) fn reduce(self, n: u64) -> Zp {
        self.divide(n).1
    }

    /// The quotient of `n` by p, and its residue.
    #[inline]
    pub(crate) fn divide(self, n: u64) -> (u64, Zp) {
        let estimate = ((u128::from(n) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = (n - estimate * u64::from(self.p)) as u32;
        (estimate + u64::from(rest >= self.p), Zp(rest.min(rest.wrapping_sub(self.p))))
    }

    #[inline]
    pub(crate) fn add(self, a: Zp, b: Zp) -> Zp {
        let sum = a.0 + b.0;
        Zp(sum.min(sum.wrapping_sub(self.p)))
    }

    #[inline]
    pub(crate) fn neg(self, a: Zp) -> Zp {
        Zp(if a.0 == 0 { 0 } else { self.p - a.0 })
    }

    #[inline]
    pub(crate) fn sub(self, a: Zp, b: Zp) -> Zp {
        self.add(a, self.neg(b))
    }

    #[inline]
    pub(crate) fn mul(self, a: Zp, b: Zp) -> Zp {
        self.reduce(u64::from(a.0) * u64::from(b.0))
    }

    pub(crate) fn pow(self, mut base: Zp, mut exponent: u64) -> Zp {
        let mut power = Zp::ONE;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// `None` for a negative power of zero.
    pub(crate) fn signed_pow(self, base: Zp, exponent: i64) -> Option<Zp> {
        let base = if exponent < 0 { self.inv(base)? } else { base };
        Some(self.pow(base, exponent.unsigned_abs()))
    }

    /// `None` for zero.
    pub(crate) fn inv(self, a: Zp) -> Option<Zp> {
        if a.is_zero() {
            return None;
        }
        let (mut r, mut next_r) = (self.p, a.0);
        let (mut t, mut next_t) = (0i64, 1i64);
        while next_r != 1 {
            let quotient = r / next_r;
            (r, next_r) = (next_r, r - quotient * next_r);
            (t, next_t) = (next_t, t - i64::from(quotient) * next_t);
        }
        Some(self.element(next_t))
    }

    /// `None` when `b` is zero.
    pub(crate) fn div(self, a: Zp, b: Zp) -> Option<Zp> {
        Some(self.mul(a, self.inv(b)?))
    }

    pub(crate) fn half(self, a: Zp) -> Zp {
        Zp(if a.0.is_multiple_of(2) { a.0 / 2 } else { (a.0 + self.p) / 2 })
    }

    /// Zero counts as a square.
    pub(crate) fn is_square(self, a: Zp) -> bool {
        self.pow(a, u64::from(self.p / 2)).0 <= 1
    }

    /// The smaller square root, by Tonelli and Shanks's method; `None` for a non-square.
    pub(crate) fn sqrt(self, a: Zp) -> Option<Zp> {
        if !self.is_square(a) {
            return None;
        }
        let mut order = (self.p - 1).trailing_zeros();
        let odd = u64::from((self.p - 1) >> order);
        let mut generator = self.pow(self.elements().find(|&z| !self.is_square(z))?, odd);
        let mut error = self.pow(a, odd);
        let mut root = self.pow(a, odd.div_ceil(2));
        while error.0 > 1 {
            let error_order = (1..order).find(|&k| self.pow(error, 1 << k) == Zp::ONE)?;
            let fix = self.pow(generator, 1 << (order - error_order - 1));
            generator = self.mul(fix, fix);
            (root, error, order) = (self.mul(root, fix), self.mul(error, generator), error_order);
        }
        Some(root.min(self.neg(root)))
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.p.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_odd_primes_below_two_to_the_31_are_dimensions() {
        assert_eq!(Prime::new(2), Err(NotAnOddPrime::Two));
        for n in [0, 1, 4, 9, 46_337 * 46_337] {
            assert_eq!(Prime::new(n), Err(NotAnOddPrime::NotPrime(n)));
        }
        assert_eq!(Prime::new(2_147_483_659), Err(NotAnOddPrime::TooLarge));
    }

    #[test]
    fn arithmetic_agrees_with_wide_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for p in [3, 5, 17, 257, 65_537, (1 << 31) - 1] {
            let f = Prime::new(p).unwrap();
            for _ in 0..500 {
                let (x, y, wide) = (rng.i64(..), rng.i64(..), rng.u64(..));
                let (a, b) = (f.element(x), f.element(y));
                let residue = |n: i128| Zp(n.rem_euclid(p.into()) as u32);
                assert_eq!(f.divide(wide), (wide / p, residue(wide.into())));
                assert_eq!(f.element_of_digits(&wide.to_string()), residue(wide.into()));
                assert_eq!(f.sub(a, b), residue(i128::from(x) - i128::from(y)));
                assert_eq!(f.mul(a, b), residue(i128::from(x) * i128::from(y)));
                assert_eq!(f.add(f.half(a), f.half(a)), a);
                assert_eq!(f.div(f.mul(a, b), b), (!b.is_zero()).then_some(a));
                assert_eq!(f.sqrt(f.mul(a, a)), Some(a.min(f.neg(a))));
            }
        }
    }
}
