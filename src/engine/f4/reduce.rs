//! Reduction: the matrix goes to the eliminator, which stores the new rows of its echelon form.

use super::Run;
use super::preprocess::LabelledMatrix;
use super::select::Selection;
use crate::control::Result;
use crate::linear::elimination::{NewRules, Resources};
use crate::run::observe::{Phase, Progress};

impl Run<'_> {
    pub(super) fn reduce(&mut self, labelled: &LabelledMatrix, selection: &Selection) -> Result<NewRules> {
        let matrix = &labelled.matrix;
        let session = self.session;
        let size = (matrix.rows.len(), matrix.columns);
        let progress = |done: usize, total: usize| {
            let progress = Progress::of(Phase::Elimination, done, total);
            session.progress(Progress { degree: Some(selection.degree), matrix: Some(size), ..progress });
        };
        let resources = Resources { threads: session.threads(), budget: session.budget(), progress: &progress };
        // A recording needs the useful rows themselves. Combinations would only tell their number, which may be known.
        let mixing_is_useless = self.task.records && selection.max_rank.is_some();
        let randomness = if mixing_is_useless { None } else { self.randomness.as_mut() };
        let max_rank = selection.max_rank.unwrap_or(usize::MAX);
        let new_rules = self.store.eliminator.eliminate(matrix, max_rank, randomness, resources)?;
        if self.task.records {
            self.record(matrix, &new_rules)?;
        }
        Ok(new_rules)
    }
}
