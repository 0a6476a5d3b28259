//! Bands of few rows, for the residue kernel of `residues.rs`.
//!
//! Such a band would spend its time on turning sums into doubles and back. So here they stay 32-bit words, eight to
//! a register. The words give the low bits of Σ a·b, and floats estimate its quotient q by the modulus m. The
//! remainder Σ a·b − q·m is small, so its low bits are all of it.
//!
//! A product's quotient is at most 2^21, so floats give it to within 1/4, and adding it errs by at most 1/2. With
//! [`MOST_ROWS`] rows, and after rounding, q is off by less than 4. A sum steps 4·m towards zero before it takes the
//! remainder, and so stays below 8·m < 2^26.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under the lengths its caller checks")]
#![allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]

use crate::kernel::prefetch;
use std::arch::x86_64::*;
use std::array::from_fn;
use std::mem::MaybeUninit;

/// Each row keeps two registers. With more rows, the tiles of doubles are as fast.
pub(super) const MOST_ROWS: usize = 4;
/// A sum's step towards zero is its modulus, shifted by this.
const STEP_BITS: i32 = 2;
pub(super) const MOST_LANES: usize = 16;
/// The registers of the widest scalar.
const MOST_REGISTERS: usize = 9;
/// The words of a register, and of a cache line.
const REGISTER_WORDS: usize = 8;
pub(super) const LINE_WORDS: usize = 16;
/// The sums are asked for this many columns ahead.
const PREFETCHED_COLUMNS: usize = 2;

/// One register of a factor, and its ratios to the moduli.
struct Factor {
    words: __m256i,
    ratios: __m256,
}

/// The moduli of the residue system, and their reciprocals.
pub(super) struct Moduli<const R: usize> {
    words: [u32; R],
    reciprocals: [f32; R],
}

impl<const R: usize> Moduli<R> {
    pub fn new(moduli: &[u64]) -> Self {
        Self { words: from_fn(|i| moduli[i] as u32), reciprocals: from_fn(|i| 1.0 / moduli[i] as f32) }
    }

    /// The kernel's `accumulate`, for at most [`MOST_ROWS`] rows.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2 and FMA. The lengths must be those that the kernel checks.
    pub unsafe fn accumulate(&self, sums: *mut u32, lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let add_band = match (rows.len(), lanes) {
            (0, _) => return,
            (1, 4..) => Self::add_band::<1, 4>,
            (1, _) => Self::add_band::<1, 2>,
            (2, 4..) => Self::add_band::<2, 4>,
            (2, _) => Self::add_band::<2, 2>,
            (3, _) => Self::add_band::<3, 2>,
            _ => Self::add_band::<MOST_ROWS, 2>,
        };
        add_band(self, sums, lanes, columns, rows, factors.as_ptr());
    }

    /// Takes the lanes in groups of `GROUP`.
    ///
    /// # Safety
    ///
    /// As for `accumulate`. There must be `ROWS` rows, and `GROUP` must divide the lanes.
    #[target_feature(enable = "avx2,fma")]
    unsafe fn add_band<const ROWS: usize, const GROUP: usize>(
        &self,
        sums: *mut u32,
        lanes: usize,
        columns: &[u32],
        rows: &[&[u32]],
        factors: *const u32,
    ) {
        let registers = R.div_ceil(REGISTER_WORDS);
        let mut prepared = MaybeUninit::<[[Factor; ROWS]; MOST_LANES * MOST_REGISTERS]>::uninit();
        let prepared = prepared.as_mut_ptr().cast::<[Factor; ROWS]>();
        for lane in 0..lanes {
            for register in 0..registers {
                prepared.add(lane * registers + register).write(from_fn(|row| {
                    let words = load::<R>(factors.add((row * lanes + lane) * R), register);
                    Factor { words, ratios: self.ratios(words, register) }
                }));
            }
        }
        let rows: [*const u32; ROWS] = from_fn(|row| rows[row].as_ptr());
        for (position, &column) in columns.iter().enumerate() {
            let later = columns.get(position + PREFETCHED_COLUMNS).map_or(column, |&later| later);
            let coefficients = rows.map(|row| row.add(position * R));
            for lane in (0..lanes / GROUP).map(|group| group * GROUP) {
                for line in 0..(GROUP * R).div_ceil(LINE_WORDS) {
                    prefetch(sums.wrapping_add((later as usize * lanes + lane) * R + line * LINE_WORDS));
                }
                let sums = sums.add((column as usize * lanes + lane) * R);
                self.add_products::<ROWS, GROUP>(sums, coefficients, prepared.add(lane * registers));
            }
        }
    }

