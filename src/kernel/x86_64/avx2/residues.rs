//! The kernel for primes of more than 64 bits on AVX2: a residue number system in doubles.
//!
//! An element is an integer of about the size of p, stored as its residues modulo `R` primes of 23 bits. Their
//! product M exceeds any sum of products, so a product costs `R` multiply-adds where limbs would cost about `R`²/4.
//! Only draining a sum is quadratic: by the explicit Chinese remainder theorem (Bernstein and Sorenson), it is
//! Σ yᵢ·M/mᵢ − k·M, and with each of those constants taken modulo p, a small multiple of p is all that is left over.
//!
//! A scalar's residues are centred, and so at most 2^22 in size; a sum's are below 2^26. A pass adds 32 products of
//! at most 2^44 to one, and draining adds at most 74. Either sum is below 2^51, and so exact in a double.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under the lengths its caller checks")]
#![allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]

use super::thin_residues::{self, LINE_WORDS, MOST_LANES};
use crate::control::Rng;
use crate::kernel::tiles::{self, for_each_tile};
use crate::kernel::{Kernel, ROUND, Sizes, TunedKernel, integer, machine_words, prefetch, word};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_traits::ToPrimitive;
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

/// Integers are cut into digits of this many bits, which are as small as residues.
const DIGIT: u32 = 22;
/// The moduli are the largest primes of this many bits.
const MODULUS_BITS: usize = 23;
/// M has room for 2^32 products, and four bits more to keep the rounding of k safe.
const SPARE_BITS: usize = 36;
/// The rows of one pass, whose factors then stay in the first-level cache.
const PASS: usize = 32;

/// Whether this many moduli hold the sum of 2^32 products modulo a prime of `bits` bits.
pub(super) const fn suffices(moduli: usize, bits: usize) -> bool {
    MODULUS_BITS * moduli >= 2 * bits + SPARE_BITS
}

pub(super) struct ResidueKernel<const R: usize> {
    moduli: [f64; R],
    reciprocals: [f64; R],
    thin: thin_residues::Moduli<R>,
    /// The inverse of M/mᵢ modulo mᵢ.
    inverses: [f64; R],
    /// The constants M/mᵢ and −M modulo p, and then −p: over p, as residues, and as digits.
    fractions: ([f64; R], f64),
    residues: Vec<[f64; R]>,
    digits: Vec<[f64; R]>,
    /// The residues of each digit's weight.
    weights: Vec<[f64; R]>,
    prime: UBig,
    prime_limbs: Vec<u64>,
}

impl<const R: usize> ResidueKernel<R> {
    /// The columns whose coefficients and sums stay in the second-level cache while the lanes take turns.
    const STRIP: usize = 12 * (96 / R);

    /// # Safety
    ///
    /// The processor must have AVX2 and FMA.
    pub unsafe fn new(prime: &UBig) -> Self {
        let moduli: Vec<u64> = (0..1 << MODULUS_BITS).rev().filter(|&n| word::is_prime(n)).take(R).collect();
        let product: UBig = moduli.iter().map(|&modulus| UBig::from(modulus)).product();
        let centred =
            |residue: u64, i: usize| residue as f64 - if residue > moduli[i] / 2 { moduli[i] as f64 } else { 0.0 };
        let residues = |value: &UBig, sign: f64| std::array::from_fn(|i| sign * centred(value % moduli[i], i));
        let digits = |value: &UBig, sign: f64| {
            std::array::from_fn(|i| sign * ((value >> (DIGIT as usize * i)) % (1u64 << DIGIT)) as f64)
        };
        let fraction = |value: &UBig| ((value << 64) / prime).to_u64().unwrap_or(0) as f64 / 2f64.powi(64);
        let mut constants: Vec<(UBig, f64)> = moduli.iter().map(|&modulus| (&product / modulus % prime, 1.0)).collect();
        constants.extend([(&product % prime, -1.0), (prime.clone(), -1.0)]);
        let inverse = |i: usize| word::invert(&product / moduli[i] % moduli[i], moduli[i]).expect("the moduli differ");
        Self {
            moduli: std::array::from_fn(|i| moduli[i] as f64),
            reciprocals: std::array::from_fn(|i| 1.0 / moduli[i] as f64),
            thin: thin_residues::Moduli::new(&moduli),
            inverses: std::array::from_fn(|i| centred(inverse(i), i)),
            fractions: (std::array::from_fn(|i| fraction(&constants[i].0)), -fraction(&constants[R].0)),
            residues: constants.iter().map(|(value, sign)| residues(value, *sign)).collect(),
            digits: constants.iter().map(|(value, sign)| digits(value, *sign)).collect(),
            weights: (0..prime.bit_len())
                .step_by(DIGIT as usize)
                .map(|shift| residues(&(UBig::ONE << shift), 1.0))
                .collect(),
            prime_limbs: integer::to_limbs(prime),
            prime: prime.clone(),
        }
    }

