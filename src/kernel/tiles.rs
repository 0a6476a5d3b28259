//! The loops that the vector kernels share. Adding a band to a panel is a matrix product:
//!
//! ```text
//! for each tile of a few columns:
//!     load the tile's sums into registers
//!     for each row, and each column of the tile:
//!         sums[column] += the row's coefficient × the row's factors, in all lanes at once
//!     shrink the sums so that they cannot overflow, and store them
//! ```
//!
//! [`for_each_tile`] is the outer loop of any kernel. For primes below 2^31 the rest is shared too, and an
//! instruction set only supplies a [`Vector`].

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]
#![allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]

use super::portable::narrow::NarrowPrime;
use super::{BAND_ROWS, prefetch};
use std::mem::MaybeUninit;
use std::ops::Range;

/// A band has more rows than the processor follows by itself, so each is asked for two cache lines ahead.
const PREFETCHED_WORDS: usize = 32;

/// Covers `positions` with tiles of `COLUMNS` columns, and what is left with single columns.
#[inline(always)]
pub(super) fn for_each_tile<const COLUMNS: usize>(
    positions: Range<usize>,
    whole_tile: impl Fn(usize),
    single_column: impl Fn(usize),
) {
    let tiled = positions.end - positions.len() % COLUMNS;
    for position in (positions.start..tiled).step_by(COLUMNS) {
        whole_tile(position);
    }
    for position in tiled..positions.end {
        single_column(position);
    }
}

/// Asserts the lengths that the unchecked loads and stores of a vector `accumulate` rely on.
#[inline(always)]
pub(super) fn check_bounds(sum_columns: usize, columns: &[u32], rows: &[&[u32]], width: usize) {
    assert!(rows.len() <= BAND_ROWS && rows.iter().all(|row| row.len() >= columns.len() * width));
    assert!(columns.iter().fold(0, |most, &column| most.max(column)) < sum_columns as u32);
}

/// A register of 64-bit sums.
pub(super) trait Vector: Copy + 'static {
    const LANES: usize;

    /// A factor for each lane, as [`add_product`](Self::add_product) takes them.
    ///
    /// # Safety
    ///
    /// The processor must have the register, and `factors` must point to `LANES` words.
    unsafe fn widen(factors: *const u32) -> Self;

    /// The same factor for all lanes.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn splat(value: u32) -> Self;

    /// Adds the product of two signed factors in each lane.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn add_product(self, a: Self, b: Self) -> Self;

    /// Multiplies the high half by `fold` and adds the low half.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn fold(self, fold: Self) -> Self;

    /// Calls [`NarrowBand::sweep`] with the tiles that suit this many lanes.
    ///
    /// # Safety
    ///
    /// As for `sweep`. The lanes must fill one, two or four registers.
    unsafe fn add_band(band: &NarrowBand, lanes: usize);

    /// Drains as many of the first sums as it does faster than plain Rust. Returns their number, and whether any
    /// is nonzero.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn drain(_modulus: NarrowPrime, _sums: &mut [u64], _scalars: &mut [u32]) -> (usize, bool) {
        (0, false)
    }

    /// Likewise for `target += factor · source`.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn add_scaled(_modulus: NarrowPrime, _target: &mut [u32], _source: &[u32], _factor: i32) -> usize {
        0
    }
}

/// The arguments of one `accumulate` modulo a prime below 2^31.
pub(super) struct NarrowBand<'a> {
    pub modulus: NarrowPrime,
    pub sums: *mut u64,
    pub sum_columns: usize,
    pub columns: &'a [u32],
    pub rows: &'a [&'a [u32]],
    pub factors: &'a [u32],
}

