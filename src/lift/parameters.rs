//! Results over a field of rational functions, from their values at points.
//!
//! Over a finite base the points come from it, or from an extension. Over the rationals the functions are interpolated
//! modulo each prime, and their coefficients are lifted. The result is confirmed at a fresh point and prime.

use super::evaluate::{Fraction, Input, Learned, PointField};
use super::functions::{Functions, Interpolator};
use super::primes::{as_input, residue};
use super::{Lift, Plan, Primes, Purpose, Sampler, Work};
use crate::control::{Error, Result, Rng, lock};
use crate::field::{Domain, PrimeField, RationalView};
use crate::multivariate::{Sparse, SparseRing};
use crate::polynomial::{Indexed, Supports};
use crate::run::{Certainty, Session};
use crate::tower::{AnyElement, AnyField, Enlarged, FunctionField, Kind, RationalFunction, Value};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

/// How often the work over a finite base starts again. Each time takes an unlucky point.
const MAX_ATTEMPTS: usize = 16;

type Polynomials = Indexed<AnyElement>;

pub(crate) struct Parameters<'a> {
    field: &'a FunctionField<AnyField>,
}

impl<'a> Parameters<'a> {
    /// `None` unless the field is of rational functions, over the rationals or a finite field.
    pub fn new(field: &'a AnyField) -> Option<Self> {
        let Kind::Functions(field) = &field.0 else { return None };
        field.base().as_tower().is_none().then_some(Self { field })
    }

    /// The result of the work on the input itself.
    pub fn lift(&self, input: &Polynomials, work: &impl Work, session: &Session) -> Result<Polynomials> {
        let Some(enlarged) = Enlarged::new(self.field.base())? else {
            return self.over_rationals(input, work, session);
        };
        let rng = &mut rng_for(input, session);
        let image_session = &session.for_image();
        for _ in 0..MAX_ATTEMPTS {
            let found = match &enlarged.field.0 {
                Kind::Prime(prime) => {
                    let finite = enlarged.field.as_finite().expect("a prime field is finite");
                    let words = self.input(prime, input, image_session, &|value| Some(finite.coordinates(value)[0]));
                    let found = in_finite_field(&words.expect("no coefficient vanishes"), work, rng)?;
                    found.map(|(supports, words)| (supports, words.map(|&word| finite.element(&[word]))))
                }
                _ => {
                    let raised =
                        self.input(&enlarged.field, input, image_session, &|value| Some(enlarged.raise(value)));
                    in_finite_field(&raised.expect("no coefficient vanishes"), work, rng)?
                }
            };
            let Some((supports, functions)) = found else { continue };
            let Some(lowered) =
                functions.polynomials().map(|own| enlarged.lower(own)).collect::<Option<Vec<Sparse<AnyElement>>>>()
            else {
                continue;
            };
            session.doubt(Certainty::Lifted, 0);
            return Ok(self.result(
                &supports,
                functions.with_coefficients(lowered.into_iter().flat_map(|own| own.coefficients)),
                session,
            ));
        }
        Err(Error::CheckFailed("the values of the result do not agree".into()))
    }

    /// The input at a random point, over a finite field.
    pub fn random_image(&self, input: &Polynomials, session: &Session) -> Result<(AnyField, Polynomials)> {
        let rng = &mut rng_for(input, session);
        let enlarged = Enlarged::new(self.field.base())?;
        loop {
            let prime = Primes::new().random(rng);
            let field = enlarged.as_ref().map_or(AnyField(Kind::Prime(prime)), |enlarged| enlarged.field.clone());
            let convert = |value: &AnyElement| match &enlarged {
                Some(enlarged) => Some(enlarged.raise(value)),
                None => Some(AnyElement(Value::Prime(residue(&(self.rationals().to)(value), &prime)?))),
            };
            if let Some(image) = self.input(&field, input, session, &convert).map(|input| input.random_image(rng)) {
                return Ok((field.clone(), image?));
            }
        }
    }

    fn rationals(&self) -> RationalView<AnyElement> {
        self.field.base().as_rationals().expect("a base that is not finite is the rationals")
    }

