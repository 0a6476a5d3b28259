//! Square-free parts, roots and irreducibility.

use super::{Modulus, UnivariateRing};
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result, Rng};
use crate::field::{Domain, Finite, require_finite};
use dashu_int::UBig;

impl<D: Domain> UnivariateRing<D> {
    /// The monic product of the distinct irreducible factors.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedField`] if a factor is inseparable and the field is not finite.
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

    /// The distinct roots in the field, ascending. Randomness only affects the time, never the result.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for the zero polynomial, and [`Error::UnsupportedField`] unless the field is
    /// finite or the rationals.
    pub fn roots(&self, a: &[D::Element]) -> Result<Vec<D::Element>> {
        let _call = self.enter()?;
        let a = self.monic(a);
        if a.is_empty() {
            return Err(Error::InvalidArgument("every element is a root of the zero polynomial".into()));
        }
        if let Some(view) = self.field.as_rationals() {
            let roots = super::real::rational_roots(&a.iter().map(view.to).collect::<Vec<_>>(), &self.budget)?;
            return Ok(roots.into_iter().map(view.from).collect());
        }
        let finite = &require_finite(&self.field, "finding roots outside the rationals")?;
        let x = self.monomial(1);
        let split = if a.len() <= 2 {
            a
        } else {
            self.gcd(&a, &self.subtract(&Modulus::new(self, &a).power(&x, &finite.size())?, &x))?
        };
        let mut pending = vec![split];
        let mut roots = Vec::new();
        let mut rng = Rng::new(0);
        while let Some(factor) = pending.pop() {
            match factor.len() {
                ..=1 => {}
                2 => roots.push(self.field.negative(&factor[0])),
                _ => {
                    let part = self.gcd(&factor, &self.half_of_the_field(&factor, finite, &mut rng)?)?;
                    pending.extend([self.quotient(&factor, &part), part]);
                }
            }
        }
        sort_by_key(&mut roots, |root| finite.sort_key(root));
        Ok(roots)
    }

    /// Modulo `factor`, a random polynomial that vanishes on about half of the field (Cantor and Zassenhaus).
    fn half_of_the_field(
        &self,
        factor: &[D::Element],
        finite: &Finite<D::Element>,
        rng: &mut Rng,
    ) -> Result<Vec<D::Element>> {
        let modulus = Modulus::new(self, factor);
        if finite.prime != UBig::from(2u8) {
            let shifted = [finite.random(rng), self.field.one_element()];
            return Ok(self.subtract(&modulus.power(&shifted, &(finite.size() >> 1))?, &self.one()));
        }
        // The trace of r·x.
        let scaled = [self.field.zero_element(), finite.random(rng)];
        (0..finite.degree()).try_fold(Vec::new(), |trace, _| {
            self.budget.check()?;
            Ok(self.add(&modulus.multiply(&trace, &trace), &scaled))
        })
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
