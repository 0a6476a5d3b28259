//! The kernel for GF(2): a lane is a bit, and rows are added several at a time from tables of their sums
//! (the method of four Russians). Sums are exclusive ors, and cannot overflow.
//!
//! The tables are indexed by a *subset*: a word with one bit for each of 32 rows, which tells whether that row has the
//! column. Packed rows are these words.

use crate::control::Rng;
use crate::kernel::{BAND_ROWS, Isa, Kernel, PackedRows, Packing, Sizes, TunedKernel, machine_words};
use smallvec::SmallVec;

/// The bits of a vector register.
const LANES: usize = 256;
/// A table has the sums of four rows, or of seven. Five large ones still fit the first-level cache.
const SMALL_TABLE: usize = 1 << 4;
const LARGE_TABLE: usize = 1 << 7;
/// From this length on, rows repay the building of large tables.
const LONG_ROW: usize = 768;
/// The rows of one subset.
const SUBSET_ROWS: usize = u32::BITS as usize;
/// Columns whose table indices are gathered at once, in a loop that vectorises.
const STRIP: usize = 64;

type LaneBits = [u64; LANES / 64];

/// A packed row's index, and its factor in each lane.
type Factor = (u32, LaneBits);
type Factors = SmallVec<[Factor; BAND_ROWS]>;

/// The sums of the factors of each subset of a group. No entry straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Table<const SIZE: usize>([LaneBits; SIZE]);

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
fn pack_lanes(scalars: &[u32]) -> LaneBits {
    let mut halves = [0u32; 8];
    for (bit, scalars) in scalars.as_chunks::<8>().0.iter().enumerate() {
        for (half, scalar) in halves.iter_mut().zip(scalars) {
            *half |= scalar << bit;
        }
    }
    std::array::from_fn(|word| u64::from(halves[2 * word]) | u64::from(halves[2 * word + 1]) << 32)
}

#[inline(always)]
fn unpack_lanes(lanes: &[u64], scalars: &mut [u32]) {
    let halves: [u32; 8] = std::array::from_fn(|half| (lanes[half / 2] >> (half % 2 * 32)) as u32);
    for (bit, scalars) in scalars.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        for (half, scalar) in halves.iter().zip(scalars) {
            *scalar = half >> bit & 1;
        }
    }
}

/// Adds a row for each of `factors`, whose bits in a subset ascend. `fill` writes the subsets of the columns from
/// some position on.
#[inline(always)]
fn add_subsets(
    sums: &mut [LaneBits],
    columns: &[u32],
    factors: impl DoubleEndedIterator<Item = (usize, LaneBits)> + Clone,
    fill: impl Fn(usize, &mut [u32]),
) {
    match factors.clone().next_back().map_or(0, |(bit, _)| bit) {
        0..4 => add_by_tables::<SMALL_TABLE, 1>(sums, columns, factors, fill),
        4..8 => add_by_tables::<SMALL_TABLE, 2>(sums, columns, factors, fill),
        8..16 => add_by_tables::<SMALL_TABLE, 4>(sums, columns, factors, fill),
        _ if columns.len() < LONG_ROW => add_by_tables::<SMALL_TABLE, 8>(sums, columns, factors, fill),
        _ => add_by_tables::<LARGE_TABLE, 5>(sums, columns, factors, fill),
    }
}

#[inline(always)]
fn add_by_tables<const SIZE: usize, const TABLES: usize>(
    sums: &mut [LaneBits],
    columns: &[u32],
    factors: impl Iterator<Item = (usize, LaneBits)>,
    fill: impl Fn(usize, &mut [u32]),
) {
    let group = SIZE.ilog2() as usize;
    let mut tables = [Table([LaneBits::default(); SIZE]); TABLES];
    for (bit, factor) in factors {
        tables[bit / group].0[1 << (bit % group)] = factor;
    }
    for Table(table) in &mut tables {
        for single in (1..group).map(|bit| 1 << bit) {
            for lower in 1..single {
                table[single + lower] = xor(table[single], table[lower]);
            }
        }
    }
    for (strip, columns) in columns.chunks(STRIP).enumerate() {
        let mut subsets = [0u32; STRIP];
        fill(strip * STRIP, &mut subsets[..columns.len()]);
        for (&column, subset) in columns.iter().zip(subsets) {
            let mut sum = sums[column as usize];
            for (index, Table(table)) in tables.iter().enumerate() {
                sum = xor(sum, table[(subset as usize >> (group * index)) % SIZE]);
            }
            sums[column as usize] = sum;
        }
    }
}

