//! The way to a basis: a run in the wanted order, or, where that order swells, a conversion from degrevlex.

use super::engines::{self, Engine};
use super::recipe::{Recipe, RunPlan, Start, Then};
use super::thresholds::{
    DIRECT_ENTRIES, DIRECT_ENTRIES_SWELLING, RESULTANT_POINTS, SIDE_QUESTION_ENTRIES, WEIGHTED_ENTRIES,
};
use super::{ASKED_FOR, Conversion, Planner, Variety, grading};
use crate::control::Result;
use crate::convert::{ReducedBasis, Resultant};
use crate::engine::f4::{Limits, Run, Task};
use crate::engine::{Boundary, buchberger};
use crate::field::{Domain, may_be_finite};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use crate::run::observe::Route;
use std::sync::Arc;

/// How much the user has left to the planner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Fastest,
    /// The fastest route that needs no other algorithm than F4 and signatures, which take turns.
    F4,
    /// F4 in degrevlex, and then the walk.
    Walk,
    Buchberger {
        uses_criteria: bool,
    },
    Signatures,
    /// The fastest way to the polynomials of the basis that lack this many first variables, in an order that
    /// eliminates them.
    Eliminating(usize),
}

/// Gives the ideal with its degrevlex basis, to a caller who keeps that for other questions.
pub(super) type Graded<'a, D> = &'a dyn Fn() -> Result<Arc<Variety<D>>>;

