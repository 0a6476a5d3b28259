//! The kernel for primes of 32 to 64 bits on AVX2, whose multiplier takes 32 bits.
//!
//! A coefficient is stored as three short digits. A factor is multiplied by each digit's weight beforehand, and
//! cut into halves. A product is then six small ones, and a sum only two words: low + 2^32·high.
//!
//! A row adds less than 2^32·(2^22 + 2·2^21) = 2^55 to each word, and a pass of 32 rows less than 2^60. Then the
//! high word's upper half, below 1.5·2^29, is folded: times 2^64 mod p, which is below 2^63. That leaves the high
//! word below 2^61 and the low one below 2^62, as they were before the pass.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under the lengths its caller checks")]
#![allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]

use crate::control::Rng;
use crate::kernel::tiles::{check_bounds, for_each_tile};
use crate::kernel::{Kernel, Sizes, TunedKernel, machine_words, prefetch, word};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

/// The digits weigh 2 to these powers.
const SHIFTS: [u32; 3] = [0, 22, 43];
/// The rows of one pass, whose factors then stay in the first-level cache.
const PASS: usize = 32;
/// How far ahead of a tile its rows are asked for: three cache lines.
const PREFETCHED_WORDS: usize = 48;
const MAX_LANES: usize = 16;
/// The columns of a tile, whose sums fill ten of the sixteen registers.
const TILE: usize = 5;

/// The low and the high words of four lanes.
type Halves = [__m256i; 2];

/// Residues are in Montgomery's form, with the radix 2^64.
pub(super) struct SplitKernel {
    prime: u64,
    /// 1/p modulo 2^64.
    inverse: u64,
    /// The residue of each digit's weight. The first stands for 1, and is below 2^63.
    weights: [u64; 3],
    radix_squared: u64,
    one: [u32; 3],
}

#[inline(always)]
fn split(value: u64) -> [u32; 3] {
    [value as u32 & 0x3f_ffff, (value >> SHIFTS[1]) as u32 & 0x1f_ffff, (value >> SHIFTS[2]) as u32]
}

#[inline(always)]
fn join(digits: &[u32]) -> u64 {
    u64::from(digits[0]) | u64::from(digits[1]) << SHIFTS[1] | u64::from(digits[2]) << SHIFTS[2]
}

impl SplitKernel {
    /// # Safety
    ///
    /// The processor must have AVX2.
    pub unsafe fn new(prime: u64) -> Self {
        let weights = SHIFTS.map(|shift| ((1u128 << (64 + shift)) % u128::from(prime)) as u64);
        let inverse = word::negated_inverse(prime).wrapping_neg();
        let radix_squared = word::multiply(weights[0], weights[0], prime);
        Self { prime, inverse, weights, radix_squared, one: split(weights[0]) }
    }

