//! The inner loop for primes below 2^31: a matrix product whose tiles of sums stay in registers.

use super::isa::{Isa, Level};
use super::narrow::NarrowPrime;

pub(super) fn accumulate(
    isa: Isa,
    modulus: NarrowPrime,
    sums: &mut [u64],
    lanes: usize,
    columns: &[u32],
    rows: &[&[u32]],
    factors: &[u32],
) {
    let is_offered = matches!((lanes, isa.level()), (8 | 16, _) | (4, Level::Avx2) | (32, Level::Avx512));
    assert!(is_offered && factors.len() >= rows.len() * lanes);
    match isa.level() {
        #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
        level @ (Level::Avx512 | Level::Avx2) => {
            let band = x86::Band {
                modulus,
                sums: sums.as_mut_ptr(),
                sum_columns: sums.len() >> lanes.ilog2(),
                columns,
                rows,
                factors,
            };
            // SAFETY: `isa` proves the features, and the factors were counted above.
            unsafe { if level == Level::Avx512 { band.on_avx512(lanes) } else { band.on_avx2(lanes) } }
        }
        _ => portable(modulus, sums, lanes, columns, rows, factors),
    }
}

fn portable(modulus: NarrowPrime, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
    let group = modulus.products_per_fold;
    for (position, &column) in columns.iter().enumerate() {
        for (part, sums) in sums[column as usize * lanes..][..lanes].as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let mut tile = sums.map(|sum| sum as i64);
            for (rows, factors) in rows.chunks(group).zip(factors.chunks(group * lanes)) {
                for (row, factors) in rows.iter().zip(factors.chunks_exact(lanes)) {
                    for (sum, &factor) in tile.iter_mut().zip(&factors[8 * part..][..8]) {
                        *sum += i64::from(row[position] as i32) * i64::from(factor as i32);
                    }
                }
                tile = tile.map(|sum| (sum >> 32) * i64::from(modulus.fold) + (sum & 0xffff_ffff));
            }
            *sums = tile.map(|sum| sum as u64);
        }
    }
}

#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
#[allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under the contract of `Band`")]
mod x86 {
    use super::NarrowPrime;
    use crate::kernel::{BAND_ROWS, check_bounds};
    use std::arch::x86_64::*;
    use std::mem::MaybeUninit;

    /// A register of 64-bit sums. Every method needs the register's instruction set.
    trait Vector: Copy {
        const LANES: usize;
        unsafe fn widen(factors: *const u32) -> Self;
        unsafe fn splat(value: u32) -> Self;
        /// Adds the product of the signed low halves.
        unsafe fn add_product(self, a: Self, b: Self) -> Self;
        /// Multiplies the high half by `fold` and adds the low half.
        unsafe fn fold(self, fold: Self) -> Self;
    }

    macro_rules! vector {
        ($type:ty, $lanes:literal, $widen:ident, $splat:ident, $mask:ident, $add:ident, $mul:ident, $and:ident, $shift:ident) => {
            impl Vector for $type {
                const LANES: usize = $lanes;
                #[inline(always)]
                unsafe fn widen(factors: *const u32) -> Self {
                    $widen(std::ptr::read_unaligned(factors.cast()))
                }
                #[inline(always)]
                unsafe fn splat(value: u32) -> Self {
                    $splat(value as i32)
                }
                #[inline(always)]
                unsafe fn add_product(self, a: Self, b: Self) -> Self {
                    $add(self, $mul(a, b))
                }
                #[inline(always)]
                unsafe fn fold(self, fold: Self) -> Self {
                    $and(self, $mask(0xffff_ffff)).add_product($shift::<32>(self), fold)
                }
            }
        };
    }

    vector!(
        __m512i,
        8,
        _mm512_cvtepu32_epi64,
        _mm512_set1_epi32,
        _mm512_set1_epi64,
        _mm512_add_epi64,
        _mm512_mul_epi32,
        _mm512_and_si512,
        _mm512_srli_epi64
    );
    vector!(
        __m256i,
        4,
        _mm256_cvtepu32_epi64,
        _mm256_set1_epi32,
        _mm256_set1_epi64x,
        _mm256_add_epi64,
        _mm256_mul_epi32,
        _mm256_and_si256,
        _mm256_srli_epi64
    );

