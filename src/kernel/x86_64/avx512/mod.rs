//! The kernels on AVX-512.

pub(super) mod gfni;
mod ifma;
mod narrow;
mod vnni;
mod words;

use super::avx2;
use super::split::SplitKernel;
use crate::kernel::narrow::NarrowVectorKernel;
use crate::kernel::short::ShortKernel;
use crate::kernel::{Isa, TunedKernel, integer};
use dashu_int::UBig;
use ifma::IfmaKernel;
use std::arch::x86_64::__m512i;

/// The kernel for an odd prime, unless it is too large.
///
/// # Safety
///
/// The processor must have AVX2, FMA, and the parts F and BW of AVX-512.
pub(super) unsafe fn prime_kernel(prime: &UBig, isa: Isa) -> Option<Box<dyn TunedKernel>> {
    let has_vnni = is_x86_feature_detected!("avx512vnni");
    let has_ifma = is_x86_feature_detected!("avx512ifma");
    // SAFETY: the caller vouches for all features but the two that were just looked for.
    Some(unsafe {
        let narrow = || Some(NarrowVectorKernel::<__m512i>::new(u32::try_from(prime).ok()?));
        match integer::bits(prime) {
            ..=16 if has_vnni => Box::new(ShortKernel::new::<__m512i>(narrow()?, u16::try_from(prime).ok()?, isa)),
            ..=16 => return avx2::prime_kernel(prime, isa),
            17..=31 => Box::new(narrow()?),
            32..=52 if has_ifma => Box::new(IfmaKernel::<1, 8>::new(prime)),
            // Two limbs of IFMA take eight products, and sums of five words. This takes six, and two.
            32..=64 => Box::new(SplitKernel::<__m512i>::new(u64::try_from(prime).ok()?)),
            _ if !has_ifma => return avx2::prime_kernel(prime, isa),
            65..=104 => Box::new(IfmaKernel::<2, 4>::new(prime)),
            105..=156 => Box::new(IfmaKernel::<3, 2>::new(prime)),
            157..=260 => Box::new(IfmaKernel::<5, 1>::new(prime)),
            261..=416 => Box::new(IfmaKernel::<8, 1>::new(prime)),
            // A sum of more limbs leaves the registers. Residues, whose cost is linear in the size, are then faster.
            _ => return avx2::prime_kernel(prime, isa),
        }
    })
}
