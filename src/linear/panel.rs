//! Several vectors of unreduced sums, side by side.

use super::{Block, Chunk};
use crate::kernel::{BAND_ROWS, Kernel};
use smallvec::SmallVec;
use std::ops::Range;

pub(crate) type Rows<'a, W> = SmallVec<[&'a [W]; BAND_ROWS]>;

/// One vector per lane. Reading a column clears it, so a panel that was read in full can be used again.
pub(crate) struct Panel<'k, K: Kernel + ?Sized> {
    pub kernel: &'k K,
    pub lanes: usize,
    /// Words in a scalar.
    pub width: usize,
    stride: usize,
    storage: Vec<K::Sum>,
    /// Where the sums start: at a cache line.
    offset: usize,
    factors: Vec<K::Word>,
}

impl<'k, K: Kernel + ?Sized> Panel<'k, K> {
    pub fn new(kernel: &'k K) -> Self {
        Self {
            kernel,
            lanes: 0,
            width: kernel.shape().width,
            stride: 0,
            storage: Vec::new(),
            offset: 0,
            factors: Vec::new(),
        }
    }

    /// The bytes that [`prepare`](Self::prepare) would allocate.
    pub fn growth(&self, lanes: usize, columns: usize) -> usize {
        (self.kernel.shape().stride(lanes) * columns).saturating_sub(self.storage.len()) * size_of::<K::Sum>()
    }

    /// Sets the size of a clear panel.
    pub fn prepare(&mut self, lanes: usize, columns: usize) {
        (self.lanes, self.stride) = (lanes, self.kernel.shape().stride(lanes));
        if self.storage.len() < self.stride * columns + 8 {
            self.storage = Vec::new();
            self.storage = vec![self.kernel.empty_sum(); self.stride * columns + 8];
            self.offset = self.storage.as_ptr().align_offset(64).min(8);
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
    pub fn substitute<'a>(&mut self, columns: &[u32], rules: impl Iterator<Item = (u32, &'a [K::Word])>)
    where
        K::Word: 'a,
    {
        let (mut factors, mut rows, length) = (std::mem::take(&mut self.factors), Rows::new(), self.lanes * self.width);
        for (lead, tail) in rules {
            if self.take(lead as usize, &mut factors[rows.len() * length..][..length]) {
                rows.push(tail);
            }
            if rows.len() == BAND_ROWS {
                self.add(columns, &rows, &factors);
                rows.clear();
            }
        }
        self.add(columns, &rows, &factors);
        self.factors = factors;
    }

    pub fn reduce_by(&mut self, chunk: &Chunk<K::Word>) {
        self.substitute(
            &chunk.columns,
            chunk.leads.iter().enumerate().map(|(row, &lead)| (lead, chunk.block.row(row))),
        );
    }

    /// Moves a range of columns out: those that are not zero, and over them one row for each of `lanes`.
    pub fn collect(&mut self, range: Range<usize>, lanes: &[usize]) -> (Vec<u32>, Block<K::Word>) {
        let (mut columns, mut values, length) = (Vec::new(), Vec::new(), self.lanes * self.width);
        let mut strip = vec![self.kernel.zero(); range.len().min(64) * length];
        for first in range.clone().step_by(64) {
            let strip = &mut strip[..(range.end - first).min(64) * length];
            self.take_many(first, strip);
            for (column, scalars) in
                (first as u32..).zip(strip.chunks_exact(length)).filter(|column| !self.is_zero(column.1))
            {
                columns.push(column);
                values.extend_from_slice(scalars);
            }
        }
        let mut block = Block {
            length: columns.len() * self.width,
            words: vec![self.kernel.zero(); columns.len() * self.width * lanes.len()],
        };
        self.transpose(&values, lanes, &mut block, 0);
        (columns, block)
    }

    /// Copies columns of all lanes into the rows of `block`, from its column `first` on.
    pub fn transpose(&self, values: &[K::Word], lanes: &[usize], block: &mut Block<K::Word>, first: usize) {
        const STRIP: usize = 32;
        let (width, length) = (self.width, self.lanes * self.width);
        for (strip, values) in values.chunks(STRIP * length).enumerate() {
            for (row, &lane) in lanes.iter().enumerate() {
                let target = &mut block.words[row * block.length + (first + strip * STRIP) * width..];
                if width == 1 {
                    target
                        .iter_mut()
                        .zip(values.chunks_exact(length))
                        .for_each(|(word, column)| *word = column[lane].clone());
                } else {
                    for (scalar, column) in target.chunks_exact_mut(width).zip(values.chunks_exact(length)) {
                        scalar.clone_from_slice(&column[lane * width..][..width]);
                    }
                }
            }
        }
    }
}
