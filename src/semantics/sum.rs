//! A quadratic Gauss sum, carried out one variable at a time.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::meaning::{ClosedForm, Monomial, times};
use crate::algebra::{Affine, Echelon, Prime, Scalar, Term, Zp, merge};
use crate::limits::{Limit, LimitExceeded, Limits};

/// The terms of the exponent that hold one variable v: `square`·v²/2 + v·(`linear` + `cross`).
#[derive(Clone, Default)]
struct Row {
    square: Zp,
    linear: Zp,
    /// In order of variable. Zeros and variables that have gone are cleared out lazily.
    cross: Vec<Term>,
    /// The number of cross terms that count.
    degree: usize,
}

/// A scalar times ω to a quadratic polynomial, summed over all but the first `open` variables.
pub(super) struct GaussSum {
    prime: Prime,
    open: u32,
    scalar: Scalar,
    rows: Vec<Row>,
    gone: Vec<bool>,
    /// The sum of the degrees.
    entries: usize,
    /// Open variables that the sum forces to be a function of earlier ones.
    fixed: BTreeMap<u32, Affine>,
    /// Summed variables by degree. An entry is stale if the degree has changed since.
    queue: BinaryHeap<Reverse<(usize, u32)>>,
    scratch: Vec<Term>,
}

impl GaussSum {
    pub fn new(prime: Prime, open: usize) -> GaussSum {
        GaussSum {
            prime,
            open: open as u32,
            scalar: Scalar::ONE,
            rows: vec![Row::default(); open],
            gone: vec![false; open],
            entries: 0,
            fixed: BTreeMap::new(),
            queue: BinaryHeap::new(),
            scratch: Vec::new(),
        }
    }

    pub fn summed_variable(&mut self) -> u32 {
        self.rows.push(Row::default());
        self.gone.push(false);
        self.rows.len() as u32 - 1
    }

    pub fn multiply(&mut self, factor: Scalar) {
        self.scalar = times(self.scalar, factor, self.prime);
    }

    /// Multiplies by ω^((a·v + b·v²)/2).
    pub fn add_phase(&mut self, v: u32, a: Zp, b: Zp) {
        let (f, row) = (self.prime, &mut self.rows[v as usize]);
        (row.linear, row.square) = (f.add(row.linear, f.half(a)), f.add(row.square, b));
    }

    /// Multiplies by ω^(w·u·v).
    pub fn add_product(&mut self, u: u32, v: u32, w: Zp) {
        if u == v {
            self.add_phase(v, Zp::ZERO, self.prime.add(w, w));
        } else {
            self.rows[u as usize].cross.push((v, w));
            self.rows[v as usize].cross.push((u, w));
        }
    }

    /// Makes an open variable, which no term holds, equal to an earlier one.
    pub fn identify(&mut self, later: u32, earlier: u32) {
        self.fixed.insert(later, Affine::variable(earlier));
    }

    /// Sums the variable with the fewest cross terms first, which keeps the polynomial sparse. The table behind a
    /// symbolic prime must be one that splits.
    pub fn close(mut self, limits: &Limits) -> Result<ClosedForm, LimitExceeded> {
        for row in &mut self.rows {
            row.cross = Affine::collect(Zp::ZERO, std::mem::take(&mut row.cross), self.prime).terms;
            row.degree = row.cross.len();
            self.entries += row.degree;
        }
        self.queue = (0..).zip(&self.rows).skip(self.open as usize).map(|(v, row)| Reverse((row.degree, v))).collect();
        if self.prime.is_symbolic() {
            self.sum_symbols(limits)?;
        }
        while let Some(Reverse((degree, v))) = self.queue.pop().filter(|_| !self.scalar.is_zero()) {
            let actual = self.rows[v as usize].degree;
            if self.gone[v as usize] || degree > actual {
                continue;
            }
            if degree < actual {
                self.queue.push(Reverse((actual, v)));
            } else {
                self.sum_over(v, limits)?;
            }
        }
        self.finish(limits)
    }

    /// With formulas for labels, each division may split the case, so those that cannot are made first.
    fn sum_symbols(&mut self, limits: &Limits) -> Result<(), LimitExceeded> {
        let mut doubtful = BTreeSet::new();
        while !self.scalar.is_zero() && !self.prime.has_given_up() {
            if let Some(Reverse((_, v))) = self.queue.pop() {
                match (!self.gone[v as usize]).then(|| self.doubt(v)) {
                    Some(None) => self.sum_over(v, limits)?,
                    Some(Some(_)) => drop(doubtful.insert(v)),
                    None => {}
                }
                continue;
            }
            doubtful.retain(|&v| !self.gone[v as usize]);
            let Some((_, v)) = doubtful.iter().map(|&v| (self.doubt(v), v)).min() else { break };
            self.sum_over(v, limits)?;
        }
        self.queue.clear();
        Ok(())
    }

    /// The size of the formula that summing over v would have to ask about.
    fn doubt(&self, v: u32) -> Option<(usize, usize)> {
        let row = &self.rows[v as usize];
        let terms: Vec<_> =
            row.cross.iter().copied().filter(|&(u, w)| !w.is_zero() && !self.gone[u as usize]).collect();
        let asked = match self.pivot(&terms) {
            _ if !row.square.is_zero() => row.square,
            Some(place) => terms[place].1,
            None => row.linear,
        };
        self.doubt_of(asked)
    }

    #[inline]
    fn doubt_of(&self, z: Zp) -> Option<(usize, usize)> {
        let f = self.prime;
        (!z.is_zero() && !f.is_unit(z)).then(|| f.formulas(|table| table.size(z)))
    }