    /// The centred residues, modulo the four moduli from `first` on.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2 and FMA, and `first + 4` must be at most `R`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn reduce(&self, values: __m256d, first: usize) -> __m256d {
        let round = _mm256_set1_pd(ROUND);
        let quotient = _mm256_sub_pd(_mm256_fmadd_pd(values, load(&self.reciprocals, first), round), round);
        _mm256_fnmadd_pd(quotient, load(&self.moduli, first), values)
    }

    /// For the integer whose residues `value` gives, four at a time: a congruent one of at most about p/2, as the
    /// combination of the rows of `table`. It is zero exactly for the multiples of p.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2 and FMA.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn shrink(&self, value: impl Fn(usize) -> __m256d, table: &[[f64; R]]) -> [f64; R] {
        let mut shares = [0.0; R];
        let mut overshoot = _mm256_setzero_pd();
        let mut quotient = _mm256_setzero_pd();
        for first in (0..R).step_by(4) {
            let share = self.reduce(_mm256_mul_pd(value(first), load(&self.inverses, first)), first);
            overshoot = _mm256_fmadd_pd(share, load(&self.reciprocals, first), overshoot);
            quotient = _mm256_fmadd_pd(share, load(&self.fractions.0, first), quotient);
            _mm256_storeu_pd(shares.as_mut_ptr().add(first), share);
        }
        let total = |values: __m256d| {
            let [a, b, c, d]: [f64; 4] = std::mem::transmute(values);
            (a + c) + (b + d)
        };
        let overshoot = total(overshoot) + ROUND - ROUND;
        let quotient = overshoot.mul_add(self.fractions.1, total(quotient)) + ROUND - ROUND;
        let mut sum = [0.0; R];
        add_rows(&mut sum, &shares, &table[..R]);
        add_rows(&mut sum, &[overshoot, quotient], &table[R..R + 2]);
        sum
    }

    /// # Safety
    ///
    /// The processor must have AVX2 and FMA, and `scalar` must point to `R` words.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn write(&self, values: &[f64; R], scalar: *mut u32) {
        for first in (0..R).step_by(4) {
            narrow(self.reduce(load(values, first), first), scalar.add(first));
        }
    }

    /// # Safety
    ///
    /// The processor must have AVX2 and FMA.
    #[target_feature(enable = "avx2,fma")]
    unsafe fn drain_all(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        for (sum, scalar) in sums.chunks_exact_mut(R / 2).zip(scalars.chunks_exact_mut(R)) {
            if sum.iter().fold(0, |bits, word| bits | word) == 0 {
                scalar.fill(0);
            } else {
                self.write(
                    &self.shrink(|first| widen(sum.as_ptr().cast::<u32>().add(first)), &self.residues),
                    scalar.as_mut_ptr(),
                );
                sum.fill(0);
            }
        }
        scalars.iter().fold(0, |bits, word| bits | word) != 0
    }

    /// # Safety
    ///
    /// The processor must have AVX2 and FMA.
    #[target_feature(enable = "avx2,fma")]
    unsafe fn add_all(&self, target: &mut [u32], source: &[u32], factor: &[u32; R]) {
        for (target, source) in target.chunks_exact_mut(R).zip(source.chunks_exact(R)) {
            if source.iter().fold(0, |bits, word| bits | word) != 0 {
                let [a, b, c] = [source.as_ptr(), factor.as_ptr(), target.as_ptr()];
                let sum = |first: usize| {
                    self.reduce(_mm256_fmadd_pd(widen(a.add(first)), widen(b.add(first)), widen(c.add(first))), first)
                };
                self.write(&self.shrink(sum, &self.residues), target.as_mut_ptr());
            }
        }
    }

    /// # Safety
    ///
    /// The processor must have AVX2 and FMA.
    #[target_feature(enable = "avx2,fma")]
    unsafe fn write_digits(&self, digits: &[u64; R], scalar: &mut [u32; R]) {
        let mut sum = [0.0; R];
        add_rows(&mut sum, &digits.map(|digit| f64::from(digit as i32)), &self.weights);
        self.write(&sum, scalar.as_mut_ptr());
    }

    /// Updates `LANES` lanes of the sums, `COLUMNS` columns at a time. There are at most [`PASS`] rows.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2 and FMA. The lengths must be those that `accumulate` checks, with `LANES` lanes
    /// left at `sums` and `factors`, and `positions` within the columns.
    #[target_feature(enable = "avx2,fma")]
    unsafe fn sweep<const LANES: usize, const COLUMNS: usize>(
        &self,
        sums: *mut u32,
        lanes: usize,
        columns: &[u32],
        positions: std::ops::Range<usize>,
        rows: &[&[u32]],
        factors: *const u32,
    ) {
        let mut widened = MaybeUninit::<[[[f64; R]; LANES]; PASS]>::uninit();
        let widened = widened.as_mut_ptr().cast::<f64>();
        for first in (0..R).step_by(4) {
            for row in 0..rows.len() {
                for lane in 0..LANES {
                    let address = widened.add(first * rows.len() * LANES + (row * LANES + lane) * 4);
                    _mm256_storeu_pd(address, widen(factors.add((row * lanes + lane) * R + first)));
                }
            }
        }
        for_each_tile::<COLUMNS>(
            positions,
            |position| self.tile::<LANES, COLUMNS>(sums, lanes, columns, position, rows, widened),
            |position| self.tile::<LANES, 1>(sums, lanes, columns, position, rows, widened),
        );
    }

    /// # Safety
    ///
    /// As for `sweep`. There must be `COLUMNS` columns from `position` on, and `factors` must be those that it
    /// widened.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn tile<const LANES: usize, const COLUMNS: usize>(
        &self,
        sums: *mut u32,
        lanes: usize,
        columns: &[u32],
        position: usize,
        rows: &[&[u32]],
        mut factors: *const f64,
    ) {
        let addresses: [*mut u32; COLUMNS] =
            std::array::from_fn(|column| sums.add(*columns.get_unchecked(position + column) as usize * lanes * R));
        for &next in columns.iter().skip(position + 2 * COLUMNS).take(COLUMNS) {
            for line in (0..LANES * R).step_by(LINE_WORDS) {
                prefetch(sums.wrapping_add(next as usize * lanes * R + line));
            }
        }
        for first in (0..R).step_by(4) {
            let mut tile = [[_mm256_setzero_pd(); LANES]; COLUMNS];
            for column in 0..COLUMNS {
                for lane in 0..LANES {
                    tile[column][lane] = widen(addresses[column].add(lane * R + first));
                }
            }
            for row in rows {
                let source = row.as_ptr().add(position * R + first);
                prefetch(source.wrapping_add(COLUMNS * R + (COLUMNS - 1) * first));
                let coefficients: [__m256d; COLUMNS] = std::array::from_fn(|column| widen(source.add(column * R)));
                for lane in 0..LANES {
                    let factor = _mm256_loadu_pd(factors.add(4 * lane));
                    for column in 0..COLUMNS {
                        tile[column][lane] = _mm256_fmadd_pd(coefficients[column], factor, tile[column][lane]);
                    }
                }
                factors = factors.add(4 * LANES);
            }
            for column in 0..COLUMNS {
                for lane in 0..LANES {
                    let address = addresses[column].add(lane * R + first);
                    narrow(self.reduce(tile[column][lane], first), address);
                }
            }
        }
    }
}

