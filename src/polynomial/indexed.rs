//! Lists of polynomials that store each monomial once: the form in which the engines take and give them.

use super::{Polynomial, PolynomialRing};
use crate::field::Domain;
use crate::monomial::{Exponents, MonomialRepr};
use crate::order::TermOrder;
use std::collections::HashMap;
use std::sync::Arc;

/// A polynomial: the ascending indices of its monomials, and their nonzero coefficients.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row<E> {
    pub monomials: Arc<[u32]>,
    pub coefficients: Vec<E>,
}

impl<E> Row<E> {
    pub fn terms(&self) -> impl Iterator<Item = (u32, &E)> {
        self.monomials.iter().copied().zip(&self.coefficients)
    }

    pub fn from_terms(terms: impl IntoIterator<Item = (u32, E)>) -> Self {
        let (monomials, coefficients): (Vec<u32>, Vec<E>) = terms.into_iter().unzip();
        Self { monomials: monomials.into(), coefficients }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Indexed<E> {
    pub variables: usize,
    /// Distinct monomials in descending order, one after another.
    pub exponents: Arc<[u32]>,
    pub rows: Vec<Row<E>>,
}

impl<E> Indexed<E> {
    pub fn monomial(&self, index: u32) -> &[u32] {
        &self.exponents[index as usize * self.variables..][..self.variables]
    }

    pub fn monomials(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.exponents.len().checked_div(self.variables).unwrap_or(1) as u32).map(|index| self.monomial(index))
    }

    /// The leading monomials of the nonzero rows.
    pub fn leads(&self) -> impl Iterator<Item = &[u32]> {
        self.rows.iter().filter_map(|row| row.monomials.first()).map(|&lead| self.monomial(lead))
    }

    pub fn with_rows<F>(&self, rows: Vec<Row<F>>) -> Indexed<F> {
        Indexed { variables: self.variables, exponents: self.exponents.clone(), rows }
    }

    /// Maps the coefficients into `field`, and drops those that vanish. `None` if any has no image.
    pub fn try_map<D: Domain>(&self, field: &D, image: impl Fn(&E) -> Option<D::Element>) -> Option<Indexed<D::Element>> {
        let row = |row: &Row<E>| {
            let coefficients: Vec<D::Element> = row.coefficients.iter().map(&image).collect::<Option<_>>()?;
            Some(if coefficients.iter().any(|c| field.vanishes(c)) {
                Row::from_terms(row.monomials.iter().copied().zip(coefficients).filter(|term| !field.vanishes(&term.1)))
            } else {
                Row { monomials: row.monomials.clone(), coefficients }
            })
        };
        Some(self.with_rows(self.rows.iter().map(row).collect::<Option<_>>()?))
    }

    /// Sorts rows of nonzero terms with distinct monomials, whose indices point into `monomials`.
    pub fn sorted<M: AsRef<[u32]>>(variables: usize, order: &impl TermOrder, monomials: &[M], rows: Vec<Vec<(u32, E)>>) -> Self {
        let mut descending: Vec<usize> = (0..monomials.len()).collect();
        descending.sort_by(|&a, &b| order.compare(monomials[b].as_ref(), monomials[a].as_ref()));
        let (mut places, mut exponents, mut count) = (vec![0; monomials.len()], Vec::new(), 0);
        for index in descending {
            if count == 0 || !exponents.ends_with(monomials[index].as_ref()) {
                exponents.extend_from_slice(monomials[index].as_ref());
                count += 1;
            }
            places[index] = count - 1;
        }
        let rows = rows.into_iter().map(|mut terms| {
            terms.iter_mut().for_each(|term| term.0 = places[term.0 as usize]);
            terms.sort_by_key(|term| term.0);
            Row::from_terms(terms)
        });
        Self { variables, exponents: exponents.into(), rows: rows.collect() }
    }
}

impl<E: Clone + 'static> Indexed<E> {
    pub fn new<'a, R: PolynomialRing<Field: Domain<Element = E>>>(
        ring: &R,
        system: impl IntoIterator<Item = &'a Polynomial<R>>,
    ) -> Self {
        let (mut indices, mut monomials) = (HashMap::new(), Vec::new());
        let mut index = |monomial: &'a R::Monomial| {
            *indices.entry(monomial).or_insert_with(|| {
                monomials.push(monomial.to_exponents());
                monomials.len() as u32 - 1
            })
        };
        let rows = system.into_iter().map(|f| f.terms().iter().map(|(m, c)| (index(m), c.clone())).collect()).collect();
        Self::sorted(ring.variable_count(), ring.order(), &monomials, rows)
    }

    /// The rows as polynomials of a ring in whose order the monomials descend.
    pub fn to_polynomials<R: PolynomialRing<Field: Domain<Element = E>>>(&self, ring: &R) -> Vec<Polynomial<R>> {
        let term = |(index, c): (u32, &E)| (R::Monomial::from_exponents(self.monomial(index)), c.clone());
        self.rows.iter().map(|row| Polynomial::from_sorted(ring, row.terms().map(term).collect())).collect()
    }

    /// The same polynomials, sorted in another order.
    pub fn reordered(&self, order: &impl TermOrder) -> Self {
        let rows = self.rows.iter().map(|row| row.terms().map(|(index, c)| (index, c.clone())).collect()).collect();
        Self::sorted(self.variables, order, &self.monomials().collect::<Vec<&[u32]>>(), rows)
    }
}

impl<E: PartialEq> PartialEq for Indexed<E> {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&Row<E>, &Row<E>)| {
            a.coefficients == b.coefficients
                && a.monomials.iter().zip(&*b.monomials).all(|(&a, &b)| self.monomial(a) == other.monomial(b))
        };
        self.rows.len() == other.rows.len() && self.rows.iter().zip(&other.rows).all(same)
    }
}
