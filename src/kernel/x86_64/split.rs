//! The kernel for primes of 32 to 64 bits on a multiplier that takes 32 bits.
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
use std::marker::PhantomData;
use std::mem::MaybeUninit;

/// The digits weigh 2 to these powers.
const SHIFTS: [u32; 3] = [0, 22, 43];
/// The rows of one pass, whose factors then stay in the first-level cache.
const PASS: usize = 32;
/// How far ahead of a tile its rows are asked for: three cache lines.
const PREFETCHED_WORDS: usize = 48;
/// The lanes of the widest panel, and the most registers that they fill.
const MAX_LANES: usize = 16;
const MAX_GROUPS: usize = 4;

/// The low and the high words of a register of lanes.
type Halves<V> = [V; 2];

/// A register of unsigned 64-bit words.
pub(super) trait WordVector: Copy + 'static {
    const LANES: usize;

    /// The word of each lane.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn from_fn(word: impl Fn(usize) -> u64) -> Self;

    /// The same low half in all lanes.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn splat(half: u32) -> Self;

    /// The low half of each word.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn low(self) -> Self;

    /// The high half of each word.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn high(self) -> Self;

    /// The sums of the words.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn add(self, other: Self) -> Self;

    /// The products of the low halves.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn multiply(self, other: Self) -> Self;

    /// Calls [`SplitKernel::sweep`] with the tile that suits the register.
    ///
    /// # Safety
    ///
    /// As for `sweep`.
    unsafe fn add_band(kernel: &SplitKernel<Self>, band: SplitBand);
}

/// The arguments of one pass.
pub(super) struct SplitBand<'a> {
    sums: &'a mut [u64],
    groups: usize,
    columns: &'a [u32],
    rows: &'a [&'a [u32]],
    factors: &'a [u32],
}

/// Residues are in Montgomery's form, with the radix 2^64.
pub(super) struct SplitKernel<V> {
    prime: u64,
    /// 1/p modulo 2^64.
    inverse: u64,
    /// The residue of each digit's weight. The first stands for 1, and is below 2^63.
    weights: [u64; 3],
    radix_squared: u64,
    one: [u32; 3],
    register: PhantomData<fn() -> V>,
}

#[inline(always)]
fn split(value: u64) -> [u32; 3] {
    [value as u32 & 0x3f_ffff, (value >> SHIFTS[1]) as u32 & 0x1f_ffff, (value >> SHIFTS[2]) as u32]
}

#[inline(always)]
fn join(digits: &[u32]) -> u64 {
    u64::from(digits[0]) | u64::from(digits[1]) << SHIFTS[1] | u64::from(digits[2]) << SHIFTS[2]
}

