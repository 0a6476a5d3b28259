//! The number-theoretic transform on AVX2.

#![allow(clippy::undocumented_unsafe_blocks, reason = "`Register` says once why its methods are sound")]

use crate::kernel::ntt::butterflies::{Direction, Quad, Real, Transform};
use std::arch::x86_64::*;
use std::mem::transmute;

#[target_feature(enable = "avx2,fma")]
pub(in crate::kernel) fn transform(transform: Transform, direction: Direction, values: &mut [f64]) {
    transform.run::<Register>(direction, values);
}

/// Only [`transform`] names it, so its methods run only where the processor has AVX2 and FMA.
#[derive(Clone, Copy)]
struct Register(__m256d);

impl Real for Register {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(unsafe { _mm256_set1_pd(value) })
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(unsafe { _mm256_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(unsafe { _mm256_sub_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(unsafe { _mm256_mul_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn fused_add(self, factor: Self, addend: Self) -> Self {
        Self(unsafe { _mm256_fmadd_pd(self.0, factor.0, addend.0) })
    }

    #[inline(always)]
    fn fused_sub(self, factor: Self, subtrahend: Self) -> Self {
        Self(unsafe { _mm256_fmsub_pd(self.0, factor.0, subtrahend.0) })
    }
}

impl Quad for Register {
    #[inline(always)]
    fn load(values: [f64; 4]) -> Self {
        Self(unsafe { transmute::<[f64; 4], __m256d>(values) })
    }

    #[inline(always)]
    fn store(self) -> [f64; 4] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn transpose([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
        const LOW_HALVES: i32 = 0x20;
        const HIGH_HALVES: i32 = 0x31;
        unsafe {
            let even = [_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d)];
            let odd = [_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d)];
            [
                Self(_mm256_permute2f128_pd::<LOW_HALVES>(even[0], even[1])),
                Self(_mm256_permute2f128_pd::<LOW_HALVES>(odd[0], odd[1])),
                Self(_mm256_permute2f128_pd::<HIGH_HALVES>(even[0], even[1])),
                Self(_mm256_permute2f128_pd::<HIGH_HALVES>(odd[0], odd[1])),
            ]
        }
    }
}
