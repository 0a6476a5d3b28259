//! Gröbner bases and polynomial system solving over any field.
//!
//! ```
//! use escalier::prelude::*;
//!
//! let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
//! let system = ring.parse_system("x^2 + y^2 - 25, x - y - 1")?;
//! assert_eq!(F4::new().run(&system)?.len(), 2);
//! assert_eq!(ring.ideal(system).solve()?[0], [Fp::new(4), Fp::new(3)]);
//! # Ok::<(), escalier::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | write polynomials | [`Ring`], [`PolynomialRing`], [`Polynomial`] |
//! | ask a question, and leave the algorithm open | [`Ideal`] |
//! | run an algorithm by name | [`F4`], [`Buchberger`], [`SignatureBased`] |
//! | use a basis | [`GroebnerBasis`], [`QuotientRing`] |
//! | bound or watch a run | [`Options`], [`Budget`], [`observe`] |
//! | learn the algorithms | [`textbook`], [`QBGenerator`], [`LinDepMill`] |
//! | bring a field, an order or a monomial type | [`Field`], [`TermOrder`], [`MonomialRepr`], [`laws`] |

// Each group is a layer, and uses only earlier ones. `docs/architecture.md` says what each is for.
mod control;

mod kernel;
mod syntax;

pub mod field;

pub mod monomial;
mod univariate;

mod extension;
pub mod order;

mod multivariate;

mod tower;

mod polynomial;

mod circuit;
mod linear;
pub mod systems;
pub mod text;

mod run;

mod engine;
mod lift;

mod convert;

mod solve;

mod structure;

mod plan;

mod solver;

mod basis;

mod quotient;
pub mod textbook;

mod ideal;

mod system;

#[cfg(not(target_os = "unknown"))]
pub mod laws;
#[cfg(feature = "serde")]
mod serialize;
pub mod svg;

pub use basis::{Buchberger, F4, GroebnerBasis, Interrupted, SignatureBased, Trace, TruncatedBasis};
pub use control::{Budget, CancelHandle, Error, ParseError, Result, Rng, Stop};
pub use convert::QBGenerator;
pub use field::{Domain, Field, Fp, Rational};
pub use ideal::{Certificate, ComplexBox, Component, Guesses, Ideal, Interval, Journal, PrimeComponent};
pub use kernel::KernelChoice;
pub use linear::{DenseMatrix, LinDepMill};
pub use monomial::MonomialRepr;
pub use order::TermOrder;
pub use plan::Search;
pub use polynomial::{DYNAMIC, DynamicRing, Element, Polynomial, PolynomialRing, Ring, Style, Term, jacobian};
pub use quotient::{PointIdeal, QuotientRing};
pub use run::{Algorithm, Certainty, Options, Statistics, observe, strategy};
#[cfg(feature = "serde")]
pub use serialize::InRing;
pub use structure::Rule;
pub use system::{Expression, Forecast, Solutions, System, Verdict};
pub use text::SystemFile;
pub use univariate::UnivariateRing;
// The crates whose traits and types appear in ours.
pub use {ark_ff, num_traits, typenum};

/// What most programs need: `use escalier::prelude::*`.
pub mod prelude {
    pub use crate::order::{DegLex, DegRevLex, Lex};
    pub use crate::{F4, Field, Fp, PolynomialRing, Rational, Ring, TermOrder};
}

/// Compiles and runs the Rust in the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[cfg_attr(feature = "plonky3", doc = include_str!("../docs/fields.md"))]
#[doc = include_str!("../docs/permutations.md")]
#[doc = include_str!("../docs/circuits.md")]
struct Manual;
