//! What a matrix takes over from the one before it.
//!
//! Unless the system is homogeneous, most reducers of a round are needed again in the next. Their maps then stay
//! where they are, and only the columns in them are marked, which costs far less than hashing the products again.

use super::preprocess::LabelledMatrix;
use crate::engine::table::{Layout, Table};
use crate::linear::{BlockIndex, Tail};

/// A matrix with fewer reducers is built anew faster than it is taken over.
const LEAST_REDUCERS: usize = 16;

#[derive(Clone, Copy, Default)]
struct OldReducer {
    block: BlockIndex,
    in_block: u32,
    map_end: usize,
}

#[derive(Default)]
pub(super) struct Inherited {
    /// For each pivot column of the last matrix.
    reducers: Vec<OldReducer>,
    /// For each column of the last matrix, whether this one has it too; and then `true` for all new ones.
    is_reached: Vec<bool>,
    /// The old columns as they were reached, and how many of them have had their turn.
    reached: Vec<u32>,
    old_turns: usize,
    /// New columns are numbered after the old ones, and are all reached.
    new_turns: usize,
}

impl Inherited {
    /// Also gives the columns and the maps to start from.
    pub fn new(layout: &Layout, last: Option<LabelledMatrix>) -> (Self, Table, Vec<u32>) {
        let fresh = |maps: Vec<u32>| (Self::default(), Table::new(layout.clone()), maps);
        let Some(LabelledMatrix { mut matrix, mut monomials, .. }) = last else { return fresh(Vec::new()) };
        // If three reducers in four have one degree, the next matrix will have none of them. It still uses the pages.
        let last_quarter = (matrix.pivots / 4 * 3) as u32;
        if matrix.pivots < LEAST_REDUCERS || monomials.degree(0) == monomials.degree(last_quarter) {
            matrix.maps.clear();
            return fresh(matrix.maps);
        }
        let mut reducers = vec![OldReducer::default(); matrix.pivots];
        for band in &matrix.reducers {
            for row in matrix.rows(band) {
                reducers[row.lead as usize] =
                    OldReducer { block: band.block, in_block: row.in_block, map_end: band.columns.end };
            }
        }
        drop((matrix.reducers, matrix.rows));
        monomials.make_room();
        let is_reached = (0..=matrix.columns).map(|column| column == matrix.columns).collect();
        (Self { reducers, is_reached, ..Self::default() }, monomials, matrix.maps)
    }

    /// Where the map of the row with this lead and tail ends, if it was a reducer of the last matrix.
    #[inline]
    pub fn map_end(&self, lead: u32, tail: Tail) -> Option<usize> {
        let reducer = self.reducers.get(lead as usize)?;
        (reducer.block == tail.block && reducer.in_block == tail.in_block).then_some(reducer.map_end)
    }

    pub fn reach(&mut self, columns: &[u32]) {
        let is_reached = &mut self.is_reached[..];
        if is_reached.is_empty() {
            return;
        }
        // Old and new columns are mixed at random, so telling them apart takes no branch.
        for &column in columns {
            let slot = (column as usize).min(is_reached.len() - 1);
            if !is_reached[slot] {
                is_reached[slot] = true;
                self.reached.push(slot as u32);
            }
        }
    }

    /// The next reached column, when there are `count` in all.
    #[inline]
    pub fn next_column(&mut self, count: usize) -> Option<u32> {
        if let Some(&column) = self.reached.get(self.old_turns) {
            self.old_turns += 1;
            return Some(column);
        }
        let column = self.old_columns() + self.new_turns;
        if column >= count {
            return None;
        }
        self.new_turns += 1;
        Some(column as u32)
    }

    fn old_columns(&self) -> usize {
        self.is_reached.len().saturating_sub(1)
    }

    /// The reached columns, when there are `count` in all.
    pub fn into_reached(self, count: usize) -> Vec<u32> {
        (0..count as u32).filter(|&column| self.is_reached.get(column as usize).is_none_or(|&is| is)).collect()
    }
}
