//! Sums, products and exact quotients.
//!
//! A monomial is read as a number whose digits are its exponents (Kronecker), so that a product is a sum. Terms are
//! collected in an array if they fill much of it, and else in a search tree.

use super::{Sparse, SparseRing};
use crate::control::{Budget, Error, MAX_EXPONENT, Result};
use crate::field::{Domain, Finite, divide};
use crate::univariate::UnivariateRing;
use dashu_int::UBig;
use dashu_int::ops::DivRemAssign;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Range;

/// An entry of an array costs this much less than a visit to a tree.
const ENTRIES_PER_PRODUCT: usize = 16;
/// A division by transforms costs this many products for each entry.
const PRODUCTS_PER_TRANSFORMED: usize = 100;
const MAX_ENTRIES: usize = 1 << 24;

/// Numbers the monomials up to some degrees, in the order of lex.
pub(super) struct Digits(pub Vec<u32>);

impl Digits {
    fn number(&self, monomial: &[u32]) -> UBig {
        monomial.iter().zip(&self.0).fold(UBig::ZERO, |high, (&digit, &degree)| high * (degree + 1) + digit)
    }

    /// The polynomial in which the monomial with the number i has the coefficient `dense[i]`.
    pub fn polynomial<D: Domain>(&self, field: &D, dense: &[D::Element]) -> Sparse<D::Element> {
        let mut polynomial = Sparse::zero(self.0.len());
        let mut monomial = vec![0; self.0.len()];
        for (number, coefficient) in dense.iter().enumerate().rev().filter(|term| !field.vanishes(term.1)) {
            self.read(number.into(), &mut monomial);
            polynomial.push(&monomial, coefficient.clone());
        }
        polynomial
    }

    fn read(&self, mut number: UBig, monomial: &mut [u32]) {
        for (digit, &degree) in monomial.iter_mut().zip(&self.0).rev() {
            *digit = number.div_rem_assign(degree + 1);
        }
    }
}

/// A sum of multiples of one polynomial, the `factor`.
struct Accumulator<'a, D: Domain> {
    field: &'a D,
    factor: &'a [D::Element],
    store: Store<D::Element>,
}

enum Store<E> {
    /// The largest monomial comes first. The factor is runs of neighbouring monomials: each number, and its terms.
    Array {
        sums: Vec<E>,
        taken: usize,
        runs: Vec<(usize, Range<usize>)>,
    },
    Tree {
        sums: BTreeMap<UBig, E>,
        numbers: Vec<UBig>,
    },
}

fn index(number: &UBig) -> usize {
    number.try_into().expect("an array has every monomial")
}

impl<'a, D: Domain> Accumulator<'a, D> {
    /// It starts as `start`, and expects about this many `products`.
    fn new(
        field: &'a D,
        digits: &Digits,
        start: &Sparse<D::Element>,
        factor: &'a Sparse<D::Element>,
        products: usize,
    ) -> Self {
        let numbers: Vec<UBig> = factor.terms().map(|term| digits.number(term.0)).collect();
        let terms = start.terms().map(|(monomial, coefficient)| (digits.number(monomial), coefficient.clone()));
        let highest = digits.number(&digits.0);
        if highest > UBig::from(MAX_ENTRIES.min(products.saturating_mul(ENTRIES_PER_PRODUCT))) {
            return Self { field, factor: &factor.coefficients, store: Store::Tree { sums: terms.collect(), numbers } };
        }
        let mut sums = vec![field.zero_element(); index(&highest) + 1];
        for (number, coefficient) in terms {
            sums[index(&highest) - index(&number)] = coefficient;
        }
        let mut runs: Vec<(usize, Range<usize>)> = Vec::new();
        for (term, number) in numbers.iter().map(index).enumerate() {
            match runs.last_mut() {
                Some((first, terms)) if *first == number + terms.len() => terms.end += 1,
                _ => runs.push((number, term..term + 1)),
            }
        }
        Self { field, factor: &factor.coefficients, store: Store::Array { sums, taken: 0, runs } }
    }

