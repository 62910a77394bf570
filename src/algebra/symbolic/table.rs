//! The formulas of one case: fractions whose denominators are known not to be 0.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::case::{Case, Fact, Narrowing, Statement};
use super::legendre::Characters;
use super::relations::{Relation, Sample};
use super::scalar::Exponents;
use super::whole::IntegerSymbol;
use super::{Doubt, Solution, Undecided};
use crate::algebra::polynomial::{Computed, Polynomial, Ring, Unknown};
use crate::algebra::{Prime, Zp};
use crate::limits::Limits;

/// A factor that the table has met: a prime, or a polynomial that it could not split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Atom(pub usize);

/// A product of powers of atoms.
pub(super) type Product = BTreeMap<Atom, u32>;

/// In lowest terms, so equal fractions are the same.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fraction {
    pub above: Polynomial,
    pub below: Product,
}

/// What is known in one case, and the formulas that its handles stand for.
#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    pub(super) names: IndexSet<String>,
    /// Of each variable.
    values: Vec<Zp>,
    pub(super) narrowing: Narrowing,
    pub(super) doubt: Doubt,
    /// The assumptions that refused questions lacked.
    pub(super) missing: Vec<Fact>,
    pub(super) fault: Option<Undecided>,
    /// The facts contradict each other.
    pub(super) empty: bool,
    solution: Solution,
    pub(super) relations: Vec<Relation>,
    /// With relations: some instances of them, and the value there of each fraction that has been compared.
    pub(super) witnesses: Vec<(Prime, Vec<Zp>)>,
    pub(super) samples: Vec<Sample>,
    pub(super) ring: Ring,
    pub(super) integers: Ring,
    pub(super) atoms: Vec<Polynomial>,
    pub(super) non_zero: Vec<bool>,
    pub(super) fractions: IndexSet<Fraction>,
    factored: HashMap<Zp, (i128, Product)>,
    /// Formulas that are not 0, though a relation hides it. Which are met depends on the work done, so a table that
    /// splits keeps none: what it relies on must be among its facts.
    pub(super) units: Option<HashSet<Zp>>,
    pub(super) characters: Characters,
    pub(super) symbols: IndexSet<IntegerSymbol>,
    pub(super) exponents: IndexSet<Exponents>,
}

impl Default for Formulas {
    fn default() -> Formulas {
        Formulas::blank(&[], Case::default(), Doubt::Refuse, &Limits::default())
    }
}

impl Formulas {
    fn blank(variables: &[String], case: Case, doubt: Doubt, limits: &Limits) -> Formulas {
        Formulas {
            names: variables.iter().cloned().collect(),
            values: vec![Zp::ZERO; variables.len()],
            narrowing: Narrowing { case, left_out: Vec::new() },
            doubt,
            missing: Vec::new(),
            fault: None,
            empty: false,
            solution: Solution::default(),
            relations: Vec::new(),
            witnesses: Vec::new(),
            samples: Vec::new(),
            ring: Ring::new(None, limits),
            integers: Ring::new(None, limits),
            atoms: Vec::new(),
            non_zero: Vec::new(),
            fractions: IndexSet::new(),
            factored: HashMap::new(),
            units: None,
            characters: Characters::default(),
            symbols: IndexSet::new(),
            exponents: IndexSet::new(),
        }
    }

    /// The table of a case, whose facts number the `variables` in this order. A fault shows when it is entered.
    pub fn new(variables: &[String], case: Case, doubt: Doubt, limits: &Limits) -> Formulas {
        let mut table = Formulas::blank(variables, case, doubt, limits);
        table.attempt(|table| {
            match Solution::of(&mut table.narrowing, doubt, limits)? {
                Some(solution) => table.adopt(solution, limits)?,
                None => table.empty = true,
            }
            Ok(())
        });
        table
    }

