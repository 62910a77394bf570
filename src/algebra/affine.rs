//! Sparse affine functions over Z_p.

use super::{Prime, Zp};

/// A variable's number and its coefficient.
pub(crate) type Term = (u32, Zp);

/// A constant plus multiples of variables. The terms are in order of variable, and none is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Affine {
    pub constant: Zp,
    pub terms: Vec<Term>,
}

impl Affine {
    pub fn variable(variable: u32) -> Affine {
        Affine { constant: Zp::ZERO, terms: vec![(variable, Zp::ONE)] }
    }

    /// From terms in any order, which may repeat a variable.
    pub fn collect(constant: Zp, mut terms: Vec<Term>, f: Prime) -> Affine {
        terms.sort_by_key(|term| term.0);
        let total = |like: &[Term]| (like[0].0, like.iter().fold(Zp::ZERO, |sum, term| f.add(sum, term.1)));
        let terms = terms.chunk_by(|x, y| x.0 == y.0).map(total).filter(|term| !term.1.is_zero()).collect();
        Affine { constant, terms }
    }

    pub fn at(&self, values: &[Zp], f: Prime) -> Zp {
        self.terms.iter().fold(self.constant, |sum, &(variable, k)| f.add(sum, f.mul(k, values[variable as usize])))
    }

    /// `self + k * other`
    pub fn plus(&self, k: Zp, other: &Affine, f: Prime) -> Affine {
        let mut terms = Vec::new();
        merge(&self.terms, k, &other.terms, f, |term| terms.push(term));
        Affine { constant: f.add(self.constant, f.mul(k, other.constant)), terms }
    }

    /// What the variable of the term at `place` must be for the function to vanish.
    pub fn solved_for(mut self, place: usize, f: Prime) -> Affine {
        let (_, coefficient) = self.terms.remove(place);
        Affine::default().plus(f.neg(f.inv(coefficient).expect("no term is 0")), &self, f)
    }
}

/// Emits the non-zero terms of `first + k * second`, in order.
#[inline]
pub(crate) fn merge(first: &[Term], k: Zp, second: &[Term], f: Prime, mut emit: impl FnMut(Term)) {
    let mut emit = |term: Term| {
        if !term.1.is_zero() {
            emit(term);
        }
    };
    let mut next = 0;
    for &(variable, coefficient) in second {
        while next < first.len() && first[next].0 < variable {
            emit(first[next]);
            next += 1;
        }
        let mut sum = f.mul(k, coefficient);
        if next < first.len() && first[next].0 == variable {
            sum = f.add(sum, first[next].1);
            next += 1;
        }
        emit((variable, sum));
    }
    first[next..].iter().copied().for_each(emit);
}
