//! The way to a basis: a run in the wanted order, or, where that order swells, a conversion from degrevlex.

use super::engines::{self, Engine};
use super::thresholds::{DIRECT_ENTRIES, DIRECT_ENTRIES_SWELLING, SIDE_QUESTION_ENTRIES};
use super::{ASKED_FOR, Conversion, Planner, Variety};
use crate::control::Result;
use crate::convert::ReducedBasis;
use crate::engine::f4::Limits;
use crate::engine::{Boundary, buchberger};
use crate::field::Domain;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use crate::run::observe::Route;
use std::sync::Arc;

/// How much the user has left to the planner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Fastest,
    /// The fastest route that needs no other algorithm than F4 and its hand-over to signatures.
    F4,
    /// F4 in degrevlex, and then the walk.
    Walk,
    Buchberger {
        uses_criteria: bool,
    },
    Signatures,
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
                boundary.finish(engines::follow(Engine::Signatures, &boundary.input(system, order), session)?, session)
            }
            _ if order.is_graded(system.variables()) => self.way.complete(self, system, order),
            _ => self.in_ungraded_order(system, order, method, graded),
        }
    }

    fn in_ungraded_order(
        &self,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        method: Method,
        graded: Option<Graded<D>>,
    ) -> Result<Indexed<D::Element>> {
        let session = self.session;
        if method != Method::Walk {
            if has_coprime_leads(&system.supports) {
                session.decide(Route::Interreduction, "the leads share no variable, so the system is a basis already");
                let boundary = Boundary::new(self.field, session);
                return boundary.interreduce(boundary.encode(system), order, session);
            }
            session.decide(Route::F4, "a short run in the order itself may do");
            let entries =
                if self.way.works_in_finite_fields(self.field) { DIRECT_ENTRIES } else { DIRECT_ENTRIES_SWELLING };
            if let Some(basis) = self.way.complete_within(self, system, order, Limits { entries, degree: u64::MAX })? {
                return Ok(basis);
            }
        }
        let start = match graded {
            Some(graded) => graded()?,
            None => self.variety(system.reordered(&ErasedOrder::DEGREVLEX), &ErasedOrder::DEGREVLEX)?.into(),
        };
        session.offer_partial(&|| start.basis.polynomials.clone());
        let conversion = match method {
            Method::Fastest => self.fastest_conversion(&start, order)?,
            Method::Walk => self.chosen(Conversion::Walk, ASKED_FOR),
            _ => self.chosen(Conversion::HilbertDriven, "it is the change of order that F4 does itself"),
        };
        self.way.convert(self, &start, order, conversion)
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
