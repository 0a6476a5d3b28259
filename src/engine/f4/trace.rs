//! Recording the matrices of one run, and replaying them on other coefficients with no work on monomials
//! (Traverso, 1988).

use super::Run;
use super::ending::Ending;
use crate::control::Result;
use crate::engine::Input;
use crate::linear::Matrix;
use crate::linear::elimination::{Eliminator, Group, NewRules, Resources};
use crate::polynomial::Supports;
use crate::run::Session;
use std::sync::Arc;

/// A matrix with only the rows that gave something new, and the groups of what they gave.
pub(super) struct RecordedRound {
    matrix: Matrix,
    groups: Vec<Group>,
}

pub(crate) struct Recording {
    inputs: Supports,
    rounds: Vec<RecordedRound>,
    ending: Arc<Ending>,
}

fn unwatched(session: &Session) -> Resources<'_> {
    Resources { threads: session.threads(), budget: session.budget(), progress: &|_, _| () }
}

impl Run<'_> {
    pub(super) fn record(&mut self, matrix: &Matrix, new_rules: &NewRules) -> Result<()> {
        let rank: usize = new_rules.groups.iter().map(|group| group.leads.len()).sum();
        if rank == 0 {
            return Ok(());
        }
        let matrix = match &new_rules.spanning {
            Some(targets) => matrix.pruned(targets),
            None => matrix.pruned(&self.store.eliminator.spanning_targets(matrix, rank, unwatched(self.session))?),
        };
        self.recorded.push(RecordedRound { matrix, groups: new_rules.groups.clone() });
        Ok(())
    }
}

impl Recording {
    pub(super) fn new(input: &Input, rounds: Vec<RecordedRound>, ending: Arc<Ending>) -> Self {
        Self { inputs: input.system.supports.clone(), rounds, ending }
    }

    /// The number of terms that each input had.
    pub(in crate::engine) fn input_lengths(&self) -> impl Iterator<Item = usize> {
        self.inputs.indices.iter().map(|indices| indices.len())
    }

    /// For each polynomial of `system`, where its terms stand in the recorded input; or `None` if one is not there.
    pub(in crate::engine) fn positions_of(&self, system: &Supports) -> Option<Vec<Vec<usize>>> {
        if system.len() != self.inputs.len() {
            return None;
        }
        let mut all = Vec::with_capacity(system.len());
        for (indices, recorded) in system.indices.iter().zip(&self.inputs.indices) {
            // Both descend, so one pass finds them all.
            let mut later = 0..recorded.len();
            let position =
                |&index: &u32| later.find(|&at| self.inputs.monomial(recorded[at]) == system.monomial(index));
            all.push(indices.iter().map(position).collect::<Option<Vec<usize>>>()?);
        }
        Some(all)
    }

    /// Repeats the rounds on an eliminator that holds the inputs. Returns whether each gave the recorded rows.
    pub(in crate::engine) fn replay_rounds(&self, eliminator: &mut dyn Eliminator, session: &Session) -> Result<bool> {
        for round in &self.rounds {
            if !eliminator.replay(&round.matrix, &round.groups, unwatched(session))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(in crate::engine) fn ending(&self) -> &Ending {
        &self.ending
    }
}
