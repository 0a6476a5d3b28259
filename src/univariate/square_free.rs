//! Square-free parts.

use super::UnivariateRing;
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
        let prime = usize::try_from(&finite.prime).expect("the characteristic is at most the degree");
        Ok(a.iter().step_by(prime).map(|value| finite.frobenius_root(&self.field, value)).collect())
    }
}
