//! Weights in machine words. The loops are written so that the compiler vectorises them.

use super::chunk::Chunk;
use crate::algebra::Prime;

macro_rules! word_chunk {
    ($(#[$doc:meta])* $name:ident, $word:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        #[repr(align(64))]
        pub(super) struct $name([$word; 64 / size_of::<$word>()]);

        impl $name {
            /// Zero past the end of `weights`.
            #[inline(always)]
            fn pack(weights: &[u32], convert: impl Fn(u32) -> $word) -> $name {
                let mut chunk = $name::ZERO;
                chunk.0.iter_mut().zip(weights).for_each(|(lane, &weight)| *lane = convert(weight));
                chunk
            }

            /// Takes lanes below 2p to lanes below p.
            #[inline(always)]
            fn reduced(lanes: impl Fn(usize) -> $word, p: $word) -> $name {
                $name(std::array::from_fn(|k| lanes(k).min(lanes(k).wrapping_sub(p))))
            }

            #[inline(always)]
            fn plus(self, other: $name, p: $word) -> $name {
                $name::reduced(|k| self.0[k].wrapping_add(other.0[k]), p)
            }
        }
    };
}

macro_rules! word_lanes {
    ($word:ty) => {
        const LANES: usize = 64 / size_of::<$word>();
        const ZERO: Self = Self([0; Self::LANES]);

        #[inline(always)]
        fn get(&self, lane: usize) -> u32 {
            self.0[lane].into()
        }

        #[inline(always)]
        fn set(&mut self, lane: usize, weight: u32) {
            self.0[lane] = weight as $word;
        }
    };
}

word_chunk!(
    /// For p below 2^7, where a table of all the multiples of a vector is cheaper than multiplying.
    Bytes,
    u8
);

/// The multiples 1, 2, … p − 1 of a vector, one after another.
#[derive(Clone, Debug, Default)]
pub(super) struct Multiples {
    table: Vec<Bytes>,
    length: usize,
}

impl Chunk for Bytes {
    word_lanes!(u8);
    type Addend = Multiples;

    #[inline(always)]
    fn prepare(addend: &mut Multiples, vector: &[u32], prime: Prime) {
        let length = vector.len().div_ceil(Self::LANES);
        addend.length = length;
        addend.table.resize(length * (prime.get() as usize - 1), Bytes::ZERO);
        let table = &mut addend.table[..];
        for (chunk, part) in table.iter_mut().zip(vector.chunks(Self::LANES)) {
            *chunk = Bytes::pack(part, |weight| weight as u8);
        }
        for start in (length..table.len()).step_by(length) {
            for k in 0..length {
                table[start + k] = table[start + k - length].plus(table[k], prime.get() as u8);
            }
        }
    }

    #[inline(always)]
    fn add_multiple(row: &mut [Bytes], factor: u32, addend: &Multiples, prime: Prime) {
        for (sum, term) in row.iter_mut().zip(&addend.table[(factor as usize - 1) * addend.length..]) {
            *sum = sum.plus(*term, prime.get() as u8);
        }
    }
}

/// Shoup's multiplication: with ⌊g·2^bits / p⌋ at hand, a product modulo p needs no division.
macro_rules! shoup_chunk {
    ($(#[$doc:meta])* $name:ident, $word:ty, $double:ty) => {
        word_chunk!($(#[$doc])* $name, $word);

        impl Chunk for $name {
            word_lanes!($word);
            type Addend = Vec<($name, $name)>;

            #[inline(always)]
            fn prepare(addend: &mut Self::Addend, vector: &[u32], prime: Prime) {
                let p = u64::from(prime.get());
                let quotient = |weight: u32| ((u64::from(weight) << <$word>::BITS) / p) as $word;
                addend.clear();
                for part in vector.chunks(Self::LANES) {
                    addend.push(($name::pack(part, |weight| weight as $word), $name::pack(part, quotient)));
                }
            }

            #[inline(always)]
            fn add_multiple(row: &mut [$name], factor: u32, addend: &Self::Addend, prime: Prime) {
                let (factor, p) = (factor as $word, prime.get() as $word);
                for (sum, (weights, quotients)) in row.iter_mut().zip(addend) {
                    let product = |k: usize| {
                        let wide = <$double>::from(quotients.0[k]).wrapping_mul(factor.into());
                        let multiple_of_p = ((wide >> <$word>::BITS) as $word).wrapping_mul(p);
                        weights.0[k].wrapping_mul(factor).wrapping_sub(multiple_of_p)
                    };
                    *sum = sum.plus($name::reduced(product, p), p);
                }
            }
        }
    };
}

shoup_chunk!(
    /// For p below 2^15.
    Shorts,
    u16,
    u32
);
shoup_chunk!(
    /// For p below 2^31.
    Longs,
    u32,
    u64
);
