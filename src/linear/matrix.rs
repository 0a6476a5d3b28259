//! F4's matrices. No row is ever written out: it is a row of a stored block, and a map of that block's columns.
//!
//! `docs/architecture.md` has a worked figure.

use crate::control::index_type;
use crate::kernel::{BAND_ROWS, Kernel, PackedRows, Packing};
use std::ops::Range;
use std::sync::OnceLock;

/// The lead of a row that is all tail.
pub(crate) const NO_LEAD: u32 = u32::MAX;

index_type!(
    /// One of a run's blocks.
    BlockIndex
);
index_type!(
    /// One of a matrix's [`rows`](Matrix::rows).
    RowIndex
);

/// The coefficients of polynomials that share a support, row after row.
#[derive(Clone, Debug)]
pub(crate) struct Block<W> {
    /// Words in a row.
    pub length: usize,
    pub words: Vec<W>,
    /// The rows as a kernel packs them, once a panel has asked for that. They do not change afterwards.
    packed: OnceLock<Box<[W]>>,
}

impl<W> Block<W> {
    pub fn new(length: usize, words: Vec<W>) -> Self {
        Self { length, words, packed: OnceLock::new() }
    }

    pub fn of_row(words: Vec<W>) -> Self {
        Self::new(words.len(), words)
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[W] {
        &self.words[index * self.length..][..self.length]
    }

    /// The rows with these `indices`, from position `start` on.
    pub fn packed_rows<'a, S>(
        &'a self,
        packing: &dyn Packing<W, S>,
        start: usize,
        indices: &'a [u32],
    ) -> PackedRows<'a, W> {
        let words = self.packed.get_or_init(|| packing.pack(&self.words, self.length).into());
        PackedRows { words, length: self.length, start, indices }
    }
}

/// Where a tail is stored: a row of a block, which is zero before position `start` of the block's support.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    pub block: BlockIndex,
    pub in_block: u32,
    pub start: u32,
}

impl Tail {
    /// All of a block that has one row.
    pub fn whole(block: BlockIndex) -> Self {
        Self { block, in_block: 0, start: 0 }
    }

    /// The tail's words, when a scalar has `width` of them.
    #[inline]
    pub fn words<W>(self, blocks: &[Block<W>], width: usize) -> &[W] {
        &blocks[self.block.get()].row(self.in_block as usize)[self.start as usize * width..]
    }
}

/// What a row of a matrix does not share with the rest of its band.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Row {
    pub in_block: u32,
    /// A column, or [`NO_LEAD`].
    pub lead: u32,
}

/// At most [`BAND_ROWS`] rows of one block under one map: a dense piece of the matrix.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub block: BlockIndex,
    /// The first position in the block's support where any of the rows may be nonzero.
    pub start: u32,
    /// The columns of the positions from `start` on, as a range of [`Matrix::maps`].
    pub columns: Range<usize>,
    pub rows: Range<RowIndex>,
}

impl Band {
    #[inline]
    pub fn tail(&self, row: &Row) -> Tail {
        Tail { block: self.block, in_block: row.in_block, start: self.start }
    }

    pub fn row_count(&self) -> usize {
        self.rows.end.get() - self.rows.start.get()
    }

    pub fn row_indices(&self) -> impl Iterator<Item = RowIndex> + use<> {
        (self.rows.start.get()..self.rows.end.get()).map(RowIndex::new)
    }
}

/// A row to reduce, and its band.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub band: &'a Band,
    pub index: RowIndex,
}

/// Columns below `pivots` are each the lead of one reducer, and the others are free. Both kinds descend.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub columns: usize,
    pub pivots: usize,
    pub maps: Vec<u32>,
    pub rows: Vec<Row>,
    /// Sorted by their last leads. No band has a tail in the lead of one of its own rows, or of an earlier band.
    pub reducers: Vec<Band>,
    /// The rows to reduce.
    pub targets: Vec<Band>,
}

impl Matrix {
    #[inline]
    pub fn rows(&self, band: &Band) -> &[Row] {
        &self.rows[band.rows.start.get()..band.rows.end.get()]
    }

    #[inline]
    pub fn row(&self, index: RowIndex) -> &Row {
        &self.rows[index.get()]
    }

    #[inline]
    pub fn columns(&self, band: &Band) -> &[u32] {
        &self.maps[band.columns.clone()]
    }

    pub fn last_lead(&self, band: &Band) -> u32 {
        self.rows[band.rows.end.get() - 1].lead
    }

    /// Puts the reducers into the order in which they are applied.
    pub fn sort_reducers(&mut self) {
        let mut reducers = std::mem::take(&mut self.reducers);
        reducers.sort_by_cached_key(|band| self.last_lead(band));
        self.reducers = reducers;
    }

    /// The stored entries of some bands, with a lead for each row.
    pub fn size(bands: &[Band]) -> usize {
        bands.iter().map(|band| band.row_count() * (band.columns.len() + 1)).sum()
    }

    /// The entries that are stored, of which there is at most one for each row and column.
    pub fn stored_entries(&self) -> usize {
        let without_lead = self.rows.iter().filter(|row| row.lead == NO_LEAD).count();
        Self::size(&self.reducers) + Self::size(&self.targets) - without_lead
    }

    pub fn target_count(&self) -> usize {
        self.targets.iter().map(Band::row_count).sum()
    }

