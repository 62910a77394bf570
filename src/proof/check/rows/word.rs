//! Arithmetic modulo p in machine words, by Montgomery's reduction, which the compiler turns into vector code.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use multiversion::multiversion;

use crate::algebra::{Prime, Zp};

pub(super) trait Plain: Copy + Debug + Eq + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Copy + Debug + Eq + Send + Sync + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

/// A word that holds 2p. Its radix is the number of its values.
pub(super) trait Word: Plain {
    /// Twice as wide.
    type Wide: Plain;
    const ZERO: Self;
    fn narrow(n: u32) -> Self;
    fn widen(n: u32) -> Self::Wide;
    fn element(self) -> Zp;
    fn add(self, other: Self, modulus: Modulus<Self>) -> Self;
    fn add_product(sum: Self::Wide, x: Self::Wide, y: Self::Wide) -> Self::Wide;
    /// The sum over the radix, modulo p. The sum must be below p times the radix.
    fn reduce(sum: Self::Wide, modulus: Modulus<Self>) -> Self;
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Modulus<W> {
    pub prime: Prime,
    /// The radix, modulo p.
    pub radix: Zp,
    p: W,
    /// 1/p modulo the radix.
    inverse: W,
}

impl<W: Word> Modulus<W> {
    pub fn new(prime: Prime) -> Modulus<W> {
        let (p, radix) = (prime.get(), prime.reduce(1 << (8 * size_of::<W>())));
        // With e = 1 - p², a multiple of 8, 1/p = p(1 + e)(1 + e²)(1 + e⁴)(1 + e⁸) modulo 2^48.
        let e = 1u32.wrapping_sub(p.wrapping_mul(p));
        let inverse = [1, 2, 4, 8].iter().fold(p, |product, &n| product.wrapping_mul(e.wrapping_pow(n) + 1));
        Modulus { prime, radix, p: W::narrow(p), inverse: W::narrow(inverse) }
    }
}

macro_rules! words {
    ($($word:ty, $wide:ty, $factor:ty;)*) => {$(
        impl Word for $word {
            type Wide = $wide;
            const ZERO: $word = 0;

            #[inline(always)]
            fn narrow(n: u32) -> $word {
                n as $word
            }

            #[inline(always)]
            fn widen(n: u32) -> $wide {
                n as $wide
            }

            #[inline(always)]
            fn element(self) -> Zp {
                Zp::from_reduced(self.into())
            }

            #[inline(always)]
            fn add(self, other: $word, modulus: Modulus<$word>) -> $word {
                let sum = self.wrapping_add(other);
                sum.min(sum.wrapping_sub(modulus.p))
            }

            #[inline(always)]
            fn add_product(sum: $wide, x: $wide, y: $wide) -> $wide {
                sum.wrapping_add((x as $factor as $wide).wrapping_mul(y as $factor as $wide))
            }

            #[inline(always)]
            fn reduce(sum: $wide, Modulus { p, inverse, .. }: Modulus<$word>) -> $word {
                // This multiple of p has the sum's lower half.
                let multiple = <$wide>::from((sum as $word).wrapping_mul(inverse)).wrapping_mul(p.into());
                let difference = (sum.wrapping_sub(multiple) >> <$word>::BITS) as $word;
                difference.min(difference.wrapping_add(p))
            }
        }
    )*};
}

// The last type is the widest that processors multiply in vectors.
words! { u8, u16, u16; u16, u32, u32; u32, u64, u32; }

/// Adds `coefficient` times x, or times the entrywise product of x and y, to a vector.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn add_product(prime: Prime, sum: &mut [Zp], coefficient: Zp, x: &[Zp], y: Option<&[Zp]>) {
    let modulus = Modulus::<u32>::new(prime);
    let times = |x: u32, y: Zp| u32::reduce(u64::from(x).wrapping_mul(y.value().into()), modulus);
    let add = |sum: &mut Zp, term: u32| *sum = sum.value().add(term, modulus).element();
    let once = prime.mul(coefficient, modulus.radix);
    match y {
        None => sum.iter_mut().zip(x).for_each(|(sum, &x)| add(sum, times(once.value(), x))),
        Some(y) => {
            let twice = prime.mul(once, modulus.radix).value();
            sum.iter_mut().zip(x).zip(y).for_each(|((sum, &x), &y)| add(sum, times(times(twice, x), y)));
        }
    }
}
