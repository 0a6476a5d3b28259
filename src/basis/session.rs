//! The state of one call of the library, which all of its runs and threads share.

use super::observe::{Observer, Phase, Progress, Round};
use super::{Certainty, Options, Statistics};
use crate::control::{Budget, Call, Error, Result, Rng, Stop};
use crate::field::Domain;
use crate::linear::{DenseMatrix, Randomness};
use crate::polynomial::{Indexed, PolynomialRing, Row};
use crate::text::{monomial_text, row_text};
use std::any::Any;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The most rows, columns and terms that an observer is shown.
pub(super) const SHOWN: usize = 40;

#[derive(Clone)]
pub(crate) struct Session {
    pub options: Options,
    state: Arc<Mutex<State>>,
    /// The call that the session is for, unless it is kept between calls.
    call: Option<Arc<Call>>,
}

#[derive(Default)]
struct State {
    statistics: Statistics,
    randomised_runs: u64,
    /// The names and the clock serve only an observer.
    names: Vec<String>,
    last_round: Option<Instant>,
    keeps_partial: bool,
    partial: Option<Box<dyn Any + Send>>,
}

impl Session {
    pub fn new<R: PolynomialRing>(ring: &R, options: &Options) -> Self {
        let mut state = State::default();
        if options.observer.is_some() {
            (state.names, state.last_round) = (ring.names().to_vec(), Some(Instant::now()));
        }
        Self { options: options.clone(), state: Arc::new(Mutex::new(state)), call: Some(options.budget.enter().into()) }
    }

    /// The session for a value that outlives this call. Each of its methods must [`enter`](Self::enter).
    pub fn kept(self) -> Self {
        Self { call: None, ..self }
    }

    pub fn enter(&self) -> Call {
        self.budget().enter()
    }

    /// The session for one of many small runs that threads share: silent, and on one thread.
    pub fn worker(&self) -> Self {
        let mut options = self.options.clone().threads(1);
        options.observer = None;
        Self { options, state: self.state.clone(), call: self.call.clone() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn budget(&self) -> &Budget {
        &self.options.budget
    }

    pub fn threads(&self) -> usize {
        self.options.thread_count()
    }

    pub fn observer(&self) -> Option<&dyn Observer> {
        self.options.observer.as_deref()
    }

    pub fn statistics(&self) -> Statistics {
        self.state().statistics.clone()
    }

    /// Takes over the history of a basis that the work builds on.
    pub fn inherit(self, statistics: &Statistics) -> Self {
        self.state().statistics.merge(statistics);
        self
    }

    /// Records that the result is at most this certain.
    pub fn doubt(&self, certainty: Certainty, primes: usize) {
        self.state().statistics.merge(&Statistics { certainty, primes, ..Statistics::default() });
    }

    /// What one run needs for randomised elimination, if the options and the field allow it.
    pub fn randomness<D: Domain>(&self, field: &D, input: &Indexed<D::Element>) -> Option<Randomness> {
        if self.options.exact {
            return None;
        }
        let finite = field.as_finite()?;
        let field_bits = finite.order_bits();
        // The combinations depend on the input, so that no input can be built from them.
        let fingerprint = input.fingerprint(|coefficient, hasher| finite.coordinates(coefficient).hash(hasher));
        let mut state = self.state();
        state.randomised_runs += 1;
        Some(Randomness {
            rng: self.rng(fingerprint.wrapping_add(state.randomised_runs)),
            field_bits,
            run: state.randomised_runs,
            uses: 0,
            has_decided: false,
        })
    }

    /// The generator of one `stream` of the seed.
    pub fn rng(&self, stream: u64) -> Rng {
        Rng::new(self.options.seed ^ stream.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn progress(&self, progress: Progress) {
        if let Some(observer) = self.observer() {
            observer.progress(&progress);
        }
    }

    /// Reports a step of a phase, and polls the budget.
    pub fn step(&self, phase: Phase, done: usize, total: usize) -> Result<()> {
        self.progress(Progress::of(phase, done, total));
        self.budget().check()
    }

    pub fn report(&self, mut round: Round) -> Result<()> {
        let mut state = self.state();
        state.statistics.merge(&Statistics { rounds: 1, highest_degree: round.degree, ..Statistics::default() });
        let Some(observer) = self.observer() else { return Ok(()) };
        round.time = state.last_round.replace(Instant::now()).map(|last| last.elapsed()).unwrap_or_default();
        drop(state);
        if observer.round(&round).is_break() { Err(Error::Stopped(Stop::Observer)) } else { Ok(()) }
    }

    pub fn wants_text(&self) -> bool {
        self.observer().is_some_and(Observer::wants_text)
    }

    /// Writes a round's matrix, if it is small, and its new polynomials into the report.
    pub fn describe<D: Domain>(
        &self,
        field: &D,
        matrix: Option<&Indexed<D::Element>>,
        new: &Indexed<D::Element>,
        round: &mut Round,
    ) {
        let mut names = self.state().names.clone();
        names.extend((names.len()..new.variables).map(|helper| format!("_{helper}")));
        let cut = |row: &Row<D::Element>| {
            row_text(field, &names, new, row.terms().take(SHOWN))
                + if row.monomials.len() > SHOWN { "+…" } else { "" }
        };
        round.polynomials = new.rows.iter().map(cut).collect();
        let Some(matrix) = matrix.filter(|matrix| matrix.rows.len().max(matrix.monomials().len()) <= SHOWN) else {
            return;
        };
        let label = |monomial: &[u32]| {
            Some(monomial_text(&names, monomial)).filter(|text| !text.is_empty()).unwrap_or("1".into())
        };
        let mut table: Vec<Vec<String>> = vec![matrix.monomials().map(label).collect()];
        for row in &matrix.rows {
            let mut cells = vec!["0".to_owned(); table[0].len()];
            row.terms().for_each(|(column, value)| cells[column as usize] = field.show(value));
            table.push(cells);
        }
        round.matrix = Some(DenseMatrix::<D>::table(&table));
    }

    /// Asks the runs to leave what they have found when they are stopped.
    pub fn keeping_partial(self) -> Self {
        self.state().keeps_partial = true;
        self
    }

    /// Offers members of the ideal. The first offer stands: later runs only convert the first one's result, and
    /// may do so in other ideals.
    pub fn offer_partial<E: Send + 'static>(&self, found: impl FnOnce() -> Indexed<E>) {
        let mut state = self.state();
        if state.keeps_partial && state.partial.is_none() {
            state.partial = Some(Box::new(found()));
        }
    }

    pub fn offer_partial_if_stopped<T, E: Send + 'static>(
        &self,
        outcome: &Result<T>,
        found: impl FnOnce() -> Indexed<E>,
    ) {
        if matches!(outcome, Err(Error::Stopped(_))) {
            self.offer_partial(found);
        }
    }

    /// What was offered over this field. Runs modulo a prime have nothing for a caller over the rationals.
    pub fn take_partial<E: 'static>(&self) -> Option<Indexed<E>> {
        self.state().partial.take()?.downcast().ok().map(|found| *found)
    }
}
