//! Conversions between big integers and limbs, and modular inverses.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, ExtendedGcd, RemEuclid};

pub(crate) fn bits(value: &UBig) -> usize {
    value.bit_len()
}

/// The integer with these 64-bit limbs, lowest first.
pub(crate) fn from_limbs(limbs: &[u64]) -> UBig {
    #[cfg(target_pointer_width = "64")]
    return UBig::from_words(limbs);
    #[cfg(not(target_pointer_width = "64"))]
    UBig::from_le_bytes(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<u8>>())
}

/// The 64-bit limbs of `value`, lowest first, without leading zeros.
pub(crate) fn to_limbs(value: &UBig) -> Vec<u64> {
    #[cfg(target_pointer_width = "64")]
    return value.as_words().to_vec();
    #[cfg(not(target_pointer_width = "64"))]
    value.to_le_bytes().chunks(8).map(|bytes| bytes.iter().rfold(0, |limb, &b| limb << 8 | u64::from(b))).collect()
}

/// Rewrites limbs of `from` bits as limbs of `to` bits, padding with zeros.
#[inline(always)]
pub(crate) fn rebase(source: &[u64], from: u32, target: &mut [u64], to: u32) {
    let mut pending = 0u128;
    let mut filled = 0;
    let mut limbs = source.iter();
    for limb in target {
        while filled < to {
            pending |= u128::from(limbs.next().copied().unwrap_or(0)) << filled;
            filled += from;
        }
        *limb = pending as u64 & u64::MAX >> (64 - to);
        pending >>= to;
        filled -= to;
    }
}

pub(crate) fn invert(value: &UBig, modulus: &UBig) -> Option<UBig> {
    let (divisor, cofactor, _) = value.gcd_ext(modulus);
    divisor.is_one().then(|| cofactor.rem_euclid(dashu_int::IBig::from(modulus.clone())))
}
