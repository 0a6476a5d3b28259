//! What a processor without vector kernels offers. The files of the others have the same interface.

use super::ntt::butterflies::{Direction, Transform};
use super::{KernelChoice, TunedKernel, portable};
use dashu_int::UBig;

/// An instruction set that the processor was seen to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa;

impl Isa {
    /// The best one that `choice` allows.
    pub fn best(_choice: KernelChoice) -> Self {
        Self
    }

    pub fn kind(self) -> KernelChoice {
        KernelChoice::Portable
    }

    /// A vector kernel for GF(`prime`), if there is one.
    pub(super) fn prime_kernel(self, _prime: &UBig) -> Option<Box<dyn TunedKernel>> {
        None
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
        body()
    }

    #[inline(always)]
    pub(super) fn carryless_product(self, a: u64, b: u64) -> u128 {
        portable::carryless_product(a, b)
    }
}

/// Hints that the memory at an address will be read soon.
#[inline(always)]
pub(crate) fn prefetch<T>(_address: *const T) {}
