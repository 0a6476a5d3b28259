//! F4's matrices. No row is ever written out: it is a row of a stored block, and a map of that block's columns.

use crate::kernel::Kernel;
use std::ops::Range;

/// The lead of a row that is all tail.
pub(crate) const NO_LEAD: u32 = u32::MAX;

/// The coefficients of polynomials that share a support, row after row.
#[derive(Clone, Debug)]
pub(crate) struct Block<W> {
    /// Words in a row.
    pub length: usize,
    pub words: Vec<W>,
}

impl<W> Block<W> {
    pub fn of_row(words: Vec<W>) -> Self {
        Self { length: words.len(), words }
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[W] {
        &self.words[index * self.length..][..self.length]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// The row within its block.
    pub row: u32,
    pub lead: u32,
}

/// Rows of one block under one map, at most [`BAND_ROWS`](crate::kernel::BAND_ROWS): a dense piece of the matrix.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub block: u32,
    /// The first position in the block's support where any of the rows may be nonzero.
    pub start: u32,
    /// The columns of the positions from `start` on, as a range of [`Matrix::maps`].
    pub columns: Range<usize>,
    /// A range of [`Matrix::entries`].
    pub rows: Range<u32>,
}

/// Columns below `pivots` are each the lead of one reducer, and the others are free. Both kinds descend.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub columns: usize,
    pub pivots: usize,
    pub maps: Vec<u32>,
    pub entries: Vec<Entry>,
    /// Sorted by their last leads. No band has a tail in the lead of one of its own rows, or of an earlier band.
    pub reducers: Vec<Band>,
    /// The rows to reduce.
    pub targets: Vec<Band>,
}

impl Matrix {
    #[inline]
    pub fn entries(&self, band: &Band) -> &[Entry] {
        &self.entries[band.rows.start as usize..band.rows.end as usize]
    }

    #[inline]
    pub fn columns(&self, band: &Band) -> &[u32] {
        &self.maps[band.columns.clone()]
    }

    /// The stored entries of some bands, leads included.
    pub fn size(bands: &[Band]) -> usize {
        bands.iter().map(|band| band.rows.len() * (band.columns.len() + 1)).sum()
    }

    /// The entries that are stored, of which there is at most one for each row and column.
    pub fn stored_entries(&self) -> usize {
        let without_lead = self.entries.iter().filter(|entry| entry.lead == NO_LEAD).count();
        Self::size(&self.reducers) + Self::size(&self.targets) - without_lead
    }

    pub fn target_count(&self) -> usize {
        self.targets.iter().map(|band| band.rows.len()).sum()
    }

    /// The targets, each with its band and its index among the entries: first those with no lead, and then the
    /// others by ascending lead.
    pub fn ascending_targets(&self) -> Vec<(&Band, u32)> {
        let mut targets: Vec<(&Band, u32)> =
            self.targets.iter().flat_map(|band| band.rows.clone().map(move |index| (band, index))).collect();
        targets.sort_by_key(|target| !self.entries[target.1 as usize].lead);
        targets
    }

    /// The matrix with only the targets whose entries are `kept`, and the reducers that they can reach.
    pub fn pruned(&self, kept: &[u32]) -> Self {
        let (mut wanted, mut reached) = (vec![false; self.entries.len()], vec![false; self.columns]);
        kept.iter().for_each(|&index| wanted[index as usize] = true);
        let mut pruned = Self { columns: self.columns, pivots: self.pivots, ..Self::default() };
        for (position, band) in self.targets.iter().chain(&self.reducers).enumerate() {
            let (is_target, first) = (position < self.targets.len(), pruned.entries.len());
            let needed = |&(index, entry): &(u32, &Entry)| {
                if is_target { wanted[index as usize] } else { reached[entry.lead as usize] }
            };
            pruned.entries.extend(band.rows.clone().zip(self.entries(band)).filter(needed).map(|(_, entry)| *entry));
            if pruned.entries.len() > first {
                let leads = pruned.entries[first..].iter().map(|entry| &entry.lead).filter(|&&lead| lead != NO_LEAD);
                self.columns(band).iter().chain(leads).for_each(|&column| reached[column as usize] = true);
                let columns = pruned.maps.len()..pruned.maps.len() + band.columns.len();
                pruned.maps.extend_from_slice(self.columns(band));
                let band = Band { columns, rows: first as u32..pruned.entries.len() as u32, ..*band };
                if is_target { pruned.targets.push(band) } else { pruned.reducers.push(band) }
            }
        }
        pruned.reducers.sort_by_key(|band| pruned.entries[band.rows.end as usize - 1].lead);
        pruned
    }
}

/// Rows that came out of an elimination, dense over some ascending free columns.
#[derive(Clone, Debug)]
pub(crate) struct Chunk<W> {
    /// The rules' leads; for remainders, the indices of the targets' entries.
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
