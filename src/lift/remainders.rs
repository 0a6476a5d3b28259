//! Integers and their remainders modulo word-sized primes: there and back.

use crate::kernel::{integer, word};
use dashu_int::{IBig, Sign, UBig, Word};

/// A modulus below 2^31, with the powers that reduce a long integer without a division for each word.
pub(super) struct WordModulus {
    modulus: u64,
    pub reciprocal: f64,
    powers: [u64; Self::STRETCH + 1],
}

impl WordModulus {
    /// The words that are summed between two divisions.
    const STRETCH: usize = 32;

    pub fn new(modulus: u64) -> Self {
        let base = ((1u128 << Word::BITS) % u128::from(modulus)) as u64;
        let mut powers = [1; Self::STRETCH + 1];
        for index in 1..=Self::STRETCH {
            powers[index] = powers[index - 1] * base % modulus;
        }
        Self { modulus, reciprocal: 1.0 / modulus as f64, powers }
    }

    /// The product of two residues. Doubles give its quotient to within one.
    #[inline]
    pub fn multiply(&self, a: u64, b: u64) -> u64 {
        let quotient = ((a * b) as i64 as f64 * self.reciprocal + 0.5) as i64;
        let rest = (a * b) as i64 - quotient * self.modulus as i64;
        (rest + (rest >> 63 & self.modulus as i64)) as u64
    }

    fn reduce_words(&self, words: &[Word]) -> u64 {
        words.chunks(Self::STRETCH).rfold(0, |high, words| {
            let sum: u128 =
                words.iter().zip(&self.powers).map(|(&word, &power)| u128::from(word) * u128::from(power)).sum();
            let upper = (sum >> 64) as u64 % self.modulus * self.powers[64 / Word::BITS as usize];
            (high * self.powers[Self::STRETCH] + upper + sum as u64 % self.modulus) % self.modulus
        })
    }

    pub fn reduce(&self, value: &UBig) -> u64 {
        self.reduce_words(value.as_words())
    }

    pub fn reduce_signed(&self, value: &IBig) -> u64 {
        let (sign, words) = value.as_sign_words();
        let size = self.reduce_words(words);
        if sign == Sign::Negative { word::subtract(0, size, self.modulus) } else { size }
    }
}

/// The primes in a leaf, where schoolbook sums beat a deeper tree.
const LEAF: usize = 64;

/// A product tree of primes. For their product M it evaluates Σ weightᵢ·M/pᵢ, the Chinese remainder formula.
pub(super) struct Tree {
    pub product: UBig,
    branches: Branches,
}

enum Branches {
    /// Primes in twos, each with the limbs of the leaf's product without those two.
    Leaf(Vec<([u64; 2], Vec<u64>)>),
    /// The left branch has this many primes.
    Fork(usize, Box<[Tree; 2]>),
}

impl Tree {
    pub fn new(primes: &[u64]) -> Self {
        if primes.len() > LEAF {
            let (left, right) = primes.split_at(primes.len() / 2);
            let halves = [Self::new(left), Self::new(right)];
            return Self {
                product: &halves[0].product * &halves[1].product,
                branches: Branches::Fork(left.len(), Box::new(halves)),
            };
        }
        let product: UBig = primes.iter().map(|&prime| UBig::from(prime)).product();
        let couple = |two: &[u64]| {
            let two = [two[0], two.get(1).copied().unwrap_or(1)];
            (two, integer::to_limbs(&(&product / (two[0] * two[1]))))
        };
        Self { branches: Branches::Leaf(primes.chunks(2).map(couple).collect()), product }
    }

    /// The sum less `multiples` times the product.
    pub fn centred(&self, weights: &[u64], multiples: u64) -> IBig {
        IBig::from(self.combine(weights)) - &self.product * multiples
    }

    /// The sum, which is below the product times the number of primes.
    pub fn combine(&self, weights: &[u64]) -> UBig {
        match &self.branches {
            Branches::Fork(count, halves) => {
                let (left, right) = weights.split_at(*count);
                halves[0].combine(left) * &halves[1].product + halves[1].combine(right) * &halves[0].product
            }
            Branches::Leaf(couples) => {
                let mut limbs = [0u64; LEAF / 2 + 2];
                for ((primes, cofactor), weights) in couples.iter().zip(weights.chunks(2)) {
                    let weight = weights[0] * primes[1] + weights.get(1).map_or(0, |second| second * primes[0]);
                    let mut carry = 0;
                    for (limb, &factor) in limbs.iter_mut().zip(cofactor) {
                        let sum = u128::from(factor) * u128::from(weight) + u128::from(*limb) + u128::from(carry);
                        *limb = sum as u64;
                        carry = (sum >> 64) as u64;
                    }
                    for limb in &mut limbs[cofactor.len()..][..2] {
                        let (sum, over) = limb.overflowing_add(carry);
                        *limb = sum;
                        carry = over.into();
                    }
                }
                integer::from_limbs(&limbs[..couples.len() + 2])
            }
        }
    }
}
