//! Sets of instances, each given by a list of facts.

use crate::algebra::factor::gcd;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::{Prime, Zp};

/// A statement about the prime and the variables. Its polynomial is over the integers, and is read modulo p.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fact(pub(super) Statement);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Statement {
    /// For a constant q, this says that p divides q.
    Zero(Polynomial),
    NonZero(Polynomial),
    /// Whether it is a square. 0 is one.
    Square(Polynomial, bool),
    Class(Class),
}

/// p is `residue` modulo `modulus`, and the two are coprime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Class {
    pub modulus: i128,
    pub residue: i128,
}

impl Class {
    pub const ODD: Class = Class { modulus: 2, residue: 1 };
    /// Classes are combined by search, so their moduli stay small.
    pub const LARGEST_MODULUS: i128 = 1 << 12;

    /// The classes modulo a multiple of both moduli that this one falls into. `None` if there are too many.
    pub fn refined(self, modulus: i128) -> Option<impl Iterator<Item = Class>> {
        let modulus = (self.modulus / gcd(self.modulus, modulus)).checked_mul(modulus)?;
        let residues = (self.residue..modulus).step_by(self.modulus as usize).filter(move |&r| gcd(r, modulus) == 1);
        (modulus <= Class::LARGEST_MODULUS).then(|| residues.map(move |residue| Class { modulus, residue }))
    }

    pub fn holds_of(self, n: i128) -> bool {
        n % self.modulus == self.residue
    }
}

impl Fact {
    pub fn prime_is(prime: Prime) -> Fact {
        Fact(Statement::Zero(Polynomial::constant(prime.get().into())))
    }

    pub fn prime_is_not(prime: Prime) -> Fact {
        Fact(Statement::NonZero(Polynomial::constant(prime.get().into())))
    }

    /// `p % modulus == residue`, if infinitely many primes can meet it.
    pub fn prime_class(modulus: i64, residue: i64) -> Option<Fact> {
        let class = Class { modulus: modulus.into(), residue: residue.into() };
        let is_proper = (0..modulus).contains(&residue) && class.modulus <= Class::LARGEST_MODULUS;
        (is_proper && gcd(class.modulus, class.residue) == 1).then_some(Fact(Statement::Class(class)))
    }

    /// Whether it says that something is 0, and so holds of few instances.
    pub fn is_equation(&self) -> bool {
        matches!(self.0, Statement::Zero(_))
    }

    pub fn has_variables(&self) -> bool {
        matches!(&self.0, Statement::Zero(f) | Statement::NonZero(f) | Statement::Square(f, _) if f.degree() > 0)
    }

    pub(super) fn holds(&self, values: &[Zp], prime: Prime) -> bool {
        match &self.0 {
            Statement::Zero(f) => f.at(values, prime).is_zero(),
            Statement::NonZero(f) => !f.at(values, prime).is_zero(),
            Statement::Square(f, is_square) => prime.is_square(f.at(values, prime)) == *is_square,
            Statement::Class(class) => class.holds_of(prime.get().into()),
        }
    }

    /// The prime, if this names it.
    pub fn prime(&self) -> Option<Prime> {
        let Statement::Zero(f) = &self.0 else { return None };
        Prime::new(f.as_constant()?.unsigned_abs().try_into().ok()?).ok()
    }
}

/// The instances of which all its facts hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    pub facts: Vec<Fact>,
}

impl Case {
    /// Every instance at this prime, or at all.
    pub fn at(prime: Option<Prime>) -> Case {
        Case { facts: prime.map(Fact::prime_is).into_iter().collect() }
    }

    pub fn prime(&self) -> Option<Prime> {
        self.facts.iter().find_map(Fact::prime)
    }

    /// Whether this prime meets the facts that hold no variable.
    pub fn admits(&self, prime: Prime) -> bool {
        self.facts.iter().all(|fact| fact.has_variables() || fact.holds(&[], prime))
    }

    pub fn contains(&self, values: &[Zp], prime: Prime) -> bool {
        self.facts.iter().all(|fact| fact.holds(values, prime))
    }

    pub fn equations(&self) -> usize {
        self.facts.iter().filter(|fact| fact.is_equation()).count()
    }

    pub fn add(&mut self, fact: Fact) {
        if !self.facts.contains(&fact) {
            self.facts.push(fact);
        }
    }
}

/// A case that is being narrowed. It and the cases `left_out` are disjoint, and together are what it began as.
#[derive(Clone, Debug, Default)]
pub(super) struct Narrowing {
    pub case: Case,
    pub left_out: Vec<Case>,
}

impl Narrowing {
    /// Exactly one of `kept` and the `others` must hold of each instance.
    pub fn split(&mut self, kept: Statement, others: impl IntoIterator<Item = Statement>) {
        for other in others {
            let mut case = self.case.clone();
            case.facts.push(Fact(other));
            self.left_out.push(case);
        }
        self.case.facts.push(Fact(kept));
    }

    pub fn assume_non_zero(&mut self, f: &Polynomial) {
        self.split(Statement::NonZero(f.clone()), [Statement::Zero(f.clone())]);
    }
}
