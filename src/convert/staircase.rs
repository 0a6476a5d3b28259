//! The monomials that no lead of a basis divides: a basis of the quotient ring as a vector space.

use super::QBGenerator;
use crate::control::{Budget, Error, Result};
use crate::field::Rational;
use crate::monomial::{ExponentVec, Exponents, HilbertSeries};
use crate::order::ErasedOrder;
use crate::polynomial::{Numbering, Supports};
use std::collections::HashMap;

/// The most monomials of a staircase, and the most exponents in all of them.
const MAX_MONOMIALS: usize = 1 << 22;
const MAX_EXPONENTS: usize = 1 << 27;

/// The most monomials of a staircase in this many variables.
pub(crate) fn max_degree(variables: usize) -> usize {
    MAX_MONOMIALS.min(MAX_EXPONENTS / variables.max(1))
}

/// Where a normal form is read from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// It is this monomial of the staircase.
    Stair(u32),
    /// It is the negated tail of this polynomial of the basis.
    Tail(usize),
    /// It is this one of a list that had to be reduced.
    Reduced(usize),
}

#[derive(Debug)]
pub(crate) struct Staircase {
    /// Ascending.
    pub monomials: Vec<Vec<u32>>,
    /// For those, and for the leads.
    sources: HashMap<Vec<u32>, Origin>,
    /// The index in the staircase of each of the basis's monomials that is no lead.
    pub(super) tail_stairs: Vec<u32>,
}

/// The products of one polynomial with some monomials.
pub(super) struct Products {
    pub sources: Vec<Origin>,
    /// The supports of those that must be reduced, as numbers of `monomials`.
    pub unreduced: Vec<Vec<u32>>,
    pub monomials: Numbering,
}

impl Staircase {
    pub(super) fn new(basis: &Supports, order: &ErasedOrder, series: &HilbertSeries, budget: &Budget) -> Result<Self> {
        if let Some(dimension @ 1..) = series.dimension() {
            return Err(Error::PositiveDimension { dimension, is_lower_bound: false });
        }
        let degree = series.degree();
        let limit = max_degree(basis.variables);
        if degree > Rational::from(limit) {
            return Err(Error::Limit(format!("the quotient ring has degree {degree}, and the most is {limit}")));
        }
        let mut sources: HashMap<Vec<u32>, Origin> =
            basis.leads().enumerate().map(|(polynomial, lead)| (lead.to_vec(), Origin::Tail(polynomial))).collect();
        let mut generator = QBGenerator::<ErasedOrder, ExponentVec>::new(order.clone(), basis.variables)?;
        let mut monomials = Vec::new();
        while let Some(corner) = generator.smallest_corner() {
            budget.check()?;
            let exponents = corner.to_exponents().into_owned();
            if sources.contains_key(&exponents) {
                generator.avoid(&corner)?;
            } else {
                generator.accept(&corner)?;
                sources.insert(exponents.clone(), Origin::Stair(monomials.len() as u32));
                monomials.push(exponents);
            }
        }
        let mut staircase = Self { monomials, sources, tail_stairs: Vec::new() };
        staircase.tail_stairs = staircase.stairs_of(basis);
        Ok(staircase)
    }

    /// The index in the staircase of each monomial of `supports`. Those outside get an index past its end.
    pub(super) fn stairs_of(&self, supports: &Supports) -> Vec<u32> {
        let stair = |monomial: &[u32]| match self.sources.get(monomial) {
            Some(Origin::Stair(index)) => *index,
            _ => u32::MAX,
        };
        supports.monomials().map(stair).collect()
    }

    /// The products of the one polynomial of `factor`, whose exponents leave room. If it `is_monomial`, those that
    /// are stairs or leads need no reduction.
    pub(super) fn products(
        &self,
        factor: &Supports,
        is_monomial: bool,
        multipliers: &[Vec<u32>],
        budget: &Budget,
    ) -> Result<Products> {
        let support = &factor.indices[0];
        let mut products = Products { sources: Vec::new(), unreduced: Vec::new(), monomials: Numbering::default() };
        for multiplier in multipliers {
            let times = |index: u32| -> Vec<u32> {
                factor.monomial(index).iter().zip(multiplier).map(|(a, b)| a + b).collect()
            };
            if is_monomial && let Some(&source) = self.sources.get(&times(support[0])) {
                products.sources.push(source);
                continue;
            }
            budget.check()?;
            products.sources.push(Origin::Reduced(products.unreduced.len()));
            products.unreduced.push(support.iter().map(|&index| products.monomials.number(&times(index))).collect());
        }
        Ok(products)
    }
}
