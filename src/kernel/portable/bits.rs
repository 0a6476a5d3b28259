//! The kernel for GF(2): a lane is a bit, and rows are added four at a time from tables of their sums
//! (the method of four Russians). Sums are exclusive ors, and cannot overflow.

use crate::control::Rng;
use crate::kernel::{BAND_ROWS, Isa, Kernel, Sizes, TunedKernel, machine_words};

/// The bits of a vector register.
const LANES: usize = 256;
/// Rows to a table.
const GROUP: usize = 4;
/// Columns whose table indices are gathered at once, in a loop that vectorises.
const STRIP: usize = 64;

type LaneBits = [u64; LANES / 64];

pub(super) struct BitKernel {
    isa: Isa,
}

impl BitKernel {
    pub fn new(isa: Isa) -> Self {
        Self { isa }
    }
}

#[inline(always)]
fn xor(a: LaneBits, b: LaneBits) -> LaneBits {
    [a[0] ^ b[0], a[1] ^ b[1], a[2] ^ b[2], a[3] ^ b[3]]
}

/// Lane `8 * bit + k` becomes that bit of the `k`-th half word, which needs no shuffles.
#[inline(always)]
fn pack(scalars: &[u32]) -> LaneBits {
    let mut halves = [0u32; 8];
    for (bit, scalars) in scalars.as_chunks::<8>().0.iter().enumerate() {
        for (half, scalar) in halves.iter_mut().zip(scalars) {
            *half |= scalar << bit;
        }
    }
    std::array::from_fn(|word| u64::from(halves[2 * word]) | u64::from(halves[2 * word + 1]) << 32)
}

#[inline(always)]
fn unpack(lanes: &[u64], scalars: &mut [u32]) {
    let halves: [u32; 8] = std::array::from_fn(|half| (lanes[half / 2] >> (half % 2 * 32)) as u32);
    for (bit, scalars) in scalars.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        for (half, scalar) in halves.iter().zip(scalars) {
            *scalar = half >> bit & 1;
        }
    }
}

/// Adds at most `GROUP * TABLES` rows, which is at most 32.
#[inline(always)]
fn add_rows<const TABLES: usize>(sums: &mut [LaneBits], columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
    let mut tables = [[LaneBits::default(); 1 << GROUP]; TABLES];
    for (row, factors) in factors.chunks_exact(LANES).take(rows.len()).enumerate() {
        let table = &mut tables[row / GROUP];
        let known = 1 << (row % GROUP);
        let factor = pack(factors);
        for subset in 0..known {
            table[known + subset] = xor(table[subset], factor);
        }
    }
    for (strip, columns) in columns.chunks(STRIP).enumerate() {
        let mut subsets = [0u32; STRIP];
        for (bit, row) in rows.iter().enumerate() {
            for (subset, coefficient) in subsets.iter_mut().zip(&row[strip * STRIP..][..columns.len()]) {
                *subset |= coefficient << bit;
            }
        }
        for (&column, subset) in columns.iter().zip(subsets) {
            let mut sum = sums[column as usize];
            for (index, table) in tables.iter().enumerate() {
                sum = xor(sum, table[subset as usize >> (GROUP * index) & ((1 << GROUP) - 1)]);
            }
            sums[column as usize] = sum;
        }
    }
}

impl Kernel for BitKernel {
    machine_words!();

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn sizes(&self) -> Sizes {
        Sizes { width: 1, min_lanes: LANES, max_lanes: LANES, sum_length: LANES / 64, lane_gain: 512 }
    }

    fn accumulate(&self, sums: &mut [u64], _: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let sums = sums.as_chunks_mut().0;
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (rows, factors) in rows.chunks(BAND_ROWS / 2).zip(factors.chunks(BAND_ROWS / 2 * LANES)) {
                    match rows.len().div_ceil(GROUP) {
                        1 => add_rows::<1>(sums, columns, rows, factors),
                        2 => add_rows::<2>(sums, columns, rows, factors),
                        3 | 4 => add_rows::<4>(sums, columns, rows, factors),
                        _ => add_rows::<8>(sums, columns, rows, factors),
                    }
                }
            },
        );
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let any = sums.iter().any(|&word| word != 0);
        self.isa.vectorize(
            #[inline(always)]
            || unpack(&sums[..LANES / 64], &mut scalars[..LANES]),
        );
        sums.fill(0);
        any
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        if factor[0] != 0 {
            self.isa.vectorize(
                #[inline(always)]
                || {
                    for (target, source) in target.iter_mut().zip(source) {
                        *target ^= source;
                    }
                },
            );
        }
    }

    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        for (&column, &source) in columns.iter().zip(source) {
            target[column as usize] ^= source & factor[0];
        }
    }

    fn negate(&self, _scalars: &mut [u32]) {}

    fn invert(&self, _scalar: &mut [u32]) {}

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        for scalars in scalars.chunks_mut(LANES) {
            let mut lanes = [0; LANES];
            unpack(&[rng.word(), rng.word(), rng.word(), rng.word()], &mut lanes);
            scalars.copy_from_slice(&lanes[..scalars.len()]);
        }
    }
}

impl TunedKernel for BitKernel {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        scalar[0] = coordinates[0] as u32;
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        coordinates[0] = scalar[0].into();
    }
}
