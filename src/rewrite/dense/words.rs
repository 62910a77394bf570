//! Weights in machine words. Each loop has the form that the compiler vectorises best for its width:
//! chunk by chunk for bytes, and over flat slices for the wider words.

use super::chunk::Chunk;
use crate::algebra::Prime;

/// For p below 2^7, where a table of all the multiples of a vector is cheaper than multiplying.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Bytes([u8; 64]);
/// For p below 2^15.
pub(super) type Shorts = [u16; 32];
/// For p below 2^31.
pub(super) type Longs = [u32; 16];

/// Takes a number below 2p to one below p.
macro_rules! reduce {
    ($n:expr, $p:expr) => {{
        let n = $n;
        n.min(n.wrapping_sub($p))
    }};
}

/// The multiples 1, 2, … p − 1 of a vector, one after another.
#[derive(Clone, Debug, Default)]
pub(super) struct Multiples {
    table: Vec<Bytes>,
    length: usize,
}

impl Bytes {
    #[inline(always)]
    fn plus(mut self, other: Bytes, prime: Prime) -> Bytes {
        for k in 0..Bytes::LANES {
            self.0[k] = reduce!(self.0[k].wrapping_add(other.0[k]), prime.get() as u8);
        }
        self
    }
}

impl Chunk for Bytes {
    const LANES: usize = 64;
    const ZERO: Bytes = Bytes([0; 64]);
    type Addend = Multiples;

    #[inline(always)]
    fn get(&self, lane: usize) -> u32 {
        self.0[lane].into()
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, weight: u32) {
        self.0[lane] = weight as u8;
    }

    #[inline(always)]
    fn prepare(addend: &mut Multiples, vector: &[u32], prime: Prime) {
        let length = vector.len() / Self::LANES;
        addend.length = length;
        addend.table.resize(length * (prime.get() as usize - 1), Bytes::ZERO);
        let table = &mut addend.table[..];
        for (chunk, part) in table.iter_mut().zip(vector.chunks_exact(Self::LANES)) {
            for (lane, &weight) in chunk.0.iter_mut().zip(part) {
                *lane = weight as u8;
            }
        }
        for start in (length..table.len()).step_by(length) {
            for k in 0..length {
                table[start + k] = table[start + k - length].plus(table[k], prime);
            }
        }
    }

    #[inline(always)]
    fn add_multiple(row: &mut [Bytes], factor: u32, addend: &Multiples, prime: Prime) {
        for (sum, term) in row.iter_mut().zip(&addend.table[(factor as usize - 1) * addend.length..]) {
            *sum = sum.plus(*term, prime);
        }
    }
}

/// Shoup's multiplication: with ⌊g·2^bits / p⌋ at hand, a product modulo p needs no division.
macro_rules! shoup_chunk {
    ($name:ident, $word:ty, $double:ty) => {
        impl Chunk for $name {
            const LANES: usize = 64 / size_of::<$word>();
            const ZERO: Self = [0; Self::LANES];
            /// The vector, and those quotients.
            type Addend = [Vec<$word>; 2];

            #[inline(always)]
            fn get(&self, lane: usize) -> u32 {
                self[lane].into()
            }

            #[inline(always)]
            fn set(&mut self, lane: usize, weight: u32) {
                self[lane] = weight as $word;
            }

            #[inline(always)]
            fn prepare([weights, quotients]: &mut Self::Addend, vector: &[u32], prime: Prime) {
                weights.clear();
                weights.extend(vector.iter().map(|&weight| weight as $word));
                quotients.clear();
                quotients
                    .extend(vector.iter().map(|&weight| prime.divide(u64::from(weight) << <$word>::BITS).0 as $word));
            }

            #[inline(always)]
            fn add_multiple(row: &mut [$name], factor: u32, [weights, quotients]: &Self::Addend, prime: Prime) {
                let (factor, p) = (factor as $word, prime.get() as $word);
                for ((sum, &weight), &quotient) in row.as_flattened_mut().iter_mut().zip(weights).zip(quotients) {
                    let estimate = (<$double>::from(quotient).wrapping_mul(factor.into()) >> <$word>::BITS) as $word;
                    let product = reduce!(weight.wrapping_mul(factor).wrapping_sub(estimate.wrapping_mul(p)), p);
                    *sum = reduce!(sum.wrapping_add(product), p);
                }
            }
        }
    };
}

shoup_chunk!(Shorts, u16, u32);
shoup_chunk!(Longs, u32, u64);
