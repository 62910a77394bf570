//! A triangle of words that saves up outer products, and adds many in one pass.
//!
//! A pass reads the triangle from memory and reduces it modulo p once, however many products it adds.

use std::cell::RefCell;

use multiversion::multiversion;

use super::backlog::Backlog;
use super::cells::Cells;
use super::triangle::{Triangle, for_each_nonzero, support};
use super::words::{Modulus, Word, Words};
use crate::algebra::{Prime, Zp};

/// A weight is what the triangle holds plus what the backlog owes it. Reading may settle the debt.
#[derive(Clone, Debug)]
pub(super) struct Delayed<W: Word, const DEPTH: usize>(RefCell<Parts<W, DEPTH>>);

#[derive(Clone, Debug)]
struct Parts<W: Word, const DEPTH: usize> {
    triangle: Triangle<W>,
    backlog: Backlog<W, DEPTH>,
    /// The cells read one by one since the backlog was last empty.
    reads: usize,
}

impl<W: Word, const DEPTH: usize> Delayed<W, DEPTH> {
    pub fn new(prime: Prime) -> Self {
        debug_assert!(W::fits(DEPTH, prime));
        let parts = Parts { triangle: Triangle::new(prime), backlog: Backlog::new(Modulus::new(prime)), reads: 0 };
        Delayed(RefCell::new(parts))
    }
}

impl<W: Word, const DEPTH: usize> Parts<W, DEPTH> {
    fn settle(&mut self) {
        self.backlog.pay(&mut self.triangle);
        self.reads = 0;
    }

    /// Settles once single cells have cost about as much as that does.
    fn owed(&mut self, row: usize, column: usize) -> Zp {
        if self.backlog.is_empty() {
            return Zp::ZERO;
        }
        self.reads += 1;
        if self.reads > self.triangle.chunks.len() {
            self.settle();
        }
        self.backlog.owed(row, column)
    }
}

impl<W: Word, const DEPTH: usize> Cells for Delayed<W, DEPTH> {
    fn add_row(&mut self) {
        let parts = self.0.get_mut();
        parts.triangle.add_row();
        parts.backlog.widen(parts.triangle.width());
    }

    fn get(&self, row: usize, column: usize) -> u32 {
        let mut parts = self.0.borrow_mut();
        let owed = parts.owed(row, column);
        parts.triangle.prime.add(Zp::from_reduced(parts.triangle.get(row, column)), owed).value()
    }

    fn set(&mut self, row: usize, column: usize, weight: u32) {
        let parts = self.0.get_mut();
        let owed = parts.owed(row, column);
        parts.triangle.set(row, column, parts.triangle.prime.sub(Zp::from_reduced(weight), owed).value());
    }

    fn read_row(&self, row: usize, weights: &mut [u32]) {
        let parts = self.0.borrow();
        parts.triangle.read_row(row, weights);
        parts.backlog.add_to_row(row, weights);
    }

    fn take_row(&mut self, row: usize, weights: &mut [u32]) {
        let parts = self.0.get_mut();
        parts.triangle.take_row(row, weights);
        parts.backlog.take_row(row, weights);
    }

    fn add_outer_product(&mut self, f: &[u32], g: &[u32]) {
        /// A row costs about this many times as much on its own as in a pass.
        const GAIN: usize = 8;
        let parts = self.0.get_mut();
        if parts.triangle.add_if_narrow(f, g) {
            return;
        }
        if support(f) * GAIN < parts.triangle.width() {
            return add_by_rows::<W>(&mut parts.triangle, f, g, parts.backlog.modulus);
        }
        parts.backlog.push(f, g);
        if parts.backlog.is_full() {
            parts.settle();
        }
    }

    fn count_nonzero(&self) -> usize {
        let mut parts = self.0.borrow_mut();
        parts.settle();
        parts.triangle.count_nonzero()
    }

    fn bytes_at(&self, width: usize) -> u64 {
        Triangle::<W>::bytes_at(width)
    }

    fn boxed_clone(&self) -> Box<dyn Cells> {
        Box::new(self.clone())
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn add_by_rows<W: Word>(triangle: &mut Triangle<W>, f: &[u32], g: &[u32], modulus: Modulus) {
    let parts = g.as_chunks().0.iter().enumerate().filter(|(_, part)| part.iter().fold(0, |any, x| any | x) != 0);
    let terms: Vec<_> = parts.map(|(at, part)| (at, [Words::pack(part)])).collect();
    for_each_nonzero(f, |row, factor| {
        let row = triangle.row_mut(row);
        for (at, term) in &terms {
            let Some(sum) = row.get_mut(*at) else { break };
            sum.add_products(&[W::narrow(factor)], term, modulus);
        }
    });
}
