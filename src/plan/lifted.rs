//! Over the rationals: the first prime chooses a recipe, the others follow it, and only what was asked for is lifted.

use super::basis::Graded;
use super::recipe::{Multiplicities, Recipe, Start, Then};
use super::thresholds::{HUGE_COEFFICIENT_BITS, TINY_RUN_ENTRIES};
use super::way::{Described, InField, Way};
use super::{Conversion, Method, Planner, Variety};
use crate::control::{Result, lock};
use crate::convert::{Algebra, ReducedBasis};
use crate::engine::f4::Limits;
use crate::field::{PrimeField, Rational};
use crate::lift::{FollowMany, Learned, Lift, Primes, Purpose, TapingField};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::observe::Route;
use crate::run::{Certainty, Session};
use crate::solve::Representation;
use std::sync::{Arc, Mutex};

pub(crate) struct Lifted;

/// Does the work on a first image, and tells how.
type FirstImage<'a> = &'a dyn Fn(&Planner<PrimeField>, Indexed<u64>) -> Result<(Indexed<u64>, Recipe)>;

fn lift(input: &Indexed<Rational>, session: &Session, first: FirstImage) -> Result<Indexed<Rational>> {
    session.decide(Route::Lifting, "fractions swell, and residues do not");
    Lift::new(Primes::new(), input, session).run(&|field, image, session| {
        let (result, recipe) = first(&Planner::in_field(field, session), image)?;
        let recipe = Arc::new(recipe);
        let same_recipe = recipe.clone();
        Ok(Some(Learned {
            result,
            follow: Box::new(move |field, image, purpose, session| recipe.follow(field, image, purpose, session)),
            compile: Some(Box::new(move |field, image, limit, session| {
                compile(&same_recipe, field, &image, limit, session)
            })),
        }))
    })
}

/// Follows a recipe on a tape of at most `limit` operations.
fn compile(
    recipe: &Recipe,
    field: &PrimeField,
    image: &Indexed<u64>,
    limit: usize,
    session: &Session,
) -> Result<Option<FollowMany<Primes>>> {
    if !recipe.can_be_taped() {
        return Ok(None);
    }
    let (budget, stop) = session.budget().for_side_run();
    let (taping, input) = TapingField::new(*field, image, limit, stop);
    // It does no work that the statistics should count.
    let side_run = Session::new(&[], &session.options.clone().budget(budget));
    let outcome = recipe.follow(&taping, input, Purpose::Sample, &side_run);
    if taping.is_full() {
        return Ok(None);
    }
    let Some(result) = outcome? else { return Ok(None) };
    let compiled = taping.compile(&result);
    let kernel = session.options.kernel;
    Ok(Some(Box::new(move |images| compiled.run(images, kernel))))
}

fn image_of(basis: &ReducedBasis<Rational>, field: &PrimeField, image: Indexed<u64>) -> ReducedBasis<PrimeField> {
    ReducedBasis::with_outline(field, &basis.outline, image.into())
}

fn random_image_of(basis: &ReducedBasis<Rational>, session: &Session) -> ReducedBasis<PrimeField> {
    let (field, image) = Lift::new(Primes::new(), &basis.polynomials, session).random_image();
    image_of(basis, &field, image)
}

fn from_basis(basis: &ReducedBasis<Rational>, then: Then) -> Recipe {
    Recipe { then: Some((then, basis.outline.clone())), ..Recipe::of(Start::Given) }
}

impl Lifted {
    /// Whether the coefficients are huge, and the work on them is tiny.
    fn prefers_fractions(
        &self,
        planner: &Planner<Rational>,
        system: &Indexed<Rational>,
        order: &ErasedOrder,
    ) -> Result<bool> {
        if system.coefficients.iter().flatten().all(|coefficient| coefficient.height() < HUGE_COEFFICIENT_BITS) {
            return Ok(false);
        }
        let limits = Limits { entries: TINY_RUN_ENTRIES, degree: planner.session.budget().degree_limit() };
        Ok(self.leads_within(&planner.in_session(&planner.session.worker()), system, order, limits)?.is_some())
    }
}

impl Way<Rational> for Lifted {
    fn basis(
        &self,
        planner: &Planner<Rational>,
        system: &Indexed<Rational>,
        order: &ErasedOrder,
        method: Method,
        _: Option<Graded<Rational>>,
    ) -> Result<Indexed<Rational>> {
        if self.prefers_fractions(planner, system, order)? {
            return InField.basis(&Planner::in_field(planner.field, planner.session), system, order, method, None);
        }
        lift(system, planner.session, &|planner, image| planner.learn_basis(&image, order, method, None, true))
    }

    fn complete_within(
        &self,
        planner: &Planner<Rational>,
        system: &Indexed<Rational>,
        order: &ErasedOrder,
        limits: Limits,
    ) -> Result<Option<Indexed<Rational>>> {
        match self.leads_within(&planner.in_session(&planner.session.worker()), system, order, limits)? {
            Some(_) => self.basis(planner, system, order, Method::F4, None).map(Some),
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
        lift(&basis.polynomials, planner.session, &|planner, image| {
            let (conversion, result) =
                planner.convert_somehow(&image_of(basis, planner.field, image), None, target, first)?;
            Ok((result, from_basis(basis, Then::Convert { target: target.clone(), conversion })))
        })
    }

    fn radical(&self, planner: &Planner<Rational>, variety: &Variety<Rational>) -> Result<Indexed<Rational>> {
        let basis = &variety.basis;
        lift(&basis.polynomials, planner.session, &|planner, image| {
            let radical = planner.radical_in_field(&image_of(basis, planner.field, image))?;
            Ok((Arc::unwrap_or_clone(radical.polynomials), from_basis(basis, Then::Radical)))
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
        system: &Indexed<Rational>,
        graded: Graded<Rational>,
    ) -> Result<Described<Rational>> {
        let session = planner.session;
        if self.prefers_fractions(planner, &system.reordered(&ErasedOrder::DEGREVLEX), &ErasedOrder::DEGREVLEX)? {
            return InField.representation_over_derivative(&Planner::in_field(planner.field, session), system, graded);
        }
        let chosen_form = Mutex::new(Vec::new());
        let list = lift(system, session, &|planner, image| {
            let (variety, recipe) = planner.learn_variety(&image, true)?;
            let outline = variety.basis.outline.clone();
            let Some((form, is_radical, list)) = planner.learn_representation(&variety)? else {
                // The leads tell that there are no solutions, or their dimension. A random prime confirms them.
                lock(&chosen_form).clear();
                return Ok((
                    Then::leads(planner.field, &variety.basis),
                    Recipe { then: Some((Then::Leads, outline)), ..recipe },
                ));
            };
            lock(&chosen_form).clone_from(&form);
            let multiplicities = if is_radical {
                Multiplicities::Absent
            } else if planner.guess_representation(&variety.basis, &form)?.as_ref() == Some(&list) {
                Multiplicities::BySequence
            } else {
                Multiplicities::ByRadical
            };
            Ok((list, Recipe { then: Some((Then::Represent { form, multiplicities }, outline)), ..recipe }))
        })?;
        let form = lock(&chosen_form);
        if !form.is_empty() {
            return Ok(Described::Finite(Representation::of_list(&session.univariate(planner.field), &form, &list)));
        }
        Described::by_leads(&list.supports, session)
    }
}
