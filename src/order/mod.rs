//! Term orders. Variables are listed largest first.

mod any;
mod erased;
mod matrix;

pub use any::AnyOrder;
pub(crate) use erased::ErasedOrder;
pub use matrix::{BlockOrder, MatrixOrder, Weighted};

use crate::control::Result;
use crate::monomial::Exponents;
use std::cmp::Ordering;
use std::fmt::Debug;

/// A shorter name for [`BlockOrder`].
///
/// ```
/// use escalier::{order::Block, prelude::*};
///
/// assert!(Block::new(vec![1])?.compare(&[1, 0][..], &[0, 9][..]).is_gt());
/// # Ok::<(), escalier::Error>(())
/// ```
pub type Block = BlockOrder;

/// An order on monomials.
///
/// # Laws
///
/// It is total, and only equal monomials compare equal; 1 is the smallest monomial; and multiplying both sides
/// by a monomial keeps their order. [`laws::term_order`](crate::laws::term_order) checks them.
///
/// ```
/// use escalier::prelude::*;
///
/// let (x, y_squared) = (&[1, 0][..], &[0, 2][..]);
/// assert!(Lex.compare(x, y_squared).is_gt() && DegLex.compare(x, y_squared).is_lt());
/// ```
pub trait TermOrder: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// Compares two monomials in the same variables.
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering;

    /// Refuses an order whose data does not fit this many variables. Called when a ring is built.
    fn validate(&self, _variables: usize) -> Result<()> {
        Ok(())
    }

    /// The built-in order that this one equals, if any. F4 compares some of those on packed words, and the
    /// Gröbner walk needs their weights.
    fn as_builtin(&self) -> Option<AnyOrder> {
        None
    }
}

/// The lexicographic order: the first exponent that differs decides.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, Lex, 3>::new(["x", "y", "z"]);
/// assert_eq!(ring.parse("x + y^3 + x*z^2")?.to_string(), "x*z^2+x+y^3");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lex;

/// The higher total degree is larger, and [`Lex`] breaks ties.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, DegLex, 3>::new(["x", "y", "z"]);
/// assert_eq!(ring.parse("x + y^3 + x*z^2")?.to_string(), "x*z^2+y^3+x");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DegLex;

/// The higher total degree is larger; on a tie, the smaller last differing exponent. Usually the fastest.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, DegRevLex, 3>::new(["x", "y", "z"]);
/// assert_eq!(ring.parse("x + y^3 + x*z^2")?.to_string(), "y^3+x*z^2+x");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DegRevLex;

/// The tie-break of [`DegRevLex`] on a range of variables.
#[inline]
fn reverse_lex<E: Exponents + ?Sized>(a: &E, b: &E, variables: std::ops::Range<usize>) -> Ordering {
    variables.rev().map(|v| b.exponent(v).cmp(&a.exponent(v))).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

impl TermOrder for Lex {
    #[inline]
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        a.exponents().cmp(b.exponents())
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(AnyOrder::Lex)
    }
}

impl TermOrder for DegLex {
    #[inline]
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        a.degree().cmp(&b.degree()).then_with(|| Lex.compare(a, b))
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(AnyOrder::DegLex)
    }
}

impl TermOrder for DegRevLex {
    #[inline]
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        a.degree().cmp(&b.degree()).then_with(|| reverse_lex(a, b, 0..a.variable_count()))
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(AnyOrder::DegRevLex)
    }
}
