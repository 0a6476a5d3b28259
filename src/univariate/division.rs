//! Division with remainder, and arithmetic modulo a fixed polynomial.

use super::UnivariateRing;
use super::product::Prepared;
use crate::control::Result;
use crate::field::{Domain, divide};
use dashu_int::{UBig, ops::BitTest};

/// A division takes several products, so it is fast only from this many times their length on.
const FAST_DIVISION: usize = 4;

type Pair<E> = (Vec<E>, Vec<E>);

impl<D: Domain> UnivariateRing<D> {
    /// The quotient and the remainder of a by b, or `None` if b is zero.
    pub fn divide(&self, a: &[D::Element], b: &[D::Element]) -> Option<Pair<D::Element>> {
        let a = self.significant(a);
        let b = self.significant(b);
        let (lead, tail) = b.split_last()?;
        let length = a.len().saturating_sub(tail.len());
        if length.min(b.len()) >= FAST_DIVISION * self.fast_length() && self.finite.is_some() {
            // Read backwards, the quotient is a product of power series.
            let reversed = |a: &[D::Element]| a.iter().rev().take(length).cloned().collect::<Vec<D::Element>>();
            let mut quotient = self.multiply(&reversed(a), &self.series_inverse(&reversed(b), length)?);
            quotient.resize(length, self.field.zero_element());
            quotient.reverse();
            let remainder = self.subtract(a, &self.multiply(&quotient, b));
            return Some((quotient, remainder));
        }
        let inverse = divide(&self.field, &self.field.one_element(), lead);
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

    /// The remainder by a nonzero polynomial.
    pub(crate) fn remainder(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        self.divide(a, b).expect("the divisor is not zero").1
    }

    /// 1/a modulo x^`length`, by Newton's iteration.
    pub(crate) fn series_inverse(&self, a: &[D::Element], length: usize) -> Option<Vec<D::Element>> {
        if length <= 1 {
            return Some(vec![self.field.reciprocal(a.first()?)?]);
        }
        let half = length.div_ceil(2);
        let mut inverse = self.series_inverse(a, half)?;
        let known = self.prepare(&inverse, length);
        // What wraps around lands in the lower half of the error, which is not needed.
        let error = self.convolve(&[[&self.prepare(&a[..length.min(a.len())], length), &known]], half..length);
        let correction = self.convolve(&[[&self.prepare(&error, length), &known]], 0..length - half);
        inverse.extend(correction.iter().map(|term| self.field.negative(term)));
        Some(inverse)
    }
}

/// A monic polynomial f of degree n ≥ 1, prepared for many reductions by Barrett's method.
pub(crate) struct Modulus<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    polynomial: &'a [D::Element],
    /// The quotient of x^(2n−1) by f, for a length of 2n; and f, for a length of n. A short f needs neither.
    prepared: Option<[Prepared<D::Element>; 2]>,
}

impl<'a, D: Domain> Modulus<'a, D> {
    pub fn new(ring: &'a UnivariateRing<D>, polynomial: &'a [D::Element]) -> Self {
        let degree = polynomial.len() - 1;
        let mut prepared = None;
        if degree >= ring.fast_length() && ring.finite.is_some() {
            let reversed: Vec<D::Element> = polynomial.iter().rev().cloned().collect();
            let mut reciprocal = ring.series_inverse(&reversed, degree).expect("the modulus is monic");
            reciprocal.reverse();
            prepared = Some([ring.prepare(&reciprocal, 2 * degree), ring.prepare(polynomial, degree)]);
        }
        Self { ring, polynomial, prepared }
    }

    pub fn reduce(&self, a: &[D::Element]) -> Vec<D::Element> {
        let ring = self.ring;
        let degree = self.polynomial.len() - 1;
        let has_long_quotient = (degree + ring.fast_length() / 2..=2 * degree).contains(&a.len());
        let (Some([reciprocal, polynomial]), true) = (&self.prepared, has_long_quotient) else {
            return ring.remainder(a, self.polynomial);
        };
        let quotient = ring.convolve(&[[reciprocal, &ring.prepare(&a[degree..], 2 * degree)]], degree - 1..a.len() - 1);
        // The remainder is shorter than the prepared length, so it can be found modulo x^length − 1.
        let mut remainder = ring.convolve(&[[polynomial, &ring.prepare(&quotient, degree)]], 0..degree);
        for (entry, own) in remainder.iter_mut().zip(ring.wrap(a, degree.next_power_of_two())) {
            *entry = ring.field.difference(&own, entry);
        }
        ring.trim(remainder)
    }

    pub fn multiply(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        self.reduce(&self.ring.multiply(a, b))
    }

    pub fn power(&self, base: &[D::Element], exponent: &UBig) -> Result<Vec<D::Element>> {
        let mut result = self.ring.one();
        let bits = exponent.bit_len();
        for bit in (0..bits).rev() {
            self.ring.step(self.polynomial.len() - 1, bits - 1 - bit, bits)?;
            result = self.multiply(&result, &result);
            if exponent.bit(bit) {
                result = self.multiply(&result, base);
            }
        }
        Ok(result)
    }
}
