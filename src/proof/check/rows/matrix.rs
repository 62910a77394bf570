//! A symmetric matrix over Z_p with zeros on its diagonal, to which outer products are added many at a time.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use multiversion::multiversion;

use super::word::{Modulus, Word, add_product};
use crate::algebra::{Prime, Zp};

/// The most outer products that wait to be added.
const WAITING: usize = 32;

pub(super) trait Matrix: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn copy(&self) -> Box<dyn Matrix>;
    fn bytes_for_an_entry(&self) -> usize;
    /// Adds a row and a column of zeros.
    fn grow(&mut self);
    /// This and `add` are for i ≠ j.
    fn get(&self, i: usize, j: usize) -> Zp;
    fn add(&mut self, i: usize, j: usize, weight: Zp);
    fn row(&self, i: usize) -> Vec<Zp>;
    fn clear_row(&mut self, i: usize);
    /// Adds x\[i\]·y\[j\] to each entry, for each x and y. The total must be symmetric.
    fn add_outer_products(&mut self, products: &[[Vec<Zp>; 2]]);
    /// Adds the products that wait.
    fn settle(&mut self);
    fn is_settled(&self) -> bool;
    /// The number of entries below the diagonal that were not 0 when it was last settled.
    fn nonzero(&self) -> usize;
    /// How often, since the last call, settling has changed an entry that was not 0.
    fn take_merges(&mut self) -> u64;
}

/// A matrix with no rows, in the narrowest word that holds the sum of the products that wait.
pub(super) fn empty(prime: Prime) -> Box<dyn Matrix> {
    match u64::from(prime.get()) * WAITING as u64 {
        ..0x100 => Box::new(Triangle::<u8, 64>::new(prime)),
        0x100..0x10000 => Box::new(Triangle::<u16, 64>::new(prime)),
        _ => Box::new(Triangle::<u32, 32>::new(prime)),
    }
}

/// The entries below the diagonal, in strips of `LANES` columns.
#[derive(Clone, Debug)]
struct Triangle<W: Word, const LANES: usize> {
    modulus: Modulus<W>,
    strips: Vec<Strip<W, LANES>>,
    /// For each row, its entry in the x of each product that waits.
    factors: Vec<[W::Wide; WAITING]>,
    waiting: usize,
    nonzero: usize,
    merges: u64,
}

#[derive(Clone, Debug)]
struct Strip<W: Word, const LANES: usize> {
    /// From the row of the strip's first column down.
    cells: Vec<[W; LANES]>,
    /// These columns of the y of each product that waits, times the radix.
    terms: [[W::Wide; LANES]; WAITING],
}

impl<W: Word, const LANES: usize> Triangle<W, LANES> {
    fn new(prime: Prime) -> Self {
        Triangle { modulus: Modulus::new(prime), strips: vec![], factors: vec![], waiting: 0, nonzero: 0, merges: 0 }
    }

    /// The strip, the row within it and the lane of an entry.
    fn locate(i: usize, j: usize) -> (usize, usize, usize) {
        let (row, column) = (i.max(j), i.min(j));
        (column / LANES, row - column / LANES * LANES, column % LANES)
    }

    fn push(&mut self, x: impl Iterator<Item = u32>, y: &[Zp], multiple: Zp) {
        if self.waiting == WAITING {
            self.settle();
        }
        let (prime, k) = (self.modulus.prime, self.waiting);
        let mut scaled = vec![Zp::ZERO; self.strips.len() * LANES];
        add_product(prime, &mut scaled, prime.mul(multiple, self.modulus.radix), y, None);
        self.factors.iter_mut().zip(x).for_each(|(factors, x)| factors[k] = W::widen(x));
        for (strip, part) in self.strips.iter_mut().zip(scaled.chunks(LANES)) {
            strip.terms[k].iter_mut().zip(part).for_each(|(term, y)| *term = W::widen(y.value()));
        }
        self.waiting += 1;
    }
}

impl<W: Word, const LANES: usize> Matrix for Triangle<W, LANES> {
    fn copy(&self) -> Box<dyn Matrix> {
        Box::new(self.clone())
    }

    fn bytes_for_an_entry(&self) -> usize {
        size_of::<W>()
    }

    fn grow(&mut self) {
        if self.factors.len().is_multiple_of(LANES) {
            self.strips.push(Strip { cells: Vec::new(), terms: [[W::widen(0); LANES]; WAITING] });
        }
        self.strips.iter_mut().for_each(|strip| strip.cells.push([W::ZERO; LANES]));
        self.factors.push([W::widen(0); WAITING]);
    }

    fn get(&self, i: usize, j: usize) -> Zp {
        let (strip, row, lane) = Self::locate(i, j);
        let products = self.factors[i.max(j)][..self.waiting].iter().zip(&self.strips[strip].terms);
        let sum = products.fold(W::widen(0), |sum, (&x, y)| W::add_product(sum, x, y[lane]));
        self.strips[strip].cells[row][lane].add(W::reduce(sum, self.modulus), self.modulus).element()
    }

    fn add(&mut self, i: usize, j: usize, weight: Zp) {
        let (strip, row, lane) = Self::locate(i, j);
        let cell = &mut self.strips[strip].cells[row][lane];
        let old = std::mem::replace(cell, cell.add(W::narrow(weight.value()), self.modulus));
        self.nonzero = self.nonzero + usize::from(*cell != W::ZERO) - usize::from(old != W::ZERO);
    }

    fn row(&self, i: usize) -> Vec<Zp> {
        read_row(self, i)
    }

