//! Several vectors of unreduced sums, side by side.

use super::{Block, Chunk, Row};
use crate::kernel::{BAND_ROWS, Kernel};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// The sums start at a cache line, so that no vector straddles two.
const CACHE_LINE: usize = 64;
/// The spare sums that this may take.
const ALIGNMENT_SLACK: usize = CACHE_LINE / size_of::<u64>();
/// The columns that are drained, or transposed, at a time: they stay in the first-level cache.
const DRAINED_COLUMNS: usize = 64;
const TRANSPOSED_COLUMNS: usize = 32;

/// Fewer rows are read faster than their packed words, which hold other rows too.
const LEAST_PACKED_ROWS: usize = 4;

/// Where a band's rows are in their block.
pub(super) type BlockRows = SmallVec<[u32; BAND_ROWS]>;

/// One vector per lane. Reading a column clears it, so a panel that was read in full can be used again.
pub(super) struct Panel<K: Kernel + ?Sized> {
    pub kernel: Arc<K>,
    pub lanes: usize,
    /// Words in a scalar.
    pub width: usize,
    stride: usize,
    /// Whether the kernel packs rows. Asking it would cost a dynamic call for each band.
    is_packed: bool,
    storage: Vec<K::Sum>,
    /// Where the sums start.
    offset: usize,
    factors: Vec<K::Word>,
    /// Drained columns on their way into rows. Fresh memory for each would cost more than the copy.
    drained: Vec<K::Word>,
}

impl<K: Kernel + ?Sized> Panel<K> {
    pub fn new(kernel: &Arc<K>) -> Self {
        let width = kernel.sizes().width;
        Self {
            kernel: kernel.clone(),
            lanes: 0,
            width,
            stride: 0,
            is_packed: kernel.packing().is_some(),
            storage: Vec::new(),
            offset: 0,
            factors: Vec::new(),
            drained: Vec::new(),
        }
    }

    /// The bytes that [`prepare`](Self::prepare) would allocate.
    pub fn growth(&self, lanes: usize, columns: usize) -> usize {
        (self.kernel.sizes().stride(lanes) * columns).saturating_sub(self.storage.len()) * size_of::<K::Sum>()
    }

    /// Sets the size of a clear panel.
    pub fn prepare(&mut self, lanes: usize, columns: usize) {
        self.lanes = lanes;
        self.stride = self.kernel.sizes().stride(lanes);
        if self.storage.len() < self.stride * columns + ALIGNMENT_SLACK {
            // The old sums are freed first, so that both are never held at once.
            self.storage = Vec::new();
            self.storage = vec![self.kernel.empty_sum(); self.stride * columns + ALIGNMENT_SLACK];
            self.offset = self.storage.as_ptr().align_offset(CACHE_LINE).min(ALIGNMENT_SLACK);
        }
        self.factors.resize(BAND_ROWS * lanes * self.width, self.kernel.zero());
    }

    pub fn is_zero(&self, words: &[K::Word]) -> bool {
        let zero = self.kernel.zero();
        words.iter().all(|word| *word == zero)
    }

    /// Adds `rows[r] · factors[r][lane]` to each lane.
    pub fn add(&mut self, columns: &[u32], rows: &[&[K::Word]], factors: &[K::Word]) {
        if !columns.is_empty() {
            for (rows, factors) in rows.chunks(BAND_ROWS).zip(factors.chunks(BAND_ROWS * self.lanes * self.width)) {
                self.kernel.accumulate(&mut self.storage[self.offset..], self.lanes, columns, rows, factors);
            }
        }
    }

    /// Like [`add`](Self::add), for some rows of a block from position `start` on.
    #[inline]
    pub fn add_rows(
        &mut self,
        columns: &[u32],
        block: &Block<K::Word>,
        start: usize,
        rows: &[u32],
        factors: &[K::Word],
    ) {
        let tail = |&row: &u32| &block.row(row as usize)[start * self.width..];
        if let [row] = rows {
            self.add(columns, &[tail(row)], factors);
        } else if rows.len() >= LEAST_PACKED_ROWS
            && !columns.is_empty()
            && let Some(packing) = self.kernel.packing()
        {
            let rows = block.packed_rows(packing, start, rows);
            packing.accumulate(&mut self.storage[self.offset..], columns, rows, factors);
        } else if !rows.is_empty() {
            let mut tails: SmallVec<[&[K::Word]; BAND_ROWS]> = SmallVec::new();
            tails.extend(rows.iter().map(tail));
            self.add(columns, &tails, factors);
        }
    }

