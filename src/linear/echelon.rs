//! The reduced echelon form of one panel's vectors.
//!
//! Row operations are gathered in a small square matrix T, which looks only at as many columns as it needs.
//! The rows themselves are then transformed by one matrix product.

use super::panel::{Panel, Rows};
use super::{Block, Chunk};
use crate::kernel::Kernel;

/// The rules that span the rows of `block`, and for each the row that gave its pivot. The panel is scratch space.
pub(super) fn echelon<K: Kernel + ?Sized>(
    panel: &mut Panel<K>,
    columns: &[u32],
    block: &Block<K::Word>,
) -> (Chunk<K::Word>, Vec<usize>) {
    let (kernel, width, length) = (panel.kernel, panel.width, panel.lanes * panel.width);
    let count = block.words.len().checked_div(block.length).unwrap_or(0);
    let strip: Vec<u32> = (0..count.max(32).min(columns.len()) as u32).collect();
    let mut values = vec![kernel.zero(); strip.len() * length];
    // Evaluates T on the strip of columns from `first` on, and returns how many there are.
    let evaluate = |panel: &mut Panel<K>, transform: &[K::Word], first: usize, values: &mut [K::Word]| {
        let strip = &strip[..strip.len().min(columns.len() - first)];
        panel.add(strip, &(0..count).map(|row| &block.row(row)[first * width..]).collect::<Rows<_>>(), transform);
        panel.take_many(0, &mut values[..strip.len() * length]);
        strip.len()
    };

    let mut transform = panel.selection(0, count);
    let (mut open, mut pivot_rows, mut pivot_positions) = ((0..count).collect::<Vec<usize>>(), Vec::new(), Vec::new());
    let mut first = 0;
    while first < columns.len() && !open.is_empty() {
        let evaluated = evaluate(panel, &transform, first, &mut values);
        for offset in 0..evaluated {
            let (column, later) = values[offset * length..evaluated * length].split_at_mut(length);
            let Some(found) = open.iter().position(|row| !panel.is_zero(&column[row * width..][..width])) else {
                continue;
            };
            let pivot = open.remove(found);
            let operation = clearing(kernel, column, pivot * width..(pivot + 1) * width);
            for column in transform.chunks_exact_mut(length).chain(later.chunks_exact_mut(length)) {
                let factor = smallvec::SmallVec::<[K::Word; 12]>::from(&column[pivot * width..][..width]);
                if !panel.is_zero(&factor) {
                    kernel.add_scaled(column, &operation, &factor);
                }
            }
            pivot_rows.push(pivot);
            pivot_positions.push(first + offset);
        }
        first += evaluated;
    }

    kernel.negate(&mut transform);
    let mut tail = columns.to_vec();
    pivot_positions.iter().rev().for_each(|&position| _ = tail.remove(position));
    let mut rules =
        Block { length: tail.len() * width, words: vec![kernel.zero(); tail.len() * width * pivot_rows.len()] };
    let (mut written, mut next_pivots) = (0, pivot_positions.iter().peekable());
    for first in (0..columns.len()).step_by(strip.len().max(1)) {
        let evaluated = evaluate(panel, &transform, first, &mut values);
        let mut kept = 0;
        for offset in (0..evaluated).filter(|offset| next_pivots.next_if_eq(&&(first + offset)).is_none()) {
            if kept < offset {
                let (front, back) = values.split_at_mut(offset * length);
                front[kept * length..][..length].swap_with_slice(&mut back[..length]);
            }
            kept += 1;
        }
        panel.transpose(&values[..kept * length], &pivot_rows, &mut rules, written);
        written += kept;
    }
    (Chunk { leads: pivot_positions.iter().map(|&at| columns[at]).collect(), columns: tail, block: rules }, pivot_rows)
}

/// The vector u such that adding u·v[pivot] to v turns `column` into the unit vector at the pivot.
fn clearing<K: Kernel + ?Sized>(kernel: &K, column: &mut [K::Word], pivot: std::ops::Range<usize>) -> Vec<K::Word> {
    let mut factor = column[pivot.clone()].to_vec();
    kernel.invert(&mut factor);
    kernel.negate(column);
    kernel.add_scaled(&mut column[pivot], kernel.one(), kernel.one());
    let mut operation = vec![kernel.zero(); column.len()];
    kernel.add_scaled(&mut operation, column, &factor);
    operation
}