    /// Adds the factor times one term.
    fn add(&mut self, monomial: &UBig, coefficient: &D::Element) {
        match &mut self.store {
            Store::Array { sums, runs, .. } => {
                let top = sums.len() - 1 - index(monomial);
                for (first, terms) in runs.iter() {
                    let source = &self.factor[terms.clone()];
                    self.field.add_multiple(&mut sums[top - first..][..source.len()], source, coefficient);
                }
            }
            Store::Tree { sums, numbers } => {
                for (number, own) in numbers.iter().zip(self.factor) {
                    let sum = sums.entry(number + monomial).or_insert_with(|| self.field.zero_element());
                    *sum = self.field.sum(sum, &self.field.product(own, coefficient));
                }
            }
        }
    }

    /// Takes out the largest nonzero term. What is added later must lie below it, or there.
    fn take(&mut self) -> Option<(UBig, D::Element)> {
        match &mut self.store {
            Store::Array { sums, taken, .. } => {
                *taken += sums[*taken..].iter().position(|sum| !self.field.vanishes(sum))? + 1;
                Some(((sums.len() - *taken).into(), sums[*taken - 1].clone()))
            }
            Store::Tree { sums, .. } => {
                std::iter::from_fn(|| sums.pop_last()).find(|term| !self.field.vanishes(&term.1))
            }
        }
    }
}

/// Visits the monomials of both, descending, each with the coefficients that it has.
pub(super) fn merge<A: Clone, B: Clone>(
    a: &Sparse<A>,
    b: &Sparse<B>,
    mut visit: impl FnMut(&[u32], Option<&A>, Option<&B>),
) {
    let mut left = a.terms().peekable();
    let mut right = b.terms().peekable();
    loop {
        let (order, monomial) = match (left.peek(), right.peek()) {
            (None, None) => return,
            (Some(own), None) => (Ordering::Greater, own.0),
            (None, Some(other)) => (Ordering::Less, other.0),
            (Some(own), Some(other)) => (own.0.cmp(other.0), own.0.max(other.0)),
        };
        let own = left.next_if(|_| order.is_ge());
        let other = right.next_if(|_| order.is_le());
        visit(monomial, own.map(|term| term.1), other.map(|term| term.1));
    }
}

impl<'a, D: Domain> SparseRing<'a, D> {
    pub fn new(field: &'a D, budget: &'a Budget) -> Self {
        Self { field, budget }
    }

    pub fn constant(&self, variables: usize, value: D::Element) -> Sparse<D::Element> {
        if self.field.vanishes(&value) { Sparse::zero(variables) } else { Sparse::term(&vec![0; variables], value) }
    }

    pub fn one(&self, variables: usize) -> Sparse<D::Element> {
        self.constant(variables, self.field.one_element())
    }

    pub fn add(&self, a: &Sparse<D::Element>, b: &Sparse<D::Element>) -> Sparse<D::Element> {
        self.combine(a, b, D::sum)
    }

    pub fn subtract(&self, a: &Sparse<D::Element>, b: &Sparse<D::Element>) -> Sparse<D::Element> {
        self.combine(a, b, D::difference)
    }

    fn combine(
        &self,
        a: &Sparse<D::Element>,
        b: &Sparse<D::Element>,
        operation: fn(&D, &D::Element, &D::Element) -> D::Element,
    ) -> Sparse<D::Element> {
        let zero = self.field.zero_element();
        let mut result = Sparse::zero(a.variables);
        merge(a, b, |monomial, own, other| {
            let value = operation(self.field, own.unwrap_or(&zero), other.unwrap_or(&zero));
            if !self.field.vanishes(&value) {
                result.push(monomial, value);
            }
        });
        result
    }

    /// The product with a nonzero constant.
    pub fn scale(&self, a: &Sparse<D::Element>, factor: &D::Element) -> Sparse<D::Element> {
        a.map(|coefficient| self.field.product(coefficient, factor))
    }

