//! Over the rationals: what is computed modulo primes, and what the first prime teaches the others.

use super::engines::{self, Engine};
use super::solutions::no_form;
use super::thresholds::FORMS;
use super::way::{InField, Way};
use super::{Conversion, Planner, Variety};
use crate::control::Result;
use crate::convert::{Algebra, ReducedBasis};
use crate::engine::Boundary;
use crate::engine::f4::{Limits, Recording};
use crate::field::{PrimeField, Rational};
use crate::lift::{Follow, Learn, Learned, Lift, Primes, Purpose};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::observe::Route;
use crate::run::{Certainty, Session};
use crate::solve::Representation;
use std::sync::Arc;

pub(crate) struct Lifted;

/// Work on the image of a basis. `None` if the prime is seen to be unlucky.
type OnBasis<'a> = &'a (dyn Fn(&Planner<PrimeField>, &ReducedBasis<PrimeField>) -> Result<Option<Indexed<u64>>> + Sync);

fn lift(input: &Indexed<Rational>, session: &Session, learn: Learn<Primes>) -> Result<Indexed<Rational>> {
    session.decide(Route::Lifting, "fractions swell, and residues do not");
    Lift::new(Primes::new(), input, session).run(learn)
}

/// Lifts work that has nothing to learn from the first prime.
fn lift_from_basis(basis: &ReducedBasis<Rational>, session: &Session, work: OnBasis) -> Result<Indexed<Rational>> {
    let on_image = move |field: &PrimeField, image: Indexed<u64>, _: Purpose, session: &Session| {
        work(&Planner::in_field(field, session), &image_of(basis, field, image))
    };
    lift(&basis.polynomials, session, &|field, image, session| {
        let result = on_image(field, image, Purpose::Sample, &session.silent())?;
        Ok(result.map(|result| Learned { result, follow: Box::new(on_image) }))
    })
}

fn image_of(basis: &ReducedBasis<Rational>, field: &PrimeField, image: Indexed<u64>) -> ReducedBasis<PrimeField> {
    ReducedBasis::with_outline(field, &basis.outline, image.into())
}

fn random_image_of(basis: &ReducedBasis<Rational>, session: &Session) -> ReducedBasis<PrimeField> {
    let (field, image) = Lift::new(Primes::new(), &basis.polynomials, session).random_image();
    image_of(basis, &field, image)
}

/// Further primes replay the first one's recording. Signatures skip the useless rows by themselves, and have none.
fn following(engine: Engine, recording: Option<Recording>, order: &ErasedOrder) -> Follow<'_, Primes> {
    Box::new(move |field, image, purpose, session| {
        let boundary = Boundary::new(field, session);
        match &recording {
            Some(recording) if purpose == Purpose::Sample => boundary.replay(recording, &image, session),
            _ => boundary.finish(engines::follow(engine, &boundary.input(&image, order), session)?, session).map(Some),
        }
    })
}

impl Way<Rational> for Lifted {
    fn works_in_finite_fields(&self, _: &Rational) -> bool {
        true
    }

    fn complete(
        &self,
        planner: &Planner<Rational>,
        system: &Indexed<Rational>,
        order: &ErasedOrder,
    ) -> Result<Indexed<Rational>> {
        lift(system, planner.session, &|field, image, session| {
            let boundary = Boundary::new(field, session);
            let (engine, mut finished) = engines::choose(&boundary.input(&image, order), true, session)?;
            let follow = following(engine, finished.recording.take(), order);
            Ok(Some(Learned { result: boundary.finish(finished, session)?, follow }))
        })
    }

    fn complete_within(
        &self,
        planner: &Planner<Rational>,
        system: &Indexed<Rational>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Indexed<Rational>>> {
        match self.leads_within(&planner.in_session(&planner.session.worker()), system, order, limits)? {
            Some(_) => self.complete(planner, system, order).map(Some),
            None => Ok(None),
        }
    }

    fn leads_within(
        &self,
        planner: &Planner<Rational>,
        system: &Indexed<Rational>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Supports>> {
        let (field, image) = Lift::new(Primes::new(), system, planner.session).random_image();
        InField.leads_within(&Planner::in_field(&field, planner.session), &image, order, limits)
    }

    fn convert(
        &self,
        planner: &Planner<Rational>,
        start: &Variety<Rational>,
        target: &ErasedOrder,
        first: Conversion,
    ) -> Result<Indexed<Rational>> {
        let basis = &start.basis;
        lift(&basis.polynomials, planner.session, &|field, image, session| {
            let (conversion, result) = Planner::in_field(field, session).convert_somehow(
                &image_of(basis, field, image),
                None,
                target,
                first,
            )?;
            let follow: Follow<Primes> = Box::new(move |field, image, _, session| {
                Planner::in_field(field, session).convert_by(&image_of(basis, field, image), None, target, conversion)
            });
            Ok(Some(Learned { result, follow }))
        })
    }

    fn radical(&self, planner: &Planner<Rational>, variety: &Variety<Rational>) -> Result<Indexed<Rational>> {
        lift_from_basis(&variety.basis, planner.session, &|planner, image| {
            Ok(Some(Arc::unwrap_or_clone(planner.radical_in_field(image)?.polynomials)))
        })
    }

    fn count_solutions(&self, planner: &Planner<Rational>, variety: &Variety<Rational>) -> Result<usize> {
        let session = planner.session;
        session.decide(Route::Lifting, "one random prime tells a count");
        let image = random_image_of(&variety.basis, session);
        let radical =
            Planner::in_field(&image.field, session).without_multiplicities(&image, Some(&image.polynomials))?;
        session.doubt(Certainty::Lifted, 1);
        Ok(Algebra::new(&radical.basis, session)?.degree())
    }

    fn representation_over_derivative(
        &self,
        planner: &Planner<Rational>,
        variety: &Variety<Rational>,
    ) -> Result<Representation<Rational>> {
        let session = planner.session;
        let algebra = Algebra::new(&variety.basis, session)?;
        // One random prime chooses the form, and shows whether the others need the radical.
        let image = random_image_of(&variety.basis, session);
        let on_trial = Planner::in_field(&image.field, session);
        let radical = on_trial.without_multiplicities(&image, None)?;
        let trial = Algebra::new(&radical.basis, session)?;
        let (form, _) = on_trial.separate(&trial, radical.shape, FORMS, None)?.ok_or_else(no_form)?;
        let is_radical = trial.degree() == algebra.degree();

        let list = lift_from_basis(&variety.basis, session, &|planner, image| {
            let radical = if is_radical { image.share() } else { planner.radical_in_field(image)? };
            let algebra = Algebra::new(&radical, planner.session)?;
            let shape = planner.shape(&algebra, &algebra.linear_form(&form), None)?;
            Ok(shape.map(|shape| Representation::list_over_derivative(&algebra, &shape)))
        })?;
        Ok(Representation::of_list(&algebra, algebra.linear_form(&form), &list))
    }
}
