//! Prime fields of several limbs, known at run time.

use super::write::write_limbs;
use super::{Domain, Finite, Rational, StandIn, primality};
use crate::control::{Error, Result};
use crate::kernel::integer;
use crate::kernel::montgomery::Montgomery;
use dashu_int::UBig;
use std::sync::Arc;

/// The integers modulo an odd prime of at most `64 * LIMBS` bits that is known at run time.
///
/// `LIMBS` is at most 12, for 768 bits. Elements are in Montgomery form: make and read them with the methods
/// of [`Domain`], or by parsing.
///
/// ```
/// use escalier::field::{Domain, WidePrimeField};
///
/// let field = WidePrimeField::<2>::new(&"170141183460469231731687303715884105727".parse()?)?;
/// assert_eq!(field.show(&field.power(&field.integer(2), 130)), "8");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WidePrimeField<const LIMBS: usize>(Arc<Montgomery<LIMBS, 64>>);

impl<const LIMBS: usize> WidePrimeField<LIMBS> {
    /// The field of `prime` elements. Primality is tested by Baillie–PSW.
    ///
    /// # Errors
    ///
    /// [`Error::NotPrime`], or [`Error::Limit`] if the number is 2 or does not fit the limbs.
    pub fn new(prime: &Rational) -> Result<Self> {
        const { assert!(1 <= LIMBS && LIMBS <= 12, "a wide prime field has 1 to 12 limbs") };
        let modulus = prime.to_natural().ok_or_else(|| Error::NotPrime(prime.to_string()))?;
        if integer::bits(&modulus) > 64 * LIMBS || modulus == UBig::from(2u8) {
            return Err(Error::Limit(format!("the prime must be odd and have at most {} bits", 64 * LIMBS)));
        }
        if !primality::is_prime(&modulus) {
            return Err(Error::NotPrime(prime.to_string()));
        }
        Ok(Self::unchecked(&modulus))
    }

    /// For a number that is known to be an odd prime that fits.
    pub(crate) fn unchecked(prime: &UBig) -> Self {
        Self(Arc::new(Montgomery::new(prime)))
    }
}

impl<const LIMBS: usize> Domain for WidePrimeField<LIMBS> {
    type Element = [u64; LIMBS];

    const DOMAIN_STAND_IN: StandIn = StandIn::for_prime_field(LIMBS);

    fn integer(&self, value: i64) -> [u64; LIMBS] {
        let size = self.0.encode(&[value.unsigned_abs()]);
        if value < 0 { self.negative(&size) } else { size }
    }

    fn normalize(&self, a: &mut [u64; LIMBS]) {
        if a.iter().rev().ge(self.0.modulus.iter().rev()) {
            *a = self.0.multiply(a, &self.0.one);
        }
    }

    fn zero_element(&self) -> [u64; LIMBS] {
        [0; LIMBS]
    }

    fn one_element(&self) -> [u64; LIMBS] {
        self.0.one
    }

    fn sum(&self, a: &[u64; LIMBS], b: &[u64; LIMBS]) -> [u64; LIMBS] {
        self.0.add(a, b)
    }

    fn difference(&self, a: &[u64; LIMBS], b: &[u64; LIMBS]) -> [u64; LIMBS] {
        self.0.subtract(a, b)
    }

    fn product(&self, a: &[u64; LIMBS], b: &[u64; LIMBS]) -> [u64; LIMBS] {
        self.0.multiply(a, b)
    }

    fn reciprocal(&self, a: &[u64; LIMBS]) -> Option<[u64; LIMBS]> {
        self.0.invert(a)
    }

    fn write_element(&self, a: &[u64; LIMBS], text: &mut String) {
        let mut limbs = [0; LIMBS];
        self.0.decode(a, &mut limbs);
        write_limbs(&mut limbs, text);
    }

    fn as_finite(&self) -> Option<Finite<[u64; LIMBS]>> {
        let to = self.0.clone();
        let from = self.0.clone();
        let finite =
            Finite::new(&self.0.modulus, 1, move |a, limbs| to.decode(a, limbs), move |limbs| from.encode(limbs));
        Some(finite.with_limbs(<[[u64; LIMBS]]>::as_flattened, <[[u64; LIMBS]]>::as_flattened_mut))
    }
}
