//! The driver with primes, and with points.

use super::*;
use crate::field::{Domain, PrimeField, Rational};
use crate::run::Options;
use crate::univariate::UnivariateRing;

fn lift<S: Sampler>(
    sampler: S,
    input: &Indexed<S::Element>,
    work: fn(&S::Sample, Image<S>) -> Image<S>,
) -> Indexed<S::Element> {
    let learn = |sample: &S::Sample, image: Image<S>, _: &Session| {
        let follow: Follow<S> = Box::new(move |sample, image, _, _| Ok(Some(work(sample, image))));
        Ok(Some(Learned { compile: None, confirm: None, result: work(sample, image), follow }))
    };
    Lift::new(sampler, input, &Session::new(&[], &Options::new())).run(&learn).unwrap()
}

fn dense(coefficients: Vec<Rational>) -> Indexed<Rational> {
    Indexed::univariate(&Rational::from(0), 1, 0, vec![coefficients])
}

#[test]
fn fractions_of_any_size_are_reconstructed() {
    let power = |base: i64, exponent| Rational::from(0).power(&base.into(), exponent);
    for exponent in [1, 9, 100, 3000] {
        let fractions = (1..80).map(|k| (power(-7, exponent) + Rational::from(k)) / power(2 + k % 3, exponent));
        let input = dense(fractions.collect());
        assert!(lift(Primes::new(), &input, |_, image| image) == input);
    }
}

#[test]
fn a_candidate_that_fits_the_first_primes_by_chance_is_rejected() {
    let mut primes = Primes::new();
    let product: Rational = (0..3).map(|_| Rational::from(primes.next().prime())).product();
    let input = dense(vec![product + Rational::from(1)]);
    assert!(lift(Primes::new(), &input, |_, image| image) == input);
}

/// Polynomials in a parameter t over a prime field, and their values at points.
struct Points {
    last: u64,
}

const PRIME: u64 = 2147483647;

/// Newton's interpolation of one coefficient.
struct Interpolation {
    polynomial: Vec<u64>,
    vanishing: Vec<u64>,
    is_stable: bool,
}

fn field() -> PrimeField {
    PrimeField::new(PRIME).unwrap()
}

fn constant<E: Clone>(coefficient: E) -> Indexed<E> {
    dense(vec![1.into()]).map(|_| coefficient.clone())
}

impl Sampler for Points {
    type Element = Vec<u64>;
    type ImageElement = u64;
    type Sample = u64;
    type Images = Interpolation;

    fn next(&mut self) -> u64 {
        self.last += 1;
        self.last
    }

    fn random(&self, rng: &mut Rng) -> u64 {
        rng.below(PRIME)
    }

    fn fingerprint(&self, _: &Indexed<Vec<u64>>) -> u64 {
        0
    }

    fn image(&self, polynomials: &Indexed<Vec<u64>>, point: &u64) -> Option<Indexed<u64>> {
        let value = UnivariateRing::new(field()).evaluate(&polynomials.coefficients[0][0], point);
        (value != 0).then(|| constant(value))
    }

    fn start(&self, point: &u64, first: &Indexed<u64>) -> Interpolation {
        Interpolation { polynomial: first.coefficients[0].clone(), vanishing: vec![PRIME - point, 1], is_stable: false }
    }

    fn add(&self, known: &mut Interpolation, point: &u64, image: &Indexed<u64>) -> bool {
        let ring = UnivariateRing::new(field());
        let error = field().difference(&image.coefficients[0][0], &ring.evaluate(&known.polynomial, point));
        let factor = field().product(&error, &field().reciprocal(&ring.evaluate(&known.vanishing, point)).unwrap());
        known.polynomial = ring.add(&known.polynomial, &ring.scale(&known.vanishing, &factor));
        known.vanishing = ring.multiply(&known.vanishing, &[PRIME - point, 1]);
        known.is_stable = error == 0;
        true
    }

    fn reconstruct(&self, known: &mut Interpolation, _: usize, _: &Budget) -> Result<Option<Indexed<Vec<u64>>>> {
        Ok(known.is_stable.then(|| constant(known.polynomial.clone())))
    }
}

#[test]
fn a_result_is_lifted_from_points_too() {
    // The cube of t − 1, which has no image at the first point.
    let cube =
        lift(Points { last: 0 }, &constant(vec![PRIME - 1, 1]), |_, image| image.map(|value| field().power(value, 3)));
    assert_eq!(cube.coefficients, [[[PRIME - 1, 3, PRIME - 3, 1]]]);
}
