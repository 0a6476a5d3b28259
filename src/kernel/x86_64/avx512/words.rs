//! The registers of AVX-512, for the kernel of primes of 32 to 64 bits.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use super::super::split::{SplitBand, SplitKernel, WordVector};
use std::arch::x86_64::*;

/// The columns of a tile, whose sums fill 16 of the 32 registers.
const TILE: usize = 8;

impl WordVector for __m512i {
    const LANES: usize = 8;

    #[inline(always)]
    unsafe fn from_fn(word: impl Fn(usize) -> u64) -> Self {
        std::mem::transmute([word(0), word(1), word(2), word(3), word(4), word(5), word(6), word(7)])
    }

    #[inline(always)]
    unsafe fn splat(half: u32) -> Self {
        _mm512_set1_epi32(half as i32)
    }

    #[inline(always)]
    unsafe fn low(self) -> Self {
        _mm512_and_si512(self, _mm512_set1_epi64(0xffff_ffff))
    }

    #[inline(always)]
    unsafe fn high(self) -> Self {
        _mm512_srli_epi64::<32>(self)
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        _mm512_add_epi64(self, other)
    }

    #[inline(always)]
    unsafe fn multiply(self, other: Self) -> Self {
        _mm512_mul_epu32(self, other)
    }

    #[target_feature(enable = "avx512f")]
    unsafe fn add_band(kernel: &SplitKernel<Self>, band: SplitBand) {
        kernel.sweep::<TILE>(band);
    }
}
