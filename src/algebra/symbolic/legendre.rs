//! What a case knows of Legendre symbols, and of the class of p.

use std::collections::BTreeSet;

use super::Formulas;
use super::case::{Class, Fact, Statement};
use super::table::Atom;
use crate::algebra::polynomial::{Computed, Polynomial};
use crate::algebra::{Prime, Zp};

/// The Legendre symbol of something that is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Character {
    MinusOne,
    Two,
    Of(Atom),
}

/// A sign times a product of Legendre symbols. Squares drop out, so it is a vector over Z_2.
#[derive(Clone, Debug, Default)]
pub(super) struct Sign {
    pub negative: bool,
    pub characters: BTreeSet<Character>,
}

impl Sign {
    fn of(negative: bool, characters: &[Character]) -> Sign {
        Sign { negative, characters: characters.iter().copied().collect() }
    }

    fn multiply(&mut self, other: &Sign) {
        self.negative ^= other.negative;
        self.characters = &self.characters ^ &other.characters;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Characters {
    class: Class,
    /// Signs that are 1, each with its last character, which no later one holds.
    pub trivial: Vec<(Character, Sign)>,
}

impl Default for Characters {
    fn default() -> Characters {
        Characters { class: Class::ODD, trivial: Vec::new() }
    }
}

impl Characters {
    fn reduced(&self, mut sign: Sign) -> Sign {
        for (pivot, trivial) in &self.trivial {
            if sign.characters.contains(pivot) {
                sign.multiply(trivial);
            }
        }
        sign
    }
}

impl Formulas {
    pub(super) fn learn_characters(&mut self) -> Computed<()> {
        if let Some(prime) = self.ring.prime {
            self.empty |= !self.case().admits(prime);
            self.learn_class(Class { modulus: 8, residue: (prime.get() % 8).into() })?;
        }
        for Fact(statement) in self.case().facts.clone() {
            match statement {
                Statement::Class(class) if self.ring.prime.is_none() => self.learn_class(class)?,
                Statement::Square(f, is_square) => {
                    let z = self.evaluate(&f)?;
                    self.empty |= z.is_zero() && !is_square;
                    if self.is_unit(z) {
                        let sign = self.legendre(z)?;
                        self.learn_trivial(Sign { negative: sign.negative == is_square, ..sign });
                    }
                }
                _ => {}
            }
        }
        // A quadratic that has a root has a square for its discriminant.
        for (x, relation) in self.solution().relations.clone() {
            let [c, b, a] = &relation.coefficients(x)[..] else { continue };
            let discriminant = self.ring.sub(&self.ring.mul(b, b)?, &self.ring.scale(&self.ring.mul(a, c)?, 4)?)?;
            let z = self.of_polynomial(discriminant)?;
            if self.is_unit(z) {
                let sign = self.legendre(z)?;
                self.learn_trivial(sign);
            }
        }
        Ok(())
    }

    fn learn_trivial(&mut self, sign: Sign) {
        let sign = self.characters.reduced(sign);
        match sign.characters.last() {
            Some(&pivot) => self.characters.trivial.push((pivot, sign)),
            None => self.empty |= sign.negative,
        }
    }

    /// Draws on quadratic reciprocity and its two supplements.
    fn learn_class(&mut self, new: Class) -> Computed<()> {
        let Some(mut classes) = self.characters.class.refined(new.modulus) else { return Ok(()) };
        let Some(class @ Class { modulus, residue }) = classes.find(|class| new.holds_of(class.residue)) else {
            self.empty = true;
            return Ok(());
        };
        self.characters.class = class;
        if modulus % 4 == 0 {
            self.learn_trivial(Sign::of(residue % 4 == 3, &[Character::MinusOne]));
        }
        if modulus % 8 == 0 {
            self.learn_trivial(Sign::of(matches!(residue % 8, 3 | 5), &[Character::Two]));
        }
        for q in (3..=modulus).filter(|q| modulus % q == 0).flat_map(|q| Prime::new(q as u64)) {
            self.learn_non_zero(Zp::from_reduced(q.get()))?;
            let own = Character::Of(self.atom(&Polynomial::constant(q.get().into())));
            let characters = &[own, Character::MinusOne][..1 + usize::from(q.get() % 4 == 3)];
            self.learn_trivial(Sign::of(!q.is_square(q.element(residue as i64)), characters));
        }
        Ok(())
    }

    /// The Legendre symbol of `z`, which is known not to be 0.
    pub(super) fn legendre(&mut self, z: Zp) -> Computed<Sign> {
        let (unit, above) = self.factors(z)?;
        let mut sign = match self.ring.prime {
            Some(f) => Sign::of(!f.is_square(f.element(unit as i64)), &[]),
            None => Sign::of(false, &[Character::MinusOne][..usize::from(unit < 0)]),
        };
        for (atom, _) in above.into_iter().chain(self.fraction(z).below).filter(|power| power.1 % 2 == 1) {
            let is_two = self.atoms[atom.0].as_constant() == Some(2);
            sign.multiply(&Sign::of(false, &[if is_two { Character::Two } else { Character::Of(atom) }]));
        }
        Ok(sign)
    }

    /// What a product of characters is the Legendre symbol of.
    pub(super) fn radicand(&self, characters: impl IntoIterator<Item = Character>) -> Computed<Polynomial> {
        characters.into_iter().try_fold(Polynomial::constant(1), |product, character| match character {
            Character::MinusOne => Ok(self.ring.neg(&product)),
            Character::Two => self.ring.scale(&product, 2),
            Character::Of(atom) => self.ring.mul(&product, &self.atoms[atom.0]),
        })
    }

    /// 0 counts as a square.
    pub fn is_square(&mut self, z: Zp) -> Option<bool> {
        if self.vanishes(z)? {
            return Some(true);
        }
        let sign = self.attempt(|table| table.legendre(z))?;
        self.is_positive(sign)
    }

    pub(super) fn is_positive(&mut self, sign: Sign) -> Option<bool> {
        let open = self.characters.reduced(sign.clone());
        match open.characters.last() {
            None => return Some(!open.negative),
            Some(Character::MinusOne) => drop(self.prime_modulo(4)?),
            Some(Character::Two) => drop(self.prime_modulo(8)?),
            Some(Character::Of(_)) => {
                let f = self.attempt(|table| table.radicand(open.characters.iter().copied()))?;
                self.assume(Statement::Square(f.clone(), true), [Statement::Square(f, false)]).then_some(())?;
                self.learn_trivial(Sign { negative: false, ..open });
            }
        }
        let settled = self.characters.reduced(sign);
        settled.characters.is_empty().then_some(!settled.negative)
    }

    /// `p % modulus`, for a positive modulus.
    pub fn prime_modulo(&mut self, modulus: i128) -> Option<i128> {
        if let Some(prime) = self.ring.prime {
            return Some(i128::from(prime.get()) % modulus);
        }
        let residues = self.characters.class.refined(modulus)?.map(|class| class.residue % modulus);
        let divisor = self.element(modulus);
        self.vanishes(divisor)?;
        let classes: Vec<_> = residues.map(|residue| Class { modulus, residue }).collect();
        if let [first, others @ ..] = &classes[..]
            && !others.is_empty()
        {
            self.assume(Statement::Class(*first), others.iter().copied().map(Statement::Class)).then_some(())?;
        }
        let class = *classes.first()?;
        if self.characters.class.modulus % modulus != 0 {
            self.attempt(|table| table.learn_class(class))?;
        }
        Some(class.residue)
    }
}
