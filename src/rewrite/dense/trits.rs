//! Weights modulo 3, two bits each.

use super::chunk::Chunk;
use crate::algebra::Prime;

/// One plane of bits for the lanes that hold 1, and one for those that hold 2.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Trits {
    ones: [u32; 8],
    twos: [u32; 8],
}

const BITS: usize = u32::BITS as usize;

impl Chunk for Trits {
    const LANES: usize = 8 * BITS;
    const ZERO: Trits = Trits { ones: [0; 8], twos: [0; 8] };
    /// The vector times 2, then the vector itself.
    type Addend = [Vec<Trits>; 2];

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

    #[inline(always)]
    fn prepare([doubled, packed]: &mut Self::Addend, vector: &[u32], _: Prime) {
        packed.clear();
        doubled.clear();
        for part in vector.chunks(Self::LANES) {
            let mut chunk = Trits::ZERO;
            for (word, weights) in part.as_chunks::<BITS>().0.iter().enumerate() {
                for (bit, weight) in weights.iter().enumerate() {
                    chunk.ones[word] |= (weight & 1) << bit;
                    chunk.twos[word] |= (weight >> 1) << bit;
                }
            }
            packed.push(chunk);
            doubled.push(Trits { ones: chunk.twos, twos: chunk.ones });
        }
    }

    #[inline(always)]
    fn add_multiple(row: &mut [Trits], factor: u32, addend: &Self::Addend, _: Prime) {
        for (sum, y) in row.iter_mut().zip(&addend[factor as usize % 2]) {
            let (x, y) = (*sum, *y);
            for k in 0..8 {
                let unequal = (x.ones[k] | y.twos[k]) ^ (x.twos[k] | y.ones[k]);
                sum.ones[k] = (x.twos[k] | y.twos[k]) ^ unequal;
                sum.twos[k] = (x.ones[k] | y.ones[k]) ^ unequal;
            }
        }
    }
}
