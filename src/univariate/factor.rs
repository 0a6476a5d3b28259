//! Square-free parts and irreducibility.

use super::{Modulus, UnivariateRing};
use crate::control::Result;
use crate::field::{Domain, require_finite};

impl<D: Domain> UnivariateRing<D> {
    /// The monic product of the distinct irreducible factors.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedField`](crate::Error::UnsupportedField) if a factor is inseparable and the field is not finite.
    pub fn square_free_part(&self, a: &[D::Element]) -> Result<Vec<D::Element>> {
        let _call = self.enter()?;
        let a = self.monic(a);
        if a.len() <= 1 {
            return Ok(a);
        }
        let derivative = self.derivative(&a);
        let repeated = if derivative.is_empty() { self.frobenius_root(&a)? } else { self.gcd(&a, &derivative)? };
        let simple = if derivative.is_empty() { self.one() } else { self.quotient(&a, &repeated) };
        // What is left once the factors of `simple` are gone has multiplicities that the characteristic divides.
        let mut rest = repeated;
        let mut common = simple.clone();
        while rest.len() > 1 && common.len() > 1 {
            common = self.gcd(&rest, &self.multiply(&common, &common))?;
            rest = self.quotient(&rest, &common);
        }
        Ok(self.multiply(&simple, &self.square_free_part(&rest)?))
    }

    /// The p-th root of a polynomial in x^p.
    fn frobenius_root(&self, a: &[D::Element]) -> Result<Vec<D::Element>> {
        let finite = require_finite(&self.field, "the square-free part of an inseparable polynomial")?;
        let prime = u64::try_from(&finite.prime).expect("the characteristic is at most the degree");
        let root = |value: &D::Element| (1..finite.degree()).fold(value.clone(), |x, _| self.field.power(&x, prime));
        Ok(a.iter().step_by(prime as usize).map(root).collect())
    }

    /// Whether a polynomial over a finite field is irreducible, by Rabin's test. Constants are not.
    pub fn is_irreducible(&self, a: &[D::Element]) -> Result<bool> {
        let _call = self.enter()?;
        let finite = require_finite(&self.field, "the test of irreducibility")?;
        let a = self.monic(a);
        if a.len() <= 2 {
            return Ok(a.len() == 2);
        }
        let modulus = Modulus::new(self, &a);
        let degree = a.len() - 1;
        let x = self.monomial(1);
        // Raising to the power q is linear, so the images of the powers of x describe it.
        let image = modulus.power(&x, &finite.size())?;
        let powers = std::iter::successors(Some(self.one()), |power| Some(modulus.multiply(power, &image)));
        let images: Vec<Vec<D::Element>> =
            powers.take(degree).map(|power| self.budget.check().map(|()| power)).collect::<Result<_>>()?;
        let mut conjugate = x.clone();
        for step in 1..=degree {
            self.budget.check()?;
            let mut next = vec![self.field.zero_element(); degree];
            for (factor, image) in conjugate.iter().zip(&images) {
                self.field.add_multiple(&mut next, image, factor);
            }
            conjugate = self.trim(next);
            if step < degree && degree.is_multiple_of(step) && self.gcd(&a, &self.subtract(&conjugate, &x))?.len() > 1 {
                return Ok(false);
            }
        }
        Ok(conjugate == x)
    }
}
