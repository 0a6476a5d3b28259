//! Every choice of route. Nothing outside this folder chooses one, and no error steers one.
//!
//! | File | Chooses |
//! |---|---|
//! | `way.rs`, `lifted.rs` | to work in the field itself, or modulo primes |
//! | `job.rs`, `images.rs` | hold what is lifted, and how each kind of field is |
//! | `recipe.rs` | holds what was chosen on one image, for the others to follow |
//! | `grading.rs` | the weights by which a run goes, in an order that is not graded |
//! | `normal_forms.rs` | one matrix, or squaring |
//! | `engines.rs` | F4 or signatures |
//! | `basis.rs` | a run in the wanted order, or a conversion from degrevlex |
//! | `conversion.rs` | Krylov, FGLM, the walk or a Hilbert-driven run |
//! | `structured.rs`, `chains.rs`, `forecast.rs` | for `solve`: substitution, cases, norms, resultants or a basis |
//! | `solutions.rs` | how points and parametrisations are found |
//! | `guessing.rs`, `search.rs` | what is guessed, and which guesses replay a trace |
//! | `witness.rs`, `determined.rs` | how a circuit is searched for a point, and for two that differ |
//! | `thresholds.rs` | has every number that those go by |
//!
//! Each choice is told to [`Session::decide`], and so reaches the observer and the statistics.

mod basis;
mod chains;
mod conversion;
mod determined;
mod engines;
mod forecast;
mod grading;
mod guessing;
mod images;
mod job;
mod lifted;
mod normal_forms;
mod outcomes;
mod recipe;
mod search;
mod solutions;
mod structured;
mod thresholds;
mod way;
mod witness;

pub(crate) use basis::Method;
pub(crate) use conversion::Conversion;
pub(crate) use determined::Finding;
pub(crate) use forecast::Estimate;
pub(crate) use guessing::{Guessing, Refutations};
pub(crate) use lifted::Lifted;
pub(crate) use outcomes::Solved;
pub use search::Search;
pub(crate) use way::Way;

use crate::convert::ReducedBasis;
use crate::field::Domain;
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::Session;
use std::sync::Arc;
use way::InField;

/// The reason for a route that the user has named.
pub(crate) const ASKED_FOR: &str = "it was asked for";

/// An ideal with its reduced basis: what questions are answered from.
pub(crate) struct Variety<D: Domain> {
    /// Sorted in the order of the basis. They are mostly far shorter, and so serve to check results.
    pub generators: Arc<Indexed<D::Element>>,
    pub basis: ReducedBasis<D>,
}

impl<D: Domain> Variety<D> {
    fn share(&self) -> Self {
        Self { generators: self.generators.clone(), basis: self.basis.share() }
    }

    /// For a basis that is its own generators.
    pub fn of_basis(field: &D, basis: Arc<Indexed<D::Element>>, order: &ErasedOrder) -> Self {
        Self { generators: basis.clone(), basis: ReducedBasis::new(field, basis, order) }
    }
}

pub(crate) struct Planner<'a, D: Domain> {
    field: &'a D,
    way: &'a dyn Way<D>,
    session: &'a Session,
}

impl<'a, D: Domain> Planner<'a, D> {
    /// Results are lifted if the field has a way to do that, unless the options are exact.
    pub fn new(field: &'a D, lifting: Option<&'a dyn Way<D>>, session: &'a Session) -> Self {
        match lifting {
            Some(way) if !session.options.exact => Self { field, way, session },
            _ => Self::in_field(field, session),
        }
    }

    fn in_field(field: &'a D, session: &'a Session) -> Self {
        Self { field, way: &InField, session }
    }

    fn in_session<'b>(&'b self, session: &'b Session) -> Planner<'b, D> {
        Planner { field: self.field, way: self.way, session }
    }
}