impl<V: WordVector> SplitKernel<V> {
    /// # Safety
    ///
    /// The processor must have the register `V`.
    pub unsafe fn new(prime: u64) -> Self {
        let weights = SHIFTS.map(|shift| ((1u128 << (64 + shift)) % u128::from(prime)) as u64);
        let inverse = word::negated_inverse(prime).wrapping_neg();
        let radix_squared = word::multiply(weights[0], weights[0], prime);
        Self { prime, inverse, weights, radix_squared, one: split(weights[0]), register: PhantomData }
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

    /// Adds at most [`PASS`] rows to the sums of `groups` registers of lanes, `COLUMNS` columns at a time.
    ///
    /// # Safety
    ///
    /// The processor must have the register `V`, and `groups` must be 1, 2 or 4. The other lengths are checked.
    #[inline(always)]
    pub unsafe fn sweep<const COLUMNS: usize>(&self, band: SplitBand) {
        let SplitBand { sums, groups, columns, rows, factors } = band;
        check_bounds(sums.len() >> (2 * V::LANES * groups).ilog2(), columns, rows, 3);
        let mut weighted = MaybeUninit::<[[Halves<V>; 3]; PASS * MAX_GROUPS]>::uninit();
        let weighted = weighted.as_mut_ptr().cast::<[Halves<V>; 3]>();
        for index in 0..rows.len() * groups {
            let group = &factors[3 * V::LANES * index..][..3 * V::LANES];
            for digit in 0..3 {
                let words = V::from_fn(
                    #[inline(always)]
                    |lane| match digit {
                        0 => join(&group[3 * lane..]),
                        _ => self.multiply(join(&group[3 * lane..]), self.weights[digit]),
                    },
                );
                weighted.add(index).cast::<Halves<V>>().add(digit).write([words, words.high()]);
            }
        }
        let sums = sums.as_mut_ptr().cast::<Halves<V>>();
        for_each_tile::<COLUMNS>(
            0..columns.len(),
            #[inline(always)]
            |position| {
                for group in 0..groups {
                    self.tile::<COLUMNS>(sums.add(group), weighted.add(group), groups, columns, position, rows);
                }
            },
            #[inline(always)]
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
    #[inline(always)]
    unsafe fn tile<const COLUMNS: usize>(
        &self,
        sums: *mut Halves<V>,
        mut factors: *const [Halves<V>; 3],
        groups: usize,
        columns: &[u32],
        position: usize,
        rows: &[&[u32]],
    ) {
        let address = |column: usize| sums.add(*columns.get_unchecked(position + column) as usize * groups);
        let mut tile = [[V::splat(0); 2]; COLUMNS];
        for column in 0..COLUMNS {
            tile[column] = address(column).read_unaligned();
        }
        for row in rows {
            let digits = row.as_ptr().add(3 * position);
            prefetch(digits.wrapping_add(PREFETCHED_WORDS));
            for digit in 0..3 {
                let halves = (*factors)[digit];
                for column in 0..COLUMNS {
                    let coefficient = V::splat(*digits.add(3 * column + digit));
                    for half in 0..2 {
                        tile[column][half] = tile[column][half].add(coefficient.multiply(halves[half]));
                    }
                }
            }
            factors = factors.wrapping_add(groups);
        }
        // Folding replaces 2^64 by its residue.
        let radix = [V::splat(self.weights[0] as u32), V::splat((self.weights[0] >> 32) as u32)];
        for column in 0..COLUMNS {
            let [low, high] = tile[column];
            let folded_low = low.low().add(high.high().multiply(radix[0]));
            let folded_high = high.low().add(high.high().multiply(radix[1])).add(low.high());
            address(column).write_unaligned([folded_low, folded_high]);
        }
    }
}

impl<V: WordVector> Kernel for SplitKernel<V> {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { width: 3, min_lanes: V::LANES, max_lanes: MAX_LANES, sum_length: 2 * V::LANES, lane_gain: 16 }
    }

    fn one(&self) -> &[u32] {
        &self.one
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        assert!([V::LANES, 2 * V::LANES, MAX_GROUPS * V::LANES].contains(&lanes));
        for (pass, rows) in rows.chunks(PASS).enumerate() {
            let factors = &factors[pass * PASS * lanes * 3..];
            // SAFETY: `new` demands the feature, and the function checks all lengths but the two above.
            unsafe { V::add_band(self, SplitBand { sums, groups: lanes / V::LANES, columns, rows, factors }) }
        }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let mut any = 0;
        for (sums, scalars) in sums.chunks_exact_mut(2 * V::LANES).zip(scalars.chunks_exact_mut(3 * V::LANES)) {
            for (lane, scalar) in scalars.as_chunks_mut().0.iter_mut().enumerate() {
                let residue = self.reduce(u128::from(sums[lane]) + (u128::from(sums[V::LANES + lane]) << 32));
                *scalar = split(residue);
                any |= residue;
            }
            sums.fill(0);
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

impl<V: WordVector> TunedKernel for SplitKernel<V> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        scalar.copy_from_slice(&split(self.multiply(coordinates[0], self.radix_squared)));
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        coordinates[0] = self.reduce(join(scalar).into());
    }
}
