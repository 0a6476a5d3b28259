//! F4 or signatures. F4 starts, and its first matrices show whether signatures are worth a try.

use super::thresholds::*;
use crate::control::Result;
use crate::engine::Input;
use crate::engine::f4::{Finished, Outcome, RoundFacts, Run, Task};
use crate::engine::signature::{self, Effort};
use crate::run::Session;
use crate::run::observe::Route;

/// The engine that has finished a system, and that its other images go to at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Engine {
    F4,
    Signatures,
}

/// Finds a basis, and tells by which engine. If that is F4 and it `records`, the result has a recording.
pub(super) fn choose(input: &Input, records: bool, session: &Session) -> Result<(Engine, Finished)> {
    session.decide(Route::F4, "it is the fastest on most systems");
    let mut run = Run::new(input, Task { records, ..Task::BASIS }, session)?;
    let mut hand_over = HandOver::new(input, session);
    if run.complete(&mut |round| hand_over.is_due(round))? == Outcome::Paused {
        session.decide(Route::Signatures, "F4's matrices are sparse, and give many new polynomials");
        let degree_limit = session.budget().degree_limit();
        let gives_up = |effort: &Effort| effort.degree > degree_limit || has_filled_in(effort);
        if let Some(basis) = signature::basis(input, &gives_up, session)? {
            drop(run);
            return Ok((Engine::Signatures, Finished::of_basis(input.field, basis, input.order, session)?));
        }
        session.decide(Route::F4, "the signatures' reductions grew dense or useless, or their degrees past the bound");
    }
    Ok((Engine::F4, run.run_to_the_end()?))
}

/// Finds a basis by one engine alone.
pub(super) fn follow(engine: Engine, input: &Input, session: &Session) -> Result<Finished> {
    match engine {
        Engine::F4 => Run::new(input, Task::BASIS, session)?.run_to_the_end(),
        Engine::Signatures => {
            let basis = signature::basis(input, &|_| false, session)?.expect("it was never told to give up");
            Finished::of_basis(input.field, basis, input.order, session)
        }
    }
}

pub(super) struct HandOver {
    pub is_open: bool,
}

impl HandOver {
    /// Signatures are at their best in a graded order, with no more inputs than variables. They take no strategy.
    fn new(input: &Input, session: &Session) -> Self {
        let supports = &input.system.supports;
        let is_open = supports.len() <= supports.variables
            && input.order.is_graded(supports.variables)
            && session.options.strategy.is_none();
        Self { is_open }
    }

    pub fn is_due(&mut self, round: &RoundFacts) -> bool {
        // After a fall in degree, signatures lag far behind the true degrees.
        if round.has_fallen {
            self.is_open = false;
        }
        let is_sparse = SPARSE_ROW_ENTRIES.contains(&(round.entries / round.rows));
        if self.is_open && is_sparse && round.entries > LARGE_MATRIX && round.new_polynomials >= FRUITFUL_ROUND {
            return true;
        }
        if round.basis_size >= LATE_BASIS {
            self.is_open = false;
        }
        false
    }
}

pub(super) fn has_filled_in(effort: &Effort) -> bool {
    let reductions = effort.reductions + GRACE_REDUCTIONS;
    let is_dense = effort.products > DENSE_PRODUCTS_PER_MONOMIAL * reductions * effort.monomials;
    is_dense || REDUCTIONS_PER_ZERO * effort.zero_reductions > reductions
}
