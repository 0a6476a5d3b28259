//! Prime fields below 2^64.

use super::operators::element_operators;
use super::write::write_decimal;
use super::{Domain, Field, Finite, Rational, StandIn};
use crate::control::{Error, ParseError, Result};
use crate::kernel::word;
use std::str::FromStr;

/// The integers modulo the prime `P`.
///
/// ```
/// use escalier::prelude::*;
///
/// assert_eq!(Fp::<101>::new(50) * Fp::new(2), Fp::from(-1));
/// ```
///
/// A composite `P` does not build (though `cargo check` lets it pass):
///
/// ```compile_fail,E0080
/// let _ = escalier::Fp::<100>::new(1);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fp<const P: u64>(u64);

impl<const P: u64> Fp<P> {
    const FIELD: PrimeField = {
        assert!(word::is_prime(P), "the modulus of Fp is not a prime");
        PrimeField::unchecked(P)
    };

    /// The residue of `value`.
    pub const fn new(value: u64) -> Self {
        Self(value % Self::FIELD.0.modulus)
    }

    /// The residue of a wide integer. A narrower unsigned one goes in with `.into()`.
    pub const fn from_unsigned(value: u128) -> Self {
        Self::new((value % P as u128) as u64)
    }

    /// The residue of a wide integer that may be negative.
    pub const fn from_signed(value: i128) -> Self {
        Self::new(value.rem_euclid(P as i128) as u64)
    }

    /// The residue in `0..P`.
    pub const fn value(self) -> u64 {
        self.0
    }
}

impl<const P: u64> From<i64> for Fp<P> {
    fn from(value: i64) -> Self {
        Self(Self::FIELD.integer(value))
    }
}

impl<const P: u64> FromStr for Fp<P> {
    type Err = Error;

    /// Reads `-12`, `3/4` or `0.75`, of any length.
    fn from_str(text: &str) -> Result<Self> {
        let Rational { numerator, denominator } = text.parse()?;
        let Some(inverse) = Self::new(denominator % P).inverse() else {
            return Err(ParseError::at(text, 0, "division by zero in this field").into());
        };
        Ok(Self::from_signed(numerator % i128::from(P)) * inverse)
    }
}

element_operators!([const P: u64] Fp<P> {
    zero: Self::new(0),
    one: Self::new(1),
    add: |a, b| Fp(word::add(a.0, b.0, P)),
    sub: |a, b| Fp(word::subtract(a.0, b.0, P)),
    mul: |a, b| Fp(word::multiply(a.0, b.0, P)),
});

impl<const P: u64> Field for Fp<P> {
    const FIELD_STAND_IN: StandIn = StandIn::Always;

    fn inverse(&self) -> Option<Self> {
        word::invert(self.0, P).map(Self)
    }

    fn from_integer(value: i64) -> Self {
        value.into()
    }

    fn write(&self, text: &mut String) {
        write_decimal(self.0, 1, text);
    }

    fn finite() -> Option<Finite<Self>> {
        Some(Finite::prime(Self::FIELD.0.modulus, |element: &Self| element.0, Self))
    }
}

/// The integers modulo a prime below 2^64 that is known at run time. Elements are residues in `0..p`.
///
/// ```
/// use escalier::{Domain, field::PrimeField};
///
/// assert_eq!(PrimeField::new(101)?.reciprocal(&2), Some(51));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PrimeField(word::Divisor);

impl std::fmt::Debug for PrimeField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("PrimeField").field(&self.prime()).finish()
    }
}

impl PrimeField {
    /// The field of `prime` elements, or [`Error::NotPrime`].
    pub fn new(prime: u64) -> Result<Self> {
        if word::is_prime(prime) { Ok(Self::unchecked(prime)) } else { Err(Error::NotPrime(prime.to_string())) }
    }

    /// For a number that is known to be prime.
    pub(crate) const fn unchecked(prime: u64) -> Self {
        Self(word::Divisor::new(prime))
    }

    /// The modulus.
    pub fn prime(&self) -> u64 {
        self.0.modulus
    }
}

impl Domain for PrimeField {
    type Element = u64;

    const DOMAIN_STAND_IN: StandIn = StandIn::Always;

    #[inline]
    fn integer(&self, value: i64) -> u64 {
        let size = value.unsigned_abs() % self.0.modulus;
        if value < 0 { self.negative(&size) } else { size }
    }

    #[inline]
    fn normalize(&self, a: &mut u64) {
        if *a >= self.0.modulus {
            *a %= self.0.modulus;
        }
    }

    #[inline]
    fn zero_element(&self) -> u64 {
        0
    }

    #[inline]
    fn one_element(&self) -> u64 {
        1
    }

    #[inline]
    fn sum(&self, a: &u64, b: &u64) -> u64 {
        word::add(*a, *b, self.0.modulus)
    }

    #[inline]
    fn difference(&self, a: &u64, b: &u64) -> u64 {
        word::subtract(*a, *b, self.0.modulus)
    }

    #[inline(always)]
    fn product(&self, a: &u64, b: &u64) -> u64 {
        self.0.multiply(*a, *b)
    }

    fn add_multiple(&self, target: &mut [u64], source: &[u64], factor: &u64) {
        self.0.add_multiple(target, source, *factor);
    }

    fn reciprocal(&self, a: &u64) -> Option<u64> {
        word::invert(*a, self.0.modulus)
    }

    fn write_element(&self, a: &u64, text: &mut String) {
        write_decimal(*a, 1, text);
    }

    fn as_finite(&self) -> Option<Finite<u64>> {
        Some(Finite::prime(self.0.modulus, |&element| element, |residue| residue).with_limbs(|all| all, |all| all))
    }
}