    fn adopt(&mut self, solution: Solution, limits: &Limits) -> Computed<()> {
        self.ring = Ring::new(solution.prime, limits);
        for factor in &solution.non_zero {
            let atom = self.atom(factor);
            self.non_zero[atom.0] = true;
        }
        for (unknown, equation) in solution.relations.clone() {
            let leading = equation.coefficients(unknown).pop().unwrap_or_default();
            let inverse = self.factorise(&leading)?;
            inverse.1.keys().for_each(|atom| self.non_zero[atom.0] = true);
            self.relations.push(Relation { unknown, equation, inverse });
        }
        self.units = (self.doubt == Doubt::Refuse && !self.relations.is_empty()).then(HashSet::new);
        self.witnesses = solution.witnesses(self.values.len());
        for variable in 0..self.values.len() {
            self.values[variable] = self.of_polynomial(Polynomial::unknown(Unknown(variable as u32)))?;
        }
        for solved in solution.solved.iter().rev() {
            let (above, below) = (self.evaluate(&solved.above)?, self.evaluate(&solved.below)?);
            if below.is_zero() {
                self.empty = true;
                return Ok(());
            }
            self.learn_non_zero(below)?;
            let inverse = self.inverse_of_unit(below)?;
            self.values[solved.unknown.0 as usize] = self.mul(above, inverse);
        }
        for Fact(statement) in self.case().facts.clone().into_iter().filter(|_| !solution.relations.is_empty()) {
            if let Statement::NonZero(f) = statement {
                match self.evaluate(&f)? {
                    Zp::ZERO => self.empty = true,
                    z => self.learn_non_zero(z)?,
                }
            }
        }
        self.solution = solution;
        self.learn_characters()
    }

    pub(super) fn prime(&self) -> Prime {
        Prime::symbolic(self.ring.prime)
    }

    /// A copy in which the same handles hold, and no work has been counted.
    pub fn afresh(&self) -> Formulas {
        Formulas { ring: self.ring.afresh(), integers: self.integers.afresh(), ..self.clone() }
    }

    /// As narrowed so far.
    pub fn case(&self) -> &Case {
        &self.narrowing.case
    }

    /// Whether the case is known to have no instance. Nothing computed in it counts.
    pub fn is_empty(&self) -> bool {
        self.empty || self.has_run_out_of_values()
    }

    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The value of a variable in this case. A new name adds a variable, of which nothing is known.
    pub fn variable(&mut self, name: &str) -> Zp {
        if let Some(place) = self.names.get_index_of(name) {
            return self.values[place];
        }
        let unknown = Polynomial::unknown(Unknown(self.names.len() as u32));
        self.witnesses.iter_mut().for_each(|(_, values)| values.push(Zp::ONE));
        let value = self.attempt(|table| table.of_polynomial(unknown)).unwrap_or(Zp::ONE);
        self.names.insert(name.to_owned());
        self.values.push(value);
        value
    }

    pub fn known_variable(&self, name: &str) -> Option<Zp> {
        Some(self.values[self.names.get_index_of(name)?])
    }

    /// The assumptions that would have answered the questions refused since the last call.
    pub fn take_missing(&mut self) -> Vec<Fact> {
        std::mem::take(&mut self.missing)
    }

