//! The kernels for prime fields on AVX2.

pub(super) mod doubles;
mod narrow;
mod residues;
mod short;
mod thin_residues;
mod words;

use super::split::SplitKernel;
use crate::kernel::narrow::NarrowVectorKernel;
use crate::kernel::short::ShortKernel;
use crate::kernel::{Isa, TunedKernel, integer};
use dashu_int::UBig;
use residues::{ResidueKernel, suffices};
use std::arch::x86_64::__m256i;

/// The kernel for an odd prime, unless it is too large.
///
/// # Safety
///
/// The processor must have AVX2 and FMA.
pub(super) unsafe fn prime_kernel(prime: &UBig, isa: Isa) -> Option<Box<dyn TunedKernel>> {
    let bits = integer::bits(prime);
    // SAFETY: the constructors need only the features that the caller vouches for.
    Some(unsafe {
        let narrow = || Some(NarrowVectorKernel::<__m256i>::new(u32::try_from(prime).ok()?));
        match bits {
            ..=16 => Box::new(ShortKernel::new::<__m256i>(narrow()?, u16::try_from(prime).ok()?, isa)),
            17..=31 => Box::new(narrow()?),
            32..=64 => Box::new(SplitKernel::<__m256i>::new(u64::try_from(prime).ok()?)),
            _ if suffices(16, bits) => Box::new(ResidueKernel::<16>::new(prime)),
            _ if suffices(24, bits) => Box::new(ResidueKernel::<24>::new(prime)),
            _ if suffices(36, bits) => Box::new(ResidueKernel::<36>::new(prime)),
            _ if suffices(72, bits) => Box::new(ResidueKernel::<72>::new(prime)),
            _ => return None,
        }
    })
}
