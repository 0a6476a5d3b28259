//! The end of symbolic preprocessing: the columns are sorted, and the rows are joined into bands.

use super::preprocess::{LabelledMatrix, Request};
use super::store::Store;
use crate::control::{Budget, Result, parallel};
use crate::engine::table::Table;
use crate::kernel::BAND_ROWS;
use crate::linear::{Band, BlockIndex, Matrix, NO_LEAD, Row, RowIndex};

/// About what sorting and renumbering hold for each column, besides its unpacked exponents.
const BYTES_PER_COLUMN: usize = 40;
/// The entries of the maps that a thread renumbers at a time.
const RENUMBERED_PIECE: usize = 1 << 16;

/// A block's support times a monomial. All of the block's rows under that monomial share it.
pub(super) struct Multiple {
    pub block: BlockIndex,
    /// Its stretch of the maps ends here, and is filled from position `mapped` of the support on.
    pub end: usize,
    pub mapped: u32,
}

/// In their own order, the rows of one band come together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FoundRow {
    pub is_reducer: bool,
    pub multiple: u32,
    pub start: u32,
    pub row: Row,
    /// How many rows were found before it.
    pub origin: u32,
}

/// The rows of a matrix, with its columns numbered as they were met.
pub(super) struct Collected {
    pub columns: Table,
    /// The table may hold more, from the last matrix.
    pub reached: Vec<u32>,
    pub has_reducer: Vec<bool>,
    pub rows: Vec<FoundRow>,
    pub multiples: Vec<Multiple>,
    pub maps: Vec<u32>,
    /// How much of `maps` belongs to the multiples.
    pub used: usize,
}

pub(super) fn assemble(
    mut found: Collected,
    store: &Store,
    request: Request,
    budget: &Budget,
) -> Result<LabelledMatrix> {
    budget.reserve(found.columns.len() * (BYTES_PER_COLUMN + found.columns.sorting_bytes()))?;
    found.columns.shrink();
    found.compact(store);
    let pivots = found.renumber(request.threads);
    budget.check()?;
    found.rows.sort_unstable();

    let mut matrix = Matrix { columns: found.columns.len(), pivots, maps: found.maps, ..Matrix::default() };
    matrix.rows.reserve_exact(found.rows.len());
    matrix.reducers.reserve_exact(pivots);
    let mut tail_rows = vec![RowIndex::default(); request.tails.len()];
    let mut rest = &found.rows[..];
    while let Some(first) = rest.first() {
        let multiple = &found.multiples[first.multiple as usize];
        let length = store.block(multiple.block).monomials.len() - first.start as usize;
        let columns = multiple.end - length..multiple.end;
        let (rows, later) = rest.split_at(band_length(rest, &matrix.maps[columns.clone()], pivots, store.is_boolean));
        let first_index = RowIndex::new(matrix.rows.len());
        for found_row in rows {
            // The tails that were asked for were the first rows to be found.
            if let Some(index) = tail_rows.get_mut(found_row.origin as usize) {
                *index = RowIndex::new(matrix.rows.len());
            }
            matrix.rows.push(found_row.row);
        }
        let rows = first_index..RowIndex::new(matrix.rows.len());
        let band = Band { block: multiple.block, start: first.start, columns, rows };
        if first.is_reducer {
            matrix.reducers.push(band)
        } else {
            matrix.targets.push(band)
        }
        rest = later;
    }
    drop((found.rows, found.multiples));
    matrix.sort_reducers();
    debug_assert!(matrix.is_well_formed());
    Ok(LabelledMatrix { matrix, monomials: found.columns, tail_rows })
}

/// How many of `rows` form a band with the first, whose tail has these `columns`.
fn band_length(rows: &[FoundRow], columns: &[u32], pivots: usize, is_boolean: bool) -> usize {
    let first = &rows[0];
    let is_alike = |row: &&FoundRow| row.is_reducer == first.is_reducer && row.multiple == first.multiple;
    let count = rows.iter().take(BAND_ROWS).take_while(is_alike).count();
    if !first.is_reducer || count == 1 {
        return count;
    }
    // Reducers are applied together only if none of them changes the lead of another. The highest pivot of the tail
    // is its first, except that products modulo x² = x do not keep their order.
    let mut tail_pivots = columns.iter().filter(|&&column| (column as usize) < pivots);
    let highest = if is_boolean { tail_pivots.min() } else { tail_pivots.next() };
    rows[..count].iter().take_while(|found| highest.is_none_or(|&column| found.row.lead < column)).count()
}

impl Collected {
    /// Closes the gaps where the last matrix had maps that this one does not use.
    fn compact(&mut self, store: &Store) {
        if self.used == self.maps.len() {
            return;
        }
        let mut ascending: Vec<&mut Multiple> = self.multiples.iter_mut().collect();
        ascending.sort_unstable_by_key(|multiple| multiple.end);
        let mut end = 0;
        for multiple in ascending {
            let length = store.block(multiple.block).monomials.len();
            let filled = length - multiple.mapped as usize;
            end += length;
            self.maps.copy_within(multiple.end - filled..multiple.end, end - filled);
            multiple.end = end;
        }
        self.maps.truncate(end);
        self.maps.shrink_to_fit();
    }

    /// Numbers the pivot columns and then the free ones, both descending. Returns how many pivots there are.
    fn renumber(&mut self, threads: usize) -> usize {
        let mut descending = std::mem::take(&mut self.reached);
        self.columns.sort_descending(&mut descending);
        let (mut sorted, free): (Vec<u32>, Vec<u32>) =
            descending.into_iter().partition(|&id| self.has_reducer[id as usize]);
        let pivots = sorted.len();
        sorted.extend(free);
        let mut new_numbers = vec![0; self.columns.len()];
        for (column, &id) in (0..).zip(&sorted) {
            new_numbers[id as usize] = column;
        }
        self.columns.retain(&sorted);
        drop(sorted);
        parallel::for_each_piece(threads, &mut self.maps, RENUMBERED_PIECE, |piece| {
            // What no row has mapped holds anything.
            for id in piece {
                *id = new_numbers.get(*id as usize).copied().unwrap_or(0);
            }
        });
        for found in &mut self.rows {
            if found.row.lead != NO_LEAD {
                found.row.lead = new_numbers[found.row.lead as usize];
            }
        }
        pivots
    }
}
