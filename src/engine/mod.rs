//! The tuned engines. Each computes a Gröbner basis by one method, and none chooses another.
//!
//! They are not generic: they pack monomials themselves, take the order erased, and reach coefficients through
//! trait objects that are called once a matrix or once a polynomial. [`Boundary`] leads a field there and back.

mod boundary;
pub(crate) mod buchberger;
pub(crate) mod f4;
mod pairs;
mod rewriter;
pub(crate) mod signature;
mod table;

pub(crate) use boundary::{Boundary, Coefficients, Encoded, Input};

use crate::control::Error;
use table::Overflow;

/// Why a step within an engine has no result.
pub(crate) enum Halt {
    /// A monomial does not fit the packing. A wider one may hold it.
    Overflow,
    Failed(Error),
}

impl From<Overflow> for Halt {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Halt {
    /// For a caller that has no wider packing.
    fn into_error(self) -> Error {
        match self {
            Self::Overflow => Error::ExponentOverflow,
            Self::Failed(error) => error,
        }
    }
}
