//! The kernel for primes below 2^31.
//!
//! Residues are signed and at most p/2 in size, so a product has 60 bits and several fit a 64-bit sum.

use super::isa::{Isa, Level};
use super::{Kernel, Shape, TunedKernel, machine_words, narrow_tiles, narrow_vectors, word};
use crate::control::Rng;

/// Adding this to a double leaves the nearest integer in the low bits.
pub(super) const ROUND: f64 = (3u64 << 51) as f64;

/// A prime below 2^31, with the constants that reduce modulo it.
#[derive(Clone, Copy, Debug)]
pub(super) struct NarrowPrime {
    pub prime: i32,
    pub reciprocal: f64,
    /// 2^32 as a residue: folding a sum multiplies its high half by this.
    pub fold: i32,
    /// How many products a folded sum takes without overflow.
    pub products_per_fold: usize,
}

impl NarrowPrime {
    fn new(prime: u32) -> Self {
        let mut modulus =
            Self { prime: prime as i32, reciprocal: 1.0 / f64::from(prime), fold: 0, products_per_fold: 0 };
        modulus.fold = modulus.centre(((1 << 32) % i64::from(prime)) as i32);
        let folded = (i64::from(modulus.fold).abs() << 31) + (1 << 32);
        modulus.products_per_fold = ((i64::MAX - folded) / i64::from(prime / 2).pow(2)).min(1 << 16) as usize;
        modulus
    }

    /// The residue of a value less than p away from one.
    #[inline(always)]
    pub fn centre(self, value: i32) -> i32 {
        let half = self.prime / 2;
        let value = if value > half { value - self.prime } else { value };
        if value <= half - self.prime { value + self.prime } else { value }
    }

    /// The residue of a folded sum. Its quotient by p has about 32 bits, which doubles estimate to within one.
    #[inline(always)]
    pub fn reduce(self, sum: i64) -> u32 {
        let estimate = f64::from((sum >> 32) as i32) * 4_294_967_296.0 + f64::from(sum as u32);
        let quotient = (estimate * self.reciprocal + ROUND).to_bits() as i32;
        self.centre((sum as i32).wrapping_sub(quotient.wrapping_mul(self.prime))) as u32
    }

    #[inline(always)]
    pub fn add_product(self, target: u32, a: u32, b: u32) -> u32 {
        self.reduce(i64::from(target as i32) + i64::from(a as i32) * i64::from(b as i32))
    }

    fn unsigned(self, residue: u32) -> u64 {
        (residue as i32 + (residue as i32 >> 31 & self.prime)) as u64
    }
}

pub(super) struct NarrowKernel {
    pub modulus: NarrowPrime,
    isa: Isa,
}

impl NarrowKernel {
    pub fn new(prime: u32, isa: Isa) -> Self {
        Self { modulus: NarrowPrime::new(prime), isa }
    }
}

impl Kernel for NarrowKernel {
    machine_words!();

    fn shape(&self) -> Shape {
        let (min_lanes, max_lanes) = match self.isa.level() {
            Level::Avx512 => (8, 32),
            Level::Avx2 => (4, 16),
            Level::Portable => (8, 16),
        };
        Shape { width: 1, min_lanes, max_lanes, sum_length: min_lanes, lane_gain: 32 }
    }

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        narrow_tiles::accumulate(self.isa, self.modulus, sums, lanes, columns, rows, factors);
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        narrow_vectors::drain(self.isa, self.modulus, sums, scalars)
    }

    fn drain_columns(&self, sums: &mut [u64], _stride: usize, scalars: &mut [u32]) {
        self.drain(sums, scalars);
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        narrow_vectors::add_scaled(self.isa, self.modulus, target, source, factor[0]);
    }

    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        const BATCH: usize = 64;
        if columns.len() < 8 {
            for (&column, &source) in columns.iter().zip(source) {
                target[column as usize] = self.modulus.add_product(target[column as usize], source, factor[0]);
            }
            return;
        }
        // Copied side by side, the targets can be updated as vectors.
        let mut batch = [0; BATCH];
        for (columns, source) in columns.chunks(BATCH).zip(source.chunks(BATCH)) {
            batch.iter_mut().zip(columns).for_each(|(value, &column)| *value = target[column as usize]);
            self.add_scaled(&mut batch[..columns.len()], source, factor);
            batch.iter().zip(columns).for_each(|(&value, &column)| target[column as usize] = value);
        }
    }

    fn negate(&self, scalars: &mut [u32]) {
        for scalar in scalars {
            *scalar = self.modulus.centre(-(*scalar as i32)) as u32;
        }
    }

    fn invert(&self, scalar: &mut [u32]) {
        let inverse = word::invert(self.modulus.unsigned(scalar[0]), self.modulus.prime as u64);
        self.encode(&[inverse.expect("pivots are not zero")], scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        let prime = self.modulus.prime as u32;
        let biased = prime.wrapping_neg() % prime;
        scalars.fill_with(|| {
            // Half a word is enough unless it is rejected, which is then unpredictable and slow.
            let scaled = if biased < 1 << 26 { u64::from(rng.half_word()) * u64::from(prime) } else { 0 };
            let value = if scaled as u32 >= biased { scaled >> 32 } else { rng.below(u64::from(prime)) };
            self.modulus.centre(value as i32) as u32
        });
    }
}

impl TunedKernel for NarrowKernel {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        scalar[0] = self.modulus.centre(coordinates[0] as i32) as u32;
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        coordinates[0] = self.modulus.unsigned(scalar[0]);
    }
}

/// Implements a kernel's scalar operations by those of the [`NarrowKernel`] in its field `scalars`.
macro_rules! narrow_scalars {
    ($kernel:ty { $($own:item)* }) => {
        impl Kernel for $kernel {
            super::machine_words!();
            $($own)*

            fn one(&self) -> &[u32] {
                &[1]
            }

            fn invert(&self, scalar: &mut [u32]) {
                self.scalars.invert(scalar);
            }

            fn negate(&self, scalars: &mut [u32]) {
                self.scalars.negate(scalars);
            }

            fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
                self.scalars.scatter(target, columns, source, factor);
            }
        }

        impl super::TunedKernel for $kernel {
            fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
                self.scalars.encode(coordinates, scalar);
            }

            fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
                self.scalars.decode(scalar, coordinates);
            }
        }
    };
}
pub(super) use narrow_scalars;
