//! The vector kernel for primes below 2^16, on an instruction that multiplies 16-bit numbers and adds them in pairs.
//!
//! Sums have 32 bits, and rows are taken two at a time. A sum is *folded* after each band: its high half h becomes
//! h·(2^16 mod p). That residue is at most 2^16/3 in size, so a stored sum is below 2^29.5.
//!
//! A band is added as it is if its products stay below 2^30. Otherwise each factor is *split* into two signed bytes,
//! whose products stay below 2^28. Those of the high byte are folded as they are shifted, which leaves less than
//! 2^28 too. So no sum comes near 2^31.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under its own contract")]
#![allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]

use super::portable::narrow::NarrowPrime;
use super::tiles::{check_bounds, for_each_tile};
use super::{BAND_ROWS, Isa, Kernel, Sizes, TunedKernel, machine_words, prefetch};
use crate::control::Rng;
use std::mem::MaybeUninit;

const PAIRS: usize = BAND_ROWS / 2;
/// A panel's lanes fill at most this many registers.
const MAX_REGISTERS: usize = 4;
/// The columns whose coefficients are put in pairs at a time. It is a multiple of the columns of every tile.
const STRIP: usize = 40;
/// What the products of one band may add to a sum, unless the factors are split.
const UNSPLIT_BOUND: usize = 1 << 30;
/// The low half of a sum is read as signed. Adding this carries its top bit into the high half.
pub(super) const HALF_SIGN: u32 = 1 << 15;
/// Adding this to a float leaves the nearest integer in the low bits.
const ROUND_FLOAT: f32 = (3 << 22) as f32;

/// A register of 32-bit sums, each of which is also a pair of signed 16-bit halves.
pub(super) trait PairVector: Copy + 'static {
    const LANES: usize;

    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn splat(value: u32) -> Self;

    /// Adds the product of the low halves and that of the high halves.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn add_products(self, a: Self, b: Self) -> Self;

    /// The signed halves l and h of each sum l + 2^16·h.
    ///
    /// # Safety
    ///
    /// The processor must have the register.
    unsafe fn halves(self) -> Self;

    /// Calls [`ShortBand::sweep`] with the tiles that suit the band.
    ///
    /// # Safety
    ///
    /// As for `sweep`. The lanes must fill one, two or four registers.
    unsafe fn add_band(band: &ShortBand);
}

pub(super) struct ShortKernel<S> {
    /// Does all that needs no sums.
    scalars: S,
    modulus: NarrowPrime,
    isa: Isa,
    register_lanes: usize,
    add_band: unsafe fn(&ShortBand),
    /// The most rows that need no split.
    unsplit_rows: usize,
    /// What the halves of a sum weigh, and those of a sum of high bytes.
    weights: [u32; 2],
}

impl<S: TunedKernel> ShortKernel<S> {
    /// # Safety
    ///
    /// The processor must have the register `V`.
    pub unsafe fn new<V: PairVector>(scalars: S, prime: u16, isa: Isa) -> Self {
        let modulus = NarrowPrime::new(prime.into());
        let weight = |bits: u32| modulus.reduce(1 << bits);
        Self {
            scalars,
            modulus,
            isa,
            register_lanes: V::LANES,
            add_band: V::add_band,
            unsplit_rows: UNSPLIT_BOUND / usize::from(prime / 2).pow(2),
            weights: [pair(1, weight(16)), pair(1 << 8, weight(24))],
        }
    }
}

impl<S: TunedKernel> Kernel for ShortKernel<S> {
    machine_words!();

