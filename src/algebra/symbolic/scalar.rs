//! The part of a scalar that is a formula: Legendre symbols, Gauss sums and powers that are not numbers.

use std::collections::BTreeMap;

use super::legendre::{Character, Sign};
use super::whole::{IntegerSymbol, Whole};
use super::{Doubt, Formulas, Undecided};
use crate::algebra::polynomial::{Computed, Polynomial};
use crate::algebra::scalar::Powers;
use crate::algebra::{Scalar, Zp};

/// Something that is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Base {
    I,
    Legendre(Character),
    /// gauss(1)/√p, whose square is the Legendre symbol of -1.
    GaussPhase,
    RootP,
    /// `gauss(b)` for a b that may be 0, in a table that may not split.
    Gauss(Zp),
    /// The text that is this variable's name. It is only ever printed.
    Written(Zp),
}

/// Each exponent is a polynomial in the integer symbols, and none is 0.
pub(super) type Exponents = BTreeMap<Base, Polynomial>;

/// ω to a formula, times powers.
#[derive(Clone, Debug, Default)]
pub(super) struct Unpacked {
    pub omega: Zp,
    pub exponents: Exponents,
}

impl Formulas {
    /// `None` for 0.
    pub(super) fn unpack(&self, scalar: Scalar) -> Option<Unpacked> {
        let Powers { i, omega, root_p, formula } = scalar.0?;
        let stored = usize::from(formula).checked_sub(1).and_then(|place| self.exponents.get_index(place));
        let mut unpacked = Unpacked { omega, exponents: stored.cloned().unwrap_or_default() };
        for (base, n) in [(Base::I, i.into()), (Base::RootP, root_p)].into_iter().filter(|power| power.1 != 0) {
            // A stored exponent of these has no constant term.
            unpacked.exponents.entry(base).or_default().0.extend(Polynomial::constant(n.into()).0);
        }
        Some(unpacked)
    }

    fn raise_base(&self, exponents: &mut Exponents, base: Base, n: &Polynomial, times: i128) -> Computed<()> {
        let exponent = exponents.entry(base).or_default();
        *exponent = self.integers.add(exponent, &self.integers.scale(n, times)?)?;
        Ok(())
    }

    fn raise_sign(&self, exponents: &mut Exponents, sign: &Sign, n: &Polynomial) -> Computed<()> {
        self.raise_base(exponents, Base::I, n, 2 * i128::from(sign.negative))?;
        sign.characters.iter().try_for_each(|&character| self.raise_base(exponents, Base::Legendre(character), n, 1))
    }

    /// Simplifies by all that the case knows, so that equal scalars are the same.
    fn pack(&mut self, Unpacked { omega, mut exponents }: Unpacked) -> Computed<Scalar> {
        // An assumption may have been added since a Gauss sum was written down.
        let sums: Vec<Zp> =
            exponents.keys().filter_map(|base| if let Base::Gauss(b) = base { Some(*b) } else { None }).collect();
        for b in sums {
            if self.is_unit(b)
                && let Some(n) = exponents.remove(&Base::Gauss(b))
            {
                let sign = self.legendre(b)?;
                self.raise_sign(&mut exponents, &sign, &n)?;
                [Base::GaussPhase, Base::RootP]
                    .iter()
                    .try_for_each(|&base| self.raise_base(&mut exponents, base, &n, 1))?;
            }
        }
        if let Some(n) = exponents.remove(&Base::GaussPhase) {
            if let Some(class) = self.unasked(|table| table.prime_modulo(4)) {
                self.raise_base(&mut exponents, Base::I, &n, (class == 3).into())?;
                self.raise_base(&mut exponents, Base::Legendre(Character::Two), &n, 1)?;
            } else {
                let pairs = n.map_coefficients(|k| k.div_euclid(2));
                self.raise_base(&mut exponents, Base::Legendre(Character::MinusOne), &pairs, 1)?;
                exponents.insert(Base::GaussPhase, n.map_coefficients(|k| k.rem_euclid(2)));
            }
        }
        for (pivot, trivial) in &self.characters.trivial {
            if let Some(n) = exponents.get(&Base::Legendre(*pivot)).cloned() {
                self.raise_sign(&mut exponents, trivial, &n)?;
            }
        }
        let (mut i, mut root_p) = (0, 0);
        for (base, n) in &mut exponents {
            match base {
                Base::I => *n = n.map_coefficients(|k| k.rem_euclid(4)),
                Base::Legendre(_) => *n = n.map_coefficients(|k| k.rem_euclid(2)),
                _ => {}
            }
            if matches!(base, Base::I | Base::RootP) && n.constant_term() != 0 {
                *(if *base == Base::I { &mut i } else { &mut root_p }) = n.0.pop().map_or(0, |term| term.1);
            }
        }
        exponents.retain(|_, n| !n.is_zero());
        let formula = if exponents.is_empty() { 0 } else { self.exponents.insert_full(exponents).0 + 1 };
        let (Ok(formula), true) = (formula.try_into(), root_p.unsigned_abs() <= Scalar::MAX_ROOT_P.into()) else {
            return Err(Undecided::TooLarge);
        };
        Ok(Scalar(Some(Powers { i: i as u8, omega, root_p: root_p as i64, formula })))
    }

