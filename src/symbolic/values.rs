//! Evaluating formulas, whose variables are known by name.

use crate::algebra::{Prime, Scalar, Whole, Zp};
use crate::rule::{Expression, FamilyId, Guard, Integer, Label, ScalarExpr, Turn, Undefined, Valuation, VarId};

/// A prime, and values for some names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Values<'a> {
    pub prime: Prime,
    names: &'a [String],
    values: &'a [Zp],
}

/// The values of one formula's variables.
struct Lookup(Prime, Vec<Option<Zp>>);

impl Valuation for Lookup {
    fn prime(&self) -> Prime {
        self.0
    }

    fn value(&self, var: VarId, _: usize) -> Option<Zp> {
        self.1[var.0]
    }

    fn count(&self, _: FamilyId) -> Option<usize> {
        None
    }
}

impl<'a> Values<'a> {
    pub fn new(prime: Prime, names: &'a [String], values: &'a [Zp]) -> Values<'a> {
        Values { prime, names, values }
    }

    /// At a symbolic prime each name has its value in the table. At any other, none has one.
    pub fn at(prime: Prime) -> Values<'a> {
        Values::new(prime, &[], &[])
    }

    fn of<T>(self, formula: &Expression<T>) -> Lookup {
        let value = |name: &String| match self.names.iter().position(|known| known == name) {
            Some(place) => Some(self.values[place]),
            None => self.prime.is_symbolic().then(|| self.prime.formulas(|table| table.variable(name))),
        };
        Lookup(self.prime, formula.variables.iter().map(value).collect())
    }

    pub fn label(self, formula: &Expression<Label>) -> Result<Zp, Undefined> {
        self.part(formula, &formula.value)
    }

    /// A label within a formula.
    pub(super) fn part<T>(self, formula: &Expression<T>, label: &Label) -> Result<Zp, Undefined> {
        label.eval(&self.of(formula), Turn::default())
    }

    pub fn scalar(self, formula: &Expression<ScalarExpr>) -> Result<Scalar, Undefined> {
        formula.value.eval(&self.of(formula), Turn::default())
    }

    pub(super) fn integer(self, formula: &Expression<Integer>) -> Result<Whole, Undefined> {
        if self.prime.is_symbolic() {
            return formula.value.whole(&self.of(formula), Turn::default());
        }
        formula.value.eval(&self.of(formula), Turn::default()).map(Whole::number)
    }

    /// A guard that is undefined does not hold. `None` if it is open.
    pub fn holds(self, guard: &Expression<Guard>) -> Option<bool> {
        crate::rule::all_hold([&guard.value], &self.of(guard))
    }
}
