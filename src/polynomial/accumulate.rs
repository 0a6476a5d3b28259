//! Sums that grow by a few terms at a time. Merging each addend at once would take quadratic time, so short ones wait
//! until they are many, or the sum is read.

use super::{Polynomial, PolynomialRing, Term};
use crate::control::Result;
use std::sync::OnceLock;

/// A shorter polynomial is merged at once.
const SHORT_TERMS: usize = 16;

#[derive(Clone)]
pub(super) struct Waiting<R: PolynomialRing> {
    /// In any order.
    terms: Vec<Term<R>>,
    /// All terms of the polynomial, once they were read.
    sum: OnceLock<Vec<Term<R>>>,
}

impl<R: PolynomialRing> Waiting<R> {
    pub fn sum(&self, owner: &Polynomial<R>) -> &[Term<R>] {
        self.sum.get_or_init(|| {
            let added = Polynomial::from_terms(&owner.ring, self.terms.clone());
            owner.merge(&owner.sorted, added.sorted.into_iter()).sorted
        })
    }
}

impl<R: PolynomialRing> Polynomial<R> {
    pub(super) fn accumulate(&mut self, addend: &Self) -> Result<()> {
        self.same_ring(addend)?;
        let is_read = self.waiting.as_ref().is_some_and(|waiting| waiting.sum.get().is_some());
        let count = addend.terms().len() + self.waiting.as_ref().map_or(0, |waiting| waiting.terms.len());
        if is_read || self.sorted.len() < SHORT_TERMS.max(2 * count) {
            *self = self.checked_add(addend)?;
        } else {
            let waiting =
                self.waiting.get_or_insert_with(|| Box::new(Waiting { terms: Vec::new(), sum: OnceLock::new() }));
            waiting.terms.extend_from_slice(addend.terms());
        }
        Ok(())
    }

    /// Merges the terms that wait.
    pub(super) fn settle(&mut self) {
        if let Some(mut waiting) = self.waiting.take() {
            waiting.sum(self);
            self.sorted = waiting.sum.take().expect("it was just read");
        }
    }
}
