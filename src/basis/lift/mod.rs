//! From primes to the rationals.
//!
//! A result is computed modulo many primes, reconstructed, and then confirmed modulo a random prime that had no
//! part in it. If that fails, the primes so far were unlucky, and the lift starts again with the next ones.

mod reconstruct;
mod remainders;

use super::f4::Recording;
use super::observe::Phase;
use super::{Certainty, Session, route};
use crate::control::{Error, Result, Rng, parallel};
use crate::field::{Domain, PrimeField, Rational, RationalView};
use crate::kernel::word;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Row};
use reconstruct::Images;
use std::hash::Hash;

/// How often a conversion starts again. Each time takes an unlucky prime.
const MAX_ATTEMPTS: usize = 1 << 16;

/// A computation modulo a prime. It fails with [`Error::TraceMismatch`] at a prime that it sees to be unlucky.
pub(crate) type Modular<'a> = dyn Fn(&PrimeField, &Indexed<u64>, &Session) -> Result<Indexed<u64>> + Sync + 'a;

/// The field's conversions, if results over it are to be lifted.
pub(crate) fn view<D: Domain>(field: &D, session: &Session) -> Option<RationalView<D::Element>> {
    field.as_rationals().filter(|_| !session.options.exact)
}

/// The reduced basis: F4 learns at one prime, and is replayed at the others.
pub(crate) fn basis<E>(
    view: &RationalView<E>,
    system: &Indexed<E>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<E>> {
    Ok(Lift::new(view, system, session).basis(order)?.into_map(view.from))
}

/// Lifts the result of `modular` on the images of `input`.
pub(crate) fn conversion<E>(
    view: &RationalView<E>,
    input: &Indexed<E>,
    session: &Session,
    modular: &Modular,
) -> Result<Indexed<E>> {
    let mut lift = Lift::new(view, input, session);
    for _ in 0..MAX_ATTEMPTS {
        if let Some(found) = lift.attempt(None, modular, modular)? {
            return Ok(found.into_map(view.from));
        }
    }
    Err(Error::CheckFailed("the results modulo primes do not agree".into()))
}

/// The image of `input` modulo a random prime, for a trial run.
pub(crate) fn some_image<E>(
    view: &RationalView<E>,
    input: &Indexed<E>,
    session: &Session,
) -> (PrimeField, Indexed<u64>) {
    Lift::new(view, input, session).random_image()
}

struct Lift<'a> {
    input: Indexed<Rational>,
    session: &'a Session,
    /// The primes descend from 2^30, where the kernel can add up 32 products at a time.
    last_prime: u64,
    primes_used: usize,
    rng: Rng,
}

impl<'a> Lift<'a> {
    fn new<E>(view: &RationalView<E>, input: &Indexed<E>, session: &'a Session) -> Self {
        let row = |row: &Row<E>| Row {
            monomials: row.monomials.clone(),
            coefficients: row.coefficients.iter().map(view.to).collect(),
        };
        let input: Indexed<Rational> = input.with_rows(input.rows.iter().map(row).collect());
        // The confirming primes depend on the input, so that no input can be built from them.
        let fingerprint = input.fingerprint(Rational::hash);
        Self { input, session, last_prime: 1 << 30, primes_used: 0, rng: session.rng(fingerprint) }
    }

    fn basis(&mut self, order: &ErasedOrder) -> Result<Indexed<Rational>> {
        loop {
            let prime = self.next_prime();
            let Some(image) = image(&self.input, &prime) else { continue };
            let fresh: &Modular = &|prime, image, session| route::in_field(prime, image, order, session);
            let found =
                match Recording::learn(&prime, &image, route::open_task(&image, order, self.session), self.session) {
                    Ok((first, recording)) => self.attempt(
                        Some((prime, first)),
                        &|prime, image, worker| recording.replay(prime, image, worker),
                        fresh,
                    )?,
                    // Signatures skip the useless rows by themselves, and need no trace.
                    Err(Error::Limit(_)) => {
                        self.attempt(Some((prime, fresh(&prime, &image, self.session)?)), fresh, fresh)?
                    }
                    Err(error) => return Err(error),
                };
            if let Some(found) = found {
                return Ok(found);
            }
        }
    }

