//! The entry-by-entry loops for primes below 2^31, eight residues at a time.

use super::isa::Isa;
use super::narrow::NarrowPrime;

/// Reduces the sums into `scalars` and clears them. Returns whether any is nonzero.
#[allow(unused_variables, unused_mut, reason = "other processors have no choice")]
pub(super) fn drain(isa: Isa, modulus: NarrowPrime, sums: &mut [u64], scalars: &mut [u32]) -> bool {
    let (mut done, mut any) = (0, false);
    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    if sums.len() >= 8 && isa.level() != super::isa::Level::Portable {
        // SAFETY: both vector levels have AVX2 and FMA.
        (done, any) = (sums.len() / 8 * 8, unsafe { x86::drain(modulus, sums, scalars) });
    }
    sums[done..].iter_mut().zip(&mut scalars[done..]).fold(any, |any, (sum, scalar)| {
        *scalar = modulus.reduce(std::mem::take(sum) as i64);
        any | (*scalar != 0)
    })
}

/// `target += factor · source`.
#[allow(unused_variables, unused_mut, reason = "other processors have no choice")]
pub(super) fn add_scaled(isa: Isa, modulus: NarrowPrime, target: &mut [u32], source: &[u32], factor: u32) {
    let mut done = 0;
    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    if isa.level() != super::isa::Level::Portable {
        // SAFETY: both vector levels have AVX2 and FMA.
        done = unsafe { x86::add_scaled(modulus, target, source, factor as i32) };
    }
    for (target, &source) in target[done..].iter_mut().zip(&source[done..]) {
        *target = modulus.add_product(*target, source, factor);
    }
}

#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
mod x86 {
    use super::NarrowPrime;
    use crate::kernel::narrow::ROUND;
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(words: [u32; 8]) -> __m256i {
        // SAFETY: both are 32 plain bytes.
        unsafe { transmute(words) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn store(vector: __m256i) -> [u32; 8] {
        // SAFETY: both are 32 plain bytes.
        unsafe { transmute(vector) }
    }

    /// [`NarrowPrime::centre`].
    #[inline]
    #[target_feature(enable = "avx2")]
    fn centre(values: __m256i, prime: i32) -> __m256i {
        let above = _mm256_cmpgt_epi32(values, _mm256_set1_epi32(prime / 2));
        let below = _mm256_cmpgt_epi32(_mm256_set1_epi32(prime / 2 - prime + 1), values);
        let prime = _mm256_set1_epi32(prime);
        _mm256_add_epi32(_mm256_sub_epi32(values, _mm256_and_si256(above, prime)), _mm256_and_si256(below, prime))
    }

    /// The low 32 bits of the integers nearest to `values` times `ratio`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn quotients(values: [__m256d; 2], ratio: f64) -> __m256i {
        let round = |values| _mm256_castpd_ps(_mm256_fmadd_pd(values, _mm256_set1_pd(ratio), _mm256_set1_pd(ROUND)));
        halves::<0b10_00_10_00>(round(values[0]), round(values[1]))
    }

    /// The low or the high halves of eight 64-bit words, in order.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn halves<const WHICH: i32>(first: __m256, second: __m256) -> __m256i {
        _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_castps_si256(_mm256_shuffle_ps::<WHICH>(first, second)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn doubles(values: __m256i) -> [__m256d; 2] {
        [_mm256_cvtepi32_pd(_mm256_castsi256_si128(values)), _mm256_cvtepi32_pd(_mm256_extracti128_si256::<1>(values))]
    }

    /// [`NarrowPrime::reduce`] on a multiple of eight sums.
    #[target_feature(enable = "avx2,fma")]
    pub fn drain(modulus: NarrowPrime, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let mut any = _mm256_setzero_si256();
        for (sums, scalars) in sums.as_chunks_mut::<8>().0.iter_mut().zip(scalars.as_chunks_mut::<8>().0) {
            // SAFETY: both are 64 plain bytes.
            let [first, second] = unsafe { transmute::<[u64; 8], [__m256; 2]>(std::mem::take(sums)) };
            let low = halves::<0b10_00_10_00>(first, second);
            // The low half is read as signed, so the high half takes its top bit.
            let high = _mm256_add_epi32(halves::<0b11_01_11_01>(first, second), _mm256_srli_epi32::<31>(low));
            let (lows, highs, base) = (doubles(low), doubles(high), _mm256_set1_pd(4_294_967_296.0));
            let estimates = [_mm256_fmadd_pd(highs[0], base, lows[0]), _mm256_fmadd_pd(highs[1], base, lows[1])];
            let multiples =
                _mm256_mullo_epi32(quotients(estimates, modulus.reciprocal), _mm256_set1_epi32(modulus.prime));
            let residues = centre(_mm256_sub_epi32(low, multiples), modulus.prime);
            (*scalars, any) = (store(residues), _mm256_or_si256(any, residues));
        }
        _mm256_testz_si256(any, any) == 0
    }

    /// Updates whole vectors, and returns how many residues those are.
    #[target_feature(enable = "avx2,fma")]
    pub fn add_scaled(modulus: NarrowPrime, target: &mut [u32], source: &[u32], factor: i32) -> usize {
        // With the factor's ratio to p at hand, one double product gives the quotient of each product.
        let (ratio, prime) = (f64::from(factor) * modulus.reciprocal, modulus.prime);
        for (target, &source) in target.as_chunks_mut::<8>().0.iter_mut().zip(source.as_chunks::<8>().0) {
            let multiples = _mm256_mullo_epi32(quotients(doubles(load(source)), ratio), _mm256_set1_epi32(prime));
            let products = _mm256_sub_epi32(_mm256_mullo_epi32(load(source), _mm256_set1_epi32(factor)), multiples);
            *target = store(centre(_mm256_add_epi32(load(*target), centre(products, prime)), prime));
        }
        target.len().min(source.len()) / 8 * 8
    }
}
