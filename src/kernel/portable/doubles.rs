//! The registers of the number-theoretic transform, in plain Rust.

use crate::kernel::ntt::butterflies::{Quad, Real};
use std::array::from_fn;

impl Real for f64 {
    #[inline(always)]
    fn splat(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn add(self, other: f64) -> f64 {
        self + other
    }

    #[inline(always)]
    fn sub(self, other: f64) -> f64 {
        self - other
    }

    #[inline(always)]
    fn mul(self, other: f64) -> f64 {
        self * other
    }

    #[inline(always)]
    fn fused_add(self, factor: f64, addend: f64) -> f64 {
        self.mul_add(factor, addend)
    }

    #[inline(always)]
    fn fused_sub(self, factor: f64, subtrahend: f64) -> f64 {
        self.mul_add(factor, -subtrahend)
    }
}

impl Real for [f64; 4] {
    #[inline]
    fn splat(value: f64) -> Self {
        [value; 4]
    }

    #[inline]
    fn add(self, other: Self) -> Self {
        from_fn(|lane| self[lane] + other[lane])
    }

    #[inline]
    fn sub(self, other: Self) -> Self {
        from_fn(|lane| self[lane] - other[lane])
    }

    #[inline]
    fn mul(self, other: Self) -> Self {
        from_fn(|lane| self[lane] * other[lane])
    }

    #[inline]
    fn fused_add(self, factor: Self, addend: Self) -> Self {
        from_fn(|lane| self[lane].fused_add(factor[lane], addend[lane]))
    }

    #[inline]
    fn fused_sub(self, factor: Self, subtrahend: Self) -> Self {
        from_fn(|lane| self[lane].fused_sub(factor[lane], subtrahend[lane]))
    }
}

impl Quad for [f64; 4] {
    #[inline]
    fn load(values: Self) -> Self {
        values
    }

    #[inline]
    fn store(self) -> Self {
        self
    }

    #[inline]
    fn transpose(rows: [Self; 4]) -> [Self; 4] {
        from_fn(|column| from_fn(|row| rows[row][column]))
    }
}
