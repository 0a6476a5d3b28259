//! The kernel for primes below 2^16 on AVX-512 VNNI, whose one instruction adds 32 products of 16 bits.
//!
//! Sums have 32 bits. Unless the prime is so small that a whole band fits them, each factor is cut into
//! two bytes, whose products are added up apart and joined once per band.
//!
//! A stored sum is below p + 2^10. A whole band adds less than 2^30 if it fits, and else 64 products of 15 and 8
//! bits, which are below 2^29, and the shrunk upper part, below 2^25. So no sum reaches 2^31.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under the contract of `sweep`")]

use crate::control::Rng;
use crate::kernel::processor::avx2::narrow::NarrowVectorKernel;
use crate::kernel::tiles::check_bounds;
use crate::kernel::{BAND_ROWS, Kernel, Sizes, TunedKernel, machine_words};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

const PAIRS: usize = BAND_ROWS / 2;

pub(super) struct ShortKernel {
    scalars: NarrowVectorKernel<__m512i>,
    split: bool,
}

impl Kernel for ShortKernel {
    machine_words!();

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn sizes(&self) -> Sizes {
        Sizes { width: 1, min_lanes: 16, max_lanes: 64, sum_length: 8, lane_gain: 64 }
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        check_bounds(sums.len() * 2 / lanes, columns, rows, 1);
        assert!(matches!(lanes, 16 | 32 | 64) && factors.len() >= rows.len() * lanes);
        let sweep = match (lanes, self.split) {
            (16, false) => sweep::<1, 8, false>,
            (32, false) => sweep::<2, 8, false>,
            (_, false) => sweep::<4, 4, false>,
            (16, true) => sweep::<1, 8, true>,
            (32, true) => sweep::<2, 4, true>,
            (_, true) => sweep::<4, 2, true>,
        };
        // SAFETY: the kernel is only built where VNNI was seen, and the lengths were checked above.
        unsafe { sweep(self.scalars.portable.modulus.prime, sums.as_mut_ptr().cast(), columns, rows, factors) }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        assert_eq!(scalars.len(), 2 * sums.len());
        // SAFETY: the kernel is only built where AVX-512 was seen, and the lengths agree.
        unsafe { drain(self.scalars.portable.modulus.prime, sums, scalars) }
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        self.scalars.add_scaled(target, source, factor);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        self.scalars.randomize(rng, scalars);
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
}

impl TunedKernel for ShortKernel {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        self.scalars.encode(coordinates, scalar);
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        self.scalars.decode(scalar, coordinates);
    }
}

impl ShortKernel {
    /// # Safety
    ///
    /// The processor must have AVX2, FMA, and the parts F, BW and VNNI of AVX-512.
    pub unsafe fn new(prime: u32) -> Self {
        let split = u64::from(prime / 2).pow(2) * BAND_ROWS as u64 >= 1 << 30;
        Self { scalars: NarrowVectorKernel::new(prime), split }
    }
}

/// Subtracts about the nearest multiple of the prime. Floats err by 2^-22, so less than p + 2^10 is left.
#[inline]
#[target_feature(enable = "avx512f")]
fn shrink(sums: __m512i, prime: i32) -> __m512i {
    let quotient = _mm512_cvtps_epi32(_mm512_mul_ps(_mm512_cvtepi32_ps(sums), _mm512_set1_ps(1.0 / prime as f32)));
    _mm512_sub_epi32(sums, _mm512_mullo_epi32(quotient, _mm512_set1_epi32(prime)))
}

/// # Safety
///
/// The processor must have AVX-512.
#[target_feature(enable = "avx512f")]
unsafe fn drain(prime: i32, sums: &mut [u64], scalars: &mut [u32]) -> bool {
    let modulus = _mm512_set1_epi32(prime);
    let half = _mm512_set1_epi32(prime / 2);
    let mut any = 0;
    for (sums, scalars) in sums.chunks_exact_mut(8).zip(scalars.chunks_exact_mut(16)) {
        let value = shrink(_mm512_loadu_si512(sums.as_ptr().cast()), prime);
        let value = _mm512_mask_sub_epi32(value, _mm512_cmpgt_epi32_mask(value, half), value, modulus);
        let low = _mm512_cmplt_epi32_mask(_mm512_add_epi32(value, half), _mm512_setzero_si512());
        let value = _mm512_mask_add_epi32(value, low, value, modulus);
        any |= _mm512_test_epi32_mask(value, value);
        _mm512_storeu_si512(scalars.as_mut_ptr().cast(), value);
        sums.fill(0);
    }
    any != 0
}

