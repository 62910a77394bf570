//! Weights modulo 3, two bits each.

use multiversion::multiversion;

use super::cells::Cells;
use super::chunk::Chunk;
use super::triangle::{Triangle, for_each_nonzero};
use crate::algebra::Prime;

/// One plane of bits for the lanes that hold 1, and one for those that hold 2.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Trits {
    ones: [u32; 8],
    twos: [u32; 8],
}

const BITS: usize = u32::BITS as usize;

impl Chunk for Trits {
    const LANES: usize = 8 * BITS;
    const ZERO: Trits = Trits { ones: [0; 8], twos: [0; 8] };

    #[inline(always)]
    fn get(&self, lane: usize) -> u32 {
        let (word, bit) = (lane / BITS, lane % BITS);
        (self.ones[word] >> bit & 1) + 2 * (self.twos[word] >> bit & 1)
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, weight: u32) {
        let (word, bit) = (lane / BITS, lane % BITS);
        self.ones[word] = self.ones[word] & !(1 << bit) | (weight & 1) << bit;
        self.twos[word] = self.twos[word] & !(1 << bit) | (weight >> 1) << bit;
    }

    #[inline(always)]
    fn unpack(&self, weights: &mut [u32]) {
        for ((part, ones), twos) in weights.chunks_mut(BITS).zip(self.ones).zip(self.twos) {
            for (bit, weight) in part.iter_mut().enumerate() {
                *weight = (ones.wrapping_shr(bit as u32) & 1) + 2 * (twos.wrapping_shr(bit as u32) & 1);
            }
        }
    }

    #[inline(always)]
    fn count_nonzero(&self, lanes: usize) -> usize {
        let mask = |word: usize| ((1u64 << lanes.saturating_sub(word * BITS).min(BITS)) - 1) as u32;
        (0..8).map(|word| ((self.ones[word] | self.twos[word]) & mask(word)).count_ones() as usize).sum()
    }
}

impl Trits {
    #[inline(always)]
    fn pack(weights: &[u32]) -> Trits {
        let mut chunk = Trits::ZERO;
        for (word, weights) in weights.as_chunks::<BITS>().0.iter().enumerate() {
            for (bit, weight) in weights.iter().enumerate() {
                chunk.ones[word] |= (weight & 1) << bit;
                chunk.twos[word] |= (weight >> 1) << bit;
            }
        }
        chunk
    }

    #[inline(always)]
    fn add(&mut self, y: Trits) {
        let x = *self;
        for k in 0..8 {
            let unequal = (x.ones[k] | y.twos[k]) ^ (x.twos[k] | y.ones[k]);
            self.ones[k] = (x.twos[k] | y.twos[k]) ^ unequal;
            self.twos[k] = (x.ones[k] | y.ones[k]) ^ unequal;
        }
    }
}

/// A triangle so small in memory that each update can go through it at once.
#[derive(Clone, Debug)]
pub(super) struct Ternary {
    triangle: Triangle<Trits>,
    /// Room for a vector times 2, then the vector itself.
    multiples: [Vec<Trits>; 2],
}

impl Ternary {
    pub fn new(three: Prime) -> Ternary {
        Ternary { triangle: Triangle::new(three), multiples: Default::default() }
    }
}

impl Cells for Ternary {
    fn add_row(&mut self) {
        self.triangle.add_row();
    }

    fn get(&self, row: usize, column: usize) -> u32 {
        self.triangle.get(row, column)
    }

    fn set(&mut self, row: usize, column: usize, weight: u32) {
        self.triangle.set(row, column, weight);
    }

    fn take_row(&mut self, row: usize, weights: &mut [u32]) {
        self.triangle.take_row(row, weights);
    }

    fn add_outer_product(&mut self, f: &[u32], g: &[u32]) {
        if !self.triangle.add_if_narrow(f, g) {
            add_by_rows(self, f, g);
        }
    }

    fn count_nonzero(&self) -> usize {
        self.triangle.count_nonzero()
    }

    fn bytes_at(&self, width: usize) -> u64 {
        Triangle::<Trits>::bytes_at(width)
    }

    fn boxed_clone(&self) -> Box<dyn Cells> {
        Box::new(self.clone())
    }
}

#[multiversion(targets("x86_64+avx2+bmi2+popcnt"))]
fn add_by_rows(cells: &mut Ternary, f: &[u32], g: &[u32]) {
    let Ternary { triangle, multiples } = cells;
    multiples.iter_mut().for_each(Vec::clear);
    for part in g.chunks(Trits::LANES) {
        let chunk = Trits::pack(part);
        multiples[0].push(Trits { ones: chunk.twos, twos: chunk.ones });
        multiples[1].push(chunk);
    }
    for_each_nonzero(f, |row, factor| {
        for (sum, term) in triangle.row_mut(row).iter_mut().zip(&multiples[factor as usize % 2]) {
            sum.add(*term);
        }
    });
}
