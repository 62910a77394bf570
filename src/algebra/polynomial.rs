//! Polynomials in several unknowns, over the integers or over Z_p.

use std::cell::Cell;
use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Prime, Undecided, Zp};
use crate::limits::{Limit, Limits};

/// An unknown of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Unknown(pub u32);

/// A product of unknowns, in order and with repeats. A higher degree is greater, and then an earlier unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Monomial(pub SmallVec<[Unknown; 4]>);

impl Ord for Monomial {
    fn cmp(&self, other: &Monomial) -> Ordering {
        self.0.len().cmp(&other.0.len()).then_with(|| other.0.cmp(&self.0))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Monomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Monomial {
    fn times(&self, other: &Monomial) -> Monomial {
        let mut product = self.0.clone();
        product.extend_from_slice(&other.0);
        product.sort_unstable();
        Monomial(product)
    }

    pub fn over(&self, divisor: &Monomial) -> Option<Monomial> {
        let mut wanted = divisor.0.iter().peekable();
        let quotient = self.0.iter().filter(|x| wanted.next_if_eq(x).is_none()).copied().collect();
        wanted.peek().is_none().then_some(Monomial(quotient))
    }

    fn degree_in(&self, x: Unknown) -> usize {
        self.0.iter().filter(|&&y| y == x).count()
    }
}

/// Its terms, greatest first, with no coefficient 0. A [`Ring`] does the arithmetic.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Polynomial(pub Vec<(Monomial, i128)>);

impl Polynomial {
    pub const ZERO: Polynomial = Polynomial(Vec::new());

    /// Over Z_p, `n` must be a representative.
    pub fn constant(n: i128) -> Polynomial {
        Polynomial(if n == 0 { Vec::new() } else { vec![(Monomial::default(), n)] })
    }

    pub fn unknown(x: Unknown) -> Polynomial {
        Polynomial(vec![(Monomial(SmallVec::from_slice(&[x])), 1)])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.degree() == 0).then(|| self.leading())
    }

    pub fn constant_term(&self) -> i128 {
        self.0.last().filter(|term| term.0.0.is_empty()).map_or(0, |term| term.1)
    }

    pub fn leading(&self) -> i128 {
        self.0.first().map_or(0, |term| term.1)
    }

    pub fn degree(&self) -> usize {
        self.0.first().map_or(0, |term| term.0.0.len())
    }

    pub fn degree_in(&self, x: Unknown) -> usize {
        self.0.iter().map(|term| term.0.degree_in(x)).max().unwrap_or(0)
    }

    /// Smaller for a simpler polynomial.
    pub fn size(&self) -> (usize, usize) {
        (self.0.len(), self.degree())
    }

    /// Those that occur, in order.
    pub fn unknowns(&self) -> Vec<Unknown> {
        let mut all: Vec<_> = self.0.iter().flat_map(|term| term.0.0.iter().copied()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The coefficient of each power of `x`, from the power 0 up.
    pub fn coefficients(&self, x: Unknown) -> Vec<Polynomial> {
        let mut coefficients = vec![Polynomial::ZERO; self.degree_in(x) + 1];
        for (monomial, k) in &self.0 {
            let others = monomial.0.iter().copied().filter(|&y| y != x).collect();
            coefficients[monomial.degree_in(x)].0.push((Monomial(others), *k));
        }
        coefficients
    }

    /// Drops the terms whose coefficient becomes 0.
    pub fn map_coefficients(&self, map: impl Fn(i128) -> i128) -> Polynomial {
        Polynomial(self.0.iter().map(|(monomial, k)| (monomial.clone(), map(*k))).filter(|term| term.1 != 0).collect())
    }

    /// Its value at a prime that is a number.
    pub fn at(&self, values: &[Zp], f: Prime) -> Zp {
        self.0.iter().fold(Zp::ZERO, |sum, (monomial, k)| {
            let k = Zp::from_reduced(k.rem_euclid(f.get().into()) as u32);
            f.add(sum, monomial.0.iter().fold(k, |product, x| f.mul(product, values[x.0 as usize])))
        })
    }
}

pub(super) type Computed<T> = Result<T, Undecided>;

/// Arithmetic on polynomials, within the limit on a formula's size.
#[derive(Clone, Debug)]
pub(super) struct Ring {
    /// `None` for the integers.
    pub prime: Option<Prime>,
    limits: Limits,
    /// The terms handled so far.
    work: Cell<u64>,
}

impl Ring {
    /// How many times over one case may handle the terms of the largest formula allowed.
    const PASSES: u64 = 10_000;
    /// A product may have this many times the terms allowed before like terms are collected.
    const UNCOLLECTED: u64 = 100;
    const HIGHEST_DEGREE: usize = 256;

    pub fn new(prime: Option<Prime>, limits: &Limits) -> Ring {
        Ring { prime, limits: *limits, work: Cell::new(0) }
    }

    /// The same ring, with no work done.
    pub fn afresh(&self) -> Ring {
        Ring::new(self.prime, &self.limits)
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn spend(&self, terms: usize) -> Computed<()> {
        self.work.set(self.work.get().saturating_add(terms as u64));
        Ok(self.limits.check(Limit::Formula, self.work.get() / Ring::PASSES)?)
    }

    /// The result of checked arithmetic as a coefficient. It can always be negated.
    fn coefficient(&self, n: Option<i128>) -> Computed<i128> {
        let n = n.filter(|&n| n != i128::MIN).ok_or(Undecided::TooLarge)?;
        Ok(self.prime.map_or(n, |prime| n.rem_euclid(prime.get().into())))
    }

    /// `None` if the quotient is not in the ring.
    pub fn quotient(&self, m: i128, n: i128) -> Option<i128> {
        match self.prime {
            None => (m % n == 0).then(|| m / n),
            Some(f) => f.div(f.element(m as i64), f.element(n as i64)).map(|z| z.value().into()),
        }
    }

    /// Takes a polynomial over the integers into this ring.
    pub fn import(&self, f: &Polynomial) -> Polynomial {
        f.map_coefficients(|k| self.prime.map_or(k, |prime| k.rem_euclid(prime.get().into())))
    }

    pub fn constant(&self, n: i128) -> Polynomial {
        self.import(&Polynomial::constant(n))
    }

    pub fn neg(&self, f: &Polynomial) -> Polynomial {
        f.map_coefficients(|k| self.prime.map_or(0, |prime| i128::from(prime.get())) - k)
    }

    fn collect(&self, mut terms: Vec<(Monomial, i128)>) -> Computed<Polynomial> {
        self.spend(terms.len())?;
        terms.sort_by(|x, y| y.0.cmp(&x.0));
        let mut collected = Vec::<(Monomial, i128)>::with_capacity(terms.len());
        for (monomial, k) in terms {
            match collected.last_mut() {
                Some(last) if last.0 == monomial => last.1 = self.coefficient(last.1.checked_add(k))?,
                _ => collected.push((monomial, k)),
            }
        }
        collected.retain(|term| term.1 != 0);
        self.limits.check(Limit::Formula, collected.len() as u64)?;
        Ok(Polynomial(collected))
    }

    pub fn add(&self, f: &Polynomial, g: &Polynomial) -> Computed<Polynomial> {
        self.collect([&f.0[..], &g.0].concat())
    }

    pub fn sub(&self, f: &Polynomial, g: &Polynomial) -> Computed<Polynomial> {
        self.add(f, &self.neg(g))
    }

    pub fn mul(&self, f: &Polynomial, g: &Polynomial) -> Computed<Polynomial> {
        let products = f.0.len() * g.0.len();
        self.limits.check(Limit::Formula, products as u64 / Ring::UNCOLLECTED)?;
        if f.degree() + g.degree() > Ring::HIGHEST_DEGREE {
            return Err(Undecided::TooLarge);
        }
        let mut terms = Vec::with_capacity(products);
        for (m, j) in &f.0 {
            for (n, k) in &g.0 {
                terms.push((m.times(n), self.coefficient(j.checked_mul(*k))?));
            }
        }
        self.collect(terms)
    }

    pub fn scale(&self, f: &Polynomial, k: i128) -> Computed<Polynomial> {
        self.mul(f, &self.constant(k))
    }

    pub fn pow(&self, f: &Polynomial, n: u32) -> Computed<Polynomial> {
        (0..n).try_fold(Polynomial::constant(1), |power, _| self.mul(&power, f))
    }

    /// `None` unless `g`, which is not 0, divides `f`.
    pub fn divide(&self, f: &Polynomial, g: &Polynomial) -> Computed<Option<Polynomial>> {
        let over = |x: &(Monomial, i128), y: &(Monomial, i128)| Some((x.0.over(&y.0)?, self.quotient(x.1, y.1)?));
        self.spend(1)?;
        if let [divisor] = &g.0[..] {
            return Ok(f.0.iter().map(|term| over(term, divisor)).collect::<Option<_>>().map(Polynomial));
        }
        let ends = [f.0.first().zip(g.0.first()), f.0.last().zip(g.0.last())];
        if ends.into_iter().flatten().any(|(x, y)| over(x, y).is_none()) {
            return Ok(None);
        }
        let (mut quotient, mut rest) = (Polynomial::ZERO, f.clone());
        while let Some(leading) = rest.0.first() {
            let Some(term) = over(leading, &g.0[0]) else { return Ok(None) };
            rest = self.sub(&rest, &self.mul(g, &Polynomial(vec![term.clone()]))?)?;
            quotient.0.push(term);
        }
        Ok(Some(quotient))
    }

    /// `f` at x = `above`/`below`, times the power of `below` that clears the denominators.
    pub fn substitute(
        &self,
        f: &Polynomial,
        x: Unknown,
        above: &Polynomial,
        below: &Polynomial,
    ) -> Computed<Polynomial> {
        let mut coefficients = f.coefficients(x);
        let (mut value, mut power) = (coefficients.pop().unwrap_or_default(), Polynomial::constant(1));
        for coefficient in coefficients.iter().rev() {
            power = self.mul(&power, below)?;
            value = self.add(&self.mul(&value, above)?, &self.mul(coefficient, &power)?)?;
        }
        Ok(value)
    }

    /// The remainder of cᵏ·f on division by `g` as polynomials in `x`, and k, where c leads `g`.
    pub fn remainder(&self, mut f: Polynomial, g: &Polynomial, x: Unknown) -> Computed<(Polynomial, u32)> {
        let leading = |h: &Polynomial| h.coefficients(x).pop().unwrap_or_default();
        let mut rounds = 0;
        while let Some(excess) = f.degree_in(x).checked_sub(g.degree_in(x)) {
            let multiple = self.mul(&leading(&f), &self.pow(&Polynomial::unknown(x), excess as u32)?)?;
            f = self.sub(&self.mul(&f, &leading(g))?, &self.mul(&multiple, g)?)?;
            rounds += 1;
        }
        Ok((f, rounds))
    }
}
