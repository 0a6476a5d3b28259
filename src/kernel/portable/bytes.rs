//! The kernel for GF(2^k) with k ≤ 8: a lane is a byte, and sums are exclusive ors.
//!
//! A product is linear in the bits of the coefficient. So each row gets a table of its factors times every value of
//! four bits, and a product in all lanes is one entry for each half of the coefficient.

use crate::control::Rng;
use crate::kernel::{Isa, Kernel, Sizes, TunedKernel, machine_words};
use std::cell::Cell;

/// The bytes of a cache line.
pub(in crate::kernel) const LANES: usize = 64;
/// The bits of a coefficient that index one table.
const NIBBLE: usize = 4;
/// The tables that are used in one pass over the columns. They fill half of a first-level cache.
const TABLES: usize = 16;
/// The lowest bit of each byte of a word.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

pub(in crate::kernel) type LaneBytes = [u64; LANES / 8];

/// The arguments of one `accumulate`, for a processor that multiplies bytes by matrices of bits.
#[allow(dead_code, reason = "only some processors do")]
pub(in crate::kernel) struct ByteBand<'a> {
    pub matrices: &'a [u64; 256],
    pub sums: &'a [Cell<LaneBytes>],
    pub columns: &'a [u32],
    pub rows: &'a [&'a [u32]],
    pub factors: &'a [u32],
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Table([LaneBytes; 1 << NIBBLE]);

/// The field's elements have at most `NIBBLES` times four bits.
pub(in crate::kernel) struct ByteKernel<const NIBBLES: usize> {
    /// The field is GF(2)[x] modulo x^degree + tail.
    degree: u32,
    tail: u8,
    /// The whole table of multiplication.
    products: Vec<[u8; 256]>,
    /// The [`bit_matrix`] of each element.
    matrices: [u64; 256],
    isa: Isa,
}

#[inline(always)]
fn xor(mut a: LaneBytes, b: &LaneBytes) -> LaneBytes {
    for (a, b) in a.iter_mut().zip(b) {
        *a ^= b;
    }
    a
}

/// One row's factors, a byte for each lane.
#[inline(always)]
pub(in crate::kernel) fn lane_bytes(factors: &[u32; LANES]) -> [u8; LANES] {
    let mut bytes = [0; LANES];
    for (byte, &factor) in bytes.iter_mut().zip(factors) {
        *byte = factor as u8;
    }
    bytes
}

/// Multiplication by an element, from its products with all others. Byte 7 − i marks the bits that add up to bit i.
fn bit_matrix(products: &[u8; 256]) -> u64 {
    let marks = |bit: usize| (0..8).map(|source| (products[1 << source] >> bit & 1) << source).sum();
    u64::from_be_bytes(std::array::from_fn(marks))
}

impl<const NIBBLES: usize> ByteKernel<NIBBLES> {
    pub fn new(degree: u32, tail: u8, isa: Isa) -> Self {
        let mut kernel = Self { degree, tail, products: vec![[0; 256]], matrices: [0; 256], isa };
        let mut power: [u8; 256] = std::array::from_fn(|element| element as u8);
        for bit in 0..degree {
            for lower in 0..1 << bit {
                kernel.products.push(std::array::from_fn(|element| kernel.products[lower][element] ^ power[element]));
            }
            power = power.map(|element| kernel.times_x(element.into()) as u8);
        }
        for (matrix, products) in kernel.matrices.iter_mut().zip(&kernel.products) {
            *matrix = bit_matrix(products);
        }
        kernel
    }

    /// Multiplies each byte of a word by x.
    #[inline(always)]
    fn times_x(&self, word: u64) -> u64 {
        let top_bits = word >> (self.degree - 1) & LOW_BITS;
        let overflowing = (top_bits << 8).wrapping_sub(top_bits);
        (word ^ top_bits << (self.degree - 1)) << 1 ^ overflowing & (u64::from(self.tail) * LOW_BITS)
    }

    /// Fills one row's tables, whose first entries are zero.
    #[inline(always)]
    fn tabulate(&self, tables: &mut [Table; NIBBLES], factors: &[u32; LANES]) {
        let bytes = lane_bytes(factors);
        let mut multiple = LaneBytes::default();
        for (word, bytes) in multiple.iter_mut().zip(bytes.as_chunks().0) {
            *word = u64::from_le_bytes(*bytes);
        }
        for Table(table) in tables {
            for bit in 0..NIBBLE {
                for lower in 0..1 << bit {
                    table[(1 << bit) + lower] = xor(table[lower], &multiple);
                }
                for word in &mut multiple {
                    *word = self.times_x(*word);
                }
            }
        }
    }

