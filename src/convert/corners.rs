//! Builds a staircase, one corner at a time.

use crate::control::{Error, Result};
use crate::monomial::{ExponentVec, MAX_EXPONENT, MAX_VARIABLES, MonomialRepr, shifted};
use crate::order::TermOrder;
use std::collections::HashMap;

/// Grows a *quotient basis*: a set of monomials that holds every divisor of its members.
///
/// A *corner* is a monomial outside the set, and not avoided, whose proper divisors are all inside. Each corner
/// is either accepted, which may open new corners, or avoided together with all of its multiples.
///
/// ```
/// use escalier::{QBGenerator, monomial::{ExponentArray, Exponents}, prelude::*};
///
/// let mut generator = QBGenerator::<DegRevLex, ExponentArray<2>>::new(DegRevLex, 2)?;
/// while let Some(corner) = generator.smallest_corner() {
///     if corner.degree() < 2 { generator.accept(&corner)? } else { generator.avoid(&corner)? }
/// }
/// assert_eq!((generator.staircase().len(), generator.avoided().len()), (3, 3));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QBGenerator<O, M = ExponentVec> {
    order: O,
    basis: Vec<M>,
    avoided: Vec<M>,
    /// Descending, so that the smallest is the cheapest to take.
    corners: Vec<M>,
    /// For the monomials that may become corners: how many of their quotients by a variable are in the basis.
    supported: HashMap<M, usize>,
}

impl<O: TermOrder, M: MonomialRepr> QBGenerator<O, M> {
    /// An empty basis, whose one corner is 1. It fails if the order or `M` does not fit this many variables.
    pub fn new(order: O, variables: usize) -> Result<Self> {
        order.validate(variables)?;
        // The ideal operations add a variable of their own.
        if variables > MAX_VARIABLES + 1 || !M::supports(variables) {
            return Err(Error::InvalidArgument(format!("these monomials cannot have {variables} variables")));
        }
        Ok(Self {
            order,
            basis: Vec::new(),
            avoided: Vec::new(),
            corners: vec![M::from_fn(variables, |_| 0)],
            supported: HashMap::new(),
        })
    }

    /// The corners, ascending.
    pub fn corners(&self) -> impl DoubleEndedIterator<Item = &M> + ExactSizeIterator {
        self.corners.iter().rev()
    }

    /// The smallest corner, unless the basis is complete.
    pub fn smallest_corner(&self) -> Option<M> {
        self.corners.last().cloned()
    }

    /// The accepted monomials, in the order of their acceptance.
    pub fn staircase(&self) -> &[M] {
        &self.basis
    }

    /// The avoided corners, in the order in which they were avoided.
    pub fn avoided(&self) -> &[M] {
        &self.avoided
    }

    /// Takes a corner into the basis. It fails for any other monomial.
    pub fn accept(&mut self, corner: &M) -> Result<()> {
        if corner.exponents().any(|exponent| exponent == MAX_EXPONENT) {
            return Err(Error::ExponentOverflow);
        }
        let corner = self.take(corner)?;
        for multiple in (0..corner.variable_count()).map(|variable| shifted(&corner, variable, 1)) {
            let count = self.supported.remove(&multiple).unwrap_or(0) + 1;
            if count < multiple.exponents().filter(|&exponent| exponent > 0).count() {
                self.supported.insert(multiple, count);
            } else {
                let position = self.corners.partition_point(|known| self.order.compare(known, &multiple).is_gt());
                self.corners.insert(position, multiple);
            }
        }
        self.basis.push(corner);
        Ok(())
    }

    /// Keeps a corner and its multiples out of the basis. It fails for any other monomial.
    pub fn avoid(&mut self, corner: &M) -> Result<()> {
        let corner = self.take(corner)?;
        self.avoided.push(corner);
        Ok(())
    }

    fn take(&mut self, corner: &M) -> Result<M> {
        let position = self.corners.iter().rposition(|known| known == corner);
        let position = position.ok_or_else(|| Error::InvalidArgument("the monomial is not a corner".into()))?;
        Ok(self.corners.remove(position))
    }
}
