//! Gröbner bases and polynomial system solving over any field.

// The layers, each of which uses only those before it.
mod control;
mod kernel;

pub mod field;
pub mod monomial;
pub mod order;
mod univariate;

mod polynomial;
pub mod systems;
pub mod text;

mod linear;

mod basis;

mod quotient;

mod ideal;

pub mod laws;
#[cfg(feature = "serde")]
mod serialize;
pub mod svg;

pub use basis::{
    Algorithm, Buchberger, Certainty, F4, GroebnerBasis, Interrupted, Options, SignatureBased, Statistics, Trace,
    TruncatedBasis, observe, strategy, textbook,
};
pub use control::{Budget, CancelHandle, Error, ParseError, Result, Rng, Stop};
pub use field::{Domain, Field, Fp, Rational};
pub use ideal::{Certificate, Component, Guesses, Ideal, Interval, Search};
pub use kernel::KernelChoice;
pub use linear::{DenseMatrix, LinDepMill};
pub use monomial::MonomialRepr;
pub use order::TermOrder;
pub use polynomial::{DYNAMIC, DynamicRing, Element, Polynomial, PolynomialRing, Ring, Term};
pub use quotient::{PointIdeal, QBGenerator, QuotientRing};
#[cfg(feature = "serde")]
pub use serialize::InRing;
pub use text::SystemFile;
pub use univariate::UnivariateRing;

/// What most programs need: `use escalier::prelude::*`.
pub mod prelude {
    pub use crate::order::{DegLex, DegRevLex, Lex};
    pub use crate::{F4, Field, Fp, PolynomialRing, Rational, Ring, TermOrder};
}