    fn sizes(&self) -> Sizes {
        let lanes = self.register_lanes;
        Sizes { width: 1, min_lanes: lanes, max_lanes: MAX_REGISTERS * lanes, sum_length: lanes / 2, lane_gain: 64 }
    }

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        assert!(self.sizes().lanes_for(lanes) == lanes && factors.len() >= rows.len() * lanes);
        let sum_columns = (2 * sums.len()) >> lanes.ilog2();
        let is_split = rows.len() > self.unsplit_rows;
        let sums = sums.as_mut_ptr().cast();
        let band = ShortBand { sums, sum_columns, lanes, columns, rows, factors, is_split, weights: self.weights };
        // SAFETY: `new` demands the register, and the lanes and factors were counted above.
        unsafe { (self.add_band)(&band) }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        // SAFETY: any 64 bits are two sums, and are aligned for them.
        let sums: &mut [i32] = unsafe { std::slice::from_raw_parts_mut(sums.as_mut_ptr().cast(), 2 * sums.len()) };
        let modulus = self.modulus;
        self.isa.vectorize(
            #[inline(always)]
            move || {
                let mut any = 0;
                for (sums, scalars) in sums.as_chunks_mut::<8>().0.iter_mut().zip(scalars.as_chunks_mut::<8>().0) {
                    let mut residues = [0; 8];
                    for (residue, sum) in residues.iter_mut().zip(std::mem::take(sums)) {
                        *residue = reduce(modulus, sum);
                        any |= *residue;
                    }
                    *scalars = residues;
                }
                any != 0
            },
        )
    }

    fn drain_columns(&self, sums: &mut [u64], _stride: usize, scalars: &mut [u32]) {
        self.drain(sums, scalars);
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        self.scalars.add_scaled(target, source, factor);
    }

    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        self.scalars.scatter(target, columns, source, factor);
    }

    fn negate(&self, scalars: &mut [u32]) {
        self.scalars.negate(scalars);
    }

    fn invert(&self, scalar: &mut [u32]) {
        self.scalars.invert(scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        self.scalars.randomize(rng, scalars);
    }
}

impl<S: TunedKernel> TunedKernel for ShortKernel<S> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        self.scalars.encode(coordinates, scalar);
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        self.scalars.decode(scalar, coordinates);
    }
}

/// The residue of a folded sum. Its quotient by p is below 2^15, which floats estimate to within one.
#[inline(always)]
fn reduce(modulus: NarrowPrime, sum: i32) -> u32 {
    let rounded = sum as f32 * modulus.reciprocal as f32 + ROUND_FLOAT;
    let quotient = rounded.to_bits().wrapping_sub(ROUND_FLOAT.to_bits()) as i32;
    modulus.centre(sum.wrapping_sub(quotient.wrapping_mul(modulus.prime))) as u32
}

/// The low halves of two words, side by side.
#[inline(always)]
fn pair(low: u32, high: u32) -> u32 {
    low & 0xffff | high << 16
}

/// The signed bytes l and h of a residue l + 2^8·h.
#[inline(always)]
fn bytes(residue: u32) -> [u32; 2] {
    let low = i32::from(residue as i8);
    [low as u32, ((residue as i32).wrapping_sub(low) >> 8) as u32]
}

/// Folds the sums `low`. With a split, those of the `high` bytes join them first.
///
/// # Safety
///
/// The processor must have the register.
#[inline(always)]
unsafe fn fold<V: PairVector, const SPLIT: bool>(low: V, high: V, weights: [u32; 2]) -> V {
    let sums = if SPLIT { low.add_products(high.halves(), V::splat(weights[1])) } else { low };
    V::splat(0).add_products(sums.halves(), V::splat(weights[0]))
}

/// The arguments of one `accumulate`, with a factor for each row and lane.
pub(super) struct ShortBand<'a> {
    sums: *mut u32,
    sum_columns: usize,
    pub lanes: usize,
    columns: &'a [u32],
    rows: &'a [&'a [u32]],
    factors: &'a [u32],
    pub is_split: bool,
    weights: [u32; 2],
}

/// For each pair of rows, the registers of its factors. With a split, low and high bytes take turns.
type PairedFactors<V> = [[V; 2 * MAX_REGISTERS]; PAIRS];
/// For each pair of rows, its coefficients in the columns of a strip.
type PairedCoefficients = [[u32; STRIP]; PAIRS];