    /// The arguments of one call. Its methods rely on there being a factor for each row and lane.
    pub struct Band<'a> {
        pub modulus: NarrowPrime,
        pub sums: *mut u64,
        pub sum_columns: usize,
        pub columns: &'a [u32],
        pub rows: &'a [&'a [u32]],
        pub factors: &'a [u32],
    }

    impl Band<'_> {
        #[target_feature(enable = "avx512f")]
        pub unsafe fn on_avx512(&self, lanes: usize) {
            match lanes {
                8 => self.sweep::<__m512i, 1, 1, 8>(),
                16 => self.sweep::<__m512i, 1, 2, 8>(),
                _ => self.sweep::<__m512i, 1, 4, 4>(),
            }
        }

        #[target_feature(enable = "avx2")]
        pub unsafe fn on_avx2(&self, lanes: usize) {
            match lanes {
                4 => self.sweep::<__m256i, 1, 1, 8>(),
                8 => self.sweep::<__m256i, 1, 2, 5>(),
                _ => self.sweep::<__m256i, 2, 2, 5>(),
            }
        }

        /// Updates lanes that fill `PARTS` times `VECTORS` registers, `COLUMNS` columns at a time.
        #[inline(always)]
        unsafe fn sweep<V: Vector, const PARTS: usize, const VECTORS: usize, const COLUMNS: usize>(&self) {
            check_bounds(self.sum_columns, self.columns, self.rows, 1);
            let mut widened = MaybeUninit::<[[[V; VECTORS]; PARTS]; BAND_ROWS]>::uninit();
            for vector in 0..self.rows.len() * PARTS * VECTORS {
                widened
                    .as_mut_ptr()
                    .cast::<V>()
                    .add(vector)
                    .write(V::widen(self.factors.as_ptr().add(vector * V::LANES)));
            }
            let factors = widened.as_ptr().cast::<[[V; VECTORS]; PARTS]>();
            match self.rows.len() {
                1 => return self.thin::<V, PARTS, VECTORS, 1>(factors),
                2 => return self.thin::<V, PARTS, VECTORS, 2>(factors),
                3 => return self.thin::<V, PARTS, VECTORS, 3>(factors),
                _ => {}
            }
            let tiled = self.columns.len() / COLUMNS * COLUMNS;
            for position in (0..tiled).step_by(COLUMNS) {
                for part in 0..PARTS {
                    self.tile::<V, PARTS, VECTORS, COLUMNS>(factors, part, position);
                }
            }
            for position in tiled..self.columns.len() {
                for part in 0..PARTS {
                    self.tile::<V, PARTS, VECTORS, 1>(factors, part, position);
                }
            }
        }

        /// With so few rows there is nothing to keep in registers, and one fold is enough.
        #[inline(always)]
        #[allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]
        unsafe fn thin<V: Vector, const PARTS: usize, const VECTORS: usize, const ROWS: usize>(
            &self,
            factors: *const [[V; VECTORS]; PARTS],
        ) {
            let (fold, sums) = (V::splat(self.modulus.fold as u32), self.sums.cast::<V>());
            let rows: [*const u32; ROWS] = std::array::from_fn(|row| self.rows.get_unchecked(row).as_ptr());
            for (position, &column) in self.columns.iter().enumerate() {
                for vector in 0..PARTS * VECTORS {
                    let place = sums.add(column as usize * PARTS * VECTORS + vector);
                    let mut sum = place.read_unaligned();
                    for row in 0..ROWS {
                        sum = sum
                            .add_product(V::splat(*rows[row].add(position)), *factors.add(row).cast::<V>().add(vector));
                    }
                    place.write_unaligned(sum.fold(fold));
                }
            }
        }

        #[inline(always)]
        #[allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]
        unsafe fn tile<V: Vector, const PARTS: usize, const VECTORS: usize, const COLUMNS: usize>(
            &self,
            factors: *const [[V; VECTORS]; PARTS],
            part: usize,
            position: usize,
        ) {
            let fold = V::splat(self.modulus.fold as u32);
            let place = |offset: usize| -> *mut [V; VECTORS] {
                self.sums
                    .cast::<[V; VECTORS]>()
                    .add(*self.columns.get_unchecked(position + offset) as usize * PARTS + part)
            };
            let mut tile = [[fold; VECTORS]; COLUMNS];
            for column in 0..COLUMNS {
                tile[column] = place(column).read_unaligned();
            }
            let mut row = 0;
            while row < self.rows.len() {
                let end = self.rows.len().min(row + self.modulus.products_per_fold);
                while row < end {
                    let coefficients = self.rows.get_unchecked(row).as_ptr().add(position);
                    // There are more rows than the processor follows by itself.
                    _mm_prefetch::<_MM_HINT_T0>(coefficients.wrapping_add(32).cast());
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
                place(column).write_unaligned(tile[column]);
            }
        }
    }
}