impl<D: Domain> Planner<'_, D> {
    /// The reduced basis of `system`, which is sorted in `order`.
    pub fn basis(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        graded: Option<Graded<D>>,
    ) -> Result<Indexed<D::Element>> {
        let session = self.session;
        match method {
            Method::Buchberger { uses_criteria } => {
                session.decide(Route::Buchberger, ASKED_FOR);
                let boundary = Boundary::new(self.field, session);
                let basis = buchberger::basis(&boundary.input(system, order), uses_criteria, session)?;
                boundary.interreduce(basis, order, session)
            }
            Method::Signatures => {
                session.decide(Route::Signatures, ASKED_FOR);
                let boundary = Boundary::new(self.field, session);
                boundary.finish(
                    engines::follow(Engine::Signatures, &boundary.input(system, order), Task::BASIS, session)?,
                    session,
                )
            }
            _ => self.way.basis(self, system, order, method, graded),
        }
    }

    /// The basis in the field itself, and how it was found. Other images can replay F4 only if this one `records`.
    pub(super) fn learn_basis(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        graded: Option<Graded<D>>,
        records: bool,
    ) -> Result<(Indexed<D::Element>, Recipe)> {
        let gone = if let Method::Eliminating(gone) = method { gone } else { 0 };
        let (basis, recipe) = if order.is_graded(system.variables()) {
            self.learn_run(system, order, None, records, "it is the fastest on most systems")?
        } else if method != Method::Walk
            && let Some(found) = self.learn_directly(system, order, gone, records)?
        {
            found
        } else {
            self.learn_conversion(system, order, method, graded, records)?
        };
        Ok((basis.without_variables(gone), Recipe { gone, ..recipe }))
    }

    pub(super) fn learn_run(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        weights: Option<Vec<u32>>,
        records: bool,
        reason: &str,
    ) -> Result<(Indexed<D::Element>, Recipe)> {
        self.session.decide(Route::F4, reason);
        let boundary = Boundary::new(self.field, self.session);
        let task = Task { records, weights: weights.as_deref(), ..Task::BASIS };
        let (engine, mut finished) = engines::choose(&boundary.input(system, order), task, self.session)?;
        let plan = RunPlan { engine, order: order.clone(), weights, recording: finished.recording.take() };
        Ok((boundary.finish(finished, self.session)?, Recipe::of(Start::Run(plan))))
    }

    /// In an order that is not graded, with no basis in another. `None` if that would swell.
    fn learn_directly(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        gone: usize,
        records: bool,
    ) -> Result<Option<(Indexed<D::Element>, Recipe)>> {
        let session = self.session;
        let boundary = Boundary::new(self.field, session);
        if has_coprime_leads(&system.supports) {
            session.decide(Route::Interreduction, "the leads share no variable, so the system is a basis already");
            let basis = boundary.interreduce(boundary.encode(system), order, session)?;
            return Ok(Some((basis, Recipe::of(Start::Interreduction(order.clone())))));
        }
        let finite = self.field.as_finite();
        if const { may_be_finite::<D>() }
            && gone == 1
            && let Some(resultant) = Resultant::new(&system.supports, RESULTANT_POINTS)
            && finite.as_ref().is_some_and(|finite| finite.capped_size() > resultant.points() as u64 + 1)
            && let Some(found) = resultant.compute(self.field, system, order, true, session)?
        {
            session.decide(Route::Resultants, "one of two equations is monic, and their resultant is square-free");
            return Ok(Some((found, Recipe::of(Start::Resultant(resultant, order.clone())))));
        }
        if let Some(weights) = grading::of_input(&system.supports) {
            return self
                .learn_run(
                    system,
                    order,
                    Some(weights),
                    records,
                    "the system is homogeneous, so the order does not swell",
                )
                .map(Some);
        }
        let weights = if gone > 0 { grading::of_parametrization(&system.supports, gone) } else { None };
        session.decide(Route::F4, "a short run in the order itself may do");
        let entries = match (&finite, &weights) {
            (None, _) => DIRECT_ENTRIES_SWELLING,
            (Some(_), None) => DIRECT_ENTRIES,
            (Some(_), Some(_)) => WEIGHTED_ENTRIES,
        };
        let limits = Some(Limits { entries, degree: u64::MAX });
        let task = Task { records, limits, weights: weights.as_deref(), ..Task::BASIS };
        let Some(mut finished) = Run::new(&boundary.input(system, order), task, session)?.within_limits()? else {
            return Ok(None);
        };
        let plan = RunPlan { engine: Engine::F4, order: order.clone(), weights, recording: finished.recording.take() };
        Ok(Some((boundary.finish(finished, session)?, Recipe::of(Start::Run(plan)))))
    }

    fn learn_conversion(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        graded: Option<Graded<D>>,
        records: bool,
    ) -> Result<(Indexed<D::Element>, Recipe)> {
        let (start, recipe) = match graded {
            Some(graded) => (graded()?, Recipe::of(Start::Given)),
            None => self.learn_variety(system, records).map(|(variety, recipe)| (variety.into(), recipe))?,
        };
        self.session.offer_partial(&|| start.basis.polynomials.clone());
        let first = match method {
            Method::Walk => self.chosen(Conversion::Walk, ASKED_FOR),
            Method::F4 => self.chosen(Conversion::HilbertDriven, "it is the change of order that F4 does itself"),
            _ => self.fastest_conversion(&start, order)?,
        };
        let (conversion, basis) = self.convert_somehow(&start.basis, Some(&start.generators), order, first)?;
        let then = Then::Convert { target: order.clone(), conversion };
        Ok((basis, Recipe { then: Some((then, start.basis.outline.clone())), ..recipe }))
    }

    /// The ideal with its degrevlex basis, in the field itself.
    pub(super) fn learn_variety(&self, system: &Indexed<D::Element>, records: bool) -> Result<(Variety<D>, Recipe)> {
        let order = &ErasedOrder::DEGREVLEX;
        let generators = system.reordered(order);
        let (basis, recipe) = self.learn_basis(&generators, order, Method::F4, None, records)?;
        Ok((
            Variety { generators: generators.into(), basis: ReducedBasis::new(self.field, basis.into(), order) },
            recipe,
        ))
    }

    /// The ideal of `generators`, with its basis by F4.
    pub(super) fn variety(&self, generators: Indexed<D::Element>, order: &ErasedOrder) -> Result<Variety<D>> {
        let basis = self.find_basis(&generators, order, self.session)?;
        Ok(Variety { generators: generators.into(), basis: ReducedBasis::new(self.field, basis.into(), order) })
    }

    /// For the methods that need bases on their way.
    pub(super) fn find_basis(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        session: &Session,
    ) -> Result<Indexed<D::Element>> {
        self.in_session(session).basis(system, order, Method::F4, None)
    }

    /// The leads of the basis, if a short run finds them. Over the rationals that asks only one prime.
    pub fn leads_if_cheap(&self, system: &Indexed<D::Element>, order: &ErasedOrder) -> Result<Option<Supports>> {
        let limits = Limits { entries: SIDE_QUESTION_ENTRIES, degree: self.session.budget().degree_limit() };
        self.way.leads_within(&self.in_session(&self.session.worker()), system, order, limits)
    }
}

fn has_coprime_leads(system: &Supports) -> bool {
    (0..system.variables).all(|variable| system.leads().filter(|lead| lead[variable] > 0).count() <= 1)
}
