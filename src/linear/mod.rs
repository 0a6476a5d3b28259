//! Linear algebra on the kernels. Nothing here knows a monomial.
//!
//! A monic row is stored as a *rule*: its lead equals its stored tail, which is the true tail negated. Reducing
//! by a rule then only adds.

mod dense;
mod echelon;
mod eliminate;
mod generator;
pub(crate) mod grouping;
mod krylov;
mod matrix;
mod mill;
mod operator;
mod panel;
mod places;
mod schedule;
mod series;
mod sparse;

pub use dense::DenseMatrix;
pub(crate) use eliminate::{Eliminator, Goal, Outcome};
pub(crate) use krylov::{Krylov, Sparse};
pub(crate) use matrix::{Band, Block, Chunk, Entry, Matrix, NO_LEAD};
pub use mill::LinDepMill;
pub(crate) use panel::Panel;
pub(crate) use places::Places;
pub(crate) use schedule::Randomness;