    /// `None` after a fault, which is kept.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Formulas) -> Computed<T>) -> Option<T> {
        if self.fault.is_some() {
            return None;
        }
        let result = work(self).map_err(|fault| *self.fault.get_or_insert(fault));
        result.ok().filter(|_| self.fault.is_none())
    }

    /// Narrows the case to `kept`, if the table may.
    pub(super) fn assume(&mut self, kept: Statement, others: impl IntoIterator<Item = Statement>) -> bool {
        match self.doubt {
            Doubt::Split => self.narrowing.split(kept, others),
            Doubt::Refuse => self.note_missing(Fact(kept)),
        }
        self.doubt == Doubt::Split
    }

    pub(super) fn note_missing(&mut self, fact: Fact) {
        if !self.missing.contains(&fact) {
            self.missing.push(fact);
        }
    }

    /// Runs `work` with nothing assumed and nothing noted.
    pub(super) fn unasked<T>(&mut self, work: impl FnOnce(&mut Formulas) -> T) -> T {
        let before = (std::mem::replace(&mut self.doubt, Doubt::Refuse), self.take_missing());
        let result = work(self);
        (self.doubt, self.missing) = before;
        result
    }

    pub(super) fn fraction(&self, z: Zp) -> Fraction {
        match z.handle() {
            Some(place) => self.fractions.get_index(place).cloned().unwrap_or_default(),
            None => Fraction { above: self.ring.constant(z.value().into()), below: Product::new() },
        }
    }

    pub(super) fn expand(&self, product: &Product) -> Computed<Polynomial> {
        product.iter().try_fold(Polynomial::constant(1), |all, (atom, &power)| {
            self.ring.mul(&all, &self.ring.pow(&self.atoms[atom.0], power)?)
        })
    }

    pub(super) fn atom(&mut self, factor: &Polynomial) -> Atom {
        Atom(self.atoms.iter().position(|atom| atom == factor).unwrap_or_else(|| {
            self.atoms.push(factor.clone());
            self.non_zero.push(false);
            self.atoms.len() - 1
        }))
    }

    fn factorise(&mut self, f: &Polynomial) -> Computed<(i128, Product)> {
        let factors = self.ring.factors(f, &self.atoms)?;
        Ok((factors.unit, factors.powers.iter().map(|(factor, power)| (self.atom(factor), *power)).collect()))
    }

    /// The unit and the atoms of the numerator of `z`, which is not the formula 0.
    pub(super) fn factors(&mut self, z: Zp) -> Computed<(i128, Product)> {
        if !self.factored.contains_key(&z) {
            let factors = self.factorise(&self.fraction(z).above)?;
            self.factored.insert(z, factors);
        }
        Ok(self.factored[&z].clone())
    }

    pub(super) fn of_polynomial(&mut self, above: Polynomial) -> Computed<Zp> {
        self.intern(Fraction { above, below: Product::new() })
    }

    /// A polynomial in the variables, at their values.
    pub(super) fn evaluate(&mut self, f: &Polynomial) -> Computed<Zp> {
        let mut sum = Zp::ZERO;
        for (monomial, k) in &f.0 {
            let k = self.of_polynomial(self.ring.constant(*k))?;
            let term = monomial.0.iter().fold(k, |product, x| self.mul(product, self.values[x.0 as usize]));
            sum = self.add(sum, term);
        }
        self.fault.map_or(Ok(sum), Err)
    }

    fn intern(&mut self, Fraction { mut above, mut below }: Fraction) -> Computed<Zp> {
        for Relation { unknown, equation, inverse: (unit, atoms) } in &self.relations {
            let rounds;
            (above, rounds) = self.ring.remainder(above, equation, *unknown)?;
            for _ in 0..rounds {
                above = self.ring.scale(&above, self.ring.quotient(1, *unit).unwrap_or(0))?;
                atoms.iter().for_each(|(&atom, power)| *below.entry(atom).or_default() += power);
            }
        }
        for (atom, power) in &mut below {
            while *power > 0
                && let Some(quotient) = self.ring.divide(&above, &self.atoms[atom.0])?
            {
                (above, *power) = (quotient, *power - 1);
            }
        }
        below.retain(|_, power| *power > 0);
        if below.values().any(|&power| power > 256) {
            return Err(Undecided::TooLarge);
        }
        let mut fraction = Fraction { above, below };
        if !self.relations.is_empty() && !self.fractions.contains(&fraction) {
            let is_unit = self.units.is_some() && self.is_product_of_units(&fraction.above);
            fraction = self.earlier_spelling(fraction)?;
            if let Some(place) = self.fractions.get_index_of(&fraction).filter(|_| is_unit) {
                self.units.get_or_insert_default().insert(Zp::from_handle(place));
            }
        }
        match fraction.above.as_constant().and_then(|n| i32::try_from(n).ok()) {
            Some(n @ 0..) if fraction.below.is_empty() => Ok(Zp::from_reduced(n as u32)),
            _ => Ok(Zp::from_handle(self.fractions.insert_full(fraction).0)),
        }
    }

    pub fn element(&mut self, n: i128) -> Zp {
        self.attempt(|table| table.of_polynomial(table.ring.constant(n))).unwrap_or(Zp::ONE)
    }

    pub fn add(&mut self, x: Zp, y: Zp) -> Zp {
        if x.is_zero() || y.is_zero() {
            return x.max(y);
        }
        let sum = |table: &mut Formulas| {
            let (x, y) = (table.fraction(x), table.fraction(y));
            let mut below = x.below.clone();
            for (&atom, &power) in &y.below {
                below.insert(atom, power.max(x.below.get(&atom).copied().unwrap_or(0)));
            }
            let widened = |part: &Fraction| {
                let lacking = below.iter().map(|(&atom, power)| (atom, power - part.below.get(&atom).unwrap_or(&0)));
                table.ring.mul(&part.above, &table.expand(&lacking.collect())?)
            };
            let above = table.ring.add(&widened(&x)?, &widened(&y)?)?;
            table.intern(Fraction { above, below })
        };
        self.attempt(sum).unwrap_or(Zp::ONE)
    }

    pub fn neg(&mut self, x: Zp) -> Zp {
        let Fraction { above, below } = self.fraction(x);
        self.attempt(|table| table.intern(Fraction { above: table.ring.neg(&above), below })).unwrap_or(Zp::ONE)
    }

    pub fn mul(&mut self, x: Zp, y: Zp) -> Zp {
        match x.min(y) {
            Zp::ZERO => return Zp::ZERO,
            Zp::ONE => return x.max(y),
            _ => {}
        }
        // A relation can reduce a product to something in which its factors no longer show.
        let is_unit = |z| self.is_hidden_unit(z) || self.is_product_of_units(&self.fraction(z).above);
        let is_unit = self.units.is_some() && is_unit(x) && is_unit(y);
        let (x, mut y) = (self.fraction(x), self.fraction(y));
        x.below.iter().for_each(|(&atom, power)| *y.below.entry(atom).or_default() += power);
        let product = |table: &mut Formulas| table.intern(Fraction { above: table.ring.mul(&x.above, &y.above)?, ..y });
        let product = self.attempt(product).unwrap_or(Zp::ONE);
        if is_unit && !product.is_zero() {
            self.units.get_or_insert_default().insert(product);
        }
        product
    }

    /// `None` if it is 0, or if that is open.
    pub fn inv(&mut self, z: Zp) -> Option<Zp> {
        if self.vanishes(z) != Some(false) && self.fault.is_none() {
            return None;
        }
        Some(self.attempt(|table| table.inverse_of_unit(z)).unwrap_or(Zp::ONE))
    }

    fn inverse_of_unit(&mut self, z: Zp) -> Computed<Zp> {
        let (unit, below) = self.factors(z)?;
        let above =
            self.ring.scale(&self.expand(&self.fraction(z).below)?, self.ring.quotient(1, unit).unwrap_or(0))?;
        self.intern(Fraction { above, below })
    }

    pub(super) fn learn_non_zero(&mut self, z: Zp) -> Computed<()> {
        self.factors(z)?.1.keys().for_each(|atom| self.non_zero[atom.0] = true);
        Ok(())
    }

    /// Whether it is 0. `None` if that is open and the table may not split, or after a fault.
    pub fn vanishes(&mut self, z: Zp) -> Option<bool> {
        if z <= Zp::ONE {
            return Some(z.is_zero());
        }
        if self.is_hidden_unit(z) {
            self.attempt(|table| table.learn_non_zero(z))?;
        }
        let mut known = true;
        for atom in self.attempt(|table| table.factors(z))?.1.into_keys() {
            if !self.non_zero[atom.0] {
                let factor = self.atoms[atom.0].clone();
                self.non_zero[atom.0] = self.divides_a_unit(&factor)
                    || self.assume(Statement::NonZero(factor.clone()), [Statement::Zero(factor)]);
                known &= self.non_zero[atom.0];
            }
        }
        known.then_some(false)
    }

    /// An atom may be a product after all.
    fn divides_a_unit(&self, factor: &Polynomial) -> bool {
        let mut units = self.atoms.iter().zip(&self.non_zero).filter(|unit| *unit.1).map(|unit| unit.0);
        factor.degree() > 0
            && units
                .any(|unit| unit.degree() > factor.degree() && matches!(self.ring.divide(unit, factor), Ok(Some(_))))
    }

    pub fn is_unit(&mut self, z: Zp) -> bool {
        self.unasked(|table| table.vanishes(z)) == Some(false)
    }

    /// Smaller for a formula that is simpler to split on.
    pub fn size(&self, z: Zp) -> (usize, usize) {
        self.fraction(z).above.size()
    }

    /// The fact that `z` is 0, or is not.
    pub fn fact_zero(&self, z: Zp, is_zero: bool) -> Fact {
        let above = self.fraction(z).above;
        Fact(if is_zero { Statement::Zero(above) } else { Statement::NonZero(above) })
    }

    /// The fact that `z` is a square, or is not.
    pub fn fact_square(&mut self, z: Zp, is_square: bool) -> Option<Fact> {
        let Fraction { above, below } = self.fraction(z);
        let product = self.attempt(|table| table.ring.mul(&above, &table.expand(&below)?))?;
        Some(Fact(Statement::Square(product, is_square)))
    }
}
