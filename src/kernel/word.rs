//! Arithmetic modulo one 64-bit word.

use super::{Isa, KernelChoice};
use std::hint::select_unpredictable;

pub(crate) const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

#[inline(always)]
pub(crate) const fn add(a: u64, b: u64, modulus: u64) -> u64 {
    subtract(a, modulus - b, modulus)
}

#[inline(always)]
pub(crate) const fn subtract(a: u64, b: u64, modulus: u64) -> u64 {
    // A mask, as a branch would go either way at random.
    let (difference, has_borrowed) = a.overflowing_sub(b);
    difference.wrapping_add(modulus & (has_borrowed as u64).wrapping_neg())
}

#[inline(always)]
pub(crate) const fn multiply(a: u64, b: u64, modulus: u64) -> u64 {
    if modulus <= u32::MAX as u64 {
        a * b % modulus
    } else if modulus == GOLDILOCKS {
        reduce_goldilocks(a as u128 * b as u128)
    } else {
        (a as u128 * b as u128 % modulus as u128) as u64
    }
}

/// Modulo 2^64 − 2^32 + 1, 2^64 is 2^32 − 1 and 2^96 is −1, so no division is needed.
#[inline(always)]
const fn reduce_goldilocks(value: u128) -> u64 {
    let low = value as u64;
    let middle = (value >> 64) as u32 as u64;
    let high = (value >> 96) as u64;
    let low = if low >= GOLDILOCKS { low - GOLDILOCKS } else { low };
    add(subtract(low, high, GOLDILOCKS), (middle << 32) - middle, GOLDILOCKS)
}

pub(crate) const fn power(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut result = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, base, modulus);
        }
        base = multiply(base, base, modulus);
        exponent >>= 1;
    }
    result
}

/// The inverse by Euclid's algorithm, if there is one.
pub(crate) fn invert(value: u64, modulus: u64) -> Option<u64> {
    // The cofactors alternate in sign, so only their sizes are kept.
    let mut remainders = (modulus, value);
    let mut cofactors = (0, 1);
    let mut negative = true;
    while remainders.1 != 0 {
        let quotient = remainders.0 / remainders.1;
        remainders = (remainders.1, remainders.0 - quotient * remainders.1);
        cofactors = (cofactors.1, cofactors.0 + quotient * cofactors.1);
        negative = !negative;
    }
    (remainders.0 == 1).then(|| if negative { modulus - cofactors.0 } else { cofactors.0 })
}

/// −1/`odd` modulo 2^64, by Newton's iteration.
pub(crate) fn negated_inverse(odd: u64) -> u64 {
    (0..6).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)))).wrapping_neg()
}

/// Miller–Rabin with the first twelve primes as bases, which is exact below 2^64.
pub(crate) const fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 {
        return false;
    }
    let twos = (n - 1).trailing_zeros();
    let mut index = 0;
    while index < BASES.len() {
        if n.is_multiple_of(BASES[index]) {
            return n == BASES[index];
        }
        let mut x = power(BASES[index], (n - 1) >> twos, n);
        let mut passed = x == 1;
        let mut squarings = 0;
        while !passed && squarings < twos {
            passed = x == n - 1;
            x = multiply(x, x, n);
            squarings += 1;
        }
        if !passed {
            return false;
        }
        index += 1;
    }
    true
}

/// A modulus with its reciprocal, so that products need no division (Möller and Granlund, 2011).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Divisor {
    pub modulus: u64,
    /// 2^64 over a narrow modulus. For a wider one: 2^128 over it, shifted to have its top bit set, less 2^64.
    reciprocal: u64,
}

impl Divisor {
    /// Up to here a product fits a word.
    const NARROW: u64 = u32::MAX as u64;
    /// Shorter slices do not pay for a division, or for choosing an instruction set.
    const LONG_SLICE: usize = 8;

    pub const fn new(modulus: u64) -> Self {
        let reciprocal = match modulus {
            ..=Self::NARROW => u64::MAX / modulus,
            _ => (u128::MAX / (modulus << modulus.leading_zeros()) as u128) as u64,
        };
        Self { modulus, reciprocal }
    }

    #[inline(always)]
    pub fn multiply(self, a: u64, b: u64) -> u64 {
        if self.modulus <= Self::NARROW {
            let product = a * b;
            let quotient = ((u128::from(product) * u128::from(self.reciprocal)) >> 64) as u64;
            let remainder = product - quotient * self.modulus;
            return remainder.min(remainder.wrapping_sub(self.modulus));
        }
        let shift = self.modulus.leading_zeros();
        let divisor = self.modulus << shift;
        let product = u128::from(a << shift) * u128::from(b);
        let estimate = (product >> 64) * u128::from(self.reciprocal) + product;
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = (product as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let raised = remainder.wrapping_add(select_unpredictable(remainder > estimate as u64, divisor, 0));
        raised.min(raised.wrapping_sub(divisor)) >> shift
    }

    /// `target += factor · source`. With the factor's ratio to the modulus at hand, one product gives each quotient
    /// to within one (Shoup).
    pub fn add_multiple(self, target: &mut [u64], source: &[u64], factor: u64) {
        let modulus = self.modulus;
        if source.len() < Self::LONG_SLICE || modulus >> 63 == 1 {
            for (target, &source) in target.iter_mut().zip(source) {
                *target = add(*target, self.multiply(source, factor), modulus);
            }
        } else if modulus <= Self::NARROW {
            let ratio = (factor << 32) / modulus;
            let low_product = |a: u64, b: u64| u64::from(a as u32) * u64::from(b as u32);
            let lower = move |value: i64| if value >= modulus as i64 { value - modulus as i64 } else { value };
            Isa::best(KernelChoice::Auto).vectorize(
                #[inline(always)]
                move || {
                    for (target, &source) in target.iter_mut().zip(source) {
                        let product =
                            low_product(source, factor) - low_product(low_product(source, ratio) >> 32, modulus);
                        *target = lower(lower((*target + product) as i64)) as u64;
                    }
                },
            );
        } else {
            let ratio = (u128::from(factor) << 64) / u128::from(modulus);
            for (target, &source) in target.iter_mut().zip(source) {
                let quotient = ((u128::from(source) * u128::from(ratio as u64)) >> 64) as u64;
                let product = source.wrapping_mul(factor).wrapping_sub(quotient.wrapping_mul(modulus));
                *target = add(*target, product.min(product.wrapping_sub(modulus)), modulus);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Rng;

    #[test]
    fn reciprocals_give_what_divisions_give() {
        let rng = &mut Rng::new(1);
        for modulus in [2, 3, (1 << 31) - 1, (1 << 32) - 5, (1 << 32) + 15, (1 << 63) - 25, GOLDILOCKS, u64::MAX - 58] {
            let values: Vec<u64> = (0..50).map(|_| rng.below(modulus)).chain([0, 1, modulus - 1]).collect();
            for &factor in &values {
                let mut sums = values.clone();
                Divisor::new(modulus).add_multiple(&mut sums, &values, factor);
                for (&value, sum) in values.iter().zip(sums) {
                    let product = multiply(value, factor, modulus);
                    assert_eq!(
                        (Divisor::new(modulus).multiply(value, factor), sum),
                        (product, add(value, product, modulus))
                    );
                }
            }
        }
    }
}