    #[inline(always)]
    fn difference(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).wrapping_add(std::hint::select_unpredictable(a < b, self.prime, 0))
    }

    /// Divides a value below 2^64·p by the radix.
    #[inline(always)]
    fn reduce(&self, value: u128) -> u64 {
        let multiple = u128::from((value as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        self.difference((value >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline(always)]
    fn multiply(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    #[inline(always)]
    fn add_product(&self, target: &mut [u32], source: &[u32], negated_factor: u64) {
        target.copy_from_slice(&split(self.difference(join(target), self.multiply(join(source), negated_factor))));
    }

    /// Adds at most [`PASS`] rows to the sums of `groups` times four lanes.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2, and `groups` must be 1, 2 or 4. The other lengths are checked.
    #[target_feature(enable = "avx2")]
    unsafe fn sweep(&self, sums: &mut [u64], groups: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        check_bounds(sums.len() >> (8 * groups).ilog2(), columns, rows, 3);
        let mut weighted = MaybeUninit::<[[Halves; 3]; PASS * MAX_LANES / 4]>::uninit();
        let weighted = weighted.as_mut_ptr().cast::<[Halves; 3]>();
        for (index, four) in factors.as_chunks::<12>().0[..rows.len() * groups].iter().enumerate() {
            let values: [u64; 4] = [join(four), join(&four[3..]), join(&four[6..]), join(&four[9..])];
            for digit in 0..3 {
                let lane = |lane: usize| match digit {
                    0 => values[lane] as i64,
                    _ => self.multiply(values[lane], self.weights[digit]) as i64,
                };
                let words = _mm256_setr_epi64x(lane(0), lane(1), lane(2), lane(3));
                weighted.add(index).cast::<Halves>().add(digit).write([words, _mm256_srli_epi64::<32>(words)]);
            }
        }
        let sums = sums.as_mut_ptr().cast::<Halves>();
        for_each_tile::<TILE>(
            0..columns.len(),
            |position| {
                for group in 0..groups {
                    self.tile::<TILE>(sums.add(group), weighted.add(group), groups, columns, position, rows);
                }
            },
            |position| {
                for group in 0..groups {
                    self.tile::<1>(sums.add(group), weighted.add(group), groups, columns, position, rows);
                }
            },
        );
    }

    /// # Safety
    ///
    /// As for `sweep`, after its checks. There must be `COLUMNS` columns from `position` on, and `sums` and
    /// `factors` must point to one of the groups.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn tile<const COLUMNS: usize>(
        &self,
        sums: *mut Halves,
        mut factors: *const [Halves; 3],
        groups: usize,
        columns: &[u32],
        position: usize,
        rows: &[&[u32]],
    ) {
        let address = |column: usize| sums.add(*columns.get_unchecked(position + column) as usize * groups);
        let mut tile = [[_mm256_setzero_si256(); 2]; COLUMNS];
        for column in 0..COLUMNS {
            tile[column] = address(column).read_unaligned();
        }
        for row in rows {
            let digits = row.as_ptr().add(3 * position);
            prefetch(digits.wrapping_add(PREFETCHED_WORDS));
            for digit in 0..3 {
                let halves = (*factors)[digit];
                for column in 0..COLUMNS {
                    let coefficient = _mm256_set1_epi32(*digits.add(3 * column + digit) as i32);
                    for half in 0..2 {
                        tile[column][half] =
                            _mm256_add_epi64(tile[column][half], _mm256_mul_epu32(coefficient, halves[half]));
                    }
                }
            }
            factors = factors.wrapping_add(groups);
        }
        // Folding replaces 2^64 by its residue.
        let radix = [_mm256_set1_epi64x(self.weights[0] as i64), _mm256_set1_epi64x((self.weights[0] >> 32) as i64)];
        for column in 0..COLUMNS {
            let [low, high] = tile[column];
            let fold = |word: __m256i, radix: __m256i| {
                let kept = _mm256_and_si256(word, _mm256_set1_epi64x(0xffff_ffff));
                _mm256_add_epi64(kept, _mm256_mul_epu32(_mm256_srli_epi64::<32>(high), radix))
            };
            let carried = _mm256_add_epi64(fold(high, radix[1]), _mm256_srli_epi64::<32>(low));
            address(column).write_unaligned([fold(low, radix[0]), carried]);
        }
    }
}

impl Kernel for SplitKernel {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { width: 3, min_lanes: 4, max_lanes: MAX_LANES, sum_length: 8, lane_gain: 16 }
    }

    fn one(&self) -> &[u32] {
        &self.one
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        assert!(matches!(lanes, 4 | 8 | MAX_LANES));
        for (pass, rows) in rows.chunks(PASS).enumerate() {
            // SAFETY: `new` demands the feature, and the function checks all lengths but the two above.
            unsafe { self.sweep(sums, lanes / 4, columns, rows, &factors[pass * PASS * lanes * 3..]) }
        }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let mut any = 0;
        for (sums, scalars) in sums.as_chunks_mut::<8>().0.iter_mut().zip(scalars.as_chunks_mut::<12>().0) {
            for (lane, scalar) in scalars.as_chunks_mut().0.iter_mut().enumerate() {
                let residue = self.reduce(u128::from(sums[lane]) + (u128::from(sums[4 + lane]) << 32));
                *scalar = split(residue);
                any |= residue;
            }
            *sums = [0; 8];
        }
        any != 0
    }

    fn drain_columns(&self, sums: &mut [u64], _stride: usize, scalars: &mut [u32]) {
        self.drain(sums, scalars);
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        let negated = self.difference(0, join(factor));
        for (target, source) in target.chunks_exact_mut(3).zip(source.chunks_exact(3)) {
            self.add_product(target, source, negated);
        }
    }

    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        let negated = self.difference(0, join(factor));
        for (&column, source) in columns.iter().zip(source.chunks_exact(3)) {
            self.add_product(&mut target[3 * column as usize..][..3], source, negated);
        }
    }

    fn negate(&self, scalars: &mut [u32]) {
        for scalar in scalars.as_chunks_mut().0.iter_mut() {
            *scalar = split(self.difference(0, join(scalar)));
        }
    }

    fn invert(&self, scalar: &mut [u32]) {
        let inverse = word::invert(self.reduce(join(scalar).into()), self.prime);
        self.encode(&[inverse.expect("pivots are not zero")], scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        scalars.as_chunks_mut().0.fill_with(|| split(rng.below(self.prime)));
    }
}

impl TunedKernel for SplitKernel {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        scalar.copy_from_slice(&split(self.multiply(coordinates[0], self.radix_squared)));
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        coordinates[0] = self.reduce(join(scalar).into());
    }
}
