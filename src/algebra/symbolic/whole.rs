//! Integers that depend on the prime and the variables: numbers of wires, and powers of scalars.

use super::{Doubt, Formulas};
use crate::algebra::polynomial::{Computed, Polynomial, Unknown};
use crate::algebra::{Prime, Zp};

/// An unknown integer. None is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum IntegerSymbol {
    Prime,
    /// `int(z)`
    Representative(Zp),
    /// Some number with this residue, such as the size of a family.
    Natural(Zp),
    /// `chi(z)`, in a table that may not split.
    Chi(Zp),
}

/// A polynomial over the integers in a table's integer symbols. Equal polynomials are equal in every instance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Whole(pub(super) Polynomial);

impl Whole {
    pub fn number(n: i64) -> Whole {
        Whole(Polynomial::constant(n.into()))
    }

    pub fn as_number(&self) -> Option<i64> {
        self.0.as_constant()?.try_into().ok()
    }

    pub fn negated(&self) -> Whole {
        Whole(self.0.map_coefficients(|k| -k))
    }
}

/// A comparison is settled by taking the values of its one symbol in turn, as far as this.
const LARGEST_TRIED: i128 = 1_100;
/// For n up to this, `int(n)` is worked out, at the cost of a case for each smaller prime.
const LARGEST_REPRESENTATIVE: i128 = 32;

impl Formulas {
    fn symbol(&mut self, symbol: IntegerSymbol) -> Whole {
        Whole(Polynomial::unknown(Unknown(self.symbols.insert_full(symbol).0 as u32)))
    }

    pub(super) fn symbol_of(&self, x: Unknown) -> IntegerSymbol {
        self.symbols[x.0 as usize]
    }

    pub fn whole_prime(&mut self) -> Whole {
        match self.ring.prime {
            Some(prime) => Whole::number(prime.get().into()),
            None => self.symbol(IntegerSymbol::Prime),
        }
    }

    /// Any number from 0 up whose residue is the variable `z`.
    pub fn natural(&mut self, z: Zp) -> Whole {
        self.symbol(IntegerSymbol::Natural(z))
    }

    pub fn whole_sum(&mut self, m: &Whole, n: &Whole) -> Whole {
        Whole(self.attempt(|table| table.integers.add(&m.0, &n.0)).unwrap_or_default())
    }

    pub fn whole_product(&mut self, m: &Whole, n: &Whole) -> Whole {
        Whole(self.attempt(|table| table.integers.mul(&m.0, &n.0)).unwrap_or_default())
    }

    /// `int(z)`
    pub fn representative(&mut self, z: Zp) -> Whole {
        let fraction = self.fraction(z);
        let Some(n) = fraction.above.as_constant().filter(|_| fraction.below.is_empty()) else {
            return self.symbol(IntegerSymbol::Representative(z));
        };
        let is_below_p =
            |table: &mut Formulas| (3..=n.abs()).all(|k| table.vanishes(Zp::from_reduced(k as u32)).is_some());
        if self.ring.prime.is_none() {
            let is_known = n.abs() <= LARGEST_REPRESENTATIVE
                && if self.doubt == Doubt::Split { is_below_p(self) } else { self.unasked(is_below_p) };
            if !is_known {
                return self.symbol(IntegerSymbol::Representative(z));
            }
        }
        let offset = if n < 0 { self.whole_prime() } else { Whole::default() };
        self.whole_sum(&offset, &Whole(Polynomial::constant(n)))
    }

    /// `chi(z)`
    pub fn chi(&mut self, z: Zp) -> Whole {
        match self.is_square(z) {
            Some(is_square) => Whole::number((!is_square).into()),
            None => self.symbol(IntegerSymbol::Chi(z)),
        }
    }

    pub fn residue(&mut self, n: &Whole) -> Option<Zp> {
        let mut sum = Zp::ZERO;
        for (monomial, k) in &n.0.0 {
            let mut term = self.element(*k);
            for &x in &monomial.0 {
                term = match self.symbol_of(x) {
                    IntegerSymbol::Prime => Zp::ZERO,
                    IntegerSymbol::Representative(z) | IntegerSymbol::Natural(z) => self.mul(term, z),
                    IntegerSymbol::Chi(_) => return None,
                };
            }
            sum = self.add(sum, term);
        }
        Some(sum)
    }

