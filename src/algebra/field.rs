use std::fmt;

use super::symbolic::entered;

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
    #[inline]
    pub(crate) const fn from_reduced(representative: u32) -> Zp {
        Zp(representative)
    }

    /// No representative is as large as this, so the values from here up stand for formulas.
    const FIRST_HANDLE: u32 = 1 << 31;

    pub(super) const fn from_handle(place: usize) -> Zp {
        Zp(Zp::FIRST_HANDLE + place as u32)
    }

    /// The place of its formula in the table that is entered, unless it is a number.
    #[inline]
    pub(crate) fn handle(self) -> Option<usize> {
        self.0.checked_sub(Zp::FIRST_HANDLE).map(|place| place as usize)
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
        match self.handle().and_then(|_| entered(|table| table.text(*self))) {
            Some(formula) => f.pad(&formula),
            None => self.0.fmt(f),
        }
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
    /// 0 for a symbolic prime that may be any.
    p: u32,
    /// floor(2^64 / p), for Barrett reduction. 0 for a symbolic prime.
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

    pub(crate) const LARGEST: Prime = Prime { p: (1 << 31) - 1, reciprocal: u64::MAX / ((1 << 31) - 1) };

    pub(super) fn symbolic(fixed: Option<Prime>) -> Prime {
        Prime { p: fixed.map_or(0, Prime::get), reciprocal: 0 }
    }

    /// Whether its labels may be formulas, so that its arithmetic is done by the table that is entered.
    #[inline(always)]
    pub(crate) const fn is_symbolic(self) -> bool {
        self.reciprocal == 0
    }

    /// The number that it is, unless it stands for every odd prime.
    pub(crate) fn fixed(self) -> Option<Prime> {
        (self.p > 0).then(|| Prime { p: self.p, reciprocal: u64::MAX / u64::from(self.p) })
    }

    /// The odd primes, from 3 up.
    pub(crate) fn all() -> impl Iterator<Item = Prime> {
        (3..1 << 31).step_by(2).flat_map(Prime::new)
    }

    /// The prime as a number.
    pub const fn get(self) -> u32 {
        self.p
    }

    /// Whether the imaginary unit is a scalar, which it is when p is 3 mod 4.
    pub(crate) fn has_i(self) -> bool {
        if self.is_symbolic() {
            return self.formulas(|table| table.prime_modulo(4)) == Some(3);
        }
        self.p % 4 == 3
    }

    /// The residue of an integer.
    #[inline]
    pub fn element(self, n: i64) -> Zp {
        if self.is_symbolic() {
            return self.formulas(move |table| table.element(n.into()));
        }
        let magnitude = self.reduce(n.unsigned_abs());
        if n < 0 { self.neg(magnitude) } else { magnitude }
    }

    /// The residue of a string of ASCII digits of any length.
    pub(crate) fn element_of_digits(self, digits: &str) -> Zp {
        if self.is_symbolic() {
            let append = |n, digit: u8| self.add(self.mul(n, self.element(10)), self.element((digit & 0xf).into()));
            return digits.bytes().fold(Zp::ZERO, append);
        }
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
        debug_assert!(!self.is_symbolic());
        let estimate = ((u128::from(n) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = (n - estimate * u64::from(self.p)) as u32;
        (estimate + u64::from(rest >= self.p), Zp(rest.min(rest.wrapping_sub(self.p))))
    }

    #[inline]
    pub(crate) fn add(self, a: Zp, b: Zp) -> Zp {
        if self.is_symbolic() {
            return self.formulas(move |table| table.add(a, b));
        }
        let sum = a.0 + b.0;
        Zp(sum.min(sum.wrapping_sub(self.p)))
    }

    #[inline]
    pub(crate) fn neg(self, a: Zp) -> Zp {
        if self.is_symbolic() {
            return self.formulas(move |table| table.neg(a));
        }
        Zp(if a.0 == 0 { 0 } else { self.p - a.0 })
    }

    #[inline]
    pub(crate) fn sub(self, a: Zp, b: Zp) -> Zp {
        self.add(a, self.neg(b))
    }

    #[inline]
    pub(crate) fn mul(self, a: Zp, b: Zp) -> Zp {
        if self.is_symbolic() {
            return self.formulas(move |table| table.mul(a, b));
        }
        self.reduce(u64::from(a.0) * u64::from(b.0))
    }

    pub(crate) fn pow(self, mut base: Zp, mut exponent: u64) -> Zp {
        let mut power = Zp::ONE;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            exponent >>= 1;
            if exponent > 0 {
                base = self.mul(base, base);
            }
        }
        power
    }

    /// `None` for a negative power of zero.
    pub(crate) fn signed_pow(self, base: Zp, exponent: i64) -> Option<Zp> {
        let base = if exponent < 0 { self.inv(base)? } else { base };
        Some(self.pow(base, exponent.unsigned_abs()))
    }

    /// `None` for zero, and for a formula that may be zero.
    pub(crate) fn inv(self, a: Zp) -> Option<Zp> {
        if self.is_symbolic() {
            return self.formulas(move |table| table.inv(a));
        }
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
        if self.is_symbolic() {
            return self.div(a, self.element(2)).unwrap_or(a);
        }
        Zp(if a.0.is_multiple_of(2) { a.0 / 2 } else { (a.0 + self.p) / 2 })
    }

    /// Zero counts as a square. The prime must be a number.
    pub(crate) fn is_square(self, a: Zp) -> bool {
        debug_assert!(!self.is_symbolic());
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
        if self.p == 0 { f.pad("p") } else { self.p.fmt(f) }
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
