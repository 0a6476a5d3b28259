//! Results over a number field, from their images modulo primes.
//!
//! Modulo a prime the modulus falls into factors, and each gives a finite field. The work is done over each, and the
//! Chinese remainder theorem joins the results. Their coordinates are then lifted as rational numbers.

use super::primes::{as_input, residue};
use super::{Learned, Lift, Plan, Primes, Purpose, Sampler, Work};
use crate::control::{Result, lock};
use crate::extension::ExtensionField;
use crate::field::{Domain, Finite, PrimeField, Rational, RationalView};
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use crate::tower::{AnyElement, AnyField, Kind, Value};
use crate::univariate::UnivariateRing;
use std::sync::Mutex;

type Polynomials = Indexed<AnyElement>;

pub(crate) struct NumberField<'a> {
    field: &'a ExtensionField<AnyField>,
    rationals: RationalView<AnyElement>,
}

/// The finite field of one factor of the modulus, and the input over it.
struct Place {
    field: AnyField,
    finite: Finite<AnyElement>,
    input: Polynomials,
    /// For each coordinate, the polynomial that is its basis element here, and zero at the other factors.
    basis: Vec<Vec<u64>>,
}

impl<'a> NumberField<'a> {
    /// `None` unless the field is a simple extension of the rationals.
    pub fn new(field: &'a AnyField) -> Option<Self> {
        let Kind::Nested(field) = &field.0 else { return None };
        Some(Self { field, rationals: field.base().as_rationals()? })
    }

    fn degree(&self) -> usize {
        self.field.modulus().len() - 1
    }

    fn numbers(&self, input: &Polynomials) -> Indexed<Rational> {
        let coordinates = input.coefficients.iter().flatten().flat_map(AnyElement::coordinates);
        as_input(coordinates.chain(self.field.modulus()).map(self.rationals.to))
    }

    /// The result of the work on the input itself.
    pub fn lift(&self, input: &Polynomials, work: &impl Work, session: &Session) -> Result<Polynomials> {
        let learned_supports: Mutex<Option<Supports>> = Mutex::new(None);
        let numbers = self.numbers(input);
        let lifted = Lift::new(Primes::new(), &numbers, session).run(&|prime, _, session| {
            let Some(mut places) = self.places(input, prime, session)? else { return Ok(None) };
            let Place { field, input: image, .. } = places.swap_remove(0);
            let (first, plan) = work.learn(&field, image, session)?;
            *lock(&learned_supports) = Some(first.supports.clone());
            let follow = move |prime: &PrimeField, _, purpose: Purpose, session: &Session| {
                let Some(places) = self.places(input, prime, session)? else { return Ok(None) };
                self.follow(places, prime, &first.supports, &|place| {
                    plan.follow(&place.field, place.input.clone(), purpose, session)
                })
            };
            let Some(result) = follow(prime, Indexed::of_lists(Vec::new()), Purpose::Sample, &session.silent())? else {
                return Ok(None);
            };
            Ok(Some(Learned { result, follow: Box::new(follow), compile: None, confirm: None }))
        })?;
        let supports = lock(&learned_supports).take().expect("a result was learned");
        let zero = Rational::from(0);
        let element = |coordinates: &[Rational]| {
            let mut coordinates: Vec<AnyElement> = coordinates.iter().cloned().map(self.rationals.from).collect();
            while coordinates.pop_if(|last| self.field.base().vanishes(last)).is_some() {}
            AnyElement(Value::Nested(coordinates))
        };
        let polynomial =
            |index: usize| lifted.to_univariate(&zero, index, 0).chunks(self.degree()).map(element).collect();
        Ok(Indexed { supports, coefficients: (0..lifted.len()).map(polynomial).collect() })
    }

    /// The input over one finite field, at a random prime.
    pub fn random_image(&self, input: &Polynomials, session: &Session) -> Result<(AnyField, Polynomials)> {
        let primes = Primes::new();
        let mut rng = session.rng(primes.fingerprint(&self.numbers(input)));
        loop {
            if let Some(mut places) = self.places(input, &primes.random(&mut rng), session)? {
                let Place { field, input, .. } = places.swap_remove(0);
                return Ok((field, input));
            }
        }
    }

    /// For each polynomial of the result, the coordinates of its coefficients, one after another.
    fn follow(
        &self,
        places: Vec<Place>,
        prime: &PrimeField,
        supports: &Supports,
        work: &dyn Fn(&Place) -> Result<Option<Polynomials>>,
    ) -> Result<Option<Indexed<u64>>> {
        let mut lists: Vec<Vec<u64>> = supports.indices.iter().map(|own| vec![0; own.len() * self.degree()]).collect();
        for place in &places {
            let Some(result) = work(place)?.filter(|result| result.supports == *supports) else { return Ok(None) };
            for (list, coefficients) in lists.iter_mut().zip(&result.coefficients) {
                for (sum, coefficient) in list.chunks_exact_mut(self.degree()).zip(coefficients) {
                    for (coordinate, element) in place.finite.coordinates(coefficient).iter().zip(&place.basis) {
                        prime.add_multiple(sum, element, coordinate);
                    }
                }
            }
        }
        Ok(Some(Indexed::univariate(prime, 1, 0, lists)))
    }

    /// By ascending degree. `None` if the modulus has a repeated factor, or a coefficient has no nonzero image.
    fn places(&self, input: &Polynomials, prime: &PrimeField, session: &Session) -> Result<Option<Vec<Place>>> {
        let ring = UnivariateRing::new(*prime).budget(session.budget().clone());
        let residues = |coordinates: &[AnyElement]| -> Option<Vec<u64>> {
            coordinates.iter().map(|number| residue(&(self.rationals.to)(number), prime)).collect()
        };
        let Some(modulus) = residues(self.field.modulus()) else { return Ok(None) };
        let reduced = input.map(|coefficient| residues(coefficient.coordinates()).unwrap_or_default());
        let mut places = Vec::new();
        for (factor, _) in ring.factor(&modulus)? {
            let others = ring.quotient(&modulus, &factor);
            let Some(inverse) = ring.inverse_modulo(&ring.remainder(&others, &factor), &factor)? else {
                return Ok(None);
            };
            let degree = factor.len() - 1;
            let element = |power: usize| {
                ring.multiply(&ring.remainder(&ring.multiply(&inverse, &ring.monomial(power)), &factor), &others)
            };
            let field = AnyField(match degree {
                1 => Kind::Prime(*prime),
                _ => Kind::Extension(ExtensionField::unchecked(*prime, self.field.name(), factor.clone())),
            });
            let finite = field.as_finite().expect("the prime is not zero");
            let input = reduced.map(|coordinates| {
                let mut remainder = ring.remainder(coordinates, &factor);
                remainder.resize(degree, 0);
                finite.element(&remainder)
            });
            if input.coefficients.iter().flatten().any(|coefficient| field.vanishes(coefficient)) {
                return Ok(None);
            }
            places.push(Place { field, finite, input, basis: (0..degree).map(element).collect() });
        }
        Ok(Some(places))
    }
}
