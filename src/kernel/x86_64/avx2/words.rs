//! The registers of AVX2, for the kernel of primes of 32 to 64 bits.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use super::super::split::{SplitBand, SplitKernel, WordVector};
use std::arch::x86_64::*;

/// The columns of a tile, whose sums fill 10 of the 16 registers.
const TILE: usize = 5;

impl WordVector for __m256i {
    const LANES: usize = 4;

    #[inline(always)]
    unsafe fn from_fn(word: impl Fn(usize) -> u64) -> Self {
        std::mem::transmute([word(0), word(1), word(2), word(3)])
    }

    #[inline(always)]
    unsafe fn splat(half: u32) -> Self {
        _mm256_set1_epi32(half as i32)
    }

    #[inline(always)]
    unsafe fn low(self) -> Self {
        _mm256_and_si256(self, _mm256_set1_epi64x(0xffff_ffff))
    }

    #[inline(always)]
    unsafe fn high(self) -> Self {
        _mm256_srli_epi64::<32>(self)
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        _mm256_add_epi64(self, other)
    }

    #[inline(always)]
    unsafe fn multiply(self, other: Self) -> Self {
        _mm256_mul_epu32(self, other)
    }

    #[target_feature(enable = "avx2")]
    unsafe fn add_band(kernel: &SplitKernel<Self>, band: SplitBand) {
        kernel.sweep::<TILE>(band);
    }
}
