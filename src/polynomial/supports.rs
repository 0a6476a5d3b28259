//! The monomials of a list of polynomials, each stored once. Nothing here depends on the field.

use crate::control::sorting::{permutation, permutation_by};
use crate::control::{Budget, Result};
use crate::monomial::{Exponents, HilbertSeries};
use crate::order::{ErasedOrder, TermOrder};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Supports {
    pub variables: usize,
    /// Distinct monomials in descending order, one after another.
    pub exponents: Arc<[u32]>,
    /// For each polynomial, the ascending indices of its monomials.
    pub indices: Vec<Arc<[u32]>>,
}

impl Supports {
    /// The number of polynomials.
    pub fn len(&self) -> usize {
        self.indices.len()
    }

    #[inline]
    pub fn monomial(&self, index: u32) -> &[u32] {
        &self.exponents[index as usize * self.variables..][..self.variables]
    }

    pub fn monomials(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        // With no variables there is the one monomial 1.
        let count = self.exponents.len().checked_div(self.variables).unwrap_or(1);
        (0..count as u32).map(|index| self.monomial(index))
    }

    /// The leading monomials of the nonzero polynomials.
    pub fn leads(&self) -> impl Iterator<Item = &[u32]> {
        self.indices.iter().filter_map(|indices| indices.first()).map(|&lead| self.monomial(lead))
    }

    pub fn term_count(&self) -> usize {
        self.indices.iter().map(|indices| indices.len()).sum()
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

    /// As many variables as the dimension of the leads, such that no lead has only those. Later ones are preferred.
    pub fn independent_variables(&self, budget: &Budget) -> Result<Vec<usize>> {
        let dimension = self.hilbert_series(budget)?.dimension();
        let mut leads: Vec<Vec<u32>> = self.leads().map(<[u32]>::to_vec).collect();
        let mut independent = Vec::new();
        for variable in (0..self.variables).rev() {
            if Some(independent.len()) >= dimension {
                break;
            }
            // Setting a variable to 1 keeps the dimension exactly if it is free on a largest component.
            let mut without = leads.clone();
            without.iter_mut().for_each(|lead| lead[variable] = 0);
            if HilbertSeries::new(self.variables, without.iter().map(Vec::as_slice), budget)?.dimension() == dimension {
                leads = without;
                independent.insert(0, variable);
            }
        }
        Ok(independent)
    }

    /// Other polynomials on the same list of monomials.
    pub fn with_indices(&self, indices: Vec<Arc<[u32]>>) -> Self {
        Self { variables: self.variables, exponents: self.exponents.clone(), indices }
    }

    /// A hasher that has seen these monomials, and waits for their coefficients.
    pub fn hasher(&self) -> DefaultHasher {
        let mut hasher = DefaultHasher::new();
        (&self.exponents, &self.indices).hash(&mut hasher);
        hasher
    }
}

/// Monomials that no polynomial uses make no difference.
impl PartialEq for Supports {
    fn eq(&self, other: &Self) -> bool {
        if Arc::ptr_eq(&self.exponents, &other.exponents) || self.exponents == other.exponents {
            return self.indices == other.indices;
        }
        let are_alike = |(ours, theirs): (&Arc<[u32]>, &Arc<[u32]>)| {
            ours.iter().map(|&index| self.monomial(index)).eq(theirs.iter().map(|&index| other.monomial(index)))
        };
        self.len() == other.len() && self.indices.iter().zip(&other.indices).all(are_alike)
    }
}

/// Numbers monomials as they come, each once.
#[derive(Default)]
pub(crate) struct Numbering(HashMap<Vec<u32>, u32>);

impl Numbering {
    pub fn number(&mut self, monomial: &[u32]) -> u32 {
        if let Some(&known) = self.0.get(monomial) {
            return known;
        }
        let next = self.0.len() as u32;
        self.0.insert(monomial.to_vec(), next);
        next
    }

    /// The monomials by their numbers.
    pub fn monomials(&self) -> Vec<&[u32]> {
        let mut monomials: Vec<&[u32]> = vec![&[]; self.0.len()];
        for (monomial, &number) in &self.0 {
            monomials[number as usize] = monomial;
        }
        monomials
    }
}

/// Builds [`Supports`] from monomials in any order, which may repeat.
pub(super) struct Sorter {
    pub supports: Supports,
    /// The index that each given monomial has got.
    ranks: Vec<u32>,
}

impl Sorter {
    pub fn new(variables: usize, order: &ErasedOrder, monomials: &[&[u32]]) -> Self {
        let mut exponents: Vec<u32> = Vec::new();
        let mut ranks = vec![0; monomials.len()];
        let mut count = 0;
        for given in permutation(monomials.len(), &|a, b| order.compare(monomials[b], monomials[a])) {
            if count == 0 || !exponents.ends_with(monomials[given]) {
                exponents.extend_from_slice(monomials[given]);
                count += 1;
            }
            ranks[given] = count - 1;
        }
        Self { supports: Supports { variables, exponents: exponents.into(), indices: Vec::new() }, ranks }
    }

    /// Adds a polynomial with distinct monomials. If its terms had to move, it returns where each came from.
    pub fn push(&mut self, given: &[u32]) -> Option<Vec<usize>> {
        let indices: Arc<[u32]> = given.iter().map(|&given| self.ranks[given as usize]).collect();
        if indices.is_sorted() {
            self.supports.indices.push(indices);
            return None;
        }
        let sources = permutation_by(&indices);
        self.supports.indices.push(sources.iter().map(|&source| indices[source]).collect());
        Some(sources)
    }
}
