//! A diagram up to a non-zero scalar: the support of its Wigner function.

use std::collections::BTreeMap;

use super::{Meaning, Monomial};
use crate::algebra::{Affine, Echelon, Prime, Term, Zp};
use crate::limits::{LimitExceeded, Limits};

/// One of the two coordinates of a wire's phase space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    /// The position.
    X,
    /// Minus the momentum.
    M,
}

/// An affine co-isotropic relation from inputs to outputs. Equal relations are `==`.
///
/// Its variables are the inputs' x, the inputs' m, the outputs' x and the outputs' m, in that order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Relation {
    pub prime: Prime,
    pub inputs: usize,
    pub outputs: usize,
    /// Some variables as functions of earlier free ones; `None` for the empty relation.
    pub equations: Option<BTreeMap<u32, Affine>>,
}

/// ω^`omega` times, on each wire, a power of X: k ↦ k + 1 after a power of Z: k ↦ ω^k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pauli {
    pub omega: Zp,
    /// The powers of X and of Z, on the wires where they are not both 0.
    pub powers: BTreeMap<usize, [Zp; 2]>,
}

impl Relation {
    pub fn new(meaning: &Meaning, limits: &Limits) -> Result<Relation, LimitExceeded> {
        let mut relation =
            Relation { prime: meaning.prime, inputs: meaning.inputs, outputs: meaning.outputs, equations: None };
        if !meaning.is_zero() {
            let mut echelon = Echelon::new(meaning.prime, limits);
            relation.vanishing(meaning).iter().try_for_each(|row| echelon.insert(row).map(drop))?;
            relation.equations = Some(echelon.into_reduced()?);
        }
        Ok(relation)
    }

    /// Wires count the inputs, then the outputs.
    pub fn variable(&self, wire: usize, axis: Axis) -> u32 {
        let (x, stride) = if wire < self.inputs { (wire, self.inputs) } else { (self.inputs + wire, self.outputs) };
        (if axis == Axis::X { x } else { x + stride }) as u32
    }

    /// The wire and the axis of a variable.
    pub fn coordinate(&self, variable: u32) -> (usize, Axis) {
        let (place, first, width) = match (variable as usize).checked_sub(2 * self.inputs) {
            None => (variable as usize, 0, self.inputs),
            Some(place) => (place, self.inputs, self.outputs),
        };
        (first + place % width, if place < width { Axis::X } else { Axis::M })
    }

    /// `None` for the empty relation.
    pub fn dimension(&self) -> Option<usize> {
        Some(2 * (self.inputs + self.outputs) - self.equations.as_ref()?.len())
    }

    pub fn is_lagrangian(&self) -> bool {
        self.dimension() == Some(self.inputs + self.outputs)
    }

    pub fn contains(&self, point: &[Zp]) -> bool {
        let holds = |(&v, value): (&u32, &Affine)| point[v as usize] == value.at(point, self.prime);
        self.equations.as_ref().is_some_and(|equations| equations.iter().all(holds))
    }

    /// Independent generators of the operators that fix a state; `None` for a map, or for zero.
    pub fn stabilisers(&self) -> Option<Vec<Pauli>> {
        let f = self.prime;
        // Where β·m + α·x + c vanishes, ω^(c + α·β/2) · X^β · Z^α acts as the identity.
        let generator = |(&v, value): (&u32, &Affine)| {
            let vanishing = Affine::variable(v).plus(f.neg(Zp::ONE), value, f);
            let mut powers = BTreeMap::<usize, [Zp; 2]>::new();
            for (variable, k) in vanishing.terms {
                let (wire, axis) = self.coordinate(variable);
                powers.entry(wire).or_default()[usize::from(axis == Axis::X)] = k;
            }
            let omega = powers.values().fold(vanishing.constant, |sum, &[x, z]| f.add(sum, f.half(f.mul(x, z))));
            Pauli { omega, powers }
        };
        Some(self.equations.as_ref().filter(|_| self.inputs == 0)?.iter().map(generator).collect())
    }

    /// Functions that vanish on the relation and nowhere else.
    ///
    /// A state has x in its support, and m + ∇phase at right angles to the support. An input's m has
    /// the other sign, and a channel's bras have the x of its kets and minus their m.
    fn vanishing(&self, meaning: &Meaning) -> Vec<Affine> {
        let (f, wires) = (self.prime, self.inputs + self.outputs);
        let x = |v: u32, k: Zp| (self.variable(v as usize % wires, Axis::X), k);
        let m = |v: u32, k: Zp| {
            let (wire, is_bra) = (v as usize % wires, v as usize >= wires);
            (self.variable(wire, Axis::M), if (wire < self.inputs) == is_bra { k } else { f.neg(k) })
        };
        let mut rows: Vec<(Zp, Vec<Term>)> =
            (0..meaning.variable_count() as u32).map(|v| (Zp::ZERO, vec![m(v, Zp::ONE)])).collect();
        for (&v, value) in &meaning.form.fixed {
            let terms = value.terms.iter().map(|&(u, k)| x(u, k)).chain([x(v, f.neg(Zp::ONE))]);
            rows[v as usize] = (value.constant, terms.collect());
            value.terms.iter().for_each(|&(u, k)| rows[u as usize].1.push(m(v, k)));
        }
        for &(Monomial(u, v), k) in &meaning.form.phase {
            match v {
                None => rows[u as usize].0 = k,
                Some(v) => [(u, v), (v, u)].into_iter().for_each(|(u, v)| rows[u as usize].1.push(x(v, k))),
            }
        }
        rows.into_iter().map(|(constant, terms)| Affine::collect(constant, terms, f)).collect()
    }
}

#[cfg(test)]
mod tests;
