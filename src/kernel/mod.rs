//! Arithmetic on slices of words, per kind of modulus and instruction set.
//!
//! All heavy linear algebra is one operation: add products of matrix rows and *factors* to a panel of
//! unreduced *sums*. The panel holds several vectors side by side, one per *lane*, stored as
//! `[column][lane]`. One index and one coefficient then serve every lane, with no gathers.

mod bits;
pub(crate) mod carryless;
mod extension;
#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
mod ifma;
pub(crate) mod integer;
pub(crate) mod isa;
mod limbs;
pub(crate) mod montgomery;
mod narrow;
mod narrow_tiles;
mod narrow_vectors;
pub(crate) mod ntt;
#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
mod residues;
#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
mod split;
pub(crate) mod taylor;
#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
mod vnni;
pub(crate) mod word;

use crate::control::Rng;
use dashu_int::UBig;
pub(crate) use extension::{ExtensionKernel, StructureConstant};
use isa::Isa;
pub use isa::KernelChoice;

/// The most rows that one call of [`Kernel::accumulate`] takes: their factors stay in the first-level cache.
pub(crate) const BAND_ROWS: usize = 64;

/// The sizes that a kernel works with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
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

impl Shape {
    pub fn stride(&self, lanes: usize) -> usize {
        self.sum_length * (lanes / self.min_lanes)
    }

    /// The narrowest panel for `vectors` vectors, or the widest there is.
    pub fn lanes_for(&self, vectors: usize) -> usize {
        vectors.next_power_of_two().clamp(self.min_lanes, self.max_lanes)
    }
}

/// A field's arithmetic in bulk. A scalar is [`Shape::width`] consecutive words, and zero is all zero words.
pub(crate) trait Kernel: Send + Sync {
    type Word: Clone + PartialEq + Send + Sync;
    type Sum: Clone + Send + Sync;

    fn shape(&self) -> Shape;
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
        sums.chunks_exact_mut(stride)
            .zip(scalars.chunks_exact_mut(length))
            .for_each(|(sums, scalars)| _ = self.drain(sums, scalars));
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
}

/// A kernel on machine words, which also converts from and to coordinates over the prime field.
///
/// A coordinate is as many 64-bit limbs as the characteristic has, lowest first.
pub(crate) trait TunedKernel: Kernel<Word = u32, Sum = u64> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]);
    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]);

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

/// The best kernel for GF(`prime`), if the prime has at most 768 bits.
pub(crate) fn for_prime(prime: &UBig, isa: Isa) -> Option<Box<dyn TunedKernel>> {
    use limbs::LimbKernel;
    let bits = integer::bits(prime);
    if bits <= 31 {
        let prime = u32::try_from(prime).ok()?;
        return Some(match prime {
            2 => Box::new(bits::BitKernel::new(isa)),
            #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
            3..0x1_0000 if isa.has_vnni() => Box::new(vnni::ShortKernel::new(prime, isa)),
            _ => Box::new(narrow::NarrowKernel::new(prime, isa)),
        });
    }
    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    if isa.has_ifma() {
        use ifma::IfmaKernel;
        return Some(match bits.div_ceil(52) {
            1 => Box::new(IfmaKernel::<1, 8>::new(prime)),
            2 => Box::new(IfmaKernel::<2, 4>::new(prime)),
            3 => Box::new(IfmaKernel::<3, 2>::new(prime)),
            4..=5 => Box::new(IfmaKernel::<5, 1>::new(prime)),
            6..=8 => Box::new(IfmaKernel::<8, 1>::new(prime)),
            9..=15 => Box::new(IfmaKernel::<15, 1>::new(prime)),
            _ => return None,
        });
    }
    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    if isa.level() != isa::Level::Portable {
        use residues::{ResidueKernel, suffices};
        // SAFETY: both vector levels have AVX2 and FMA.
        return Some(unsafe {
            match bits {
                ..=64 => Box::new(split::SplitKernel::new(u64::try_from(prime).ok()?)),
                _ if suffices(16, bits) => Box::new(ResidueKernel::<16>::new(prime)),
                _ if suffices(24, bits) => Box::new(ResidueKernel::<24>::new(prime)),
                _ if suffices(36, bits) => Box::new(ResidueKernel::<36>::new(prime)),
                _ if suffices(72, bits) => Box::new(ResidueKernel::<72>::new(prime)),
                _ => return None,
            }
        });
    }
    Some(match bits.div_ceil(64) {
        1 => Box::new(LimbKernel::<1>::new(prime)),
        2 => Box::new(LimbKernel::<2>::new(prime)),
        3..=4 => Box::new(LimbKernel::<4>::new(prime)),
        5..=6 => Box::new(LimbKernel::<6>::new(prime)),
        7..=12 => Box::new(LimbKernel::<12>::new(prime)),
        _ => return None,
    })
}

/// Asserts the lengths that the unchecked loads and stores of a vector `accumulate` rely on.
#[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
#[inline(always)]
fn check_bounds(sum_columns: usize, columns: &[u32], rows: &[&[u32]], width: usize) {
    assert!(rows.len() <= BAND_ROWS && rows.iter().all(|row| row.len() >= columns.len() * width));
    assert!(columns.iter().fold(0, |most, &column| most.max(column)) < sum_columns as u32);
}