    /// `None` if a number has no image, or the image zero.
    fn input<'b, F: PointField>(
        &self,
        field: &'b F,
        input: &'b Polynomials,
        session: &'b Session,
        convert: &dyn Fn(&AnyElement) -> Option<F::Element>,
    ) -> Option<Input<'b, F>> {
        let image = |part: &Sparse<AnyElement>| {
            Some(part.filter_map(|value| convert(value).filter(|image| !field.vanishes(image))))
                .filter(|own| own.len() == part.len())
        };
        let fraction = |[above, below]: &Fraction<AnyElement>| Some([image(above)?, image(below)?]);
        let coefficients =
            input.coefficients.iter().flatten().map(|own| fraction(own.function().parts())).collect::<Option<_>>()?;
        Some(Input {
            field,
            parameters: self.field.parameters().len(),
            supports: &input.supports,
            coefficients,
            session,
        })
    }

    fn modulo<'b>(
        &self,
        prime: &'b PrimeField,
        input: &'b Polynomials,
        session: &'b Session,
    ) -> Option<Input<'b, PrimeField>> {
        let view = self.rationals();
        self.input(prime, input, session, &|value| residue(&(view.to)(value), prime))
    }

    fn result(&self, supports: &Supports, functions: Functions<AnyElement>, session: &Session) -> Polynomials {
        let one = SparseRing::new(self.field.base(), session.budget()).one(self.field.parameters().len());
        let element = |parts: Fraction<AnyElement>| AnyElement(Value::Functions(RationalFunction::reduced(parts)));
        Indexed::on_supports(supports, functions.into_fractions(&one).map(element))
    }

    fn over_rationals<W: Work>(&self, input: &Polynomials, work: &W, session: &Session) -> Result<Polynomials> {
        let view = self.rationals();
        let parts = input.coefficients.iter().flatten().flat_map(|own| own.function().parts());
        let numbers = as_input(parts.flat_map(|part| &part.coefficients).map(view.to));
        let stream = rng_for(input, session).word();
        let latest: Mutex<Option<Arc<First<W::Plan>>>> = Mutex::new(None);
        let lifted = Lift::new(Primes::new(), &numbers, session).run(&|prime, _, session| {
            let Some(image) = self.modulo(prime, input, session) else { return Ok(None) };
            let rng = &mut session.rng(stream ^ prime.prime());
            let learned = image.learn(work, rng)?;
            let Some(functions) = Interpolator::new(&image, &learned, rng).discover(rng)? else { return Ok(None) };
            let first = Arc::new(First { learned, functions });
            *lock(&latest) = Some(first.clone());
            let same_first = first.clone();
            Ok(Some(super::Learned {
                result: first.lists(&first.functions),
                follow: Box::new(move |prime, _, _, session| {
                    let Some(image) = self.modulo(prime, input, session) else { return Ok(None) };
                    let rng = &mut session.rng(stream ^ prime.prime());
                    let found = Interpolator::new(&image, &first.learned, rng).repeat(&first.functions, rng)?;
                    Ok(found.map(|functions| first.lists(&functions)))
                }),
                compile: None,
                confirm: Some(Box::new(move |prime, candidate, session| {
                    let Some(image) = self.modulo(prime, input, session) else { return Ok(false) };
                    let candidate =
                        same_first.functions.with_coefficients(candidate.coefficients.into_iter().flatten());
                    is_confirmed(&image, &same_first.learned, &candidate, &mut session.rng(stream ^ prime.prime()))
                })),
            }))
        })?;
        let first = lock(&latest).take().expect("a result was learned");
        let functions = first.functions.with_coefficients(lifted.coefficients.into_iter().flatten().map(view.from));
        Ok(self.result(&first.learned.supports, functions, session))
    }
}

/// What the first prime has shown.
struct First<P> {
    learned: Learned<P>,
    functions: Functions<u64>,
}

impl<P> First<P> {
    /// The coefficients, in lists that tend to share a denominator: each denominator's, and then those of the numerators
    /// of each polynomial of the result.
    fn lists(&self, functions: &Functions<u64>) -> Indexed<u64> {
        let mut lists: Vec<Vec<u64>> = functions.denominators.iter().map(|own| own.coefficients.clone()).collect();
        let mut numerators = functions.numerators.iter();
        for indices in &self.learned.supports.indices {
            lists.push(numerators.by_ref().take(indices.len()).flat_map(|own| &own.coefficients).copied().collect());
        }
        Indexed::of_lists(lists)
    }
}

/// It depends on the input, so that no input can be built from the points.
fn rng_for(input: &Polynomials, session: &Session) -> Rng {
    let mut hasher = input.supports.hasher();
    input.coefficients.hash(&mut hasher);
    session.rng(hasher.finish())
}

/// The monomials of a result, and its coefficients.
type Interpolated<E> = (Supports, Functions<E>);

/// `None` if a point was unlucky.
fn in_finite_field<F: PointField>(
    input: &Input<F>,
    work: &impl Work,
    rng: &mut Rng,
) -> Result<Option<Interpolated<F::Element>>> {
    let learned = input.learn(work, rng)?;
    let Some(functions) = Interpolator::new(input, &learned, rng).discover(rng)? else { return Ok(None) };
    Ok(is_confirmed(input, &learned, &functions, rng)?.then_some((learned.supports, functions)))
}

/// At a fresh point, by a run with no trace.
fn is_confirmed<F: PointField>(
    input: &Input<F>,
    learned: &Learned<impl Plan>,
    candidate: &Functions<F::Element>,
    rng: &mut Rng,
) -> Result<bool> {
    let point = input.ring().random_point(input.parameters, rng);
    let values = Interpolator::new(input, learned, rng).values_at(candidate, &point);
    Ok(values.is_some() && values == input.follow(learned, &point, Purpose::Confirmation, &input.session.silent())?)
}