    /// `n % divisor`, for a divisor that is not 0.
    pub fn remainder(&mut self, n: &Whole, divisor: &Whole) -> Option<Whole> {
        if *divisor == self.whole_prime() {
            let z = self.residue(n)?;
            return Some(self.representative(z));
        }
        let modulus = divisor.0.as_constant()?.abs();
        let rest = self.with_class_of_p(&n.0.map_coefficients(|k| k.rem_euclid(modulus)), modulus)?;
        Some(Whole(Polynomial::constant(rest.as_constant()?.rem_euclid(modulus))))
    }

    /// The same modulo `modulus`, and without p.
    pub(super) fn with_class_of_p(&mut self, n: &Polynomial, modulus: i128) -> Option<Polynomial> {
        let Some(p) = n.unknowns().into_iter().find(|&x| self.symbol_of(x) == IntegerSymbol::Prime) else {
            return Some(n.clone());
        };
        let residue = Polynomial::constant(self.prime_modulo(modulus)?);
        self.attempt(|table| table.put(n, p, &residue))
    }

    /// The number that is `n` modulo p - 1, which is all that counts in a power of a unit.
    pub fn modulo_group_order(&mut self, n: &Whole) -> Option<i64> {
        let is_in_p = n.0.unknowns().into_iter().all(|x| self.symbol_of(x) == IntegerSymbol::Prime);
        is_in_p.then(|| n.0.0.iter().try_fold(0i64, |sum, term| sum.checked_add(term.1.try_into().ok()?)))?
    }

    fn put(&self, n: &Polynomial, x: Unknown, value: &Polynomial) -> Computed<Polynomial> {
        self.integers.substitute(n, x, value, &Polynomial::constant(1))
    }

    pub fn is_nought(&mut self, n: &Whole) -> Option<bool> {
        if let Some(n) = n.0.as_constant() {
            return Some(n == 0);
        }
        // An integer is not 0 if its residue is not.
        let residue = self.residue(n)?;
        if !self.vanishes(residue)? {
            return Some(false);
        }
        Some(!self.is_negative(n)? && !self.is_negative(&n.negated())?)
    }

    pub fn is_negative(&mut self, n: &Whole) -> Option<bool> {
        let unknowns = n.0.unknowns();
        let mut least: Vec<_> = unknowns.iter().map(|&x| self.unasked(|table| table.raise(x, -1, true))).collect();
        loop {
            for mirrored in [false, true] {
                let shifted = self.attempt(|table| table.shifted(&n.0, &unknowns, &least, mirrored))?;
                if shifted.0.iter().all(|term| term.1 > 0) {
                    return Some(false);
                }
                if shifted.constant_term() < 0 && shifted.0.iter().all(|term| term.1 < 0) {
                    return Some(true);
                }
            }
            let [x] = unknowns[..] else { return None };
            let higher = self.raise(x, least[0], false);
            if std::mem::replace(&mut least[0], higher) == higher {
                return None;
            }
        }
    }

    /// A lower bound for a symbol that is at least `least`, by ruling out that value, or as many as `all` that can be.
    fn raise(&mut self, x: Unknown, mut least: i128, all: bool) -> i128 {
        let symbol = self.symbol_of(x);
        while least <= LARGEST_TRIED {
            let witness = match symbol {
                _ if least < 0 => Zp::ONE,
                IntegerSymbol::Prime if Prime::new(least as u64).is_err() => Zp::ONE,
                IntegerSymbol::Prime => self.element(least),
                IntegerSymbol::Representative(z) | IntegerSymbol::Natural(z) => {
                    let value = self.element(-least);
                    self.add(z, value)
                }
                IntegerSymbol::Chi(_) => break,
            };
            if self.vanishes(witness) != Some(false) {
                break;
            }
            least += 1;
            if !all && witness != Zp::ONE {
                break;
            }
        }
        least
    }

    /// `n` in new unknowns that run from 0 up. If `mirrored`, a representative runs down from p - 1.
    fn shifted(
        &mut self,
        n: &Polynomial,
        unknowns: &[Unknown],
        least: &[i128],
        mirrored: bool,
    ) -> Computed<Polynomial> {
        let (mut n, p) = (n.clone(), self.whole_prime().0);
        let (down, up): (Vec<_>, Vec<_>) = (unknowns.iter().copied().zip(least.iter().copied()))
            .partition(|&(x, _)| mirrored && matches!(self.symbol_of(x), IntegerSymbol::Representative(_)));
        for (x, _) in down {
            let gap = self.integers.add(&Polynomial::unknown(x), &Polynomial::constant(1))?;
            n = self.put(&n, x, &self.integers.sub(&p, &gap)?)?;
        }
        for (x, least) in up {
            n = self.put(&n, x, &self.integers.add(&Polynomial::unknown(x), &Polynomial::constant(least))?)?;
        }
        Ok(n)
    }
}
