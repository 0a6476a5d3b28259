//! What an x86-64 processor offers: its instruction sets are found at run time, and pick the kernels.

mod avx2;
mod avx512;
mod split;

use super::ntt::butterflies::{Direction, Transform};
use super::{KernelChoice, TunedKernel, portable};
use dashu_int::UBig;
use std::arch::x86_64::{__m128i, _MM_HINT_T0, _mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_prefetch};
use std::is_x86_feature_detected as has;

/// An instruction set that the processor was seen to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    /// With FMA, PCLMULQDQ and BMI2.
    Avx2,
    /// All of the above, and the parts F, DQ, BW and VL.
    Avx512,
}

impl Isa {
    /// The best one that `choice` allows.
    pub fn best(choice: KernelChoice) -> Self {
        let has_avx2 = has!("avx2") && has!("fma") && has!("pclmulqdq") && has!("bmi2");
        let has_avx512 = has_avx2 && has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl");
        Self(match choice {
            KernelChoice::Auto | KernelChoice::Avx512 if has_avx512 => Level::Avx512,
            KernelChoice::Auto | KernelChoice::Avx512 | KernelChoice::Avx2 if has_avx2 => Level::Avx2,
            _ => Level::Portable,
        })
    }

    pub fn kind(self) -> KernelChoice {
        match self.0 {
            Level::Portable => KernelChoice::Portable,
            Level::Avx2 => KernelChoice::Avx2,
            Level::Avx512 => KernelChoice::Avx512,
        }
    }

    /// A vector kernel for GF(`prime`), if there is one.
    pub(super) fn prime_kernel(self, prime: &UBig) -> Option<Box<dyn TunedKernel>> {
        // The portable kernel for GF(2) is compiled for each instruction set.
        if *prime == UBig::from(2u8) {
            return None;
        }
        match self.0 {
            Level::Portable => None,
            // SAFETY: `best` saw the features of this level.
            Level::Avx2 => unsafe { avx2::prime_kernel(prime, self) },
            // SAFETY: `best` saw the features of this level.
            Level::Avx512 => unsafe { avx512::prime_kernel(prime, self) },
        }
    }

    /// Adds the band if the processor has instructions for it, and tells whether it did.
    pub(super) fn add_byte_band(self, band: portable::bytes::ByteBand) -> bool {
        let has_gfni = self.0 == Level::Avx512 && has!("gfni");
        if has_gfni {
            // SAFETY: `best` saw the parts of AVX-512, and GFNI was just looked for.
            unsafe { avx512::gfni::add_band(band) }
        }
        has_gfni
    }

    pub(super) fn transform(self, transform: Transform, direction: Direction, values: &mut [f64]) {
        match self.0 {
            Level::Portable => transform.run::<[f64; 4]>(direction, values),
            // SAFETY: both other levels have AVX2 and FMA.
            _ => unsafe { avx2::doubles::transform(transform, direction, values) },
        }
    }

    /// Runs `body`, compiled for this instruction set. Mark the closure `#[inline(always)]`, and let it own its
    /// constants: a loop reads borrowed ones again each time, and is not vectorised.
    #[inline(always)]
    pub fn vectorize<T>(self, body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,pclmulqdq,bmi2")]
        fn on_avx2<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,pclmulqdq,bmi2")]
        fn on_avx512<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        match self.0 {
            Level::Portable => body(),
            // SAFETY: `best` saw these features.
            Level::Avx2 => unsafe { on_avx2(body) },
            // SAFETY: `best` saw these features.
            Level::Avx512 => unsafe { on_avx512(body) },
        }
    }

    #[inline(always)]
    pub(super) fn carryless_product(self, a: u64, b: u64) -> u128 {
        if self.0 == Level::Portable {
            return portable::carryless_product(a, b);
        }
        // SAFETY: both other levels have PCLMULQDQ, and both types are 128 plain bits.
        unsafe {
            let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
            std::mem::transmute::<__m128i, u128>(product)
        }
    }
}

/// Hints that the memory at `address` will be read soon.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    // SAFETY: every x86-64 processor has the instruction, and it takes any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}
