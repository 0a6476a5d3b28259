//! The state of one call of the library, which all of its runs and threads share.

use super::observe::{Decision, Observer, Phase, Progress, Round, Route};
use super::{Certainty, Options, Statistics};
use crate::control::{Budget, Call, Error, Result, Rng, Stop, lock};
use crate::field::Domain;
use crate::field::write::write_term;
use crate::linear::elimination::Randomness;
use crate::linear::table;
use crate::polynomial::{AnyPolynomials, Indexed, monomial_label, monomial_text};
use crate::univariate::{UnivariateRing, Watcher};
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// The most rows, columns and terms that an observer is shown.
pub(crate) const SHOWN: usize = 40;
/// An odd number with well-mixed bits, 2^64 over the golden ratio. It spreads the streams of one seed apart.
const STREAM_SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone)]
pub(crate) struct Session {
    pub options: Options,
    state: Arc<Mutex<State>>,
    /// The call that the session is for, unless it is kept between calls.
    _call: Option<Arc<Call>>,
    keeps_partial: bool,
    keeps_plan: bool,
}

#[derive(Default)]
struct State {
    statistics: Statistics,
    randomised_runs: u64,
    /// The names and the clock serve only an observer.
    names: Vec<String>,
    last_round: Option<Instant>,
    partial: Option<Arc<dyn AnyPolynomials>>,
}

impl Session {
    /// A session in a ring whose variables have these `names`.
    pub fn new(names: &[String], options: &Options) -> Self {
        let mut state = State::default();
        if options.observer.is_some() {
            state.names = names.to_vec();
            state.last_round = Some(Instant::now());
        }
        Self {
            options: options.clone(),
            state: Arc::new(Mutex::new(state)),
            _call: Some(options.budget.enter().into()),
            keeps_partial: false,
            keeps_plan: true,
        }
    }

    /// The session for a value that outlives this call. Each of its methods must [`enter`](Self::enter).
    pub fn kept(self) -> Self {
        Self { _call: None, ..self }
    }

    pub fn enter(&self) -> Call {
        self.budget().enter()
    }

    /// The session for work over another field, whose polynomials mean nothing to the caller.
    pub fn for_image(&self) -> Self {
        Self { keeps_partial: false, ..self.clone() }
    }

    /// The session for a side run, of which neither the observer nor the plan learns.
    pub fn silent(&self) -> Self {
        let mut silent = self.for_image();
        silent.options.observer = None;
        silent.keeps_plan = false;
        silent
    }

    /// The session for one of many small runs that threads share: silent, and on one thread.
    pub fn worker(&self) -> Self {
        let mut worker = self.silent();
        worker.options = worker.options.threads(1);
        worker
    }

    pub fn budget(&self) -> &Budget {
        &self.options.budget
    }

    pub fn threads(&self) -> usize {
        self.options.thread_count()
    }

    /// The polynomials in one variable, with this call's budget, threads and kernel.
    pub fn univariate<D: Domain>(&self, field: &D) -> UnivariateRing<D> {
        let ring = UnivariateRing::new(field.clone()).budget(self.budget().clone()).threads(self.threads());
        ring.for_call(self.options.kernel, self.root_progress())
    }

    fn root_progress(&self) -> Option<Watcher> {
        let observer = self.options.observer.clone()?;
        Some(Arc::new(move |degree, done, total| {
            observer.progress(&Progress { degree: Some(degree as u64), ..Progress::of(Phase::Roots, done, total) });
        }))
    }

    pub fn observer(&self) -> Option<&dyn Observer> {
        self.options.observer.as_deref()
    }

    pub fn statistics(&self) -> Statistics {
        lock(&self.state).statistics.clone()
    }

    /// Takes over the history of a basis that the work builds on.
    pub fn inherit(self, statistics: &Statistics) -> Self {
        lock(&self.state).statistics.merge(statistics);
        self
    }

