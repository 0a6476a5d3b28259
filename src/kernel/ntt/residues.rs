//! From coefficients modulo p to residues modulo the transform primes, and back by Chinese remaindering.
//!
//! With M the product of the primes qᵢ, let yᵢ be a coefficient's residue times the inverse of M/qᵢ. The coefficient
//! is then Σ yᵢ·M/qᵢ − t·M, where t is the integer nearest to Σ yᵢ/qᵢ. Only its value modulo p is wanted, so the
//! weights M/qᵢ and −M are reduced beforehand.

use super::primes::TransformPrime;
use crate::kernel::{integer, word};
use dashu_int::UBig;

/// A coefficient enters in digits of this many bits, which are below every standard prime.
const DIGIT_BITS: usize = 48;
/// This many products of a digit and its weight add up to less than 2^52.
const DIGITS_PER_REDUCTION: usize = 8;
/// The coefficients that leave at a time.
const BATCH: usize = 64;
/// Added to this double, an integer below it stands in the low bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

#[inline(always)]
fn to_double(value: u64) -> f64 {
    f64::from_bits(value | TWO_TO_52.to_bits()) - TWO_TO_52
}

/// Rounds to the nearest integer.
#[inline(always)]
fn to_integer(value: f64) -> u64 {
    (value + TWO_TO_52).to_bits() ^ TWO_TO_52.to_bits()
}

pub(super) struct ResidueSystem {
    pub primes: Vec<TransformPrime>,
    pub digits: usize,
    /// p, with as many limbs as a coefficient has.
    modulus: Vec<u64>,
    /// −1/p modulo 2^64, unless p is 2.
    inverse: Option<u64>,
    cofactor_inverses: Vec<u64>,
    /// By limb and then by prime. They are times 2^64, which one step of Montgomery's reduction takes out again.
    weights: Vec<u64>,
}

impl ResidueSystem {
    /// Results are multiplied by `scale`.
    pub fn new(primes: Vec<TransformPrime>, modulus: &UBig, width: usize, scale: &UBig) -> Self {
        let padded = |value: &UBig| {
            let mut limbs = integer::to_limbs(value);
            limbs.resize(width, 0);
            limbs
        };
        let modulus_limbs = padded(modulus);
        let inverse = (modulus_limbs[0] % 2 == 1).then(|| word::negated_inverse(modulus_limbs[0]));
        let scale = if inverse.is_some() { scale << 64 } else { scale.clone() };
        let product: UBig = primes.iter().map(|prime| UBig::from(prime.integer)).product();
        let mut cofactors: Vec<UBig> = primes.iter().map(|prime| &product / prime.integer).collect();
        let invert = |(cofactor, prime): (&UBig, &TransformPrime)| {
            word::invert(cofactor % prime.integer, prime.integer).expect("the primes differ")
        };
        let cofactor_inverses = cofactors.iter().zip(&primes).map(invert).collect();
        cofactors.push(modulus - product % modulus);
        let by_prime: Vec<Vec<u64>> = cofactors.iter().map(|weight| padded(&(weight * &scale % modulus))).collect();
        let weights = (0..width).flat_map(|limb| by_prime.iter().map(move |weight| weight[limb])).collect();
        // If p is the one prime, a coefficient is a residue already.
        let digits = if *modulus == primes[0].integer.into() { 1 } else { integer::bits(modulus).div_ceil(DIGIT_BITS) };
        Self { primes, digits, modulus: modulus_limbs, inverse, cofactor_inverses, weights }
    }

    /// Writes the lowest digit of all coefficients, then the next one of all, and so on.
    #[inline(always)]
    pub fn split(&self, coefficients: &[u64], digits: &mut [f64]) {
        let width = self.modulus.len();
        let count = coefficients.len() / width;
        for (index, digits) in digits.chunks_exact_mut(count.max(1)).enumerate() {
            let limb = index * DIGIT_BITS / 64;
            let shift = index * DIGIT_BITS % 64;
            let mask = if index + 1 == self.digits { u64::MAX } else { (1 << DIGIT_BITS) - 1 };
            if width == 1 {
                for (digit, &coefficient) in digits.iter_mut().zip(coefficients) {
                    *digit = to_double(coefficient >> shift & mask);
                }
                continue;
            }
            for (digit, limbs) in digits.iter_mut().zip(coefficients.chunks_exact(width)) {
                let next = limbs.get(limb + 1).copied().unwrap_or(0);
                *digit = to_double(((u128::from(next) << 64 | u128::from(limbs[limb])) >> shift) as u64 & mask);
            }
        }
    }