    /// The targets with no lead, and then the others by ascending lead.
    pub fn ascending_targets(&self) -> Vec<Target<'_>> {
        let mut targets: Vec<Target> = Vec::new();
        for band in &self.targets {
            targets.extend(band.row_indices().map(|index| Target { band, index }));
        }
        targets.sort_by_key(|target| std::cmp::Reverse(self.row(target.index).lead));
        targets
    }

    /// The matrix with only the `kept` targets, and the reducers that they can reach.
    pub fn pruned(&self, kept: &[RowIndex]) -> Self {
        let mut is_kept = vec![false; self.rows.len()];
        for index in kept {
            is_kept[index.get()] = true;
        }
        let mut is_reached = vec![false; self.columns];
        let mut pruned = Self { columns: self.columns, pivots: self.pivots, ..Self::default() };
        for band in &self.targets {
            let first = pruned.rows.len();
            pruned.rows.extend(band.row_indices().filter(|index| is_kept[index.get()]).map(|index| self.row(index)));
            let copy = pruned.close_band(first, band, self.columns(band), &mut is_reached);
            pruned.targets.extend(copy);
        }
        for band in &self.reducers {
            let first = pruned.rows.len();
            pruned.rows.extend(self.rows(band).iter().filter(|row| is_reached[row.lead as usize]));
            let copy = pruned.close_band(first, band, self.columns(band), &mut is_reached);
            pruned.reducers.extend(copy);
        }
        pruned.sort_reducers();
        debug_assert!(pruned.is_well_formed());
        pruned
    }

    /// Makes the rows from `first` on a band like `model`, if there are any, and marks the columns that they reach.
    fn close_band(&mut self, first: usize, model: &Band, columns: &[u32], is_reached: &mut [bool]) -> Option<Band> {
        if first == self.rows.len() {
            return None;
        }
        let leads = self.rows[first..].iter().map(|row| row.lead).filter(|&lead| lead != NO_LEAD);
        for column in columns.iter().copied().chain(leads) {
            is_reached[column as usize] = true;
        }
        let start = self.maps.len();
        self.maps.extend_from_slice(columns);
        let rows = RowIndex::new(first)..RowIndex::new(self.rows.len());
        Some(Band { columns: start..self.maps.len(), rows, ..*model })
    }

    /// Whether the matrix keeps what its fields promise, and every pivot that a row reaches has one reducer.
    pub fn is_well_formed(&self) -> bool {
        let mut is_reached = vec![false; self.columns];
        let mut is_cleared = vec![false; self.columns];
        let targets = self.targets.iter().map(|band| (band, false));
        for (band, is_reducer) in targets.chain(self.reducers.iter().map(|band| (band, true))) {
            if !(1..=BAND_ROWS).contains(&band.row_count()) {
                return false;
            }
            for lead in self.rows(band).iter().filter(|row| row.lead != NO_LEAD).map(|row| row.lead as usize) {
                if lead >= self.pivots || is_cleared[lead] {
                    return false;
                }
                is_reached[lead] = true;
                is_cleared[lead] = is_reducer;
            }
            for &column in self.columns(band) {
                if is_cleared.get(column as usize) != Some(&false) {
                    return false;
                }
                is_reached[column as usize] = true;
            }
        }
        is_reached[..self.pivots] == is_cleared[..self.pivots]
    }
}

/// Rows that came out of an elimination, dense over some ascending free columns.
#[derive(Clone, Debug)]
pub(crate) struct Chunk<W> {
    /// One for each row. A remainder has [`NO_LEAD`].
    pub leads: Vec<u32>,
    pub columns: Vec<u32>,
    pub block: Block<W>,
}

impl<W: Clone + PartialEq> Chunk<W> {
    /// The rule of one row, whose first scalar is not zero.
    pub fn rule<K: Kernel<Word = W> + ?Sized>(kernel: &K, columns: &[u32], mut row: Vec<W>) -> Self {
        let mut factor: Vec<W> = row.drain(..kernel.one().len()).collect();
        if factor != kernel.one() {
            kernel.invert(&mut factor);
            let unscaled = std::mem::replace(&mut row, vec![kernel.zero(); (columns.len() - 1) * factor.len()]);
            kernel.add_scaled(&mut row, &unscaled, &factor);
        }
        kernel.negate(&mut row);
        Self { leads: vec![columns[0]], columns: columns[1..].to_vec(), block: Block::of_row(row) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two reducers, for the columns 0 and 1, and two targets that reach only one each.
    fn example() -> Matrix {
        let band = |row: usize, columns| Band {
            block: BlockIndex::new(row),
            start: 0,
            columns,
            rows: RowIndex::new(row)..RowIndex::new(row + 1),
        };
        Matrix {
            columns: 3,
            pivots: 2,
            maps: vec![1, 2],
            rows: [0, 1, 0, 1].map(|lead| Row { in_block: 0, lead }).to_vec(),
            reducers: vec![band(0, 0..2), band(1, 1..2)],
            targets: vec![band(2, 1..2), band(3, 1..2)],
        }
    }

    #[test]
    fn pruning_keeps_the_reducers_that_are_reached() {
        assert_eq!([2, 3].map(|target| example().pruned(&[RowIndex::new(target)]).reducers.len()), [2, 1]);
    }

    #[test]
    fn a_reducer_out_of_turn_or_missing_is_noticed() {
        let mut matrix = example();
        assert!(matrix.is_well_formed());
        matrix.reducers.reverse();
        assert!(!matrix.is_well_formed());
        matrix.reducers.remove(0);
        assert!(!matrix.is_well_formed());
    }
}
