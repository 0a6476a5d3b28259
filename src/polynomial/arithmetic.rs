//! Sums, products and powers of sparse polynomials.

use super::{Element, Polynomial, PolynomialRing, Term};
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::monomial::{Exponents, MAX_EXPONENT, MonomialRepr};
use crate::order::TermOrder;
use std::collections::HashMap;

impl<R: PolynomialRing> Polynomial<R> {
    /// The sum, or [`Error::RingMismatch`].
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.same_ring(other).map(|()| self.merge(self.terms(), other.terms().iter().cloned()))
    }

    /// The difference, or [`Error::RingMismatch`].
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        let negated = other.terms().iter().map(|(monomial, c)| (monomial.clone(), self.ring.field().negative(c)));
        self.same_ring(other).map(|()| self.merge(self.terms(), negated))
    }

    /// The product, or [`Error::RingMismatch`] or [`Error::ExponentOverflow`].
    ///
    /// Like terms are collected as they arise, so the memory is that of the result's monomials.
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        self.multiply(other, || Ok(()))
    }

    pub(crate) fn mul_within(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.multiply(other, || budget.check())
    }

    fn multiply(&self, other: &Self, poll: impl Fn() -> Result<()>) -> Result<Self> {
        self.same_ring(other)?;
        match (self.terms(), other.terms()) {
            ([(monomial, coefficient)], _) => return other.mul_term(monomial, coefficient),
            (_, [(monomial, coefficient)]) => return self.mul_term(monomial, coefficient),
            _ => {}
        }
        let field = self.ring.field();
        let mut sums = HashMap::new();
        for (count, (a, b)) in self.terms().iter().flat_map(|a| other.terms().iter().map(move |b| (a, b))).enumerate() {
            if count.is_multiple_of(256) {
                poll()?;
            }
            let sum = sums.entry(a.0.product(&b.0)?).or_insert_with(|| field.zero_element());
            *sum = field.sum(sum, &field.product(&a.1, &b.1));
        }
        Ok(self.ring.polynomial(sums))
    }

    /// The power, or [`Error::ExponentOverflow`].
    pub fn checked_pow(&self, exponent: u32) -> Result<Self> {
        let highest = self.support().flat_map(|monomial| monomial.exponents()).max().unwrap_or(0);
        if u64::from(highest) * u64::from(exponent) > MAX_EXPONENT.into() {
            return Err(Error::ExponentOverflow);
        }
        if self.terms().len() > 1 {
            // For sparse polynomials this takes fewer term products than repeated squaring does.
            return (0..exponent).try_fold(self.ring.one(), |power, _| power.checked_mul(self));
        }
        let Some((monomial, coefficient)) = self.terms().first() else {
            return Ok(if exponent == 0 { self.ring.one() } else { self.ring.zero() });
        };
        let power = R::Monomial::from_fn(monomial.variable_count(), |variable| monomial.exponent(variable) * exponent);
        Ok(Self::from_sorted(&self.ring, vec![(power, self.ring.field().power(coefficient, exponent.into()))]))
    }

    /// The power. Panics if an exponent overflows.
    #[track_caller]
    pub fn pow(&self, exponent: u32) -> Self {
        or_panic(self.checked_pow(exponent))
    }

    /// The product with a constant.
    pub fn scale(&self, factor: &Element<R>) -> Self {
        let field = self.ring.field();
        let mut factor = factor.clone();
        field.normalize(&mut factor);
        let terms = self.terms().iter().map(|(monomial, c)| (monomial.clone(), field.product(c, &factor)));
        Self::from_sorted(&self.ring, if field.vanishes(&factor) { Vec::new() } else { terms.collect() })
    }

    /// The product with one term, or [`Error::RingMismatch`] or [`Error::ExponentOverflow`].
    pub fn mul_term(&self, monomial: &R::Monomial, coefficient: &Element<R>) -> Result<Self> {
        super::check_monomial(&self.ring, monomial)?;
        let mut product = self.scale(coefficient);
        for term in &mut product.sorted {
            term.0 = term.0.product(monomial)?;
        }
        Ok(product)
    }

    pub(super) fn same_ring(&self, other: &Self) -> Result<()> {
        if self.ring == other.ring { Ok(()) } else { Err(Error::RingMismatch) }
    }

    /// The sum of two lists of terms that descend.
    pub(super) fn merge(&self, own: &[Term<R>], others: impl ExactSizeIterator<Item = Term<R>>) -> Self {
        let field = self.ring.field();
        let order = self.ring.order();
        let mut terms = Vec::with_capacity(own.len() + others.len());
        let mut own = own.iter().peekable();
        for (monomial, mut coefficient) in others {
            terms.extend(std::iter::from_fn(|| own.next_if(|term| order.compare(&term.0, &monomial).is_gt())).cloned());
            if let Some(like) = own.next_if(|term| term.0 == monomial) {
                coefficient = field.sum(&like.1, &coefficient);
            }
            if !field.vanishes(&coefficient) {
                terms.push((monomial, coefficient));
            }
        }
        terms.extend(own.cloned());
        Self::from_sorted(&self.ring, terms)
    }
}

#[track_caller]
pub(super) fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
