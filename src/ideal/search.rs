//! Solving by guessing: one point of a system of any dimension, and hybrid solving over small fields.

use super::Ideal;
use crate::control::{Error, Result};
use crate::field::require_finite;
use crate::plan::{Guessing, Search};
use crate::polynomial::{Element, PolynomialRing};
use crate::solver::Found;
use std::ops::Range;

/// The most guesses of a hybrid run, over all of its parts.
const MAX_GUESSES: u64 = 1 << 62;

/// What [`Ideal::solve_hybrid`] guesses.
///
/// ```
/// use escalier::{Guesses, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let ideal = ring.ideal(ring.parse_system("x - y, y^2 - 2")?);
/// let share = |number| ideal.solve_hybrid(Guesses::new(1).part(number, 2));
/// assert_eq!(share(1)?.len() + share(2)?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guesses {
    pub(super) variables: usize,
    part: (u64, u64),
    range: Option<[u64; 2]>,
}

impl Guesses {
    /// All values of the last `variables` variables.
    pub fn new(variables: usize) -> Self {
        Self { variables, part: (1, 1), range: None }
    }

    /// Only share `number` of `total`, counted from 1. The shares are disjoint, and cover all guesses.
    #[must_use]
    pub fn part(self, number: u64, total: u64) -> Self {
        Self { part: (number, total), range: None, ..self }
    }

    /// Only the guesses with these numbers, in place of a part. The digits of a number in base q, lowest first, are the
    /// values of the guessed variables, as [`Finite::nth`](crate::field::Finite::nth) numbers them.
    #[must_use]
    pub fn range(self, numbers: Range<u64>) -> Self {
        Self { part: (1, 1), range: Some([numbers.start, numbers.end]), ..self }
    }

    /// The numbers of these guesses in a ring. It fails as [`Ideal::solve_hybrid`] does on its arguments.
    pub fn numbers<R: PolynomialRing>(self, ring: &R) -> Result<Range<u64>> {
        let order = require_finite(ring.field(), "guessing")?.capped_size();
        let variables = ring.variable_count();
        let (number, parts) = self.part;
        if self.variables > variables {
            let cause = format!("{} variables are to be guessed, but there are {variables}", self.variables);
            return Err(Error::InvalidArgument(cause));
        }
        if !(1..=parts).contains(&number) {
            return Err(Error::InvalidArgument(format!("there is no part {number} of {parts}: parts count from 1")));
        }
        let total = order.saturating_pow(self.variables as u32);
        if total > MAX_GUESSES {
            return Err(Error::Limit("a hybrid run has at most 2^62 guesses".into()));
        }
        match self.range {
            Some([start, end]) if start <= end && end <= total => return Ok(start..end),
            Some([start, end]) => {
                return Err(Error::InvalidArgument(format!("{start}..{end} is no range of the {total} guesses")));
            }
            None => {}
        }
        let end_of = |part: u64| (u128::from(total) * u128::from(part) / u128::from(parts)) as u64;
        Ok(end_of(number - 1)..end_of(number))
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// Looks for one solution in the field, whatever the dimension, by giving values to free variables.
    ///
    /// Where it cannot try all values, or after 16,384 of them, it may give up. It fails as
    /// [`solve`](Self::solve) does, but never for the dimension.
    ///
    /// ```
    /// use escalier::{Search, prelude::*};
    ///
    /// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 + y^2 - 1")?);
    /// let Search::Found(point) = ideal.find_point()? else { panic!("a circle has points") };
    /// assert_eq!(ideal.generators()[0].evaluate(&point)?, Fp::new(0));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn find_point(&self) -> Result<Search<Element<R>>> {
        let _call = self.session.enter();
        Ok(match self.backend.solver.find_point(self.variety()?, &self.session)? {
            Found::Point(point) => Search::Found(self.checked(&point)?.remove(0)),
            Found::None => Search::NoPoint,
            Found::GaveUp => Search::GaveUp,
        })
    }

    /// The solutions of [`solve`](Self::solve) that agree with the guesses, from one small system for each guess.
    ///
    /// Threads share the guesses. The matrices of a guess that has no solution are replayed on the others, which
    /// rules out most of them at a fraction of the cost. The ideal and its clones keep them for later calls.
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
        let guessing = Guessing {
            variables: guesses.variables,
            numbers: guesses.numbers(&self.ring)?,
            total: Guesses::new(guesses.variables).numbers(&self.ring)?.end,
            memory: &self.refutations,
        };
        let order = self.graded_order();
        let system = self.import(&self.generators, &order)?;
        self.checked(&self.backend.solver.solve_by_guessing(system, &order, guessing, &self.session)?)
    }
}