#[target_feature(enable = "avx2")]
fn check_bounds(sum_columns: usize, columns: &[u32], rows: &[&[u32]], width: usize) {
    tiles::check_bounds(sum_columns, columns, rows, width);
}

/// # Safety
///
/// The processor must have AVX2, and `first + 4` must be at most `R`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load<const R: usize>(values: &[f64; R], first: usize) -> __m256d {
    _mm256_loadu_pd(values.as_ptr().add(first))
}

/// # Safety
///
/// The processor must have AVX2, and `words` must point to four.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn widen(words: *const u32) -> __m256d {
    _mm256_cvtepi32_pd(_mm_loadu_si128(words.cast()))
}

/// # Safety
///
/// The processor must have AVX2, and `words` must point to four.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn narrow(values: __m256d, words: *mut u32) {
    _mm_storeu_si128(words.cast(), _mm256_cvtpd_epi32(values));
}

/// # Safety
///
/// The processor must have AVX2 and FMA, and four must divide `R`.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn add_rows<const R: usize>(sum: &mut [f64; R], factors: &[f64], rows: &[[f64; R]]) {
    for (&factor, row) in factors.iter().zip(rows) {
        for first in (0..R).step_by(4) {
            let total = _mm256_fmadd_pd(_mm256_set1_pd(factor), load(row, first), load(sum, first));
            _mm256_storeu_pd(sum.as_mut_ptr().add(first), total);
        }
    }
}

