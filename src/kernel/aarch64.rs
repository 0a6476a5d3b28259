//! What a 64-bit ARM processor offers: NEON, which all of them have, and mostly carry-less products.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]

use super::narrow::NarrowVectorKernel;
use super::ntt::butterflies::{Direction, Transform};
use super::tiles::{NarrowBand, Vector};
use super::{KernelChoice, TunedKernel, integer, portable};
use dashu_int::UBig;
use std::arch::aarch64::*;

/// An instruction set that the processor was seen to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa {
    uses_neon: bool,
    /// PMULL, which comes with the AES instructions.
    multiplies_carryless: bool,
}

impl Isa {
    /// The best one that `choice` allows.
    pub fn best(choice: KernelChoice) -> Self {
        let uses_neon = !matches!(choice, KernelChoice::Portable | KernelChoice::Generic);
        Self { uses_neon, multiplies_carryless: uses_neon && std::arch::is_aarch64_feature_detected!("aes") }
    }

    pub fn kind(self) -> KernelChoice {
        if self.uses_neon { KernelChoice::Neon } else { KernelChoice::Portable }
    }

    /// A vector kernel for GF(`prime`), if there is one. NEON has no product of 64 bits, so wider primes have none.
    pub(super) fn prime_kernel(self, prime: &UBig) -> Option<Box<dyn TunedKernel>> {
        if !self.uses_neon || *prime == UBig::from(2u8) || integer::bits(prime) > 31 {
            return None;
        }
        // SAFETY: this file is only compiled for targets with NEON.
        Some(Box::new(unsafe { NarrowVectorKernel::<Registers>::new(u32::try_from(prime).ok()?) }))
    }

    /// Adds the band if the processor has instructions for it, and tells whether it did.
    pub(super) fn add_byte_band(self, _band: portable::bytes::ByteBand) -> bool {
        false
    }

    pub(super) fn transform(self, transform: Transform, direction: Direction, values: &mut [f64]) {
        transform.run::<[f64; 4]>(direction, values);
    }

    /// Runs `body`, compiled for this instruction set.
    #[inline(always)]
    pub fn vectorize<T>(self, body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "aes")]
        fn with_pmull<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        // SAFETY: `best` saw the feature.
        if self.multiplies_carryless { unsafe { with_pmull(body) } } else { body() }
    }

    #[inline(always)]
    pub(super) fn carryless_product(self, a: u64, b: u64) -> u128 {
        // SAFETY: `best` saw the feature.
        if self.multiplies_carryless { unsafe { vmull_p64(a, b) } } else { portable::carryless_product(a, b) }
    }
}

/// Hints that the memory at `address` will be read soon.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    // SAFETY: the instruction takes any address, and changes nothing.
    unsafe { std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags)) }
}

/// Four sums take two registers. Four factors take only the first.
#[derive(Clone, Copy)]
#[repr(C)]
struct Registers([int64x2_t; 2]);

impl Registers {
    #[inline(always)]
    unsafe fn of_factors(factors: int32x4_t) -> Self {
        Self([vreinterpretq_s64_s32(factors); 2])
    }

    #[inline(always)]
    unsafe fn factors(self) -> int32x4_t {
        vreinterpretq_s32_s64(self.0[0])
    }
}

impl Vector for Registers {
    const LANES: usize = 4;

    #[inline(always)]
    unsafe fn widen(factors: *const u32) -> Self {
        Self::of_factors(vld1q_s32(factors.cast()))
    }

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        Self::of_factors(vdupq_n_s32(value as i32))
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        let first = vmlal_s32(self.0[0], vget_low_s32(a.factors()), vget_low_s32(b.factors()));
        Self([first, vmlal_high_s32(self.0[1], a.factors(), b.factors())])
    }

    #[inline(always)]
    unsafe fn fold(self, fold: Self) -> Self {
        let [first, second] = self.0;
        let high_halves = vshrn_high_n_s64::<32>(vshrn_n_s64::<32>(first), second);
        let mask = vdupq_n_s64(0xffff_ffff);
        Self([vandq_s64(first, mask), vandq_s64(second, mask)]).add_product(Self::of_factors(high_halves), fold)
    }

    unsafe fn add_band(band: &NarrowBand, lanes: usize) {
        // A tile fills at most 20 of the 32 registers.
        match lanes {
            4 => band.sweep::<Self, 1, 1, 8>(),
            8 => band.sweep::<Self, 1, 2, 5>(),
            _ => band.sweep::<Self, 2, 2, 5>(),
        }
    }
}
