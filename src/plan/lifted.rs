//! Over an infinite field: the first image chooses a recipe, the others follow it, and only what was asked for is lifted.

use super::basis::Graded;
use super::images::Liftable;
use super::job::Job;
use super::thresholds::{COUNTED_DEGREE, QUICK_TRIAL_ENTRIES};
use super::way::{Described, InField, Way};
use super::{Conversion, Method, Planner, Variety};
use crate::control::{Result, lock};
use crate::convert::ReducedBasis;
use crate::engine::f4::Limits;
use crate::field::Rational;
use crate::lift::{NumberField, Parameters};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::Certainty;
use crate::run::observe::Route;
use crate::solve::Representation;
use crate::tower::AnyField;
use std::sync::Mutex;

pub(crate) struct Lifted;

impl Lifted {
    /// `None` if the field has no images, or none that are known.
    pub fn over(field: &AnyField) -> Option<&'static dyn Way<AnyField>> {
        (NumberField::new(field).is_some() || Parameters::new(field).is_some()).then_some(&Self)
    }

    /// Whether lifting is dear, and the work in the field itself is tiny.
    fn prefers_the_field<D: Liftable>(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        direct_entries: Option<usize>,
    ) -> Result<bool> {
        let Some(entries) = direct_entries else { return Ok(false) };
        let limits = Limits { entries, degree: planner.session.budget().degree_limit() };
        let worker = planner.session.worker();
        Ok(self.leads_within(&planner.in_session(&worker), &system.reordered(order), order, limits)?.is_some())
    }
}

impl<D: Liftable> Way<D> for Lifted {
    fn basis(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        _: Option<Graded<D>>,
    ) -> Result<Indexed<D::Element>> {
        if self.prefers_the_field(planner, system, order, planner.field.direct_entries_for_basis(system))? {
            planner.session.decide(Route::F4, "the run is tiny, so the field's own arithmetic is cheaper than lifting");
            return InField.basis(&Planner::in_field(planner.field, planner.session), system, order, method, None);
        }
        planner.field.lift(system, &Job::Basis { order, method }, planner.session)
    }

    fn complete_within(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Indexed<D::Element>>> {
        match self.leads_within(&planner.in_session(&planner.session.worker()), system, order, limits)? {
            Some(_) => self.basis(planner, system, order, Method::F4, None).map(Some),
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
        let (field, image) = planner.field.random_image(system, planner.session)?;
        InField.leads_within(&Planner::in_field(&field, planner.session), &image, order, limits)
    }

    fn convert(
        &self,
        planner: &Planner<D>,
        start: &Variety<D>,
        target: &ErasedOrder,
        first: Conversion,
    ) -> Result<Indexed<D::Element>> {
        let ReducedBasis { polynomials, outline, .. } = &start.basis;
        planner.field.lift(polynomials, &Job::Convert { outline, target, first }, planner.session)
    }

    fn radical(&self, planner: &Planner<D>, variety: &Variety<D>) -> Result<Indexed<D::Element>> {
        if !planner.is_separable(variety)? {
            return InField.radical(planner, variety);
        }
        let ReducedBasis { polynomials, outline, .. } = &variety.basis;
        planner.field.lift(polynomials, &Job::Radical { outline }, planner.session)
    }

    fn count_solutions(&self, planner: &Planner<D>, variety: &Variety<D>) -> Result<usize> {
        let session = planner.session;
        session.decide(Route::Lifting, "one random image tells a count");
        let (field, image) = planner.field.random_image(&variety.basis.polynomials, session)?;
        let basis = ReducedBasis::with_outline(&field, &variety.basis.outline, image.into());
        session.doubt(Certainty::Lifted, 1);
        let image = Variety { generators: basis.polynomials.clone(), basis };
        InField.count_solutions(&Planner::in_field(&field, session), &image)
    }

    fn count_if_cheap(&self, planner: &Planner<D>, system: &Indexed<D::Element>) -> Result<Option<usize>> {
        let session = planner.session;
        let order = &ErasedOrder::DEGREVLEX;
        let (field, image) = planner.field.random_image(system, session)?;
        let planner = Planner::in_field(&field, session);
        let limits = Limits { entries: QUICK_TRIAL_ENTRIES as usize, degree: session.budget().degree_limit() };
        let Some(basis) = InField.complete_within(&planner, &image, order, limits)? else { return Ok(None) };
        let variety = Variety { generators: image.into(), basis: ReducedBasis::new(&field, basis.into(), order) };
        let series = variety.basis.outline.hilbert_series(session.budget())?;
        match series.dimension() {
            None => Ok(Some(0)),
            Some(0) if series.degree() <= Rational::from(COUNTED_DEGREE) => {
                InField.count_solutions(&planner, &variety).map(Some)
            }
            Some(_) => Ok(None),
        }
    }

    fn representation_over_derivative(
        &self,
        planner: &Planner<D>,
        system: &Indexed<D::Element>,
        graded: Graded<D>,
    ) -> Result<Described<D::Element>> {
        let session = planner.session;
        if self.prefers_the_field(planner, system, &ErasedOrder::DEGREVLEX, planner.field.direct_entries(system))? {
            return InField.representation_over_derivative(&Planner::in_field(planner.field, session), system, graded);
        }
        let form = Mutex::new(Vec::new());
        let list = planner.field.lift(system, &Job::Represent { form: &form }, session)?;
        let form = lock(&form);
        if form.is_empty() {
            return Described::by_leads(&list.supports, session);
        }
        Ok(Described::Finite(Representation::of_list(&session.univariate(planner.field), &form, &list)))
    }
}
