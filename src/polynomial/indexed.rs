//! Lists of polynomials that store each monomial once: the form in which the engines take and give them.

use super::{Polynomial, PolynomialRing};
use crate::control::sorting::{sort_by, sort_by_key};
use crate::control::{Budget, Result};
use crate::field::Domain;
use crate::monomial::table::Table;
use crate::monomial::{Exponents, HilbertSeries, MonomialRepr};
use crate::order::TermOrder;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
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

    pub fn into_map<F>(self, map: impl Fn(E) -> F) -> Indexed<F> {
        let row = |row: Row<E>| Row {
            monomials: row.monomials,
            coefficients: row.coefficients.into_iter().map(&map).collect(),
        };
        Indexed { variables: self.variables, exponents: self.exponents, rows: self.rows.into_iter().map(row).collect() }
    }

    pub fn term_count(&self) -> usize {
        self.rows.iter().map(|row| row.monomials.len()).sum()
    }

    /// A hash of the polynomials. `hash` adds one coefficient to it.
    pub fn fingerprint(&self, hash: impl Fn(&E, &mut DefaultHasher)) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.exponents.hash(&mut hasher);
        for row in &self.rows {
            row.monomials.hash(&mut hasher);
            row.coefficients.iter().for_each(|coefficient| hash(coefficient, &mut hasher));
        }
        hasher.finish()
    }

    /// Whether some lead is 1.
    pub fn is_unit(&self) -> bool {
        self.leads().any(|lead| lead.degree() == 0)
    }

    /// The variables that have no power among the leads, or a divisor of one.
    pub fn unbounded_variables(&self) -> Vec<usize> {
        let is_bounded = |variable: usize| self.leads().any(|lead| lead.degree() == lead[variable].into());
        (0..self.variables).filter(|&variable| !is_bounded(variable)).collect()
    }

    /// The series of the ideal of the leads.
    pub fn hilbert_series(&self, budget: &Budget) -> Result<HilbertSeries> {
        HilbertSeries::new(self.variables, self.leads(), budget)
    }

    /// Whether the polynomials have the same monomials as those of `other`.
    pub fn has_supports_of<F>(&self, other: &Indexed<F>) -> bool {
        let shared = Arc::ptr_eq(&self.exponents, &other.exponents) || self.exponents == other.exponents;
        let same = |(a, b): (&Row<E>, &Row<F>)| match shared {
            true => a.monomials == b.monomials,
            false => a.monomials.iter().map(|&a| self.monomial(a)).eq(b.monomials.iter().map(|&b| other.monomial(b))),
        };
        self.rows.len() == other.rows.len() && self.rows.iter().zip(&other.rows).all(same)
    }

    /// The polynomials with these descending terms, whose monomials are numbers in `table`.
    pub fn from_table(table: &Table, rows: Vec<Vec<(u32, E)>>) -> Self {
        let mut places = vec![u32::MAX; table.len()];
        rows.iter().flatten().for_each(|term| places[term.0 as usize] = 0);
        let mut used: Vec<u32> = (0..table.len() as u32).filter(|&id| places[id as usize] == 0).collect();
        table.sort_descending(&mut used);
        used.iter().enumerate().for_each(|(place, &id)| places[id as usize] = place as u32);
        let row = |terms: Vec<(u32, E)>| Row::from_terms(terms.into_iter().map(|(id, c)| (places[id as usize], c)));
        Self {
            variables: table.layout.variables,
            exponents: table.exponents(&used).into(),
            rows: rows.into_iter().map(row).collect(),
        }
    }

    /// Sorts rows of nonzero terms with distinct monomials, whose indices point into `monomials`.
    pub fn sorted<M: AsRef<[u32]>>(
        variables: usize,
        order: &impl TermOrder,
        monomials: &[M],
        rows: Vec<Vec<(u32, E)>>,
    ) -> Self {
        let mut descending: Vec<usize> = (0..monomials.len()).collect();
        sort_by(&mut descending, |&a, &b| order.compare(monomials[b].as_ref(), monomials[a].as_ref()));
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
            sort_by_key(&mut terms, |term| term.0);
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

    /// Dense polynomials, lowest coefficient first, in one of `variables` variables.
    pub fn univariate<D: Domain<Element = E>>(
        field: &D,
        variables: usize,
        variable: usize,
        polynomials: &[Vec<E>],
    ) -> Self {
        let length = polynomials.iter().map(Vec::len).max().unwrap_or(0) as u32;
        let exponents =
            (0..length).rev().flat_map(|power| (0..variables).map(move |v| if v == variable { power } else { 0 }));
        let row = |polynomial: &Vec<E>| {
            let terms = polynomial.iter().enumerate().rev().filter(|term| !field.vanishes(term.1));
            Row::from_terms(terms.map(|(power, c)| (length - 1 - power as u32, c.clone())))
        };
        Self { variables, exponents: exponents.collect(), rows: polynomials.iter().map(row).collect() }
    }

    /// A row in which only `variable` occurs, as a dense polynomial.
    pub fn to_univariate<D: Domain<Element = E>>(&self, field: &D, row: usize, variable: usize) -> Vec<E> {
        let (row, power) = (&self.rows[row], |index: u32| self.monomial(index)[variable] as usize);
        let mut dense = vec![field.zero_element(); row.monomials.first().map_or(0, |&lead| power(lead) + 1)];
        row.terms().for_each(|(index, c)| dense[power(index)] = c.clone());
        dense
    }

    /// The same polynomials, sorted in another order.
    pub fn reordered(&self, order: &impl TermOrder) -> Self {
        Self::joined(order, &[self])
    }

    /// The polynomials of all `parts`, of which there is at least one.
    pub fn joined(order: &impl TermOrder, parts: &[&Self]) -> Self {
        let (mut monomials, mut rows) = (Vec::<&[u32]>::new(), Vec::new());
        for part in parts {
            let offset = monomials.len() as u32;
            rows.extend(
                part.rows.iter().map(|row| row.terms().map(|(index, c)| (offset + index, c.clone())).collect()),
            );
            monomials.extend(part.monomials());
        }
        Self::sorted(parts[0].variables, order, &monomials, rows)
    }

    /// Rewrites the monomials. Those of one polynomial must stay distinct.
    pub fn map_monomials(&self, variables: usize, order: &impl TermOrder, map: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        let rows = self.rows.iter().map(|row| row.terms().map(|(index, c)| (index, c.clone())).collect()).collect();
        Self::sorted(variables, order, &self.monomials().map(map).collect::<Vec<Vec<u32>>>(), rows)
    }
}

impl<E: PartialEq> PartialEq for Indexed<E> {
    fn eq(&self, other: &Self) -> bool {
        self.has_supports_of(other) && self.rows.iter().zip(&other.rows).all(|(a, b)| a.coefficients == b.coefficients)
    }
}
