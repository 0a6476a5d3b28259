//! The reduced echelon form of one panel's vectors.
//!
//! Row operations are gathered in a small square matrix T, which looks only at as many columns as it needs.
//! The rows themselves are then transformed by one matrix product.

use crate::kernel::Kernel;
use crate::linear::panel::{BlockRows, Panel};
use crate::linear::{Block, Chunk};
use std::ops::Range;

/// The least columns that are transformed at a time. Fewer would not pay for the call of the kernel.
const LEAST_STRIP: usize = 32;

/// The rules that span the rows of `block`, and for each the row that gave its pivot. The panel is scratch space.
pub(super) fn echelon<K: Kernel + ?Sized>(
    panel: &mut Panel<K>,
    columns: &[u32],
    block: &Block<K::Word>,
) -> (Chunk<K::Word>, Vec<usize>) {
    let count = block.words.len().checked_div(block.length).unwrap_or(0);
    let strip: Vec<u32> = (0..count.max(LEAST_STRIP).min(columns.len()) as u32).collect();
    let values = vec![panel.kernel.zero(); strip.len() * panel.lanes * panel.width];
    let matrix = panel.selection(0, count);
    let mut transform = Transform { panel, block, count, columns: columns.len(), matrix, strip, values };
    let (pivot_rows, pivot_positions) = transform.find_pivots();
    let rules = transform.apply(&pivot_rows, &pivot_positions);
    let mut tail = columns.to_vec();
    let mut leads: Vec<u32> = pivot_positions.iter().rev().map(|&position| tail.remove(position)).collect();
    leads.reverse();
    (Chunk { leads, columns: tail, block: rules }, pivot_rows)
}

struct Transform<'a, K: Kernel + ?Sized> {
    panel: &'a mut Panel<K>,
    block: &'a Block<K::Word>,
    /// The rows and the columns of the block.
    count: usize,
    columns: usize,
    /// T, as the factors of the block's rows.
    matrix: Vec<K::Word>,
    /// The panel's columns that are used, and what was last drained from them.
    strip: Vec<u32>,
    values: Vec<K::Word>,
}

impl<K: Kernel + ?Sized> Transform<'_, K> {
    /// Evaluates T on a strip of the block's columns from `first` on, and returns how many there are.
    fn evaluate(&mut self, first: usize) -> usize {
        let strip = &self.strip[..self.strip.len().min(self.columns - first)];
        let rows: BlockRows = (0..self.count as u32).collect();
        self.panel.add_rows(strip, self.block, first, &rows, &self.matrix);
        self.panel.take_many(0, &mut self.values[..strip.len() * self.panel.lanes * self.panel.width]);
        strip.len()
    }

    /// Builds T. Returns the row and the position of each pivot.
    fn find_pivots(&mut self) -> (Vec<usize>, Vec<usize>) {
        let width = self.panel.width;
        let length = self.panel.lanes * width;
        let mut open_rows: Vec<usize> = (0..self.count).collect();
        let mut pivot_rows = Vec::new();
        let mut pivot_positions = Vec::new();
        let mut factor = self.panel.kernel.one().to_vec();
        let mut first = 0;
        while first < self.columns && !open_rows.is_empty() {
            let evaluated = self.evaluate(first);
            for offset in 0..evaluated {
                let (column, later) = self.values[offset * length..evaluated * length].split_at_mut(length);
                let is_nonzero = |row: &usize| !self.panel.is_zero(&column[row * width..][..width]);
                let Some(found) = open_rows.iter().position(is_nonzero) else { continue };
                let pivot = open_rows.remove(found);
                let operation = clearing(&*self.panel.kernel, column, pivot * width..(pivot + 1) * width);
                for column in self.matrix.chunks_exact_mut(length).chain(later.chunks_exact_mut(length)) {
                    if !self.panel.is_zero(&column[pivot * width..][..width]) {
                        factor.clone_from_slice(&column[pivot * width..][..width]);
                        self.panel.kernel.add_scaled(column, &operation, &factor);
                    }
                }
                pivot_rows.push(pivot);
                pivot_positions.push(first + offset);
            }
            first += evaluated;
        }
        (pivot_rows, pivot_positions)
    }

    /// The pivot rows of −T times the block, without the pivot columns.
    fn apply(&mut self, pivot_rows: &[usize], pivot_positions: &[usize]) -> Block<K::Word> {
        let length = self.panel.lanes * self.panel.width;
        let rule_length = (self.columns - pivot_positions.len()) * self.panel.width;
        let words = vec![self.panel.kernel.zero(); rule_length * pivot_rows.len()];
        let mut rules = Block::new(rule_length, words);
        self.panel.kernel.negate(&mut self.matrix);
        let mut written = 0;
        let mut later_pivots = pivot_positions;
        for first in (0..self.columns).step_by(self.strip.len().max(1)) {
            let mut kept = 0;
            for offset in 0..self.evaluate(first) {
                if later_pivots.first() == Some(&(first + offset)) {
                    later_pivots = &later_pivots[1..];
                    continue;
                }
                if kept < offset {
                    let (front, back) = self.values.split_at_mut(offset * length);
                    front[kept * length..][..length].swap_with_slice(&mut back[..length]);
                }
                kept += 1;
            }
            self.panel.transpose(&self.values[..kept * length], pivot_rows, &mut rules, written);
            written += kept;
        }
        rules
    }
}

/// The vector u such that adding u·v[pivot] to v turns `column` into the unit vector at the pivot.
fn clearing<K: Kernel + ?Sized>(kernel: &K, column: &mut [K::Word], pivot: Range<usize>) -> Vec<K::Word> {
    let mut factor = column[pivot.clone()].to_vec();
    kernel.invert(&mut factor);
    kernel.negate(column);
    kernel.add_scaled(&mut column[pivot], kernel.one(), kernel.one());
    let mut operation = vec![kernel.zero(); column.len()];
    kernel.add_scaled(&mut operation, column, &factor);
    operation
}
