//! What a round tells the planner and the observer.

use super::Run;
use super::preprocess::LabelledMatrix;
use super::select::Selection;
use super::update::Growth;
use crate::control::Result;
use crate::engine::Encoded;
use crate::linear::NO_LEAD;
use crate::linear::elimination::NewRules;
use crate::run::SHOWN;
use crate::run::observe::{Observer, Pattern, Round};

/// What a planner may go by. Watching the run changes none of it.
pub(crate) struct RoundFacts {
    pub rows: usize,
    pub entries: usize,
    /// The entries of the maps, which rows share.
    pub mapped: usize,
    pub new_polynomials: usize,
    /// The rows that were to be reduced.
    pub targets: usize,
    /// Whether a new lead has a lower degree than the round.
    pub has_fallen: bool,
    /// How many of the kernel's products in a panel cost as much as one in a single row.
    pub lane_gain: usize,
}

impl Run<'_> {
    pub(super) fn report(
        &self,
        selection: &Selection,
        labelled: &LabelledMatrix,
        new_rules: &NewRules,
        growth: &Growth,
    ) -> Result<RoundFacts> {
        let matrix = &labelled.matrix;
        let facts = RoundFacts {
            rows: matrix.rows.len(),
            entries: matrix.stored_entries(),
            mapped: matrix.maps.len(),
            new_polynomials: growth.elements.len(),
            targets: matrix.target_count(),
            has_fallen: growth.has_fallen,
            lane_gain: self.store.eliminator.lane_gain(),
        };
        let mut round = Round {
            degree: selection.degree,
            waiting: selection.waiting,
            selected: selection.pairs.len(),
            new_pairs: growth.pairs,
            rows: facts.rows,
            columns: matrix.columns,
            entries: facts.entries,
            rank: matrix.pivots + facts.new_polynomials,
            new_polynomials: facts.new_polynomials,
            zero_reductions: new_rules.zero_reductions,
            ..Round::default()
        };
        if self.session.observer().is_some_and(Observer::wants_pattern) {
            round.pattern = Some(Pattern::new(matrix));
        }
        if self.session.wants_text() {
            let field = self.input.field;
            round.polynomials = self.session.polynomial_texts(&field.show(&self.store.export(&growth.elements)));
            if round.rows.max(round.columns) <= SHOWN {
                round.matrix = Some(self.session.matrix_text(&field.show(&self.rows_of(labelled))));
            }
        }
        self.session.report(round)?;
        Ok(facts)
    }

    fn rows_of(&self, labelled: &LabelledMatrix) -> Encoded {
        let matrix = &labelled.matrix;
        let mut supports = Vec::new();
        let mut coefficients = Vec::new();
        for band in matrix.reducers.iter().chain(&matrix.targets) {
            for row in matrix.rows(band) {
                let lead = (row.lead != NO_LEAD).then_some(row.lead);
                let (columns, scalars) = self.store.eliminator.read(lead, band.tail(row), matrix.columns(band));
                supports.push(columns);
                coefficients.push(scalars);
            }
        }
        Encoded { supports: labelled.monomials.supports(&supports), coefficients }
    }
}
