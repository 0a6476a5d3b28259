//! The vector kernel for primes below 2^31. The portable one has its form of residues, and its bounds.

use super::portable::narrow::NarrowKernel;
use super::tiles::{NarrowBand, Vector};
use super::{Kernel, Sizes, TunedKernel, machine_words};
use crate::control::Rng;
use std::marker::PhantomData;

/// A shorter scatter fills no register.
const LEAST_VECTOR_SCATTER: usize = 8;
/// The targets of a scatter that are copied side by side, to be updated as vectors.
const SCATTER_BATCH: usize = 64;

/// `V` is the register of the tile loop.
pub(super) struct NarrowVectorKernel<V> {
    portable: NarrowKernel,
    register: PhantomData<fn() -> V>,
}

impl<V> NarrowVectorKernel<V> {
    /// # Safety
    ///
    /// The processor must have all that the methods of `V` use.
    pub unsafe fn new(prime: u32) -> Self {
        Self { portable: NarrowKernel::new(prime), register: PhantomData }
    }
}

impl<V: Vector> Kernel for NarrowVectorKernel<V> {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { min_lanes: V::LANES, max_lanes: 4 * V::LANES, sum_length: V::LANES, ..self.portable.sizes() }
    }

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        assert!([V::LANES, 2 * V::LANES, 4 * V::LANES].contains(&lanes) && factors.len() >= rows.len() * lanes);
        let sum_columns = sums.len() >> lanes.ilog2();
        let band =
            NarrowBand { modulus: self.portable.modulus, sums: sums.as_mut_ptr(), sum_columns, columns, rows, factors };
        // SAFETY: `new` demands the features, and the lanes and factors were counted above.
        unsafe { V::add_band(&band, lanes) }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        // SAFETY: `new` demands the features.
        let (done, has_nonzero) = unsafe { V::drain(self.portable.modulus, sums, scalars) };
        has_nonzero | self.portable.drain(&mut sums[done..], &mut scalars[done..])
    }

    fn drain_columns(&self, sums: &mut [u64], _stride: usize, scalars: &mut [u32]) {
        self.drain(sums, scalars);
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        // SAFETY: `new` demands the features.
        let done = unsafe { V::add_scaled(self.portable.modulus, target, source, factor[0] as i32) };
        self.portable.add_scaled(&mut target[done..], &source[done..], factor);
    }

    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        if columns.len() < LEAST_VECTOR_SCATTER {
            return self.portable.scatter(target, columns, source, factor);
        }
        let mut batch = [0; SCATTER_BATCH];
        for (columns, source) in columns.chunks(SCATTER_BATCH).zip(source.chunks(SCATTER_BATCH)) {
            for (value, &column) in batch.iter_mut().zip(columns) {
                *value = target[column as usize];
            }
            self.add_scaled(&mut batch[..columns.len()], source, factor);
            for (&value, &column) in batch.iter().zip(columns) {
                target[column as usize] = value;
            }
        }
    }

    fn negate(&self, scalars: &mut [u32]) {
        self.portable.negate(scalars);
    }

    fn invert(&self, scalar: &mut [u32]) {
        self.portable.invert(scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        self.portable.randomize(rng, scalars);
    }
}

impl<V: Vector> TunedKernel for NarrowVectorKernel<V> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        self.portable.encode(coordinates, scalar);
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        self.portable.decode(scalar, coordinates);
    }
}
