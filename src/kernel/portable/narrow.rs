//! The kernel for primes below 2^31.
//!
//! Residues are signed and at most p/2 in size, so a product is below 2^60. A 64-bit sum is *folded* now and then:
//! its high half h becomes h·(2^32 mod p). That leaves at most 2^31·p/2 + 2^32 < 2^61 + 2^32, and so room for at
//! least five more products below 2^63.

use crate::control::Rng;
use crate::kernel::{Kernel, ROUND, Sizes, TunedKernel, machine_words, word};

/// What the high half of a sum weighs.
pub const HIGH_WEIGHT: f64 = (1u64 << 32) as f64;
/// The lanes whose sums the compiler can keep in registers.
const TILE_LANES: usize = 8;
/// No band has this many rows. The cap keeps small primes' counts within a `usize`.
const MAX_PRODUCTS_PER_FOLD: i64 = 1 << 16;
/// A random half word that is rejected more often than this, out of 2^32, costs more than it saves.
const RARE_REJECTIONS: u32 = 1 << 26;

/// A prime below 2^31, with the constants that reduce modulo it.
#[derive(Clone, Copy, Debug)]
pub struct NarrowPrime {
    pub prime: i32,
    pub reciprocal: f64,
    /// 2^32 as a residue: folding a sum multiplies its high half by this.
    pub fold: i32,
    /// How many products a folded sum takes without overflow.
    pub products_per_fold: usize,
}

impl NarrowPrime {
    pub fn new(prime: u32) -> Self {
        let mut modulus =
            Self { prime: prime as i32, reciprocal: 1.0 / f64::from(prime), fold: 0, products_per_fold: 0 };
        modulus.fold = modulus.centre(((1 << 32) % i64::from(prime)) as i32);
        let folded = (i64::from(modulus.fold).abs() << 31) + (1 << 32);
        modulus.products_per_fold =
            ((i64::MAX - folded) / i64::from(prime / 2).pow(2)).min(MAX_PRODUCTS_PER_FOLD) as usize;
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
        let estimate = f64::from((sum >> 32) as i32) * HIGH_WEIGHT + f64::from(sum as u32);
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

pub struct NarrowKernel {
    pub modulus: NarrowPrime,
}

impl NarrowKernel {
    pub fn new(prime: u32) -> Self {
        Self { modulus: NarrowPrime::new(prime) }
    }
}

impl Kernel for NarrowKernel {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { width: 1, min_lanes: TILE_LANES, max_lanes: 2 * TILE_LANES, sum_length: TILE_LANES, lane_gain: 32 }
    }

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let NarrowPrime { fold, products_per_fold, .. } = self.modulus;
        for (position, &column) in columns.iter().enumerate() {
            let tiles = sums[column as usize * lanes..][..lanes].as_chunks_mut::<TILE_LANES>().0;
            for (part, sums) in tiles.iter_mut().enumerate() {
                let mut tile = sums.map(|sum| sum as i64);
                for (rows, factors) in rows.chunks(products_per_fold).zip(factors.chunks(products_per_fold * lanes)) {
                    for (row, factors) in rows.iter().zip(factors.chunks_exact(lanes)) {
                        for (sum, &factor) in tile.iter_mut().zip(&factors[TILE_LANES * part..][..TILE_LANES]) {
                            *sum += i64::from(row[position] as i32) * i64::from(factor as i32);
                        }
                    }
                    tile = tile.map(|sum| (sum >> 32) * i64::from(fold) + (sum & 0xffff_ffff));
                }
                *sums = tile.map(|sum| sum as u64);
            }
        }
    }

    #[inline]
    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let mut has_nonzero = false;
        for (sum, scalar) in sums.iter_mut().zip(scalars) {
            *scalar = self.modulus.reduce(std::mem::take(sum) as i64);
            has_nonzero |= *scalar != 0;
        }
        has_nonzero
    }

    fn drain_columns(&self, sums: &mut [u64], _stride: usize, scalars: &mut [u32]) {
        self.drain(sums, scalars);
    }

    #[inline]
    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        for (target, &source) in target.iter_mut().zip(source) {
            *target = self.modulus.add_product(*target, source, factor[0]);
        }
    }

    #[inline]
    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        for (&column, &source) in columns.iter().zip(source) {
            target[column as usize] = self.modulus.add_product(target[column as usize], source, factor[0]);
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
            let scaled = if biased < RARE_REJECTIONS { u64::from(rng.half_word()) * u64::from(prime) } else { 0 };
            let value = if scaled as u32 >= biased { scaled >> 32 } else { rng.below(u64::from(prime)) };
            self.modulus.centre(value as i32) as u32
        });
    }
}

impl TunedKernel for NarrowKernel {
    #[inline]
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        scalar[0] = self.modulus.centre(coordinates[0] as i32) as u32;
    }

    #[inline]
    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        coordinates[0] = self.modulus.unsigned(scalar[0]);
    }
}
