//! Arithmetic on whole vectors of labels.

use multiversion::multiversion;

use crate::algebra::{Prime, Zp};

/// Montgomery's multiplication, x·y / R modulo p, which vectorises for every odd prime. R is 2^16 if p is below that,
/// and otherwise 2^32.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Montgomery {
    prime: Prime,
    /// 1/p modulo 2^32.
    inverse: u32,
    /// R modulo p.
    radix: Zp,
}

impl Montgomery {
    pub fn new(prime: Prime) -> Montgomery {
        let p = prime.get();
        // Newton's iteration doubles the correct bits, and an odd p is its own inverse to three.
        let inverse = (0..4).fold(p, |x, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x))));
        Montgomery { prime, inverse, radix: prime.reduce(if p < 1 << 16 { 1 << 16 } else { 1 << 32 }) }
    }

    #[inline(always)]
    fn mul<const BITS: u32>(self, x: u32, y: u32) -> u32 {
        let p = self.prime.get();
        let difference = if BITS == 16 {
            let product = x.wrapping_mul(y);
            (product >> 16).wrapping_sub((product.wrapping_mul(self.inverse) & 0xffff).wrapping_mul(p) >> 16)
        } else {
            let product = u64::from(x).wrapping_mul(y.into());
            let multiple = u64::from((product as u32).wrapping_mul(self.inverse)).wrapping_mul(p.into());
            ((product >> 32) as u32).wrapping_sub((multiple >> 32) as u32)
        };
        difference.min(difference.wrapping_add(p))
    }

    /// Adds `coefficient` times the entrywise product of the `factors` to `sum`.
    pub fn add_product(self, sum: &mut [u32], coefficient: Zp, factors: &[&[u32]]) {
        if coefficient.is_zero() {
            return;
        }
        if let (..=SMALL_PRIME, [x] | [x, _]) = (self.prime.get(), factors) {
            add_small_product(self.prime.get(), sum, coefficient.value(), x, factors.get(1).copied());
        } else {
            let scaled = factors.iter().fold(coefficient, |c, _| self.prime.mul(c, self.radix));
            let add = if self.prime.get() < 1 << 16 { add_product::<16> } else { add_product::<32> };
            add(self, sum, scaled.value(), factors);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_product<const BITS: u32>(field: Montgomery, sum: &mut [u32], coefficient: u32, factors: &[&[u32]]) {
    let add = |sum: &mut u32, term: u32| {
        let total = sum.wrapping_add(term);
        *sum = total.min(total.wrapping_sub(field.prime.get()));
    };
    let mul = |x, y| field.mul::<BITS>(x, y);
    match factors {
        [x] => sum.iter_mut().zip(*x).for_each(|(sum, &x)| add(sum, mul(coefficient, x))),
        [x, y] => {
            for ((sum, &x), &y) in sum.iter_mut().zip(*x).zip(*y) {
                add(sum, mul(mul(coefficient, x), y));
            }
        }
        _ => {
            for (k, sum) in sum.iter_mut().enumerate() {
                add(sum, factors.iter().fold(coefficient, |product, x| mul(product, x[k])));
            }
        }
    }
}

/// Up to here a sum of products of three labels fits in 16 bits, and one reduction serves for it all.
const SMALL_PRIME: u32 = 37;

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_small_product(p: u32, sum: &mut [u32], coefficient: u32, x: &[u32], y: Option<&[u32]>) {
    let reciprocal = (1 << 16) / p;
    let add = |sum: &mut u32, product: u32| {
        let total = sum.wrapping_add(product.wrapping_mul(coefficient));
        let rest = total.wrapping_sub((total.wrapping_mul(reciprocal) >> 16).wrapping_mul(p));
        *sum = rest.min(rest.wrapping_sub(p));
    };
    match y {
        None => sum.iter_mut().zip(x).for_each(|(sum, &x)| add(sum, x)),
        Some(y) => sum.iter_mut().zip(x).zip(y).for_each(|((sum, &x), &y)| add(sum, x.wrapping_mul(y))),
    }
}
