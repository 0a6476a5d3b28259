//! The kernel for primes of 32 to 416 bits on AVX-512 IFMA: `L` limbs of 52 bits, eight lanes a register.
//!
//! A sum is `2L + 1` registers. Their twelve spare bits take a band's carries, which are passed on once per band.
//! A band adds at most 64 rows × 8 limbs × 2 halves below 2^52 to a limb, which is less than 2^63.

#![allow(unsafe_op_in_unsafe_fn, reason = "each function is one unsafe block, under the lengths its caller checks")]
#![allow(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]

use crate::kernel::montgomery::{Montgomery, SUM_LIMBS, load, montgomery_scalars, store};
use crate::kernel::tiles::{check_bounds, for_each_tile};
use crate::kernel::{BAND_ROWS, Sizes};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

const MASK: i64 = (1 << 52) - 1;

/// `COLUMNS` columns are updated together, enough to hide the multiplier's latency.
pub(super) struct IfmaKernel<const L: usize, const COLUMNS: usize> {
    arithmetic: Montgomery<L, 52>,
    one: Vec<u32>,
}

montgomery_scalars! {
    IfmaKernel<L, COLUMNS> {
        fn sizes(&self) -> Sizes {
            let max_lanes = if L <= 2 { 16 } else { 8 };
            Sizes { width: 2 * L, min_lanes: 8, max_lanes, sum_length: 8 * (2 * L + 1), lane_gain: 24 }
        }

        fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
            let stride = lanes * (2 * L + 1);
            check_bounds(sums.len() / stride, columns, rows, 2 * L);
            assert!(lanes.is_multiple_of(8) && factors.len() >= rows.len() * lanes * 2 * L);
            for lane in (0..lanes).step_by(8) {
                let sums = sums[lane * (2 * L + 1)..].as_mut_ptr();
                // SAFETY: the kernel is only built where IFMA was seen, and the lengths were checked above.
                unsafe { Self::sweep(sums, stride, columns, rows, &factors[lane * 2 * L..], lanes) }
            }
        }

        fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
            let mut any = false;
            for (sums, scalars) in sums.chunks_exact_mut(8 * (2 * L + 1)).zip(scalars.chunks_exact_mut(16 * L)) {
                // SAFETY: the kernel is only built where IFMA was seen, and both chunks hold eight lanes.
                any |= unsafe { self.reduce(sums, scalars) };
            }
            any
        }
    }
}

