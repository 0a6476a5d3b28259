//! Arithmetic on slices of words, per kind of modulus and instruction set.
//!
//! All heavy linear algebra is one operation: add products of matrix rows and *factors* to a panel of
//! unreduced *sums*. The panel holds several vectors side by side, one per *lane*, stored as
//! `[column][lane]`. One index and one coefficient then serve every lane, with no gathers.
//!
//! | File | Holds |
//! |---|---|
//! | `portable/` | a kernel for each size of prime, in plain Rust |
//! | `x86_64/avx2/`, `x86_64/avx512/` | faster ones, which `x86_64/mod.rs` picks at run time |
//! | `x86_64/split.rs` | what those two share, for primes of 32 to 64 bits |
//! | `aarch64.rs` | the same for NEON |
//! | `processor.rs` | what stands in for those elsewhere, and the interface for a further processor |
//! | `narrow.rs`, `tiles.rs`; `short.rs` | what vector kernels share, for primes below 2^31; and below 2^16 |
//! | `carryless.rs`, `extension.rs` | kernels for extension fields, on any processor |
//! | `program.rs` | a recorded computation, with a prime in each lane |
//! | `ntt/` | products of long polynomials |

pub(crate) mod carryless;
mod choice;
mod extension;
pub(crate) mod integer;
pub(crate) mod montgomery;
#[allow(dead_code, reason = "a processor without vector kernels has no use for it")]
mod narrow;
pub(crate) mod ntt;
mod portable;
#[cfg_attr(all(target_arch = "x86_64", not(escalier_portable)), path = "x86_64/mod.rs")]
#[cfg_attr(all(target_arch = "aarch64", target_feature = "neon", not(escalier_portable)), path = "aarch64.rs")]
mod processor;
pub(crate) mod program;
#[allow(dead_code, reason = "only some processors add products in pairs")]
mod short;
pub(crate) mod taylor;
#[allow(dead_code, reason = "a processor without vector kernels has no use for it")]
mod tiles;
pub(crate) mod word;

use crate::control::Rng;
pub use choice::KernelChoice;
use dashu_int::UBig;
pub(crate) use extension::{ExtensionKernel, Inverter};
pub(crate) use processor::{Isa, prefetch};

/// Adding this to a double leaves the nearest integer in the low bits, and subtracting it again gives that integer.
const ROUND: f64 = (3u64 << 51) as f64;

/// The most rows that one call of [`Kernel::accumulate`] takes: their factors stay in the first-level cache.
pub(crate) const BAND_ROWS: usize = 64;

/// The sizes that a kernel works with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// Words in one scalar.
    pub width: usize,
    /// Panels have a power of two of lanes, at least this many.
    pub min_lanes: usize,
    pub max_lanes: usize,
    /// The length of one column's sums in a panel of `min_lanes` lanes.
    pub sum_length: usize,
    /// How many lane products cost as much as one product of [`Kernel::scatter`]. An estimate.
    pub lane_gain: usize,
}

impl Sizes {
    /// The length of one column's sums.
    pub fn stride(&self, lanes: usize) -> usize {
        self.sum_length * (lanes / self.min_lanes)
    }

    /// The narrowest panel for `vectors` vectors, or the widest there is.
    pub fn lanes_for(&self, vectors: usize) -> usize {
        vectors.clamp(self.min_lanes, self.max_lanes).next_power_of_two()
    }
}

