//! Sparse polynomials with no ring, no names and one order, for the algorithms that need no Gröbner basis.
//!
//! | File | Has |
//! |---|---|
//! | `arithmetic.rs` | sums, products and exact quotients |
//! | `interpolation.rs` | polynomials from their values |
//! | `gcd.rs` | gcds and square-free parts |
//! | `resultant.rs` | resultants and discriminants |
//! | `integers.rs` | both over the rationals, modulo primes |

mod arithmetic;
mod gcd;
mod integers;
mod interpolation;
mod resultant;

pub(crate) use gcd::Common;
pub(crate) use interpolation::{Grid, Lagrange};
pub(crate) use resultant::Kronecker;

use crate::control::sorting::permutation;
use crate::control::{Budget, Error, Result};
use crate::field::Domain;

/// The highest degree in one variable that is written out densely.
pub(crate) const MAX_DENSE_DEGREE: u32 = 1 << 24;

/// Nonzero terms that descend in lex.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sparse<E> {
    pub variables: usize,
    /// Of each term, one after another.
    pub exponents: Vec<u32>,
    pub coefficients: Vec<E>,
}

/// The operations that need the field. The long ones poll the budget.
pub(crate) struct SparseRing<'a, D: Domain> {
    pub field: &'a D,
    pub budget: &'a Budget,
}

impl<E: Clone> Sparse<E> {
    pub fn zero(variables: usize) -> Self {
        Self { variables, exponents: Vec::new(), coefficients: Vec::new() }
    }

    pub fn term(monomial: &[u32], coefficient: E) -> Self {
        Self { variables: monomial.len(), exponents: monomial.to_vec(), coefficients: vec![coefficient] }
    }

    /// From nonzero terms with distinct monomials, in any order.
    pub fn sorted(variables: usize, terms: &[(impl AsRef<[u32]>, &E)]) -> Self {
        let mut sorted = Self::zero(variables);
        for index in permutation(terms.len(), &|a, b| terms[b].0.as_ref().cmp(terms[a].0.as_ref())) {
            sorted.push(terms[index].0.as_ref(), terms[index].1.clone());
        }
        sorted
    }

    /// Adds a term below all others.
    pub fn push(&mut self, monomial: &[u32], coefficient: E) {
        self.exponents.extend_from_slice(monomial);
        self.coefficients.push(coefficient);
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.is_zero() || self.monomial(0).iter().all(|&exponent| exponent == 0)
    }

    pub fn monomial(&self, index: usize) -> &[u32] {
        &self.exponents[index * self.variables..][..self.variables]
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&[u32], &E)> + ExactSizeIterator {
        self.coefficients.iter().enumerate().map(|(index, coefficient)| (self.monomial(index), coefficient))
    }

    /// The highest exponent of each variable.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.variables];
        for (monomial, _) in self.terms() {
            for (degree, &exponent) in degrees.iter_mut().zip(monomial) {
                *degree = exponent.max(*degree);
            }
        }
        degrees
    }

    /// The same monomials with other coefficients. A term that gets none is left out.
    pub fn filter_map<F: Clone>(&self, mut map: impl FnMut(&E) -> Option<F>) -> Sparse<F> {
        let mut image = Sparse::zero(self.variables);
        for (monomial, coefficient) in self.terms() {
            if let Some(value) = map(coefficient) {
                image.push(monomial, value);
            }
        }
        image
    }

    /// The same monomials with other coefficients, which must not be zero.
    pub fn map<F>(&self, map: impl FnMut(&E) -> F) -> Sparse<F> {
        let coefficients = self.coefficients.iter().map(map).collect();
        Sparse { variables: self.variables, exponents: self.exponents.clone(), coefficients }
    }

    /// The coefficient of each power of `variable`, lowest first. They lack that variable.
    pub fn coefficients_in(&self, variable: usize) -> Vec<Self> {
        let mut coefficients: Vec<Self> = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let power = monomial[variable] as usize;
            if coefficients.len() <= power {
                coefficients.resize(power + 1, Self::zero(self.variables));
            }
            let own = &mut coefficients[power];
            own.push(monomial, coefficient.clone());
            let start = own.exponents.len() - self.variables;
            own.exponents[start + variable] = 0;
        }
        coefficients
    }

    /// Undoes [`coefficients_in`](Self::coefficients_in), for at least one coefficient.
    pub fn of_coefficients(variable: usize, coefficients: &[Self]) -> Self {
        let mut terms: Vec<(Vec<u32>, &E)> = Vec::new();
        for (power, coefficient) in (0..).zip(coefficients) {
            for (monomial, value) in coefficient.terms() {
                let mut monomial = monomial.to_vec();
                monomial[variable] = power;
                terms.push((monomial, value));
            }
        }
        Self::sorted(coefficients[0].variables, &terms)
    }

    /// The same polynomial with more variables at the end, or without some last ones that do not occur.
    pub fn resized(&self, variables: usize) -> Self {
        let exponents =
            self.terms().flat_map(|term| term.0.iter().copied().chain(std::iter::repeat(0)).take(variables));
        Self { variables, exponents: exponents.collect(), coefficients: self.coefficients.clone() }
    }

    /// Refuses a polynomial whose coefficients in some variable are too many to list.
    pub fn check_degrees(&self) -> Result<()> {
        if self.exponents.iter().all(|&exponent| exponent <= MAX_DENSE_DEGREE) {
            return Ok(());
        }
        Err(Error::Limit("a polynomial that is written out in one variable has degree at most 2^24".into()))
    }
}
