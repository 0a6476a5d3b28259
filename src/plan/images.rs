//! For each kind of field whose results are lifted: what its images are, and how a job is followed on them.

use super::Planner;
use super::job::Job;
use super::recipe::Recipe;
use super::thresholds::{
    DIRECT_FUNCTION_ENTRIES, HUGE_COEFFICIENT_BITS, HUGE_PARAMETER_DEGREE, HUGE_RESULT_DEGREE, MANY_PARAMETERS,
    SUBSTITUTED_TERMS, TINY_RUN_ENTRIES,
};
use crate::control::Result;
use crate::field::{Domain, PrimeField, Rational};
use crate::lift::{
    Compiled, FollowMany, Learned, Lift, NumberField, Parameters, Plan, Primes, Purpose, TapingField, Work,
};
use crate::polynomial::Indexed;
use crate::run::Session;
use crate::run::observe::Route;
use crate::tower::{AnyElement, AnyField};
use std::sync::Arc;

/// A finite field, and polynomials over it.
pub(super) type Image<F> = (F, Indexed<<F as Domain>::Element>);

pub(super) trait Liftable: Domain {
    type Finite: Domain;

    fn lift(&self, input: &Indexed<Self::Element>, job: &Job, session: &Session) -> Result<Indexed<Self::Element>>;

    fn random_image(&self, input: &Indexed<Self::Element>, session: &Session) -> Result<Image<Self::Finite>>;

    /// If lifting this system is dear: the entries of F4's matrices up to which the field itself is faster.
    fn direct_entries(&self, system: &Indexed<Self::Element>) -> Option<usize>;

    /// The same, if only a basis is wanted.
    fn direct_entries_for_basis(&self, system: &Indexed<Self::Element>) -> Option<usize> {
        self.direct_entries(system)
    }
}

impl Liftable for Rational {
    type Finite = PrimeField;

    fn lift(&self, input: &Indexed<Self>, job: &Job, session: &Session) -> Result<Indexed<Self>> {
        session.decide(Route::Lifting, "fractions swell, and residues do not");
        Lift::new(Primes::new(), input, session).run(&|field, image, session| {
            let (result, recipe) = job.learn(field, image, session)?;
            let recipe = Arc::new(recipe);
            let same_recipe = recipe.clone();
            Ok(Some(Learned {
                result,
                follow: Box::new(move |field, image, purpose, session| recipe.follow(field, image, purpose, session)),
                compile: Some(Box::new(move |field, image, limit, session| {
                    let kernel = session.options.kernel;
                    let compiled = same_recipe.compile(field, &image, limit, session)?;
                    Ok(compiled.map(|own| -> FollowMany<Primes> { Box::new(move |images| own.run(images, kernel)) }))
                })),
                confirm: None,
            }))
        })
    }

    fn random_image(&self, input: &Indexed<Self>, session: &Session) -> Result<Image<PrimeField>> {
        Ok(Lift::new(Primes::new(), input, session).random_image())
    }

    fn direct_entries(&self, system: &Indexed<Self>) -> Option<usize> {
        let is_huge = |coefficient: &Self| coefficient.height() >= HUGE_COEFFICIENT_BITS;
        system.coefficients.iter().flatten().any(is_huge).then_some(TINY_RUN_ENTRIES)
    }
}

impl Liftable for AnyField {
    type Finite = Self;

    fn lift(&self, input: &Indexed<AnyElement>, job: &Job, session: &Session) -> Result<Indexed<AnyElement>> {
        if let Some(parameters) = Parameters::new(self) {
            session.decide(Route::Interpolation, "rational functions swell, and their values do not");
            return parameters.lift(input, job, session);
        }
        session.decide(Route::Lifting, "fractions swell, and residues do not");
        NumberField::new(self).expect("no other field is lifted").lift(input, job, session)
    }

    fn random_image(&self, input: &Indexed<AnyElement>, session: &Session) -> Result<Image<Self>> {
        match Parameters::new(self) {
            Some(parameters) => parameters.random_image(input, session),
            None => NumberField::new(self).expect("no other field is lifted").random_image(input, session),
        }
    }

    fn direct_entries(&self, system: &Indexed<AnyElement>) -> Option<usize> {
        Parameters::new(self)?;
        if parameter_degree(system) >= HUGE_PARAMETER_DEGREE {
            return Some(TINY_RUN_ENTRIES);
        }
        (self.parameters().len() >= MANY_PARAMETERS).then_some(DIRECT_FUNCTION_ENTRIES)
    }

    fn direct_entries_for_basis(&self, system: &Indexed<AnyElement>) -> Option<usize> {
        Parameters::new(self)?;
        let is_short = system.coefficients.iter().all(|own| own.len() <= SUBSTITUTED_TERMS);
        if is_short && result_degree_bound(system) >= HUGE_RESULT_DEGREE {
            return Some(TINY_RUN_ENTRIES);
        }
        self.direct_entries(system)
    }
}

/// The highest exponent of a parameter.
fn parameter_degree(system: &Indexed<AnyElement>) -> u32 {
    let parts = system.coefficients.iter().flatten().flat_map(|own| own.function().parts());
    parts.flat_map(|part| &part.exponents).copied().max().unwrap_or(0)
}

/// About the highest degree that a parameter can reach: its own, times that of each equation.
fn result_degree_bound(system: &Indexed<AnyElement>) -> u64 {
    let supports = &system.supports;
    let degree = |&index: &u32| supports.monomial(index).iter().map(|&exponent| u64::from(exponent)).sum::<u64>();
    let degrees = supports.indices.iter().filter_map(|terms| terms.iter().map(degree).max());
    degrees.fold(u64::from(parameter_degree(system)), u64::saturating_mul)
}

impl Work for Job<'_> {
    type Plan = Recipe;

    fn learn<D: Domain>(
        &self,
        field: &D,
        image: Indexed<D::Element>,
        session: &Session,
    ) -> Result<(Indexed<D::Element>, Recipe)> {
        self.run(&Planner::in_field(field, session), image)
    }
}

impl Plan for Recipe {
    fn follow<D: Domain>(
        &self,
        field: &D,
        image: Indexed<D::Element>,
        purpose: Purpose,
        session: &Session,
    ) -> Result<Option<Indexed<D::Element>>> {
        Recipe::follow(self, field, image, purpose, session)
    }

    fn compile(
        &self,
        field: &PrimeField,
        image: &Indexed<u64>,
        limit: usize,
        session: &Session,
    ) -> Result<Option<Compiled>> {
        if !self.can_be_taped() {
            return Ok(None);
        }
        let (budget, stop) = session.budget().for_side_run();
        let (taping, input) = TapingField::new(*field, image, limit, stop);
        // It does no work that the statistics should count.
        let side_run = Session::new(&[], &session.options.clone().budget(budget));
        let outcome = self.follow(&taping, input, Purpose::Sample, &side_run);
        if taping.is_full() {
            return Ok(None);
        }
        Ok(outcome?.map(|result| taping.compile(&result)))
    }
}
