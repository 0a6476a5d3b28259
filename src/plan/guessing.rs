//! Hybrid solving (Bettale, Faugère and Perret, 2009): one small system for each value of the last variables.
//!
//! Nearly all guesses have no solution, and the same matrices show it. A replay stays inside the ideal, so one that
//! reaches 1 is a proof.

use super::search::fixing;
use super::thresholds::{LEARNING_ATTEMPTS, REPLAYS_PER_REFUTATION, TRACED_GUESSES, TRIAL_REPLAYS};
use super::{ASKED_FOR, Planner};
use crate::control::{Error, Result, lock, parallel};
use crate::engine::Boundary;
use crate::engine::f4::{Recording, Run, Task};
use crate::field::{Domain, Finite, require_finite};
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::Session;
use crate::run::observe::{Phase, Route};
use crate::solve::Point;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// The guesses that each thread takes between two reports of progress.
const GUESSES_PER_THREAD: usize = 16;

/// The guesses of one call.
pub(crate) struct Guessing<'a> {
    /// How many of the last variables are guessed.
    pub variables: usize,
    /// The digits of each, in base q, number the values of those variables.
    pub numbers: Range<u64>,
    /// The guesses of all calls together.
    pub total: u64,
    pub memory: &'a Refutations,
}

/// For each count of guessed variables, what was learned for one system. Later calls need not learn it again.
pub(crate) type Refutations = Mutex<HashMap<usize, Option<Arc<Recording>>>>;

/// What one guess leaves.
enum Guessed<P> {
    Points(Vec<P>),
    /// Infinitely many solutions, of this dimension.
    Infinite(usize),
}

struct Hybrid<'a, D: Domain> {
    field: &'a D,
    finite: Finite<D::Element>,
    field_order: u64,
    generators: &'a Indexed<D::Element>,
    order: &'a ErasedOrder,
    /// How many variables are guessed.
    guessed: usize,
    worker: Session,
    boundary: Boundary<D>,
    /// The matrices of a guess that has no solution.
    refutation: Option<Arc<Recording>>,
    replays: AtomicU64,
    refutations: AtomicU64,
}

impl<D: Domain> Planner<'_, D> {
    /// The points that agree with some guesses.
    pub fn solve_by_guessing(
        &self,
        generators: &Indexed<D::Element>,
        order: &ErasedOrder,
        Guessing { variables: guessed, numbers: guesses, total, memory }: Guessing,
    ) -> Result<Vec<Point<D>>> {
        let session = self.session;
        session.decide(Route::Guessing, ASKED_FOR);
        let finite = require_finite(self.field, "guessing")?;
        let mut hybrid = Hybrid {
            field: self.field,
            field_order: finite.capped_size(),
            finite,
            generators,
            order,
            guessed,
            worker: session.worker(),
            boundary: Boundary::new(self.field, session),
            refutation: None,
            replays: AtomicU64::new(0),
            refutations: AtomicU64::new(0),
        };
        let count = guesses.end - guesses.start;
        let known = lock(memory).get(&guessed).cloned();
        if let Some(known) = known {
            hybrid.refutation = known;
        } else if total >= TRACED_GUESSES && count > 0 {
            hybrid.refutation = hybrid.learn_refutation()?.map(Arc::new);
            lock(memory).insert(guessed, hybrid.refutation.clone());
        }
        let batch = GUESSES_PER_THREAD * session.threads();
        let mut points = Vec::new();
        for start in guesses.clone().step_by(batch) {
            session.step(Phase::Solving, (start - guesses.start) as usize, count as usize)?;
            for guessed in
                parallel::map(session.threads(), (start..guesses.end).take(batch), |guess| hybrid.solve(guess))
            {
                match guessed? {
                    Guessed::Points(found) => points.extend(found),
                    Guessed::Infinite(dimension) => return Err(self.dimension_error(generators, order, dimension)?),
                }
            }
        }
        Ok(points)
    }

    /// The error for an ideal in which one guess leaves solutions of dimension `of_guess`.
    fn dimension_error(&self, generators: &Indexed<D::Element>, order: &ErasedOrder, of_guess: usize) -> Result<Error> {
        let Some(leads) = self.leads_if_cheap(generators, order)? else {
            return Ok(Error::PositiveDimension { dimension: of_guess, is_lower_bound: true });
        };
        let dimension = leads.hilbert_series(self.session.budget())?.dimension().unwrap_or(of_guess);
        Ok(Error::PositiveDimension { dimension, is_lower_bound: false })
    }
}

impl<D: Domain> Hybrid<'_, D> {
    /// The generators, with an equation for each guessed variable. `number` numbers its value.
    fn system(&self, number: &mut dyn FnMut(u32) -> u64) -> Indexed<D::Element> {
        let variables = self.generators.variables();
        let mut equations = Vec::with_capacity(self.guessed);
        for (digit, variable) in (0..).zip(variables - self.guessed..variables) {
            equations.push(fixing(self.field, variables, variable, &self.finite.nth(number(digit))));
        }
        let parts: Vec<&Indexed<D::Element>> = std::iter::once(self.generators).chain(&equations).collect();
        Indexed::joined(self.order, &parts)
    }

    fn learn_refutation(&self) -> Result<Option<Recording>> {
        let mut rng = self.worker.rng(0);
        for _ in 0..LEARNING_ATTEMPTS {
            // A guess with no zero has every monomial that any guess can have.
            let model = self.system(&mut |_| 1 + rng.below(self.field_order - 1));
            let task = Task { records: true, ..Task::BASIS };
            let finished = Run::new(&self.boundary.input(&model, self.order), task, &self.worker)?.run_to_the_end()?;
            if finished.leads().is_unit() {
                return Ok(finished.recording);
            }
        }
        Ok(None)
    }

    fn solve(&self, guess: u64) -> Result<Guessed<Point<D>>> {
        let system = self.system(&mut |digit| guess / self.field_order.pow(digit) % self.field_order);
        if let Some(refutation) = &self.refutation
            && self.replays.load(Relaxed) < REPLAYS_PER_REFUTATION * self.refutations.load(Relaxed) + TRIAL_REPLAYS
        {
            self.replays.fetch_add(1, Relaxed);
            if self.boundary.replay(refutation, &system, &self.worker)?.is_some() {
                self.refutations.fetch_add(1, Relaxed);
                return Ok(Guessed::Points(Vec::new()));
            }
        }
        let planner = Planner::in_field(self.field, &self.worker);
        let variety = planner.variety(system, self.order)?;
        match variety.basis.outline.hilbert_series(self.worker.budget())?.dimension() {
            Some(dimension @ 1..) => Ok(Guessed::Infinite(dimension)),
            _ => planner.points(&variety).map(Guessed::Points),
        }
    }
}
