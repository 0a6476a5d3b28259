//! Solving by guessing: one point of a system of any dimension, and hybrid solving over small fields.

use super::solve::Point;
use super::{Ideal, Variety};
use crate::basis::f4::{self, Recording, Task};
use crate::basis::observe::Phase;
use crate::control::{Error, Result, Rng, parallel};
use crate::field::{Domain, require_finite};
use crate::polynomial::{Element, Indexed, PolynomialRing};
use crate::univariate::UnivariateRing;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A search tries every value of a variable in a field up to this size, and else a few.
const ENUMERATED: u64 = 256;
const SAMPLED: u64 = 24;
/// The most bases that a search computes.
const MAX_ATTEMPTS: usize = 1 << 14;
/// The matrix entries that may be spent on naming the dimension of an ideal that is being solved by guessing.
const DIMENSION_SIZE: usize = 1 << 22;
/// The most guesses of a hybrid run, over all of its parts.
const MAX_GUESSES: u64 = 1 << 62;

/// The outcome of [`Ideal::find_point`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search<E> {
    /// A solution with coordinates in the field, checked in the generators.
    Found(Vec<E>),
    /// There is none.
    NoPoint,
    /// None was found, but there may be one.
    GaveUp,
}

/// What [`Ideal::solve_hybrid`] guesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guesses {
    variables: usize,
    part: (u64, u64),
}

impl Guesses {
    /// All values of the last `variables` variables.
    pub fn new(variables: usize) -> Self {
        Self { variables, part: (1, 1) }
    }

    /// Only share `number` of `total`, counted from 1. The shares are disjoint, and cover all guesses.
    pub fn part(self, number: u64, total: u64) -> Self {
        Self { part: (number, total), ..self }
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// Looks for one solution in the field, whatever the dimension, by giving values to free variables.
    ///
    /// Where it cannot try all values, or after 16,384 of them, it may give up. It fails as
    /// [`solve`](Self::solve) does, but never for the dimension.
    pub fn find_point(&self) -> Result<Search<Element<R>>> {
        let _call = self.session.enter();
        let variety = Variety { session: self.session.worker(), ..self.variety()?.clone() };
        let mut attempts = 0..MAX_ATTEMPTS;
        let mut next = || {
            attempts
                .next()
                .map(|done| self.session.step(Phase::Solving, done, 0))
                .transpose()
                .map(|step| step.is_some())
        };
        Ok(match variety.search(&mut self.session.rng(0), &mut next)? {
            Search::Found(point) => Search::Found(self.checked(vec![point])?.remove(0)),
            outcome => outcome,
        })
    }

    /// The solutions of [`solve`](Self::solve) that agree with the guesses, from one small system for each guess.
    ///
    /// Threads share the guesses. The matrices of a guess that has no solution are replayed on the others, which
    /// rules out most of them at a fraction of the cost.
    ///
    /// # Errors
    ///
    /// Those of `solve` for each guess. [`Error::UnsupportedField`] unless the field is finite,
    /// [`Error::InvalidArgument`] if there is no such part or too few variables, and [`Error::Limit`] for more than
    /// 2^62 guesses.
    ///
    /// ```
    /// use escalier::{Guesses, prelude::*, systems};
    ///
    /// let ring = Ring::<Fp<31>, DegRevLex, 4>::new(["a", "b", "c", "d"]);
    /// let (system, secret) = systems::random_quadrics(&ring, 8, 1);
    /// assert_eq!(ring.ideal(system).solve_hybrid(Guesses::new(1))?, [secret]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn solve_hybrid(&self, guesses: Guesses) -> Result<Vec<Vec<Element<R>>>> {
        let _call = self.session.enter();
        let (field, count, (number, parts)) = (self.ring.field(), self.ring.variable_count(), guesses.part);
        let finite = require_finite(field, "guessing")?;
        if guesses.variables > count {
            return Err(Error::InvalidArgument(format!(
                "{} variables are to be guessed, but there are {count}",
                guesses.variables
            )));
        }
        if !(1..=parts).contains(&number) {
            return Err(Error::InvalidArgument(format!("there is no part {number} of {parts}: parts count from 1")));
        }
        let order = u64::try_from(finite.size()).unwrap_or(u64::MAX);
        let total = order.checked_pow(guesses.variables as u32).filter(|&total| total <= MAX_GUESSES);
        let total = total.ok_or_else(|| Error::Limit("a hybrid run has at most 2^62 guesses".into()))?;
        let [first, end] =
            [number - 1, number].map(|index| (u128::from(total) * u128::from(index) / u128::from(parts)) as u64);

        let ((generators, term_order), worker) = (self.graded_rows()?, self.session.worker());
        let system = |values: &mut dyn Iterator<Item = Element<R>>| {
            let fixed: Vec<Indexed<Element<R>>> = (count - guesses.variables..count)
                .zip(values)
                .map(|(v, value)| fixing(field, count, v, &value))
                .collect();
            Indexed::joined(
                &term_order,
                &std::iter::once(&generators).chain(&fixed).collect::<Vec<&Indexed<Element<R>>>>(),
            )
        };
        // A guess with no zero has every monomial that any guess can have.
        let (mut rng, mut recording) = (self.session.rng(0), None);
        for _ in 0..if end - first > 16 { 2 } else { 0 } {
            let model = system(&mut std::iter::repeat_with(|| finite.nth(1 + rng.below(order - 1))));
            if recording.is_none() {
                recording = Some(Recording::learn(field, &model, Task::new(&term_order), &worker)?)
                    .filter(|learned| learned.0.is_unit());
            }
        }
        let (replays, refutations) = (AtomicU64::new(0), AtomicU64::new(0));
        let solve = |guess: u64| {
            let system = system(&mut (0..).map(|digit| finite.nth(guess / order.pow(digit) % order)));
            // A replay stays inside the ideal, so one that reaches 1 is a proof. In a tiny field few of them fit.
            if let Some((_, recording)) =
                recording.as_ref().filter(|_| replays.load(Relaxed) < 4 * refutations.load(Relaxed) + 16)
            {
                replays.fetch_add(1, Relaxed);
                if recording.replay(field, &system, &worker).is_ok() {
                    refutations.fetch_add(1, Relaxed);
                    return Ok(Vec::new());
                }
            }
            Variety::new(field, system, &term_order, &worker)?.points()
        };
        let (threads, mut points) = (self.session.threads(), Vec::new());
        for start in (first..end).step_by(16 * threads) {
            self.session.step(Phase::Solving, (start - first) as usize, (end - first) as usize)?;
            for found in parallel::map(threads, start..end.min(start + 16 * threads as u64), solve) {
                match found {
                    Ok(found) => points.extend(found),
                    Err(Error::PositiveDimension { dimension, .. }) => return Err(self.dimension_error(dimension)?),
                    Err(error) => return Err(error),
                }
            }
        }
        self.checked(points)
    }