impl<const R: usize> Kernel for ResidueKernel<R> {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { width: R, min_lanes: 2, max_lanes: if R <= 24 { MOST_LANES } else { 8 }, sum_length: R, lane_gain: 32 }
    }

    fn one(&self) -> &[u32] {
        &[1; R]
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        // SAFETY: `new` demands the features.
        unsafe { check_bounds((2 * sums.len() / R) >> lanes.ilog2(), columns, rows, R) };
        assert!(matches!(lanes, 2 | 4 | 8 | MOST_LANES) && factors.len() >= rows.len() * lanes * R);
        if rows.len() <= thin_residues::MOST_ROWS {
            // SAFETY: `new` demands the features, and the lengths were checked above.
            return unsafe { self.thin.accumulate(sums.as_mut_ptr().cast(), lanes, columns, rows, factors) };
        }
        let sweep = if lanes == 2 { Self::sweep::<2, 4> } else { Self::sweep::<4, 3> };
        for columns_at in
            (0..columns.len()).step_by(Self::STRIP).map(|first| first..columns.len().min(first + Self::STRIP))
        {
            for (rows, factors) in rows.chunks(PASS).zip(factors.chunks(PASS * lanes * R)) {
                for lane in (0..lanes).step_by(4) {
                    let sums = sums.as_mut_ptr().cast::<u32>().wrapping_add(lane * R);
                    let factors = factors[lane * R..].as_ptr();
                    // SAFETY: `new` demands the features, and the lengths were checked above.
                    unsafe { sweep(self, sums, lanes, columns, columns_at.clone(), rows, factors) }
                }
            }
        }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        // SAFETY: `new` demands the features, and the function takes whole scalars only.
        unsafe { self.drain_all(sums, scalars) }
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        // SAFETY: `new` demands the features, and the function takes whole scalars only.
        unsafe { self.add_all(target, source, factor.try_into().expect("a factor is one scalar")) }
    }

    fn negate(&self, scalars: &mut [u32]) {
        for residue in scalars.iter_mut() {
            *residue = residue.wrapping_neg();
        }
    }

    fn invert(&self, scalar: &mut [u32]) {
        let mut limbs = self.prime_limbs.clone();
        self.decode(scalar, &mut limbs);
        let inverse = integer::invert(&integer::from_limbs(&limbs), &self.prime).expect("pivots are not zero");
        self.encode(&integer::to_limbs(&inverse), scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        let limbs = &mut [0; R][..self.prime_limbs.len()];
        for scalar in scalars.chunks_exact_mut(R) {
            rng.limbs_below(&self.prime_limbs, 64, limbs);
            self.encode(limbs, scalar);
        }
    }
}

impl<const R: usize> TunedKernel for ResidueKernel<R> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        let mut digits = [0; R];
        integer::rebase(coordinates, 64, &mut digits[..self.weights.len()], DIGIT);
        // SAFETY: `new` demands the features.
        unsafe { self.write_digits(&digits, scalar.try_into().expect("one scalar is encoded")) }
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        assert_eq!(scalar.len(), R);
        // SAFETY: `new` demands the features, and the length was checked.
        let sum = unsafe { self.shrink(|first| widen(scalar.as_ptr().add(first)), &self.digits) };
        let mut digits = [0; R];
        // If the integer comes out negative, it is taken again with p added.
        for multiple in [0.0, -1.0] {
            let mut carry = 0;
            for place in 0..self.weights.len() {
                carry += (sum[place] + multiple * self.digits[R + 1][place]) as i64;
                digits[place] = carry as u64 & ((1 << DIGIT) - 1);
                carry >>= DIGIT;
            }
            if carry == 0 {
                break;
            }
        }
        integer::rebase(&digits, DIGIT, coordinates, 64);
    }
}
