//! The registers of AVX-512, for the tile loop of primes below 2^31.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use crate::kernel::portable::narrow::NarrowPrime;
use crate::kernel::tiles::{NarrowBand, Vector};
use std::arch::x86_64::*;

impl Vector for __m512i {
    const LANES: usize = 8;

    #[inline(always)]
    unsafe fn widen(factors: *const u32) -> Self {
        _mm512_cvtepu32_epi64(std::ptr::read_unaligned(factors.cast()))
    }

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        _mm512_set1_epi32(value as i32)
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        _mm512_add_epi64(self, _mm512_mul_epi32(a, b))
    }

    #[inline(always)]
    unsafe fn fold(self, fold: Self) -> Self {
        _mm512_and_si512(self, _mm512_set1_epi64(0xffff_ffff)).add_product(_mm512_srli_epi64::<32>(self), fold)
    }

    #[target_feature(enable = "avx512f")]
    unsafe fn add_band(band: &NarrowBand, lanes: usize) {
        // A tile fills at most 16 of the 32 registers.
        match lanes {
            8 => band.sweep::<Self, 1, 1, 8>(),
            16 => band.sweep::<Self, 1, 2, 8>(),
            _ => band.sweep::<Self, 1, 4, 4>(),
        }
    }

    #[inline(always)]
    unsafe fn drain(modulus: NarrowPrime, sums: &mut [u64], scalars: &mut [u32]) -> (usize, bool) {
        <__m256i as Vector>::drain(modulus, sums, scalars)
    }

    #[inline(always)]
    unsafe fn add_scaled(modulus: NarrowPrime, target: &mut [u32], source: &[u32], factor: i32) -> usize {
        <__m256i as Vector>::add_scaled(modulus, target, source, factor)
    }
}
