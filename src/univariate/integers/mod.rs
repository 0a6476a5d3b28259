//! Gcds and factors over the rationals, where Euclid's fractions would swell. The work is on integer coefficients.

mod hensel;
mod knapsack;
mod lattice;

use super::UnivariateRing;
use crate::control::{Budget, Result};
use crate::field::{Domain, PrimeField, Rational};
use crate::kernel::word;
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// Primes from here on are rarely unlucky.
const FIRST_PRIME: u64 = 1 << 30;
/// The primes that are tried for the fewest factors.
const TRIED_PRIMES: usize = 3;

/// Integer coefficients, lowest first, and the denominator that they share.
pub(crate) fn clear_denominators(polynomial: &[Rational]) -> (Vec<IBig>, UBig) {
    let mut common = UBig::ONE;
    for coefficient in polynomial {
        if !(&common % &coefficient.denominator).is_zero() {
            common = &coefficient.denominator / (&common).gcd(&coefficient.denominator) * common;
        }
    }
    (polynomial.iter().map(|c| &c.numerator * (&common / &c.denominator)).collect(), common)
}

/// A nonzero polynomial without the common factor of its coefficients.
fn primitive(polynomial: Vec<IBig>) -> Vec<IBig> {
    let lead = (&polynomial[polynomial.len() - 1]).unsigned_abs();
    let content = polynomial.iter().fold(lead, |content, coefficient| content.gcd(coefficient));
    polynomial.into_iter().map(|coefficient| coefficient / &content).collect()
}

fn monic(polynomial: &[IBig]) -> Vec<Rational> {
    let lead = Rational::whole(polynomial[polynomial.len() - 1].clone());
    polynomial.iter().map(|coefficient| Rational::whole(coefficient.clone()) / &lead).collect()
}

fn height(polynomial: &[IBig]) -> usize {
    polynomial.iter().map(|coefficient| coefficient.unsigned_abs().bit_len()).max().unwrap_or(0)
}

/// The bits of any coefficient of a factor, even times the leading coefficient of the others (Mignotte, 1974).
fn factor_height(polynomial: &[IBig]) -> usize {
    height(polynomial) + polynomial.len() + polynomial.len().ilog2() as usize + 1
}

/// The quotient by a primitive polynomial, if there is no remainder.
fn exact_quotient(a: &[IBig], b: &[IBig], budget: &Budget) -> Result<Option<Vec<IBig>>> {
    let (lead, tail) = b.split_last().expect("the divisor is not zero");
    let most_bits = factor_height(a);
    let mut remainder = a.to_vec();
    let mut quotient = Vec::new();
    while remainder.len() > tail.len() {
        budget.check()?;
        let (term, rest) = remainder.pop().expect("it is longer than the tail").div_rem(lead);
        if !rest.is_zero() || term.bit_len() > most_bits {
            return Ok(None);
        }
        let offset = remainder.len() - tail.len();
        for (entry, coefficient) in remainder[offset..].iter_mut().zip(tail) {
            *entry -= &term * coefficient;
        }
        quotient.push(term);
    }
    quotient.reverse();
    Ok(remainder.iter().all(IBig::is_zero).then_some(quotient))
}

/// The first prime above `after` that keeps the degree, and the polynomial modulo it.
fn image(polynomial: &[IBig], after: u64, budget: &Budget) -> (UnivariateRing<PrimeField>, Vec<u64>) {
    let keeps_degree = |&number: &u64| word::is_prime(number) && &polynomial[polynomial.len() - 1] % number as i64 != 0;
    let prime = (after.max(FIRST_PRIME) + 1..).find(keeps_degree).expect("the lead has finitely many divisors");
    let ring = UnivariateRing::new(PrimeField::unchecked(prime)).budget(budget.clone());
    let residues = residues(polynomial, &ring.field);
    (ring, residues)
}

fn residues(polynomial: &[IBig], field: &PrimeField) -> Vec<u64> {
    polynomial.iter().map(|coefficient| field.integer(coefficient % field.prime() as i64)).collect()
}

/// Like [`image`], for a square-free polynomial that must stay so.
pub(super) fn square_free_image(
    polynomial: &[IBig],
    mut after: u64,
    budget: &Budget,
) -> Result<(UnivariateRing<PrimeField>, Vec<u64>)> {
    loop {
        let (ring, image) = image(polynomial, after, budget);
        if ring.gcd(&image, &ring.derivative(&image))?.len() == 1 {
            return Ok((ring, image));
        }
        after = ring.field.prime();
    }
}

/// The monic gcd of two nonzero polynomials, from that of their values at a power of two (Char, Geddes and Gonnet,
/// 1989). Once that is above twice the coefficients, a candidate that divides both is the gcd.
pub(super) fn gcd(a: &[Rational], b: &[Rational], budget: &Budget) -> Result<Vec<Rational>> {
    let [a, b] = [a, b].map(|polynomial| primitive(clear_denominators(polynomial).0));
    let (ring, a_image) = image(&a, 0, budget);
    if ring.gcd(&a_image, &residues(&b, &ring.field))?.len() == 1 {
        return Ok(vec![1.into()]);
    }
    let mut bits = height(&a).max(height(&b)) + 3;
    loop {
        budget.check()?;
        let value = |polynomial: &[IBig]| polynomial.iter().rfold(IBig::ZERO, |high, low| (high << bits) + low);
        let mut common = IBig::from(value(&a).gcd(value(&b)));
        let mut digits = Vec::new();
        while !common.is_zero() {
            let high = (&common + (IBig::ONE << (bits - 1))) >> bits;
            digits.push(common - (&high << bits));
            common = high;
        }
        let candidate = primitive(digits);
        if exact_quotient(&a, &candidate, budget)?.is_some() && exact_quotient(&b, &candidate, budget)?.is_some() {
            return Ok(monic(&candidate));
        }
        bits *= 2;
    }
}

/// The monic irreducible factors of a square-free polynomial.
pub(super) fn factor(polynomial: &[Rational], budget: &Budget) -> Result<Vec<Vec<Rational>>> {
    if polynomial.len() <= 1 {
        return Ok(Vec::new());
    }
    let polynomial = primitive(clear_denominators(polynomial).0);
    let mut best: Option<(UnivariateRing<PrimeField>, Vec<Vec<u64>>)> = None;
    let mut prime = 0;
    for _ in 0..TRIED_PRIMES {
        let (ring, image) = square_free_image(&polynomial, prime, budget)?;
        prime = ring.field.prime();
        let factors = ring.finite_factors(&ring.monic(&image), ring.require_finite()?)?;
        if factors.len() == 1 {
            return Ok(vec![monic(&polynomial)]);
        }
        if best.as_ref().is_none_or(|best| factors.len() < best.1.len()) {
            best = Some((ring, factors));
        }
    }
    let (ring, factors) = best.expect("a prime was tried");
    Ok(knapsack::recombine(&polynomial, &ring, &factors)?.iter().map(|factor| monic(factor)).collect())
}
