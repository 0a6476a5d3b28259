//! The steps that differ between working in the field itself and lifting from images.

use super::solutions::no_form;
use super::thresholds::FORMS;
use super::{Conversion, Planner, Variety, engines};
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
    /// Whether the arithmetic is done in finite fields.
    fn works_in_finite_fields(&self, field: &D) -> bool;

    /// The reduced basis, by engines that run in `order` itself.
    fn complete(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
    ) -> Result<Indexed<D::Element>>;

    /// The same, unless F4 is past the `limits`.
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

    /// The representation of an ideal with solutions, whose denominator is the derivative.
    fn representation_over_derivative(
        &self,
        planner: &Planner<D>,
        variety: &Variety<D>,
    ) -> Result<Representation<D::Element>>;
}

pub(super) struct InField;

fn run_within(input: &Input, limits: Limits, session: &Session) -> Result<Option<Finished>> {
    Run::new(input, Task { limits: Some(limits), ..Task::BASIS }, session)?.within_limits()
}

impl<D: Domain> Way<D> for InField {
    fn works_in_finite_fields(&self, field: &D) -> bool {
        field.as_finite().is_some()
    }

    fn complete(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
    ) -> Result<Indexed<D::Element>> {
        let boundary = Boundary::new(planner.field, planner.session);
        let (_, finished) = engines::choose(&boundary.input(system, order), false, planner.session)?;
        boundary.finish(finished, planner.session)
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
        variety: &Variety<D>,
    ) -> Result<Representation<D::Element>> {
        let radical = planner.without_multiplicities(&variety.basis, Some(&variety.generators))?;
        let algebra = Algebra::new(&radical.basis, planner.session)?;
        let (form, shape) =
            planner.separate(&algebra, radical.shape, FORMS, Some(&radical.basis.polynomials))?.ok_or_else(no_form)?;
        Ok(Representation::of_list(
            &algebra,
            algebra.linear_form(&form),
            &Representation::list_over_derivative(&algebra, &shape),
        ))
    }
}
