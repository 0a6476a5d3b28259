//! What to tell someone who names a field by its size p^k alone.

use crate::field::{BigPrimeField, BinaryField, Domain, PrimeField, Rational, primality};
use crate::kernel::{integer, word};
use crate::univariate::UnivariateRing;
use dashu_int::UBig;

/// The highest degrees for which a modulus is sought, which keeps the search within about a second.
const WORD_PRIME_DEGREE: usize = 64;
const LARGE_PRIME_DEGREE: usize = 12;
/// The coefficients of the moduli that are tried stay below this, and so the line stays short.
const SMALL_COEFFICIENTS: u64 = 16;
/// About one polynomial of degree k in k is irreducible, so this many all but never fail.
const MAX_TRIES: u64 = 4096;

/// A field line to use in place of `size`, if that is a power of a prime.
pub(super) fn advice(size: &UBig) -> Option<String> {
    let (prime, degree) = perfect_power(size);
    if !primality::is_prime(&prime) {
        return None;
    }
    let modulus = match u64::try_from(&prime) {
        Ok(2) if degree <= 128 => binary_modulus(degree),
        Ok(prime) if degree <= WORD_PRIME_DEGREE => small_modulus(&PrimeField::new(prime).ok()?, prime, degree),
        Err(_) if degree <= LARGE_PRIME_DEGREE => {
            small_modulus(&BigPrimeField::new(&Rational::whole(prime.clone())).ok()?, u64::MAX, degree)
        }
        _ => None,
    };
    let modulus = modulus.unwrap_or_else(|| format!("a^{degree}+…"));
    Some(format!(
        "in a field of {prime}^{degree} elements the modulus matters, so write one, as in {prime}[a]/({modulus})"
    ))
}

/// The least base of which `value` is a power, and the exponent.
fn perfect_power(value: &UBig) -> (UBig, usize) {
    let mut base = value.clone();
    let mut exponent = 1;
    for root in (2..integer::bits(value)).filter(|&root| word::is_prime(root as u64)) {
        while root < integer::bits(&base) && base.nth_root(root).pow(root) == base {
            base = base.nth_root(root);
            exponent *= root;
        }
    }
    (base, exponent)
}

/// The least irreducible polynomial over GF(2). For degree 8 it is that of AES.
fn binary_modulus(degree: usize) -> Option<String> {
    let tail = (1..MAX_TRIES).find(|&tail| BinaryField::new("a", degree as u32, tail.into()).is_ok())?;
    Some(
        UnivariateRing::new(PrimeField::new(2).ok()?)
            .show(&with_digits(&PrimeField::new(2).ok()?, tail, 2, degree), "a"),
    )
}

fn small_modulus<D: Domain>(field: &D, prime: u64, degree: usize) -> Option<String> {
    let ring = UnivariateRing::new(field.clone());
    let mut candidates = (1..MAX_TRIES).map(|tail| with_digits(field, tail, prime.min(SMALL_COEFFICIENTS), degree));
    candidates.find(|modulus| ring.is_irreducible(modulus) == Ok(true)).map(|modulus| ring.show(&modulus, "a"))
}

/// The monic polynomial whose lower coefficients are the digits of `tail`.
fn with_digits<D: Domain>(field: &D, mut tail: u64, radix: u64, degree: usize) -> Vec<D::Element> {
    let mut coefficients = Vec::with_capacity(degree + 1);
    for _ in 0..degree {
        coefficients.push(field.integer((tail % radix) as i64));
        tail /= radix;
    }
    coefficients.push(field.one_element());
    coefficients
}