    fn clear_row(&mut self, i: usize) {
        let (own, row, lane) = Self::locate(i, i);
        for (number, strip) in self.strips[..=own].iter_mut().enumerate() {
            let cells = std::mem::replace(&mut strip.cells[i - number * LANES], [W::ZERO; LANES]);
            self.nonzero -= count(cells.map(|cell| cell != W::ZERO));
        }
        let Strip { cells, terms } = &mut self.strips[own];
        let column = cells[row..].iter_mut().map(|cells| std::mem::replace(&mut cells[lane], W::ZERO));
        self.nonzero -= column.filter(|&cell| cell != W::ZERO).count();
        terms.iter_mut().for_each(|terms| terms[lane] = W::widen(0));
        self.factors[i] = [W::widen(0); WAITING];
    }

    fn add_outer_products(&mut self, products: &[[Vec<Zp>; 2]]) {
        let prime = self.modulus.prime;
        // Where no word holds the sums, x goes in two halves.
        let halves = u64::from(prime.get()) * WAITING as u64 > u32::MAX.into();
        // What waits must be symmetric too, for a row to be read from it.
        let room = products.len() << u8::from(halves);
        if self.waiting + room > WAITING {
            self.settle();
        }
        for [x, y] in products {
            let x = x.iter().map(|x| x.value());
            if halves {
                self.push(x.clone().map(|x| x & 0xffff), y, Zp::ONE);
                self.push(x.map(|x| x >> 16), y, prime.element(1 << 16));
            } else {
                self.push(x, y, Zp::ONE);
            }
        }
        if room > WAITING {
            self.settle();
        }
    }

    fn settle(&mut self) {
        if self.waiting > 0 {
            add_waiting(self);
        }
    }

    fn is_settled(&self) -> bool {
        self.waiting == 0
    }

    fn nonzero(&self) -> usize {
        self.nonzero
    }

    fn take_merges(&mut self) -> u64 {
        std::mem::take(&mut self.merges)
    }
}

#[inline(always)]
fn count<const LANES: usize>(flags: [bool; LANES]) -> usize {
    flags.iter().fold(0u8, |sum, &flag| sum.wrapping_add(flag.into())).into()
}

/// What waits to be added to one row of a strip.
#[inline(always)]
fn gains<W: Word, const LANES: usize>(factors: &[W::Wide], strip: &Strip<W, LANES>, modulus: Modulus<W>) -> [W; LANES] {
    let mut sums = [W::widen(0); LANES];
    for (&factor, terms) in factors.iter().zip(&strip.terms) {
        for lane in 0..LANES {
            sums[lane] = W::add_product(sums[lane], factor, terms[lane]);
        }
    }
    let mut gains = [W::ZERO; LANES];
    for lane in 0..LANES {
        gains[lane] = W::reduce(sums[lane], modulus);
    }
    gains
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn read_row<W: Word, const LANES: usize>(matrix: &Triangle<W, LANES>, i: usize) -> Vec<Zp> {
    let (own, place, lane) = Triangle::<W, LANES>::locate(i, i);
    let mut stored = vec![W::ZERO; matrix.strips.len() * LANES];
    for (number, strip) in matrix.strips[..=own].iter().enumerate() {
        stored[number * LANES..][..LANES].copy_from_slice(&strip.cells[i - number * LANES]);
    }
    stored[i..].iter_mut().zip(&matrix.strips[own].cells[place..]).for_each(|(entry, cells)| *entry = cells[lane]);
    let mut row = vec![Zp::ZERO; stored.len()];
    for ((row, stored), strip) in row.chunks_exact_mut(LANES).zip(stored.chunks_exact(LANES)).zip(&matrix.strips) {
        let gains = gains(&matrix.factors[i][..matrix.waiting], strip, matrix.modulus);
        for lane in 0..LANES {
            row[lane] = stored[lane].add(gains[lane], matrix.modulus).element();
        }
    }
    row[i] = Zp::ZERO;
    row.truncate(matrix.factors.len());
    row
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_waiting<W: Word, const LANES: usize>(matrix: &mut Triangle<W, LANES>) {
    let (waiting, modulus) = (std::mem::take(&mut matrix.waiting), matrix.modulus);
    let is_zero = |entries: &[W::Wide]| entries.iter().all(|&entry| entry == W::widen(0));
    let rows: Vec<usize> = (0..matrix.factors.len()).filter(|&i| !is_zero(&matrix.factors[i][..waiting])).collect();
    for (number, strip) in matrix.strips.iter_mut().enumerate() {
        if is_zero(strip.terms[..waiting].as_flattened()) {
            continue;
        }
        let first = number * LANES;
        for &i in &rows[rows.partition_point(|&i| i < first)..] {
            let mut gains = gains(&matrix.factors[i][..waiting], strip, modulus);
            if i - first < LANES {
                gains[i - first..].fill(W::ZERO);
            }
            let cells = &mut strip.cells[i - first];
            let (mut before, mut after, mut merged) = (0u8, 0u8, 0u8);
            for lane in 0..LANES {
                let (old, new) = (cells[lane], cells[lane].add(gains[lane], modulus));
                before = before.wrapping_add((old != W::ZERO).into());
                after = after.wrapping_add((new != W::ZERO).into());
                merged = merged.wrapping_add(((old != W::ZERO) & (old != new)).into());
                cells[lane] = new;
            }
            matrix.nonzero = matrix.nonzero + usize::from(after) - usize::from(before);
            matrix.merges += u64::from(merged);
        }
    }
}
