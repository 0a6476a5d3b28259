//! The steps that differ between working in the field itself and lifting from images.

use super::basis::Graded;
use super::{Conversion, Method, Planner, Variety};
use crate::control::Result;
use crate::convert::Algebra;
use crate::engine::Boundary;
use crate::engine::Input;
use crate::engine::f4::{Finished, Limits, Run, Task};
use crate::field::Domain;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use crate::solve::Representation;

pub(crate) trait Way<D: Domain>: Sync {
    /// The reduced basis by F4, signatures and conversions.
    fn basis(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        graded: Option<Graded<D>>,
    ) -> Result<Indexed<D::Element>>;

    /// The reduced basis by F4 in `order` itself, unless that is past the `limits`.
    fn complete_within(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Indexed<D::Element>>>;

    /// The leads of the basis, or of one random image's; unless F4 is past the `limits`.
    fn leads_within(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Supports>>;

    /// The basis in the order `target`, by the `first` choice or else by the next best.
    fn convert(
        &self,
        planner: &Planner<D>,
        start: &Variety<D>,
        target: &ErasedOrder,
        first: Conversion,
    ) -> Result<Indexed<D::Element>>;

    /// The basis of the radical.
    fn radical(&self, planner: &Planner<D>, variety: &Variety<D>) -> Result<Indexed<D::Element>>;

    /// The number of distinct solutions over the algebraic closure.
    fn count_solutions(&self, planner: &Planner<D>, variety: &Variety<D>) -> Result<usize>;

    /// The same from the system, if a short run on one image tells.
    fn count_if_cheap(&self, _planner: &Planner<D>, _system: &Indexed<D::Element>) -> Result<Option<usize>> {
        Ok(None)
    }

    /// The representation of a system's solutions whose denominator is the derivative. The
    /// caller may keep the `graded` basis.
    fn representation_over_derivative(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        graded: Graded<D>,
    ) -> Result<Described<D::Element>>;
}

/// The solutions over the algebraic closure.
pub(crate) enum Described<E> {
    Empty,
    Finite(Representation<E>),
    /// Of this dimension.
    Infinite(usize),
}

impl<E> Described<E> {
    /// For the leads of a basis whose solutions are none, or infinitely many.
    pub(super) fn by_leads(leads: &Supports, session: &Session) -> Result<Self> {
        Ok(leads.hilbert_series(session.budget())?.dimension().map_or(Self::Empty, Self::Infinite))
    }
}

pub(super) struct InField;

fn run_within(input: &Input, limits: Limits, session: &Session) -> Result<Option<Finished>> {
    Run::new(input, Task { limits: Some(limits), ..Task::BASIS }, session)?.within_limits()
}

impl<D: Domain> Way<D> for InField {
    fn basis(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        graded: Option<Graded<D>>,
    ) -> Result<Indexed<D::Element>> {
        Ok(planner.learn_basis(system, order, method, graded, false)?.0)
    }

    fn complete_within(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Indexed<D::Element>>> {
        let boundary = Boundary::new(planner.field, planner.session);
        match run_within(&boundary.input(system, order), limits, planner.session)? {
            Some(finished) => boundary.finish(finished, planner.session).map(Some),
            None => Ok(None),
        }
    }

    fn leads_within(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Supports>> {
        let boundary = Boundary::new(planner.field, planner.session);
        Ok(run_within(&boundary.input(system, order), limits, planner.session)?.map(|finished| finished.leads()))
    }

    fn convert(
        &self,
        planner: &Planner<D>,
        start: &Variety<D>,
        target: &ErasedOrder,
        first: Conversion,
    ) -> Result<Indexed<D::Element>> {
        let (_, basis) = planner.convert_somehow(&start.basis, Some(&start.generators), target, first)?;
        Ok(basis)
    }

    fn radical(&self, planner: &Planner<D>, variety: &Variety<D>) -> Result<Indexed<D::Element>> {
        Ok(std::sync::Arc::unwrap_or_clone(planner.radical_in_field(&variety.basis)?.polynomials))
    }

    fn count_solutions(&self, planner: &Planner<D>, variety: &Variety<D>) -> Result<usize> {
        let radical = planner.without_multiplicities(&variety.basis, Some(&variety.generators))?;
        Ok(Algebra::new(&radical.basis, planner.session)?.degree())
    }

    fn representation_over_derivative(
        &self,
        planner: &Planner<D>,
        _: &Indexed<D::Element>,
        graded: Graded<D>,
    ) -> Result<Described<D::Element>> {
        let variety = graded()?;
        let Some((form, _, list)) = planner.learn_representation(&variety)? else {
            return Described::by_leads(variety.basis.supports(), planner.session);
        };
        Ok(Described::Finite(Representation::of_list(&planner.session.univariate(planner.field), &form, &list)))
    }
}
