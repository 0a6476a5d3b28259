//! The kernels in plain Rust. They run everywhere, and are the safe twins of the vector kernels.

mod bits;
pub(super) mod bytes;
mod doubles;
mod limbs;
pub(super) mod narrow;

use super::{Isa, TunedKernel, integer};
use dashu_int::UBig;
use limbs::LimbKernel;

/// The kernel for GF(`prime`), if the prime has at most 768 bits.
pub(super) fn prime_kernel(prime: &UBig, isa: Isa) -> Option<Box<dyn TunedKernel>> {
    Some(match integer::bits(prime) {
        _ if *prime == UBig::from(2u8) => Box::new(bits::BitKernel::new(isa)),
        ..=31 => Box::new(narrow::NarrowKernel::new(u32::try_from(prime).ok()?)),
        32..=64 => Box::new(LimbKernel::<1>::new(prime)),
        65..=128 => Box::new(LimbKernel::<2>::new(prime)),
        129..=256 => Box::new(LimbKernel::<4>::new(prime)),
        257..=384 => Box::new(LimbKernel::<6>::new(prime)),
        385..=768 => Box::new(LimbKernel::<12>::new(prime)),
        _ => return None,
    })
}

/// The product of two polynomials over GF(2), by shifts.
#[inline(always)]
pub(super) fn carryless_product(a: u64, b: u64) -> u128 {
    let mut product = 0;
    for bit in 0..u64::BITS - b.leading_zeros() {
        let mask = (b >> bit & 1).wrapping_neg();
        product ^= u128::from(a & mask) << bit;
    }
    product
}
