//! Narrowing a table's case at someone's word, and not at a question from the arithmetic.

use super::case::{Fact, Statement};
use super::{Doubt, Formulas};
use crate::algebra::polynomial::{Polynomial, Unknown};

impl Formulas {
    /// For a new piece of work in the same case: forgets any fault, what was missing, and the work done.
    pub fn start_afresh(&mut self) {
        (self.fault, self.ring, self.integers) = (None, self.ring.afresh(), self.integers.afresh());
        self.missing.clear();
    }

    /// The names of the variables, in the order in which facts number them.
    pub fn variables(&self) -> Vec<String> {
        self.names.iter().cloned().collect()
    }

    /// Adds the facts, unless there is a new equation among them, which would change what handles stand for.
    pub fn learn(&mut self, facts: &[Fact]) -> bool {
        for Fact(statement) in facts {
            if let Statement::Zero(f) = statement
                && self.attempt(|table| table.evaluate(f)).is_none_or(|z| !z.is_zero())
            {
                return false;
            }
        }
        self.attempt(|table| {
            for fact in facts.iter().filter(|fact| !fact.is_equation()) {
                table.narrowing.case.add(fact.clone());
                if let Statement::NonZero(f) | Statement::Square(f, false) = &fact.0 {
                    match table.evaluate(f)? {
                        z if z.is_zero() => table.empty = true,
                        z => table.learn_non_zero(z)?,
                    }
                }
            }
            table.learn_characters()
        })
        .is_some()
    }

    /// Narrows the case by the simplest of these facts that says a formula is not 0. False if there is none.
    pub fn split_on_simplest(&mut self, facts: &[Fact]) -> bool {
        let formulas = facts.iter().filter_map(|fact| if let Statement::NonZero(f) = &fact.0 { Some(f) } else { None });
        let (simplest, known) = (formulas.min_by_key(|f| f.size()), self.case().facts.len());
        let z = simplest.and_then(|f| self.attempt(|table| table.of_polynomial(f.clone())));
        z.and_then(|z| self.vanishes(z)).is_some() && self.case().facts.len() > known
    }

    /// At a small prime, splits into a case for each value of a free variable, which leaves this one empty. False if
    /// it cannot.
    pub fn split_on_values(&mut self) -> bool {
        let free = (0..self.names.len()).find(|&variable| self.solution().is_free(variable));
        free.is_some_and(|free| self.split_on(Unknown(free as u32), 200))
    }

    /// The same for a variable in an equation that could not be solved, if there is one. Its values solve it.
    pub fn split_on_unsolved(&mut self) -> bool {
        self.solution().relations.first().map(|relation| relation.0).is_some_and(|x| self.split_on(x, 23))
    }

    fn split_on(&mut self, x: Unknown, largest_prime: u32) -> bool {
        let prime = self.ring.prime.filter(|prime| prime.get() <= largest_prime && self.doubt == Doubt::Split);
        let Some(prime) = prime else { return false };
        for value in prime.elements() {
            let x = self.attempt(|table| table.of_polynomial(Polynomial::unknown(x)));
            let gap = self.add(x.unwrap_or_default(), value);
            self.vanishes(gap);
        }
        self.has_run_out_of_values()
    }

    /// Whether some variable is known to differ from every element of the field.
    pub(super) fn has_run_out_of_values(&self) -> bool {
        let Some(prime) = self.ring.prime.filter(|prime| prime.get() as usize <= self.atoms.len()) else {
            return false;
        };
        let units = self.atoms.iter().zip(&self.non_zero).filter(|(atom, known)| **known && atom.degree() == 1);
        let mut shifted: Vec<_> =
            units.map(|(atom, _)| atom.unknowns()).filter(|unknowns| unknowns.len() == 1).collect();
        shifted.sort_unstable();
        shifted.chunk_by(|x, y| x == y).any(|like| like.len() == prime.get() as usize)
    }

    /// A fact about this table's variables, as a guard.
    pub fn guard_text(&self, fact: &Fact) -> String {
        fact.guard(&self.variables(), self.ring.prime)
    }
}