impl<const L: usize, const COLUMNS: usize> IfmaKernel<L, COLUMNS> {
    /// Updates eight lanes.
    ///
    /// # Safety
    ///
    /// The processor must have AVX-512 IFMA. The lengths must be those that `accumulate` checks, with eight lanes
    /// left at `sums` and `factors`.
    #[target_feature(enable = "avx512f,avx512ifma")]
    unsafe fn sweep(sums: *mut u64, stride: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32], lanes: usize) {
        let mut transposed = [MaybeUninit::<[__m512i; L]>::uninit(); BAND_ROWS];
        for (row, slot) in transposed[..rows.len()].iter_mut().enumerate() {
            let source = factors.as_ptr().add(row * lanes * 2 * L).cast::<u64>();
            for lane in 0..8 {
                for limb in 0..L {
                    slot.as_mut_ptr()
                        .cast::<u64>()
                        .add(8 * limb + lane)
                        .write(source.add(lane * L + limb).read_unaligned());
                }
            }
        }
        let transposed = transposed.as_ptr().cast::<[__m512i; L]>();
        for_each_tile::<COLUMNS>(
            0..columns.len(),
            |position| Self::tile::<COLUMNS>(sums, stride, columns, position, rows, transposed),
            |position| Self::tile::<1>(sums, stride, columns, position, rows, transposed),
        );
    }

    /// # Safety
    ///
    /// As for `sweep`. There must be `TILE` columns from `position` on, and `factors` must hold those of all rows.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    unsafe fn tile<const TILE: usize>(
        sums: *mut u64,
        stride: usize,
        columns: &[u32],
        position: usize,
        rows: &[&[u32]],
        factors: *const [__m512i; L],
    ) {
        // Low and high halves of the products add up apart, which halves the chains of dependent instructions.
        let zero = _mm512_setzero_si512();
        let mut low = [[[zero; L]; 2]; TILE];
        let mut high = [[[zero; L]; 2]; TILE];
        let address =
            |column: usize| sums.add(*columns.get_unchecked(position + column) as usize * stride).cast::<__m512i>();
        for column in 0..TILE {
            for limb in 0..=2 * L {
                _mm_prefetch::<_MM_HINT_T0>(address(column).add(limb).cast());
            }
        }
        for (index, row) in rows.iter().enumerate() {
            let factor = &*factors.add(index);
            let coefficients = row.as_ptr().cast::<i64>().add(position * L);
            _mm_prefetch::<_MM_HINT_T0>(coefficients.wrapping_add(16).cast());
            for column in 0..TILE {
                let low = low[column].as_flattened_mut();
                let high = high[column].as_flattened_mut();
                for i in 0..L {
                    let limb = _mm512_set1_epi64(coefficients.add(column * L + i).read_unaligned());
                    for j in 0..L {
                        low[i + j] = _mm512_madd52lo_epu64(low[i + j], limb, factor[j]);
                        high[i + j + 1] = _mm512_madd52hi_epu64(high[i + j + 1], limb, factor[j]);
                    }
                }
            }
        }
        for column in 0..TILE {
            let address = address(column);
            let mut carry = zero;
            for limb in 0..2 * L {
                let added = _mm512_add_epi64(low[column].as_flattened()[limb], high[column].as_flattened()[limb]);
                let total = _mm512_add_epi64(_mm512_add_epi64(address.add(limb).read_unaligned(), added), carry);
                address.add(limb).write_unaligned(_mm512_and_si512(total, _mm512_set1_epi64(MASK)));
                carry = _mm512_srli_epi64::<52>(total);
            }
            address.add(2 * L).write_unaligned(_mm512_add_epi64(address.add(2 * L).read_unaligned(), carry));
        }
    }

    /// [`Montgomery::reduce`] on eight lanes.
    ///
    /// # Safety
    ///
    /// The processor must have AVX-512 IFMA, and both slices must hold eight lanes.
    #[target_feature(enable = "avx512f,avx512ifma")]
    unsafe fn reduce(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let zero = _mm512_setzero_si512();
        let mask = _mm512_set1_epi64(MASK);
        let mut sum = [zero; SUM_LIMBS];
        let mut any = zero;
        for limb in 0..=2 * L {
            sum[limb] = _mm512_loadu_si512(sums.as_ptr().add(8 * limb).cast());
            any = _mm512_or_si512(any, sum[limb]);
        }
        if _mm512_test_epi64_mask(any, any) == 0 {
            scalars.fill(0);
            return false;
        }
        sums.fill(0);
        let modulus = |limb: usize| _mm512_set1_epi64(self.arithmetic.modulus.get(limb).map_or(0, |&m| m as i64));
        for offset in 0..=L {
            let factor = _mm512_madd52lo_epu64(zero, sum[offset], _mm512_set1_epi64(self.arithmetic.inverse as i64));
            for limb in 0..L {
                sum[offset + limb] = _mm512_madd52lo_epu64(sum[offset + limb], factor, modulus(limb));
                sum[offset + limb + 1] = _mm512_madd52hi_epu64(sum[offset + limb + 1], factor, modulus(limb));
            }
            sum[offset + 1] = _mm512_add_epi64(sum[offset + 1], _mm512_srli_epi64::<52>(sum[offset]));
        }
        // The quotient is below twice the modulus: form it with and without one modulus taken off.
        let mut kept = [zero; L];
        let mut less = [zero; L];
        let mut carry = zero;
        let mut borrow = zero;
        for limb in 0..=L {
            let total = _mm512_add_epi64(sum[L + 1 + limb], carry);
            let difference = _mm512_add_epi64(_mm512_sub_epi64(sum[L + 1 + limb], modulus(limb)), borrow);
            carry = _mm512_srli_epi64::<52>(total);
            borrow = _mm512_srai_epi64::<52>(difference);
            if limb < L {
                kept[limb] = _mm512_and_si512(total, mask);
                less[limb] = _mm512_and_si512(difference, mask);
            }
        }
        let small = _mm512_test_epi64_mask(borrow, borrow);
        let mut nonzero = 0;
        for limb in 0..L {
            let value = _mm512_mask_blend_epi64(small, less[limb], kept[limb]);
            nonzero |= _mm512_test_epi64_mask(value, value);
            for (lane, value) in std::mem::transmute::<__m512i, [u64; 8]>(value).into_iter().enumerate() {
                scalars.as_mut_ptr().cast::<u64>().add(lane * L + limb).write_unaligned(value);
            }
        }
        nonzero != 0
    }
}
