//! Weights in machine words. Products are summed in words twice as wide, and reduced once for many.

use std::fmt::Debug;

use bytemuck::Pod;

use crate::algebra::Prime;

/// What reducing a wide word modulo p takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Modulus {
    p: u32,
    /// About 2^16 / p and 2^32 / p, rounded down.
    reciprocals: (u16, u32),
    /// 2^32 modulo p, and ⌊that · 2^32 / p⌋.
    radix: [u32; 2],
}

impl Modulus {
    pub fn new(prime: Prime) -> Modulus {
        let p = prime.get();
        let radix = (1 << 32) % u64::from(p);
        Modulus {
            p,
            reciprocals: ((u32::from(u16::MAX) / p) as u16, u32::MAX / p),
            radix: [radix as u32, ((radix << 32) / u64::from(p)) as u32],
        }
    }
}

pub(super) trait Word: Pod + Debug + Into<u32> + Send + Sync {
    type Wide: Pod;
    const ZERO: Self;
    const LARGEST_SUM: u64;

    fn narrow(weight: u32) -> Self;

    /// The sum must fit in a wide word.
    fn add_wide(self, wide: Self::Wide, modulus: Modulus) -> Self;

    /// Adds the sum over k of `factors[k] * term(k)`, which must fit.
    fn add_products<const N: usize>(self, factors: &[Self; N], term: impl Fn(usize) -> Self, modulus: Modulus) -> Self;

    /// Whether a wide word holds a weight and this many products.
    fn fits(products: usize, prime: Prime) -> bool {
        let largest = u128::from(prime.get() - 1);
        largest + products as u128 * largest * largest <= Self::LARGEST_SUM.into()
    }
}

pub(super) const LANES: usize = 64;

/// A chunk of one row. Its fixed length lets the compiler vectorise a loop over it with nothing left over.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Words<W>(pub [W; LANES]);

impl<W: Word> Words<W> {
    pub const ZERO: Self = Words([W::ZERO; LANES]);

    #[inline(always)]
    pub fn pack(weights: &[u32; LANES]) -> Words<W> {
        let mut words = Words::ZERO;
        words.0.iter_mut().zip(weights).for_each(|(word, &weight)| *word = W::narrow(weight));
        words
    }

    /// Adds each term times its factor.
    #[inline(always)]
    pub fn add_products<const N: usize>(&mut self, factors: &[W; N], terms: &[Words<W>; N], modulus: Modulus) {
        for lane in 0..LANES {
            self.0[lane] = self.0[lane].add_products(factors, |k| terms[k].0[lane], modulus);
        }
    }

    /// Fills `weights`, which is no longer than the chunk.
    #[inline(always)]
    pub fn unpack(&self, weights: &mut [u32]) {
        weights.iter_mut().zip(&self.0).for_each(|(weight, &word)| *weight = word.into());
    }

    /// The weights other than 0 in the first `lanes` lanes.
    #[inline(always)]
    pub fn count_nonzero(&self, lanes: usize) -> usize {
        (0..lanes).filter(|&lane| self.get(lane) != 0).count()
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> u32 {
        self.0[lane].into()
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, weight: u32) {
        self.0[lane] = W::narrow(weight);
    }
}

/// Takes a number below 2p to one below p.
macro_rules! reduce {
    ($n:expr, $p:expr) => {{
        let n = $n;
        n.min(n.wrapping_sub($p))
    }};
}

/// Shoup's multiplication: with ⌊factor · 2^32 / p⌋ at hand, a product modulo p needs no division.
#[inline(always)]
fn times(n: u32, [factor, scaled]: [u32; 2], p: u32) -> u32 {
    let quotient = (u64::from(n).wrapping_mul(scaled.into()) >> 32) as u32;
    reduce!(n.wrapping_mul(factor).wrapping_sub(quotient.wrapping_mul(p)), p)
}

#[inline(always)]
fn residue_16(n: u16, Modulus { p, reciprocals, .. }: Modulus) -> u16 {
    let quotient = (u32::from(n).wrapping_mul(reciprocals.0.into()) >> 16) as u16;
    reduce!(n.wrapping_sub(quotient.wrapping_mul(p as u16)), p as u16)
}

#[inline(always)]
fn residue_32(n: u32, Modulus { p, reciprocals, .. }: Modulus) -> u32 {
    times(n, [1, reciprocals.1], p)
}

#[inline(always)]
fn residue_64(n: u64, modulus: Modulus) -> u32 {
    let high = times((n >> 32) as u32, modulus.radix, modulus.p);
    reduce!(high.wrapping_add(residue_32(n as u32, modulus)), modulus.p)
}

macro_rules! word {
    ($word:ty, $wide:ty, $residue:ident) => {
        impl Word for $word {
            type Wide = $wide;
            const ZERO: $word = 0;
            const LARGEST_SUM: u64 = <$wide>::MAX as u64;

            #[inline(always)]
            fn narrow(weight: u32) -> $word {
                weight as $word
            }

            #[inline(always)]
            fn add_wide(self, wide: $wide, modulus: Modulus) -> $word {
                $residue(wide.wrapping_add(self.into()), modulus) as $word
            }

            #[inline(always)]
            fn add_products<const N: usize>(
                self,
                factors: &[$word; N],
                term: impl Fn(usize) -> $word,
                modulus: Modulus,
            ) -> $word {
                let mut sum: $wide = 0;
                for (k, &factor) in factors.iter().enumerate() {
                    sum = sum.wrapping_add(<$wide>::from(term(k)).wrapping_mul(factor.into()));
                }
                self.add_wide(sum, modulus)
            }
        }
    };
}

word!(u8, u16, residue_16);
word!(u16, u32, residue_32);
word!(u32, u64, residue_64);
