//! Lists of polynomials that store each monomial once: the form that all tuned algorithms work on.

use super::supports::{Numbering, Sorter, Supports};
use super::{Polynomial, PolynomialRing};
use crate::control::sorting::rearrange;
use crate::field::Domain;
use crate::monomial::{Exponents, MonomialRepr};
use crate::multivariate::Sparse;
use crate::order::{ErasedOrder, TermOrder};
use std::any::Any;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Indexed<E> {
    pub supports: Supports,
    /// For each polynomial, the nonzero coefficients of its support.
    pub coefficients: Vec<Vec<E>>,
}

/// The nonzero terms of one polynomial, in any order. The indices are distinct, and point into a list of monomials.
#[derive(Clone)]
pub(crate) struct Terms<E> {
    pub indices: Vec<u32>,
    pub coefficients: Vec<E>,
}

impl<E> Terms<E> {
    pub fn new() -> Self {
        Self { indices: Vec::new(), coefficients: Vec::new() }
    }

    pub fn push(&mut self, index: u32, coefficient: E) {
        self.indices.push(index);
        self.coefficients.push(coefficient);
    }

    /// The polynomial in which monomial i has the coefficient `dense[i]`.
    pub fn from_dense<D: Domain<Element = E>>(field: &D, dense: Vec<E>) -> Self {
        let mut terms = Self::new();
        for (index, coefficient) in (0..).zip(dense) {
            if !field.vanishes(&coefficient) {
                terms.push(index, coefficient);
            }
        }
        terms
    }

    /// The monic polynomial which says that the monomial `lead` equals the `dense` combination of others.
    pub fn of_relation<D: Domain<Element = E>>(field: &D, lead: u32, dense: Vec<E>) -> Self {
        let mut terms = Self::from_dense(field, dense);
        for coefficient in &mut terms.coefficients {
            *coefficient = field.negative(coefficient);
        }
        terms.push(lead, field.one_element());
        terms
    }
}

impl<E> Indexed<E> {
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn variables(&self) -> usize {
        self.supports.variables
    }

    /// The terms of one polynomial, descending.
    pub fn terms(&self, polynomial: usize) -> impl Iterator<Item = (u32, &E)> {
        self.supports.indices[polynomial].iter().copied().zip(&self.coefficients[polynomial])
    }

    /// Keeps the polynomials before the first whose lead has one of the first `gone` variables.
    pub fn without_variables(mut self, gone: usize) -> Self {
        if gone > 0 {
            let kept = self.supports.leads().take_while(|lead| lead[..gone].degree() == 0).count();
            self.supports.indices.truncate(kept);
            self.coefficients.truncate(kept);
        }
        self
    }

    /// The same monomials, with other coefficients. Those must not be zero.
    pub fn map<F>(&self, map: impl Fn(&E) -> F) -> Indexed<F> {
        let mut coefficients = Vec::with_capacity(self.len());
        for own in &self.coefficients {
            coefficients.push(own.iter().map(&map).collect());
        }
        Indexed { supports: self.supports.clone(), coefficients }
    }

    /// With the nonzero coefficients of all polynomials, one after another.
    pub fn on_supports(supports: &Supports, values: impl IntoIterator<Item = E>) -> Self {
        let mut values = values.into_iter();
        let coefficients = supports.indices.iter().map(|indices| values.by_ref().take(indices.len()).collect());
        Self { supports: supports.clone(), coefficients: coefficients.collect() }
    }

    /// Lists of nonzero coefficients, on monomials that only number them.
    pub fn of_lists(coefficients: Vec<Vec<E>>) -> Self {
        let longest = coefficients.iter().map(Vec::len).max().unwrap_or(0) as u32;
        let indices = coefficients.iter().map(|list| (0..list.len() as u32).collect()).collect();
        Self { supports: Supports { variables: 1, exponents: (0..longest).rev().collect(), indices }, coefficients }
    }