impl ShortBand<'_> {
    /// Adds the band in tiles of `COLUMNS` columns by `VECTORS` registers of factors.
    ///
    /// # Safety
    ///
    /// The processor must have the register `V`. `SPLIT` must be the band's, and `VECTORS` must divide the number of
    /// its registers of factors. With a split it must be even.
    #[inline(always)]
    pub unsafe fn sweep<V: PairVector, const VECTORS: usize, const COLUMNS: usize, const SPLIT: bool>(&self) {
        check_bounds(self.sum_columns, self.columns, self.rows, 1);
        let mut factors = MaybeUninit::<PairedFactors<V>>::uninit();
        let factors = factors.as_mut_ptr();
        self.pair_factors::<V, SPLIT>(factors);
        if matches!(self.rows.len(), 1 | 2) {
            return match self.lanes / V::LANES {
                1 => self.thin::<V, 1, SPLIT>(factors.cast()),
                2 => self.thin::<V, 2, SPLIT>(factors.cast()),
                _ => self.thin::<V, MAX_REGISTERS, SPLIT>(factors.cast()),
            };
        }
        let registers = (self.lanes / V::LANES) << u32::from(SPLIT);
        let mut coefficients = MaybeUninit::<PairedCoefficients>::uninit();
        let coefficients = coefficients.as_mut_ptr();
        for (strip, columns) in self.columns.chunks(STRIP).enumerate() {
            self.pair_coefficients(coefficients, strip * STRIP, columns.len());
            for first in (0..registers).step_by(VECTORS) {
                for_each_tile::<COLUMNS>(
                    0..columns.len(),
                    #[inline(always)]
                    |at| self.tile::<V, VECTORS, COLUMNS, SPLIT>(factors, first, coefficients, columns, at),
                    #[inline(always)]
                    |at| self.tile::<V, VECTORS, 1, SPLIT>(factors, first, coefficients, columns, at),
                );
            }
        }
    }

    /// One pair of rows needs no tiles.
    ///
    /// # Safety
    ///
    /// As for `sweep`, after its check. The lanes must fill `REGISTERS`, and `factors` must be those of the pair.
    #[inline(always)]
    unsafe fn thin<V: PairVector, const REGISTERS: usize, const SPLIT: bool>(&self, factors: *const V) {
        let step = 1 + usize::from(SPLIT);
        let low: [V; REGISTERS] = std::array::from_fn(|register| *factors.add(step * register));
        let high: [V; REGISTERS] = std::array::from_fn(|register| *factors.add(step * register + step - 1));
        let (even, odd) = (self.rows[0], self.rows[self.rows.len() - 1]);
        let (sums, weights) = (self.sums.cast::<V>(), self.weights);
        for ((&column, &even), &odd) in self.columns.iter().zip(even).zip(odd) {
            let coefficient = V::splat(pair(even, odd));
            for register in 0..REGISTERS {
                let address = sums.add(column as usize * REGISTERS + register);
                let low = address.read_unaligned().add_products(coefficient, low[register]);
                let high = V::splat(0).add_products(coefficient, high[register]);
                address.write_unaligned(fold::<V, SPLIT>(low, high, weights));
            }
        }
    }

    /// # Safety
    ///
    /// `paired` must be valid for writes.
    #[inline(always)]
    unsafe fn pair_factors<V: PairVector, const SPLIT: bool>(&self, paired: *mut PairedFactors<V>) {
        for index in 0..self.rows.len().div_ceil(2) {
            let even = self.factors.as_ptr().add(2 * index * self.lanes);
            // A last row without a partner is paired with factors of zero.
            let (odd, mask) = if 2 * index + 1 < self.rows.len() { (even.add(self.lanes), !0) } else { (even, 0) };
            let mut target = (&raw mut (*paired)[index]).cast::<u32>();
            for first in (0..self.lanes).step_by(V::LANES) {
                let even = even.add(first).cast::<V>().read_unaligned();
                let odd = odd.add(first).cast::<V>().read_unaligned();
                for lane in 0..V::LANES {
                    let even = *(&raw const even).cast::<u32>().add(lane);
                    let odd = *(&raw const odd).cast::<u32>().add(lane) & mask;
                    if SPLIT {
                        target.add(lane).write(pair(bytes(even)[0], bytes(odd)[0]));
                        target.add(V::LANES + lane).write(pair(bytes(even)[1], bytes(odd)[1]));
                    } else {
                        target.add(lane).write(pair(even, odd));
                    }
                }
                target = target.add(V::LANES << u32::from(SPLIT));
            }
        }
    }

    /// # Safety
    ///
    /// `paired` must be valid for writes. The band must have `count` columns from `first` on, and at most a strip.
    #[inline(always)]
    unsafe fn pair_coefficients(&self, paired: *mut PairedCoefficients, first: usize, count: usize) {
        for (index, rows) in self.rows.chunks(2).enumerate() {
            let even = rows[0].as_ptr().add(first);
            let odd = rows[rows.len() - 1].as_ptr().add(first);
            let target = &raw mut (*paired)[index];
            if count == STRIP {
                for line in (STRIP..2 * STRIP).step_by(16) {
                    prefetch(even.wrapping_add(line));
                    prefetch(odd.wrapping_add(line));
                }
                let (even, odd) = (&*even.cast::<[u32; STRIP]>(), &*odd.cast::<[u32; STRIP]>());
                for column in 0..STRIP {
                    (*target)[column] = pair(even[column], odd[column]);
                }
            } else {
                for column in 0..count {
                    target.cast::<u32>().add(column).write(pair(*even.add(column), *odd.add(column)));
                }
            }
        }
    }

    /// Adds the registers of factors from `first` on, in the strip's columns from `at` on.
    ///
    /// # Safety
    ///
    /// As for `sweep`. Those registers and columns must exist, and must have been paired.
    #[inline(always)]
    unsafe fn tile<V: PairVector, const VECTORS: usize, const COLUMNS: usize, const SPLIT: bool>(
        &self,
        factors: *const PairedFactors<V>,
        first: usize,
        coefficients: *const PairedCoefficients,
        columns: &[u32],
        at: usize,
    ) {
        let step = 1 + usize::from(SPLIT);
        let address = |column: usize, vector: usize| -> *mut V {
            let sums = self.sums.add(*columns.get_unchecked(at + column) as usize * self.lanes);
            sums.cast::<V>().add((first + vector) / step)
        };
        let zero = V::splat(0);
        let mut tile = [[zero; VECTORS]; COLUMNS];
        for column in 0..COLUMNS {
            for vector in (0..VECTORS).step_by(step) {
                tile[column][vector] = address(column, vector).read_unaligned();
            }
        }
        for index in 0..self.rows.len().div_ceil(2) {
            let factors = factors.cast::<[V; 2 * MAX_REGISTERS]>().add(index).cast::<V>().add(first);
            let factors = factors.cast::<[V; VECTORS]>().read();
            for column in 0..COLUMNS {
                let coefficient = V::splat(*coefficients.cast::<u32>().add(index * STRIP + at + column));
                for vector in 0..VECTORS {
                    tile[column][vector] = tile[column][vector].add_products(coefficient, factors[vector]);
                }
            }
        }
        for column in 0..COLUMNS {
            for vector in (0..VECTORS).step_by(step) {
                let sum = fold::<V, SPLIT>(tile[column][vector], tile[column][vector + step - 1], self.weights);
                address(column, vector).write_unaligned(sum);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::KernelChoice;
    use crate::kernel::portable::narrow::NarrowKernel;

    /// The lanes and tiles of AVX-512 in plain Rust, so that every processor tests them.
    impl PairVector for [u32; 16] {
        const LANES: usize = 16;

        unsafe fn splat(value: u32) -> Self {
            [value; 16]
        }

        unsafe fn add_products(self, a: Self, b: Self) -> Self {
            let half = |word: u32, shift: u32| i32::from((word >> shift) as i16);
            let product = |lane: usize, shift| half(a[lane], shift) * half(b[lane], shift);
            std::array::from_fn(|lane| self[lane].wrapping_add_signed(product(lane, 0).wrapping_add(product(lane, 16))))
        }

        unsafe fn halves(self) -> Self {
            self.map(|sum| sum.wrapping_add(HALF_SIGN) ^ HALF_SIGN)
        }

        unsafe fn add_band(band: &ShortBand) {
            match (band.is_split, band.lanes) {
                (true, _) => band.sweep::<Self, 2, 8, true>(),
                (false, 16) => band.sweep::<Self, 1, 8, false>(),
                (false, _) => band.sweep::<Self, 2, 8, false>(),
            }
        }
    }

    #[test]
    fn sixteen_lanes_give_the_plain_sums() {
        let columns: Vec<u32> = (0..91).rev().collect();
        for prime in [7, 251, 32003, 65521] {
            let plain = NarrowKernel::new(prime.into());
            let isa = Isa::best(KernelChoice::Portable);
            // SAFETY: an array needs no feature.
            let kernel = unsafe { ShortKernel::new::<[u32; 16]>(NarrowKernel::new(prime.into()), prime, isa) };
            for (lanes, count) in
                [16, 32, 64].into_iter().flat_map(|lanes| [1, 2, 5, BAND_ROWS].map(|rows| (lanes, rows)))
            {
                let mut words = vec![0; count * (columns.len() + lanes)];
                plain.randomize(&mut Rng::new(count as u64), &mut words);
                let (factors, rows) = words.split_at(count * lanes);
                let rows: Vec<&[u32]> = rows.chunks(columns.len()).collect();
                let mut sums = vec![0; columns.len() * lanes / 2];
                let mut found = vec![0; columns.len() * lanes];
                kernel.accumulate(&mut sums, lanes, &columns, &rows, factors);
                kernel.drain(&mut sums, &mut found);
                let mut expected = vec![0; found.len()];
                for (row, factors) in rows.iter().zip(factors.chunks(lanes)) {
                    for (&column, &coefficient) in columns.iter().zip(*row) {
                        plain.add_scaled(&mut expected[column as usize * lanes..][..lanes], factors, &[coefficient]);
                    }
                }
                assert!(found == expected, "{prime} {lanes} {count}");
            }
        }
    }
}
