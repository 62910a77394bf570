//! Formulas under equations that could not be solved, where lowest terms are no longer unique.

use super::Formulas;
use super::table::{Atom, Fraction, Product};
use crate::algebra::polynomial::{Computed, Polynomial, Unknown};
use crate::algebra::{Prime, Zp};

/// An equation that is linear in no unknown, and 1/c for its leading coefficient c, as a unit over a product.
#[derive(Clone, Debug)]
pub(super) struct Relation {
    pub unknown: Unknown,
    pub equation: Polynomial,
    pub inverse: (i128, Product),
}

/// A fraction's value at each witness, where it has one. Fractions that differ there are not worth comparing.
pub(super) type Sample = smallvec::SmallVec<[Option<Zp>; 4]>;

impl Formulas {
    /// Where a² = -1, the fractions 1/a and -a are equal, though both are in lowest terms.
    pub(super) fn earlier_spelling(&mut self, fraction: Fraction) -> Computed<Fraction> {
        while let Some(next) = self.fractions.get_index(self.samples.len()) {
            self.samples.push(self.sample(next));
        }
        let own = self.sample(&fraction);
        let may_be_equal = |other: &Sample| own.iter().zip(other).all(|(x, y)| x.zip(*y).is_none_or(|(x, y)| x == y));
        let candidates = self.fractions.iter().zip(&self.samples).filter(|other| may_be_equal(other.1));
        let has_unknown_below = |x: &Fraction| x.below.keys().any(|atom| self.atoms[atom.0].degree() > 0);
        let (is_plain, below) = (!has_unknown_below(&fraction), self.expand(&fraction.below)?);
        for other in candidates.map(|other| other.0).filter(|other| !is_plain || has_unknown_below(other)) {
            let crossed = self.ring.mul(&fraction.above, &self.expand(&other.below)?)?;
            let mut gap = self.ring.sub(&crossed, &self.ring.mul(&other.above, &below)?)?;
            for relation in &self.relations {
                gap = self.ring.remainder(gap, &relation.equation, relation.unknown)?.0;
            }
            if gap.is_zero() && !fraction.above.is_zero() {
                return Ok(other.clone());
            }
        }
        Ok(fraction)
    }

    fn sample(&self, Fraction { above, below }: &Fraction) -> Sample {
        let value = |(f, values): &(Prime, Vec<Zp>)| {
            let power = |(atom, &n): (&Atom, &u32)| f.pow(self.atoms[atom.0].at(values, *f), n.into());
            f.div(above.at(values, *f), below.iter().map(power).fold(Zp::ONE, |all, x| f.mul(all, x)))
        };
        self.witnesses.iter().map(value).collect()
    }

    pub(super) fn is_hidden_unit(&self, z: Zp) -> bool {
        self.units.as_ref().is_some_and(|units| units.contains(&z))
    }

    /// Whether dividing by the factors that are known not to be 0 leaves a unit.
    pub(super) fn is_product_of_units(&self, f: &Polynomial) -> bool {
        let mut rest = f.clone();
        for (atom, _) in self.atoms.iter().zip(&self.non_zero).filter(|atom| *atom.1 && !f.is_zero()) {
            while let Ok(Some(quotient)) = self.ring.divide(&rest, atom) {
                rest = quotient;
            }
        }
        rest.as_constant().is_some_and(|n| n.abs() == 1 || (n != 0 && self.ring.prime.is_some()))
    }
}