    /// Records that the result is at most this certain.
    pub fn doubt(&self, certainty: Certainty, primes: usize) {
        lock(&self.state).statistics.merge(&Statistics { certainty, primes, ..Statistics::default() });
    }

    /// Adds a step to the plan.
    pub fn decide(&self, route: Route, reason: &str) {
        if !self.keeps_plan {
            return;
        }
        let decision = Decision { route, reason: reason.into() };
        let is_new = lock(&self.state).statistics.record(&decision);
        if is_new && let Some(observer) = self.observer() {
            observer.decided(&decision);
        }
    }

    /// What one run needs for randomised elimination. It depends on the input, so that no input can be built from it.
    pub fn randomness(&self, field_bits: f64, fingerprint: u64) -> Randomness {
        let mut state = lock(&self.state);
        state.randomised_runs += 1;
        let run = state.randomised_runs;
        Randomness { rng: self.rng(fingerprint.wrapping_add(run)), field_bits, run, uses: 0, has_decided: false }
    }

    /// The generator of one `stream` of the seed.
    pub fn rng(&self, stream: u64) -> Rng {
        Rng::new(self.options.seed ^ stream.wrapping_mul(STREAM_SPREAD))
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
        let mut state = lock(&self.state);
        state.statistics.merge(&Statistics { rounds: 1, highest_degree: round.degree, ..Statistics::default() });
        let Some(observer) = self.observer() else { return Ok(()) };
        round.time = state.last_round.replace(Instant::now()).map(|last| last.elapsed()).unwrap_or_default();
        drop(state);
        if observer.round(&round).is_break() { Err(Error::Stopped(Stop::Observer)) } else { Ok(()) }
    }

    pub fn wants_text(&self) -> bool {
        self.observer().is_some_and(Observer::wants_text)
    }

    /// The names of the ring's variables, and of any that an algorithm has added.
    fn names(&self, variables: usize) -> Vec<String> {
        let mut names = lock(&self.state).names.clone();
        names.extend((names.len()..variables).map(|helper| format!("_{helper}")));
        names
    }

    /// Polynomials as an observer is shown them.
    pub fn polynomial_texts(&self, polynomials: &Indexed<String>) -> Vec<String> {
        let names = self.names(polynomials.variables());
        let mut texts = vec![String::new(); polynomials.len()];
        for (polynomial, text) in texts.iter_mut().enumerate() {
            for (index, coefficient) in polynomials.terms(polynomial).take(SHOWN) {
                let monomial = monomial_text(&names, polynomials.supports.monomial(index));
                write_term(text, 0, &monomial, |text| text.push_str(coefficient));
            }
            if polynomials.supports.indices[polynomial].len() > SHOWN {
                text.push_str("+…");
            }
        }
        texts
    }

    /// The rows of a small matrix as a table.
    pub fn matrix_text(&self, rows: &Indexed<String>) -> String {
        let names = self.names(rows.variables());
        let labels: Vec<String> = rows.supports.monomials().map(|monomial| monomial_label(&names, monomial)).collect();
        let mut cells = vec![vec!["0".to_owned(); labels.len()]; rows.len()];
        for (row, cells) in cells.iter_mut().enumerate() {
            for (column, value) in rows.terms(row) {
                cells[column as usize].clone_from(value);
            }
        }
        cells.insert(0, labels);
        table(&cells)
    }

    /// Asks the runs to leave what they have found when they are stopped.
    pub fn keeping_partial(self) -> Self {
        Self { keeps_partial: true, ..self }
    }

    /// Offers members of the ideal. The first offer stands: later runs only convert the first one's result, and
    /// may do so in other ideals.
    pub fn offer_partial(&self, found: &dyn Fn() -> Arc<dyn AnyPolynomials>) {
        if self.keeps_partial {
            lock(&self.state).partial.get_or_insert_with(found);
        }
    }

    pub fn take_partial(&self) -> Option<Arc<dyn AnyPolynomials>> {
        lock(&self.state).partial.take()
    }
}
