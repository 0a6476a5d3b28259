//! Hensel's lemma: factors modulo a prime become factors modulo its powers, doubling the exponent with each step.

use crate::control::Result;
use crate::field::{Domain, PrimeField};
use crate::kernel::integer;
use crate::univariate::UnivariateRing;
use dashu_int::ops::RemEuclid;
use dashu_int::{IBig, UBig};

/// The integers modulo a prime power. It is no field, but only monic polynomials and units divide here.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PrimePower(pub UBig);

impl PrimePower {
    pub fn residue(&self, value: &IBig) -> UBig {
        value.rem_euclid(IBig::from(self.0.clone()))
    }

    /// The integer of the least size with this residue.
    pub fn centred(&self, residue: UBig) -> IBig {
        if residue > &self.0 >> 1 { IBig::from(residue) - &self.0 } else { residue.into() }
    }
}

impl Domain for PrimePower {
    type Element = UBig;

    fn integer(&self, value: i64) -> UBig {
        self.residue(&value.into())
    }

    fn zero_element(&self) -> UBig {
        UBig::ZERO
    }

    fn sum(&self, a: &UBig, b: &UBig) -> UBig {
        let sum = a + b;
        if sum >= self.0 { sum - &self.0 } else { sum }
    }

    fn difference(&self, a: &UBig, b: &UBig) -> UBig {
        if a >= b { a - b } else { a + &self.0 - b }
    }

    fn product(&self, a: &UBig, b: &UBig) -> UBig {
        a * b % &self.0
    }

    fn reciprocal(&self, a: &UBig) -> Option<UBig> {
        integer::invert(a, &self.0)
    }

    fn write_element(&self, a: &UBig, text: &mut String) {
        text.push_str(&a.to_string());
    }
}

/// The monic factors modulo p^`exponent` of a monic `product`, from its coprime `factors` modulo p.
pub(super) fn lift(
    ring: &UnivariateRing<PrimeField>,
    product: Vec<UBig>,
    factors: &[Vec<u64>],
    exponent: usize,
) -> Result<Vec<Vec<UBig>>> {
    if factors.len() == 1 {
        return Ok(vec![product]);
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let halves = [left, right].map(|half| half.iter().fold(ring.one(), |all, factor| ring.multiply(&all, factor)));
    let Split { cofactor, factor, .. } = Split::new(ring, &product, &halves, exponent)?;
    let mut lifted = lift(ring, cofactor, left, exponent)?;
    lifted.extend(lift(ring, factor, right, exponent)?);
    Ok(lifted)
}

/// A polynomial as `cofactor`·`factor`, modulo a prime power.
struct Split {
    cofactor: Vec<UBig>,
    factor: Vec<UBig>,
    /// Of the cofactor, modulo the factor.
    inverse: Vec<UBig>,
}

impl Split {
    fn new(
        ring: &UnivariateRing<PrimeField>,
        product: &[UBig],
        halves: &[Vec<u64>; 2],
        exponent: usize,
    ) -> Result<Self> {
        if exponent == 1 {
            let [cofactor, factor] = halves;
            let inverse = ring.inverse_modulo(&ring.remainder(cofactor, factor), factor)?.expect("they are coprime");
            let widen = |polynomial: &[u64]| polynomial.iter().map(|&residue| residue.into()).collect();
            return Ok(Self { cofactor: widen(cofactor), factor: widen(factor), inverse: widen(&inverse) });
        }
        let Self { factor, inverse, .. } = Self::new(ring, product, halves, exponent.div_ceil(2))?;
        ring.budget.check()?;
        let modulus = UBig::from(ring.field.prime()).pow(exponent);
        let product: Vec<UBig> = product.iter().map(|coefficient| coefficient % &modulus).collect();
        let ring = UnivariateRing::new(PrimePower(modulus));
        // Both are Newton's step: for the factor, and for the inverse.
        let error = ring.remainder(&product, &factor);
        let factor = ring.add(&factor, &ring.remainder(&ring.multiply(&error, &inverse), &factor));
        let cofactor = ring.quotient(&product, &factor);
        let error = ring.subtract(&ring.one(), &ring.remainder(&ring.multiply(&cofactor, &inverse), &factor));
        let inverse = ring.add(&inverse, &ring.remainder(&ring.multiply(&error, &inverse), &factor));
        Ok(Self { cofactor, factor, inverse })
    }
}