/// Sets one bit of each subset from a row.
#[inline(always)]
fn include(subsets: &mut [u32], row: &[u32], bit: usize) {
    for (subset, coefficient) in subsets.iter_mut().zip(row) {
        *subset |= coefficient << bit;
    }
}

impl Packing<u32, u64> for BitKernel {
    fn pack(&self, rows: &[u32], length: usize) -> Vec<u32> {
        // A subset may start at any row and so reach into the next word. The last has a word of zeros for that.
        let mut words = vec![0; ((rows.len() / length).div_ceil(SUBSET_ROWS) + 1) * length];
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (index, row) in rows.chunks_exact(length).enumerate() {
                    include(&mut words[index / SUBSET_ROWS * length..], row, index % SUBSET_ROWS);
                }
            },
        );
        words
    }

    fn accumulate(&self, sums: &mut [u64], columns: &[u32], rows: PackedRows<u32>, factors: &[u32]) {
        let mut packed = Factors::new();
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (&index, factors) in rows.indices.iter().zip(factors.chunks_exact(LANES)) {
                    packed.push((index, pack_lanes(factors)));
                }
            },
        );
        self.add_packed(sums.as_chunks_mut().0, columns, rows, &packed);
    }

    fn substitute(&self, sums: &mut [u64], columns: &[u32], rows: PackedRows<u32>, leads: &[u32]) {
        let sums: &mut [LaneBits] = sums.as_chunks_mut().0;
        let mut factors = Factors::new();
        for (&index, &lead) in rows.indices.iter().zip(leads) {
            let factor = std::mem::take(&mut sums[lead as usize]);
            if factor != LaneBits::default() {
                factors.push((index, factor));
            }
        }
        self.add_packed(sums, columns, rows, &factors);
    }
}

impl BitKernel {
    /// Adds those of `rows` that have `factors`, as many at a time as lie in one subset.
    fn add_packed(&self, sums: &mut [LaneBits], columns: &[u32], rows: PackedRows<u32>, mut factors: &[Factor]) {
        self.isa.vectorize(
            #[inline(always)]
            move || {
                while let Some(&(first, _)) = factors.first() {
                    let fits = |pair: &&[Factor]| pair[0].0 < pair[1].0 && pair[1].0 < first + SUBSET_ROWS as u32;
                    let (near, later) = factors.split_at(1 + factors.windows(2).take_while(fits).count());
                    let low = &rows.words[first as usize / SUBSET_ROWS * rows.length + rows.start..];
                    let high = &low[rows.length..];
                    let shift = first % u32::BITS;
                    add_subsets(
                        sums,
                        columns,
                        near.iter().map(|&(index, factor)| ((index - first) as usize, factor)),
                        #[inline(always)]
                        move |position, subsets| {
                            for ((subset, low), high) in subsets.iter_mut().zip(&low[position..]).zip(&high[position..])
                            {
                                *subset = low >> shift | high << 1 << (u32::BITS - 1 - shift);
                            }
                        },
                    );
                    factors = later;
                }
            },
        );
    }
}

impl Kernel for BitKernel {
    machine_words!();

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn sizes(&self) -> Sizes {
        Sizes { width: 1, min_lanes: LANES, max_lanes: LANES, sum_length: LANES / 64, lane_gain: 1024 }
    }

    fn accumulate(&self, sums: &mut [u64], _: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let sums = sums.as_chunks_mut().0;
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (rows, factors) in rows.chunks(SUBSET_ROWS).zip(factors.chunks(SUBSET_ROWS * LANES)) {
                    let mut packed = SmallVec::<[LaneBits; SUBSET_ROWS]>::new();
                    for factors in factors.chunks_exact(LANES).take(rows.len()) {
                        packed.push(pack_lanes(factors));
                    }
                    add_subsets(
                        sums,
                        columns,
                        packed.iter().copied().enumerate(),
                        #[inline(always)]
                        |position, subsets| {
                            for (bit, row) in rows.iter().enumerate() {
                                include(subsets, &row[position..], bit);
                            }
                        },
                    );
                }
            },
        );
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let any = sums.iter().any(|&word| word != 0);
        self.isa.vectorize(
            #[inline(always)]
            || unpack_lanes(&sums[..LANES / 64], &mut scalars[..LANES]),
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

    fn packing(&self) -> Option<&dyn Packing<u32, u64>> {
        Some(self)
    }

    fn is_boolean(&self) -> bool {
        true
    }

    fn negate(&self, _scalars: &mut [u32]) {}

    fn invert(&self, _scalar: &mut [u32]) {}

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        for scalars in scalars.chunks_mut(LANES) {
            let mut lanes = [0; LANES];
            unpack_lanes(&[rng.word(), rng.word(), rng.word(), rng.word()], &mut lanes);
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
