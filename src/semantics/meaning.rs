//! The closed form of a diagram's value.

use std::collections::BTreeMap;

use super::tensors::gauss_sum;
use crate::algebra::{Affine, Prime, Scalar, Zp};
use crate::diagram::Diagram;
use crate::limits::{LimitExceeded, Limits};

/// A variable, or a product of two with the earlier first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(pub u32, pub Option<u32>);

/// `scalar` · ω^`phase` where the `fixed` variables have their values, and 0 elsewhere.
///
/// A fixed variable is a function of earlier free ones, the phase holds only free ones, and zero
/// has neither. So one function has one form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ClosedForm {
    pub scalar: Scalar,
    pub fixed: BTreeMap<u32, Affine>,
    /// In order of monomial, with no zero coefficient.
    pub phase: Vec<(Monomial, Zp)>,
}

/// The linear map or the channel that a diagram denotes. Equal maps are `==`.
///
/// The variables are the values of the inputs, then the outputs. A channel has them twice: for
/// the kets, then for the bras.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Meaning {
    pub prime: Prime,
    pub inputs: usize,
    pub outputs: usize,
    pub mixed: bool,
    pub form: ClosedForm,
}

/// An entry at which two meanings differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Witness {
    /// A value for each variable.
    pub at: Vec<Zp>,
    pub entries: [Scalar; 2],
}

/// A product with no check: a written power of √p is within 2^60, which leaves room to square it.
pub(super) fn times(x: Scalar, y: Scalar, f: Prime) -> Scalar {
    if x.has_formula() || y.has_formula() {
        return f.formulas(|table| table.scalar_product(x, y));
    }
    match (x.powers(), y.powers()) {
        (Some(x), Some(y)) => Scalar::new(x.0 + y.0, f.add(x.1, y.1), x.2 + y.2),
        _ => Scalar::ZERO,
    }
}

impl Meaning {
    /// The limit on edges bounds the terms of the polynomial on the way.
    pub fn new(diagram: &Diagram, limits: &Limits) -> Result<Meaning, LimitExceeded> {
        Meaning::read_as(diagram, diagram.is_mixed(), limits)
    }

    /// Both as channels, if either is one.
    pub fn of_both(a: &Diagram, b: &Diagram, limits: &Limits) -> Result<[Meaning; 2], LimitExceeded> {
        let mixed = a.is_mixed() || b.is_mixed();
        Ok([Meaning::read_as(a, mixed, limits)?, Meaning::read_as(b, mixed, limits)?])
    }

    #[cfg(test)]
    pub fn of(diagram: &Diagram) -> Meaning {
        Meaning::new(diagram, &Limits::default()).unwrap()
    }

    pub(super) fn read_as(diagram: &Diagram, mixed: bool, limits: &Limits) -> Result<Meaning, LimitExceeded> {
        let form = gauss_sum(diagram, mixed).close(limits)?;
        let (inputs, outputs) = (diagram.inputs().len(), diagram.outputs().len());
        Ok(Meaning { prime: diagram.prime(), inputs, outputs, mixed, form })
    }

    pub fn is_zero(&self) -> bool {
        self.form.scalar.is_zero()
    }

    pub fn variable_count(&self) -> usize {
        (self.inputs + self.outputs) << usize::from(self.mixed)
    }

    /// One entry of the matrix, given a value for each variable.
    pub fn entry(&self, at: &[Zp]) -> Scalar {
        let f = self.prime;
        if self.form.fixed.iter().any(|(&v, value)| at[v as usize] != value.at(at, f)) {
            return Scalar::ZERO;
        }
        let exponent = self.form.phase.iter().fold(Zp::ZERO, |sum, &(Monomial(u, v), k)| {
            f.add(sum, f.mul(f.mul(k, at[u as usize]), v.map_or(Zp::ONE, |v| at[v as usize])))
        });
        times(self.form.scalar, Scalar::omega(exponent), f)
    }

    fn has_shape_of(&self, other: &Meaning) -> bool {
        (self.prime, self.inputs, self.outputs, self.mixed) == (other.prime, other.inputs, other.outputs, other.mixed)
    }

    /// The non-zero c for which this is the meaning of the other's diagram with `scalar c` added.
    /// It is 1 for two zeros, and positive for channels, which are scaled by its square.
    pub fn ratio(&self, other: &Meaning) -> Option<Scalar> {
        let (x, y) = (&self.form, &other.form);
        if !self.has_shape_of(other) || x.fixed != y.fixed || x.phase != y.phase {
            return None;
        }
        match (x.scalar.powers(), y.scalar.powers()) {
            (None, None) => Some(Scalar::ONE),
            (Some(x), Some(y)) if self.mixed => Some(Scalar::root_p((x.2 - y.2) / 2)),
            (Some(x), Some(y)) => Some(Scalar::new(4 + x.0 - y.0, self.prime.sub(x.1, y.1), x.2 - y.2)),
            _ => None,
        }
    }

    /// An entry where the two differ. `None` if they are equal, or differ in prime or shape.
    pub fn witness(&self, other: &Meaning) -> Option<Witness> {
        if !self.has_shape_of(other) {
            return None;
        }
        // A quadratic in two variables is known by its values on {0, 1, 2}².
        let suspects = self.first_difference(other);
        let choices = (0..9).map(|n| [n % 3, n / 3].map(|value| self.prime.element(value)));
        choices.flat_map(|values| [(self, values), (other, values)]).find_map(|(meaning, values)| {
            let mut at = vec![Zp::ZERO; self.variable_count()];
            suspects.iter().zip(values).for_each(|(&v, value)| at[v as usize] = value);
            for (&v, value) in &meaning.form.fixed {
                at[v as usize] = value.at(&at, self.prime);
            }
            let entries = [self.entry(&at), other.entry(&at)];
            (entries[0] != entries[1]).then_some(Witness { at, entries })
        })
    }

    /// The variables, at most two, of the first term that the forms do not share.
    fn first_difference(&self, other: &Meaning) -> Vec<u32> {
        for v in 0..self.variable_count() as u32 {
            match (self.form.fixed.get(&v), other.form.fixed.get(&v)) {
                (x, y) if x == y => {}
                (Some(x), Some(y)) => return first_unshared(&x.terms, &y.terms).into_iter().collect(),
                _ => return vec![v],
            }
        }
        let monomial = first_unshared(&self.form.phase, &other.form.phase);
        monomial.into_iter().flat_map(|Monomial(u, v)| [Some(u), v.filter(|&v| v != u)]).flatten().collect()
    }
}

/// The least key whose coefficient differs between two sorted lists.
fn first_unshared<K: Copy + Ord>(x: &[(K, Zp)], y: &[(K, Zp)]) -> Option<K> {
    let shared = x.iter().zip(y).take_while(|(x, y)| x == y).count();
    x.get(shared).into_iter().chain(y.get(shared)).map(|term| term.0).min()
}

/// Whether two diagrams mean the same; as channels, if either is one.
pub(crate) fn equal(a: &Diagram, b: &Diagram, limits: &Limits) -> Result<bool, LimitExceeded> {
    Meaning::of_both(a, b, limits).map(|[a, b]| a == b)
}

/// The non-zero c with a = c·b, as in [`Meaning::ratio`].
#[cfg(test)]
pub(crate) fn ratio(a: &Diagram, b: &Diagram, limits: &Limits) -> Result<Option<Scalar>, LimitExceeded> {
    Meaning::of_both(a, b, limits).map(|[a, b]| a.ratio(&b))
}
