//! From a circuit to polynomials, within a limit on the work.

use super::{Circuit, Cone, Interpretation};
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::monomial::MonomialRepr;
use crate::polynomial::{Element, MAX_EXPANSION, Polynomial, PolynomialRing, Term, Work};
use std::borrow::Cow;
use std::cell::Cell;

/// The error for equations that cannot be written out.
pub(crate) fn too_long_to_expand() -> Error {
    Error::Limit(format!("expanding the equations takes more than {MAX_EXPANSION} products of terms"))
}

impl<E: Clone + PartialEq> Circuit<E> {
    /// The equations as polynomials of `ring`, or `None` if that takes more than `limit` products of terms.
    pub fn expand<R: PolynomialRing<Field: Domain<Element = E>>>(
        &self,
        ring: &R,
        limit: f64,
        budget: &Budget,
    ) -> Result<Option<Vec<Polynomial<R>>>> {
        let expander = Expander { ring, budget, work: Work::new(ring), work_left: Cell::new(limit) };
        let mut polynomials = Vec::with_capacity(self.equations.len());
        for equation in &self.equations {
            let terms = Cone::new(self, equation.clone()).interpret(self, &expander)?;
            if expander.work_left.get() < 0.0 {
                return Ok(None);
            }
            polynomials.push(Polynomial::from_sorted(ring, terms));
        }
        Ok(Some(polynomials))
    }
}

/// Once the work is used up, every product is zero.
struct Expander<'a, R: PolynomialRing> {
    ring: &'a R,
    budget: &'a Budget,
    work: Work<R>,
    work_left: Cell<f64>,
}

impl<R: PolynomialRing> Expander<'_, R> {
    fn can_spend(&self, work: f64) -> bool {
        self.work_left.set(self.work_left.get() - work);
        self.work_left.get() >= 0.0
    }

    fn polynomial(&self, terms: &[Term<R>]) -> Polynomial<R> {
        Polynomial::from_sorted(self.ring, terms.to_vec())
    }

    /// Such a term is part of a monomial that was written out.
    fn is_monomial(&self, terms: &[Term<R>]) -> bool {
        matches!(terms, [(_, coefficient)] if *coefficient == self.ring.field().one_element())
    }
}

impl<R: PolynomialRing> Interpretation<Element<R>> for Expander<'_, R> {
    type Value = Vec<Term<R>>;

    fn constant(&self, value: &Element<R>) -> Vec<Term<R>> {
        if self.ring.field().vanishes(value) {
            return Vec::new();
        }
        vec![(R::Monomial::from_fn(self.ring.variable_count(), |_| 0), value.clone())]
    }

    fn variable(&self, variable: u32) -> Cow<'_, Vec<Term<R>>> {
        Cow::Owned(self.ring.variable(variable as usize).into_terms())
    }

    fn add_multiple(&self, sum: &mut Vec<Term<R>>, terms: &Vec<Term<R>>, factor: &Element<R>) {
        if self.can_spend(self.work.of_terms(terms.len())) {
            sum.extend(
                terms.iter().map(|(monomial, value)| (monomial.clone(), self.ring.field().product(value, factor))),
            );
        }
    }

    fn tidy(&self, sum: &mut Vec<Term<R>>) {
        if sum.len() > 1 {
            *sum = Polynomial::from_terms(self.ring, std::mem::take(sum)).into_terms();
        }
    }

    fn multiply(&self, a: &Vec<Term<R>>, b: &Vec<Term<R>>) -> Result<Vec<Term<R>>> {
        let is_free = self.is_monomial(a) && self.is_monomial(b);
        let [a, b] = [self.polynomial(a), self.polynomial(b)];
        if !is_free && !self.can_spend(self.work.of_product(&a, &b)) {
            return Ok(Vec::new());
        }
        Ok(a.mul_within(&b, self.budget)?.into_terms())
    }

    fn power(&self, base: &Vec<Term<R>>, exponent: u32) -> Result<Vec<Term<R>>> {
        let is_free = self.is_monomial(base);
        let base = self.polynomial(base);
        if base.is_zero() || (!is_free && !self.can_spend(self.work.of_power(&base, exponent))) {
            return Ok(Vec::new());
        }
        self.budget.check()?;
        Ok(base.checked_pow(exponent)?.into_terms())
    }
}