    fn build(&mut self, work: impl FnOnce(&mut Formulas) -> Computed<Unpacked>) -> Scalar {
        self.attempt(|table| work(table).and_then(|unpacked| table.pack(unpacked))).unwrap_or(Scalar::ONE)
    }

    fn base(&mut self, base: Base) -> Scalar {
        self.build(|_| Ok(Unpacked { omega: Zp::ZERO, exponents: [(base, Polynomial::constant(1))].into() }))
    }

    /// A scalar that prints as this text, and is good for nothing else.
    pub fn written_scalar(&mut self, text: &str) -> Scalar {
        let name = self.variable(text);
        self.base(Base::Written(name))
    }

    pub fn scalar_product(&mut self, x: Scalar, y: Scalar) -> Scalar {
        let (Some(mut x), Some(y)) = (self.unpack(x), self.unpack(y)) else { return Scalar::ZERO };
        self.build(|table| {
            y.exponents.iter().try_for_each(|(&base, n)| table.raise_base(&mut x.exponents, base, n, 1))?;
            Ok(Unpacked { omega: table.add(x.omega, y.omega), ..x })
        })
    }

    /// `x` must not be 0. `None` if the power of ω is open.
    pub fn scalar_power(&mut self, x: Scalar, n: &Whole) -> Option<Scalar> {
        let mut x = self.unpack(x)?;
        if !x.omega.is_zero() {
            let residue = self.residue(n)?;
            x.omega = self.mul(x.omega, residue);
        }
        for (base, exponent) in &mut x.exponents {
            // In these, p counts only by its class.
            let order = match base {
                Base::I if exponent.0.iter().all(|term| term.1 % 2 == 0) => Some(2),
                Base::Legendre(_) => Some(2),
                Base::I | Base::GaussPhase => Some(4),
                _ => None,
            };
            let n = order.and_then(|order| self.with_class_of_p(&n.0, order)).unwrap_or_else(|| n.0.clone());
            *exponent = self.attempt(|table| table.integers.mul(exponent, &n))?;
        }
        Some(self.build(|_| Ok(x)))
    }

    /// Whether `z` is 0, if the table knows or may split. A scalar can be written down either way.
    fn vanishes_if_told(&mut self, z: Zp) -> Option<bool> {
        if self.doubt == Doubt::Split { self.vanishes(z) } else { self.unasked(|table| table.vanishes(z)) }
    }

    /// `(-1)^chi(z)`
    pub fn sign_of(&mut self, z: Zp) -> Scalar {
        let vanishes = self.vanishes_if_told(z);
        self.build(|table| {
            let mut x = Unpacked::default();
            match vanishes {
                Some(true) => {}
                Some(false) => {
                    let sign = table.legendre(z)?;
                    table.raise_sign(&mut x.exponents, &sign, &Polynomial::constant(1))?;
                }
                None => {
                    let chi = table.unasked(|table| table.chi(z));
                    table.raise_base(&mut x.exponents, Base::I, &chi.0, 2)?;
                }
            }
            Ok(x)
        })
    }

    pub fn gauss(&mut self, b: Zp) -> Scalar {
        match self.vanishes_if_told(b) {
            Some(true) => Scalar::root_p(2),
            Some(false) => {
                let (sign, phase) = (self.sign_of(b), self.base(Base::GaussPhase));
                let unit = self.scalar_product(sign, phase);
                self.scalar_product(unit, Scalar::ROOT_P)
            }
            None => self.base(Base::Gauss(b)),
        }
    }

