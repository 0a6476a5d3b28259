//! The rationals, and their images modulo primes.

use super::Sampler;
use super::reconstruct::Residues;
use super::remainders::WordModulus;
use crate::control::{Budget, Result, Rng};
use crate::field::{Domain, PrimeField, Rational};
use crate::kernel::word;
use crate::polynomial::Indexed;
use std::hash::{Hash, Hasher};

/// The samples descend from here, where the kernel can add up 32 products at a time. The random ones are the
/// 50 million primes from here to twice as much.
const FIRST_BOUND: u64 = 1 << 30;

pub(crate) struct Primes {
    last: u64,
}

impl Primes {
    pub fn new() -> Self {
        Self { last: FIRST_BOUND }
    }
}

/// A number modulo a prime, unless that divides its denominator.
pub(super) fn residue(number: &Rational, field: &PrimeField) -> Option<u64> {
    let prime = field.prime();
    let numerator = field.integer(&number.numerator % prime as i64);
    if number.is_integer() {
        return Some(numerator);
    }
    Some(field.product(&numerator, &field.reciprocal(&(&number.denominator % prime))?))
}

/// The nonzero ones of some numbers as one polynomial, which is what a lift takes as its input.
pub(super) fn as_input(numbers: impl Iterator<Item = Rational>) -> Indexed<Rational> {
    Indexed::of_lists(vec![numbers.filter(|number| !number.numerator.is_zero()).collect()])
}

impl Sampler for Primes {
    type Element = Rational;
    type ImageElement = u64;
    type Sample = PrimeField;
    type Images = Residues;

    fn next(&mut self) -> PrimeField {
        self.last -= 1;
        while !word::is_prime(self.last) {
            self.last -= 1;
        }
        PrimeField::unchecked(self.last)
    }

    fn random(&self, rng: &mut Rng) -> PrimeField {
        loop {
            let odd = (FIRST_BOUND + rng.below(FIRST_BOUND)) | 1;
            if word::is_prime(odd) {
                return PrimeField::unchecked(odd);
            }
        }
    }

    fn fingerprint(&self, polynomials: &Indexed<Rational>) -> u64 {
        let mut hasher = polynomials.supports.hasher();
        polynomials.coefficients.hash(&mut hasher);
        hasher.finish()
    }

    fn image(&self, polynomials: &Indexed<Rational>, field: &PrimeField) -> Option<Indexed<u64>> {
        let modulus = WordModulus::new(field.prime());
        let mut coefficients = Vec::with_capacity(polynomials.len());
        for fractions in &polynomials.coefficients {
            let mut residues: Vec<u64> =
                fractions.iter().map(|fraction| modulus.reduce(&fraction.denominator)).collect();
            field.invert_all(&mut residues);
            for (residue, fraction) in residues.iter_mut().zip(fractions) {
                *residue = field.product(residue, &modulus.reduce_signed(&fraction.numerator));
            }
            if residues.contains(&0) {
                return None;
            }
            coefficients.push(residues);
        }
        Some(Indexed { supports: polynomials.supports.clone(), coefficients })
    }

    fn start(&self, field: &PrimeField, first: &Indexed<u64>) -> Residues {
        Residues::new(field, first)
    }

    fn add(&self, images: &mut Residues, field: &PrimeField, image: &Indexed<u64>) -> bool {
        images.add(field, image)
    }

    fn reconstruct(&self, images: &mut Residues, threads: usize, budget: &Budget) -> Result<Option<Indexed<Rational>>> {
        images.reconstruct(threads, budget)
    }
}
