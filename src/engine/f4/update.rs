//! The update: new rows join the basis, and bring new pairs.

use super::Run;
use super::preprocess::LabelledMatrix;
use super::select::Selection;
use crate::control::Result;
use crate::engine::table::BasisIndex;
use crate::linear::elimination::NewRules;

/// What a round has added.
pub(super) struct Growth {
    pub elements: Vec<BasisIndex>,
    pub pairs: usize,
    /// Whether a new lead has a lower degree than the round.
    pub has_fallen: bool,
}

impl Run<'_> {
    pub(super) fn update(
        &mut self,
        labelled: &LabelledMatrix,
        new: &NewRules,
        selection: &Selection,
    ) -> Result<Growth> {
        let old_elements = self.store.leads.len();
        let old_pairs = self.pairs.waiting.len();
        let sugar = selection.pairs.iter().map(|pair| pair.sugar).fold(selection.degree, u64::max);

        // New rows have only free columns. Each is copied into the store when it is first met.
        let pivots = labelled.matrix.pivots;
        let mut ids: Vec<Option<u32>> = vec![None; labelled.matrix.columns - pivots];
        let polynomials = self.store.add_groups(&new.groups, |table, column| {
            *ids[column as usize - pivots].get_or_insert_with(|| table.insert(labelled.monomials.get(column)))
        });
        for (lead, tail) in polynomials {
            self.store.tails.push(tail);
            self.pairs.insert(&mut self.store.leads, self.store.monomials.get(lead), sugar);
            self.session.budget().check()?;
        }
        if self.task.truncation < u64::MAX {
            self.pairs.waiting.retain(|pair| pair.degree <= self.task.truncation);
        }
        self.notice_field_equations();
        debug_assert!(self.store.is_well_formed(old_elements));

        let leads = &self.store.leads;
        let elements = leads.after(old_elements);
        let has_fallen = elements.iter().any(|&element| leads.layout().degree(leads.get(element)) < selection.degree);
        if has_fallen {
            self.rank_bound.degree_has_fallen();
        }
        Ok(Growth { elements, pairs: self.pairs.waiting.len().saturating_sub(old_pairs), has_fallen })
    }
}