/// Puts the low halves of two rows side by side, as the instruction wants them.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn interleave(even: __m512i, odd: __m512i) -> __m512i {
    _mm512_mask_blend_epi16(0xaaaa_aaaa, even, _mm512_slli_epi32::<16>(odd))
}

/// Updates `16 * VECTORS` lanes. Its tiles lie within strips of 16 columns, which one load interleaves.
///
/// # Safety
///
/// The processor must have AVX-512 VNNI, and the lengths must be those that `accumulate` checks.
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]
unsafe fn sweep<const VECTORS: usize, const COLUMNS: usize, const SPLIT: bool>(
    prime: i32,
    sums: *mut __m512i,
    columns: &[u32],
    rows: &[&[u32]],
    factors: &[u32],
) {
    let zero = _mm512_setzero_si512();
    let pairs = rows.len().div_ceil(2);
    let mut paired = [MaybeUninit::<[[__m512i; VECTORS]; 2]>::uninit(); PAIRS];
    for pair in 0..pairs {
        let mut parts = [[zero; VECTORS]; 2];
        for vector in 0..VECTORS {
            let load = |row: usize| _mm512_loadu_si512(factors.as_ptr().add((row * VECTORS + vector) * 16).cast());
            let both = interleave(load(2 * pair), if 2 * pair + 1 < rows.len() { load(2 * pair + 1) } else { zero });
            parts[0][vector] = if SPLIT { _mm512_and_si512(both, _mm512_set1_epi16(255)) } else { both };
            parts[1][vector] = _mm512_srai_epi16::<8>(both);
        }
        paired[pair].write(parts);
    }
    let mut coefficients = [MaybeUninit::<__m512i>::uninit(); PAIRS];
    for (strip, columns) in columns.chunks(16).enumerate() {
        let present = (u32::MAX >> (32 - columns.len())) as u16;
        for pair in 0..pairs {
            let load = |row: &[u32]| {
                _mm_prefetch::<_MM_HINT_T0>(row.as_ptr().wrapping_add(16 * strip + 32).cast());
                _mm512_maskz_loadu_epi32(present, row.as_ptr().add(16 * strip).cast())
            };
            // A missing last row repeats its neighbour; its factors are zero.
            coefficients[pair].write(interleave(load(rows[2 * pair]), load(rows[(2 * pair + 1).min(rows.len() - 1)])));
        }
        for (tile, columns) in columns.chunks(COLUMNS).enumerate() {
            let mut low = [[zero; VECTORS]; COLUMNS];
            let mut high = [[zero; VECTORS]; COLUMNS];
            for pair in 0..pairs {
                let parts = paired.get_unchecked(pair).assume_init_ref();
                let strip = coefficients.get_unchecked(pair).as_ptr().cast::<i32>();
                for column in 0..COLUMNS {
                    let coefficient = _mm512_set1_epi32(*strip.add(tile * COLUMNS + column));
                    for vector in 0..VECTORS {
                        low[column][vector] = _mm512_dpwssd_epi32(low[column][vector], coefficient, parts[0][vector]);
                        if SPLIT {
                            high[column][vector] =
                                _mm512_dpwssd_epi32(high[column][vector], coefficient, parts[1][vector]);
                        }
                    }
                }
            }
            for column in 0..COLUMNS {
                let Some(&index) = columns.get(column) else { break };
                let address = sums.add(index as usize * VECTORS);
                for vector in 0..VECTORS {
                    let mut sum = _mm512_add_epi32(address.add(vector).read_unaligned(), low[column][vector]);
                    if SPLIT {
                        sum = _mm512_add_epi32(sum, _mm512_slli_epi32::<8>(shrink(high[column][vector], prime)));
                    }
                    address.add(vector).write_unaligned(shrink(sum, prime));
                }
            }
        }
    }
}
