//! F4 (Faugère, 1999), which reduces many S-polynomials at once as the rows of a matrix.
//!
//! [`Run::rounds`] is the main loop, and each of its steps has a file. They see only monomials: the coefficients
//! stay in an [`Eliminator`](crate::linear::elimination::Eliminator), which sees only columns.

mod assemble;
mod boolean;
mod ending;
mod inherited;
mod preprocess;
mod rank_bound;
mod reduce;
mod report;
mod select;
mod store;
mod trace;
mod update;

pub(crate) use ending::{Finished, NormalForms};
pub(crate) use report::RoundFacts;
pub(crate) use trace::Recording;

use super::Input;
use super::pairs::Pairs;
use super::table::Layout;
use crate::control::{Error, Result};
use crate::linear::elimination::Randomness;
use crate::monomial::HilbertSeries;
use crate::run::{Certainty, Session};
use preprocess::LabelledMatrix;
use rank_bound::RankBound;
use select::WaitingInput;
use store::Store;
use trace::RecordedRound;

/// What one run is to do.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// The series of a homogeneous ideal, if it is known: it tells the rank of each matrix.
    pub series: Option<&'a HilbertSeries>,
    /// Pairs and inputs above this degree are left out.
    pub truncation: u64,
    /// Whether to keep the matrices for a replay.
    pub records: bool,
    pub limits: Option<Limits>,
    /// In an order that is not graded, the positive weights of the degree by which pairs are taken.
    pub weights: Option<&'a [u32]>,
}

impl Task<'_> {
    /// The whole basis, however large.
    pub const BASIS: Self = Self { series: None, truncation: u64::MAX, records: false, limits: None, weights: None };
}

/// Where a run ends as [`TooLarge`](Outcome::TooLarge). So does one whose exponents overflow.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The entries of all matrices together.
    pub entries: usize,
    pub degree: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The store holds a Gröbner basis.
    Complete,
    /// The caller asked for a pause. The run can go on later.
    Paused,
    TooLarge,
}

pub(crate) struct Run<'a> {
    input: &'a Input<'a>,
    session: &'a Session,
    task: Task<'a>,
    store: Store,
    pairs: Pairs,
    /// The highest degree comes first.
    waiting_inputs: Vec<WaitingInput>,
    /// Only if the system is [`boolean`].
    field_equations_degree: Option<u64>,
    rank_bound: RankBound<'a>,
    randomness: Option<Randomness>,
    last_matrix: Option<LabelledMatrix>,
    /// The entries of the matrices so far.
    work: usize,
    recorded: Vec<RecordedRound>,
    /// Whether a selection was lost, as its matrix was too large.
    is_abandoned: bool,
}

impl<'a> Run<'a> {
    pub fn new(input: &'a Input, task: Task<'a>, session: &'a Session) -> Result<Self> {
        let layout = Layout::new(input.system.supports.variables, input.order.clone()).weighted(task.weights);
        let mut store = Store::new(layout, input.field.eliminator());
        let waiting_inputs = select::waiting_inputs(&mut store, &input.system, task.truncation)?;
        let randomness = match input.field.field_bits() {
            Some(field_bits) if !session.options.exact => Some(session.randomness(field_bits, input.fingerprint)),
            _ => None,
        };
        Ok(Self {
            input,
            session,
            task,
            rank_bound: RankBound::new(task.series, &store.leads, &waiting_inputs, &session.options),
            // A replay may be given a system without them.
            field_equations_degree: boolean::field_equations_degree(&store, &waiting_inputs).filter(|_| !task.records),
            store,
            pairs: Pairs::new(true),
            waiting_inputs,
            randomness,
            last_matrix: None,
            work: 0,
            recorded: Vec::new(),
            is_abandoned: false,
        })
    }

    /// Runs rounds until no pair is left, or `pauses` says so after one of them.
    pub fn advance(&mut self, pauses: &mut dyn FnMut(&RoundFacts) -> bool) -> Result<Outcome> {
        if self.is_abandoned {
            return Ok(Outcome::TooLarge);
        }
        let outcome = self.rounds(pauses).inspect_err(|_| self.store.offer_partial(self.input.field, self.session))?;
        self.is_abandoned = outcome == Outcome::TooLarge;
        Ok(outcome)
    }

    fn rounds(&mut self, pauses: &mut dyn FnMut(&RoundFacts) -> bool) -> Result<Outcome> {
        while let Some(selection) = self.select()? {
            let Some(matrix) = self.preprocess(&selection)? else { return Ok(Outcome::TooLarge) };
            let new_rules = self.reduce(&matrix, &selection)?;
            let growth = self.update(&matrix, &new_rules, &selection)?;

            let facts = self.report(&selection, &matrix, &new_rules, &growth)?;
            self.last_matrix = Some(matrix);
            if pauses(&facts) {
                return Ok(Outcome::Paused);
            }
        }
        Ok(Outcome::Complete)
    }

    /// Prepares the last matrix of a complete run, unless that is past the limits.
    fn finish(mut self) -> Result<Option<Finished>> {
        if self.randomness.as_ref().is_some_and(|randomness| randomness.has_decided) {
            self.session.doubt(Certainty::Randomized, 0);
        }
        self.last_matrix = None;
        let size_limit = self.task.limits.map(|limits| limits.entries);
        let Some(mut finished) = Finished::new(self.store, size_limit, self.input.field, self.session)? else {
            return Ok(None);
        };
        if self.task.records {
            finished.recording = Some(Recording::new(self.input, self.recorded, finished.ending.clone()));
        }
        Ok(Some(finished))
    }

    /// Runs to the end, unless that is past the limits.
    pub fn within_limits(mut self) -> Result<Option<Finished>> {
        match self.advance(&mut |_| false)? {
            Outcome::Complete => self.finish(),
            Outcome::Paused | Outcome::TooLarge => Ok(None),
        }
    }

    /// Runs a task without limits to the end. Only its exponents can be too large.
    pub fn run_to_the_end(self) -> Result<Finished> {
        self.within_limits()?.ok_or(Error::ExponentOverflow)
    }
}
