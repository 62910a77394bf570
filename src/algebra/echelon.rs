//! Gaussian elimination on sparse rows.

use std::collections::{BTreeMap, BinaryHeap};

use super::{Affine, Prime, Term, Zp};
use crate::limits::{Limit, LimitExceeded, Limits};

/// Equations `row = 0`, each solved for its last variable, its pivot. No two have the same pivot.
///
/// So number last the variables that are to be eliminated first. The limit on edges bounds the terms that are held.
#[derive(Clone, Debug)]
pub(crate) struct Echelon {
    prime: Prime,
    limits: Limits,
    /// By variable: a pivot's value, in earlier variables.
    values: Vec<Option<Affine>>,
    terms: usize,
    /// The row being reduced, spread out by variable, so that a step costs only the length of the pivot's row.
    spread: Vec<Option<Zp>>,
    /// The variables that `spread` holds.
    pending: BinaryHeap<u32>,
}

/// What is left of a row after elimination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inserted {
    /// A new equation, with its pivot and the coefficient that was divided out.
    Pivot(Term),
    /// A constant: 0 if the row follows from the earlier ones, and otherwise it contradicts them.
    Constant(Zp),
}

impl Echelon {
    pub fn new(prime: Prime, limits: &Limits) -> Echelon {
        Echelon { prime, limits: *limits, values: Vec::new(), terms: 0, spread: Vec::new(), pending: BinaryHeap::new() }
    }

    /// Adds the equation `row = 0`.
    pub fn insert(&mut self, row: &Affine) -> Result<Inserted, LimitExceeded> {
        self.insert_noting(row, |_| {})
    }

    /// As [`Self::insert`], noting each pivot whose equation `pivot − value` is subtracted, and how many times.
    pub fn insert_noting(&mut self, row: &Affine, note: impl FnMut(Term)) -> Result<Inserted, LimitExceeded> {
        let left = self.eliminate(row, false, note);
        let Some(&(pivot, coefficient)) = left.terms.last() else { return Ok(Inserted::Constant(left.constant)) };
        let place = left.terms.len() - 1;
        self.define(pivot, left.solved_for(place, self.prime))?;
        Ok(Inserted::Pivot((pivot, coefficient)))
    }

    /// Adds an equation that is solved already, for a variable that is no pivot yet.
    pub fn define(&mut self, pivot: u32, value: Affine) -> Result<(), LimitExceeded> {
        self.terms += value.terms.len();
        *slot(&mut self.values, pivot) = Some(value);
        self.limits.check(Limit::Edges, self.terms as u64)
    }

    /// The function on the solutions of the equations, in the variables that are not pivots.
    pub fn remainder(&mut self, row: &Affine) -> Affine {
        self.eliminate(row, true, |_| {})
    }

    /// Each pivot, in order, with its value. That may hold earlier pivots.
    pub fn equations(&self) -> impl DoubleEndedIterator<Item = (u32, &Affine)> {
        self.values.iter().enumerate().filter_map(|(pivot, value)| Some((pivot as u32, value.as_ref()?)))
    }

    /// The reduced form: each pivot as a function of earlier variables that are not pivots. It depends only on the
    /// solutions, and not on the rows that gave them.
    pub fn into_reduced(mut self) -> Result<BTreeMap<u32, Affine>, LimitExceeded> {
        for pivot in 0..self.values.len() {
            if let Some(value) = self.values[pivot].take() {
                self.terms -= value.terms.len();
                let reduced = self.remainder(&value);
                self.define(pivot as u32, reduced)?;
            }
        }
        Ok((0..).zip(self.values).filter_map(|(pivot, value)| Some((pivot, value?))).collect())
    }

    /// Substitutes for pivots from the last down: for all of them, or until the last variable is none.
    fn eliminate(&mut self, row: &Affine, all: bool, mut note: impl FnMut(Term)) -> Affine {
        let Echelon { prime: f, values, spread, pending, .. } = self;
        let mut left = Affine { constant: row.constant, terms: Vec::new() };
        for &(variable, k) in &row.terms {
            *slot(spread, variable) = Some(k);
            pending.push(variable);
        }
        while let Some(variable) = pending.pop() {
            let Some(k) = spread[variable as usize].take().filter(|k| !k.is_zero()) else { continue };
            let Some(Some(value)) = values.get(variable as usize).filter(|_| all || left.terms.is_empty()) else {
                left.terms.push((variable, k));
                continue;
            };
            note((variable, k));
            left.constant = f.add(left.constant, f.mul(k, value.constant));
            for &(earlier, coefficient) in &value.terms {
                let sum = spread[earlier as usize].get_or_insert_with(|| {
                    pending.push(earlier);
                    Zp::ZERO
                });
                *sum = f.add(*sum, f.mul(k, coefficient));
            }
        }
        left.terms.reverse();
        left
    }
}

fn slot<T>(table: &mut Vec<Option<T>>, variable: u32) -> &mut Option<T> {
    table.resize_with(table.len().max(variable as usize + 1), || None);
    &mut table[variable as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reduced_form_has_the_solutions_of_the_rows_in_any_order() {
        let (f, mut rng) = (Prime::new(3).unwrap(), fastrand::Rng::with_seed(1));
        let points: Vec<Vec<Zp>> = (0..243).map(|n| (0..5).map(|v| f.element(n / 3i64.pow(v))).collect()).collect();
        let mut contradictions = 0;
        for _ in 0..200 {
            let mut row =
                || Affine::collect(f.element(rng.i64(..)), (0..3).map(|_| (rng.u32(..5), Zp::ONE)).collect(), f);
            let mut rows: Vec<Affine> = (0..4).map(|_| row()).collect();
            let solve = |rows: &[Affine]| {
                let mut echelon = Echelon::new(f, &Limits::default());
                let fits = |row| !matches!(echelon.insert(row).unwrap(), Inserted::Constant(c) if !c.is_zero());
                rows.iter().all(fits).then(|| echelon.into_reduced().unwrap())
            };
            let solved = solve(&rows);
            contradictions += usize::from(solved.is_none());
            for at in &points {
                let holds = |solved: &BTreeMap<u32, Affine>| solved.iter().all(|(&v, x)| at[v as usize] == x.at(at, f));
                assert_eq!(solved.as_ref().is_some_and(holds), rows.iter().all(|row| row.at(at, f).is_zero()));
            }
            rng.shuffle(&mut rows);
            assert_eq!(solve(&rows), solved);
        }
        assert!((10..190).contains(&contradictions));
    }
}
