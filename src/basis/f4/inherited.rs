//! What a matrix takes over from the one before it.
//!
//! Unless the system is homogeneous, most reducers of a round are needed again in the next. Their maps then stay
//! where they are, and only the columns in them are marked, which costs far less than hashing the products again.

use super::store::Tail;
use super::symbolic::Plan;
use crate::monomial::table::{Layout, Table};

#[derive(Clone, Copy, Default)]
struct Reducer {
    block: u32,
    row: u32,
    map_end: usize,
}

#[derive(Default)]
pub(super) struct Inherited {
    /// For each pivot column of the last matrix.
    reducers: Vec<Reducer>,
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
    pub fn new(layout: &Layout, last: Option<Plan>) -> (Self, Table, Vec<u32>) {
        let fresh = |maps: Vec<u32>| (Self::default(), Table::new(layout.clone()), maps);
        let Some(Plan { mut matrix, mut monomials, .. }) = last else { return fresh(Vec::new()) };
        // If nearly all reducers have one degree, the next matrix will have none of them. It still uses the pages.
        if matrix.pivots < 16 || monomials.degree(0) == monomials.degree((matrix.pivots / 4 * 3) as u32) {
            matrix.maps.clear();
            return fresh(matrix.maps);
        }
        let mut reducers = vec![Reducer::default(); matrix.pivots];
        for band in &matrix.reducers {
            for entry in matrix.entries(band) {
                reducers[entry.lead as usize] =
                    Reducer { block: band.block, row: entry.row, map_end: band.columns.end };
            }
        }
        drop((matrix.reducers, matrix.entries));
        monomials.make_room();
        let is_reached = (0..=matrix.columns).map(|column| column == matrix.columns).collect();
        (Self { reducers, is_reached, ..Self::default() }, monomials, matrix.maps)
    }

    /// Where the map of the row with this lead and tail ends, if it was a reducer of the last matrix.
    #[inline]
    pub fn map_end(&self, lead: u32, tail: Tail) -> Option<usize> {
        let reducer = self.reducers.get(lead as usize)?;
        ((reducer.block, reducer.row) == (tail.block, tail.row)).then_some(reducer.map_end)
    }

    pub fn reach(&mut self, columns: &[u32]) {
        let is_reached = &mut self.is_reached[..];
        if is_reached.is_empty() {
            return;
        }
        // Old and new columns are mixed at random, so telling them apart takes no branch.
        for &column in columns {
            let place = (column as usize).min(is_reached.len() - 1);
            if !is_reached[place] {
                is_reached[place] = true;
                self.reached.push(place as u32);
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
        self.new_turns += usize::from(column < count);
        (column < count).then_some(column as u32)
    }

    fn old_columns(&self) -> usize {
        self.is_reached.len().saturating_sub(1)
    }

    /// The reached columns, when there are `count` in all.
    pub fn into_reached(self, count: usize) -> Vec<u32> {
        (0..count as u32).filter(|&column| self.is_reached.get(column as usize).is_none_or(|&is| is)).collect()
    }
}