    /// Sorts `polynomials`, whose indices point into `monomials`.
    pub fn sorted(variables: usize, order: &ErasedOrder, monomials: &[&[u32]], polynomials: Vec<Terms<E>>) -> Self {
        let mut sorter = Sorter::new(variables, order, monomials);
        let mut coefficients = Vec::with_capacity(polynomials.len());
        for mut terms in polynomials {
            if let Some(sources) = sorter.push(&terms.indices) {
                rearrange(&mut terms.coefficients, sources);
            }
            coefficients.push(terms.coefficients);
        }
        Self { supports: sorter.supports, coefficients }
    }
}

impl<E: Clone + 'static> Indexed<E> {
    pub fn new<R: PolynomialRing<Field: Domain<Element = E>>>(ring: &R, system: &[Polynomial<R>]) -> Self {
        Self::in_order(ring, system, &ErasedOrder::new(ring.order()))
    }

    pub fn in_order<R: PolynomialRing<Field: Domain<Element = E>>>(
        ring: &R,
        system: &[Polynomial<R>],
        order: &ErasedOrder,
    ) -> Self {
        let mut numbering = Numbering::default();
        let mut polynomials = Vec::with_capacity(system.len());
        for polynomial in system {
            let mut terms = Terms::new();
            for (monomial, coefficient) in polynomial.terms() {
                terms.push(numbering.number(&monomial.to_exponents()), coefficient.clone());
            }
            polynomials.push(terms);
        }
        Self::sorted(ring.variable_count(), order, &numbering.monomials(), polynomials)
    }

    /// The polynomials, in a ring in whose order the monomials descend.
    pub fn into_polynomials<R: PolynomialRing<Field: Domain<Element = E>>>(self, ring: &R) -> Vec<Polynomial<R>> {
        let mut polynomials = Vec::with_capacity(self.len());
        for (indices, coefficients) in self.supports.indices.iter().zip(self.coefficients) {
            let monomials = indices.iter().map(|&index| R::Monomial::from_exponents(self.supports.monomial(index)));
            polynomials.push(Polynomial::from_sorted(ring, monomials.zip(coefficients).collect()));
        }
        polynomials
    }

    /// Dense polynomials, lowest coefficient first, in one of `variables` variables.
    pub fn univariate<D: Domain<Element = E>>(
        field: &D,
        variables: usize,
        variable: usize,
        dense: Vec<Vec<E>>,
    ) -> Self {
        let mut powers = vec![vec![0; variables]; dense.iter().map(Vec::len).max().unwrap_or(0)];
        for (exponent, power) in (0..).zip(&mut powers) {
            power[variable] = exponent;
        }
        let mut polynomials = Vec::with_capacity(dense.len());
        for coefficients in dense {
            polynomials.push(Terms::from_dense(field, coefficients));
        }
        Self::sorted(variables, &ErasedOrder::LEX, &slices(&powers), polynomials)
    }

    /// One polynomial, with these coefficients of the variables.
    pub fn linear_form<D: Domain<Element = E>>(field: &D, coefficients: &[i64], order: &ErasedOrder) -> Self {
        let count = coefficients.len();
        let variables: Vec<Vec<u32>> =
            (0..count).map(|own| (0..count).map(|variable| u32::from(variable == own)).collect()).collect();
        let terms =
            Terms::from_dense(field, coefficients.iter().map(|&coefficient| field.integer(coefficient)).collect());
        Self::sorted(count, order, &slices(&variables), vec![terms])
    }

    /// A polynomial in which only `variable` occurs, as a dense one.
    pub fn to_univariate<D: Domain<Element = E>>(&self, field: &D, polynomial: usize, variable: usize) -> Vec<E> {
        let power = |index: u32| self.supports.monomial(index)[variable] as usize;
        let length = self.supports.indices[polynomial].first().map_or(0, |&lead| power(lead) + 1);
        let mut dense = vec![field.zero_element(); length];
        for (index, coefficient) in self.terms(polynomial) {
            dense[power(index)] = coefficient.clone();
        }
        dense
    }

    pub fn to_sparse(&self, polynomial: usize) -> Sparse<E> {
        let terms = self.terms(polynomial).map(|(index, coefficient)| (self.supports.monomial(index), coefficient));
        Sparse::sorted(self.variables(), &Vec::from_iter(terms))
    }

    pub fn of_sparse(polynomial: &Sparse<E>, order: &ErasedOrder) -> Self {
        let monomials: Vec<&[u32]> = polynomial.terms().map(|term| term.0).collect();
        let terms =
            Terms { indices: (0..monomials.len() as u32).collect(), coefficients: polynomial.coefficients.clone() };
        Self::sorted(polynomial.variables, order, &monomials, vec![terms])
    }

    /// The same polynomials, sorted in another order.
    pub fn reordered(&self, order: &ErasedOrder) -> Self {
        Self::joined(order, &[self])
    }

    /// Like [`reordered`](Self::reordered), and free if they are in that order already.
    pub fn in_descending(self, order: &ErasedOrder) -> Self {
        let descends = self.supports.monomials().is_sorted_by(|a, b| order.compare(*a, *b).is_gt());
        if descends { self } else { self.reordered(order) }
    }

    /// The polynomials of all `parts`, of which there is at least one.
    pub fn joined(order: &ErasedOrder, parts: &[&Self]) -> Self {
        let mut monomials: Vec<&[u32]> = Vec::new();
        let mut polynomials = Vec::new();
        for part in parts {
            part.copy_terms(monomials.len() as u32, &mut polynomials);
            monomials.extend(part.supports.monomials());
        }
        Self::sorted(parts[0].variables(), order, &monomials, polynomials)
    }

    /// Sets all variables but the first few to 1. The monomials of one polynomial must stay distinct.
    pub fn in_first_variables(&self, variables: usize, order: &ErasedOrder) -> Self {
        let monomials: Vec<&[u32]> = self.supports.monomials().map(|monomial| &monomial[..variables]).collect();
        let mut polynomials = Vec::new();
        self.copy_terms(0, &mut polynomials);
        Self::sorted(variables, order, &monomials, polynomials)
    }

    fn copy_terms(&self, offset: u32, polynomials: &mut Vec<Terms<E>>) {
        for (indices, coefficients) in self.supports.indices.iter().zip(&self.coefficients) {
            polynomials.push(Terms { indices: shifted(indices, offset), coefficients: coefficients.clone() });
        }
    }
}

fn shifted(indices: &[u32], offset: u32) -> Vec<u32> {
    indices.iter().map(|index| index + offset).collect()
}

/// Monomials in the form that [`Indexed::sorted`] takes.
pub(crate) fn slices(monomials: &[Vec<u32>]) -> Vec<&[u32]> {
    monomials.iter().map(Vec::as_slice).collect()
}

/// An [`Indexed`] whose type of coefficients only its maker knows.
pub(crate) trait AnyPolynomials: Any + Send + Sync {
    fn supports(&self) -> &Supports;

    fn equals(&self, other: &dyn AnyPolynomials) -> bool;
}

impl<E: PartialEq + Send + Sync + 'static> AnyPolynomials for Indexed<E> {
    fn supports(&self) -> &Supports {
        &self.supports
    }

    fn equals(&self, other: &dyn AnyPolynomials) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

impl<E: Send + Sync + 'static> Indexed<E> {
    /// Gives polynomials their type back, which must be this one.
    pub fn recover(polynomials: Arc<dyn AnyPolynomials>) -> Arc<Self> {
        (polynomials as Arc<dyn Any + Send + Sync>)
            .downcast()
            .unwrap_or_else(|_| panic!("polynomials keep their field"))
    }
}
