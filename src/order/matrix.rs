//! Orders that hold data: weights, blocks and matrices.

use super::{AnyOrder, TermOrder, reverse_lex};
use crate::control::{Error, Result};
use crate::field::Rational;
use crate::monomial::Exponents;
use num_traits::Zero;
use std::cmp::Ordering;
use std::ops::Range;

/// With this bound, and those on exponents and variables, a weighted degree fits 64 bits.
pub(super) const MAX_WEIGHT: u32 = 1 << 20;

fn require(holds: bool, reason: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::InvalidOrder(reason())) }
}

/// The higher weighted degree is larger; on a tie, the smaller last differing exponent.
///
/// Like [`BlockOrder`] and [`MatrixOrder`] it is a ring's `O`, and its value is given to the ring:
///
/// ```
/// use escalier::{order::Weighted, prelude::*};
///
/// let ring = Ring::<Fp<101>, Weighted, 2>::with_order(Weighted::new(vec![1, 3])?, ["x", "y"])?;
/// assert_eq!(ring.parse("x^2 + y")?.to_string(), "y+x^2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weighted(Vec<u32>);

impl Weighted {
    /// The order with one weight for each variable, from 1 to 2^20; else [`Error::InvalidOrder`].
    pub fn new(weights: Vec<u32>) -> Result<Self> {
        require(!weights.contains(&0), || "a weight is zero, but weights must be positive".into())?;
        require(weights.iter().all(|&w| w <= MAX_WEIGHT), || format!("a weight is past the limit of {MAX_WEIGHT}"))?;
        Ok(Self(weights))
    }

    /// The weights.
    pub fn weights(&self) -> &[u32] {
        &self.0
    }
}

impl TermOrder for Weighted {
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        a.weighted_degree(&self.0).cmp(&b.weighted_degree(&self.0)).then_with(|| reverse_lex(a, b, 0..self.0.len()))
    }

    fn validate(&self, variables: usize) -> Result<()> {
        require(self.0.len() == variables, || format!("there are {} weights for {variables} variables", self.0.len()))
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(AnyOrder::Weighted(self.clone()))
    }
}

/// Degrevlex on each block of variables in turn. It eliminates the earlier blocks.
///
/// ```
/// use escalier::{order::BlockOrder, prelude::*};
///
/// assert!(BlockOrder::new(vec![1])?.compare(&[1, 0][..], &[0, 9][..]).is_gt());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BlockOrder(Vec<usize>);

impl BlockOrder {
    /// Blocks of these positive sizes, and a last one of the remaining variables; else [`Error::InvalidOrder`].
    pub fn new(sizes: Vec<usize>) -> Result<Self> {
        require(!sizes.contains(&0), || "a block is empty".into())?;
        Ok(Self(sizes))
    }

    /// The sizes that were given.
    pub fn sizes(&self) -> &[usize] {
        &self.0
    }

    pub(super) fn ranges(&self, variables: usize) -> impl Iterator<Item = Range<usize>> {
        let ranges = self.0.iter().chain(&[usize::MAX]).scan(0, move |end: &mut usize, &size| {
            let start = std::mem::replace(end, end.saturating_add(size).min(variables));
            Some(start..*end)
        });
        ranges.filter(|range| !range.is_empty())
    }
}

impl TermOrder for BlockOrder {
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        let on = |block: Range<usize>| {
            let degree = |monomial: &E| block.clone().map(|v| u64::from(monomial.exponent(v))).sum::<u64>();
            degree(a).cmp(&degree(b)).then_with(|| reverse_lex(a, b, block.clone()))
        };
        self.ranges(a.variable_count()).map(on).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn validate(&self, variables: usize) -> Result<()> {
        let total = self.0.iter().fold(0usize, |total, &size| total.saturating_add(size));
        require(total <= variables, || format!("the blocks hold {total} variables, but there are {variables}"))
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(AnyOrder::Block(self.clone()))
    }
}

/// Each row of a matrix weighs the exponents, and the first row that tells two monomials apart decides.
///
/// ```
/// use escalier::{order::MatrixOrder, prelude::*};
///
/// let order = MatrixOrder::new(vec![vec![1, 1], vec![0, 1]])?;
/// assert!(order.compare(&[1, 0][..], &[0, 1][..]).is_lt());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MatrixOrder(Vec<Vec<i64>>);

impl MatrixOrder {
    /// The order of these rows, which have one entry for each variable.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOrder`] unless the columns are independent, and each starts with a positive entry after
    /// any zeros.
    pub fn new(rows: Vec<Vec<i64>>) -> Result<Self> {
        let variables = rows.first().map_or(0, Vec::len);
        require(rows.iter().all(|row| row.len() == variables), || "the rows differ in length".into())?;
        let mut rest: Vec<Vec<Rational>> =
            rows.iter().map(|row| row.iter().map(|&entry| entry.into()).collect()).collect();
        for column in 0..variables {
            let first = rows.iter().map(|row| row[column]).find(|&entry| entry != 0);
            require(first.is_none_or(i64::is_positive), || format!("variable {} would be smaller than 1", column + 1))?;
            let Some(index) = rest.iter().position(|row| !row[column].is_zero()) else {
                return Err(Error::InvalidOrder("the columns are dependent, so different monomials would tie".into()));
            };
            let pivot = rest.swap_remove(index);
            for row in rest.iter_mut().filter(|row| !row[column].is_zero()) {
                let factor = -(&row[column] / &pivot[column]);
                crate::field::Field::add_scaled(row, &pivot, &factor);
            }
        }
        Ok(Self(rows))
    }

    /// Rows that are known to give a term order.
    pub(crate) fn trusted(rows: Vec<Vec<i64>>) -> Self {
        Self(rows)
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<i64>] {
        &self.0
    }
}

impl TermOrder for MatrixOrder {
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        let gap = |v: usize| i128::from(a.exponent(v)) - i128::from(b.exponent(v));
        let on = |row: &Vec<i64>| {
            row.iter().enumerate().map(|(v, &weight)| i128::from(weight) * gap(v)).sum::<i128>().cmp(&0)
        };
        self.0.iter().map(on).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn validate(&self, variables: usize) -> Result<()> {
        let columns = self.0.first().map_or(0, Vec::len);
        require(columns == variables, || format!("the matrix has {columns} columns for {variables} variables"))
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(AnyOrder::Matrix(self.clone()))
    }
}