    pub fn conjugate(&mut self, x: Scalar) -> Scalar {
        let Some(x) = self.unpack(x) else { return Scalar::ZERO };
        self.build(|table| {
            let mut exponents = Exponents::new();
            for (&base, n) in &x.exponents {
                let base = if let Base::Gauss(b) = base { Base::Gauss(table.neg(b)) } else { base };
                let times = if matches!(base, Base::I | Base::GaussPhase) { -1 } else { 1 };
                table.raise_base(&mut exponents, base, n, times)?;
            }
            Ok(Unpacked { omega: table.neg(x.omega), exponents })
        })
    }

    /// Drops the factors of modulus 1.
    pub fn modulus(&mut self, x: Scalar) -> Scalar {
        let Some(mut x) = self.unpack(x) else { return Scalar::ZERO };
        x.exponents.retain(|base, _| !matches!(base, Base::I | Base::GaussPhase | Base::Legendre(_)));
        self.build(|_| Ok(Unpacked { omega: Zp::ZERO, ..x }))
    }

    /// The positive square root of the ratio of two channels' scalars.
    pub fn half_power(&mut self, x: Scalar) -> Option<Scalar> {
        let mut x = self.unpack(x)?;
        let is_square =
            |(base, n): (&Base, &Polynomial)| *base == Base::RootP && n.0.iter().all(|term| term.1 % 2 == 0);
        (x.omega.is_zero() && x.exponents.iter().all(is_square)).then_some(())?;
        x.exponents.values_mut().for_each(|n| *n = n.map_coefficients(|k| k / 2));
        Some(self.build(|_| Ok(x)))
    }

    /// A unit z such that taking gauss(z) out of the scalar leaves no sign open, at once or the next time. 0 if none is.
    pub fn open_gauss_sum(&mut self, x: Scalar) -> Zp {
        let open = |table: &Formulas, x| {
            let bases = table.unpack(x).unwrap_or_default().exponents.into_iter();
            let is_sign = |base| matches!(base, Base::GaussPhase | Base::Legendre(_));
            bases
                .filter(|(base, n)| is_sign(*base) && n.as_constant().is_some())
                .map(|power| power.0)
                .collect::<Vec<_>>()
        };
        let x = self.scalar_product(x, Scalar::ONE);
        if open(self, x).is_empty() {
            return Zp::ZERO;
        }
        let one = self.gauss(Zp::ONE);
        let quotient = self.scalar_power(one, &Whole::number(-1)).map_or(x, |inverse| self.scalar_product(x, inverse));
        let characters = open(self, quotient)
            .into_iter()
            .filter_map(|base| if let Base::Legendre(of) = base { Some(of) } else { None });
        self.attempt(|table| table.radicand(characters).and_then(|f| table.of_polynomial(f))).unwrap_or(Zp::ZERO)
    }

    /// The power of √p in a scalar that is not 0, unless it is a formula.
    pub fn power_of_root_p(&mut self, x: Scalar) -> Option<i64> {
        let modulus = self.modulus(x);
        Some(self.settle(modulus)?.powers()?.2)
    }

    /// The same scalar as i^s · ω^t · √p^r for numbers s and r, splitting on its signs. `None` if that stays open.
    pub fn settle(&mut self, x: Scalar) -> Option<Scalar> {
        if self.unpack(x).is_some_and(|x| x.exponents.contains_key(&Base::GaussPhase)) {
            self.prime_modulo(4)?;
        }
        let x = self.scalar_product(x, Scalar::ONE);
        let mut sign = Sign::default();
        for (base, n) in self.unpack(x).unwrap_or_default().exponents {
            // These can be open only where the table may not split, and asking notes what is missing.
            for unknown in n.unknowns() {
                if let IntegerSymbol::Chi(z) = self.symbol_of(unknown) {
                    self.is_square(z)?;
                }
            }
            match base {
                Base::Legendre(character) => drop(sign.characters.insert(character)),
                Base::Gauss(b) => drop(self.vanishes(b)?),
                _ => {}
            }
        }
        self.is_positive(sign)?;
        Some(self.scalar_product(x, Scalar::ONE)).filter(|x| !x.has_formula())
    }
}
