//! The registers of AVX2, for the kernel of primes below 2^31.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use crate::kernel::ROUND;
use crate::kernel::portable::narrow::{HIGH_WEIGHT, NarrowPrime};
use crate::kernel::tiles::{NarrowBand, Vector};
use std::arch::x86_64::*;
use std::mem::transmute;

/// Shuffles that pick the even and the odd ones of 32-bit words.
const LOW_HALVES: i32 = 0b10_00_10_00;
const HIGH_HALVES: i32 = 0b11_01_11_01;

impl Vector for __m256i {
    const LANES: usize = 4;

    #[inline(always)]
    unsafe fn widen(factors: *const u32) -> Self {
        _mm256_cvtepu32_epi64(std::ptr::read_unaligned(factors.cast()))
    }

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        _mm256_set1_epi32(value as i32)
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        _mm256_add_epi64(self, _mm256_mul_epi32(a, b))
    }

    #[inline(always)]
    unsafe fn fold(self, fold: Self) -> Self {
        _mm256_and_si256(self, _mm256_set1_epi64x(0xffff_ffff)).add_product(_mm256_srli_epi64::<32>(self), fold)
    }

    #[target_feature(enable = "avx2")]
    unsafe fn add_band(band: &NarrowBand, lanes: usize) {
        // A tile fills at most 10 of the 16 registers.
        match lanes {
            4 => band.sweep::<Self, 1, 1, 8>(),
            8 => band.sweep::<Self, 1, 2, 5>(),
            _ => band.sweep::<Self, 2, 2, 5>(),
        }
    }

    #[inline(always)]
    unsafe fn drain(modulus: NarrowPrime, sums: &mut [u64], scalars: &mut [u32]) -> (usize, bool) {
        (sums.len() / 8 * 8, sums.len() >= 8 && drain(modulus, sums, scalars))
    }

    #[inline(always)]
    unsafe fn add_scaled(modulus: NarrowPrime, target: &mut [u32], source: &[u32], factor: i32) -> usize {
        add_scaled(modulus, target, source, factor)
    }
}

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
    halves::<LOW_HALVES>(round(values[0]), round(values[1]))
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
fn drain(modulus: NarrowPrime, sums: &mut [u64], scalars: &mut [u32]) -> bool {
    let mut any = _mm256_setzero_si256();
    for (sums, scalars) in sums.as_chunks_mut::<8>().0.iter_mut().zip(scalars.as_chunks_mut::<8>().0) {
        // SAFETY: both are 64 plain bytes.
        let [first, second] = unsafe { transmute::<[u64; 8], [__m256; 2]>(std::mem::take(sums)) };
        let low = halves::<LOW_HALVES>(first, second);
        // The low half is read as signed, so the high half takes its top bit.
        let high = _mm256_add_epi32(halves::<HIGH_HALVES>(first, second), _mm256_srli_epi32::<31>(low));
        let lows = doubles(low);
        let highs = doubles(high);
        let base = _mm256_set1_pd(HIGH_WEIGHT);
        let estimates = [_mm256_fmadd_pd(highs[0], base, lows[0]), _mm256_fmadd_pd(highs[1], base, lows[1])];
        let multiples = _mm256_mullo_epi32(quotients(estimates, modulus.reciprocal), _mm256_set1_epi32(modulus.prime));
        let residues = centre(_mm256_sub_epi32(low, multiples), modulus.prime);
        *scalars = store(residues);
        any = _mm256_or_si256(any, residues);
    }
    _mm256_testz_si256(any, any) == 0
}

/// Updates whole vectors, and returns how many residues those are.
#[target_feature(enable = "avx2,fma")]
fn add_scaled(modulus: NarrowPrime, target: &mut [u32], source: &[u32], factor: i32) -> usize {
    // With the factor's ratio to p at hand, one double product gives the quotient of each product.
    let ratio = f64::from(factor) * modulus.reciprocal;
    let prime = modulus.prime;
    for (target, &source) in target.as_chunks_mut::<8>().0.iter_mut().zip(source.as_chunks::<8>().0) {
        let multiples = _mm256_mullo_epi32(quotients(doubles(load(source)), ratio), _mm256_set1_epi32(prime));
        let products = _mm256_sub_epi32(_mm256_mullo_epi32(load(source), _mm256_set1_epi32(factor)), multiples);
        *target = store(centre(_mm256_add_epi32(load(*target), centre(products, prime)), prime));
    }
    target.len().min(source.len()) / 8 * 8
}
