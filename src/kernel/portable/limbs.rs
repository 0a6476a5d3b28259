//! The portable kernel for primes of 32 bits and more: 64-bit limbs, one reduction per column.
//!
//! A product has `2L` limbs, and a sum one more. That limb gains at most 1 with each product, and cannot overflow.

use crate::kernel::Sizes;
use crate::kernel::montgomery::{Montgomery, SUM_LIMBS, load, montgomery_scalars, store};

pub(super) struct LimbKernel<const L: usize> {
    arithmetic: Montgomery<L, 64>,
    one: Vec<u32>,
}

montgomery_scalars!(LimbKernel<L> {
    fn sizes(&self) -> Sizes {
        Sizes { width: 2 * L, min_lanes: 2, max_lanes: 8, sum_length: 2 * (2 * L + 1), lane_gain: 3 }
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let length = 2 * L + 1;
        for (position, &column) in columns.iter().enumerate() {
            let sums = &mut sums[column as usize * lanes * length..][..lanes * length];
            for (lane, stored) in sums.chunks_exact_mut(length).enumerate() {
                let mut sum = [0; SUM_LIMBS];
                sum[..length].copy_from_slice(stored);
                for (index, row) in rows.iter().enumerate() {
                    let factor = load(&factors[(index * lanes + lane) * 2 * L..]);
                    Montgomery::<L, 64>::add_product(&mut sum, &load(&row[position * 2 * L..]), &factor);
                }
                stored.copy_from_slice(&sum[..length]);
            }
        }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        for (sum, scalar) in sums.chunks_exact_mut(2 * L + 1).zip(scalars.chunks_exact_mut(2 * L)) {
            store(&self.arithmetic.reduce(sum), scalar);
            sum.fill(0);
        }
        scalars.iter().any(|&word| word != 0)
    }
});