    /// The factors that put `count` rows into the lanes from `first` on.
    pub fn selection(&self, first: usize, count: usize) -> Vec<K::Word> {
        let mut factors = vec![self.kernel.zero(); count * self.lanes * self.width];
        for row in 0..count {
            factors[(row * self.lanes + first + row) * self.width..][..self.width].clone_from_slice(self.kernel.one());
        }
        factors
    }

    /// Moves one column into `scalars`, and tells whether any of them is nonzero.
    #[inline]
    pub fn take(&mut self, column: usize, scalars: &mut [K::Word]) -> bool {
        self.kernel.drain(&mut self.storage[self.offset + column * self.stride..][..self.stride], scalars)
    }

    /// Moves as many columns from `first` on as `scalars` holds.
    pub fn take_many(&mut self, first: usize, scalars: &mut [K::Word]) {
        let sums = &mut self.storage[self.offset + first * self.stride..]
            [..scalars.len() / (self.lanes * self.width) * self.stride];
        self.kernel.drain_columns(sums, self.stride, scalars);
    }

    /// Replaces each rule's lead by its tail, in every lane. No tail may hold one of the leads.
    pub fn substitute(
        &mut self,
        columns: &[u32],
        block: &Block<K::Word>,
        start: usize,
        rules: impl Iterator<Item = Row>,
    ) {
        if self.is_packed
            && !columns.is_empty()
            && let Some(packing) = self.kernel.packing()
        {
            let (rows, leads): (BlockRows, BlockRows) = rules.map(|rule| (rule.in_block, rule.lead)).unzip();
            let rows = block.packed_rows(packing, start, &rows);
            return packing.substitute(&mut self.storage[self.offset..], columns, rows, &leads);
        }
        let mut factors = std::mem::take(&mut self.factors);
        let mut rows = BlockRows::new();
        let length = self.lanes * self.width;
        for rule in rules {
            if self.take(rule.lead as usize, &mut factors[rows.len() * length..][..length]) {
                rows.push(rule.in_block);
            }
            if rows.len() == BAND_ROWS {
                self.add_rows(columns, block, start, &rows, &factors);
                rows.clear();
            }
        }
        self.add_rows(columns, block, start, &rows, &factors);
        self.factors = factors;
    }

    pub fn reduce_by(&mut self, chunk: &Chunk<K::Word>) {
        let rules = (0..).zip(&chunk.leads).map(|(in_block, &lead)| Row { in_block, lead });
        self.substitute(&chunk.columns, &chunk.block, 0, rules);
    }

    /// Moves a range of columns out: those that are not zero, and over them one row for each of `lanes`.
    pub fn collect(&mut self, range: Range<usize>, lanes: &[usize]) -> (Vec<u32>, Block<K::Word>) {
        let mut columns = Vec::new();
        let mut values = std::mem::take(&mut self.drained);
        values.clear();
        let length = self.lanes * self.width;
        let mut strip = vec![self.kernel.zero(); range.len().min(DRAINED_COLUMNS) * length];
        for first in range.clone().step_by(DRAINED_COLUMNS) {
            let strip = &mut strip[..(range.end - first).min(DRAINED_COLUMNS) * length];
            self.take_many(first, strip);
            for (column, scalars) in (first as u32..).zip(strip.chunks_exact(length)) {
                if !self.is_zero(scalars) {
                    columns.push(column);
                    values.extend_from_slice(scalars);
                }
            }
        }
        let row_length = columns.len() * self.width;
        let mut block = Block::new(row_length, vec![self.kernel.zero(); row_length * lanes.len()]);
        self.transpose(&values, lanes, &mut block, 0);
        self.drained = values;
        (columns, block)
    }

    /// Copies columns of all lanes into the rows of `block`, from its column `first` on.
    pub fn transpose(&self, values: &[K::Word], lanes: &[usize], block: &mut Block<K::Word>, first: usize) {
        let width = self.width;
        let length = self.lanes * self.width;
        for (strip, values) in values.chunks(TRANSPOSED_COLUMNS * length).enumerate() {
            for (row, &lane) in lanes.iter().enumerate() {
                let target = &mut block.words[row * block.length + (first + strip * TRANSPOSED_COLUMNS) * width..];
                if width == 1 {
                    for (word, column) in target.iter_mut().zip(values.chunks_exact(length)) {
                        *word = column[lane].clone();
                    }
                } else {
                    for (scalar, column) in target.chunks_exact_mut(width).zip(values.chunks_exact(length)) {
                        scalar.clone_from_slice(&column[lane * width..][..width]);
                    }
                }
            }
        }
    }
}