    /// The place of the variable to solve a constraint for: a summed one if there is one, or else the last.
    #[inline]
    fn pivot(&self, terms: &[Term]) -> Option<usize> {
        let summed = (0..terms.len()).filter(|&place| terms[place].0 >= self.open);
        let cost = |&place: &usize| (self.doubt_of(terms[place].1), self.rows[terms[place].0 as usize].degree);
        summed.min_by_key(cost).or(terms.len().checked_sub(1))
    }

    fn sum_over(&mut self, v: u32, limits: &Limits) -> Result<(), LimitExceeded> {
        let f = self.prime;
        let (square, factor) = self.take(v);
        self.multiply(Scalar::gauss(square, f));
        if let Some(inverse) = f.inv(square) {
            // Complete the square.
            return self.add_half_product(f.neg(inverse), &factor, &factor, limits);
        }
        // The sum is p where the factor of v vanishes, and 0 elsewhere.
        let Some(place) = self.pivot(&factor.terms) else {
            if f.vanishes(factor.constant) == Some(false) {
                self.scalar = Scalar::ZERO;
            }
            return Ok(());
        };
        let u = factor.terms[place].0;
        let value = factor.solved_for(place, f);
        let (square, factor) = self.take(u);
        let cofactor = factor.plus(f.half(square), &value, f);
        self.add_half_product(Zp::ONE, &value, &cofactor, limits)?;
        self.add_half_product(Zp::ONE, &cofactor, &value, limits)?;
        if u < self.open {
            self.fixed.insert(u, value);
        }
        Ok(())
    }

    /// Removes the terms that hold v, and gives the coefficient of v²/2 and the factor of v.
    fn take(&mut self, v: u32) -> (Zp, Affine) {
        let Row { square, linear, mut cross, degree } = std::mem::take(&mut self.rows[v as usize]);
        self.gone[v as usize] = true;
        self.entries -= degree;
        cross.retain(|&(u, w)| !w.is_zero() && !self.gone[u as usize]);
        for &(u, _) in &cross {
            self.set_degree(u, self.rows[u as usize].degree.saturating_sub(1));
        }
        (square, Affine { constant: linear, terms: cross })
    }

    fn set_degree(&mut self, v: u32, degree: usize) {
        let old = std::mem::replace(&mut self.rows[v as usize].degree, degree);
        self.entries = self.entries + degree - old;
        if degree < old && v >= self.open {
            self.queue.push(Reverse((degree, v)));
        }
    }

    /// Adds k·x·y/2 to the exponent. Unless x is y, the rows agree again only after y·x is added too.
    fn add_half_product(&mut self, k: Zp, x: &Affine, y: &Affine, limits: &Limits) -> Result<(), LimitExceeded> {
        let f = self.prime;
        self.multiply(Scalar::omega(f.half(f.mul(k, f.mul(x.constant, y.constant)))));
        for &(v, coefficient) in &x.terms {
            let k = f.mul(k, coefficient);
            let row = &mut self.rows[v as usize];
            row.linear = f.add(row.linear, f.mul(k, y.constant));
            if let Ok(place) = y.terms.binary_search_by_key(&v, |term| term.0) {
                row.square = f.add(row.square, f.mul(k, y.terms[place].1));
            }
            let degree = if 16 * y.terms.len() < row.cross.len() {
                row.add_few(v, k, &y.terms, f)
            } else {
                self.scratch.clear();
                merge(&row.cross, k, &y.terms, f, |term| {
                    if term.0 != v && !self.gone[term.0 as usize] {
                        self.scratch.push(term);
                    }
                });
                row.cross.clone_from(&self.scratch);
                row.cross.len()
            };
            self.set_degree(v, degree);
            // A term has two entries, and takes well under half the memory of an edge.
            limits.check(Limit::Edges, self.entries as u64 / 5)?;
        }
        Ok(())
    }

    fn finish(self, limits: &Limits) -> Result<ClosedForm, LimitExceeded> {
        let f = self.prime;
        let mut form = ClosedForm { scalar: self.scalar, fixed: BTreeMap::new(), phase: Vec::new() };
        if self.scalar.is_zero() || f.has_given_up() {
            return Ok(form);
        }
        let mut fixed = Echelon::new(f, limits);
        self.fixed.into_iter().try_for_each(|(v, value)| fixed.define(v, value))?;
        form.fixed = fixed.into_reduced()?;
        for (v, row) in (0..self.open).zip(&self.rows) {
            let own = [(Monomial(v, None), row.linear), (Monomial(v, Some(v)), f.half(row.square))];
            let later = row.cross.iter().filter(|&&(u, _)| u > v && !self.gone[u as usize]);
            let terms = own.into_iter().chain(later.map(|&(u, w)| (Monomial(v, Some(u)), w)));
            form.phase.extend(terms.filter(|term| !term.1.is_zero()));
        }
        Ok(form)
    }
}

impl Row {
    /// Adds k times some terms without a pass over the whole row, and gives the new degree.
    fn add_few(&mut self, own: u32, k: Zp, terms: &[Term], f: Prime) -> usize {
        let mut degree = self.degree;
        for &(u, w) in terms.iter().filter(|term| term.0 != own) {
            let place = self.cross.binary_search_by_key(&u, |term| term.0).unwrap_or_else(|place| {
                self.cross.insert(place, (u, Zp::ZERO));
                place
            });
            let old = self.cross[place].1;
            self.cross[place].1 = f.add(old, f.mul(k, w));
            degree = degree + usize::from(old.is_zero()) - usize::from(self.cross[place].1.is_zero());
        }
        degree
    }
}
