//! Prime fields of any size up to a limit, on big integers.

use super::rational::write_natural;
use super::{Domain, Finite, Rational, primality};
use crate::control::{Error, Result};
use crate::kernel::integer;
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use std::fmt;
use std::sync::Arc;

/// The most bits of a prime. It keeps the primality test under a second.
pub(crate) const MAX_PRIME_BITS: usize = 4096;

/// The integers modulo a prime of at most 4,096 bits that is known at run time.
///
/// Make and read elements with the methods of [`Domain`], or by parsing. Up to 768 bits,
/// [`WidePrimeField`](super::WidePrimeField) needs no allocation.
///
/// ```
/// use escalier::{Rational, field::{BigPrimeField, Domain}};
///
/// let two = Rational::from(2);
/// let field = BigPrimeField::new(&(two.power(&two, 1279) - Rational::from(1)))?;
/// assert_eq!(field.show(&field.power(&field.integer(2), 1282)), "8");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct BigPrimeField {
    prime: UBig,
    divisor: Arc<ConstDivisor>,
}

/// An element of a [`BigPrimeField`].
///
/// ```
/// use escalier::{Domain, field::BigPrimeField};
///
/// let field = BigPrimeField::new(&101.into())?;
/// assert_eq!(field.show(&field.integer(-1)), "100");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BigResidue(UBig);

impl BigPrimeField {
    /// The field of `prime` elements. Primality is tested by Baillie–PSW.
    ///
    /// # Errors
    ///
    /// [`Error::NotPrime`], or [`Error::Limit`] above 4,096 bits.
    pub fn new(prime: &Rational) -> Result<Self> {
        let not_prime = || Error::NotPrime(prime.to_string());
        let prime = prime.to_natural().ok_or_else(not_prime)?;
        if integer::bits(&prime) > MAX_PRIME_BITS {
            return Err(Error::Limit(format!("a prime has at most {MAX_PRIME_BITS} bits")));
        }
        if !primality::is_prime(&prime) {
            return Err(not_prime());
        }
        Ok(Self { divisor: ConstDivisor::new(prime.clone()).into(), prime })
    }

    fn reduce(&self, value: UBig) -> BigResidue {
        BigResidue(value % &*self.divisor)
    }
}

impl PartialEq for BigPrimeField {
    fn eq(&self, other: &Self) -> bool {
        self.prime == other.prime
    }
}

impl Eq for BigPrimeField {}

impl fmt::Debug for BigPrimeField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.prime)
    }
}

impl Domain for BigPrimeField {
    type Element = BigResidue;

    fn integer(&self, value: i64) -> BigResidue {
        let size = self.reduce(value.unsigned_abs().into());
        if value < 0 { self.negative(&size) } else { size }
    }

    fn normalize(&self, a: &mut BigResidue) {
        if a.0 >= self.prime {
            a.0 %= &*self.divisor;
        }
    }

    fn zero_element(&self) -> BigResidue {
        BigResidue(UBig::ZERO)
    }

    fn sum(&self, a: &BigResidue, b: &BigResidue) -> BigResidue {
        let sum = &a.0 + &b.0;
        BigResidue(if sum >= self.prime { sum - &self.prime } else { sum })
    }

    fn difference(&self, a: &BigResidue, b: &BigResidue) -> BigResidue {
        BigResidue(if a.0 >= b.0 { &a.0 - &b.0 } else { &a.0 + &self.prime - &b.0 })
    }

    fn product(&self, a: &BigResidue, b: &BigResidue) -> BigResidue {
        self.reduce(&a.0 * &b.0)
    }

    fn reciprocal(&self, a: &BigResidue) -> Option<BigResidue> {
        if a.0.is_zero() { None } else { integer::invert(&a.0, &self.prime).map(BigResidue) }
    }

    fn write_element(&self, a: &BigResidue, text: &mut String) {
        write_natural(&a.0, text);
    }

    fn as_finite(&self) -> Option<Finite<BigResidue>> {
        let to_limbs = |a: &BigResidue, limbs: &mut [u64]| {
            let own = integer::to_limbs(&a.0);
            limbs.fill(0);
            limbs[..own.len()].copy_from_slice(&own);
        };
        Some(Finite::new(&integer::to_limbs(&self.prime), 1, to_limbs, |limbs| BigResidue(integer::from_limbs(limbs))))
    }
}

impl std::fmt::Debug for BigResidue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.0)
    }
}