/// A field's arithmetic in bulk. A scalar is [`Sizes::width`] consecutive words, and zero is all zero words.
pub(crate) trait Kernel: Send + Sync + 'static {
    type Word: Clone + PartialEq + Send + Sync + 'static;
    type Sum: Clone + Send + Sync + 'static;

    fn sizes(&self) -> Sizes;
    fn zero(&self) -> Self::Word;
    fn empty_sum(&self) -> Self::Sum;
    fn one(&self) -> &[Self::Word];

    /// `sums[columns[j]][lane] += Σ rows[r][j] · factors[r][lane]`, for distinct columns.
    fn accumulate(
        &self,
        sums: &mut [Self::Sum],
        lanes: usize,
        columns: &[u32],
        rows: &[&[Self::Word]],
        factors: &[Self::Word],
    );

    /// Reduces one column's sums into `scalars` and clears them. Returns whether any scalar is nonzero.
    fn drain(&self, sums: &mut [Self::Sum], scalars: &mut [Self::Word]) -> bool;

    /// Drains consecutive columns, whose sums have the length `stride`.
    fn drain_columns(&self, sums: &mut [Self::Sum], stride: usize, scalars: &mut [Self::Word]) {
        let length = (scalars.len() * stride / sums.len().max(1)).max(1);
        for (sums, scalars) in sums.chunks_exact_mut(stride).zip(scalars.chunks_exact_mut(length)) {
            self.drain(sums, scalars);
        }
    }

    /// `target += factor · source`, scalar by scalar.
    fn add_scaled(&self, target: &mut [Self::Word], source: &[Self::Word], factor: &[Self::Word]);

    /// `target[columns[j]] += factor · source[j]`.
    fn scatter(&self, target: &mut [Self::Word], columns: &[u32], source: &[Self::Word], factor: &[Self::Word]) {
        let width = factor.len();
        for (&column, scalar) in columns.iter().zip(source.chunks_exact(width)) {
            self.add_scaled(&mut target[column as usize * width..][..width], scalar, factor);
        }
    }

    fn negate(&self, scalars: &mut [Self::Word]);

    /// Inverts one nonzero scalar in place.
    fn invert(&self, scalar: &mut [Self::Word]);

    /// Fills `scalars` with uniform elements. Only called for finite fields.
    fn randomize(&self, rng: &mut Rng, scalars: &mut [Self::Word]);

    /// For a kernel whose scalars are so small that several rows fit one word.
    fn packing(&self) -> Option<&dyn Packing<Self::Word, Self::Sum>> {
        None
    }

    /// Whether the field is GF(2), and the columns of a row need not be distinct. Rows modulo x² = x need both.
    fn is_boolean(&self) -> bool {
        false
    }
}

/// Rows that are added many times are packed once, so that far less memory is read.
pub(crate) trait Packing<Word, Sum> {
    /// Packs consecutive rows of `length` scalars.
    fn pack(&self, rows: &[Word], length: usize) -> Vec<Word>;

    /// [`Kernel::accumulate`] on packed rows.
    fn accumulate(&self, sums: &mut [Sum], columns: &[u32], rows: PackedRows<Word>, factors: &[Word]);

    /// The same, but each row's factors are moved out of its column in `leads`, and are never unpacked.
    fn substitute(&self, sums: &mut [Sum], columns: &[u32], rows: PackedRows<Word>, leads: &[u32]);
}

/// Some of the rows that were packed together, from position `start` on.
pub(crate) struct PackedRows<'a, Word> {
    pub words: &'a [Word],
    pub length: usize,
    pub start: usize,
    pub indices: &'a [u32],
}

/// A kernel on machine words, which also converts from and to coordinates over the prime field.
///
/// A coordinate is as many 64-bit limbs as the characteristic has, lowest first.
pub(crate) trait TunedKernel: Kernel<Word = u32, Sum = u64> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]);
    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]);

    /// Encodes many scalars, of `limbs` limbs each, with one dynamic call.
    fn encode_all(&self, coordinates: &[u64], scalars: &mut [u32], limbs: usize) {
        for (scalar, coordinates) in scalars.chunks_exact_mut(self.one().len()).zip(coordinates.chunks_exact(limbs)) {
            self.encode(coordinates, scalar);
        }
    }

    /// Decodes many scalars, of `limbs` limbs each, with one dynamic call.
    fn decode_all(&self, scalars: &[u32], coordinates: &mut [u64], limbs: usize) {
        for (scalar, coordinates) in scalars.chunks_exact(self.one().len()).zip(coordinates.chunks_exact_mut(limbs)) {
            self.decode(scalar, coordinates);
        }
    }
}

/// The items of [`Kernel`] that all tuned kernels share.
macro_rules! machine_words {
    () => {
        type Word = u32;
        type Sum = u64;

        fn zero(&self) -> u32 {
            0
        }

        fn empty_sum(&self) -> u64 {
            0
        }
    };
}
use machine_words;

/// The best kernel for GF(`prime`), unless the prime is too large for all.
pub(crate) fn for_prime(prime: &UBig, isa: Isa) -> Option<Box<dyn TunedKernel>> {
    isa.prime_kernel(prime).or_else(|| portable::prime_kernel(prime, isa))
}

impl KernelChoice {
    /// The distinct choices that this processor can run.
    pub fn available() -> Vec<Self> {
        let vector_kinds =
            [Self::Neon, Self::Avx2, Self::Avx512].into_iter().filter(|&kind| Isa::best(kind).kind() == kind);
        [Self::Generic, Self::Portable].into_iter().chain(vector_kinds).collect()
    }
}
