//! Division with remainder, and arithmetic modulo a fixed polynomial.

use super::UnivariateRing;
use super::product::FAST_LENGTH;
use crate::control::Result;
use crate::field::Domain;
use crate::kernel::{integer, ntt::Spectrum};
use dashu_int::{UBig, ops::BitTest};

type Pair<E> = (Vec<E>, Vec<E>);

impl<D: Domain> UnivariateRing<D> {
    /// The quotient and the remainder of a by b, or `None` if b is zero.
    pub fn divide(&self, a: &[D::Element], b: &[D::Element]) -> Option<Pair<D::Element>> {
        let a = self.significant(a);
        let b = self.significant(b);
        let (lead, tail) = b.split_last()?;
        let length = a.len().saturating_sub(tail.len());
        if length.min(b.len()) >= 4 * FAST_LENGTH && self.finite.is_some() {
            // Read backwards, the quotient is a product of power series.
            let reversed = |a: &[D::Element]| a.iter().rev().take(length).cloned().collect::<Vec<D::Element>>();
            let mut quotient = self.multiply(&reversed(a), &self.series_inverse(&reversed(b), length)?);
            quotient.resize(length, self.field.zero_element());
            quotient.reverse();
            let remainder = self.subtract(a, &self.multiply(&quotient, b));
            return Some((quotient, remainder));
        }
        let inverse = self.field.reciprocal(lead)?;
        let mut quotient = vec![self.field.zero_element(); length];
        let mut remainder = a.to_vec();
        for power in (0..length).rev() {
            quotient[power] = self.field.product(&remainder.pop()?, &inverse);
            self.field.add_multiple(&mut remainder[power..], tail, &self.field.negative(&quotient[power]));
        }
        Some((quotient, self.trim(remainder)))
    }

    /// The quotient by a nonzero polynomial.
    pub(crate) fn quotient(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        self.divide(a, b).expect("the divisor is not zero").0
    }

    /// 1/a modulo x^`length`, by Newton's iteration.
    fn series_inverse(&self, a: &[D::Element], length: usize) -> Option<Vec<D::Element>> {
        if length <= 1 {
            return Some(vec![self.field.reciprocal(a.first()?)?]);
        }
        let half = length.div_ceil(2);
        let mut inverse = self.series_inverse(a, half)?;
        let error = self.multiply(&a[..length.min(a.len())], &inverse);
        let correction = self.multiply(error.get(half..length.min(error.len())).unwrap_or_default(), &inverse);
        inverse.extend(correction.iter().map(|term| self.field.negative(term)));
        inverse.resize(length, self.field.zero_element());
        Some(inverse)
    }
}

/// A monic polynomial f of degree n ≥ 1, prepared for many reductions by Barrett's method.
pub(crate) struct Modulus<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    polynomial: &'a [D::Element],
    /// The quotient of x^(2n−1) by f.
    reciprocal: Vec<D::Element>,
    /// The spectra of the reciprocal, and of f wrapped around to a length of at least n.
    spectra: Option<(Spectrum, Spectrum)>,
}

impl<'a, D: Domain> Modulus<'a, D> {
    pub fn new(ring: &'a UnivariateRing<D>, polynomial: &'a [D::Element]) -> Self {
        let degree = polynomial.len() - 1;
        let mut modulus = Self { ring, polynomial, reciprocal: Vec::new(), spectra: None };
        if degree >= FAST_LENGTH && ring.finite.is_some() {
            let length = degree.next_power_of_two();
            modulus.reciprocal = ring.quotient(&ring.monomial(2 * degree - 1), polynomial);
            modulus.spectra = ring
                .spectrum(&modulus.reciprocal, 2 * length)
                .zip(ring.spectrum(&modulus.wrap(polynomial, length), length));
        }
        modulus
    }

    /// a modulo x^`length` − 1, for fewer than `2 * length` coefficients.
    fn wrap(&self, a: &[D::Element], length: usize) -> Vec<D::Element> {
        let (low, high) = a.split_at(length.min(a.len()));
        self.ring.add(low, high)
    }

    pub fn reduce(&self, a: &[D::Element]) -> Vec<D::Element> {
        let ring = self.ring;
        let degree = self.polynomial.len() - 1;
        if self.reciprocal.is_empty() || !(degree + FAST_LENGTH / 2..=2 * degree).contains(&a.len()) {
            return ring.divide(a, self.polynomial).expect("the modulus is not zero").1;
        }
        let Some((reciprocal, wrapped)) = &self.spectra else {
            let quotient = ring.multiply(&a[degree..], &self.reciprocal);
            return ring.subtract(a, &ring.multiply(quotient.get(degree - 1..).unwrap_or_default(), self.polynomial));
        };
        // The remainder is shorter than the wrapped length, so it can be found modulo x^length − 1.
        let quotient = ring.convolve_with(reciprocal, &a[degree..], degree - 1..a.len() - 1);
        let mut low = self.wrap(a, wrapped.length());
        low.truncate(degree);
        ring.subtract(&low, &ring.convolve_with(wrapped, &quotient, 0..degree))
    }

    pub fn multiply(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        self.reduce(&self.ring.multiply(a, b))
    }

    pub fn power(&self, base: &[D::Element], exponent: &UBig) -> Result<Vec<D::Element>> {
        let mut result = self.ring.one();
        for bit in (0..integer::bits(exponent)).rev() {
            self.ring.budget.check()?;
            result = self.multiply(&result, &result);
            if exponent.bit(bit) {
                result = self.multiply(&result, base);
            }
        }
        Ok(result)
    }
}
