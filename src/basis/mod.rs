//! Gröbner bases: the tuned algorithms, the textbook ones, and what they share.
//!
//! The tuned engines work on [`Indexed`](crate::polynomial::Indexed) polynomials and an erased order, so each
//! is compiled once per field, whatever the ring.

mod buchberger;
mod cofactors;
pub(crate) mod f4;
mod leads;
pub(crate) mod lift;
pub mod observe;
mod options;
mod pairs;
mod queue;
mod reducer;
mod results;
pub(crate) mod route;
mod session;
pub(crate) mod signature;
pub mod strategy;
pub mod textbook;
pub(crate) mod walk;

pub use buchberger::Buchberger;
pub(crate) use cofactors::cofactors;
pub use f4::{F4, Trace};
pub use options::{Algorithm, Options};
pub use results::{Certainty, GroebnerBasis, Interrupted, Statistics, TruncatedBasis};
pub(crate) use session::Session;
pub use signature::SignatureBased;
