//! The registers of AVX-512 with VNNI, for the kernel of primes below 2^16.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use crate::kernel::short::{HALF_SIGN, PairVector, ShortBand};
use std::arch::x86_64::*;

impl PairVector for __m512i {
    const LANES: usize = 16;

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        _mm512_set1_epi32(value as i32)
    }

    #[inline(always)]
    unsafe fn add_products(self, a: Self, b: Self) -> Self {
        _mm512_dpwssd_epi32(self, a, b)
    }

    #[inline(always)]
    unsafe fn halves(self) -> Self {
        _mm512_xor_si512(_mm512_add_epi32(self, Self::splat(HALF_SIGN)), Self::splat(HALF_SIGN))
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
    unsafe fn add_band(band: &ShortBand) {
        // A tile fills at most 16 of the 32 registers.
        match (band.is_split, band.lanes) {
            (true, _) => band.sweep::<Self, 2, 8, true>(),
            (false, 16) => band.sweep::<Self, 1, 8, false>(),
            (false, _) => band.sweep::<Self, 2, 8, false>(),
        }
    }
}