    /// Updates `GROUP` lanes of one column.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2 and FMA. Each coefficient must be a scalar, and there must be sums and factors
    /// for that many lanes.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn add_products<const ROWS: usize, const GROUP: usize>(
        &self,
        sums: *mut u32,
        coefficients: [*const u32; ROWS],
        factors: *const [Factor; ROWS],
    ) {
        let registers = R.div_ceil(REGISTER_WORDS);
        for register in 0..registers {
            let moduli = load::<R>(self.words.as_ptr(), register);
            let words: [__m256i; ROWS] = from_fn(|row| load::<R>(coefficients[row], register));
            let floats: [__m256; ROWS] = from_fn(|row| _mm256_cvtepi32_ps(words[row]));
            for lane in 0..GROUP {
                let factors = &*factors.add(lane * registers + register);
                let mut sum = load::<R>(sums.add(lane * R), register);
                sum = _mm256_sub_epi32(sum, _mm256_sign_epi32(_mm256_slli_epi32::<STEP_BITS>(moduli), sum));
                // Adding to −0 changes nothing, so the compiler leaves it out.
                let mut quotient = _mm256_set1_ps(-0.0);
                for row in 0..ROWS {
                    sum = _mm256_add_epi32(sum, _mm256_mullo_epi32(words[row], factors[row].words));
                    quotient = _mm256_fmadd_ps(floats[row], factors[row].ratios, quotient);
                }
                let multiple = _mm256_mullo_epi32(_mm256_cvtps_epi32(quotient), moduli);
                store::<R>(_mm256_sub_epi32(sum, multiple), sums.add(lane * R), register);
            }
        }
    }

    /// Each of one register's words, over its modulus.
    ///
    /// # Safety
    ///
    /// As for [`load`].
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn ratios(&self, words: __m256i, register: usize) -> __m256 {
        let reciprocals = _mm256_castsi256_ps(load::<R>(self.reciprocals.as_ptr().cast(), register));
        _mm256_mul_ps(_mm256_cvtepi32_ps(words), reciprocals)
    }
}

/// One register of a scalar: eight words, or the last four.
///
/// # Safety
///
/// The processor must have AVX2, `scalar` must point to `R` words, and they must reach into the register.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load<const R: usize>(scalar: *const u32, register: usize) -> __m256i {
    let first = register * REGISTER_WORDS;
    const { assert!(R.is_multiple_of(4) && R <= MOST_REGISTERS * REGISTER_WORDS) };
    if R.is_multiple_of(REGISTER_WORDS) || first + REGISTER_WORDS <= R {
        _mm256_loadu_si256(scalar.add(first).cast())
    } else {
        _mm256_zextsi128_si256(_mm_loadu_si128(scalar.add(first).cast()))
    }
}

/// # Safety
///
/// As for [`load`].
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn store<const R: usize>(words: __m256i, scalar: *mut u32, register: usize) {
    let first = register * REGISTER_WORDS;
    if R.is_multiple_of(REGISTER_WORDS) || first + REGISTER_WORDS <= R {
        _mm256_storeu_si256(scalar.add(first).cast(), words);
    } else {
        _mm_storeu_si128(scalar.add(first).cast(), _mm256_castsi256_si128(words));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Rng;

    #[test]
    fn sums_stay_congruent_and_small() {
        if !is_x86_feature_detected!("avx2") || !is_x86_feature_detected!("fma") {
            return;
        }
        const R: usize = 12;
        let moduli: Vec<u64> = (0..R as u64).map(|i| (1 << 23) - 1 - 2 * i).collect();
        let kernel = Moduli::<R>::new(&moduli);
        let mut rng = Rng::new(1);
        for (count, lanes) in (1..=MOST_ROWS).flat_map(|count| [(count, 2), (count, 8)]) {
            let mut sums = vec![0u32; lanes * R];
            let mut expected = vec![0i64; lanes * R];
            for _ in 0..500 {
                // The largest residues have the largest errors. With one sign, the sums would drift if they could.
                let mut draw = |scalars: usize| -> Vec<u32> {
                    (0..scalars * R).map(|i| (moduli[i % R] / 2 - rng.below(1000)) as u32).collect()
                };
                let (coefficients, factors) = (draw(count), draw(count * lanes));
                let rows: Vec<&[u32]> = coefficients.chunks(R).collect();
                // SAFETY: the features were detected, and there is one column.
                unsafe { kernel.accumulate(sums.as_mut_ptr(), lanes, &[0], &rows, &factors) };
                for (i, (&sum, expected)) in sums.iter().zip(&mut expected).enumerate() {
                    for row in 0..count {
                        *expected += i64::from(rows[row][i % R]) * i64::from(factors[row * lanes * R + i]);
                    }
                    assert!((sum as i32).abs() < 1 << 26);
                    assert_eq!((*expected - i64::from(sum as i32)) % moduli[i % R] as i64, 0);
                }
            }
        }
    }
}
