//! F4 or signatures. No rule foresees which is faster, so they take turns, and the first to finish wins.
//!
//! Costs are counted, not timed, so runs repeat. F4's matrices only decide how large the signatures' turns are.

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

/// Finds a basis, and tells by which engine. If that is F4 and the task records, the result has a recording.
pub(super) fn choose(input: &Input, task: Task, session: &Session) -> Result<(Engine, Finished)> {
    let mut f4 = Run::new(input, task, session)?;
    // Signatures are at their best in a graded order, and take no strategy.
    if input.order.is_graded(input.system.supports.variables) && session.options.strategy.is_none() {
        let mut signatures = signature::Run::new(input, true, session);
        let mut credit = Credit::new(input.system.supports.len() <= input.system.supports.variables);
        while !signatures.is_stuck()
            && f4.advance(&mut |round| credit.earn(round, &signatures.effort))? == Outcome::Paused
        {
            let was_promising = is_promising(&signatures.effort);
            let pauses = |effort: &Effort| cost(effort) > credit.total || (was_promising && !is_promising(effort));
            if let Some(basis) = signatures.advance(&pauses)? {
                drop(f4);
                session.decide(Route::Signatures, "in turns with F4, they have finished first");
                signatures.tell_rounds()?;
                drop(signatures);
                return Ok((Engine::Signatures, Finished::of_basis(input.field, basis, input.order, session)?));
            }
            credit.total = credit.total.min(cost(&signatures.effort));
        }
    }
    Ok((Engine::F4, f4.run_to_the_end()?))
}

/// Finds a basis by one engine alone.
pub(super) fn follow(engine: Engine, input: &Input, task: Task, session: &Session) -> Result<Finished> {
    match engine {
        Engine::F4 => Run::new(input, task, session)?.run_to_the_end(),
        Engine::Signatures => Finished::of_basis(input.field, signature::basis(input, session)?, input.order, session),
    }
}

/// What the signatures may have cost so far.
struct Credit {
    total: f64,
    /// Signatures foresee most where there are no more equations than variables, and no degree has fallen.
    looks_regular: bool,
    has_been_fruitful: bool,
}

impl Credit {
    fn new(looks_regular: bool) -> Self {
        Self { total: 0.0, looks_regular, has_been_fruitful: false }
    }

    /// Returns whether it is their turn.
    fn earn(&mut self, round: &RoundFacts, effort: &Effort) -> bool {
        self.looks_regular &= !round.has_fallen;
        self.has_been_fruitful |=
            SPARSE_ROW_ENTRIES.contains(&(round.entries / round.rows)) && round.new_polynomials >= FRUITFUL_ROUND;
        let share = if !is_promising(effort) {
            USUAL_SHARE
        } else if self.looks_regular && self.has_been_fruitful {
            FRUITFUL_SHARE
        } else if round.rows >= REDUCERS_PER_TARGET * round.targets {
            DEEP_ROUND_SHARE
        } else {
            USUAL_SHARE
        };
        let products = round.entries as f64 * (round.new_polynomials + F4_SPARE_LANES) as f64;
        let f4_cost = F4_ROW_COST * round.rows as f64
            + F4_ENTRY_COST * round.mapped as f64
            + products / round.lane_gain.max(LEAST_LANE_GAIN) as f64;
        self.total += share * f4_cost;
        self.total > cost(effort).max(FIRST_SIGNATURE_COST)
    }
}

fn cost(effort: &Effort) -> f64 {
    let pairs = (effort.reductions as f64).powi(2) / 2.0;
    SIGNATURE_PRODUCT_COST * effort.products as f64
        + SIGNATURE_MONOMIAL_COST * effort.monomials as f64
        + SIGNATURE_MULTIPLE_COST * effort.multiplied as f64
        + SIGNATURE_PAIR_COST * pairs
}

fn is_promising(effort: &Effort) -> bool {
    let reductions = effort.reductions + GRACE_REDUCTIONS;
    let is_dense = effort.products as f64 > DENSE_PRODUCTS_PER_MONOMIAL * (reductions * effort.monomials) as f64;
    !is_dense && REDUCTIONS_PER_ZERO * effort.zero_reductions <= reductions
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRUITFUL: RoundFacts = RoundFacts {
        rows: 5000,
        entries: 50_000,
        mapped: 50_000,
        new_polynomials: 100,
        targets: 500,
        has_fallen: false,
        lane_gain: 32,
    };

    fn earned(round: RoundFacts, effort: Effort) -> f64 {
        let mut credit = Credit::new(true);
        credit.earn(&round, &effort);
        credit.total
    }

    #[test]
    fn the_share_follows_the_matrix() {
        let usual = earned(RoundFacts { has_fallen: true, ..FRUITFUL }, Effort::default());
        let share = |round| USUAL_SHARE * earned(round, Effort::default()) / usual;
        assert_eq!(share(FRUITFUL), FRUITFUL_SHARE);
        assert_eq!(share(RoundFacts { has_fallen: true, targets: 3, ..FRUITFUL }), DEEP_ROUND_SHARE);
    }

    #[test]
    fn dense_or_useless_reductions_earn_little() {
        let healthy =
            Effort { reductions: 1000, zero_reductions: 10, products: 500_000, monomials: 2000, ..Effort::default() };
        for ailing in [Effort { products: 5_000_000, ..healthy }, Effort { zero_reductions: 600, ..healthy }] {
            assert!(earned(FRUITFUL, healthy) > 16.0 * earned(FRUITFUL, ailing));
        }
    }
}