    /// The residues modulo one prime, of at most that prime in size.
    #[inline(always)]
    pub fn enter(&self, transform_prime: &TransformPrime, digits: &[f64], residues: &mut [f64]) {
        let prime = transform_prime.prime;
        let base = transform_prime.residue(1 << DIGIT_BITS);
        let count = residues.len();
        residues.copy_from_slice(&digits[..count]);
        let mut weight = 1.0;
        for index in 1..self.digits {
            weight = prime.reduce(prime.multiply(weight, base));
            let digits = &digits[index * count..][..count];
            if index + 1 == self.digits || index.is_multiple_of(DIGITS_PER_REDUCTION) {
                for (residue, &digit) in residues.iter_mut().zip(digits) {
                    *residue = prime.reduce(*residue + prime.multiply(digit, weight));
                }
            } else {
                for (residue, &digit) in residues.iter_mut().zip(digits) {
                    *residue += prime.multiply(digit, weight);
                }
            }
        }
    }

    /// What each prime's residues are multiplied by, after a transform of this length.
    pub fn factors(&self, length: usize) -> Vec<f64> {
        let factor = |(prime, &cofactor_inverse): (&TransformPrime, &u64)| {
            let length_inverse = prime.integer - (prime.integer - 1) / length as u64;
            prime.residue(word::multiply(cofactor_inverse, length_inverse, prime.integer))
        };
        self.primes.iter().zip(&self.cofactor_inverses).map(factor).collect()
    }

    /// The coefficients from position `first` on, from the `residues` modulo each prime.
    #[inline(always)]
    pub fn leave(&self, residues: &[&[f64]], factors: &[f64], first: usize, coefficients: &mut [u64]) {
        let width = self.modulus.len();
        // The yᵢ, and lastly t.
        let mut multipliers = vec![[0; BATCH]; self.primes.len() + 1];
        for (start, coefficients) in (first..).step_by(BATCH).zip(coefficients.chunks_mut(BATCH * width)) {
            let mut fractions = [0.0; BATCH];
            for (index, multipliers) in multipliers[..self.primes.len()].iter_mut().enumerate() {
                let prime = self.primes[index].prime;
                let factor = factors[index];
                for ((y, fraction), &residue) in
                    multipliers.iter_mut().zip(&mut fractions).zip(&residues[index][start..])
                {
                    let signed = prime.multiply(residue, factor);
                    let unsigned = if signed < 0.0 { signed + prime.value } else { signed };
                    *fraction += unsigned * prime.reciprocal;
                    *y = to_integer(unsigned);
                }
            }
            for (t, fraction) in multipliers[self.primes.len()].iter_mut().zip(fractions) {
                *t = to_integer(fraction);
            }
            // With sizes that are known at compile time, the loops vanish.
            match (width, multipliers.len()) {
                (1, 2) => self.combine(&multipliers[..2], 1, coefficients),
                (1, 3) => self.combine(&multipliers[..3], 1, coefficients),
                (1, 4) => self.combine(&multipliers[..4], 1, coefficients),
                (4, 12) => self.combine(&multipliers[..12], 4, coefficients),
                _ => self.combine(&multipliers, width, coefficients),
            }
        }
    }

    /// Each product is below 2^113 and there are fewer than 2^8, so a limb's sum fits 128 bits.
    #[inline(always)]
    fn combine(&self, multipliers: &[[u64; BATCH]], width: usize, coefficients: &mut [u64]) {
        let modulus = &self.modulus[..width];
        let weights = &self.weights[..width * multipliers.len()];
        for (position, coefficient) in (0..BATCH).zip(coefficients.chunks_exact_mut(width)) {
            let weighted_sum = |limb: usize| -> u128 {
                let terms = multipliers.iter().zip(&weights[limb * multipliers.len()..]);
                terms.map(|(multiplier, &weight)| u128::from(multiplier[position]) * u128::from(weight)).sum()
            };
            let mut sum = weighted_sum(0);
            let Some(inverse) = self.inverse else {
                coefficient[0] = sum as u64 & 1;
                continue;
            };
            // Adding this multiple of p clears the lowest limb.
            let multiple = u128::from((sum as u64).wrapping_mul(inverse));
            let mut cleared = multiple * u128::from(modulus[0]) + u128::from(sum as u64);
            for limb in 1..width {
                sum = (sum >> 64) + weighted_sum(limb);
                cleared = (cleared >> 64) + multiple * u128::from(modulus[limb]) + u128::from(sum as u64);
                coefficient[limb - 1] = cleared as u64;
            }
            let top = (sum >> 64) + (cleared >> 64);
            coefficient[width - 1] = top as u64;
            if top >= u128::from(modulus[width - 1]) {
                subtract_if_above(coefficient, top >> 64 != 0, modulus);
            }
        }
    }
}

fn subtract_if_above(limbs: &mut [u64], has_overflowed: bool, modulus: &[u64]) {
    if has_overflowed || limbs.iter().rev().ge(modulus.iter().rev()) {
        let mut borrow = 0;
        for (limb, &subtracted) in limbs.iter_mut().zip(modulus) {
            let difference = i128::from(*limb) - i128::from(subtracted) + borrow;
            *limb = difference as u64;
            borrow = difference >> 64;
        }
    }
}
