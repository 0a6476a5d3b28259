//! The Taylor shift of a polynomial with long integer coefficients: the inner loop of real root isolation.
//!
//! It is n²/2 additions. With spare bits in each limb they need no carries, and run on vectors.

use super::{Isa, KernelChoice, integer};
use crate::control::{Budget, Result};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign};

/// A pass at most doubles a limb, so limbs of `BITS` bits need their carries only every `PASSES` passes.
const BITS: u32 = 44;
const PASSES: usize = 18;

/// f(x + 1), from the coefficients of f, lowest first. There is at least one.
pub(crate) fn shift_by_one<'a>(
    f: impl ExactSizeIterator<Item = &'a IBig> + Clone,
    budget: &Budget,
) -> Result<Vec<IBig>> {
    let count = f.len();
    let width = (f.clone().map(BitTest::bit_len).max().unwrap_or(0) + count) / BITS as usize + 2;
    budget.reserve(8 * count * width)?;
    let mut limbs = vec![0i64; count * width];
    let mut digits = vec![0; width];
    for (coefficient, limbs) in f.zip(limbs.chunks_exact_mut(width)) {
        integer::rebase(&integer::to_limbs(&coefficient.unsigned_abs()), 64, &mut digits, BITS);
        let sign = if coefficient.sign() == Sign::Negative { -1 } else { 1 };
        for (limb, &digit) in limbs.iter_mut().zip(&digits) {
            *limb = sign * digit as i64;
        }
    }
    let isa = Isa::best(KernelChoice::Auto);
    for first in (0..count - 1).rev() {
        isa.vectorize(
            #[inline(always)]
            || {
                for power in first..count - 1 {
                    let (low, high) = limbs[power * width..].split_at_mut(width);
                    for (low, high) in low.iter_mut().zip(&high[..width]) {
                        *low += high;
                    }
                }
            },
        );
        if first.is_multiple_of(PASSES) {
            budget.check()?;
            for coefficient in limbs[first * width..].chunks_exact_mut(width) {
                carry(coefficient);
            }
        }
    }
    let mut words = vec![0; (width * BITS as usize).div_ceil(64)];
    let mut integer = |limbs: &mut [i64]| {
        carry(limbs);
        let sign = if limbs[width - 1] < 0 { Sign::Negative } else { Sign::Positive };
        if sign == Sign::Negative {
            for limb in limbs.iter_mut() {
                *limb = -*limb;
            }
            carry(limbs);
        }
        for (digit, limb) in digits.iter_mut().zip(limbs) {
            *digit = *limb as u64;
        }
        integer::rebase(&digits, BITS, &mut words, 64);
        IBig::from_parts(sign, integer::from_limbs(&words))
    };
    Ok(limbs.chunks_exact_mut(width).map(&mut integer).collect())
}

/// Leaves every limb in range but the last, which holds the sign.
fn carry(limbs: &mut [i64]) {
    let Some((top, rest)) = limbs.split_last_mut() else { return };
    let mut carry = 0;
    for limb in rest {
        let total = *limb + carry;
        *limb = total & ((1 << BITS) - 1);
        carry = total >> BITS;
    }
    *top += carry;
}