    /// The error for an ideal in which one guess leaves solutions of dimension `of_guess`.
    fn dimension_error(&self, of_guess: usize) -> Result<Error> {
        let (generators, order) = self.graded_rows()?;
        let task = Task { size_limit: DIMENSION_SIZE, ..Task::new(&order) };
        Ok(match f4::run(self.ring.field(), &generators, task, &self.session.worker()) {
            Ok(basis) => {
                let dimension = basis.hilbert_series(self.session.budget())?.dimension().unwrap_or(of_guess);
                Error::PositiveDimension { dimension, is_lower_bound: false }
            }
            Err(_) => Error::PositiveDimension { dimension: of_guess, is_lower_bound: true },
        })
    }
}

/// The polynomial that gives a variable a value.
fn fixing<D: Domain>(field: &D, variables: usize, variable: usize, value: &D::Element) -> Indexed<D::Element> {
    Indexed::univariate(field, variables, variable, &[vec![field.negative(value), field.one_element()]])
}

impl<D: Domain> Variety<D> {
    /// Searches depth first. `next` tells whether another basis may be computed.
    fn search(&self, rng: &mut Rng, next: &mut dyn FnMut() -> Result<bool>) -> Result<Search<D::Element>> {
        let mut complete = true;
        let mut pending: Vec<(Self, usize, std::vec::IntoIter<D::Element>)> = Vec::new();
        let mut current = self.clone();
        loop {
            if let Some(&free) = current.basis.unbounded_variables().last() {
                let (variable, values, is_all) = current.branches(free, pending.len(), rng)?;
                complete &= is_all;
                pending.push((current, variable, values.into_iter()));
            } else if let Some(point) = current.points()?.into_iter().next() {
                return Ok(Search::Found(point));
            }
            current = loop {
                let Some((parent, variable, values)) = pending.last_mut() else {
                    return Ok(if complete { Search::NoPoint } else { Search::GaveUp });
                };
                match values.next() {
                    Some(_) if !next()? => return Ok(Search::GaveUp),
                    Some(value) => break parent.cut(&fixing(&self.field, self.basis.variables, *variable, &value))?,
                    None => drop(pending.pop()),
                }
            };
        }
    }

    /// A variable, the values to try, and whether it can have no others.
    fn branches(&self, free: usize, depth: usize, rng: &mut Rng) -> Result<(usize, Point<D>, bool)> {
        /// Roots are not sought above this degree.
        const DEGREE: u32 = 1 << 16;
        let ring = UnivariateRing::new(self.field.clone()).budget(self.session.budget().clone());
        for (index, (row, lead)) in self.basis.rows.iter().zip(self.basis.leads()).enumerate() {
            let Some(variable) = lead.iter().position(|exponent| (2..DEGREE).contains(exponent)) else { continue };
            let is_power =
                |monomial: &[u32]| monomial.iter().enumerate().all(|(v, &exponent)| v == variable || exponent == 0);
            if row.monomials.iter().all(|&monomial| is_power(self.basis.monomial(monomial))) {
                return Ok((variable, ring.roots(&self.basis.to_univariate(&self.field, index, variable))?, true));
            }
        }
        let finite = self.field.as_finite();
        let small =
            finite.as_ref().and_then(|finite| u64::try_from(finite.size()).ok()).filter(|&order| order <= ENUMERATED);
        // A value that fails deep down is seldom to blame, so the deeper levels try fewer.
        let count = small.unwrap_or((SAMPLED >> depth.min(2)).max(6));
        let value = |index: u64| match &finite {
            Some(finite) if small.is_some() || index < 2 => finite.nth(index),
            Some(finite) => finite.random(rng),
            None => self.field.integer(index.div_ceil(2) as i64 * if index % 2 == 1 { 1 } else { -1 }),
        };
        Ok((free, (0..count).map(value).collect(), small.is_some()))
    }
}
