//! Sums of products by the instructions that multiply and add two pairs at once, which the compiler does not find.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi16, _mm256_add_epi32, _mm256_madd_epi16, _mm256_maddubs_epi16, _mm256_permute2x128_si256,
    _mm256_set1_epi16, _mm256_set1_epi32, _mm256_setzero_si256, _mm256_unpackhi_epi8, _mm256_unpackhi_epi16,
    _mm256_unpacklo_epi8, _mm256_unpacklo_epi16,
};

use bytemuck::{cast_slice, pod_read_unaligned};

use super::words::{Modulus, Word, Words};

/// `Words::add_products`, for words of one or two bytes and an even number of terms.
#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn add_products<W: Word, const N: usize>(
    sum: &mut Words<W>,
    factors: &[W; N],
    terms: &[Words<W>; N],
    modulus: Modulus,
) {
    // Each register of words gives two of wide words.
    let mut wide = [[_mm256_setzero_si256(); 2]; 4];
    for (pair, [first, second]) in factors.as_chunks::<2>().0.iter().zip(terms.as_chunks::<2>().0) {
        let (first, second): (&[__m256i], &[__m256i]) = (cast_slice(&first.0), cast_slice(&second.0));
        for (([low, high], &x), &y) in wide.iter_mut().zip(first).zip(second) {
            if size_of::<W>() == 1 {
                let pair = _mm256_set1_epi16(pod_read_unaligned(cast_slice(pair)));
                *low = _mm256_add_epi16(*low, _mm256_maddubs_epi16(_mm256_unpacklo_epi8(x, y), pair));
                *high = _mm256_add_epi16(*high, _mm256_maddubs_epi16(_mm256_unpackhi_epi8(x, y), pair));
            } else {
                let pair = _mm256_set1_epi32(pod_read_unaligned(cast_slice(pair)));
                *low = _mm256_add_epi32(*low, _mm256_madd_epi16(_mm256_unpacklo_epi16(x, y), pair));
                *high = _mm256_add_epi32(*high, _mm256_madd_epi16(_mm256_unpackhi_epi16(x, y), pair));
            }
        }
    }
    // Unpacking works within each half of a register.
    for [low, high] in &mut wide {
        (*low, *high) =
            (_mm256_permute2x128_si256::<0x20>(*low, *high), _mm256_permute2x128_si256::<0x31>(*low, *high));
    }
    for (word, &wide) in sum.0.iter_mut().zip(cast_slice(wide.as_flattened())) {
        *word = word.add_wide(wide, modulus);
    }
}