    /// Adds rows, `ROWS` in each pass over the columns. Their number is a multiple of that.
    #[inline(always)]
    fn add_rows<const ROWS: usize>(&self, sums: &mut [LaneBytes], columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let mut tables = [[Table([LaneBytes::default(); 1 << NIBBLE]); NIBBLES]; ROWS];
        for (rows, factors) in rows.as_chunks::<ROWS>().0.iter().zip(factors.chunks(ROWS * LANES)) {
            for (tables, factors) in tables.iter_mut().zip(factors.as_chunks().0) {
                self.tabulate(tables, factors);
            }
            let rows: [&[u32]; ROWS] = rows.map(|row| &row[..columns.len()]);
            for (position, &column) in columns.iter().enumerate() {
                let mut sum = sums[column as usize];
                for (row, tables) in rows.iter().zip(&tables) {
                    for (nibble, Table(table)) in tables.iter().enumerate() {
                        sum = xor(sum, &table[(row[position] as usize >> (NIBBLE * nibble)) % table.len()]);
                    }
                }
                sums[column as usize] = sum;
            }
        }
    }
}

impl<const NIBBLES: usize> Kernel for ByteKernel<NIBBLES> {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { width: 1, min_lanes: LANES, max_lanes: LANES, sum_length: LANES / 8, lane_gain: 64 }
    }

    fn one(&self) -> &[u32] {
        &[1]
    }

    fn accumulate(&self, sums: &mut [u64], _: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        const MANY: usize = TABLES / 2;
        const FEW: usize = 2;
        let sums = sums.as_chunks_mut().0;
        let cells = Cell::from_mut(sums).as_slice_of_cells();
        if self.isa.add_byte_band(ByteBand { matrices: &self.matrices, sums: cells, columns, rows, factors }) {
            return;
        }
        let (many, rest) = rows.split_at(rows.len() / MANY * MANY);
        let (few, last) = rest.split_at(rest.len() / FEW * FEW);
        self.isa.vectorize(
            #[inline(always)]
            || {
                if !many.is_empty() {
                    self.add_rows::<MANY>(sums, columns, many, factors);
                }
                if !few.is_empty() {
                    self.add_rows::<FEW>(sums, columns, few, &factors[many.len() * LANES..]);
                }
                if !last.is_empty() {
                    self.add_rows::<1>(sums, columns, last, &factors[(rows.len() - 1) * LANES..]);
                }
            },
        );
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        self.isa.vectorize(
            #[inline(always)]
            || {
                let mut any = 0;
                for (sum, scalars) in sums.iter_mut().zip(scalars.as_chunks_mut().0) {
                    any |= *sum;
                    *scalars = std::mem::take(sum).to_le_bytes().map(u32::from);
                }
                any != 0
            },
        )
    }

    fn drain_columns(&self, sums: &mut [u64], _stride: usize, scalars: &mut [u32]) {
        self.drain(sums, scalars);
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        let products = &self.products[factor[0] as usize];
        for (target, &source) in target.iter_mut().zip(source) {
            *target ^= u32::from(products[usize::from(source as u8)]);
        }
    }

    fn scatter(&self, target: &mut [u32], columns: &[u32], source: &[u32], factor: &[u32]) {
        let products = &self.products[factor[0] as usize];
        for (&column, &source) in columns.iter().zip(source) {
            target[column as usize] ^= u32::from(products[usize::from(source as u8)]);
        }
    }

    fn negate(&self, _scalars: &mut [u32]) {}

    fn invert(&self, scalar: &mut [u32]) {
        let inverse = self.products[scalar[0] as usize].iter().position(|&product| product == 1);
        scalar[0] = inverse.expect("pivots are not zero") as u32;
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        let mask = (1 << self.degree) - 1;
        for scalars in scalars.chunks_mut(8) {
            for (scalar, byte) in scalars.iter_mut().zip(rng.word().to_le_bytes()) {
                *scalar = u32::from(byte) & mask;
            }
        }
    }
}

impl<const NIBBLES: usize> TunedKernel for ByteKernel<NIBBLES> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        scalar[0] = coordinates.iter().rfold(0, |value, &bit| value << 1 | bit as u32);
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        for (bit, coordinate) in coordinates.iter_mut().enumerate() {
            *coordinate = u64::from(scalar[0] >> bit & 1);
        }
    }
}