    /// For a nonzero polynomial.
    pub fn monic(&self, a: &Sparse<D::Element>) -> Sparse<D::Element> {
        self.scale(a, &divide(self.field, &self.field.one_element(), &a.coefficients[0]))
    }

    pub fn derivative(&self, a: &Sparse<D::Element>, variable: usize) -> Sparse<D::Element> {
        let mut derivative = Sparse::zero(a.variables);
        for (monomial, coefficient) in a.terms() {
            let value = self.field.product(coefficient, &self.field.integer(monomial[variable].into()));
            if !self.field.vanishes(&value) {
                let mut lowered = monomial.to_vec();
                lowered[variable] -= 1;
                derivative.push(&lowered, value);
            }
        }
        derivative
    }

    pub fn multiply(&self, a: &Sparse<D::Element>, b: &Sparse<D::Element>) -> Result<Sparse<D::Element>> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_constant() {
            return Ok(short.coefficients.first().map_or_else(|| short.clone(), |factor| self.scale(long, factor)));
        }
        let digits = Digits(a.degrees().iter().zip(b.degrees()).map(|(own, other)| own + other).collect());
        if digits.0.iter().any(|&degree| degree > MAX_EXPONENT) {
            return Err(Error::ExponentOverflow);
        }
        let mut product = Sparse::zero(a.variables);
        let mut sums = Accumulator::new(self.field, &digits, &product, long, a.len() * b.len());
        for (monomial, coefficient) in short.terms() {
            self.budget.check()?;
            sums.add(&digits.number(monomial), coefficient);
        }
        let mut monomial = vec![0; a.variables];
        while let Some((number, coefficient)) = sums.take() {
            digits.read(number, &mut monomial);
            product.push(&monomial, coefficient);
        }
        Ok(product)
    }

    pub fn power(&self, base: &Sparse<D::Element>, exponent: usize) -> Result<Sparse<D::Element>> {
        (0..exponent).try_fold(self.one(base.variables), |power, _| self.multiply(&power, base))
    }

    /// The quotient by a nonzero polynomial, if there is no remainder.
    pub fn divide(&self, a: &Sparse<D::Element>, b: &Sparse<D::Element>) -> Result<Option<Sparse<D::Element>>> {
        let inverse = divide(self.field, &self.field.one_element(), &b.coefficients[0]);
        if b.is_constant() || a.is_zero() {
            return Ok(Some(self.scale(a, &inverse)));
        }
        let digits = Digits(a.degrees());
        let highest = digits.0.iter().zip(b.degrees()).map(|(own, other)| own.checked_sub(other));
        let Some(highest) = highest.collect::<Option<Vec<u32>>>() else { return Ok(None) };
        if let Some(quotient) = self.divide_densely(a, b, &digits) {
            let is_within = |quotient: &Sparse<D::Element>| quotient.degrees() == highest;
            return Ok(quotient.filter(is_within));
        }
        // The leading term is taken out, and so needs no subtraction.
        let tail = Sparse {
            variables: b.variables,
            exponents: b.exponents[b.variables..].to_vec(),
            coefficients: b.coefficients[1..].to_vec(),
        };
        // The quotient's length is not known. Where the degrees leave it room, it is taken to be the divisor's.
        let room = highest.iter().fold(1usize, |room, &degree| room.saturating_mul(degree as usize + 1));
        let products = a.len().max(b.len().saturating_mul(b.len().min(room)));
        let mut rest = Accumulator::new(self.field, &digits, a, &tail, products);
        let mut quotient = Sparse::zero(a.variables);
        let mut monomial = vec![0; a.variables];
        while let Some((number, coefficient)) = rest.take() {
            self.budget.check()?;
            digits.read(number, &mut monomial);
            for ((exponent, &lead), &most) in monomial.iter_mut().zip(b.monomial(0)).zip(&highest) {
                let Some(lowered) = exponent.checked_sub(lead).filter(|&lowered| lowered <= most) else {
                    return Ok(None);
                };
                *exponent = lowered;
            }
            let coefficient = self.field.product(&coefficient, &inverse);
            rest.add(&digits.number(&monomial), &self.field.negative(&coefficient));
            quotient.push(&monomial, coefficient);
        }
        Ok(Some(quotient))
    }

    /// The exact quotient of the polynomials in one variable that the `digits` make of both. `None` if they are too
    /// sparse for that to pay.
    fn divide_densely(
        &self,
        a: &Sparse<D::Element>,
        b: &Sparse<D::Element>,
        digits: &Digits,
    ) -> Option<Option<Sparse<D::Element>>> {
        let entries = usize::try_from(digits.number(&digits.0)).ok()?;
        if b.len().saturating_pow(2) / PRODUCTS_PER_TRANSFORMED <= entries || self.field.as_finite()?.degree() > 1 {
            return None;
        }
        let dense = |own: &Sparse<D::Element>| {
            let mut dense = vec![self.field.zero_element(); entries + 1];
            for (monomial, coefficient) in own.terms() {
                dense[index(&digits.number(monomial))] = coefficient.clone();
            }
            dense
        };
        let (dense, remainder) = UnivariateRing::new(self.field.clone()).divide(&dense(a), &dense(b))?;
        Some(remainder.is_empty().then(|| digits.polynomial(self.field, &dense)))
    }

    /// The quotient by a polynomial that is known to divide.
    pub fn quotient(&self, a: &Sparse<D::Element>, b: &Sparse<D::Element>) -> Result<Sparse<D::Element>> {
        self.divide(a, b)?.ok_or_else(|| Error::CheckFailed("an exact division has a remainder".into()))
    }

    /// The value of each term at a point.
    pub fn term_values(&self, a: &Sparse<D::Element>, point: &[D::Element]) -> Vec<D::Element> {
        let field = self.field;
        let one = field.one_element();
        let mut values = a.coefficients.clone();
        for (variable, coordinate) in point.iter().enumerate().filter(|(_, coordinate)| **coordinate != one) {
            // The table has only as many powers as there are terms, since a lone high one is cheaper by squaring.
            let mut powers = vec![one.clone()];
            for (value, &exponent) in values.iter_mut().zip(a.exponents.iter().skip(variable).step_by(a.variables)) {
                while powers.len() <= a.len().min(exponent as usize) {
                    powers.push(field.product(&powers[powers.len() - 1], coordinate));
                }
                match powers.get(exponent as usize) {
                    _ if exponent == 0 => {}
                    Some(power) => *value = field.product(value, power),
                    None => *value = field.product(value, &field.power(coordinate, exponent.into())),
                }
            }
        }
        values
    }

    /// Gives the variables from `first` on their values in `point`.
    pub fn with_last_at(&self, a: &Sparse<D::Element>, first: usize, point: &[D::Element]) -> Sparse<D::Element> {
        let mut point = point.to_vec();
        point[..first].fill(self.field.one_element());
        let terms: Vec<(&[u32], D::Element)> =
            a.terms().map(|term| &term.0[..first]).zip(self.term_values(a, &point)).collect();
        let mut rest = Sparse::zero(first);
        for alike in terms.chunk_by(|a, b| a.0 == b.0) {
            let sum = alike.iter().fold(self.field.zero_element(), |sum, term| self.field.sum(&sum, &term.1));
            if !self.field.vanishes(&sum) {
                rest.push(alike[0].0, sum);
            }
        }
        rest.resized(a.variables)
    }

    /// The polynomial whose p-th power is a. All exponents must be multiples of p.
    pub fn frobenius_root(&self, a: &Sparse<D::Element>, finite: &Finite<D::Element>) -> Sparse<D::Element> {
        let prime = u32::try_from(&finite.prime).unwrap_or(u32::MAX);
        let mut root = a.map(|value| finite.frobenius_root(self.field, value));
        for exponent in &mut root.exponents {
            *exponent /= prime;
        }
        root
    }

    pub fn evaluate(&self, a: &Sparse<D::Element>, point: &[D::Element]) -> D::Element {
        self.term_values(a, point).iter().fold(self.field.zero_element(), |sum, value| self.field.sum(&sum, value))
    }
}
