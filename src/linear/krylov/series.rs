//! Continues sequences of vectors that obey one recurrence s(i) = Σ Cₖ·s(i − k) of square matrices.
//!
//! With P = 1 − Σ Cₖ·xᵏ, a sequence's series is P⁻¹·N for a polynomial N. Only one entry of each is wanted. So one
//! row of P⁻¹ is expanded, and then multiplied by every N: the costs of entries and of sequences add up, where
//! running the recurrence on each sequence would multiply them.

use super::Sequences;
use crate::control::{Budget, Result};
use crate::kernel::Kernel;
use crate::linear::{Block, Panel, Scalars};
use std::ops::Range;
use std::sync::Arc;

/// The terms that are computed together. Only their share in each other is found one by one.
const STRETCH: usize = 40;

pub(super) struct Series<K: Kernel + ?Sized> {
    kernel: Arc<K>,
    /// The entries of a vector, and the highest k.
    side: usize,
    depth: usize,
    /// By k from 1, row and column.
    matrices: Vec<K::Word>,
    /// For each panel's worth of sequences, their count and their N: by power, entry and sequence.
    numerators: Vec<(usize, Vec<K::Word>)>,
}

impl<K: Kernel + ?Sized> Series<K> {
    /// `rules` are as [`matrix_recurrence`](super::recurrence::matrix_recurrence) gives them. Each of `terms` holds
    /// that term of all `count` sequences, and there are as many as the recurrence reaches back.
    pub fn new(
        kernel: &Arc<K>,
        side: usize,
        rules: &[K::Word],
        terms: &[&[K::Word]],
        count: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let width = kernel.one().len();
        let side_lanes = kernel.sizes().lanes_for(side);
        let rows: Vec<&[K::Word]> = rules.chunks_exact(side * width).collect();
        let depth = rows.len() / side;
        let mut matrices = vec![kernel.zero(); rows.len() * side_lanes * width];
        for (index, scalar) in rules.chunks_exact(width).enumerate() {
            let back = depth - 1 - index / (side * side);
            let column = index / side % side;
            let row = index % side;
            matrices[((back * side + row) * side_lanes + column) * width..][..width].clone_from_slice(scalar);
        }

        let mut panel = Panel::new(kernel);
        let lanes = kernel.sizes().lanes_for(count);
        let columns = (0..side as u32).collect::<Vec<u32>>();
        let length = side * lanes * width;
        panel.prepare(lanes, side);
        let numerator = |first: usize| {
            let mut known = vec![kernel.zero(); depth * length];
            let count = lanes.min(count - first);
            for (known, term) in known.chunks_exact_mut(length).zip(terms) {
                for (index, scalar) in term.chunks_exact(width).skip(first * side).take(count * side).enumerate() {
                    known[(index % side * lanes + index / side) * width..][..width].clone_from_slice(scalar);
                }
            }
            let mut numerator = known.clone();
            for (power, term) in numerator.chunks_exact_mut(length).enumerate() {
                budget.check()?;
                panel.add(&columns, &rows[(depth - power) * side..], &known);
                panel.take_many(0, term);
                kernel.negate(term);
                kernel.add_scaled(term, &known[power * length..][..length], kernel.one());
            }
            Ok((count, numerator))
        };
        let numerators = (0..count).step_by(lanes).map(numerator).collect::<Result<_>>()?;
        Ok(Self { kernel: kernel.clone(), side, depth, matrices, numerators })
    }

    /// For each sequence, one entry of its first `terms` terms.
    fn entry(&self, entry: usize, terms: usize, budget: &Budget) -> Result<Vec<Vec<K::Word>>> {
        let inverse = self.inverse_row(entry, terms, budget)?;
        let mut panel = Panel::new(&self.kernel);
        let columns = (0..STRETCH as u32).collect::<Vec<u32>>();
        let width = panel.width;
        let mut sequences = Vec::new();
        for (count, numerator) in &self.numerators {
            panel.prepare(numerator.len() / (self.depth * self.side * width), STRETCH);
            let mut values = vec![self.kernel.zero(); STRETCH * panel.lanes * width];
            let used = Vec::from_iter(0..*count);
            let mut block = Block::new(terms * width, vec![self.kernel.zero(); count * terms * width]);
            for first in (0..terms).step_by(STRETCH) {
                budget.check()?;
                let length = STRETCH.min(terms - first);
                let values = &mut values[..length * panel.lanes * width];
                panel.add(&columns[..length], &self.earlier(&inverse, first, 0..self.depth), numerator);
                panel.take_many(0, values);
                panel.transpose(values, &used, &mut block, first);
            }
            sequences.extend(block.words.chunks_exact(block.length).map(<[K::Word]>::to_vec));
        }
        Ok(sequences)
    }

    /// The series in one row of P⁻¹, each after `depth` zeros.
    fn inverse_row(&self, row: usize, terms: usize, budget: &Budget) -> Result<Vec<Vec<K::Word>>> {
        let mut panel = Panel::new(&self.kernel);
        let columns = (0..STRETCH as u32).collect::<Vec<u32>>();
        panel.prepare(self.kernel.sizes().lanes_for(self.side), STRETCH);
        let width = panel.width;
        let mut values = vec![self.kernel.zero(); panel.lanes * panel.width];
        let mut inverse = vec![vec![self.kernel.zero(); (self.depth + terms) * width]; self.side];
        inverse[row][self.depth * width..][..width].clone_from_slice(self.kernel.one());
        for first in (1..terms).step_by(STRETCH) {
            budget.check()?;
            // The terms of this stretch are still zero, so this adds only the share of those before it.
            let length = STRETCH.min(terms - first);
            panel.add(&columns[..length], &self.earlier(&inverse, first, 1..self.depth + 1), &self.matrices);
            for offset in 0..length {
                let near = self.earlier(&inverse, first + offset, 1..self.depth.min(offset) + 1);
                panel.add(&columns[offset..=offset], &near, &self.matrices);
                panel.take(offset, &mut values);
                for (series, value) in inverse.iter_mut().zip(values.chunks_exact(width)) {
                    series[(self.depth + first + offset) * width..][..width].clone_from_slice(value);
                }
            }
        }
        Ok(inverse)
    }

    /// For each k of `back`, all of `inverse` from its term `term − k` on.
    fn earlier<'a>(&self, inverse: &'a [Vec<K::Word>], term: usize, back: Range<usize>) -> Vec<&'a [K::Word]> {
        let mut rows = Vec::with_capacity(back.len() * self.side);
        let width = self.kernel.one().len();
        for start in back.take_while(|&back| back <= term + STRETCH).map(|back| (self.depth + term - back) * width) {
            rows.extend(inverse.iter().map(|series| &series[start..]));
        }
        rows
    }
}

impl<K: Kernel + ?Sized> Sequences for Series<K> {
    fn form_count(&self) -> usize {
        self.side
    }

    fn of_form(&self, form: usize, terms: usize, budget: &Budget) -> Result<Vec<Scalars>> {
        Ok(self.entry(form, terms, budget)?.into_iter().map(Scalars::new).collect())
    }
}