impl NarrowBand<'_> {
    /// Updates lanes that fill `PARTS` times `VECTORS` registers, `COLUMNS` columns at a time.
    ///
    /// # Safety
    ///
    /// The processor must have the register `V`. There must be a factor for each row and lane, and a sum for each of
    /// `sum_columns` and each lane.
    #[inline(always)]
    pub unsafe fn sweep<V: Vector, const PARTS: usize, const VECTORS: usize, const COLUMNS: usize>(&self) {
        check_bounds(self.sum_columns, self.columns, self.rows, 1);
        let mut widened = MaybeUninit::<[[[V; VECTORS]; PARTS]; BAND_ROWS]>::uninit();
        for vector in 0..self.rows.len() * PARTS * VECTORS {
            widened.as_mut_ptr().cast::<V>().add(vector).write(V::widen(self.factors.as_ptr().add(vector * V::LANES)));
        }
        let factors = widened.as_ptr().cast::<[[V; VECTORS]; PARTS]>();
        match self.rows.len() {
            1 => self.thin::<V, PARTS, VECTORS, 1>(factors),
            2 => self.thin::<V, PARTS, VECTORS, 2>(factors),
            3 => self.thin::<V, PARTS, VECTORS, 3>(factors),
            _ => for_each_tile::<COLUMNS>(
                0..self.columns.len(),
                #[inline(always)]
                |position| {
                    for part in 0..PARTS {
                        self.tile::<V, PARTS, VECTORS, COLUMNS>(factors, part, position);
                    }
                },
                #[inline(always)]
                |position| {
                    for part in 0..PARTS {
                        self.tile::<V, PARTS, VECTORS, 1>(factors, part, position);
                    }
                },
            ),
        }
    }

    /// With so few rows there is nothing to keep in registers, and one fold is enough.
    ///
    /// # Safety
    ///
    /// As for `sweep`, after its check. There must be `ROWS` rows, and `factors` must hold theirs.
    #[inline(always)]
    unsafe fn thin<V: Vector, const PARTS: usize, const VECTORS: usize, const ROWS: usize>(
        &self,
        factors: *const [[V; VECTORS]; PARTS],
    ) {
        let fold = V::splat(self.modulus.fold as u32);
        let sums = self.sums.cast::<V>();
        let rows: [*const u32; ROWS] = std::array::from_fn(|row| self.rows.get_unchecked(row).as_ptr());
        for (position, &column) in self.columns.iter().enumerate() {
            for vector in 0..PARTS * VECTORS {
                let address = sums.add(column as usize * PARTS * VECTORS + vector);
                let mut sum = address.read_unaligned();
                for row in 0..ROWS {
                    sum =
                        sum.add_product(V::splat(*rows[row].add(position)), *factors.add(row).cast::<V>().add(vector));
                }
                address.write_unaligned(sum.fold(fold));
            }
        }
    }

    /// # Safety
    ///
    /// As for `sweep`, after its check. There must be `COLUMNS` columns from `position` on, `part` must be below
    /// `PARTS`, and `factors` must hold those of all rows.
    #[inline(always)]
    unsafe fn tile<V: Vector, const PARTS: usize, const VECTORS: usize, const COLUMNS: usize>(
        &self,
        factors: *const [[V; VECTORS]; PARTS],
        part: usize,
        position: usize,
    ) {
        let fold = V::splat(self.modulus.fold as u32);
        let address = |offset: usize| -> *mut [V; VECTORS] {
            self.sums.cast::<[V; VECTORS]>().add(*self.columns.get_unchecked(position + offset) as usize * PARTS + part)
        };
        let mut tile = [[fold; VECTORS]; COLUMNS];
        for column in 0..COLUMNS {
            tile[column] = address(column).read_unaligned();
        }
        let mut row = 0;
        while row < self.rows.len() {
            let end = self.rows.len().min(row + self.modulus.products_per_fold);
            while row < end {
                let coefficients = self.rows.get_unchecked(row).as_ptr().add(position);
                prefetch(coefficients.wrapping_add(PREFETCHED_WORDS));
                let factors = (*factors.add(row))[part % PARTS];
                for column in 0..COLUMNS {
                    let coefficient = V::splat(*coefficients.add(column));
                    for vector in 0..VECTORS {
                        tile[column][vector] = tile[column][vector].add_product(coefficient, factors[vector]);
                    }
                }
                row += 1;
            }
            for column in 0..COLUMNS {
                for vector in 0..VECTORS {
                    tile[column][vector] = tile[column][vector].fold(fold);
                }
            }
        }
        for column in 0..COLUMNS {
            address(column).write_unaligned(tile[column]);
        }
    }
}
