//! The registers of AVX2, for the kernel of primes below 2^16.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use crate::kernel::short::{HALF_SIGN, PairVector, ShortBand};
use std::arch::x86_64::*;

impl PairVector for __m256i {
    const LANES: usize = 8;

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        _mm256_set1_epi32(value as i32)
    }

    #[inline(always)]
    unsafe fn add_products(self, a: Self, b: Self) -> Self {
        _mm256_add_epi32(self, _mm256_madd_epi16(a, b))
    }

    #[inline(always)]
    unsafe fn halves(self) -> Self {
        _mm256_xor_si256(_mm256_add_epi32(self, Self::splat(HALF_SIGN)), Self::splat(HALF_SIGN))
    }

    #[target_feature(enable = "avx2")]
    unsafe fn add_band(band: &ShortBand) {
        // A tile fills at most 10 of the 16 registers.
        match (band.is_split, band.lanes) {
            (true, _) => band.sweep::<Self, 2, 5, true>(),
            (false, 8) => band.sweep::<Self, 1, 8, false>(),
            (false, _) => band.sweep::<Self, 2, 5, false>(),
        }
    }
}
