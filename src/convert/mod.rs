//! From a reduced basis to that of another order. Each file has one method, and the planner chooses among them.

mod algebra;
mod corners;
pub(crate) mod fglm;
mod hilbert_driven;
mod reduced;
mod resultant;
mod shape;
mod staircase;
mod walk;

pub(crate) use algebra::Algebra;
pub use corners::QBGenerator;
pub(crate) use hilbert_driven::hilbert_driven;
pub(crate) use reduced::{Outline, ReducedBasis};
pub(crate) use resultant::Resultant;
pub(crate) use shape::Shape;
pub(crate) use staircase::{Staircase, max_degree};
pub(crate) use walk::walk;

use crate::control::Result;
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::Session;

/// Gives the reduced basis of some polynomials, by whatever route the planner takes.
pub(crate) type FindBasis<'a, E> = &'a dyn Fn(&Indexed<E>, &ErasedOrder, &Session) -> Result<Indexed<E>>;