    /// A confirmed result, or `None` if the primes that it began with were unlucky.
    fn attempt(
        &mut self,
        first: Option<(PrimeField, Indexed<u64>)>,
        modular: &Modular,
        fresh: &Modular,
    ) -> Result<Option<Indexed<Rational>>> {
        let (threads, worker) = (self.session.threads(), self.session.worker());
        let mut images = first.map(|(prime, first)| Images::new(&prime, &first));
        let mut misfits = 0;
        let candidate = loop {
            self.session.step(Phase::Lifting, self.primes_used, 0)?;
            if let Some(candidate) =
                images.as_mut().map(|images| images.reconstruct(threads, worker.budget())).transpose()?.flatten()
            {
                break candidate;
            }
            let count = images.as_ref().map_or(0, Images::count);
            if misfits > count {
                return Ok(None);
            }
            // Small results need few primes, and should start no thread.
            let batch = if count < 4 { 1 } else { (count / 16).max(1).next_multiple_of(threads) };
            let primes: Vec<PrimeField> = (0..batch).map(|_| self.next_prime()).collect();
            let run = |prime: &PrimeField| image(&self.input, prime).map(|image| modular(prime, &image, &worker));
            for (prime, outcome) in primes.iter().zip(parallel::map(threads.min(batch), &primes, run)) {
                match (outcome, &mut images) {
                    (None, _) => {}
                    (Some(Ok(result)), Some(images)) => misfits += usize::from(!images.add(prime, &result)),
                    (Some(Ok(result)), None) => images = Some(Images::new(prime, &result)),
                    (Some(Err(Error::TraceMismatch)), _) => misfits += 1,
                    (Some(Err(error)), _) => return Err(error),
                }
            }
        };
        drop(images);
        let (prime, input) = self.random_image();
        let mut quiet = self.session.clone();
        quiet.options.observer = None;
        let confirmed = match fresh(&prime, &input, &quiet) {
            Err(Error::TraceMismatch) => false,
            outcome => Some(outcome?) == image(&candidate, &prime),
        };
        if confirmed {
            self.session.doubt(Certainty::Lifted, self.primes_used);
        }
        Ok(confirmed.then_some(candidate))
    }

    fn next_prime(&mut self) -> PrimeField {
        self.primes_used += 1;
        loop {
            self.last_prime -= 1;
            if let Ok(prime) = PrimeField::new(self.last_prime) {
                return prime;
            }
        }
    }

    /// The input modulo one of the 50 million primes of 31 bits.
    fn random_image(&mut self) -> (PrimeField, Indexed<u64>) {
        loop {
            let prime = PrimeField::new(1 << 30 | self.rng.below(1 << 30) | 1).ok();
            if let Some(found) = prime.and_then(|prime| Some((prime, image(&self.input, &prime)?))) {
                return found;
            }
        }
    }
}

/// The polynomials modulo a prime, unless it divides a numerator or a denominator.
fn image(input: &Indexed<Rational>, prime: &PrimeField) -> Option<Indexed<u64>> {
    let modulus = remainders::WordModulus::new(prime.prime());
    let row = |row: &Row<Rational>| {
        let mut coefficients: Vec<u64> = row.coefficients.iter().map(|c| modulus.reduce(&c.denominator)).collect();
        prime.invert_all(&mut coefficients);
        for (value, c) in coefficients.iter_mut().zip(&row.coefficients) {
            *value = word::multiply(*value, modulus.reduce_signed(&c.numerator), prime.prime());
        }
        (!coefficients.contains(&0)).then(|| Row { monomials: row.monomials.clone(), coefficients })
    };
    Some(input.with_rows(input.rows.iter().map(row).collect::<Option<_>>()?))
}
